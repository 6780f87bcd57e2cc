"""Crossovers and moves for strings of zeros and ones."""

from workbench.solver import draws
from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel


@kernel
def uniform_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """Exchange each bit with probability one half."""
    for pair in range(0, len(children), 2):
        for at in range(members.shape[1]):
            exchanged = int(draws.uniform(stream) < 0.5)
            children[pair, at] = members[parents[pair + exchanged], at]
            children[pair + 1, at] = members[parents[pair + 1 - exchanged], at]


@kernel
def one_point_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """Exchange the bits after a cut."""
    size = members.shape[1]
    for pair in range(0, len(children), 2):
        _exchange(members, parents, children, pair, 1 + draws.index(stream, size - 1), size)


@kernel
def two_point_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """Exchange the bits between two cuts."""
    for pair in range(0, len(children), 2):
        start, stop = draws.ordered_places(stream, members.shape[1])
        _exchange(members, parents, children, pair, start, stop)


@kernel
def _exchange(
    members: Floats, parents: Indices, children: Floats, pair: int, start: int, stop: int
) -> None:
    for row in range(pair, pair + 2):
        for at in range(members.shape[1]):
            children[row, at] = members[parents[row ^ int(start <= at < stop)], at]


@kernel
def flip(stream: draws.Stream, points: Floats) -> None:
    """Flip one bit."""
    for row in range(len(points)):
        at = draws.index(stream, points.shape[1])
        points[row, at] = 1 - points[row, at]


@kernel
def mixed(stream: draws.Stream, points: Floats) -> None:
    """Flip one bit, and half the time also one of the opposite value.

    Where a capacity or a count binds, only such an exchange leads to a better feasible point.
    """
    size = points.shape[1]
    for row in range(len(points)):
        at = draws.index(stream, size)
        old = points[row, at]
        if draws.uniform(stream) < 0.5:
            for _ in range(size):  # a limit, as there may be no opposite bit
                other = draws.index(stream, size)
                if points[row, other] != old:
                    points[row, other] = old
                    break
        points[row, at] = 1 - old


CROSSOVERS = {
    "uniform": uniform_crossover,
    "one_point": one_point_crossover,
    "two_point": two_point_crossover,
}
MOVES = {"mixed": mixed, "flip": flip}
