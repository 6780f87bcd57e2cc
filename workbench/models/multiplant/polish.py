"""Simulated annealing on the quantities themselves, to fill vehicles and trim stocks."""

import time

import numpy as np

from workbench.models.multiplant.evaluator import evaluate
from workbench.models.multiplant.network import Network
from workbench.solver.compiled import kernel
from workbench.solver.problem import Floats

_CHAINS = 32
_ROUNDS = 20  # after each, the worse half of the chains give way to the better half
_HOT, _COLD = 0.1, 0.001  # temperatures, as shares of a typical jump in cost


def polish(network: Network, starts: list[Floats], seconds: float, seed: int) -> Floats:
    """The best plan met: the least violation, and then the least cost."""
    rng, arrays = np.random.default_rng(seed), tuple(network)
    plans = np.stack([starts[n % len(starts)] for n in range(_CHAINS)], axis=-1)
    costs, violations = evaluate(plans, arrays)
    first = np.lexsort((costs, violations))[0]
    best, record = plans[..., first].copy(), np.array([violations[first], costs[first]])
    steps = max(1, 5000 // best.size)
    scale, began, rounds = _largest_step(network), time.perf_counter(), 0
    while (spent := time.perf_counter() - began) < seconds:
        temperature = scale * _HOT * (_COLD / _HOT) ** (spent / seconds)
        for _ in range(steps):
            trials = _neighbours(plans, rng.random((_CHAINS, 16)))
            allowance = temperature * rng.standard_exponential(_CHAINS)
            _accept(
                plans, costs, violations, trials, *evaluate(trials, arrays), allowance, best, record
            )
        if spent / seconds * _ROUNDS > rounds:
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
        u = draws[n]
        t, j = int(u[0] * periods), int(u[1] * plants)
        to_t, to_j = t, j
        if u[2] < 0.2:
            to_j = int(u[3] * plants)
        else:
            to_t = t + (1 if u[3] < 0.75 else 1 + int((u[3] - 0.75) * 4 * periods))
        for k in range(4, 7 + 3 * int(u[15] * 3), 3):
            p = int(u[k] * products)
            here = trials[t, j, p, n]
            # Past the last period there is no lot: units are added or dropped.
            there = trials[to_t, to_j, p, n] if to_t < periods else here + 1
            source = here if u[k + 1] < 0.5 else there
            units = min(source, np.floor((source + 1) ** (1.05 * u[k + 2])))
            units = units if u[k + 1] < 0.5 else -units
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
