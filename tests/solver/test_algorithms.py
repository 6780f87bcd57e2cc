import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import workbench as wb
from workbench.solver import draws


def batches(algorithm, iterations=1, variables=20, cost=lambda x: x.sum(axis=1), seed=1):
    seen = []
    problem = wb.Problem(
        lambda x: seen.append(x) or cost(x), [0] * variables, [10] * variables, vectorized=True
    )
    wb.minimize(problem, algorithm, iterations=iterations, seed=seed)
    return seen


def changes(parents, point):
    """How a point differs from the parent that it has most in common with."""
    return point - parents[(parents == point).sum(axis=1).argmax()]


@pytest.fixture
def stream():
    return np.array([1234567], dtype=np.uint64)


def test_the_stream_is_splitmix64(stream):
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]  # for this seed
    assert [draws.uniform(stream) for _ in published] == [(n >> 11) / 2**53 for n in published]
    assert stats.kstest(draws.uniforms(stream, 100, 100).ravel(), "uniform").pvalue > 0.01


def test_roulette_weighs_by_distance_from_the_worst(stream):
    wheel = draws.wheel(np.array([-3.0, 0, 1, np.inf, -1]))
    counts = np.bincount([draws.spin(stream, wheel) for _ in range(7000)], minlength=5)
    assert counts[2] == counts[3] == 0
    assert stats.chisquare(counts[[0, 1, 4]], [4000, 1000, 2000]).pvalue > 0.01


def test_segments_cover_the_ends_as_often_as_the_middle(stream):
    covered = np.zeros(8)
    for _ in range(8000):
        covered[slice(*draws.segment(stream, 8, 8))] += 1
    assert covered.min() > 0.92 * covered.max()


def test_ga_children_are_mirrored_blends_and_mutants_change_one_variable():
    parents, brood = batches(wb.GA(population=10, crossover_rate=0.5, mutation_rate=0.3))
    assert len(brood) == 2 * 3 + 3
    sums = (parents[:, None] + parents).reshape(-1, 20)
    for pair in brood[:6].reshape(3, 2, 20):
        assert np.isclose(sums, pair.sum(axis=0)).all(axis=1).any()
    assert [np.count_nonzero(changes(parents, mutant)) for mutant in brood[6:]] == [1, 1, 1]


def test_ga_keeps_the_best_of_old_and_new():
    seen = batches(wb.GA(population=6, crossover_rate=0, mutation_rate=1), iterations=30)
    for generation in range(1, len(seen)):
        earlier = np.concatenate(seen[:generation])
        survivors = earlier[np.argsort(earlier.sum(axis=1))[:6]]
        assert all(np.count_nonzero(changes(survivors, one)) == 1 for one in seen[generation])


def test_pso_starts_at_rest_and_keeps_its_velocity_limit():
    start, moved = batches(wb.PSO(population=9, social=1))
    leader = start[start.sum(axis=1).argmin()]
    assert ((moved - start) * (leader - moved) >= 0).all()
    steps = np.diff(batches(wb.PSO(inertia=1.5, velocity_limit=0.05), iterations=20), axis=0)
    assert np.abs(steps).max() == pytest.approx(0.5)


def test_abc_changes_one_variable_or_a_short_segment():
    sources, trials, _ = batches(wb.ABC(colony=60))
    assert ((trials != sources).sum(axis=1) == 1).all()
    sources, trials, _ = batches(wb.ABC(colony=60, neighbour="segment"))
    assert set((trials != sources).sum(axis=1)) == {1, 2}


@pytest.mark.parametrize(("limit", "restarts"), [(0, True), (1000, False)])
def test_abc_abandons_a_source_past_its_limit(limit, restarts):
    seen = batches(wb.ABC(colony=8, limit=limit), iterations=2, cost=lambda x: np.zeros(len(x)))
    assert ((seen[3] != seen[0]).sum(axis=1).max() == 20) == restarts


def test_sa_accepts_a_worse_neighbour_by_the_metropolis_rule():
    levels = iter([0.0, 1.0, 2.0])
    sa = wb.SA(initial_temperature=2, cooling=0.9, chains=3000, neighbours=1)
    start, _, second = batches(sa, 2, 200, cost=lambda x: np.full(len(x), next(levels)))
    accepted = int(((second != start).sum(axis=1) == 2).sum())
    assert stats.binomtest(accepted, 3000, np.exp(-1 / 2) * 199 / 200).pvalue > 0.01


def test_ica_ends_with_one_empire():
    sizes = [len(batch) for batch in batches(wb.ICA(population=12, empires=4), iterations=400)]
    assert sizes[1] == 8 and sizes[-1] == 11 and sizes[1:] == sorted(sizes[1:])


@given(
    size=st.integers(4, 9), variables=st.integers(1, 3), seed=st.integers(0, 99), flat=st.booleans()
)
def test_small_and_odd_populations_work(size, variables, seed, flat):
    cost = (lambda x: np.zeros(len(x))) if flat else (lambda x: x.sum(axis=1))
    for algorithm in (
        wb.GA(population=size - 2, mutation="segment"),
        wb.PSO(population=size - 2),
        wb.ABC(colony=size, limit=1, neighbour="segment"),
        wb.SA(chains=size - 3, neighbours=size - 3),
        wb.ICA(population=size, empires=1 + seed % (size - 1)),
    ):
        points = np.concatenate(batches(algorithm, 25, variables, cost, seed))
        assert len(points) > 25 and ((points >= 0) & (points <= 10)).all()


@pytest.mark.parametrize(
    ("method", "settings", "words"),
    [
        (wb.GA, {"population": 1}, "population: should be a whole number from 2"),
        (wb.GA, {"population": 10.5}, "whole number"),
        (wb.GA, {"population": True}, "whole number"),
        (wb.GA, {"crossover_rate": 0, "mutation_rate": 0}, "no child"),
        (wb.GA, {"mutation": "segmnt"}, "did you mean 'segment'"),
        (wb.PSO, {"inertia": float("nan")}, "inertia"),
        (wb.ABC, {"colony": 3}, "from 4"),
        (wb.SA, {"initial_temperature": 1, "final_temperature": 2}, "above"),
        (wb.ICA, {"population": 5, "empires": 5}, "no colony"),
    ],
)
def test_bad_parameters_are_refused_with_the_reason(method, settings, words):
    with pytest.raises(wb.InputError, match=words):
        method(**settings)
