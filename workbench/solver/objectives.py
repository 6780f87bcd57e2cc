"""Checks on the objectives that a problem declares, and on what its function gives for them."""

from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.solver.arrays import Floats
from workbench.wording import counted, listed

MAX_OBJECTIVES = 10


def checked_names(objectives: Any) -> tuple[str, ...]:
    """The names that a count or a list of names stands for."""
    names = _items(objectives)
    count = objectives if names is None else len(names)
    if not isinstance(count, Integral) or not 2 <= int(count) <= MAX_OBJECTIVES:
        raise InputError(
            f"objectives: should be a whole number from 2 to {MAX_OBJECTIVES}, or a list of so "
            f"many names, but is {objectives!r:.60}; with one objective, leave it out"
        )
    if names is None:
        return tuple(f"f{number}" for number in range(1, int(count) + 1))
    for at, name in enumerate(names):
        if not isinstance(name, str) or not name.strip():
            raise InputError(
                f'objectives: name {at + 1} should be text such as "makespan", but is {name!r:.60}'
            )
        if name.strip() in map(str.strip, names[:at]):
            raise InputError(f"objectives: {name!r:.60} is named twice; give each its own name")
    return tuple(map(str, names))


def checked_directions(maximize: Any, count: int) -> bool | tuple[bool, ...]:
    """One flag where all of `count` objectives go the same way, and otherwise one for each."""
    if count == 1:
        if isinstance(maximize, Collection) and getattr(maximize, "size", None) != 1:
            raise InputError(
                f"maximize: should be true or false, but is {maximize!r:.60}; "
                "for several objectives, add their number, as in objectives=2"
            )
        return bool(maximize)
    flags = _items(maximize)
    flags = [maximize] * count if flags is None else flags
    if len(flags) != count or not all(isinstance(flag, bool | np.bool_) for flag in flags):
        raise InputError(
            f"maximize: should be true, false or a list of {count} such flags, one for each "
            f"objective, but is {maximize!r:.60}"
        )
    return bool(flags[0]) if len(set(flags)) == 1 else tuple(map(bool, flags))


def checked_row(answer: Any, names: Sequence[str]) -> Floats:
    """What a function gave for one point, as a new vector."""
    values = _numbers(answer)
    if values is None or values.size != len(names):
        raise InputError(
            f"the cost function should give a list of {_wanted(names)} for each point, "
            f"but gave {answer!r:.60}; check `objectives` and `vectorized`"
        )
    return values.ravel()


def checked_matrix(answer: Any, names: Sequence[str], points: int) -> Floats:
    """What a vectorised function gave for so many points, as a new matrix with a row for each."""
    values, shape = _numbers(answer), (points, len(names))
    if values is None or (values.shape != shape and (points, values.shape) != (1, shape[1:])):
        found = f"{answer!r:.60}" if values is None else f"the shape {values.shape}"
        raise InputError(
            f"the vectorized cost function should give a row of {_wanted(names)} for each point, "
            f"but gave {found} for {counted(points, 'point')}; "
            "return np.column_stack of the objectives"
        )
    return np.ascontiguousarray(values.reshape(shape))


def _wanted(names: Sequence[str]) -> str:
    return f"{len(names)} numbers ({listed(names, MAX_OBJECTIVES)})"


def _items(value: Any) -> list[Any] | None:
    """The items of a list, tuple or vector. A set has no order, and text is one value."""
    is_vector = getattr(value, "ndim", None) == 1
    return list(value) if is_vector or isinstance(value, list | tuple) else None


def _numbers(value: Any) -> Floats | None:
    try:
        array = np.array(value)
        # NumPy would read None as NaN, and text as a number.
        if array.dtype == object and any(one is None for one in array.flat):
            return None
        return array.astype(np.float64, copy=False) if array.dtype.kind in "biufO" else None
    except (TypeError, ValueError):
        return None
