"""A file serves the survey that made it, and no other."""

import shutil
import sqlite3
import sys
from contextlib import closing
from time import perf_counter

import numpy as np
import pytest
from oracles import DATA
from sage.all import (
    AA,
    GF,
    QQ,
    CyclotomicField,
    MatrixGroup,
    Partition,
    PermutationGroup,
    Polyhedron,
    SymmetricGroup,
    matrix,
)
from stored import INPUTS, facts

from sage_rank1 import CircleRep, Survey, survey
from sage_rank1.surveys import identity


def defined(source, **values):
    scope = {"__name__": "__main__", "np": np, **values}
    exec(source, scope)
    return scope["f"]


APPENDS = "def f(n):\n    found = []\n    for k in ks: found.append(k * n)\n    return found"
CLASS = "class C:\n    def g(self, n): return n %s 1\nf = lambda n: C().g(n)"
ARRAY = np.arange(5000)

CHANGES = {
    "order of calls": lambda: [
        defined(f"f = lambda n: {a}(n, 2) - {b}(n, 2)") for a, b in [("max", "min"), ("min", "max")]
    ],
    "list of parameters": lambda: [defined(APPENDS, ks=ks) for ks in ([1, 2], [1, 3])],
    "same print": lambda: [defined("f = lambda n: x * n", x=GF(p)(2)) for p in (5, 7)],
    "equal values": lambda: [defined("f = lambda n: x / 2", x=x) for x in (3, QQ(3))],
    "large array": lambda: [defined("f = lambda n: x.sum()", x=x) for x in (ARRAY, ARRAY * (ARRAY != 2500))],
    "large matrix": lambda: [defined("f = lambda n: x.trace()", x=matrix(30, 30, k)) for k in (1, 2)],
    "method": lambda: [defined(CLASS % sign) for sign in "+-"],
    "helper": lambda: [defined(f"g = lambda n: n {sign} 1\nf = lambda n: [g(k) for k in [n]]") for sign in "+-"],
    "default": lambda: [defined(f"def f(n, k={k}): return n + k") for k in (1, 1.0)],
    "order of a dict": lambda: [defined("f = lambda n: list(x)", x=dict.fromkeys(keys)) for keys in ("ab", "ba")],
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_function_is_refused_by_its_fingerprint_alone(change, tmp_path, monkeypatch):
    monkeypatch.setattr(identity, "REPEATS", 0)
    path = tmp_path / "s.sqlite"
    first = survey([1, 3], CHANGES[change]()[0], path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another survey.*name="):
        survey([1, 3], CHANGES[change]()[1], path)
    assert path.read_bytes() == before and len(survey([1, 3], CHANGES[change]()[0], path)) == len(first) == 2


def test_a_users_module_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(identity, "REPEATS", 0)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "parameters.py").write_text("K = 1")
    for name, source in [
        ("a", "import parameters\nf = lambda n: parameters.K"),
        ("b", "def f(n):\n from parameters import K\n return K"),
    ]:
        survey([1], defined(source), tmp_path / name)
        sys.modules["parameters"].K += 1
        with pytest.raises(ValueError, match="parameters.K"):
            survey([1], defined(source), tmp_path / name)
    del sys.modules["parameters"]


def test_stored_values_are_checked(tmp_path):
    data = tmp_path / "k.txt"
    data.write_text("1")
    survey([0, 1], lambda n: n * int(data.read_text()), tmp_path / "s")
    data.write_text("2")
    with pytest.raises(ValueError, match="another value for 1"):
        survey([0, 1], lambda n: n * int(data.read_text()), tmp_path / "s")


def test_harmless_differences_are_not_held_against_a_function(tmp_path):
    groups = [SymmetricGroup(4), matrix([[1, 2], [3, 4]])]
    source = "def f(n):\n    %s\n    return G.order() + m.det(), clock()"
    for comment in ("'one docstring'", "'another'\n    # and a comment"):
        assert (
            len(survey([1], defined(source % comment, G=groups[0], m=groups[1], clock=perf_counter), tmp_path / "s"))
            == 1
        )
        groups[0].conjugacy_classes(), groups[1].charpoly()


def test_what_cannot_be_described_needs_a_name(tmp_path):
    f = defined("f = lambda n: bool(x)", x=(k for k in "ab"))
    survey([1], f, tmp_path / "s")
    with pytest.raises(ValueError, match="the value of x"):
        survey([1], f, tmp_path / "s")
    assert survey([1, 2], f, tmp_path / "s", name="<lambda>") == {1: True, 2: True}


def test_another_python_is_refused(tmp_path, monkeypatch):
    survey([1], abs, tmp_path / "s")
    monkeypatch.setattr(sys.implementation, "cache_tag", "cpython-399")
    with pytest.raises(ValueError, match="cannot be compared with that of cpython-399"):
        survey([1], abs, tmp_path / "s")


@pytest.mark.parametrize("file", ["survey-1.sqlite", "survey-1-times.sqlite", "survey-2.sqlite"])
def test_a_file_without_a_fingerprint_resumes_only_by_name(file, tmp_path):
    path = tmp_path / file
    shutil.copy(DATA / "stored" / file, path)
    for inputs in (INPUTS[:3], INPUTS):
        before = path.read_bytes()
        with pytest.raises(ValueError, match="no fingerprint.*name='facts'"):
            survey(inputs, facts, path)
        assert path.read_bytes() == before and Survey(path)[INPUTS[0]] == facts(INPUTS[0])
        assert len(survey(inputs, facts, path, name="facts")) == len(inputs) - 1
        assert b"LOAD_CONST" not in path.read_bytes()  # these files described the function in clear


def test_results_without_any_facts_are_not_claimed(tmp_path):
    survey([1], abs, tmp_path / "s")
    with closing(sqlite3.connect(tmp_path / "s", isolation_level=None)) as file:
        file.execute("DELETE FROM survey")
    with pytest.raises(ValueError, match="no fingerprint"):
        survey([1, 2], str, tmp_path / "s")
    assert survey([1, -2], abs, tmp_path / "s", name="sizes") == {1: 1, -2: 2}


USED = {
    "permutation group": (lambda k: PermutationGroup([(1, 2, k)]), lambda G: G.conjugacy_classes()),
    "matrix group": (lambda k: MatrixGroup([matrix(GF(7), [[k]])]), lambda G: G.order()),
    "ideal": (lambda k: QQ["x, y"].ideal(QQ["x, y"].gen() ** k), lambda ideal: ideal.groebner_basis()),
    "algebraic number": (lambda k: AA(2).sqrt() + AA(k).sqrt(), lambda x: x.exactify()),
    "number field": (lambda k: CyclotomicField(k).gen(), lambda x: x.parent().class_number()),
    "subspace": (lambda k: (QQ**2).span([[1, k]]), lambda U: U.complement()),
    "polytope": (lambda k: Polyhedron([[0], [k]]), lambda P: P.volume()),
    "partition": (lambda k: Partition([k, 1]), hash),
    "series": (lambda k: CircleRep([k, -1]).hilbert_series(), lambda H: H.laurent(2)),
    "survey": (lambda k: survey([k], abs), len),
}


@pytest.mark.parametrize("kind", USED)
def test_a_value_is_the_same_once_it_is_used(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(identity, "REPEATS", 0)
    make, use = USED[kind]
    survey([1], defined("f = lambda n: x is None", x=make(3)), tmp_path / "s")
    use(used := make(3))
    assert len(survey([1, 2], defined("f = lambda n: x is None", x=used), tmp_path / "s")) == 2
    with pytest.raises(ValueError, match="the value of x is different"):
        survey([1, 2], defined("f = lambda n: x is None", x=make(5)), tmp_path / "s")


def test_inputs_that_print_alike_stay_apart(tmp_path):
    inputs = [GF(5)(2), GF(7)(2), (GF(5)(2), 1), (GF(7)(2), 1), "2"]
    survey(inputs[1:2], lambda x: str(x * 3), tmp_path / "s")
    for results in (survey(inputs * 2, lambda x: str(x * 3), tmp_path / "s"), Survey(tmp_path / "s")):
        assert len(results) == 5 and [results[x] for x in inputs] == [str(x * 3) for x in inputs]
        assert GF(11)(2) not in results
