"""What a method for generators is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ...groups.space import Space
from ...reading.polynomials import terms_of
from ...residues.problem import Exponent
from ...runtime.isolation import isolated
from ..action import Action
from ..bases import in_order
from ..normaliz import CHEAPER
from ..rings import polynomial

Count = Callable[[Space, Exponent], int]


class Request(NamedTuple):
    """
    A request for the minimal generators up to degree ``bound``, or for all of them.

    ``dimension`` counts in the total grading, and ``maximal`` in the maximal grading of any space. For a module,
    ``invariants`` returns the generators of its invariants.
    """

    action: Action
    bound: int | None
    dimension: Callable[[int], int]
    maximal: Count
    invariants: Callable[[], list[MPolynomial]]


def in_a_child(search: Callable[[], list[MPolynomial]], action: Action) -> list[MPolynomial]:
    """Run a search in Singular, which only a child process lets us stop."""
    ring = action.ring  # its field may start GAP, whose pool would use up the child's address space
    found = isolated(lambda: list(map(terms_of, search())), "the search for generators", CHEAPER)
    return in_order(action, [polynomial(ring, terms) for terms in found])
