"""Which format a file has, and which of its sheets are read."""

from pathlib import Path

from workbench.errors import InputError, NoRowsError, Reading, UndecidedError
from workbench.inputs.text import read_bytes
from workbench.tables.cells import NUMBER
from workbench.tables.formats.delimited import text_grid
from workbench.tables.formats.workbook import is_workbook, workbook_grids
from workbench.tables.grid import Grid
from workbench.tables.options import MAX_MEGABYTES, ReadOptions
from workbench.wording import listed


def load_grids(path: Path, sheet: str | None, options: ReadOptions) -> list[Grid]:
    """The named sheet, or else every visible one that holds a table of numbers."""
    data = read_bytes(path, MAX_MEGABYTES)
    if is_workbook(data):
        grids = workbook_grids(data, str(path), sheet)
    elif sheet is not None:
        raise InputError(f"{path}: this is not a workbook, so it has no sheets; leave out --sheet")
    else:
        grids = [text_grid(data, str(path), options)]
    if sheet is None and is_workbook(data):
        grids = _with_numbers(grids, str(path))
    if not len(grids[0]):
        raise NoRowsError(f"{grids[0].source}: there is nothing in it; save the table again")
    return grids


def load_grid(path: Path, sheet: str | None, options: ReadOptions) -> Grid:
    """For a reader that takes one sheet."""
    first, *others = grids = load_grids(path, sheet, options)
    if others:
        names = [grid.sheet for grid in grids]
        raise UndecidedError(
            f"{path}: several sheets hold numbers ({listed(names)}); choose with --sheet NAME",
            [Reading(f"The sheet '{name}'", {"--sheet": name}) for name in names[:8]],
        )
    return first


def _with_numbers(grids: list[Grid], source: str) -> list[Grid]:
    counts = [int((grid.kinds == NUMBER).sum()) for grid in grids]
    least = min(4, max(counts, default=0) or 1)
    tables = [grid for grid, count in zip(grids, counts, strict=True) if count >= least]
    if not tables:
        raise InputError(f"{source}: no sheet holds numbers; fill in the table and save it")
    if rest := [
        g.sheet for g, count in zip(grids, counts, strict=True) if len(g) and count < least
    ]:
        tables[0].left_out.append(f"the sheet{'s' * (len(rest) > 1)} {listed(rest)}")
    return tables
