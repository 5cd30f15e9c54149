r"""
A constant term in one variable and several circles, as a sum of sections.

By Brion's theorem, the generating function of the lattice points of a polyhedron is the sum of those of the cones at
its vertices (:mod:`..analysis.vertices`), and each cone gives a section (:mod:`..analysis.cones`). So every method for
sections applies, and nothing is ever expanded in several variables.

The series is that of a finite module over the monomials on the extreme rays, which are the unbounded edges. So the
order of a pole at a `k`-th root of unity is at most the number of rays whose degree `k` divides. It is also at most the
dimension, and the highest order in any cone. That proves a denominator.
"""

from __future__ import annotations

from functools import cached_property
from math import comb

from ...runtime.limits import require
from ...runtime.progress import Progress, steps
from ..analysis.cones import SMALLER, Cone
from ..analysis.generic import Draw, generically
from ..analysis.vertices import chambers, vertices
from ..arithmetic.cyclotomic import cover, divisors
from ..problem import ConstantTerm, collect
from ..section import Section
from .reciprocity import denumerant_height


class Brion:
    """A plan for the sections of a term whose weights generate their lattice. Making it finds the vertices."""

    def __init__(self, term: ConstantTerm) -> None:
        self._term, self._cones = term, []
        columns = [e for e, r in term.factors.items() for _ in range(r)]
        self._degrees, weights = [e[0] for e in columns], [e[1:] for e in columns]
        self._dimension = len(weights) - len(weights[0])
        self.seconds, self.bytes = 0.0, 0
        with Progress("vertices") as progress:
            for point, numerator in chambers(weights, term.numerator).items():
                for vertex in vertices(weights, point):
                    self._cones.append(cone := Cone(vertex, self._degrees, numerator))
                    seconds, size = cone.cost()
                    self.seconds, self.bytes = self.seconds + seconds, self.bytes + size
                    progress.advance()
                    if not len(self._cones) % 1000:
                        require(len(self._cones) * len(columns) * (300 + 8 * len(point)), "a list of vertices", SMALLER)
        self._rays = dict(ray for cone in self._cones for ray in cone.rays())

    def applies(self) -> bool:
        """Return whether every ray has positive degree. If not, only Weyl's factor makes the series finite."""
        return all(self._rays.values())

    @cached_property
    def sections(self) -> list[Section]:
        """The non-zero sections."""
        require(self.bytes, f"a list of the cones at {len(self._cones)} vertices", SMALLER)

        def with_marks(draw: Draw) -> list[Section]:
            marks = [draw() for _ in self._degrees]
            return [found for cone in steps(self._cones, "vertices") if (found := cone.section(marks))]

        return generically(with_marks, len(self._cones).bit_length() + 8)

    def denominator(self) -> dict[int, int]:
        """Return binomials ``{k: r}`` whose product clears every pole."""
        rays = collect((d, r) for k, r in collect((k, 1) for k in self._rays.values()).items() for d in divisors(k))
        orders: dict[int, int] = {}
        for period, order in dict(sorted({pole for cone in self._cones for pole in cone.poles()})).items():
            for d in divisors(period):
                orders[d] = max(orders.get(d, 0), min(order, rays.get(d, 0), self._dimension))
        return cover(orders.items())

    def height(self, degree: int) -> int:
        """Bound the absolute values of the coefficients up to a degree."""
        if not all(self._degrees):
            return sum([denumerant_height(section, d) for section in self.sections for d in (0, degree)])
        return sum(map(abs, self._term.numerator.values())) * comb(degree + self._dimension, self._dimension)
