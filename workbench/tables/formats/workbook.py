"""Excel and OpenDocument workbooks, read by calamine."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from workbench.errors import InputError, suggestion
from workbench.tables.cells import Cell
from workbench.tables.grid import Grid, build_grid
from workbench.tables.options import MAX_MEGABYTES, check_size
from workbench.tables.words import fold

_MAX_UNPACKED_MEGABYTES = 4 * MAX_MEGABYTES
_EXTENT = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_grids(data: bytes, source: str, sheet: str | None) -> list[Grid]:
    """The named sheet, or else the visible ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage(source):
        _check_unpacked_size(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
    if sheet is not None:
        return [_grid(book, _named(sheet, [one.name for one in sheets], source), source)]
    visible = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
    return [_grid(book, name, source) for name in visible]


@contextmanager
def _refusing_damage(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            f"{source}: not readable as a workbook ({error}); "
            "save it again as xlsx or CSV, without a password"
        ) from None


def _check_unpacked_size(data: bytes, source: str) -> None:
    """Calamine holds a sheet's whole rectangle in memory, so one far cell could exhaust it."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_MEGABYTES * 1e6:
            raise InputError(
                f"{source}: the workbook unpacks to more than the limit of "
                f"{_MAX_UNPACKED_MEGABYTES:,} MB; save the table alone, as CSV"
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as part:
                    extent = _EXTENT.search(part.read(4096))
                if extent:
                    letters = enumerate(reversed(extent[1]))
                    columns = sum((letter - ord("A") + 1) * 26**at for at, letter in letters)
                    check_size(source, int(extent[2]), columns)


def _named(sheet: str, names: list[str], source: str) -> str:
    matches = [name for name in names if fold(name) == fold(sheet)]
    if not matches:
        raise InputError(f"{source}: there is no sheet '{sheet}'; {suggestion(sheet, names)}")
    return matches[0]


def _grid(book: Any, name: str, source: str) -> Grid:
    with _refusing_damage(source):
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    cells = ([_cell(value) for value in row] for row in rows)
    return replace(build_grid(f"{source}, sheet '{name}'", enumerate(cells, start=1)), sheet=name)


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and value == value:
        return float(value)
    return str(value).lower() if isinstance(value, bool) else str(value).replace("\x00", "")
