"""Which columns of a filled-in sheet are factors, and which are responses."""

from itertools import combinations

import numpy as np

from workbench.tables import words
from workbench.tables.cells import EMPTY, NUMBER
from workbench.tables.table import Column, Table, names_of
from workbench.tuning.arrays import Indices, crossing, orthogonal

_MOST_LEVELS = 10  # of a column that is taken for a factor unasked
_REPLICATE_STEMS = words.RUN | words.VALUE | {"resp", "res", "noise"}
_DERIVED = frozenset(
    {"sn", "snr", "snra", "snratio", "stde", "lstd", "mean", "psnra", "pmean", "msd"}
)


def find_factors(table: Table, free: list[Column], has_responses: bool) -> list[Column]:
    """The block of columns whose few levels are crossed with each other, as in an array."""
    free = [one for one in free if not (one.empty or one.constant or _is_derived(one))]
    numbering = [one for one in free if _numbers_rows(one)]
    columns = [one for one in free if one not in numbering and not one.is_named(words.REMARK)]
    levelled = [one for one in columns if _has_levels(one) and not _is_named_response(one, columns)]
    counters = [one for one in levelled if one.is_named(words.RUN)]
    columns = [one for one in columns if one not in counters or _is_a_factor(one, levelled)]
    levelled = _without_recodings([one for one in levelled if one in columns])
    if not levelled:  # one factor alone has each level once
        return columns[:1] if has_responses or len(columns) > 1 else []
    plain = [one for one in columns if one in levelled or not _has_levels(one)]
    block = _longest_block(plain, levelled)
    has_responses |= any(one.numeric and one not in block for one in columns)
    factors = _trimmed(table, block, columns, has_responses)
    apart = [one for one in levelled if one not in block and _fits(one, factors)]
    return [one for one in columns if one in factors or one in apart]


def _is_derived(column: Column) -> bool:
    """Such as S/N, Mean or Minitab's SNRA1; but `range` or `n` with a few levels is a factor."""
    letters = [part for part in words.tokens(column.name) if not part.isdigit()]
    if "".join(letters) in _DERIVED or "".join(letters[:2]) in ("sn", "snr", "signalto", "ybar"):
        return not _has_levels(column) or letters != ["sn"] or "/" in column.name
    return (
        words.is_summary(column.name)
        and not words.mentions(column.name, words.COST | {"best"})
        and not _has_levels(column)
    ) or (words.mentions(column.name, words.MEAN - {"total"}) and not _has_levels(column))


def _numbers_rows(column: Column) -> bool:
    if column.is_named(words.RUN) or column.name == "#":
        return not _has_levels(column) and (column.whole or not column.numeric)
    if len(column.cells) < 4 or words.series_stem(column.name) in _REPLICATE_STEMS:
        return False
    return column.counts_rows and not column.is_named(words.VALUE)


def _has_levels(column: Column) -> bool:
    few = column.repeats and 1 < len(column.distinct) <= _MOST_LEVELS
    return few and np.count_nonzero(column.kinds == EMPTY) <= 1


def _is_named_response(column: Column, columns: list[Column]) -> bool:
    """`y1` and `cost` are, unless they stand in front of the factors or another is surer."""
    stem = words.series_stem(column.name)
    if stem in _REPLICATE_STEMS or (column.is_named(words.COST | {"response", "result"})):
        later = columns[columns.index(column) + 1 :]
        return (
            stem != "y"
            or not later
            or words.series_stem(later[0].name) == "y"
            or not any(map(_has_levels, later))
        )
    if stem is None or not column.numeric:
        return (
            column is columns[-1]
            and column.is_named(words.VALUE)
            and all(map(_has_levels, columns))
        )
    series = [one for one in columns if words.series_stem(one.name) == stem]
    return len(series) < len(columns) - 1 and not all(map(_has_levels, series))


def _settings(columns: list[Column]) -> int:
    return len(np.unique(np.array([one.codes for one in columns]), axis=1).T) if columns else 0


def _is_a_factor(counter: Column, levelled: list[Column]) -> bool:
    """A column called `seed` or `trial` counts replicates, unless the array needs it."""
    others = [one for one in levelled if one is not counter]
    return _settings(others) == len(counter.cells) and _fits(counter, others)


def _without_recodings(columns: list[Column]) -> list[Column]:
    """Of a factor written both as 1, 2, 3 and as its true values, the true values."""
    dropped = set()
    for first, second in combinations(columns, 2):
        if np.array_equal(first.codes, second.codes):
            coded = [one for one in (first, second) if _is_coded(one)]
            if len(coded) == 1 and sum(map(_is_coded, columns)) * 2 <= len(columns) + 1:
                twins = sum(np.array_equal(a.codes, b.codes) for a, b in combinations(columns, 2))
                dropped |= set(coded) if twins > 1 and twins >= len(columns) // 2 else set()
    return [one for one in columns if one not in dropped]


