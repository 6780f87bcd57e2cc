"""Requests for runs: jobs go out, and a table of runs comes back."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.run_table import RunTable
from workbench.runs.built import INSTANCES_AT_ONCE
from workbench.runs.job import Execute, Job, Outcome, Settings, Stage
from workbench.runs.measures import MeasureColumns
from workbench.runs.seeds import run_seed

Place = tuple[int, int, int]  # a configuration, an instance and a replicate, each from 0


class Series(NamedTuple):
    """The runs of one algorithm that belong to one calibration: on all instances or on a class."""

    algorithm: str
    class_: str | None = None
    repeat: int = 1

    @property
    def label(self) -> str:
        return self.algorithm if self.class_ is None else f"{self.algorithm}, {self.class_}"


@dataclass(frozen=True)
class RunRequest:
    """A request to run each configuration with each number in `runs`, on each instance.

    With `places`, it asks for those runs alone.
    """

    stage: Stage
    configurations: Sequence[Settings]
    runs: range = range(0)
    round: int = 1
    places: Sequence[Place] = ()


def numbered(runs: int) -> range:
    return range(1, runs + 1)


@dataclass(frozen=True)
class Runner:
    """Carries out requests on the instances of one stage.

    Attributes:
        instances: The instances' names, each with whether it is maximised.
        measures: The columns to keep beside the cost.
        columns: What the measures' columns are called.
        objectives: Those of the instances, if the runs' fronts are to be kept.
        classes: By instance, where each class is calibrated on its own.
    """

    execute: Execute
    instances: Mapping[str, bool]
    seed: int
    measures: Sequence[str] = ()
    columns: MeasureColumns = field(default_factory=MeasureColumns)
    references: Mapping[str, float | None] = field(default_factory=dict)
    objectives: Mapping[str, bool] = field(default_factory=dict)
    classes: Mapping[str, str | None] = field(default_factory=dict)

    def run(self, requests: Mapping[Series, RunRequest]) -> dict[Series, RunTable]:
        """Each one's runs, with `row` for the configuration and `run` for the replicate."""
        answers = {one: _Answers(self, self._names(one), asked) for one, asked in requests.items()}

        def note(job: Job, outcome: Outcome) -> None:
            class_ = self.classes.get(job.instance)
            own = answers.get(Series(job.algorithm, class_, job.repeat))
            (own or answers[Series(job.algorithm, None, job.repeat)]).note(job, outcome)

        self.execute(self.jobs(requests), note)
        return {one: own.table(one.algorithm) for one, own in answers.items()}

    def jobs(self, requests: Mapping[Series, RunRequest]) -> Iterator[Job]:
        """A few instances at a time, and their first runs first, so that a fault shows early."""
        names = list(self.instances)
        runs = sorted({run for request in requests.values() for run in request.runs})
        for start in range(0, len(names), INSTANCES_AT_ONCE) if runs else ():
            some = names[start : start + INSTANCES_AT_ONCE]
            for run, instance, (series, one) in itertools.product(runs, some, requests.items()):
                if run in one.runs and series.class_ in (None, self.classes.get(instance)):
                    yield from self._jobs(
                        series, one, range(len(one.configurations)), instance, run
                    )
        for series, one in requests.items():
            own = self._names(series) if one.places else []
            for row, at, replicate in one.places:
                yield from self._jobs(series, one, [row], own[at], replicate + 1)

    def _jobs(
        self, series: Series, request: RunRequest, rows: Sequence[int], instance: str, run: int
    ) -> Iterator[Job]:
        # Rows share seeds; compared algorithms do not, as ANOVA takes them as unpaired.
        stage, (name, _, repeat) = request.stage, series
        shared = [request.round, *[repeat] * (repeat > 1)]
        seed = run_seed(
            self.seed, stage, run, instance, *([name] if stage == "comparison" else shared)
        )
        for row in rows:
            settings = request.configurations[row]
            yield Job(name, instance, settings, seed, stage, request.round, row + 1, run, repeat)

    def _names(self, series: Series) -> list[str]:
        return [one for one in self.instances if series.class_ in (None, self.classes.get(one))]


class _Answers:
    """The outcomes of one request, in the order of its places."""

    def __init__(self, runner: Runner, names: list[str], request: RunRequest) -> None:
        self._runner, self._names = runner, {name: at for at, name in enumerate(names)}
        self._shape = len(request.configurations), len(names), len(request.runs)
        self._listed = {place: at for at, place in enumerate(request.places)}
        grid = np.indices(self._shape, dtype=np.int32).reshape(3, -1)
        self._places = np.transpose(request.places) if request.places else grid
        self._columns, count = ["cost", *runner.measures], self._places.shape[1]
        self._values = np.full((len(self._columns), count), np.nan)
        self._fronts = np.empty(count if runner.objectives else 0, object)

    def note(self, job: Job, outcome: Outcome) -> None:
        runner, place = self._runner, (job.row - 1, self._names[job.instance], job.run - 1)
        at = self._listed[place] if self._listed else np.ravel_multi_index(place, self._shape)
        numbers = runner.columns.numbers(outcome) if runner.measures else {"cost": outcome.cost}
        self._values[:, at] = [numbers.get(name, np.nan) for name in self._columns]
        if runner.objectives:
            self._fronts[at] = outcome.front

    def table(self, algorithm: str) -> RunTable:
        runner, names, (row, instance, run) = self._runner, list(self._names), self._places
        frame = pd.DataFrame(
            {
                "instance": pd.Categorical.from_codes(instance, names),
                "algorithm": pd.Categorical.from_codes(np.zeros_like(row), [algorithm]),
                "row": row + 1,
                "run": run + 1,
                "reference": np.array(list(map(runner.references.get, names)), float)[instance],
                **dict(zip(self._columns, self._values, strict=True)),
            }
        )
        if runner.objectives:
            frame["front"] = self._fronts
        return RunTable(frame, runner.instances, runner.measures, objectives=runner.objectives)
