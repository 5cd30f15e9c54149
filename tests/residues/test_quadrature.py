"""Quadrature, against counts of monomials and against the characters of symmetric groups."""

from itertools import permutations, product
from math import comb
from random import Random

import pytest
from oracles import weight_counts
from sage.all import QQ, Partitions, SymmetricFunctions

from sage_rank1 import CircleRep, DiagonalRep, O2Rep, SU2Rep, TooLargeError, TorusRep
from sage_rank1.arithmetic.exponents import collect
from sage_rank1.counting.degrees import read_grading
from sage_rank1.counting.molien import molien_integral
from sage_rank1.residues import kernel
from sage_rank1.residues.methods import quadrature
from sage_rank1.residues.methods.truncation import low_terms
from sage_rank1.residues.problem import ConstantTerm, Integral
from sage_rank1.runtime.threads import run_jobs

DEGREE = 5


def qubits(n):
    return SU2Rep([1]).outer_tensor(*[SU2Rep([1])] * (n - 1))


def by_characters(n, d):
    """By Schur and Weyl's duality, this is the mean of the n-th power of the character of the shape (d/2, d/2)."""
    if d % 2 or not d:
        return int(not d)
    functions = SymmetricFunctions(QQ)
    sums = functions.p()(functions.s()[d // 2, d // 2])
    return sum((sums[shape] * (z := shape.centralizer_size())) ** n / z for shape in Partitions(d))


def orbit(weight, mirrored, alike):
    turned = {(*own, *weight[alike:]) for own in permutations(weight[:alike])}
    return {own for a in turned for own in product(*[{x, -x} if i < mirrored else {x} for i, x in enumerate(a)])}


@pytest.mark.parametrize("mirrored, alike", [(0, 1), (1, 1), (0, 2), (2, 2), (0, 3), (3, 2), (3, 3)])
@pytest.mark.parametrize("seed", range(6))
def test_symmetries_change_no_count(mirrored, alike, seed, monkeypatch):
    monkeypatch.setattr(quadrature, "BLOCK", 3000)
    rng, grades = Random(seed), 1 + seed % 2

    def random_part(count, lowest, values, is_symmetric):
        found = []
        for _ in range(count):
            degree, c = (*[rng.randint(0, 1)] * (grades - 1), rng.randint(lowest, 2)), rng.choice(values)
            weight = tuple(rng.randint(-1, 1) for _ in range(3))
            found += [((*degree, *a), c) for a in (orbit(weight, mirrored, alike) if is_symmetric else [weight])]
        return collect(found)

    factors = random_part(2 if mirrored or alike > 1 else 6, 1, [1, 1, 2], True)
    numerator = {**random_part(3, 0, [-2, 1, 10**20], seed > 1), (0,) * (grades + 3): 1}
    columns, box = [e for e, r in factors.items() for _ in range(r)], (3, DEGREE)[-grades:]
    counts = weight_counts([e[grades:] for e in columns], [(sum(e[:grades]), *e[:grades]) for e in columns], DEGREE + 1)
    expected = collect(
        (tuple(a + b for a, b in zip(degree[1:], e)), c * count)
        for e, c in numerator.items()
        for (degree, weight), count in counts.items()
        if not any(a + b for a, b in zip(weight, e[grades:]))
    )
    plan = quadrature.Quadrature(Integral((ConstantTerm(numerator, factors),), 1, grades, circles=3), box, DEGREE)
    assert plan.terms() == {e: c for e, c in expected.items() if sum(e) <= DEGREE and e[0] <= box[0]}


@pytest.mark.parametrize("n, top", [(6, 20), (8, 10)])
def test_qubits(n, top):
    expected = [by_characters(n, d) for d in range(top + 1)]
    assert qubits(n).hilbert_series(expand=False).coefficients(top + 1) == expected
    assert qubits(n).hilbert_function(top) == expected[-1]


def test_a_count_that_needs_many_primes():
    V = TorusRep([[1] * 50 + [-1] * 50, [2] * 50 + [-2] * 50])
    assert V.hilbert_function(60, algorithm="quadrature") == comb(79, 30) ** 2


def test_orders_without_a_small_common_multiple():
    V = TorusRep([[67, -67, 0, 0, 0, 0], [0, 0, 1, -1, 0, 0], [0, 0, 0, 0, 23, -23]])
    assert V.hilbert_function(6, algorithm="quadrature") == comb(5, 2)


@pytest.mark.parametrize("degree", [10**6, 10**30])
def test_too_many_points_are_refused(degree):
    with pytest.raises(TooLargeError, match="points"):
        qubits(6).hilbert_function(degree, algorithm="quadrature")


@pytest.mark.parametrize("is_compiled", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_charges_odd_summands_and_shells(seed, is_compiled, monkeypatch):
    monkeypatch.setattr(kernel, "is_compiled", is_compiled and kernel.is_compiled)
    rng = Random(seed)
    V = sum(SU2Rep([rng.randint(0, 2)]).outer_tensor(SU2Rep([1]), O2Rep([rng.randint(1, 2)])) for _ in range(2))
    M = V.onshell() if seed % 3 == 0 else V.odd([0] * (seed % 3 - 1) + [1]).covariants(V)
    charges = {name: [rng.randint(-2, 2) for _ in range(2)] for name in "xy"[: seed % 3 + 1]}
    integral = M._hilbert("total", fugacities=charges, signed=seed > 4).integral(4)
    assert quadrature.Quadrature(integral, (4,), 4).terms() == low_terms(integral, (4,), 4) != {}


def test_a_short_numerator_is_not_taken_for_a_long_one_in_a_high_degree():
    # Or a quadrature would take minutes for what the vertices do at once.
    weights = [(-1, 2, 1), (2, 1, 2), (1, 1, 2), (-1, 0, 1)]
    space = sum(CircleRep([a]).outer_tensor(DiagonalRep([b], [(3, [c])])) for a, b, c in weights).onshell()._space
    terms = molien_integral(space, read_grading(space, [2, 1, 2, 2, 1, 2, 1, 1])).terms
    written = sum(len(term.numerator) for term in terms)
    assert written <= terms.size(301, 1) < 10**6


def test_progress_adds_up_short_blocks(monkeypatch):
    counts = []
    monkeypatch.setattr("sage_rank1.runtime.threads.UNIT", 1000)
    monkeypatch.setattr("sage_rank1.runtime.threads.Progress.advance", lambda self, amount=1: counts.append(amount))
    jobs = [lambda pulse: [pulse(300) for _ in range(10)]] * 4
    run_jobs(jobs, 1, "points", 12000)
    assert sum(counts) == 12
