"""Sage's rules for equality, hashing, coercion and quotients, and the habits of its users."""

import random
from itertools import combinations

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from oracles import binary_form_coefficients, circle_coefficients
from sage.all import (
    GF,
    QQ,
    RDF,
    RR,
    ZZ,
    E,
    Frac,
    PowerSeriesRing,
    WeylCharacterRing,
    dumps,
    identity_matrix,
    latex,
    loads,
    matrix,
    pi,
    polygen,
    sage_eval,
    vector,
)
from sage.all import TestSuite as Suite

from sage_rank1 import (
    CircleGroup,
    CircleRep,
    O2Group,
    O2Rep,
    O3Group,
    ProductGroup,
    SemidirectGroup,
    SO3Group,
    SO3Rep,
    SU2Group,
    SU2Rep,
    TensorRep,
    TooLargeError,
    options,
)
from sage_rank1.series.lazy_fraction import LazyFraction

x, t = polygen(QQ), polygen(ZZ, "t")
ELASTICITY = TensorRep(O3Group(), "((ij)(kl))")
HUGE = [10**12 + 39, -(10**12) - 61, 3, -7]


def frozen(value):
    value.set_immutable()
    return value


def test_equality_is_symmetric_and_hashes_agree():
    V, plane, (F,) = CircleRep([1, -1, 2]), O2Rep([1]), SU2Rep([4]).all_covariants().forms()
    maps = [plane.covariants(2).gen(), V.covariants(1).gen(), V.covariants(0).gen(), plane.covariants(2).zero()]
    classes = [plane.onshell().covariants(1).gen(), V.onshell().covariants(1).gen(), V.onshell().gen(1)]
    invariants = [V.invariants().gen(), V.invariants()(2), SU2Rep([4]).invariants().gen(), 6 * F.transvectant(F, 4), F]
    ours = [V(1, 2, 3), V(0), *maps, *classes, *invariants, SU2Rep([4]).covariants(4).gen(), Frac(V.invariants())(2)]
    ours += [G.one() for G in (CircleGroup(), O2Group(), SU2Group(), SO3Group(), SemidirectGroup(4))]
    ours += [CircleGroup()(E(5)), SemidirectGroup(4)(E(5), 0)]
    plain = [0, 2, ZZ(0), ZZ(1), QQ(2), E(5), "x1", frozen(identity_matrix(2)), frozen(identity_matrix(3))]
    plain += [frozen(vector(ring, [1, 2, 3])) for ring in (ZZ, QQ, RDF)] + [(1, 2, 3)]
    plain += [f.lift() for f in invariants] + [f[0] for f in maps + classes[:2]] + [tuple(f) for f in maps[:3]]
    equal = 0
    for a, b in combinations(ours + plain, 2):
        if any(a is own for own in ours):
            assert bool(a == b) == bool(b == a) != bool(a != b) == bool(b != a), (a, b)
            assert a != b or hash(a) == hash(b), (a, b)
            equal += bool(a == b)
    assert equal > 25
    assert all(f == f.lift() == f for f in maps + classes) and vector([1, 2, 3]) == V(1, 2, 3) in V
    assert identity_matrix(2) == O2Group().one() != SU2Group().one()


def test_a_group_acts_only_on_its_own_vectors():
    g = CircleGroup()(E(4))
    assert list(g * CircleRep([3, 2])(1, 1)) == [-E(4), -1]
    for other in (SU2Rep([1])(1, 2), CircleRep([1, -1]).invariants().gen(), CircleRep([1]).covariants(1).gen()):
        with pytest.raises(TypeError):
            g * other


def test_invariants_coerce_into_the_covariants():
    (F,), i = SU2Rep([4]).all_covariants().forms(), SU2Rep([4]).invariants().gen()
    assert 6 * F.transvectant(F, 4) == i and (i * F).parent() is F.parent() and (i * F)(x**4 + 1) == 12 * (x**4 + 1)
    (G,), big = SU2Rep([8]).all_covariants().forms(), SU2Rep([8]).invariants().gen(-1) ** 3
    assert G.parent()(big) == big and hash(G.parent()(big)) == hash(big) and (big * G).order() == 8


def test_a_covariant_in_the_shape_of_its_target():
    S = TensorRep(O3Group(), "(ij)")
    L, (a, b, c, d, e, f) = S.covariants(S), S.invariants().ambient().gens()
    X = matrix([[a, b, c], [b, d, e], [c, e, f]])
    assert X**2 in L and X.rows() in L and X + a not in L and matrix(3, 3, range(9)) not in L
    combination = sum(c(*S.invariants().gens()) * g for c, g in zip(L.express(X**3), L.gens()))
    A = matrix([[1, 2, 3], [2, 4, 5], [3, 5, 7]])
    assert combination(A) == A**3 and L.reynolds(X + a) == L(X + X.trace() / 3)
    (F,), M = SU2Rep([4]).all_covariants().forms(), SU2Rep([4]).covariants(4)
    assert M(F.transvectant(F, 2).lift()) == M(F.transvectant(F, 2)) and F.lift() ** 2 not in M


