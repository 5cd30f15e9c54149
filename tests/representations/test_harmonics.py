"""Spherical harmonics and floating bases, against SciPy's harmonics and against finite differences."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest
from sage.all import GF, QQ, RDF, RealField, dumps, fast_callable, loads, matrix, vector
from scipy.spatial.transform import Rotation
from scipy.special import sph_harm_y

from sage_rank1 import (
    CircleRep,
    HarmonicRep,
    O2Group,
    O2Rep,
    O3Group,
    O3Rep,
    PointGroup,
    SO3Group,
    SU2Rep,
    TensorRep,
    TooLargeError,
    clear_cache,
)

RANDOM = np.random.default_rng(0)
MIRRORED = -Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()


def complex_harmonics(l, points):
    theta, phi = np.arccos(points[:, 2]), np.arctan2(points[:, 1], points[:, 0])
    return np.array([sph_harm_y(l, m, theta, phi) for m in range(-l, l + 1)]).T


def real_harmonics(l, points):
    y = complex_harmonics(l, points)
    upper = y[:, l + 1 :] * 2**0.5 * (-1) ** np.arange(1, l + 1)
    return np.hstack([upper.imag[:, ::-1], y[:, [l]].real, upper.real])


@cache
def sphere():
    points = np.random.default_rng(1).normal(size=(60, 3))
    return points / np.linalg.norm(points, axis=1)[:, None]


def wigner(V, m):
    """The matrix on the coefficients, fitted to SciPy's harmonics at turned points."""
    found, start = np.zeros((V.dimension(),) * 2), 0
    for name in (str(own).split()[-1] for own in V.summands()):
        l = int(name[:-1])
        block = np.linalg.lstsq(real_harmonics(l, sphere()), real_harmonics(l, sphere() @ m), rcond=None)[0]
        sign = np.linalg.det(m) if (name[-1] == "o") != l % 2 else 1
        found[start : start + 2 * l + 1, start : start + 2 * l + 1] = sign * block
        start += 2 * l + 1
    return found


def contracted(tensor, x, degree):
    for _ in range(degree):
        tensor = tensor @ x
    return tensor


@pytest.mark.parametrize(
    "source, target, degree, count",
    [
        ("0e + 1o + 2e + 3o", "0e", 3, 8),
        ("0e + 1o + 2e + 3o", "1o", 3, 12),
        ("0e + 1o + 2e + 3o", "2e", 3, 14),
        ("0e + 1o + 2e + 3o + 4e", "0e", 3, 14),
        ("0e + 1o + 2e + 3o + 4e", "0o", 3, 1),
        ("3x1o", "0o + 1e", 3, 1),
        ("1e + 2x2o", "2x1o + 3e", 2, None),
        ("6e", "0e", 4, None),
        ("1o", "0e + 2e", 0, 1),
    ],
)
def test_contractions(source, target, degree, count):
    V, W = HarmonicRep(source), HarmonicRep(target)
    B, x = V.covariants(target).basis_array(degree), RANDOM.normal(size=(2, 3, V.dimension()))
    assert len(B) == (
        count or V.harmonic_representation().covariants(W.harmonic_representation()).hilbert_function(degree)
    )
    assert B(x).shape == (2, 3, len(B), W.dimension())
    assert np.allclose(B(x @ wigner(V, MIRRORED).T), B(x) @ wigner(W, MIRRORED).T)
    tensor = B.tensor()
    flat = tensor.reshape(len(B), -1)
    assert np.allclose(flat @ flat.T, np.eye(len(B)), atol=1e-12) and np.allclose(
        contracted(tensor, x[0, 0], degree), B(x[0, 0])
    )
    assert all(np.array_equal(tensor, tensor.transpose(0, 1, *own)) for own in permutations(range(2, degree + 2)))


MODULES = [
    (HarmonicRep("1o + 2e", PointGroup("32")).covariants("1o"), 2),
    (HarmonicRep("2x1o + 2e", SO3Group()).invariants(), 3),
    (HarmonicRep("1o").onshell(), 4),
    (O2Rep([1, 2], det=1).covariants(1), 4),
    (CircleRep([1, -1, 2]).invariants(), 4),
    (CircleRep([1, 2]).invariants(), 0),
    (CircleRep([1, 2]).invariants(), 3),
    (SU2Rep([1]).outer_tensor(SU2Rep([1, 1])).invariants(), 4),
    (SU2Rep([4, 3]).covariants(1), 4),
    (SU2Rep([3]).covariants(SU2Rep([])), 2),
]


