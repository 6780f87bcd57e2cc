"""Names are kept as text, but users also give them as numbers: instance 1 is instance "1"."""

from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

_Value = TypeVar("_Value")


def find_name(key: object, names: Collection[str]) -> str | None:
    """The name that a key stands for: its own text, or else the one name of the same number."""
    if str(key) in names:
        return str(key)
    number = _number(key)
    # Two texts such as "1.1" and "1.10" are two names, but a column of floats makes "1.0" of 1.
    spellings = () if number is None else (str(number), str(number).removesuffix(".0"))
    if isinstance(key, str) and key not in spellings:
        return None
    return next((spelling for spelling in spellings if spelling in names), None)


class ByName(dict[str, _Value]):
    """A dict with names as keys, in which a number finds the name that spells it."""

    def __missing__(self, key: object) -> _Value:
        name = None if isinstance(key, str) else find_name(key, self.keys())
        if name is None:
            raise KeyError(key)
        return self[name]

    def __contains__(self, key: object) -> bool:
        if isinstance(key, str):
            return super().__contains__(key)
        return find_name(key, self.keys()) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


def _number(key: object) -> float | None:
    try:
        return float(key) if isinstance(key, Real | str) else None
    except (ValueError, OverflowError):
        return None
