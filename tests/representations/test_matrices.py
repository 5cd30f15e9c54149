"""Groups by matrices, against Molien's formula in floats and against the package's other groups."""

from itertools import product
from math import cos, pi, sin

import numpy as np
import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    CyclotomicField,
    E,
    I,
    MatrixGroup,
    NumberField,
    QuadraticField,
    SymmetricGroup,
    block_diagonal_matrix,
    diagonal_matrix,
    dumps,
    identity_matrix,
    latex,
    loads,
    matrix,
    polygen,
    sqrt,
)
from scipy.linalg import expm

from sage_rank1 import (
    CircleRep,
    MatrixRep,
    O2Rep,
    O3Rep,
    SO3Rep,
    SU2Rep,
    TooLargeError,
    TorusRep,
    survey,
)

J, FLIP = matrix([[0, -1], [1, 0]]), diagonal_matrix([1, -1])
ZERO, ONE = 0 * J, J**0
SO3 = [matrix(3, 3, {(i, j): -1, (j, i): 1}).dense_matrix() for i, j in [(1, 2), (2, 0), (0, 1)]]
PAULI = [[[0, I], [I, 0]], [[0, 1], [-1, 0]], [[I, 0], [0, -I]]]
CYCLE = matrix([[0, 0, 1], [1, 0, 0], [0, 1, 0]])


def blocks(*parts):
    return block_diagonal_matrix(parts, subdivide=False)


def square_lattice():
    """The symmetries of a square lattice of rolls: its finite part exchanges the two circles."""
    swap = matrix([[0, 1], [1, 0]]).tensor_product(ONE, subdivide=False)
    return [swap, blocks(FLIP, ONE)], [blocks(J, ZERO), blocks(ZERO, J)]


def hopf():
    images = [matrix(5, 5, lambda i, j, g=g: (g(j + 1) == i + 1) - (g(6) == i + 1)) for g in SymmetricGroup(6).gens()]
    return [m.tensor_product(ONE) for m in images], [identity_matrix(5).tensor_product(J)]


GROUPS = {
    "a triangle": ([[[0, -1], [1, -1]], [[0, 1], [1, 0]]], []),
    "quaternions": ([[[I, 0], [0, -I]], [[0, 1], [-1, 0]]], []),
    "a pentagon in floats": ([[[cos(2 * pi / 5), -sin(2 * pi / 5)], [sin(2 * pi / 5), cos(2 * pi / 5)]], FLIP], []),
    "diagonal": ([diagonal_matrix([E(3), E(3) ** 2, -1])], []),
    "a cube root": ([[[0, 2 ** QQ((1, 3))], [2 ** QQ((-1, 3)), 0]], -ONE], []),
    "O(2)": ([FLIP], [J]),
    "an ellipse": ([FLIP], [[[0, -2], [1, 0]]]),
    "a resonance": ([], [blocks(J, 2 * J)]),
    "complex amplitudes": ([[[0, 1, 0], [1, 0, 0], [0, 0, -1]]], [diagonal_matrix([I, -I, 0])]),
    "a square lattice": square_lattice(),
    "a skew basis": ([], [blocks(J, sqrt(2) * J), blocks(ZERO, J), blocks(J, (1 + sqrt(2)) * J)]),
    "O(3) by a mirror": ([diagonal_matrix([1, 1, -1])], SO3),
    "two vectors and a twist": ([blocks(CYCLE, -CYCLE)], [blocks(m, m) for m in SO3]),
    "spinors": ([blocks(J, -J)], [blocks(matrix(m), matrix(m)) for m in PAULI]),
    "a spinor and a scalar": ([blocks(J, -matrix([[1]]))], [blocks(matrix(m), matrix([[0]])) for m in PAULI]),
    "a vector and a scalar": ([blocks(CYCLE, -matrix([[1]]))], [blocks(m, matrix([[0]])) for m in SO3]),
}


def doubles(matrices):
    return [np.array([[complex(c) for c in row] for row in m]) for m in matrices]


