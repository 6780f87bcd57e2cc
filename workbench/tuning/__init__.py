"""Taguchi designs, their analysis, and calibration."""

from typing import TYPE_CHECKING

from workbench import lazy

if TYPE_CHECKING:
    from workbench.tuning.design import Design
    from workbench.tuning.results import Calibration
    from workbench.tuning.sheet import analyse_sheet
    from workbench.tuning.single import calibrate
    from workbench.tuning.sn import signal_to_noise

__all__ = ["Calibration", "Design", "analyse_sheet", "calibrate", "signal_to_noise"]

__getattr__, __dir__ = lazy.exports(
    __name__,
    {
        "Calibration": "results",
        "Design": "design",
        "analyse_sheet": "sheet",
        "calibrate": "single",
        "signal_to_noise": "sn",
    },
)
