"""Rational functions whose denominators stay products of binomials."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from math import gcd
from typing import Any

import numpy as np

from ...arithmetic.divisors import cover, prime_divisors, vanishing_orders
from ...arithmetic.exponents import Exponent, Terms, collect, primitive, scaled, substituted
from ...runtime.limits import ONE_COEFFICIENT, approximately, require
from .. import costs
from ..problem import ConstantTerm, Integral, Section
from .dense import Dense, Packed, times_binomials
from .limbs import Limbs
from .sparse import Sparse
from .words import Array

# With more large coefficients than this, a reduction is quicker on their limbs.
LONG = 300


def _by_direction(factors: Terms) -> dict[Exponent, dict[int, int]]:
    """Group factors by their primitive exponent, each under its multiplier."""
    directions: dict[Exponent, dict[int, int]] = {}
    for exponent, r in factors.items():
        direction, k = primitive(exponent)
        directions.setdefault(direction, {})[k] = r
    return directions


def common_multiple(first: Terms, second: Terms) -> Terms:
    """Return a small product of binomials that two others divide."""
    common = _by_direction(first)
    for direction, binomials in _by_direction(second).items():
        if direction in common:
            binomials = cover(chain(vanishing_orders(binomials).items(), vanishing_orders(common[direction]).items()))
        common[direction] = binomials
    return {scaled(direction, k): r for direction, binomials in common.items() for k, r in binomials.items()}


@dataclass(frozen=True, eq=False)
class Fraction:
    """
    ``numerator`` over the product of the `(1 - t^e)^r`, where ``factors`` maps each `e` to its `r`.

    The first non-zero entry of every `e` is positive.
    """

    numerator: Dense | Sparse | Packed
    factors: Terms

    @staticmethod
    def from_terms(terms: Terms, factors: Terms, rank: int) -> Fraction:
        """Return the fraction with this numerator."""
        return Fraction(Sparse.from_terms(terms, rank), factors).compact()

    def rank(self) -> int:
        """Return the number of variables."""
        return 1 if isinstance(self.numerator, Dense) else len(self.numerator.top())

    def compact(self) -> Fraction:
        """Switch to a dense numerator where it and the denominator are short."""
        numerator = self.numerator
        if isinstance(numerator, Sparse) and self.rank() == 1:
            degree = max([numerator.top()[0], *(k for (k,) in self.factors)])
            if degree < costs.DENSE_DEGREE + costs.DENSE_GAP * len(numerator):
                return Fraction(Dense.from_terms({e: c for (e,), c in numerator.items()}), self.factors)
        return self

    def over(self, factors: Terms) -> Fraction | None:
        """Return the same function with another denominator, or ``None`` if that does not clear its poles."""
        numerator: Dense | Sparse | None = (
            self.numerator.sparse() if isinstance(self.numerator, Packed) else self.numerator
        )
        assert numerator is not None
        if not numerator:
            return Fraction(numerator, factors)
        missing = sorted((sum(map(abs, e)), e, r - self.factors.get(e, 0)) for e, r in factors.items())
        if isinstance(numerator, Dense):
            longest = costs.DENSE_FACTOR + costs.DENSE_GAP * len(numerator.values)
            if any(k > longest for k, _, r in missing if r > 0):
                numerator = numerator.sparse()
        for _, exponent, r in missing:
            for _ in range(r):
                numerator = numerator.times_binomial(exponent)
        for exponent, r in self.factors.items():
            for _ in range(r - factors.get(exponent, 0)):
                numerator = numerator.over_binomial(exponent)
                if numerator is None:
                    return None
        return Fraction(numerator, factors)

    def __add__(self, other: Fraction) -> Fraction:
        if not (self.numerator and other.numerator):
            return self if self.numerator else other
        factors = common_multiple(self.factors, other.factors)
        first, second = self.over(factors), other.over(factors)
        assert first is not None and second is not None
        if isinstance(first.numerator, Dense) and isinstance(second.numerator, Dense):
            total: Dense | Sparse = first.numerator + second.numerator
        else:
            total = first.numerator.sparse() + second.numerator.sparse()
        # A pole can cancel only if both summands have it.
        return Fraction(total, factors).reduced(_by_direction(self.factors).keys() & _by_direction(other.factors))

    def __mul__(self, other: Fraction) -> Fraction:
        factors = collect(chain(self.factors.items(), other.factors.items()))
        return Fraction(self.numerator.sparse() * other.numerator.sparse(), factors).compact()

    def derivative(self, i: int) -> Fraction:
        """Return the reduced derivative by variable ``i``."""

        def lowered(e: Exponent) -> Exponent:
            return (*e[:i], e[i] - 1, *e[i + 1 :])

        terms = {lowered(e): c * e[i] for e, c in self.numerator.items() if e[i]}
        total = Fraction.from_terms(terms, self.factors, self.rank())
        for e, r in self.factors.items():
            if e[i]:
                total += self * Fraction.from_terms({lowered(e): r * e[i]}, {e: 1}, self.rank())
        return total.reduced()

    def times(self, number: int) -> Fraction:
        """Multiply by a non-zero integer."""
        return Fraction(self.numerator.times(number), self.factors)

    def divided(self, number: int) -> Fraction:
        """Divide by a positive integer that divides the numerator."""
        return self if number == 1 else Fraction(self.numerator.over(number), self.factors)

    def reduced(self, directions: Collection[Exponent] | None = None) -> Fraction:
        """
        Cancel until each factor `1 - x^k`, with `x` primitive, has a pole of full order at the `k`-th roots of unity.

        Equal functions then have equal forms. ``directions`` restricts the work to some `x`.
        """
        numerator: Any = self.numerator
        if not numerator:
            return Fraction(numerator, {})
        if type(numerator) is Dense and numerator.values.dtype == object and len(numerator.values) > LONG:
            numerator = Limbs.of(numerator)
        if type(numerator) in (Dense, Limbs) and not any([numerator.may_vanish((1,), k) for (k,) in self.factors]):
            return self
        factors: Terms = {}
        for direction, binomials in _by_direction(self.factors).items():
            while binomials:
                k = max(binomials)
                exponent, r = scaled(direction, k), binomials.pop(k)
                while r and (directions is None or direction in directions) and numerator.may_vanish(direction, k):
                    quotient = numerator.over_binomial(exponent)
                    if quotient is None and k > 1:
                        # Drop the primitive roots alone: all others are roots of some 1 - x^(k/p).
                        lower = [k // p for p in prime_divisors(k)]
                        product = numerator
                        for j in lower:
                            product = product.times_binomial(scaled(direction, j))
                        quotient = product.over_binomial(exponent)
                        if quotient is not None:
                            for j in lower:
                                binomials[j] = binomials.get(j, 0) + 1
                    if quotient is None:
                        break
                    numerator, r = quotient, r - 1
                if r:
                    factors[exponent] = r
        return Fraction(numerator.dense() if type(numerator) is Limbs else numerator, factors)

    def regraded(self, images: Sequence[Exponent]) -> Fraction:
        """Replace each variable by a monomial; no factor may become 0."""
        terms = collect((substituted(e, images), c) for e, c in self.numerator.items())
        factors = collect((substituted(e, images), r) for e, r in self.factors.items())
        return Fraction.from_terms(terms, factors, len(images[0]))

    def section(self) -> Section:
        """Return this fraction of one variable as a section."""
        return Section(1, {e: c for (e,), c in self.numerator.items()}, {k: r for (k,), r in self.factors.items()})

    def integral(self, charges: int = 0, circles: int = 1) -> Integral:
        """Return this fraction as a constant term in which no circle occurs."""
        zero = (0,) * circles
        numerator, factors = ({e + zero: c for e, c in part.items()} for part in (self.numerator, self.factors))
        terms = (ConstantTerm(numerator, factors),) if numerator else ()
        return Integral(terms, 1, self.rank(), charges=charges, circles=circles)

    def degree(self) -> Exponent:
        """Return the degree in each variable, as a rational function."""
        return tuple(top - sum(e[i] * r for e, r in self.factors.items()) for i, top in enumerate(self.numerator.top()))

    def pole_order(self) -> int:
        """Return the order of the pole at 1 of a non-zero fraction of one variable; a zero counts negatively."""
        order = sum(self.factors.values())
        if isinstance(self.numerator, Dense):
            quotient: Dense | None = self.numerator
            while quotient is not None and (quotient := quotient.over_binomial((1,))) is not None:
                order -= 1
            return order
        terms = [(e, c) for (e,), c in self.numerator.items()]
        while not sum(c for _, c in terms):
            terms, order = [(e, c * e) for e, c in terms], order - 1
        return order


def first_coefficients(fraction: Fraction, length: int) -> Array:
    """Return the first ``length`` coefficients of a fraction of one variable."""
    order = sum(fraction.factors.values())
    bits = min(order * length.bit_length(), length * order.bit_length())
    size = length * (costs.LISTED_COEFFICIENT + bits // 2)
    require(size, f"a list of {approximately(length)} coefficients", ONE_COEFFICIENT)
    numerator = fraction.numerator
    if not isinstance(numerator, Dense):
        numerator = Dense.from_terms({e: c for (e,), c in numerator.items() if e < length})
    values = np.zeros(length, numerator.values.dtype)
    if numerator.low < length:
        head = numerator.values[: length - numerator.low]
        values[numerator.low : numerator.low + len(head)] = head
    return times_binomials(values, {k: -r for (k,), r in fraction.factors.items()})


# Choose, among the denominators of a fraction of one variable, the one that a paper would print.


# Beyond this many coefficients nobody reads the numerator, and the search would cost more than the series.
READABLE = 200


def tidy(fraction: Fraction) -> Fraction:
    """Rewrite a reduced fraction with as many factors as its pole order, where that does not inflate the numerator."""
    if not isinstance(fraction.numerator, Dense) or not fraction.factors:
        return fraction
    merged = _merged(fraction.numerator, sorted([k for (k,), r in fraction.factors.items() for _ in range(r)]))
    if merged is None:
        return fraction
    numerator, degrees = merged
    if len(numerator.values) <= READABLE:
        numerator, degrees = _shortened(numerator, degrees)
    return Fraction(numerator, collect([((k,), 1) for k in degrees]))


def _merged(numerator: Dense, degrees: list[int]) -> tuple[Dense, list[int]] | None:
    """Replace pairs of factors by one of their lcm until 1 is no root, or give up at half as much degree again."""
    budget = 6 + sum(degrees) // 2
    while numerator.may_vanish((1,), 1):
        pairs = [(j * k // gcd(j, k) - j - k, j, k) for j, k in combinations(sorted(set(degrees)), 2) if k % j]
        for growth, j, k in sorted([pair for pair in pairs if pair[0] <= budget]):  # noqa: B007
            if numerator.over_binomial((gcd(j, k),)) is not None:
                break
        else:
            return None
        quotient = numerator.times_binomial((growth + j + k,)).over_binomial((k,))
        assert quotient is not None
        quotient = quotient.over_binomial((j,))
        assert quotient is not None
        numerator, budget = quotient, budget - growth
        degrees = [*degrees, growth + j + k]
        degrees.remove(j)
        degrees.remove(k)
    return numerator, degrees


def _shortened(numerator: Dense, degrees: list[int]) -> tuple[Dense, list[int]]:
    """Double a degree if that clears the minus signs at no cost in terms, as in `(1 - x + x^2)(1 + x)`."""
    if min(numerator.values.tolist()) < 0:
        for k in sorted(set(degrees)):
            if k < len(numerator.values):
                doubled = numerator + Dense(numerator.values, numerator.low + k, numerator.height)
                if len(doubled) <= len(numerator) and doubled.values.min() >= 0:
                    i = degrees.index(k)
                    return doubled, [*degrees[:i], 2 * k, *degrees[i + 1 :]]
    return numerator, degrees
