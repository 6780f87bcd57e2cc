"""A study: its file, the order of its stages, and its folder of results."""

from typing import TYPE_CHECKING

from workbench import lazy

if TYPE_CHECKING:
    from workbench.study.study import Study

__all__ = ["Study"]

__getattr__, __dir__ = lazy.exports(__name__, {"Study": "study"})
