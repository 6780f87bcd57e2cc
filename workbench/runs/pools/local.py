"""Worker processes on this machine, from joblib's process pool.

Each worker is a pool of its own with one run at a time, so that a crash or a timeout is pinned on
the run that caused it and costs no other.
"""

import math
import os
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor

from workbench.errors import InputError
from workbench.runs.catalog import Catalog, timed_out
from workbench.runs.job import Job, OnOutcome, Outcome
from workbench.runs.pools import worker

_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)
CRASHED = Outcome(
    "crashed", message="the run ended its worker: a crash, an exit or too much memory"
)


class _Slot:
    """One worker and its job. A new process is prepared before the job's clock starts."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._executor: ProcessPoolExecutor | None = None
        self.future: Future[Any]
        self.deadline = math.inf

    def assign(self, job: Job, timeout: float | None) -> None:
        self.job, self._timeout, self._crashes = job, timeout, 0
        self._submit()

    def _submit(self) -> None:
        self._preparing, self.deadline = self._executor is None, math.inf
        if self._executor is None:
            self._executor = ProcessPoolExecutor(
                max_workers=1,
                initializer=worker.start,
                initargs=(self._packed, os.getpid()),
                env={name: os.environ.get(name, "1") for name in _THREAD_COUNTS},
            )
            self.future = self._executor.submit(worker.prepare)
            return
        try:
            self.future = self._executor.submit(worker.execute, self.job)
        except BrokenProcessPool:  # it was killed while idle
            self.close()
            self._submit()
        else:
            self.deadline = time.monotonic() + (self._timeout or math.inf)

    def poll(self) -> Outcome | None:
        """The job's outcome, once it has one."""
        if not self.future.done():
            if time.monotonic() < self.deadline:
                return None
            self.close()
            return timed_out(self._timeout or 0)
        try:
            outcome: Outcome | None = self.future.result()
        except BrokenProcessPool:
            self.close()
            self._crashes += 1
            # A second try tells the run's own fault from a worker killed from outside.
            if self._crashes > 1 and self._preparing:
                raise InputError("a worker process ends as it starts; see its output") from None
            outcome = CRASHED if self._crashes > 1 else None
        if outcome is None:
            self._submit()
        return outcome

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


class LocalPool:
    def __init__(self, catalog: Catalog, workers: int) -> None:
        self._catalog, packed = catalog, catalog.pack()
        self._slots = [_Slot(packed) for _ in range(workers)]
        self._compiled = False

    def execute(self, jobs: Iterable[Job], done: OnOutcome) -> None:
        waiting = iter(jobs)
        busy = [slot for slot in self._slots if self._feed(slot, waiting)]
        while busy:
            # Never for long: on Windows, Ctrl-C does not interrupt a wait.
            patience = min(0.5, min(slot.deadline for slot in busy) - time.monotonic())
            wait([slot.future for slot in busy], max(patience, 0), FIRST_COMPLETED)
            for slot in list(busy):
                if (outcome := slot.poll()) is not None:
                    done(slot.job, outcome)
                    if not self._feed(slot, waiting):
                        busy.remove(slot)

    def _feed(self, slot: _Slot, waiting: Iterator[Job]) -> bool:
        job = next(waiting, None)
        if job is None:
            return False
        if not self._compiled:  # once, here: workers would race to write the same cache files
            self._catalog.prepare()
            self._compiled = True
        solver = self._catalog.solvers[job.algorithm]
        slot.assign(job, None if solver.stops_itself else solver.timeout)
        return True

    def close(self) -> None:
        for slot in self._slots:
            slot.close()
