"""The lot-sizing models. Each has a folder, and a line in `registry.MODELS`."""

from workbench.models.registry import load_instance
from workbench.models.solving import solve

__all__ = ["load_instance", "solve"]
