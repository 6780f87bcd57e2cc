"""Items from a spreadsheet: a row for each item, and a column for each key."""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from workbench.errors import InputError, suggestion
from workbench.inputs.documents import Schema
from workbench.models.machine.schema import MAX_ITEMS, Item
from workbench.tables import ReadOptions, read_table, words
from workbench.tables.cells import as_text
from workbench.tables.table import Column, InputTable
from workbench.wording import listed

_NAME_WORDS = frozenset({"item", "items", "itemname", "product", "part", "sku"})
_TIME_UNITS = {
    "years": "year years yr yrs annual yearly",
    "months": "month months monthly",
    "weeks": "week weeks wk weekly",
    "days": "day days daily",
    "hours": "h hour hours hr hrs hourly",
    "minutes": "min mins minute minutes",
}
_LEFT_BLANK = frozenset({"", "-", "–", "—", "na", "n/a", "nan", "none", "null", "inf"})


class ItemFile(Schema):
    """The `items` key as a TOML table, for a file that needs help to be read."""

    file: str = Field(min_length=1)
    sheet: str | None = None
    header: int | None = Field(None, ge=0)
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


def read_items(given: Any, folder: Path, source: str) -> tuple[list[dict[str, Any]], str]:
    """The items as an instance file would list them, and how the file was read."""
    file = ItemFile.parse({"file": given} if isinstance(given, str) else given, f"{source}: items")
    try:
        options = ReadOptions(**file.model_dump(exclude={"file", "sheet"}))
        table = read_table(folder / file.file, file.sheet, options)
        return _items(table), table.origin.reading
    except InputError as error:
        # The table reader's remedies name flags that here are keys.
        message, flags = re.subn(
            r"--(sheet|header|delimiter|decimal|encoding)\b", r"\1", str(error)
        )
        where = ' (as a key in items = { file = "...", ... })' if flags else ""
        raise InputError(f"{source}: items: {message}{where}") from None


def _items(table: InputTable) -> list[dict[str, Any]]:
    if len(table) > MAX_ITEMS:
        raise table.error(f"there are {len(table):,} rows, above the limit of {MAX_ITEMS:,} items")
    columns = _columns_by_key(table)
    names = columns.pop("name")
    _refuse_mixed_units(table, columns.values())
    items: list[dict[str, Any]] = [{"name": as_text(cell)} for cell in names.cells]
    for key, column in columns.items():
        if column.unit == "%":
            raise InputError(f"{column.describe(0)} is a percentage; give an amount")
        for row, value in enumerate(column.numbers().tolist()):
            if math.isfinite(value):
                items[row][key] = value
            elif Item.model_fields[key].is_required():
                raise InputError(f"{column.describe(row)} should be a number; fill it in")
            elif as_text(column.cells[row]).casefold() not in _LEFT_BLANK:
                raise InputError(f"{column.describe(row)} is not a number; correct it or empty it")
    for item, line in zip(items, names.lines, strict=True):
        Item.parse(item, f"{table.origin.source}, line {line}")
    return items


def _refuse_mixed_units(table: InputTable, columns: Iterable[Column]) -> None:
    """Nothing is converted, so two hours of setup beside a yearly demand would be two years."""
    by_unit = {
        unit: column.name
        for column in columns
        for unit, spellings in _TIME_UNITS.items()
        if words.mentions(f"{column.name} {column.unit or ''}", frozenset(spellings.split()))
    }
    if len(by_unit) > 1:
        found = listed(f"'{name}' is in {unit}" for unit, name in by_unit.items())
        raise table.error(f"{found}; convert all times and rates to one unit of time")


def _columns_by_key(table: InputTable) -> dict[str, Column]:
    keys = {key: frozenset({key.replace("_", "")}) for key in Item.model_fields}
    if not any(words.named(column.name, keys["name"]) for column in table.columns):
        keys["name"] = _NAME_WORDS
    found: dict[str, Column] = {}
    for column in table.columns:
        key = next((key for key in keys if words.named(column.name, keys[key])), None)
        if key in found:
            raise table.error(f"two columns hold '{key}'; delete one")
        if key:
            found[key] = column
        elif column.headed and column.numeric and not words.named(column.name, words.RUN):
            hint = suggestion(column.name, keys)
            raise table.error(f"the column '{column.name}' is unknown; delete it, or {hint}")
        else:
            table.origin.left_out.append(f"the column '{column.name}'")
    for key, field in Item.model_fields.items():
        if field.is_required() and key not in found:
            raise table.error(f"there is no column '{key}'; add it, with that header")
    return found
