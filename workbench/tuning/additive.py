"""The additive model of the factors: least-squares means, and which of them the rows determine."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.tuning.arrays import Indices, entangled_pairs
from workbench.tuning.sn import Floats

_ROUNDING = 1e-7  # of a projection of flags, which is either zero or far above this
_STARTS = 20  # of the search for a lost row


@dataclass(frozen=True)
class MarginalMeans:
    """For each factor a mean at each level, all NaN where its levels cannot be told apart."""

    overall: float
    levels: list[Floats]

    def predict(self, levels: list[int | None]) -> float:
        """The overall mean plus each level's departure from it; NaN if a level is not given."""
        pairs = zip(self.levels, levels, strict=True)
        means = np.array([np.nan if at is None else own[at] for own, at in pairs])
        return float(self.overall + sum(means - self.overall))


def averages(groups: Indices, values: Floats) -> Floats:
    origin = values.min()  # keeps the digits of values that differ only far behind the first
    return origin + np.bincount(groups, values - origin) / np.bincount(groups)


class AdditiveModel:
    """One effect for each level of each factor, on `rows` in which every level occurs."""

    def __init__(self, rows: Indices) -> None:
        self._rows, self._sizes = rows, rows.max(axis=0) + 1
        self._starts = np.cumsum(self._sizes) - self._sizes
        self.orthogonal = not entangled_pairs(rows)

    @cached_property
    def estimable(self) -> list[bool]:
        """For each factor, whether the rows determine the differences between its levels."""
        if self.orthogonal:
            return [True] * len(self._sizes)
        return [_is_zero(own - own[0]) for own in self._by_factor(self._undetermined)]

    def means(self, values: Floats) -> MarginalMeans:
        """Of a value for each row. On an orthogonal array, these are the plain averages."""
        if self.orthogonal:
            plain = [averages(column, values) for column in self._rows.T]
            return MarginalMeans(float(values.mean()), plain)
        origin = values.min()
        effects = self._by_factor(self._inverse @ (values - origin))
        # Equal weights need the factor's effects; without them, its levels weigh as they occur.
        centres = [
            own.mean() if estimable else own[column].mean()
            for own, column, estimable in zip(effects, self._rows.T, self.estimable, strict=True)
        ]
        overall = float(origin + sum(centres))
        levels = [
            overall + (own - centre) if estimable else np.full(len(own), np.nan)
            for own, centre, estimable in zip(effects, centres, self.estimable, strict=True)
        ]
        return MarginalMeans(overall, levels)

    def rows_to_run(self, planned: Indices, most: int) -> list[Indices]:
        """Up to `most` rows that would determine every effect, taken from `planned` if they do."""
        undetermined, found = self._undetermined, list[Indices]()
        while len(found) < most:
            tried = (row for row in planned if not _is_zero(self._gain(row, undetermined)))
            row = next(tried, None)
            row = self._most_telling(undetermined) if row is None else row
            gain = self._gain(row, undetermined)
            if _is_zero(gain):
                break
            found.append(row)
            undetermined = undetermined - np.outer(undetermined @ gain, gain) / (gain @ gain)
        return found

    def _gain(self, row: Indices, undetermined: Floats) -> Floats:
        """What a row would measure that no other does."""
        return undetermined[self._starts + row].sum(axis=0)

    def _most_telling(self, undetermined: Floats) -> Indices:
        """The row of the largest gain, level by level. In an orthogonal array it is a lost one."""
        blocks = self._by_factor(undetermined)

        def size(row: Indices) -> float:
            return float(np.linalg.norm(self._gain(row, undetermined)))

        def climbed(row: Indices) -> Indices:
            for factor, own in [*enumerate(blocks)] * 2:
                others = self._gain(row, undetermined) - own[row[factor]]
                row[factor] = np.linalg.norm(others + own, axis=1).argmax()
            return row

        return max(map(climbed, self._rows[:_STARTS].copy()), key=size)

    def _by_factor(self, of_levels: Floats) -> list[Floats]:
        return np.split(of_levels, self._starts[1:])

    @cached_property
    def _flags(self) -> Floats:
        flags = np.zeros((len(self._rows), self._sizes.sum()))
        np.put_along_axis(flags, self._starts + self._rows, 1, axis=1)
        return flags

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.pinv(self._flags, 1e-10).astype(np.float64)

    @cached_property
    def _undetermined(self) -> Floats:
        """The projection on those changes of the effects that no row would show."""
        return np.eye(self._sizes.sum()) - self._inverse @ self._flags


def _is_zero(values: Floats) -> bool:
    return bool(np.abs(values).max() < _ROUNDING)
