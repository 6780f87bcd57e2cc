"""How an algorithm meets a problem's search space, told without running a search."""

import inspect
from collections.abc import Mapping
from typing import Any

from workbench.solver.algorithm import Algorithm, operators_on, searched_space
from workbench.solver.problem import Problem, space_of
from workbench.solver.spaces.encodings import Encoding


def check_settings(method: type[Algorithm], settings: Mapping[str, Any], problem: Problem) -> None:
    """Raise InputError if the settings name an operator that the problem's space lacks."""
    operators_on(method, searched_space(method, space_of(problem)), settings)


def default_settings(method: type[Algorithm], problem: Problem | None = None) -> dict[str, Any]:
    """The parameters that have a default, with the operators that the problem's space gives."""
    parameters = inspect.signature(method).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
    if problem is None:
        return defaults
    return defaults | operators_on(method, searched_space(method, space_of(problem)), {})


def encoding_note(method: type[Algorithm], problem: Problem) -> str | None:
    """A sentence for the report, if the algorithm searches real vectors in place of the space."""
    space = searched_space(method, space_of(problem))
    if not isinstance(space, Encoding):
        return None
    return f"{method.__name__} searched {space.description}."
