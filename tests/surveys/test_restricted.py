"""``from_json`` reads what mathematicians store, and runs no code that a file chooses."""

import json
import os
import pickle
from base64 import b64encode
from collections import Counter, OrderedDict, defaultdict, deque
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from operator import methodcaller
from pkgutil import resolve_name

import numpy as np
import pytest
from oracles import DATA
from sage.all import (
    AA,
    CBF,
    CC,
    CDF,
    CIF,
    GF,
    GL,
    GO,
    PSL,
    QQ,
    RBF,
    RDF,
    RIF,
    RLF,
    RR,
    SL,
    SR,
    SU,
    ZZ,
    AbelianGroup,
    AlternatingGroup,
    CyclicPermutationGroup,
    CyclotomicField,
    DiCyclicGroup,
    DihedralGroup,
    E,
    FiniteEnumeratedSet,
    GeneralDihedralGroup,
    I,
    KleinFourGroup,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    MatrixGroup,
    NumberField,
    PermutationGroup,
    PolynomialRing,
    PowerSeriesRing,
    PuiseuxSeriesRing,
    Qp,
    QQbar,
    QuadraticField,
    QuaternionGroup,
    RealField,
    Sequence,
    Set,
    Sp,
    SymmetricGroup,
    UniversalCyclotomicField,
    WeylGroup,
    Zmod,
    Zp,
    factor,
    groups,
    latex,
    libgap,
    matrix,
    oo,
    parent,
    sage_eval,
    vector,
)
from sage.groups.abelian_gps.abelian_group_gap import AbelianGroupGap
from sage.groups.matrix_gps.linear_gap import LinearMatrixGroup_gap
from sage.groups.perm_gps.permgroup_named import SmallPermutationGroup
from sage.misc.call import call_method
from sage.rings import real_lazy
from sage.rings.finite_rings.element_pari_ffelt import unpickle_FiniteFieldElement_pari_ffelt
from sage.rings.polynomial.polynomial_element import make_generic_polynomial
from sage.rings.qqbar import ANBinaryExpr
from sage.rings.real_mpfr import __create__RealNumber_version0
from sage.structure.factory import generic_factory_unpickle, lookup_global
from sage.structure.unique_representation import unreduce
from stored import any_rank, chains, every_kind, flattened, ideals, own_coordinates, products

from sage_rank1 import (
    CircleRep,
    DiagonalRep,
    HarmonicRep,
    LieGroup,
    LieRep,
    MatrixRep,
    O2Rep,
    O3Group,
    O3Rep,
    PointGroup,
    SemidirectGroup,
    SemidirectRep,
    SO3Rep,
    SU2Group,
    SU2Rep,
    Survey,
    TensorRep,
    TorusRep,
    survey,
)


def degree(character):
    return character.degree()


def with_finite_groups():
    turn = matrix([[0, -1], [1, 0]])
    finite_groups = [
        SymmetricGroup(3),
        AlternatingGroup(4),
        DihedralGroup(5),
        QuaternionGroup(),
        DiCyclicGroup(3),
        KleinFourGroup(),
        CyclicPermutationGroup(3),
        PermutationGroup([[(1, 2, 3)], [(1, 2), (4, 5)]]),
        PermutationGroup([[("a", "b", "c")], [("a", "b")]]),
        SymmetricGroup(4).subgroup([(1, 2, 3)]),
        SL(2, GF(3)),
        GL(2, GF(2)),
        SL(2, GF(4)),
        GO(2, GF(3), -1),
        SU(2, 2),
        Sp(2, GF(3)),
        PSL(2, 5),
        groups.matrix.BinaryDihedral(3),
        groups.matrix.Heisenberg(1, ZZ(3)),
        WeylGroup("A2"),
        GeneralDihedralGroup([ZZ(3)]),
        SmallPermutationGroup(6, 1),
        AbelianGroupGap([2, 3]),
        MatrixGroup([turn, matrix([[1, 0], [0, -1]])]),
        MatrixGroup([turn, matrix(CyclotomicField(4), [[E(4), 0], [0, -E(4)]])]),
        AbelianGroup([6, 2]),
    ]
    wholes = [SU2Group(F) for F in finite_groups]
    found = [G.representation([(1, max(G.finite_group().irreducible_characters(), key=degree))]) for G in wholes]
    for G in (SemidirectGroup(SymmetricGroup(3), [1, -1]), SemidirectGroup(AbelianGroup([4, 2]), [-1, 1])):
        found.append(G.representation([(2, list(G.sign_kernel().irreducible_characters())[-1]), (0, "regular")]))
    return found


