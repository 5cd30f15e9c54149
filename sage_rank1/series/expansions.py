"""Expansions of a series: one coefficient, the first few, their plethystic logarithm, and iterated Laurent series."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import comb

from flint import fmpz
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..arithmetic.exponents import Exponent, Terms, collect, scaled
from ..reading.polynomials import terms_of
from ..residues import LaurentExpansion, WaveValue, coefficient, low_terms
from ..residues.arithmetic.dense import BYTES_PER_COEFFICIENT
from ..residues.arithmetic.fraction import Fraction, first_coefficients
from ..residues.arithmetic.sparse import Sparse, require_terms
from ..residues.costs import PATIENCE, WORD
from ..residues.plans import is_quick
from ..residues.problem import Integral
from ..runtime.kinds import AnyPolynomial
from ..runtime.limits import ONE_COEFFICIENT, approximately, require
from ..runtime.progress import steps
from .conversions import rational
from .lazy_fraction import LazyFraction
from .sizes import BYTES_PER_NUMBER, BYTES_PER_OBJECT, STEPS_PER_WANTED

# Past these degrees a small closed form is the shorter way to low terms: in two variables, and with fugacities.
HIGH_IN_TWO, HIGH_WITH_FUGACITIES = 12, 30
# Up to this degree, or so many periods of a factor, expanding a fraction is quicker than its quasi-polynomial.
SHORT_EXPANSION, PERIODS_EXPANDED = 500, 4
# Past this degree, a coefficient of a sparse fraction comes from its waves.
LONG_EXPANSION = 10**6


def _to_truncate(series: LazyFraction, degree: int, box: Exponent) -> Integral:
    """With a variable for nearly every factor the integral is the shorter way; with few, the fraction is."""
    is_high = degree > HIGH_WITH_FUGACITIES if series.charges else len(box) == 2 and degree > HIGH_IN_TWO
    integral = None if is_high and series.if_small() is not None else series.integral_to(degree, box)
    if integral is None or (integral.circles > 1 and integral.has_slack()):
        return series.expanded().integral(series.charges)
    return integral


def first_terms(series: LazyFraction, length: int) -> list[int]:
    """Return the first coefficients in one variable."""
    top = max(length - 1, 0)
    integral = series.integral_to(top) if series.known is None else None
    if integral and integral.circles > 1 and is_quick(direct := low_terms(integral, (top,), top), PATIENCE):
        terms = direct.run()
        return [terms.get((d,), 0) for d in range(length)]
    if integral and series.if_small() is None:
        require(BYTES_PER_NUMBER * length, f"a list of {approximately(length)} coefficients", ONE_COEFFICIENT)
        return [coefficient(integral, d) for d in steps(range(length), "coefficients")]
    return first_coefficients(series.expanded(), length).tolist()


def terms_within(series: LazyFraction, box: Exponent, degree: int, corner_only: bool = False) -> Terms:
    """Return the terms whose grades are within ``box`` and add up to at most ``degree``, or only those at ``box``."""
    if degree < 0:
        return {}
    if series.charges:
        require(BYTES_PER_OBJECT * degree, f"an expansion to degree {approximately(degree)}", "ask for fewer terms")
    elif len(box) == 1:
        return {(d,): c for d, c in enumerate(first_terms(series, degree + 1)) if c}
    integral = _to_truncate(series, degree, box)
    return low_terms(integral, box, degree, corner_only).run()


def coefficient_of(
    series: LazyFraction, degree: Exponent, quasi_polynomial: Callable[[], Callable[[int], int]], has_tables: bool
) -> int:
    """Return one coefficient, without fugacities. If it ``has_tables``, the quasi-polynomial is the quickest way."""
    if min(degree) < 0:
        return 0
    if len(degree) > 1:
        shorter = partial(_to_truncate, series, sum(degree), degree)
        return coefficient(series.integral_to(sum(degree), degree) or shorter(), degree, shorter=shorter)
    (d,) = degree
    if series.known is None and (integral := series.integral_to(d)):
        return coefficient(integral, d)
    fraction = series.expanded()
    if len(fraction.factors) == 1 and len(fraction.numerator) < d:
        (((k,), r),) = fraction.factors.items()
        reaching = [((d - e) // k, c) for (e,), c in fraction.numerator.items() if e <= d and (d - e) % k == 0]
        return sum(c * comb(power + r - 1, r - 1) for power, c in reaching)
    longest = max([SHORT_EXPANSION, *(PERIODS_EXPANDED * k for (k,) in fraction.factors)])
    if d > fraction.degree()[0] and (has_tables or d > longest):
        return quasi_polynomial()(d)
    if d > LONG_EXPANSION and len(fraction.numerator) < d // STEPS_PER_WANTED:
        return int(WaveValue([fraction.section()], d).run().p)
    return int(first_coefficients(fraction, d + 1)[d])


def plethystic_logarithm(terms: Terms, rank: int, precision: int, charges: int = 0) -> Terms:
    r"""Return `\sum_k \mu(k) \log H(t^k)/k` below a total degree; the last ``charges`` variables have none."""
    grades = rank - charges
    if precision and {e: c for e, c in terms.items() if not any(e[:grades])} != {(0,) * rank: 1}:
        found = "" if charges else f", not {terms.get((0,) * rank, 0)}"
        raise ValueError(f"the plethystic logarithm needs constant term 1, as the series of an algebra has{found}")
    require(precision**2, f"a logarithm to precision {precision}", "lower the precision")
    if rank == 1:
        series = PolynomialRing(ZZ, "t")({e: c for (e,), c in terms.items()})
        quotient = series.derivative().multiplication_trunc(series.inverse_series_trunc(precision or 1), precision)
        derivative: Terms = {(d + 1,): int(c) for d, c in enumerate(quotient.list()[: max(precision - 1, 0)]) if c}
    else:
        derivative = _logarithmic_derivative(terms, rank, grades, precision)
    total = collect(
        (scaled(e, k), int(fmpz(k).moebius_mu()) * c)
        for e, c in steps(derivative.items(), "logarithm")
        for k in range(1, (precision - 1) // sum(e[:grades]) + 1)
    )
    return {e: c // sum(e[:grades]) for e, c in total.items()}


def _logarithmic_derivative(terms: Terms, rank: int, grades: int, precision: int) -> Terms:
    """Apply Euler's operator to the logarithm, by Newton's identities on the homogeneous parts."""
    graded: list[Terms] = [{} for _ in range(precision)]
    for e, c in terms.items():
        graded[sum(e[:grades])][e] = c
    parts = [Sparse.from_terms(part, rank) for part in graded]
    sums: list[Sparse] = []
    for d in steps(range(1, precision), "logarithm"):
        # A product has about as many terms as the part of its degree, far fewer than Sparse would fear.
        require_terms(4 * len(parts[d]), rank)
        total = parts[d].times(-d)
        for power_sum, part in steps(list(zip(sums, parts[d - 1 : 0 : -1])), "logarithm"):
            total += power_sum.product(part) if parts[d] else power_sum * part
        sums.append(total.times(-1))
    return {e: c for part in sums for e, c in part.items()}


def iterated_laurent(fraction: Fraction, first: int, i: int, j: int) -> Rational:
    r"""
    Expand at 1 in the variable of index ``first``, then in the other; return coefficient ``j`` of coefficient ``i``.

    Each index counts from the first non-zero coefficient of its expansion.
    """
    if not fraction.numerator:
        return QQ.zero()
    terms = [(e[first], e[1 - first], c) for e, c in fraction.numerator.items()]
    factors = [(e[first], e[1 - first], r) for e, r in fraction.factors.items()]
    degree = max(b for _, b, _ in terms) + (i + 1) * sum(b * r for _, b, r in factors)
    require(
        degree * (i + 1) * (BYTES_PER_COEFFICIENT + WORD * i),
        f"{i + 1} polynomials of degree {degree}",
        "lower the index i",
    )
    ring = PolynomialRing(QQ, "t")
    t = ring.gen()

    def taylor(k: int) -> AnyPolynomial:
        # The numerator's coefficient of v^k, where v is 1 less the first variable.
        return (-1) ** k * ring(collect((b, c * int(Integer(a).binomial(k))) for a, b, c in terms))

    valuation = 0
    while not taylor(valuation):
        valuation += 1
    # With v = unit * w every coefficient stays a polynomial.
    unit = ring.prod(1 - t**b for b in {b for _, b, _ in factors if b})
    series = [taylor(valuation + k) * unit**k for k in range(i + 1)]
    poles = [(b, i) for b in {b for _, b, _ in factors if b}]
    for a, b, r in steps(factors, "iterated expansion"):
        binomials = [(-1) ** k * Integer(a).binomial(k) for k in range(i + 2)]
        if b:
            scale, tail = 1, [binomials[k] * t**b * unit**k // (1 - t**b) for k in range(i + 1)]
            poles.append((b, r))
        else:
            scale, tail = a, [binomials[k + 1] * unit**k / a for k in range(i + 1)]
        for _ in range(r):
            for k in range(i + 1):
                series[k] = series[k] / scale + sum(tail[n] * series[k - n] for n in range(1, k + 1))
    if not series[i]:
        return QQ.zero()
    numerator = {e: int(c) for e, c in terms_of(series[i].numerator()).items()}
    coefficient = Fraction.from_terms(numerator, collect(((b,), r) for b, r in poles), 1)
    top = j - coefficient.pole_order()
    return rational(LaurentExpansion([coefficient.section()], top).run().get(top, 0)) / series[i].denominator()
