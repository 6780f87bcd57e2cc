"""Tables with a column for each algorithm."""

import numpy as np
import pandas as pd

from workbench.tables import words
from workbench.tables.cells import EMPTY, NUMBER
from workbench.tables.grid import line_list
from workbench.tables.results import roles
from workbench.tables.results.layout import Layout
from workbench.tables.results.melt import joined_labels, melt
from workbench.tables.table import Column, Table, names_of

_ROW_STATISTICS = (np.mean, np.median, np.min, np.max, np.sum, np.std, np.ptp)
_MOST_SUMMARIES = 8


def read_wide(
    table: Table, instances: list[Column], free: list[Column], layout: Layout
) -> pd.DataFrame:
    """`free` columns have no role yet."""
    if layout.columns:
        algorithms = table.pick(layout.columns, "--columns")
    else:
        algorithms = _algorithm_columns(table, instances, free)
    rest = [column for column in free if column not in algorithms]
    instances = [*instances, *_unnamed_instances(table, instances, algorithms, rest)]
    table.origin.notes.append(
        f"a column an algorithm ({names_of(algorithms)})"
        + (f", instance in {names_of(instances)}" if instances else "")
    )
    table.report_unused([*algorithms, *instances])
    rows = np.arange(len(table)) < _rows_above_summaries(table, algorithms)
    algorithms, instances = ([one.take(rows) for one in some] for some in (algorithms, instances))
    return melt(table, algorithms, "algorithm", {"instance": joined_labels(instances)})


def _algorithm_columns(table: Table, instances: list[Column], free: list[Column]) -> list[Column]:
    numeric = [column for column in free if column.numeric and not roles.names_runs(column)]
    found = [
        column
        for column in numeric
        if not (roles.is_aside(column) or column.is_named(words.REFERENCE | words.STEP))
    ]
    if len(found) < 2 and all(words.mentions(column.name, words.EFFORT) for column in numeric):
        found = numeric
    if empty := [column for column in free if column.empty and not roles.is_aside(column)]:
        table.origin.warnings.append(f"There are no values under {names_of(empty)}: left out.")
    found = [column for column in found if not _is_index(table, column, found)]
    found = [column for column in found if not _is_row_summary(table, column, found)]
    found = [one for one in found if not _describes_instances(table, one, found, instances)]
    if not found:
        for column in free:
            if not roles.names_runs(column):
                column.numbers()
        raise table.error("no column holds results; fill them in, or name them with --columns")
    if (kind := roles.series_kind(found)) and not found[0].name.isdigit():
        raise table.error(
            f"the columns {names_of(found, 3)} look like {kind}, not algorithms; name the "
            "algorithms' column with --group, give a file for each algorithm, or confirm the "
            "columns with --columns"
        )
    return found


def _is_index(table: Table, column: Column, found: list[Column]) -> bool:
    """1, 2, 3, … under an unknown name, unless the other columns look just like it."""
    if not column.counts_rows or len(found) < 2:
        return False
    if not column.headed and any(other.headed for other in found):
        return True
    others = [other.rough_numbers for other in found if other is not column]
    stepping = any(len(np.unique(np.diff(values))) == 1 for values in others)
    far = all(np.nanmin(np.abs(values), initial=np.inf) > 10 * len(table) for values in others)
    if len(others) > 1 and not stepping and (len(table) >= 8 or far):
        return True
    table.origin.warnings.append(
        f"Column '{column.name}' is read as an algorithm; if it only numbers the runs, give "
        f"--ignore '{column.name}'."
    )
    return False


def _is_row_summary(table: Table, column: Column, found: list[Column]) -> bool:
    """A column called Mean or Best is left out if it is that; `SD` may be an algorithm too."""
    others = [one.rough_numbers for one in found if not words.is_summary(one.name)]
    if len(others) < 2 or not words.is_summary(column.name) or column.is_named(words.SIZE):
        return False
    values, own = np.column_stack(others), column.rough_numbers
    whole = np.isfinite(values).all(axis=1) & np.isfinite(own)
    statistics = [statistic(values[whole], axis=1) for statistic in _ROW_STATISTICS]
    statistics.append(values[whole].std(axis=1, ddof=1))
    rounding = 0.5 if (own[whole] % 1 == 0).all() else 0.05
    matches = (np.allclose(own[whole], one, rtol=1e-3, atol=rounding) for one in statistics)
    if column.is_named(words.MEAN) or any(matches):
        return True
    raise _two_readings(table, column, "a summary", f"--ignore '{column.name}'")


