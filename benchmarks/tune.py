"""
Measure the costs in ``sage_rank1/residues/costs.py`` again; ``make tune`` runs this.

Each cost has a probe: a plan whose estimate it dominates. An estimate is linear in each cost, so two estimates and one
timing give the value at which the estimate would be right. A few rounds let the costs settle against each other.
"""

from itertools import product
from time import perf_counter
from unittest.mock import patch

import numpy as np

from sage_rank1 import options
from sage_rank1.arithmetic.exponents import collect
from sage_rank1.residues import costs, kernel
from sage_rank1.residues.analysis.poles import poles
from sage_rank1.residues.analysis.roots_of_unity import RootExpansion
from sage_rank1.residues.arithmetic.dense import Dense, Packed
from sage_rank1.residues.arithmetic.fraction import Fraction
from sage_rank1.residues.arithmetic.integrals import exterior_character
from sage_rank1.residues.methods.lattice_points import LatticePoints
from sage_rank1.residues.methods.multisection import Multisection
from sage_rank1.residues.methods.polyhedra import Brion, ConeSum, Polyhedron, SmallCones
from sage_rank1.residues.methods.quadrature import Quadrature
from sage_rank1.residues.methods.reciprocity import SectionReciprocity
from sage_rank1.residues.methods.sum_of_fractions import SumOfResidues
from sage_rank1.residues.methods.truncation import Truncation
from sage_rank1.residues.methods.waves import Waves
from sage_rank1.residues.planner.laurent import LaurentExpansion
from sage_rank1.residues.planner.sections import from_sections
from sage_rank1.residues.planner.several_circles import elimination_cost
from sage_rank1.residues.planner.whole_series import one_by_one
from sage_rank1.residues.problem import ConstantTerm, Factored, FactoredTerm, Integral, Section
from sage_rank1.series.conversions import integer_ring, to_sage

ROUNDS = 3
ROOTS = 1414213562373, 1732050807569, 2236067977499
WIDE = [(a, b) for a, b in product(range(-2, 3), repeat=2) if a or b]
RING = integer_ring(("t",))


def circle(*weights):
    return ConstantTerm({(0, 0): 1}, collect(((1, a), 1) for a in weights))


def torus(*weights):
    rank = len(weights[0])
    term = ConstantTerm({(0,) * (rank + 1): 1}, collect(((1, *a), 1) for a in weights))
    return Integral((term,), 1, 1, circles=rank)


def section(*exponents, terms=1):
    return Section(1, dict.fromkeys(range(terms), 1), collect((e, 1) for e in exponents))


def plan(method, *arguments):
    def probe():
        built = method(*arguments)
        return built.seconds, built.run

    return probe


def listing():
    term = circle(*range(-40, 0), *range(1, 41))
    return costs.LISTING_PAIR * len(term.factors) ** 2, lambda: poles(term)


def sections(term):
    found = poles(term)
    return lambda: (sum(pole.seconds() for pole in found), lambda: [pole.section() for pole in found])


def jets(period, precision, size=1):
    def probe():
        expansion = RootExpansion({size * k + 1: 1 for k in range(1, 7)}, period)
        return expansion.cost(precision)[0], lambda: expansion.jets({0: 1}, precision)

    return probe


def polyhedron(*weights):
    return Polyhedron(torus(*weights).terms[0], 1)


def search(cost, find):
    return lambda: (polyhedron(*WIDE).search(getattr(costs, cost)).seconds, lambda: find(polyhedron(*WIDE)))


def cones(*weights):
    def probe():
        built = Brion(polyhedron(*weights))
        return built.seconds, lambda: from_sections(Brion.sections.func(built), 1000, 1)

    return probe


def small_cones(*weights):
    return plan(ConeSum, SmallCones(polyhedron(*weights)), 3000, 1)


def lattice_points():
    built = LatticePoints(torus(*product((-1, 1), repeat=2), (1, 0)).terms[0], (100,))
    return built.seconds, built.run


def elimination():
    integral = torus(*WIDE)
    return elimination_cost(integral).seconds, lambda: one_by_one(integral)


def writing_out():
    odd = {(1, *a): 1 for a in product(range(-2, 3), repeat=2)}
    size = Factored([FactoredTerm({(0, 0, 0): 1}, {}, odd)], 1, (), tuple).size(8, 1)
    return costs.WRITTEN_TERM * size, lambda: exterior_character(odd, 1, 1, 1, 8)


def numerator():
    length, factors = 10**5, {(k,): 1 for k in range(1000, 7000, 1000)}
    values = np.arange(1, length + 1) ** 2 % 1009
    return costs.NUMERATOR_COEFFICIENT * length, lambda: to_sage(
        Fraction(Dense(values), factors).reduced().numerator, RING
    )


def packed():
    size, factors = 600, {(1, 1): 3, (5, 0): 1, (0, 5): 1, (2, 7): 1}
    fraction = Fraction(Packed(np.arange(1, size**2 + 1).reshape(size, size) ** 2 % 1009), {})
    for exponent in list(factors)[:2]:
        fraction = Fraction(fraction.numerator.times_binomial(exponent), factors)
    return costs.PACKED_ENTRY * size**2 * sum(factors.values()), fraction.reduced


def without_kernel():
    def run():
        with patch.object(kernel, "is_compiled", False):
            return built.run()

    with patch.object(kernel, "is_compiled", False):
        built = SectionReciprocity(section(14143, 17321, 22361, 26459), 10**7)
    return built.seconds, run


