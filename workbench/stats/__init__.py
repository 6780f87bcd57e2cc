"""Which algorithm is best, and how sure that is: pure functions of the table of runs."""

from workbench.stats.analysis import compare
from workbench.stats.comparison import Comparison, OneInstance, SeveralInstances

__all__ = ["Comparison", "OneInstance", "SeveralInstances", "compare"]