def test_odd_elements_have_the_degrees_of_the_series():
    R = (CircleRep([1]) + CircleRep([-1]).odd()).invariants()
    assert R.gen().degree() == 2 == loads(dumps(R.gen())).degree() and loads(dumps(R.gen())) in R
    V = SU2Rep([2]) + SU2Rep([1]).odd()
    for module in (V.invariants(), V.all_covariants()):
        assert all(f.degree() == d and f.is_homogeneous() for d in range(5) for f in module.basis(d))
    even, odd = R.ambient().gens()
    assert R.ambient().basis(2) == [even**2, even * odd]
    assert R.ambient().cdg_algebra({odd: even}).cohomology(2).dimension() == 0


def test_a_short_form_answers():
    R = CircleRep(HUGE).invariants()
    K, low = R.hilbert_series(expand=False), circle_coefficients(HUGE, 0, 40)
    assert K and K != 1 and K - K == 0 and K + K == 2 * K != K and K - K + 1 == 1 and hash(K) == hash(loads(dumps(K)))
    assert (3 - 2 * K).coefficients(40) == [3 * (d == 0) - 2 * c for d, c in enumerate(low)]
    assert (K**2).series(30) == PowerSeriesRing(ZZ, "t")(low, 30) ** 2 and (K / (1 - t))[39] == sum(low)
    assert loads(dumps(t * K))[17] == low[16] and (K.valuation(), K.pole_order()) == (0, 3) and "frac" in latex(K)
    # The least monomial of weight 0 that has every variable is x1 x2 x3^12 x4^2.
    assert R.a_invariant() == (2 * K).degree() == -16 and not R.is_gorenstein() and K.laurent(1) == R.laurent(1)
    assert CircleRep([*HUGE, 26]).invariants().is_gorenstein() and CircleRep(HUGE).onshell().a_invariant() == -6
    assert sage_eval(str(K), {"t": GF(10007)(5)}) == K(GF(10007)(5))
    Suite(K).run(raise_on_failure=True)
    a, b = 10**12 + 39, 10**12 + 61
    coins = CircleRep([a, b, a + b]).covariants(10**11 * (a + b)).hilbert_series(expand=False)
    assert (coins.valuation(), coins.degree()) == (10**11, 2 * 10**11)
    assert not CircleRep([a, b, a + b]).covariants(10**13).hilbert_series(expand=False)


@pytest.mark.parametrize("seed", range(30))
def test_short_forms_agree_with_expanded_series(seed, monkeypatch):
    rng = random.Random(seed)
    weights = [rng.randint(-9, 9) for _ in range(rng.randint(2, 4))]
    V = rng.choice([CircleRep, CircleRep, O2Rep, lambda a: SU2Rep([abs(k) % 5 for k in a[:2]])])(weights)
    module = rng.choice([V.invariants, V.invariants, V.onshell, lambda: V.covariants(rng.randint(0, 9))])()

    def facts(H):
        both = (H - 1) * (1 + t)
        found = [bool(H), H == 1, H.degree(), H.valuation(), H.pole_order(), H.is_palindromic(), H.laurent(1)]
        return [*found, bool(both), both.valuation(), both.degree(), sage_eval(str(H), {"t": QQ((1, 3))}), (H * H)[7]]

    expected = facts(module.hilbert_series())
    monkeypatch.setattr(LazyFraction, "if_small", lambda self: self.known)
    assert facts(module.hilbert_series(expand=False)) == expected


def test_str_is_whole_for_a_large_series():
    H = CircleRep([-4, -3, -2, -1, 1, 2, 3, 4, 5]).hilbert_series("max")
    point = {f"t{i + 1}": GF(10007)(3 + i * i) for i in range(9)}
    assert "kept as a sum" in repr(H) and sage_eval(str(H), point) == H(*point.values())


def test_absolute_invariants():
    R = SU2Rep([6]).invariants()
    (I2, I4, _, I10, _), form = R.gens(), x**6 + x + 1
    absolute = I2**5 / I10
    assert absolute.parent() is Frac(R) and absolute(form) == I2(form) ** 5 / I10(form) == absolute(7 * form(x + 3))
    assert absolute * I10 == I2**5 and hash(absolute * I10) == hash(I2**5) and R(absolute * I10) == I2**5
    assert (I2 * I10 + I2**6) / I2 == I10 + I2**5 and ((I2**2 - I4**2) / (I2 - I4)).parent() is R
    assert loads(dumps(absolute)) == absolute != 1 / absolute == absolute**-1 and I2**-1 == ~I2 and absolute not in R
    assert absolute(np.array([form.list()[::-1]] * 2, float)) == pytest.approx(float(absolute(form)))
    with pytest.raises(ZeroDivisionError, match="denominator vanishes"):
        absolute(x**6)
    for field in (Frac(R), Frac(CircleRep([1, 2]).onshell())):
        Suite(field).run(raise_on_failure=True)
    with pytest.raises(ValueError, match="zero divisors"):
        SU2Rep([1, 1]).onshell().fraction_field()


