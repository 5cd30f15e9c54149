r"""
Operations on integrals: writing out their numerators, sums, products, and a change of variables.

A *shear* is an invertible change of variables that trades charges for grades.

Put `t_i = t_i' \prod_j x_j^{k_j}` for each grade `t_i`. The exponent of a charge `x_j` rises by `k_j` times the degree,
so for large `k_j` no factor has a negative one. A monomial then clears those of the numerator.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from math import comb, lcm, prod
from operator import add, sub

from ...arithmetic.exponents import Exponent, Terms, collect, scaled
from ...arithmetic.root_systems import RootSystem
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from ..problem import ConstantTerm, Integral
from .fraction import Fraction
from .sparse import Sparse, require_terms

# A term of Weyl's factor is copied several times on its way to the cones.
BYTES_PER_WEYL_TERM = 3000

LOW_DEGREES = "ask for low degrees, with hilbert_function(d) or hilbert_series(expand=False).series(prec)"


def circle_count(integral: Integral) -> int:
    """Return the number of circles, or 0 if none occurs, as in a fraction."""
    exponents = (e for term in integral.terms for e in chain(term.numerator, term.factors))
    return integral.circles if any(any(e[integral.rank :]) for e in exponents) else 0


def _placed(integral: Integral, first: int, circles: int) -> list[ConstantTerm]:
    """Return the terms with their own circles from number ``first`` on, among so many in all."""
    rank, count = integral.rank, circle_count(integral)
    before, after = (0,) * first, (0,) * (circles - first - count)

    def moved(terms: Terms) -> Terms:
        return {(*e[:rank], *before, *e[rank : rank + count], *after): c for e, c in terms.items()}

    return [ConstantTerm(moved(term.numerator), moved(term.factors)) for term in integral.terms]


def merged(terms: list[ConstantTerm]) -> tuple[ConstantTerm, ...]:
    """Add up the terms that have the same factors, and drop those that cancel."""
    alike: dict[frozenset[tuple[Exponent, int]], list[ConstantTerm]] = {}
    for term in terms:
        alike.setdefault(frozenset(term.factors.items()), []).append(term)
    sums = [
        ConstantTerm(collect(item for term in same for item in term.numerator.items()), same[0].factors)
        for same in alike.values()
    ]
    return tuple([term for term in sums if term.numerator])


def exterior_character(coordinates: Terms, sign: int, order: int, grades: int, degree: int | None) -> Terms:
    """
    Return the product of the `(1 + sign x)^r`; with ``degree``, up to that total in the ``grades``.

    If the ``order`` is over 1, the last variable is a root of unity of that order.
    """
    size = len(next(iter(coordinates)))
    by_degree = {0: Sparse.from_terms({(0,) * size: 1}, size)}
    for x, r in steps(coordinates.items(), "odd summands"):
        step = 0 if degree is None else sum(x[:grades])
        room = degree or 0
        require_terms(min(r, room // step) if step else r, size, r)
        product: dict[int, Sparse] = {}
        for d, part in by_degree.items():
            highest = min(r, (room - d) // step) if step else r
            for k in steps(range(highest + 1), "odd summands"):
                term, total = part.shifted(scaled(x, k)).times(sign**k * comb(r, k)), d + k * step
                product[total] = product[total] + term if total in product else term
                require_terms(len(product[total]), size)
        by_degree = {d: part.wrapped(order) for d, part in product.items()} if x[-1] and order > 1 else product
        require_terms(sum(map(len, by_degree.values())), size)
    return {e: c for part in by_degree.values() for e, c in steps(part.items(), "odd summands")}


def require_weyl_factor(systems: Sequence[RootSystem]) -> None:
    """Refuse to write out Weyl's factor for too large a group."""
    count = prod([system.weyl_order for system in systems])
    require(count * BYTES_PER_WEYL_TERM, f"Weyl's factor with {approximately(count)} terms", LOW_DEGREES)


