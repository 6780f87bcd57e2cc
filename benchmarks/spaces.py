"""How close the default settings come to the optimum on permutations and bit strings.

python benchmarks/spaces.py [--methods ga sa] [--instances 3] [--seeds 3] [--first 100]
"""

import argparse
import csv
import runpy
from collections.abc import Callable

import numpy as np
from common import STUDIES, header, row
from numba import njit
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import workbench as wb
from workbench.solver.algorithms import algorithms_for

ALGORITHMS = algorithms_for("one")
Instance = tuple[wb.Problem, float, int]  # with its reference cost and its evaluations
EXACT = {"integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}


@njit
def tour_lengths(orders: np.ndarray, distances: np.ndarray) -> np.ndarray:
    lengths = np.zeros(len(orders))
    for tour in range(len(orders)):
        for at in range(orders.shape[1]):
            lengths[tour] += distances[orders[tour, at - 1], orders[tour, at]]
    return lengths


def shortest_tour(distances: np.ndarray) -> float:
    """The proven optimum, by HiGHS with a cut for each subtour that turns up."""
    size = len(distances)
    one, other = np.triu_indices(size, 1)
    cities = np.arange(size)[:, None]
    rules = [LinearConstraint(sparse.csr_array((one == cities) | (other == cities)), 2, 2)]
    while True:
        found = milp(distances[one, other], constraints=rules, **EXACT)
        used = found.x > 0.5
        edges = sparse.coo_array((np.ones(size), (one[used], other[used])), shape=(size, size))
        count, labels = connected_components(edges, directed=False)
        if count == 1:
            return found.fun
        inside = labels == np.arange(count)[:, None]
        within = sparse.csr_array(inside[:, one] & inside[:, other])
        rules.append(LinearConstraint(within, ub=inside.sum(axis=1) - 1))


def tour(number: int, clustered: bool) -> Instance:
    rng, size = np.random.default_rng(number), 50 + 10 * (number % 3)
    cities = 1000 * rng.random((size, 2))
    if clustered:
        cities = cities[rng.integers(5, size=size)] + rng.normal(0, 80, (size, 2))
    distances = np.rint(cdist(cities, cities))
    problem = wb.Problem(lambda x: tour_lengths(x, distances), permutation=size, vectorized=True)
    return problem, shortest_tour(distances), 80 * size**2


@njit
def assignment_costs(orders: np.ndarray, flows: np.ndarray, distances: np.ndarray) -> np.ndarray:
    costs = np.zeros(len(orders))
    for at in range(len(orders)):
        for i in range(len(flows)):
            for j in range(i):
                costs[at] += 2 * flows[i, j] * distances[orders[at, i], orders[at, j]]
    return costs


@njit
def tabu_search(flows: np.ndarray, distances: np.ndarray, steps: int) -> float:
    """The best cost of a tabu search over all swaps: a reference, but no proof."""
    np.random.seed(1)
    size = len(flows)
    order, tabu_until = np.random.permutation(size), np.zeros((size, size))
    best = cost = assignment_costs(order.reshape(1, size), flows, distances)[0]
    for step in range(steps):
        least, one, other = np.inf, 0, 1
        for i in range(size):
            for j in range(i):
                a, b, change = order[i], order[j], 0.0
                for k in range(size):
                    if k != i and k != j:
                        nearer = distances[b, order[k]] - distances[a, order[k]]
                        change += 2 * (flows[i, k] - flows[j, k]) * nearer
                allowed = min(tabu_until[i, b], tabu_until[j, a]) <= step or cost + change < best
                if step % 500 < 5:  # a few random swaps, to leave the valley
                    allowed = np.random.random() < 0.02
                if allowed and change < least:
                    least, one, other = change, i, j
        if least < np.inf:
            for i in (one, other):
                tabu_until[i, order[i]] = step + size * (0.5 + np.random.random())
            order[one], order[other] = order[other], order[one]
            cost += least
            best = min(best, cost)
    return best


def assignment(number: int, layout: str) -> Instance:
    """Uniform flows and distances, or sparse and skewed flows on a grid or between clusters."""
    rng = np.random.default_rng(number)
    flows, distances = rng.integers(100, size=(2, 20, 20)).astype(float)
    if layout == "clusters":
        places = 1000 * rng.random((4, 2))[rng.integers(4, size=20)] + rng.normal(0, 50, (20, 2))
        distances = np.rint(cdist(places, places))
        flows = np.floor(10 ** rng.uniform(-3, 3, (20, 20)))
    if layout == "grid":
        cells = np.argwhere(np.ones((4, 5)))
        distances = cdist(cells, cells, "cityblock")
        flows = np.floor(10 ** rng.uniform(-2, 2, (20, 20)))
    flows, distances = (np.triu(half, 1) + np.triu(half, 1).T for half in (flows, distances))
    problem = wb.Problem(
        lambda x: assignment_costs(x, flows, distances), permutation=20, vectorized=True
    )
    return problem, tabu_search(flows, distances, 50_000), 100_000


def flow_shop(number: int) -> Instance:
    with (STUDIES / "flowshop/taillard.csv").open(encoding="utf-8") as file:
        shop = list(csv.DictReader(file))[40 + number % 10]
    return FLOW_SHOP["problem"](shop), float(shop["best_known"]), 200_000


def one_max(number: int) -> Instance:
    size = 200 + 100 * (number % 3)
    problem = wb.Problem(lambda x: x.sum(axis=1), binary=size, vectorized=True, maximize=True)
    return problem, size, 100 * size


def knapsack(number: int) -> Instance:
    values, weights = np.random.default_rng(number).integers(1, 100, (2, 100))
    capacity = weights.sum() // 4
    problem = wb.Problem(
        lambda x: x @ values, binary=100, vectorized=True, maximize=True,
        constraints=lambda x: x @ weights - capacity,
    )  # fmt: skip
    optimum = -milp(-values, constraints=LinearConstraint(weights, ub=capacity), **EXACT).fun
    return problem, optimum, 50_000


FLOW_SHOP = runpy.run_path(str(STUDIES / "flowshop/flowshop.py"))
KINDS: dict[str, Callable[[int], Instance]] = {
    "Tour, uniform cities": lambda number: tour(number, clustered=False),
    "Tour, clustered cities": lambda number: tour(number, clustered=True),
    "Assignment, uniform flows": lambda number: assignment(number, "uniform"),
    "Assignment, skewed flows on a grid": lambda number: assignment(number, "grid"),
    "Assignment, very skewed flows between clusters": lambda number: assignment(number, "clusters"),
    "Flow shop, 50×10": flow_shop,
    "OneMax": one_max,
    "Knapsack": knapsack,
}


def gaps(instances: list[Instance], algorithm: wb.Algorithm, seeds: int) -> str:
    """The mean and the worst gap in per cent."""
    found = [
        (wb.minimize(problem, algorithm, evaluations=evaluations, seed=seed).cost / reference - 1)
        * (-100 if problem.maximize else 100)
        for problem, reference, evaluations in instances
        for seed in range(seeds)
    ]
    return f"{np.mean(found) + 0:.1f} / {max(found) + 0:.1f}".replace("inf", "∞")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=ALGORITHMS, default=list(ALGORITHMS))
    parser.add_argument("--instances", type=int, default=3)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first", type=int, default=100, help="the first instance's number")
    given = parser.parse_args()
    header("Mean / worst gap, %", *map(str.upper, given.methods))
    for kind, build in KINDS.items():
        instances = [build(given.first + at) for at in range(given.instances)]
        row([kind, *(gaps(instances, ALGORITHMS[name](), given.seeds) for name in given.methods)])


if __name__ == "__main__":
    main()
