import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from workbench.errors import InputError
from workbench.run_table import RunTable
from workbench.stats.analysis import compare_runs
from workbench.stats.front_comparison import compare_fronts, fronts_frame
from workbench.stats.indicators import INDICATORS, indicator_values
from workbench.stats.responses import COST, Measure, response_named

ASH = [[10, 90], [20, 50], [40, 30], [90, 10]]
BIRCH = [[15, 70], [30, 55], [40, 30], [60, 25], [70, 40]]


def compared(runs, name="hv", **options):
    return compare_fronts(runs, response_named(name, fronts=True), 0.05, "games-howell", **options)


@pytest.fixture(scope="module")
def study(front_table, sphere):
    """Near's fronts dominate Far's, on instances of very different scales."""

    def build(instances):
        random = np.random.default_rng(3)
        rows = [
            (name, 10**at * sphere(random, 30, 2, radius + 0.01 * random.random()), f"p{at}")
            for at in range(instances)
            for name, radius in (("Far", 1.1), ("Near", 1))
            for _ in range(6)
        ]
        return front_table(rows)

    return build


@pytest.mark.parametrize("instances", [1, 7])
def test_each_response_is_compared_in_its_own_direction(study, instances):
    runs = study(instances)
    words = {"hv": "highest", "qm": "highest", "igd_plus": "lowest", "mid": "lowest"}
    for name, word in [*words.items(), ({"hv": 2, "gd": 1}, "lowest")]:
        response = response_named(name, fronts=True)
        result = compare_runs(runs, response, 0.05, "games-howell")
        assert response.relative and result.best == ["Near"]
        assert f"Near has the {word} mean {response.label.removesuffix(' (%)')}" in result.verdict


def test_over_instances_the_instance_is_the_unit_and_nothing_is_called_a_cost(study):
    runs = study(7)
    runs.frame.at[0, "front"] = None
    runs = replace(runs, frame=runs.frame.assign(reference=5.0))
    found = compared(runs)
    means = found.by_run.groupby(["instance", "algorithm"])["hv"].mean().unstack()
    test = stats.ttest_rel(means["Far"], means["Near"])
    assert found.comparison.blocked.terms[0].f == pytest.approx(test.statistic**2)
    [ranks] = found.comparison.signed_rank
    assert (ranks.a, ranks.wins, ranks.losses) == ("Far", 0, 7)
    text = json.dumps(found.to_dict(), allow_nan=False)
    assert not re.search("cost|rpd|deviation|seed", text, re.IGNORECASE)
    assert json.loads(text)["runs"][0] == {
        **{"instance": "p0", "algorithm": "Far", "run": 1},
        **dict.fromkeys(INDICATORS),
    }


def test_the_verdict_names_the_indicators_that_disagree(front_table):
    found = compared(front_table([("Ash", ASH), ("Birch", BIRCH)]))
    assert found.comparison.verdict == (
        "With one run of each algorithm, no difference can be tested. Ash has the highest "
        "hypervolume (0.80375), which may be chance. The indicators disagree on the winner: Birch "
        "leads on MID and spacing. Only hypervolume, IGD+ and epsilon never prefer a dominated "
        "front, and none of them prefers another to Ash."
    )
    assert "Ash and Birch share the highest NPS (4)" in found.indicators["nps"].verdict
    assert list(found.to_dict()) == ["runs", "coverage", "indicators", "comparison"]
    random = np.random.default_rng(0)
    rows = [(n, p + random.random((len(p), 2))) for n, p in [("Ash", ASH), ("Birch", BIRCH)] * 9]
    verdict = compared(front_table(rows), "mid").comparison.verdict
    assert "Ash leads on hypervolume" in verdict and "Birch is significantly behind on" in verdict
    assert verdict.endswith("dominated front.")


def test_no_disagreement_is_made_of_ties(front_table):
    assert "disagree" not in compared(front_table([("A", ASH), ("B", ASH)] * 2)).comparison.verdict


@pytest.mark.parametrize(
    "rows",
    [
        [("A", None), ("B", None)],
        [("A", ASH), ("B", None)],
        [("A", [[1, 1]]), ("B", [[1, 1]])] * 3,
        [("A", [[1, 1]], "p"), ("B", [[2, 2]], "q")],
        [("A", ASH, "p"), ("B", BIRCH, "p"), ("A", ASH, "q"), ("B", None, "q")] * 2,
        [("A", ASH, "p"), ("B", BIRCH, "p"), ("A", [[1, 2]], "q"), ("B", [[3, 3]], "q")],
    ],
)
@pytest.mark.parametrize("name", ["hv", {"spacing": 1, "nps": 1}])
def test_awkward_fronts_give_a_verdict_without_nan(front_table, rows, name):
    found = compared(front_table(rows), name)
    json.dumps(found.to_dict(), allow_nan=False)
    for one in (found.comparison, *found.indicators.values()):
        assert one.verdict and not re.search(r"\bnan\b", one.verdict, re.IGNORECASE)


def test_a_blend_is_the_weighted_mean_of_the_rdi_within_each_instance(study):
    runs = study(2)
    values = indicator_values(runs)
    rdi = values.groupby(runs.frame["instance"]).transform(lambda v: (v - v.min()) / np.ptp(v))
    blend = response_named({"mid": 2, "dm": 1, "nps": 1, "qm": 0})
    assert blend.values(runs) == pytest.approx(100 * (2 * rdi["mid"] + 1 - rdi["dm"]) / 4)
    assert (blend.name, blend.label) == ("blend", "RDI blend of 2×MID, 1×DM and 1×NPS (%)")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ({"hypervolume": 1}, "did you mean 'hv'"),
        ({"mid": -1}, "weight of 0 or more"),
        ({"mid": float("nan")}, "weight of 0 or more"),
        ({"mid": "2"}, "weight of 0 or more"),
        ({"mid": 0}, "at least one"),
        ({}, "at least one"),
        ("rpd", "use hv, igd_plus"),
    ],
)
def test_bad_responses_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        response_named(name, fronts=True)


def test_measures_work_beside_fronts_and_may_have_an_indicators_name(study):
    runs = study(3)
    runs.frame.at[0, "front"] = None
    runs = replace(runs, frame=runs.frame.assign(seconds=np.arange(len(runs)) % 12))
    found = compared(runs, "seconds")
    assert found.comparison.ranking == ["Far", "Near"]
    assert found.comparison.failures["Far"] == (1, 18)
    with pytest.raises(InputError, match="needs one cost"):
        compare_runs(runs, COST, 0.05, "tukey")
    costs = RunTable(pd.DataFrame({"algorithm": "A", "cost": [1], "hv": 7}), measures=["hv"])
    assert response_named("hv") == Measure("hv") and response_named("hv").values(costs) == [7]
    with pytest.raises(InputError, match="need several objectives"):
        response_named({"hv": 1}).values(costs)


def test_the_tolerance_applies_to_the_response_alone(study):
    found = compared(study(1), tolerance=5)
    assert found.comparison.best == ["Near", "Far"] and found.indicators["gd"].best == ["Near"]


def test_the_table_of_points_keeps_the_signs_and_leaves_out_failed_runs(front_table):
    runs = front_table([("A", None, "p"), ("A", [[1, 2], [3, 4]], "p")], maximize=[1])
    assert fronts_frame(runs).to_dict("split", index=False) == {
        "columns": ["instance", "algorithm", "run", "f1", "f2"],
        "data": [["p", "A", 2, 1, 2], ["p", "A", 2, 3, 4]],
    }
    assert fronts_frame(runs.where([True, False])).empty
