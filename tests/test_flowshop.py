"""The bundled flow shop, against Taillard's and Ruiz and Stützle's published figures."""

import csv
from pathlib import Path

import numpy as np
import pytest

import workbench as wb
from workbench.runs.source import Source
from workbench.solver import Budget

FOLDER = Path(__file__).parents[1] / "studies/flowshop"


def rows(name):
    with (FOLDER / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


TAILLARD = rows("taillard.csv")


@pytest.fixture(scope="module")
def shop():
    names = ("problem", "neh", "iterated_greedy", "makespans_and_flow_times")
    return {name: Source.read(f"flowshop.py:{name}", FOLDER).load() for name in names}


def makespan(problem, found):
    return problem.cost(problem.space.solution(found["x"])[None])[0]


def test_the_first_instance_has_the_published_times(shop):
    assert shop["problem"](TAILLARD[0]).data["times"][:5, 0].tolist() == [54, 83, 15, 71, 77]


@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (2, 3), (7, 4), (8, 1)])
def test_the_makespan_follows_its_recurrence(shop, jobs, machines):
    problem = shop["problem"]({"jobs": jobs, "machines": machines, "seed": 987654321})
    orders = problem.space.sample(np.random.default_rng(1), 5).astype(int)
    for order, cost in zip(orders, problem.cost(orders), strict=True):
        done = np.zeros((jobs + 1, machines + 1))
        for (i, j), time in np.ndenumerate(problem.data["times"][order]):
            done[i + 1, j + 1] = max(done[i, j + 1], done[i + 1, j]) + time
        assert cost == done[-1, -1]


def test_neh_gives_the_published_deviations(shop):
    problems = map(shop["problem"], TAILLARD)
    costs = [makespan(one, shop["neh"]({}, one, 1, None)) for one in problems]
    assert costs == [int(row["neh"]) for row in TAILLARD]
    rpd = 100 * (np.array(costs) / [int(row["best_known"]) for row in TAILLARD] - 1)
    assert rpd[:60].reshape(6, 10).mean(axis=1).round(2).tolist() == [
        3.3,
        4.6,
        3.73,
        0.73,
        5.07,
        6.65,
    ]
    assert rpd.mean().round(2) == 3.33


@pytest.mark.parametrize("method", ["neh", "iterated_greedy"])
@pytest.mark.parametrize("evaluations", [1, 100, 209, 250, 5000])
def test_the_methods_keep_to_the_budget_and_repeat(shop, method, evaluations):
    problem = shop["problem"](TAILLARD[0])
    one, other = (shop[method]({}, problem, 3, Budget(evaluations)) for _ in range(2))
    assert one["evaluations"] <= evaluations and makespan(problem, one) == makespan(problem, other)


def test_iterated_greedy_comes_close_to_the_best_known(shop):
    gaps = []
    for row in TAILLARD[:30:3]:
        problem = shop["problem"](row)
        found = shop["iterated_greedy"]({}, problem, 1, Budget(400_000))
        gaps.append(100 * (makespan(problem, found) / int(row["best_known"]) - 1))
    assert min(gaps) == 0 and np.mean(gaps) < 0.4


def test_iterated_greedy_needs_evaluations(shop):
    with pytest.raises(wb.InputError, match="evaluations"):
        shop["iterated_greedy"]({}, shop["problem"](TAILLARD[0]), 1, Budget(seconds=1))


def test_no_training_instance_is_a_test_instance():
    seeds = [row["seed"] for row in rows("training.csv")]
    assert len(set(seeds) - {row["seed"] for row in TAILLARD}) == len(seeds) == 12


def test_two_objectives_by_hand(shop):
    # Job 1 leaves the machines at 2 and 7, and job 0 at 5 and 8.
    times = np.array([[3.0, 1.0], [2.0, 5.0]])
    assert shop["makespans_and_flow_times"](np.array([[1, 0]]), times).tolist() == [[8, 15]]
