"""study.sqlite: every finished run, and the last finished study's record.

It holds only numbers, text, JSON and arrays of doubles, so that opening one runs no code.
"""

import contextlib
import json
import math
import re
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.inputs.plain import plain
from workbench.runs.job import Job, Outcome, Stage

FILE_NAME = "study.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"TgWb", "big")
_CHUNK_ROWS = 2000
_PLACE = "stage TEXT, algorithm TEXT, instance TEXT, round INT, row INT, run INT, key TEXT"
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    key TEXT PRIMARY KEY, algorithm TEXT, instance TEXT, settings TEXT, seed INT, status TEXT,
    cost REAL, message TEXT, evaluations INT, seconds REAL, x BLOB, history BLOB
);
CREATE TABLE placements ({_PLACE});
CREATE TABLE study (record TEXT);
CREATE TABLE written_files (path TEXT PRIMARY KEY, digest TEXT);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Store:
    """`runs` keeps each run under the hash of all that it depends on, and never drops one.

    `placements` says where the last finished study used which run.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._query = connection.execute

    def find(self, key: str) -> Outcome | None:
        found = "SELECT status, cost, message, seconds FROM runs WHERE key = ?"
        for status, cost, message, seconds in self._query(found, (key,)).fetchall():
            return Outcome(status, math.nan if cost is None else cost, message, seconds=seconds)
        return None

    def has_success(self) -> bool:
        return bool(self._query("SELECT 1 FROM runs WHERE status = 'ok' LIMIT 1").fetchall())

    def add(self, key: str, job: Job, outcome: Outcome) -> None:
        self._query(
            "INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                key, job.algorithm, job.problem, _json(job.settings), job.seed, outcome.status,
                outcome.cost, outcome.message, outcome.evaluations, outcome.seconds,
                _blob(outcome.x), _blob(outcome.history),
            ),
        )  # fmt: skip

    def place(self, key: str, job: Job) -> None:
        """Note where the study in progress uses a run."""
        where = (job.stage, job.algorithm, job.problem, job.round, job.row, job.run, key)
        self._query("INSERT INTO pending VALUES (?, ?, ?, ?, ?, ?, ?)", where)

    def drops_runs(self) -> bool:
        """Whether the last finished study used a run that the one in progress does not."""
        missing = "SELECT key FROM placements EXCEPT SELECT key FROM pending LIMIT 1"
        return self._query(missing).fetchone() is not None

    def best_runs(self, instance: str, maximize: bool) -> list[tuple[str, float, int, bytes]]:
        """Of each algorithm in the comparison in progress: name, cost, seed and point."""
        return self._query(
            """SELECT algorithm, cost, seed, x FROM runs JOIN (
                SELECT key AS best, rank() OVER (PARTITION BY p.algorithm ORDER BY ? * cost, run) n
                FROM pending p JOIN runs USING (key)
                WHERE stage = 'comparison' AND p.instance = ? AND status = 'ok' AND x NOT NULL
            ) ON key = best WHERE n = 1""",
            (-1 if maximize else 1, instance),
        ).fetchall()

    def finish(self, record: Any) -> None:
        """Make the study in progress the finished one, all at once."""
        self._query("BEGIN")
        self._query("DELETE FROM placements")
        self._query("INSERT INTO placements SELECT * FROM pending")
        self._query("DELETE FROM study")
        self._query("INSERT INTO study VALUES (?)", (_json(record),))
        self._query("COMMIT")

    def record(self) -> str | None:
        """The last finished study, as JSON."""
        rows = self._query("SELECT record FROM study").fetchall()
        return rows[0][0] if rows else None

    def placed(self, stage: Stage, columns: Sequence[str]) -> Iterator[list[tuple[Any, ...]]]:
        """The last finished study's runs of one stage, in one or more chunks."""
        chosen = ", ".join(f"p.{name}" if f" {name} " in _PLACE else name for name in columns)
        rows = self._query(
            f"SELECT {chosen} FROM placements p JOIN runs USING (key) WHERE stage = ? "
            "ORDER BY run",  # sums over the runs must not depend on the order of work
            (stage,),
        )
        yield rows.fetchmany(_CHUNK_ROWS)
        while chunk := rows.fetchmany(_CHUNK_ROWS):
            yield chunk

    def failures(self) -> tuple[list[tuple[Any, ...]], list[str]]:
        """The last finished study's failed runs, and the names of their columns."""
        rows = self._query(
            """SELECT stage, p.instance, p.algorithm, round, row, run, seed,
                status, settings, message
            FROM placements p JOIN runs USING (key) WHERE status != 'ok'
            ORDER BY stage = 'comparison', stage, p.instance, p.algorithm, round, row, run"""
        )
        return rows.fetchall(), [column[0] for column in rows.description]

    def written_files(self) -> dict[str, str]:
        return dict(self._query("SELECT path, digest FROM written_files"))

    def note_written(self, path: str, digest: str) -> None:
        self._query("INSERT OR IGNORE INTO written_files VALUES (?, ?)", (path, digest))


