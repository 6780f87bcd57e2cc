"""From points of the search box to production plans that keep within capacity."""

from typing import NamedTuple

import numpy as np

from workbench.models.multiplant.network import SLACK, Indices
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
def decode(points: Floats, targets: Targets, limits: Limits, made: Floats) -> Floats:
    """Plans as [plan, period, plant, product]. `made` gets the last one's cumulative output."""
    due, order, rows, use = targets.due, targets.plants, limits.rows, limits.use
    periods, markets, products = due.shape
    plants = len(rows)
    plans = np.zeros((len(points), periods, plants, products))
    room = np.empty(limits.room.shape[1])
    level, away = np.empty((markets, products)), np.empty((markets, products))
    helper = np.empty((markets, products), np.int64)
    genes = 2 if plants > 1 else 1

    def add(n: int, t: int, j: int, h: int, p: int, lot: float) -> None:
        if lot > 0:
            if plans[n, t, j, p] == 0:
                room[rows[j, 0]] -= limits.setup_time[t, j, p]
            for k in range(rows.shape[1]):
                room[rows[j, k]] -= lot * use[min(t, len(use) - 1), j, p, k]
            plans[n, t, j, p] += lot
            made[t, h, p] += lot

    def fit(n: int, t: int, j: int, h: int, p: int, lot: float) -> None:
        if lot > 0:
            setup = limits.setup_time[t, j, p] if plans[n, t, j, p] == 0 else 0.0
            for k in range(rows.shape[1]):
                left, each = (
                    room[rows[j, k]] - setup + SLACK / 2,
                    use[min(t, len(use) - 1), j, p, k],
                )
                if lot * each > left:
                    lot = np.floor(left / each) if left > 0 else 0.0
                setup = 0.0
            add(n, t, j, h, p, lot)

    def start(n: int, t: int) -> None:
        for k in range(len(room)):
            room[k] = limits.room[t, k]
        for p in range(products):
            for j in range(plants):
                plans[n, t, j, p] = 0.0
            for h in range(markets):
                made[t, h, p] = made[t - 1, h, p] if t else 0.0

    for n in range(len(points)):
        for t in range(periods):
            start(n, t)
            for h in range(markets):
                for p in range(products):
                    at = ((t * markets + h) * products + p) * genes
                    gene, wanted = points[n, at], due[t, h, p]
                    if gene > 0:
                        ahead = gene * gene * targets.reach[h, p]
                        last = min(t + int(ahead), periods - 1)
                        wanted, after = due[last, h, p], due[min(last + 1, periods - 1), h, p]
                        wanted += np.floor((ahead - int(ahead)) * (after - wanted))
                        wanted = min(wanted, targets.most[t, h, p])
                    elif gene < LATE_BELOW:
                        share = (LATE_BELOW - gene) / (LATE_BELOW + 1)
                        wanted -= np.floor(share * (wanted - targets.least[t, h, p]))
                    level[h, p] = wanted
                    lot = wanted - made[t, h, p]
                    away[h, p], helper[h, p] = 0.0, order[h, 0]
                    if plants > 1 and points[n, at + 1] > AWAY_ABOVE and lot > 0:
                        pick = (points[n, at + 1] - AWAY_ABOVE) / (1 - AWAY_ABOVE) * (plants - 1)
                        rank = min(int(pick), plants - 2)
                        helper[h, p] = order[h, rank + 1]
                        away[h, p] = np.floor(lot * min(1.0, 1.25 * (pick - rank)))
                        add(n, t, helper[h, p], h, p, away[h, p])
                    add(n, t, order[h, 0], h, p, lot - away[h, p])
            over = False
            for k in range(len(room)):
                over |= room[k] < 0
            if not over:
                continue
            start(n, t)
            for h in range(markets):
                for p in range(products):
                    need = min(level[h, p] - away[h, p], due[t, h, p]) - made[t, h, p]
                    fit(n, t, order[h, 0], h, p, need)
            for h in range(markets):
                for p in range(products):
                    for rank in range(-1, plants):
                        j = helper[h, p] if rank < 0 else order[h, rank]
                        fit(n, t, j, h, p, min(level[h, p], due[t, h, p]) - made[t, h, p])
            for h in range(markets):
                for p in range(products):
                    fit(n, t, order[h, 0], h, p, level[h, p] - made[t, h, p])
    return plans
