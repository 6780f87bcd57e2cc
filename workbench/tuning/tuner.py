"""What every tuner does, and the loop that drives them."""

from collections.abc import Callable, Mapping
from typing import Protocol

from workbench.run_table import RunTable
from workbench.runs.requests import Runner, RunRequest
from workbench.tuning.calibration import Calibration
from workbench.tuning.procedure import Procedure, Tunable
from workbench.tuning.taguchi import TaguchiTuner


class Tuner(Protocol):
    """Chooses one algorithm's settings. It knows nothing of workers, seeds or the store."""

    def most_runs(self) -> Mapping[str, int]:
        """By stage, an upper bound on its runs on each instance."""

    def ask(self) -> RunRequest | None:
        """The runs that it needs next, or None once it has chosen."""

    def tell(self, runs: RunTable) -> None:
        """Take the runs of the last request."""

    def calibration(self) -> Calibration:
        """What it ran and chose."""


TUNERS: dict[str, Callable[[Tunable, Procedure], Tuner]] = {"taguchi": TaguchiTuner}


def tuner_for(tunable: Tunable, procedure: Procedure) -> Tuner:
    return TUNERS["taguchi"](tunable, procedure)


def tune(tuners: Mapping[str, Tuner], runner: Runner) -> dict[str, Calibration]:
    """Calibrate the algorithms in step with each other, so that all workers stay busy."""
    while requests := {name: asked for name, tuner in tuners.items() if (asked := tuner.ask())}:
        for name, runs in runner.run(requests).items():
            tuners[name].tell(runs)
    return {name: tuner.calibration() for name, tuner in tuners.items()}
