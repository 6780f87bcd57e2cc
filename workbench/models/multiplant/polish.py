"""Simulated annealing on the quantities themselves, to fill vehicles and trim stocks."""

import time

import numpy as np

from workbench.models.multiplant.evaluator import evaluate
from workbench.models.multiplant.network import Network
from workbench.solver.arrays import Floats
from workbench.solver.compiled import kernel

_CHAINS = 32
_ROUNDS = 20  # after each, the worse half of the chains give way to the better half
_HOT, _COLD = 0.1, 0.001  # temperatures, as shares of a typical jump in cost


def polish(network: Network, starts: list[Floats], seconds: float, seed: int) -> Floats:
    """The best plan met: the least violation, and then the least cost."""
    rng, arrays = np.random.default_rng(seed), tuple(network)
    plans = np.stack([starts[n % len(starts)] for n in range(_CHAINS)], axis=-1).copy(order="C")
    costs, violations = evaluate(plans, arrays)
    first = np.lexsort((costs, violations))[0]
    best, record = plans[..., first].copy(), np.array([violations[first], costs[first]])
    steps = 1 + 5000 // best.size  # between looks at the clock
    scale, began, rounds, progress = _largest_step(network), time.perf_counter(), 0, 0.0
    while progress < 1:
        temperature = scale * _HOT * (_COLD / _HOT) ** progress
        for _ in range(steps):
            trials = _neighbours(plans, rng.random((_CHAINS, 14)))
            allowance = temperature * rng.standard_exponential(_CHAINS)
            scores = evaluate(trials, arrays)
            _accept(plans, costs, violations, trials, *scores, allowance, best, record)
        progress = (time.perf_counter() - began) / seconds if seconds else 1.0
        if progress * _ROUNDS > rounds:
            better = np.lexsort((costs, violations)).repeat(2)[:_CHAINS]
            plans, costs, violations = plans.take(better, -1), costs[better], violations[better]
            rounds += 1
    return best


def _largest_step(network: Network) -> float:
    """The typical size of the jumps in cost that a search must climb."""
    steps = [
        network.making["setup_cost"],
        network.buying["order_cost"],
        network.storing["trip_cost"],
        network.delivery_cost,
        network.making["holding_cost"],
    ]
    return max(float(costs.mean()) for costs in steps if costs.size)


@kernel
def _neighbours(plans: Floats, draws: Floats) -> Floats:
    """In each plan, move some of up to three products between two lots, in either direction."""
    periods, plants, products, count = plans.shape
    trials = plans.copy()
    for n in range(count):
        period, plant, kind, distance, moves = draws[n, :5]
        t, j = int(period * periods), int(plant * plants)
        if kind < 0.2:  # another plant in the same period
            to_t, to_j = t, int(distance * plants)
        else:  # a later period, and most often the next
            to_t, to_j = t + 1 + int(max(distance - 0.75, 0) * 4 * periods), j
        for move in range(1 + int(moves * 3)):
            product, direction, size = draws[n, 5 + 3 * move : 8 + 3 * move]
            p = int(product * products)
            here = trials[t, j, p, n]
            # Past the last period there is no lot: units are added or dropped.
            there = trials[to_t, to_j, p, n] if to_t < periods else here + 1
            source, sign = (here, 1) if direction < 0.5 else (there, -1)
            units = sign * min(source, np.floor((source + 1) ** (1.05 * size)))
            trials[t, j, p, n] -= units
            if to_t < periods:
                trials[to_t, to_j, p, n] += units
    return trials


@kernel
def _accept(
    plans: Floats,
    costs: Floats,
    violations: Floats,
    trials: Floats,
    trial_costs: Floats,
    trial_violations: Floats,
    allowance: Floats,
    best: Floats,
    record: Floats,
) -> None:
    flat, flat_trials = plans.reshape(-1, len(costs)), trials.reshape(-1, len(costs))
    for n in range(len(costs)):
        violation, cost = trial_violations[n], trial_costs[n]
        if (violation, cost) <= (violations[n], costs[n] + allowance[n]):
            violations[n], costs[n] = violation, cost
            for at in range(len(flat)):
                flat[at, n] = flat_trials[at, n]
            if (violation, cost) < (record[0], record[1]):
                record[0], record[1] = violation, cost
                for at in range(len(flat)):
                    best.flat[at] = flat[at, n]
