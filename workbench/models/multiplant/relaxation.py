"""The multi-plant model as a mixed-integer program that admits every feasible plan.

It may choose its own transfers and deliveries, and round material either way. So its optimum is a
lower bound, and its plans must be costed again by the rules.
"""

import numpy as np

from workbench.models.multiplant.network import SLACK, Network
from workbench.models.multiplant.program import Program, Term
from workbench.solver.arrays import Floats, Indices

_WINDOW = 8  # periods that one covering row spans at most


def size(network: Network) -> int:
    """Roughly the coefficients in the program, known before it is built."""
    periods, plants, products = network.making.shape
    homes, centres = len(set(network.home.tolist())), len(network.home)
    each_lot = 4 * homes + 4 * len(network.recipe) + centres + min(periods, _WINDOW) ** 2 // 2
    return periods * products * (plants * each_lot + centres * _WINDOW**2 // 2)


class Relaxation:
    def __init__(self, network: Network) -> None:
        self.network, self.program = network, Program()
        making, selling = network.making, network.selling
        self.demand = selling["demand"].sum(axis=1)
        self.lots = self.program.variables(making["unit_cost"])
        self.setups = self.program.variables(making["setup_cost"], 1, whole=True)
        self.stock = self.program.variables(making["holding_cost"], making["storage"])
        delay = selling["price"] - np.roll(selling["price"], -1, axis=0)
        self.backlog = self.program.variables(
            selling["backorder_cost"] + delay, selling["backlog_limit"]
        )
        self.program.offset = -float((selling["demand"] * selling["price"]).sum())
        self.counts = [self.lots.ravel()]  # whole numbers by the rules, but slow to treat as such
        self.largest, self.unlimited = self._largest_lots()
        self._make()
        self._buy()
        self._deliver()
        self._cover()

    def _largest_lots(self) -> tuple[Floats, Floats]:
        """The largest lots, and where a lot may exceed that by stock that is never sold.

        Making more than can be sold may pay, as it changes the material stocks.
        """
        network, making = self.network, self.network.making
        to_come = self.demand[::-1].cumsum(axis=0)[::-1]
        to_come[1:] += network.selling["backlog_limit"].sum(axis=1)[:-1]
        to_come = np.ceil(to_come - SLACK)[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):  # 0/0 is no limit, and fmin skips it
            by_time = (network.time[:, :, None] - making["setup_time"]) / making["unit_time"]
            by_resource = network.capacity[..., None] / network.resource_use
        most = np.fmin(by_time, np.fmin.reduce(by_resource, axis=2, initial=np.inf))
        most = np.floor(np.clip(most, 0, to_come + making["storage"]) + 1e-6)
        uses_material = network.recipe.any(axis=0)
        unlimited = (most > 10 * to_come[0]).any(axis=0) & uses_material
        return np.where(
            unlimited | ~uses_material, np.minimum(most, to_come), most
        ), 1.0 * unlimited

    def _make(self) -> None:
        network, making, require = self.network, self.network.making, self.program.require
        require(
            (1, self.lots),
            (-self.largest, self.setups),
            (-self.unlimited, np.broadcast_to(self.stock[-1], self.lots.shape)),
            upper=np.zeros(self.lots.shape),
        )
        require(
            (making["unit_time"], self.lots),
            (making["setup_time"], self.setups),
            upper=network.time,
        )
        require((network.resource_use, self.lots[:, :, None]), upper=network.capacity)

    def _buy(self) -> None:
        network, program = self.network, self.program
        storing, buying = network.storing, network.buying[:, None]
        zero, recipe, safety = np.zeros(storing.shape), network.recipe, buying["safety_factor"]
        bought = program.variables(zero + buying["price"])
        ordered = program.variables(zero + buying["order_cost"], 1, whole=True)
        stock = program.variables(storing["holding_cost"], storing["storage"])
        trips = program.variables(storing["trip_cost"], whole=True)
        self.counts += [bought.ravel(), stock.ravel()]
        lots = self.lots[:, :, None]
        most_bought = safety * (self.largest @ recipe.T) + 0.5
        drift = np.arange(1, len(zero) + 1)[:, None, None] / 2
        most_held = np.maximum.accumulate(most_bought) + drift
        unsold = -np.maximum.accumulate(safety)[..., None] * recipe * self.unlimited[:, None]
        beyond = (unsold, self.stock[-1][:, None])

        above_rule = (1, bought), (-safety[..., None] * recipe, lots), _before(1, stock)
        program.require(*above_rule, lower=zero - 0.5)
        # Without an order the stock may stand above the safety level.
        most_held = np.minimum(most_held, np.roll(storing["storage"], 1, axis=0))
        most_held[0] = 0
        program.require(*above_rule, (most_held, ordered), beyond, upper=most_held + 0.5)
        program.require((1, bought), (-most_bought, ordered), beyond, upper=zero)
        program.require(
            (1, stock),
            _before(-1, stock),
            (-buying["yield_rate"], bought),
            (recipe, lots),
            lower=zero - 0.5,
            upper=0.5,
        )
        program.require((1, bought.swapaxes(1, 2)), upper=network.buying["supply"])
        program.require((buying["room"], bought), (-1, trips), upper=zero)

    def _deliver(self) -> None:
        network, program = self.network, self.program
        demand, (periods, plants, products) = network.selling["demand"], self.lots.shape
        homes = np.unique(network.home)
        foreign = (homes[:, None] != np.arange(plants))[..., None]
        moved = program.variables(
            np.zeros((periods, len(homes), plants, products)), np.where(foreign, np.inf, 0)
        )
        for j in range(plants):
            backlog = self.backlog[:, network.home == j].swapaxes(1, 2)
            due = demand[:, network.home == j].sum(axis=1)
            # What the plant's centres get falls short of their demand by the growth in backlog.
            arriving = (1, moved[:, homes == j].reshape(periods, -1, products).swapaxes(1, 2))
            served = arriving, (1, backlog), _before(-1, backlog)
            own = (1, self.lots[:, j]), _before(1, self.stock[:, j]), (-1, self.stock[:, j])
            leaving = (-1, moved[:, :, j].swapaxes(1, 2))
            program.require(*served, *own, leaving, lower=due, upper=due)
            program.require(*served, upper=due)  # a transfer is delivered at once, never stored
        trips = program.variables(network.transfer_cost[:, homes], whole=True)
        program.require((network.room, moved), (-1, trips), upper=np.zeros(trips.shape))
        trips = program.variables(network.delivery_cost, whole=True)
        program.require(
            (1, trips),
            (network.room, self.backlog),
            _before(-network.room, self.backlog),
            lower=demand @ network.room,
        )

    def _cover(self) -> None:
        """Until a product's next setup, its demand comes from stock or waits as backlog.

        These rows cut off no plan, and take the place of a weak link between lots and setups.
        """
        periods = len(self.lots)
        total = np.concatenate([np.zeros_like(self.demand[:1]), self.demand.cumsum(axis=0)])
        held, stock = _before(1, self.stock.swapaxes(1, 2))
        for span in range(1, min(periods, _WINDOW) + 1):
            starts = periods - span + 1
            terms: list[Term] = [(held[:starts], stock[:starts])]
            for step in range(span):
                window = slice(step, step + starts)
                rest = total[span:] - total[window]
                terms.append((rest[..., None], self.setups[window].swapaxes(1, 2)))
                terms.append((1, self.backlog[window].swapaxes(1, 2)))
            self.program.require(*terms, lower=total[span:] - total[:starts])


def _before(factor: float | Floats, variables: Indices) -> tuple[Floats, Indices]:
    """The term for the previous period's variables, which is nothing in the first."""
    factors = np.ones(variables.shape) * factor
    factors[0] = 0
    return factors, np.roll(variables, 1, axis=0)
