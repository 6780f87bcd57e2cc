"""The search space of a multi-plant instance, relative to its demand.

A market is the centres that share a home plant. Each period, market and product has a variable
for how far production runs ahead of demand (or behind it), and one for which other plant makes
what share of the lot. The middle of the box is "make each period's demand at home".
"""

import numpy as np

from workbench.models.multiplant.decoder import Limits, Targets, decode
from workbench.models.multiplant.evaluator import evaluate
from workbench.models.multiplant.network import SLACK, Network
from workbench.solver.problem import BatchProblem, Floats


class Encoding:
    def __init__(self, network: Network) -> None:
        self.network = network
        homes = np.unique(network.home)
        demand, late = (
            np.stack([network.selling[key][:, network.home == j].sum(axis=1) for j in homes], 1)
            for key in ("demand", "backlog_limit")
        )
        self.size = demand.size * (2 if network.neighbours.size else 1)
        self.limits = _limits(network)
        total = demand.cumsum(axis=0)
        on_time = np.ceil(total - SLACK) + 0.0
        making = network.making[:, homes]
        self.targets = Targets(
            due=on_time,
            least=np.ceil(total - late - SLACK),
            most=np.maximum(on_time, np.floor(total + making["storage"])),
            reach=_reach(making, demand),
            plants=np.column_stack([homes, network.neighbours[homes]]),
        )
        due = self._due_within_capacity()
        self.targets = self.targets._replace(due=due, most=np.maximum(self.targets.most, due))
        self.targets = Targets._make(map(np.ascontiguousarray, self.targets))

    def problem(self) -> BatchProblem:
        return BatchProblem(self.evaluate, -np.ones(self.size), np.ones(self.size))

    def plans(self, points: Floats) -> Floats:
        return decode(points, tuple(self.targets), tuple(self.limits))[0]

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        return evaluate(self.plans(points), tuple(self.network))

    def _due_within_capacity(self) -> Floats:
        """Demand, with what a period has no room for moved to the periods before it.

        The decoder carries such a shortfall to the next period, so it is run backwards in time.
        """
        due, limits = self.targets.due, self.limits
        backwards = np.diff(due, axis=0, prepend=0)[::-1].cumsum(axis=0)
        targets = Targets._make(map(np.ascontiguousarray, self.targets._replace(due=backwards)))
        limits = Limits(
            limits.room[::-1].copy(),
            limits.rows,
            limits.use[::-1].copy(),
            limits.setup_time[::-1].copy(),
        )
        _, made = decode(np.zeros((1, self.size)), tuple(targets), tuple(limits))
        return np.concatenate([due[-1] - made[-2::-1][: len(due) - 1], due[-1:]])


def _reach(making: np.ndarray, demand: Floats) -> Floats:
    """Twice the economic time between setups, and at least one period."""
    setup, holding = making["setup_cost"].mean(axis=0), making["holding_cost"].mean(axis=0)
    between_setups = np.sqrt(2 * setup / np.maximum(holding * demand.mean(axis=0), 1e-30))
    return np.clip(2 * between_setups, 1, len(demand))


def _limits(network: Network) -> Limits:
    """Time, resources and material storage for each plant, then the supplies that all share.

    The material limits leave out rounding, and take the stock in hand to be the usual one; the
    evaluator has the last word.
    """
    periods, plants, products = network.making.shape
    buying, materials = network.buying, len(network.recipe)
    kept = np.maximum(buying["safety_factor"] * buying["yield_rate"] - 1, 0)  # of a unit used
    storage = network.storing["storage"] * buying["yield_rate"][:, None]
    storable = np.divide(
        storage, kept[:, None], out=np.full(storage.shape, np.inf), where=kept[:, None] > 0
    )
    in_hand = np.zeros_like(kept)
    in_hand[1:] = (kept * (network.selling["demand"].sum(axis=1) @ network.recipe.T))[:-1]
    supplied = (buying["supply"] + in_hand) / buying["safety_factor"]

    own = np.concatenate([network.time[:, :, None], network.capacity, storable], axis=2)
    room = np.concatenate([own.reshape(periods, -1), supplied], axis=1)
    shared = np.broadcast_to(own[0].size + np.arange(materials), (plants, materials))
    rows = np.hstack([np.arange(own[0].size).reshape(plants, -1), shared])
    work = np.concatenate([network.making["unit_time"][:, :, None], network.resource_use], axis=2)
    work = work[:1] if (work == work[0]).all() else work
    recipe = np.broadcast_to(network.recipe, (len(work), plants, materials, products))
    use = np.concatenate([work, recipe, recipe], axis=2).swapaxes(2, 3)
    return Limits._make(map(np.ascontiguousarray, (room, rows, use, network.making["setup_time"])))
