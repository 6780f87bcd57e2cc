"""The record of a study whose runs have just finished."""

import datetime
import platform
from collections.abc import Mapping
from importlib import metadata
from typing import Any

from workbench.inputs.plain import plain
from workbench.runs.job import Settings
from workbench.runs.store.record import RULES
from workbench.runs.store.store import Store, from_blob
from workbench.study.algorithms import StudyAlgorithm
from workbench.study.problems import StudyProblem
from workbench.study.resolved import ResolvedStudy
from workbench.tuning.calibration import Calibration
from workbench.wording import counted

_PACKAGES = ("taguchi-workbench", "numpy", "scipy", "pandas", "numba", "pydoe", "highspy")


def describe(
    study: ResolvedStudy,
    seed: int,
    calibrations: Mapping[str, Calibration],
    settings: Mapping[str, Settings],
    store: Store,
    kept_runs: int,
) -> dict[str, Any]:
    """The keys of `StudyRecord`."""
    keys = study.keys
    return {
        "title": keys.title or (study.file.stem if study.file else "Calibration study"),
        "file": study.file and study.file.name,
        "seed": seed,
        "budget": study.budget.to_dict() if study.budget else {},
        **keys.calibration.model_dump(include={"replicates", "confirmations", "sn", "target"}),
        **keys.comparison.model_dump(include={"runs", "alpha", "pairs"}),
        "calibrated_on": list(study.calibrated) if calibrations else [],
        "compared_on": list(study.compared),
        "problems": [_problem(one, study, store) for one in study.problems.values()],
        "algorithms": [
            _algorithm(one, settings[name], calibrations.get(name))
            for name, one in study.algorithms.items()
        ],
        "versions": {"Python": platform.python_version()} | _versions(),
        "platform": f"{platform.system()} {platform.machine()}",
        "finished": datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC"),
        "calibration_response": keys.calibration.response,
        "comparison_response": keys.comparison.response,
        "taken_names": sorted(study.measure_columns.taken),
        "cautions": [_kept(kept_runs)] if kept_runs else [],
        "rules": RULES,
    }


def _kept(runs: int) -> str:
    return (
        f"With --keep-runs, the study adopted {counted(runs, 'stored run')} made with earlier code "
        "or files, on its author's word that the edits change no result."
    )


def _algorithm(
    algorithm: StudyAlgorithm, settings: Settings, calibration: Calibration | None
) -> dict[str, Any]:
    rounds = [
        {
            "array": one.experiment.array,
            "factors": one.experiment.factors,
            "rows": one.experiment.rows,
            "candidates": [vars(candidate) for candidate in one.candidates],
            "carried": one.chosen,
        }
        for one in (calibration._rounds if calibration else ())
    ]
    return {
        "name": algorithm.name,
        "description": algorithm.description,
        "is_program": algorithm.adapter.is_program,
        "settings": {**algorithm.adapter.defaults(), **settings},
        "rounds": rounds,
        "ends": calibration._ends if calibration else {},
    }


def _problem(problem: StudyProblem, study: ResolvedStudy, store: Store) -> dict[str, Any]:
    model, name, box = problem.model, problem.instance.name, problem.instance.problem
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
        "bound": model.quick_bound() if model and name in study.compared else None,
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
