"""Every container and ring against every call that takes one."""

import array
import random
from collections import deque
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from sage.all import (
    CC,
    CDF,
    GF,
    QQ,
    RBF,
    RDF,
    RR,
    SR,
    ZZ,
    Composition,
    CyclicPermutationGroup,
    CyclotomicField,
    E,
    Family,
    IntegerVectors,
    LaurentPolynomialRing,
    PowerSeriesRing,
    Qp,
    QQbar,
    QuadraticField,
    RealField,
    Sequence,
    SymmetricGroup,
    Word,
    Zmod,
    identity_matrix,
    libgap,
    matrix,
    pari,
    polygen,
    vector,
)

from sage_rank1 import (
    CircleRep,
    DiagonalGroup,
    DiagonalRep,
    O2Group,
    O2Rep,
    O3Group,
    O3Rep,
    SemidirectGroup,
    SO3Group,
    SO3Rep,
    SU2Group,
    SU2Rep,
    TensorRep,
    TorusRep,
    formulas,
)


class Bag:
    """A user's own iterable."""

    def __init__(self, entries):
        self.entries = entries

    def __iter__(self):
        return iter(self.entries)


LISTS = {
    "tuple": tuple,
    "iterator": iter,
    "deque": deque,
    "values": lambda a: dict(enumerate(a)).values(),
    "own class": Bag,
    "array": lambda a: array.array("q", a),
    "Sequence": Sequence,
    "vector": vector,
    "sparse vector": lambda a: vector(QQ, a, sparse=True),
    "Composition": Composition,
    "IntegerVector": lambda a: IntegerVectors()(a),
    "Word": Word,
    "Family": Family,
    "int8": lambda a: np.array(a, np.int8),
    "uint64": lambda a: np.array(a, np.uint64),
    "objects": lambda a: np.array(a, object),
    "nothing masked": np.ma.array,
    "Series": lambda a: pd.Series(a, index=range(len(a), 0, -1)),
    "nullable Series": lambda a: pd.Series(a, dtype="Int64"),
    "Index": pd.Index,
    "SymPy Tuple": lambda a: sympy.Tuple(*a),
    "SymPy Array": sympy.Array,
    "PARI": pari,
    "GAP": libgap,
    "fractions": lambda a: list(map(Fraction, a)),
    "decimals": lambda a: list(map(Decimal, a)),
    "FLINT entries": lambda a: list(map(flint.fmpz, a)),
    "SymPy entries": lambda a: list(map(sympy.Integer, a)),
    "arrays of no axis": lambda a: list(map(np.array, a)),
}
MATRICES = {
    "tuples": lambda m: tuple(map(tuple, m)),
    "iterators": lambda m: map(iter, m),
    "vectors": lambda m: list(map(vector, m)),
    "Sage": matrix,
    "sparse Sage": lambda m: matrix(QQ, m, sparse=True),
    "NumPy": np.array,
    "Fortran order": np.asfortranarray,
    "rows of two kinds": lambda m: [np.array(row, np.uint64 if min(row) >= 0 else np.int64) for row in m],
    "DataFrame": lambda m: pd.DataFrame(m, columns=range(len(m[0]), 0, -1)),
    "mixed DataFrame": lambda m: pd.DataFrame(m).astype({0: "uint64"}),
    "SciPy": scipy.sparse.csr_array,
    "SymPy": sympy.Matrix,
    "FLINT": flint.fmpz_mat,
    "PARI": lambda m: pari(matrix(m)),
    "GAP": libgap,
}
CIRCLE, S = CircleRep([1, -1, -2]), TensorRep(O3Group(), "(ij)")
SYMMETRIC = [[2, 0, 0], [0, 3, -5], [0, -5, 1]]
x1, x2, x3 = CIRCLE.invariants().ambient().gens()
TAKE_A_LIST = {
    "weights": (CircleRep, lambda V: V.weights() == [3, 1, 2]),
    "planes": (O2Rep, lambda V: V.weights() == [3, -3, 1, -1, 2, -2]),
    "degrees": (SU2Rep, lambda V: V.dimension() == 9 and V.weights()[0] == 3),
    "spins": (SO3Rep, lambda V: V.dimension() == 15 and V.weights()[0] == 3),
    "orders": (DiagonalGroup, lambda G: G.orders() == [3, 1, 2]),
    "residues": (lambda a: DiagonalRep([1, 1, 1], [(5, a)]), lambda V: "[3, 1, 2] mod 5" in repr(V)),
    "a row": (lambda a: TorusRep([a, [0, 0, 1]]), lambda V: V.weights() == [(3, 0), (1, 0), (2, 1)]),
    "grading": (CIRCLE.hilbert_series, lambda H: H.denominator_factors() == [(4, 1), (8, 1)]),
    "degree": (lambda d: CIRCLE.covariants(-2).hilbert_function(d, "max"), lambda n: n == 1),
    "charges": (lambda a: CIRCLE.hilbert_series(fugacities={"z": a}), lambda H: str(H[3]) == "z^8"),
    "places": (CircleRep([1] * 4).odd, lambda V: "[1, 2, 3]" in repr(V)),
    "target": (TorusRep(identity_matrix(3)).covariants, lambda M: str(M.gen()) == "x1^3*x2*x3^2"),
    "formula": (lambda a: formulas.onshell_gamma(0, a), lambda c: c == QQ((11, 60))),
    "point": (lambda a: CIRCLE.invariants().gen(1)(a), lambda c: c == 18),
    "all generators": (CIRCLE.invariants().gens_at, lambda values: values == [3, 18]),
    "form": (lambda a: SU2Rep([2]).invariants().gen()(a), lambda c: c == -23),
    "covariant": (lambda a: CIRCLE.covariants(2).gen()(a), lambda v: list(v) == [9]),
    "tensor": (lambda a: TensorRep(O3Group(), "i").invariants().gen()(a), lambda c: c == 14),
    "vector": (CIRCLE, lambda v: list(v) == [3, 1, 2]),
    "series": (CIRCLE.hilbert_series("max"), lambda c: c == QQ((1, 34))),
}
TAKE_A_MATRIX = {
    "torus": (TorusRep, lambda V: V.weight_matrix() == matrix(SYMMETRIC)),
    "tensor": (lambda m: S.invariants().gen()(m), lambda c: c == 6),
    "vector": (S, lambda v: list(v) == [2, 0, 0, 3, -5, 1]),
    "parts": (S.harmonic_decomposition, lambda parts: np.array(parts[0]).tolist() == (2 * np.eye(3)).tolist()),
    "batch": (lambda m: CircleRep([0, 1, -1]).invariants().gen(1)(m), lambda values: values.tolist() == [0, -15, -5]),
    "Voigt": (TensorRep(O2Group(), "(ij)(kl)").from_voigt, lambda T: T[1, 1, 0, 1] == -5),
}


