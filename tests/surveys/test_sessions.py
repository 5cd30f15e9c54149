"""Code that is typed in ``__main__``, in other interpreters and in later sessions."""

import csv
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context
from types import ModuleType

import pytest
import sage.all
from oracles import ROOT
from sage.repl.preparse import preparse, preparse_file

import sage_rank1
from sage_rank1 import Survey, options, survey
from sage_rank1.surveys import digests
from sage_rank1.surveys.identity import fingerprint_of


@pytest.fixture(scope="module")
def client():
    from distributed import Client

    # The worker's threads lack PARI, so the function runs in a new interpreter.
    with Client(processes=False, n_workers=1, threads_per_worker=1, dashboard_address=None) as client:
        yield client


@pytest.fixture(params=["ours", "threads", "processes", "dask"])
def executor(request):
    makers = {
        "ours": nullcontext,
        "threads": lambda: ThreadPoolExecutor(1),
        "processes": lambda: ProcessPoolExecutor(1, get_context("fork")),
        "dask": lambda: nullcontext(request.getfixturevalue("client")),
    }
    with makers[request.param]() as executor:
        yield executor


@pytest.fixture
def session(monkeypatch):
    """Give a function that runs source in a new ``__main__``."""

    def start(source):
        main = ModuleType("__main__")
        monkeypatch.setitem(sys.modules, "__main__", main)
        exec(source, vars(main))
        return main

    return start


def test_a_result_with_a_time_resumes_on_dask(client, tmp_path):
    def timed(n):
        return {"square": n * n, "time": time.time_ns()}

    for inputs, executor in [([1, 2], client), ([1, 2, 3], client), ([1, 2, 3, 4], client.get_executor())]:
        results = survey(inputs, timed, tmp_path / "s", executor)
    assert [value["square"] for value in results.values()] == [1, 4, 9, 16]


CLASSES = """
from collections import namedtuple
from dataclasses import dataclass, fields
from enum import Enum, Flag
from functools import cached_property
from typing import NamedTuple
from sage.all import cached_method

Point = namedtuple("Point", "x y")
class Pair(NamedTuple):
    a: int
    b: int = 2
@dataclass(frozen=True)
class Job:
    size: int
    @cached_method
    def twice(self): return 2 * self.size
    @cached_property
    def thrice(self): return 3 * self.size
@dataclass(frozen=True, slots=True)
class Answer:
    value: object
class Colour(Enum):
    RED = 1
class Side(Flag):
    LEFT = 1
    RIGHT = 2
class Planet(Enum):
    EARTH = (6, 7)
    def __init__(self, mass, radius): self.mass = mass
class Outer:
    @dataclass(frozen=True)
    class Inner:
        n: int

inputs = [Point(1, 2), Pair(1), Job(3), Colour.RED, Side.LEFT | Side.RIGHT, Planet.EARTH, Outer.Inner(4), Job(5)]
def f(x):
    return Answer((x, isinstance(x, Point), getattr(x, "mass", None), getattr(x, "thrice", None)))
"""


def test_classes_of_the_session_go_both_ways(executor, session, tmp_path):
    for count in (7, 8):
        main = session(CLASSES)
        results = survey(main.inputs[:count], main.f, tmp_path / "s", executor)
        assert not results.errors()
    extras = {0: (True, None, None), 2: (False, None, 9), 5: (False, 6, None), 7: (False, None, 15)}
    expected = [main.Answer((x, *extras.get(i, (False, None, None)))) for i, x in enumerate(main.inputs)]
    assert list(results.values()) == expected
    assert survey([main.Job(4)], lambda job: job.twice(), executor=executor)[main.Job(4)] == 8


def test_a_cached_method_travels_with_its_key(executor, session):
    main = session(
        "from sage.all import cached_method\n"
        "class Sums:\n"
        "    @cached_method(key=lambda self, terms: tuple(terms))\n"
        "    def total(self, terms): return sum(terms)\n"
        "    @cached_method\n"
        "    def twice(self, n): return 2 * n\n"
        "f = lambda n: Sums().total([n, Sums().twice(n)])"
    )
    assert survey([2], main.f, executor=executor) == {2: 6}


def test_a_unique_representation_is_the_same_class_once_it_is_used(client, session, tmp_path):
    source = "from sage.all import *\nclass Unique(UniqueRepresentation):\n    def __init__(self, n): self.n = n"
    main = session(source + "\nf = lambda n: Unique(n)")
    for count in (1, 2):
        assert survey(range(count), main.f, tmp_path / "s", client)[count - 1] is main.Unique(count - 1)


