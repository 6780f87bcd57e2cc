import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.multitest import multipletests

from workbench.report.comparison import comparison_document, headline_figure
from workbench.run_table import RunTable
from workbench.stats import compare
from workbench.stats.analysis import compare_runs
from workbench.stats.marks import marks
from workbench.stats.responses import COST

DATA = Path(__file__).parent / "data"
BOUNDED = (DATA / "sizes_and_bound.csv", "--columns", "Ash,Birch,Cedar", "--json")


def study(seed=0, instances=9, runs=6, gaps=(0, 0.3, 3)):
    random = np.random.default_rng(seed)
    rows = [
        (f"p{at}", "ABC"[who], run, cost, "ok", "xyz"[min(at // 2, 2)], 100 + at)
        for at in range(instances)
        for who, gap in enumerate(gaps)
        for run, cost in enumerate((100 + at) * (1.1 + random.normal(gap, 1, runs) / 100))
    ]
    header = ["instance", "algorithm", "run", "cost", "status", "class", "reference"]
    return pd.DataFrame(rows, columns=header)


def test_the_worked_example(cli):
    found = cli("anova", *BOUNDED, "--response", "rpd", "--reference", "bound").json
    assert list(found["deviation"]["mean"].values()) == approx([4.6088, 5.7919, 8.5460], abs=1e-4)
    algorithm, _, error = found["blocked"]["terms"]
    assert (algorithm["df"], error["df"], algorithm["f"]) == approx((2, 22, 73.546), abs=1e-3)
    assert found["blocked"]["half_widths"] == approx({"tukey": 0.4184, "lsd": 0.3454}, abs=1e-4)
    assert found["blocked"]["pairs"][0]["p"] == approx(0.000532, abs=1e-6)
    assert found["best"] == ["Ash"]
    found = cli("anova", *BOUNDED).json
    assert list(found["deviation"]["mean"].values()) == approx([0.0280, 1.1612, 3.7987], abs=1e-4)
    assert "blocked" not in found


def test_two_algorithms_go_by_signed_ranks(cli):
    found = cli("anova", DATA / "two_algorithms.csv", "--json").json
    [pair] = found["signed_rank"]
    assert (pair["wins"], pair["losses"], pair["p"]) == approx((10, 4, 0.00525), abs=1e-5)
    assert found["friedman"]["sign_test_p"] == approx(0.18, abs=0.005)
    assert found["best"] == ["Ash"]


@pytest.mark.filterwarnings("ignore:The design matrix")  # instances are nested in classes
@pytest.mark.parametrize(("seed", "instances"), [(0, 9), (1, 20), (2, 55)])
def test_against_statsmodels_and_scipy(seed, instances):
    runs = study(seed, instances, runs=2)
    result = compare(runs, response="rpd")
    runs = runs.assign(y=100 * (runs["cost"] / runs["reference"] - 1), group=runs["class"])
    cells = runs.groupby(["group", "instance", "algorithm"], as_index=False)["y"].mean()
    within = ols("y ~ instance + algorithm * group", cells).fit()
    plain = anova_lm(ols("y ~ algorithm * group", cells).fit())
    term = result.blocked.term
    assert (term("error").ss, term("error").df) == approx((within.ssr, within.df_resid))
    for ours in ("algorithm", "class", "algorithm:class"):
        assert term(ours).ss == approx(plain["sum_sq"][ours.replace("class", "group")])
    by_instance = cells.groupby(["group", "instance"])["y"].mean().groupby("group")
    assert term("class").p == approx(stats.f_oneway(*(y for _, y in by_instance)).pvalue)
    q = stats.studentized_range.ppf(0.95, 3, within.df_resid)
    assert result.blocked.half_width == approx(q * (within.scale / instances) ** 0.5 / 2)
    table = cells.pivot(index="instance", columns="algorithm", values="y")
    for ours, test in (
        (result.blocked.pairs, stats.ttest_rel),
        (result.signed_rank, stats.wilcoxon),
    ):
        p = [test(table[pair.a], table[pair.b]).pvalue for pair in ours]
        assert [pair.p for pair in ours] == approx(multipletests(p, method="holm")[1])


def test_signed_ranks_with_ties_are_exact():
    a, b = np.random.default_rng(3).integers(0, 5, (2, 9))
    [pair] = compare(pd.DataFrame({"instance": range(9), "a": a, "b": b})).signed_rank
    assert pair.p == approx(stats.wilcoxon(a, b, method=stats.PermutationMethod()).pvalue)


@pytest.mark.parametrize("response", ["cost", "rpd", "rdi", "log", "rank"])
def test_order_and_direction_change_nothing(response):
    runs = study()
    turned = np.where(runs["instance"] == "p1", -1, 1)
    mixed = runs.assign(cost=runs["cost"] * turned, reference=runs["reference"] * turned)
    first = compare(runs, response=response)
    second = compare(mixed.sample(frac=1, random_state=1), response=response, maximize={"p1": True})
    assert first.letters == second.letters and "C" not in first.best
    assert marks(first).equals(marks(second).reindex_like(marks(first)))
    for name, one in first.instances.items():
        np.testing.assert_array_equal(one.bootstrap_p, second.instances[name].bootstrap_p)


def test_marks_follow_each_instances_rank_sum_test():
    runs = study()
    costs = runs.groupby(["instance", "algorithm"])["cost"].agg(list)
    for (instance, name), mark in marks(compare(runs, against="C")).stack().items():
        p = stats.mannwhitneyu(costs[instance, name], costs[instance, "C"], method="asymptotic")
        assert mark == ("+" if p.pvalue < 0.05 else "=")


@pytest.mark.parametrize("response", ["cost", "rpd", "rank"])
def test_tolerance_ties_tiny_differences(response):
    runs = study().assign(cost=lambda f: 200 + 1e-9 * (f["cost"] - f["reference"]))
    assert "C" not in compare(runs, response=response).best
    result = compare(runs, response=response, tolerance=1e-6)
    assert len(result.best) == 3 and (marks(result) == "=").all(axis=None)
    assert all(pair.ties == 9 for pair in result.signed_rank)


def test_a_deterministic_algorithm_is_a_known_constant():
    costs = [9.0, 8, 7, 8.5, 9.5, 7.5, 8.2]
    frame = pd.DataFrame({"algorithm": ["NEH", *["IG"] * 7], "cost": [12, *costs]})
    result = compare_runs(RunTable(frame, deterministic=["NEH"]), COST, 0.05, "games-howell")
    assert result.p[0, 1] == approx(stats.ttest_1samp(costs, 12).pvalue)
    assert result.best == ["IG"] and result.warnings == []


def test_a_few_wins_by_the_same_rank_prove_nothing():
    table = pd.DataFrame({"instance": list("pqr"), "a": [1, 2, 3], "b": [2, 4, 7]})
    assert compare(table, response="rank").best == ["a", "b"]


def test_a_studys_runs_bring_their_references_and_classes(cli, tmp_path):
    runs = study().assign(rpd=1.5)
    runs.loc[runs["instance"] > "p2", ["class", "reference"]] = None
    for table in (runs, runs.assign(reference=None, **{"class": None})):
        table.to_csv(tmp_path / "runs.csv", index=False)
        found = cli("anova", tmp_path / "runs.csv", "--response", "rpd", "--json").json
        right = compare(table, response="rpd").deviation
        assert found["deviation"]["mean"] == approx(right.mean.to_dict())
        assert list(found["deviation"]["by_class"]) == list(right.by_class.index)


@pytest.mark.parametrize("seed", range(12))
def test_awkward_tables_give_a_verdict_and_a_report(seed):
    random = np.random.default_rng(seed)
    runs = study(seed, random.integers(1, 7), random.integers(1, 4), (0, 1, 2)[: 3 - seed % 3])
    runs["cost"] = runs["cost"].round(-(seed % 4)).mask(random.random(len(runs)) < seed % 2 / 3)
    runs = runs.sample(frac=0.85, random_state=seed)
    for response in ("cost", "rpd", "rank"):
        result = compare(runs, response=response, pairs=("games-howell", "lsd")[seed % 2])
        json.dumps(result.to_dict(), allow_nan=False)
        assert "nan" not in result.verdict.split() and comparison_document(result, "").blocks


def test_the_interval_plot_leads():
    assert headline_figure(compare(study(), response="rpd")).name == "interval-plot"
