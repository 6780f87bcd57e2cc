"""Row operations for compiled steps. Numba's slice assignment is slow to compile and to run."""

from workbench.solver.arrays import Floats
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
