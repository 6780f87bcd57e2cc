from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from workbench.errors import InputError
from workbench.stats import coverage as coverage_module
from workbench.stats import distances, hypervolume, indicators, pooled_front
from workbench.stats.attainment import attainment_surfaces, median_fronts
from workbench.stats.coverage import coverage, coverage_notes
from workbench.stats.front_notes import front_notes
from workbench.stats.indicators import INDICATORS, indicator_values

WORKED = {
    "hv": (0.80375, 0.77875),
    "igd_plus": (0.02083, 0.06496),
    "igd": (0.08590, 0.13612),
    "gd": (0, 0.03494),
    "epsilon": (0.0625, 0.1875),
    "nps": (4, 4),
    "mid": (0.74152, 0.61784),
    "dm": (1.41421, 0.79550),
    "spacing": (0.17678, 0.03608),
    "sns": (0.29963, 0.12557),
    "qm": (0.66667, 0.5),
}


def notes(runs):
    return " ".join(front_notes(runs, INDICATORS))


def random_rows(seed):
    """Whole numbers, so that runs share points and tie in single objectives."""
    random = np.random.default_rng(seed)
    shapes = [(random.integers(1, 8), 2 + seed % 4) for _ in range(7)]
    return [("ABC"[at % 3], random.integers(0, 9, shape)) for at, shape in enumerate(shapes)]


def best_of(points):
    points = np.unique(points, axis=0)
    return points[(points[:, None] <= points).all(axis=2).sum(axis=0) == 1]


def test_the_worked_example(front_table):
    points = pd.read_csv(Path(__file__).parent / "data/fronts.csv").groupby("algorithm")
    runs = front_table([(name, rows[["f1", "f2"]]) for name, rows in points])
    values = indicator_values(runs)
    assert list(values) == list(INDICATORS) == list(WORKED)
    assert pytest.approx(np.array(list(WORKED.values())), abs=5e-6) == values.to_numpy().T
    higher = [name for name, one in INDICATORS.items() if one.maximize]
    assert higher == ["hv", "nps", "dm", "sns", "qm"]
    assert coverage(runs).to_numpy().tolist() == [
        ["", "Ash", "Birch", 0.5],
        ["", "Birch", "Ash", 0.25],
    ]
    assert notes(runs) == ""


@pytest.mark.parametrize("seed", range(12))
def test_against_the_definitions(front_table, seed):
    rows = random_rows(seed)
    fronts = [best_of(points) for _, points in rows]
    every = np.concatenate(fronts)
    pooled = best_of(every)
    ideal, span = pooled.min(axis=0), np.ptp(pooled, axis=0)
    span = np.where(span, span, np.ptp(every, axis=0))
    pooled, fronts = (pooled - ideal) / span, [(front - ideal) / span for front in fronts]
    runs = front_table(rows)
    for front, found in zip(fronts, indicator_values(runs).to_dict("records"), strict=True):
        excess, lengths = front[:, None] - pooled, np.linalg.norm(front, axis=1)
        subsets = (s for n in range(len(front)) for s in combinations(front, n + 1))
        several = len(front) > 1
        neighbours = np.sort(cdist(front, front, "cityblock"))[:, int(several)]
        assert found == pytest.approx(
            {
                "hv": sum(-((-1) ** len(s)) * (1.1 - np.max(s, 0)).clip(0).prod() for s in subsets),
                "igd_plus": np.linalg.norm(excess.clip(0), axis=2).min(axis=0).mean(),
                "igd": cdist(front, pooled).min(axis=0).mean(),
                "gd": cdist(front, pooled).min(axis=1).mean(),
                "epsilon": excess.max(axis=2).min(axis=0).max(),
                "nps": len(front),
                "mid": lengths.mean(),
                "dm": np.linalg.norm(np.ptp(front, axis=0)),
                "spacing": neighbours.std(ddof=several),
                "sns": lengths.std(ddof=several),
                "qm": (cdist(front, pooled) == 0).sum() / len(pooled),
            },
            abs=1e-12,
        )
    named = list(zip((name for name, _ in rows), fronts, strict=True))
    for _, a, b, share in coverage(runs).to_numpy():
        shares = [
            (first[:, None] <= second).all(axis=2).any(axis=0).mean()
            for (one, first), (other, second) in product(named, named)
            if (one, other) == (a, b)
        ]
        assert share == pytest.approx(np.mean(shares))


