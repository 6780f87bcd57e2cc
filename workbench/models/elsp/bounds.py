"""Lower bounds on the cost of an ELSP plan. All of them let lots collide for free."""

import heapq
import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.optimize import minimize_scalar

from workbench.models.fields import Records
from workbench.models.machine.instance import Machine
from workbench.models.machine.relaxation import TO_PROVE, cost_curves, relax
from workbench.solver.arrays import Floats

_MOST_LISTED = 80_000  # frequency vectors times items: about two seconds' work
_TOLERANCES = (3e-2, 1e-3, TO_PROVE)  # a bound is tightened only once it is the lowest
_MOST_TIGHT = 3


def lower_bound(machine: Machine) -> float:
    if can_list(machine, math.inf):
        return next(cheapest_frequencies(machine))[0]
    return independent_bound(machine)


def can_list(machine: Machine, seconds: float) -> bool:
    """Whether every choice of frequencies can be bounded in a part of this time."""
    count = len(machine.items)
    return math.comb(machine.max_batches, count) * count <= _MOST_LISTED * min(1, seconds / 5)


def cheapest_frequencies(machine: Machine) -> Iterator[tuple[float, Floats]]:
    """Every choice of frequencies with its bound, from the lowest bound up."""
    curves = relaxed_curves(machine)

    def bound(frequencies: tuple[int, ...], tolerance: float) -> float:
        return relax(machine, curves, np.array(frequencies, dtype=np.float64), tolerance).bound

    totals = combinations(range(1, machine.max_batches + 1), len(machine.items))
    choices = np.diff(list(totals), prepend=0)
    rough = rough_bounds(machine, choices.astype(np.float64)).tolist()
    queue = [
        (least, 0, tuple(choice)) for least, choice in zip(rough, choices.tolist(), strict=True)
    ]
    heapq.heapify(queue)
    tightened = 0
    while queue:
        least, level, choice = heapq.heappop(queue)
        tightened += level == 2
        if level == 3 or (level == 2 and tightened > _MOST_TIGHT):
            yield least, np.array(choice, dtype=np.float64)
        else:
            heapq.heappush(
                queue, (max(least, bound(choice, _TOLERANCES[level])), level + 1, choice)
            )


def rough_bounds(machine: Machine, choices: Floats) -> Floats:
    """A bound in closed form for each row of frequencies, which ignores shelf life and capacity.

    The cost is concave in the rates, so either no item is slowed or one takes all the spare time.
    """
    items, operating = machine.items, machine.operating_cost
    paid = items["setup_cost"] * (1 if machine.published else choices)
    per_cycle = (paid + operating * items["setup_time"] * choices).sum(axis=1)
    slopes, load = items["slope"] / choices, items["load"].sum()
    holding, spare = slopes @ (1 - items["load"]), 0 if machine.fixed_rates else 1 - load
    slowed = np.maximum(holding - spare * slopes.max(axis=1), 0)
    costs = 2 * np.sqrt(per_cycle * holding), 2 * np.sqrt(per_cycle * slowed) + operating * spare
    return np.minimum(*costs) + operating * load


def relaxed_curves(machine: Machine) -> Records:
    """An item with backorders keeps at any span if its lots are late enough, at a price."""
    items = machine.items
    curves = cost_curves(items, np.full(len(items), np.nan))
    late = np.isfinite(items["backorder_cost"]) & np.isfinite(items["shelf_life"])
    if not machine.published:  # there the price is left out, as it may be next to nothing
        demand, life, backorder = (
            items[k][late] for k in ("demand", "shelf_life", "backorder_cost")
        )
        curves["knee"][late] = curves["longest"][late]
        curves["linear"][late] = backorder * demand / 2
        curves["inverse"][late] = (items["holding_cost"][late] + backorder) * demand * life**2 / 2
        curves["constant"][late] = -backorder * demand * life
    curves["longest"][late] = np.inf
    return curves


def independent_bound(machine: Machine) -> float:
    """Each item on its own best period, at the price of machine time that bounds best."""
    usual = max(float(independent_costs(machine, 0.0)[0].sum()), 1e-12)

    def loss(power: float) -> float:
        price = usual * math.expm1(power)
        return price - float(independent_costs(machine, price)[0].sum())

    return -min(loss(0), minimize_scalar(loss, bounds=(0, 15), method="bounded").fun)


def independent_costs(machine: Machine, price: float) -> tuple[Floats, Floats]:
    """Each item's least cost and its period, if machine time costs `price` on top."""
    items, per_time = machine.items, machine.operating_cost + price
    most_lots = machine.max_batches - len(items) + 1
    per_lot = items["setup_cost"] / (most_lots if machine.published else 1)
    per_lot = np.maximum(per_lot + per_time * items["setup_time"], 1e-100)
    # The cost is concave in the item's share of machine time, so one end of its range is best.
    spare = 0 if machine.fixed_rates else 1 - items["load"].sum()
    shares = items["load"] + np.array([[0], [spare]])
    resting, slope = np.maximum(1 - shares, 1e-100), np.maximum(items["slope"], 1e-100)
    spans = np.minimum(np.sqrt(per_lot * resting / slope), machine.strict_lives)
    costs = per_lot * resting / spans + items["slope"] * spans + per_time * shares
    return costs.min(axis=0), spans[0] / resting[0]
