from fractions import Fraction
from itertools import combinations_with_replacement
from random import Random

import pytest
import sympy
from IPython.lib.pretty import pretty
from oracles import terms
from sage.all import (
    QQ,
    RR,
    SR,
    ZZ,
    PolynomialRing,
    PowerSeriesRing,
    cyclotomic_polynomial,
    dumps,
    latex,
    loads,
    prod,
    sage_eval,
)

from sage_rank1 import CircleRep, HilbertSeriesRing, O2Rep, SU2Rep, options
from sage_rank1.arithmetic.divisors import may_be_cyclotomic_product

t = PolynomialRing(ZZ, "t").gen()


def random_series(rng, names):
    S, ring = HilbertSeriesRing(names), PolynomialRing(ZZ, names)

    def monomial():
        return prod(x ** rng.randint(0, 3) for x in ring.gens()) * rng.choice(ring.gens())

    function = sum(rng.randint(-3, 3) * monomial() for _ in range(3)) / prod(1 - monomial() for _ in range(3))
    return S(function), function


@pytest.mark.parametrize("names", ["t", "s, t"])
def test_arithmetic_is_that_of_sages_fractions(names):
    rng = Random(names)
    for _ in range(25):
        (G, g), (H, h) = random_series(rng, names), random_series(rng, names)
        assert [X.rational_function() for X in (G + H, G - H, G * H, 3 * G, G**2)] == [g + h, g - h, g * h, 3 * g, g**2]
        assert g == G and g == G and G + h == g + h and g + 1 != G and g / 2 == G / 2
        assert hash(G + H - H) == hash(G) and loads(dumps(G)) == G and G.numerator() / G.denominator() == g
        assert sage_eval(str(G), g.parent().gens_dict()) == g
        point = [QQ((1, 3)), QQ((2, 7))][: len(g.parent().gens())]
        assert G(*point) == g(*point) == SR(G).subs({SR(x): v for x, v in zip(g.parent().gens(), point)})
        assert sympy.sympify(G).subs(
            dict(zip(sympy.symbols(names, seq=True), map(sympy.Rational, map(str, point))))
        ) == g(*point)


def test_coefficients_near_and_far():
    H = CircleRep([-3, -5, 2, 7]).covariants(4).hilbert_series()
    coefficients = H.coefficients(3000)
    assert coefficients == PowerSeriesRing(QQ, "t", default_prec=3000)(H.rational_function()).padded_list(3000)
    assert [H[d] for d in (-1, 0, 17, 2999)] == [0, *(coefficients[d] for d in (0, 17, 2999))]
    assert SU2Rep([4]).hilbert_series()[6 * 10**30] == 10**30 + 1


def test_plethystic_log_inverts_the_product():
    for H in (O2Rep([1, 2, 3]).hilbert_series(), O2Rep([1, 2]).onshell().hilbert_series("cotangent")):
        series = H.series(9)
        variables = series.parent().gens()
        factors = [
            (1 - prod(x**k for x, k in zip(variables, e))).add_bigoh(9) ** -c
            for e, c in terms(H.plethystic_log(9)).items()
        ]
        assert prod(factors) == series


def test_evaluation():
    H = CircleRep([1, -2]).hilbert_series()
    assert H(Fraction(1, 2)) == H(t=QQ((1, 2))) == QQ((8, 7)) and H(RR(0.5)) == RR(8 / 7) and H(t**2) == 1 / (1 - t**6)
    with pytest.raises(ZeroDivisionError, match="pole"):
        H(1)


def test_substitution_in_every_form():
    V, x = CircleRep([1, -2]), SR.var("t")
    H, M = V.hilbert_series(), V.hilbert_series("max")
    half = QQ((1, 2))
    assert H.subs(x == half) == H.subs([x == half]) == H.subs({x: half}) == H(sympy.Rational(1, 2)) == QQ((8, 7))
    assert str(M(t1=t)) == "1/(1 - t^2*t2)" and M(t1=QQ["z"].gen() / 2)(z=2, t2=half) == 2
    assert str(CircleRep([10**15, -1]).hilbert_series()(x)) == f"-1/(t^{10**15 + 1} - 1)"
    with pytest.raises(TypeError, match="subs takes"):
        H.subs(half)


def test_quotients_stay_factored_where_they_can():
    H = CircleRep([1, -2]).hilbert_series()
    assert str(H / (1 - t)) == "1/((1 - t)*(1 - t^3))" and H / H == 1 and H / -1 == -H
    assert ((H**2 + H(t**2)) / 2).coefficients(10) == [1, 0, 0, 1, 0, 0, 2, 0, 0, 2]
    assert H / (2 - t) == 1 / ((2 - t) * (1 - t**3)) and H / t == 1 / (t - t**4) and 1 - t**3 == H**-1
    assert H.over(H.denominator_factors()) == H and ZZ(H * 0 + 3) == 3
    vast = CircleRep([10**15, -1]).hilbert_series()
    assert vast != H and vast != 1 / (1 - t) and QQ((1, 2)) / (QQ((1, 2)) - t**3 / 2) == H
    y, x = PolynomialRing(QQ, "t, s").gens()
    assert CircleRep([1, -1]).hilbert_series("cotangent") * x == x / (1 - x * y)


def test_a_vast_numerator_stays_unexpanded():
    V = CircleRep([a for a in range(-9, 10) if a])
    H = V.hilbert_series("max")
    assert "sum of residues" in repr(H) and loads(dumps(H)) == H
    assert H[(1,) * 18] == 1 and H(*[t] * 18) == V.hilbert_series()
    assert len(terms(H.series(4))) == sum(V.hilbert_series().coefficients(4))


def test_long_numerators_are_abridged_on_screen_only():
    H = CircleRep([-31, -47, 37, 41]).hilbert_series()
    assert "terms]" in pretty(H) and "terms]" not in latex(H)
    options.display_terms = 0
    assert sage_eval(pretty(H), {"t": t}) == H


def test_plots_have_labelled_axes():
    R = CircleRep([1, 2]).onshell()
    for grading, labels in [
        ("total", ["degree in $t$", "dimension"]),
        ("cotangent", ["degree in $s$", "degree in $t$"]),
    ]:
        assert R.hilbert_series(grading).plot(8)._extra_kwds["axes_labels"] == labels
    assert R.hilbert_series().plot(8)[0].ydata == R.hilbert_series().coefficients(9)


def test_products_of_cyclotomic_polynomials_are_recognised():
    for orders in combinations_with_replacement([1, 2, 3, 4, 12, 30, 64, 105], 3):
        f = prod(cyclotomic_polynomial(k, t) for k in orders)
        assert may_be_cyclotomic_product(list(map(int, f * f[0])))
    lehmer = [1, 1, 0, -1, -1, -1, -1, -1, 0, 1, 1]
    assert may_be_cyclotomic_product([1]) and not any(map(may_be_cyclotomic_product, (lehmer, [1, -2], [1, 3, 1])))
