import numpy as np
import pytest
from scipy.optimize import minimize

import workbench as wb
from workbench.runs.adapters.function import CountedProblem

HILL = wb.Problem(lambda x: 5 - float(np.sum(np.square(x))), [-2, -2], [2, 2], maximize=True)


def test_a_scipy_result_is_costed_by_the_problem_and_its_calls_are_counted():
    counted = CountedProblem(HILL)
    result = minimize(lambda x: -counted.problem.cost(x), [1, 1])
    outcome = counted.outcome(result)
    assert outcome.cost == pytest.approx(5) and outcome.evaluations == result.nfev
    assert outcome.history[0, :2].tolist() == [1, 3]
    assert outcome.history[-1, :2] == pytest.approx([result.nfev, 5])


def test_a_returned_point_is_held_to_the_constraints_and_the_box():
    problem = wb.Problem(sum, [0, 0], [3, 3], integer=True, constraints=lambda x: 2 - x[0])
    assert CountedProblem(problem).outcome({"x": [1, 0], "cost": -9}).status == "infeasible"
    assert CountedProblem(problem).outcome({"x": [2.4, -7]}).cost == 2


@pytest.mark.parametrize("answer", [None, "3", [1, 2], {"value": 1}, True])
def test_what_is_no_cost_is_not_read_as_one(answer):
    with pytest.raises(TypeError, match="should return a cost"):
        CountedProblem(HILL).outcome(answer)


def test_the_largest_double_is_no_cost():
    assert CountedProblem(HILL).outcome(np.finfo(float).max).status == "no-cost"


def test_other_numbers_are_measures_and_result_names_the_cost():
    answer = {"cost": 3, "moves": np.int64(4), "gap": np.inf, "note": "x", "done": True}
    outcome = CountedProblem(None).outcome(answer)
    assert outcome.cost == 3 and outcome.measures == pytest.approx(
        {"moves": 4, "gap": np.nan}, nan_ok=True
    )
    named = CountedProblem(None).outcome(answer, "moves")
    assert named.cost == 4 and named.measures["cost"] == 3
    assert "did you mean 'moves'" in CountedProblem(None).outcome(answer, "move").message
