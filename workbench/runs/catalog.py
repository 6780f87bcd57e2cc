"""All that a worker needs to carry out any job of a study."""

import contextlib
import errno
import io
import time
import traceback
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Protocol

import cloudpickle

from workbench.errors import InputError
from workbench.runs.job import Job, Outcome, Settings
from workbench.runs.seeds import global_generator, global_generator_name, seed_global_generators
from workbench.runs.source import claim_imports
from workbench.solver import Budget, Problem

MESSAGE_LENGTH = 4000


@dataclass(frozen=True)
class Case:
    """A problem as the solvers get it: a way to build it, its file, or both."""

    name: str
    build: Callable[[], Problem] | None = None
    instance: Path | None = None

    @cached_property
    def problem(self) -> Problem | None:
        return self.build() if self.build else None

    def __reduce__(self) -> tuple[type["Case"], tuple[object, ...]]:
        return Case, (self.name, self.build, self.instance)  # each worker builds its own


def given(problem: Problem) -> Callable[[], Problem]:
    """The `build` of a problem that exists already."""
    return lambda: problem


class Solver(Protocol):
    @property
    def timeout(self) -> float | None:
        """The seconds that a run may take."""

    @property
    def stops_itself(self) -> bool:
        """Whether it keeps to its timeout without help."""

    def __call__(self, settings: Settings, case: Case, seed: int, budget: Budget | None) -> Outcome:
        """Carry out one run. It may raise."""

    def check(self, settings: Settings) -> None:
        """Raise InputError if these settings cannot run."""

    def prepare(self, case: Case) -> None:
        """Load and compile now what would otherwise count toward the first run's time."""


@dataclass(frozen=True)
class Catalog:
    """`folder` is the working folder of each run."""

    solvers: Mapping[str, Solver]
    cases: Mapping[str, Case]
    budget: Budget | None
    folder: Path

    def prepare(self) -> None:
        with self._in_folder():
            for solver in self.solvers.values():
                for case in self.cases.values():
                    solver.prepare(case)

    def execute(self, job: Job) -> Outcome:
        """The run's outcome; whatever goes wrong in it is an outcome too."""
        solver = self.solvers[job.algorithm]
        seed_global_generators(job.seed)
        wall, cpu = time.perf_counter(), time.process_time()
        try:
            with self._in_folder():
                outcome = solver(dict(job.settings), self.cases[job.problem], job.seed, self.budget)
        except (Exception, SystemExit) as error:
            if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                raise  # a full disk says nothing about the settings
            outcome = Outcome("error", message=_describe(error))
        elapsed = time.perf_counter() - wall
        if solver.stops_itself:  # a program's CPU time is not ours to read
            return replace(outcome, seconds=elapsed)
        if solver.timeout and elapsed > solver.timeout:
            return timed_out(solver.timeout)
        outcome = replace(outcome, seconds=time.process_time() - cpu)
        return outcome if job.stage == "comparison" else replace(outcome, x=None, history=None)

    def _in_folder(self) -> contextlib.AbstractContextManager[None]:
        """A cluster's worker need not have the folder."""
        return contextlib.chdir(self.folder) if self.folder.is_dir() else contextlib.nullcontext()

    def pack(self) -> bytes:
        """Unlike any other study's bytes, so that a cluster's worker loads its files anew."""
        stream = io.BytesIO()
        try:
            _Packer(stream).dump((self, uuid.uuid4()))
            return stream.getvalue()
        except Exception as error:
            raise InputError(
                f"a problem or algorithm cannot be sent to a worker ({error}); open files and "
                "connections inside the function, or use jobs=1"
            ) from None


class _Packer(cloudpickle.Pickler):
    def reducer_override(self, value: object) -> object:
        # A copy of a global generator, as `from random import gauss` holds, would never be seeded.
        if name := global_generator_name(value):
            return global_generator, (name,)
        return super().reducer_override(value)


@lru_cache(maxsize=1)
def unpack(packed: bytes) -> Catalog:
    """The catalog that the study's own process sent, ready to run."""
    try:
        claim_imports(object())
        catalog: Catalog = cloudpickle.loads(packed)[0]
        catalog.prepare()
    except Exception as error:
        raise InputError(
            f"a worker cannot load the study ({type(error).__name__}: {error}); give it the same "
            "packages and files as this machine"
        ) from None
    return catalog


def timed_out(seconds: float, output: str = "") -> Outcome:
    message = f"no result within the timeout of {seconds:g} s\n{output}".rstrip()
    return Outcome("timeout", message=message, seconds=seconds)


def _describe(error: BaseException) -> str:
    headline = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    ours = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not Path(frame.filename).is_relative_to(ours)]
    text = f"{headline}\n{''.join(traceback.format_list(theirs))[-MESSAGE_LENGTH:]}".rstrip()
    return text.encode("utf-8", "backslashreplace").decode("utf-8")