@pytest.mark.parametrize("container", LISTS)
def test_lists(container):
    for name, (call, is_right) in TAKE_A_LIST.items():
        assert is_right(call(LISTS[container]([3, 1, 2]))), name


@pytest.mark.parametrize("container", MATRICES)
def test_matrices(container):
    given = MATRICES[container]
    for name, (call, is_right) in TAKE_A_MATRIX.items():
        assert is_right(call(given(SYMMETRIC))), name
    assert CircleRep(given([[5, -1, 2]]) if "DataFrame" in container else [5, -1, 2]).weights() == [5, -1, 2]
    assert CIRCLE.hilbert_series(given([[1, 0], [0, 1], [2, 3]])).denominator_factors() == [((1, 1), 1), ((4, 3), 1)]
    assert O3Rep(given([[1, -1], [2, 1]])) is O3Rep([(1, -1), (2, 1)])
    assert SO3Group()(given([[0, -1, 0], [1, 0, 0], [0, 0, 1]])).order() == 4


t = polygen(QQ)
POLYNOMIALS = [
    3 + t + 2 * t**2,
    RR["t"]([3, 1, 2]),
    PowerSeriesRing(QQ, "t")([3, 1, 2]),
    np.poly1d([3, 1, 2]),
    np.polynomial.Polynomial([3, 1, 2]),
    flint.fmpz_poly([3, 1, 2]),
    pari("3 + x + 2*x^2"),
]
NO_LISTS = [
    {1, 2, 3},
    "312",
    b"312",
    CyclotomicField(7)([3, 1, 2, 0, 0, 0]),
    ZZ(30).factor(),
    np.ma.array([3, 1, 2], mask=[0, 1, 0]),
    [3, np.ma.masked, 2],
    [3, None, 2],
    [3, "1", 2],
    pd.Series([3, None, 2], dtype="Int64"),
    pd.Series([3, None, 2]),
    object(),
]


