import random

import numpy as np


def walk(settings, problem, seed, budget):
    if seed % 7 == 0:
        return float("nan")  # a failure without a traceback, which would hold paths
    draw, width = random.Random(seed).random, problem.upper - problem.lower
    best, lowest = problem.lower + width / 2, float("inf")
    for _ in range(budget.evaluations):
        move = np.array([2 * draw() - 1 for _ in width]) * width * settings["step"]
        x = np.clip(best + move, problem.lower, problem.upper)
        if (cost := problem.cost(x)) < lowest:
            best, lowest = x, cost
    return {"x": best}
