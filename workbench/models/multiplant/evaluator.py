"""The compiled twin of the checker: costs and violations of many production plans at once."""

import numpy as np

from workbench.models.multiplant.network import SLACK, Network
from workbench.solver.compiled import kernel
from workbench.solver.problem import Floats


@kernel
def evaluate(plans: Floats, network: Network) -> tuple[Floats, Floats]:
    """The cost and total violation of each of `plans`, given as [plan, period, plant, product]."""
    costs, violations = np.zeros(len(plans)), np.zeros(len(plans))
    # Each step loops over the plans itself: a call for each plan would cost more than its sums.
    _make(plans, network, costs, violations)
    _buy(plans, network, costs, violations)
    _deliver(plans, network, costs, violations)
    return costs, violations


@kernel
def _make(plans: Floats, network: Network, costs: Floats, violations: Floats) -> None:
    count, periods, plants, products = plans.shape
    making, resource_use = network.making, network.resource_use
    for n in range(count):
        cost = violation = 0.0
        for t in range(periods):
            for j in range(plants):
                time = spent = 0.0
                for p in range(products):
                    lot, terms = plans[n, t, j, p], making[t, j, p]
                    if lot > 0:
                        spent += terms["setup_cost"] + terms["unit_cost"] * lot
                        time += terms["setup_time"] + terms["unit_time"] * lot
                cost += spent
                violation += _excess(time, network.time[t, j])
                for r in range(resource_use.shape[2]):
                    use = 0.0
                    for p in range(products):
                        use += resource_use[t, j, r, p] * plans[n, t, j, p]
                    violation += _excess(use, network.capacity[t, j, r])
        costs[n] += cost
        violations[n] += violation


@kernel
def _buy(plans: Floats, network: Network, costs: Floats, violations: Floats) -> None:
    count, periods, plants, products = plans.shape
    buying, storing, recipe = network.buying, network.storing, network.recipe
    stock = np.empty((len(recipe), plants))
    for n in range(count):
        cost = violation = 0.0
        stock.fill(0.0)
        for t in range(periods):
            for m in range(len(recipe)):
                terms, total = buying[t, m], 0.0
                for j in range(plants):
                    use = 0.0
                    for p in range(products):
                        use += recipe[m, p] * plans[n, t, j, p]
                    if use == 0 and stock[m, j] == 0:
                        continue
                    store = storing[t, j, m]
                    bought = _round(max(0.0, terms["safety_factor"] * use - stock[m, j]))
                    left = _round(stock[m, j] + bought * terms["yield_rate"] - use)
                    stock[m, j] = left
                    total += bought
                    cost += (
                        terms["price"] * bought
                        + terms["order_cost"] * (bought > 0)
                        + store["trip_cost"] * _vehicles(bought * terms["room"])
                        + store["holding_cost"] * max(left, 0.0)
                    )
                    violation += _excess(left, store["storage"]) + max(-left, 0.0)
                violation += _excess(total, terms["supply"])
        costs[n] += cost
        violations[n] += violation


@kernel
def _deliver(plans: Floats, network: Network, costs: Floats, violations: Floats) -> None:
    count, periods, plants, products = plans.shape
    making, selling, home, room = network.making, network.selling, network.home, network.room
    centres = len(home)
    stock, backlog = np.empty((plants, products)), np.empty((centres, products))
    missing, moved = np.empty((centres, products)), np.zeros((plants, plants))
    for n in range(count):
        cost = violation = 0.0
        stock.fill(0.0)
        backlog.fill(0.0)
        for t in range(periods):
            short = False
            for j in range(plants):
                for p in range(products):
                    stock[j, p] += plans[n, t, j, p]
            for c in range(centres):
                for p in range(products):
                    need = backlog[c, p] + selling[t, c, p]["demand"]
                    taken = min(need, stock[home[c], p])
                    stock[home[c], p] -= taken
                    missing[c, p] = need - taken
                    short |= need - taken > SLACK
            if short:
                cost += _transfer(t, network, stock, missing, moved)
            for c in range(centres):
                load = spent = 0.0
                for p in range(products):
                    terms, left = selling[t, c, p], missing[c, p]
                    delivered = backlog[c, p] + terms["demand"] - left
                    backlog[c, p] = left
                    load += delivered * room[p]
                    spent += terms["backorder_cost"] * left - terms["price"] * delivered
                    violation += _excess(left, terms["backlog_limit"])
                cost += spent + network.delivery_cost[t, c] * _vehicles(load)
            for j in range(plants):
                spent = 0.0
                for p in range(products):
                    spent += making[t, j, p]["holding_cost"] * stock[j, p]
                    violation += _excess(stock[j, p], making[t, j, p]["storage"])
                cost += spent
        costs[n] += cost
        violations[n] += violation


@kernel
def _transfer(t: int, network: Network, stock: Floats, missing: Floats, moved: Floats) -> float:
    """Serve what is missing from other plants, and give the trips' cost. `moved` stays zero."""
    home, neighbours = network.home, network.neighbours
    for c in range(len(home)):
        for p in range(missing.shape[1]):
            for rank in range(neighbours.shape[1]):
                if missing[c, p] <= SLACK:
                    break
                other = neighbours[home[c], rank]
                taken = min(missing[c, p], stock[other, p])
                stock[other, p] -= taken
                missing[c, p] -= taken
                moved[home[c], other] += taken * network.room[p]
    cost = 0.0
    for j in range(len(moved)):
        for other in range(len(moved)):
            cost += network.transfer_cost[t, j, other] * _vehicles(moved[j, other])
            moved[j, other] = 0.0
    return cost


@kernel
def _excess(value: float, limit: float) -> float:
    return value - limit if value - limit > SLACK else 0.0


@kernel
def _round(value: float) -> float:
    return np.floor(value + (0.5 + SLACK))


@kernel
def _vehicles(load: float) -> float:
    return np.ceil(load - SLACK)
