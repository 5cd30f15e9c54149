"""Every method that a user can name gives the same answer, and is the one that runs."""

import re
from random import Random

import pytest
from oracles import ROOT
from sage.all import set_verbose

from sage_rank1 import (
    CircleRep,
    DiagonalRep,
    O2Rep,
    O3Group,
    O3Rep,
    SemidirectRep,
    SU2Rep,
    TensorRep,
    TooLargeError,
    TorusRep,
    clear_cache,
)

MODULES = {
    "circle": lambda: CircleRep([-3, -2, 1, 4]).invariants(),
    "repeated weights": lambda: CircleRep([-2, -2, 0, 3, 3]).covariants(1),
    "one sign": lambda: CircleRep([2, 3]).covariants(12),
    "nothing": lambda: CircleRep([]).invariants(),
    "zero module": lambda: CircleRep([2, -2]).covariants(1),
    "shell": lambda: CircleRep([1, 2]).onshell(),
    "diagonal": lambda: DiagonalRep([1, -1, 2], [(3, [1, 0, 2])]).invariants(),
    "O(2)": lambda: O2Rep([1, 2], det=1).invariants(),
    "O(2) covariants": lambda: O2Rep([1, 2]).covariants(1),
    "few poles": lambda: SemidirectRep([2, 5]).covariants(1),
    "semidirect": lambda: SemidirectRep([1]).invariants(),
    "forms": lambda: SU2Rep([1, 3]).invariants(),
    "covariants of forms": lambda: SU2Rep([3]).covariants(2),
    "all covariants": lambda: SU2Rep([3]).all_covariants(),
    "shell of forms": lambda: SU2Rep([1, 1]).onshell(),
    "O(3)": lambda: O3Rep([(1, -1), (1, 1)]).invariants(),
    "tensors": lambda: TensorRep(O3Group(), ["(ij)", "i"]).invariants(),
    "odd": lambda: (SU2Rep([2]) + SU2Rep([1]).odd()).invariants(),
    "torus": lambda: TorusRep([[1, -1, 2, 0, -1], [0, 1, -1, 2, -2]]).invariants(),
    "flat torus": lambda: TorusRep([[1, -1, 2], [2, -2, 4]]).invariants(),
    "product": lambda: SU2Rep([1]).outer_tensor(SU2Rep([1, 2])).invariants(),
    "product with a finite part": lambda: O2Rep([1]).outer_tensor(SU2Rep([2])).invariants(),
}


def names(call):
    with pytest.raises(ValueError, match="has no algorithm 'none such'") as error:
        call("none such")
    return re.findall(r"'(\w+)'", str(error.value).partition("one of")[2])


@pytest.fixture
def verbose():
    set_verbose(1)
    yield
    set_verbose(0)


def agree(call):
    expected = call(None)
    for name in names(call):
        assert call(name) == expected, name


