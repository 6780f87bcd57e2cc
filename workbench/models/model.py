"""What every model offers, and what checking and solving give back."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workbench.solver.problem import BatchProblem, Floats

Plan = dict[str, Any]  # as plan.json holds it


@dataclass(frozen=True)
class Checked:
    """A plan's cost, its parts, and each limit that it breaks."""

    cost: float
    breakdown: dict[str, float]
    violations: list[str]

    @property
    def feasible(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Solution:
    plan: Plan
    checked: Checked
    bound: float | None = None
    notes: list[str] = field(default_factory=list)


class Model(ABC):
    """One instance of a lot-sizing model. `data` is all that is needed to build it again."""

    cost_unit = "cost"

    def __init__(self, data: dict[str, Any], source: str) -> None:
        self.data, self.source = data, source

    @staticmethod
    def inline_files(data: dict[str, Any], folder: Path) -> dict[str, Any]:
        """The instance with the content of the files that it names."""
        return data

    @abstractmethod
    def obstacle(self) -> str | None:
        """Why no plan can be feasible, where a quick test shows it."""

    @abstractmethod
    def problem(self) -> "BatchProblem":
        """The encoding that the algorithms search."""

    @abstractmethod
    def decode(self, x: "Floats") -> Plan:
        """The plan that a point of `problem()` stands for."""

    @abstractmethod
    def check(self, plan: Any, source: str = "plan") -> Checked:
        """Cost a plan by plain code that shares nothing with the compiled evaluator."""

    def quick_bound(self) -> float | None:
        """A cost that no feasible plan is below, found in a second or two."""
        return None
