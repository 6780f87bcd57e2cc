"""Row operations for compiled steps. Numba's slice assignment is slow to compile and to run."""

import numpy as np

from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel


@kernel
def copy_row(target: Floats, to: int, source: Floats, row: int) -> None:
    for column in range(target.shape[1]):
        target[to, column] = source[row, column]


@kernel
def swap_rows(points: Floats, costs: Floats, first: int, second: int) -> None:
    costs[first], costs[second] = costs[second], costs[first]
    for column in range(points.shape[1]):
        points[first, column], points[second, column] = (
            points[second, column],
            points[first, column],
        )


@kernel
def lowest(values: Floats, start: int, stop: int) -> int:
    """The place of the first lowest value from `start` to before `stop`."""
    best = start
    for at in range(start + 1, stop):
        if values[at] < values[best]:
            best = at
    return best


@kernel
def same_rows(points: Floats, row: int, others: Floats, other: int) -> bool:
    at = 0
    while at < points.shape[1] and points[row, at] == others[other, at]:
        at += 1
    return at == points.shape[1]


@kernel
def sorted_rows(keys: Floats) -> Indices:
    """The rows by their first column, then their second, and so on; equal rows keep their order.

    This is a merge sort, since Numba has no `lexsort`.
    """
    count, last = len(keys), keys.shape[1] - 1
    order, merged, width = np.arange(count), np.arange(count), 1
    while width < count:
        for start in range(0, count, 2 * width):
            middle, stop = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for place in range(start, stop):
                from_right = left == middle
                if left < middle and right < stop:
                    one, other, at = order[left], order[right], 0
                    while at < last and keys[one, at] == keys[other, at]:
                        at += 1
                    from_right = keys[other, at] < keys[one, at]
                merged[place] = order[right if from_right else left]
                left, right = left + 1 - from_right, right + from_right
        order, merged, width = merged, order, 2 * width
    return order
