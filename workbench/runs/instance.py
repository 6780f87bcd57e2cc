"""An instance as a run gets it."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from workbench.runs.source import resolve
from workbench.solver import Problem


@dataclass(frozen=True)
class Instance:
    """One of a study's problems: a way to build its Problem, a file for programs, or both."""

    name: str
    build: Callable[[], Problem] | None = None
    file: Path | None = None

    @cached_property
    def problem(self) -> Problem | None:
        return self.build() if self.build else None

    def __reduce__(self) -> tuple[type["Instance"], tuple[object, ...]]:
        """Without the Problem: each worker builds its own."""
        return Instance, tuple(getattr(self, one.name) for one in fields(self))


def given(problem: Problem) -> Callable[[], Problem]:
    """The `build` of a problem that exists already."""
    return lambda: problem


def function_problem(cost: Any, constraints: Any, options: dict[str, Any]) -> Problem:
    """`cost` and `constraints` are functions or their Sources."""
    return Problem(resolve(cost), constraints=resolve(constraints), **options)
