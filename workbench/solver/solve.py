"""Run one algorithm on one problem."""

from functools import cache
from numbers import Integral

import numpy as np

from workbench.errors import InputError
from workbench.solver.algorithm import Algorithm
from workbench.solver.algorithms import ALGORITHMS
from workbench.solver.budget import Budget
from workbench.solver.problem import BatchProblem, Problem
from workbench.solver.result import Result
from workbench.solver.run import Run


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
    budget = Budget(evaluations, iterations, seconds)
    if seconds:
        warm_up(problem, type(algorithm))
    run = Run(problem, budget, checked_seed(seed))
    return run._finish(algorithm.search, type(algorithm).__name__)


def checked_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or isinstance(seed, bool) or seed < 0:
        raise InputError(f"seed: should be a whole number from 0 up, but is {seed!r:.60}")
    return int(seed)


def warm_up(problem: Problem, method: type[Algorithm]) -> None:
    """Compile or load the kernels that a run needs, so that its clock does not count that."""
    if isinstance(problem, BatchProblem):
        problem.evaluate(problem.lower[None].copy())
    _load_kernels(next((name for name, one in ALGORITHMS.items() if one is method), "pso"))


@cache
def _load_kernels(name: str) -> None:
    plane = Problem(lambda points: np.sum(points, axis=1), [0, 0], [1, 1], vectorized=True)
    minimize(plane, ALGORITHMS[name](), iterations=2)
