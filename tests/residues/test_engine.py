"""The engine's methods against each other, and against a plain expansion."""

from collections import Counter
from random import Random

import pytest
from sage.all import ZZ, polygen

from sage_rank1 import O2Rep, options
from sage_rank1.residues.arithmetic.fraction import first_coefficients
from sage_rank1.residues.methods.multisection import Multisection, flattened
from sage_rank1.residues.methods.sum_of_fractions import SumOfResidues
from sage_rank1.residues.methods.truncation import Truncation
from sage_rank1.residues.methods.waves import Waves
from sage_rank1.residues.planner.one_circle import TermPlanner
from sage_rank1.residues.planner.sections import WaveValue
from sage_rank1.residues.problem import ConstantTerm, Integral


def random_term(rng):
    factors = {
        (rng.choice([1, 1, 2, 3]), rng.randint(-6, 6)): rng.choice([1, 1, 1, 2, 3]) for _ in range(rng.randint(0, 4))
    }
    numerator = {
        (rng.randint(0, 4), rng.randint(-25, 25)): rng.choice([1, -2, 10**25]) for _ in range(rng.randint(1, 3))
    }
    return ConstantTerm(numerator, factors)


def expanded(term, length):
    terms = Counter(term.numerator)
    for (m, a), r in term.factors.items():
        for _ in range(r):
            for d in range(length - m):
                for (_, weight), c in [item for item in terms.items() if item[0][0] == d]:
                    terms[d + m, weight + a] += c
    return [terms[d, 0] for d in range(length)]


@pytest.mark.parametrize("seed", range(4))
def test_every_method_gives_the_plain_expansion(seed, either_kernel):
    rng, length = Random(seed), 22
    for _ in range(40):
        term = random_term(rng)
        residues, expected = TermPlanner(term), expanded(term, length)
        for method in (Multisection, Waves):
            assert method(residues.sections, length, residues.term.height(length)).run().tolist() == expected, term
        for plan in (residues.from_coefficients(), SumOfResidues(residues.poles, 1)):
            assert first_coefficients(plan.run(), length).tolist() == expected, term
        assert (
            WaveValue(residues.sections, 21).run() == Truncation(Integral((term,), 1, 1), (21,)).run() == expected[21]
        )
        assert residues.coefficients(length).run().tolist() == expected, term
        assert flattened(term, 21).run()[-1] == expected[21], term
        assert max(map(abs, expected)) <= term.height(length)


@pytest.mark.parametrize("threads", [1, 2])
def test_both_methods_agree_far_past_a_word(threads, either_kernel):
    options.threads = threads
    term = ConstantTerm({(0, 3): 1}, {(1, a): 2 for a in (-31, -17, -12, -5, 4, 9, 23, 28)})
    residues, length = TermPlanner(term), 3000
    first, second = (method(residues.sections, length, term.height(length)).run() for method in (Multisection, Waves))
    assert first.tolist() == second.tolist() and first[-1] > 2**100


def test_the_cost_model_tells_many_small_weights_from_few_large_ones():
    def method(weights):
        return type(TermPlanner(ConstantTerm({(0, 0): 1}, {(1, a): 1 for a in weights})).from_coefficients().method)

    assert method(range(-12, 13)) is Multisection and method([-3001, -1201, 1777, 2903]) is Waves


def test_the_cost_model_packs_a_numerator_that_fills_its_box(monkeypatch):
    monkeypatch.setattr(SumOfResidues, "run", lambda plan: pytest.fail("the residues were added as fractions"))
    shell = O2Rep([3, 5, 7, 11], det=1).onshell()
    t = polygen(ZZ, "t")
    H = shell.hilbert_series("cotangent")
    assert H.numerator()(t, t) / H.denominator()(t, t) == shell.hilbert_series()
