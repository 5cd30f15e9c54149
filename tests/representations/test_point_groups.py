"""Point groups, against spglib's operations and the tables of Nye, Physical Properties of Crystals."""

from functools import cache

import numpy as np
import pytest
from sage.all import dumps, latex, loads
from scipy.spatial.transform import Rotation

from sage_rank1 import HarmonicRep, MatrixRep, O3Group, PointGroup, SO3Group, TensorRep
from sage_rank1.compact_groups.crystal_classes import NAMED, short_symbol

# Each class, with its numbers of piezoelectric and of elastic constants.
NYE = """1:18:21 -1:0:21 2:8:13 m:10:13 2/m:0:13 222:3:9 mm2:5:9 mmm:0:9 4:4:7 -4:4:7 4/m:0:7 422:1:6 4mm:3:6 -42m:2:6
4/mmm:0:6 3:6:7 -3:0:7 32:2:6 3m:4:6 -3m:0:6 6:4:5 -6:2:5 6/m:0:5 622:1:5 6mm:3:5 -6m2:1:5 6/mmm:0:5 23:1:3 m-3:0:3
432:0:3 -43m:1:3 m-3m:0:3"""
CLASSES = {name: (int(d), int(c)) for name, d, c in (entry.split(":") for entry in NYE.split())}
PIEZO, ELASTIC = "i(jk)", "((ij)(kl))"


@cache
def operations():
    """The operations of one space group of each class in Cartesian coordinates, for a lattice of its kind."""
    spglib, found = pytest.importorskip("spglib"), {}
    spglib.error.OLD_ERROR_HANDLING = False
    for hall in range(1, 531):
        if (name := spglib.get_spacegroup_type(hall).pointgroup_international) not in found:
            rotations = np.unique(spglib.get_symmetry_from_database(hall)["rotations"], axis=0)
            metric = sum(w.T @ np.array([[3.1, 0.4, 0.3], [0.4, 2.3, 0.7], [0.3, 0.7, 5.2]]) @ w for w in rotations)
            columns = np.linalg.cholesky(metric).T
            found[name] = columns @ rotations @ np.linalg.inv(columns)
    return found


def moved(m, tensor):
    for axis in range(tensor.ndim):
        tensor = np.moveaxis(np.tensordot(m, tensor, (1, axis)), 0, axis)
    return tensor


def by_traces(matrices, degree):
    """The invariants of a symmetric matrix, by Molien's formula in floats."""
    total = 0
    for m in matrices:
        roots = np.linalg.eigvals(m)
        series = np.eye(1, degree + 1, dtype=complex)[0]
        for x in [roots[i] * roots[j] for i in range(3) for j in range(i + 1)]:
            series = np.convolve(series, x ** np.arange(degree + 1))[: degree + 1]
        total += series
    return np.rint(total.real / len(matrices)).tolist()


@pytest.mark.parametrize("name", CLASSES)
def test_the_crystal_classes(name):
    given = operations()[name]
    turn = Rotation.random(random_state=len(name) + len(given)).as_matrix()
    standard = PointGroup(name)
    assert name not in NAMED or standard is PointGroup(NAMED[name])
    assert standard is loads(dumps(standard)) and latex(standard)
    settings = [(standard, [np.array(g.matrix().rows(), float) for g in standard]), (PointGroup(given), given)]
    for G, matrices in settings + [(PointGroup(own := turn @ given @ turn.T), own)] * (len(given) in (3, 8, 24)):
        assert G.order() == len(given)
        assert TensorRep(G, "(ij)").hilbert_series().coefficients(6) == by_traces(given, 5)
        for shape, count in zip((PIEZO, ELASTIC), CLASSES[name]):
            tensors = [np.array(own, float) for own in TensorRep(G, shape).fixed_space()]
            assert len(tensors) == count == (count and np.linalg.matrix_rank([own.ravel() for own in tensors]))
            assert all(np.allclose(moved(m, own), own, atol=1e-9) for m in matrices for own in tensors)


def test_a_hexagonal_crystal():
    G = PointGroup("6/mmm")
    assert TensorRep(G, "(ij)").hilbert_series().coefficients(5)[2:] == [5, 10, 19]
    V = TensorRep(G, ELASTIC)
    C = sum(k * V.to_voigt(own) for k, own in zip([11, 12, 13, 44, 33], V.fixed_space()))
    assert C[0, 0] == C[1, 1] and C[0, 2] == C[1, 2] and C[3, 3] == C[4, 4] and 2 * C[5, 5] == C[0, 0] - C[0, 1]
    assert np.count_nonzero(C) == 12