@pytest.mark.parametrize("name", MODULES)
def test_all_methods_count_alike(name, either_kernel):
    M, random = MODULES[name](), Random(name)
    count = len(M.representation().summands())
    gradings = (
        ["total", "cotangent"] if "shell" in name else ["total", "max", [random.randint(1, 3) for _ in range(count)]]
    )
    for grading in gradings:
        agree(lambda algorithm: M.hilbert_series(grading, algorithm=algorithm))  # noqa: B023
        size = len(M.hilbert_series(grading).variables())
        for d in (-1, 0, 1, 2, 6, 41) if size == 1 else (0, 1, 2):
            degree = d if size == 1 else tuple(d + random.randrange(2) for _ in range(size))
            agree(lambda algorithm: M.hilbert_function(degree, grading, algorithm=algorithm))  # noqa: B023
        for m in range(3) if size == 1 else ():
            agree(lambda algorithm: M.laurent(m, grading, algorithm=algorithm))  # noqa: B023
    agree(
        lambda algorithm: M.hilbert_series(
            fugacities={"z": [1, -1, 0, 2, 1][: count // (1 + ("shell" in name))]}, algorithm=algorithm
        )
    )


@pytest.mark.parametrize(
    "V, grading",
    [
        (CircleRep([2, 3, 7]).covariants(30), [0, 0, 0]),
        (CircleRep([2, 3, -5, -1]).invariants(), [0, 0, 1, 2]),
        (CircleRep([2, 3, -5, -1]).invariants(), [(0, 0), (0, 1), (1, 0), (2, 1)]),
        (SU2Rep([1, 4]).invariants(), [0, 1]),
        (TorusRep([[1, -1, 2, 0, -1], [0, 1, -1, 2, -2]]).invariants(), [0, 1, 1, 0, 2]),
        (SU2Rep([1]).outer_tensor(SU2Rep([0, 2, 1])).invariants(), [0, 1, 1]),
    ],
)
def test_all_methods_allow_summands_of_degree_0(V, grading):
    agree(lambda algorithm: V.hilbert_series(grading, algorithm=algorithm))
    for d in (0, 1, 8):
        degree = (d, d) if isinstance(grading[0], tuple) else d
        agree(lambda algorithm: V.hilbert_function(degree, grading, algorithm=algorithm))  # noqa: B023


@pytest.mark.parametrize("name", MODULES)
def test_all_methods_find_generators_of_the_same_degrees(name):
    M = MODULES[name]()
    for bound in [4] if "product" in name or name == "few poles" else [4, None]:
        expected = [f.degree() for f in M.gens(bound)]
        for algorithm in names(lambda algorithm: M.gens(bound, algorithm)):  # noqa: B023
            found = M.gens(bound, algorithm)
            assert [f.degree() for f in found] == expected and all(f in M for f in found), algorithm


def test_the_named_method_is_the_one_that_runs_and_the_manual_lists_it(verbose, capsys):
    V, T = CircleRep([-5, -3, 2, 7]), MODULES["torus"]()
    calls = [
        ("hilbert_series", lambda a: V.hilbert_series(algorithm=a)),
        ("hilbert_series", lambda a: V.hilbert_series([(1, 0), (0, 1), (1, 0), (1, 1)], algorithm=a)),
        ("hilbert_series", lambda a: T.hilbert_series(algorithm=a)),
        ("hilbert_function", lambda a: V.hilbert_function(30, algorithm=a)),
        ("hilbert_function", lambda a: T.hilbert_function(12, algorithm=a)),
        ("laurent", lambda a: V.laurent(3, algorithm=a)),
        ("gens", lambda a: V.invariants().gens(algorithm=a)),
        ("gens", lambda a: SU2Rep([4]).invariants().gens(algorithm=a)),
    ]
    manual, seen = (ROOT / "doc/methods.rst").read_text(), set()
    for question, call in calls:
        for name in names(call):
            capsys.readouterr()
            call(name)
            (line,) = capsys.readouterr().out.splitlines()
            taken, _, others = line.partition(f"{question}) took ")[2].partition("; not taken: ")
            assert taken == name or (name in ("series", "linear_algebra") and taken.startswith(f"{name} and ")), line
            assert all(f"{other} (" in others or other in taken for other in names(call))
            seen.add((question, name))
    sections = dict(re.findall(r"(?s)\n``(\w+)``\n-+\n(.*?)(?=\n[^\n]+\n---|$)", manual))
    assert seen == {
        (question, name) for question, text in sections.items() for name in re.findall(r"(?m)^ +``(\w+)``\|", text)
    }


def test_the_default_says_what_it_took_and_stored_results_say_so(verbose, capsys):
    clear_cache()
    V = CircleRep([-1009, -2003, 1511, 2503])
    V.hilbert_series(), V.hilbert_series()
    first, second = capsys.readouterr().out.splitlines()
    assert "took waves; not taken: multisection (" in first and "took no method" in second


def test_a_slow_estimate_does_not_hold_the_answer_back(verbose, capsys):
    assert SU2Rep([500]).hilbert_function(2) == 1
    assert "reciprocity (no quick estimate)" in capsys.readouterr().out


def test_bad_names_and_hopeless_methods_are_refused():
    V = CircleRep([-1, 2])
    for algorithm in ("normaliz", "Waves", 3, ["waves"]):
        with pytest.raises(ValueError, match="'multisection', 'waves', 'residues'"):
            V.hilbert_series(algorithm=algorithm)
    with pytest.raises(ValueError, match="expand=False"):
        V.hilbert_series(expand=False, algorithm="waves")
    huge = CircleRep([-(10**18) - 3, -(10**17) - 1, 10**18 + 9, 10**16 + 7])
    for call in [
        *(lambda a=a: huge.hilbert_series(algorithm=a) for a in ("multisection", "waves", "residues")),
        lambda: huge.hilbert_series([(1, 0), (0, 1), (1, 0), (1, 1)], algorithm="packing"),
        *(
            lambda a=a: huge.hilbert_function(10**20, algorithm=a)
            for a in ("truncation", "flattening", "multisection", "waves", "series")
        ),
        *(lambda a=a: huge.laurent(5, algorithm=a) for a in ("roots", "series")),
    ]:
        with pytest.raises(TooLargeError):
            call()
