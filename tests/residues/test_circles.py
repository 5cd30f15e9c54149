"""The engine with charges and with several circles, by itself: each method against a count of monomials."""

from dataclasses import replace
from math import prod
from random import Random

import numpy as np
import pytest
from flint import fmpq, fmpz_poly
from oracles import weight_counts

from sage_rank1.arithmetic.exponents import collect
from sage_rank1.residues import kernel
from sage_rank1.residues.analysis.cones import Cone
from sage_rank1.residues.analysis.vertices import on_its_lattice
from sage_rank1.residues.arithmetic.dense import Dense
from sage_rank1.residues.arithmetic.fraction import Fraction, first_coefficients
from sage_rank1.residues.arithmetic.integrals import ChargeShear
from sage_rank1.residues.arithmetic.limbs import Limbs
from sage_rank1.residues.methods.first_coefficients import FromCoefficients
from sage_rank1.residues.methods.lattice_points import LatticePoints
from sage_rank1.residues.methods.multisection import Multisection
from sage_rank1.residues.methods.polyhedra import Brion, ConeSum, Polyhedron, SmallCones
from sage_rank1.residues.methods.short_form import short_form
from sage_rank1.residues.methods.truncation import low_terms
from sage_rank1.residues.planner.laurent import LaurentExpansion
from sage_rank1.residues.planner.one_coefficient import coefficient
from sage_rank1.residues.planner.whole_series import one_by_one, whole_series
from sage_rank1.residues.problem import ConstantTerm, Integral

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
    shear = ChargeShear(integral)
    assert start_of(shear.undone(whole_series(shear.integral)), charges) == expected


def test_an_undeclared_charge_is_an_error():
    term = ConstantTerm({(0, 0, 0): 1}, {(1, -1, 1): 1, (1, 0, -1): 1})
    with pytest.raises(ValueError, match="charge"):
        low_terms(Integral((term,), 1, 2), (4, 4), 8)
    assert low_terms(Integral((term,), 1, 2, charges=1), (4,), 4) == {(0, 0): 1, (2, -1): 1, (4, -2): 1}


def by_vertices(term):
    polyhedron = Polyhedron(term, 1)
    brion = Brion(polyhedron)
    return FromCoefficients(
        brion.denominator(), brion.degree_bound(), lambda *size: Multisection(brion.sections, *size), polyhedron.height
    ).run()


def in_the_kernel(term):
    polyhedron = Polyhedron(term, 1)
    cones = SmallCones(polyhedron)
    assert cones.denominator() == Brion(polyhedron).denominator()
    return FromCoefficients(
        cones.denominator(), cones.degree_bound(), lambda *size: ConeSum(cones, *size), polyhedron.height
    ).run()


@pytest.mark.parametrize("seed", range(60))
def test_the_routes_for_a_torus_agree(seed):
    rng = Random(seed)
    circles = rng.choice([2, 2, 3])
    integral = random_integral(rng, 0, circles, circles + rng.randint(1, 3), rng.randint(1, 5 - circles))
    term, expected = on_its_lattice(integral.terms[0], 1), counted(integral)
    fractions = [one_by_one(integral), whole_series(integral)]
    if len(next(iter(term.numerator))) > 2:
        fractions += [by_vertices(term), *([in_the_kernel(term)] if kernel.is_compiled else [])]
    for fraction in fractions:
        assert first_coefficients(fraction, BELOW).tolist() == [expected.get((d,), 0) for d in range(BELOW)]
        assert not (fraction + fractions[0].times(-1)).numerator
    assert coefficient(integral, 5000) == first_coefficients(fractions[0], 5001)[-1]


@pytest.mark.parametrize("seed", range(30))
def test_a_coefficient_as_lattice_points(seed):
    rng = Random(seed)
    circles, grades = rng.choice([(2, 1), (2, 1), (3, 1), (2, 2)])
    integral = random_integral(rng, grades - 1, circles, 4, 2)
    integral = ChargeShear(integral).integral
    expected = counted(integral)
    for degree in [*rng.choices(list(expected), k=3), (BELOW - 1,) * grades]:
        assert LatticePoints(integral.terms[0], degree).run() == expected.get(degree, 0)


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


def awkward_term(rng):
    """Weights with shared factors, on one hyperplane, parallel or repeated: the class groups are seldom cyclic."""
    circles, scale = rng.choice([2, 2, 3]), rng.choice([2, 3, 4, 6])
    columns = [[rng.randint(-3, 3) for _ in range(circles)] for _ in range(circles + rng.randint(1, 2))]
    columns = [[a * rng.choice([1, scale, scale]) for a in column] for column in columns[:1]] + [
        [a * scale for a in column] for column in columns[1:]
    ]
    columns += [[-sum(row) for row in zip(*columns)], [rng.choice([1, -2]) * a for a in rng.choice(columns)]]
    columns += [[int(i == j) for j in range(circles)] for i in range(rng.randint(0, circles))]
    numerator = {(0,) * (circles + 1): 1, (rng.randint(1, 2), *rng.choice(columns)): rng.choice([-2, 3])}
    return ConstantTerm(numerator, collect(((rng.choice([1, 1, 1, 2]), *column), 1) for column in columns))


@pytest.mark.parametrize("seed", range(40))
def test_cones_whose_class_groups_are_not_cyclic(seed):
    given = awkward_term(Random(seed))
    integral = Integral((given,), 1, 1, circles=len(next(iter(given.factors))) - 1)
    term, expected = on_its_lattice(given, 1), counted(integral)
    fraction = (in_the_kernel if kernel.is_compiled else by_vertices)(term).reduced()
    start = first_coefficients(fraction, 401).tolist()
    assert start[:BELOW] == [expected.get((d,), 0) for d in range(BELOW)]
    assert [LatticePoints(given, (d,)).run() for d in (0, 7, 399, 400)] == [start[d] for d in (0, 7, 399, 400)]
    for top in (-2, 1):
        assert LaurentExpansion([Polyhedron(term, 1)], top).run() == LaurentExpansion([fraction.section()], top).run()
    p = 2**61 - 1

    def value(c, exponent, factors):
        below = int(c.q) * prod([pow(1 - pow(3, k, p), r, p) for (k,), r in factors])
        return int(c.p) * pow(3, exponent[0], p) * pow(below, -1, p)

    whole = sum([value(fmpq(c), e, fraction.factors.items()) for e, c in fraction.numerator.items()])
    assert sum([value(*own) for own in short_form(integral)]) % p == whole % p


@pytest.mark.parametrize("seed", range(6))
def test_large_coefficients_cancel_on_their_limbs(seed):
    rng = Random(seed)
    bits = rng.choice([63, 64, 95, 96, 200])
    values = [rng.getrandbits(bits) - 2 ** (bits - 1) for _ in range(400)]
    values[0] = values[-1] = 2**64 if seed % 2 else 1  # with the first, the lowest word has no such term
    kept, product = {(7,): 1, (1,): 2}, fmpz_poly(values)
    for k in [2, 3, 3, 50, 50, 50, 1, 1, 1]:
        product -= product.left_shift(k)
    dense = Dense(np.array(list(map(int, product.coeffs())), object))
    assert Limbs.of(dense).dense().values.tolist() == dense.values.tolist()
    found = Fraction(dense, collect([*kept.items(), ((2,), 1), ((3,), 2), ((50,), 3), ((1,), 3)])).reduced()
    assert (found.numerator.values.tolist(), found.factors) == (values, kept)
