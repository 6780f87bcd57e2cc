"""Sorting, crowding and the real-valued operators, against plain or published forms."""

import moocore
import numpy as np
import pytest
from scipy import stats

from workbench.solver.algorithms import mopso
from workbench.solver.dominance import crowding_distances, dominates, front_ranks
from workbench.solver.fronts import non_dominated
from workbench.solver.operators.reals import polynomial_mutation, simulated_binary_crossover

each_width = pytest.mark.parametrize("objectives", [2, 3, 5, 10])


def stream():
    return np.array([7], dtype=np.uint64)


def beats(values, violations, a, b):
    if violations[a] or violations[b]:
        return violations[a] < violations[b]
    return (values[a] <= values[b]).all() and (values[a] < values[b]).any()


@each_width
def test_ranks_are_moocores(objectives):
    rng = np.random.default_rng(objectives)
    for levels in (2, 5, 10**6):
        values = rng.integers(levels, size=(300, objectives)).astype(float)
        ranks, firsts = front_ranks(values, np.zeros(300))
        assert ranks.tolist() == moocore.pareto_rank(values).tolist()
        assert firsts.tolist() == [values.tolist().index(row) for row in values.tolist()]


@each_width
def test_constrained_ranks_are_those_of_peeling_off_fronts(objectives):
    rng = np.random.default_rng(objectives)
    for size in (1, 2, 7, 40):
        values = rng.integers(4, size=(size, objectives)).astype(float)
        violations = rng.choice([0, 0, 0, 1, 2.5, np.inf], size)
        table = [[beats(values, violations, a, b) for a in range(size)] for b in range(size)]
        for a, b in np.ndindex(size, size):
            assert dominates(values, violations, a, values, violations, b) == table[b][a]
        ranks, left = front_ranks(values, violations)[0], set(range(size))
        for rank in range(ranks.max() + 1):
            front = {b for b in left if not any(table[b][a] for a in left)}
            assert set(np.flatnonzero(ranks == rank)) == front
            left -= front


@each_width
def test_crowding_is_debs_and_a_repeat_gets_none(objectives):
    values = np.random.default_rng(1).random((60, objectives))
    ranks, expected = moocore.pareto_rank(values), np.zeros(60)
    for rank in set(ranks):
        for column in values.T:
            rows = sorted(np.flatnonzero(ranks == rank), key=column.__getitem__)
            expected[rows[1:-1]] += (column[rows[2:]] - column[rows[:-2]]) / np.ptp(column[rows])
            expected[[rows[0], rows[-1]]] = np.inf
    twice = np.vstack([values, values])
    found = crowding_distances(twice, *front_ranks(twice, np.zeros(120)))
    assert found == pytest.approx([*expected, *[0] * 60])


@each_width
def test_non_dominated_rows_are_distinct_and_sorted_in_their_own_signs(objectives):
    rng = np.random.default_rng(objectives)
    values, flags = rng.integers(4, size=(80, objectives)), rng.random(objectives) < 0.5
    turned, rows = np.where(flags, -values, values), values.tolist()
    free = [b for b in range(80) if not any(beats(turned, [0] * 80, a, b) for a in range(80))]
    expected = sorted({rows.index(rows[b]) for b in free}, key=rows.__getitem__)
    assert non_dominated(values, flags).tolist() == expected


def test_non_dominated_rows_of_odd_input():
    assert non_dominated([[np.nan, 0], [-np.inf, 0], [5, 5]]).tolist() == [2]
    assert non_dominated([[1, 1], [2, 2]], {"a": True, "b": True}.values()).tolist() == [1]
    assert non_dominated([]).size == non_dominated([[np.nan, 1]]).size == 0
    with pytest.raises(ValueError, match="a column for each objective"):
        non_dominated([[1, 2]], [True])


def box(lower, upper, size=1, whole=False):
    return np.full(size, float(lower)), np.full(size, float(upper)), np.full(size, whole)


@pytest.mark.parametrize("lower", [-1e9, -1.5])
def test_sbx_spreads_by_debs_distribution_cut_off_at_the_bound(lower):
    children, members, index = np.empty((20_000, 1)), np.array([[-1.0], [1.0]]), 2.0
    parents = np.tile([0, 1], 10_000)
    simulated_binary_crossover(stream(), members, parents, children, index, *box(lower, 1e9))
    pairs = children.reshape(-1, 2)
    crossed = pairs[(pairs != [-1, 1]).any(axis=1)]
    assert len(crossed) / len(pairs) == pytest.approx(0.5, abs=0.02)
    assert (crossed[:, 0] < crossed[:, 1]).mean() == pytest.approx(0.5, abs=0.02)

    def below(spread):
        return np.where(spread <= 1, spread ** (index + 1) / 2, 1 - spread ** -(index + 1) / 2)

    assert stats.kstest(crossed.max(axis=1), below).pvalue > 0.01
    assert stats.kstest(-crossed.min(axis=1), lambda s: below(s) / below(-lower)).pvalue > 0.01


def test_polynomial_mutation_follows_its_density_cut_off_at_the_bounds():
    points, index = np.full((10_000, 4), 12.0), 3.0
    polynomial_mutation(stream(), points, index, *box(10, 20, size=4))
    steps = (points[points != 12] - 12) / 10
    assert len(steps) / points.size == pytest.approx(1 / 4, abs=0.01)
    assert (steps > 0).mean() == pytest.approx(0.5, abs=0.02)
    size = stats.beta(1, index + 1).cdf  # the density is (index + 1)(1 − step)^index
    for side, room in ((steps[steps > 0], 0.8), (-steps[steps < 0], 0.2)):
        assert stats.kstest(size(side) / size(room), "uniform").pvalue > 0.01


def test_polynomial_mutation_moves_a_whole_variable_despite_rounding():
    points = np.ones((200, 1))
    polynomial_mutation(stream(), points, 100.0, *box(0, 2, whole=True))
    assert set(np.rint(points).flat) == {0, 2}


def test_the_grid_favours_sparse_cells_as_leaders_and_thins_crowded_ones():
    first = np.array([0.9, 0, 1, 0.8, 0.85, 0.4])
    order, cells = mopso._grid(np.column_stack((first, -first)), 3)
    assert order.tolist() == [1, 5, 0, 2, 3, 4] and cells.tolist() == [0, 1, 2, 2, 2, 2]
    shares = np.bincount(mopso._leaders(stream(), cells, 20_000, 1.0)) / 20_000
    assert shares == pytest.approx(np.array([16, 16, 1, 1, 1, 1]) / 36, abs=0.01)
    assert cells[mopso._thin(stream(), cells, 3, 50.0)].tolist() == [0, 1, 2]
    assert mopso._thin(stream(), cells, 1, 0.0).sum() == 1
