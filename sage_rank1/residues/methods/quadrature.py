r"""
Exact quadrature: the low terms of a constant term in several circles, as a mean over a finite subgroup of the torus.

Up to a given degree the integrand is a Laurent polynomial in `z`, so enough points give its constant term exactly
(:mod:`..analysis.grids`). The roots of unity are taken modulo primes, and a proven bound says how many primes. Charges
run over a whole grid too, and Fourier's inversion gives their coefficients.

At a point, let `\chi_m(z)` add the monomials of the factors of degree `m`. The coefficients `h_e` of their product obey
Newton's identities,

.. MATH::

    |e| \, h_e = \sum_f P_f \, h_{e - f}, \qquad P_f = \sum_{km = f} |m| \, \chi_m(z^k),

where a factor `1 + sx` above the line counts with the sign `-(-s)^k`. So the number of factors hardly enters. The
variables are split into an *outer* and an *inner* grid, and each `\chi_m` into a few products of polynomials on those.
"""

from __future__ import annotations

from functools import cached_property, partial
from itertools import accumulate, chain, product
from math import comb, inf, prod
from operator import add, le, mul
from threading import Lock
from typing import NamedTuple

import numpy as np
from flint import fmpq_poly, fmpz_poly

from ...arithmetic.exponents import Exponent, Terms, collect, scaled
from ...arithmetic.root_systems import RootSystem
from ...runtime.algorithms import note
from ...runtime.limits import TooLargeError, approximately, require, thread_count
from ...runtime.progress import steps
from ...runtime.threads import Pulse, run_jobs
from .. import costs, kernel
from ..analysis.characters import GridCharacters, separated
from ..analysis.grids import Alcove, Circle, Grid, GridBlock, Primitive, roots_of_unity, share_an_order
from ..arithmetic.truncated import mul_low
from ..arithmetic.words import Array, enough_primes, lift, primes_with_roots
from ..costs import capped
from ..problem import Factored, FactoredTerm, Integral

# The primes lie between these, so that a word holds many products of two residues.
LEAST_PRIME, PRIME_BOUND = 2**23, 2**28
BITS_PER_PRIME = 27
# The order of the roots of unity, and the degree, are at most these.
LARGEST_ORDER, LARGEST_DEGREE = 2**20, 2**13
# A job holds about so many values for its outer points, and as many for its inner ones.
BLOCK = 2**20
# With fewer points than this, a job is taken to hold only its share of those.
FULL_BLOCK = 1000
# The kernel takes so many inner points at once.
LANES = 32

CHEAPER = "ask for a lower degree, or for another algorithm"


def _inverted(terms: Terms, i: int) -> Terms:
    """Return the terms with one variable inverted."""
    return {(*e[:i], -e[i], *e[i + 1 :]): c for e, c in terms.items()}


def _are_alike(term: FactoredTerm, first: GridBlock, second: GridBlock) -> bool:
    """Return whether exchanging two blocks, of which the ``first`` comes earlier, changes nothing."""
    if (first.kind, first.order) != (second.kind, second.order):
        return False
    a, b, c, d = first.places.start, first.places.stop, second.places.start, second.places.stop
    return all(
        part.get((*e[:a], *e[c:d], *e[b:c], *e[a:b], *e[d:])) == r for part in term.parts() for e, r in part.items()
    )


