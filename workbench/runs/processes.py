"""Ending a process with all that it started. Run as a script, this is the watchdog."""

import contextlib
import subprocess
import sys
import threading

import psutil

_SECONDS_BETWEEN_LOOKS = 1.0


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


class Watchdog:
    """A process that ends the workers when this one ends, however that comes about.

    A worker cannot see to that itself: compiled code may keep all its other threads waiting.
    """

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
        )

    def watch(self, pid: int) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError):  # a study can go on without it
            self._process.stdin.write(b"%d\n" % pid)

    def close(self) -> None:
        with self._process:
            kill_tree(self._process.pid)


def _end_with_input() -> None:
    """Standard input brings the workers' numbers, and is closed when the study ends."""
    workers: list[psutil.Process] = []

    def listen() -> None:
        for line in sys.stdin.buffer:
            with contextlib.suppress(psutil.Error):
                workers.append(psutil.Process(int(line)))

    listener = threading.Thread(target=listen)
    listener.start()
    started: set[psutil.Process] = set()  # remembered, as a killed worker has no children to list
    while listener.is_alive():
        started = {one for one in started if one.is_running()}
        for worker in filter(psutil.Process.is_running, workers):
            with contextlib.suppress(psutil.Error):
                started.update(worker.children(recursive=True))
        listener.join(_SECONDS_BETWEEN_LOOKS)
    for process in filter(psutil.Process.is_running, (*workers, *started)):
        kill_tree(process.pid)


if __name__ == "__main__":
    _end_with_input()
