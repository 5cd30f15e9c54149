"""
The SQLite file of a survey.

Only SQLite may open a database. To close any descriptor of a file drops all the locks that the process has on it, so
SQLite puts off closing its own while any of its connections has a lock.
"""

from __future__ import annotations

import errno
import os
import pathlib
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from time import sleep
from typing import NamedTuple

from ..runtime.progress import Progress

APPLICATION = int.from_bytes(b"Rnk1", "big")
FORMAT = 1
HEADER_BYTES = 100

SCHEMA = [
    "CREATE TABLE IF NOT EXISTS survey (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS results "
    "(key TEXT PRIMARY KEY, label TEXT NOT NULL, input BLOB NOT NULL, value BLOB, error TEXT)",
    "CREATE TABLE IF NOT EXISTS times (key TEXT PRIMARY KEY, seconds REAL NOT NULL)",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
]

Path = str | os.PathLike[str]
# The name of a survey, the seed of its random numbers, and what identifies its function.
Facts = dict[str, str | bytes]


class Row(NamedTuple):
    """One input, as a pickle. With neither the pickle of a value nor an error, it is still to do."""

    key: str
    label: str
    input: bytes
    value: bytes | None = None
    error: str | None = None


class Outcome(NamedTuple):
    """The pickle of a value or the text of an error, and the time that it took."""

    value: bytes | None
    error: str | None
    seconds: float = 0.0


class Header(NamedTuple):
    """Whose a database is, and in which of that program's formats."""

    application: int
    version: int


def escaped(text: str) -> str:
    """Write each lone surrogate, which neither UTF-8 nor XML can hold, as Python's escape for it."""
    return text.encode(errors="backslashreplace").decode()


def require_access(path: str, mode: int) -> None:
    """Raise the error that opening an existing file would, without opening it."""
    if os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if not os.access(path, mode):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)


def database_header(path: str) -> Header | None:
    """Return the header of a database, or ``None`` for any other file. Nothing is written, locked or waited for."""
    size = os.path.getsize(path)
    require_access(path, os.R_OK)
    if size < HEADER_BYTES or not os.path.isfile(path):
        return None
    # Merely read-only, SQLite would heed a journal, and make side files for a write-ahead log.
    address = f"{pathlib.Path(path).absolute().as_uri()}?mode=ro&immutable=1"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            # Amid a commit, or after a crash in one, the header counts more pages than there are. This forgives it.
            connection.execute("PRAGMA writable_schema = ON")
            (application,) = connection.execute("PRAGMA application_id").fetchone()
            (version,) = connection.execute("PRAGMA user_version").fetchone()
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            return None
        raise ValueError(f"{path} cannot be read: {error}. It was left untouched") from None
    return Header(application, version)


class Store:
    """An open survey file; without a path it lives in memory."""

    def __init__(self, path: Path | None, must_exist: bool = False) -> None:
        self.path = ":memory:" if path is None else os.path.abspath(os.path.expanduser(os.fspath(path)))
        if path is not None:
            self._check_header(must_exist)
        # SQLite's own waiting would not hear Ctrl-C.
        self._connection = sqlite3.connect(self.path, timeout=0, isolation_level=None)

    def _check_header(self, must_exist: bool) -> None:
        """Refuse a foreign or newer file before an ordinary connection, which may write as it opens, gets to it."""
        if not must_exist and os.path.isdir(os.path.dirname(self.path)) and not os.path.exists(self.path):
            return
        # The size comes first, since another survey may be about to fill an empty file.
        is_empty = not os.path.getsize(self.path)
        header = database_header(self.path)
        if header is None and is_empty:
            return
        if header is None or header.application != APPLICATION:
            raise ValueError(f"{self.path} is no survey file; it was left untouched")
        if header.version > FORMAT:
            raise ValueError(
                f"{self.path} has the newer format {header.version}, and this release reads up to {FORMAT}; "
                "upgrade sage_rank1. The file was left untouched"
            )

    def close(self) -> None:
        """Close the file; an unfinished transaction is undone."""
        self._connection.close()

    @contextmanager
    def transaction(self, writing: bool = False, wait: bool = True) -> Iterator[None]:
        """Hold the file, once no other program is in the way. What is written inside is kept whole or not at all."""
        try:
            with self._connection:
                self._wait_for_turn(writing, wait)
                yield
        except sqlite3.OperationalError as error:
            raise OSError(
                f"{self.path} cannot be {'written' if writing else 'read'}: {error}. What it held before is whole; "
                "if the disk is full, make room and repeat the call"
            ) from None

    def _wait_for_turn(self, writing: bool, wait: bool) -> None:
        with Progress(f"waiting for another program to release {self.path}") as progress:
            while not self._begin(writing):
                if not wait:
                    raise BlockingIOError(f"another program holds {self.path}")
                sleep(0.02)
                progress.advance(0)

    def _begin(self, writing: bool) -> bool:
        """Begin a transaction, or return ``False`` if another program holds the file."""
        try:
            self._connection.execute("BEGIN EXCLUSIVE" if writing else "BEGIN")
            self._connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.DatabaseError as error:
            self._connection.rollback()
            if error.sqlite_errorcode & 255 == sqlite3.SQLITE_BUSY:
                return False
            raise ValueError(f"{self.path} cannot be {'written' if writing else 'read'}: {error}") from None
        return True

    def _select(self, table: str) -> Iterable[tuple]:
        """Return the rows of a table, or none if the file lacks it."""
        exists = self._connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (table,)).fetchall()
        return self._connection.execute(f"SELECT * FROM {table} ORDER BY rowid") if exists else ()

    # These need a transaction.

    def rows(self) -> dict[str, Row]:
        """Return all rows, in the order in which they were first given."""
        return {row[0]: Row(*row) for row in self._select("results")}

    def facts(self) -> Facts:
        """Return what says which survey this is; a new file has nothing."""
        return dict(self._select("survey"))

    def times(self) -> dict[str, float]:
        """Return the seconds that each value took, where that is known."""
        return dict(self._select("times"))

    def set_facts(self, facts: Mapping[str, str | bytes]) -> None:
        """Add or replace facts, and make the tables that are missing."""
        for statement in SCHEMA:
            self._connection.execute(statement)
        self._connection.executemany("INSERT OR REPLACE INTO survey VALUES (?, ?)", facts.items())

    def add(self, rows: Iterable[Row]) -> None:
        """Add the rows that are new."""
        self._connection.executemany("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?, ?)", rows)

    def record(self, outcomes: Mapping[str, Outcome]) -> None:
        """Write down outcomes by their keys. A value that another run has stored meanwhile stays."""
        self._connection.executemany(
            "UPDATE results SET value = ?, error = ? WHERE key = ? AND value IS NULL",
            [(value, error, key) for key, (value, error, _) in outcomes.items()],
        )
        times = [(key, outcome.seconds) for key, outcome in outcomes.items()]
        self._connection.executemany("INSERT OR REPLACE INTO times VALUES (?, ?)", times)
