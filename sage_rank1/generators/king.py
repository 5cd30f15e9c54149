"""
King's algorithm, where the identity component is a torus.

For finite groups it is Algorithm 3.8.2 of Derksen and Kemper's *Computational Invariant Theory*, as [OSCAR]_ cites it.

Let `J` be the ideal, in all polynomials, of the generators so far. Averaging is linear over the invariants, so an
invariant of the next degree is a polynomial in earlier ones exactly if it lies in `J`. So it is enough to average
those invariant monomials of the torus that no leading monomial of `J` divides. Each is a generator of the torus's
invariants times a smaller one of the same kind, so the search ends when none is left to multiply. It does end: the
torus's invariants are finite over those of the group.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from operator import add

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent
from ..polynomials.action import Action
from ..polynomials.bases import averages, in_order
from ..polynomials.monomials import CHEAPER, module_generators, ring_generators
from ..polynomials.rings import groebner_basis, polynomial, remainder
from ..polynomials.spans import Span
from ..reading.polynomials import terms_of
from ..runtime.processes import isolated
from ..runtime.progress import announce
from .search import Request


def in_a_child(search: Callable[[], list[MPolynomial]], action: Action) -> list[MPolynomial]:
    """Run a search in Singular, which only a child process lets us stop."""
    ring = action.ring  # its field may start GAP, whose pool would use up the child's address space
    tables = isolated(lambda: list(map(terms_of, search())), "the search for generators", CHEAPER)
    return in_order(action, [polynomial(ring, terms) for terms in tables])


def _outside(action: Action, exponents: set[Exponent], leads: list[MPolynomial]) -> list[Exponent]:
    """Return the monomials that none of ``leads`` divides, in falling order; one reduction tests them all."""
    return sorted(terms_of(remainder(polynomial(action.ring, dict.fromkeys(exponents, 1)), leads)), reverse=True)


def averaged_generators(action: Action, bound: int | None, invariants: Sequence[MPolynomial]) -> list[MPolynomial]:
    """Return the generators up to degree ``bound``; for a module, ``invariants`` are those of the ring."""
    circle = ring_generators(action, bound)
    pending: dict[int, set[Exponent]] = {}
    for exponent in module_generators(action, bound) if action.is_module else circle:
        pending.setdefault(action.degree(exponent), set()).add(exponent)
    top = 0 if bound is None else bound + 1
    ideal = groebner_basis([*invariants, *(action.shell.ideal() if action.space.on_shell else ())], degree=top)
    leads = [f.lm() for f in ideal]
    generators: list[MPolynomial] = []
    while pending and (bound is None or min(pending) <= bound):
        announce(f"degree {min(pending)}, {len(generators)} generators so far")
        candidates = _outside(action, pending.pop(min(pending)), leads)
        # Modulo a prime that keeps the ideal, these and the products span the degree; so they do over the field.
        denominator = lcm(*[int((c / f.lc()).denominator()) for f in ideal for c in f.coefficients()])
        span, polynomials = Span(), map(action.expanded, averages(action, candidates, denominator))
        new = [f for f in polynomials if span.add(remainder(f, ideal)) is None]
        generators += new
        if new and not action.is_module:
            ideal = groebner_basis(ideal + new, degree=top)
            leads = [f.lm() for f in ideal]
        for exponent in _outside(action, set(candidates), leads):
            room = None if bound is None else bound - action.degree(exponent)
            for step in (step for step in circle if room is None or sum(step) <= room):
                multiple = tuple(map(add, exponent, step))
                pending.setdefault(action.degree(multiple), set()).add(multiple)
    return generators


def by_king(request: Request) -> list[MPolynomial]:
    """Return the generators."""
    invariants = request.invariants()
    return in_a_child(lambda: averaged_generators(request.action, request.bound, invariants), request.action)
