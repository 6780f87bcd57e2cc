"""Quick proofs that a multi-plant instance has no feasible plan."""

from collections.abc import Iterator

import numpy as np

from workbench.models.fields import amount
from workbench.models.multiplant.network import Names, Network
from workbench.solver.arrays import Floats


def obstacle(network: Network, names: Names) -> str | None:
    """The first limit that all plants together cannot keep, however early they start."""
    selling = network.selling
    due = selling["demand"].sum(axis=1).cumsum(axis=0) - selling["backlog_limit"].sum(axis=1)
    for what, needed, offered, remedy in _totals(network, names, due):
        short = np.flatnonzero(needed > offered * (1 + 1e-9) + 1e-6)
        if short.size:
            t = short[0]
            return (
                f"the demand up to period {t + 1} needs at least {amount(needed[t])} of {what}, "
                f"{amount(needed[t] - offered[t])} more than the {amount(offered[t])} "
                f"that there is; {remedy}, or lower the demand"
            )
    return _thin_safety(network, names, due[-1])


def _totals(
    network: Network, names: Names, due: Floats
) -> Iterator[tuple[str, Floats, Floats, str]]:
    making, periods = network.making, np.arange(1, len(due) + 1)
    time = due * making["unit_time"].min(axis=(0, 1))
    time += (due > 1e-6) * making["setup_time"].min(axis=(0, 1))
    yield "plant time", time.sum(axis=1), network.time.sum(axis=1).cumsum(), "raise a plant's time"
    plants = np.arange(len(names.plants))
    for name in names.resources[0]:
        if all(name in own for own in names.resources):
            at = [own.index(name) for own in names.resources]
            use = network.resource_use[:, plants, at].min(axis=(0, 1))
            offered = network.capacity[:, plants, at].sum(axis=1).cumsum()
            yield f"the resource '{name}'", due @ use, offered, "raise its capacity"
    usable = (network.buying["supply"] * network.buying["yield_rate"]).cumsum(axis=0)
    for m, name in enumerate(names.materials):
        # Each plant's stock is rounded in each period, which may gain half a unit.
        rounding = periods * len(plants) / 2
        needed = due @ network.recipe[m]
        offered = np.where(needed > usable[:, m] + rounding, usable[:, m], np.inf)
        yield f"the material '{name}' after rejects", needed, offered, "raise its supply"


def _thin_safety(network: Network, names: Names, total: Floats) -> str | None:
    """A plant that buys too little to cover the rejects never builds a stock to draw on."""
    buying, lots = network.buying, network.time.size
    covered = (buying["safety_factor"] * buying["yield_rate"]).max(axis=0)
    short = (1 - covered) * (network.recipe @ total)
    for m in np.flatnonzero(short > 2 * lots):
        return (
            f"material '{names.materials[m]}': safety_factor × (1 − reject_rate) is "
            f"{covered[m]:.4g}, so purchases fall {amount(short[m])} short of the use; raise the "
            f"safety_factor to {np.ceil(1e4 / buying['yield_rate'][:, m].min()) / 1e4:g} or more"
        )
    return None