def representations():
    root = AA(2) ** (QQ(1) / 3)
    return [
        CircleRep([1, -2]),
        O2Rep([1, 2], det=1).cotangent_lift(),
        SemidirectRep([1, 0]),
        DiagonalRep([1, -1], [(3, [1, 0]), (2, [1, 1])]),
        SU2Rep([1, 2]).odd([0]),
        SO3Rep([2]),
        O3Rep([(1, -1), (0, -1)]),
        TorusRep([[1, -1, 0], [0, 1, -1]]),
        SU2Rep([1]).outer_tensor(O2Rep([1])),
        HarmonicRep("2x1o + 2e"),
        HarmonicRep("1o + 2e").outer_tensor(CircleRep([1, 2])),
        HarmonicRep("1o", PointGroup("inf m")),
        HarmonicRep("1o", PointGroup("-43m")),
        HarmonicRep("1o", PointGroup([[[0, 1, 0], [0, 0, 1], [1, 0, 0]]])),
        TensorRep(O3Group(), ["[ij]", "((ij)(kl))"], pseudo=[False, True]),
        TensorRep(PointGroup("6/mmm"), "(ij)k", traceless="ij"),
        MatrixRep([[[1, 0], [0, -1]]], [[[0, -1], [1, 0]]], names="x, y").dual(),
        MatrixRep([[[-0.5, -(0.75**0.5)], [0.75**0.5, -0.5]]]),
        MatrixRep([[[E(5), 0], [0, E(5) ** 2]]]),
        MatrixRep([[[0, root], [1 / root, 0]]]),
        LieRep("SU(3)", [(1, 1), (2, 0)]),
        LieRep("U(2)", [(1, -1)]).odd(),
        LieGroup("A2xA1").adjoint(),
        *with_finite_groups(),
    ]


def numbers():
    x = QQ["x"].gen()
    cubic = NumberField(x**3 - 2, "a")
    exact = AA(2).sqrt() + AA(3).sqrt()
    exact.exactify()
    return [
        *(ring(-1) / 3 for ring in (RR, RealField(200), RDF, RIF, RBF, GF(7), GF(2**70 + 25), Zmod(10))),
        *(ring(1, -2) / 3 for ring in (CC, CDF, CIF, CBF)),
        RR("inf"),
        oo,
        -oo,
        1 + 2j,
        Decimal("-1.25"),
        I,
        E(7) + 1,
        CyclotomicField(12).gen() / 2,
        QuadraticField(5).gen() + 1,
        cubic.gen() / 2,
        NumberField(x**3 - 2, "a", embedding=RR(1.26)).gen(),
        NumberField(x**3 - 3, "a", embedding=AA(3) ** (QQ(1) / 3)).gen(),
        cubic.extension(x**2 + 1, "b").gen(),
        CyclotomicField(3).gen() / 2,
        NumberField(x**2 + x / 3 + 5, "b").gen() / 7,
        QuadraticField(5).ring_of_integers().gen(0),
        cubic.ring_of_integers().gen(1),
        AA(2).sqrt(),
        -AA(2).sqrt() + 1,
        exact,
        QQbar(1) / 2,
        QQbar(I),
        QQbar.zeta(5) * QQbar(-2).sqrt(),
        *(GF(q, "z").gen() + 1 for q in (9, 2**20, 5**10)),
        GF(4).gen(),
        np.int64(-5),
        np.float32(0.5),
        np.complex128(1j),
        np.True_,
        np.arange(6).reshape(2, 3).T,
        np.array([ZZ(1), QQ((1, 2))], dtype=object),
    ]


