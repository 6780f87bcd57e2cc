"""What every pool does."""

from collections.abc import Iterable
from typing import Protocol

from workbench.runs.job import Job, OnOutcome


class Pool(Protocol):
    """Carries out the jobs of the Workload that it was made with."""

    def execute(self, jobs: Iterable[Job], done: OnOutcome) -> None:
        """Take the jobs as workers come free, and call `done`, in this thread, as each ends."""

    def close(self) -> None:
        """End all that it started. It may be called twice."""
