"""What a run found, and how it got there."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from workbench.solver.arrays import Floats, Solutions

if TYPE_CHECKING:
    import pandas as pd

HISTORY_ROWS = 400


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best point of a run.

    If no point was feasible, `x` is the one with the least `violation`, and `cost` is infinitely
    bad, so that it cannot pass for a good one.
    """

    x: Solutions
    cost: float
    feasible: bool
    violation: float
    evaluations: int
    iterations: int
    _trace: Floats = field()

    @cached_property
    def history(self) -> "pd.DataFrame":
        """By `evaluations`: the `best` cost so far, and the `mean` cost of that iteration's points.

        Only feasible points count. Long runs are thinned evenly.
        """
        import pandas as pd

        frame = pd.DataFrame(self._trace, columns=["evaluations", "best", "mean"])
        return frame.astype({"evaluations": "int64"})

    def __repr__(self) -> str:
        found = f"cost={self.cost:.10g}, feasible"
        if not self.feasible:
            found = f"no feasible point, least violation={self.violation:.6g}"
        return f"Result({found}, evaluations={self.evaluations}, iterations={self.iterations})"


class Trace:
    """The rows of a history, thinned as they come by keeping every second, fourth, ... one."""

    def __init__(self) -> None:
        self.rows: list[tuple[int, float, float]] = []
        self.stride = 1

    def add(self, row: tuple[int, float, float]) -> None:
        if self.rows and self.rows[-1][0] == row[0]:
            return
        self.rows.append(row)
        if len(self.rows) == HISTORY_ROWS:
            self.rows = [*self.rows[:-1:2], row]
            self.stride *= 2
