"""`--where COL=VALUE`."""

from collections.abc import Sequence

import numpy as np

from workbench.errors import suggestion
from workbench.tables.cells import spelled
from workbench.tables.column import Column
from workbench.tables.grid import Mask
from workbench.tables.table import InputTable
from workbench.tables.words import fold


def rows_where(table: InputTable, conditions: Sequence[str]) -> Mask:
    """The rows that meet all conditions; of those on one column, any one will do."""
    by_column: dict[Column, Mask] = {}
    for condition in conditions:
        column, value = _parse(table, condition)
        by_column[column] = by_column.get(column, False) | _matches(table, column, value)
    rows = np.logical_and.reduce([np.ones(len(table), dtype=bool), *by_column.values()])
    if not rows.any():
        raise table.error(f"--where: no row has {' and '.join(conditions)}; drop a condition")
    return rows


def _parse(table: InputTable, condition: str) -> tuple[Column, str]:
    """Either side may hold an equals sign of its own, as in `instance=O=1000`."""
    splits = [(condition[:at], condition[at + 1 :]) for at, c in enumerate(condition) if c == "="]
    if not splits:
        raise table.error(f"--where: '{condition}' should have the form COLUMN=VALUE")
    name, value = next((split for split in splits if table.find(split[0])), splits[0])
    return table.column(name, "--where"), value.strip()


def _matches(table: InputTable, column: Column, value: str) -> Mask:
    same = np.array([fold(text) == fold(value) for text in column.distinct])[column.codes]
    if column.numeric and (number := spelled(value)):
        same |= column.rough_numbers == (number.comma if number.point is None else number.point)
    if not same.any():
        hint = suggestion(value, column.distinct[:1000])
        raise table.error(f"--where: no row has {column.name} = '{value}'; {hint}")
    return same
