r"""
One coefficient in several circles and any grading, for weights and degrees of any size.

It counts the lattice points of a polytope: the degrees are further weights. Give each factor a generic mark
`e^{lx}`. The cones at the vertices are signed sums of means (:mod:`..analysis.cone_means`), and the count is the
constant coefficient in `x` of their leaves. This is Barvinok's method; for a fixed number of factors its
time is a power of the number of digits.
"""

from __future__ import annotations

from functools import cached_property
from math import comb
from operator import sub

from ...arithmetic.exponents import Exponent
from ...runtime.algorithms import note
from .. import costs
from ..analysis.means import component_seconds
from ..analysis.vertices import on_its_lattice
from ..plans import Estimate
from ..problem import ConstantTerm
from .polyhedra import Polyhedron
from .reciprocity import constant_coefficient


class LatticePoints:
    """A plan for one coefficient of a term with no ray of degree 0. Asking for its ``seconds`` finds the vertices."""

    bytes = 0

    def __init__(self, term: ConstantTerm, degree: Exponent) -> None:
        grades, term = len(degree), on_its_lattice(term, len(degree))
        numerator = {(*map(sub, e, degree), *e[grades:]): c for e, c in term.numerator.items()}
        numerator = {e: c for e, c in numerator.items() if max(e[:grades]) <= 0}
        self._least = min([sum(e[:grades]) for e in term.factors], default=1)
        self._reach = sum(degree)
        self._term = on_its_lattice(ConstantTerm(numerator, term.factors), 0) if numerator else ConstantTerm({}, {})
        self._polytope = Polyhedron(self._term, 0) if self._term.numerator and self._term.factors else None

    @property
    def search(self) -> Estimate:
        """A guess at the cost of planning."""
        return self._polytope.search(costs.VERTEX_ENTRY * costs.CONES_PER_SEARCH) if self._polytope else Estimate(0)

    @cached_property
    def _height(self) -> int:
        """A bound on the count. The powers outside any one basis fix the others."""
        assert self._polytope is not None
        size, free = sum(map(abs, self._term.numerator.values())), self._polytope.dimension
        if self._least:
            return size * comb(self._reach // self._least + free, free)
        reach = self._polytope.largest_minor() * max([sum(map(abs, e)) for e in self._term.numerator])
        return size * (reach + 1) ** free

    @cached_property
    def seconds(self) -> float:
        """The estimated time."""
        if self._polytope is None:
            return 0.0
        edges = self._polytope.dimension
        return sum(
            [
                costs.CONE_MEAN + component_seconds(leaves, edges, terms, edges + 1, self._height)
                for leaves, terms in self._polytope.leaf_counts()
            ]
        )

    def run(self) -> int:
        """Return the coefficient."""
        note("reciprocity")
        if self._polytope is None:
            return sum(self._term.numerator.values())
        return constant_coefficient(self._polytope.means, self._height, self.seconds)