def series():
    V, large = CircleRep([1, -1, -2]), CircleRep([-1000000007, 1000000009, 3000000019]).hilbert_series("max")
    refined = V.hilbert_series(fugacities={"x": [1, 0, -1]})
    return [
        SU2Rep([5]).hilbert_series().over([4, 8, 12]),
        V.hilbert_series("max"),
        V.hilbert_series().parent(),
        CircleRep([-1000000007, -2000000011, 1000000009, 3000000019]).hilbert_series(expand=False),
        SU2Rep([3]).all_covariants().hilbert_series(order=True),
        SU2Rep([2, 1]).odd([1]).hilbert_series(signed=True),
        O2Rep([1]).onshell().covariants("det").hilbert_series(),
        large,
        large + 1,
        large * 2,
        large(*[large.parent().gen()] * 3),
        refined,
        refined + 1,
        CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities="flavour"),
        V.invariants().quasi_polynomial(),
        V.hilbert_series().quasi_polynomial(),
        O2Rep([1]).onshell().covariants("det").quasi_polynomial(),
        V.invariants().quasi_polynomial().coefficient(0),
        V.hilbert_series().rational_function(),
        V.hilbert_series("max").rational_function(),
        V.hilbert_series().numerator(),
        ZZ[["t"]](V.hilbert_series(), 5),
        PowerSeriesRing(QQ, "s, t").gen().add_bigoh(4) + 1,
        PowerSeriesRing(QQ, "t")([1, 2], 5),
        LaurentSeriesRing(QQ, "t")([1, 2]).shift(-3).add_bigoh(4),
    ]


def others():
    V = O2Rep([1])
    rings = [ZZ, QQ, GF(2), GF(7), RR, RDF, QuadraticField(2), CyclotomicField(5), E(3).parent(), QQbar]
    return [
        *(ring["x"]([1, 0, -3]) for ring in rings),
        *(ring["x, y"].gen(1) ** 2 + 1 for ring in rings),
        *(vector(ring, [1, -2]) for ring in rings),
        *(matrix(ring, [[1, -2, 0], [3, 4, 5]]) for ring in rings),
        matrix(GF(8), [[GF(8).gen(), 1], [0, GF(8).gen() ** 2]]),
        matrix(GF(10007), [[1, -2]], immutable=True),
        matrix(CyclotomicField(5), [[E(5), 2], [E(5) ** 2 / 3, 0]]),
        vector(ZZ, [1, 2], immutable=True),
        matrix(QQ, 3, 3, {(0, 1): 2}),
        vector(QQ, {2: 5}),
        LaurentPolynomialRing(ZZ, "q").gen() ** -2 + 1,
        LaurentPolynomialRing(ZZ, "p, q").gen() ** -2 + 1,
        V.group().reflection(E(5)),
        V([1, E(3)]),
        V.invariants().gen(),
        V.covariants(2).gen(),
        SU2Rep([4]).all_covariants().gens(),
        deque([ZZ(1), QQ((1, 2))]),
        Counter([1, 1, 2]),
        OrderedDict(a=1),
        range(3),
        Sequence([QQ(1), QQ(2)]),
        Set([ZZ(1)]),
        b"\x00\xff",
    ]


def kinds():
    """What tests/data/stored/survey-kinds-1.json holds, in this order."""
    return [*representations(), *numbers(), *series(), *others()]


def is_same(found, expected):
    if repr(found) != repr(expected) or parent(found) != parent(expected):
        return False
    if hasattr(expected, "is_immutable") and found.is_immutable() != expected.is_immutable():
        return False
    if parent(expected) in (RIF, CIF, RBF, CBF):  # these do not equal themselves
        return (found.real().endpoints(), found.imag().endpoints()) == (
            expected.real().endpoints(),
            expected.imag().endpoints(),
        )
    return np.all(found == expected)


