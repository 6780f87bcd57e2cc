"""Compiled crossovers and moves, in a file for each space. Any algorithm may use them.

A crossover `(stream, members, parents, children)` fills rows 2k and 2k + 1 of `children` from the
members that `parents` names at those two places. A move `(stream, points)` changes every row in
place. Neither selects, so the same operators serve a roulette, a tournament or a chain. Those
for a box also take their parameter and the bounds.
"""

from collections.abc import Callable

from workbench.solver.arrays import Floats, Indices
from workbench.solver.draws import Stream

Crossover = Callable[[Stream, Floats, Indices, Floats], None]
Move = Callable[[Stream, Floats], None]
