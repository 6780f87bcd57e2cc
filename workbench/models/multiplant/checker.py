"""A multi-plant plan's cost, part by part, and the limits that it breaks."""

from collections.abc import Iterator

import numpy as np

from workbench.models.fields import amount
from workbench.models.model import Checked
from workbench.models.multiplant.flows import Flows, follow
from workbench.models.multiplant.network import SLACK, Names, Network
from workbench.solver.arrays import Floats


def check(network: Network, names: Names, production: Floats) -> Checked:
    flows = follow(network, production)
    costs = {part: float(values.sum()) for part, values in _costs(network, flows).items()}
    revenue = float((flows.delivered * network.selling["price"]).sum())
    violations = [
        *_plant_violations(network, names, flows),
        *_material_violations(network, names, flows),
        *_backlog_violations(network, names, flows),
    ]
    return Checked({**costs, "revenue": revenue}, violations)


def time_used(network: Network, production: Floats) -> Floats:
    making = network.making
    return (making["setup_time"] * (production > 0) + making["unit_time"] * production).sum(axis=2)


def resources_used(network: Network, production: Floats) -> Floats:
    return (network.resource_use * production[:, :, None]).sum(axis=3)


def _costs(network: Network, flows: Flows) -> dict[str, Floats]:
    making, buying, storing = network.making, network.buying[:, None], network.storing
    return {
        "ordering": buying["order_cost"] * (flows.bought > 0),
        "purchase": buying["price"] * flows.bought,
        "setup": making["setup_cost"] * (flows.production > 0),
        "production": making["unit_cost"] * flows.production,
        "material_holding": storing["holding_cost"] * np.maximum(flows.material_stock, 0),
        "product_holding": making["holding_cost"] * flows.product_stock,
        "supplier_transport": storing["trip_cost"] * flows.supplier_trips,
        "transfer_transport": network.transfer_cost * flows.transfer_trips,
        "delivery_transport": network.delivery_cost * flows.delivery_trips,
        "backorder": network.selling["backorder_cost"] * flows.backlog,
    }


def _over(values: Floats, limits: Floats) -> Iterator[tuple[list[int], str]]:
    """Each place where a value is above its limit, and the words for by how much."""
    for place in np.argwhere(values - limits > SLACK).tolist():
        value, limit = values[*place], limits[*place]
        yield place, f"{amount(value)}, {amount(value - limit)} over the limit of {amount(limit)}"


def _plant_violations(network: Network, names: Names, flows: Flows) -> Iterator[str]:
    production = flows.production
    for t, j, p in np.argwhere(production % 1 != 0):
        yield (
            f"{names.plants[j]}, period {t + 1}: makes {production[t, j, p]} of "
            f"{names.products[p]}, which is not a whole number"
        )
    for (t, j), size in _over(time_used(network, production), network.time):
        yield f"{names.plants[j]}, period {t + 1}: the time used is {size}"
    for (t, j, r), size in _over(resources_used(network, production), network.capacity):
        yield f"{names.plants[j]}, period {t + 1}: use of {names.resources[j][r]} is {size}"
    for (t, j, p), size in _over(flows.product_stock, network.making["storage"]):
        yield f"{names.plants[j]}, period {t + 1}: storage of {names.products[p]} holds {size}"


def _material_violations(network: Network, names: Names, flows: Flows) -> Iterator[str]:
    stock = flows.material_stock
    for (t, j, m), size in _over(stock, network.storing["storage"]):
        yield f"{names.plants[j]}, period {t + 1}: storage of {names.materials[m]} holds {size}"
    for t, j, m in np.argwhere(stock < 0):
        yield (
            f"{names.plants[j]}, period {t + 1}: the stock of {names.materials[m]} "
            f"is {amount(-stock[t, j, m])} short"
        )
    for (t, m), size in _over(flows.bought.sum(axis=1), network.buying["supply"]):
        yield f"Supply of {names.materials[m]}, period {t + 1}: the plants buy {size}"


def _backlog_violations(network: Network, names: Names, flows: Flows) -> Iterator[str]:
    for (t, c, p), size in _over(flows.backlog, network.selling["backlog_limit"]):
        yield f"{names.centres[c]}, period {t + 1}: the backlog of {names.products[p]} is {size}"
