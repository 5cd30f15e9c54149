import csv
import os
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from itertools import product
from math import gcd
from multiprocessing import get_context

import pytest
from oracles import ROOT
from sage.all import QQ, cached_function, sage_eval

from sage_rank1 import CircleRep, O2Rep, Survey, circle_representations, o2_representations, survey

PAIRS = [CircleRep([a, -1]) for a in range(1, 9)]
EXPECTED = {V: QQ((1, V.weights()[0] + 1)) for V in PAIRS}


def gamma0(V):
    return V.laurent(0)


@pytest.mark.parametrize("faithful, up_to_signs", list(product([False, True], repeat=2)))
def test_each_class_is_listed_once(faithful, up_to_signs):
    def name(weights):
        if up_to_signs:
            return tuple(sorted(map(abs, weights)))
        return min(tuple(sorted(weights)), tuple(sorted(-a for a in weights)))

    classes = {name(w) for w in product(range(-4, 5), repeat=3) if not faithful or gcd(*w) == 1}
    assert sorted(name(V.weights()) for V in circle_representations(3, 4, faithful, up_to_signs)) == sorted(classes)


def test_o2_classes():
    lines = list(product(range(5), repeat=2))
    every = {O2Rep(sorted(w), d, t) for n in range(3) for w in product([1, 2, 3], repeat=n) for d, t in lines}
    listed = list(o2_representations(4, 3))
    assert len(listed) == len(set(listed)) and set(listed) == {V for V in every if V.dimension() == 4}
    assert list(o2_representations(4, 3, faithful=True)) == [V for V in listed if V.is_faithful()]


def test_executors(tmp_path):
    assert list(survey(PAIRS, gamma0).items()) == list(EXPECTED.items())
    for index, pool in enumerate([ThreadPoolExecutor(2), ProcessPoolExecutor(2, get_context("fork"))]):
        with pool:
            assert survey(PAIRS, lambda V: V.laurent(0), tmp_path / f"{index}.sqlite", pool) == EXPECTED


def test_dask(tmp_path):
    from distributed import Client, LocalCluster

    def facts(V):
        return V.onshell().hilbert_series(), V.hilbert_series("max"), len(V.invariants().gens())

    inputs = [*PAIRS, O2Rep([1, 2])]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        results = survey(inputs, facts, store=tmp_path / "dask.sqlite", executor=client.get_executor())
    assert results == {V: facts(V) for V in inputs}


def test_failures_are_recorded_and_the_rest_go_on(tmp_path):
    def fragile(V):
        if V is PAIRS[2]:
            os.kill(os.getpid(), signal.SIGKILL)
        return V.laurent(0) / (V is not PAIRS[5])

    results = survey(PAIRS, fragile, store=tmp_path / "s.sqlite")
    assert results == {V: value for V, value in EXPECTED.items() if V not in (PAIRS[2], PAIRS[5])}
    errors = Survey(tmp_path / "s.sqlite").errors()
    assert "died" in errors[PAIRS[2]] and "ZeroDivisionError" in errors[PAIRS[5]]
    assert len(survey(PAIRS, gamma0, store=tmp_path / "s.sqlite", name="fragile")) == 6
    assert survey(PAIRS, gamma0, store=tmp_path / "s.sqlite", name="fragile", retry=True) == EXPECTED


SCRIPT = """
import os, time
from sage_rank1 import *

def slow(V):
    while V.weights()[0] > 4 and not os.path.exists("go"):
        time.sleep(0.05)
    with open("log", "a") as log:
        print(V.weights()[0], file=log)
    return V.laurent(0)

survey([CircleRep([a, -1]) for a in range(1, 9)], slow, store="s.sqlite")
"""


def test_a_killed_survey_resumes(tmp_path):
    command, environment = [sys.executable, "-c", SCRIPT], {**os.environ, "PYTHONPATH": str(ROOT)}
    path = tmp_path / "s.sqlite"
    with subprocess.Popen(command, cwd=tmp_path, env=environment, start_new_session=True) as process:
        while not ((tmp_path / "log").exists() and len(Survey(path)) == 4):
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGKILL)
    assert repr(Survey(path)) == "Survey with 4 results, 4 still to do"
    (tmp_path / "go").touch()
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    calls = (tmp_path / "log").read_text().split()
    # Two stored values are checked, and nothing else is repeated.
    assert Survey(path) == EXPECTED and len(calls) == 10 and sorted(calls[6:]) == list("5678")


def test_a_survey_may_grow_and_log_its_calls(tmp_path):
    calls = []

    def logged(V):
        calls.append(V)
        return V.laurent(0)

    with ThreadPoolExecutor(1) as pool:
        for count in (3, 8, 5):
            assert len(survey(PAIRS[:count], logged, tmp_path / "s.sqlite", pool)) == count
    assert calls == PAIRS


def test_other_files_are_refused_untouched(tmp_path):
    def laurent(m):
        return lambda V: V.laurent(m) + 1

    path = tmp_path / "s.sqlite"

    def refused(message, *arguments):
        before = path.read_bytes()
        with pytest.raises(ValueError, match=message):
            survey(*arguments, store=path)
        assert path.read_bytes() == before and os.listdir(tmp_path) == [path.name]

    survey(PAIRS[:4], laurent(0), store=path)
    m = 0
    for function in (laurent(1), gamma0, lambda V: V.laurent(m) - 1):
        refused("another survey", PAIRS[:4], function)
    refused("other representations", PAIRS[4:], laurent(0))
    connection = sqlite3.connect(path)
    connection.execute("PRAGMA user_version = 2")
    refused("newer format", PAIRS[:4], laurent(0))
    connection.execute("PRAGMA application_id = 7")
    connection.close()
    refused("no survey file", PAIRS, gamma0)
    path.write_text("notes")
    refused("no survey file", PAIRS, gamma0)


@pytest.mark.parametrize("decorator", [cached_function, cache])
def test_a_cached_helper_is_part_of_the_function(decorator, tmp_path):
    def with_helper(m):
        helper = decorator(lambda V: V.laurent(m))
        return lambda V: helper(V)

    for _ in range(2):
        assert survey(PAIRS, with_helper(0), store=tmp_path / "s.sqlite") == EXPECTED
    with pytest.raises(ValueError, match="another survey"):
        survey(PAIRS, with_helper(1), store=tmp_path / "s.sqlite")


def test_csv_is_exact(tmp_path):
    V = CircleRep([-31, -47, 37, 41])
    survey([V], lambda V: V.hilbert_series()).to_csv(tmp_path / "s.csv")
    with open(tmp_path / "s.csv", newline="") as file:
        (row,) = csv.DictReader(file)
    assert row["weights"] == "'-31 -47 37 41" and row["error"] == ""
    assert sage_eval(row["result"], {"t": QQ["t"].gen()}) == V.hilbert_series()
