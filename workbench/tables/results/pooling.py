"""The guard against pooling unlike values, such as two indicators in one column."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.tables import words
from workbench.tables.cells import EMPTY
from workbench.tables.column import Column
from workbench.tables.results import roles
from workbench.tables.table import InputTable, combined_codes, names_of
from workbench.wording import listed


def refuse_pooling(table: InputTable, cells: NDArray[np.intp], rest: list[Column]) -> None:
    """Stop where a column splits the runs of a cell, which is one algorithm on one instance."""
    counters = list(filter(roles.names_runs, rest))
    runs = pd.factorize(cells * len(cells) + combined_codes(counters, len(cells)))[0]
    numbered_once = bool(counters) and runs.max() + 1 == len(runs)
    for column in rest:
        if column in counters or roles.is_aside(column) or not _splits(column, cells):
            continue
        tells_runs_apart = (
            bool(counters) and not numbered_once and _count(runs, column) == len(runs)
        )
        if column.numeric:
            suspect = tells_runs_apart or column.is_named(words.SETTING)
        else:
            suspect = not numbered_once
        if suspect or _is_crossed(column, cells):
            raise table.error(
                f"the column '{column.name}' ({listed(column.distinct, 6)}) splits the runs into "
                f"kinds that must not be pooled; choose one, as in --where "
                f"'{column.name}={column.distinct[0]}', or give --instance '{column.name}' to "
                f"compare within each, or --ignore '{column.name}' to pool them"
            )
    if counters and not numbered_once:
        table.origin.warnings.append(
            f"The same {names_of(counters)} stands more than once for one algorithm. Each row "
            "counts as an independent run: check that none is a copy or an earlier iteration."
        )


def _count(groups: NDArray[np.intp], column: Column) -> int:
    """How many parts the column cuts the groups into."""
    return len(pd.unique(groups * len(groups) + column.codes))


def _splits(column: Column, cells: NDArray[np.intp]) -> bool:
    filled = (column.kinds != EMPTY).mean() >= 0.5
    return filled and column.repeats and _count(cells, column) > cells.max() + 1


def _is_crossed(column: Column, cells: NDArray[np.intp]) -> bool:
    """Whether each cell goes through the same values in the same order, as a plan would."""
    position = pd.Series(cells).groupby(cells).cumcount().to_numpy()
    telling = position.max() > 3 or not column.whole
    return telling and cells.max() > 0 and _count(position, column) == position.max() + 1
