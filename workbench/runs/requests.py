"""Requests for runs: jobs go out, and a table of runs comes back."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from workbench.run_table import RunTable
from workbench.runs.built import INSTANCES_AT_ONCE
from workbench.runs.job import Execute, Job, Outcome, Settings, Stage
from workbench.runs.measures import MeasureColumns
from workbench.runs.seeds import run_seed


@dataclass(frozen=True)
class RunRequest:
    """A request to run one algorithm in each configuration, `runs` times on each instance."""

    stage: Stage
    configurations: Sequence[Settings]
    runs: int
    round: int = 1


@dataclass(frozen=True)
class Runner:
    """Carries out requests on the instances of one stage.

    Attributes:
        instances: The instances' names, each with whether it is maximised.
        measures: The columns to keep beside the cost.
        columns: What the measures' columns are called.
        objectives: Those of the instances, if the runs' fronts are to be kept.
    """

    execute: Execute
    instances: Mapping[str, bool]
    seed: int
    measures: Sequence[str] = ()
    columns: MeasureColumns = field(default_factory=MeasureColumns)
    references: Mapping[str, float | None] = field(default_factory=dict)
    objectives: Mapping[str, bool] = field(default_factory=dict)

    def run(self, requests: Mapping[str, RunRequest]) -> dict[str, RunTable]:
        """Each algorithm's runs, with `row` for the configuration and `run` for the replicate."""
        columns = ["cost", *self.measures]
        values = {
            name: np.full(
                (len(columns), len(one.configurations), len(self.instances), one.runs), np.nan
            )
            for name, one in requests.items()
        }
        fronts = {
            n: np.empty(own.shape[1:], object) for n, own in values.items() if self.objectives
        }
        places = {instance: at for at, instance in enumerate(self.instances)}

        def note(job: Job, outcome: Outcome) -> None:
            numbers = self.columns.numbers(outcome) if self.measures else {"cost": outcome.cost}
            own = [numbers.get(name, np.nan) for name in columns]
            place = job.row - 1, places[job.instance], job.run - 1
            values[job.algorithm][:, *place] = own
            if fronts:
                fronts[job.algorithm][place] = outcome.front

        self.execute(self.jobs(requests), note)
        return {name: self._table(name, own, fronts.get(name)) for name, own in values.items()}

    def jobs(self, requests: Mapping[str, RunRequest]) -> Iterator[Job]:
        """A few instances at a time, and their first runs first, so that a fault shows early."""
        names = list(self.instances)
        runs = range(1, max((request.runs for request in requests.values()), default=0) + 1)
        for start in range(0, len(names), INSTANCES_AT_ONCE):
            some = names[start : start + INSTANCES_AT_ONCE]
            for run, instance, (name, one) in itertools.product(runs, some, requests.items()):
                if run > one.runs:
                    continue
                # Rows share seeds; compared algorithms do not, as ANOVA takes them as unpaired.
                series = name if one.stage == "comparison" else one.round
                seed = run_seed(self.seed, one.stage, run, instance, series)
                for row, settings in enumerate(one.configurations, start=1):
                    yield Job(name, instance, settings, seed, one.stage, one.round, row, run)

    def _table(self, algorithm: str, values: np.ndarray, fronts: np.ndarray | None) -> RunTable:
        row, instance, run = np.indices(values.shape[1:], dtype=np.int32).reshape(3, -1)
        frame = pd.DataFrame(
            {
                "instance": pd.Categorical.from_codes(instance, list(self.instances)),
                "algorithm": pd.Categorical.from_codes(np.zeros_like(row), [algorithm]),
                "row": row + 1,
                "run": run + 1,
                "reference": np.array(list(map(self.references.get, self.instances)), float)[
                    instance
                ],
                **{
                    name: own.ravel()
                    for name, own in zip(["cost", *self.measures], values, strict=True)
                },
            }
        )
        if fronts is not None:
            frame["front"] = fronts.ravel()
        return RunTable(frame, self.instances, self.measures, objectives=self.objectives)
