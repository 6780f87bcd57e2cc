"""Tables with a column for each algorithm."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.tables.cells import EMPTY
from workbench.tables.column import Column
from workbench.tables.grid import Mask, line_list
from workbench.tables.numbers import Floats
from workbench.tables.results import roles
from workbench.tables.results.algorithms import algorithm_columns
from workbench.tables.results.layout import Layout
from workbench.tables.results.melt import Labels, joined_labels, melt
from workbench.tables.table import InputTable, combined_codes, names_of

_MOST_SUMMARIES = 8
_ROWS_APART = 0.5  # powers of ten


def read_wide(
    table: InputTable,
    instances: list[Column],
    free: list[Column],
    layout: Layout,
    facts: dict[str, Labels],
) -> pd.DataFrame:
    """`free` columns have no role yet."""
    chosen = table.pick(layout.columns, "--columns")
    instances = [*instances, *_unnamed_instances(table, instances, chosen, free)]
    algorithms = chosen or algorithm_columns(table, instances, free)
    table.origin.notes.append(
        f"a column for each of {names_of(algorithms)}"
        + (f", instance in {names_of(instances)}" if instances else "")
    )
    table.report_unused([*algorithms, *instances])
    rows = np.arange(len(table)) < _rows_above_summaries(table, algorithms)
    if not instances:
        table.origin.warnings += _doubts_about_runs(algorithms, rows)
    if not rows.all():
        algorithms = [column.take(rows) for column in algorithms]
        instances = [column.take(rows) for column in instances]
    facts = {role: cells[rows] for role, cells in facts.items()}
    return melt(table, algorithms, "algorithm", {"instance": joined_labels(instances)}, facts)


def _doubts_about_runs(algorithms: list[Column], rows: Mask) -> Iterator[str]:
    """Where the rows may be something else than runs on one instance."""
    values = np.column_stack([column.rough_numbers for column in algorithms])[rows]
    lines = algorithms[0].lines[rows]
    if len(lines) > 3 and (np.diff(lines) > 1).tolist() == [False] * (len(lines) - 2) + [True]:
        yield f"Line {lines[-1]} stands apart but is read as a run; if it is none, delete it."
    if not algorithms[0].headed and len(algorithms) > len(values):
        yield (
            "Each column is read as an algorithm. If the rows are, name them in a first column "
            "and give --across runs."
        )
    sizes = np.log10(values[(values > 0).all(axis=1) & np.isfinite(values).all(axis=1)])
    if len(sizes) > 2 and len(algorithms) > 1:
        between = np.ptp(np.median(sizes, axis=1))
        if between > max(_ROWS_APART, 3 * np.ptp(sizes, axis=1).max()):
            yield (
                "The rows differ far more than the columns do. They are read as runs on one "
                "problem; if they are different problems, name their column with --instance."
            )


def _unnamed_instances(
    table: InputTable, instances: list[Column], chosen: list[Column], free: list[Column]
) -> list[Column]:
    """A column of distinct names in front of the numbers, whatever its header."""
    others = [one for one in free if not roles.names_runs(one) and not roles.is_aside(one)]
    values = chosen or [one for one in others if one.numeric and not one.counts_rows]
    first = min(map(table.columns.index, values), default=0)
    found: list[Column] = []
    for column in (one for one in others if not one.numeric and not one.constant):
        in_front = table.columns.index(column) < first
        if not in_front and not chosen and column.looks_mistyped:
            column.numbers()
        known = combined_codes([*instances, *found], len(table))
        adds_nothing = combined_codes([*instances, *found, column], len(table)).max() == known.max()
        if adds_nothing or (not in_front and (column.kinds == EMPTY).mean() > 0.5):
            continue
        if not in_front or instances or column.repeats:
            raise table.error(
                f"cannot tell what the column '{column.name}' ({column.distinct[0]:.40}, ...) is; "
                f"give --instance '{column.name}' if it names instances, --group '{column.name}' "
                f"if algorithms, --where '{column.name}=VALUE' to pick rows, or "
                f"--ignore '{column.name}'"
            )
        found.append(column)
    return found


def _rows_above_summaries(table: InputTable, algorithms: list[Column]) -> int:
    """Finds a row near the end that has no label but is the mean or sum of those above it."""
    values = np.column_stack([column.rough_numbers for column in algorithms])
    lines = algorithms[0].lines
    others = set(table.columns).difference(algorithms)
    labels = [column for column in others if column.kinds[0] != EMPTY]
    for row in range(max(len(table) - _MOST_SUMMARIES, 3), len(table)):
        set_off = lines[row] > lines[row - 1] + 1 and lines[row - 1] == lines[row - 2] + 1
        unlabelled = set_off or (labels and all(one.kinds[row] == EMPTY for one in labels))
        doubtful = not labels and row >= 5 and len(algorithms) > 1 and len(table) < 1000
        if not (unlabelled or doubtful) or not _sums_up(values[row], values[:row]):
            continue
        if unlabelled:
            table.origin.left_out.append(f"summaries without a label ({line_list(lines[row:])})")
            return row
        table.origin.warnings.append(
            f"Line {lines[row]} is read as a run, but equals the mean or sum of those above it; "
            "if it is a summary, delete it."
        )
    return len(table)


def _sums_up(row: Floats, above: Floats) -> bool:
    values = pd.DataFrame(above)
    rounding = 0.02 * values.std().fillna(0) + 1e-12 * np.abs(row)
    near = ((total - row).abs().le(rounding).all() for total in (values.mean(), values.sum()))
    return values.std().any() and any(near)
