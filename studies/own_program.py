"""Stands for a solver in any language: it takes arguments, and prints its cost last.

It anneals a tour of 40 cities. studies/own_program.toml calibrates it.
"""

import argparse
import math
import random

parser = argparse.ArgumentParser()
parser.add_argument("--temperature", type=float, default=0.1)
parser.add_argument("--cooling", type=float, default=0.999)
parser.add_argument("--steps", type=int, default=10_000)
parser.add_argument("--seed", type=int, default=1)
options = parser.parse_args()

layout = random.Random(0)
tour = [(layout.random(), layout.random()) for _ in range(40)]
chance, temperature = random.Random(options.seed), options.temperature

for _ in range(options.steps):
    i, j = sorted(chance.sample(range(1, len(tour)), 2))
    a, b, c, d = tour[i - 1], tour[i], tour[j], tour[(j + 1) % len(tour)]
    change = math.dist(a, c) + math.dist(b, d) - math.dist(a, b) - math.dist(c, d)
    if change <= temperature * chance.expovariate(1):
        tour[i : j + 1] = reversed(tour[i : j + 1])
    temperature *= options.cooling

print("tour length", sum(map(math.dist, tour, tour[1:] + tour[:1])))
