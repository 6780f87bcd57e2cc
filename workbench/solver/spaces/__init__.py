"""Search spaces: what a point is, and how one is drawn and made valid. Each has a file."""

from workbench.solver.spaces.bits import BitStrings
from workbench.solver.spaces.box import Box
from workbench.solver.spaces.discrete import DiscreteSpace
from workbench.solver.spaces.permutations import Permutations
from workbench.solver.spaces.space import Space

SPACES = (Box, Permutations, BitStrings)

__all__ = ["SPACES", "BitStrings", "Box", "DiscreteSpace", "Permutations", "Space"]
