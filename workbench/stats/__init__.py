"""Which algorithm is best, and how sure that is: pure functions of a table of costs."""

from workbench.stats.comparison import compare
from workbench.stats.results import Comparison, OneInstance, SeveralInstances

__all__ = ["Comparison", "OneInstance", "SeveralInstances", "compare"]
