"""Floats are trusted to their digits, and floating values of exact objects are right to their precision."""

import re
from math import comb

import numpy as np
import pytest
from sage.all import AA, CC, CDF, QQ, RDF, RR, SR, QQbar, RealField, libgap, vector
from scipy.spatial.transform import Rotation

from sage_rank1 import CircleRep, HarmonicRep, MatrixRep, PointGroup, SemidirectGroup, SU2Rep, TensorRep, TorusRep

TURN = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()


def turned(symbol):
    return PointGroup(
        [TURN @ np.array(list(g.matrix()), float) @ TURN.T for g in PointGroup(symbol).group_generators()]
    )


@pytest.mark.parametrize("field", [RR, RDF, RealField(200), CC, CDF])
def test_a_series_near_its_pole(field):
    x, V = QQ(1) - QQ(2) ** -17, CircleRep([1, 2, 3, -1, -2, -3])
    for H, count in [(V.hilbert_series("max"), 6), (SU2Rep([12]).hilbert_series(), 1)]:
        exact = H.numerator()(*[x] * count) / H.denominator()(*[x] * count)
        value = H(*[field(x)] * count)
        assert value.parent() is field and abs(value / exact - 1) < 2.0 ** (2 - field.precision())
    refined = CircleRep([1, 2, -1, -2]).hilbert_series(fugacities="flavour")
    assert abs(refined(field(x), 1, 1, 1, 1) / refined(x, 1, 1, 1, 1) - 1) < 1e-15


def test_a_series_at_a_floating_zero_and_pole():
    assert SU2Rep([12]).hilbert_series()(SR(0.999)) == SU2Rep([12]).hilbert_series()(0.999)
    H = CircleRep([1, 1, -1, -1]).hilbert_series()  # (1 + t^2)/(1 - t^2)^3
    assert H(CC(0, 1)) == 0
    with pytest.raises(ZeroDivisionError, match="pole at 1"):
        H(1.0)


@pytest.mark.parametrize("l, degree", [(300, 2), (1, 84)])
def test_the_orthonormal_power_of_a_norm(l, degree):
    point = np.random.default_rng(0).normal(size=2 * l + 1)
    (value,) = HarmonicRep(f"{l}e").invariants().basis_array(degree)(point / np.linalg.norm(point))
    assert value == pytest.approx((2 * l + 1 if degree == 2 else degree + 1) ** -0.5, rel=1e-11)


@pytest.mark.parametrize("trace, order", [(-1, 3), (QQbar((1 + QQbar(5).sqrt()) / 2), 10)])
def test_a_nearly_dependent_basis_becomes_orthonormal(trace, order):
    R, precise = MatrixRep([[[0, -1], [1, trace]], [[0, 1], [1, 0]]]).invariants(), RealField(2000)
    B, expected = R.basis_array(84), []
    lengths = [1 / precise(comb(84, int(k))).sqrt() for k, _ in B.monomials()]
    for f in R.basis(84):
        row = vector([precise(AA(f.lift()[tuple(e)])) * own for e, own in zip(B.monomials().tolist(), lengths)])
        row -= sum(row * earlier * earlier for earlier in expected)
        expected.append(row / row.norm())
    assert len(B) == sum((84 - order * k) % 2 == 0 for k in range(84 // order + 1))
    assert np.allclose(B.coefficients().toarray() * np.array(lengths, float), np.array(expected, float), 0, 1e-11)


def test_harmonics_of_a_high_degree_under_a_point_group():
    B = HarmonicRep("9e", PointGroup("Oh")).invariants().basis_array(1)
    assert np.allclose(sorted(abs(B.coefficients().toarray()[0])), [(7 / 24) ** 0.5, (17 / 24) ** 0.5])


def test_generators_in_a_rounded_frame_have_plain_values():
    R, point = TensorRep(turned("432"), "i").invariants(), np.array([0.1, 0.2, 0.3])
    values = R.gens_at(point)
    assert values[0] == pytest.approx(0.14) and all(1e-9 < abs(value) < 1 for value in values)
    assert np.allclose(values, R.gens_at(TURN @ (TURN.T @ point)[[1, 2, 0]]), rtol=1e-8, atol=0)
    assert all(abs(f(point)) < 1 for f in R.basis(6))
    R = TensorRep(turned("222"), "i").invariants()
    assert abs(R.relations()[0](*map(RDF, R.gens_at(point)))) < 1e-12


@pytest.mark.parametrize("weights", [[1, np.pi], [1, -1.000004], [1e-6, -1e-6]])
def test_a_double_is_not_rounded_further(weights):
    with pytest.raises(ValueError, match="floats"):
        MatrixRep(lie=[1j * np.diag(weights)])


def test_the_tolerance_that_a_refusal_names_would_do():
    lattice = np.array([[1, -0.5, 0], [0, 3**0.5 / 2, 0], [0, 0, 1.6]])
    noise, turn = np.random.default_rng(1).normal(size=(3, 3)), np.array([[1, -1, 0], [1, 0, 0], [0, 0, 1]])
    relaxed, strained = ((own := lattice + size * noise) @ turn @ np.linalg.inv(own) for size in (2e-6, 1e-4))
    assert PointGroup([relaxed]).order() == 6
    for make, check in [
        (lambda **given: MatrixRep(lie=[np.diag([1j, -1.000004j])], **given), lambda V: V.weights() == [1, -1]),
        (lambda **given: PointGroup([strained], **given), lambda G: G.order() == 6),
    ]:
        with pytest.raises(ValueError, match="tolerance=") as refusal:
            make()
        assert check(make(tolerance=float(re.search(r"tolerance=(\S+)", str(refusal.value))[1])))


@pytest.mark.parametrize("order, digits", [(3, 6), (3, 4), (5, 5), (7, 5), (17, 6), (8, 5), (12, 6)])
def test_typed_values(order, digits):
    turn = Rotation.from_rotvec([0, 0, 2 * np.pi / order]).as_matrix()
    for m in (turn.round(digits), turn, turn.astype(np.float32)):
        assert MatrixRep([m]).group().order() == PointGroup([m]).order() == order


def test_no_refusal_advises_a_tolerance_for_pi():
    with pytest.raises(ValueError, match="such as pi$"):
        MatrixRep(lie=[1j * np.diag([1, np.pi])])


def test_a_turn_of_no_order_is_refused():
    with pytest.raises(ValueError, match="no exact point group; give more digits$"):
        PointGroup([TURN])


def test_whole_floats_are_integers():
    assert TorusRep(np.loadtxt(["1 0 -1", "0 1 -1"])) is TorusRep([[1, 0, -1], [0, 1, -1]])
    assert SemidirectGroup(4.0) is SemidirectGroup(4) and SU2Rep([4.0]).hilbert_function(6.0) == 2
    with pytest.raises(TypeError, match="lost digits"):
        CircleRep([1e17])


def test_the_groups_of_gap():
    assert MatrixRep(libgap.Group([[0, -1], [1, 0]], [[0, 1], [1, 0]])).group().order() == 8
    assert MatrixRep(libgap.SymmetricGroup(3)).hilbert_function(6) == 7
