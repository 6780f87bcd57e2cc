"""How long a study will take, from a few short trial runs."""

import math
from dataclasses import dataclass, replace

from workbench.runs.job import Job, Outcome
from workbench.runs.pools.choose import open_pool, worker_count
from workbench.runs.solvers.python import AlgorithmSolver
from workbench.runs.watch import describe
from workbench.solver import Budget
from workbench.study.ledger import Keys
from workbench.study.plan import Plan
from workbench.wording import listed

_SEARCH_SECONDS = 1.0  # an Algorithm stops then, and its time is scaled up to the whole budget
_OTHER_SECONDS = 10.0  # any other solver is ended then
_MOST_PROBLEMS = 3


@dataclass(frozen=True, repr=False)
class Estimate:
    """`runs` is an upper bound, and counts those that are stored already."""

    runs: int
    seconds: float
    warnings: list[str]
    _lines: list[str]

    def __repr__(self) -> str:
        return "\n".join(self._lines)


def estimate(plan: Plan, jobs: int | None) -> Estimate:
    workers, warnings, lines = worker_count(jobs), list(plan.warnings()), []
    total, at_least = 0.0, False
    for name, algorithm in plan.algorithms.items():
        trials = _trials(plan, name)
        cut_short = (algorithm.solver.timeout or math.inf) > _OTHER_SECONDS
        at_least |= cut_short and any(outcome.status == "timeout" for _, outcome in trials)
        warnings += [
            f"A trial run failed. {describe(job, outcome, outcome.message)}"
            for job, outcome in trials
            if outcome.status not in ("ok", "infeasible", "timeout" if cut_short else "")
        ][:1]
        each = sum(_full_seconds(outcome, plan.budget) for _, outcome in trials) / len(trials)
        total += each * plan.most_runs(name)
        lines.append(f"{name}: {plan.most_runs(name):,} runs of {_duration(each)}.")
        if (first := trials[0][1]).status == "ok" and first.message:
            lines[-1] += f" {first.message}"
    if watched := Keys(plan, {}).digests.watched():
        lines.append(f"Runs are repeated after a change to {listed(watched, 20, 'or')}.")
    runs, seconds = sum(map(plan.most_runs, plan.algorithms)), total / workers
    comparing = plan.keys.comparison.runs * len(plan.compared) * len(plan.algorithms)
    rows = sum(len(subject.design.rows) for subject in plan.subjects.values())
    procedure = plan.keys.calibration
    calibrating = rows * procedure.replicates * procedure.rounds * len(plan.calibrated)
    lines += [
        f"The study is valid. It has up to {runs:,} runs: {calibrating:,} of calibration, up to "
        f"{runs - calibrating - comparing:,} of confirmation and {comparing:,} of comparison.",
        f"Estimated time: {'more than' if at_least else 'about'} {_duration(seconds)} on {workers} "
        f"worker{'s' * (workers > 1)}, plus the start and the report, less any stored runs.",
    ]
    return Estimate(runs, seconds, warnings, lines)


def _trials(plan: Plan, name: str) -> list[tuple[Job, Outcome]]:
    """The array's middle row on a few of the problems. Nothing is stored."""
    algorithm, budget = plan.algorithms[name], plan.budget
    solver, settings = algorithm.solver, dict(algorithm.fixed)
    if algorithm.subject:
        design = algorithm.subject.design
        settings |= design.settings(design.rows[len(design.rows) // 2])
    searches = isinstance(solver, AlgorithmSolver)
    if searches and budget:
        budget = replace(budget, seconds=min(budget.seconds or math.inf, _SEARCH_SECONDS))
    else:
        solver = replace(solver, timeout=min(solver.timeout or math.inf, _OTHER_SECONDS))  # type: ignore[type-var]
    names = list(plan.problems)
    chosen = names[:: math.ceil(len(names) / _MOST_PROBLEMS)]
    catalog = replace(plan.catalog(), solvers={name: solver}, budget=budget)
    trials: list[tuple[Job, Outcome]] = []
    with open_pool(catalog, 1) as pool:
        jobs = (Job(name, problem, settings, 1, "calibration") for problem in chosen)
        pool.execute(jobs, lambda job, outcome: trials.append((job, outcome)))
    return trials


def _full_seconds(outcome: Outcome, budget: Budget | None) -> float:
    seconds = 0.0 if math.isnan(outcome.seconds) else outcome.seconds
    if not budget or outcome.iterations is None:
        return seconds
    whole = [budget.seconds or math.inf]
    if budget.evaluations:
        whole.append(seconds * budget.evaluations / (outcome.evaluations or 1))
    if budget.iterations:
        whole.append(seconds * budget.iterations / (outcome.iterations or 1))
    return min(whole)


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 10 else f"{seconds:.2g} seconds"
