"""Calibrate one algorithm from Python, without a study or a folder."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from workbench.errors import InputError
from workbench.inputs.plain import plain
from workbench.runs.catalog import Case, Catalog, given
from workbench.runs.job import Job, OnOutcome, Outcome
from workbench.runs.pools.choose import open_pool
from workbench.runs.solvers.python import python_solver
from workbench.runs.watch import FailureWatch
from workbench.solver import Algorithm, Budget, Problem
from workbench.solver.solve import checked_seed
from workbench.tuning.calibration import calibrate_all
from workbench.tuning.design import Design
from workbench.tuning.procedure import Procedure, Subject, check_size
from workbench.tuning.results import Calibration


def calibrate(
    problem: Problem | Sequence[Problem],
    method: type[Algorithm] | Callable[..., Any],
    factors: Mapping[str, Sequence[Any]],
    *,
    replicates: int = 5,
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int = 1,
    jobs: int | None = 1,
    fixed: Mapping[str, Any] | None = None,
    array: str | None = None,
    sn: str = "smaller",
    target: float | None = None,
    confirmations: int = 10,
    rounds: int = 1,
    limits: Mapping[str, Sequence[float]] | None = None,
) -> Calibration:
    """Run an orthogonal array, pick the levels with the best S/N, and confirm them.

    `method` is an algorithm's class, or a function of (settings, problem, seed, budget). The other
    arguments are as in a study file. `jobs=1` runs in this process, and None on all cores.
    """
    problems = list(problem) if isinstance(problem, Sequence) else [problem]
    if not problems or not all(isinstance(one, Problem) for one in problems):
        raise InputError("problem: should be a Problem, or a list of them")
    options = {"replicates": replicates, "confirmations": confirmations, "rounds": rounds}
    procedure = Procedure.parse(plain(options) | {"sn": sn, "target": target}, "calibrate")
    procedure.check_directions([one.maximize for one in problems])
    subject = Subject(python_solver(method), Design(factors, array), fixed or {}, limits or {})
    check_size(procedure.most_runs(subject.design) * len(problems))

    name = getattr(method, "__name__", "the method")
    named = {f"problem {number}": one for number, one in enumerate(problems, start=1)}
    cases = {title: Case(title, given(one)) for title, one in named.items()}
    budget = Budget(evaluations, iterations, seconds)
    catalog = Catalog({name: subject.solver}, cases, budget, Path.cwd())
    watch = FailureWatch({name: len(subject.design.rows) * len(problems)})
    with open_pool(catalog, jobs, isolate=False) as pool:

        def watched(waiting: Iterable[Job], done: OnOutcome) -> None:
            def see(job: Job, outcome: Outcome) -> None:
                watch.see(job, outcome)
                done(job, outcome)

            pool.execute(waiting, see)

        maximize = {title: one.maximize for title, one in named.items()}
        found = calibrate_all({name: subject}, procedure, maximize, checked_seed(seed), watched)
    watch.require_success()
    return found[name]