def test_the_standard_setting():
    def entries(name):
        V = TensorRep(PointGroup(name), PIEZO)
        return {f"{i + 1}{j + 1}" for own in V.fixed_space() for i, j in np.argwhere(V.to_voigt(own) != 0)}

    assert entries("32") == {"11", "12", "14", "25", "26"} and entries("-42m") == {"14", "25", "36"}
    assert entries("3m") == {"15", "16", "21", "22", "24", "31", "32", "33"} and entries("-6m2") == {"16", "21", "22"}
    assert entries("-62m") == {"11", "12", "26"} and entries("312") == {"14", "16", "21", "22", "25"}
    assert entries("121") == {"14", "16", "21", "22", "23", "25", "34", "36"}


@pytest.mark.parametrize(
    "names, order",
    [
        (["6/mmm", "6/m 2/m 2/m", "D6h", "D_6h", "d6h", "D_{6h}", " 6 / m m m", "D₆ₕ"], 24),
        (["-43m", "Td", "-4 3 m", "4̄3m", r"\bar{4}3m", "−43m", "4bar3m"], 24),
        (["m-3m", "m3m", "Oh", "4/m -3 2/m", "O_h"], 48),
        (["m-3", "m3", "2/m -3", "Th"], 24),
        (["mmm", "2/m 2/m 2/m", "D2h"], 8),
        (["-3m", "-3 2/m", "-3m1", "-3 2/m 1", "D3d"], 12),
        (["-31m", "-3 1 2/m"], 12),
        (["-3", "S6", "C3i"], 6),
        (["-6", "3/m", "C3h", "S3"], 6),
        (["Cs", "C1h", "1 1 m"], 2),
        (["m", "-2", "1 m 1"], 2),
        (["-1", "Ci", "S2"], 2),
        (["235", "532", "I"], 60),
        (["m-3-5", "Ih", "2/m -3 -5"], 120),
        (["52", "D5"], 10),
        (["-10m2", "D5h"], 20),
        (["-82m", "D4d"], 16),
        (["12/mmm", "D12h", "12/m 2/m 2/m"], 48),
        (["7m", "C7v"], 14),
        (["-8", "S8"], 8),
        (["12", "C12"], 12),
        (["422", "42", "D4"], 8),
        (["C32"], 32),
        (["C52"], 52),
        (["D101"], 202),
    ],
)
def test_spellings(names, order):
    (G,) = set(map(PointGroup, names))
    assert G.order() == order and PointGroup(G.name()) is G


@pytest.mark.parametrize(
    "names, finite",
    [
        (["∞", "inf", "Cinf", "C∞"], "C12"),
        (["∞/m", "C_inf_h", "oo/m"], "C12h"),
        (["∞2", "inf 2 2", "Dinf"], "D12"),
        (["∞m", "∞mm", r"C_{\infty v}"], "C12v"),
        (["∞/mm", "inf/mmm", "D∞h", "∞/m 2/m 2/m"], "D12h"),
    ],
)
def test_the_limiting_groups(names, finite):
    """An axis of order 12 looks like a circle below that weight."""
    (G,) = set(map(PointGroup, names))
    V, W = (TensorRep(own, ["i", "(ij)"], pseudo=[True, False]) for own in (G, PointGroup(finite)))
    assert V.hilbert_series().coefficients(6) == W.hilbert_series().coefficients(6)
    assert [f.degree() for f in V.invariants().gens()] == [f.degree() for f in W.invariants().gens(5)]
    assert [np.array(own).tolist() for own in TensorRep(G, PIEZO).fixed_space()] == [
        np.array(own).tolist() for own in TensorRep(PointGroup(finite), PIEZO).fixed_space()
    ]
    g, v = G([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]) * G.an_element(), V.an_element()
    assert all(f(g * v) == f(v) for f in V.invariants().basis(2))
    assert len(TensorRep(G, "i").onshell().basis(2)) == TensorRep(G, "i").onshell().hilbert_function(2)
    assert PointGroup("∞∞") is SO3Group() is PointGroup("K") and PointGroup("inf inf m") is O3Group() is PointGroup(
        "Kh"
    )


