"""The record of a study whose runs have just finished."""

import datetime
import platform
from collections.abc import Mapping
from importlib import metadata
from typing import Any

from workbench.inputs.plain import plain
from workbench.runs.job import Settings
from workbench.runs.solvers.command import Command
from workbench.runs.solvers.python import AlgorithmSolver
from workbench.runs.store import Store, from_blob
from workbench.study.algorithms import StudyAlgorithm
from workbench.study.plan import Plan
from workbench.study.problems import StudyProblem
from workbench.tuning.results import Calibration

_PACKAGES = ("taguchi-workbench", "numpy", "scipy", "pandas", "numba", "pydoe", "highspy")


def describe(
    plan: Plan,
    seed: int,
    calibrations: Mapping[str, Calibration],
    settings: Mapping[str, Settings],
    store: Store,
) -> dict[str, Any]:
    """The keys of `StudyRecord`."""
    keys = plan.keys
    return {
        "title": keys.title or (plan.file.stem if plan.file else "Calibration study"),
        "file": plan.file and plan.file.name,
        "seed": seed,
        "budget": plan.budget.to_dict() if plan.budget else {},
        **keys.calibration.model_dump(include={"replicates", "confirmations", "sn", "target"}),
        **keys.comparison.model_dump(include={"runs", "alpha", "pairs"}),
        "calibrated_on": list(plan.calibrated) if calibrations else [],
        "compared_on": list(plan.compared),
        "problems": [_problem(one, plan, store) for one in plan.problems.values()],
        "algorithms": [
            _algorithm(one, settings[name], calibrations.get(name))
            for name, one in plan.algorithms.items()
        ],
        "versions": {"Python": platform.python_version()} | _versions(),
        "platform": f"{platform.system()} {platform.machine()}",
        "finished": datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC"),
    }


def _algorithm(
    algorithm: StudyAlgorithm, settings: Settings, calibration: Calibration | None
) -> dict[str, Any]:
    solver = algorithm.solver
    defaults = solver.defaults() if isinstance(solver, AlgorithmSolver) else {}
    rounds = [
        {
            "array": one.trial.array,
            "factors": one.trial.factors,
            "rows": one.trial.rows,
            "candidates": [vars(candidate) for candidate in one.candidates],
            "carried": one.carried,
        }
        for one in (calibration._rounds if calibration else ())
    ]
    return {
        "name": algorithm.name,
        "description": algorithm.description,
        "is_program": isinstance(solver, Command),
        "settings": {**defaults, **settings},
        "rounds": rounds,
        "ends": calibration._ends if calibration else {},
    }


def _problem(problem: StudyProblem, plan: Plan, store: Store) -> dict[str, Any]:
    model, name, box = problem.model, problem.case.name, problem.case.problem
    best = {}
    for algorithm, cost, seed, blob in store.best_runs(name, problem.maximize):
        x = from_blob(blob)
        best[algorithm] = {"cost": cost, "seed": seed, "x": x, "plan": model and model.decode(x)}
    usual_unit = model.cost_unit if model else "value" if problem.maximize else "cost"
    return {
        "name": name,
        "maximize": problem.maximize,
        "unit": problem.keys.unit or usual_unit,
        "variables": len(box.lower) if box else None,
        "instance": model and plain(model.data),
        "bound": model.quick_bound() if model and name in plan.compared else None,
        "reference": problem.keys.reference,
        "best": best,
    }


def _versions() -> dict[str, str]:
    found = {}
    for package in _PACKAGES:
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:  # run from a checkout that is not installed
            found[package] = "unknown"
    return found