def by_linear_algebra(finite, lie, degree, to_itself):
    """The dimension of the maps that all generators fix, from the rank of their conditions at random points."""
    size, draw = len((finite + lie)[0]), np.random.default_rng(0).normal
    exponents = np.array([e for e in product(range(degree + 1), repeat=size) if sum(e) == degree])
    rows = []
    for m in finite + [expm(0.37 * own) for own in lie]:
        points = draw(size=(2 * len(exponents) + 2, size))
        before, after = (np.prod(own[:, None, :] ** exponents, axis=2) for own in (points, points @ m.T))
        target = m if to_itself else np.eye(1)
        rows.append(np.kron(after, np.eye(len(target))) - np.kron(before, target))
    return rows[0].shape[1] - np.linalg.matrix_rank(np.vstack(rows), 1e-8)


@pytest.mark.parametrize("name", GROUPS)
def test_counts_and_polynomials(name):
    V, (finite, lie) = MatrixRep(*GROUPS[name]), map(doubles, GROUPS[name])
    x = np.random.default_rng(1).normal(size=V.dimension())
    for M, to_itself in [(V.invariants(), False), (V.covariants(V), True)]:
        expected = [by_linear_algebra(finite, lie, d, to_itself) for d in range(5 - to_itself)]
        assert M.hilbert_series().coefficients(len(expected)) == expected
        assert [len(M.basis(d)) for d in range(len(expected))] == expected
        B = M.basis_array(len(expected) - 1)
        for m in finite + [expm(own) for own in lie]:
            image = m if to_itself else np.eye(1)
            assert np.allclose(B(m @ x), B(x) @ m.T if to_itself else B(x))
            for f in M.gens(max_degree=4):
                assert np.allclose(np.ravel(f((m @ x)[None])), image @ np.ravel(f(x[None])))
    R = V.invariants()
    assert [f.degree() for f in R.gens()] == [f.degree() for f in R.gens(8, algorithm="linear_algebra")]
    assert (
        all(not relation(*R.gens()) for relation in R.relations())
        and R.krull_dimension() == R.hilbert_series().pole_order()
    )
    assert all(f.lift() in R and loads(dumps(f)) == f for f in R.gens()) and loads(dumps(V + V.dual())) is V + V.dual()
    assert V.is_faithful() and latex(V) and latex(V.group())


@pytest.mark.parametrize("name", GROUPS)
def test_the_shell_has_a_basis_of_the_size_that_its_series_gives(name):
    V = MatrixRep(*GROUPS[name])
    S, lift = V.onshell(), V.cotangent_lift().invariants()
    for d in (2, 3, 4):
        forms = [S._action().normal_form(S.ambient()(f.lift().monomial_coefficients())) for f in lift.basis(d)]
        monomials = list({m for f in forms for m in f.monomials()})
        rank = matrix([[f.monomial_coefficient(m) for m in monomials] for f in forms]).rank()
        assert S.hilbert_function(d) == rank == len(S.basis(d))


@pytest.mark.parametrize("name", GROUPS)
def test_elements(name):
    V = MatrixRep(*GROUPS[name])
    G, W, v = V.group(), V.dual() + V.exterior_power(2), V.an_element()
    g, h = G.an_element(), G.topological_generators()[0]
    assert W.matrix(g * ~h) == W.matrix(g) * ~W.matrix(h) and loads(dumps(g)) == g != G.one()
    assert np.allclose(*doubles([V.matrix(g), g.matrix()])) and V.character(g) == V.matrix(g).trace()
    assert all(f(g * v) == f(v) for f in V.invariants().basis(2))