def test_a_worker_that_is_spawned_for_a_thread_gets_the_classes(session):
    main = session(CLASSES)
    options.threads = 1
    with ThreadPoolExecutor(1) as thread:
        results = thread.submit(survey, [main.Point(1, 2)], lambda p: p._replace(x=5)).result()
    assert results == {main.Point(1, 2): main.Point(5, 2)}


def test_a_class_that_cannot_travel_still_serves_a_fork(session):
    main = session("import threading\nclass Job(int):\n    lock = threading.Lock()")
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        assert survey([main.Job(3)], abs, executor=pool) == {3: 3}


def test_a_session_that_lacks_a_class(session, tmp_path):
    main = session(CLASSES + "g = lambda x: {'n': 5, 'all': [Point(1, 2), Answer(3), Job(4)]}")
    survey([main.Pair(1), 7], main.g, tmp_path / "s")
    session("")
    results = Survey(tmp_path / "s")
    assert repr(results) == "Survey with 2 results" and 7 in results
    with pytest.raises(ImportError, match="__main__.Point.*run its definition"):
        results[7]
    with pytest.raises(ImportError, match="__main__.Pair"):
        list(results)
    for export in (results.to_xlsx, results.to_csv):
        with pytest.warns(UserWarning, match="lacks __main__.Point"):
            export(tmp_path / "table")
    with open(tmp_path / "table", newline="") as file:
        assert list(csv.reader(file))[1] == ["Pair(a=1, b=2)", "", "5", "[Point(1, 2), Answer([3]), Job(size=4)]", ""]
    results.to_json(tmp_path / "s.json")
    with pytest.raises(ImportError, match="__main__.Pair"):
        Survey.from_json(tmp_path / "s.json", allow_pickle=True)
    main = session(CLASSES)
    with pytest.raises(ValueError, match="needs __main__.Pair.*allow_pickle=True"):
        Survey.from_json(tmp_path / "s.json")
    back = Survey.from_json(tmp_path / "s.json", allow_pickle=True)
    assert back[main.Pair(1)]["all"] == [(1, 2), main.Answer(3), main.Job(4)]


def test_options_reach_the_function_and_do_not_leak(executor, tmp_path):
    terms = options.display_terms

    def work(n):
        seen = options.memory_limit(), options["display_terms"], terms()
        options.memory_limit = options.display_terms = 100 + n
        options.proof_time = 1
        return seen, sage_rank1.options.memory_limit

    options(memory_limit=3, display_terms=7, threads=1)
    survey(range(2), work, tmp_path / "s", executor)
    options.proof_time = 50  # the function does not read it
    assert survey(range(4), work, tmp_path / "s", executor) == {n: ((3, 7, 7), 100 + n) for n in range(4)}
    assert options("memory_limit", "display_terms", "proof_time") == [3, 7, 50]
    options.display_terms = 8
    with pytest.raises(ValueError, match="the option display_terms is different"):
        survey(range(4), work, tmp_path / "s", executor)


def test_a_worker_has_one_thread_and_no_progress(client):
    options.threads = 2
    for executor in (None, client):
        assert survey([0], lambda n: options("threads", "progress"), executor=executor)[0] == [1, False]


def difference(first, second):
    return digests.difference(first, digests.sealed(second))


def typed(source):
    """Return the fingerprint of ``f`` for statements at the prompt, which a blank line divides."""
    scope = vars(sage.all) | {"__name__": "__main__"}
    for statement in source.split("\n\n"):
        exec(preparse(statement), scope)
    return fingerprint_of(scope["f"])


def filed(source):
    scope = vars(sage.all) | {"__name__": "__main__"}
    exec(preparse_file(source), scope)
    return fingerprint_of(scope["f"])


SOURCES = [
    "f = lambda n: n + %s",
    "f = lambda n: n * %s.5 - 2e3 + 3j + 0x1f + 4r",
    "f = lambda n: (n if n > 0 else -n) + %s",
    "f = lambda n: [k^%s for k in [1..n] if k != 3] or 4.sqrt()",
    "f = lambda n: Integer(n) + Integer(%s) + round(1.5, ndigits=1)",
    "g = lambda n: n + %s\n\nf = lambda n, k=3: g(n) * 2 + 1",
    "import math\n\nf = lambda n: math.gcd(n, %s)",
    "def f(n):\n    R.<x> = QQ[]\n    while n > 0:\n        try: return x / (n - 3)\n        except TypeError: n -= %s",
    "def f(n):\n    if n == %s:\n        while True: pass",
    "class C:\n    @cached_method\n    def g(self): return %s\n\nf = lambda n: C().g()",
]


