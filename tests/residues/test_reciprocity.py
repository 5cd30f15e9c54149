"""Reciprocity, with its route forced, against the older methods on small degenerate weights and LattE on large ones."""

from collections import Counter
from dataclasses import replace
from math import gcd
from random import Random

import pytest
from oracles import FAR, count_monomials
from sage.all import GF, QQ, RBF, RR, PolynomialRing, RealBallField, dedekind_sum, dumps, infinity, loads, prod
from samples import group, random_representation

from sage_rank1 import CircleRep, O2Rep, SemidirectRep, SU2Rep, TooLargeError, clear_cache, options
from sage_rank1.residues import LaurentExpansion, costs, kernel, whole_series
from sage_rank1.residues.analysis import means
from sage_rank1.residues.analysis.means import Mean, generically, multiplier
from sage_rank1.residues.arithmetic.fraction import first_coefficients
from sage_rank1.residues.methods.reciprocity import SectionReciprocity, TermReciprocity
from sage_rank1.residues.methods.truncation import Truncation
from sage_rank1.residues.planner import laurent
from sage_rank1.residues.planner.one_circle import TermPlanner
from sage_rank1.residues.planner.sections import WaveValue
from sage_rank1.residues.problem import ConstantTerm, Integral, Section
from sage_rank1.series.expansions import iterated_laurent
from sage_rank1.series.hilbert_series import fraction_of

A, B, C, D = 1000000000000000003, 1618033988749894849, 1414213562373095049, 1732050807568877293


def random_term(rng, rank=1, size=12):
    def degree():
        return tuple(rng.choice([0, 1, 1, 1, 2]) for _ in range(rank))

    factors = Counter()
    for _ in range(rng.randint(0, 5)):
        m, a = degree(), rng.randint(-size, size)
        factors[(*m, a if any(m) else abs(a) + 1)] += rng.choice([1, 1, 1, 2])
    terms = {
        (*degree(), rng.randint(-2 * size, 2 * size)): rng.choice([1, -2, 10**25]) for _ in range(rng.randint(1, 3))
    }
    return ConstantTerm(terms, dict(factors))


@pytest.mark.parametrize("threads", [1, 2])
def test_one_coefficient(threads, either_kernel, monkeypatch):
    rng, options.threads = Random(threads), threads
    monkeypatch.setattr(costs, "THREADS_PAY_AFTER", 0)
    for _ in range(150 if kernel.is_compiled else 25):
        term, d = random_term(rng, size=rng.choice([3, 12, 12, 600]) if kernel.is_compiled else 6), rng.randint(0, 90)
        planner = TermPlanner(term)
        expected = planner.coefficients(d + 1).run()[d]
        assert TermReciprocity(term, (d,)).run() == expected, (term, d)
        if all(sum(section.factors.values()) < 7 for section in planner.sections):
            with monkeypatch.context() as forced:
                forced.setattr(costs, "NEGLIGIBLE", float("inf"))
                assert WaveValue(planner.sections, d).run() == expected, (term, d)


def test_one_coefficient_in_several_variables(either_kernel):
    rng = Random(3)
    for _ in range(120 if kernel.is_compiled else 40):
        rank = rng.choice([2, 2, 3])
        term, degree = random_term(rng, rank, 4), tuple(rng.randint(0, 9) for _ in range(rank))
        expected = Truncation(Integral((term,), 1, rank), degree).run()
        assert TermReciprocity(term, degree).run() == expected, (term, degree)


def test_laurent_coefficients(either_kernel):
    rng = Random(4)
    for _ in range(150 if kernel.is_compiled else 30):
        stride, top = rng.choice([2, 6, 30, 97, 1001]), rng.randint(-3, 5)
        exponents = [rng.choice([1, stride, stride + 1, rng.randint(1, 3 * stride)]) for _ in range(rng.randint(0, 4))]
        section = Section(stride, {rng.randint(-9, 99): rng.randint(1, 9) for _ in range(2)}, Counter(exponents), 3)
        if top + len(exponents) >= 0:
            found, expected = (
                LaurentExpansion([section], top, name).in_logarithm() for name in ("reciprocity", "roots")
            )
            assert found == expected, (section, top)


