import json

import numpy as np
import pytest

from workbench.errors import InputError
from workbench.tuning.adaptive.edges import edge_warnings
from workbench.tuning.adaptive.effects import explain
from workbench.tuning.factor_space import FactorSpace

UNIT = {"from": 0.0, "to": 1.0}


def cube(count):
    return FactorSpace({f"x{at}": UNIT for at in range(count)})


def additive(s):
    """The terms' variances are 4/12, 16/180 and 1/12."""
    return 2 * s["x0"] + 4 * (s["x1"] - 0.5) ** 2 - s["x2"]


def crossed(s):
    return 12 * (s["x0"] - 0.5) * (s["x1"] - 0.5)


def test_additive_shares_and_curves_are_recovered(raced):
    found = explain(*raced(cube(5), additive, noise=0.2))
    variances = np.array([4 / 12, 16 / 180, 1 / 12, 0, 0])
    assert list(found.importance["importance"]) == pytest.approx(
        100 * variances / variances.sum(), abs=6
    )
    assert found.informative and not found.interaction.stands_out
    curve = found.effects[1]
    truth = 4 * (np.array(curve.values) - 0.5) ** 2 - 1 / 3
    assert np.mean(np.abs(np.array(curve.mean) - found.average - truth) < curve.margin) > 0.8
    assert max(curve.margin) < 0.3


def test_a_pure_interaction_is_named_and_has_no_main_effects(raced):
    found = explain(*raced(cube(5), crossed, noise=0.2))
    pair = found.interaction
    assert (pair.a, pair.b, pair.stands_out) == ("x0", "x1", True)
    assert pair.share > 90 and found.importance["importance"].max() < 5


@pytest.mark.parametrize("seed", range(3))
def test_noise_is_called_noise(raced, seed):
    found = explain(*raced(cube(5), lambda s: 0, seed=seed))
    assert "Read its effects as noise" in found.warnings[0]
    assert found.interaction is None and found.importance["importance"].isna().all()


def test_instances_effects_do_not_reach_the_factors(raced):
    space, tried, configuration, instance, losses, *rest = raced(cube(3), additive)
    shifts = np.random.default_rng(1).normal(0, 1e5, instance.max() + 1)
    plain = explain(space, tried, configuration, instance, losses, *rest)
    shifted = explain(space, tried, configuration, instance, losses + shifts[instance], *rest)
    assert list(shifted.importance["importance"]) == pytest.approx(
        list(plain.importance["importance"]), abs=0.1
    )


def test_progress_follows_the_incumbents_true_losses(raced):
    data = raced(cube(3), additive, noise=0.2)
    truth = [additive(data[1][incumbent]) for _, incumbent in data[5]]
    assert [loss for _, loss in explain(*data).progress] == pytest.approx(truth, abs=0.15)


def test_conditions_and_forbidden_values(raced):
    space = FactorSpace(
        {"kind": ["a", "b"], "size": UNIT, "x": UNIT, "never": UNIT},
        {"size": "kind == 'a'", "never": "x > 2"},
        ["x > 0.8"],
    )
    found = explain(*raced(space, lambda s: 4 * (s.get("size", 0.5) - 0.5) + 5 * s["x"], noise=0.2))
    _, size, x, never = found.effects
    assert size.importance == pytest.approx(100 / 3, abs=5)  # active in half of the space
    assert size.mean[-1] - size.mean[0] == pytest.approx(4, abs=0.5)
    assert list(np.isnan(x.mean)) == [value > 0.8 for value in x.values]
    assert not never.tried and np.isnan(never.mean).all() and never.pick is None
    assert not found.interaction.stands_out


@pytest.mark.parametrize(("factors", "runs"), [(1, 100), (30, 12), (2, 12), (2, 1)])
def test_small_and_wide_studies_give_the_same_json_twice(raced, factors, runs):
    data = raced(cube(factors), lambda s: s["x0"], runs)
    first, second = (json.dumps(explain(*data).to_dict(), allow_nan=False) for _ in range(2))
    assert first == second and len(json.loads(first)["effects"]) == factors


@pytest.mark.parametrize("step", [0, 0.1])
def test_equal_losses(raced, step):
    space, tried, configuration, instance, _, *rest = raced(cube(2), crossed, 100)
    found = explain(space, tried, configuration, instance, 0.7 + step * instance, *rest)
    assert "no factor shows an effect" in found.warnings[0]
    assert np.ptp(found.effects[0].mean) == 0


def test_a_missing_loss_is_refused():
    with pytest.raises(InputError, match="finite"):
        explain(cube(1), [{"x0": 0.5}], [0], [0], [np.nan], [], 0)


@pytest.mark.parametrize(
    ("factor", "pick", "ends", "words"),
    [
        (UNIT, 0.97, (), "upper edge"),
        (UNIT, 0.97, (0, 1), None),
        (UNIT, 0.04, (1,), "lower edge"),
        (UNIT, 0.06, (), None),
        ({"from": 1, "to": 1000, "log": True}, 10, (), None),
        ({"from": 1, "to": 1000, "log": True}, 800, (), "upper edge"),
        ({"from": 1, "to": 4}, 1, (), "lower edge"),
        ([30, 10, 20], 30, (), "upper end"),
        ([30, 10, 20], 20, (), None),
        ([10, 20], 20, (), None),
        (["a", "b", "c"], "c", (), None),
    ],
)
def test_edges(factor, pick, ends, words):
    warnings = edge_warnings(FactorSpace({"x": factor}), {"x": pick}, {"x": ends})
    assert [words in one for one in warnings] == [True] * bool(words)
