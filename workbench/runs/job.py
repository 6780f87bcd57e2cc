"""One run: what is asked, and what came of it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Settings = Mapping[str, Any]
Stage = Literal["calibration", "confirmation", "comparison"]
Status = Literal["ok", "infeasible", "no-cost", "error", "timeout", "crashed"]


@dataclass(frozen=True)
class Job:
    """`round`, `row` and `run` count from 1, and place the run in its stage."""

    algorithm: str
    problem: str
    settings: Settings
    seed: int
    stage: Stage
    round: int = 1
    row: int = 1
    run: int = 1


@dataclass(frozen=True)
class Outcome:
    """Only status "ok" has a cost. `message` says why a run failed, or where a cost was read."""

    status: Status
    cost: float = math.nan
    message: str = ""
    evaluations: int | None = None
    iterations: int | None = None
    seconds: float = math.nan
    x: NDArray[np.float64] | None = field(default=None, repr=False)
    history: NDArray[np.float64] | None = field(default=None, repr=False)

    @property
    def reason(self) -> str:
        """The first line of the message; tracebacks and a program's output follow it."""
        return self.message.partition("\n")[0]


OnOutcome = Callable[[Job, Outcome], None]
# Carries out all the jobs, in any order, and tells of each one as it ends.
Execute = Callable[[Iterable[Job], OnOutcome], None]
