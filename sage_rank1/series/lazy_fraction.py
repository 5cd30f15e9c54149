"""
A series as it is kept, and the questions that it answers even if it is too large to expand. Each answer is proven.

Let `Q` be the quasi-polynomial of `H`. The expansion of `H` at infinity has the coefficients `H[d] - Q(d)`, for all
integers `d`. If the coefficients at one end have one sign, their partial sums vanish exactly until the first term.
Those sums are the coefficients of `H/(1 - t)`, so bisection finds that term.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import factorial, prod
from typing import NamedTuple, Protocol
from zlib import crc32

from flint import fmpq, fmpq_poly

from ..arithmetic.exponents import Exponent
from ..residues import (
    LaurentExpansion,
    Residues,
    ShortTerm,
    WaveValue,
    coefficient,
    expansion_at_one,
    has_short_form,
    low_terms,
    short_form,
    whole_series,
)
from ..residues.arithmetic.fraction import Fraction, tidy
from ..residues.arithmetic.integrals import product_of
from ..residues.problem import Integral, Section
from ..runtime.cache import trim
from ..runtime.limits import if_small
from ..runtime.progress import Progress, steps
from .printing import rising

# Terms up to this degree are tried first, to show that a series is not 0.
LOW = 2

# Where the signs are not known, so many coefficients are tried one by one.
SCANNED = 64
# A series that has a non-zero value modulo this is not 0. It need not be prime for that.
MODULUS = 2**127 - 2721


class Signs(NamedTuple):
    """
    What is known of a series, up to a constant factor.

    If it ``counts`` dimensions, its coefficients have one sign. If it is that of a ``cohen_macaulay`` domain, so have
    those at infinity, which count the canonical module.
    """

    counts: bool = False
    cohen_macaulay: bool = False


UNKNOWN = Signs()


class Integrand(Protocol):
    """A series that is not yet computed."""

    def integral(self, degree: int | None, box: Exponent | None = None) -> Integral:
        """Return it as an integral, which need be right only up to a total degree, and within a box."""


class LazyFraction:
    """
    A numerator over factors `1 - t^e`, which is ``known`` or is expanded from an ``integral`` on demand.

    The last ``charges`` variables are fugacities. With those only the ``integrand`` is used, and ``integral`` is
    ``None``: what is done with it here knows no charges.
    """

    def __init__(self, value: Fraction | Integral | Integrand, charges: int, signs: Signs) -> None:
        self.known = value if isinstance(value, Fraction) else None
        self.integrand = None if isinstance(value, (Fraction, Integral)) else value
        if self.integrand is None or charges:
            self.integral = value if isinstance(value, Integral) else None
        self.charges, self.signs, self.is_large = charges, signs, False
        self._short: list[ShortTerm] | None = None

    @cached_property
    def integral(self) -> Integral | None:
        """The whole series as an integral, if it came as one."""
        return self.integral_to(None)

    def integral_to(self, degree: int | None, box: Exponent | None = None) -> Integral | None:
        """Return an integral that is right within these bounds. With odd summands it is far shorter than the whole."""
        return self.integral if self.integrand is None else self.integrand.integral(degree, box)

    def expanded(self) -> Fraction:
        """Return the fraction, whatever that costs."""
        if self.known is None:
            integral = self.integral or self.integral_to(None)
            assert integral is not None
            self.known = whole_series(integral) if self.charges else tidy(whole_series(integral).compact())
            trim()
        return self.known

    def if_small(self) -> Fraction | None:
        """Return the fraction, if it is known or quickly found."""
        if self.known is None and not self.is_large:
            self.is_large = if_small(self.expanded) is None
        return self.known

    def if_large(self) -> Integral | None:
        """Return the integral of a series that is not expanded unless a user asks for that."""
        return self.integral if self.if_small() is None else None

    def if_short(self) -> Integral | None:
        """The same, if that integral has a short form."""
        integral = self.if_large()
        return integral if integral is not None and self.has_short_form else None

    @cached_property
    def has_short_form(self) -> bool:
        """Whether the series came as an integral with a short form."""
        return self.integral is not None and has_short_form(self.integral)

    def short_terms(self) -> list[ShortTerm]:
        """Return the short form; where there is none, that is the fraction term by term."""
        if self._short is None and self.integral is not None and self.has_short_form:
            self._short = short_form(self.integral)
        if self._short is not None:
            return self._short
        factors = tuple(self.expanded().factors.items())
        return [(fmpq(c), e, factors) for e, c in sorted(self.expanded().numerator.items(), key=rising)]

    def sections(self) -> tuple[list[Section], int]:
        """Return sections and a divisor that make up a series in one variable."""
        if (integral := self.if_large()) is not None:
            return Residues(integral).sections(), integral.divisor
        return [self.expanded().section()] if self.expanded().numerator else [], 1

    def value_modulo(self, names: Sequence[str]) -> int | None:
        """Return the least residue of the value at a point that depends only on the names of the variables."""
        point = [pow(3, crc32(name.encode()) + 1000, MODULUS) for name in names]

        def monomial(exponent: Sequence[int]) -> int:
            return prod([pow(x, k, MODULUS) for x, k in zip(point, exponent)])

        total = 0
        for c, exponent, factors in steps(self.short_terms(), "evaluating"):
            denominator = int(c.q) * prod([pow(1 - monomial(e), r, MODULUS) for e, r in factors])
            if not denominator % MODULUS:
                return None
            total += int(c.p) * monomial(exponent) * pow(denominator, -1, MODULUS)
        return (total + MODULUS // 2) % MODULUS - MODULUS // 2

    def is_zero(self, names: Sequence[str]) -> bool:
        """Return whether the series is 0. Low terms, one value or the pole at 1 usually show that it is not."""
        if (integral := self.if_large()) is not None:
            if not integral.terms or low_terms(integral, (LOW,) * integral.rank, LOW).run():
                return not integral.terms
            if self.has_short_form and (not self.short_terms() or self.value_modulo(names)):
                return not self.short_terms()
            if self.signs.counts:
                return not _at_one(integral)
        return not self.expanded().numerator


def _in_total_degree(integral: Integral) -> Integral:
    """Return the series with all its variables equal."""
    return integral if integral.rank == 1 else integral.regraded([(1,)] * integral.rank)


def _at_one(integral: Integral) -> dict[int, fmpq]:
    r"""Return the non-zero Laurent coefficients in `\log t`, through the constant one, times the divisor."""
    return expansion_at_one(Residues(_in_total_degree(integral)), 0).in_logarithm()


def _partial_sums(integral: Integral) -> Integral:
    """Return the series over `1 - t`."""
    return product_of(integral, Fraction.from_terms({(0,): 1}, {(1,): 1}, 1).integral())


def _first(holds: Callable[[int], object]) -> int:
    """Return the least `k >= 0` for which something holds. It must hold for some, and then for all later ones."""
    low, high = -1, 0
    with Progress("bisecting") as progress:
        while not holds(high):
            low, high = high, 2 * high + 1
            progress.advance(0)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if holds(middle) else (middle, high)
            progress.advance(0)
    return high


def valuation(series: LazyFraction, grades: int) -> int:
    """Return the lowest total degree of a non-zero series, in its first variables."""
    integral = series.if_short()
    if integral is not None and series.signs.counts:
        sums = _partial_sums(_in_total_degree(integral))
        return _first(lambda d: coefficient(sums, d))
    if integral is not None and integral.rank == 1:
        for d in range(SCANNED):
            if coefficient(integral, d):
                return d
    return min(sum(e[:grades]) for e, _ in series.expanded().numerator.items())


def _at_infinity(sections: Sequence[Section], d: int) -> fmpq:
    """Return the coefficient of `t^d` at infinity."""
    return (WaveValue(sections, d).run() if d >= 0 else 0) - WaveValue(sections, d, waves_only=True).run()


def degree(series: LazyFraction) -> Exponent:
    """Return the degree of a non-zero series in each variable, as a rational function."""
    integral = series.if_short()
    if integral is not None and integral.rank == 1:
        if series.signs.counts and min(at_one := _at_one(integral)) == 0:  # a polynomial
            partial_sums = _partial_sums(integral)
            return (_first(lambda d: coefficient(partial_sums, d) * integral.divisor == at_one[0]),)
        sections = Residues(integral).sections()
        top = max([-1, *(section.degree_bound() for section in sections)])
        if series.signs.cohen_macaulay:
            sums = Residues(_partial_sums(integral)).sections()
            return (top - _first(lambda k: _at_infinity(sums, top - k - 1)),)
        for d in steps(range(top, top - SCANNED, -1), "degree"):
            if _at_infinity(sections, d):
                return (d,)
    return series.expanded().degree()


def pole_order(series: LazyFraction) -> int:
    """Return the order of the pole at 1 of a series in one variable, or 0."""
    if (integral := series.if_short()) is not None:
        return -min(_at_one(integral), default=0)
    return max(series.expanded().pole_order(), 0) if series.expanded().numerator else 0


def laurent_coefficient(series: LazyFraction, power: int) -> fmpq:
    """Return the coefficient of this power of `1 - t`."""
    if (integral := series.if_large()) is not None:
        return expansion_at_one(Residues(integral), power).run().get(power, fmpq(0)) / integral.divisor
    return LaurentExpansion(series.sections()[0], power).run().get(power, fmpq(0))


def is_palindromic(series: LazyFraction) -> bool:
    r"""
    Return whether `H(1/t) = \pm t^{-c} H(t)`, for a non-zero series.

    Then `e^{-cx/2} H(e^x)` is even or odd. For a Cohen-Macaulay domain it is enough that this holds through the
    constant term. The ring embeds into its canonical module, and the quotient has a pole or a value at 1 unless it
    is 0.
    """
    integral = series.if_short()
    if integral is not None and integral.rank == 1:
        centre, terms = degree(series)[0] + valuation(series, 1), _at_one(integral)
        low = min(terms, default=0)
        shift = fmpq_poly([fmpq(-centre, 2) ** k / factorial(k) for k in range(1 - low)])
        centred = fmpq_poly([terms.get(m, 0) for m in range(low, 1)]) * shift
        has_parity = not any([centred[k] for k in range(1, 1 - low, 2)])
        if series.signs.cohen_macaulay or not has_parity:
            return has_parity
    # Reversal turns the lexicographic order round, so it pairs the terms from both ends.
    numerator = list(series.expanded().numerator.items())
    ends = list(zip(numerator, reversed(numerator)))
    centres = {tuple(map(sum, zip(e, f))) for (e, _), (f, _) in ends}
    return len(centres) == 1 and any(all(c == sign * d for (_, c), (_, d) in ends) for sign in (1, -1))