@pytest.mark.parametrize("seed", range(12))
def test_scale_order_signs_and_dominated_points_change_nothing(front_table, seed):
    rows, random = random_rows(seed), np.random.default_rng(seed)
    width = rows[0][1].shape[1]
    factors = 10 ** random.uniform(-6, 6, width) * random.choice([-1, 1], width)
    order = random.permutation(width)

    def changed(points):
        padded = random.permutation(np.concatenate([points, points[:2], points + 30]))
        return (padded[:, order] - 4) * factors

    first = front_table(rows)
    second = front_table([(n, changed(p)) for n, p in rows[::-1]], np.flatnonzero(factors < 0))
    assert indicator_values(second).to_numpy()[::-1] == pytest.approx(
        indicator_values(first).to_numpy(), abs=1e-10
    )
    shares = [coverage(runs).sort_values(["a", "b"])["share"].tolist() for runs in (first, second)]
    assert shares[0] == pytest.approx(shares[1])


@pytest.mark.parametrize("objectives", [2, 5, 10])
def test_the_compliant_indicators_never_prefer_a_dominated_front(front_table, sphere, objectives):
    random = np.random.default_rng(objectives)
    good, other = (sphere(random, 40, objectives) for _ in range(2))
    worse = good + 1e-4 * random.random(good.shape)
    values = indicator_values(front_table([("good", good), ("worse", worse), ("other", other)]))
    compliant = {name: one for name, one in INDICATORS.items() if one.compliant}
    assert list(compliant) == ["hv", "igd_plus", "epsilon"]
    for name, one in compliant.items():
        assert (values[name][0] > values[name][1]) == one.maximize


def test_each_instance_has_its_own_pooled_front_and_failed_runs_have_no_values(front_table):
    own = [("A", [[0, 4], [4, 0]]), ("B", [[2, 2]])]
    failed = [("A", None), ("A", np.empty((0, 2))), ("B", [[0, 0], [1, np.nan]])]
    rows = [(*row, "p") for row in (*failed, *own)] + [("A", [[-9, -9]], "q"), ("A", None, "r")]
    runs = front_table(rows)
    runs = replace(runs, frame=runs.frame.set_axis(list("abcdefg")))
    values = indicator_values(runs)
    assert runs.succeeded.tolist() == [False] * 3 + [True] * 3 + [False]
    assert values.loc[list("abcg")].isna().all(axis=None)
    assert (values.loc[["d", "e"]].to_numpy() == indicator_values(front_table(own))).all(axis=None)


def test_a_pooled_front_of_one_point(front_table):
    runs = front_table([("A", [[5, 5]]), ("B", [[5, 7]]), ("C", [[6, 9], [9, 6]])])
    values = indicator_values(runs)
    assert values["hv"].tolist() == pytest.approx([1.21, 0.66, 0.16])
    assert values.loc[0, ["dm", "spacing", "sns", "qm"]].tolist() == [0, 0, 0, 1]
    assert "pooled front is a single point" in notes(runs) and "the one run of A" in notes(runs)
    assert indicator_values(front_table([("A", [[0, 3]])] * 2)).notna().all(axis=None)


@pytest.mark.parametrize("level", [0, 0.3, 1e9])
def test_a_run_that_is_worse_on_a_constant_objective_does_not_tie(front_table, level):
    best = np.array([[0, 1, np.nextafter(level, 1) if level else 0], [1, 0, level]])
    runs = front_table([("A", best), ("B", best + np.array([0, 0, 1e-3]))])
    values = indicator_values(runs)
    assert values["hv"].tolist() == pytest.approx([0.231, 0.021], abs=1e-3)
    assert values["epsilon"].tolist() == pytest.approx([0, 1], abs=1e-3)
    assert "does not vary in 'f3'" in notes(runs)


def test_runs_beyond_the_reference_point_are_named(front_table):
    far = [("B", [[3, 3], [2, 4]]), ("B", [[1e300, 2], [2, 1e300]])]
    runs = front_table([("A", [[0, 1e-9], [1e-9, 0]]), *far])
    assert np.isfinite(indicator_values(runs)).all(axis=None)
    assert "hypervolume is 0 in all 2 runs of B" in notes(runs)


