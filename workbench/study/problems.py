"""A study's problems, from their keys."""

from collections.abc import Sized
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from workbench.errors import InputError, located
from workbench.models.model import Model
from workbench.models.registry import load_instance, model_from_data
from workbench.runs.catalog import Case, given
from workbench.runs.source import Source, resolve
from workbench.solver import Problem
from workbench.solver.compiled import source_digest
from workbench.study.identity import Identity
from workbench.study.schema import ProblemKeys

_BOX_KEYS = ("variables", "lower", "upper", "integer", "vectorized", "constraints")


@dataclass(frozen=True)
class StudyProblem:
    case: Case
    identity: Identity
    keys: ProblemKeys
    maximize: bool = False
    model: Model | None = None


def build_problem(
    keys: ProblemKeys, folder: Path, needs_model: bool, maximize: bool
) -> StudyProblem:
    """Unless `needs_model`, an instance is for programs alone, and may be in any format.

    `maximize` is the direction of such a problem, where its keys give none.
    """
    instance = _instance_path(keys.instance, folder) if keys.instance else None
    if keys.objective is not None:
        _refuse(keys, ("set",), "only changes an instance of a built-in model")
        return _from_objective(keys, folder, instance)
    _refuse(keys, _BOX_KEYS, "needs an `objective`")
    name = keys.name or (instance.stem if instance else "problem")
    if instance and needs_model:
        if keys.maximize:
            raise InputError("maximize: the built-in models minimise cost; leave this key out")
        with located("instance"):
            model = load_instance(instance, keys.set)
        case = Case(name, partial(_model_problem, model.data, model.source), instance)
        identity = Identity.of([model.data, source_digest("models")], keys.depends, folder)
        return StudyProblem(case, identity, keys, model=model)
    _refuse(keys, ("set",), "never reaches a program, which gets the file as it is")
    direction = maximize if keys.maximize is None else keys.maximize
    identity = Identity.of([], keys.depends, folder)
    return StudyProblem(Case(name, None, instance), identity, keys, direction)


def _from_objective(keys: ProblemKeys, folder: Path, instance: Path | None) -> StudyProblem:
    if isinstance(keys.objective, Problem):
        _refuse(keys, (*_BOX_KEYS, "maximize"), "is set by the Problem already")
        parts: list[Any] = [keys.objective]
        build, name = given(keys.objective), getattr(keys.objective.cost, "__name__", "")
    else:
        cost, constraints = (_code(keys, key, folder) for key in ("objective", "constraints"))
        options = keys.model_dump(include={"integer", "vectorized", "maximize"})
        options |= {end: _bounds(keys, end) for end in ("lower", "upper")}
        parts = [cost, constraints, options]
        build = partial(_function_problem, cost, constraints, options)
        name = getattr(resolve(cost), "__name__", "")
    case = Case(keys.name or (name if name.isidentifier() else "problem"), build, instance)
    assert case.problem
    return StudyProblem(case, Identity.of(parts, keys.depends, folder), keys, case.problem.maximize)


def _bounds(keys: ProblemKeys, end: str) -> Any:
    value = getattr(keys, end)
    if value is None:
        raise InputError(f"{end}: this key is missing; give one number for each variable")
    if isinstance(value, int | float):
        if not keys.variables:
            raise InputError(f"{end}: is one number; give a list, or add a key like variables = 30")
        return [value] * keys.variables
    if keys.variables and isinstance(value, Sized) and len(value) != keys.variables:
        raise InputError(f"{end}: holds {len(value)} numbers, but variables is {keys.variables}")
    return value


def _code(keys: ProblemKeys, key: str, folder: Path) -> Any:
    value = getattr(keys, key)
    with located(key):
        code = Source.read(value, folder) if isinstance(value, str) else value
        if code is not None and not callable(resolve(code)):
            raise InputError(f'should name a function, as in "costs.py:cost", but is {value!r:.60}')
    return code


def _instance_path(name: str, folder: Path) -> Path:
    path = folder / name
    if not path.exists():
        raise InputError(f"instance: there is no {path}; paths are relative to the study file")
    return path


def _refuse(keys: ProblemKeys, names: tuple[str, ...], cause: str) -> None:
    for name in names:
        if name in keys.model_fields_set:
            raise InputError(f"{name}: {cause}; leave this key out")


def _model_problem(data: dict[str, Any], source: str) -> Problem:
    return model_from_data(data, source).problem()


def _function_problem(cost: Any, constraints: Any, options: dict[str, Any]) -> Problem:
    return Problem(resolve(cost), constraints=resolve(constraints), **options)
