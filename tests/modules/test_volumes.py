"""Real and symbolic degrees, and minimal volumes, against binomial series, polytopes and published volumes."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy
from sage.all import (
    AA,
    GF,
    QQ,
    RBF,
    RDF,
    RIF,
    SR,
    I,
    LaurentSeriesRing,
    Polyhedron,
    PolynomialRing,
    QQbar,
    QuadraticField,
    RealBallField,
    RealField,
    factorial,
    matrix,
    pi,
    prod,
    sqrt,
)
from samples import GROUPS, group, random_representation

from sage_rank1 import CircleRep, LieGroup, LieRep, MatrixRep, O2Rep, SU2Rep, TooLargeError, TorusRep


def by_binomial_series(M, degrees, count):
    """Put the series of (1 - u)^b into the closed form in the maximal grading."""
    H, field = M.hilbert_series("max"), degrees[0].parent().fraction_field()
    precision = count + 2 + sum(r for _, r in H.denominator_factors())
    ring = LaurentSeriesRing(field, "u")

    def power(e):
        b = sum(k * own for k, own in zip(e if hasattr(e, "__len__") else [e], degrees))
        return ring([prod(i - b for i in range(k)) / factorial(k) for k in range(precision)]).add_bigoh(precision)

    above = sum(c * power(e) for e, c in H.numerator().monomial_coefficients().items())
    series = above / prod((1 - power(e)) ** r for e, r in H.denominator_factors())
    return [series[m - M.delta()] for m in range(count)] if H else [0] * count


MODULES = [
    CircleRep([2, 2, -3, -3]).invariants(),
    CircleRep([6, -4, -10]).covariants(2),
    TorusRep([[2, 0, -2, 1, -1], [0, 2, -2, 1, -3]]).invariants(),
    TorusRep([[1, 1, 0, -1], [0, 0, 1, -1]]).covariants((1, 0)),
    SU2Rep([1, 1, 2]).invariants(),
    SU2Rep([3, 2]).odd([1]).covariants(1),
    O2Rep([1, 2], det=1).invariants(),
    LieRep("SU(3)", [(1, 0), (0, 1), (2, 0)]).invariants(),
    (MatrixRep([[[0, -1], [1, -1]]]) * 2).invariants(),
]


@pytest.mark.parametrize("M", MODULES)
def test_real_degrees_against_the_binomial_series(M):
    count, root = len(M.representation().summands()), QuadraticField(2).gen()
    rational, algebraic = [QQ(k + 2) / 3 for k in range(count)], [root + k // 2 for k in range(count)]
    for degrees in (rational, algebraic, [QQ(2) / 3] * count):
        assert [M.laurent(m, degrees) for m in range(4)] == by_binomial_series(M, degrees, 4)
    expected = by_binomial_series(M, algebraic, 3)[2]
    assert M.laurent(2, list(map(AA, algebraic))) == AA(expected)
    assert M.laurent(2, list(map(RBF, algebraic))).overlaps(RBF(expected))
    assert M.laurent(2, [RIF(b) for b in algebraic]).overlaps(RIF(expected))
    assert abs(M.laurent(2, np.array(list(map(float, algebraic)))) - RDF(expected)) < 1e-12
    symbols = PolynomialRing(QQ, count, "b").gens()
    function = M.laurent(2, symbols)
    assert function(*algebraic) == expected
    for degrees in ([1] * count, list(range(1, count + 1))):
        assert function(*degrees) == M.laurent(2, degrees)


@pytest.mark.parametrize("name", GROUPS)
def test_symbols_specialise_on_and_off_shell(name):
    rng = Random(name)
    V = random_representation(group(name), rng, 4)
    count = len(V.summands())
    *own, mu = PolynomialRing(QQ, count + 1, "b").gens()
    degrees = [rng.randint(1, 3) for _ in range(count)]
    assert V.laurent(1, own)(*degrees, 0) == V.laurent(1, degrees)
    X = V.onshell()
    assert X.laurent(1, own + [mu - b for b in own])(*degrees, 4) == X.laurent(1, degrees + [4 - d for d in degrees])


def test_each_kind_of_number():
    R, (x, y) = CircleRep([1, 1, -2]).invariants(), SR.var("x, y")
    assert bool(R.laurent(0, [x, x, y]) == 2 / (2 * x + y) ** 2) and bool(
        R.laurent(0, [pi, pi, sqrt(2)]) == 2 / (2 * pi + sqrt(2)) ** 2
    )
    assert bool(R.laurent(0, sympy.symbols("x x y")) == R.laurent(0, degrees=[x, x, y]))
    assert R.laurent(0, [Fraction(1, 2), Fraction(1, 2), 1]) == R.laurent(0, [0.5, 0.5, 1]) == QQ(1) / 2
    assert R.laurent(0, [RealField(200)(1) / 3] * 3).precision() == 200
    assert R.laurent(0, iter([QQ(-1) / 2, QQ(-1) / 2, 3])) == QQ(1) / 2  # only the invariants need positive degrees
    assert R.laurent_series(2, [QQ(1) / 2] * 3).list() == [QQ(8) / 9, QQ(-2) / 9]
    assert (
        SU2Rep([1, 4]).laurent(1, [0, QQ(1) / 2])
        == by_binomial_series(SU2Rep([1, 4]).invariants(), [QQ(0), QQ(1) / 2], 2)[1]
    )
    X = CircleRep([1, 2]).onshell()
    assert abs(X.laurent(0, [0.1, 0.15, 0.2, 0.15]) - 100 * 4 * X.laurent(0, [2, 3, 4, 3])) < 1e-10


def test_large_and_many_weights():
    a, b, c = 10**18 + 3, 10**18 + 9, 2 * 10**18 + 1
    R, degrees = CircleRep([a, a, b, -c]).invariants(), [3, 4, 5, 7]
    function = R.laurent(3, PolynomialRing(QQ, 4, "b").gens())
    assert function(*degrees) == R.laurent(3, degrees)
    R = CircleRep(range(-15, 16)).invariants()
    balls = [RealBallField(200)(k + 2).sqrt() for k in range(31)]
    assert R.laurent(0, balls).overlaps(RBF(R.laurent(0, [b.mid() for b in balls])).add_error(1e-60))


@pytest.mark.parametrize(
    "degrees, words",
    [
        ([I, 1, 1], "real"),
        ([float("nan"), 1, 1], "real"),
        ([GF(5)(1)] * 3, "integer|real"),
        ([0.5, 1], "one entry for each"),
        ([-0.6, 1, 1], "not positive"),
        ([0.0, 0.5, 0.0], "not positive"),
    ],
)
def test_bad_degrees_are_explained(degrees, words):
    with pytest.raises(ValueError, match=words):
        CircleRep([1, 1, -2]).laurent(0, degrees)


def test_a_shell_needs_one_degree_for_its_moment_map():
    with pytest.raises(ValueError, match="not homogeneous"):
        CircleRep([1, 2]).onshell().laurent(0, [0.5, 0.5, 0.5, 0.75])


@pytest.mark.parametrize("p, q", [(2, 1), (3, 1), (3, 2), (7, 3), (7, 5), (101, 17), (10**9 + 7, 12345)])
def test_the_spaces_y_p_q(p, q):
    """The formula of Gauntlett, Martelli, Sparks and Waldram."""
    R, s = CircleRep([p, p, q - p, -p - q]).invariants(), AA(4 * p**2 - 3 * q**2).sqrt()
    volume, degrees = R.minimal_volume()
    assert volume == q**2 * (2 * p + s) / (3 * p**2 * (3 * q**2 - 2 * p**2 + p * s)) == R.laurent(0, degrees)
    assert sum(degrees) == 3 and min(degrees) > 0
    ball, near = R.minimal_volume(prec=200)
    assert ball.accuracy() >= 195 and all(
        x.overlaps(RealBallField(300)(y)) for x, y in zip([ball, *near], [volume, *degrees])
    )


def test_known_volumes():
    assert CircleRep([1, 1, -1, -1]).invariants().minimal_volume() == (QQ(16) / 27, [QQ(3) / 4] * 4)
    volume, _ = CircleRep([1, 5, -2, -4]).invariants().minimal_volume()
    assert volume.degree() == 4 and abs(volume - QQ(184633477836) / 10**12) < 1e-12
    # A polynomial ring has the degree 1 on each generator, and an orbifold divides its volume by the order.
    assert SU2Rep([1, 2]).invariants().minimal_volume() == (1, [QQ(1) / 4, QQ(1) / 2])
    assert LieGroup("SU(3)").standard().cotangent_lift().invariants().minimal_volume()[0] == 1
    assert CircleRep([1, 1]).onshell().minimal_volume() == (QQ(1) / 2, [1] * 4)
    assert MatrixRep([[[0, -1], [1, 0]]]).invariants().minimal_volume() == (QQ(1) / 4, [1])
    # The cone over the Grassmannian of planes in C^5 has the degree 5 and the index 5.
    assert SU2Rep([1] * 5).invariants().minimal_volume() == (5 * (QQ(5) / 7) ** 7, [QQ(7) / 10] * 5)
    assert CircleRep([0]).invariants().minimal_volume() == (1, [1])


def polytope_volume(rows, degrees):
    """The normalised volume of the invariant exponents up to degree 1."""
    basis = matrix(rows).right_kernel_matrix()
    inequalities = [[0, *column] for column in basis.columns()] + [[1, *(-basis * matrix(degrees).T).list()]]
    return Polyhedron(ieqs=inequalities, base_ring=QQ).volume() * factorial(basis.nrows())


@pytest.mark.parametrize("seed", range(10))
def test_the_minimum_of_a_toric_cone_is_that_of_its_polytopes(seed):
    rng = Random(seed)
    rank = rng.randint(1, 5)
    columns = [[rng.randint(-3, 3) for _ in range(rank)] for _ in range(rank + 2)]
    rows = [[*row, -sum(row)] for row in zip(*columns)]
    R = TorusRep(rows).invariants()
    if not R.is_gorenstein():
        with pytest.raises(ValueError, match="not Gorenstein"):
            R.minimal_volume(100)
        return
    volume, balls = R.minimal_volume(100)
    degrees = [b.mid().exact_rational() for b in balls]
    least = polytope_volume(rows, degrees)
    assert abs(least - volume.mid()) < least * 2**-90 and R.laurent(0, degrees) == least

    def at_unit_scale(own):
        """A generator of the canonical module has the degree 3."""
        scale = 2 * R.laurent(1, own) / R.laurent(0, own) + 3
        return polytope_volume(rows, own) * (scale / 3) ** 3

    assert abs(at_unit_scale(degrees) - least) < least * 2**-90
    for _ in range(3):
        assert at_unit_scale([b * (1 + QQ(rng.randint(-9, 9)) / 1000) for b in degrees]) > least * (1 - QQ(2) ** -90)


@pytest.mark.parametrize(
    "R, words",
    [
        (CircleRep([1, 1, -3]).invariants(), "not Gorenstein"),
        (SU2Rep([1, 1]).onshell(), "not Gorenstein"),
        (CircleRep([2]).invariants(), "no positive grading"),
        (CircleRep([1, 1, 0]).invariants(), "volume is 0"),
    ],
)
def test_a_ring_without_a_minimum_is_explained(R, words):
    with pytest.raises(ValueError, match=words):
        R.minimal_volume()


def test_too_high_a_degree_names_the_balls(monkeypatch):
    monkeypatch.setattr("sage_rank1.counting.volumes.EXACT_BITS", (128,))
    with pytest.raises(TooLargeError, match="prec=100"):
        CircleRep([3, 7, 11, -8, -13]).invariants().minimal_volume()


@pytest.mark.parametrize("ring", [AA, QQbar, QuadraticField(5), QQ["a"], QQ["a, b"].fraction_field(), SR], ids=str)
def test_integers_in_any_ring_are_degrees(ring):
    R = CircleRep([1, 1, -1, -1]).invariants()
    # The volume of the conifold is the sum of the degrees, over the product of those of its four mesons.
    assert R.laurent(0, list(map(ring, [1, 2, 3, 0]))) == QQ((6, 4 * 1 * 5 * 2))
    assert R.laurent_series(1, degrees=[ring(1)] * 4)[-3] == QQ((1, 4))
    assert R.laurent(0, list(map(ring, [-1, -1, 2, 2]))) == R.laurent(0, [-1, -1, 2, 2]) == 2


def test_the_degrees_of_a_minimum_may_be_integers():
    shell = CircleRep([1, 1]).onshell()
    volume, degrees = shell.minimal_volume()
    assert shell.laurent(0, degrees) == volume == QQ((1, 2))


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_short_floats_come_close_to_one_moment_map(dtype):
    # The quotient has generators of the degrees 1, 0.4 and 1.6, and a relation of the degree 2.
    found = CircleRep([1, 1]).onshell().laurent(0, np.array([0.1, 0.7, 0.9, 0.3], dtype))
    assert abs(found - 2 / (0.4 * 1.6)) < 50 * np.finfo(dtype).eps


@pytest.mark.parametrize("a", [QQ["a"].gen(), SR.var("a"), -1, 0], ids=str)
def test_an_invariant_of_degree_0_is_explained(a):
    with pytest.raises(ValueError, match="infinite-dimensional"):
        CircleRep([1, 1, -1, -1]).laurent(0, [a, 2, -a, 3])


def test_a_reducible_summand_is_split():
    # The invariants are free, so the least volume has all generators in degree 1.
    volume, (degrees,) = MatrixRep([np.diag([-1, 1, 1])]).invariants().minimal_volume()
    assert volume == 1 and {part.dimension(): b for part, b in degrees.items()} == {1: QQ((1, 2)), 2: 1}
    assert MatrixRep([[[0, -1], [1, 0]], [[I, 0], [0, -I]]]).invariants().minimal_volume()[0] == QQ((1, 8))
