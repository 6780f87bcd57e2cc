"""The least cost of a cycle with given frequencies, if lots never collided.

With one lot an item that is the common cycle's optimum; with more it is a lower bound. In terms of
the cycle time T and each item's idle span w, the cost per unit of time is

    (K − O·Σ f·w) / T + O·n + Σ g(w),   with  w ≤ T·(1 − d/P) / f  and  Σ f·w ≥ Σ f·A + (n − 1)·T.

For a fixed T this is convex, so branching on T alone finds the optimum, and proves it.
"""

from typing import NamedTuple

import numpy as np

from workbench.models.fields import Records, record_type
from workbench.models.machine.instance import Machine
from workbench.models.model import PROOF_TOLERANCE
from workbench.solver.arrays import Floats
from workbench.solver.compiled import kernel

# g(w) is slope·w up to the knee, and linear·w + inverse/w + constant from there to `longest`.
CURVE = record_type("slope knee linear inverse constant longest")
LONGEST_CYCLE = 1000  # times the economic one; only a lone item with a free rate gets there
TO_PROVE = PROOF_TOLERANCE / 2


class Relaxed(NamedTuple):
    bound: float
    cycle_time: float
    spans: Floats


def cost_curves(items: Records, depth: Floats) -> Records:
    """Stock costs by idle span: at a fixed backlog `depth`, or at the best one where it is NaN."""
    curves = np.zeros(len(items), CURVE)
    demand, holding = items["demand"], items["holding_cost"]
    fixed = ~np.isnan(depth)
    curves["slope"], curves["knee"] = items["slope"], np.where(fixed, 0, np.inf)
    curves["linear"], curves["constant"] = (
        holding * demand / 2,
        np.where(fixed, -holding * depth, 0),
    )
    curves["inverse"] = (
        np.where(fixed, (holding + items["backorder_cost"]) * depth**2 / demand, 0) / 2
    )
    curves["longest"] = np.fmin(
        items["shelf_life"] / items["stock_share"], items["shelf_life"] + depth / demand
    )
    return curves


def economic_cycle(machine: Machine, frequencies: Floats) -> float:
    """The best cycle time at full rates and the best backlog, shelf life ignored."""
    holding = (machine.items["slope"] * (1 - machine.items["load"]) / frequencies).sum()
    free = float(np.sqrt(machine.cycle_costs(frequencies) / holding))
    return max(free, machine.shortest_cycle(frequencies))


def relax(machine: Machine, curves: Records, frequencies: Floats, tolerance: float) -> Relaxed:
    """Solve the relaxation for these frequencies.

    `bound` is infinite where these frequencies cannot be feasible.
    """
    items = machine.items
    shares = (1 - items["load"]) / frequencies
    usual = economic_cycle(machine, frequencies)
    # Where the shortest cycle spoils an item for certain, every longer one does too.
    shortest, keeps = machine.shortest_cycle(frequencies), (curves["longest"] / shares).min()
    if shortest > keeps * (1 + 1e-9):
        return Relaxed(np.inf, np.nan, np.full(len(items), np.nan))
    terms = (
        machine.cycle_costs(frequencies),
        machine.operating_cost,
        float(items["setup_time"] @ frequencies),
        machine.fixed_rates,
    )
    start = max(shortest, min(usual, keeps))
    last = start if machine.fixed_rates and start >= keeps else LONGEST_CYCLE * usual
    return Relaxed(*_branch(curves, frequencies, shares, terms, shortest, start, last, tolerance))


