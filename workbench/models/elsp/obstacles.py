"""Quick proofs that an ELSP instance has no feasible plan."""

import numpy as np

from workbench.models.fields import amount
from workbench.models.machine.instance import Machine
from workbench.models.machine.limits import overload


def obstacle(machine: Machine) -> str | None:
    count = len(machine.items)
    if machine.max_batches < count:
        return (
            f"max_batches is {machine.max_batches}, {count - machine.max_batches} short of "
            f"one batch for each of the {count} items; raise it"
        )
    return overload(machine) or _blocked(machine) or _spoilage(machine)


def _blocked(machine: Machine) -> str | None:
    """Once in a cycle an item's stock must outlast another item's setup, and then its own."""
    setups, lives = machine.items["setup_time"], machine.strict_lives
    slowest = int(setups.argmax())
    waits = setups + setups[slowest] * (np.arange(len(setups)) != slowest)
    worst = int((waits / lives).argmax())
    if machine.published or waits[worst] <= lives[worst]:
        return None
    return (
        f"item '{machine.names[worst]}' has a shelf_life of {amount(lives[worst])}, but its stock "
        f"must last through setups of {amount(waits[worst])}, "
        f"{amount(waits[worst] - lives[worst])} longer; shorten setup times or allow backorders"
    )


def _spoilage(machine: Machine) -> str | None:
    """Short lives need more lots, whose setups lengthen the cycle, which needs more lots still."""
    items, lives = machine.items, machine.strict_lives
    resting, frequencies = 1 - items["load"], np.ones(len(items))
    while True:
        ages = machine.shortest_cycle(frequencies) * resting / frequencies
        needed = np.maximum(frequencies, np.ceil(frequencies * ages / lives - 1e-9))
        if (needed == frequencies).all():
            return None
        if needed.sum() > machine.max_batches:
            break
        frequencies = needed
    worst = int((ages / lives).argmax())
    more_lots_help = (items["setup_time"] * resting / lives).sum() < 1 - items["load"].sum()
    return (
        f"item '{machine.names[worst]}' has a shelf_life of {amount(lives[worst])}, but with "
        f"{frequencies[worst]:.0f} of its lots in the shortest cycle that the setups allow, its "
        f"stock is kept for {amount(ages[worst])}, {amount(ages[worst] - lives[worst])} too long, "
        + (
            f"and enough lots would pass the max_batches of {machine.max_batches}; raise that"
            if more_lots_help
            else "and more lots only add setups; shorten setup times or allow backorders"
        )
    )
