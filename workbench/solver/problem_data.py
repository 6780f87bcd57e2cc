"""The `data` of a problem that was given none.

Stored runs are keyed on a problem's `vars`, so that dict joins them only when it is written to.
"""

from typing import Any


class DataByDefault:
    """A descriptor that gives way to any `data` which a problem or its subclass sets."""

    def __get__(self, problem: object, owner: type | None = None) -> dict[str, Any]:
        if problem is None:  # or a dataclass would take this for its own field's default
            raise AttributeError("data")
        return _UnsetData(problem)


class _UnsetData(dict[str, Any]):
    def __init__(self, problem: object) -> None:
        self._attributes = vars(problem)

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, value)
        self._attributes.setdefault("data", self)

    def update(self, *others: Any, **named: Any) -> None:
        for name, value in dict(*others, **named).items():
            self[name] = value

    def setdefault(self, name: str, value: Any = None) -> Any:
        self[name] = self.get(name, value)
        return self[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)
