"""What runs inside a local worker process."""

import contextlib
import os
import signal
import threading
import time

import psutil

from workbench.runs.catalog import unpack
from workbench.runs.job import Job, Outcome
from workbench.runs.processes import kill_descendants

_packed = b""


def start(packed: bytes, study_pid: int) -> None:
    global _packed
    _packed = packed
    # The study's process handles Ctrl-C; here it would be stored as a failed run.
    signal.signal(signal.SIGINT, lambda *_: None)
    with contextlib.suppress(OSError):
        os.dup2(2, 1)  # what an objective prints is not a result
    threading.Thread(target=_end_with, args=(study_pid,), daemon=True).start()


def prepare() -> None:
    unpack(_packed)


def execute(job: Job) -> Outcome:
    return unpack(_packed).execute(job)


def _end_with(study_pid: int) -> None:
    """A study that is killed cannot end its workers, so they watch for that."""
    with contextlib.suppress(psutil.Error):
        study = psutil.Process(study_pid)
        while study.is_running() and study.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    kill_descendants(os.getpid())
    os._exit(1)