def test_large_generators_are_never_expanded_unasked():
    f, g = ELASTICITY.invariants().gens()[200:202]
    options.memory_limit = 0.05
    with pytest.raises(TooLargeError):
        f.lift()
    C = ELASTICITY.from_voigt(matrix(6, 6, lambda i, j: (i + 1) ** (j % 3) * (j + 1) ** (i % 3) + i * j % 5))
    assert (f / g)(C) == f(C) / g(C) and sorted([f**2, g, f])[-1] == f**2
    for value in (f, f / g):
        shown, _ = DisplayFormatter().format(value)
        assert "H_{4}" in shown["text/latex"] and len(shown["text/latex"]) < 500
    assert "terms" in SU2Rep([13]).hilbert_series()._repr_latex_()
    assert CircleRep(HUGE).invariants().quasi_polynomial()._repr_latex_() is None


def test_inverses_of_series():
    V = CircleRep([1, 1, -3])
    for H in (V.hilbert_series(), V.hilbert_series("max"), V.hilbert_series(fugacities={"x": [1, -1, 0]})):
        for inverse, k in [(H**-1, 1), (1 / H, 1), (~H, 1), (H**-2, 2), (H / H**3, 2)]:
            assert inverse.series(9) * H.series(9) ** k == 1 and inverse.series(9).prec() == 9
    assert (1 / (2 * V.hilbert_series())).series(5).list() == [QQ((1, 2)), 0, 0, 0, -2]
    assert loads(dumps(~V.hilbert_series())) == 1 / V.hilbert_series().rational_function()


def test_refined_series():
    R = CircleRep([1, 1]).onshell()
    H = R.hilbert_series(fugacities={"x": [1, -1]})
    Suite(H.parent()).run(raise_on_failure=True)
    assert H.laurent(2) == R.laurent(2) and str(H.variables()) == "(t, x)" and H.coefficient(2) == H[2]
    for style in ("lattice", "coroots"):
        A1 = WeylCharacterRing("A1", style=style)
        assert [chi.degree() for chi in H.characters(A1, 7)] == [1, 0, 3, 0, 5, 0, 7]
        assert all(chi.is_irreducible() for chi in H.characters(A1, 7)[::2])
    triplet = CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities={"x": [1, -1, 0], "y": [0, 1, -1]})
    assert str(triplet.characters(WeylCharacterRing("A2", style="coroots"), 5)[::2]) == "[A2(0,0), A2(1,1), A2(2,2)]"


def test_a_constant_coefficient_is_a_number():
    c = SU2Rep([4]).invariants().quasi_polynomial().leading_coefficient()
    assert 6 * c == c * 6 == 1 and 1 / c == 6 and QQ(c) == QQ((1, 6)) and 0 < c < 1 and pi * c == pi / 6
    assert float(c) == RR(c) == c.n() == 1 / 6 and c.denominator() == 6 and c * x == x / 6 and c - c == 0
    with pytest.raises(TypeError, match="period 2"):
        2 * CircleRep([1, -1]).invariants().quasi_polynomial().leading_coefficient()


def test_habits():
    V, G = CircleRep([-1, -2, 1, 2]), O2Group()
    R = V.invariants()
    assert [f.lift() for f in sorted(R.gens())] == sorted(f.lift() for f in R.gens())
    assert [f.degree() for f in sorted(SU2Rep([8]).invariants().gens(), reverse=True)] == list(range(10, 1, -1))
    assert matrix(G.reflection()) == matrix([[1, 0], [0, -1]]) and G.identity() == G.one()
    assert V.gens() == tuple(V.basis()) and V.gen(-1) == V(0, 0, 0, 1) and V.direct_sum(V, V) is 3 * V
    assert R.defining_ideal().dimension() == R.krull_dimension() and V.hilbert_series().coefficient(6) == 6
    assert G * SU2Group() is ProductGroup(G, SU2Group()) and (CircleGroup() ** 3).name() == "T^3"
    # A free action gives the dimension of the target; a stabiliser leaves the dimension that it fixes.
    assert [SO3Rep([1] * k).covariants(2).rank() for k in (1, 2, 3)] == [1, 5, 5] and SU2Rep([2]).covariants(
        1
    ).rank() == 0
    A = SU2Rep([5]).all_covariants()
    assert [A.hilbert_function(d, order=3) for d in range(10)] == binary_form_coefficients([5], 3, 10)
    with pytest.raises(ValueError, match=r"V.matrix\(g\)"):
        matrix(SemidirectGroup(4).one())
