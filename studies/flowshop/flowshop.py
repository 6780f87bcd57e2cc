"""The permutation flow shop, and two methods for it. Copy this file for a problem of your own.

Every job passes through the machines in turn, and all machines take the jobs in one order. The
cost of an order is its makespan, the time at which the last job leaves the last machine.

`taillard.csv` has the sizes and seeds of Taillard 1993 (EJOR 64, 278-285), and the best-known
makespans that papers have long quoted; a few of the large ones have since been improved slightly.
Its `neh` column is recomputed. `training.csv` has other seeds, for tuning.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numba import njit

import workbench as wb


def problem(row: Mapping[str, Any]) -> wb.Problem:
    """The flow shop of a table's row, which gives `jobs`, `machines` and `seed`."""
    times = processing_times(int(row["jobs"]), int(row["machines"]), int(row["seed"]))
    real_times = times.astype(float)
    return wb.Problem(
        lambda orders: makespans(orders, real_times),
        permutation=len(times),
        vectorized=True,
        data={"times": times},
    )


def two_objectives(row: Mapping[str, Any]) -> wb.Problem:
    """The same flow shop, judged by its makespan and by the sum of the jobs' finishing times."""
    times = problem(row).data["times"].astype(float)
    return wb.Problem(
        lambda orders: makespans_and_flow_times(orders, times),
        permutation=len(times),
        objectives=["makespan", "total flow time"],
        vectorized=True,
    )


def processing_times(jobs: int, machines: int, seed: int) -> np.ndarray:
    """Taillard's generator: times from 1 to 99, with a row for each job."""
    modulus = 2**31 - 1
    if not 0 < seed < modulus:
        raise wb.InputError(f"seed: should be from 1 to {modulus - 1}, but is {seed}")
    times = np.empty((jobs, machines), dtype=np.int64)
    for machine in range(machines):
        for job in range(jobs):
            seed = 16807 * seed % modulus
            times[job, machine] = 1 + 99 * seed // modulus
    return times


