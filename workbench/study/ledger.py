"""Between the stages and the workers: reuse the runs that are stored, and store the new ones."""

from collections.abc import Callable, Iterable, Iterator

from workbench.errors import NoSuccessError
from workbench.runs.job import Execute, Job, OnOutcome, Outcome
from workbench.runs.solvers.command import Command
from workbench.runs.store import Store
from workbench.runs.watch import FailureWatch, describe
from workbench.study.identity import Digests, Identity, key
from workbench.study.plan import Plan
from workbench.study.progress import Progress
from workbench.wording import counted


class Keys:
    """The key of each job: a hash of its solver, problem, settings, seed and budget."""

    def __init__(self, plan: Plan, written: dict[str, str]) -> None:
        self.digests = Digests(plan.folder, written, plan.file)
        self._budget = plan.budget and plan.budget.to_dict()
        self._programs = {n for n, a in plan.algorithms.items() if isinstance(a.solver, Command)}
        self._algorithms = {
            name: self.digests.of(algorithm.identity, name)
            for name, algorithm in plan.algorithms.items()
        }
        self._problems, self._instances = {}, {}
        for name, problem in plan.problems.items():
            self._problems[name] = self.digests.of(problem.identity, name)
            # A program sees no model or objective, only the name and the files.
            if self._programs:
                seen = Identity.of([], problem.keys.depends, plan.folder)
                if problem.case.instance:
                    seen.files.inputs.add(problem.case.instance)
                self._instances[name] = self.digests.of(seen, name)

    def __call__(self, job: Job) -> str:
        problem = self._instances if job.algorithm in self._programs else self._problems
        solver = self._algorithms[job.algorithm]
        return key(solver, job.problem, problem[job.problem], job.settings, job.seed, self._budget)


class Ledger:
    def __init__(
        self, plan: Plan, store: Store, pool: Execute, progress: Progress, retry_failed: bool
    ) -> None:
        self._plan, self._store, self._pool, self._progress = plan, store, pool, progress
        self._keys = Keys(plan, store.written_files())
        for text in self._keys.digests.warnings:
            progress.warn(text)
        # Where nothing ever worked, the cause was most likely outside the study, and mended since.
        self._retry_failed = retry_failed or not store.has_success()
        self._watch = FailureWatch(plan.openings())
        self._told: set[tuple[str, bool]] = set()
        self._probed: set[str] = set()
        self.new = self.reused = self._reused_failures = 0

    def execute(self, jobs: Iterable[Job], done: OnOutcome) -> None:
        def note(job: Job, run_key: str, outcome: Outcome) -> None:
            self._store.place(run_key, job)
            self._progress.advance(job.stage)
            done(job, outcome)

        self._answer(jobs, note)

    def probe(self, jobs: Iterable[Job]) -> None:
        """Make runs ahead of their stage, to learn early whether anything works."""
        self._answer(jobs, lambda _, run_key, __: self._probed.add(run_key))

    def _answer(self, jobs: Iterable[Job], answered: Callable[[Job, str, Outcome], None]) -> None:
        def note(job: Job, run_key: str, outcome: Outcome) -> None:
            try:
                self._watch.see(job, outcome)
            except NoSuccessError:
                self.warn_of_stored_failures()
                raise
            answered(job, run_key, outcome)

        def missing() -> Iterator[Job]:
            for job in jobs:
                stored = self._store.find(run_key := self._keys(job))
                if stored and run_key in self._probed:
                    note(job, run_key, stored)
                elif stored and self._still_holds(job, stored):
                    self.reused += 1
                    self._reused_failures += stored.status not in ("ok", "infeasible")
                    note(job, run_key, stored)
                else:
                    yield job

        def finished(job: Job, outcome: Outcome) -> None:
            self._keys.digests.look_for_changes(self._store, self._progress.warn)
            self._store.add(run_key := self._keys(job), job, outcome)
            self.new += 1
            self._tell_of_first(job, outcome)
            note(job, run_key, outcome)

        self._pool(missing(), finished)

    def warn_of_stored_failures(self) -> None:
        if self._reused_failures:
            failed = counted(self._reused_failures, "stored run")
            self._progress.warn(f"{failed} had failed; --retry-failed runs them again.")

    def _tell_of_first(self, job: Job, outcome: Outcome) -> None:
        """An algorithm's first failure, and where a program's first cost was read from."""
        kind = (job.algorithm, outcome.status == "ok")
        if outcome.message and kind not in self._told:
            self._told.add(kind)
            if outcome.status == "ok":
                self._progress.say(f"{job.algorithm}: {outcome.message}")
            else:
                self._progress.warn(describe(job, outcome, outcome.reason))

    def _still_holds(self, job: Job, stored: Outcome) -> bool:
        if stored.status == "ok":
            return True
        timeout = self._plan.algorithms[job.algorithm].solver.timeout
        more_time = stored.status == "timeout" and (timeout is None or timeout > stored.seconds)
        return not (self._retry_failed or more_time)
