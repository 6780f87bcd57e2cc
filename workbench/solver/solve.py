"""Run one algorithm on one problem."""

from collections.abc import Mapping
from functools import cache
from numbers import Integral
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.solver.algorithm import Algorithm, operators_on, searched_space
from workbench.solver.algorithms import ALGORITHMS
from workbench.solver.budget import Budget
from workbench.solver.front_run import FrontRun
from workbench.solver.problem import BatchProblem, Problem, objectives_of, space_of
from workbench.solver.result import Result
from workbench.solver.run import Run
from workbench.solver.spaces import DiscreteSpace
from workbench.solver.suitability import check_objectives


def minimize(
    problem: Problem,
    algorithm: Algorithm,
    *,
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
) -> Result:
    """Search until the first of the given budgets is spent; `evaluations` is never exceeded."""
    if not isinstance(problem, Problem):
        raise InputError("problem: should be a Problem, such as Problem(cost, lower, upper)")
    if not isinstance(algorithm, Algorithm):
        raise InputError(f"algorithm: should be one such as GA(), but is {algorithm!r:.60}")
    check_objectives(type(algorithm), problem)
    budget = Budget(evaluations, iterations, seconds)
    if seconds:
        warm_up(problem, type(algorithm), vars(algorithm))
    space = searched_space(type(algorithm), space_of(problem))
    run = (FrontRun if objectives_of(problem) else Run)(problem, budget, checked_seed(seed), space)
    return run._finish(algorithm.search, type(algorithm).__name__)


def checked_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or isinstance(seed, bool) or seed < 0:
        raise InputError(f"seed: should be a whole number from 0 up, but is {seed!r:.60}")
    return int(seed)


def warm_up(
    problem: Problem, method: type[Algorithm], settings: Mapping[str, Any] | None = None
) -> None:
    """Compile or load the kernels that a run needs, so that its clock does not count that."""
    if isinstance(problem, BatchProblem):
        problem.evaluate(problem.lower[None].copy())
    space = space_of(problem)
    keyword = space.keyword if isinstance(space, DiscreteSpace) else None
    name = next((name for name, one in ALGORITHMS.items() if one is method), "random")
    operators = operators_on(ALGORITHMS[name], searched_space(method, space), settings or {})
    _load_kernels(name, keyword, bool(objectives_of(problem)), **operators)


@cache
def _load_kernels(name: str, keyword: str | None, several: bool, **operators: str) -> None:
    space: dict[str, Any] = {keyword: 2} if keyword else {"lower": [0, 0], "upper": [1, 1]}
    if several:
        plane = Problem(np.array, **space, vectorized=True, objectives=2)
    else:
        plane = Problem(lambda points: np.sum(points, axis=1), **space, vectorized=True)
    minimize(plane, ALGORITHMS[name](**operators), iterations=2)
