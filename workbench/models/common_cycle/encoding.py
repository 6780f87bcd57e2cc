"""The search space of a common cycle, in which every point is feasible.

The first variable sets the cycle time. Each other one gives an item a share of the machine's idle
time to run more slowly in; below 0 it takes none.
"""

import numpy as np

from workbench.models.common_cycle.options import Cycle
from workbench.solver.arrays import Floats
from workbench.solver.problem import BatchProblem

_SPREAD = 20  # cycle times are searched up to this factor from the usual one


class CycleEncoding:
    def __init__(self, cycle: Cycle) -> None:
        self.cycle = cycle
        usual = min(cycle.unconstrained, cycle.longest)
        self.shortest = max(cycle.shortest, usual / _SPREAD)
        self.longest = min(cycle.longest, usual * _SPREAD)

    def problem(self) -> BatchProblem:
        rates = 0 if self.cycle.machine.fixed_rates else len(self.cycle.shares)
        return BatchProblem(self.evaluate, [0] + [-1] * rates, [1] * (1 + rates))

    def plans(self, points: Floats) -> tuple[Floats, Floats]:
        """Cycle times as a column, and idle spans with a plan in each row."""
        times = self.shortest * (self.longest / self.shortest) ** points[:, :1]
        spans = self.cycle.spans(times)
        if points.shape[1] > 1:
            claims = np.maximum(points[:, 1:], 0)
            claims /= np.maximum(claims.sum(axis=1, keepdims=True), 1)
            slack = np.maximum(self.cycle.slack(times, spans), 0)
            spans = np.maximum(spans - claims * slack, 1e-6 * spans)
        return times, spans

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        cycle, machine = self.cycle, self.cycle.machine
        times, spans = self.plans(points)
        stock = cycle.linear * spans + cycle.curves["inverse"] / spans + cycle.curves["constant"]
        running = machine.operating_cost * (1 - spans / times)
        costs = machine.cycle_costs() / times[:, 0] + (stock + running).sum(axis=1)
        return costs, np.zeros(len(points))
