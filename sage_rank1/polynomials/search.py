"""
Minimal generators, degree by degree: the first elements of a basis that the products of earlier ones do not span.

Off shell the engine decides that, on a few exact coefficients. On shell Singular multiplies and reduces.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..reynolds.expansions import Expansion
from ..runtime.limits import Budget
from ..runtime.progress import announce, steps
from .action import Action
from .bases import GradedPiece, in_order
from .spans import Products

# What a proof pays on shell for each term of a candidate, and for each product that is reduced with it.
TERM, REDUCTION = 2e-5, 4e-6


def total_grading(action: Action) -> list[tuple[int]]:
    """Return the degree of each summand; the variables of a form have degree 0."""
    return [(1,)] * (len(action.space.summands) - action.space.auxiliary) + [(0,)] * action.space.auxiliary


class Search:
    """The generators ``found`` up to the degree ``reached``. A module on shell needs those of its ``invariants``."""

    def __init__(self, action: Action, dimension: Callable[[int], int], invariants: Sequence[MPolynomial]) -> None:
        self.action, self.dimension, self._invariants = action, dimension, invariants
        self.found: list[Expansion] = []
        self.reached = -action.is_module
        self._products: Products | None = None

    def in_degree(self, d: int, budget: Budget) -> list[Expansion]:
        """Find the generators of a degree, once all lower ones are found."""
        action = self.action
        announce(f"degree {d}, {len(self.found)} generators so far")
        new = []
        if (d or action.is_module) and (dimension := int(self.dimension(d))):
            piece = GradedPiece(action, total_grading(action), (d,), dimension, budget)
            new = self._on_shell(piece, dimension, budget) if action.space.moving_pairs() else piece.generators()
        new = in_order(action, new)
        self.found, self.reached = self.found + new, d
        return new

    def up_to(self, degree: int, budget: Budget) -> list[Expansion]:
        """Return the generators through some degree, and any higher ones that are known."""
        for d in steps(range(self.reached + 1, degree + 1), "the search for generators"):
            self.in_degree(d, budget)
        return self.found

    def _on_shell(self, piece: GradedPiece, dimension: int, budget: Budget) -> list[Expansion]:
        """Return the new generators modulo the moment map."""
        action, candidates = self.action, piece.on_shell()
        budget.spend(sum([len(f.exponents) for f in candidates]) * (TERM + REDUCTION * len(self.found)))
        products = self._products = self._products or Products(action, self._invariants)
        multidegrees = [action.multidegree(f.exponent(f.first, action.size)) for f in candidates]
        missing, new = dimension - sum([len(products.span(own)) for own in set(multidegrees)]), []
        for f, own in zip(candidates, multidegrees):
            if missing and products.span(own).reduce(action.normal_form(expanded := action.expanded(f)))[0]:
                products.append(expanded)
                new.append(f)
                missing -= 1
        if missing:
            raise AssertionError(f"the series gives dimension {dimension}, but the averages span {missing} fewer")
        return new
