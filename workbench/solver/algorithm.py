"""The base of every algorithm, and the valid range of a parameter."""

import dataclasses
import math
from collections.abc import Iterator
from numbers import Real
from typing import Any

from workbench.errors import InputError, suggestion
from workbench.solver.run import Run

MAX_POPULATION = 1_000_000


class Algorithm:
    """A search method. Its parameters are the arguments of its constructor.

    Subclass it as a dataclass, and write `search` as a generator that asks `run` for the costs of
    batches of points, and yields after each iteration. The run ends it when the budget is spent.
    """

    def search(self, run: Run) -> Iterator[None]:
        raise NotImplementedError(f"{type(self).__name__} needs a method search(self, run)")

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value, valid = getattr(self, field.name), field.metadata.get("valid")
            if valid and not (value is None and field.default is None):
                object.__setattr__(self, field.name, valid.checked(field.name, value))


@dataclasses.dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`, both included."""

    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    def checked(self, name: str, value: Any) -> float:
        number = isinstance(value, Real) and not isinstance(value, bool)
        inside = number and abs(value) < 1e300 and self.low <= value <= self.high
        if not inside or (self.whole and value != int(value)):
            kind = "a whole number" if self.whole else "a number"
            top = f"to {self.high:,.15g}" if self.high < math.inf else "up"
            raise InputError(
                f"{name}: should be {kind} from {self.low:g} {top}, but is {value!r:.60}"
            )
        return int(value) if self.whole else float(value)


@dataclasses.dataclass(frozen=True)
class _Choice:
    names: tuple[str, ...]

    def checked(self, name: str, value: Any) -> str:
        if value not in self.names:
            raise InputError(f"{name}: {value!r:.60} is unknown; {suggestion(value, self.names)}")
        return str(value)


def number(default: float | None, low: float, high: float = math.inf) -> Any:
    return dataclasses.field(default=default, metadata={"valid": Range(low, high)})


def count(default: int | None, low: int, high: int = MAX_POPULATION) -> Any:
    return dataclasses.field(default=default, metadata={"valid": Range(low, high, whole=True)})


def choice(default: str, *others: str) -> Any:
    return dataclasses.field(default=default, metadata={"valid": _Choice((default, *others))})


def valid_ranges(method: object) -> dict[str, Range]:
    """The range of each numeric parameter that declares one."""
    fields = dataclasses.fields(method) if dataclasses.is_dataclass(method) else ()
    declared = {field.name: field.metadata.get("valid") for field in fields}
    return {name: valid for name, valid in declared.items() if isinstance(valid, Range)}
