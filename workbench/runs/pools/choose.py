"""The pool that a caller's `jobs` and `scheduler` ask for."""

import contextlib
from typing import Any

import joblib

from workbench.errors import InputError
from workbench.runs.catalog import Catalog
from workbench.runs.pools.cluster import DaskPool
from workbench.runs.pools.inline import InlinePool
from workbench.runs.pools.local import LocalPool

MAX_WORKERS = 1024


def worker_count(jobs: int | None) -> int:
    """None and −1 mean all cores."""
    if jobs is None or jobs == -1:
        return int(joblib.cpu_count())
    if not isinstance(jobs, int) or not 1 <= jobs <= MAX_WORKERS:
        raise InputError(f"jobs: should be from 1 to {MAX_WORKERS}, or -1 for all, but is {jobs}")
    return jobs


def open_pool(
    catalog: Catalog, jobs: int | None, scheduler: Any = None, isolate: bool = True
) -> contextlib.closing[DaskPool | LocalPool | InlinePool]:
    """With `isolate`, even a single worker is a process of its own, so that it may crash."""
    pool: DaskPool | LocalPool | InlinePool
    workers = worker_count(jobs)
    if scheduler is not None:
        pool = DaskPool(catalog, scheduler)
    elif workers > 1 or (isolate and _can_be_sent(catalog)):
        pool = LocalPool(catalog, workers)
    else:
        pool = InlinePool(catalog)
    return contextlib.closing(pool)


def _can_be_sent(catalog: Catalog) -> bool:
    try:
        catalog.pack()
    except InputError:
        return False
    return True
