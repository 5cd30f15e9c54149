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
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from time import sleep
from typing import NamedTuple

from ..runtime.progress import Progress
from .salvage import intact_records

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


def _is_row(fields: tuple[object, ...]) -> bool:
    """Return whether a record is a whole row of results. SQLite reads zeros in the place of what a file has lost."""
    match fields:
        case str(), str(), bytes(item), bytes() | None as value, str() | None:
            return item.endswith(b".") and (value is None or value.endswith(b"."))
    return False


class DamageError(ValueError):
    """A survey file has lost a part."""


class Store:
    """An open survey file. It lives in memory if it has no path, or is damaged and not yet repaired."""

    def __init__(self, path: Path | None, must_exist: bool = False) -> None:
        self.path = ":memory:" if path is None else os.path.abspath(os.path.expanduser(os.fspath(path)))
        if path is not None:
            self._check_header(must_exist)
        self._connection = self._connect(self.path)
        self.is_damaged = False
        try:
            if path is not None:
                self._check_contents()
        except DamageError:
            self._salvage()
        except BaseException:
            self.close()
            raise

    @staticmethod
    def _connect(path: str) -> sqlite3.Connection:
        # SQLite's own waiting would not hear Ctrl-C.
        connection = sqlite3.connect(path, timeout=0, isolation_level=None)
        connection.execute("PRAGMA secure_delete = ON")
        return connection

    def _check_contents(self) -> None:
        """Raise a ``DamageError`` unless the file is whole. SQLite misses a cut inside the last page."""
        with self.transaction():
            (page_size,) = self._connection.execute("PRAGMA page_size").fetchone()
            self.facts()  # to read them is to check them
            self.times()
            if os.path.getsize(self.path) % page_size or not all(map(_is_row, self._select("results"))):
                raise DamageError(f"{self.path} is damaged")

    def _salvage(self) -> None:
        """Go on with a copy in memory of all that is intact."""
        self.close()
        self._connection, self.is_damaged = self._connect(":memory:"), True
        self._damaged_version = self._version()
        # This drops the locks of this process, but on a file that no survey writes to.
        records = intact_records(pathlib.Path(self.path).read_bytes())
        pairs = [record for record in records if len(record) == 2 and isinstance(record[0], str)]
        rows = {row[0]: row for row in records if _is_row(row)}
        # A page that was no longer in use may hold a row from before it had its value.
        rows |= {row[0]: row for row in records if _is_row(row) and row[3] is not None}
        with self.transaction(writing=True):
            self.set_facts({name: value for name, value in pairs if isinstance(value, (str, bytes))})
            self.add(rows.values())
            times = [(key, seconds) for key, seconds in pairs if isinstance(seconds, float)]
            self._connection.executemany("INSERT OR REPLACE INTO times VALUES (?, ?)", times)

    def _version(self) -> tuple[int, int]:
        status = os.stat(self.path)
        return status.st_size, status.st_mtime_ns

    def repair(self) -> None:
        """Write what is intact over the damaged file, whole or not at all, and go on with the file."""
        with closing(self._connection) as intact, self._explaining(writing=True):
            self._connection, self.is_damaged = self._connect(self.path), False
            if self._version() == self._damaged_version:  # else another survey was quicker
                self._connection.execute("PRAGMA writable_schema = ON")  # this forgives missing pages
                intact.backup(self._connection, progress=lambda *_: None)  # the callback lets Ctrl-C in
                self._connection.execute("PRAGMA writable_schema = OFF")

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
    def _explaining(self, writing: bool) -> Iterator[None]:
        """Turn SQLite's errors into ones that name the file."""
        try:
            yield
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", None)  # there is none for text that is no UTF-8
            if code is None or code & 255 == sqlite3.SQLITE_CORRUPT:
                raise DamageError(f"{self.path} is damaged: {error}") from None
            if not isinstance(error, sqlite3.OperationalError):
                raise
            raise OSError(
                f"{self.path} cannot be {'written' if writing else 'read'}: {error}. What it held before is whole; "
                "if the disk is full, make room and repeat the call"
            ) from None

    @contextmanager
    def transaction(self, writing: bool = False, wait: bool = True) -> Iterator[None]:
        """Hold the file, once no other program is in the way. What is written inside is kept whole or not at all."""
        with self._explaining(writing), self._connection:
            self._wait_for_turn(lambda: self._begin(writing), wait)
            yield

    def _wait_for_turn(self, attempt: Callable[[], bool], wait: bool = True) -> None:
        """Repeat an attempt until it succeeds, and does not find the file held by another program."""
        with Progress(f"waiting for another program to release {self.path}") as progress:
            while True:
                try:
                    if attempt():
                        return
                except sqlite3.OperationalError as error:
                    self._connection.rollback()
                    if error.sqlite_errorcode & 255 != sqlite3.SQLITE_BUSY:
                        raise
                if not wait:
                    raise BlockingIOError(f"another program holds {self.path}")
                sleep(0.02)
                progress.advance(0)

    def _begin(self, writing: bool) -> bool:
        self._connection.execute("BEGIN EXCLUSIVE" if writing else "BEGIN")
        self._connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        return True

    def rewrite_facts(self, change: Callable[[Facts], Facts]) -> None:
        """Change the facts, and leave no trace of the old ones in the file or beside it."""
        execute = self._connection.execute
        # Unused pages may hold still older ones. They go first, so that after a crash all is done again.
        with self._explaining(writing=True):
            self._wait_for_turn(lambda: execute("VACUUM") is not None)
        with self.transaction(writing=True):
            facts = change(self.facts())
            execute("DELETE FROM survey")
            self.set_facts(facts)
        with self._explaining(writing=True):
            self._wait_for_turn(lambda: execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0] == 0)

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

    def add(self, rows: Iterable[tuple]) -> None:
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
