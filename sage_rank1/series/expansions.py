"""Expansions that are read off a finished series."""

from __future__ import annotations

from flint import fmpz
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..reading.polynomials import terms_of
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.sparse import Sparse, require_terms
from ..residues.methods.laurent import LaurentExpansion
from ..residues.problem import Terms, collect, scaled
from ..runtime.kinds import AnyPolynomial
from ..runtime.limits import require
from ..runtime.progress import steps
from .conversions import rational


def plethystic_logarithm(terms: Terms, rank: int, precision: int, charges: int = 0) -> Terms:
    r"""Return `\sum_k \mu(k) \log H(t^k)/k` below a total degree; the last ``charges`` variables have none."""
    grades = rank - charges
    if precision and {e: c for e, c in terms.items() if not any(e[:grades])} != {(0,) * rank: 1}:
        raise ValueError(
            "the plethystic logarithm needs constant term 1, as the series of an algebra has"
            + f", not {terms.get((0,) * rank, 0)}" * (not charges)
        )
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
        for own, part in steps(list(zip(sums, parts[d - 1 : 0 : -1])), "logarithm"):
            total += own.product(part) if parts[d] else own * part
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
    require(degree * (i + 1) * (64 + 8 * i), f"{i + 1} polynomials of degree {degree}", "lower the index i")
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
