"""The forms of data that `compare` takes, brought to one: a coded row for each run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import InputError
from workbench.stats.sample import Floats
from workbench.wording import counted, listed

MAX_ALGORITHMS = 200
# Programs print the largest double for "no solution", and sums of such values overflow.
_LARGEST_COST = 1e300
_LONG_COLUMNS = {"algorithm", "cost", "instance", "feasible", "status"}
_COUNTERS = {"run", "trial", "replicate", "seed", "index", "unnamed: 0"}
_LONG_FORM = "for a row per run, name the columns 'algorithm', 'cost' and, if any, 'instance'"


@dataclass(frozen=True)
class Runs:
    """`algorithm` and `instance` index the lists of names. A failed run's cost is NaN."""

    algorithms: list[str]
    instances: list[str]
    algorithm: NDArray[np.intp]
    instance: NDArray[np.intp]
    cost: Floats
    notes: list[str]

    @property
    def cell(self) -> NDArray[np.intp]:
        """Each run's place in the flattened table of instances by algorithms."""
        return self.instance * len(self.algorithms) + self.algorithm

    @property
    def counts(self) -> NDArray[np.intp]:
        """The number of runs, with a row for each instance and a column for each algorithm."""
        cells = len(self.instances) * len(self.algorithms)
        return np.bincount(self.cell, minlength=cells).reshape(len(self.instances), -1)


def read_runs(data: Any) -> Runs:
    if isinstance(data, Mapping):
        return _from_columns(data.items(), [])
    if not isinstance(data, pd.DataFrame):
        kind = type(data).__name__
        raise InputError(f"data: should be {{name: costs}} or a DataFrame, but is a {kind}")
    _refuse_repeats([str(column) for column in data.columns])
    known = {_key(column): column for column in data.columns if _key(column) in _LONG_COLUMNS}
    if "algorithm" not in known:
        return _from_wide(data)
    if "cost" not in known:
        raise InputError(f"data: there is no column 'cost'; {_LONG_FORM}")
    return _from_long({key: data[column] for key, column in known.items()})


def _key(label: object) -> str:
    return str(label).strip().casefold()


def _from_long(columns: Mapping[str, pd.Series]) -> Runs:
    algorithm, algorithms = _coded(columns["algorithm"], "algorithm")
    _check_size(algorithms, len(algorithm))
    instance, instances = np.zeros_like(algorithm), [""]
    if "instance" in columns:
        instance, instances = _coded(columns["instance"], "instance")
    cost = _numbers(columns["cost"], "cost")
    if "feasible" in columns:
        cost[~_is_one_of(columns["feasible"], {"true", "1", "1.0", "yes"})] = np.nan
    if "status" in columns:
        cost[~_is_one_of(columns["status"], {"ok"})] = np.nan
    return Runs(algorithms, instances, algorithm, instance, cost, [])


def _from_wide(frame: pd.DataFrame) -> Runs:
    counters = [column for column in frame if _key(column) in _COUNTERS]
    labels = [c for c in frame if _key(c) == "instance" or _holds_names(frame[c])]
    costs = frame.drop(columns=list({*counters, *labels}))
    notes: list[str] = []
    labels = [column for column in labels if _key(column) not in _COUNTERS - {"unnamed: 0"}]
    if not labels and not _holds_names(frame.index.to_series()):
        return _from_columns(_without_padding(costs, notes), notes)
    names = frame[labels[0]] if labels else frame.index.to_series()
    if len(labels) > 1 or not (names.is_unique or _key(names.name) == "instance"):
        raise InputError(
            f"data: cannot tell what {listed(labels or ['the index'])} names; {_LONG_FORM}"
        )
    runs = _from_columns(costs.items(), notes)
    instance, instances = _coded(names, "instance")
    instance = np.tile(instance, len(runs.algorithms))
    return Runs(runs.algorithms, instances, runs.algorithm, instance, runs.cost, notes)


def _without_padding(frame: pd.DataFrame, notes: list[str]) -> list[tuple[Any, pd.Series]]:
    """Empty cells at the foot of a column mean fewer runs, not failed ones."""
    columns = []
    for name, column in frame.items():
        filled = np.flatnonzero(column.notna())
        length = filled[-1] + 1 if filled.size else len(column)
        if length < len(column):
            empty = counted(len(column) - length, "empty cell")
            notes.append(f"{name} ends in {empty}, read as fewer runs and not as failures.")
        columns.append((name, column.iloc[:length]))
    return columns


def _from_columns(columns: Iterable[tuple[Any, Any]], notes: list[str]) -> Runs:
    named = [(str(name), _numbers(values, str(name))) for name, values in columns]
    algorithms, sizes = [name for name, _ in named], [len(costs) for _, costs in named]
    _check_size(algorithms, sum(sizes))
    _refuse_repeats(algorithms)
    algorithm = np.repeat(np.arange(len(named)), sizes)
    cost = np.concatenate([costs for _, costs in named])
    return Runs(algorithms, [""], algorithm, np.zeros_like(algorithm), cost, notes)


def _check_size(algorithms: list[str], rows: int) -> None:
    if not rows:
        raise InputError("there are no runs to compare; give each algorithm's costs")
    if len(algorithms) > MAX_ALGORITHMS:
        raise InputError(
            f"{len(algorithms):,} algorithms ({listed(algorithms, 3)}) are more than the limit of "
            f"{MAX_ALGORITHMS}; check that these are the algorithms' names, or compare fewer"
        )


def _refuse_repeats(names: list[str]) -> None:
    repeated = pd.Index(names).duplicated()
    if repeated.any():
        raise InputError(f"data: the name '{names[repeated.argmax()]}' stands twice; rename one")


def _holds_names(column: pd.Series) -> bool:
    if pd.api.types.is_numeric_dtype(column):
        return False
    cells = column.dropna().astype(str)
    return cells.nunique() > 1 and pd.to_numeric(cells, errors="coerce").isna().all()


def _coded(column: pd.Series, kind: str) -> tuple[NDArray[np.intp], list[str]]:
    codes, labels = pd.factorize(column)
    if (codes < 0).any():
        raise InputError(f"data: row {codes.argmin() + 1} names no {kind}; fill it in or drop it")
    merged, names = pd.factorize(np.array([str(label) for label in labels], dtype=object))
    return merged[codes], list(names)


def _is_one_of(column: pd.Series, words: set[str]) -> NDArray[np.bool_]:
    codes, labels = pd.factorize(column, use_na_sentinel=False)
    return np.array([_key(label) in words for label in labels])[codes]


def _numbers(values: Any, name: str) -> Floats:
    """A fresh array, with NaN for whatever is no finite number."""
    if isinstance(values, str | Mapping) or getattr(values, "ndim", 1) > 1:
        raise InputError(f"{name}: should be a flat list of costs, one a run")
    cells = pd.Series(list(values) if isinstance(values, set) else values)
    try:
        numbers = np.array(cells, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = np.array([_number(cell, name) for cell in cells], dtype=np.float64)
    numbers[~(np.abs(numbers) <= _LARGEST_COST)] = np.nan
    return numbers


def _number(cell: Any, name: str) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        if any(character.isdigit() for character in str(cell)):  # "1,5" is no failed run
            raise InputError(f"{name}: {cell!r:.60} is not a number; convert it first") from None
        return np.nan