def exported(values, path):
    with ThreadPoolExecutor(1) as here:
        survey(range(len(values)), values.__getitem__, executor=here).to_json(path)
    return path


def misread(path, values):
    found = Survey.from_json(path).values()
    return [expected for value, expected in zip(found, values, strict=True) if not is_same(value, expected)]


def test_each_kind_is_read_from_old_and_new_exports(tmp_path):
    values = pickle.loads(pickle.dumps(kinds()))  # Sage's own pickles print a few numbers differently
    for path in (DATA / "stored" / "survey-kinds-1.json", exported(values, tmp_path / "s.json")):
        assert misread(path, values) == []


def test_rarer_numbers_polynomials_and_containers_are_read(tmp_path):
    values = [
        *(Qp(5)(number) for number in (QQ((3, 25)), 0)),
        Qp(5)(0, absprec=4),
        Zp(3, 7)(18).add_bigoh(5),
        factor(-12),
        factor(QQ["x"]([-2, 0, 2])),
        1 / GF(5)["x"]([1, 2]),
        *(PolynomialRing(ring, "t", sparse=True).gen() ** 10**6 - 2 for ring in (ZZ, QQ)),
        PolynomialRing(QQ, "a, b, c", order="lex(1),degrevlex(2)").gen(),
        (PuiseuxSeriesRing(QQ, "t").gen() ** QQ((1, 2)) + 1).add_bigoh(3),
        defaultdict(list, a=[ZZ(1)]),
        defaultdict(None, a=1),
        bytearray(b"a"),
        bytearray(),
    ]
    assert misread(exported(values, tmp_path / "s.json"), values) == []


def test_our_own_objects_are_read(tmp_path):
    values = [*chains(), *ideals()]
    for named in (every_kind(), own_coordinates(), any_rank(), products()):
        values += [value for name, value in flattened(named).items() if not name.startswith("fermions 2")]
    values = [value for value in values if not isinstance(value, str)]  # formulas have their own test
    found = Survey.from_json(exported(values, tmp_path / "s.json")).values()
    assert list(map(repr, found)) == list(map(repr, values))


def test_a_formula_is_read_from_old_and_new_exports(tmp_path):
    (f,) = SU2Rep([4]).all_covariants().forms()
    formula = f.transvectant(f, 4).formula()
    for path in (DATA / "stored" / "survey-formula-1.json", exported([formula], tmp_path / "s.json")):
        (found,) = Survey.from_json(path).values()
        assert (type(found), found, latex(found)) == (type(formula), formula, "(f, f)_{4}")


class Call:
    """Pickles as a call."""

    def __init__(self, function, *arguments, state=None):
        self.recipe = function, arguments, state

    def __call__(self):
        raise AssertionError("pickle only wants a callable")

    def __reduce__(self):
        return self.recipe


def export_of(data, path, place="value"):
    entry = {"input": 1, "value": 1, place: [{"type": "CircleRep", "text": "", "pickle": b64encode(data).decode()}]}
    path.write_text(json.dumps({"format": "sage_rank1 survey, 1", "results": [entry]}))
    return path


