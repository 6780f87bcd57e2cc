"""The common-cycle model, as the rest of the package sees it."""

from functools import cached_property
from typing import Any

import numpy as np

from workbench.models.common_cycle.checker import check, depths, swings
from workbench.models.common_cycle.encoding import CycleEncoding
from workbench.models.common_cycle.options import Cycle, Option, cheapest, options
from workbench.models.common_cycle.views import across_operating_costs, option_data, option_listing
from workbench.models.fields import amount
from workbench.models.machine.limits import overload, read_rates
from workbench.models.machine.model import OneMachine
from workbench.models.machine.schedule import Schedule
from workbench.models.machine.schema import CyclePlan
from workbench.models.machine.views import schedule_views
from workbench.models.model import Checked, Plan, Solution
from workbench.models.views import View
from workbench.solver.arrays import Floats
from workbench.solver.problem import BatchProblem


class CommonCycle(OneMachine):
    """One machine that makes one lot of each item in every cycle."""

    @cached_property
    def _encoding(self) -> CycleEncoding:
        return CycleEncoding(Cycle(self.machine))

    @cached_property
    def _options(self) -> tuple[dict[str, Option], float]:
        return options(self.machine)

    def obstacle(self) -> str | None:
        if reason := overload(self.machine):
            return reason
        cycle = Cycle(self.machine)
        worst = int(cycle.keeps.argmin())
        if cycle.keeps[worst] * (1 + 1e-9) >= cycle.shortest:
            return None
        return (
            f"the setups need a cycle of at least {amount(cycle.shortest)}, but item "
            f"'{self.machine.names[worst]}', with its shelf_life of "
            f"{amount(self.machine.items['shelf_life'][worst])}, allows only "
            f"{amount(cycle.keeps[worst])}, {amount(cycle.shortest - cycle.keeps[worst])} less; "
            f'shorten setup times, or try model = "elsp", which can make it several times a cycle'
        )

    def problem(self) -> BatchProblem:
        return self._encoding.problem()

    def decode(self, x: Floats) -> Plan:
        times, spans = self._encoding.plans(np.array([x], dtype=np.float64))
        return self._plan(self._encoding.cycle.option(times[0, 0], spans[0]))

    def check(self, plan: Any, source: str = "plan") -> Checked:
        return check(self.machine, *self._read(plan, source))

    def quick_bound(self) -> float | None:
        return self._options[1]

    def solve_exact(self, seconds: float, seed: int) -> Solution:
        found, bound = self._options
        best, note = cheapest(found), ""
        if len(self.machine.items) == 1:
            note = (
                "A lone item is cheapest when made ever more slowly, in ever longer cycles. "
                "For the classic lot size, set fixed_rates = true."
            )
        return Solution(self._plan(best), best.checked, bound, note)

    def views(self, plan: Plan) -> list[View]:
        """As a schedule of lots back to back, where a fixed backlog is a shift from the best."""
        machine, items = self.machine, self.machine.items
        cycle_time, rates = self._read(plan)
        slots = items["setup_time"] + cycle_time * items["demand"] / rates
        starts = slots.cumsum() - slots + items["setup_time"]
        swing = swings(machine, cycle_time, rates)
        shifts = (depths(machine, swing) - swing * (1 - items["stock_share"])) / items["demand"]
        schedule = Schedule(cycle_time, rates, np.arange(len(items)), starts, shifts)
        return schedule_views(machine, schedule, show_shifts=False)

    def alternatives(self) -> dict[str, Any]:
        return {"options": option_data(self.machine, self._options[0])}

    def alternative_views(self, brief: bool) -> list[View]:
        listing = option_listing(self.machine, self._options[0])
        return [listing, *([] if brief else across_operating_costs(self.machine))]

    def _read(self, plan: Any, source: str = "plan") -> tuple[float, Floats]:
        file = CyclePlan.parse(plan, source)
        return file.cycle_time, read_rates(self.machine, file, source)

    def _plan(self, option: Option) -> Plan:
        return {"cycle_time": option.cycle_time, "rates": self.machine.named(option.rates)}
