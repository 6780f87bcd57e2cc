"""What a solver hands back, as an outcome."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.runs.job import Outcome
from workbench.solver import Problem, Result
from workbench.solver.problem import BatchProblem, Floats
from workbench.solver.result import Trace

_LARGEST_COST = 1e300  # programs give the largest double for "no solution"


def from_cost(cost: float, violation: float = 0.0) -> Outcome:
    if 0 < violation < math.inf:
        return Outcome("infeasible", message=f"no feasible point\nviolation {violation:.6g}")
    if violation != 0 or not abs(cost) <= _LARGEST_COST:
        return Outcome("no-cost", message="the cost is NaN, infinite or beyond ±1e300")
    return Outcome("ok", cost)


def from_result(result: Result) -> Outcome:
    return replace(
        from_cost(result.cost, result.violation),
        evaluations=result.evaluations,
        iterations=result.iterations,
        x=result.x,
        history=result._trace,
    )


class Meter:
    """Lends an outside solver a copy of the problem whose `cost` counts and traces its calls."""

    def __init__(self, problem: Problem | None) -> None:
        self._original, self.problem = problem, copy.copy(problem)
        self._evaluations, self._trace, self._best = 0, Trace(), math.inf
        self._sign = -1.0 if problem and problem.maximize else 1.0
        # A bare cost says nothing of feasibility, so only a plain box gets a history.
        self._traced = bool(problem) and not (
            isinstance(problem, BatchProblem) or getattr(problem, "constraints", None)
        )
        if self.problem:
            self.problem.cost = self._cost
            for name in ("lower", "upper", "integer"):  # no run may change the next one's box
                setattr(self.problem, name, getattr(problem, name).copy())

    def _cost(self, points: Any) -> Any:
        assert self._original
        values = self._original.cost(points)
        scores = np.ravel(values) * self._sign
        self._evaluations += len(scores)
        if self._traced and (best := float(np.fmin.reduce(scores))) < self._best:
            self._best = best
            self._trace.add((self._evaluations, self._sign * best, math.nan))
        return values

    def outcome(self, answer: Any) -> Outcome:
        """`answer` is a Result, a cost, or a mapping or object with `x` or `cost`."""
        if isinstance(answer, Result):
            return from_result(answer)
        fields = answer if isinstance(answer, Mapping) else getattr(answer, "__dict__", {})
        if self._original and fields.get("x") is not None:
            outcome = self._costed(self._original, np.array(fields["x"], dtype=np.float64))
        else:
            outcome = from_cost(_number(fields.get("cost", fields.get("fun", answer))))
        if not fields.get("feasible", True):
            outcome = Outcome("infeasible", message="no feasible point")
        if self._trace.rows:
            self._trace.add((self._evaluations, self._sign * self._best, math.nan))
        return replace(
            outcome,
            evaluations=self._evaluations or int(fields.get("evaluations") or 0) or None,
            history=np.array(self._trace.rows) if self._trace.rows else None,
        )

    @staticmethod
    def _costed(problem: Problem, x: Floats) -> Outcome:
        """The problem's own verdict on a point, so that no sign or penalty is taken for a cost."""
        if x.shape != problem.lower.shape:
            raise ValueError(f"x should hold {len(problem.lower)} numbers, but holds {x.size}")
        x = np.clip(np.where(problem.integer, np.rint(x), x), problem.lower, problem.upper)
        costs, violations = problem.evaluate(x[None])
        return replace(from_cost(float(costs[0]), float(violations[0])), x=x)


def _number(value: Any) -> float:
    array = np.asarray(value)
    if array.size != 1 or array.dtype.kind not in "fiu":
        raise TypeError(
            "the function should return a cost, a Result, or a dict with x or cost, "
            f"but returned {value!r:.60}"
        )
    return float(array.item())
