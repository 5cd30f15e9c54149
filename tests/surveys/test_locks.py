"""Looking at a database neither changes it nor drops the locks that this process has on it."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from sage_rank1 import Survey, survey

WRITER = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN EXCLUSIVE')"


def is_locked(path):
    attempt = subprocess.run([sys.executable, "-S", "-c", WRITER, path], capture_output=True, timeout=60)
    return b"database is locked" in attempt.stderr


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def square(n):
    return n * n


@pytest.mark.parametrize("begin", ["BEGIN", "BEGIN IMMEDIATE"])
def test_a_lock_survives(begin, tmp_path):
    path = tmp_path / "s ?#%41é.sqlite"
    results = survey([2], square, path)
    with closing(sqlite3.connect(path, isolation_level=None)) as own:
        own.execute(begin)
        own.execute("SELECT * FROM results").fetchall()
        assert Survey(path) == {2: 4} and is_locked(path)
        for action in (results.to_csv, results.to_xlsx, results.to_json, Survey.from_json):
            with pytest.raises(ValueError, match="a database"):
                action(path)
            assert is_locked(path)
    assert not is_locked(path) and os.listdir(tmp_path) == [path.name]


def test_the_lock_on_a_new_or_foreign_database_survives(tmp_path):
    path = tmp_path / "other.sqlite"
    with closing(sqlite3.connect(path, isolation_level=None)) as own:
        own.execute("BEGIN EXCLUSIVE")
        with pytest.raises(ValueError, match="no JSON"):
            Survey.from_json(path)
        assert is_locked(path)
        own.executescript("CREATE TABLE t (x); BEGIN EXCLUSIVE")
        with pytest.raises(ValueError, match="no survey file"):
            survey([2], square, path)
        assert is_locked(path)


def crashed(folder, *pragmas):
    """Return a copy of a survey file and its side files, as a crash amid a large write leaves them."""
    (folder / "live").mkdir()
    survey([2], square, folder / "live" / "s")
    with closing(sqlite3.connect(folder / "live" / "s", isolation_level=None)) as writer:
        for pragma in (*pragmas, "cache_size = 1"):
            writer.execute(f"PRAGMA {pragma}")
        writer.execute("BEGIN")
        writer.execute("UPDATE results SET value = zeroblob(1000000)")
        shutil.copytree(folder / "live", folder / "crashed")
    return folder / "crashed" / "s"


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
@pytest.mark.parametrize("pragma, message", [("application_id = 7", "no survey file"), ("user_version = 2", "newer")])
def test_a_refused_file_keeps_its_journal_and_gains_none(mode, pragma, message, tmp_path):
    path = crashed(tmp_path, pragma, f"journal_mode = {mode}")
    assert len(contents(path.parent)) > 1
    for file in (path, tmp_path / "live" / "s"):
        before = contents(file.parent)
        with pytest.raises(ValueError, match=message):
            Survey(file)
        with pytest.raises(ValueError, match=message):
            survey([2], square, file)
        assert contents(file.parent) == before


def test_our_own_file_recovers_from_a_crash_in_a_commit(tmp_path):
    path = crashed(tmp_path)
    # A commit writes the new count of pages before the pages themselves.
    data = path.read_bytes()
    path.write_bytes(data[:28] + (10**4).to_bytes(4, "big") + data[32:])
    assert survey([2, 3], square, path) == {2: 4, 3: 9} and os.listdir(path.parent) == ["s"]


def test_paths_that_hold_no_database(tmp_path):
    for read in (Survey, Survey.from_json):
        with pytest.raises(FileNotFoundError):
            read(tmp_path / "missing")
        with pytest.raises(IsADirectoryError):
            read(tmp_path)
    for text in ("x", "notes " * 100):
        (tmp_path / "notes").write_text(text)
        with pytest.raises(ValueError, match="no survey file"):
            survey([2], square, tmp_path / "notes")
        assert contents(tmp_path) == {"notes": text.encode()}
