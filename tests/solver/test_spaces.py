import numpy as np
import pytest

import workbench as wb
from workbench.solver.spaces import Space


def mixed():
    return wb.Problem(np.sum, [0, -2.5], [1, 3], integer=[False, True])


def test_a_solution_is_brought_into_the_box_and_nan_stays():
    space = mixed().space
    assert space.solution([7, 1.6]).tolist() == [1, 2]
    assert space.solution((-1, -9)).tolist() == [0, -2]
    assert np.isnan(space.solution([np.nan, 0])[0])
    with pytest.raises(ValueError, match="should hold 2 numbers, but holds 3"):
        space.solution([1, 2, 3])


def test_a_box_is_not_stored_and_follows_assigned_bounds():
    problem = mixed()
    assert problem.space.lower.tolist() == [0, -2]
    problem.lower = np.array([0.5, 1])
    assert wb.minimize(problem, wb.PSO(), evaluations=1000).x.tolist() == [0.5, 1]
    keyed = ["cost", "constraints", "vectorized", "maximize", "lower", "upper", "integer"]
    assert list(vars(problem)) == keyed


def test_a_subclass_may_mean_something_else_by_space():
    class Warehouse(wb.Problem):
        def __init__(self):
            self.space = 500
            super().__init__(lambda x: self.space - x[0], [0], [1])

    assert wb.minimize(Warehouse(), wb.PSO(), evaluations=1000).cost == 499


def test_a_search_can_narrow_its_own_box():
    class Narrow(wb.Algorithm):
        def search(self, run):
            run.lower = run.upper - [0.25, 0]
            yield run.evaluate(np.vstack([run.uniform(5), [[0, 0]]]))

    problem = mixed()
    assert wb.minimize(problem, Narrow(), evaluations=6).x.tolist() == [0.75, 3]
    assert problem.lower.tolist() == [0, -2]


def test_the_loop_needs_only_the_protocol():
    class Rising(Space):
        lower, upper, integer = np.zeros(3), np.ones(3), np.zeros(3, dtype=bool)

        def sample(self, rng, count):
            return rng.random((count, 3))

        def repair(self, points):
            points[:] = np.sort(np.clip(points, 0, 1))

    problem = wb.Problem(lambda x: x[2] - x[0], [0] * 3, [1] * 3)
    problem.space = Rising()
    assert 0 <= wb.minimize(problem, wb.GA(), evaluations=2000).cost < 0.05
