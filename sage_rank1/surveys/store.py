"""The SQLite file of a survey."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

APPLICATION = int.from_bytes(b"Rnk1", "big")
FORMAT = 1

SCHEMA = [
    "CREATE TABLE survey (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE results (key TEXT PRIMARY KEY, label TEXT NOT NULL, input BLOB NOT NULL, value BLOB, error TEXT)",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
]


class Row(NamedTuple):
    """One input, as a pickle. With neither the pickle of a value nor an error, it is still to do."""

    key: str
    label: str
    input: bytes
    value: bytes | None = None
    error: str | None = None


class Store:
    """An open survey file; without a path it lives in memory."""

    def __init__(self, path: Any, must_exist: bool = False) -> None:
        self._path = ":memory:" if path is None else os.path.abspath(os.path.expanduser(os.fspath(path)))
        if path is not None:
            self._check_header(must_exist)
        self._connection = sqlite3.connect(self._path, timeout=60, isolation_level=None)

    def _check_header(self, must_exist: bool) -> None:
        """Read the bytes directly: SQLite may write to a file as it opens it."""
        if not must_exist and os.path.isdir(os.path.dirname(self._path)) and not os.path.exists(self._path):
            return
        with open(self._path, "rb") as file:
            header = file.read(100)
        if not header:
            return
        if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72], "big") != APPLICATION:
            raise ValueError(f"{self._path} is no survey file; it was left untouched")
        version = int.from_bytes(header[60:64], "big")
        if version > FORMAT:
            raise ValueError(
                f"{self._path} has the newer format {version}, and this release reads up to {FORMAT}; "
                "upgrade sage_rank1. The file was left untouched"
            )

    def close(self) -> None:
        """Close the file; an unfinished transaction is undone."""
        self._connection.close()

    def _is_new(self) -> bool:
        try:
            return not self._connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
        except sqlite3.DatabaseError as error:
            raise ValueError(f"{self._path} cannot be read: {error}") from None

    def rows(self) -> dict[str, Row]:
        """Return all rows, in the order in which they were first given."""
        found = () if self._is_new() else self._connection.execute("SELECT * FROM results ORDER BY rowid")
        return {row[0]: Row(*row) for row in found}

    def begin(self, name: str, is_named: bool, digests: Mapping[str, str], rows: Mapping[str, Row]) -> None:
        """Start the survey or, if the file belongs to it, go on. A name that the user gave vouches for the rest."""
        execute = self._connection.execute
        if self._is_new():
            execute("BEGIN IMMEDIATE")
            for statement in SCHEMA:
                execute(statement)
            self._connection.executemany("INSERT INTO survey VALUES (?, ?)", {"name": name, **digests}.items())
        else:
            self._check_identity(name if is_named else None, digests, rows)
            execute("BEGIN IMMEDIATE")
        self._connection.executemany("INSERT OR IGNORE INTO results VALUES (?, ?, ?, ?, ?)", rows.values())
        execute("COMMIT")

    def _check_identity(self, name: str | None, digests: Mapping[str, str], rows: Mapping[str, Row]) -> None:
        stored = dict(self._connection.execute("SELECT * FROM survey"))
        keys = {key for (key,) in self._connection.execute("SELECT key FROM results")}
        if name is not None:
            reason = name != stored["name"] and f"its name is {stored['name']!r}"
        elif any(stored.get(kind, digest) != digest for kind, digest in digests.items()):
            reason = "its function, or a value that the function reads, is different"
        else:
            reason = not (keys <= rows.keys() or keys >= rows.keys()) and "it has other representations"
        if reason:
            raise ValueError(
                f"{self._path} belongs to another survey: {reason}. It was left untouched; choose another file or, "
                f"if this is the same survey after all, pass name={stored['name']!r}"
            )

    def record(self, outcomes: Iterable[tuple[bytes | None, str | None, str]]) -> None:
        """Write down some ``(value, error, key)``, all or none."""
        with self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            self._connection.executemany("UPDATE results SET value = ?, error = ? WHERE key = ?", outcomes)