def test_the_same_groups_by_other_means():
    plane, vector, spinor = MatrixRep([FLIP], [J]), MatrixRep([diagonal_matrix([1, 1, -1])], SO3), MatrixRep([], PAULI)
    pairs = [
        (plane + plane.symmetric_power(2), O2Rep([1, 2], trivial=1)),
        (3 * vector, O3Rep([(1, -1)] * 3)),
        (vector.tensor(vector), O3Rep([(0, 1), (1, 1), (2, 1)])),
        (spinor.symmetric_power(3) + spinor, SU2Rep([3, 1])),
        (spinor, SU2Rep([1])),
        (MatrixRep([], SO3), SO3Rep([1])),
        (plane.outer_tensor(spinor) * 3, O2Rep([1]).outer_tensor(SU2Rep([1])) * 3),
        (MatrixRep([], square_lattice()[1]).outer_tensor(CircleRep([1, -1])), None),
        (MatrixRep([-ONE]).outer_tensor(vector), None),
    ]
    torus = TorusRep([[1, 1, -1, -1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1, -1, -1], [1, -1] * 4])
    for V, known in [
        (V, torus if known is None and V.dimension() == 8 else known or 2 * O3Rep([(1, -1)])) for V, known in pairs
    ]:
        assert V.hilbert_series() == known.hilbert_series() and V.laurent(1) == known.laurent(1)
        assert V.onshell().hilbert_series() == known.onshell().hilbert_series()
        assert V.odd().hilbert_series() == known.odd().hilbert_series()
        assert len(V.invariants().basis(4)) == known.hilbert_function(4)
        assert len(V.odd().invariants().basis(2)) == known.odd().hilbert_function(2)
    assert spinor.invariants().base_ring() is QQ


def test_a_hopf_normal_form():
    V = MatrixRep(*hopf())
    M, (finite, lie) = V.covariants(V), map(doubles, hopf())
    assert [M.hilbert_function(d) for d in (3, 5)] == [6, 24]
    basis, x = M.basis(3), np.random.default_rng(0).normal(size=(4, 10))
    assert len(basis) == 6 and basis[0].lift().base_ring().base_ring() is QQ
    for f, m in product(basis, [*finite, expm(lie[0])]):
        assert np.allclose(f(x @ m.real.T), f(x) @ m.real.T)


def test_names_and_fields():
    V = MatrixRep([FLIP], [J], names="x, y")
    assert str(V.invariants().gens()) == "(x^2 + y^2,)" and V.onshell().ambient().variable_names() == (
        "x",
        "y",
        "px",
        "py",
    )
    assert str(MatrixRep([-ONE], names="w").covariants("trivial").gens()) == "(1,)"
    assert (2 * V).invariants().ambient().variable_names() == ("x1", "x2", "x3", "x4")
    turn = matrix([[-1, -sqrt(3)], [sqrt(3), -1]]) / 2
    for same in (
        turn,
        turn.change_ring(AA),
        turn.change_ring(CyclotomicField(12)),
        np.array(turn.n()).astype(np.float32),
    ):
        assert MatrixRep([same]) is MatrixRep([turn]) and MatrixRep(
            [same]
        ).invariants().base_ring().polynomial().list() == [-3, 0, 1]
    assert MatrixRep(MatrixGroup([J])) is MatrixRep(np.array([[[0, -1], [1, 0]]])) is MatrixRep(iter([J]))


def test_images_and_multiplicities():
    S = MatrixRep(SymmetricGroup(3))
    sign = MatrixRep([[[g.sign()]] for g in SymmetricGroup(3).gens()], group=S.group())
    (f,) = S.covariants(sign).gens()
    x, y, z = S.invariants().ambient().gens()
    assert f[0] == (x - y) * (x - z) * (y - z)
    assert [S.multiplicity(W) for W in ("trivial", sign)] == [1, 0] and S.exterior_power(3).multiplicity(sign) == 1
    assert not S.is_irreducible() and sign.is_irreducible() and not sign.is_faithful()
    assert (S + sign).hilbert_series("max")[3, 1] == 1


def test_a_survey(tmp_path):
    inputs = [MatrixRep([J]), MatrixRep([J, FLIP]), MatrixRep([FLIP], [J]), MatrixRep(*GROUPS["a pentagon in floats"])]
    for _ in range(2):
        results = survey(inputs, lambda V: V.hilbert_function(4), store=tmp_path / "results.sqlite")
        assert [results[V] for V in inputs] == [3, 2, 1, 1]


