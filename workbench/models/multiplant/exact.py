"""The best multi-plant plan that the time allows: HiGHS on a relaxation, then a search."""

import numpy as np

from workbench.models.deadline import Deadline
from workbench.models.multiplant.checker import check
from workbench.models.multiplant.network import SLACK, Names, Network
from workbench.models.multiplant.program import MilpResult
from workbench.models.multiplant.relaxation import Relaxation, size
from workbench.solver.arrays import Floats

_QUICK_SIZE = 400_000  # coefficients of a linear program that takes a second or two
_SIZE_A_SECOND = 100_000  # and of a mixed-integer one that is worth starting, for each second
_LARGEST_SIZE = 20_000_000
_POLISH_SECONDS = 0.5  # for each lot; a small plan gains nothing from more


def linear_bound(network: Network) -> float | None:
    if size(network) > _QUICK_SIZE:
        return None
    return Relaxation(network).program.solve(20, whole=False).bound


class ExactSearch:
    def __init__(self, network: Network, names: Names, seconds: float, seed: int) -> None:
        self.network, self.names, self.seed = network, names, seed
        self.deadline = Deadline(seconds)
        self.bound: float | None = None
        self.note, self.proved_infeasible = "", False
        self.best = _made_to_order(network)
        self.checked = self.made_to_order = check(network, names, self.best)
        self.starts: list[Floats] = []

    def run(self) -> None:
        if size(self.network) <= min(_SIZE_A_SECOND * max(self.deadline.left, 1), _LARGEST_SIZE):
            self._relax()
        else:
            self.note = "The instance is too large for HiGHS in this time, so there is no bound."
        if not self.checked.meets(self.bound):
            self._search()

    def obstacle(self) -> str | None:
        if not self.proved_infeasible or self.checked.feasible:
            return None
        first, *others = self.made_to_order.violations
        return (
            f"HiGHS proves that the limits cannot all be kept. With each period's demand made at "
            f"its home plant, {len(others) + 1} of them fail, first this: {first}; "
            f"raise that limit or lower the demand"
        )

    def _offer(self, production: Floats) -> None:
        checked = check(self.network, self.names, production)
        if checked.beats(self.checked):
            self.best, self.checked = production, checked

    def _relax(self) -> None:
        network, relaxation = self.network, Relaxation(self.network)
        program, lots = relaxation.program, relaxation.lots
        # With one plant and no materials the program is the model itself, and deserves the time.
        faithful = not network.neighbours.size and not len(network.recipe)
        first = program.solve(self.deadline.left * (0.9 if faithful else 0.5), self.seed)
        self._take(first, lots)
        self.note = (
            "The time ran out before HiGHS closed the gap."
            if faithful and not first.finished
            else "The bound lets transfers and deliveries be chosen freely and material be "
            "rounded either way, so the optimum may lie above it."
        )
        whole = program.whole.copy()
        whole[lots] = True
        if first.values is not None and not self.checked.meets(self.bound):
            setups = relaxation.setups, np.rint(first.values[relaxation.setups])
            rounded = program.solve(
                self.deadline.left * (0.5 if faithful else 0.05), self.seed, whole, setups
            )
            self._take(MilpResult(rounded.values), lots)  # its bound holds for these setups only
        if first.finished and not first.infeasible and not self.checked.meets(self.bound):
            whole[np.concatenate(relaxation.counts)] = True
            self._take(program.solve(self.deadline.left / 2, self.seed, whole), lots)

    def _take(self, outcome: MilpResult, lots: np.ndarray) -> None:
        self.proved_infeasible |= outcome.infeasible
        if outcome.bound is not None:
            self.bound = max(outcome.bound, -np.inf if self.bound is None else self.bound)
        if outcome.values is not None:
            self.starts.append(_whole_lots(np.maximum(outcome.values[lots], 0), 1e-3))
            self._offer(self.starts[-1])

    def _search(self) -> None:
        from workbench.models.multiplant.encoding import StockEncoding
        from workbench.models.multiplant.polish import polish
        from workbench.solver import GA, minimize
        from workbench.solver.solve import warm_up

        encoding = StockEncoding(self.network)
        with self.deadline.compiling():
            warm_up(encoding.problem(), GA)
            polish(self.network, [self.best], 0, self.seed)
        # A proof of infeasibility rests on tolerances, so a short search tries to refute it.
        useful = 1.0 if self.proved_infeasible else _POLISH_SECONDS * self.best.size
        seconds = max(min(self.deadline.left, useful), 0.01)
        share = 0.03 if self.starts else 0.4
        found = minimize(encoding.problem(), GA(), seconds=share * seconds, seed=self.seed)
        for x in (found.x, np.zeros_like(found.x)):
            self._offer(encoding.production(x))
        self._offer(
            polish(self.network, [self.best, *self.starts], (1 - share) * seconds, self.seed)
        )


def _made_to_order(network: Network) -> Floats:
    """Each home plant makes just each period's demand."""
    production = np.zeros(network.making.shape)
    np.add.at(production.swapaxes(0, 1), network.home, network.selling["demand"].swapaxes(0, 1))
    return _whole_lots(production, SLACK)


def _whole_lots(production: Floats, slack: float) -> Floats:
    """Rounded so that cumulative output never falls behind."""
    return np.diff(np.ceil(production.cumsum(axis=0) - slack), axis=0, prepend=0) + 0.0