PROBES = {
    "LISTING_PAIR": listing,
    "SIMPLE_POLE_TERM": sections(circle(*range(-40, 0), *range(1, 41))),
    "MULTIPLE_POLE_STEP": sections(circle(-1, -1, -2, -2, 1, 1, 2, 2, 3, 3)),
    "MULTIPLE_POLE_TERM": sections(circle(*range(-6, 7), *range(-6, 7), *range(-6, 7), *range(-6, 7), *range(-6, 7))),
    "STEP_START": plan(Multisection, [section(k) for k in range(1, 200)], 2, 1),
    "PASS_ENTRY": plan(Multisection, [section(*range(10, 200, 5))], 10**5, 1),
    "JET_ENTRY": plan(Multisection, [poles(circle(*[-1] * 6, *range(1, 20), -2))[0].jets()], 10**4, 1),
    "SECTION_TERM": plan(Multisection, [section(2, terms=10**5)], 10**5, 1),
    "WAVE_START": plan(Waves, [section(2, 3, 5)] * 100, 4, 1),
    "WALK_CELL": plan(Waves, [section(100003, 120011, 150001, 170003, 190027)], 10, 1),
    "WAVE_PRODUCT": plan(Waves, [section(*[1009] * 12, *[1013] * 12)], 10, 1),
    "SPREAD_ENTRY": plan(Waves, [section(k) for k in range(1100, 1200)], 10**5, 1),
    "LIFTED_COEFFICIENT": plan(Multisection, [section(*[1] * 20)], 10**4, 2**240),
    "EXACT_ROW": jets(11, 2),
    "EXACT_CELL": jets(10007, 1),
    "EXACT_CELL_WORD": jets(101, 8, 101 * 10**90 + 1),
    "EXACT_MIXING": plan(LaurentExpansion, [section(1, 2, 3)], 100),
    "JET_TERM": plan(LaurentExpansion, [section(1, 2, 3, terms=10**5)], 1),
    "MEAN": plan(SectionReciprocity, section(1, 2, 3), 100),
    "LEAF": plan(SectionReciprocity, section(1414213, 1732051, 2236067, 2645751, 3316625), 10**7),
    "LEAF_PRODUCT": plan(LaurentExpansion, [Section(10**12 + 39, {0: 1}, dict.fromkeys(ROOTS, 1))], 12),
    "EXACT_LEAF_PRODUCT": without_kernel,
    "NUMERATOR_COEFFICIENT": numerator,
    "PACKED_ENTRY": packed,
    "FRACTION_FACTOR": plan(SumOfResidues, poles(circle(-1, -2, 1, 3)), 1),
    "FRACTION_CLASS": plan(SumOfResidues, poles(circle(-5003, 6007, 7001)), 1),
    "FRACTION_TERM": plan(SumOfResidues, poles(circle(-301, 211, 503, 701)), 1),
    "TRUNCATION_STEP": plan(Truncation, Integral((circle(-7, -5, -3, 2, 4, 9),), 1, 1), (30,)),
    "LAYER": plan(Truncation, torus((-7, 0), (-5, 0), (2, 0), (9, 0)), (60,)),
    "LAYER_TERM": plan(Truncation, torus(*product((-1, 1), repeat=4)), (20,)),
    "QUADRATURE_STEP": plan(Quadrature, torus(*product((-1, 1), repeat=2)), (12,), 12, True),
    "QUADRATURE_ENTRY": plan(Quadrature, torus(*product((-1, 1), repeat=6)), (20,), 20, True),
    "QUADRATURE_PRODUCT": plan(
        Quadrature, torus((1, 0, 2), (0, 1, -1), (-1, -2, 1), (2, -1, -1), (-1, 1, 0)), (40,), 40, True
    ),
    "WRITTEN_TERM": writing_out,
    "VERTEX_ENTRY": search("VERTEX_ENTRY", lambda found: found.vertices),
    "SMALL_VERTEX_ENTRY": search("SMALL_VERTEX_ENTRY", SmallCones),
    "CLASS_ENTRY": small_cones((1, 0), (0, 1), (-3, -7), (-11, 5), (13, -17), (-19, -2), (4, -29), (9, 23)),
    "CLASS_PRODUCT": small_cones(*product(range(-2, 3), repeat=2)),
    "CONE_MEAN": lattice_points,
    "CONE_START": cones((1, 0), (0, 1), (-1, -1), (2, -1), (-2, 1), (1, 3)),
    "CONE_EDGE": cones((1, 0), (0, 1), (-3, -7), (-11, 5), (13, -17), (-19, -2), (4, -29)),
    "CONE_CALL": cones(*product((-1, 0, 1), repeat=2)),
    "CONE_WORD": cones(*[(7 * a + b, 5 * b - a) for a, b in WIDE], (1, 0)),
    "ELIMINATED_TERM": elimination,
}


def best_time(run):
    times = []
    while len(times) < 3 or sum(times) < 0.05:
        start = perf_counter()
        run()
        times.append(perf_counter() - start)
    return min(times)


def main():
    options.threads, options.progress = 1, False
    current = {name: getattr(costs, name) for name in PROBES}
    times = {name: best_time(probe()[1]) for name, probe in PROBES.items()}
    for _ in range(ROUNDS):
        for name, probe in PROBES.items():
            value, estimate = getattr(costs, name), probe()[0]
            setattr(costs, name, value * 1.01)
            share = 100 * (probe()[0] - estimate)
            # The other costs may explain all of the time by themselves; this one then only shrinks.
            setattr(costs, name, value * max((times[name] - estimate + share) / share, 1 / 2))
    print(f"{'Cost':24}{'In use':>10}{'Measured':>10}")
    for name, value in current.items():
        print(f"{name:24}{value:10.1e}{getattr(costs, name):10.1e}")


if __name__ == "__main__":
    main()
