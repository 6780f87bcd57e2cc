"""The ELSP model, as the rest of the package sees it."""

from typing import Any

import numpy as np

from workbench.models.common_cycle.model import CommonCycle
from workbench.models.elsp.checker import check
from workbench.models.elsp.encoding import ScheduleEncoding
from workbench.models.elsp.obstacles import obstacle
from workbench.models.machine.model import OneMachine
from workbench.models.machine.schedule import read_schedule
from workbench.models.machine.views import schedule_views
from workbench.models.model import Checked, Plan, Solution
from workbench.models.views import View
from workbench.solver.arrays import Floats
from workbench.solver.problem import BatchProblem


class ELSP(OneMachine):
    """The economic lot scheduling problem: one machine, and one or more lots of an item a cycle."""

    def __init__(self, data: dict[str, Any], source: str) -> None:
        super().__init__(data, source)
        if not np.isnan(self.machine.items["backorder"]).all():
            self.notes.append(
                f"{source}: a fixed backorder holds for the common cycle only; "
                f"the ELSP chooses each lot's backlog"
            )

    def obstacle(self) -> str | None:
        return obstacle(self.machine)

    def problem(self) -> BatchProblem:
        return ScheduleEncoding(self.machine).problem()

    def decode(self, x: Floats) -> Plan:
        return ScheduleEncoding(self.machine).schedule(x).to_plan(self.machine)

    def check(self, plan: Any, source: str = "plan") -> Checked:
        return check(self.machine, read_schedule(self.machine, plan, source))

    def quick_bound(self) -> float | None:
        from workbench.models.elsp.bounds import lower_bound

        return lower_bound(self.machine)

    def solve_exact(self, seconds: float, seed: int) -> Solution:
        from workbench.models.elsp.exact import solve_exact

        return solve_exact(self.machine, seconds, seed)

    def views(self, plan: Plan) -> list[View]:
        return schedule_views(self.machine, read_schedule(self.machine, plan, "plan"))

    def alternative_views(self, brief: bool) -> list[View]:
        common = CommonCycle(self.data, self.source)
        return [] if brief or common.obstacle() else common.alternative_views(brief)
