"""A table as text, cut into parts that fit a page or a screen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from workbench.report.blocks import Table
from workbench.report.numbers import format_column, is_number
from workbench.report.text import ems, one_line

_LONGEST_CELL = 600  # characters; more would overrun a page


@dataclass(frozen=True)
class Column:
    """`width` is None where every cell fits on one line."""

    header: str
    cells: list[str]
    numeric: bool
    width: float | None = None


@dataclass(frozen=True)
class Page:
    """Lengths are in the unit of `measure`. Text is never squeezed below `narrowest`."""

    room: float
    most_rows: int
    gap: float = 1.0
    narrowest: float = 11.0
    measure: Callable[[str], float] = ems


@dataclass(frozen=True)
class Grid:
    """Each part after the first repeats the columns that name the rows."""

    caption: str
    parts: list[list[Column]]


def lay_out(table: Table, page: Page) -> Grid:
    caption = one_line(table.caption)
    if len(table.frame) > page.most_rows:
        caption += f" The first {page.most_rows:,} of {len(table.frame):,} rows are shown."
    columns = [
        Column(
            one_line(name),
            [
                _cut(cell)
                for cell in format_column(values.tolist(), table.formats.get(name, "auto"))
            ],
            any(map(is_number, values.dropna())),
        )
        for name, values in table.frame.head(page.most_rows).items()
    ]
    spans = [_span(column, page) for column in columns]
    parts = _split([least + page.gap for least, _ in spans], page.room + page.gap, _keys(columns))
    return Grid(
        caption,
        [_fit([columns[at] for at in part], [spans[at] for at in part], page) for part in parts],
    )


def rows(part: list[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in part), strict=True))


def _cut(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL] + "…"


def _span(column: Column, page: Page) -> tuple[float, float]:
    """The least width that the column can do with, and the width that wraps nothing."""
    cells = max(map(page.measure, set(column.cells)), default=0)
    header = page.measure(column.header)
    word = max(map(page.measure, column.header.split()), default=0)
    least = max(min(cells, page.room / 2), min(max(word, header / 3), page.narrowest))
    if not column.numeric:
        least = min(least, page.narrowest)
    return least, max(cells, header)


def _keys(columns: list[Column]) -> int:
    """How many leading columns name a row."""
    repeats = len(columns) > 2 and len(set(columns[0].cells)) < len(columns[0].cells)
    return 2 if repeats and not columns[1].numeric else 1


def _split(widths: list[float], room: float, keys: int) -> list[list[int]]:
    """The fewest parts, of about equal width."""

    def fill(limit: float) -> list[list[int]]:
        parts = [list(range(keys))]
        for at in range(keys, len(widths)):
            if parts[-1][keys:] and sum(widths[i] for i in (*parts[-1], at)) > limit:
                parts.append(list(range(keys)))
            parts[-1].append(at)
        return parts

    if not widths:
        return []
    fewest = len(fill(room))
    return next(p for step in range(10, 21) if len(p := fill(room * step / 20)) == fewest)


def _fit(columns: list[Column], spans: list[tuple[float, float]], page: Page) -> list[Column]:
    """Share out the spare room: first to those that need least of it."""
    spare = max(page.room - page.gap * (len(columns) - 1) - sum(least for least, _ in spans), 0)
    fitted = list(columns)
    by_need = sorted(range(len(columns)), key=lambda at: spans[at][1] - spans[at][0])
    for served, at in enumerate(by_need):
        least, natural = spans[at]
        share = spare / (len(columns) - served)
        if natural - least > share:
            fitted[at] = replace(columns[at], width=least + share)
        spare -= min(natural - least, share)
    return fitted
