"""
The generators of a diagonal group: the minimal invariant monomials.

A monomial is invariant if its exponent solves some linear equations and congruences. A product of monomials has the
sum of their exponents, so the generators are the Hilbert basis of that monoid, which Normaliz computes [Normaliz]_. On
shell, the multiples of the moment map's leading monomials are left out: each is a sum of the others.
"""

from __future__ import annotations

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent
from ..polynomials.action import Action
from ..polynomials.bases import standard
from ..polynomials.monomials import module_generators, ring_generators
from ..polynomials.rings import monomial
from ..runtime.progress import steps
from .search import Request


def diagonal_generators(action: Action, bound: int | None) -> list[Exponent]:
    """Return the exponents of the generators, up to degree ``bound``."""
    exponents = standard(action, (module_generators if action.is_module else ring_generators)(action, bound))
    return sorted(sorted(exponents, reverse=True), key=sum)


def by_monomials(request: Request) -> list[MPolynomial]:
    """Return the generators."""
    exponents = diagonal_generators(request.action, request.bound)
    return [monomial(request.action.ring, e) for e in steps(exponents, "generators")]
