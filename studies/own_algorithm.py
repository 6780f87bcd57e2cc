"""Add an algorithm of your own, and a SciPy solver, beside the built-in ones.

Run it with `python studies/own_algorithm.py`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import dual_annealing

import workbench as wb


@dataclass
class DE(wb.Algorithm):
    """Differential evolution. The fields are its parameters."""

    population: int = 30
    weight: float = 0.6
    crossover: float = 0.5

    def search(self, run):
        points = run.uniform(self.population)
        costs = run.evaluate(points)
        while True:  # the run ends the loop when the budget is spent
            a, b, c = (run.rng.permutation(points) for _ in range(3))
            crossed = run.rng.random(points.shape) < self.crossover
            trials = np.where(crossed, a + self.weight * (b - c), points)
            trial_costs = run.evaluate(trials)
            better = trial_costs <= costs
            points[better], costs[better] = trials[better], trial_costs[better]
            yield  # one iteration is done


def annealing(settings, problem, seed, budget):
    """Any function of these four arguments can stand as an algorithm."""
    bounds = list(zip(problem.lower, problem.upper, strict=True))
    return dual_annealing(
        problem.cost, bounds, maxfun=budget.evaluations, no_local_search=True, rng=seed, **settings
    )


def rastrigin(x):
    return 10 * len(x) + np.sum(x**2 - 10 * np.cos(2 * np.pi * x))


study = wb.Study(
    title="Differential evolution on Rastrigin's function",
    problems=[wb.Problem(rastrigin, lower=[-5.12] * 10, upper=[5.12] * 10)],
    algorithms=[
        {
            "method": DE,
            "factors": {
                "population": [10, 20, 40],
                "weight": [0.3, 0.5, 0.8],
                "crossover": [0.1, 0.5, 0.9],
            },
        },
        {"method": wb.ABC, "factors": {"colony": [10, 20, 40], "limit": [20, 100, 500]}},
        wb.GA(),
        {"name": "SciPy annealing", "method": annealing},
    ],
    budget={"evaluations": 5000},
    calibration={"replicates": 3},
    comparison={"runs": 15},
)

if __name__ == "__main__":
    print(study.run("reports/own_algorithm"))