def _describes_instances(
    table: Table, column: Column, found: list[Column], instances: list[Column]
) -> bool:
    """Sizes and settings, such as 1000, 1000, 2000, 2000, are no algorithm's results."""
    if column.constant and not column.is_named(words.SIZE - {"d", "m", "n"}):
        return False
    counts, values = np.bincount(column.codes), column.rough_numbers
    results = [
        one.rough_numbers for one in found if not one.repeats and not one.is_named(words.SIZE)
    ]
    if not results or not (column.kinds == NUMBER).all():
        return False
    middles = np.array([np.median(np.nan_to_num(one)) for one in results])
    alike = (np.abs(middles - np.median(values)) < 0.5 * np.abs(middles)).any()
    lettered = len(column.name) == 1 and all(len(one.name) == 1 for one in found)
    named = column.is_named(words.SIZE) and not lettered and (column.whole or column.repeats)
    in_blocks = counts.min() > 1 and (np.ptp(counts) == 0 or np.diff(column.codes).min() >= 0)
    if not named and not (in_blocks and column is found[0] and not alike):
        return False
    keys = pd.DataFrame([np.zeros(len(table)), *(one.codes for one in instances)]).T
    follows = keys.duplicated().sum() == keys.assign(own=column.codes).duplicated().sum()
    if named and follows and not (alike and not column.repeats):
        return True
    if named and alike and not column.repeats and not instances:
        return False
    raise _two_readings(
        table, column, "part of the instance", f"--instance '{column.name}' (or --ignore it)"
    )


def _two_readings(table: Table, column: Column, other: str, flag: str) -> Exception:
    return table.error(
        f"the column '{column.name}' may be an algorithm or {other}; give {flag}, "
        "or list all algorithms with --columns A,B,.."
    )


def _unnamed_instances(
    table: Table, instances: list[Column], algorithms: list[Column], rest: list[Column]
) -> list[Column]:
    """Columns of text in front of the algorithms name the instances, whatever they are called."""
    first = min(map(table.columns.index, algorithms))
    keys = joined_labels(instances)
    if keys is not None and len(set(keys)) == len(keys):
        return []
    found = []
    for column in rest:
        if column.numeric or column.constant or roles.names_runs(column) or roles.is_aside(column):
            continue
        if keys is not None and len(set(keys)) == len(set(zip(keys, column.codes, strict=True))):
            continue
        in_front = table.columns.index(column) < first
        if not in_front and (column.kinds == EMPTY).mean() > 0.5:
            continue
        if in_front and not instances and not column.repeats:
            found.append(column)
            continue
        raise table.error(
            f"cannot tell what the column '{column.name}' ({column.distinct[0]:.40}, ...) is; give "
            f"--instance '{column.name}' if it names instances, --group '{column.name}' if it names "
            f"algorithms, --where '{column.name}=VALUE' to pick rows, or --ignore '{column.name}'"
        )
    return found


def _rows_above_summaries(table: Table, algorithms: list[Column]) -> int:
    """Finds a row near the end that has no label but is the mean or sum of those above it."""
    values = np.column_stack([column.rough_numbers for column in algorithms])
    lines = algorithms[0].lines
    labels = [one for one in table.columns if one not in algorithms and one.kinds[0] != EMPTY]
    for row in range(max(len(table) - _MOST_SUMMARIES, 3), len(table)):
        above = np.ma.masked_invalid(values[:row])
        spread = above.std(axis=0).filled(0)
        if not spread.any() or not any(
            (
                np.abs(values[row] - total.filled(np.nan))
                <= 0.02 * spread + 1e-12 * np.abs(values[row])
            ).all()
            for total in (above.mean(axis=0), above.sum(axis=0))
        ):
            continue
        set_off = lines[row] > lines[row - 1] + 1 and lines[row - 1] == lines[row - 2] + 1
        if set_off or (labels and all(one.kinds[row] == EMPTY for one in labels)):
            table.origin.left_out.append(f"summaries without a label ({line_list(lines[row:])})")
            return row
        if row >= 5 and len(algorithms) > 1 and not labels:
            table.origin.warnings.append(
                f"Line {lines[row]} is read as a run, but equals the mean or sum of those above it; "
                "if it is a summary, delete it."
            )
    return len(table)
