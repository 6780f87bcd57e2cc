"""Blocks to a PDF. Typst gets all text as JSON data, so none of it is ever read as markup."""

import json
import re
from importlib import resources
from pathlib import Path
from typing import Any

import typst

from workbench.report.blocks import Document, Figure, Heading, Paragraph, Table
from workbench.report.text import ems, one_line, printable
from workbench.report.text_table import Page, TextColumn, lay_out, rows

_TEXT_WIDTH = 453  # points, as in report.typ
_TABLE_SIZES = (9.0, 7.8)  # the smaller only where it keeps a table in fewer parts
_NARROWER = 0.92  # the report's font, against what `ems` reckons
_MOST_ROWS = 500
_NUMBER = re.compile(r"-?([\d,.]+(e-?\d+)?%?|∞)")
_BEYOND_BUILT_IN_FONTS = re.compile("[^\x00-\u052f\u1e00-\u22ff]")


def typeset(document: Document, pictures: list[Path], root: Path) -> bytes:
    """The document as the bytes of a PDF.

    `pictures` holds a PDF under `root` for each figure that is shown, in order.
    """
    files = iter(pictures)
    blocks: list[dict[str, Any]] = []
    for block in document.blocks:
        if isinstance(block, Heading):
            blocks.append({**vars(block), "type": "heading", "text": one_line(block.text)})
        elif isinstance(block, Paragraph):
            blocks.append({"type": block.kind, "text": printable(block.text)})
        elif isinstance(block, Figure) and block.in_pdf:
            file = next(files).relative_to(root).as_posix()
            blocks.append({"type": "figure", "caption": one_line(block.caption), "file": file})
        elif isinstance(block, Table) and block.in_pdf:
            blocks.append(_table(block))
    titles = {"title": one_line(document.title), "subtitle": one_line(document.subtitle)}
    data = json.dumps({**titles, "blocks": blocks}, ensure_ascii=False)
    (root / "report.json").write_text(data, encoding="utf-8")
    template = root / "report.typ"
    template.write_bytes(resources.files(__package__).joinpath("report.typ").read_bytes())
    # Scanning the system's fonts can take seconds, and makes the result depend on the machine.
    built_in = not _BEYOND_BUILT_IN_FONTS.search(data)
    return typst.compile(str(template), root=str(root), ignore_system_fonts=built_in)


def _table(table: Table) -> dict[str, Any]:
    grids = []
    for size in _TABLE_SIZES:
        grids.append((lay_out(table, Page(_TEXT_WIDTH / size, _MOST_ROWS, measure=_ems)), size))
        if len(grids[-1][0].parts) == 1:
            break
    grid, size = min(grids, key=lambda entry: len(entry[0].parts))
    parts = [_part(part, size) for part in grid.parts]
    return {"type": "table", "caption": grid.caption, "parts": parts}


def _ems(text: str) -> float:
    return _NARROWER * ems(text)


def _part(part: list[TextColumn], size: float) -> dict[str, Any]:
    used = sum(column.width or max(map(_ems, [column.header, *column.cells])) for column in part)
    return {
        "size": size,
        "gap": min(max((_TEXT_WIDTH / size - used) / max(len(part) - 1, 1), 1), 2.2),
        "header": [_cell(column.header, column) for column in part],
        "numeric": [column.numeric for column in part],
        "widths": [column.width for column in part],
        "rows": [list(map(_cell, row, part)) for row in rows(part)],
    }


def _cell(text: str, column: TextColumn) -> str:
    if column.numeric and _NUMBER.fullmatch(text):
        return text.replace("-", "−")
    if column.width and any(_ems(word) > column.width + 0.01 for word in text.split()):
        return "\n".join(column.lines(text, _ems))  # Typst breaks no word
    return text
