r"""
Add a twisted constant term to its Galois conjugates, so that the engine never sees a root of unity.

The sum of `\zeta^j` over the primitive `n`-th roots of unity is an integer, Ramanujan's sum. So it is enough to free
the denominator of `\zeta`, and to sum the numerator term by term. There are three ways, tried in turn:

- Factors `1 - \zeta^j x` that make up a whole Galois orbit give a cyclotomic polynomial, which divides a binomial.
- Any other becomes a `1 - x^k` under a geometric sum (:mod:`..residues.arithmetic.rationalise`).
- If that would give many terms, the engine first integrates with `\zeta` as one more variable.

For low degrees alone, :func:`cut_off` expands those factors instead.
"""

from __future__ import annotations

from math import comb, gcd, prod
from operator import add

from flint import fmpz_poly

from ..arithmetic.cyclotomic import trace
from ..arithmetic.divisors import cover, divisors
from ..arithmetic.exponents import Exponent, Terms, collect, scaled
from ..residues import whole_series
from ..residues.analysis.poles import poles
from ..residues.arithmetic.rationalise import Factor, cleared_factors, cleared_numerator, size_bound
from ..residues.arithmetic.sparse import Sparse, require_terms
from ..residues.problem import ConstantTerm, Integral
from ..runtime.progress import steps

# Up to this many terms, clearing the roots of unity from the integrand costs nothing worth avoiding.
FEW_TERMS = 2000
# Beyond this many, an expansion in low degrees is itself too slow.
MOST_TERMS = 10**6
# The bound on the terms after clearing is taken to be so many times their true number.
SLACK_OF_BOUND = 50
# An expansion in low degrees is chosen if clearing would give so many times more terms.
LEAST_SAVING = 10


def galois_sum(numerator: Terms, factors: Terms, order: int, is_plain: bool) -> ConstantTerm:
    """Return the sum over the primitive roots of unity of this order. ``is_plain`` means one circle and no charges."""
    if order == 1:
        return ConstantTerm({e[:-1]: c for e, c in numerator.items()}, {e[:-1]: r for e, r in factors.items()})
    rank = len(next(iter(numerator))) - 1
    polynomial = Sparse.from_terms(numerator, rank + 1)
    angles: dict[Exponent, dict[int, int]] = {}
    for e, r in factors.items():
        angles.setdefault(e[:-1], {})[e[-1]] = r
    twisted: list[Factor] = []
    for monomial, counts in angles.items():
        binomials, cofactor = _whole_orbits(counts, order)
        twisted += [(scaled(monomial, k), 0, r) for k, r in binomials.items()]
        twisted += [(monomial, angle, r) for angle, r in counts.items() if r]
        if cofactor.degree() > 0:
            terms = {(*scaled(monomial, k), 0): int(c) for k, c in enumerate(cofactor.coeffs()) if c}
            polynomial *= Sparse.from_terms(terms, rank + 1)
    size = _size(polynomial, twisted, order)
    if size > FEW_TERMS and rank <= 3 and is_plain:
        # Treat the root of unity as one more variable: once z is gone, far fewer terms may have to be cleared.
        formal = ConstantTerm(
            collect(((*e[:-2], e[-1] % order, e[-2]), c) for e, c in polynomial.items()),
            collect(((*e[:-1], angle, e[-1]), r) for e, angle, r in twisted),
        )
        if all(pole.size() < size for pole in poles(formal.faithful())):
            fraction = whole_series(Integral((formal,), 1, rank))
            polynomial = Sparse.from_terms({(*e[:-1], 0, e[-1]): c for e, c in fraction.numerator.items()}, rank + 1)
            twisted = [((*e[:-1], 0), e[-1] % order, r) for e, r in fraction.factors.items()]
            size = _size(polynomial, twisted, order)
    require_terms(size // SLACK_OF_BOUND, rank)
    parts = cleared_numerator(polynomial.by_last_exponent(order), twisted, order)
    total = Sparse.from_terms({}, rank)
    for angle, part in parts.items():
        total += part.times(trace(angle, order))
    require_terms(len(total), rank)
    return ConstantTerm(dict(total.items()), collect(cleared_factors(twisted, order)))


def cut_off(numerator: Terms, factors: Terms, order: int, rank: int, degree: int) -> tuple[Terms, Terms] | None:
    """
    Expand the factors that have a root of unity, up to a total degree in the first ``rank`` variables.

    Clearing multiplies by geometric sums as long as the order, which a low degree does not need. Return ``None`` if
    that is no more work.
    """
    twisted = {e: r for e, r in factors.items() if e[-1] and any(e[:rank])}
    if not twisted:
        return None
    cleared = size_bound(
        1, [0] * (len(next(iter(twisted))) - 1), [(e[:-1], e[-1], r) for e, r in twisted.items()], order
    )
    if cleared <= FEW_TERMS:
        return None
    box = prod(1 + degree * max(abs(a) for a in column) for column in list(zip(*twisted))[:-1]) * 2 * order
    count = min(box, comb(degree + len(twisted), degree)) if min(degree, len(twisted)) < 100 else box
    if count > min(cleared // LEAST_SAVING, MOST_TERMS // len(numerator)):
        return None
    levels: dict[int, Terms] = {}
    for e, c in numerator.items():
        levels.setdefault(sum(e[:rank]), {})[e] = c
    for factor, r in steps(twisted.items(), "low degrees"):
        step = sum(factor[:rank])
        # From the top down, so that each term meets each power of the factor once.
        for level in sorted(levels, reverse=True):
            for k in range(1, (degree - level) // step + 1):
                higher = levels.setdefault(level + k * step, {})
                power, ways = scaled(factor, k), comb(k + r - 1, k)
                for e, c in levels[level].items():
                    key = (*map(add, e[:-1], power), (e[-1] + power[-1]) % order)
                    higher[key] = higher.get(key, 0) + ways * c
    low = {e: c for level, terms in levels.items() if level <= degree for e, c in terms.items() if c}
    return low, {e: r for e, r in factors.items() if e not in twisted}


def _size(polynomial: Sparse, twisted: list[Factor], order: int) -> int:
    """Bound the number of terms after the roots of unity are cleared."""
    if not any(angle for _, angle, _ in twisted):
        return 0
    spans = [top - low for top, low in zip(polynomial.top(), polynomial.shift)][:-1]
    return size_bound(len(polynomial), spans, twisted, order)


def _whole_orbits(counts: dict[int, int], order: int) -> tuple[dict[int, int], fmpz_poly]:
    """Take the whole Galois orbits out of ``counts``; return binomials, and what they have beyond those roots."""
    orbits: dict[int, list[int]] = {}
    for angle in counts:
        orbits.setdefault(order // gcd(angle, order), []).append(angle)
    powers = {d: min(counts[angle] for angle in orbit) for d, orbit in orbits.items() if len(orbit) == trace(0, d)}
    binomials = cover(powers.items())
    cofactor = fmpz_poly([1])
    for d, r in powers.items():
        for angle in orbits[d]:
            counts[angle] -= r
    # Each cyclotomic polynomial is raised once, to the power that is left over.
    for d in {d for k in binomials for d in divisors(k)}:
        excess = sum(r for k, r in binomials.items() if k % d == 0) - powers.get(d, 0)
        require_terms(d * excess, 1, excess)
        cofactor *= (fmpz_poly.cyclotomic(d) if d > 1 else fmpz_poly([1, -1])) ** excess
    return binomials, cofactor
