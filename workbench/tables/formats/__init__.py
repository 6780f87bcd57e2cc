"""The first step of reading a table: from a file of any format to its cells."""

from workbench.tables.formats.hidden import either_way
from workbench.tables.formats.load import load_grid, load_grids

__all__ = ["either_way", "load_grid", "load_grids"]