@njit(fastmath=True)
def makespans(orders: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The makespan of the order in each row.

    The times are floats, whose maximum needs no branch: that is twice as fast as with integers.
    """
    jobs, machines = times.shape
    costs = np.empty(len(orders))
    free = np.empty(machines)  # when each machine is next free
    for row in range(len(orders)):
        free[:] = 0
        if jobs % 2:
            done = 0.0
            for machine in range(machines):
                done = free[machine] = done + times[orders[row, 0], machine]
        # Two jobs in each pass over the machines is faster, as the processor overlaps them.
        # An unsigned index spares Numba the check for a negative one.
        for place in range(jobs % 2, jobs, 2):
            first, second = np.uint64(orders[row, place]), np.uint64(orders[row, place + 1])
            first_done = second_done = 0.0
            for machine in range(machines):
                first_done = max(first_done, free[machine]) + times[first, machine]
                second_done = max(second_done, first_done) + times[second, machine]
                free[machine] = second_done
        costs[row] = free[-1]
    return costs


@njit
def makespans_and_flow_times(orders: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Both objectives for the order in each row."""
    values = np.zeros((len(orders), 2))
    free = np.empty(times.shape[1])
    for row in range(len(orders)):
        free[:] = 0
        for job in orders[row]:
            done = 0.0
            for machine in range(len(free)):
                done = free[machine] = max(done, free[machine]) + times[job, machine]
            values[row, 1] += done
        values[row, 0] = free[-1]
    return values


def neh(settings: Mapping[str, Any], problem: wb.Problem, seed: int, budget: Any) -> dict:
    """Nawaz, Enscore and Ham (1983): insert each job, longest first, at its first best place."""
    times = problem.data["times"]
    limit = budget.evaluations if budget and budget.evaluations else 2**62
    order = np.argsort(-times.sum(axis=1), kind="stable")
    _, evaluations = insert_jobs(times, order, 1, 0, limit, False)
    return {"x": order, "evaluations": evaluations}


def iterated_greedy(
    settings: Mapping[str, Any], problem: wb.Problem, seed: int, budget: Any
) -> dict:
    """Ruiz and Stützle (2007): from NEH's order, remove some jobs, put them back, and improve.

    `removed` is the number of jobs taken out. `temperature` is in tenths of the mean processing
    time.
    """
    if not (budget and budget.evaluations):
        raise wb.InputError("budget: iterated greedy needs a number of evaluations")
    times, removed = problem.data["times"], settings.get("removed", 4)
    if removed < 1 or removed != int(removed):
        raise wb.InputError(f"removed: should be a whole number from 1 up, but is {removed}")
    removed = min(int(removed), len(times))
    temperature = settings.get("temperature", 0.4) * times.mean() / 10
    rng, limit = np.random.default_rng(seed), budget.evaluations

    start = neh(settings, problem, seed, budget)
    order, used = start["x"], start["evaluations"]
    cost = makespans(order[None], times.astype(float))[0]
    cost, used = local_search(times, order, int(cost), rng.permutation(order), used, limit)
    best, best_cost = order, cost
    while used + removed * len(order) <= limit:
        jobs = rng.permutation(order)
        trial = order.copy()
        for job in jobs[:removed]:
            move_to_end(trial, job)
        trial_cost, used = insert_jobs(times, trial, len(order) - removed, used, limit, True)
        trial_cost, used = local_search(
            times, trial, trial_cost, rng.permutation(jobs), used, limit
        )
        # The same as accepting a worse order with probability exp(−Δ/temperature).
        if trial_cost - cost <= temperature * rng.exponential():
            order, cost = trial, trial_cost
        if cost < best_cost:
            best, best_cost = order, cost
    return {"x": best, "evaluations": used}


@njit
def local_search(
    times: np.ndarray, order: np.ndarray, cost: int, jobs: np.ndarray, used: int, limit: int
) -> tuple[int, int]:
    """Move the `jobs` in turn to their best places, until none helps or the budget is spent."""
    turn = failures = 0
    while failures < len(order) and used + len(order) <= limit:
        move_to_end(order, jobs[turn % len(jobs)])
        new_cost, used = insert_jobs(times, order, len(order) - 1, used, limit, True)
        failures = 0 if new_cost < cost else failures + 1
        cost, turn = new_cost, turn + 1
    return cost, used


@njit
def move_to_end(order: np.ndarray, job: int) -> None:
    for place in range(len(order) - 1):
        if order[place] == job:
            order[place], order[place + 1] = order[place + 1], job


@njit
def insert_jobs(
    times: np.ndarray, order: np.ndarray, placed: int, used: int, limit: int, break_ties: bool
) -> tuple[int, int]:
    """Insert each job after the first `placed` at its best place among those before it.

    Gives the makespan, and `used` with one more evaluation for each place tried. Jobs that the
    limit leaves no evaluations for stay where they are.
    """
    cost = 0
    for last in range(placed, len(order)):
        if used + last + 1 > limit:
            break
        job = order[last]
        place, cost = best_place(times, order[:last], job, break_ties)
        for at in range(last, place, -1):
            order[at] = order[at - 1]
        order[place] = job
        used += last + 1
    return cost, used


@njit
def best_place(times: np.ndarray, order: np.ndarray, job: int, break_ties: bool) -> tuple[int, int]:
    """The first best place for a job, and the makespan with it there (Taillard 1990).

    A tail is the time from a job's start on a machine to the end, and a head the time at which the
    jobs before a place leave a machine. With both, a place costs one pass over the machines.

    Many places tie. `break_ties` prefers the one whose paths through the job are shortest in sum,
    as it leaves the most slack for the next jobs.
    """
    size, machines = len(order), times.shape[1]
    tails = np.zeros((size + 1, machines), dtype=times.dtype)
    for place in range(size - 1, -1, -1):
        tail, following = 0, order[place]
        for machine in range(machines - 1, -1, -1):
            tail = max(tail, tails[place + 1, machine]) + times[following, machine]
            tails[place, machine] = tail
    heads = np.zeros(machines, dtype=times.dtype)
    best, best_cost, best_total = 0, 2**62, 0
    for place in range(size + 1):
        done = head = cost = total = 0
        following = order[place] if place < size else job
        for machine in range(machines):
            done = max(done, heads[machine]) + times[job, machine]
            path = done + tails[place, machine]
            cost, total = max(cost, path), total + path
            head = heads[machine] = max(head, heads[machine]) + times[following, machine]
        if cost < best_cost or (break_ties and cost == best_cost and total < best_total):
            best, best_cost, best_total = place, cost, total
    return best, best_cost
