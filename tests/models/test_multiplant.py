import copy
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.models.multiplant.checker import check
from workbench.models.multiplant.evaluator import evaluate
from workbench.models.registry import model_from_data
from workbench.solver import ABC, GA, ICA, PSO, minimize

seeds = st.integers(0, 2**32)


def small(demand, **plant):
    data = {
        "model": "multiplant",
        "periods": len(demand),
        "products": [{"name": "P"}],
        "plants": [{"name": "F", **plant}],
        "centres": [{"name": "C", "demand": [demand]}],
    }
    return model_from_data(data, "small")


def changed(model, path, value):
    data = place = copy.deepcopy(model.data)
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value
    return model_from_data(data, "changed")


def test_the_published_plan_costs_what_the_thesis_prints(bundled, published):
    checked = bundled("multiplant").check(published("multiplant"))
    assert checked.feasible
    assert checked.cost == pytest.approx(848_067.30, abs=0.005)
    assert checked.breakdown == pytest.approx(
        {
            "ordering": 31.86,
            "purchase": 316_978.14,
            "setup": 135.66,
            "production": 102_496.14,
            "material_holding": 147_758,
            "product_holding": 10_650,
            "supplier_transport": 1_077_140,
            "transfer_transport": 51_430,
            "delivery_transport": 282_830,
            "backorder": 0,
            "revenue": 1_141_382.50,
        },
        abs=0.005,
    )


def test_the_middle_of_the_box_makes_each_demand_at_home(bundled):
    model = bundled("multiplant")
    plan = model.decode(np.zeros(len(model.problem().lower)))
    assert plan["production"]["Plant 2"]["P3"] == [590, 680, 530, 660, 540, 500]
    assert model.check(plan).cost == pytest.approx(772_046.95, abs=0.005)


@given(seeds)
def test_the_evaluator_agrees_with_the_checker_on_any_plan(random_network, seed):
    model, rng = random_network(seed), np.random.default_rng(seed)
    shape = (*model.network.making.shape, 9)
    plans = rng.integers(0, 120, shape) * (rng.random(shape) < 0.8).astype(float)
    costs, violations = evaluate(plans, tuple(model.network))
    checks = [check(model.network, model.names, plans[..., n]) for n in range(9)]
    assert costs == pytest.approx([checked.cost for checked in checks])
    assert list(violations == 0) == [checked.feasible for checked in checks]


@given(seeds)
def test_a_point_costs_what_its_decoded_plan_does(random_network, random_points, seed):
    model = random_network(seed)
    points = random_points(model.problem(), seed, 5)
    costs, violations = model.problem().evaluate(points)
    checks = [model.check(model.decode(x)) for x in points]
    assert costs == pytest.approx([checked.cost for checked in checks])
    assert list(violations == 0) == [checked.feasible for checked in checks]


def test_most_points_are_feasible_and_any_plant_can_make_any_product(bundled):
    model = bundled("multiplant")
    problem = pickle.loads(pickle.dumps(model.problem()))
    points = np.random.default_rng(1).uniform(-1, 1, (200, len(problem.lower)))
    feasible = points[problem.evaluate(points)[1] == 0]
    assert len(feasible) > 140
    made = [[*model.decode(x)["production"]["Plant 3"].values()] for x in feasible]
    assert (np.sum(made, axis=0) > 0).all()


def test_a_peak_beyond_capacity_is_made_early():
    model = small([0, 10, 50], time=22, unit_time=1, setup_time=2)
    assert model.decode(np.zeros(3)) == {"production": {"F": {"P": [20, 20, 20]}}}


@pytest.mark.parametrize(
    "algorithm",
    [GA(population=150, mutation="segment"), PSO(), ABC(neighbour="segment"), ICA()],
    ids=lambda algorithm: type(algorithm).__name__,
)
def test_every_algorithm_beats_making_to_order(bundled, algorithm):
    found = minimize(bundled("multiplant").problem(), algorithm, evaluations=40_000)
    assert found.cost < 730_000


def test_half_a_unit_of_material_rounds_up_though_binary_falls_short():
    data = small([25]).data | {"materials": [{"name": "M", "safety_factor": 2.3, "price": 1}]}
    model = model_from_data(data | {"products": [{"name": "P", "recipe": [1]}]}, "half")
    assert 2.3 * 25 < 57.5
    assert model.check({"production": {"F": {"P": [25]}}}).breakdown["purchase"] == 58


def test_each_violation_has_its_place_period_and_size():
    model = small([10, 10, 30], time=40, unit_time=2, product_storage=5)
    assert model.check({"production": {"F": {"P": [22, 0.5, 20]}}}).violations == [
        "F, period 2: makes 0.5 of P, which is not a whole number",
        "F, period 1: the time used is 44, 4 over the limit of 40",
        "F, period 1: storage of P holds 12, 7 over the limit of 5",
        "C, period 3: the backlog of P is 7.5, 7.5 over the limit of 0",
    ]


def test_backlog_must_be_served_in_the_next_period():
    model = changed(small([10, 4, 0]), ("centres", 0, "backorder_cost"), [3])
    late = model.check({"production": {"F": {"P": [0, 10, 4]}}})
    assert (late.cost, late.feasible) == (42, True)
    assert not model.check({"production": {"F": {"P": [0, 9, 5]}}}).feasible


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("plants", 1, "unit_cost"), [1, -2, 3], r"plants\[2\].unit_cost\[2\]: .* but is -2"),
        (("plants", 0, "setup_cost"), [1, 2], r"setup_cost: .* each product \(3\), but holds 2"),
        (("plants", 0, "setup_cost"), [1] * 6, "write a list for each product"),
        (("centres", 0, "demand", 2), [5] * 5, r"demand\[3\]: .* each period \(6\), but holds 5"),
        (("plants", 0, "time_efficiency"), 85, "time_efficiency: .* 1, but is 85"),
        (("plants", 2, "name"), "Plant 1", "2 are named 'Plant 1'"),
        (("materials", 0, "suply"), 5, "did you mean 'supply'"),
        (("materials", 0, "price"), 1e300, "outside the limits"),
        (("periods",), 10**30, "above the limit"),
    ],
)
def test_a_bad_value_is_named(bundled, path, value, words):
    with pytest.raises(InputError, match=words):
        changed(bundled("multiplant"), path, value)


@pytest.mark.parametrize(
    ("production", "words"),
    [
        ({"G": {}}, "no plant 'G'"),
        ({"F": {"Q": [1, 1]}}, "no product 'Q'"),
        ({"F": {"P": [1]}}, r"production.F.P: .* each period \(2\)"),
        ({"F": {"P": [1, -1]}}, r"production.F.P\[2\]"),
    ],
)
def test_a_misshapen_plan_is_refused(production, words):
    with pytest.raises(InputError, match=words):
        small([1, 1]).check({"production": production})


def test_an_impossible_instance_says_which_limit_fails_and_by_how_much(bundled):
    assert "period 2 needs at least 65 of plant time, 15 more" in (
        small([10, 20], time=25, unit_time=2, setup_time=5).obstacle()
    )
    model = bundled("multiplant")
    assert "the material 'M2'" in changed(model, ("materials", 1, "supply"), 1000).obstacle()
    thin = changed(model, ("materials", 0, "safety_factor"), 1)
    assert "safety_factor to 1.0205 or more" in thin.obstacle()