def test_the_icosahedron():
    R = TensorRep(PointGroup("I"), "i").invariants()
    assert [f.degree() for f in R.gens()] == [2, 6, 10, 15] and [r.degree() for r in R.relations()] == [30]
    assert [len(HarmonicRep([(l, 1)], PointGroup("I")).fixed_space()) for l in range(7)] == [1, 0, 0, 0, 0, 0, 1]


def test_tensors_harmonics_and_matrices_of_one_group_mix():
    G = PointGroup("3m")
    V, H = TensorRep(G, "(ij)"), HarmonicRep("0e + 2e", G)
    sign = MatrixRep([[[1]], [[-1]]], group=G)
    assert (
        V.harmonic_representation() is H and V.covariants(sign).hilbert_series() == H.covariants("det").hilbert_series()
    )
    g, v = G.an_element(), V.an_element()
    for W in (H, sign, TensorRep(G, "i")):
        assert all(f(g * v) == g * f(v) for f in V.covariants(W).gens(2))
    assert V.tensor(H).multiplicity("trivial") == 8 == V.covariants(H).hilbert_function(1)
    assert loads(dumps([V, H, sign])) == [V, H, sign] and len(V.odd().invariants().gens()) == 3


def test_few_digits_are_enough():
    exact = np.array([np.array(g.matrix().rows(), float) for g in PointGroup("6/mmm")])
    assert PointGroup(exact.round(6)) is PointGroup(exact.astype(np.float32)) is PointGroup(exact)
    assert PointGroup(operations()["6/mmm"].round(6)).order() == 24


@pytest.mark.parametrize(
    "given, error, words",
    [
        ("6/mnm", ValueError, "nearest names are '6/mmm'"),
        ("D6x", ValueError, "D6h"),
        ("4_2/m", ValueError, "screw axis"),
        ("3₂", ValueError, "screw axis"),
        ("63/m", ValueError, "screw axis"),
        ("", ValueError, "no point group"),
        (222, TypeError, "string"),
        ([[[1, -1, 0], [1, 0, 0], [0, 0, 1]]], ValueError, "orthogonal.*lattice coordinates"),
        (np.array([[[0, -1, 0], [1, -1, 0], [0, 0, 1.0]]]), ValueError, "lattice coordinates"),
        ([[[0, 1], [1, 0]]], ValueError, "3 rows"),
        ([Rotation.from_rotvec([0.3, 0.4, 0.5]).as_matrix()], ValueError, "no exact point group"),
        ([[[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]], ValueError, "no exact point group"),
        ("C100000", ValueError, "limit"),
    ],
)
def test_bad_input(given, error, words):
    with pytest.raises(error, match=words):
        PointGroup(given)


def test_no_symbol_of_high_order_reads_as_another_group():
    for letter, suffix, factor in [
        ("C", "", 1),
        ("C", "v", 2),
        ("C", "h", 2),
        ("D", "", 2),
        ("D", "d", 4),
        ("D", "h", 4),
    ]:
        symbols = [short_symbol(f"{letter}{n}{suffix}") for n in range(1, 700)]
        assert len(set(symbols)) == len(symbols) and list(map(short_symbol, symbols)) == symbols
        for n in (11, 31, 43):
            G = PointGroup(f"{letter}{n}{suffix}")
            assert G.order() == factor * n and loads(dumps(G)) is G


@pytest.mark.parametrize("name, digits", [("5", 6), ("7", 6), ("6", 5), ("5m", 6), ("-43m", 5), ("235", 6), ("D4d", 6)])
def test_few_digits_in_general_position(name, digits):
    G = PointGroup(name)
    exact = np.array([np.array(g.matrix().rows(), float) for g in G.topological_generators()])
    for seed in range(4):
        frame = Rotation.random(random_state=seed).as_matrix()
        turned = frame @ exact @ frame.T
        H = PointGroup(turned.round(digits))
        found = np.array([np.array(g.matrix().rows(), float) for g in H.topological_generators()])
        assert H.order() == G.order() and abs(found - turned).max() < 1e-4


@pytest.mark.parametrize("scale", [1e-6, 1.054e-34, 2e-5])
def test_a_small_generator_is_not_read_as_zero(scale):
    with pytest.raises(ValueError, match="too small"):
        MatrixRep(lie=[[[0, -scale], [scale, 0]]])
