import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.models import solve
from workbench.models.elsp.bounds import independent_bound
from workbench.models.elsp.encoding import terms
from workbench.models.elsp.evaluator import lot_costs
from workbench.models.registry import model_from_data
from workbench.solver import ALGORITHMS, minimize
from workbench.solver.algorithms import algorithms_for

seeds = st.integers(0, 2**32)


def with_items(model, changes, **keys):
    items = [item | changes for item in model.data["items"]]
    items = [{key: value for key, value in item.items() if value is not None} for item in items]
    return model_from_data(model.data | keys | {"items": items}, "changed")


def test_the_published_plan_under_both_costings(bundled, published):
    theirs = bundled("elsp", costing="published").check(published("elsp"))
    assert round(theirs.cost, 2) == 2394.10
    assert theirs.violations == [
        "Item 1 at 0.016 and item 2 at 0.115: the batches overlap by 0.001"
    ]
    exact = bundled("elsp").check(published("elsp"))
    assert round(exact.cost, 2) == 2831.22
    assert ["room" in violation for violation in exact.violations] == [True] * 4


@given(seeds)
def test_a_point_costs_what_its_decoded_plan_does(random_machine, random_points, seed):
    model = random_machine(seed, "elsp", max_batches=12)
    points = random_points(model.problem(), seed, 5)
    costs, violations = model.problem().evaluate(points)
    for x, cost, violation in zip(points, costs, violations, strict=True):
        checked = model.check(model.decode(x))
        assert cost == pytest.approx(checked.cost)
        assert checked.feasible or violation > 0
        assert all("shelf life" in text for text in checked.violations)


@given(st.lists(st.floats(-0.45, 0.45), min_size=1, max_size=4), st.floats(0.02, 0.9))
def test_the_closed_form_is_the_area_under_the_stock_curve(shares, load):
    """Against stock that is added up step by step from production and demand."""
    item = {"name": "A", "demand": 10, "max_rate": 10 / load, "setup_time": 0.001}
    item |= {"setup_cost": 0, "holding_cost": 3, "backorder_cost": 7}
    model = model_from_data({"model": "elsp", "items": [item]}, "one")
    count = len(shares)
    span = (1 - load) / count
    shifts = span * (np.array(shares) + shares[0] * 3)  # far enough for no stock, or no backlog
    starts = np.arange(count) / count + shifts
    times = starts[0] + (np.arange(20_000) + 0.5) / 20_000
    made = 10 / load * np.clip(times[:, None] - starts, 0, load / count).sum(axis=1)
    stock = made - 10 * times - 10 * span * 3 / (3 + 7)
    area = np.where(stock > 0, 3 * stock, -7 * stock).mean()

    lots, ones = model.machine.items[[0] * count], np.ones(count)
    closed = lot_costs(lots, count * ones, 1.0, span * ones, shifts, terms(model.machine))
    batches = [{"item": "A", "start": a, "shift": b} for a, b in zip(starts, shifts, strict=True)]
    assert closed.sum() == pytest.approx(area, rel=1e-4)
    assert model.check({"cycle_time": 1, "batches": batches}).cost == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize(
    ("costing", "operating_cost", "best"),
    [("exact", 1000, 2789.36), ("exact", 500, 2393.52), ("published", 750, 1887.89)],
)
def test_exact_reaches_the_best_known_and_claims_no_proof(bundled, costing, operating_cost, best):
    model = bundled("elsp", costing=costing, operating_cost=operating_cost)
    found = solve(model)
    assert round(found.checked.cost, 2) == best
    assert found.checked.feasible
    assert model.check(found.plan).cost == pytest.approx(found.checked.cost, rel=1e-12)
    assert 0.95 * best < found.bound < best
    assert not found.optimal


@pytest.mark.parametrize("method", algorithms_for("one"))
def test_every_algorithm_comes_near_the_best_known(bundled, method):
    found = solve(bundled("elsp"), method, evaluations=30_000)
    assert found.checked.feasible
    assert found.checked.cost < 1.01 * 2789.36


def test_bomberger_has_the_known_bound_and_a_good_plan(bundled):
    found = solve(bundled("bomberger"), seconds=1.5)
    assert round(found.bound, 2) == 31.62
    assert found.checked.feasible
    assert found.checked.cost < 41.17


@settings(max_examples=20)
@given(seeds)
def test_no_search_beats_a_bound(random_machine, seed):
    model = random_machine(seed, "elsp", most_items=3)
    assume(not model.obstacle())
    cost = minimize(model.problem(), ALGORITHMS["abc"](), evaluations=5000).cost
    assert independent_bound(model.machine) <= model.quick_bound() * (1 + 1e-6)
    assert model.quick_bound() <= cost * (1 + 1e-9)


def test_one_batch_an_item_is_the_common_cycle_and_is_proved(bundled):
    found = solve(bundled("bomberger", max_batches=10))
    assert (round(found.checked.cost, 4), found.optimal) == (41.1657, True)


def test_each_kind_of_violation_is_listed(bundled):
    model = with_items(bundled("elsp"), {"backorder_cost": None}, max_batches=3)
    batches = [("1", 0, 0.01), ("2", 0.11, 0), ("2", 0.2, 0), ("2", 0.295, 0)]
    batches = [dict(zip(("item", "start", "shift"), batch, strict=True)) for batch in batches]
    assert model.check({"cycle_time": 0.3, "batches": batches}).violations == [
        "Item 3: has no batch, and needs at least one",
        "Batches: there are 4, 1 over the max_batches of 3",
        "Item 2 at 0.295 and item 1 at 0: the batches overlap by 0.011, "
        "which leaves no room for a setup of 0.0005",
        "Item 1 at 0: stock is 10 short, and the item has no backorder_cost",
        "Item 2: its nominal starts (start − shift) should lie 0.1 apart, but miss that by 0.015",
    ]


def test_an_unknown_item_in_a_plan_is_refused(bundled):
    with pytest.raises(InputError, match=r"batches\[1\].item: the instance has no item '7'"):
        bundled("elsp").check({"cycle_time": 1, "batches": [{"item": 7, "start": 0}]})


def test_an_impossible_instance_says_which_limit_fails(bundled):
    model = bundled("elsp")
    assert "1 short of one batch" in with_items(model, {}, max_batches=2).obstacle()
    spoiling = with_items(model, {"backorder_cost": None, "shelf_life": 0.002})
    assert "setups of 0.0025, 0.0005 longer" in spoiling.obstacle()
    spoiling = with_items(model, {"backorder_cost": None, "shelf_life": 0.005})
    assert "more lots only add setups" in spoiling.obstacle()
