"""The temperature of an annealer on a discrete space, where the user sets none."""

import numpy as np

from workbench.solver.arrays import Floats
from workbench.solver.compiled import kernel
from workbench.solver.run import Run

_HOT, _COLD = 0.3, 0.07  # the first and last temperature, in small uphill steps
_SAMPLE = 2000  # the most uphill steps between two measurements


class AdaptiveCooling:
    """Cools geometrically, in units of a small uphill step, which it measures as the run goes.

    The steps around a random start say little about those near a good solution, and may all be
    penalties. A low quantile of the latest steps depends on neither, nor on the scale of the costs.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        # Near a good solution about n of the n² moves are cheap, so the quantile falls with n.
        self._quantile = min(2 / len(run.lower), 0.25)
        self._steps, self._count = np.empty(_SAMPLE), 0
        self._needed = 20  # doubles, so that a short run is measured too
        self._small_step = 0.0

    def temperature(self, costs: Floats, trial_costs: Floats) -> float:
        run = self._run
        self._count = _add_uphill_steps(self._steps, self._count, costs, trial_costs, run._ceiling)
        if self._count >= self._needed:
            rank = int(self._quantile * self._count)
            self._small_step = float(np.partition(self._steps[: self._count], rank)[rank])
            self._count, self._needed = 0, min(2 * self._needed, _SAMPLE)
        return self._small_step * _HOT * (_COLD / _HOT) ** run.progress


@kernel
def _add_uphill_steps(
    steps: Floats, count: int, costs: Floats, trial_costs: Floats, ceiling: float
) -> int:
    """Leaves out rounding errors, and steps over the ceiling above which points are infeasible."""
    neighbours = len(trial_costs) // len(costs)
    for chain, cost in enumerate(costs):
        for row in range(chain * neighbours, (chain + 1) * neighbours):
            step = trial_costs[row] - cost
            crosses = cost < ceiling <= trial_costs[row]
            if count < len(steps) and 1e-13 * abs(cost) < step < np.inf and not crosses:
                steps[count], count = step, count + 1
    return count
