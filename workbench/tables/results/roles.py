"""What a column is for, as far as its name and its cells show."""

import numpy as np

from workbench.tables import words
from workbench.tables.column import Column


def could_label(column: Column) -> bool:
    """Text, or numbers that are a few codes or settings rather than results."""
    return not column.numeric or (column.repeats and not column.constant) or column.counts_rows


def names_runs(column: Column) -> bool:
    if column.is_named(words.RUN) or column.name == "#":
        return not column.numeric or bool(np.all(np.nan_to_num(column.rough_numbers) % 1 == 0))
    if not column.numeric:
        stems = {words.series_stem(text) for text in column.distinct[:100]}
        return len(stems) == 1 and stems <= words.RUN | {"r"} and not column.constant
    return words.mentions(column.name, frozenset({"seed"})) and column.whole


def names_algorithms(column: Column) -> bool:
    if column.is_named(words.GROUP):
        return not column.numeric or (column.whole and (column.repeats or column.constant))
    return not column.numeric and are_algorithms(column.distinct[:100])


def are_algorithms(names: list[str]) -> bool:
    known = sum(words.mentions(name, words.KNOWN_ALGORITHMS) for name in names)
    return 2 * known >= len(names) > 0 and not any(words.mentions(n, words.RUN) for n in names)


def names_instances(column: Column) -> bool:
    if column.is_named(words.INSTANCE):
        return could_label(column) or column.whole or column.constant
    return False


def is_aside(column: Column) -> bool:
    """Times, counts of evaluations, remarks and the like, which stand beside the results."""
    if column.is_named(words.REMARK | words.EFFORT) or words.mentions(column.name, words.REMARK):
        return True
    return column.numeric and words.mentions(column.name, words.EFFORT)


def value_rank(column: Column) -> int:
    """How surely the name means the result of a run: 0 for not at all."""
    parts = set(words.tokens(column.name))
    if column.is_named(words.COST):
        return 4
    if not parts.isdisjoint(words.COST):
        return 3 if parts & {"best", "final", "total"} else 2
    return 2 if column.is_named(words.VALUE) else int(not parts.isdisjoint(words.VALUE - {"y"}))


def series_kind(columns: list[Column]) -> str | None:
    """Whether headers such as run1, run2 or F1, F2 count `runs` or `instances`."""
    if len(columns) < 2 or not all(column.headed for column in columns):
        return None
    stems = {words.series_stem(column.name.split(":")[0]) for column in columns}
    if len(stems) == 1 and stems <= words.RUN | {"r", "y"}:
        return "runs"
    if len(stems) == 1 and stems <= words.INSTANCE | {"f"}:
        return "instances"
    numbers = [column.name for column in columns]
    counting = (list(map(str, range(first, first + len(columns)))) for first in (0, 1))
    return "runs" if numbers in counting else None