PLANE, VECTOR = MatrixRep([FLIP], [J]), MatrixRep([], SO3)
U2 = [*PAULI, [[I, 0], [0, I]]]


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"finite": [[[1, 0, 0], [0, 1, 0]]]}, ValueError, "not square"),
        ({"finite": [[1, 0], [0, 1]]}, TypeError, "one matrix"),
        ({"finite": [[[1, 1], [1, 1]]]}, ValueError, "not invertible"),
        ({"finite": [J, CYCLE]}, ValueError, "different sizes"),
        ({"finite": [J], "lie": SO3}, ValueError, "different sizes"),
        ({}, ValueError, "at least one"),
        ({"finite": [[[1, 1], [0, 1]]]}, ValueError, "infinite"),
        ({"finite": [[[2]]]}, ValueError, "infinite"),
        ({"finite": [J, [[0, -1], [1, -1]]]}, ValueError, "infinite.*product"),
        ({"finite": [[[0.6, -0.8], [0.8, 0.6]]]}, ValueError, "floats.*infinite"),
        ({"finite": [[[sqrt(2), 0], [0, 1]]]}, ValueError, "infinite"),
        ({"finite": SymmetricGroup(11)}, TooLargeError, "over the limit"),
        ({"finite": [[[cos(1), -sin(1)], [sin(1), cos(1)]]]}, ValueError, "no exact group"),
        ({"finite": [[[float("nan")]]]}, ValueError, "finite"),
        ({"finite": [matrix(GF(5), [[2]])]}, TypeError, "residue"),
        ({"finite": [[[polygen(QQ)]]]}, TypeError, "algebraic"),
        ({"finite": [[[NumberField(polygen(QQ) ** 2 + 1, "i").gen()]]]}, TypeError, "embedding"),
        ({"lie": SO3[:2]}, ValueError, "not closed"),
        ({"lie": [FLIP]}, ValueError, "compact"),
        ({"lie": [[[0, 1], [0, 0]]]}, ValueError, "compact"),
        ({"lie": [FLIP, [[0, 1], [0, 0]], [[0, 0], [1, 0]]]}, ValueError, "compact"),
        ({"lie": [[[1, -2], [2, 1]]]}, ValueError, "compact"),
        ({"lie": [J, I * J]}, ValueError, "compact"),
        ({"lie": [blocks(J, QuadraticField(2).gen() * J)]}, ValueError, "irrational"),
        ({"finite": [CYCLE], "lie": SO3[:1]}, ValueError, "not normalised"),
        ({"finite": [J], "names": "x, y, z"}, ValueError, "names"),
        ({"finite": [[[E(3)]]], "group": MatrixRep([J]).group()}, ValueError, "no homomorphism"),
        ({"finite": [[[2]]], "group": MatrixRep([J]).group()}, ValueError, "no homomorphism"),
        ({"finite": [J, J], "group": MatrixRep([J]).group()}, ValueError, "an image for each"),
        ({"finite": [ONE], "lie": [J], "group": PLANE.group()}, ValueError, "no homomorphism.*another way"),
        ({"finite": [FLIP], "lie": [J / 2], "group": PLANE.group()}, ValueError, "no homomorphism.*cover"),
        (
            {"finite": [ONE], "lie": [J], "group": MatrixRep([-ONE], [J]).group()},
            ValueError,
            "no homomorphism.*identity",
        ),
        ({"lie": [2 * m for m in SO3], "group": VECTOR.group()}, ValueError, "no homomorphism.*brackets"),
        (
            {"lie": [-matrix(m) / 2 * s for m, s in zip(PAULI, (1, 1, 1))], "group": VECTOR.group()},
            ValueError,
            "no homomorphism",
        ),
        ({"finite": [J], "group": SU2Rep([1]).group()}, TypeError, "group"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words):
        MatrixRep(**arguments)


def test_a_lie_algebra_with_a_centre():
    # The invariants of U(2) in a vector and its dual are the powers of their pairing.
    V = MatrixRep(lie=U2)
    assert [f.degree() for f in V.cotangent_lift().invariants().gens()] == [2] and V.hilbert_series() == 1
