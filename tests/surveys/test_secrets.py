"""What a function reads gets into its file only as digests."""

import pickle
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest
from oracles import DATA
from sage.all import matrix

from sage_rank1 import Survey, survey

# tests/data/stored/survey-1-fingerprint.sqlite is the survey of this function over 1 and 2, in Python 3.11.
SOURCE = """
import os
class Settings:
    key = "hidden_attribute"
def make(word):
    def f(n, default="hidden_default", *, named=b"hidden_keyword"):
        parts = [TOKEN, word, default, named, Settings.key, ARRAY, TABLE, "hidden_constant", os.environ["SURVEY_KEY"]]
        return n * len(parts) + int(M.det())
    return f
f = make("hidden_closure")
"""


def function(token="hidden_global"):
    scope = {"__name__": "__main__", "TOKEN": token, "TABLE": {"hidden_key": "hidden_entry" * 1000}}
    scope |= {"ARRAY": np.array([b"hidden_array"]), "M": matrix([[1, 2], [3, 4]])}
    exec(SOURCE, scope)
    return scope["f"]


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    monkeypatch.setenv("SURVEY_KEY", "hidden_environment")


def leaks(folder):
    return [path.name for path in folder.iterdir() if b"hidden_" in path.read_bytes()]


def test_no_file_or_refusal_has_what_the_function_reads(tmp_path):
    with ThreadPoolExecutor(1) as here:  # this also stores the fingerprint after running
        results = survey([1, 2], function(), tmp_path / "s", here)
    results.to_csv(tmp_path / "s.csv")
    results.to_json(tmp_path / "s.json")
    assert survey([1, 2, 3], function(), tmp_path / "s") == {1: 7, 2: 16, 3: 25} and leaks(tmp_path) == []
    with pytest.raises(ValueError, match="the value of TOKEN is different") as refusal:
        survey([1], function("hidden_other"), tmp_path / "s")
    assert "hidden_" not in str(refusal.value)


def test_a_refusal_does_not_quote_the_error_of_the_function(tmp_path):
    token, data = "hidden_token", tmp_path / "data"

    def reads(n):
        return {"good": n}[data.read_text() or token]

    data.write_text("good")
    survey([1], reads, tmp_path / "s")
    data.write_text("")
    with pytest.raises(ValueError, match="fails on 1, with KeyError") as refusal:
        survey([1], reads, tmp_path / "s")
    assert token not in str(refusal.value)


def test_two_files_share_no_digest(tmp_path):
    digests = []
    for name in "ab":
        survey([1], function(), tmp_path / name)
        with closing(sqlite3.connect(tmp_path / name)) as file:
            (stored,) = file.execute("SELECT value FROM survey WHERE name = 'fingerprint'").fetchone()
        digests.append(set(pickle.loads(stored)[1].values()))
    assert len(digests[0]) > 5 and not digests[0] & digests[1]


def test_a_damaged_file_in_clear_is_cleaned_as_it_is_repaired(tmp_path):
    (tmp_path / "s").write_bytes((DATA / "stored" / "survey-1-fingerprint.sqlite").read_bytes()[:-10])
    with pytest.warns(UserWarning, match="repaired"):
        assert survey([1, 2, 3], function(), tmp_path / "s", name="f") == {1: 7, 2: 16, 3: 25}
    assert leaks(tmp_path) == []


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
@pytest.mark.parametrize("name", [None, "f"])
def test_a_file_in_clear_resumes_and_is_cleaned(name, mode, tmp_path):
    is_same_python = sys.implementation.cache_tag == "cpython-311"
    if name is None and not is_same_python:
        pytest.skip("the file has the fingerprint of another Python")
    path = tmp_path / "s"
    shutil.copy(DATA / "stored" / "survey-1-fingerprint.sqlite", path)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        # Leave copies in unused pages, and in a log that outlives the survey's connection.
        other.executescript(
            f"PRAGMA journal_mode = {mode}; PRAGMA secure_delete = OFF;"
            "CREATE TABLE copy AS SELECT * FROM survey; DROP TABLE copy"
        )
        with pytest.raises(ValueError, match="another survey"):
            survey([1, 2, 3], function("other"), path)
        assert Survey(path) == {1: 7, 2: 16}
        assert survey([1, 2, 3], function(), path, name=name) == {1: 7, 2: 16, 3: 25} and leaks(tmp_path) == []
    with pytest.raises(ValueError, match="another survey"):
        survey([1, 2, 3], function("other"), path)
    assert len(survey([1, 2, 3, 4], function(), path, name=None if is_same_python else "f")) == 4
