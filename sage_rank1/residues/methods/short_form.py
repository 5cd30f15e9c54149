r"""
The whole series as a short sum of fractions, for weights of any size.

A constant term is a sum of means, with several circles by way of its cones, and each of those a sum of leaves
(:mod:`..analysis.means`). A leaf is one monomial over binomials in `t` and in a generic variable `e^x`, and the series
is the constant coefficient in `x` of their sum.

Most leaves have no pole at `x = 0`, so `x` is simply dropped. A leaf with `k` factors that are free of `t` has a pole
of order `k`. Its other factors are then expanded that far, by

.. MATH::

    \frac{1}{1 - T e^{lx}} = \sum_i \frac{T^i \, (e^{lx} - 1)^i}{(1 - T)^{i + 1}}.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import factorial
from operator import add

from flint import fmpq, fmpq_poly

from ...arithmetic.exponents import Exponent, collect, scaled
from ...runtime.limits import approximately, fits, require, too_large
from ...runtime.progress import steps
from .. import costs
from ..analysis.means import Mean, exact_components, generically, leaf_count, leaves
from ..analysis.vertices import on_its_lattice
from ..arithmetic.truncated import mul_low
from ..problem import ConstantTerm, Integral
from .polyhedra import Polyhedron
from .reciprocity import generic_means

# A coefficient, an exponent, and the factors under them. The first non-zero entry of a factor is positive.
ShortTerm = tuple[fmpq, Exponent, tuple[tuple[Exponent, int], ...]]

# The generic entries end up in the coefficients, so they start small.
GENERIC_BITS = 16


def has_short_form(integral: Integral) -> bool:
    """Return whether :func:`short_form` is worth a try: with several circles, its vertices must be quickly found."""
    if integral.circles == 1:
        return True
    terms = [on_its_lattice(term, integral.rank) for term in integral.terms]
    searches = [Polyhedron(term, integral.rank).search(costs.VERTEX_ENTRY) for term in terms if _rank(term, integral)]
    return sum([search.seconds for search in searches]) < costs.QUICK


def _rank(term: ConstantTerm, integral: Integral) -> int:
    """Return the number of circles of one term."""
    return len(next(iter(term.numerator))) - integral.rank if term.numerator else 0


def means_of(integral: Integral, draw: Callable[[], int]) -> Iterator[Mean]:
    """Iterate over means that add up to an integral without its divisor, for one generic direction."""
    for term in integral.terms:
        term = term.faithful() if integral.circles == 1 else on_its_lattice(term, integral.rank)
        if integral.circles == 1:
            yield from generic_means(term, draw)
        elif _rank(term, integral):
            yield from Polyhedron(term, integral.rank).means(draw)
        else:
            numerator, factors = ({(*e, 0): c for e, c in part.items()} for part in (term.numerator, term.factors))
            yield from generic_means(ConstantTerm(numerator, factors), draw)


def short_form(integral: Integral) -> list[ShortTerm]:
    """Return terms that add up to an integral."""
    factors = max([len(term.factors) for term in integral.terms], default=0)
    size = costs.SHORT_TERM + costs.SHORT_TERM_ENTRY * integral.rank * factors

    def attempt(draw: Callable[[], int]) -> list[ShortTerm]:
        means = list(means_of(integral, draw))
        # The estimate is good to a factor of ten or so; the true number is watched below.
        expected = int(sum([leaf_count(mean.modulus, [a for a, _ in mean.factors]) for mean in means])) // 30
        require(expected * size, f"a short form of over {approximately(expected)} terms")
        found: dict[tuple[Exponent, tuple[tuple[Exponent, int], ...]], fmpq] = {}
        for leaf in steps((leaf for mean in means for leaf in leaves(mean)), "short form"):
            for c, exponent, factors in _without_generic_variable(leaf):
                found[exponent, factors] = found.get((exponent, factors), 0) + c
            if not fits(len(found) * size):
                raise too_large(2 * len(found) * size, f"a short form of over {len(found)} terms")
        return [(c / integral.divisor, exponent, factors) for (exponent, factors), c in found.items() if c]

    return generically(attempt, GENERIC_BITS)


def _without_generic_variable(leaf: Mean) -> Iterator[ShortTerm]:
    """Iterate over the terms of the constant coefficient of a leaf in the generic variable."""
    zero = (0,) * (len(leaf.terms[0][1]) - 1)
    sign, shift = leaf.sign, (*zero, 0)
    moving: list[Exponent] = []
    free: list[Exponent] = []
    for _, log in leaf.factors:
        if log[:-1] < zero:  # 1/(1 - x) is -(1/x)/(1 - 1/x)
            log, sign = scaled(log, -1), -sign
            shift = tuple(map(add, shift, log))
        (free if log[:-1] == zero else moving).append(log)
    order = len(free)
    for _, log, c in leaf.terms:
        *exponent, slope = map(add, log, shift)
        pole = Mean(1, sign, [(0, factor[-1:]) for factor in free], [(0, (slope,), c)])
        series = fmpq_poly(exact_components(pole, order + 1) if order else [sign * c])
        for product, powers in _expansions(series, [factor[-1] for factor in moving], order):
            raised = tuple(exponent)
            if order:
                for i, factor in zip(powers, moving):
                    raised = tuple([e + i * k for e, k in zip(raised, factor)])
            factors = collect([(factor[:-1], i + 1) for i, factor in zip(powers, moving)])
            yield product[order], raised, tuple(sorted(factors.items()))


def _expansions(series: fmpq_poly, slopes: Sequence[int], order: int) -> Iterator[tuple[fmpq_poly, tuple[int, ...]]]:
    """Iterate over the products of a series with powers of each `e^{lx} - 1` that do not vanish up to `x^{order}`."""
    if not (slopes and order):
        yield series, (0,) * len(slopes)
        return
    step = fmpq_poly([0, *(fmpq(slopes[0] ** n, factorial(n)) for n in range(1, order + 1))])
    for i in range(order + 1):
        if series:
            yield from ((product, (i, *powers)) for product, powers in _expansions(series, slopes[1:], order))
        series = mul_low(series, step, order + 1)