def weyl_factor(systems: Sequence[RootSystem], circles: int, height: int | None = None) -> Terms:
    r"""
    Return the product of the `1 - z^\alpha` over the positive roots, which is the signed sum of the `z^{\rho - w\rho}`.

    With ``height``, return only the terms that are sums of up to so many simple roots.
    """
    if height is None:
        require_weyl_factor(systems)
    roots = [
        (system.first + i, (*[0] * system.first, *root, *[0] * (circles - system.first - len(root))))
        for system in systems
        for i, root in enumerate(system.simple)
    ]
    found: Terms = {}
    level, sign = {(0,) * circles: 0}, 1
    while level:  # the elements of one length, each with its height
        found.update(dict.fromkeys(level, sign))
        require(
            len(found) * BYTES_PER_WEYL_TERM, f"Weyl's factor with over {len(found)} terms", "ask for a lower degree"
        )
        longer = {}
        for e, reached in steps(level.items(), "Weyl's factor"):
            for i, root in roots:
                rise = 1 - e[i]  # the reflection in this root adds so many copies of it
                if rise > 0 and (height is None or reached + rise <= height):
                    longer[tuple([a + rise * b for a, b in zip(e, root)])] = reached + rise
        level, sign = longer, -sign
    return found


def times_weyl_factor(term: ConstantTerm, systems: Sequence[RootSystem], rank: int) -> ConstantTerm:
    """Multiply a term in ``rank`` variables by Weyl's factor."""
    size = len(next(iter(term.numerator)))
    weyl = {(0,) * rank + a: c for a, c in weyl_factor(systems, size - rank).items()}
    product = Sparse.from_terms(term.numerator, size) * Sparse.from_terms(weyl, size)
    require_terms(len(product), size)
    return ConstantTerm(dict(product.items()), term.factors)


def sum_of(first: Integral, second: Integral) -> Integral:
    """Return the sum. Terms cancel if they differ only by a multiple of the weights."""
    divisor, circles = lcm(first.divisor, second.divisor), max(circle_count(first), circle_count(second), 1)
    terms = []
    for integral in (first, second):
        for term in map(ConstantTerm.faithful, _placed(integral, 0, circles)):
            term = max(term, term.mirrored(), key=lambda side: sorted(side.factors.items()))
            scale = divisor // integral.divisor
            terms.append(ConstantTerm({e: scale * c for e, c in term.numerator.items()}, term.factors))
    return Integral(merged(terms), divisor, first.rank, circles=circles)


def product_of(first: Integral, second: Integral) -> Integral:
    """Return the product, which has the circles of both."""
    circles = max(circle_count(first) + circle_count(second), 1)
    terms = []
    for left in _placed(first, 0, circles):
        for right in _placed(second, circle_count(first), circles):
            require_terms(len(left.numerator) * len(right.numerator), first.rank + circles)
            products = (
                (tuple(map(add, e, f)), c * d) for e, c in left.numerator.items() for f, d in right.numerator.items()
            )
            terms.append(ConstantTerm(collect(products), collect(chain(left.factors.items(), right.factors.items()))))
    return Integral(merged(terms), first.divisor * second.divisor, first.rank, circles=circles)


class ChargeShear:
    """The change of variables for an integral in which no factor has degree 0. ``integral`` is the result."""

    def __init__(self, integral: Integral) -> None:
        grades, size = integral.grades, integral.rank + integral.circles
        charges, factors = range(grades, integral.rank), [e for term in integral.terms for e in term.factors]
        self._grades = grades
        self._slopes, self._shift = [0] * size, [0] * size
        for i in charges:
            self._slopes[i] = max([-(e[i] // sum(e[:grades])) for e in factors], default=0)
        moved = [self._moved(e, 1) for term in integral.terms for e in term.numerator]
        for i in charges:
            self._shift[i] = -min([e[i] for e in moved], default=0)
        terms = [
            ConstantTerm(
                {self.image(e): c for e, c in term.numerator.items()},
                {self._moved(e, 1): r for e, r in term.factors.items()},
            )
            for term in integral.terms
        ]
        self.integral = Integral(tuple(terms), integral.divisor, integral.rank, circles=integral.circles)

    def _moved(self, exponent: Exponent, sign: int) -> Exponent:
        """Add to an exponent, or take from it, its degree times the slopes."""
        degree = sign * sum(exponent[: self._grades])
        return tuple([e + degree * k for e, k in zip(exponent, self._slopes)])

    def image(self, exponent: Exponent) -> Exponent:
        """Return where a term of the numerator or of the series goes."""
        return tuple(map(add, self._moved(exponent, 1), self._shift))

    def undone(self, fraction: Fraction) -> Fraction:
        """Return the series of the original integral, from that of the new one."""
        terms = {self._moved(tuple(map(sub, e, self._shift)), -1): c for e, c in fraction.numerator.items()}
        return Fraction.from_terms(terms, {self._moved(e, -1): r for e, r in fraction.factors.items()}, fraction.rank())
