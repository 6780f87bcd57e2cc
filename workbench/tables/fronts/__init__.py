"""Users' files of points as a table of runs with fronts."""

from workbench.tables.fronts.layout import FrontLayout
from workbench.tables.fronts.read import read_fronts

__all__ = ["FrontLayout", "read_fronts"]
