"""The runs of a finished study, read from its folder. Nothing is solved and no code is run."""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from workbench.errors import InputError
from workbench.runs.job import Stage
from workbench.runs.record import StudyRecord
from workbench.runs.store import FILE_NAME, Store, open_for_reading
from workbench.stats import Comparison, compare

RUN_COLUMNS = [
    "instance",
    "algorithm",
    "run",
    "seed",
    "cost",
    "feasible",
    "evaluations",
    "seconds",
    "status",
]


@dataclass(frozen=True)
class SavedRuns:
    """`runs` is the comparison, as in runs.csv."""

    record: StudyRecord
    runs: pd.DataFrame

    @property
    def maximize(self) -> dict[str, bool]:
        return {problem.name: problem.maximize for problem in self.record.problems}

    @property
    def alpha(self) -> float:
        return self.record.alpha

    @property
    def pairs(self) -> str:
        return self.record.pairs


def saved_runs(folder: Path) -> SavedRuns:
    with open_for_reading(folder) as store:
        return read_comparison(store, folder)


def read_comparison(store: Store, folder: Path) -> SavedRuns:
    source = str(folder / FILE_NAME)
    text = store.record()
    if text is None:
        raise InputError(f"{source}: the study has not finished; `run` it again, and it goes on")
    try:
        record = StudyRecord.parse(json.loads(text), source)
    except (json.JSONDecodeError, TypeError):
        raise InputError(f"{source}: the study's record is damaged; `run` it again") from None
    return SavedRuns(record, stage_runs(store, record, "comparison", []))


def stage_runs(store: Store, record: StudyRecord, stage: Stage, more: list[str]) -> pd.DataFrame:
    """The columns of runs.csv and `more`, in the study's own order."""
    columns = [name for name in [*RUN_COLUMNS, *more] if name != "feasible"]
    chunks = [_typed(pd.DataFrame(rows, columns=columns)) for rows in store.placed(stage, columns)]
    frame = pd.concat(chunks, ignore_index=True)
    places = {
        "instance": {problem.name: at for at, problem in enumerate(record.problems)},
        "algorithm": {algorithm.name: at for at, algorithm in enumerate(record.algorithms)},
    }
    order = ["instance", "algorithm", *(name for name in ("round", "row") if name in more), "run"]
    frame = frame.sort_values(
        order,
        key=lambda column: column.map(places[column.name]) if column.name in places else column,
        ignore_index=True,
    )
    return frame.assign(feasible=frame["status"] == "ok")[[*RUN_COLUMNS, *more]]


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype({"cost": "float64", "seconds": "float64", "evaluations": "Int64"})


def compare_saved(
    saved: SavedRuns,
    runs: pd.DataFrame | None = None,
    alpha: float | None = None,
    pairs: str | None = None,
) -> Comparison:
    """The study's own comparison, unless other runs or options are given."""
    return compare(
        saved.runs if runs is None else runs,
        alpha=saved.alpha if alpha is None else alpha,
        pairs=pairs or saved.pairs,
        maximize=saved.maximize,
    )
