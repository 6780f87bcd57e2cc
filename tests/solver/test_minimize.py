import itertools
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench as wb
from workbench.solver.algorithms import algorithms_for
from workbench.solver.result import HISTORY_ROWS

each_method = pytest.mark.parametrize("method", algorithms_for("one").values())
each_metaheuristic = pytest.mark.parametrize(
    "method", [one for one in algorithms_for("one").values() if one is not wb.RandomSearch]
)


def sphere(x):
    return float(np.sum((x - 1) ** 2))


def spied(function=sphere, lower=(-5,) * 4, upper=(5,) * 4, **options):
    seen = []
    problem = wb.Problem(lambda x: seen.append(x) or function(x), lower, upper, **options)
    return problem, seen


@each_method
@given(budget=st.integers(1, 400), seed=st.integers(0, 2**40))
def test_the_budget_is_met_exactly_and_the_result_is_the_best_point_seen(method, budget, seed):
    problem, seen = spied(integer=[True, False, False, True], lower=[-5.5, 2, 0, -3])
    result = wb.minimize(problem, method(), evaluations=budget, seed=seed)
    points = np.array(seen)
    assert len(seen) == result.evaluations == budget
    assert (points >= [-5, 2, 0, -3]).all() and (points <= 5).all()
    assert (points[:, [0, 3]] % 1 == 0).all()
    assert result.cost == sphere(result.x) == min(map(sphere, seen))


@each_method
def test_a_seed_repeats_and_another_differs(method):
    problem, _ = spied()
    costs = [wb.minimize(problem, method(), evaluations=500, seed=seed).cost for seed in (3, 3, 4)]
    assert costs[0] == costs[1] != costs[2]


@each_method
def test_a_vectorized_function_gives_the_same_run(method):
    batched = wb.Problem(lambda x: np.sum((x - 1) ** 2, axis=1), [-5] * 4, [5] * 4, vectorized=True)
    one, other = (wb.minimize(p, method(), evaluations=900) for p in (spied()[0], batched))
    assert one.x.tolist() == other.x.tolist()


@each_metaheuristic
def test_it_finds_the_optimum_of_a_bowl_and_of_whole_numbers(method):
    assert wb.minimize(spied()[0], method(), evaluations=8000).cost < 1e-2
    assert wb.minimize(spied(integer=True)[0], method(), evaluations=4000).cost == 0


@each_method
def test_it_fills_a_knapsack_as_well_as_enumeration_does(method):
    values, weights = np.array([9, 7, 8, 3, 6, 5, 4]), np.array([6, 5, 7, 1, 4, 3, 3])
    best = max(values @ x for x in itertools.product((0, 1), repeat=7) if weights @ x <= 14)
    problem = wb.Problem(
        values.dot, [0] * 7, [1] * 7, integer=True, maximize=True,
        constraints=lambda x: weights @ x - 14,
    )  # fmt: skip
    results = [wb.minimize(problem, method(), evaluations=2000, seed=seed) for seed in range(5)]
    assert all(result.feasible and weights @ result.x <= 14 for result in results)
    assert max(result.cost for result in results) == best
    assert results[0].history["best"].dropna().is_monotonic_increasing


@each_method
def test_an_infeasible_result_cannot_pass_for_a_good_one(method):
    problem = wb.Problem(sphere, [0, 0], [1, 1], constraints=lambda x: 3 - x.sum())
    result = wb.minimize(problem, method(), evaluations=3000)
    assert not result.feasible and result.cost == np.inf
    assert result.violation == pytest.approx(1, abs=0.05)
    assert "no feasible point" in repr(result)


@each_metaheuristic
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_cost_that_is_no_number_never_wins(method, bad):
    problem, _ = spied(lambda x: bad if x[0] < 0 else sphere(x))
    result = wb.minimize(problem, method(), evaluations=3000)
    assert result.feasible and 0 <= result.cost < 1
    assert not wb.minimize(spied(lambda x: bad)[0], method(), evaluations=300).feasible


@each_method
def test_the_history_is_bounded_and_ends_at_the_result(method):
    problem = wb.Problem(lambda x: np.sum(x**2, axis=1), [-5] * 3, [5] * 3, vectorized=True)
    result = wb.minimize(problem, method(), iterations=1500)
    history = result.history
    assert result.iterations == 1500 and HISTORY_ROWS / 2 <= len(history) <= HISTORY_ROWS
    assert history.iloc[-1][["evaluations", "best"]].tolist() == [result.evaluations, result.cost]
    assert history["best"].is_monotonic_decreasing and history["evaluations"].is_unique
    assert (history["mean"] >= history["best"]).all()


def test_a_time_budget_stops_within_a_batch(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    def slow(x):
        clock[0] += 1
        return 0.0

    assert wb.minimize(spied(slow)[0], wb.GA(population=500), seconds=20).evaluations == 20


def test_an_objective_may_write_to_its_argument():
    def careless(x):
        x -= 1
        return x @ x

    result = wb.minimize(wb.Problem(careless, [-5] * 2, [5] * 2), wb.PSO(), evaluations=3000)
    assert result.x == pytest.approx([1, 1], abs=0.01)


def test_a_new_algorithm_cannot_overspend_or_spin():
    class Greedy(wb.Algorithm):
        def search(self, run):
            while True:
                try:
                    run.evaluate(run.uniform(7).tolist())
                except Exception:
                    continue

    class Idle(wb.Algorithm):
        def search(self, run):
            run.evaluate(run.uniform(2))
            while True:
                yield

    assert wb.minimize(spied()[0], Greedy(), evaluations=30).evaluations == 30
    assert wb.minimize(spied()[0], Idle(), evaluations=30).evaluations == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda p: wb.minimize(p, wb.GA()), "give evaluations"),
        (lambda p: wb.minimize(p, wb.GA(), evaluations=0), "evaluations"),
        (lambda p: wb.minimize(p, wb.GA(), iterations=2.5), "whole number"),
        (lambda p: wb.minimize(p, wb.GA(), seconds=float("nan")), "seconds"),
        (lambda p: wb.minimize(p, wb.GA, evaluations=9), "GA()"),
        (lambda p: wb.minimize(p, wb.GA(), evaluations=9, seed=-1), "seed"),
        (lambda p: wb.Problem(sphere, [0, 2], [1, 1]), "variable 2"),
        (lambda p: wb.Problem(sphere, [0], [1, 1]), "hold 1 and 2"),
        (lambda p: wb.Problem(sphere, [0.2], [0.8], integer=True), "whole number"),
        (lambda p: wb.Problem(sphere, [0], [np.inf]), "finite"),
        (lambda p: wb.minimize(spied(vectorized=True)[0], wb.GA(), evaluations=9), "vectorized"),
        (lambda p: wb.minimize(spied(lambda x: None)[0], wb.GA(), evaluations=9), "None"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(wb.InputError) as error:
        call(spied()[0])
    assert words in str(error.value)
