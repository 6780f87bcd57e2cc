"""A mixed-integer program written in whole arrays, and solved by HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from workbench.solver.arrays import Floats, Indices

Term = tuple[ArrayLike, Indices]  # coefficients, and the variables that they multiply
_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class MilpResult:
    """What HiGHS found.

    `values` is the best point found, and `bound` a proved limit on the objective.
    """

    values: Floats | None = None
    bound: float | None = None
    finished: bool = False
    infeasible: bool = False


class Program:
    """A mixed-integer linear program that minimises over variables that are all at least 0."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.cost, self.upper = np.empty(0), np.empty(0)
        self.whole = np.empty(0, dtype=bool)
        self._entries: list[tuple[Floats, Indices, Indices]] = []
        self._limits: list[Floats] = []
        self._rows = 0

    def variables(self, cost: Floats, upper: ArrayLike = np.inf, whole: bool = False) -> Indices:
        """A variable for each entry of `cost`."""
        index = len(self.cost) + np.arange(cost.size).reshape(cost.shape)
        self.cost = np.append(self.cost, cost)
        self.upper = np.append(self.upper, np.broadcast_to(upper, cost.shape))
        self.whole = np.append(self.whole, np.full(cost.size, whole))
        return index

    def require(self, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """lower ≤ Σ terms ≤ upper, for each entry of the first term's leading axes.

        The limits set the number of leading axes; a term's further axes are summed.
        """
        limits = np.stack(np.broadcast_arrays(lower, upper), axis=-1).astype(np.float64)
        rows = self._rows + np.arange(limits.size // 2).reshape(limits.shape[:-1])
        for term in terms:
            factors, columns = np.broadcast_arrays(*term)
            at = np.broadcast_to(rows[..., *[None] * (factors.ndim - rows.ndim)], factors.shape)
            used = factors != 0
            self._entries.append((factors[used].astype(np.float64), at[used], columns[used]))
        self._limits.append(limits.reshape(-1, 2))
        self._rows += rows.size

    def solve(
        self,
        seconds: float,
        seed: int = 0,
        whole: ArrayLike | None = None,
        fixed: tuple[Indices, Floats] | None = None,
    ) -> MilpResult:
        """Solve within the time limit.

        `whole` overrides which variables are whole numbers, and `fixed` pins some.
        """
        whole = np.broadcast_to(self.whole if whole is None else whole, self.cost.shape)
        highs = highspy.Highs()
        options = {
            "time_limit": max(seconds, 0.01),
            "mip_rel_gap": 0.0,
            "random_seed": seed % 2**31,
        }
        for name, value in {"output_flag": False, **options}.items():
            highs.setOptionValue(name, value)
        if highs.passModel(self._model(whole, fixed)) == highspy.HighsStatus.kError:
            return MilpResult()  # a coefficient is beyond what HiGHS takes
        _run(highs)
        status, info = highs.getModelStatus(), highs.getInfo()
        # No cost is unbounded below, so "unbounded or infeasible" means infeasible.
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return MilpResult(finished=True, infeasible=True)
        if status not in (_Status.kOptimal, _Status.kTimeLimit):
            return MilpResult()
        finished = status == _Status.kOptimal
        # A linear program that is cut short proves nothing.
        linear_bound = info.objective_function_value if finished else -np.inf
        bound = info.mip_dual_bound if whole.any() else linear_bound
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        return MilpResult(values, float(bound) if np.isfinite(bound) else None, finished)

    def _model(self, whole: np.ndarray, fixed: tuple[Indices, Floats] | None) -> highspy.HighsLp:
        factors, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((factors, (rows, columns)), (self._rows, len(self.cost))).tocsc()
        lower, upper = np.zeros_like(self.cost), self.upper.copy()
        if fixed:
            lower[fixed[0]] = upper[fixed[0]] = fixed[1]
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = matrix.shape
        model.offset_, model.col_cost_ = self.offset, self.cost
        model.col_lower_, model.col_upper_ = lower, upper
        model.row_lower_, model.row_upper_ = np.concatenate(self._limits).T.copy()
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        if whole.any():
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            model.integrality_ = [kinds[flag] for flag in whole.tolist()]
        return model


def _run(highs: highspy.Highs) -> None:
    """In a thread, so that Ctrl-C is heard. Python would abort if it exited while HiGHS ran."""
    highs.HandleUserInterrupt = True
    thread = highs.startSolve()
    try:
        while not highs.wait(0.1)[0]:
            pass
    finally:
        highs.cancelSolve()
        thread.join()
