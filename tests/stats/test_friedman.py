"""Several instances."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from workbench.stats import compare


def table(costs, names="abcd"):
    frame = pd.DataFrame(costs, columns=list(names[: len(costs[0])]))
    return frame.assign(problem=[f"p{row}" for row in range(len(frame))])


def runs(cells):
    rows = [(*key, cost) for key, costs in cells.items() for cost in costs]
    return pd.DataFrame(rows, columns=["instance", "algorithm", "cost"])


def test_friedman_matches_scipy_and_the_textbook():
    costs = np.random.default_rng(2).integers(5, size=(14, 4)) + np.arange(4)
    found = compare(table(costs)).to_dict()
    test, ranks = found["friedman"], stats.rankdata(costs, axis=1).mean(axis=0)
    plain = 12 * 14 / (4 * 5) * ((ranks**2).sum() - 4 * 25 / 4)
    assert (test["chi2"], test["p"]) == pytest.approx(tuple(stats.friedmanchisquare(*costs.T)))
    assert list(test["mean_ranks"].values()) == pytest.approx(ranks)
    assert test["chi2_uncorrected"] == pytest.approx(plain)
    assert test["iman_davenport"] == pytest.approx(13 * plain / (14 * 3 - plain))
    assert test["critical_difference"] == pytest.approx(1.25, abs=0.005)  # Demšar (2006)
    assert "instances" not in found


def test_an_index_of_names_counts_as_instances():
    frame = table([[1, 2, 3]] * 12).set_index("problem")
    result = compare(frame, maximize=True)
    assert result.best == ["c"]
    assert "significantly better than that of b and a" in result.verdict


def test_instances_are_ranked_in_their_own_direction_and_never_pooled():
    cells = {("x", "a"): [1, 2], ("x", "b"): [3, 4], ("y", "a"): [9e9, 8e9], ("y", "b"): [1, 2]}
    result = compare(runs(cells), maximize={"y": True})
    assert result.friedman.mean_ranks == {"a": 1, "b": 2}
    assert "anova" not in result.to_dict()


@pytest.mark.parametrize(("wins", "best"), [(5, ["a", "b"]), (6, ["a"])])
def test_two_algorithms_need_an_exact_sign_test(wins, best):
    result = compare(table([[1, 2]] * wins))
    assert (result.best, result.friedman.sign_test_p) == (best, pytest.approx(2 / 2**wins))


def test_ties_everywhere():
    result = compare(table([[0.3, 0.1 + 0.2, 0.3]] * 5))
    assert (result.friedman.chi2, result.friedman.p) == (0, 1)
    assert "tie on each of the 5 instances" in result.verdict


def test_instances_with_gaps_are_left_out_and_named():
    result = compare(table([[1, 2], [np.nan, np.nan], [np.nan, 5], [1, 3]]))
    assert list(result.ranks.index) == ["p0", "p3"]
    assert "Left out, with no values: 1 instance (p1)." in result.warnings
    assert any("a has no value there: 1 instance (p2)" in text for text in result.warnings)


def test_failing_every_run_ranks_last():
    cells = {("x", "a"): [1, 2], ("x", "b"): [3, 4], ("y", "a"): [np.nan] * 2, ("y", "b"): [5, 6]}
    assert compare(runs(cells)).ranks.loc["y"].tolist() == [2, 1]


def test_the_verdict_counts_the_leaders_wins():
    starts = {"x": 50, "y": 50, "z": 1}
    cells = {(name, "a"): range(9) for name in starts}
    cells |= {(name, "b"): range(start, start + 9) for name, start in starts.items()}
    assert "a is the single winner on 2 and among several best on 1" in compare(runs(cells)).verdict


def test_one_usable_instance_decides_by_its_own_tests():
    cells = {("x", "a"): range(9), ("x", "b"): range(50, 59), ("y", "a"): [np.nan]}
    result = compare(runs(cells))
    assert result.best == ["a"]
    assert "a has the lowest mean cost" in result.verdict


def test_a_direction_by_instance_finds_instances_that_are_numbers():
    frame = pd.DataFrame(
        [(n, name, cost + n) for n in range(1, 9) for name, cost in (("low", 1), ("high", 9))],
        columns=["instance", "algorithm", "cost"],
    )
    for key in (int, float, str):
        assert compare(frame, maximize={key(n): True for n in range(1, 9)}).best == ["high"]
