"""Solvers that run in Python: an Algorithm class, or any function."""

import inspect
from dataclasses import dataclass
from typing import Any

from workbench.errors import InputError, suggestion
from workbench.runs.catalog import Case
from workbench.runs.job import Outcome, Settings
from workbench.runs.solvers.answers import Meter, from_result
from workbench.runs.source import resolve
from workbench.solver import Algorithm, Budget, minimize
from workbench.solver.algorithm import Range, valid_ranges
from workbench.solver.solve import warm_up


@dataclass(frozen=True)
class AlgorithmSolver:
    """`method` is a subclass of Algorithm, or the Source of one."""

    method: Any
    timeout: float | None = None
    stops_itself = False

    def __call__(self, settings: Settings, case: Case, seed: int, budget: Budget | None) -> Outcome:
        assert case.problem and budget, "the study checks for both"
        algorithm = resolve(self.method)(**settings)
        return from_result(minimize(case.problem, algorithm, **vars(budget), seed=seed))

    def check(self, settings: Settings) -> None:
        method = resolve(self.method)
        parameters = inspect.signature(method).parameters
        takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
        for name in settings:
            if name not in parameters and not takes_any:
                hint = suggestion(name, parameters)
                raise InputError(f"{method.__name__} has no parameter '{name}'; {hint}")
        try:
            method(**settings)
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None

    def defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(resolve(self.method)).parameters.values()
        return {p.name: p.default for p in parameters if p.default is not p.empty}

    def ranges(self) -> dict[str, Range]:
        return valid_ranges(resolve(self.method))

    def prepare(self, case: Case) -> None:
        if case.problem:
            warm_up(case.problem, resolve(self.method))


@dataclass(frozen=True)
class FunctionSolver:
    """`method` is a function of (settings, problem, seed, budget), or the Source of one."""

    method: Any
    timeout: float | None = None
    stops_itself = False

    def __call__(self, settings: Settings, case: Case, seed: int, budget: Budget | None) -> Outcome:
        meter = Meter(case.problem)
        return meter.outcome(resolve(self.method)(settings, meter.problem, seed, budget))

    def check(self, settings: Settings) -> None:
        try:
            inspect.signature(resolve(self.method)).bind(settings, None, 1, None)
        except TypeError:
            raise InputError("the function should take (settings, problem, seed, budget)") from None
        except ValueError:  # a compiled function shows no signature
            pass

    def prepare(self, case: Case) -> None:
        resolve(self.method)
        if case.problem:
            warm_up(case.problem, Algorithm)


def python_solver(method: Any, timeout: float | None = None) -> AlgorithmSolver | FunctionSolver:
    found = resolve(method)
    if isinstance(found, type) and issubclass(found, Algorithm):
        return AlgorithmSolver(method, timeout)
    if callable(found):
        return FunctionSolver(method, timeout)
    raise InputError(
        "should be an algorithm's class, such as PSO, or a function of "
        f"(settings, problem, seed, budget), but is {found!r:.60}"
    )
