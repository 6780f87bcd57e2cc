"""Which two-factor interactions an array can estimate, and what the others are confounded with."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from workbench.errors import InputError
from workbench.tuning.arrays import Indices, crossing
from workbench.tuning.sn import Floats
from workbench.tuning.variance import Pair, Term, contrasts, products
from workbench.wording import listed

MAX_DEGREES = 4000  # of freedom, of all interactions together
MAX_DEGREES_TIMES_ROWS = 400_000
_ROUNDING = 1e-7  # of a squared cosine between columns of flags
_MOST_IN_NOTE = 3


@dataclass(frozen=True)
class Confounding:
    """What became of the interaction of the factors `a` and `b`.

    Attributes:
        status: "estimated" if it has a line in the ANOVA, or "shared" if that line is its aliases'
            too. Otherwise "pooled", "confounded", or "incomplete" if some combination of the two
            factors' levels was never run.
        confounded_with: The effects that the ANOVA does not tell apart from it, wholly or in part.
    """

    a: str
    b: str
    status: str
    confounded_with: list[str]

    @property
    def name(self) -> str:
        return f"{self.a}:{self.b}"


def pair_names(names: Sequence[str]) -> dict[Pair, str]:
    return {(a, b): f"{names[a]}:{names[b]}" for a, b in combinations(range(len(names)), 2)}


def interaction_terms(
    names: Sequence[str], rows: Indices, pooled: Collection[Pair]
) -> tuple[list[Term], list[Confounding]]:
    """The interactions that keep all their degrees of freedom, and what became of every pair."""
    labels, mains = pair_names(names), contrasts(rows)
    _check_size(len(rows), sum(mains[a].shape[1] * mains[b].shape[1] for a, b in labels))
    spans = {(a, b): _basis(products(mains[a], mains[b])) for a, b in labels}
    mains = list(map(_basis, mains))
    complete = [(a, b) for a, b in labels if crossing(rows[:, a], rows[:, b]).all()]
    in_factors = _confounded_factors(mains, {pair: spans[pair] for pair in complete})
    free = [pair for pair in complete if not in_factors[pair] and pair not in pooled]
    of_pairs, of_factors = _overlaps(spans, list(spans.values())), _overlaps(spans, mains)
    shared = {pair: dict(zip(labels, of_pairs[pair], strict=True)) for pair in labels}
    lines = _separable(_alias_groups(free, shared), mains, spans, of_factors)
    line_of = {pair: line for line in lines for pair in line}

    def confounded_with(pair: Pair) -> list[str]:
        if pair not in in_factors or in_factors[pair]:
            return [names[at] for at in in_factors.get(pair, ())]
        found = [
            (size, labels[other])
            for other, size in shared[pair].items()
            if other != pair
            and (pair not in line_of or other not in line_of or other in line_of[pair])
        ]
        if pair not in line_of:
            found = [*zip(of_factors[pair], names, strict=True), *found]
        found.sort(key=lambda one: -round(one[0], 6))
        return [name for size, name in found if size > _ROUNDING]

    def status(pair: Pair) -> str:
        if pair in line_of:
            return "shared" if line_of[pair][1:] else "estimated"
        if pair not in in_factors:
            return "incomplete"
        return "pooled" if pair in pooled and not in_factors[pair] else "confounded"

    terms = [Term(" + ".join(labels[pair] for pair in line), tuple(line)) for line in lines]
    return terms, [
        Confounding(names[a], names[b], status((a, b)), confounded_with((a, b))) for a, b in labels
    ]


def confounding_note(terms: Sequence[Term], pairs: Sequence[Confounding]) -> str:
    estimated = [term.name for term in terms if term.is_interaction]
    sentences = [
        f"The ANOVA adds the interaction{'s' * (len(estimated) > 1)} {listed(estimated)}."
        if estimated
        else "The ANOVA adds no interaction."
    ]
    mixed = [
        f"{one.name} with {listed(one.confounded_with, _MOST_IN_NOTE)}"
        for one in pairs
        if one.confounded_with
    ]
    if mixed:
        more = f"; and {len(mixed) - _MOST_IN_NOTE} more" * (len(mixed) > _MOST_IN_NOTE)
        sentences.append(
            f"Confounded, wholly or in part: {'; '.join(mixed[:_MOST_IN_NOTE])}{more}. "
            "Only further rows can tell confounded effects apart."
        )
    if incomplete := [one.name for one in pairs if one.status == "incomplete"]:
        sentences.append(f"Some combinations of levels were not run for {listed(incomplete)}.")
    return " ".join(sentences)


def _check_size(rows: int, degrees: int) -> None:
    most = min(MAX_DEGREES, MAX_DEGREES_TIMES_ROWS // rows)
    if not degrees:
        raise InputError("--interactions: an interaction needs two factors; leave the flag out")
    if degrees > most:
        raise InputError(
            f"--interactions: they have {degrees:,} degrees of freedom, past the limit of {most:,} "
            f"for {rows:,} rows; name fewer factors with --factors"
        )


def _basis(columns: Floats) -> Floats:
    """Orthonormal columns for what these span beside a constant."""
    return _orthonormal(columns - columns.mean(axis=0))


def _orthonormal(columns: Floats) -> Floats:
    """As SciPy's `orth`, for columns whose size is about 1."""
    left, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, sizes > _ROUNDING]