@pytest.mark.parametrize("source", SOURCES)
def test_a_literal_is_the_same_at_the_prompt_and_in_a_file(source):
    for first in (typed, filed):
        for second in (typed, filed):
            assert difference(first(source % 1), second(source % 1)) is None
            assert difference(first(source % 1), second(source % 2)) is not None


@pytest.mark.parametrize(
    "first, second",
    [
        ("f = lambda n: n + 1", "f = lambda n: n + 1r"),
        ("f = lambda n: n + 1", "f = lambda n: n + 1.0"),
        ("f = lambda n: n + 1.5", "f = lambda n: n + 1.50000000000000000000000"),
        ("f = lambda n: 1 if n else 2", "f = lambda n: 2 if n else 1"),
        ("f = lambda n: [n, n, n, n, 1, n, n, n, 2]", "f = lambda n: [n, n, n, 1, n, n, n, n, 2]"),
        ("f = lambda n: n.a.b.c.d.e.g.h + 1", "f = lambda n: n.a.b.c.d.e.g.h - 1"),
        ("f = lambda n: (abs if n else Integer)(1r)", "f = lambda n: (abs if n else Integer)(2r)"),
        ("def f(n):\n    try: n()\n    except: return 1", "def f(n):\n    try: n()\n    except: return 2"),
        ("f = lambda n: dict(a=n)", "f = lambda n: dict(b=n)"),
        ("RealNumber = float\n\nf = lambda n: n + 1.5", "f = lambda n: n + 1.5"),
    ],
)
def test_other_literals_are_other_functions(first, second):
    assert difference(typed(first), filed(second)) and difference(filed(second), typed(first))


def test_a_users_module_that_imports_sage_adds_no_difference(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "own_tools.py").write_text("from sage.all import Integer\nK = 3")
    source = "import own_tools\n\nf = lambda n: own_tools.K + 1"
    assert difference(typed(source), filed(source)) is None
    del sys.modules["own_tools"]


DEFINITIONS = """from sage_rank1 import survey
from collections import namedtuple
Point = namedtuple("Point", "x y")
f = lambda p: Point(p.x + 1, p.y * 1.5)
print("got", survey([Point(1, 2)], f, "s.sqlite")[Point(1, 2)])
"""


@pytest.mark.skipif(not shutil.which("sage"), reason="there is no sage command")
def test_one_survey_from_a_script_the_prompt_load_and_attach(tmp_path):
    (tmp_path / "work.sage").write_text(DEFINITIONS)
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "DOT_SAGE": str(tmp_path / "dot")}
    keys = DEFINITIONS + 'load("work.sage")\nattach("work.sage")\n'
    for argument, text, count in [("work.sage", "", 1), ("-q", keys, 3)]:
        run = subprocess.run(
            ["sage", argument], input=text, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
        )
        assert run.stdout.count("got Point(x=2, y=3.00000000000000)") == count, run.stdout + run.stderr


INSIDE_SAGE = """
from collections import namedtuple
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
import sage.all
from sage_rank1 import survey
Pair = namedtuple("Pair", "x y")
def capped(p):
    return Pair(min(p.x, CAP), sage.all.ZZ(p.y))
with ProcessPoolExecutor(1, get_context("spawn")) as pool:
    print(list(survey([Pair(k, 0) for k in range(COUNT)], capped, "s.sqlite", pool).values())[-1])
"""


def test_a_script_that_runs_inside_sage_all_is_the_users_own(tmp_path):
    def run(cap, count, scope):
        script = INSIDE_SAGE.replace("CAP", str(cap)).replace("COUNT", str(count))
        command = [sys.executable, "-c", f"import sage.all; exec({script!r}, {scope})"]
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=200)

    assert run(7, 3, "vars(sage.all)").stdout == "Pair(x=2, y=0)\n"
    assert "its function is different" in run(8, 10, "vars(sage.all)").stderr
    assert run(7, 10, "globals()").stdout == "Pair(x=7, y=0)\n"