# Each of these would make the file "marker", if its text were evaluated or its function called.
PYTHON, GAP = "open('marker','w').close()", 'PrintTo("marker","")'
WAYS_ROUND = {
    "a call": lambda: Call(os.mkdir, "marker"),
    "a function as a value": lambda: [os.mkdir],
    "resolve_name": lambda: Call(Call(resolve_name, "os:mkdir"), "marker"),
    "a path through our package": lambda: Call(Call(resolve_name, "sage_rank1:surveys.store.os.mkdir"), "marker"),
    "our survey": lambda: Call(Call(resolve_name, "sage_rank1:survey"), [], abs, "marker"),
    "getattr": lambda: Call(Call(getattr, CircleRep([1]), "save"), "marker"),
    "a method": lambda: Call(methodcaller("dump", "marker"), CircleRep([1])),
    "call_method": lambda: Call(call_method, CircleRep([1]), "dump", "marker"),
    "an allowed method of Sage's": lambda: Call(methodcaller("__call__", PYTHON), QQ["x, y"]),
    "an allowed method of ours": lambda: Call(methodcaller("__call__", PYTHON), CircleRep([1]).invariants()),
    "unreduce": lambda: Call(unreduce, sage_eval, (PYTHON,), {}),
    "lookup_global": lambda: Call(Call(lookup_global, "sage_eval"), PYTHON),
    "a factory": lambda: Call(generic_factory_unpickle, Call(lookup_global, "FiniteField"), (10,), (PYTHON,), {}),
    "text for a ring": lambda: Call(QQ["x, y"], PYTHON),
    "text in a list": lambda: Call(make_generic_polynomial, QQ["x, y"]["z"], [PYTHON]),
    "text in an array": lambda: Call(QQ["x, y"]["z"], np.array([PYTHON], dtype=object)),
    "text of NumPy's": lambda: Call(QQ["x, y"], np.str_(PYTHON)),
    "text in a set": lambda: Call(QQ["x, y"] ** 1, Set([PYTHON])),
    "text in a domain": lambda: Call(QQ["x, y"] ** 1, FiniteEnumeratedSet([PYTHON])),
    "a cyclotomic number": lambda: Call(UniversalCyclotomicField(), GAP),
    "digits for another ring": lambda: Call(__create__RealNumber_version0, QQ["x, y"], PYTHON, 32),
    "a finite field": lambda: Call(unpickle_FiniteFieldElement_pari_ffelt, GF(5**10), PYTHON),
    "a Cartan type": lambda: Call(Call(resolve_name, "sage_rank1:LieGroup"), [f"A{PYTHON}"]),
    "a matrix group": lambda: Call(unreduce, LinearMatrixGroup_gap, (2, GF(3), True, "G", "G", GAP), {}),
    "a named group": lambda: Call(unreduce, PSL, (2, GAP), {}),
    "a default": lambda: defaultdict(os.getcwd),
    "an operator": lambda: Call(ANBinaryExpr, AA(1), AA(1), os.mkdir),
    "a lazy method": lambda: Call(real_lazy.make_element, real_lazy.LazyNamedUnop, RLF, RLF(1), "dump", ("marker",)),
    "an object of GAP": lambda: libgap(1),
    "an expression": lambda: SR(2).sqrt(),
}


@pytest.mark.parametrize("place", ["input", "value"])
@pytest.mark.parametrize("way", WAYS_ROUND)
def test_no_way_round_the_list(way, place, tmp_path, monkeypatch):
    path = export_of(pickle.dumps(WAYS_ROUND[way](), 4), tmp_path / "s.json", place)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match="it (needs|has) .*allow_pickle=True"):
        Survey.from_json(path)
    assert os.listdir(tmp_path) == ["s.json"]


def test_a_file_sets_no_attribute(tmp_path):
    ring = Call(Call(resolve_name, "sage_rank1:HilbertSeriesRing"), ("t",), state={"marker": 1})
    (found,) = Survey.from_json(export_of(pickle.dumps(ring, 4), tmp_path / "s.json"))[1]
    assert found is CircleRep([1]).hilbert_series().parent() and not hasattr(found, "marker")


def test_a_file_imports_nothing(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "marking.py").write_text(f"x = {PYTHON}")
    with pytest.raises(ValueError, match="needs marking.x"):
        Survey.from_json(export_of(b"cmarking\nx\n.", tmp_path / "s.json"))
    assert not (tmp_path / "marker").exists()


def test_allow_pickle_runs_the_file(tmp_path):
    path = export_of(pickle.dumps(Call(os.mkdir, str(tmp_path / "marker"))), tmp_path / "s.json")
    with pytest.raises(ValueError, match="mkdir"):
        Survey.from_json(path)
    assert Survey.from_json(path, allow_pickle=True) == {1: [None]} and (tmp_path / "marker").exists()
