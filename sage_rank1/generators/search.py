"""
Minimal generators, degree by degree: the first elements of a basis that the products of earlier ones do not span.

Off shell a few exact coefficients decide that, also where variables anticommute. On shell Singular multiplies and
reduces. Candidates that are too long to expand are judged by their values instead (``at_points.py``).
"""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import NamedTuple, Protocol

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent
from ..groups.interface import Space
from ..polynomials.action import Action
from ..polynomials.anticommuting import mixed_generators
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.bases import GradedPiece, in_order, total_grading
from ..polynomials.spans import Products
from ..runtime.limits import Budget
from ..runtime.progress import announce, steps
from ..series.hilbert_series import HilbertSeries

# What a proof pays on shell for each term of a candidate, and for each product that is reduced with it.
TERM, REDUCTION = 2e-5, 4e-6


class Counts(Protocol):
    """What is known of a space before any polynomial, in the total grading."""

    def dimension(self, d: int) -> int:
        """Return one dimension."""

    def series(self) -> HilbertSeries:
        """Return the series."""

    def cost(self) -> float:
        """Return the expected seconds for the series. A proof pays them even if it is stored."""

    def of(self, space: Space) -> Counts:
        """Return the same for another space."""

    def maximal(self, space: Space, degree: Exponent) -> int:
        """Return a dimension in the maximal grading of any space."""


Count = Callable[[Space, Exponent], int]
# What returns the degrees in which a generator may lie, if they are proven.
Proven = Callable[[], Sequence[int] | None]


class Request(NamedTuple):
    """
    A request for the minimal generators up to degree ``bound``, or for all of them.

    For a module, ``invariants`` returns the generators of its invariants.
    """

    action: Action
    bound: int | None
    counts: Counts
    invariants: Callable[[], list[MPolynomial]]
    degrees: Proven


class Search:
    """The generators that are ``found`` up to the degree ``reached``."""

    def __init__(self, action: Action, counts: Counts) -> None:
        self.action, self.counts, ring = action, counts, action.space._replace(target=None)
        #: For a module, the search among its invariants.
        self.ring = Search(Action(ring), counts.of(ring)) if action.is_module else None
        self.found: list[TermArrays] = []
        self.reached = -action.is_module
        self._products, self._factors = Products(action), 0
        action.ring  # noqa: B018  (its field may start GAP, whose pool would use up a child's address space)

    def _in_degree(self, d: int, budget: Budget) -> list[TermArrays]:
        """Return the generators of a degree, once all lower ones are found."""
        action = self.action
        announce(f"degree {d}, {len(self.found)} generators so far")
        if not (dimension := self.counts.dimension(d)):
            return []
        if action.space.has_odd():
            return mixed_generators(action, d, dimension, lambda: self._invariants(d, budget))
        piece = GradedPiece(action, total_grading(action), (d,), dimension, budget)
        if not action.space.moving_pairs():
            return in_order(action, piece.generators())
        if self.ring is not None:
            for f in self._invariants(d, budget)[self._factors :]:
                self._products.append(action.expanded(f))
            self._factors = len(self.ring.found)
        return in_order(action, self._on_shell(piece, dimension, budget))

    def _invariants(self, d: int, budget: Budget) -> list[TermArrays]:
        """Return the generators of the invariants that a product of degree ``d`` may have as a factor."""
        return self.found if self.ring is None else self.ring.up_to(d, budget)

    def up_to(self, degree: int, budget: Budget, only: Container[int] | None = None) -> list[TermArrays]:
        """Return the generators through some degree, and any that are known. ``only`` has their possible degrees."""
        for d in steps(range(self.reached + 1, degree + 1), "the search for generators"):
            if only is None or d in only:
                self.found = self.found + self._in_degree(d, budget)
            self.reached = d
        return self.found

    def _on_shell(self, piece: GradedPiece, dimension: int, budget: Budget) -> list[TermArrays]:
        """Return the new generators modulo the moment map."""
        action, products, candidates = self.action, self._products, piece.on_shell()
        budget.spend(sum([len(f.exponents) for f in candidates]) * (TERM + REDUCTION * len(self.found)))
        multidegrees = [action.multidegree(f.exponent(f.first, action.size)) for f in candidates]
        missing, new = dimension - sum([len(products.span(multidegree)) for multidegree in set(multidegrees)]), []
        for f, multidegree in zip(candidates, multidegrees):
            if missing and products.span(multidegree).reduce(action.normal_form(expanded := action.expanded(f)))[0]:
                products.append(expanded)
                new.append(f)
                missing -= 1
        if missing:
            raise AssertionError(f"the series gives dimension {dimension}, but the averages span {missing} fewer")
        return new
