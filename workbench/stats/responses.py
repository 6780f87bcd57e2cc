"""Responses: the one number of each run that is calibrated on, or compared."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from workbench.errors import InputError, suggestion
from workbench.run_table import RunTable
from workbench.stats.sample import Floats

EFFORT = ("evaluations", "seconds")  # a study measures these itself


class Response(Protocol):
    """A function of the whole table, since one run's response may depend on the other runs."""

    @property
    def name(self) -> str:
        """What a study file calls it."""

    def values(self, runs: RunTable) -> Floats:
        """A number for each run, and NaN for a failed one."""

    def directions(self, runs: RunTable) -> Mapping[str, bool]:
        """For each instance, whether higher is better."""


@dataclass(frozen=True)
class Cost:
    """The objective value itself."""

    name = "cost"

    def values(self, runs: RunTable) -> Floats:
        return runs.frame["cost"].to_numpy(np.float64)

    def directions(self, runs: RunTable) -> Mapping[str, bool]:
        return runs.directions


@dataclass(frozen=True)
class Measure:
    """Another number that the runs reported. A run that lacks it counts as failed."""

    name: str
    maximize: bool = False

    def values(self, runs: RunTable) -> Floats:
        known = [*runs.measures, *(name for name in EFFORT if name in runs.frame)]
        if self.name not in known:
            hint = suggestion(self.name, [*RESPONSES, *known])
            raise InputError(f"no run reported a number named '{self.name}'; {hint}")
        values = runs.frame[self.name].to_numpy(np.float64, na_value=np.nan)
        return np.where(np.isfinite(values) & runs.frame["cost"].notna(), values, np.nan)

    def directions(self, runs: RunTable) -> Mapping[str, bool]:
        return dict.fromkeys(runs.instances, self.maximize)


COST = Cost()
RESPONSES: dict[str, Response] = {"cost": COST}


def response_named(name: str, maximize: bool = False) -> Response:
    """Any name that is not in RESPONSES is a measure's, and `maximize` is its direction."""
    return RESPONSES.get(name) or Measure(name, maximize)
