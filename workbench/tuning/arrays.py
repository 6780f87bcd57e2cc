"""Orthogonal arrays from pydoe, and which of their columns a set of factors takes."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from workbench.errors import InputError

Indices = NDArray[np.int64]

FULL = "full"
_MOST_FULL_ROWS = 5000
# An array that needs fewer dummy levels is worth this many times the rows: L18 before L16.
_ROWS_FOR_BALANCE = 4 / 3


@cache
def catalogue() -> dict[str, Indices]:
    """Each array under its full name, such as `L9(3^4)`, with levels counted from 0."""
    import pydoe

    return {
        name: np.asarray(pydoe.get_orthogonal_array(name), dtype=np.int64)
        for name in pydoe.list_orthogonal_arrays()
    }


def choose_array(counts: Sequence[int], name: str | None = None) -> tuple[str, Indices]:
    """The full name and the rows of the array for factors with these numbers of levels.

    A factor in a column with more levels than its own repeats its first ones (dummy levels).
    The columns stay orthogonal, in that each pair's frequencies are proportional.
    """
    if name is not None and _plain(name) == "FULL":
        return FULL, _full_factorial(counts)
    if len(counts) == 1 and (name is None or _plain(name).split("(")[0] == f"L{counts[0]}"):
        return f"L{counts[0]}({counts[0]}^1)", np.arange(counts[0], dtype=np.int64)[:, None]
    chosen = _smallest(counts, list(catalogue()) if name is None else _named(name))
    if chosen is None:
        raise InputError(_why_none_fits(counts, name))
    array = catalogue()[chosen]
    return chosen, array[:, _columns(array, _column_sizes(counts, array))] % np.array(counts)


def _full_factorial(counts: Sequence[int]) -> Indices:
    if (rows := math.prod(counts)) > _MOST_FULL_ROWS:
        raise InputError(
            f"array: the full factorial has {rows:,} rows, past the limit of {_MOST_FULL_ROWS:,}; "
            "leave `array` out, or drop factors or levels"
        )
    return np.indices(counts, dtype=np.int64).reshape(len(counts), -1).T


def _plain(name: str) -> str:
    return "".join(name.split()).upper()


def _named(name: str) -> list[str]:
    names = [full for full in catalogue() if _plain(name) in (_plain(full), full.split("(")[0])]
    if not names:
        raise InputError(
            f"array: there is no '{name}'; use one of: {', '.join(catalogue())}, {FULL}"
        )
    return names


def _smallest(counts: Sequence[int], names: Sequence[str]) -> str | None:
    arrays = catalogue()
    fitting = {name: sizes for name in names if (sizes := _column_sizes(counts, arrays[name]))}
    if not fitting:
        return None
    most_rows = _ROWS_FOR_BALANCE * min(len(arrays[name]) for name in fitting)

    def drawbacks(name: str) -> tuple[int, ...]:
        unbalanced = int(np.count_nonzero(np.mod(fitting[name], counts)))
        return unbalanced, len(arrays[name]), sum(fitting[name]), -arrays[name].shape[1]

    return min((name for name in fitting if len(arrays[name]) <= most_rows), key=drawbacks)


def _column_sizes(counts: Sequence[int], array: Indices) -> list[int]:
    """The number of levels of the column that each factor gets; empty if one gets none."""
    free = sorted((array.max(axis=0) + 1).tolist())
    sizes = [0] * len(counts)
    for factor in sorted(range(len(counts)), key=lambda factor: -counts[factor]):
        roomy = [size for size in free if size >= counts[factor]]
        if not roomy:
            return []
        sizes[factor] = next((size for size in roomy if size % counts[factor] == 0), roomy[0])
        free.remove(sizes[factor])
    return sizes


def _columns(array: Indices, sizes: Sequence[int]) -> list[int]:
    """Columns of these sizes, avoiding those that carry an interaction of two others."""
    size_of = array.max(axis=0) + 1
    aliased = np.zeros(array.shape[1], dtype=int)
    taken: list[int] = []
    for size in sizes:
        free = [int(column) for column in np.flatnonzero(size_of == size) if column not in taken]
        best = min(free, key=lambda one: (-_distinct(array[:, [*taken, one]]), aliased[one]))
        for other in taken:
            cell = array[:, best] * size_of[other] + array[:, other]
            one_row_of_cell = np.unique(cell, return_index=True)[1]
            aliased += (array == array[one_row_of_cell[cell]]).all(axis=0)
        taken.append(best)
    taken.sort()  # as textbooks print them
    return [taken.pop([size_of[column] for column in taken].index(size)) for size in sizes]


def _distinct(rows: Indices) -> int:
    return len(set(map(bytes, np.ascontiguousarray(rows))))


def _why_none_fits(counts: Sequence[int], name: str | None) -> str:
    wanted = ", ".join(f"{n} of {size} levels" for size, n in sorted(Counter(counts).items()))
    if name is not None and (other := _smallest(counts, list(catalogue()))):
        return (
            f"array: {' or '.join(_named(name))} cannot hold these {len(counts)} factors "
            f"({wanted}); {other} would, so name that or leave `array` out"
        )
    room = []
    for size in range(2, 1 + max(int(array.max()) + 1 for array in catalogue().values())):
        columns = {key: int((a.max(axis=0) + 1 >= size).sum()) for key, a in catalogue().items()}
        widest = max(columns, key=columns.__getitem__)
        room.append(f"{columns[widest]} of {size} levels in {widest}")
    return (
        f"factors: no orthogonal array holds these {len(counts)} factors ({wanted}); drop factors "
        f"or levels. The most that fit: {', '.join(room)}"
    )


def crossing(first: Indices, second: Indices) -> Indices:
    """How often each level of one column meets each level of another."""
    counts = np.zeros((first.max() + 1, second.max() + 1), dtype=np.int64)
    np.add.at(counts, (first, second), 1)
    return counts


def orthogonal(first: Indices, second: Indices) -> bool:
    """Whether two columns' levels meet in proportion to how often each occurs."""
    counts = crossing(first, second)
    return np.array_equal(counts * len(first), np.outer(counts.sum(axis=1), counts.sum(axis=0)))


def nearly_orthogonal(first: Indices, second: Indices) -> bool:
    """As in an array that lacks a row or two, or has one twice."""
    counts = crossing(first, second)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return bool(np.abs(counts - expected).max() < 1)


def entangled_pairs(rows: Indices) -> list[tuple[int, int]]:
    """The pairs of columns that are not orthogonal."""
    pairs = combinations(range(rows.shape[1]), 2)
    return [(a, b) for a, b in pairs if not orthogonal(rows[:, a], rows[:, b])]
