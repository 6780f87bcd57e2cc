"""Ending a process with all that it started."""

import contextlib

import psutil


def kill_descendants(pid: int) -> None:
    with contextlib.suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                process.kill()


def kill_tree(pid: int) -> None:
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        root.suspend()  # or it would start the next child as each one ends
        kill_descendants(pid)
        root.kill()
