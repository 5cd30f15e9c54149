r"""
A constant term in one variable and several circles counts lattice points: by vertices, or by a triangulation.

By Brion's theorem (see [Peterson]_), the generating function of the lattice points of a polyhedron is the sum of those
of the cones at its vertices, and each cone gives a section (:mod:`..analysis.cones`). So every method for
sections applies, and nothing is ever expanded in several variables.

The series is that of a finite module over the monomials on the extreme rays, which are the unbounded edges. So the
order of a pole at a `k`-th root of unity is at most the number of rays whose degree `k` divides. It is also at most the
dimension, and the highest order in any cone. That proves a denominator.

The other method is that of [Normaliz]_, Sections A.7 and B.1.

Each weight `-b` of the numerator counts the lattice points `x \ge 0` with `Ax = b`, by degree. Normaliz triangulates
their cone. Its cost grows quickly with the dimension of the cone and hardly with the number of circles, so this is the
method for tori of high rank with few weights.
"""

from __future__ import annotations

from functools import cached_property, reduce
from math import comb
from operator import add

from ...runtime.algorithms import note
from ...runtime.limits import require
from ...runtime.normaliz import TRUSTED, ask
from ...runtime.processes import isolated
from ...runtime.progress import Progress, steps
from .. import costs
from ..analysis.cones import SMALLER, Cone, chambers, vertices
from ..analysis.means import Draw, generically
from ..arithmetic.cyclotomic import cover, divisors
from ..arithmetic.fraction import Fraction
from ..problem import ConstantTerm, Exponent, Section, Terms, collect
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
        note("vertices")
        require(self.bytes, f"a list of the cones at {len(self._cones)} vertices", SMALLER)

        def with_marks(draw: Draw) -> list[Section]:
            marks = [draw() for _ in self._degrees]
            return [found for cone in steps(self._cones, "vertices") if (found := cone.section(marks))]

        return generically(with_marks, len(self._cones).bit_length() + 8)

    def denominator(self) -> dict[int, int]:
        """Return binomials ``{k: r}`` whose product clears every pole."""
        rays_by_degree = collect((k, 1) for k in self._rays.values())
        rays_by_divisor = collect((d, r) for k, r in rays_by_degree.items() for d in divisors(k))
        highest_orders = dict(sorted({pole for cone in self._cones for pole in cone.poles()}))
        orders: dict[int, int] = {}
        for period, order in highest_orders.items():
            for d in divisors(period):
                orders[d] = max(orders.get(d, 0), min(order, rays_by_divisor.get(d, 0), self._dimension))
        return cover(orders.items())

    def height(self, degree: int) -> int:
        """Bound the absolute values of the coefficients up to a degree."""
        if not all(self._degrees):
            return sum([denumerant_height(section, d) for section in self.sections for d in (0, degree)])
        return sum(map(abs, self._term.numerator.values())) * comb(degree + self._dimension, self._dimension)


class Triangulation:
    """A plan for a term with no factor of degree 0. ``work`` estimates the points to list for one weight."""

    def __init__(self, term: ConstantTerm, work: int) -> None:
        self._columns = [e for e, r in term.factors.items() for _ in range(r)]
        self._parts: dict[Exponent, Terms] = {}
        for e, c in term.numerator.items():
            self._parts.setdefault(e[1:], {})[e[:1]] = c
        self.seconds = len(self._parts) * (costs.NORMALIZ_START + costs.NORMALIZ_POINT * costs.capped(work))
        self.bytes = 0

    def _series(self, target: Exponent) -> tuple[Terms, Terms]:
        """Return the numerator and the factors for one weight of the numerator."""
        degrees, *rows = map(list, zip(*self._columns))
        height = max([abs(a) for row in (degrees, target, *rows) for a in row])
        modes = ["NoGradingDenom", "NoQuasiPolynomial"]
        if (len(degrees) * height) ** len(degrees) >= TRUSTED:
            modes.append("BigInt")
        signs, equations = [[1] * len(degrees)], [[*row, q] for row, q in zip(rows, target)]
        data = {"inhom_equations": equations} if any(target) else {"equations": rows}
        numerator, exponents, shift = ask("HilbertSeries", modes, False, grading=[degrees], signs=signs, **data)
        return {(k,): c for k, c in enumerate(numerator, shift) if c}, collect([((k,), 1) for k in exponents])

    def run(self) -> Fraction:
        """Return the series."""
        note("normaliz")
        # Even a small cone may take Normaliz long, and only a child process can be stopped.
        found = isolated(lambda: list(map(self._series, self._parts)), "Normaliz", SMALLER)
        parts = [Fraction.from_terms(own, {}, 1) for own in self._parts.values()]
        return reduce(add, [part * Fraction.from_terms(*series, 1) for part, series in zip(parts, found)])
