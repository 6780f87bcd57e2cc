import numpy as np
import pytest
from scipy.optimize import minimize

import workbench as wb
from workbench.runs.solvers.answers import Meter

HILL = wb.Problem(lambda x: 5 - float(np.sum(np.square(x))), [-2, -2], [2, 2], maximize=True)


def test_a_scipy_result_is_costed_by_the_problem_and_its_calls_are_counted():
    meter = Meter(HILL)
    result = minimize(lambda x: -meter.problem.cost(x), [1, 1])
    outcome = meter.outcome(result)
    assert outcome.cost == pytest.approx(5) and outcome.evaluations == result.nfev
    assert outcome.history[0, :2].tolist() == [1, 3]
    assert outcome.history[-1, :2] == pytest.approx([result.nfev, 5])


def test_a_returned_point_is_held_to_the_constraints_and_the_box():
    problem = wb.Problem(sum, [0, 0], [3, 3], integer=True, constraints=lambda x: 2 - x[0])
    assert Meter(problem).outcome({"x": [1, 0], "cost": -9}).status == "infeasible"
    assert Meter(problem).outcome({"x": [2.4, -7]}).cost == 2


@pytest.mark.parametrize("answer", [None, "3", [1, 2], {"value": 1}, True])
def test_what_is_no_cost_is_not_read_as_one(answer):
    with pytest.raises(TypeError, match="should return a cost"):
        Meter(HILL).outcome(answer)


def test_the_largest_double_is_no_cost():
    assert Meter(HILL).outcome(np.finfo(float).max).status == "no-cost"
