"""
The three methods that find minimal generators as expanded polynomials.

``monomials``, for a diagonal group: the minimal invariant monomials.

A monomial is invariant if its exponent solves some linear equations and congruences. A product of monomials has the
sum of their exponents, so the generators are the Hilbert basis of that monoid, which Normaliz computes [Normaliz]_. On
shell, the multiples of the moment map's leading monomials are left out: each is a sum of the others.

``king``, where the identity component is a torus: King's algorithm. For finite groups it is Algorithm 3.8.2 of
Derksen and Kemper's *Computational Invariant Theory*, as [OSCAR]_ cites it.

Let `J` be the ideal, in all polynomials, of the generators so far. Averaging is linear over the invariants, so an
invariant of the next degree is a polynomial in earlier ones exactly if it lies in `J`. So it is enough to average
those invariant monomials of the torus that no leading monomial of `J` divides. Each is a generator of the torus's
invariants times a smaller one of the same kind, so the search ends when none is left to multiply. It does end: the
torus's invariants are finite over those of the group.

``linear_algebra``, for any group, on shell too: a search degree by degree (``search.py``).

Averaging is linear over the invariants, so restriction to the shell is onto: a generator there has the degree of one
off shell. Where chains prove that list complete, this one is too. Otherwise ``completeness.py`` looks for a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import lcm
from operator import add
from typing import NamedTuple

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent
from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.bases import averages, in_order, standard
from ..polynomials.monomials import CHEAPER, module_generators, ring_generators
from ..polynomials.rings import groebner_basis, monomial, polynomial, remainder
from ..polynomials.spans import Span
from ..reading.polynomials import terms_of
from ..runtime.algorithms import note
from ..runtime.limits import Budget
from ..runtime.processes import isolated
from ..runtime.progress import announce, steps
from .completeness import proven_generators
from .search import Counts, Search


class Request(NamedTuple):
    """
    A request for the minimal generators up to degree ``bound``, or for all of them.

    For a module, ``invariants`` returns the generators of its invariants.
    ``degrees`` returns the degrees in which a generator may lie, if they are proven.
    """

    action: Action
    bound: int | None
    counts: Counts
    invariants: Callable[[], list[MPolynomial]]
    degrees: Callable[[], Sequence[int] | None]


Method = Callable[[Request], Sequence[MPolynomial | TermArrays]]


def in_a_child(search: Callable[[], list[MPolynomial]], action: Action) -> list[MPolynomial]:
    """Run a search in Singular, which only a child process lets us stop."""
    ring = action.ring  # its field may start GAP, whose pool would use up the child's address space
    found = isolated(lambda: list(map(terms_of, search())), "the search for generators", CHEAPER)
    return in_order(action, [polynomial(ring, terms) for terms in found])


def diagonal_generators(action: Action, bound: int | None) -> list[Exponent]:
    """Return the generators for a diagonal group, up to degree ``bound``."""
    found = standard(action, (module_generators if action.is_module else ring_generators)(action, bound))
    return sorted(sorted(found, reverse=True), key=sum)


def _by_monomials(request: Request) -> list[MPolynomial]:
    """Return the generators."""
    note("monomials")
    exponents = diagonal_generators(request.action, request.bound)
    return [monomial(request.action.ring, e) for e in steps(exponents, "generators")]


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
    found: list[MPolynomial] = []
    while pending and (bound is None or min(pending) <= bound):
        announce(f"degree {min(pending)}, {len(found)} generators so far")
        candidates = _outside(action, pending.pop(min(pending)), leads)
        # Modulo a prime that keeps the ideal, these and the products span the degree; so they do over the field.
        denominator = lcm(*[int((c / f.lc()).denominator()) for f in ideal for c in f.coefficients()])
        span, polynomials = Span(), map(action.expanded, averages(action, candidates, denominator))
        new = [f for f in polynomials if span.add(remainder(f, ideal)) is None]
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


def _by_king(request: Request) -> list[MPolynomial]:
    """Return the generators."""
    note("king")
    invariants = request.invariants()
    return in_a_child(lambda: averaged_generators(request.action, request.bound, invariants), request.action)


def _by_linear_algebra(request: Request) -> list[TermArrays]:
    """Return the generators, or say that no proof is within reach."""
    note("linear_algebra")
    search = Search(request.action, request.counts)
    degrees = request.degrees() if request.bound is None else range(request.bound + 1)
    if degrees is None:
        return proven_generators(search)
    run = partial(search.up_to, max(degrees, default=-1), Budget(), degrees)
    return isolated(run, "the search for generators", CHEAPER) if request.action.space.moving_pairs() else run()


def generator_methods(action: Action) -> dict[str, Method]:
    """Return the methods that apply, by the names that users give. The first is the best."""
    found: dict[str, Method] = {}
    if action.congruences is not None:
        found["monomials"] = _by_monomials
    if not action.group.simple and all(action.has_weight_basis):
        found["king"] = _by_king
    return found | {"linear_algebra": _by_linear_algebra}
