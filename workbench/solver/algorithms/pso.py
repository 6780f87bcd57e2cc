"""Particle swarm optimisation with a global best."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.solver import draws
from workbench.solver.algorithm import Algorithm, count, number
from workbench.solver.arrays import Floats
from workbench.solver.compiled import kernel
from workbench.solver.rows import copy_row, lowest
from workbench.solver.run import Run


@dataclass(frozen=True)
class PSO(Algorithm):
    """Particle swarm optimisation with a global best.

    Each particle is drawn to its own best point and to the swarm's.

    Inertia shrinks by the share `inertia_decay` in each iteration. `velocity_limit` is a share of
    each variable's range.
    """

    needs_real_vectors = True

    population: int = count(50, low=2)
    cognitive: float = number(2.3, 0)
    social: float = number(1.1, 0)
    inertia: float = number(0.65, 0)
    inertia_decay: float = number(0.0, 0, 1)
    velocity_limit: float | None = number(None, 1e-12)

    def search(self, run: Run) -> Iterator[None]:
        points = run.uniform(self.population)
        costs = run.evaluate(points)
        velocities, bests, best_costs = np.zeros_like(points), points.copy(), costs.copy()
        fastest = fastest_moves(run, self.velocity_limit)
        inertia = self.inertia
        while True:
            _step(
                run._stream, points, costs, velocities, bests, best_costs,
                inertia, self.cognitive, self.social, fastest,
            )  # fmt: skip
            costs = run.evaluate(points)
            inertia *= 1 - self.inertia_decay
            yield


def fastest_moves(run: Run, limit: float | None) -> Floats:
    """Each variable's highest speed. A whole variable must be able to move by one."""
    if not limit:
        return np.full(len(run.lower), np.inf)
    return np.maximum(limit * (run.upper - run.lower), run.integer)


@kernel
def _step(
    stream: draws.Stream, points: Floats, costs: Floats, velocities: Floats,
    bests: Floats, best_costs: Floats,
    inertia: float, cognitive: float, social: float, fastest: Floats,
) -> None:  # fmt: skip
    """Update each particle's best point, and move all toward the best of those."""
    for row in range(len(points)):
        if costs[row] <= best_costs[row]:
            best_costs[row] = costs[row]
            copy_row(bests, row, points, row)
    best = lowest(best_costs, 0, len(points))
    leader = bests[best : best + 1].copy()
    fly(stream, points, velocities, bests, leader, inertia, cognitive, social, fastest)


@kernel
def fly(
    stream: draws.Stream,
    points: Floats,
    velocities: Floats,
    bests: Floats,
    leaders: Floats,
    inertia: float,
    cognitive: float,
    social: float,
    fastest: Floats,
) -> None:
    """Move each particle. `leaders` has one row for all, or a row for each."""
    size, variables = points.shape
    own, shared = draws.reserve(stream, points.size), draws.reserve(stream, points.size)
    for row in range(size):
        leader = min(row, len(leaders) - 1)
        for at in range(variables):
            x, draw = points[row, at], row * variables + at
            velocity = (
                inertia * velocities[row, at]
                + cognitive * draws.reserved(own, draw) * (bests[row, at] - x)
                + social * draws.reserved(shared, draw) * (leaders[leader, at] - x)
            )
            velocity = min(max(velocity, -fastest[at]), fastest[at])
            velocities[row, at], points[row, at] = velocity, x + velocity