@contextlib.contextmanager
def open_for_writing(folder: Path) -> Iterator[Store]:
    """The caller holds the folder's lock."""
    path = folder / FILE_NAME
    with _connect(path, "rwc") as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            connection.executescript(_SCHEMA)
        _check_format(connection, path)
        # Each run is its own transaction. With a write-ahead log that needs no flush to disk.
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute("PRAGMA wal_autocheckpoint = 8000")  # pages; each checkpoint flushes
        connection.execute("PRAGMA temp.journal_mode = OFF")
        connection.execute(f"CREATE TEMP TABLE pending ({_PLACE})")
        try:
            yield Store(connection)
        finally:
            with contextlib.suppress(sqlite3.Error):  # one plain file, to be moved or mailed
                connection.rollback()
                connection.execute("PRAGMA journal_mode = DELETE")


def require_store(folder: Path) -> Path:
    if not (folder / FILE_NAME).is_file():
        cause = f"holds no {FILE_NAME}" if folder.is_dir() else "no such folder"
        raise InputError(f"{folder}: {cause}; name a folder that `run` wrote")
    return folder / FILE_NAME


@contextlib.contextmanager
def open_for_reading(folder: Path) -> Iterator[Store]:
    path = require_store(folder)
    # "rw" falls back to reading alone, and lets SQLite undo a write that a kill cut short.
    with _connect(path, "rw") as connection:
        connection.execute("PRAGMA query_only = ON")
        _check_format(connection, path)
        connection.execute("BEGIN")  # one view of it, while a study may be writing
        yield Store(connection)


@contextlib.contextmanager
def _connect(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    try:
        # SQLite allows no host in a URI, so a Windows share goes in its path.
        uri = re.sub("^file://(?!/)", "file:////", path.absolute().as_uri())
        connection = sqlite3.connect(f"{uri}?mode={mode}", uri=True, isolation_level=None)
        with contextlib.closing(connection):
            connection.execute("PRAGMA trusted_schema = OFF")
            yield connection
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            remedy = "free some space; the same command then goes on from the stored runs"
        elif name.startswith(("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY")):
            remedy = "close other programs that use it, and check that it can be written"
        else:
            remedy = "restore it from a copy, or run the study into another folder"
        raise InputError(f"{path}: {error}; {remedy}") from None


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise InputError(f"{path}: this is no study's store; use another folder")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this release reads version "
            f"{FORMAT_VERSION}; upgrade taguchi-workbench"
        )


def _json(value: Any) -> str:
    return json.dumps(plain(value), default=str)


def _blob(values: np.ndarray | None) -> bytes | None:
    return None if values is None else np.asarray(values, dtype="<f8").tobytes()


def from_blob(blob: bytes) -> np.ndarray:
    return np.frombuffer(blob, dtype="<f8").copy()