@pytest.mark.parametrize("name", ["circle", "O2", "Z4", "Z6", "diagonal", "S3", "SU2", "O3"])
def test_every_group_with_the_route_forced(name, monkeypatch):
    V = random_representation(group(name), Random(name), 6, 3) + group(name).representation([(2, "trivial")])
    small = V.summands()[-1]
    for M in (V.invariants(), V.covariants(small), small.onshell(), small.onshell().covariants(small)):
        H, gammas = M.hilbert_series(), M.laurent_series(M.delta() + 3)
        integral = M._hilbert("total")._integral
        for d in (7, 10**12):
            assert sum(TermReciprocity(term, (d,)).run() for term in integral.terms) == H[d] * integral.divisor
        lazy = M.hilbert_series(expand=False)
        assert as_function(lazy) == H.rational_function()
        with monkeypatch.context() as forced:
            forced.setattr(laurent, "AT_ONE", [replace(laurent.AT_ONE[1], is_decisive=True), laurent.AT_ONE[0]])
            assert M.laurent_series(M.delta() + 3) == gammas


def as_function(H):
    t = PolynomialRing(QQ, H.parent().variable_names()).fraction_field().gens()

    def monomial(e):
        return prod(x**k for x, k in zip(t, e if isinstance(e, tuple) else [e]))

    return sum(c * monomial(m) / prod((1 - monomial(e)) ** r for e, r in factors) for c, m, factors in H.short_form())


@pytest.mark.parametrize(
    "M, grading",
    [
        (CircleRep([-7, -12, 5, 9]).invariants(), "max"),
        (CircleRep([-6, -6, 4, 4, 0]).covariants(2), "total"),
        (CircleRep([2, -3, 3]).onshell(), "cotangent"),
        (CircleRep([5, -2, -1]).covariants(-30), [1, 2, 0]),
        (O2Rep([2, 3], det=1).invariants(), "max"),
        (SU2Rep([3]).all_covariants(), "total"),
    ],
)
def test_short_forms_add_up(M, grading, either_kernel):
    clear_cache()
    assert as_function(M.hilbert_series(grading, expand=False)) == M.hilbert_series(grading).rational_function()


@pytest.mark.parametrize("case", FAR.values(), ids=FAR)
def test_against_latte(case):
    V = CircleRep(case["rep"])
    if case["kind"] == "dimension":
        d = case["degree"]
        assert V.hilbert_function(d) == V.hilbert_series(expand=False)[d] == case["count"]
        assert V.invariants().quasi_polynomial()(d) == case["count"]
    else:
        assert V.covariants(case["covariant"]).dimension() == case["count"]