@pytest.mark.parametrize("M, degree", MODULES, ids=range(len(MODULES)))
def test_the_array_spans_the_exact_basis(M, degree):
    B, exact, size = M.basis_array(degree), M.basis(degree), int(M.representation().dimension())
    x = RANDOM.normal(size=(3 * len(exact) + 2, size))
    if "shell" in repr(M):  # no angular momentum
        x[:, 3:] = x[:, :3] * x[:, 3:4]
    values = np.moveaxis(B(x), 1, 0).reshape(len(B), B(x).size // max(len(B), 1))
    both = np.vstack([values, *(f(x).ravel() / abs(f(x)).max() for f in exact)])
    assert len(B) == len(exact) == (len(B) and np.linalg.matrix_rank(both, 1e-8))
    powers = np.prod(x[0] ** B.monomials(), axis=1)
    assert np.allclose(B.coefficients() @ powers, B(x[0]).ravel())
    assert np.allclose(contracted(B.tensor(), x[0], degree), B(x[0]))
    differences = [(B(x + 1e-5 * e, tolerance=1) - B(x - 1e-5 * e, tolerance=1)) / 2e-5 for e in np.eye(size)]
    assert np.allclose(B.jacobian(x), np.stack(differences, axis=-1), atol=1e-6)
    clear_cache()
    assert np.array_equal(loads(dumps(B))(x), B(x)) and np.allclose(B([2] * size), B(np.full(size, 2.0)))


def test_an_exact_basis_that_doubles_cannot_tell_apart():
    B = SU2Rep([2] * 3).invariants().basis_array((8, 8, 8), "max")
    C = HarmonicRep("3o").invariants().basis_array(14)
    for own in (B, C):
        exponents = own.monomials()
        logarithms = np.concatenate([[0], np.cumsum(np.log(np.arange(1, 25)))])
        weights = np.exp(logarithms[exponents].sum(axis=1) - logarithms[exponents[0].sum()])
        rows = own.coefficients().toarray()
        assert np.allclose(rows * weights @ rows.T, np.eye(len(own)), atol=1e-11)
    x = RANDOM.normal(size=7) / 3
    assert np.allclose(C(wigner(HarmonicRep("3o"), MIRRORED) @ x), C(x), atol=1e-11)


def test_odd_coordinates_give_an_antisymmetric_tensor():
    B = HarmonicRep("1e").odd().invariants().basis_array(3)
    (tensor,) = B.tensor()
    assert np.isclose(abs(tensor[0, 1, 2]), 6**-0.5) and np.allclose(tensor, -tensor.swapaxes(0, 1))
    assert np.allclose(tensor, tensor.transpose(1, 2, 0))
    with pytest.raises(TypeError, match="anticommuting"):
        B([1, 2, 3])


def test_many_channels_and_high_degrees_need_no_number_field():
    assert len(HarmonicRep("40x0e + 40x1o").covariants("1o").basis_array(2)) == 1600
    assert len(HarmonicRep("20e").invariants().basis_array(3)) == 1
    with pytest.raises(TooLargeError, match="coefficients"):
        HarmonicRep("10x1o").invariants().basis_array(4).tensor()
    with pytest.raises(ValueError, match="different total degrees"):
        HarmonicRep("0e + 1o").invariants().basis_array(2, [2, 1]).tensor()


def test_the_change_to_complex_harmonics():
    for l in range(4):
        x = RANDOM.normal(size=2 * l + 1)
        c = HarmonicRep([(l, 1)]).to_complex() @ x
        assert np.allclose(complex_harmonics(l, sphere()) @ c, real_harmonics(l, sphere()) @ x)


@pytest.mark.parametrize("source, target", [("1o + 2e", "1o"), ("3o", "2e"), ("2x1o", "0e + 1e"), ("4e", "0e")])
def test_exact_polynomials(source, target):
    V, W = HarmonicRep(source), HarmonicRep(target)
    R, M, g = V.invariants(), V.covariants(W), O3Group().an_element()
    assert np.allclose(
        np.array(V.matrix(g).n().rows(), complex), wigner(V, np.array(g.matrix().n().rows(), complex).real)
    )
    model = V.harmonic_representation().invariants()
    assert [f.degree() for f in R.gens()] == [f.degree() for f in model.gens()]
    x, point = RANDOM.normal(size=(2, V.dimension())), list(range(1, V.dimension() + 1))
    for f in [*M.gens(3), *M.basis(2), *M.basis(3)[:2]]:
        assert np.allclose(f(x @ wigner(V, MIRRORED).T), f(x) @ wigner(W, MIRRORED).T)
        assert f(point) == vector([own(*point) for own in f]) and M(list(f)) == f == loads(dumps(f))
        assert np.allclose(np.array(f(point), float), f(np.array([point], float))[0])
    first = R.gens(4)[-1]
    assert R.express(first.lift() * 2, 4)(*R.gens(4)) == 2 * first and hash(first) == hash(R(first.lift()))
    assert R.reynolds(R.ambient().gen() ** 2) in R and len(R.relations(6)) == len(model.relations(6))


def test_notation():
    V = HarmonicRep("2x0e + 1o + 2e")
    assert V is HarmonicRep([(0, 1), (0, 1), (1, -1), (2, 1)]) is HarmonicRep("0e+0e+1y+1x2e") is loads(dumps(V))
    assert V.covariants((1, -1)) is V.covariants("1o") and V.tensor(HarmonicRep("0o")) is HarmonicRep("2x0o + 1e + 2o")
    assert HarmonicRep("1o").symmetric_power(2) is HarmonicRep("0e + 2e") and HarmonicRep("") is 0 * V
    assert "sqrt(" in str(HarmonicRep("1o + 3o").invariants().basis(4)[1])
    assert V.hilbert_series("max") == O3Rep([(0, 1), (0, 1), (1, -1), (2, 1)]).hilbert_series("max")
    for bad, words in [
        ("1", "parity"),
        ("2x", "parity"),
        ("1o +", "parity"),
        ([(1, 2)], "sign"),
        ([(-1, 1)], "degree"),
    ]:
        with pytest.raises(ValueError, match=words):
            HarmonicRep(bad)
    with pytest.raises(TypeError, match="parity"):
        V.covariants(1)
    with pytest.raises(TypeError, match="PointGroup"):
        HarmonicRep("1o", O2Group())


ALGEBRAS = [
    HarmonicRep("1o + 2e").invariants(),
    HarmonicRep("1o", PointGroup("3m")).invariants(),
    SU2Rep([3, 2]).invariants(),
    O2Rep([1, 2]).invariants(),
    SU2Rep([1]).outer_tensor(SU2Rep([1, 1])).invariants(),
]


@pytest.mark.parametrize("R", ALGEBRAS, ids=range(len(ALGEBRAS)))
def test_gradients(R):
    variables = R.ambient().gens()
    point = [QQ((k + 2, 3)) for k in range(len(variables))]
    generators, batch = R.gens(4), np.array([[point] * 2] * 3, float)
    for f, shared in zip(
        [*generators, generators[0] ** 2 + 1, R(0)], [*R.gradients_at(point, max_degree=4), None, None]
    ):
        expected = vector([f.lift().derivative(x)(*point) for x in variables])
        assert f.gradient_at(*point) == expected and shared in (None, expected)
        assert (
            np.allclose(f.gradient_at(batch), np.array(expected, float)) and f.gradient_at(batch).shape == batch.shape
        )
        assert (f.gradient_at(list(map(RealField(100), point))) - expected.n(100)).norm() < 1e-20
        assert np.isclose(fast_callable(f, vars=variables, domain=RDF)(*point), float(f(point)))
    if R.base_ring() is QQ:
        assert generators[0].gradient_at(list(map(GF(101), point))) == generators[0].gradient_at(point).change_ring(
            GF(101)
        )


@pytest.mark.parametrize(
    "V",
    [
        TensorRep(O3Group(), "((ij)(kl))"),
        TensorRep(O3Group(), ["(ij)", "(ij)k"], traceless=[True, "ij"]),
        TensorRep(O2Group(), ["ij", "i"]),
        TensorRep(PointGroup("6/mmm"), "(ij)"),
    ],
)
def test_the_gradient_of_tensors_gives_the_differential(V):
    R, sizes = V.invariants(), [np.shape(own.an_element().as_tensor()) for own in V.summands()]
    T, dT = (np.atleast_1d([None] * len(sizes)).tolist() for _ in range(2))
    for own in (T, dT):
        own[:] = [W.project(RANDOM.normal(size=(3, *size))) for W, size in zip(V.summands(), sizes)]
    ahead, behind = (R.gens_at(*(a + h * b for a, b in zip(T, dT)), max_degree=4) for h in (1e-5, -1e-5))
    for G, a, b, f in zip(R.gradients_at(*T, max_degree=4), ahead, behind, R.gens(4)):
        parts = G if isinstance(G, tuple) else (G,)
        assert np.allclose(
            sum((g * d).reshape(3, -1).sum(axis=1) for g, d in zip(parts, dT)), (a - b) / 2e-5, 1e-6, 1e-6
        )
        assert all(np.allclose(W.project(g), g) for W, g in zip(V.summands(), parts))
        assert f._sum is None or "_value" not in vars(f)


def test_some_traces():
    V = TensorRep(O3Group(), ["(ij)", "(ab)c"], traceless=[True, "ba"])
    assert [V.hilbert_function((k, 2), "max") for k in range(5)] == [3, 6, 13, 17, 25] and loads(dumps(V)) is V
    assert [TensorRep(O3Group(), "ijkl", own).dimension() for own in ("ij", "ij, kl")] == [72, 64]
    assert TensorRep(O3Group(), "(ij)", "ij") is TensorRep(O3Group(), "(ij)", True)
    for bad in ("ik", "i", "ii", ""):
        with pytest.raises(ValueError, match="pairs of indices"):
            TensorRep(O3Group(), "(ij)", bad)


def test_a_deviator_in_floats():
    V, P = TensorRep(O3Group(), "(ij)", traceless=True), 0.1 * np.eye(3)
    R, batch = V.invariants(), np.array([P - P.trace() / 3 * np.eye(3), np.diag([1.0, 1, -2])])
    f = R.gen()
    calls = [
        f,
        f.gradient_at,
        R.gens_at,
        R.gradients_at,
        V,
        V.harmonic_decomposition,
        V.covariants(V).gen(),
        R.basis_array(2),
    ]
    for call in calls:
        with pytest.raises(ValueError, match="tolerance="):
            call(batch)
        assert call(batch, tolerance=1e-12) is not None
        with pytest.raises(ValueError, match="traceless"):
            call(batch + P, tolerance=0.01)
    assert np.allclose(f(V.project(batch)), f(batch, tolerance=1e-12)) and V.project(matrix.identity(3)) == 0
    with pytest.raises(ValueError, match="tolerance must"):
        f(batch, tolerance=-1)


def test_voigt_s_notation():
    S, D = TensorRep(O3Group(), "(ij)"), TensorRep(O3Group(), "i(jk)")
    stress, d = RANDOM.normal(size=(5, 6)), RANDOM.normal(size=(3, 6))
    assert (
        S.from_voigt(stress)[2, 0, 1] == stress[2, 5]
        and S.from_voigt(stress, compliance=True)[2, 2, 1] == stress[2, 3] / 2
    )
    assert np.allclose(np.einsum("ijk,pjk->pi", D.from_voigt(d, compliance=True), S.from_voigt(stress)), stress @ d.T)
    assert np.allclose(D.to_voigt(D.from_voigt(d, True), True), d) and np.allclose(
        S.to_kelvin(S.from_kelvin(stress)), stress
    )
    assert np.isclose(np.linalg.norm(S.from_kelvin(stress)), np.linalg.norm(stress))
    assert S.from_voigt(d).shape == (3, 3, 3) == TensorRep(O3Group(), "(ij)k").from_voigt(d.T).shape
    assert S.from_voigt(np.eye(6), shape="(ij)(kl)").shape == (3, 3, 3, 3)
    with pytest.raises(ValueError, match="last axes"):
        S.from_voigt([1, 2, 3, 4])


def test_a_batch_with_as_many_rows_as_summands_names_its_last_axis():
    with pytest.raises(TypeError, match=r"10 coordinates, not an array of the shape \(4, 5, 9\)"):
        HarmonicRep("2x0e + 1o + 2e").covariants("1o").basis_array(2)(np.ones((4, 5, 9)))
