r"""
The variables of a space, their weights and their degrees.

An equivariant map with components `f_j` is kept as the invariant `\sum f_j w_j`, where the extra variables `w_j` are
coordinates on the dual of the target. Everything that is written for invariants then serves covariants too.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod

from ..groups.space import Space
from ..reading.containers import require_summands
from ..residues.problem import Exponent


class Variables:
    """
    The ``size`` variables of a space: ``count`` coordinates, and then the `w_j`.

    ``places`` gives the summand of each, and ``torus`` has a row of their weights for each circle.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self._summands = space.summands + (space.target or ())
        self._first_dual = len(space.summands) - space.auxiliary
        sizes = [summand.dimension() for summand in self._summands]
        self.size = sum(sizes)
        require_summands(self.size)
        self.places = [place for place, size in enumerate(sizes) for _ in range(size)]
        self.torus = self._side_by_side([summand.weights() for summand in self._summands], space.group.rank)
        self.count = sum(place < len(space.summands) for place in self.places)
        self.is_module = space.target is not None

    def _side_by_side(self, blocks: Sequence[list[list[int]]], height: int) -> list[list[int]]:
        """Join the rows of weights or angles of all summands; the dual ones get the opposite sign."""
        signs = [1 if place < self._first_dual else -1 for place in range(len(blocks))]
        return [[sign * a for sign, block in zip(signs, blocks) for a in block[i]] for i in range(height)]

    @cached_property
    def reach(self) -> int:
        """A generous bound for the exponents that generators and relations involve."""
        order = max(c.order for c in self.space.group.finite.rational_classes())
        # Rows that repeat or depend on others would only inflate this; a polynomial that needs more is widened.
        return 4 * order * prod(sorted([max([1, *map(abs, row)]) for row in self.torus])[-2:])

    def degree(self, exponent: Exponent) -> int:
        """Return the total degree of a monomial; the variables of a form or of the target do not count."""
        return sum(exponent[: self.count - 2 * self.space.auxiliary])

    def multidegree(self, exponent: Exponent) -> Exponent:
        """Return the finest degree that the group and the moment map respect; no entry is negative off shell."""
        degrees = [0] * (len(self.space.summands) + 2)
        for place, k in zip(self.places, exponent):
            degrees[min(place, len(self.space.summands))] += k
        for i, j in self.space.moving_pairs():
            degrees[-1] += degrees[i] + degrees[j]
            degrees[i], degrees[j] = degrees[i] - degrees[j], 0
        return tuple(degrees)

    def total(self, degrees: Exponent) -> int:
        """Return the degree in all variables of a monomial with this multidegree."""
        return sum(degrees) - sum(degrees[i] for i, _ in self.space.moving_pairs())

    def is_multidegree(self, degrees: Exponent) -> bool:
        """Return ``False`` only if no monomial has this multidegree."""
        signed = {i for i, _ in self.space.moving_pairs()}
        others = [d for i, d in enumerate(degrees) if i not in signed]
        return min(others) >= 0 and sum(abs(degrees[i]) for i in signed) <= degrees[-1]
