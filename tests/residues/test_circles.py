"""The engine with charges and with several circles, by itself: each method against a count of monomials."""

from dataclasses import replace
from random import Random

import pytest
from oracles import weight_counts

from sage_rank1.residues.analysis.cones import Cone, on_its_lattice
from sage_rank1.residues.arithmetic.fraction import first_coefficients
from sage_rank1.residues.arithmetic.integrals import Shear
from sage_rank1.residues.methods.first_coefficients import FromCoefficients
from sage_rank1.residues.methods.multisection import Multisection
from sage_rank1.residues.methods.polyhedra import Brion, Triangulation
from sage_rank1.residues.methods.truncation import low_terms
from sage_rank1.residues.planner.one_coefficient import _as_grades, coefficient
from sage_rank1.residues.planner.whole_series import one_by_one, whole_series
from sage_rank1.residues.problem import ConstantTerm, Integral, collect

BELOW = 9


def random_integral(rng, charges, circles, count, top):
    def signed():
        return [rng.randint(-top, top) for _ in range(charges + circles)]

    factors = collect(((rng.choice([1, 1, 2]), *signed()), rng.choice([1, 1, 1, 2])) for _ in range(count))
    numerator = collect(((rng.randint(0, 2), *signed()), rng.randint(-3, 3)) for _ in range(rng.randint(0, 2)))
    numerator[(0,) * (1 + charges + circles)] = 1
    return Integral((ConstantTerm(numerator, factors),), 1, 1 + charges, charges=charges, circles=circles)


def counted(integral):
    (term,), rank = integral.terms, integral.rank
    columns = [e for e, r in term.factors.items() for _ in range(r)]
    counts = weight_counts([e[rank:] for e in columns], [e[:rank] for e in columns], BELOW)
    return collect(
        (tuple(a + b for a, b in zip(degree, e)), c * count)
        for e, c in term.numerator.items()
        for (degree, weight), count in counts.items()
        if degree[0] + e[0] < BELOW and not any(a + b for a, b in zip(weight, e[rank:]))
    )


def start_of(fraction, charges):
    return low_terms(fraction.integral(charges), (BELOW - 1,), BELOW - 1)


@pytest.mark.parametrize("charges, circles", [(1, 1), (2, 1), (0, 2), (1, 2), (0, 3)])
@pytest.mark.parametrize("seed", range(8))
def test_negative_exponents_are_kept(charges, circles, seed):
    integral = random_integral(Random(seed), charges, circles, 5, 2 if circles < 3 else 1)
    expected = counted(integral)
    assert low_terms(integral, (BELOW - 1,), BELOW - 1) == expected
    assert start_of(one_by_one(integral), charges) == expected
    shear = Shear(integral)
    assert start_of(shear.undone(whole_series(shear.integral)), charges) == expected


def test_an_undeclared_charge_is_an_error():
    term = ConstantTerm({(0, 0, 0): 1}, {(1, -1, 1): 1, (1, 0, -1): 1})
    with pytest.raises(ValueError, match="charge"):
        low_terms(Integral((term,), 1, 2), (4, 4), 8)
    assert low_terms(Integral((term,), 1, 2, charges=1), (4,), 4) == {(0, 0): 1, (2, -1): 1, (4, -2): 1}


def by_vertices(term):
    brion = Brion(term)
    bound = max([section.degree_bound() for section in brion.sections], default=-1)
    return FromCoefficients(
        brion.denominator(), bound, lambda *size: Multisection(brion.sections, *size), brion.height
    ).run()


@pytest.mark.parametrize("seed", range(60))
def test_the_routes_for_a_torus_agree(seed):
    rng = Random(seed)
    circles = rng.choice([2, 2, 3])
    integral = random_integral(rng, 0, circles, circles + rng.randint(1, 3), rng.randint(1, 5 - circles))
    term, expected = on_its_lattice(integral.terms[0], 1), counted(integral)
    fractions = [one_by_one(integral), whole_series(integral)]
    if len(next(iter(term.numerator))) > 2:
        fractions += [by_vertices(term), Triangulation(term, 1).run()]
    for fraction in fractions:
        assert first_coefficients(fraction, BELOW).tolist() == [expected.get((d,), 0) for d in range(BELOW)]
        assert not (fraction + fractions[0].times(-1)).numerator
    assert coefficient(integral, 5000) == first_coefficients(fractions[0], 5001)[-1]


@pytest.mark.parametrize("seed", range(30))
def test_a_coefficient_with_the_circles_as_grades(seed):
    rng = Random(seed)
    circles, grades = rng.choice([(2, 1), (2, 1), (3, 1), (2, 2)])
    integral = random_integral(rng, grades - 1, circles, 4, 2)
    integral = Shear(integral).integral
    expected = counted(integral)
    for degree in [*rng.choices(list(expected), k=3), (BELOW - 1,) * grades]:
        assert _as_grades(integral, degree).run() == expected.get(degree, 0)


@pytest.mark.parametrize("is_listed", [False, True])
@pytest.mark.parametrize("seed", range(13))
def test_a_cone_by_listing_and_by_polynomials(seed, is_listed, monkeypatch):
    monkeypatch.setattr(Cone, "_is_listed", lambda cone: is_listed and not cone._order)
    integral = random_integral(Random(seed), 0, 2, 4, 4)
    found, expected = by_vertices(on_its_lattice(integral.terms[0], 1)), counted(integral)
    assert first_coefficients(found, BELOW).tolist() == [expected.get((d,), 0) for d in range(BELOW)]


def test_terms_add_up_over_their_divisor():
    integral = random_integral(Random(1), 0, 2, 6, 2)
    twice = replace(integral, terms=integral.terms * 2, divisor=2)
    assert start_of(whole_series(twice), 0) == counted(integral)
