r"""
Questions about a series that is too large to expand. Each answer is proven; ``None`` means that no proof was found.

Let `Q` be the quasi-polynomial of `H`. The expansion of `H` at infinity has the coefficients `H[d] - Q(d)`, for all
integers `d`. If the coefficients at one end have one sign, their partial sums vanish exactly until the first term.
Those sums are the coefficients of `H/(1 - t)`, so bisection finds that term.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import factorial, prod
from typing import NamedTuple
from zlib import crc32

from flint import fmpq, fmpq_poly

from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.integrals import product_of
from ..residues.methods.laurent import LaurentExpansion
from ..residues.methods.short_form import ShortTerm
from ..residues.planner.coefficient import coefficient
from ..residues.planner.sections import WaveValue
from ..residues.planner.series import planners
from ..residues.problem import Integral
from ..residues.section import Section
from ..runtime.progress import Progress, steps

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


def value_modulo(terms: Sequence[ShortTerm], names: Sequence[str]) -> int | None:
    """Return the least residue of the value at a point that depends only on the names of the variables."""
    point = [pow(3, crc32(name.encode()) + 1000, MODULUS) for name in names]

    def monomial(exponent: Sequence[int]) -> int:
        return prod([pow(x, k, MODULUS) for x, k in zip(point, exponent)])

    total = 0
    for c, exponent, factors in steps(terms, "evaluating"):
        denominator = int(c.q) * prod([pow(1 - monomial(e), r, MODULUS) for e, r in factors])
        if not denominator % MODULUS:
            return None
        total += int(c.p) * monomial(exponent) * pow(denominator, -1, MODULUS)
    return (total + MODULUS // 2) % MODULUS - MODULUS // 2


def in_total_degree(integral: Integral) -> Integral:
    """Return the series with all its variables equal."""
    return integral if integral.rank == 1 else integral.regraded([(1,)] * integral.rank)


def sections_of(integral: Integral) -> list[Section]:
    """Return sections that add up to a series in one variable, times its divisor."""
    return [section for part in planners(integral) for section in part.sections]


def at_one(integral: Integral) -> dict[int, fmpq]:
    r"""Return the non-zero Laurent coefficients in `\log t`, through the constant one, times the divisor."""
    return LaurentExpansion(sections_of(in_total_degree(integral)), 0).in_logarithm()


def _partial_sums(integral: Integral) -> Integral:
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


def valuation(integral: Integral, signs: Signs) -> int | None:
    """Return the lowest total degree of a non-zero series."""
    if signs.counts:
        sums = _partial_sums(in_total_degree(integral))
        return _first(lambda d: coefficient(sums, d))
    return next((d for d in range(SCANNED) if coefficient(integral, d)), None) if integral.rank == 1 else None


def _at_infinity(sections: Sequence[Section], d: int) -> fmpq:
    """Return the coefficient of `t^d` at infinity."""
    return (WaveValue(sections, d).run() if d >= 0 else 0) - WaveValue(sections, d, waves_only=True).run()


def degree(integral: Integral, signs: Signs) -> int | None:
    """Return the degree of a non-zero series in one variable, as a rational function."""
    sections = sections_of(integral)
    top = max([-1, *(section.degree_bound() for section in sections)])
    is_polynomial = signs.counts and min(at_one(integral)) == 0
    if signs.cohen_macaulay or is_polynomial:
        sums = sections_of(_partial_sums(integral))
        return top - _first(lambda k: _at_infinity(sums, top - k - 1))
    return next((d for d in steps(range(top, top - SCANNED, -1), "degree") if _at_infinity(sections, d)), None)


def is_palindromic(integral: Integral, signs: Signs, centre: int) -> bool | None:
    r"""
    Return whether `H(1/t) = \pm t^{-centre} H(t)`, for a non-zero series in one variable.

    Then `e^{-centre \cdot x/2} H(e^x)` is even or odd. For a Cohen-Macaulay domain it is enough that this holds through
    the constant term. The ring embeds into its canonical module, and the quotient has a pole or a value at 1 unless it
    is 0.
    """
    terms = at_one(integral)
    low = min(terms, default=0)
    shift = fmpq_poly([fmpq(-centre, 2) ** k / factorial(k) for k in range(1 - low)])
    centred = fmpq_poly([terms.get(m, 0) for m in range(low, 1)]) * shift
    if any([centred[k] for k in range(1, 1 - low, 2)]):
        return False
    return True if signs.cohen_macaulay else None
