"""Final costs against mealpy's namesakes, with the defaults on both sides.

python benchmarks/quality.py
"""

import numpy as np
from common import cost, header, row, standard
from peers import MEALPY, Objective

import workbench as wb
from workbench.solver import ALGORITHMS

FUNCTIONS = ("sphere", "rastrigin", "rosenbrock", "ackley", "griewank")
VARIABLES, EVALUATIONS, SEEDS = 30, 20_000, range(1, 11)


def main() -> None:
    header("Ours / mealpy", *FUNCTIONS, "No worse")
    for name in MEALPY:
        method, medians = ALGORITHMS[name], []
        for function in FUNCTIONS:
            problem = standard(function, VARIABLES)
            objective = Objective(problem.cost, problem.cost, problem.lower, problem.upper)
            ours = [wb.minimize(problem, method(), evaluations=EVALUATIONS, seed=s) for s in SEEDS]
            theirs = [MEALPY[name](objective, None, EVALUATIONS, seed) for seed in SEEDS]
            medians.append((np.median([result.cost for result in ours]), np.median(theirs)))
        cells = [f"{cost(ours)} / {cost(theirs)}" for ours, theirs in medians]
        row([name.upper(), *cells, sum(ours <= theirs for ours, theirs in medians)])


if __name__ == "__main__":
    main()