@pytest.mark.parametrize("a", [10**6 + 3, kernel.LARGEST - 1, kernel.LARGEST + 1, 10**40 + 121])
def test_a_dedekind_sum_on_both_sides_of_a_word(a, either_kernel):
    # The mean of 1/((1 - zeta x)(1 - zeta^b x)) has the constant term (a - 1)/(4a) - s(b, a), plus that of zeta = 1.
    b = next(b for b in range(a * 618 // 1000, a) if gcd(a, b) == 1)
    found = LaurentExpansion([Section(a, {0: 1}, {1: 1, b: 1})], 0, "reciprocity").in_logarithm()[0]
    expected = QQ(a - 1) / (4 * a) - dedekind_sum(b, a) + QQ(1 + 3 * b + b**2) / (12 * a * b)
    assert QQ((int(found.p), int(found.q))) == expected


@pytest.mark.parametrize("modulus", [2, 400, 401, 30030, 2**40, kernel.LARGEST - 1, kernel.LARGEST])
def test_a_multiplier_is_a_unit(modulus, either_kernel):
    rng = Random(modulus)
    for count in (1, 2, 5, 12):
        residues = [modulus - 1, *(rng.randrange(modulus) for _ in range(count - 1))]
        assert gcd(multiplier(modulus, residues), modulus) == 1


@pytest.mark.parametrize("count", [kernel.MOST_FACTORS + 1, kernel.MOST_FACTORS + 2])
def test_as_many_factors_as_the_kernel_takes(count):
    section = Section(1, {0: 1}, {1: count - 1, 2: 1})
    fraction = whole_series(Integral((ConstantTerm({(0, 0): 1}, {(1, 0): count - 1, (2, 0): 1}),), 1, 1))
    assert SectionReciprocity(section, 9).run() == first_coefficients(fraction, 10)[9]


def test_a_direction_that_is_not_generic_is_noticed(either_kernel):
    with pytest.raises(means.NotGeneric):
        means.coefficients([Mean(1, 1, [(0, (0, 0)), (0, (1, 1))], [(0, (0, 0), 1)])], 0, 0, 1, 1, 0)
    tried = []

    def second_time(draw):
        tried.append(draw())
        if len(tried) < 2:
            raise means.NotGeneric
        return len(set(tried))

    assert generically(second_time) == 2


@pytest.mark.parametrize(
    "M",
    [CircleRep(a).onshell() for a in ([-1, 2, 3], [1, 2, 3], [2, -2, 3], [4, -6])]
    + [O2Rep([1, 2]).onshell(), SU2Rep([3]).onshell(), CircleRep([1, -2]).onshell().covariants(3)]
    + [
        CircleRep([2, -3]).cotangent_lift().covariants(1),
        CircleRep([2]).onshell().covariants(1),
        CircleRep([]).onshell(),
    ],
)
def test_iterated_coefficients_against_the_bigraded_series(M):
    fraction = fraction_of(M.hilbert_series("cotangent"))
    for i, j, order in [(0, 0, "st"), (1, 0, "ts"), (1, 1, "st"), (2, 3, "st"), (0, 4, "ts")]:
        assert M.iterated_laurent(i, j, order) == iterated_laurent(fraction, order.index("s"), i, j)


def test_large_weights_against_the_closed_forms():
    from sage_rank1 import formulas

    assert CircleRep([-A, B, C]).onshell().iterated_laurent(1, 1) == formulas.iterated_gamma([-A, B, C], 1, 1)
    assert O2Rep([A, B], det=1).onshell().laurent(3) == formulas.o2_onshell_gamma(3, [A, B], det=1)
    # The whole series of one plane, or of two weights, is known.
    t = PolynomialRing(QQ, "u").gen()
    assert SemidirectRep([A]).invariants().laurent_series(9) == SemidirectRep([1]).invariants().laurent_series(9)
    expected = CircleRep([-A, B]).invariants().laurent_series(9)
    assert (expected * sum(-QQ(A + B).numerator().binomial(k) * (-t) ** k for k in range(1, 12))).list() == [1]


def test_an_unexpanded_series_of_large_weights():
    V = CircleRep([-A, B, C])
    H = V.hilbert_series(expand=False)
    assert len(repr(H)) < 100 and loads(dumps(H)).short_form() == H.short_form() and H.coefficients(3) == [1, 0, 0]
    assert H(RR(0.5)) == 1 and H(RealBallField(200)(0.5)).overlaps(RBF(1))
    # The total degree is the maximal grading on the diagonal, and the two short forms are made differently.
    x = GF(2**61 - 1)(3)
    assert H(x) == V.hilbert_series("max")(x, x, x) != 1
    with pytest.raises(TooLargeError, match="numerator"):
        H.numerator()
    assert CircleRep([A, B]).covariants(A * B * 5).hilbert_series(expand=False)(1) == 6


def test_far_coefficients_in_two_variables():
    weights, degrees = [-A, -A, A, A], [(1, 0), (0, 1)] * 2
    assert CircleRep(weights).hilbert_function((10**20, 10**20), degrees) == 10**20 + 1
    small = count_monomials([-1, -1, 1, 1], degrees, 0, 9)
    assert small[4, 4] == 5


def test_dimensions_of_modules():
    assert CircleRep([2, 3]).covariants(1).dimension() == 0 and SU2Rep([1]).covariants(3).dimension() == 1
    assert CircleRep([2, -2]).covariants(1).dimension() == 0 and O2Rep([1]).covariants(1).dimension() is infinity
    assert CircleRep([1]).onshell().covariants(5).dimension() == 1


def test_too_many_terms_are_refused():
    rng = Random(1)
    H = CircleRep([rng.randint(10**17, 10**18) * (-1) ** k for k in range(12)]).hilbert_series("max")
    with pytest.raises(TooLargeError, match="short form"):
        H.short_form()
