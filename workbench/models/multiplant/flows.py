"""What follows from a production plan: purchases, stocks, deliveries and vehicles."""

from dataclasses import dataclass

import numpy as np

from workbench.models.multiplant.network import SLACK, Network
from workbench.solver.arrays import Floats


@dataclass(frozen=True)
class Flows:
    """The purchases, stocks, deliveries and vehicles of a production plan.

    Every array has the period as its first axis. Stocks and backlogs are closing levels.
    """

    production: Floats  # [plant, product]
    bought: Floats  # [plant, material]
    material_stock: Floats  # [plant, material]
    product_stock: Floats  # [plant, product]
    delivered: Floats  # [centre, product]
    backlog: Floats  # [centre, product]
    transfers: list[tuple[int, int, int, int, float]]  # period, to, from, product, units
    supplier_trips: Floats  # [plant, material]
    transfer_trips: Floats  # [to plant, from plant]
    delivery_trips: Floats  # [centre]


def follow(network: Network, production: Floats) -> Flows:
    bought, material_stock = _buy(network, production)
    product_stock, delivered, backlog, transfers = _deliver(network, production)
    transfer_load = np.zeros(network.transfer_cost.shape)
    for period, to, source, product, units in transfers:
        transfer_load[period, to, source] += units * network.room[product]
    return Flows(
        production,
        bought,
        material_stock,
        product_stock,
        delivered,
        backlog,
        transfers,
        supplier_trips=_vehicles(bought * network.buying["room"][:, None]),
        transfer_trips=_vehicles(transfer_load),
        delivery_trips=_vehicles(delivered @ network.room),
    )


def _buy(network: Network, production: Floats) -> tuple[Floats, Floats]:
    uses = production @ network.recipe.T
    bought, closing = np.zeros_like(uses), np.zeros_like(uses)
    stock = np.zeros_like(uses[0])
    for t, (use, terms) in enumerate(zip(uses, network.buying, strict=True)):
        bought[t] = _round(np.maximum(0, terms["safety_factor"] * use - stock))
        stock = closing[t] = _round(stock + bought[t] * terms["yield_rate"] - use)
    return bought, closing


def _deliver(
    network: Network, production: Floats
) -> tuple[Floats, Floats, Floats, list[tuple[int, int, int, int, float]]]:
    demand = network.selling["demand"]
    closing, delivered, backlog = (np.zeros_like(a) for a in (production, demand, demand))
    stock, missing = np.zeros_like(production[0]), np.zeros_like(demand[0])
    transfers = []

    def serve(centre: int, plant: int) -> Floats:
        taken = np.minimum(missing[centre], stock[plant])
        taken[taken <= SLACK] = 0
        stock[plant] -= taken
        missing[centre] -= taken
        delivered[t, centre] += taken
        return taken

    for t in range(len(production)):
        stock += production[t]
        missing += demand[t]
        for centre, home in enumerate(network.home):
            serve(centre, home)
        for centre, home in enumerate(network.home):
            for other in network.neighbours[home] if missing[centre].any() else ():
                taken = serve(centre, other)
                transfers += [(t, home, other, p, taken[p]) for p in taken.nonzero()[0].tolist()]
        closing[t], backlog[t] = stock, missing
    return closing, delivered, backlog, transfers


def _round(values: Floats) -> Floats:
    return np.floor(values + 0.5 + SLACK)


def _vehicles(load: Floats) -> Floats:
    return np.abs(np.ceil(load - SLACK))  # not -0
