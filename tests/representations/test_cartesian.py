"""Cartesian tensors, turned here by exact rotations and reflections."""

import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from oracles import LITERATURE
from sage.all import QQ, dumps, loads, matrix, sqrt

from sage_rank1 import CircleGroup, O2Group, O3Group, SO3Group, SU2Group, TensorRep

ELASTICITY = "((ij)(kl))"
PLANE, SPACE = (
    np.array([[3, -4], [4, 3]]) * Fraction(1, 5),
    np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) * Fraction(1, 3),
)
MOTIONS = {
    CircleGroup: [(PLANE, 1)],
    O2Group: [(PLANE, 1), (PLANE[::-1], -1)],
    SO3Group: [(SPACE, 1), (SPACE[[1, 2, 0]] * [1, -1, -1], 1)],
    O3Group: [(SPACE, 1), (SPACE[::-1], -1)],
}
SYMMETRIES = {
    "(ij)": [((1, 0), 1)],
    "[ij]": [((1, 0), -1)],
    "(ij)k": [((1, 0, 2), 1)],
    "[ij]k": [((1, 0, 2), -1)],
    ELASTICITY: [((1, 0, 2, 3), 1), ((0, 1, 3, 2), 1), ((2, 3, 0, 1), 1)],
}


def random_tensor(shape, size, rng):
    rank = sum(map(str.isalpha, shape))
    T = np.array([rng.randint(-9, 9) for _ in range(size**rank)], object).reshape((size,) * rank)
    if shape == "(ijk)":
        return sum(T.transpose(p) for p in permutations(range(3)))
    for order, sign in SYMMETRIES.get(shape, ()):
        T = T + sign * T.transpose(order)
    return T


def turned(T, Q, sign=1):
    T = np.array(T, object)
    T = np.frompyfunc(lambda c: Fraction(str(c)), 1, 1)(T)
    for _ in range(np.ndim(T)):
        T = np.tensordot(T, Q, (0, 1))
    return T * sign


def same(a, b):
    return list(map(str, np.array(a, object).flat)) == list(map(str, np.array(b, object).flat))


@pytest.mark.parametrize("group", MOTIONS)
@pytest.mark.parametrize(
    "shapes, pseudo, target",
    [
        (["i", "i"], [False, True], "i"),
        (["ij"], [False], "(ij)"),
        (["(ij)", "[ij]", ""], [False, False, True], "[ij]"),
        (["(ij)k"], [False], "i"),
        (["[ij]k"], [True], ""),
        (["(ijk)"], [False], "ij"),
        ([ELASTICITY], [False], "(ij)"),
    ],
)
def test_turning(group, shapes, pseudo, target):
    V, size, rng = TensorRep(group(), shapes, pseudo=pseudo), len(MOTIONS[group][0][0]), random.Random(1)
    R, M, tensors = V.invariants(), V.covariants(target), [random_tensor(shape, size, rng) for shape in shapes]
    values, images = R.gens_at(*tensors, max_degree=4), M.gens_at(*tensors, max_degree=3)
    for Q, det in MOTIONS[group]:
        moved = [turned(T, Q, det if is_pseudo else 1) for T, is_pseudo in zip(tensors, pseudo)]
        assert [f(*moved) for f in R.gens(max_degree=4)] == values
        assert all(same(f(*moved), turned(image, Q)) for f, image in zip(M.gens(max_degree=3), images))
    model, g, v = V.harmonic_representation(), V.group().an_element(), V.an_element()
    assert V.matrix(g).trace() == model.character(g) and loads(dumps(V)) is V
    assert [f.degree() for f in R.gens(max_degree=4)] == [f.degree() for f in model.invariants().gens(max_degree=4)]
    plain = model.covariants(M.target().harmonic_representation())
    assert [f.degree() for f in M.gens(max_degree=3)] == [f.degree() for f in plain.gens(max_degree=3)]
    for module in (R, M):
        for f in module.gens(max_degree=3)[-3:]:
            assert module(f.lift()) == f == loads(dumps(f))
        rows = [f._value.monomial_coefficients() for f in module.basis(2)]
        columns = list({e for row in rows for e in row})
        assert matrix(QQ, [[row.get(e, 0) for e in columns] for row in rows]).rank() == module.hilbert_function(2)
    assert all(f(g * v) == f.lift()(*v) for f in R.gens(max_degree=3))
    batch = [np.array([T, 2 * T], float) for T in tensors]
    for f, value in zip(R.gens(max_degree=4), values):
        assert f(*batch) == pytest.approx([float(value), float(value * 2 ** f.degree())], rel=1e-9, abs=1e-5)


