"""The lot-sizing models. Each has a folder, and a line in `registry.MODELS`."""

from workbench.models.model import Checked, Model, Solution
from workbench.models.registry import load_instance, model_from_data
from workbench.models.solving import solve

__all__ = ["Checked", "Model", "Solution", "load_instance", "model_from_data", "solve"]
