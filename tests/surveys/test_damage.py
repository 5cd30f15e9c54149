"""A damaged file says so, and gives up no row that it still has."""

import copy
import pickle
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from oracles import DATA
from sage.all import dumps, loads

from sage_rank1 import CircleRep, Survey, survey

PAGE = 4096


def text(n):
    """Most are short; some go on over several pages."""
    if n == 5:
        raise ValueError("five")
    return random.Random(n).randbytes(5000 if n % 20 == 19 else 30).hex()


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "s"
    with ThreadPoolExecutor(1) as here:
        survey(range(120), text, path, here)
    with closing(sqlite3.connect(path)) as file:
        file.execute("VACUUM")  # no stale copies, so that a row is where its text is found
    return path.read_bytes()


def test_cuts_at_many_places(whole, tmp_path):
    path, values = tmp_path / "s", {n: text(n) for n in range(120) if n != 5}
    ends = {n: whole.index(value.encode()) + len(value) + 2 for n, value in values.items() if len(value) < 100}
    near_pages = [start + step for start in range(PAGE, len(whole), PAGE) for step in (-1, 0, 1, 3, 9)]
    for size in [*near_pages, *range(100, len(whole), 397), len(whole) - 1]:
        path.write_bytes(whole[:size])
        with pytest.warns(UserWarning, match="is damaged"):
            found = dict(Survey(path))
        assert found.items() <= values.items() and path.read_bytes() == whole[:size]
        assert found.keys() & ends.keys() == {n for n, end in ends.items() if end <= size}, size


@pytest.mark.parametrize("lost", [1, 700, PAGE, 3 * PAGE + 5, 10 * PAGE + 2000])
def test_resuming_repairs_and_computes_only_what_is_lost(lost, whole, tmp_path):
    path = tmp_path / "s"
    path.write_bytes(whole[:-lost])
    with pytest.raises(ValueError, match="another survey"):
        survey(range(120), str, path)
    assert path.read_bytes() == whole[:-lost]
    with pytest.warns(UserWarning, match="is damaged"):
        intact = dict(Survey(path))
    with pytest.warns(UserWarning, match="repaired"):
        results = survey(range(120), lambda n: "new", path, name="text")
    assert len(intact) > 20 and results == Survey(path) == {n: intact.get(n, "new") for n in range(120) if n != 5}
    path.write_bytes(whole[:-lost])
    with pytest.warns(UserWarning, match="repaired"):
        results = survey(range(120), text, path)
    assert results == {n: text(n) for n in range(120) if n != 5} and results.errors() == {5: "ValueError: five"}
    with closing(sqlite3.connect(path)) as file:
        assert file.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_rows_outlive_the_page_that_leads_to_them(whole, tmp_path):
    (tmp_path / "s").write_bytes(whole)
    with closing(sqlite3.connect(tmp_path / "s")) as file:
        (root,) = file.execute("SELECT rootpage FROM sqlite_master WHERE name = 'results'").fetchone()
    (tmp_path / "s").write_bytes(whole[: (root - 1) * PAGE] + bytes(PAGE) + whole[root * PAGE :])
    with pytest.warns(UserWarning, match="is damaged"):
        assert Survey(tmp_path / "s") == {n: text(n) for n in range(120) if n != 5}


def test_a_pickled_survey_keeps_its_errors(tmp_path):
    results = survey([CircleRep([1, 2]), CircleRep([1, -2])], lambda V: 1 / V.laurent(0))
    survey([0], lambda n: results).to_json(tmp_path / "s.json")
    for back in (loads(dumps(results)), copy.deepcopy(results), Survey.from_json(tmp_path / "s.json")[0]):
        assert back == results and list(back.errors()) == [CircleRep([1, 2])] and repr(back) == repr(results)


def test_a_pickle_of_an_earlier_release_opens():
    assert pickle.loads((DATA / "stored" / "survey-1.pickle").read_bytes()) == {CircleRep([1, -2]): 3}