@kernel
def _branch(
    curves: Records,
    frequencies: Floats,
    shares: Floats,
    terms: tuple[float, float, float, bool],
    shortest: float,
    start: float,
    last: float,
    tolerance: float,
) -> tuple[float, float, Floats]:
    per_cycle, operating, _, fixed_rates = terms
    spans = np.empty(len(curves))
    best, best_time = _least(curves, frequencies, shares, terms, start, start, spans), start
    # No cycle past the last costs less than its stock and the machine at full rates.
    unpaid = (0.0, 0.0, terms[2], fixed_rates)
    bound = _least(curves, frequencies, shares, unpaid, last, np.inf, spans)
    bound = np.inf if last == start else bound + operating * (1 - shares * frequencies).sum()
    intervals, first = [(min(start, max(shortest, per_cycle / best)), last)], 0
    most = min(75, 1500 / len(curves)) / np.sqrt(tolerance)  # a second or two, at the tightest
    while first < len(intervals):
        low, high = intervals[first]
        first += 1
        least = _least(curves, frequencies, shares, terms, low, high, spans)
        if least >= best * (1 - tolerance) or len(intervals) > most:
            bound = min(bound, least)
            continue
        middle = np.sqrt(low * high)
        cost = _least(curves, frequencies, shares, terms, middle, middle, spans)
        if cost < best:
            best, best_time = cost, middle
        if low < middle < high:
            intervals.append((low, middle))
            intervals.append((middle, high))
        else:
            bound = min(bound, least)
    _least(curves, frequencies, shares, terms, best_time, best_time, spans)
    return min(bound, best), best_time, spans


@kernel
def _least(
    curves: Records,
    frequencies: Floats,
    shares: Floats,
    terms: tuple[float, float, float, bool],
    low: float,
    high: float,
    spans: Floats,
) -> float:
    """A lower bound over the cycle times from `low` to `high`; exact where they are equal."""
    per_cycle, operating, setups, fixed_rates = terms
    count = len(curves)
    shortest, longest = np.empty(count), np.empty(count)
    for i in range(count):
        longest[i] = min(high * shares[i], curves[i]["longest"])
        # A plan's rate must stay above its demand; a bound may take the limit.
        shortest[i] = low * shares[i] if fixed_rates else 1e-6 * longest[i] if low == high else 0.0
        if shortest[i] > longest[i] * (1 + 1e-9):
            return np.inf
    needed = setups + (count - 1) * low
    if _total(frequencies, longest) < needed * (1 - 1e-12):
        return np.inf
    least = np.inf
    for time in (low, high):  # for given spans the cost is linear in 1/T
        _best_spans(curves, frequencies, shortest, longest, needed, operating / time, spans)
        cost = (per_cycle - operating * _total(frequencies, spans)) / time + operating * count
        for i in range(count):
            curve, span = curves[i], spans[i]
            if span <= curve["knee"]:
                cost += curve["slope"] * span
            else:
                cost += curve["linear"] * span + curve["inverse"] / span + curve["constant"]
        least = min(least, cost)
        if low == high or high == np.inf:
            break
    return least


@kernel
def _best_spans(
    curves: Records,
    frequencies: Floats,
    shortest: Floats,
    longest: Floats,
    needed: float,
    price: float,
    spans: Floats,
) -> None:
    """Raise the price of machine time until the spans leave the machine the time `needed`."""
    if _spans_at(price, curves, frequencies, shortest, longest, spans) >= needed:
        return
    low, high = price, price
    for i in range(len(curves)):
        high = max(high, 2 * curves[i]["linear"] / frequencies[i])
    for _ in range(60):
        middle = (low + high) / 2
        if _spans_at(middle, curves, frequencies, shortest, longest, spans) < needed:
            low = middle
        else:
            high = middle
    # A span with a linear cost jumps at that price, and takes up what is missing.
    missing = needed - _spans_at(low, curves, frequencies, shortest, longest, spans)
    above = np.empty(len(spans))
    _spans_at(high, curves, frequencies, shortest, longest, above)
    for i in range(len(spans)):
        step = min(above[i] - spans[i], missing / frequencies[i])
        spans[i] += step
        missing -= step * frequencies[i]


@kernel
def _spans_at(
    price: float,
    curves: Records,
    frequencies: Floats,
    shortest: Floats,
    longest: Floats,
    spans: Floats,
) -> float:
    for i in range(len(curves)):
        curve, gain = curves[i], price * frequencies[i]
        if curve["knee"] > 0 and gain < curve["slope"]:
            span = 0.0
        elif curve["knee"] == np.inf or gain >= curve["linear"]:
            span = np.inf
        else:
            span = max(curve["knee"], np.sqrt(curve["inverse"] / (curve["linear"] - gain)))
        spans[i] = min(max(span, shortest[i]), longest[i])
    return _total(frequencies, spans)


@kernel
def _total(frequencies: Floats, spans: Floats) -> float:
    total = 0.0
    for i in range(len(spans)):
        total += frequencies[i] * spans[i]
    return total
