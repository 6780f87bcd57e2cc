"""What runs inside a local worker process."""

import contextlib
import os
import signal
import sys
import threading
import time

import psutil
from joblib.externals.loky import process_executor

from workbench.runs.catalog import unpack
from workbench.runs.job import Job, Outcome
from workbench.runs.processes import kill_descendants

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_packed = b""


def start(packed: bytes, study_pid: int) -> None:
    global _packed
    _packed = packed
    # The study's process handles Ctrl-C; here it would be stored as a failed run.
    signal.signal(signal.SIGINT, lambda *_: None)
    # The pool would replace a worker that grows, and the new one's start would count as run time.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
    with contextlib.suppress(OSError):
        os.dup2(2, 1)  # what an objective prints is not a result
    threading.Thread(target=_end_with, args=(study_pid,), daemon=True).start()


def prepare() -> None:
    unpack(_packed)


def execute(job: Job) -> Outcome:
    catalog = unpack(_packed)
    # A closed terminal ends the workers, but a program is in a group of its own.
    handler = _end if catalog.solvers[job.algorithm].stops_itself else signal.SIG_DFL
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)
    return catalog.execute(job)


def _end_with(study_pid: int) -> None:
    """A study that is killed cannot end its workers, so they watch for that."""
    with contextlib.suppress(psutil.Error):
        study = psutil.Process(study_pid)
        while study.is_running() and study.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    _end()


def _end(*_: object) -> None:
    kill_descendants(os.getpid())
    os._exit(1)
