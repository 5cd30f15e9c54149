"""Generators for the groups of dimension 1, from the invariant monomials of the circle."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add
from typing import Any

from ..residues.problem import Exponent
from ..series.conversions import terms_of
from .action import Action
from .bases import is_standard, standard
from .lattice import hilbert_basis, is_small, module_generators, monomials, top_degree
from .rings import groebner_basis, leading_exponent, monomial, normalised, polynomial, remainder
from .spans import Span


def diagonal_generators(action: Action, bound: int | None, invariants: Sequence[Any]) -> list[Exponent]:
    """Return the generators for a diagonal group up to degree ``bound``; a module needs the ring's ``invariants``."""
    weights, congruences = action.weights, action.congruences or []
    if bound is not None and not is_small(weights, congruences) and bound < min(top_degree(weights, congruences), 100):
        # Low degrees can be had where the whole Hilbert basis cannot.
        divisors = list(map(leading_exponent, invariants))
        found: list[Exponent] = []
        for d in range(not action.is_module, bound + 1):
            candidates = standard(action, monomials(action, [(1,)] * len(action.space.summands), (d,)))
            found += [e for e in candidates if is_standard(e, divisors if action.is_module else found)]
    else:
        found = standard(action, module_generators(action) if action.is_module else hilbert_basis(weights, congruences))
    found.sort(reverse=True)
    return sorted((e for e in found if bound is None or action.degree(e) <= bound), key=sum)


def _outside(action: Action, exponents: set[Exponent], leads: list[Any]) -> list[Exponent]:
    """Return the monomials that none of ``leads`` divides, in falling order; one reduction tests them all."""
    return sorted(terms_of(remainder(polynomial(action.ring, dict.fromkeys(exponents, 1)), leads)), reverse=True)


def averaged_generators(action: Action, bound: int | None, invariants: Sequence[Any]) -> list[Any]:
    """
    Return the generators of any group of dimension 1, up to degree ``bound``, by King's algorithm.

    An invariant is a new generator exactly if it is outside the ideal of the earlier ones. So it is enough to average
    the circle's monomials that are standard for that ideal; they form a finite order ideal, which ends the search.
    """
    padding = (0,) * (len(action.weights) - action.count)
    circle = [e + padding for e in hilbert_basis(action.weights[: action.count], [])]
    pending: dict[int, set[Exponent]] = {}
    for exponent in module_generators(action) if action.is_module else circle:
        pending.setdefault(action.degree(exponent), set()).add(exponent)
    ideal = groebner_basis([*invariants, *(action.shell.ideal if action.space.on_shell else ())])
    leads, found = [f.lm() for f in ideal], []
    while pending and (bound is None or min(pending) <= bound):
        candidates = _outside(action, pending.pop(min(pending)), leads)
        span, new = Span(), []
        for exponent in candidates:
            f = action.reynolds(monomial(action.ring, exponent))
            if span.add(remainder(f, ideal)) is None:
                new.append(normalised(f))
        found += new
        if new and not action.is_module:
            ideal = groebner_basis(ideal + new)
            leads = [f.lm() for f in ideal]
        for exponent in _outside(action, set(candidates), leads):
            for step in circle:
                multiple = tuple(map(add, exponent, step))
                pending.setdefault(action.degree(multiple), set()).add(multiple)
    return found
