import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.models import solve
from workbench.models.registry import model_from_data
from workbench.solver import PSO, minimize

seeds = st.integers(0, 2**32)
ITEM = {"name": "A", "demand": 100, "max_rate": 400, "setup_time": 0.01}
ITEM |= {"setup_cost": 60, "holding_cost": 10}


def machine(*items, **keys):
    named = [ITEM | {"name": f"I{n}"} | item for n, item in enumerate(items)]
    return model_from_data({"model": "common-cycle", "items": named, **keys}, "machine")


@pytest.mark.parametrize(
    ("operating_cost", "costs"),
    [
        (5000, [7311.05, 8006.96, 7392.62, 7392.62, 7392.62]),
        (2500, [5236.76, 5530.97, 5308.78, 5308.78, 5308.78]),
        (1000, [3991.95, 4063.34, 4058.48, 4049.65, 4049.65]),
        (500, [3576.97, 3577.22, 3641.71, 3576.15, 3563.41]),
        (100, [3244.98, 3189.46, 3308.30, 3176.56, 3163.41]),
        (0, [3161.97, 3092.67, 3224.94, 3076.56, 3063.41]),
    ],
)
def test_the_five_options_match_to_the_cent(bundled, operating_cost, costs):
    model = bundled("common-cycle", operating_cost=operating_cost)
    options = model.alternatives()["options"].values()
    assert [round(option["cost"], 2) for option in options] == costs
    assert [option["feasible"] for option in options] == [False, True, True, True, True]
    found = solve(model)
    assert (round(found.checked.cost, 2), found.optimal) == (costs[-1], True)


def test_bombergers_common_cycle(bundled):
    found = solve(bundled("bomberger", model="common-cycle"))
    assert round(found.checked.cost, 4) == 41.1657
    assert round(found.plan["cycle_time"], 3) == 42.754


def test_one_item_at_a_fixed_rate_is_the_economic_production_quantity():
    found = solve(machine({}, fixed_rates=True))
    assert found.checked.cost == pytest.approx(np.sqrt(2 * 60 * 10 * 100 * 0.75))
    assert found.optimal


def test_one_item_at_a_free_rate_has_no_optimum_and_none_is_claimed():
    found = solve(machine({}))
    assert found.checked.feasible
    assert not found.optimal
    assert "fixed_rates" in found.note


def test_two_spoiling_items_are_both_slowed_until_they_just_keep():
    model = machine({"shelf_life": 0.28}, {"shelf_life": 0.27}, {})
    options = model.alternatives()["options"]
    assert options["reduce_rate"]["cycle_time"] == pytest.approx(0.4)
    assert [*options["reduce_rate"]["rates"].values()] == pytest.approx(
        [100 / 0.3, 100 / 0.325, 400]
    )
    assert options["reduce_cycle"]["cycle_time"] == pytest.approx(0.36)


@given(seeds)
def test_a_point_costs_what_its_decoded_plan_does(random_machine, random_points, seed):
    model = random_machine(seed, "common-cycle")
    assume(not model.obstacle())
    points = random_points(model.problem(), seed, 5)
    checks = [model.check(model.decode(x)) for x in points]
    assert model.problem().evaluate(points)[0] == pytest.approx([c.cost for c in checks])
    assert all(checked.feasible for checked in checks)


@settings(max_examples=20)
@given(seeds)
def test_no_search_beats_the_joint_option(random_machine, seed):
    model = random_machine(seed, "common-cycle")
    assume(not model.obstacle())
    found = solve(model)
    assert found.optimal
    assert minimize(model.problem(), PSO(), evaluations=4000).cost >= found.bound * (1 - 1e-9)


def test_violations_name_the_item_and_the_size():
    model = machine({"shelf_life": 0.5}, {})
    assert model.check({"cycle_time": 1, "rates": {"I0": 500, "I1": 125}}).violations == [
        "Item I0: the rate of 500 is 100 over the max_rate of 400",
        "Capacity: setups and runs take 1.02, 0.02 over the cycle time of 1",
        "Item I0: stock is kept for 0.8, 0.3 over the shelf life of 0.5",
    ]


def test_an_impossible_instance_says_which_limit_fails_and_by_how_much():
    assert "110.00%, 10.00% over" in machine({"demand": 340}, {}).obstacle()
    assert "at least 0.04, but item 'I1'" in machine({}, {"shelf_life": 0.015}).obstacle()


@pytest.mark.parametrize(
    ("item", "words"),
    [
        ({"demand": -1}, r"items\[1\].demand: should be greater than 0"),
        ({"backorder": 5}, "without a backorder_cost"),
        ({"holding_cost": 0}, "every holding_cost is 0"),
        ({"setup_cost": 0, "setup_time": 0}, "every setup_cost and setup_time is 0"),
        ({"shelf_life": "0,2"}, "shelf_life: should be a valid number"),
    ],
)
def test_a_bad_value_is_named(item, words):
    with pytest.raises(InputError, match=words):
        machine(item)
