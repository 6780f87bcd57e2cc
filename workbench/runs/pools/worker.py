"""What runs inside a local worker process."""

import contextlib
import os
import signal
import sys

from loky import process_executor

from workbench.runs.job import Job, Outcome
from workbench.runs.processes import kill_descendants
from workbench.runs.workload import unpack

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_packed = b""


def start(packed: bytes) -> None:
    global _packed
    _packed = packed
    # The study's process handles Ctrl-C; here it would be stored as a failed run.
    signal.signal(signal.SIGINT, lambda *_: None)
    # The pool would replace a worker that grows, and the new one's start would count as run time.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
    with contextlib.suppress(OSError):
        os.dup2(2, 1)  # what an objective prints is not a result


def prepare() -> None:
    unpack(_packed)


def execute(job: Job) -> Outcome:
    workload = unpack(_packed)
    # A closed terminal ends the workers, but a program is in a group of its own.
    handler = _end if workload.adapters[job.algorithm].is_program else signal.SIG_DFL
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)
    return workload.execute(job)


def _end(*_: object) -> None:
    kill_descendants(os.getpid())
    os._exit(1)
