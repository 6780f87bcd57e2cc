"""A study with all its parts loaded and checked against each other."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

from workbench.errors import InputError, located, suggestion
from workbench.runs.catalog import Catalog
from workbench.runs.solvers.command import Command
from workbench.runs.solvers.python import AlgorithmSolver
from workbench.runs.source import claim_imports
from workbench.solver import Budget
from workbench.stats.comparison import MAX_PAIRS
from workbench.study.algorithms import StudyAlgorithm, build_algorithm
from workbench.study.problems import StudyProblem, build_problem
from workbench.study.schema import ProblemKeys, StudyKeys
from workbench.tuning.procedure import check_size
from workbench.wording import listed

_Part = TypeVar("_Part")


class Plan:
    """`calibrated` and `compared` name each stage's problems, with whether each is maximised."""

    def __init__(self, keys: StudyKeys, folder: Path, file: Path | None) -> None:
        self.keys, self.folder, self.file = keys, folder, file
        claim_imports(self)
        with located("budget"):
            self.budget = Budget(**keys.budget.model_dump()) if keys.budget else None
        self.algorithms = _by_name("algorithms", self._algorithms())
        self.problems = _by_name("problems", self._problems())
        self.subjects = {name: a.subject for name, a in self.algorithms.items() if a.subject}
        self.calibrated = self._chosen("calibration", keys.calibration.problems)
        self.compared = self._chosen("comparison", keys.comparison.problems)
        if self.subjects:
            with located("calibration"):
                keys.calibration.check_directions(list(self.calibrated.values()))
        for number, algorithm in enumerate(self.algorithms.values(), start=1):
            with located(f"algorithms[{number}]"):
                self._check_needs(algorithm)
        check_size(sum(self.most_runs(name) for name in self.algorithms))
        pairs = len(self.compared) * len(self.algorithms) * (len(self.algorithms) - 1) // 2
        if pairs > MAX_PAIRS:
            raise InputError(
                f"{pairs:,} pairwise tests are past the limit of {MAX_PAIRS:,}; compare fewer "
                "algorithms or problems"
            )

    def _algorithms(self) -> Iterator[tuple[str, StudyAlgorithm]]:
        for number, keys in enumerate(self.keys.algorithms, start=1):
            with located(f"algorithms[{number}]"):
                algorithm = build_algorithm(keys, self.folder)
            yield algorithm.name, algorithm

    def _problems(self) -> Iterator[tuple[str, StudyProblem]]:
        in_python = any(keys.method is not None for keys in self.keys.algorithms)
        maximize = self.keys.calibration.sn == "larger"
        for number, keys in enumerate(self.keys.problems or [ProblemKeys()], start=1):
            with located(f"problems[{number}]"):
                problem = build_problem(keys, self.folder, in_python, maximize)
            yield problem.case.name, problem

    def _chosen(self, stage: str, names: list[str] | None) -> dict[str, bool]:
        for name in names or ():
            if name not in self.problems:
                hint = suggestion(name, self.problems)
                raise InputError(f"{stage}.problems: there is no problem '{name}'; {hint}")
        return {name: self.problems[name].maximize for name in names or self.problems}

    def _check_needs(self, algorithm: StudyAlgorithm) -> None:
        solver = algorithm.solver
        uses = solver.placeholders if isinstance(solver, Command) else set()
        searches = isinstance(solver, AlgorithmSolver)
        if not self.budget and (searches or "budget" in uses):
            raise InputError("needs a budget; add one, such as budget = { evaluations = 10_000 }")
        if "instance" in uses and not any(one.case.instance for one in self.problems.values()):
            raise InputError("command: uses {instance}, but no problem has an `instance`")
        for name, problem in self.problems.items():
            if searches and not problem.case.build:
                lacking = f"'{name}' has none" if self.keys.problems else "add [[problems]]"
                raise InputError(f"needs problems with an `instance` or `objective`; {lacking}")
            if "instance" in uses and problem.keys.set:
                raise InputError(
                    f"command: would get the instance of '{name}' without its `set`; "
                    "save the changed instance as a file of its own"
                )

    def most_runs(self, algorithm: str) -> int:
        subject = self.subjects.get(algorithm)
        calibrating = self.keys.calibration.most_runs(subject.design) if subject else 0
        return calibrating * len(self.calibrated) + self.keys.comparison.runs * len(self.compared)

    def openings(self) -> Mapping[str, int]:
        """The runs that it takes each algorithm to try each row on each problem once."""
        rows = {name: len(subject.design.rows) for name, subject in self.subjects.items()}
        return {
            name: rows[name] * len(self.calibrated) if name in rows else len(self.compared)
            for name in self.algorithms
        }

    def catalog(self) -> Catalog:
        claim_imports(self)
        solvers = {name: algorithm.solver for name, algorithm in self.algorithms.items()}
        cases = {name: problem.case for name, problem in self.problems.items()}
        return Catalog(solvers, cases, self.budget, self.folder)

    def warnings(self) -> Iterator[str]:
        for name, algorithm in self.algorithms.items():
            if not isinstance(algorithm.solver, Command):
                continue
            lacking = [title for title, one in self.problems.items() if not one.case.instance]
            if lacking and "instance" in algorithm.solver.placeholders:
                yield f"The command of {name} gets an empty {{instance}} on {listed(lacking)}."
            wanted = ["seed", *(algorithm.subject.parameters if algorithm.subject else ())]
            for unused in (one for one in wanted if one not in algorithm.solver.placeholders):
                yield f"The command of {name} does not use {{{unused}}}, so that has no effect."
            if (
                len(self.problems) > 1
                and not {"problem", "instance"} & algorithm.solver.placeholders
            ):
                yield f"The command of {name} uses neither {{problem}} nor {{instance}}."


def _by_name(key: str, parts: Iterable[tuple[str, _Part]]) -> dict[str, _Part]:
    named: dict[str, _Part] = {}
    for number, (name, part) in enumerate(parts, start=1):
        if name in named:
            raise InputError(f"{key}[{number}].name: '{name}' stands twice; give each its own name")
        named[name] = part
    return named
