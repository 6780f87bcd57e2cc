"""How a calibration is carried out, and on what."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from workbench.errors import InputError
from workbench.inputs.documents import Schema
from workbench.run_table import RunTable
from workbench.runs.adapters.adapter import Adapter
from workbench.runs.job import Settings
from workbench.solver import Problem
from workbench.solver.algorithm import Range
from workbench.stats.responses import COST, Measure, Response, response_named
from workbench.tuning.design import Design
from workbench.tuning.levels import level_label, parameters
from workbench.tuning.rounds import is_numeric
from workbench.tuning.sn import NEED_REPLICATES, check_kind

MAX_RUNS = 2_000_000
_ONE_RUN = RunTable(pd.DataFrame({"algorithm": [""], "cost": [1.0]}))


def _response_key(key: Any) -> Any:
    if key is None or (isinstance(key, str | dict) and key):
        return key.strip() if isinstance(key, str) else key
    raise ValueError('should be a name such as "rpd", or weights such as { mid = 2, dm = 1 }')


# A name, the weights of a blend of indicators, or None for the default.
ResponseKey = Annotated[Any, AfterValidator(_response_key)]


def response_for(key: ResponseKey, fronts: bool, maximize: bool = False) -> Response:
    """`fronts` says that the problems have several objectives."""
    return response_named(key or ("hv" if fronts else "cost"), maximize, fronts=fronts)


def measures_in(response: Response) -> list[str]:
    """What the runs must report for it."""
    return [response.name] if isinstance(response, Measure) else []


def check_size(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(
            f"{runs:,} runs are past the limit of {MAX_RUNS:,}; ask for fewer replicates, runs "
            "or problems"
        )


class Procedure(Schema):
    """The keys of a calibration."""

    response: ResponseKey = None
    replicates: Annotated[int, Field(ge=1)] = 5
    sn: str = "smaller"
    target: float | None = None
    confirmations: Annotated[int, Field(ge=0)] = 10
    rounds: Annotated[int, Field(ge=1, le=20)] = 1

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        check_kind(self.sn, self.target)
        if self.sn in NEED_REPLICATES and self.replicates < 2:
            raise InputError(f"replicates: the S/N kind '{self.sn}' needs at least 2")
        return self

    def responding(self, fronts: bool) -> Response:
        """The response itself. A measure is minimised, unless larger is better."""
        return response_for(self.response, fronts, maximize=self.sn == "larger")

    def check_directions(self, maximize: list[bool], fronts: bool) -> None:
        """`maximize` has a flag for each problem that is calibrated on."""
        response = self.responding(fronts)
        if self.sn == "larger" and response is COST and not all(maximize):
            raise InputError(
                "sn: 'larger' would pick the worst settings of a problem that is minimised; "
                "set maximize on the problem, or leave sn out"
            )
        if response.relative:
            higher = response.directions(_ONE_RUN)[""]
            if self.sn not in ("smaller", "larger" if higher else "smaller"):
                better = "higher" if higher else "lower"
                raise InputError(f"sn: a {better} {response.name} is always better; leave sn out")
        if len(maximize) > 1 and self.sn not in ("smaller", "larger"):
            raise InputError(f"sn: '{self.sn}' works on one problem alone; leave sn out")


@dataclass(frozen=True)
class Tunable:
    """An algorithm with its design. Building one checks that every row can run.

    The defaults are those on the search space of `problem`.
    """

    adapter: Adapter
    design: Design
    fixed: Settings = field(default_factory=dict)
    limits: Mapping[str, Any] = field(default_factory=dict)
    problem: Problem | None = None

    def __post_init__(self) -> None:
        for name in self.parameters:
            if name in self.fixed:
                raise InputError(f"fixed.{name}: is a factor too; keep it in one place")
        for name, limits in self.limits.items():
            self._check_limits(name, limits)
        for row in self.design.rows:
            self.adapter.check({**self.fixed, **self.design.settings(row)})

    def _check_limits(self, name: str, limits: Any) -> None:
        levels = self.design.factors.get(name)
        if not levels or not is_numeric(levels):
            raise InputError(f"limits.{name}: there is no numeric factor of this name")
        if not isinstance(limits, list | tuple) or len(limits) != 2 or not is_numeric(limits):
            raise InputError(f"limits.{name}: should be [lowest, highest], but is {limits!r:.60}")
        for level in levels:
            if not limits[0] <= level <= limits[1]:
                raise InputError(f"limits.{name}: the level {level_label(level)} lies outside")

    @property
    def parameters(self) -> list[str]:
        """Those that the factors set."""
        factors = self.design.factors.items()
        names = (key for name, levels in factors for one in levels for key in parameters(name, one))
        return list(dict.fromkeys(names))

    def accepts(self, settings: Settings) -> bool:
        try:
            self.adapter.check({**self.fixed, **settings})
        except InputError:
            return False
        return True

    def defaults(self) -> dict[str, Any] | None:
        """The method's own values of the factors, if it has them all and they keep the limits."""
        known = self.adapter.defaults(self.problem)
        defaults = {name: known[name] for name in self.parameters if name in known}
        for name, (low, high) in self.limits.items():
            if is_numeric([defaults.get(name)]) and not low <= defaults[name] <= high:
                return None
        return (
            defaults if len(defaults) == len(self.parameters) and self.accepts(defaults) else None
        )

    def ranges(self) -> dict[str, Range]:
        """What is known of each numeric factor: the method's valid range, within the limits."""
        valid = self.adapter.ranges()
        ranges = {}
        for name, levels in self.design.factors.items():
            if is_numeric(levels) and (name in valid or name in self.limits):
                own = valid.get(name) or Range(whole=all(type(one) is int for one in levels))
                low, high = self.limits.get(name, (own.low, own.high))
                ranges[name] = Range(max(low, own.low), min(high, own.high), own.whole)
        return ranges
