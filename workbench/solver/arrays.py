"""The types of the arrays that hold points, costs and flags."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
# As a cost function takes them: floats in a box, and integers in a discrete space.
Solutions = NDArray[Any]
