"""The tables of a multi-plant plan, each with a column for each period."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from workbench.models.multiplant.checker import resources_used, time_used
from workbench.models.multiplant.flows import Flows, follow
from workbench.models.multiplant.network import Names, Network
from workbench.models.views import Listing, View
from workbench.solver.arrays import Floats

_Row = tuple[Sequence[str], Floats]  # its labels, and a value for each period


def flow_views(network: Network, names: Names, production: Floats) -> list[View]:
    flows = follow(network, production)
    plant, centre = ("Plant", names.plants), ("Centre", names.centres)
    made, bought = ("Product", names.products), ("Material", names.materials)
    grids = [
        ("production", "Units made", flows.production, plant, made),
        ("purchases", "Material bought, rejects included,", flows.bought, plant, bought),
        ("material-stock", "Closing stock of material", flows.material_stock, plant, bought),
        ("product-stock", "Closing stock of products", flows.product_stock, plant, made),
        ("deliveries", "Units delivered", flows.delivered, centre, made),
        ("shortfalls", "Closing backlog", flows.backlog, centre, made),
    ]
    tables = [
        (name, what, [outer[0], inner[0]], _grid_rows(values, outer[1], inner[1]))
        for name, what, values, outer, inner in grids
    ]
    tables += [
        (
            "transfers",
            "Units moved between plants",
            ["From", "To", "Product"],
            _moves(names, flows),
        ),
        ("vehicles", "Vehicles", ["From", "To"], _trips(network, names, flows)),
        (
            "capacity",
            "Per cent of each limit used",
            ["Plant", "Limit"],
            _use(network, names, flows),
        ),
    ]
    return [_listing(*table, periods=len(production)) for table in tables]


def _listing(name: str, what: str, labels: list[str], rows: list[_Row], periods: int) -> Listing:
    values = np.array([row for _, row in rows]).reshape(len(rows), periods)
    if (values % 1 == 0).all() and (np.abs(values) < 2**53).all():
        values = values.astype(np.int64)
    columns: dict = {label: [row[at] for row, _ in rows] for at, label in enumerate(labels)}
    columns |= {str(t + 1): values[:, t] for t in range(periods)}
    return Listing(name, f"{what} in each period.", columns, key=name == "production")


def _grid_rows(values: Floats, outer: list[str], inner: list[str]) -> list[_Row]:
    return list(zip(product(outer, inner), values.reshape(len(values), -1).T, strict=True))


def _moves(names: Names, flows: Flows) -> list[_Row]:
    moved: dict[tuple[int, int, int], Floats] = {}
    for period, to, source, p, units in flows.transfers:
        moved.setdefault((source, to, p), np.zeros(len(flows.production)))[period] += units
    return [
        ((names.plants[source], names.plants[to], names.products[p]), moved[source, to, p])
        for source, to, p in sorted(moved)
    ]


def _trips(network: Network, names: Names, flows: Flows) -> list[_Row]:
    suppliers = [f"Supplier of {material}" for material in names.materials]
    links = [
        (names.plants[j], centre) for j, centre in zip(network.home, names.centres, strict=True)
    ]
    rows = [
        *_grid_rows(flows.supplier_trips.swapaxes(1, 2), suppliers, names.plants),
        *_grid_rows(flows.transfer_trips.swapaxes(1, 2), names.plants, names.plants),
        *zip(links, flows.delivery_trips.T, strict=True),
    ]
    return [row for row in rows if row[1].any()]


def _use(network: Network, names: Names, flows: Flows) -> list[_Row]:
    used = np.dstack(
        [time_used(network, flows.production), resources_used(network, flows.production)]
    )
    limits = np.dstack([network.time, network.capacity])
    shares = np.divide(100 * used, limits, out=np.zeros_like(used), where=limits > 0).round(1)
    return [
        ((plant, limit), shares[:, j, k])
        for j, plant in enumerate(names.plants)
        for k, limit in enumerate(["time", *names.resources[j]])
        if np.isfinite(limits[:, j, k]).any()
    ]
