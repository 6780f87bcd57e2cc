"""Runs in the caller's own process, where a debugger can follow them."""

import random
from collections.abc import Iterable

import numpy as np

from workbench.runs.job import Job, OnOutcome
from workbench.runs.workload import Workload


class InlinePool:
    def __init__(self, workload: Workload) -> None:
        self._workload = workload

    def execute(self, jobs: Iterable[Job], done: OnOutcome) -> None:
        self._workload.prepare()
        states = random.getstate(), np.random.get_state()
        try:
            for job in jobs:
                done(job, self._workload.execute(job))
        finally:  # each run seeds the global generators, which are the caller's too
            random.setstate(states[0])
            np.random.set_state(states[1])

    def close(self) -> None:
        """Nothing was started."""