@pytest.mark.parametrize("group", [O2Group, O3Group])
@pytest.mark.parametrize("shape", ["ij", "ijk", "(ij)k", ELASTICITY, "ijkl"])
def test_harmonic_decomposition(group, shape):
    V, (Q, _) = TensorRep(group(), shape), MOTIONS[group][1]
    T = random_tensor(shape, len(Q), random.Random(3))
    parts = V.harmonic_decomposition(T)
    assert same(sum(parts), T) and len(parts) == len(V.harmonic_representation().summands()) == len(V.harmonic_names())
    assert all((a * b).sum() == 0 for a, b in permutations(parts, 2))
    assert all(same(a, turned(b, Q)) for a, b in zip(V.harmonic_decomposition(turned(T, Q)), parts))
    assert not np.any(np.trace(parts[-1])) and same(parts[-1], parts[-1].T)


def test_the_literature():
    assert [f.degree() for f in TensorRep(O3Group(), "(ij)").invariants().gens()] == [1, 2, 3]
    assert TensorRep(O3Group(), "[ij]k").invariants().ngens() == LITERATURE["hall-tensor-generators"]["count"]
    # An isotropic function of one stress is a combination of its powers 0, 1 and 2.
    assert [f.degree() for f in TensorRep(O3Group(), "(ij)").covariants("(ij)").gens()] == [0, 1, 2]
    dimensions = [TensorRep(O3Group(), shape).dimension() for shape in ("ij", "[ij]", "(ij)k", "(ijk)", ELASTICITY)]
    assert dimensions == [9, 3, 18, 10, 21] and TensorRep(O3Group(), "(ijkl)", traceless=True).dimension() == 9


def test_elasticity_needs_at_most_294_generators():
    assert TensorRep(O3Group(), ELASTICITY).invariants().ngens() == 294


def test_polynomials_in_components():
    V = TensorRep(SO3Group(), "(ij)")
    R = V.invariants()
    x11, x12, x13, x22, x23, x33 = R.ambient().gens()
    det = matrix([[x11, x12, x13], [x12, x22, x23], [x13, x23, x33]]).det()
    assert R.express(det)(*R.gens()) == det and 3 * R.reynolds(x11) == x11 + x22 + x33 and x11**2 + x22**2 not in R
    for group in (O2Group, SO3Group):
        vectors = TensorRep(group(), ["i"] * 3).invariants()
        assert [r.degree() for r in vectors.relations()] == [6] and not vectors.relations()[0](*vectors.gens())
    shell = TensorRep(O3Group(), "i").onshell()
    assert [f.degree() for f in shell.gens()] == [2, 2, 2] and [r.degree() for r in shell.relations()] == [4]


def test_voigt_and_kelvin():
    V, rng = TensorRep(O3Group(), ELASTICITY), random.Random(5)
    C, strain = random_tensor(ELASTICITY, 3, rng), random_tensor("(ij)", 3, rng)
    stress, places = np.tensordot(C, strain), ([0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1])
    shear = np.array([1, 1, 1, 2, 2, 2], object)
    assert same(V.to_voigt(C).dot(strain[places] * shear), stress[places])
    assert same(V.to_voigt(C, compliance=True).dot(strain[places]), stress[places] * shear)
    kelvin = matrix(V.to_kelvin(C).tolist())
    assert (kelvin**2).trace() == (C * C).sum() and kelvin[0, 3] == sqrt(2) * C[0, 0, 1, 2]
    assert same(V.from_kelvin(kelvin), C) and same(V.from_voigt(V.to_voigt(C, True), True), C)
    assert V.from_kelvin(V.to_kelvin(np.array([C, C], float)))[1] == pytest.approx(C.astype(float))


def test_bad_input():
    f = TensorRep(O3Group(), "(ij)").invariants().gen()
    assert f(np.eye(3) + 1e-14 * np.tri(3)) == pytest.approx(3) and f(np.zeros((0, 3, 3))).shape == (0,)
    batch = np.zeros((4, 3, 3))
    batch[2, 2, 0] = 1e-20
    for call, message in [
        (lambda: f([[1, 2, 0], [3, 1, 0], [0, 0, 1]]), r"T21, at \[1, 0\], is 3, but must be T12 = 2"),
        (lambda: f(batch), r"T31, at \[2, 2, 0\]"),
        (lambda: f(np.eye(2)), r"'\(ij\)'.*\(3, 3\).*\(2, 2\)"),
        (lambda: f([[1, 2, 3], [1]]), "ragged"),
        (lambda: f([["a"] * 3] * 3), "must be a number"),
        (lambda: TensorRep(O3Group(), "(ij)", traceless=True).invariants().gen()(np.eye(3)), "T33.*-T11 - T22"),
        (lambda: TensorRep(O3Group(), ELASTICITY).invariants().gens(1)[0](np.eye(6)), "from_voigt or from_kelvin"),
        (lambda: TensorRep(O3Group(), "(ij"), "brackets"),
        (lambda: TensorRep(O3Group(), "ii"), "twice"),
        (lambda: TensorRep(O3Group(), "(i(jk))"), "one kind"),
        (lambda: TensorRep(O2Group(), "[ijk]"), "is 0"),
        (lambda: TensorRep(O3Group(), ["i", "ij"], pseudo=[True]), "one for each"),
        (lambda: TensorRep(SU2Group(), "i"), "must be CircleGroup"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
