"""Taguchi designs, their analysis, and calibration."""

from typing import TYPE_CHECKING

from workbench import lazy

if TYPE_CHECKING:
    from workbench.tuning.calibration import Calibration
    from workbench.tuning.design import Design
    from workbench.tuning.sheet import analyse_sheet
    from workbench.tuning.sn import signal_to_noise
    from workbench.tuning.standalone import calibrate

__all__ = ["Calibration", "Design", "analyse_sheet", "calibrate", "signal_to_noise"]

__getattr__, __dir__ = lazy.exports(
    __name__,
    {
        "Calibration": "calibration",
        "Design": "design",
        "analyse_sheet": "sheet",
        "calibrate": "standalone",
        "signal_to_noise": "sn",
    },
)
