"""The kernel against the plain statement of each method, and at the bounds of its machine words."""

import shutil
from math import comb
from random import Random
from time import monotonic

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from flint import fmpz_poly
from oracles import circle_coefficients, count_monomials

from sage_rank1 import CircleRep, SO3Rep, clear_cache, kernel_info, options
from sage_rank1.arithmetic.exponents import collect
from sage_rank1.residues import costs, kernel
from sage_rank1.residues.analysis.poles import poles
from sage_rank1.residues.arithmetic.dense import SAFE, Dense
from sage_rank1.residues.arithmetic.fraction import first_coefficients
from sage_rank1.residues.arithmetic.words import FIRST_PRIME, primes_for
from sage_rank1.residues.methods.multisection import Multisection
from sage_rank1.residues.methods.packing import Packing
from sage_rank1.residues.methods.waves import Waves, simple_poles
from sage_rank1.residues.planner.one_circle import TermPlanner
from sage_rank1.residues.planner.whole_series import SeveralVariables, whole_series
from sage_rank1.residues.problem import ConstantTerm, Integral, Section

compiled = pytest.mark.skipif(not kernel.is_compiled, reason="there is no compiled kernel")


def test_there_is_a_kernel_wherever_there_is_a_compiler():
    assert kernel_info().startswith("compiled") or not shutil.which("cc")


def form(fraction):
    return dict(fraction.numerator.items()), fraction.factors


def random_term(rng, degrees=(1, 1, 1, 1, 2, 3)):
    factors = {(rng.choice(degrees), rng.randint(-9, 9)): rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(1, 5))}
    if rng.random() < 0.3:
        factors = {(m, sign * a): 1 + abs(a) % 2 for m, a in factors for sign in (1, -1)}
    wide = {(rng.randint(0, 4), rng.randint(-40, 40)): rng.choice([1, -2, 10**25]) for _ in range(3)}
    return ConstantTerm(rng.choice([{(0, 0): 1}, {(0, 0): 1, (0, 2): -1}, {(1, rng.randint(-5, 5)): 1}, wide]), factors)


@compiled
@pytest.mark.parametrize("threads", [1, 2])
def test_the_kernel_agrees_with_the_plain_methods(threads, monkeypatch):
    rng, options.threads, symmetric, simple = Random(threads), threads, 0, 0
    monkeypatch.setattr(costs, "THREADS_PAY_AFTER", 0)
    for _ in range(300):
        planner, length = TermPlanner(random_term(rng, rng.choice([(1,), (1, 1, 2, 3)]))), rng.choice([1, 7, 40, 900])
        term, height = planner.term, planner.term.height(length) if planner.poles else 0
        with monkeypatch.context() as plain:
            plain.setattr(kernel, "is_compiled", False)
            plain.setattr(costs, "SYMMETRY_PAYS_AFTER", 10**9)
            expected = Multisection(planner.sections, length, height).run().tolist()
            whole = form(planner.from_coefficients().run().reduced())
        jets = [found for pole in planner.poles if (found := pole.jets() or pole.section())]
        for method, sections in [(Multisection, jets), (Multisection, planner.sections), (Waves, planner.sections)]:
            assert method(sections, length, height).run().tolist() == expected, term
        monkeypatch.setattr(costs, "SYMMETRY_PAYS_AFTER", 0)
        assert form(TermPlanner(term).from_coefficients().run().reduced()) == whole, term
        symmetric += term.symmetry() is not None
        if plan := simple_poles(term):
            simple += 1
            assert form(plan.fraction().reduced()) == whole, term
    assert min(symmetric, simple) > 15


def test_packing_agrees_with_the_sum_of_residues(either_kernel, monkeypatch):
    rng, tried = Random(5), 0
    monkeypatch.setattr(SeveralVariables, "packing_wins", lambda problem: False)

    def term(rank):
        degrees = [tuple(rng.choice([0, 0, 1, 1, 2]) for _ in range(rank)) for _ in range(rng.randint(4, 7))]
        factors = {(*degree, rng.randint(-4, 4)): rng.choice([1, 1, 2]) for degree in degrees[2:] if any(degree)}
        return ConstantTerm(
            {(*degree, rng.randint(-6, 6)): rng.choice([1, -1, 10**20]) for degree in degrees[:2]}, factors
        )

    while tried < 100:
        rank = rng.choice([2, 2, 3])
        integral = Integral(tuple(term(rank) for _ in range(rng.choice([1, 1, 2]))), 1, rank)
        found = [poles(term.faithful()) for term in integral.terms]
        plan = any(found) and Packing(integral, found, lambda term, *size: TermPlanner(term).coefficients(*size))
        if plan and plan.size < 10**4:
            tried += 1
            assert form(plan.run()) == form(whole_series(integral)), integral


