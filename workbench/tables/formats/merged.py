"""Cells that are merged down several rows."""

from collections.abc import Iterable, Sequence

from workbench.tables.cells import NUMBER, Cell, clean, kind_of


def fill_down(rows: Sequence[list[Cell]], merges: Iterable[tuple[int, int, int]]) -> None:
    """Repeat each such cell in its rows of data. A merge is its top, bottom and column, from 0.

    A header that spans two rows stays as it is.
    """

    def is_data(row: list[Cell]) -> bool:
        return any(kind_of(clean(cell)) == NUMBER for cell in row)

    for top, bottom, column in merges:
        spanned = [row for row in rows[max(top, 0) : bottom + 1] if column < len(row)]
        held = [row[column] for row in spanned if row[column] != ""]
        if len(held) == 1 and is_data(spanned[0]):
            for row in spanned:
                row[column] = held[0]