def _reach(term: FactoredTerm, grades: int, degree: int, place: int, form: Exponent) -> int:
    """Bound a linear form in the variables from ``place`` on, for all monomials up to a total degree."""

    def values(terms: Terms) -> set[tuple[int, Exponent]]:
        return {(sum(e[:grades]), e[place : place + len(form)]) for e in terms}

    slopes = [max(sum(map(mul, form, a)), 0) * degree // m for m, a in values(term.factors) | values(term.odd)]
    return max([sum(map(mul, form, a)) for _, a in values(term.numerator)]) + max(slopes, default=0)


class Program(NamedTuple):
    """What the kernel does at each point; see its ``sums``. The last rows are the coefficients of the ``degrees``."""

    starts: Array
    ends: Array
    pairs: Array
    divisors: Array
    degrees: list[Exponent]


def _sums(outer: Array, inner: Array, program: Program, p: int, pulse: Pulse) -> Array:
    """Return for each outer point the last rows of a program, summed over the inner points."""
    totals = np.zeros((len(outer), len(program.degrees)), np.int64)
    if kernel.is_compiled:
        kernel.quadrature.sums(outer, inner, *program[:4], totals, p, pulse)
        return totals
    count = max(BLOCK // ((len(inner) + len(program.divisors)) * inner.shape[1]), 1)
    for start in range(0, len(outer), count):
        products = outer[start : start + count].T[:, :, None] * inner[:, None] % p
        rows = [*np.add.reduceat(products, program.starts[:-1]) % p, np.ones_like(products[0])]
        for low, high, divisor in zip(program.ends, program.ends[1:], program.divisors.tolist()):
            total = sum([rows[i] * rows[j] % p for i, j in program.pairs[low:high]]) % p
            rows.append(total * pow(divisor, -1, p) % p)
            pulse(int(high - low) * rows[0].size)
        totals[start : start + count] = np.array(rows[-len(program.degrees) :]).sum(2).T % p
    return totals


class _Mean:
    """A plan for one term of an integral, with only the monomials that are within the bounds."""

    def __init__(self, term: FactoredTerm, integral: Integral, box: Exponent, degree: int, corner_only: bool) -> None:
        self._box, self._degree, self._corner_only, self._grades = box, degree, corner_only, len(box)
        factored = integral.terms if isinstance(integral.terms, Factored) else None
        self._sign, systems = (1, ()) if factored is None else (factored.sign, factored.systems)
        self._term, self.divisor = term, 1
        # The exponents of each charge lie in a range, and those of a circle must not wrap round to 0.
        self._lowest = [-self._reach(i, (-1,)) for i in range(len(box), integral.rank)]
        self._charges = [Circle(i, self._reach(i, (1,)) - low + 1) for i, low in enumerate(self._lowest, len(box))]
        blocks = self._blocks(integral, {integral.rank + system.first: system._replace(first=0) for system in systems})
        classes: list[list[GridBlock]] = []
        for block in blocks:
            alike = next((found for found in classes if _are_alike(self._term, found[0], block)), None)
            if alike is None:
                classes.append([block])
            else:
                alike.append(block)
        self._order = share_an_order([*self._charges, *blocks], LARGEST_ORDER)
        self.is_possible = self._order <= LARGEST_ORDER and degree <= LARGEST_DEGREE
        sizes = [Grid([alike]).size if self.is_possible else costs.UNBOUNDED for alike in classes]
        self._slices = prod([charge.size for charge in self._charges])
        self.size = self._slices * prod(sizes)
        self.is_possible &= self.size < 2**62
        # The classes are split into outer and inner ones. Each cut comes with the number of its inner points.
        cuts = [(classes[:k], classes[k:], prod(sizes[k:])) for k in range(len(classes))]
        cuts += [(inner, outer, prod(sizes) // size) for outer, inner, size in cuts[1:]]
        self._split = min(cuts, key=lambda cut: self._listed_points(cut[2]))[:2]

    def _listed_points(self, inner: int) -> int:
        """Return the points on both sides of a cut; the outer count more if the ``inner`` leave lanes empty."""
        return inner + self.size // inner * (1 + LANES // inner)

    def _reach(self, place: int, form: Exponent) -> int:
        return _reach(self._term, self._grades, self._degree, place, form)

    def _blocks(self, integral: Integral, systems: dict[int, RootSystem]) -> list[GridBlock]:
        """Return the simple factors and the other circles. On a mirrored one, the numerator is made symmetric."""
        found: list[GridBlock] = []
        place = integral.rank
        while place < integral.rank + integral.circles:
            if place in systems:
                found.append(Alcove(place, systems[place], self._reach(place, systems[place].comarks)))
            else:
                numerator, *others = self._term.parts()
                is_mirrored = all(
                    part.get((*e[:place], -e[place], *e[place + 1 :])) == r for part in others for e, r in part.items()
                )
                if is_mirrored and (image := _inverted(numerator, place)) != numerator:
                    both = collect([*numerator.items(), *image.items()])
                    self._term = self._term._replace(numerator=both or {(0,) * len(next(iter(image))): 0})
                    self.divisor *= 2
                least = max(self._reach(place, (1,)), self._reach(place, (-1,)), 0) + 1
                found.append(Circle(place, least, is_mirrored))
            place = found[-1].places.stop
        return [*found, Primitive(place, self._term.order)] if self._term.order else found

    def _multiples(self, m: Exponent) -> int:
        """Return how many multiples of a degree are within the bounds."""
        return min(self._degree // sum(m), *[b // k for b, k in zip(self._box, m) if k])

    @cached_property
    def _cells(self) -> tuple[int, int]:
        """Estimate the number of degrees at a point, and that of the products in Newton's identities."""
        degrees = {e[: self._grades] for e in chain(self._term.factors, self._term.odd)}
        cells = min(prod([b + 1 for b in self._box]), comb(self._degree + self._grades, self._grades))
        lowest = len({e[: self._grades] for e in self._term.numerator})
        identities = cells * min(cells, sum(map(self._multiples, degrees))) // 2
        return cells, identities + lowest * (1 if self._corner_only else cells)

    @property
    def least_seconds(self) -> float:
        """A bound on the time from below, which takes no more planning."""
        cells, products = self._cells
        at_points = self.size * (products + costs.PRODUCTS_PER_CELL * cells)
        planning = costs.QUADRATURE_STEP * capped(products) / costs.PRODUCTS_PER_STEP
        return costs.QUADRATURE_PRODUCT * capped(at_points) + planning

    @cached_property
    def _sides(
        self,
    ) -> tuple[GridCharacters, GridCharacters, dict[tuple[bool, Exponent], list[tuple[int, int, int, int]]]]:
        """
        The polynomials on the outer and on the inner grid, and what makes each power sum or part of the numerator.

        That is a list of products: a node of each side, the power of the point, and a coefficient.
        """
        grades = self._grades
        outer = GridCharacters(Grid([*[[charge] for charge in self._charges], *self._split[0]]))
        inner = GridCharacters(Grid(self._split[1]))
        places = [i for side in (outer, inner) for block in side.grid.blocks for i in block.places]
        cut = len(places) - sum([len(block.places) for block in inner.grid.blocks])
        rows: dict[tuple[bool, Exponent], list[tuple[int, int, int, int]]] = {}
        for kind, terms in enumerate(self._term.parts()):
            by_degree: dict[Exponent, Terms] = {}
            for e, c in steps(terms.items(), "planning"):
                by_degree.setdefault(e[:grades], {})[tuple([e[i] for i in places])] = c
            is_numerator = kind == 0
            for m, character in steps(by_degree.items(), "planning"):
                powers = 1 if is_numerator else self._multiples(m)
                if not any(character.values()):
                    continue
                for head, tail in separated(character, cut):
                    nodes = outer.node(head, powers), inner.node(tail, powers)
                    for k in range(1, powers + 1):
                        # For the numerator, a factor of the denominator, and an odd factor.
                        c = (1, sum(m), -sum(m) * (-self._sign) ** k)[kind]
                        rows.setdefault((is_numerator, scaled(m, k)), []).append((*nodes, k - 1, c))
        return outer, inner, rows

    @cached_property
    def _program(self) -> Program:
        """Newton's identities for the degrees that occur, and then the product with the numerator."""
        numbers = {key: i for i, key in enumerate(self._sides[2])}
        sums = [(m, i) for (is_top, m), i in numbers.items() if not is_top]
        tops = [(m, i) for (is_top, m), i in numbers.items() if is_top]
        rows: dict[Exponent, list[tuple[int, int]]] = {}
        results: dict[Exponent, list[tuple[int, int]]] = {}
        levels: list[list[Exponent]] = [[(0,) * self._grades], *[[] for _ in range(self._degree)]]
        ordered: list[Exponent] = []
        for total, level in enumerate(steps(levels, "planning")):
            for e in level:
                row = len(numbers) + len(ordered)
                ordered.append(e)
                for parts, found in ((sums, rows), (tops, results)):
                    for m, i in parts:
                        target = tuple(map(add, e, m))
                        if total + sum(m) <= self._degree and all(map(le, target, self._box)):
                            if found is rows and target not in rows:
                                levels[total + sum(m)].append(target)
                            found.setdefault(target, []).append((i, row))
        wanted = [e for e in results if e == self._box or not self._corner_only]
        lists = [*[rows[e] for e in ordered[1:]], *[results[e] for e in wanted]]
        return Program(
            np.array([0, *accumulate(map(len, self._sides[2].values()))]),
            np.array([0, *accumulate(map(len, lists))]),
            np.array([pair for pairs in lists for pair in pairs], np.int64).reshape(-1, 2),
            np.array([*map(sum, ordered[1:]), *[1] * len(wanted)]),
            wanted,
        )

    @cached_property
    def _height(self) -> int:
        """A bound on the result: the number of all monomials of a degree, times the size of the numerator."""
        series, length = fmpq_poly([1]), self._degree + 1
        for is_odd, terms in ((False, self._term.factors), (True, self._term.odd)):
            for m, r in collect([(sum(e[: self._grades]), abs(r)) for e, r in terms.items()]).items():
                counts = [comb(r if is_odd else r + k - 1, k) for k in range(self._degree // m + 1)]
                series = mul_low(series, fmpq_poly(fmpz_poly(counts).inflate(m)), length)
        return sum(map(abs, self._term.numerator.values())) * int(max(series.numer().coeffs()))

    def _widths(self) -> tuple[int, int]:
        """Return how many outer and how many inner points a job takes."""
        outer, inner, rows = self._sides
        parts = sum(map(len, rows.values())) + self._cells[0]
        return max(BLOCK // (parts + outer.height()), 1), max(BLOCK // (parts + inner.height()) // LANES, 1) * LANES

    def cost(self) -> tuple[float, int]:
        """Estimate the seconds and the bytes."""
        outer, inner, rows = self._sides
        cells, products = self._cells
        parts = sum(map(len, rows.values()))
        primes = self._height.bit_length() // BITS_PER_PRIME + 1
        jobs = [-(-side.grid.size // width) for side, width in zip((outer, inner), self._widths())]

        points = outer.grid.size * -(-inner.grid.size // LANES) * LANES
        per_point = parts + products + costs.PRODUCTS_PER_CELL * cells + costs.PRODUCTS_PER_ROW * len(rows)
        seconds = costs.QUADRATURE_PRODUCT * capped(points * per_point)
        if not kernel.is_compiled:
            seconds *= costs.PLAIN_SLOWDOWN
        # The values on each side are found again for each job of the other.
        for side, repeats in zip((outer, inner), jobs[::-1]):
            count, entries = side.size()
            per_job = count + parts // costs.PARTS_PER_STEP + costs.STEPS_PER_BLOCK * len(side.grid.blocks)
            seconds += costs.QUADRATURE_ENTRY * capped((entries + parts) * side.grid.size * repeats)
            seconds += costs.QUADRATURE_STEP * capped(per_job * prod(jobs))
        results = self._slices * (1 if self._corner_only else cells)
        seconds += costs.QUADRATURE_ENTRY * capped(results * sum([charge.size for charge in self._charges]))
        planning = costs.QUADRATURE_STEP * capped(products + results) / costs.PRODUCTS_PER_STEP

        running = min(thread_count(), prod(jobs) * primes)
        listed = sum([block.size * len(block.places) for side in (outer, inner) for block in side.grid.blocks])
        size = costs.BLOCK_VALUE * BLOCK * running * min(self.size, FULL_BLOCK) // FULL_BLOCK
        size += costs.PLANNED_PRODUCT * (products + prod(jobs)) + costs.GRID_ENTRY * listed
        size += results * (costs.RESULT + costs.RESULT_PRIME * primes)
        return primes * seconds + planning, size

    def _job(self, first: range, second: range, p: int, pulse: Pulse) -> tuple[Array, Array]:
        """Return the numbers of the charges at some outer points, and the sums there over some inner points."""
        (outer, inner, rows), program = self._sides, self._program
        numbers = np.arange(first.start, first.stop)
        left, outer_shares = outer.values(numbers, p)
        right, shares = inner.values(np.arange(second.start, second.stop), p)
        parts = [(is_top, *part) for (is_top, _), row in rows.items() for part in row]
        heads = np.array([left[i][k] for _, i, _, k, _ in parts]).T * np.array([c % p for *_, c in parts]) % p
        tails = np.array([right[j][k] * shares % p if is_top else right[j][k] for is_top, _, j, k, _ in parts])
        sums = _sums(np.ascontiguousarray(heads), tails, program, p, pulse)
        return numbers % self._slices, sums * outer_shares[:, None] % p

    def _coefficients(self, values: Array, p: int) -> Array:
        """Return the coefficients in the charges, from the means at their points, of which the first runs fastest."""
        values = values.reshape(*[charge.size for charge in self._charges[::-1]], -1).T
        for axis, (charge, low) in enumerate(zip(self._charges, self._lowest), 1):
            roots, exponents = roots_of_unity(charge.order, p), np.arange(low, low + charge.order)
            rows: list[Array] = list(np.moveaxis(values, axis, 0))
            total: Array = np.zeros(1, np.int64)
            for angle, row in enumerate(steps(rows, "charges")):
                total = (total + row[..., None] * roots[-angle * exponents % charge.order]) % p
            values = np.moveaxis(total, -1, axis)
        return (values + p // 2) % p - p // 2

    def terms(self, seconds: float) -> Terms:
        """Return the terms that are not 0, times ``divisor``."""
        (outer, inner, _), degrees = self._sides, self._program.degrees
        if not degrees:
            return {}
        primes = enough_primes(primes_with_roots(self._order, PRIME_BOUND, LEAST_PRIME), self._height)
        if primes is None:
            raise TooLargeError(f"too few primes have roots of unity of order {self._order}; {CHEAPER}")
        outer_parts, inner_parts = (
            [range(start, min(start + width, side.grid.size)) for start in range(0, side.grid.size, width)]
            for side, width in zip((outer, inner), self._widths())
        )
        totals = np.zeros((len(primes), self._slices, len(degrees)), np.int64)
        lock, per_point = Lock(), int(self._program.starts[-1] + self._program.ends[-1])

        def job(i: int, first: range, pulse: Pulse) -> None:
            for second in inner_parts:
                # A block may be too short for the kernel to report, so its work is counted here.
                slices, sums = self._job(first, second, primes[i], lambda _: pulse(0))
                pulse(len(first) * len(second) * per_point)
                with lock:
                    np.add.at(totals[i], slices, sums)
                    totals[i, slices] %= primes[i]

        jobs = [partial(job, i, first) for i, first in product(range(len(primes)), outer_parts)]
        run_jobs(jobs, thread_count() if seconds > costs.QUICK else 1, "points", self.size * len(primes) * per_point)
        found = lift([self._coefficients(means, p) for means, p in zip(totals, primes)], primes)
        return {
            (*degrees[i], *map(add, rest, self._lowest)): int(found[(i, *rest)])
            for i, *rest in np.argwhere(found).tolist()
        }


def applies(integral: Integral) -> bool:
    """Return whether :class:`Quadrature` takes an integral. For one circle, other methods are always quicker."""
    if integral.circles == 1 or integral.has_slack():
        return False
    return all([any(e[: integral.grades]) for term in integral.factored() for e in term.odd])


class Quadrature:
    """
    A plan for the terms with grades up to ``box`` and total degree up to ``degree``, or for those at its corner only.

    ``least_seconds`` is a lower bound that is quickly found. Asking for ``seconds`` or ``bytes`` plans the rest.
    """

    def __init__(self, integral: Integral, box: Exponent, degree: int, corner_only: bool = False) -> None:
        self._box, self._divisor, self._means = box, integral.divisor, []
        for term in integral.factored():
            low = [
                {e: c for e, c in part.items() if all(map(le, e, box)) and sum(e[: len(box)]) <= degree}
                for part in term.parts()
            ]
            if low[0]:
                self._means.append(
                    _Mean(FactoredTerm(low[0], low[1], low[2], term.order), integral, box, degree, corner_only)
                )
        self.least_seconds = sum([mean.least_seconds if mean.is_possible else inf for mean in self._means])

    @cached_property
    def _costs(self) -> list[tuple[float, int]]:
        """The seconds and the bytes of each mean, unless the lower bound already rules them out."""
        if self.least_seconds >= costs.LONGEST_QUADRATURE:
            return [(self.least_seconds, 0)]
        return [mean.cost() for mean in self._means]

    @property
    def seconds(self) -> float:
        """The estimated time."""
        return sum([seconds for seconds, _ in self._costs])

    @property
    def bytes(self) -> int:
        """The estimated memory."""
        return max([size for _, size in self._costs], default=0)

    def terms(self) -> Terms:
        """Return the terms that are not 0."""
        what = f"a quadrature on {approximately(sum([mean.size for mean in self._means]))} points"
        if self.seconds >= costs.LONGEST_QUADRATURE:
            raise TooLargeError(f"{what} is out of reach; {CHEAPER}")
        require(self.bytes, what, CHEAPER)
        note("quadrature")
        found = [
            (e, c // mean.divisor)
            for mean in steps(self._means, "components")
            for e, c in mean.terms(self.seconds).items()
        ]
        return {e: c // self._divisor for e, c in collect(found).items()}

    def run(self) -> int:
        """Return the coefficient at the corner of the box."""
        return self.terms().get(self._box, 0)
