"""The circle against plain counting, with every degenerate case."""

from random import Random

import pytest
from oracles import circle_coefficients, count_monomials, laurent_at_one, terms
from sage.all import QQ, ZZ, CyclicPermutationGroup, PolynomialRing, binomial, lcm, prod

from sage_rank1 import CircleRep, O2Rep, SU2Group, SU2Rep, clear_cache

t = PolynomialRing(ZZ, "t").gen()


def test_total_grading():
    rng = Random(1)
    for _ in range(120):
        top = rng.choice([2, 4, 12])
        weights = [rng.randint(-top, top) * rng.choice([1, 1, 2]) for _ in range(rng.randint(0, 6))]
        target = rng.choice([0, rng.randint(-5, 5), rng.randint(-60, 60)])
        M = CircleRep(weights).covariants(target)
        expected = circle_coefficients(weights, target, 30)
        assert M.hilbert_function(29) == expected[29]
        assert M.hilbert_series().coefficients(30) == expected, (weights, target)


def test_own_gradings():
    rng = Random(2)
    for _ in range(120):
        weights = [rng.randint(-5, 5) for _ in range(rng.randint(1, 5))]
        rank, target = rng.randint(1, 3), rng.randint(-6, 6)
        degrees = [tuple(rng.randint(0, 2) for _ in range(rank)) for _ in weights]
        slack = [a for a, degree in zip(weights, degrees) if not any(degree)]
        M = CircleRep(weights).covariants(target)
        if slack and min(slack) <= 0 <= max(slack):
            with pytest.raises(ValueError, match="infinite-dimensional"):
                M.hilbert_series(degrees)
            continue
        expected = count_monomials(weights, degrees, target, 7)
        H = M.hilbert_series(degrees)
        assert terms(H.series(7)) == expected, (weights, degrees, target)
        assert terms(H.parent()(H.numerator(), H.denominator_factors()).series(7)) == expected
        assert all(M.hilbert_function(e, degrees) == c for e, c in list(expected.items())[-3:])


def test_shell_is_the_cotangent_lift_times_one_minus_st():
    rng = Random(3)
    for _ in range(30):
        weights, target = [rng.randint(-4, 4) for _ in range(rng.randint(1, 3))], rng.randint(-3, 3)
        V = CircleRep(weights)
        off = V.cotangent_lift().covariants(target).hilbert_series("cotangent")
        degrees = [(1, 0)] * len(weights) + [(0, 1)] * len(weights)
        assert terms(off.series(8)) == count_monomials(weights + [-a for a in weights], degrees, target, 8)
        x, y = off.parent().gens()
        assert V.onshell().covariants(target).hilbert_series("cotangent") == (1 - x * y * any(weights)) * off


@pytest.mark.parametrize("p, q", [(4, 11), (30, 45)])
def test_segre_rings_have_coefficients_past_a_word(p, q):
    numerator = sum(binomial(p - 1, k) * binomial(q - 1, k) * t ** (2 * k) for k in range(p))
    H = CircleRep({1: p, -1: q}).hilbert_series()
    assert (H.numerator(), H.denominator_factors()) == (numerator, [(2, p + q - 1)])


def test_exponents_past_two_to_the_sixteen():
    assert CircleRep([10923, -54614]).hilbert_series() == 1 / (1 - t**65537)
    H = CircleRep([1, -70000, 0, 0]).hilbert_series("max")
    assert H.denominator_factors() == [((0, 0, 1, 0), 1), ((0, 0, 0, 1), 1), ((70000, 1, 0, 0), 1)]
    assert H.denominator().degree() == 70003 and H[140000, 2, 1, 0] == 1 and H * H.denominator() == 1
    vast = CircleRep([10**15, -(10**15) - 1])
    assert vast.hilbert_series().denominator_factors() == [(2 * 10**15 + 1, 1)]
    assert [vast.hilbert_function((2 * 10**15 + 1) * 10**10 + k) for k in (0, 1)] == [1, 0]


