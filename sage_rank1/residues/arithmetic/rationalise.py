r"""
Clear a cyclic grading from a denominator.

A monomial `M` of class `c` modulo `n` has a least power `M^k` of class 0, and
`1/(1 - M) = (1 + M + \dots + M^{k-1})/(1 - M^k)`. The class is the exponent of `z` modulo a weight, or of a root of
unity.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from ...arithmetic.exponents import Exponent, scaled
from ...runtime.progress import steps
from .sparse import Sparse, require_terms

# The homogeneous parts of a polynomial, by class.
Graded = dict[int, Sparse]
# A monomial, its class and its multiplicity in the denominator.
Factor = tuple[Exponent, int, int]


def cleared_factors(factors: Sequence[Factor], modulus: int) -> list[tuple[Exponent, int]]:
    """Return the new denominator."""
    return [(scaled(exponent, modulus // gcd(c, modulus)), r) for exponent, c, r in factors]


def size_bound(terms: int, spans: Sequence[int], factors: Sequence[Factor], modulus: int) -> int:
    """Estimate the terms held at once while clearing, from the ``terms`` and exponent ranges of the numerator."""
    orders = [(modulus // gcd(c, modulus), exponent, r) for exponent, c, r in factors]
    count = terms
    for k, _, r in orders:
        count *= (k - 1) * r + 1
    count //= max((k for k, _, _ in orders), default=1)  # the last factor is solved for, not multiplied out
    box = 1
    for i, span in enumerate(spans):
        box *= span + 1 + sum((k - 1) * r * abs(exponent[i]) for k, exponent, r in orders)
    return min(count, box * modulus)


def cleared_numerator(parts: Graded, factors: Sequence[Factor], modulus: int) -> Graded:
    """Return the new numerator."""
    for exponent, c in steps(_passes(factors, modulus), "clearing a denominator"):
        parts = _times_geometric_sum(parts, exponent, c, modulus)
    return parts


def cleared_numerator_of_class_zero(parts: Graded, factors: Sequence[Factor], modulus: int) -> Sparse | None:
    """Return the part of class 0 of the new numerator, or ``None`` if there is none."""
    passes = _passes(factors, modulus)
    if not passes:
        return parts.get(0)
    exponent, c = passes.pop()
    parts = cleared_numerator(parts, [(e, residue, 1) for e, residue in passes], modulus)
    g = gcd(c, modulus)
    k = modulus // g
    inverse = pow(c // g, -1, k)
    return _sum([part.shifted(scaled(exponent, -(r // g) * inverse % k)) for r, part in parts.items() if r % g == 0])


def _passes(factors: Sequence[Factor], modulus: int) -> list[tuple[Exponent, int]]:
    """List each copy of each factor that needs a geometric sum, the shortest sums first."""
    passes = [(exponent, c % modulus) for exponent, c, r in factors if c % modulus for _ in range(r)]
    return sorted(passes, key=lambda factor: -gcd(factor[1], modulus))


def _sum(parts: list[Sparse]) -> Sparse | None:
    """Add polynomials in pairs, which keeps the sizes balanced."""
    while len(parts) > 1:
        unpaired = [parts[-1]] if len(parts) % 2 else []
        parts = [a + b for a, b in zip(parts[::2], parts[1::2])] + unpaired
    return parts[0] if parts else None


def _times_geometric_sum(parts: Graded, exponent: Exponent, c: int, modulus: int) -> Graded:
    """Slide a window along each cycle of classes, so that the cost is the size of the result."""
    g = gcd(c, modulus)
    k = modulus // g
    inverse = pow(c // g, -1, k)
    whole = scaled(exponent, k)
    cycles: dict[int, list[int]] = {}
    for residue in parts:
        cycles.setdefault(residue % g, []).append(residue)
    require_terms(4 * k * len(cycles), len(exponent))
    product: Graded = {}
    terms = 0
    for start, residues in cycles.items():
        window = _sum([parts[r].shifted(scaled(exponent, (start - r) // g * inverse % k)) for r in residues])
        assert window is not None
        product[start] = window
        for i in range(1, k):
            residue = (start + i * c) % modulus
            window = window.shifted(exponent)
            if residue in parts:
                window += parts[residue].times_binomial(whole)
                terms += len(window)
                require_terms(terms // 8, len(exponent))  # these stay inside FLINT, which packs them
            product[residue] = window
    return product
