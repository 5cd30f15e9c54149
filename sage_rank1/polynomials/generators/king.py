"""
Generators where the identity component is a torus, by King's algorithm, as [OSCAR]_ describes it for finite groups.

Let `J` be the ideal, in all polynomials, of the generators so far. Averaging is linear over the invariants, so an
invariant of the next degree is a polynomial in earlier ones exactly if it lies in `J`. So it is enough to average
those invariant monomials of the torus that no leading monomial of `J` divides. Each is a generator of the torus's
invariants times a smaller one of the same kind, so the search ends when none is left to multiply. It does end: the
torus's invariants are finite over those of the group.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ...reading.polynomials import terms_of
from ...residues.problem import Exponent
from ...runtime.progress import announce
from ..action import Action, CartesianAction
from ..lattice import module_generators, ring_generators
from ..rings import groebner_basis, monomial, normalised, polynomial, remainder
from ..spans import Span
from .method import Request, in_a_child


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
    ideal = groebner_basis([*invariants, *(action.shell.ideal if action.space.on_shell else ())], degree=top)
    leads = [f.lm() for f in ideal]
    found: list[MPolynomial] = []
    while pending and (bound is None or min(pending) <= bound):
        announce(f"degree {min(pending)}, {len(found)} generators so far")
        candidates = _outside(action, pending.pop(min(pending)), leads)
        span, new = Span(), []
        for exponent in candidates:
            f = action.reynolds(monomial(action.ring, exponent))
            if span.add(remainder(f, ideal)) is None:
                new.append(normalised(f))
        found += new
        if new and not action.is_module:
            ideal = groebner_basis(ideal + new, degree=top)
            leads = [f.lm() for f in ideal]
        for exponent in _outside(action, set(candidates), leads):
            room = None if bound is None else bound - action.degree(exponent)
            for step in (step for step in circle if room is None or sum(step) <= room):
                multiple = tuple(map(add, exponent, step))
                pending.setdefault(action.degree(multiple), set()).add(multiple)
    return found


def applies(action: Action) -> bool:
    """Return whether the identity component is a torus, on a basis of weight vectors."""
    return not action.space.group.roots and not isinstance(action, CartesianAction)


def find(request: Request) -> list[MPolynomial]:
    """Return the generators."""
    invariants = request.invariants()
    return in_a_child(lambda: averaged_generators(request.action, request.bound, invariants), request.action)