def _is_coded(column: Column) -> bool:
    levels = np.unique(column.rough_numbers).tolist()
    return levels in ([-1, 1], [-1, 0, 1], list(range(1, len(levels) + 1)))


def _longest_block(columns: list[Column], levelled: list[Column]) -> list[Column]:
    blocks: list[list[Column]] = [[]]
    for column in columns:
        if column in levelled:
            blocks[-1].append(column)
        elif column.numeric:
            blocks.append([])
    return max(blocks, key=len)


def _fits(column: Column, factors: list[Column]) -> bool:
    return all(orthogonal(column.codes, factor.codes) for factor in factors)


def _trimmed(
    table: Table, block: list[Column], columns: list[Column], has_responses: bool
) -> list[Column]:
    """Without the columns at the responses' end that only happen to have few values."""
    responses = [one for one in columns if one.numeric and one not in block]
    if responses and columns.index(responses[-1]) < columns.index(block[0]):
        block = block[::-1]
    exact: list[Column] = []
    for column in block[: len(block) - (not has_responses)]:
        if _fits(column, exact):
            exact.append(column)
    factors = block[: block.index(exact[-1]) + 1] if exact else []
    for column in block[len(factors) : len(block) - (not has_responses)]:
        nearly = _one_cell_off(column, exact) if len(exact) > 1 else _nearly_fits(column, factors)
        if nearly or not column.numeric:
            factors.append(column)
        elif not has_responses or any(_overlap(column, one) for one in responses):
            break
        else:
            raise table.error(
                f"the column '{column.name}' has a few levels like a factor, but they are not "
                f"crossed with those of {names_of(factors)}; say what it is with --factors or "
                "--responses"
            )
    return factors


def _nearly_fits(column: Column, factors: list[Column]) -> bool:
    """As in an array that lacks a row or two, or has one twice."""
    return all(_misfit(column.codes, factor.codes) <= 1 for factor in factors)


def _misfit(first: Indices, second: Indices) -> float:
    counts = crossing(first, second)
    return np.abs(counts - np.outer(counts.sum(axis=1), counts.sum(axis=0)) / len(first)).max()


def _one_cell_off(column: Column, factors: list[Column]) -> bool:
    """Whether correcting a single cell would make the column orthogonal to the factors."""
    suspects = np.unique(
        np.c_[column.codes, factors[0].codes, factors[1].codes], axis=0, return_index=True
    )[1]
    for row in suspects:
        for level in range(len(column.distinct)):
            codes = column.codes.copy()
            codes[row] = level
            if len(set(codes)) > 1 and all(orthogonal(codes, one.codes) for one in factors):
                return True
    return False


def _overlap(first: Column, second: Column) -> bool:
    """Whether two columns are near enough in size to be measurements of one thing."""
    a, b = (one.rough_numbers[one.kinds == NUMBER] for one in (first, second))
    if not (a.size and b.size):
        return True
    ratio = np.median(a) / np.median(b) if np.median(b) else np.inf
    return bool((a.min() <= b.max() and b.min() <= a.max()) or 1 / 2 < ratio < 2)


def find_responses(table: Table, factors: list[Column], free: list[Column]) -> list[Column]:
    """The replicates of one response: never a time beside a cost, or a mean beside its values."""
    columns = [one for one in free if not one.is_named(words.REMARK) and not _is_counter(one)]
    columns = [
        one for one in columns if one.numeric or words.series_stem(one.name) in _REPLICATE_STEMS
    ]
    for beside in (
        lambda one: _is_coded(one) and any(np.array_equal(one.codes, f.codes) for f in factors),
        lambda one: one.empty,
        _is_derived,
        lambda one: words.mentions(one.name, words.EFFORT),
        lambda one: one.constant and words.series_stem(one.name) is None,
    ):
        columns = [one for one in columns if not beside(one)] or columns
    if not columns or columns[0].empty:
        raise table.error("no column holds responses; fill them in, or name them with --responses")
    series: dict[str | None, list[Column]] = {}
    for column in columns:
        series.setdefault(words.series_stem(column.name), []).append(column)
    numbered = [
        some for stem, some in series.items() if stem is not None and (len(some) > 1 or stem == "y")
    ]
    if len(numbered) == 1 and columns[0].headed:
        return numbered[0]
    if not numbered or not columns[0].headed:
        if all(_overlap(columns[0], one) for one in columns):
            return columns
    raise table.error(
        f"{names_of(columns)} do not look like replicates of one response; "
        "choose with --responses COL,.."
    )


def _is_counter(column: Column) -> bool:
    return _numbers_rows(column) or (column.is_named(words.RUN) and column.whole)
