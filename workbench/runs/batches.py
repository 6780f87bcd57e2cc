"""The runs of one stage, as jobs going out and arrays of costs coming back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.runs.job import Execute, Job, Outcome, Settings, Stage
from workbench.runs.seeds import run_seed
from workbench.solver.problem import Floats


@dataclass(frozen=True)
class Batch:
    """One algorithm at each of `settings`, `runs` times on each problem."""

    stage: Stage
    settings: Sequence[Settings]
    runs: int
    round: int = 1


def run_batches(
    batches: Mapping[str, Batch], problems: Sequence[str], seed: int, execute: Execute
) -> dict[str, Floats]:
    """Each algorithm's costs by setting, problem and run, with NaN for a failed run."""
    costs = {
        name: np.full((len(batch.settings), len(problems), batch.runs), np.nan)
        for name, batch in batches.items()
    }
    places = {problem: at for at, problem in enumerate(problems)}

    def note(job: Job, outcome: Outcome) -> None:
        costs[job.algorithm][job.row - 1, places[job.problem], job.run - 1] = outcome.cost

    execute(jobs_of(batches, problems, seed), note)
    return costs


def jobs_of(batches: Mapping[str, Batch], problems: Sequence[str], seed: int) -> Iterator[Job]:
    """All first runs come first, so that a fault anywhere shows early."""
    for run in range(1, max(batch.runs for batch in batches.values()) + 1):
        for problem in problems:
            for name, batch in batches.items():
                if run > batch.runs:
                    continue
                # Settings share seeds; compared algorithms do not, as ANOVA takes them as unpaired.
                series = name if batch.stage == "comparison" else batch.round
                shared = run_seed(seed, batch.stage, run, problem, series)
                for row, settings in enumerate(batch.settings, start=1):
                    yield Job(name, problem, settings, shared, batch.stage, batch.round, row, run)
