r"""
A constant term in one variable and several circles, from the cones at the vertices of a polyhedron.

By Brion's theorem (see [Peterson]_), the generating function of the lattice points of a polyhedron is the sum of those
of the cones at its vertices, and each cone gives a section (:mod:`..analysis.cones`). So every method for
sections applies, and nothing is ever expanded in several variables. For small indices the kernel does all of it, modulo
primes.

The series is that of a finite module over the monomials on the extreme rays, which are the unbounded edges. So the
order of a pole at a `k`-th root of unity is at most the number of rays whose degree `k` divides. It is also at most the
dimension, and the highest order in any cone. That proves a denominator.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import comb, isqrt, prod

import numpy as np
from flint import fmpz_mat

from ...arithmetic.divisors import cover, divisors
from ...arithmetic.exponents import Exponent, Terms, collect
from ...runtime.algorithms import note
from ...runtime.limits import approximately, memory_limit, require
from ...runtime.progress import Progress, steps
from ...runtime.threads import Pulse
from .. import costs, kernel
from ..analysis.cone_means import cone_means
from ..analysis.cones import Cone
from ..analysis.means import Draw, Mean, NotGeneric, generically, leaf_count
from ..analysis.vertices import Vertex, chambers, vertices
from ..arithmetic.integrals import LOW_DEGREES
from ..arithmetic.words import Array, prime_count
from ..costs import capped
from ..plans import Estimate
from ..problem import ConstantTerm, Section
from .first_coefficients import CoefficientPlan

# The memory for a basis in the kernel's list, without its entries.
BYTES_PER_BASIS = 120


class Polyhedron:
    """
    A term whose weights generate their lattice. They follow its ``variables``, and each copy of a factor is a column.
    """

    def __init__(self, term: ConstantTerm, variables: int) -> None:
        self.term = term
        self.columns = [e for e, r in term.factors.items() for _ in range(r)]
        self.weights = [e[variables:] for e in self.columns]
        self.rank = len(self.weights[0])
        self.dimension = len(self.columns) - self.rank
        self.chambers = chambers(self.weights, term.numerator, variables)

    @cached_property
    def vertex_count(self) -> int:
        """Guess the number of vertices. By Cauchy and Binet's formula, the Gram determinant bounds that of bases."""
        columns = fmpz_mat(list(map(list, self.weights)))
        bases = min(int((columns.transpose() * columns).det()), comb(len(self.weights), self.rank))
        return ((bases >> self.rank) + 1) * len(self.chambers)

    def search(self, cost: float) -> Estimate:
        """Guess what it takes to find the vertices, at this ``cost`` for each entry of a table."""
        entries = self.vertex_count * len(self.columns) * self.rank
        return Estimate(cost * capped(entries), costs.TABLEAU_ENTRY * entries)

    @cached_property
    def vertices(self) -> list[tuple[Vertex, Terms]]:
        """Each vertex, with the terms of the numerator that it serves."""
        size, found = len(self.columns) * (costs.VERTEX_COLUMN + costs.TABLEAU_ENTRY * self.rank), []
        require(
            self.vertex_count * size // costs.COUNT_EXCESS,
            f"a list of the vertices for {len(self.columns)} weights",
            LOW_DEGREES,
        )
        for point, numerator in self.chambers.items():
            for vertex in steps(vertices(self.weights, point), "vertices"):
                found.append((vertex, numerator))
                if not len(found) % 1000:
                    require(len(found) * size, "a list of vertices", LOW_DEGREES)
        return found

    def means(self, draw: Callable[[], int]) -> Iterator[Mean]:
        """
        Iterate over means that add up to the term. A logarithm has the exponents of `t`, and then a generic entry.
        """
        variables = len(self.columns[0]) - self.rank
        logarithms = [(*e[:variables], draw()) for e in self.columns]
        for vertex, terms in steps(self.vertices, "vertices"):
            yield from cone_means(
                vertex, logarithms, [(e[variables:], (*e[:variables], 0), c) for e, c in terms.items()]
            )

    def leaf_counts(self) -> Iterator[tuple[float, int]]:
        """Iterate over the vertices, each as an estimate of its leaves, with the number of its terms."""
        for vertex, terms in self.vertices:
            columns = list(zip(*vertex.rows))[: len(self.columns)]
            residues = [sum([k * a for k, a in enumerate(column, 1)]) for column in columns]
            yield leaf_count(vertex.volume, residues), len(terms)

    def largest_minor(self, extra: Sequence[Exponent] = ()) -> int:
        """Bound the minors of the columns and some ``extra`` ones, by Hadamard's inequality."""
        lengths = sorted([isqrt(sum([a * a for a in e])) + 1 for e in (*self.columns, *extra)])
        return prod(lengths[-len(self.columns[0]) :])

    def height(self, degree: int) -> int:
        """Bound the absolute values of the coefficients up to a degree, in one variable."""
        size, free = sum(map(abs, self.term.numerator.values())), max(self.dimension - 1, 0)
        # The degree fixes one more power, unless it is a combination of the weights; then it is 0 on every ray.
        least = min([e[0] for e in self.columns])
        if least and self._is_graded:
            return size * comb(degree // least + free, free)
        if least:
            return size * comb(degree // least + self.dimension, self.dimension)
        # Cramer's rule bounds each power at a vertex of the polytope of one degree.
        reach = self.largest_minor() * (degree + max([sum(map(abs, e)) for e in self.term.numerator]))
        return size * (reach + 1) ** self.dimension

    @cached_property
    def _is_graded(self) -> bool:
        """Whether the degrees are no combination of the weights."""
        return bool(fmpz_mat(list(map(list, self.term.factors))).rank() > self.rank)


class Brion:
    """A plan for the sections of a polyhedron in one variable. Making it finds the vertices."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self._polyhedron, degrees = polyhedron, [e[0] for e in polyhedron.columns]
        self._cones = [Cone(vertex, degrees, terms) for vertex, terms in steps(polyhedron.vertices, "vertices")]
        sizes = [cone.cost() for cone in self._cones]
        self.seconds = sum([costs.CONE_START + seconds for seconds, _ in sizes])
        self.bytes, self.edges = sum([size for _, size in sizes]), len(sizes) * polyhedron.dimension

    def wave_seconds(self) -> float:
        """Estimate the time of the sections' waves for one prime, without finding the sections."""
        return costs.WALK_CELL * capped(sum([cone.walked() for cone in self._cones]))

    @cached_property
    def sections(self) -> list[Section]:
        """The non-zero sections."""
        note("vertices")
        require(self.bytes, f"a list of the cones at {len(self._cones)} vertices", LOW_DEGREES)

        def with_marks(draw: Draw) -> list[Section]:
            marks = [draw() for _ in self._polyhedron.columns]
            return [found for cone in steps(self._cones, "vertices") if (found := cone.section(marks))]

        return generically(with_marks, len(self._cones).bit_length() + 8)

    def degree_bound(self) -> int:
        """Bound the degree of the series."""
        return max([cone.degree_bound() for cone in self._cones], default=-1)

    def denominator(self) -> dict[int, int]:
        """Return binomials ``{k: r}`` whose product clears every pole."""
        rays = dict(ray for cone in self._cones for ray in cone.rays())
        rays_by_degree = collect((k, 1) for k in rays.values())
        rays_by_divisor = collect((d, r) for k, r in rays_by_degree.items() for d in divisors(k))
        highest_orders = dict(sorted({pole for cone in self._cones for pole in cone.poles()}))
        orders: dict[int, int] = {}
        for period, order in highest_orders.items():
            for d in divisors(period):
                orders[d] = max(orders.get(d, 0), min(order, rays_by_divisor.get(d, 0), self._polyhedron.dimension))
        return cover(orders.items())


# Some bases of one chamber, with the exponents and the coefficients of its terms.
Chamber = tuple[list[bytes], Array, list[int]]


class SmallCones:
    """What :class:`Brion` is, in the kernel. Making it finds the vertices, unless one proves not to be ``small``."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self.columns, self.survey = polyhedron.columns, kernel.vertices.ConeCensus(polyhedron.columns)
        self.chambers: list[Chamber] = []
        self.count, size = 0, BYTES_PER_BASIS + costs.WORD * polyhedron.rank
        require(
            polyhedron.vertex_count * size // costs.COUNT_EXCESS,
            f"a list of the vertices for {len(self.columns)} weights",
            LOW_DEGREES,
        )
        with Progress("vertices") as progress:
            for point, numerator in polyhedron.chambers.items():
                terms, most = np.array(list(numerator), np.int64), memory_limit() // size - self.count
                bases = self.survey.bases(point, terms, most, lambda _: progress.advance(0))
                self.chambers.append((bases, terms, list(numerator.values())))
                self.count += len(bases)
                require(self.count * size, f"a list of over {approximately(self.count)} vertices", LOW_DEGREES)

    @staticmethod
    def takes(polyhedron: Polyhedron) -> bool:
        """Return whether there is a kernel, and words hold all that it would compute from the exponents."""
        reach = tuple([max(map(abs, column)) for column in zip(*polyhedron.term.numerator)])
        point = (0, *[max(map(abs, column)) for column in zip(*polyhedron.chambers)])
        return (
            kernel.is_compiled
            and polyhedron.largest_minor([reach, point]) * (polyhedron.rank + 2) ** 2 < kernel.LARGEST
        )

    def degree_bound(self) -> int:
        """Bound the degree of the series."""
        return self.survey.degree

    def denominator(self) -> dict[int, int]:
        """Return binomials ``{k: r}`` whose product clears every pole."""
        return cover(self.survey.orders())


class ConeSum(CoefficientPlan[list[Chamber]]):
    """A plan for the first ``length`` coefficients of the sum of some small cones."""

    name = "vertices"

    def __init__(self, cones: SmallCones, length: int, height: int) -> None:
        super().__init__(length, height, 1, True)
        self._cones, survey = cones, cones.survey
        self._marks: Sequence[int] = ()
        passed = survey.passes * capped(length)
        seconds = costs.CLASS_ENTRY * survey.entries + costs.CLASS_PRODUCT * survey.products + costs.PASS_ENTRY * passed
        self.clearing = (costs.CLASS_ENTRY * survey.entries + costs.PASS_ENTRY * passed) * prime_count(height)
        self._estimate(seconds, int(survey.cells) + 2 * length, int(survey.entries + survey.products + passed))

    def _shares(self, count: int) -> list[list[Chamber]]:
        chambers = list(enumerate(self._cones.chambers))
        return [
            [(bases[(i + k) % count :: count], terms, coefficients) for k, (bases, terms, coefficients) in chambers]
            for i in range(count)
        ]

    def _add(self, share: list[Chamber], total: Array, prime: int, pulse: Pulse) -> None:
        cones = kernel.cones.ModularConeSum(self._cones.columns, list(self._marks), total, prime, pulse)
        if self._length and not all([cones.add(*chamber) for chamber in share]):
            raise NotGeneric

    def _modular(self, primes: Sequence[int]) -> list[list[Array]]:
        def with_marks(draw: Draw) -> list[list[Array]]:
            self._marks = [draw() for _ in self._cones.columns]
            return CoefficientPlan._modular(self, primes)

        return generically(with_marks)
