"""Non-dominated sorting and crowding, for compiled steps.

Values and violations are as `FrontRun.evaluate` gives them. Domination is Deb's constrained one: a
lower violation always wins, and only feasible points are compared by their objectives.
"""

import numpy as np

from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel
from workbench.solver.rows import same_rows, sorted_rows

# Past two objectives, ranking takes time in the square of the population.
MAX_RANKED = 10_000


@kernel
def dominates(
    values: Floats, violations: Floats, row: int,
    other_values: Floats, other_violations: Floats, other: int,
) -> bool:  # fmt: skip
    if violations[row] > 0 or other_violations[other] > 0:
        return violations[row] < other_violations[other]
    better = worse = False
    for at in range(values.shape[1]):
        better |= values[row, at] < other_values[other, at]
        worse |= values[row, at] > other_values[other, at]
    return better and not worse


@kernel
def front_ranks(values: Floats, violations: Floats) -> tuple[Indices, Indices]:
    """Each row's front, counted from 0, and the first row whose values and violation it repeats.

    In lexicographic order no row dominates an earlier one, so each in turn joins the first front
    that does not dominate it, found by bisection (Zhang, Tian, Cheng and Jin 2015).
    """
    count, objectives = values.shape
    keys = np.empty((count, 1 + objectives))
    for row in range(count):
        keys[row, 0] = violations[row]
        for at in range(objectives):
            keys[row, 1 + at] = values[row, at]
    ranks, firsts = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    # A front is a chain, from its `latest` row through each row's `earlier` one.
    latest, earlier = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    fronts, last = 0, -1
    for row in sorted_rows(keys):
        if last >= 0 and same_rows(keys, row, keys, last):
            ranks[row], firsts[row] = ranks[last], last
            continue
        # An infeasible row opens a new front, unless the last front has the same violation.
        low = high = fronts - (last >= 0 and violations[last] == violations[row])
        if violations[row] == 0:
            low, high = 0, fronts
        while low < high:
            middle = (low + high) // 2
            other = latest[middle]
            while other >= 0:
                covers = True  # as `dominates`, of which the order has settled the rest
                for at in range(1, objectives):
                    covers &= values[other, at] <= values[row, at]
                if covers:
                    break
                other = earlier[other] if objectives > 2 else -1  # of two, the latest is lowest
            low, high = (middle + 1, high) if other >= 0 else (low, middle)
        earlier[row] = latest[low] if low < fronts else -1
        ranks[row], firsts[row], latest[low] = low, row, row
        fronts, last = max(fronts, low + 1), row
    return ranks, firsts


@kernel
def crowding_distances(values: Floats, ranks: Indices, firsts: Indices) -> Floats:
    """The sides of the box between a row's neighbours in its front, as shares of the front's span.

    It is infinite at the ends of a front. A repeated row gets 0, and is no one's neighbour.
    """
    count = len(values)
    distances, keys = np.zeros(count), np.empty((count, 2))
    for at in range(values.shape[1]):
        for row in range(count):
            keys[row, 0] = ranks[row] if firsts[row] == row else count
            keys[row, 1] = values[row, at] / 2  # so that the difference of huge values is finite
        order, start = sorted_rows(keys), 0
        while start < count and keys[order[start], 0] < count:
            end = start
            while end + 1 < count and keys[order[end + 1], 0] == keys[order[start], 0]:
                end += 1
            span = keys[order[end], 1] - keys[order[start], 1]
            if start == end or 0 < span < np.inf:  # a constant objective has no ends
                distances[order[start]] = distances[order[end]] = np.inf
                for place in range(start + 1, end):
                    side = keys[order[place + 1], 1] - keys[order[place - 1], 1]
                    distances[order[place]] += side / span
            start = end + 1
    return distances
