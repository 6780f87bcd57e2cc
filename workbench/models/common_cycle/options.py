"""Five ways to choose the cycle time and the rates when items would spoil."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.models.common_cycle.checker import check
from workbench.models.machine.instance import Machine
from workbench.models.machine.relaxation import LONGEST_CYCLE, TO_PROVE, cost_curves, relax
from workbench.models.model import Checked
from workbench.solver.arrays import Floats


@dataclass(frozen=True)
class Option:
    """A cycle time and production rates, with their checked cost."""

    cycle_time: float
    rates: Floats
    checked: Checked


class Cycle:
    """The cost per unit of time in terms of idle spans, as in `machine.relaxation`."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.curves = curves = cost_curves(machine.items, machine.items["backorder"])
        self.linear = np.where(curves["knee"] > 0, curves["slope"], curves["linear"])
        self.shares = 1 - machine.items["load"]
        self.keeps = curves["longest"] / self.shares  # the longest cycle at full rate
        self.shortest = machine.shortest_cycle()
        self.unconstrained = max(self.shortest, self._stationary(np.zeros(len(curves), bool)))
        self.longest = self._longest()

    def spans(self, cycle_time: Floats | float) -> Floats:
        """At full rates, but for items that are slowed until they just keep."""
        return np.minimum(cycle_time * self.shares, self.curves["longest"])

    def slack(self, cycle_time: Floats | float, spans: Floats) -> Floats:
        """The machine's idle time in a cycle."""
        busy = self.machine.items["setup_time"] + cycle_time - spans
        return cycle_time - busy.sum(axis=-1, keepdims=True)

    def best_when_slowed(self) -> float:
        """The best cycle time for `spans`. Its cost is a/T + b·T + c between two items' limits."""
        edges = np.unique(np.clip([0, *self.keeps, np.inf], self.shortest, self.longest))
        times = [
            min(max(self._stationary(self.keeps <= low), low), high)
            for low, high in pairwise(edges)
        ]
        return min(
            times or edges, key=lambda time: self.option(time, self.spans(time)).checked.cost
        )

    def option(self, cycle_time: float, spans: Floats) -> Option:
        rates = self.machine.rates(cycle_time, spans)
        return Option(float(cycle_time), rates, check(self.machine, cycle_time, rates))

    def _stationary(self, slowed: np.ndarray) -> float:
        machine, curves = self.machine, self.curves
        falling = machine.cycle_costs() - machine.operating_cost * curves["longest"][slowed].sum()
        falling += (curves["inverse"] / self.shares)[~slowed].sum()
        rising = (self.linear * self.shares)[~slowed].sum()
        if falling <= 0:
            return 0.0
        return float(np.sqrt(falling / rising)) if rising else np.inf

    def _longest(self) -> float:
        """The longest cycle in which every item can keep."""
        low = max(self.shortest, min(self.keeps.min(), LONGEST_CYCLE * self.unconstrained))
        high = low if self.machine.fixed_rates else LONGEST_CYCLE * self.unconstrained
        for _ in range(200):
            middle = np.sqrt(low * high)
            low, high = (
                (middle, high) if self.slack(middle, self.spans(middle)) >= 0 else (low, middle)
            )
        return float(low)


def options(machine: Machine, tolerance: float = TO_PROVE) -> tuple[dict[str, Option], float]:
    """The five options, and a lower bound on the cost of every feasible plan."""
    cycle = Cycle(machine)
    usual, short = cycle.unconstrained, min(cycle.unconstrained, cycle.keeps.min())
    both = cycle.best_when_slowed()
    found = {
        "unconstrained": cycle.option(usual, usual * cycle.shares),
        "reduce_rate": cycle.option(usual, cycle.spans(usual)),
        "reduce_cycle": cycle.option(short, short * cycle.shares),
        "reduce_both": cycle.option(both, cycle.spans(both)),
    }
    relaxed = relax(machine, cycle.curves, np.ones(len(machine.items)), tolerance)
    simplest = cheapest(found)
    if np.isfinite(relaxed.bound):  # the branching ends near an optimum that a formula may hit
        joint = cycle.option(relaxed.cycle_time, relaxed.spans)
        simplest = cheapest({"simplest": simplest, "joint": joint})
    return found | {"joint": simplest}, relaxed.bound


def cheapest(found: dict[str, Option]) -> Option:
    """The cheapest feasible option; the first of those that tie."""
    allowed = [option for option in found.values() if option.checked.feasible] or [*found.values()]
    least = min(option.checked.cost for option in allowed)
    return next(option for option in allowed if option.checked.cost <= least * (1 + 1e-9))
