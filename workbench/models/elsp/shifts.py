"""The cheapest shifts that part lots in a given cyclic order.

Take from each start the machine time of the lots before it, and what is left may not fall from one
lot to the next. That is an isotonic regression round a circle, solved by pooling neighbours.

Numba compiles these kernels into those of evaluator.py: after an edit here, touch that file too.
"""

import numpy as np

from workbench.models.fields import Records, record_type
from workbench.solver.compiled import kernel

# A shift δ costs weight·δ²/2 − pull·δ, and lies from `earliest` to `latest`.
_TIMES = record_type("nominal shift setup_time run_time weight pull earliest latest")
LOT = np.dtype([("item", np.int64), *_TIMES.descr], align=True)
# Lots that run back to back, and move as one to `place`.
_BLOCK = record_type("first weight moment earliest latest place")
_PASSES = 3


@kernel
def settle(lots: Records, items: int, time: float) -> None:
    """Set each lot's shift, and move each item's nominal starts to where they shift least."""
    blocks, before = np.empty(2 * len(lots), _BLOCK), np.empty(len(lots))
    busy = 0.0
    for k in range(len(lots)):
        before[k] = busy = busy + lots[k]["setup_time"]
        busy += lots[k]["run_time"]
    for _ in range(_PASSES):
        _pool(lots, before, max(time - busy, 0.0), blocks)
        if _recentre(lots, items) < 1e-7 * time:
            break


@kernel
def _pool(lots: Records, before: np.ndarray, idle: float, blocks: Records) -> None:
    count, head, top, k = len(lots), 0, -1, 0
    while k < count or (head < top and blocks[top]["place"] > blocks[head]["place"] + idle):
        top += 1
        new = blocks[top]
        if k < count:
            lot = lots[k]
            target = lot["nominal"] - before[k]
            new["first"], new["weight"] = k, lot["weight"]
            new["moment"] = lot["weight"] * target + lot["pull"]
            new["earliest"], new["latest"] = target + lot["earliest"], target + lot["latest"]
            k += 1
        else:  # the last block runs into the first, which now follows it a cycle later
            old, head = blocks[head], head + 1
            new["first"], new["weight"] = old["first"] + count, old["weight"]
            new["moment"] = old["moment"] + old["weight"] * idle
            new["earliest"], new["latest"] = old["earliest"] + idle, old["latest"] + idle
        while True:
            block = blocks[top]
            free = block["moment"] / block["weight"] if block["weight"] else np.inf
            block["place"] = min(max(free, block["earliest"]), block["latest"])
            if top == head or blocks[top - 1]["place"] <= block["place"]:
                break
            top -= 1
            pooled = blocks[top]
            pooled["weight"] += block["weight"]
            pooled["moment"] += block["moment"]
            pooled["earliest"] = max(pooled["earliest"], block["earliest"])
            pooled["latest"] = min(pooled["latest"], block["latest"])
    for b in range(head, top + 1):
        end = blocks[b + 1]["first"] if b < top else blocks[head]["first"] + count
        for at in range(int(blocks[b]["first"]), int(end)):
            k, turns = at % count, at // count
            lots[k]["shift"] = blocks[b]["place"] - turns * idle + before[k] - lots[k]["nominal"]


@kernel
def _recentre(lots: Records, items: int) -> float:
    """No lot moves, but its item's nominal starts do. Gives the largest such move."""
    tallies = np.zeros((items, 4))  # count, sum, and the least and most that the move may be
    tallies[:, 2], tallies[:, 3] = -np.inf, np.inf
    for k in range(len(lots)):
        lot = lots[k]
        i, shift = lot["item"], lot["shift"]
        tallies[i, 0] += 1
        tallies[i, 1] += shift
        tallies[i, 2] = max(tallies[i, 2], shift - lot["latest"])
        tallies[i, 3] = min(tallies[i, 3], shift - lot["earliest"])
    largest = 0.0
    for k in range(len(lots)):
        lot = lots[k]
        i = lot["item"]
        move = max(min(tallies[i, 1] / tallies[i, 0], tallies[i, 3]), tallies[i, 2])
        lot["nominal"] += move
        lot["shift"] -= move
        largest = max(largest, abs(move))
    return largest
