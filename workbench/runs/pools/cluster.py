"""Workers of a Dask scheduler."""

import contextlib
import itertools
import threading
import uuid
from collections.abc import Iterable
from concurrent.futures import CancelledError
from typing import Any

from workbench.errors import InputError
from workbench.runs.catalog import Catalog, unpack
from workbench.runs.job import Job, OnOutcome, Outcome
from workbench.runs.pools.local import CRASHED

_CONNECT_SECONDS = 10
_MIN_QUEUED = 16
_ONE_AT_A_TIME = threading.Lock()


class DaskPool:
    """`scheduler` is an address, or a client, which is then left open."""

    def __init__(self, catalog: Catalog, scheduler: Any) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("scheduler: this needs Dask; install the extra `cluster`") from None
        self._packed, self._owned = catalog.pack(), isinstance(scheduler, str)
        try:
            self._client = (
                distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
                if self._owned
                else scheduler
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"scheduler: none answers at '{scheduler}' ({error}); start one with "
                "`dask scheduler`, and give the address that it prints"
            ) from None

    def execute(self, jobs: Iterable[Job], done: OnOutcome) -> None:
        from distributed import KilledWorker, as_completed
        from distributed.comm import CommClosedError

        # A task rather than scattered data, so that it is made again if its worker is lost.
        packed = self._client.submit(bytes, self._packed, key=f"study-{uuid.uuid4().hex}")
        waiting, sent = iter(jobs), dict[Any, Job]()
        finished = as_completed(loop=self._client.loop)

        def top_up() -> None:
            room = max(_MIN_QUEUED, 2 * sum(self._client.nthreads().values())) - len(sent)
            for job in itertools.islice(waiting, max(room, 0)):
                future = self._client.submit(_execute, packed, job, key=f"run-{uuid.uuid4().hex}")
                sent[future] = job
                finished.add(future)

        try:
            top_up()
            for batch in finished.batches():
                for future in batch:
                    try:
                        outcome = future.result()
                    except KilledWorker:
                        outcome = CRASHED
                    except (CancelledError, CommClosedError) as error:
                        raise InputError(
                            f"scheduler: the connection was lost ({error}); the finished runs are "
                            "stored, and the same command goes on from them"
                        ) from None
                    done(sent.pop(future), outcome)
                top_up()
        finally:
            with contextlib.suppress(Exception):
                self._client.cancel(list(sent))

    def close(self) -> None:
        if self._owned:
            self._client.close()


def _execute(packed: bytes, job: Job) -> Outcome:
    # Threads share the working folder, the global generators and the CPU clock.
    with _ONE_AT_A_TIME:
        return unpack(packed).execute(job)
