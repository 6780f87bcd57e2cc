"""Stopping early when the first runs all fail alike."""

import re
from collections import Counter
from collections.abc import Mapping

from workbench.errors import NoSuccessError
from workbench.runs.job import Job, Outcome

_FEWEST_FAILURES = 8


class FailureWatch:
    """`openings` is how many runs it takes to try each of an algorithm's rows on each problem."""

    def __init__(self, openings: Mapping[str, int]) -> None:
        self._needed = openings
        self._failures: Counter[str] = Counter()
        self._kinds: dict[str, str] = {}
        self._alike = True
        self._first = ""
        self.any_success = False

    def see(self, job: Job, outcome: Outcome) -> None:
        self.any_success |= outcome.status == "ok"
        if self.any_success:
            return
        self._first = self._first or describe(job, outcome, outcome.message)
        kind = re.sub(r"\d+", "", outcome.reason)
        # Whether a run ends feasible is chance, which a later run may have.
        self._alike &= outcome.status != "infeasible"
        self._alike &= self._kinds.setdefault(job.algorithm, kind) == kind
        self._failures[job.algorithm] += 1
        tried = all(self._failures[name] >= count for name, count in self._needed.items())
        if self._alike and tried and self._failures.total() >= _FEWEST_FAILURES:
            raise NoSuccessError(
                f"stopped early: the first {self._failures.total()} runs all failed alike. "
                f"{self._first}"
            )

    def require_success(self) -> None:
        if not self.any_success:
            raise NoSuccessError(f"no run succeeded. {self._first}")


def describe(job: Job, outcome: Outcome, detail: str) -> str:
    settings = "".join(f"{name}={value}, " for name, value in job.settings.items())
    return (
        f"{job.algorithm} on {job.problem} ({settings}seed {job.seed}), {outcome.status}: {detail}"
    )
