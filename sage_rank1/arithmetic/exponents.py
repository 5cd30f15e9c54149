"""Monomials as tuples of exponents, and polynomials as dicts of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from typing import TypeVar

# The exponents of t1, ..., tr and, inside a ConstantTerm, then that of z.
Exponent = tuple[int, ...]


Terms = dict[Exponent, int]


K = TypeVar("K")


def collect(items: Iterable[tuple[K, int]]) -> dict[K, int]:
    """Add up the values of equal keys, and drop the zeros."""
    totals: dict[K, int] = {}
    for key, value in items:
        totals[key] = totals.get(key, 0) + value
    return {key: value for key, value in totals.items() if value}


def scaled(exponent: Exponent, k: int) -> Exponent:
    """Return the exponent of a monomial's ``k``-th power."""
    return tuple([k * e for e in exponent])


def primitive(exponent: Exponent) -> tuple[Exponent, int]:
    """Return a non-zero exponent as a primitive one and its positive multiplier."""
    k = gcd(*exponent)
    return (exponent if k == 1 else tuple([e // k for e in exponent])), k


def substituted(exponent: Sequence[int], images: Sequence[Exponent]) -> Exponent:
    """Return the exponent that results when each variable becomes the monomial in ``images``."""
    return tuple(sum(e * i for e, i in zip(exponent, column)) for column in zip(*images))