def _determined(blocks: Sequence[Floats]) -> list[bool]:
    """For each block of columns, whether it is independent of all the others together."""
    if not blocks:
        return []
    # A column is independent exactly if its unit vector lies in the matrix's row space.
    leverage = (_orthonormal(np.hstack(blocks).T) ** 2).sum(axis=1)
    ends = np.cumsum([block.shape[1] for block in blocks])
    return [bool((own > 1 - _ROUNDING).all()) for own in np.split(leverage, ends[:-1])]


def _confounded_factors(mains: list[Floats], spans: dict[Pair, Floats]) -> dict[Pair, list[int]]:
    """For each interaction, the factors whose main effects reproduce a part of it exactly."""
    columns, owner = np.hstack(mains), _owners(mains)
    inverse, found = np.linalg.pinv(columns, 1e-10), {}
    for pair, span in spans.items():
        coefficients = inverse @ span
        _, unexplained, parts = np.linalg.svd(span - columns @ coefficients, full_matrices=False)
        needed = np.abs(coefficients @ parts[unexplained < _ROUNDING].T) > _ROUNDING
        found[pair] = np.unique(owner[needed.any(axis=1)]).tolist()
    return found


def _owners(blocks: list[Floats]) -> Indices:
    """The block of each column, once they stand side by side."""
    return np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])


def _overlaps(spans: dict[Pair, Floats], others: list[Floats]) -> dict[Pair, Floats]:
    """The degrees of freedom that each span shares with each of the others: 0 if orthogonal."""
    columns, owner = np.hstack(others), _owners(others)
    return {
        pair: np.bincount(owner, ((span.T @ columns) ** 2).sum(axis=0), len(others)).astype(float)
        for pair, span in spans.items()
    }


def _alias_groups(pairs: list[Pair], shared: dict[Pair, dict[Pair, float]]) -> list[list[Pair]]:
    """Interactions that have the very same columns, as A:B and C:D can in an L8, stand together."""
    groups: dict[Pair, list[Pair]] = {}
    for pair in pairs:
        own = shared[pair]
        same = (one for one in groups if max(own[pair], shared[one][one]) - own[one] < _ROUNDING)
        groups.setdefault(next(same, pair), []).append(pair)
    return list(groups.values())


def _separable(
    groups: list[list[Pair]],
    mains: list[Floats],
    spans: dict[Pair, Floats],
    of_factors: dict[Pair, Floats],
) -> list[list[Pair]]:
    """The groups that a fit of all of them tells apart.

    One that is orthogonal to every main effect, as the first two columns of an L18 are, does not
    have to yield to those that are not.
    """

    def apart(some: list[list[Pair]]) -> list[list[Pair]]:
        flags = _determined([*mains, *(spans[group[0]] for group in some)])[len(mains) :]
        return [group for group, flag in zip(some, flags, strict=True) if flag]

    sure = apart(groups)
    return apart([one for one in groups if one in sure or of_factors[one[0]].sum() < _ROUNDING])
