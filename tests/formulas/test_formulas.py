"""Three routes agree wherever they apply: closed form, direct expansion, and expansion of the finished series."""

from itertools import combinations
from math import gcd
from random import Random

import pytest
from oracles import laurent_at_one
from sage.all import QQ, SR, LaurentSeriesRing, PolynomialRing, latex, matrix, polygens, prod

from sage_rank1 import CircleRep, O2Rep, clear_cache, formulas


def both_routes(M, count):
    clear_cache()
    direct = [M.laurent(m) for m in range(count)]
    assert direct == laurent_at_one(M.hilbert_series().rational_function(), -M.delta(), count)
    return direct


def faithful_weights(rng, sizes, both_signs=True):
    while True:
        weights = [rng.choice([1, 2, 3, 4, 6, 9, 10]) * rng.choice([1, -1]) for _ in range(rng.choice(sizes))]
        if gcd(*weights) == 1 and (not both_signs or min(weights) < 0 < max(weights)):
            return weights


def test_partial_schur_is_the_papers_determinant():
    variables = polygens(QQ, "a, b, c, d, e")
    for k in (1, 2, 3):
        x, y = variables[:k], variables[k:]
        for u in (-2, 0, 3):
            top = [a ** (u + 2) * (prod(x) // a) ** 2 for a in x]  # the first row, times prod(x)^2
            rows = [top + [0] * len(y)] + [[a**p for a in variables] for p in (3, 2, 1, 0)]
            vandermonde = prod(a - b for part in (x, y) for a, b in combinations(part, 2))
            value = formulas.partial_schur(u, x, y)
            assert value == matrix(rows).det() // vandermonde / prod(x) ** 2
            assert formulas.partial_schur(u, [2] * k, [3] * len(y)) == value(*[2] * k, *[3] * len(y))


def test_circle():
    rng = Random(1)
    for _ in range(80):
        weights, b = faithful_weights(rng, [2, 3, 4, 5]), rng.randint(0, 7)
        closed = [formulas.circle_gamma0(weights, b), formulas.circle_gamma1(weights, b)]
        assert closed == both_routes(CircleRep(weights).covariants(-b), 2), (weights, b)
    assert formulas.circle_gamma1([-6, -4, 3]) == QQ((4, 21))


def test_cotangent_lift_and_shell():
    rng = Random(2)
    for _ in range(40):
        weights, b = faithful_weights(rng, [1, 2, 3, 4], False), rng.randint(0, 4)
        closed = [formulas.cotangent_gamma0(weights, b), formulas.cotangent_gamma1(weights, b)]
        assert closed == both_routes(CircleRep(weights).cotangent_lift().covariants(-b), 2), (weights, b)
        assert [formulas.onshell_gamma(m, weights) for m in range(4)] == both_routes(CircleRep(weights).onshell(), 4)
    assert [CircleRep([1, 2]).cotangent_lift().covariants(-b).laurent(2) for b in (0, 1)] == [
        QQ((11, 72)),
        QQ((-1, 72)),
    ]


@pytest.mark.parametrize("alphas", [[], [1], [1, 1], [1, 2], [2, 3], [2, 2, 3], [1, 4, 6]])
@pytest.mark.parametrize("det", [0, 1, 2])
def test_o2(alphas, det):
    V, count = O2Rep(alphas, det=det), 2 if alphas else 6
    for target in ("trivial", "det", 1, 3):
        assert [formulas.o2_gamma(m, alphas, det, target) for m in range(count)] == both_routes(
            V.covariants(target), count
        )
    if alphas:
        assert [formulas.o2_onshell_gamma(m, alphas, det) for m in range(4)] == both_routes(V.onshell(), 4)


def iterated_by_sage(H, i, j, order):
    inner = PolynomialRing(QQ, "y").fraction_field()
    v = LaurentSeriesRing(inner, "v", default_prec=i + 2).gen()
    point = (1 - v, inner.gen())[:: 1 if order == "st" else -1]
    top, bottom = (f(*point) for f in (H.numerator(), H.denominator()))
    quotient = top.add_bigoh(top.valuation() + i + 1) / bottom.add_bigoh(bottom.valuation() + i + 1)
    coefficient = quotient[quotient.valuation() + i]
    return (
        laurent_at_one(coefficient, coefficient.valuation(inner.gen().numerator() - 1), j + 1)[j] if coefficient else 0
    )


@pytest.mark.parametrize("weights", [[-1, 2, 3], [-3, -2, 5], [-1, 1, 2], [-5, -2, 1, 3]])
def test_section_3_4(weights):
    R = CircleRep(weights).onshell()
    for order in ("st", "ts"):
        for i, j in [(0, 0), (1, 0), (1, 1)]:
            assert formulas.iterated_gamma(weights, i, j, order) == R.iterated_laurent(i, j, order)


def test_iterated_laurent_without_hypotheses():
    assert CircleRep([1, 2, 3]).onshell().iterated_laurent(0, 0) == QQ((25, 6))
    modules = [CircleRep([2, -2, 4]).onshell(), CircleRep([1, -2]).onshell().covariants(1), O2Rep([1], det=1).onshell()]
    for M in [*modules, CircleRep([1, 0, -1, 0]).covariants(2)]:
        for i, j, order in [(0, 2, "st"), (1, 0, "ts"), (2, 1, "st"), (2, 3, "ts")]:
            assert M.iterated_laurent(i, j, order) == iterated_by_sage(M.hilbert_series("cotangent"), i, j, order)


def test_symbolic_weights():
    a, b, c, d, beta = polygens(QQ, "a, b, c, d, beta")
    point = (2, 3, 5, 7, 4)
    M = CircleRep([-2, -3, 5, 7]).covariants(-4)
    assert formulas.circle_gamma1([-a, -b, c, d], beta, coprime=True)(*point) == M.laurent(1)
    gammas = [formulas.principal_gamma(m, [-a, -b, c, d], beta, coprime=True)(*point) for m in range(3)]
    assert gammas == both_routes(M, 3)
    assert formulas.principal_gamma(1, [-a, b, c], coprime=True) == formulas.circle_gamma1([-a, b, c], coprime=True)
    assert formulas.onshell_gamma(2, [a, b, c])(*point) == CircleRep([2, 3, 5]).onshell().laurent(2)
    assert formulas.o2_onshell_gamma(2, [a, b])(*point) == O2Rep([2, 3]).onshell().laurent(2)
    x, y, z = (SR.var(name) for name in "xyz")
    for formula in (
        formulas.circle_gamma1,
        lambda w: formulas.principal_gamma(1, w, coprime=True),
        formulas.cotangent_gamma0,
    ):
        assert formula([-x, y, z])(x=2, y=3, z=5) == formula([-2, 3, 5])
    assert formulas.iterated_gamma([x, y, z], 1, 0, signs=[-1, 1, 1], coprime=True)(x=-1, y=2, z=3) == QQ((5, 12))
    assert r"\zeta^{a}" in latex(formulas.residue_sum([-a, b], beta))


def test_symbols_with_signs_and_common_factors():
    for a, b in (polygens(QQ, "a, b"), (SR.var("a"), SR.var("b"))):
        assert formulas.circle_gamma1([a, b], signs=[-1, 1])(a=-2, b=3) == CircleRep([-2, 3]).laurent(1)
        assert formulas.circle_gamma1([-1, a - b], signs=[-1, 1])(a=5, b=2) == CircleRep([-1, 3]).laurent(1)
        assert formulas.circle_gamma1([a, 2 * a, b], signs=[-1, -1, 1])(a=-3, b=5) == CircleRep([-3, -6, 5]).laurent(1)
        assert formulas.onshell_gamma(2, [1, a, 2 * a])(a=3) == CircleRep([1, 3, 6]).onshell().laurent(2)
        for weights in ([-2 * a, 2 * b], [-a, a * b], [-2, 4 * a]):
            with pytest.raises(ValueError, match="faithful"):
                formulas.circle_gamma0(weights)


def test_principal_part():
    gamma = formulas.principal_gamma(3, signs=[-1, 1, -1, 1, 1], coprime=True)
    assert gamma(-3, 2, -7, 5, 11) == CircleRep([-3, 2, -7, 5, 11]).laurent(3)
    for weights in ([-1, -1, 1, 2, 3], [10**18 + 3, -(10**18) - 9, 10**18 + 31, -(10**18) - 79], [1, 2, 3]):
        M = CircleRep(weights).covariants(2)
        assert all(formulas.principal_gamma(m, weights, -2) == M.laurent(m) for m in range(len(weights) - 1))


def test_residue_sum():
    rng = Random(3)
    for _ in range(25):
        weights, b = [rng.choice([-3, -2, -1, 1, 2, 4]) for _ in range(rng.randint(1, 3))], rng.randint(-9, 5)
        formula, H = formulas.residue_sum(weights, b), CircleRep(weights).covariants(-b).hilbert_series("max")
        point = [QQ((1, p**6)) for p in (2, 3, 5)][: len(weights)]
        assert formula.rational_function()(*point) == H(*point), (weights, b)
        values = {SR.var(f"t{i + 1}"): x for i, x in enumerate(point)}
        assert sum(term.subs(values)._algebraic_(QQ.algebraic_closure()) for term in formula.terms()) == H(*point)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: formulas.circle_gamma0([1, 2]), "both signs"),
        (lambda: formulas.circle_gamma0([2, -4]), "faithful"),
        (lambda: formulas.circle_gamma0([1, 0, -1]), "non-zero"),
        (lambda: formulas.circle_gamma1([1, -1], -1), "b >= 0"),
        (lambda: formulas.circle_gamma1([1, -1], signs=[1, 1]), "not those"),
        (lambda: formulas.iterated_gamma([1, 2, 3], 0, 0), "both signs"),
        (lambda: formulas.iterated_gamma([-2, 4, 3], 0, 0), "coprime"),
        (lambda: formulas.iterated_gamma([-1, 1, 1], 0, 0), "distinct"),
        (lambda: formulas.principal_gamma(2, [-1, 2, 3]), "principal part"),
        (lambda: formulas.partial_schur(2, [1], [2, 3]), "u <= n - 2"),
        (lambda: formulas.o2_gamma(0, [2, 4]), "faithful"),
    ],
)
def test_hypotheses_are_checked(call, message):
    with pytest.raises(ValueError, match=message):
        call()