@pytest.mark.parametrize("call", TAKE_A_LIST)
def test_what_is_no_list_is_refused(call):
    for value in NO_LISTS + POLYNOMIALS * (call != "form"):
        with pytest.raises((TypeError, ValueError)):
            TAKE_A_LIST[call][0](value)
            pytest.fail(f"{value!r} was accepted")


RINGS = [
    ZZ,
    QQ,
    QuadraticField(5),
    CyclotomicField(5),
    QQbar,
    RR,
    CC,
    RDF,
    CDF,
    RealField(200),
    Qp(7, 30),
    QQ["a"],
    QQ["a, b"],
    QQ["a"].fraction_field(),
    PowerSeriesRing(QQ, "a"),
    SR,
    GF(10007),
    GF(49, "a"),
    Zmod(77),
    GF(11)["a"],
]


def agree(a, b):
    if b.parent() in (RR, CC, RDF, CDF, RealField(200)):
        return complex(a) == pytest.approx(complex(b), rel=1e-9)
    return a == b


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_forms_over_every_ring(ring):
    x, (u, v) = polygen(ring), ring["u, v"].gens()
    odd, (cubic,) = SU2Rep([6]).invariants().gen(4), SU2Rep([3]).all_covariants().forms()
    coefficients = list(map(ring, [1, 0, 0, 0, 0, 1, 1]))
    expected = odd.lift()(1, 0, 0, 0, 0, 1, 1)
    assert expected == -9765625 == -odd.lift()(1, 1, 0, 0, 0, 0, 1)
    for form in (x**6 + x + 1, u**6 + u * v**5 + v**6, coefficients, vector(coefficients), [x**6 + x + 1]):
        assert agree(odd(form), ring(expected))
    assert cubic(x**3 + 2 * x + 5) == x**3 + 2 * x + 5 and cubic(x + 3) == x + 3 and cubic(0 * x) == 0
    assert cubic(x, 1, 0, 0).coefficients() == cubic([x, 1, 0, 0]).coefficients() == [x, 1]
    assert agree(S.invariants().gen()(identity_matrix(ring, 3)), ring(3))
    with pytest.raises(ValueError, match="at most that degree, not 5"):
        cubic(x**5)


def test_polynomials_of_other_libraries():
    odd, s = SU2Rep([6]).invariants().gen(4), sympy.Symbol("s")
    rising = [1, 1, 0, 0, 0, 0, 1]
    a, b = flint.fmpq_mpoly_ctx.get(("a", "b"), "lex").gens()
    for form in [
        s**6 + s + 1,
        sympy.Poly(s**6 + s + 1),
        sympy.ring("s", sympy.QQ)[0](s**6 + s + 1),
        np.poly1d(rising[::-1]),
        np.polynomial.Polynomial(rising),
        np.polynomial.Polynomial(rising).convert(kind=np.polynomial.Chebyshev, domain=[0, 2]),
        flint.fmpz_poly(rising),
        flint.fmpq_poly(rising),
        a**6 + a * b**5 + b**6,
        pari("x^6 + x + 1"),
        pari("x^6 + x*y^5 + y^6"),
        libgap(t**6 + t + 1),
        SR(t**6 + t + 1),
        LaurentPolynomialRing(QQ, "t")(t**6 + t + 1),
        PowerSeriesRing(QQ, "t")(rising),
        (t**6 + t + 1) * t / t,
        [mpmath.mpf(c) for c in rising[::-1]],
    ]:
        assert float(odd(form)) == pytest.approx(-9765625, rel=1e-9), form
    for form in (
        flint.nmod_poly(rising, 101),
        sympy.Poly(s**6 + s + 1, modulus=101),
        pari("Mod(1, 101)*(x^6 + x + 1)"),
    ):
        assert odd(form) == GF(101)(-9765625) and odd(form).parent().order() == 101
    for form in (SR(1 / t), 1 / t, PowerSeriesRing(QQ, "t")(rising, 7), QQ["a, b, c"].gen() ** 6):
        with pytest.raises(TypeError):
            odd(form)


