"""An optimisation problem: a search space, and a way to cost a batch of its points."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import InputError
from workbench.solver.arrays import Floats
from workbench.solver.spaces import Box, Space
from workbench.solver.spaces.box import checked_bounds


class Problem:
    """A function to minimise (or maximise) over `lower` ≤ x ≤ `upper`.

    `cost` takes one vector, or with `vectorized` a matrix with a point in each row. `integer` is
    one flag for all variables, or one for each. `constraints` is called like `cost`, and gives one
    or more values that must all be ≤ 0.
    """

    # With a weight, the search ranks by cost + penalty × violation; without, feasible points first.
    _penalty: float | None = None

    def __init__(
        self,
        cost: Callable[[Any], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        integer: ArrayLike = False,
        vectorized: bool = False,
        maximize: bool = False,
        constraints: Callable[[Any], Any] | None = None,
    ) -> None:
        if not callable(cost):
            raise InputError(f"cost: should be a function of one vector, but is {cost!r:.60}")
        if constraints is not None and not callable(constraints):
            raise InputError("constraints: should be one function that returns values ≤ 0")
        self.cost, self.constraints = cost, constraints
        self.vectorized, self.maximize = bool(vectorized), bool(maximize)
        self.lower, self.upper, self.integer = checked_bounds(lower, upper, integer)

    @property
    def space(self) -> Space:
        """The search space: the box of `lower`, `upper` and `integer`, unless another was set."""
        # A box is never stored: its bounds can be assigned, and stored runs are keyed on `vars`.
        return vars(self)["space"] if "space" in vars(self) else space_of(self)

    @space.setter
    def space(self, space: Space) -> None:
        vars(self)["space"] = space

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """Each row's cost, and its total violation (0 when feasible)."""
        costs = self._call(self.cost, points)
        if costs.size != len(points):
            raise InputError(
                f"the cost function should give one number a point, but gave {costs.size} "
                f"for {len(points)} points; check `vectorized`"
            )
        if self.constraints is None:
            return costs.ravel(), np.zeros(len(points))
        excess = self._call(self.constraints, points)
        if excess.shape[:1] != (len(points),):
            raise InputError("vectorized constraints should give one row of values a point")
        return costs.ravel(), np.maximum(excess.reshape(len(points), -1), 0).sum(axis=1)

    def _call(self, function: Callable[[Any], Any], points: Floats) -> Floats:
        points = points.copy()  # the function may write to its argument
        values = function(points) if self.vectorized else list(map(function, points))
        array = np.array(values)
        if array.dtype == object and any(value is None for value in array.flat):
            raise InputError("the function returned None; it should return its value")
        return array.astype(np.float64, copy=False)

    def __repr__(self) -> str:
        aim = "maximise" if self.maximize else "minimise"
        return f"Problem({aim}, {len(self.lower)} variables, {self.integer.sum()} of them whole)"


class BatchProblem(Problem):
    """A problem whose one function gives a batch's costs and violations together."""

    def __init__(
        self,
        evaluate: Callable[[Floats], tuple[Floats, Floats]],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        integer: ArrayLike = False,
        penalty: float | None = None,
    ) -> None:
        super().__init__(self._penalised_cost, lower, upper, integer=integer)
        self._evaluate, self._penalty = evaluate, penalty

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        return self._evaluate(points)

    def _penalised_cost(self, point: ArrayLike) -> float:
        """One point's cost for an outside solver, which knows nothing of violations."""
        point = np.clip(np.asarray(point, dtype=np.float64), self.lower, self.upper)
        costs, violations = self._evaluate(np.where(self.integer, np.rint(point), point)[None])
        if violations[0] == 0:
            return float(costs[0])
        return float(costs[0] + self._penalty * violations[0]) if self._penalty else np.inf


def space_of(problem: Problem) -> Space:
    """The search space, even of a subclass whose own `space` is something else, such as an area."""
    own = vars(problem).get("space")
    return own if isinstance(own, Space) else Box(problem.lower, problem.upper, problem.integer)
