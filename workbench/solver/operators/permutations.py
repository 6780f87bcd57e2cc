"""Crossovers and moves that turn permutations into permutations."""

import numpy as np

from workbench.solver import draws
from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel
from workbench.solver.rows import copy_row


@kernel
def order_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """OX: keep a segment, and go on round from its end in the other parent's order from there."""
    size = members.shape[1]
    kept_in, rest = np.full(size, -1), np.empty(size + 1)
    for pair in range(0, len(children), 2):
        first, last = draws.ordered_places(stream, size)
        for row in range(pair, pair + 2):
            other = parents[row ^ 1]
            _keep(children, row, members, parents[row], first, last + 1, kept_in)
            found = _list_missing(rest, 0, members, other, last + 1, size, kept_in, row)
            _list_missing(rest, found, members, other, 0, last + 1, kept_in, row)
            for at in range(size - last - 1):
                children[row, last + 1 + at] = rest[at]
            for at in range(first):
                children[row, at] = rest[size - last - 1 + at]


@kernel
def one_point_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """Keep what lies before a cut, and take the rest in the other parent's order."""
    size = members.shape[1]
    kept_in, rest = np.full(size, -1), np.empty(size + 1)
    for pair in range(0, len(children), 2):
        cut = 1 + draws.index(stream, size - 1)
        for row in range(pair, pair + 2):
            _keep(children, row, members, parents[row], 0, cut, kept_in)
            for at in range(
                _list_missing(rest, 0, members, parents[row ^ 1], 0, size, kept_in, row)
            ):
                children[row, cut + at] = rest[at]


@kernel
def partially_mapped_crossover(
    stream: draws.Stream, members: Floats, parents: Indices, children: Floats
) -> None:
    """PMX: swap the elements of one parent until a segment matches the other's."""
    size = members.shape[1]
    place = np.empty(size, dtype=np.int64)
    for pair in range(0, len(children), 2):
        first, last = draws.ordered_places(stream, size)
        for row in range(pair, pair + 2):
            copy_row(children, row, members, parents[row ^ 1])
            for at in range(size):
                place[int(children[row, at])] = at
            for at in range(first, last + 1):
                wanted, displaced = members[parents[row], at], children[row, at]
                if wanted != displaced:
                    source = place[int(displaced)] = place[int(wanted)]
                    children[row, source], children[row, at] = displaced, wanted


@kernel
def _keep(
    children: Floats,
    row: int,
    members: Floats,
    parent: int,
    start: int,
    stop: int,
    kept_in: Indices,
) -> None:
    """Copy a segment of the parent, and mark its elements as kept in this row."""
    for at in range(start, stop):
        children[row, at] = members[parent, at]
        kept_in[int(members[parent, at])] = row


@kernel
def _list_missing(
    rest: Floats, found: int, members: Floats, parent: int, start: int, stop: int,
    kept_in: Indices, row: int,
) -> int:  # fmt: skip
    """Append to `rest` the elements of a segment that the row lacks, and give their new count."""
    for at in range(start, stop):
        rest[found] = members[parent, at]  # always written, to leave no branch to mispredict
        found += kept_in[int(members[parent, at])] != row
    return found


@kernel
def swap(stream: draws.Stream, points: Floats) -> None:
    """Exchange two elements."""
    for row in range(len(points)):
        _swap(points, row, *draws.two_places(stream, points.shape[1]))


@kernel
def insertion(stream: draws.Stream, points: Floats) -> None:
    """Take one element out, and put it back at another place."""
    for row in range(len(points)):
        _insert(points, row, *draws.two_places(stream, points.shape[1]))


@kernel
def reversal(stream: draws.Stream, points: Floats) -> None:
    """Reverse a segment, which on a tour is a 2-opt move."""
    for row in range(len(points)):
        _reverse(points, row, *draws.two_places(stream, points.shape[1]))


@kernel
def mixed(stream: draws.Stream, points: Floats) -> None:
    """One of the three at random: assignments need swaps, schedules insertions, tours reversals."""
    for row in range(len(points)):
        kind = draws.index(stream, 3)
        one, other = draws.two_places(stream, points.shape[1])
        if kind == 0:
            _swap(points, row, one, other)
        elif kind == 1:
            _insert(points, row, one, other)
        else:
            _reverse(points, row, one, other)


@kernel
def _swap(points: Floats, row: int, one: int, other: int) -> None:
    points[row, one], points[row, other] = points[row, other], points[row, one]


@kernel
def _insert(points: Floats, row: int, source: int, target: int) -> None:
    element, step = points[row, source], 1 if target > source else -1
    for at in range(source, target, step):
        points[row, at] = points[row, at + step]
    points[row, target] = element


@kernel
def _reverse(points: Floats, row: int, one: int, other: int) -> None:
    first, last = min(one, other), max(one, other)
    while first < last:
        points[row, first], points[row, last] = points[row, last], points[row, first]
        first, last = first + 1, last - 1


CROSSOVERS = {
    "ox": order_crossover,
    "pmx": partially_mapped_crossover,
    "one_point": one_point_crossover,
}
MOVES = {"mixed": mixed, "swap": swap, "insertion": insertion, "reversal": reversal}