def test_rounding_and_what_is_not_finite():
    trace, skewed = S.invariants().gen(), np.eye(3) + 1e-6 * np.tri(3)
    for given in (skewed.astype(np.float32), [list(row) for row in skewed.astype(np.float32)]):
        assert trace(given) == pytest.approx(3, abs=1e-4)
    with pytest.raises(ValueError, match="T21"):
        trace(skewed.tolist())
    assert trace([np.array([2**63 + 1, 0, 0], np.uint64), np.array([0, -1, 0]), np.array([0, 0, 1])]) == 2**63 + 1
    with pytest.raises(ValueError, match=r"\[2, 2\] is masked"):
        trace(np.ma.masked_equal(np.diag([1.0, 2, -999]), -999))
    for wrong in (np.nan, np.inf):
        tensor = np.array([[1, wrong, 0], [5, 1, 0], [0, 0, 1]])
        for given in (tensor, tensor.tolist(), matrix(RealField(100), tensor.tolist())):
            with pytest.raises(ValueError, match=r"finite, but at \[0, 1\]"):
                trace(given)
    with pytest.raises(ValueError, match="shape"):
        trace([1, 2, 3, 0, 0, 0])  # it might be in Voigt's order


def test_coordinates_by_name():
    f = CIRCLE.invariants().gen(1)
    assert f({x3: 5, x1: 2, "x2": 7}) == f(pd.Series({"x3": 5, "x1": 2, "x2": 7})) == 20
    assert f(pd.DataFrame({"x3": [5, 1], "x2": [7, 1], "x1": [2, 3]})).tolist() == [20, 9]
    with pytest.raises(TypeError, match="x1, x2, x3"):
        f({x1: 1})


def test_small_characteristic():
    R, (F,) = SU2Rep([6]).invariants(), SU2Rep([6]).all_covariants().forms()
    x, y = polygen(GF(10007)), polygen(GF(5))
    assert F.transvectant(F, 6)(x**6 + x + 1) == 2
    assert [f(y**6 + y + 1) for f in R.gens()] == [0] * 5
    with pytest.raises(ZeroDivisionError, match="no value in characteristic 5"):
        F.transvectant(F, 6)(y**6 + y**3 + 1)


def test_the_refusal_comes_exactly_where_the_reductions_fall_short():
    # Modulo p, the generator of degree 8 is needed only if it is independent of the square of that of degree 4.
    R, seen = SU2Rep([5]).invariants(), set()
    low, high = (f.lift() for f in R.gens()[:2])
    monomials = (high + 1009 * low**2).monomials()
    rows = matrix(ZZ, [[f.monomial_coefficient(m) for m in monomials] for f in (low**2, high)])
    for p in (5, 7, 11, 13, 10007):
        try:
            R.gens_at(polygen(GF(p)) ** 5 + 1)
        except ValueError:
            seen.add(p)
        assert p in seen or rows.change_ring(GF(p)).rank() == 2
    assert 5 in seen and 10007 not in seen


def omega_rep():
    G = SemidirectGroup(SymmetricGroup(3), [1, -1])
    return G.representation([(1, G.sign_kernel().irreducible_characters()[1]), (1, "trivial")])


def mixed_forms():
    G = SU2Group(CyclicPermutationGroup(3))
    return G.representation([(1, [(1,), (2,)]), (2, "trivial")])


