"""One table of results: its rows after `--where`, and whether it is long or wide."""

import numpy as np
import pandas as pd

from workbench.tables import words
from workbench.tables.column import Column
from workbench.tables.results import roles
from workbench.tables.results.layout import Layout
from workbench.tables.results.long import read_long
from workbench.tables.results.where import rows_where
from workbench.tables.results.wide import read_wide
from workbench.tables.table import Table, names_of

_SUREST_GROUPS = frozenset({"algorithm", "algo", "alg", "optimizer", "optimiser", "solver"})


def read_one(
    table: Table, layout: Layout, algorithm: str | None = None
) -> tuple[pd.DataFrame, str]:
    """The runs, and what their values are called. With `algorithm`, all rows are that one's."""
    if layout.where:
        rows = rows_where(table, layout.where)
        table.origin.left_out.append(f"{np.count_nonzero(~rows):,} rows by --where")
        table = table.take(rows)
    instances, free = _instances_and_rest(table, layout)
    if algorithm is not None:
        group: Column | None = table.constant_column(algorithm)
    else:
        group = named_group(table, layout) or _unnamed_group(table, free, layout)
    if group is None and (layout.value is not None or layout.across or _lone_value(free)):
        group = table.constant_column("all")
    free = [column for column in free if column is not group]
    if group is None:
        return read_wide(table, instances, free, layout), ""
    return read_long(table, group, instances, free, layout)


def named_group(table: Table, layout: Layout) -> Column | None:
    """The column of algorithms, where a flag, its header or its names show it."""
    if layout.group is not None:
        return table.column(layout.group, "--group")
    found = list(filter(roles.names_algorithms, _instances_and_rest(table, layout)[1]))
    for preferred in (
        lambda column: not column.constant,
        lambda column: column.is_named(_SUREST_GROUPS),
        lambda column: column.is_named(words.GROUP),
    ):
        found = list(filter(preferred, found)) or found
    if len(found) > 1 and not found[0].constant:
        raise table.error(f"{names_of(found)} may each name the algorithm; give --group COL")
    return next(iter(found), None)


def _instances_and_rest(table: Table, layout: Layout) -> tuple[list[Column], list[Column]]:
    instances = table.pick(layout.instance, "--instance")
    chosen = [*instances, *table.pick(layout.columns, "--columns")]
    for flag, name in (("--group", layout.group), ("--value", layout.value)):
        chosen += [] if name is None else [table.column(name, flag)]
    if len(set(chosen)) < len(chosen):
        twice = next(column for column in chosen if chosen.count(column) > 1)
        raise table.error(f"two flags name the column '{twice.name}'; give it one role")
    taken = {*chosen, *table.pick(layout.ignore, "--ignore")}
    free = [column for column in table.columns if column not in taken]
    if not instances:
        named = list(filter(roles.names_instances, free))
        instances = ([column for column in named if not column.constant] or named)[:1]
    return instances, [column for column in free if column not in instances]


def _measures(free: list[Column]) -> list[Column]:
    return [
        column
        for column in free
        if column.numeric and not (roles.names_runs(column) or roles.is_aside(column))
    ]


def _lone_value(free: list[Column]) -> bool:
    """Whether a column is called `cost` or the like, so that columns cannot be algorithms."""
    return any(column.is_named(words.VALUE - {"y", "best"}) for column in _measures(free))


def _unnamed_group(table: Table, free: list[Column], layout: Layout) -> Column | None:
    """A column of repeated labels beside one of values, under whatever names."""
    if layout.columns and not layout.across:
        return None
    others = [
        one for one in free if not (one.empty or roles.names_runs(one) or roles.is_aside(one))
    ]
    measures = [column for column in others if column.numeric and not column.counts_rows]
    texts = [column for column in others if not column.numeric and not column.constant]
    has_value = layout.value is not None or _lone_value(free)
    if layout.across or roles.series_kind(measures):
        found = texts if layout.across or roles.series_kind(measures) == "runs" else []
    elif has_value:
        codes = [one for one in measures if roles.could_label(one) and not roles.value_rank(one)]
        found = [one for one in texts if one.repeats] or texts or codes
    elif len(measures) == 1:
        found = [column for column in texts if len(column.distinct) < len(table)]
    elif len(measures) == 2 and not texts:
        found = [column for column in measures if _numbers_groups(column)]
        found = found if len(found) == 1 else []
    else:
        found = []
    if len(found) > 1:
        raise table.error(
            f"{names_of(found)} may each name the algorithm; give --group COL, "
            "and --instance COL for one that names instances"
        )
    return next(iter(found), None)


def _numbers_groups(column: Column) -> bool:
    """Whether it holds 1, 1, 1, 2, 2, 2 or 1, 2, 1, 2, as the subscripts of stacked data do."""
    if not column.whole or column.constant or np.bincount(column.codes).min() < 2:
        return False
    in_order = np.array_equal(
        pd.unique(column.rough_numbers) - column.rough_numbers[0], np.arange(len(column.distinct))
    )
    steps = np.diff(column.codes)
    regular = (steps >= 0).all() or (steps % len(column.distinct) == 1).all()
    return bool(column.rough_numbers[0] in (0, 1) and in_order and regular)
