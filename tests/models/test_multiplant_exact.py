from itertools import product

import numpy as np
import pytest

from workbench.errors import InputError
from workbench.models import solve
from workbench.models.multiplant.evaluator import evaluate
from workbench.models.multiplant.relaxation import Relaxation
from workbench.models.registry import model_from_data


def least_cost_by_trying_all(model, largest_lot):
    shape = model.network.making.shape
    lots = np.array(list(product(range(largest_lot + 1), repeat=np.prod(shape))), dtype=float)
    costs, violations = evaluate(lots.T.reshape(*shape, -1).copy(), tuple(model.network))
    return costs[violations == 0].min(initial=np.inf)


def test_wagner_and_whitin_is_proved_to_cost_864(bundled):
    found = solve(bundled("wagner-whitin"))
    assert (found.checked.cost, found.optimal) == (864, True)
    assert found.gap == pytest.approx(0, abs=1e-9)


def test_the_three_plants_have_a_quick_bound_and_beat_the_thesis(bundled):
    model = bundled("multiplant")
    assert 670_000 < model.quick_bound() < 690_000
    found = solve(model, seconds=2)
    assert found.checked == model.check(found.plan)
    assert found.checked.feasible
    assert found.checked.cost < 772_047
    assert not found.optimal


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_is_never_above_the_best_of_all_plans(random_network, seed):
    sizes = [(2, 2, 1, 2), (4, 1, 1, 1), (2, 1, 2, 1)][seed % 3]
    model = random_network(seed, sizes, most_demand=3)
    least = least_cost_by_trying_all(model, largest_lot=12)
    relaxation = Relaxation(model.network)
    whole = relaxation.program.whole.copy()
    whole[np.concatenate(relaxation.counts)] = True
    outcome = relaxation.program.solve(10, whole=whole)
    if outcome.infeasible or model.obstacle():
        assert least == np.inf
    else:
        assert outcome.bound <= least + 1e-6


def test_the_bound_allows_for_making_more_than_is_sold():
    # Making one unit too many uses up a material that is dear to hold.
    data = {
        "model": "multiplant",
        "periods": 2,
        "materials": [{"name": "M", "safety_factor": [3, 1]}],
        "products": [{"name": "P", "recipe": [1]}],
        "plants": [{"name": "F", "setup_cost": 1, "material_holding_cost": [[0, 100]]}],
        "centres": [{"name": "C", "demand": [[2, 0]]}],
    }
    found = solve(model_from_data(data, "waste"), seconds=1)
    assert found.checked.cost == 2
    assert found.bound <= 2


def test_infeasibility_that_only_highs_sees_is_refused_with_a_limit():
    data = {
        "model": "multiplant",
        "periods": 2,
        "products": [{"name": "P"}],
        "plants": [{"name": "F", "time": 10, "unit_time": 1, "product_storage": 2}],
        "centres": [{"name": "C", "demand": [[0, 15]]}],
    }
    with pytest.raises(InputError, match="period 2: the time used is 15, 5 over"):
        solve(model_from_data(data, "tight"), seconds=0.2)