def test_only_what_is_asked_for_is_computed_and_only_once(front_table, monkeypatch):
    calls = []
    for name, one in INDICATORS.items():
        counting = replace(one, compute=lambda p, n=name, f=one.compute: calls.append(n) or f(p))
        monkeypatch.setitem(indicators.INDICATORS, name, counting)
    runs = front_table(random_rows(0))
    for names in (["mid"], ["hv", "mid"], ["hv"]):
        assert list(indicator_values(runs, names)) == names
    assert calls == ["mid", "hv"]


def test_a_large_hypervolume_is_estimated_and_says_so(front_table, sphere, monkeypatch):
    random = np.random.default_rng(1)
    rows = [(name, sphere(random, 32, 10)) for name in "AB"]
    runs = front_table(rows)
    estimated = indicator_values(runs, ["hv"])
    assert estimated.equals(indicator_values(front_table(rows), ["hv"]))
    assert "Monte Carlo estimate" in notes(runs) and "100,000 seeded" in notes(runs)
    monkeypatch.setitem(hypervolume.MOST_EXACT, 10, 32)
    exact = indicator_values(runs := front_table(rows), ["hv"])
    assert estimated["hv"].tolist() == pytest.approx(exact["hv"].tolist(), rel=0.01)
    assert not estimated.equals(exact) and notes(runs) == ""


def test_large_distances_and_coverage_are_estimated_and_say_so(front_table, sphere, monkeypatch):
    random = np.random.default_rng(2)
    sizes = [("A", 900, 1), ("A", 1500, 1.2), ("B", 1200, 1.15), ("B", 600, 1.3)]
    rows = [(name, sphere(random, count, 5, radius)) for name, count, radius in sizes]
    exact, shares = indicator_values(runs := front_table(rows)), coverage(runs)["share"]
    assert notes(runs) == "" and coverage_notes(runs) == []
    monkeypatch.setattr(coverage_module, "_POINTS_AT_ONCE", 1000)
    assert coverage(runs)["share"].tolist() == shares.tolist()
    monkeypatch.setattr(distances, "MOST_PAIRS", 4_500_000)
    monkeypatch.setattr(coverage_module, "MOST_EXACT", 4000)
    runs, means = front_table(rows), ["igd_plus", "igd", "gd", "spacing"]
    assert indicator_values(runs, means).to_numpy() == pytest.approx(
        exact[means].to_numpy(), rel=0.1, abs=2e-3
    )
    assert coverage(runs)["share"].tolist() == pytest.approx(shares.tolist(), abs=0.03)
    assert notes(runs).count("estimate") == 3 and coverage_notes(runs)


def test_too_much_is_refused(front_table, monkeypatch):
    with pytest.raises(InputError, match="2 to 10 objectives"):
        indicator_values(front_table([("A", np.eye(11))]))
    monkeypatch.setattr(pooled_front, "MAX_VALUES", 15)
    with pytest.raises(InputError, match="on p have 4 points, more than the limit of 3 for 4"):
        indicator_values(front_table([("A", np.eye(4), "p")]))


@pytest.mark.parametrize("count", [1, 4, 5])
def test_attainment_surfaces_against_counting(front_table, count):
    random, signs = np.random.default_rng(count), np.array([1, -1])
    fronts = [random.integers(0, 12, (6, 2)) for _ in range(count)]
    runs = front_table([*(("A", signs * front) for front in fronts), ("B", None)], maximize=[1])
    grid = np.array(list(product(range(12), repeat=2)))
    attained = sum((front[:, None] <= grid).all(axis=2).any(axis=0) for front in fronts)
    for percent, least in ((0, 1), (50, count / 2), (100, count)):
        [surface] = attainment_surfaces(runs, "", percent).values()
        assert (signs * surface).tolist() == best_of(grid[attained >= least]).tolist()


def test_the_median_front_is_that_of_the_middle_run(front_table):
    runs = front_table([("A", 9 * np.eye(3) + shift) for shift in (0.2, 0, 0.1)])
    assert median_fronts(runs, "")["A"].min() == 0.1
    assert median_fronts(runs, "", scaled=True)["A"].min() == pytest.approx(0.1 / 9)