def test_whole_series_against_counting(either_kernel):
    clear_cache()
    for weights in ([-3, -5, -7, 2, 11, 13], [-2, -2, -2, -1, -1, 1, 1, 3, 3, 0], [-401, -302, 201, 503]):
        assert CircleRep(weights).hilbert_series().coefficients(25) == circle_coefficients(weights, 0, 25)
    weights, degrees = [2, 3, 7, -2, -3, -7], [(1, 0)] * 3 + [(0, 1)] * 3
    H = CircleRep(weights).hilbert_series(degrees)
    expanded = H.parent()(H.numerator(), H.denominator_factors())
    assert all(expanded[e] == count for e, count in count_monomials(weights, degrees, 0, 14).items())
    clear_cache()


@pytest.mark.parametrize("method", [Multisection, Waves])
@pytest.mark.parametrize("size", [FIRST_PRIME // 2 - 1, FIRST_PRIME // 2, FIRST_PRIME - 1, FIRST_PRIME, 2**63, 2**124])
def test_results_at_the_edge_of_a_prime(method, size, either_kernel):
    for value in (size, -size):
        assert method([Section(1, {0: value}, {3: 1})], 100, size).run().tolist() == ([value, 0, 0] * 34)[:100]


def test_a_divisor_that_a_prime_divides(either_kernel):
    assert FIRST_PRIME not in primes_for(1, 6 * FIRST_PRIME)
    section = Section(1, {0: 6 * FIRST_PRIME}, {1: 2}, 6 * FIRST_PRIME)
    assert [method([section], 4, 4).run().tolist() for method in (Multisection, Waves)] == [[1, 2, 3, 4]] * 2


@pytest.mark.parametrize("stride", [kernel.LARGEST - 1, kernel.LARGEST, 2**64 + 1])
def test_waves_at_the_largest_exponent(stride):
    expected = [comb(stride * d // 3 + 2, 2) * (stride * d % 3 == 0) for d in range(7)]
    assert Waves([Section(stride, {0: 1}, {3: 3})], 7, stride**2 * 50).run().tolist() == expected


@compiled
def test_simple_poles_at_their_limits():
    def circle(weights):
        return ConstantTerm({(0, 0): 1}, collect(((1, a), 1) for a in weights))

    size, count, copies = (kernel.simple.LIMITS[name] for name in ("size", "factors", "multiplicity"))
    assert kernel.simple.listed({(0, 0): 1}, {(1, 1 - size): 1, (1, size - 2): 1}).binomials == {2 * size - 3: 1}
    for inside, outside in [
        ([-1, size - 1], [-1, size]),
        ([-1, *range(1, count)], [-1, *range(1, count + 1)]),
        ([-1, *[2] * (copies - 1)], [-1, *[2] * copies]),
    ]:
        assert simple_poles(circle(inside)) is not None and simple_poles(circle(outside)) is None
        if max(inside) < 100:
            values = first_coefficients(simple_poles(circle(inside)).fraction(), 12)
            assert values.tolist() == circle_coefficients(inside, 0, 12)


@pytest.mark.parametrize("size", [SAFE // 2 - 1, SAFE // 2, SAFE - 1])
def test_dense_passes_at_the_edge_of_a_word(size, either_kernel):
    f = Dense(np.array([size, -size, size, -size], np.int64))
    product = f.times_binomial((1,)).times_binomial((1,))
    assert product.values.tolist() == [k * size for k in (1, -3, 4, -4, 3, -1)]
    assert product.over_binomial((1,)).over_binomial((1,)).values.tolist() == f.values.tolist()
    assert Dense(np.array([size] * 9, np.int64)).over_binomial((1,)) is None
    assert [k for k in range(1, 13) if f.may_vanish((1,), k)] == [1, 4]


def test_no_cyclotomic_factor_is_missed(either_kernel):
    rng = Random(0)
    for k in range(1, 61):
        values = np.convolve(list(map(int, fmpz_poly.cyclotomic(k).coeffs())), [rng.randint(1, 9) for _ in range(70)])
        assert Dense(values).may_vanish((1,), k) and not Dense(np.append(values, 1)).may_vanish((1,), k)


@compiled
def test_the_kernel_takes_only_words():
    for values in (np.zeros(3, object), np.zeros(3), np.zeros(6, np.int64)[::2]):
        with pytest.raises((TypeError, ValueError)):
            kernel.dense.height(values)


@compiled
@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_stops_the_kernel(threads):
    # Left alone, this runs for many minutes.
    options.threads, start = threads, monotonic()
    plan = Multisection([Section(1, {0: 1}, dict.fromkeys(range(1, 1000), 1000))], 10**6, 2**200)
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.2)
            plan.run()
    finally:
        cancel_alarm()
    assert monotonic() - start < 20 and SO3Rep([2]).hilbert_series().denominator_factors() == [(2, 1), (3, 1)]
