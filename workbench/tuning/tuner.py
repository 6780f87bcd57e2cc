"""What every tuner does, and the loop that drives them."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from workbench.run_table import RunTable
from workbench.runs.requests import Runner, RunRequest, Series
from workbench.tuning.adaptive.calibration import AdaptiveCalibration
from workbench.tuning.adaptive.tuner import AdaptiveTuner
from workbench.tuning.calibration import Calibration
from workbench.tuning.procedure import TuningTask
from workbench.tuning.taguchi import TaguchiTuner

AnyCalibration = Calibration | AdaptiveCalibration


class Tuner(Protocol):
    """Chooses one algorithm's settings. It knows nothing of workers, runs' seeds or the store."""

    def most_runs(self) -> Mapping[str, int]:
        """By stage, an upper bound on its runs."""

    def ask(self) -> RunRequest | None:
        """The runs that it needs next, or None once it has chosen."""

    def tell(self, runs: RunTable) -> None:
        """Take the runs of the last request."""

    def record(self) -> dict[str, Any]:
        """The keys of a TuningRecord: its choice, and what a report needs beside the runs."""

    def calibration(self) -> AnyCalibration:
        """What it ran and chose."""


TUNERS: dict[str, Callable[[TuningTask], Tuner]] = {
    "taguchi": TaguchiTuner,
    "adaptive": AdaptiveTuner,
}


def tuner_for(task: TuningTask) -> Tuner:
    return TUNERS[task.procedure.tuner](task)


def tune(tuners: Mapping[Series, Tuner], runner: Runner) -> None:
    """Calibrate the algorithms in step with each other, so that all workers stay busy."""
    busy = dict(tuners)
    while requests := {one: asked for one, tuner in busy.items() if (asked := tuner.ask())}:
        busy = {one: busy[one] for one in requests}
        for one, runs in runner.run(requests).items():
            busy[one].tell(runs)