def test_degenerate_cases():
    assert CircleRep([2, -4]).hilbert_series() == 1 / (1 - t**3)
    assert CircleRep([2, -4]).covariants(1).hilbert_series() == 0
    assert CircleRep([1, 2]).covariants(-1).hilbert_series("max") == 0
    assert [CircleRep([]).covariants(w).hilbert_series() for w in (0, 1)] == [1, 0]
    assert CircleRep([]).onshell().hilbert_series("cotangent") == CircleRep([]).hilbert_series("max") == 1
    assert CircleRep([0, 0]).onshell().hilbert_series() == 1 / (1 - t) ** 4
    assert O2Rep([], det=3).hilbert_series() == (1 / (1 - t) ** 3 + 1 / (1 + t) ** 3) / 2
    assert CircleRep([1, 2]).covariants(5).hilbert_series([0, 0]) == 3
    assert CircleRep([3]).onshell().hilbert_series([0, 0]) == 1
    assert SU2Rep([1]).onshell().hilbert_series([0, 0]) == 2
    assert SU2Rep([1], SU2Group(CyclicPermutationGroup(2))).onshell().hilbert_series([0, 0]) == 2
    assert CircleRep([1, 2, 5, 10]).covariants(100000).hilbert_series()(1) == 1667116705001


def test_reducible_target():
    V = CircleRep([1, -2, 3])
    parts = [V.covariants(w).hilbert_series("max") for w in (2, -1, 2)]
    assert V.covariants(CircleRep([2, -1, 2])).hilbert_series("max") == sum(parts)


def test_laurent_coefficients_of_unfaithful_and_repeated_weights():
    rng = Random(4)
    for _ in range(60):
        weights = [rng.choice([-12, -6, -4, -3, -1, 0, 2, 3, 4, 6, 9]) for _ in range(rng.randint(0, 5))]
        M = CircleRep(weights).covariants(rng.randint(-8, 8))
        clear_cache()
        series, delta = M.laurent_series(9), M.delta()
        assert delta == len(weights) - any(weights) and series.prec() == 9 - delta
        assert [series[m - delta] for m in range(9)] == laurent_at_one(
            M.hilbert_series().rational_function(), -delta, 9
        )


def test_vast_weights_need_no_series():
    # With one negative weight -1 the algebra is free, on generators of degrees a + 1.
    weights = [10**18 + 3, 10**18 + 9, 10**18 + 31]
    R = CircleRep([-1, *weights]).invariants()
    assert R.laurent(0) == QQ(1) / prod(a + 1 for a in weights)
    assert R.laurent(1) == R.laurent(0) * sum(weights) / 2
    assert [R.hilbert_function(d) for d in (0, 7)] == [1, 0]
    assert R.quasi_polynomial().leading_coefficient()(0) == R.laurent(0)


def test_a_vast_target_may_have_a_short_numerator():
    N = 10**15
    H = CircleRep([1, 2, -3]).covariants(N).hilbert_series()
    # With p + 2q - 3r = N and p + q + r = d, each r gives q = N + 4r - d and p = 2d - N - 5r.
    for d in (N // 2 - 1, N // 2, N // 2 + 7, N - 1, N + 5, 3 * N):
        assert H[d] == max((2 * d - N) // 5 - max(-((N - d) // 4), 0) + 1, 0)


def test_a_vast_period_costs_nothing():
    negative, positive = [1009, 2003, 3001], [1511, 2503, 3511]
    Q = CircleRep([-a for a in negative] + positive).invariants().quasi_polynomial()
    assert Q.period() == lcm([a + b for a in negative for b in positive]) > 10**20


def test_a_invariant_and_gorenstein():
    # If the weights add up to 0 and two lie on each side, the canonical module is generated by the volume form.
    R = CircleRep([-3, -4, 2, 5]).invariants()
    assert (R.a_invariant(), R.is_gorenstein(), R.krull_dimension()) == (-4, True, 3)
    assert not CircleRep([1, 1, -3]).invariants().is_gorenstein()
