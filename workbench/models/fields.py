"""The kinds of value that the models' files and arrays share."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, BeforeValidator, Field

from workbench.errors import InputError, suggestion

Records = NDArray[Any]

# Within these, products of a few values neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e12, 1e-12


def _in_range(value: float) -> float:
    if value and not _SMALLEST <= abs(value) <= _LARGEST:
        raise ValueError(
            f"{value:g} is outside the limits of {_SMALLEST:g} to {_LARGEST:g}; use other units"
        )
    return value


def _number_as_name(value: Any) -> Any:
    return str(value) if type(value) is int else value


Name = Annotated[str, Field(min_length=1), BeforeValidator(_number_as_name)]
Amount = Annotated[float, Field(ge=0), AfterValidator(_in_range)]
Positive = Annotated[float, Field(gt=0), AfterValidator(_in_range)]


def record_type(fields: str) -> np.dtype:
    """Named numbers. One array of these passes to a kernel faster than an array for each name."""
    return np.dtype([(name, np.float64) for name in fields.split()], align=True)


def require_distinct(names: Iterable[str], place: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{place}: {count} are named '{name}'; give each a name of its own")


def require_known(names: Iterable[str], known: Collection[str], kind: str, place: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f"{place}: the instance has no {kind} '{name}'; {suggestion(name, known)}"
            )


def amount(value: float) -> str:
    """A number for a message: six digits, and whole numbers in full."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