QUBIT = SU2Rep([1])
KINDS = {
    "circle": lambda: CircleRep([1, -2, 1]),
    "one line": lambda: CircleRep([0]),
    "O(2)": lambda: O2Rep([1, 2], det=1),
    "cyclotomic": lambda: SemidirectGroup(6).representation([(1, (1,)), (0, (1,))]),
    "S3": omega_rep,
    "forms": lambda: SU2Rep([3, 0, 2]),
    "mixed forms": mixed_forms,
    "O(3)": lambda: O3Rep([(1, -1), (2, 1)]),
    "torus": lambda: TorusRep([[1, -1, 0, 1], [0, 1, -1, 0]]),
    "qubits": lambda: QUBIT.outer_tensor(QUBIT),
    "product": lambda: QUBIT.outer_tensor(O2Rep([1], det=1)),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("unit", [1.0, 1 + 0.5j])
def test_floats_and_batches_everywhere(kind, unit):
    V, rng, d = KINDS[kind](), random.Random(1), 4 if kind == "product" else 6
    modules = [V.invariants(), V.covariants(V), *([V.onshell()] if kind in ("circle", "O(2)", "torus") else [])]
    for module in modules:
        size, generators = module.representation().dimension(), module.gens(max_degree=3) + tuple(module.basis(d)[:2])
        points = np.array([rng.randint(-3, 3) for _ in range(6 * size)]).reshape(2, 3, size)
        if "shell" in repr(module):  # each coordinate vanishes, or its dual does
            points[..., size // 2 :] *= 0 if kind == "O(2)" else points[..., : size // 2] == 0
        assert generators
        for f in generators:
            polynomials = list(f) if hasattr(module, "target") else [f.lift()]
            exact = np.array([[complex(g(*map(ZZ, p))) for g in polynomials] for p in points.reshape(6, size)])
            expected = exact.reshape((2, 3, -1) if hasattr(module, "target") else (2, 3)) * unit ** int(f.degree())
            assert f(points * unit) == pytest.approx(expected)
            assert f(*np.moveaxis(points * unit, -1, 0)) == pytest.approx(expected)
            assert np.array(f((points * unit)[1, 2].tolist()), complex) == pytest.approx(expected[1, 2])
            assert f(points).astype(complex) == pytest.approx(exact.reshape(expected.shape))
            assert f(np.zeros((0, size))).shape == (0, *expected.shape[2:])
    g, f = V.group().an_element(), V.invariants().basis(d)[-1]
    vectors = V(np.array([[rng.random() for _ in range(V.dimension())] for _ in range(3)]) * unit)
    assert f([g * v for v in vectors]) == pytest.approx(f(vectors))


def test_summands_in_their_own_shape():
    determinant = QUBIT.outer_tensor(QUBIT).invariants().gens(max_degree=2)[0]
    batch = np.arange(12.0).reshape(3, 2, 2) ** 2
    assert determinant(batch) == pytest.approx(-np.linalg.det(batch)) and determinant(matrix([[1, 2], [3, 4]])) == 2
    bracket = SU2Rep([1, 1]).invariants().gen()
    assert abs(bracket(batch[:, 0], batch[:, 1])) == pytest.approx(abs(np.linalg.det(batch)))
    assert (
        bracket([[1, 2], [3, 4]])
        == bracket(np.array([[1, 2], [3, 4]]))
        == bracket(1, 2, 3, 4)
        == bracket(t + 2, [3, 4])
    )
    with pytest.raises(TypeError, match="last axis"):
        bracket(batch[:2])  # two pairs of forms, or a pair of batches?
    (cubic,) = SU2Rep([3]).all_covariants().forms()
    assert cubic(np.eye(4)).tolist() == np.eye(4).tolist() and cubic(1, 2, 3, 4, 1, 10) == 4321
    assert [len(values) for values in SU2Rep([6]).invariants().gens_at(np.eye(7))] == [7] * 5


def test_a_point_is_a_vector():
    A, g = matrix(SYMMETRIC), O3Group().an_element()
    for ring in (ZZ, RDF, CDF, GF(7), QQ["a"], SR, RBF):
        turned = (g * S(A.change_ring(ring))).as_tensor() - (matrix(g) * A * matrix(g).T).change_ring(QQ).change_ring(
            QQ if ring is ZZ else ring
        )
        assert all(not entry or abs(complex(entry)) < 1e-12 for entry in turned.list())
    assert SU2Rep([2])(t**2 + 3) == SU2Rep([2])(1, 0, 3) and CIRCLE([E(3), QuadraticField(2).gen(), 1])[1] ** 2 == 2
    assert (CIRCLE(1, 2, 3) + 0.5 * CIRCLE(1, 1, 1))[0] == 1.5
    with pytest.raises(TypeError, match="another representation"):
        S.invariants().gen()(TensorRep(O3Group(), ["i", "i"])(1, 2, 3, 4, 5, 6))


def test_the_matrix_of_weights():
    T = TorusRep([[1, -1, 0], [0, 1, -1]])
    assert TorusRep(T.weight_matrix()) is T and TorusRep(SU2Rep([2]).weight_matrix()) is CircleRep([2, 0, -2])
    for given in ([(1, 2), (3, 4)], matrix([[1, 2], [3, 4]])):
        with pytest.raises(TypeError, match="TorusRep"):
            CircleRep(given)
    with pytest.raises(ValueError, match="fugacities="):
        T.hilbert_series("flavour")
