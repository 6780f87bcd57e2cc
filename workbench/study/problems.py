"""A study's problems, from their keys."""

from collections.abc import Sized
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from workbench.errors import InputError, located
from workbench.inputs.plain import plain
from workbench.models.model import Model
from workbench.models.registry import load_instance, problem_from_data
from workbench.runs.dependencies.declared import Dependencies, depended_on
from workbench.runs.instance import Instance, function_problem, given
from workbench.runs.source import Source, resolve
from workbench.solver import Problem
from workbench.study.schema import ProblemKeys

_BOX_KEYS = ("variables", "lower", "upper", "integer", "vectorized", "constraints")


@dataclass(frozen=True)
class StudyProblem:
    """One of a study's problems.

    Attributes:
        dependencies: Those of a run in Python.
        program_dependencies: Those of a program, which sees no model or objective, only files.
    """

    instance: Instance
    keys: ProblemKeys
    dependencies: Dependencies
    program_dependencies: Dependencies
    maximize: bool = False
    model: Model | None = None


def build_problem(
    keys: ProblemKeys, folder: Path, needs_model: bool, maximize: bool
) -> StudyProblem:
    """Unless `needs_model`, an instance is for programs alone, and may be in any format.

    `maximize` is the direction of such a problem, where its keys give none.
    """
    file = _instance_path(keys.instance, folder) if keys.instance else None
    listed = Dependencies(version=keys.version, files=depended_on(keys.depends, folder))
    for_programs = replace(listed, files=[*listed.files, *([file] if file else [])])
    if keys.objective is not None:
        _refuse(keys, ("set",), "only changes an instance of a built-in model")
        instance, own = _from_objective(keys, folder, file, listed)
        assert instance.problem
        return StudyProblem(instance, keys, own, for_programs, instance.problem.maximize)
    _refuse(keys, _BOX_KEYS, "needs an `objective`")
    name = keys.name or (file.stem if file else "problem")
    if file and needs_model:
        if keys.maximize:
            raise InputError("maximize: the built-in models minimise cost; leave this key out")
        with located("instance"):
            model = load_instance(file, keys.set)
        instance = Instance(name, partial(problem_from_data, model.data, model.source), file)
        own = replace(listed, given={"`set`": keys.set}, data={file.name: model.data})
        return StudyProblem(instance, keys, own, for_programs, model=model)
    _refuse(keys, ("set",), "never reaches a program, which gets the file as it is")
    direction = maximize if keys.maximize is None else keys.maximize
    return StudyProblem(Instance(name, None, file), keys, listed, for_programs, direction)


def _from_objective(
    keys: ProblemKeys, folder: Path, file: Path | None, listed: Dependencies
) -> tuple[Instance, Dependencies]:
    if isinstance(problem := keys.objective, Problem):
        _refuse(keys, (*_BOX_KEYS, "maximize"), "is set by the Problem already")
        box = [problem.lower, problem.upper, problem.integer, problem.maximize]
        own = replace(listed, code=[problem], given={"the Problem's variables": plain(box)})
        build, name = given(problem), getattr(problem.cost, "__name__", "")
    else:
        cost, constraints = (_code(keys, key, folder) for key in ("objective", "constraints"))
        options = keys.model_dump(include={"integer", "vectorized", "maximize"})
        options |= {end: _bounds(keys, end) for end in ("lower", "upper")}
        names = [code.name for code in (cost, constraints) if isinstance(code, Source)]
        from_keys = {"the problem's keys": options, "the objective": names}
        own = replace(listed, code=[cost, constraints], given=from_keys)
        build = partial(function_problem, cost, constraints, options)
        name = getattr(resolve(cost), "__name__", "")
    return Instance(keys.name or (name if name.isidentifier() else "problem"), build, file), own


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
