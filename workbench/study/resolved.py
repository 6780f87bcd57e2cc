"""A study with all its parts loaded and checked against each other."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from workbench.errors import InputError, located, suggestion
from workbench.runs.dependencies.current import CurrentFiles
from workbench.runs.dependencies.observer import WatchedCode
from workbench.runs.job import Settings
from workbench.runs.measures import MeasureColumns
from workbench.runs.source import claim_imports
from workbench.runs.store.reuse import Pair, Pairing
from workbench.runs.workload import Workload
from workbench.solver import Budget
from workbench.stats.analysis import MAX_PAIRS
from workbench.stats.responses import EFFORT, RESPONSES
from workbench.study.algorithms import StudyAlgorithm, build_algorithm
from workbench.study.problems import StudyProblem, build_problem
from workbench.study.schema import ProblemKeys, StudyKeys
from workbench.tuning.procedure import check_size
from workbench.tuning.tuner import tuner_for
from workbench.wording import listed

_Part = TypeVar("_Part")


class ResolvedStudy:
    """A study that is ready to run.

    `calibrated` and `compared` name each stage's problems, with whether each is maximised.
    """

    def __init__(self, keys: StudyKeys, folder: Path, file: Path | None) -> None:
        self.keys, self.folder, self.file = keys, folder, file
        self._first: dict[str, Sequence[Settings]] = {}
        claim_imports(self)
        with located("budget"):
            self.budget = Budget(**keys.budget.model_dump()) if keys.budget else None
        self.algorithms = _by_name("algorithms", self._algorithms())
        self.problems = _by_name("problems", self._problems())
        self.tunables = {name: a.tunable for name, a in self.algorithms.items() if a.tunable}
        self.calibrated = self._chosen("calibration", keys.calibration.problems)
        self.compared = self._chosen("comparison", keys.comparison.problems)
        if self.tunables:
            with located("calibration"):
                keys.calibration.check_directions(list(self.calibrated.values()))
        for number, algorithm in enumerate(self.algorithms.values(), start=1):
            with located(f"algorithms[{number}]"):
                self._check_needs(algorithm)
        check_size(self.total_runs)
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
        maximize = self.keys.calibration.sn == "larger" and self.keys.calibration.response == "cost"
        for number, keys in enumerate(self.keys.problems or [ProblemKeys()], start=1):
            with located(f"problems[{number}]"):
                problem = build_problem(keys, self.folder, in_python, maximize)
            yield problem.instance.name, problem

    def _chosen(self, stage: str, names: list[str] | None) -> dict[str, bool]:
        for name in names or ():
            if name not in self.problems:
                hint = suggestion(name, self.problems)
                raise InputError(f"{stage}.problems: there is no problem '{name}'; {hint}")
        return {name: self.problems[name].maximize for name in names or self.problems}

    def _check_needs(self, algorithm: StudyAlgorithm) -> None:
        uses, searches = algorithm.adapter.placeholders, algorithm.adapter.searches
        if not self.budget and (searches or "budget" in uses):
            raise InputError("needs a budget; add one, such as budget = { evaluations = 10_000 }")
        if "instance" in uses and not any(one.instance.file for one in self.problems.values()):
            raise InputError("command: uses {instance}, but no problem has an `instance`")
        for name, problem in self.problems.items():
            if searches and not problem.instance.build:
                lacking = f"'{name}' has none" if self.keys.problems else "add [[problems]]"
                raise InputError(f"needs problems with an `instance` or `objective`; {lacking}")
            if "instance" in uses and problem.keys.set:
                raise InputError(
                    f"command: would get the instance of '{name}' without its `set`; "
                    "save the changed instance as a file of its own"
                )

    def most_runs(self, algorithm: str) -> dict[str, int]:
        """By stage."""
        tunable = self.tunables.get(algorithm)
        each = tuner_for(tunable, self.keys.calibration).most_runs() if tunable else {}
        runs = {stage: count * len(self.calibrated) for stage, count in each.items()}
        return runs | {"comparison": self.keys.comparison.runs * len(self.compared)}

    @property
    def total_runs(self) -> int:
        """At most."""
        return sum(sum(self.most_runs(name).values()) for name in self.algorithms)

    def first_configurations(self, algorithm: str) -> Sequence[Settings]:
        """Those that the algorithm runs before anything is learned."""
        if algorithm not in self._first:
            tunable = self.tunables.get(algorithm)
            asked = tuner_for(tunable, self.keys.calibration).ask() if tunable else None
            fixed = [self.algorithms[algorithm].fixed]
            self._first[algorithm] = asked.configurations if asked else fixed
        return self._first[algorithm]

    def openings(self) -> Mapping[str, int]:
        """The runs that it takes each algorithm to try each row on each problem once."""
        return {
            name: len(self.first_configurations(name))
            * len(self.calibrated if name in self.tunables else self.compared)
            for name in self.algorithms
        }

    @cached_property
    def measure_columns(self) -> MeasureColumns:
        fixed = (name for one in self.algorithms.values() for name in one.fixed)
        factors = (name for one in self.tunables.values() for name in one.parameters)
        return MeasureColumns(frozenset({*fixed, *factors, *RESPONSES}))

    def needed_measures(self) -> dict[str, list[str]]:
        """By algorithm, the responses that its runs have to report."""
        compared = [self.keys.comparison.response]
        tuned = [self.keys.calibration.response, *compared]
        return {
            name: [
                one
                for one in (tuned if name in self.tunables else compared)
                if one not in RESPONSES
            ]
            for name in self.algorithms
        }

    def has(self, pair: Pair) -> bool:
        return pair[0] in self.algorithms and pair[1] in self.problems

    def pairing(self, pair: Pair) -> Pairing:
        algorithm, problem = self.algorithms[pair[0]], self.problems[pair[1]]
        adapter = algorithm.adapter
        seen = problem.program_dependencies if adapter.is_program else problem.dependencies
        return Pairing(
            adapter,
            (algorithm.dependencies, seen),
            budget=self.budget.to_dict() if self.budget else None,
            uses_budget=not adapter.is_program or "budget" in adapter.placeholders,
            fixed=algorithm.fixed,
            needs_measures=bool(set(self.needed_measures()[pair[0]]).difference(EFFORT)),
        )

    def current_files(self) -> CurrentFiles:
        """Digests of all code and files as they stand now, before any run can change them."""
        claim_imports(self)
        files = CurrentFiles(self.folder, self.file)
        programs = {one.adapter.is_program for one in self.algorithms.values()}
        for algorithm in self.algorithms.values():
            files.part(algorithm.dependencies)
        for problem, is_program in itertools.product(self.problems.values(), programs):
            files.part(problem.program_dependencies if is_program else problem.dependencies)
        return files

    def workload(self, files: CurrentFiles) -> Workload:
        def watched(parts: Mapping[str, StudyAlgorithm | StudyProblem]) -> dict[str, WatchedCode]:
            found = {name: one.dependencies for name, one in parts.items() if one.dependencies.code}
            return {name: code for name, one in found.items() if (code := files.part(one).watched)}

        return Workload(
            {name: algorithm.adapter for name, algorithm in self.algorithms.items()},
            {name: problem.instance for name, problem in self.problems.items()},
            self.budget,
            self.folder,
            watched(self.algorithms),
            watched(self.problems),
        )

    def warnings(self, files: CurrentFiles) -> Iterator[str]:
        parts: list[tuple[str, StudyAlgorithm | StudyProblem]] = [
            *self.algorithms.items(),
            *self.problems.items(),
        ]
        for name, part in parts:
            if part.dependencies.code and not files.part(part.dependencies).is_comparable:
                yield (
                    f"{name} holds a value that cannot be compared, so its runs cannot be reused "
                    "unless it has a `version`."
                )
        for name, algorithm in self.algorithms.items():
            if not algorithm.adapter.is_program:
                continue
            lacking = [title for title, one in self.problems.items() if not one.instance.file]
            if lacking and "instance" in algorithm.adapter.placeholders:
                yield f"The command of {name} gets an empty {{instance}} on {listed(lacking)}."
            wanted = ["seed", *(algorithm.tunable.parameters if algorithm.tunable else ())]
            for unused in (one for one in wanted if one not in algorithm.adapter.placeholders):
                yield f"The command of {name} does not use {{{unused}}}, so that has no effect."
            if len(self.problems) > 1 and {"problem", "instance"}.isdisjoint(
                algorithm.adapter.placeholders
            ):
                yield f"The command of {name} uses neither {{problem}} nor {{instance}}."


def _by_name(key: str, parts: Iterable[tuple[str, _Part]]) -> dict[str, _Part]:
    named: dict[str, _Part] = {}
    for number, (name, part) in enumerate(parts, start=1):
        if name in named:
            raise InputError(f"{key}[{number}].name: '{name}' stands twice; give each its own name")
        named[name] = part
    return named
