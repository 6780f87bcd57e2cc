// The report's page design. All content comes from report.json as strings, never as markup.
#let data = json("report.json")
#let accent = rgb("#17456b")
#let muted = luma(95)

// Lets a word too long for its line break anywhere.
#let breakable(words, longest) = {
  let long = regex("\\S{" + str(longest) + ",}")
  if words.contains(long) {
    show long: word => word.text.clusters().join(box())
    words
  } else { words }
}

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", hyphenate: false)
#set par(justify: true, leading: 0.6em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 25mm, top: 25mm, bottom: 24mm),
  header: context if here().page() > 1 {
    let letters = data.title.clusters()
    let short = if letters.len() > 90 { letters.slice(0, 90).join() + "…" } else { data.title }
    align(center, text(8.5pt, fill: muted, style: "italic", short))
  },
  footer: context align(center, text(9pt, fill: muted, counter(page).display())),
)
#set heading(numbering: "1.1")
#show heading: set text(fill: accent, weight: "semibold")
#show heading: set par(justify: false)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.85em)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

#let caption(kind, words) = context {
  let number = counter(kind).get().first()
  let line = text(9.2pt)[#text(weight: "bold", fill: accent)[#kind #number.] #breakable(words, 50)]
  // A short caption is centred, and a long one is justified.
  let long = measure(line).width > 160mm
  block(width: if long { 100% } else { auto }, align(left, par(leading: 0.5em, line)))
}

#let show-figure(item) = block(breakable: false, width: 100%, above: 1.5em, below: 1.5em, {
  set align(center)
  counter("Figure").step()
  layout(room => {
    let size = measure(image(item.file))
    let shrink = calc.min(1, room.width / size.width, 215mm / size.height)
    image(item.file, width: size.width * shrink, alt: item.caption)
  })
  v(0.6em, weak: true)
  caption("Figure", item.caption)
})

#let show-part(part) = {
  set text(part.size * 1pt, number-width: "tabular")
  set par(justify: false, leading: 0.42em)
  let last = part.header.len() - 1
  let half = part.gap * 0.5em
  let pads(x) = (left: if x == 0 { 0em } else { half }, right: if x == last { 0em } else { half })
  block(stroke: (y: 0.8pt), inset: (y: 1.5pt), table(
    columns: part.widths.enumerate().map(((x, width)) => {
      if width == none { auto } else { width * 1em + pads(x).left + pads(x).right }
    }),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (..pads(x), top: if y < 2 { 0.45em } else { 0.34em }, bottom: if y == 0 { 0.5em } else { 0.34em }),
    stroke: none,
    table.header(..part.header, table.hline(stroke: 0.4pt)),
    ..part.rows.flatten().map(table.cell.with(breakable: false)),
  ))
}

#let show-table(item) = {
  set align(center)
  counter("Table").step()
  for (index, part) in item.parts.enumerate() {
    let lines = part.rows.len() * if part.widths.any(width => width != none) { 2 } else { 1 }
    let long = lines > 20 or part.rows.flatten().any(words => words.len() > 150)
    block(breakable: long, width: 100%, above: 1.5em, below: 1.5em, {
      block(sticky: true, below: 0.7em, caption("Table", if index == 0 { item.caption } else { "Continued." }))
      show-part(part)
    })
  }
}

#block(width: 100%, below: 1.4em, stroke: (bottom: 0.6pt + accent), inset: (bottom: 1em), {
  set par(justify: false, leading: 0.45em)
  block(below: 0.9em, text(20pt, weight: "semibold", fill: accent, breakable(data.title, 46)))
  if data.subtitle != "" { text(10.5pt, fill: muted, breakable(data.subtitle, 50)) }
})

#for item in data.blocks {
  if item.type == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, breakable(item.text, 45))
  } else if item.type == "figure" {
    show-figure(item)
  } else if item.type == "table" {
    show-table(item)
  } else if item.type == "answer" {
    block(width: 100%, fill: accent.lighten(94%), inset: (x: 11pt, y: 10pt), text(11pt, breakable(item.text, 50)))
  } else if item.type == "warning" {
    block(width: 100%, stroke: (left: 1.5pt + rgb("#c77c00")), inset: (left: 8pt, y: 2pt), {
      text(9.5pt)[*Caution.* #breakable(item.text, 50)]
    })
  } else if item.type == "verbatim" {
    set par(justify: false)
    block(width: 100%, fill: luma(246), inset: 7pt, text(8pt, font: "DejaVu Sans Mono", breakable(item.text, 60)))
  } else {
    par(breakable(item.text, 50))
  }
}
