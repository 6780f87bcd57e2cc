"""From points of the search box to production plans that keep within capacity."""

from typing import NamedTuple

import numpy as np

from workbench.models.fields import Indices
from workbench.models.multiplant.network import SLACK
from workbench.solver.compiled import kernel
from workbench.solver.problem import Floats

# Part of each variable's range means "as usual", so that a search can settle exactly there.
LATE_BELOW = -0.8
AWAY_ABOVE = 0.8


class Targets(NamedTuple):
    """Cumulative output for each market: the centres that share a home plant."""

    due: Floats  # [period, market, product]: what must be made to deliver on time
    least: Floats  # with all the backlog that is allowed
    most: Floats  # with full storage
    reach: Floats  # [market, product]: the most periods of demand to make ahead
    plants: Indices  # [market, rank]: the home plant, then the others, nearest first


class Limits(NamedTuple):
    """What bounds a period's output, as linear limits. A plant's first limit is its time."""

    room: Floats  # [period, limit]
    rows: Indices  # [plant, k]: the limits that the plant draws on
    use: Floats  # [period, plant, product, k], or one period for all
    setup_time: Floats  # [period, plant, product]


@kernel
def decode(points: Floats, target_arrays: tuple, limit_arrays: tuple) -> tuple[Floats, Floats]:
    """Plans as [period, plant, product, plan], and the first one's cumulative output by market.

    As in the evaluator, plans lie along the last axis and the named tuples come as plain ones.
    """
    targets, limits = Targets(*target_arrays), Limits(*limit_arrays)
    periods, markets, products = targets.due.shape
    count = len(points)
    plans = np.zeros((periods, len(limits.rows), products, count))
    made, history = np.zeros((markets, products, count)), np.empty((periods, markets, products))
    lots, away = np.empty_like(made), np.zeros_like(made)
    helpers = np.zeros((markets, products, count), np.int64)
    room, overloaded = np.empty((limits.room.shape[1], count)), np.empty(count)
    for t in range(periods):
        _size_lots(t, points, targets, made, lots)
        _place_lots(t, points, targets, lots, away, helpers, plans)
        _find_overloads(t, limits, plans, room, overloaded)
        _refit(t, targets, limits, overloaded, made, lots, away, helpers, plans)
        for h in range(markets):
            for p in range(products):
                for n in range(count):
                    made[h, p, n] += lots[h, p, n]
                history[t, h, p] = made[h, p, 0]
    return plans, history


@kernel
def _size_lots(t: int, points: Floats, targets: Targets, made: Floats, lots: Floats) -> None:
    periods, markets, products = targets.due.shape
    genes = np.empty(len(points))
    for h in range(markets):
        for p in range(products):
            at = ((t * markets + h) * products + p) * min(2, targets.plants.shape[1])
            due, reach = targets.due[t, h, p], targets.reach[h, p]
            late, most = (due - targets.least[t, h, p]) / (1 + LATE_BELOW), targets.most[t, h, p]
            for n in range(len(points)):
                genes[n] = points[n, at]
            for n in range(len(points)):
                lots[h, p, n] = due + late * min(genes[n] - LATE_BELOW, 0.0)
            for ahead in range(min(int(np.ceil(reach)), periods - 1 - t)):
                demand = targets.due[t + ahead + 1, h, p] - targets.due[t + ahead, h, p]
                for n in range(len(points)):
                    covered = genes[n] * abs(genes[n]) * reach - ahead
                    lots[h, p, n] += demand * min(max(covered, 0.0), 1.0)
            for n in range(len(points)):
                lots[h, p, n] = max(np.rint(min(lots[h, p, n], most)) - made[h, p, n], 0.0)


@kernel
def _place_lots(
    t: int,
    points: Floats,
    targets: Targets,
    lots: Floats,
    away: Floats,
    helpers: Indices,
    plans: Floats,
) -> None:
    markets, products, count = lots.shape
    others = targets.plants.shape[1] - 1
    for h in range(markets):
        home = targets.plants[h, 0]
        for p in range(products):
            for n in range(count):
                plans[t, home, p, n] += lots[h, p, n]
                away[h, p, n], helpers[h, p, n] = 0.0, home
            at = ((t * markets + h) * products + p) * 2 + 1
            for n in range(count if others else 0):
                if points[n, at] > AWAY_ABOVE:
                    pick = (points[n, at] - AWAY_ABOVE) * (others / (1 - AWAY_ABOVE))
                    rank = min(int(pick), others - 1)
                    helper = helpers[h, p, n] = targets.plants[h, rank + 1]
                    part = away[h, p, n] = np.floor(lots[h, p, n] * min(1.0, 1.25 * (pick - rank)))
                    plans[t, home, p, n] -= part
                    plans[t, helper, p, n] += part


@kernel
def _find_overloads(t: int, limits: Limits, plans: Floats, room: Floats, worst: Floats) -> None:
    _, plants, products, count = plans.shape
    for row in range(len(room)):
        limit = limits.room[t, row]
        for n in range(count):
            room[row, n] = limit
    for j in range(plants):
        for p in range(products):
            for k in range(limits.rows.shape[1]):
                row, each = limits.rows[j, k], limits.use[min(t, len(limits.use) - 1), j, p, k]
                setup = 0.0 if k else limits.setup_time[t, j, p]
                for n in range(count):
                    lot = plans[t, j, p, n]
                    room[row, n] -= setup + each * lot if lot > 0 else 0.0
    worst.fill(0.0)
    for row in range(len(room)):
        for n in range(count):
            worst[n] = max(worst[n], -room[row, n])


@kernel
def _refit(
    t: int,
    targets: Targets,
    limits: Limits,
    overloads: Floats,
    made: Floats,
    lots: Floats,
    away: Floats,
    helpers: Indices,
    plans: Floats,
) -> None:
    """Plan an overloaded period again: what is due at home, then elsewhere, then what is early."""
    markets, products, count = lots.shape
    order, rows, use = targets.plants, limits.rows, limits.use[min(t, len(limits.use) - 1)]
    room, wanted = np.empty(limits.room.shape[1]), np.empty((markets, products))
    for n in range(count):
        if overloads[n] <= SLACK:
            continue
        for row in range(len(room)):
            room[row] = limits.room[t, row] + SLACK / 2
        for p in range(products):
            for j in range(len(rows)):
                plans[t, j, p, n] = 0.0
            for h in range(markets):
                wanted[h, p], lots[h, p, n] = lots[h, p, n], 0.0
        for stage in range(3):
            for h in range(markets):
                for p in range(products):
                    goal = wanted[h, p] - (away[h, p, n] if stage == 0 else 0.0)
                    if stage < 2:
                        goal = min(goal, targets.due[t, h, p] - made[h, p, n])
                    for rank in range(-1 if stage else 0, len(rows) if stage == 1 else 1):
                        j, lot = (
                            helpers[h, p, n] if rank < 0 else order[h, rank],
                            goal - lots[h, p, n],
                        )
                        if lot <= 0:
                            break
                        setup = 0.0 if plans[t, j, p, n] else limits.setup_time[t, j, p]
                        for k in range(rows.shape[1]):
                            left = room[rows[j, k]] - (0.0 if k else setup)
                            if lot * use[j, p, k] > left:
                                lot = np.floor(left / use[j, p, k]) if left > 0 else 0.0
                        if lot > 0:
                            room[rows[j, 0]] -= setup
                            for k in range(rows.shape[1]):
                                room[rows[j, k]] -= lot * use[j, p, k]
                            plans[t, j, p, n] += lot
                            lots[h, p, n] += lot
