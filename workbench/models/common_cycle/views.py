"""The five options side by side, and across operating costs."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench.models.common_cycle.options import Option, options
from workbench.models.machine.instance import Machine
from workbench.models.views import Lines, Listing, View, decimals
from workbench.wording import listed, with_digits

_MULTIPLES = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3.5, 5)


def option_data(machine: Machine, found: dict[str, Option]) -> dict[str, Any]:
    return {
        name: {
            "cost": option.checked.cost,
            "cycle_time": option.cycle_time,
            "rates": machine.named(option.rates),
            "feasible": option.checked.feasible,
        }
        for name, option in found.items()
    }


def option_listing(machine: Machine, found: dict[str, Option]) -> Listing:
    columns = {
        "Option": list(found),
        "Cost": [option.checked.cost for option in found.values()],
        "Cycle time": [option.cycle_time for option in found.values()],
        "Feasible": [option.checked.feasible for option in found.values()],
        "Slowed items (rate)": [_slowed(machine, option) for option in found.values()],
    }
    caption = "The five ways to run a common cycle, with one lot of each item."
    return Listing(
        "options", caption, columns, {"Cost": decimals(found["joint"].checked.cost)}, key=True
    )


def across_operating_costs(machine: Machine) -> list[View]:
    scale = machine.operating_cost or float(f"{options(machine)[0]['joint'].checked.cost / 5:.1g}")
    prices = [scale * multiple for multiple in _MULTIPLES]
    found = [options(replace(machine, operating_cost=price), 1e-5)[0] for price in prices]
    costs = {name: np.array([at[name].checked.cost for at in found]) for name in found[0]}
    allowed = {
        name: np.where([at[name].checked.feasible for at in found], costs[name], np.nan)
        for name in list(costs)[1:]
    }
    if all(np.allclose(own, costs["unconstrained"], rtol=1e-9, atol=0) for own in costs.values()):
        return []  # nothing spoils and no item gains from running slowly
    return [
        Listing(
            "operating-costs",
            "The common cycle's options at other operating costs. The first ignores "
            "shelf life; the others are left out where they are infeasible.",
            {"Operating cost": prices, "unconstrained": costs["unconstrained"], **allowed},
            dict.fromkeys(costs, decimals(costs["joint"].max())),
        ),
        Lines(
            "operating-costs",
            "What each feasible option of the common cycle costs above the unconstrained one, "
            "which runs at full rates and ignores shelf life.",
            np.array(prices),
            {name: own - costs["unconstrained"] for name, own in allowed.items()},
            "operating cost per unit of machine time",
            "extra cost per unit of time",
        ),
    ]


def _slowed(machine: Machine, option: Option) -> str:
    slowed = np.flatnonzero(option.rates < machine.items["max_rate"])
    words = [f"{machine.names[i]} ({with_digits(option.rates[i], 4)})" for i in slowed]
    return listed(words, most=4) or "none"
