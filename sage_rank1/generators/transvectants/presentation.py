"""
The presentation of binary forms and tensors, whose generators are chains.

Its linear algebra is exact, and uses only the values of products of chains at integer points.

If some products of one degree have independent values, and are as many as the dimension, then no element of that
degree but 0 vanishes at all those points. So an identity that holds there holds as polynomials. A prime picks the
products and the points; the coefficients come from an exact solution over the rationals.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from operator import add, mul

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational

from ...arithmetic.echelon import PRIME, Echelon, Rows, block_cost, reduced
from ...arithmetic.exponents import Exponent
from ...polynomials.rings import polynomial
from ...polynomials.spans import Powers, Word
from ...reading.polynomials import terms_of
from ...runtime.kinds import Scalar
from ...runtime.limits import Budget, require
from ...runtime.processes import isolated
from ...runtime.progress import Progress, steps
from ...runtime.threads import serial_blas
from ...series.conversions import rational
from ..at_points import LATE, SPARE, Block, ProductsAtPoints, Shortfall
from ..hironaka import Parameter, Quotients, Test
from ..presentation import Presentation
from ..relations import Oracle
from . import chains
from .chains import Kind
from .evaluation import UNIT, InRing, Number, Points, as_double, random_points
from .forms import FormSystem
from .sums import ChainSum, Key, as_fraction, paired

LOWER = "ask for a lower degree"


class ByValues:
    """The oracle for relations that evaluates."""

    def __init__(self, system: FormSystem, generators: Sequence[ChainSum]) -> None:
        self._evaluator = Evaluator(system, generators)
        firsts = [next(f.terms()) for f in generators]
        self.lone: Sequence[int] = [
            i for i, (key, _, c) in enumerate(firsts) if c.kind is Kind.FORM and not c.order and key.slot is None
        ]

    def dependent(self, words: Sequence[Powers], excess: int) -> Sequence[Mapping[Powers, Scalar]]:
        flat = {tuple([i for i, k in word for _ in range(k)]): word for word in words}
        return [{flat[w]: c for w, c in relation.items()} for relation in self._evaluator.dependent(list(flat), excess)]


class ChainPresentation(Presentation):
    """Where the finite part mixes forms, the relations still come from the expanded generators."""

    @cached_property
    def _system(self) -> FormSystem:
        return FormSystem(self.action)

    def _degree(self, f: ChainSum) -> int:
        return f.degree()

    def _expand(self, f: ChainSum) -> MPolynomial:
        return f.expanded()

    @cached_property
    def _sums(self) -> list[ChainSum]:
        """The generators of the invariants, followed by those of a module."""
        invariants = [] if self.algebra is None else self.algebra.generators()
        return [ChainSum(self._system, f.terms()) for f in invariants] + self.generators()

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._system, self._sums)

    def oracle(self) -> Oracle:
        return super().oracle() if self._system.has_means else ByValues(self._system, self._sums[::-1])

    def _bases(self, blocks: Sequence[Block]) -> list[list[Word]]:
        """Return products that are a basis of each block."""
        space, count = self.action.space, len(self._system.summands)

        @cache
        def dimension(block: Block) -> int:
            if space.auxiliary:
                return self.counts.maximal(space, block)
            target = tuple([summand for summand, mark in zip(space.target or (), block[count:]) if mark])
            return self.counts.maximal(space._replace(target=target or None), block[:count])

        with Progress("a basis of products") as progress:
            of_generators = [block_of(self._system, next(iter(f.parts))) for f in self._sums]
            products = self._evaluator.products(dimension, of_generators, progress)
            return [list(products.basis(block)) for block in blocks]

    def _product(self, word: Word) -> ChainSum:
        """Return the product of some generators."""
        one = ChainSum.constant(self._system, UNIT)
        return reduce(lambda f, i: self._sums[i].transvectant(f, 0), word, one)

    def basis(self, degrees: Sequence[Exponent]) -> list[ChainSum]:
        """Return products that are a basis, in all these degrees of the maximal grading together."""
        size = len(self.action.space.target or ())
        marks = [tuple([int(i == j) for i in range(size)]) for j in range(size)] if self.action.is_module else [()]
        bases = self._bases([degree + mark for degree in degrees for mark in marks])
        return [self._product(word) for words in bases for word in words]

    def _split(self, f: MPolynomial | ChainSum) -> Iterator[tuple[Block, list[Word], Number]]:
        """Iterate over the blocks of an element, with a basis of each, and the values at the points that it needs."""
        action, system, evaluator = self.action, self._system, self._evaluator
        if isinstance(f, ChainSum):
            blocks = sorted({block_of(system, key) for key in f.parts})
            for block, basis in zip(blocks, self._bases(blocks)):
                part = f.only([key for key in f.parts if block_of(system, key) == block])
                yield block, basis, evaluator.exact(part, len(basis) + SPARE)
            return
        parts: dict[Block, dict[Exponent, fmpq]] = {}
        for e, c in terms_of(f).items():
            degree = [0] * (max(action.places, default=-1) + 1)
            for place, k in zip(action.places, e):
                degree[place] += k
            parts.setdefault(tuple(degree), {})[e] = fmpq(*as_fraction(c).as_integer_ratio())
        for (block, terms), basis in zip(parts.items(), self._bases(list(parts))):
            in_flint = fmpq_mpoly_ctx.get(("x", action.size), "lex").from_dict(terms)
            points = steps(evaluator.points(len(basis) + SPARE), "evaluating")
            yield block, basis, [in_flint(*map(fmpq, point)) for point in points]

    def vanishes(self, f: ChainSum) -> bool:
        """Return whether a sum of chains is 0, with a proof."""
        return not f.expanded() if self._system.has_means else not any(any(values) for _, _, values in self._split(f))

    def express(self, f: MPolynomial | ChainSum) -> MPolynomial:
        if self._system.has_means or not self.action.size or (self.action.scales and isinstance(f, MPolynomial)):
            return super().express(f)
        ring, count = self.ring, len(self._sums)

        def solve() -> dict[Exponent, Scalar]:
            found = [self._evaluator.express(basis, values) for _, basis, values in self._split(f) if any(values)]
            powers = ((Counter(word), c) for part in found for word, c in part.items())
            return {tuple([counted[i] for i in range(count)]): c for counted, c in powers}

        # FLINT's solver cannot be interrupted, but forking takes longer than a low degree.
        is_quick = (f.degree() if isinstance(f, ChainSum) else f.total_degree()) * self.action.size <= 60
        return polynomial(ring, solve() if is_quick else isolated(solve, "solving for the coefficients", LOWER))

    def quotients(self, progress: Progress, budget: Budget) -> Quotients:
        if self._system.has_means:
            return super().quotients(progress, budget)
        dimension = cache(lambda block: int(self.counts.dimension(block[0])))

        def modulo(parameters: Sequence[Parameter], top: int) -> Test:
            budget.foresee(block_cost(dimension((top,))))
            sums = [reduce(add, [self._product(w).scaled(UNIT * c) for w, c in theta.items()]) for theta in parameters]
            early = [((f.degree(),), f) for f in sums]
            products = self._evaluator.products(dimension, [(d,) for d in self.degrees()], progress, budget, early)
            shift = (LATE + len(early)) * bool(early)
            return lambda d, words: [w for w in words if tuple([i + shift for i in w]) in products.basis((d,))]

        return modulo


# The size of a coordinate. Larger ones are slower, and smaller ones more often special.
HEIGHT = 200


class Evaluator:
    """The values of some ``generators`` as polynomials in all variables. The finite part must not mix forms."""

    def __init__(self, system: FormSystem, generators: Sequence[ChainSum]) -> None:
        self._system, self._generators = system, generators
        self._points = Points(lambda count: system.in_doubles(self._columns(count).astype(np.float64), PRIME))
        self._exact: tuple[int, InRing, list[Number]] | None = None

    def _columns(self, count: int) -> Number:
        """Return the first points, as columns."""
        return np.ascontiguousarray(random_points(self._system.action.size, count, HEIGHT))

    def residues(self, f: ChainSum, count: int) -> Rows:
        """Return the values at the first points, modulo the prime."""
        total, has_extra = np.zeros(count), self._system.action.size > self._system.count
        extra = self._columns(count)[self._system.count :] if has_extra else ()
        for tail, scale, value in f.shares(lambda chain: (Fraction(1), self._points.values(chain, count))):
            value = reduced(value * as_double(scale, PRIME), PRIME)
            for x, k in zip(extra, tail):
                for _ in range(k):
                    value = reduced(value * x, PRIME)
            total += value
        return reduced(total, PRIME)

    def points(self, count: int) -> list[list[int]]:
        """Return the first points."""
        return self._columns(count).T.tolist()

    def exact(self, f: ChainSum, count: int) -> Number:
        """Return the values at the first points, as an array of FLINT's rationals."""
        if self._exact is None or self._exact[0] < count:
            rows = list(self._columns(count).astype(object))
            self._exact = count, self._system.in_ring(rows, np.ones(count, object)), rows[self._system.count :]
        size, evaluation, extra = self._exact
        return (paired(f.shares(evaluation), extra, fmpq(1)) + np.zeros(size, object))[:count]

    def products(
        self,
        dimension: Callable[[Block], int],
        blocks: Sequence[Block],
        progress: Progress,
        budget: Budget | None = None,
        early: Sequence[tuple[Block, ChainSum]] = (),
    ) -> ProductsAtPoints[ChainSum]:
        """Return the products of some ``early`` elements and of the generators, which lie in these ``blocks``."""
        found: ProductsAtPoints[ChainSum] = ProductsAtPoints(dimension, self.residues, progress, budget)
        for block, f in early:
            found.adopt(block, f)
        for block, f in zip(blocks, self._generators):
            found.adopt(block, f, bool(early))
        return found

    def _rows(self, words: Sequence[Word], count: int) -> list[Number]:
        """Return the exact values of some products at the first points."""
        values = {i: self.exact(self._generators[i], count) for i in {i for word in words for i in word}}
        one = np.full(count, fmpq(1), object)
        return [reduce(mul, [values[i] for i in word], one) for word in steps(words, "evaluating")]

    def _independent(self, words: Sequence[Word], count: int) -> tuple[list[int], list[int]]:
        """Return the places of the first independent words, and as many points that tell them apart."""
        products, span = self.products(lambda _: 0, [()] * len(self._generators), Progress("")), Echelon(count, PRIME)
        with serial_blas():
            return span.add(products.rows(words, count)), span.pivots.tolist()

    def _solve(self, basis: Sequence[Word], places: Sequence[int], values: Sequence[Number]) -> list[list[Rational]]:
        """Write each of some ``values`` in a basis, from the points at these ``places``."""
        degree = sum([self._generators[i].degree() for i in basis[0]]) if basis else 0
        require(
            len(basis) ** 2 * (300 + 10 * degree), f"solving for {len(basis)} coefficients", "ask for a lower degree"
        )
        if not basis:
            return [[] for _ in values]
        left = fmpq_mat([list(row[places]) for row in self._rows(basis, max(places) + 1)]).transpose()
        right = fmpq_mat([[row[i] for i in places] for row in values]).transpose()
        return [list(map(rational, row)) for row in left.solve(right, algorithm="dixon").transpose().tolist()]

    def express(self, basis: Sequence[Word], values: Sequence[Number]) -> dict[Word, Rational]:
        """Write an element in the ``basis`` of its degree, from its values at ``SPARE`` more points than that has."""
        _, places = self._independent(basis, len(basis) + SPARE)
        return {word: c for word, c in zip(basis, self._solve(basis, places, [values])[0]) if c}

    def grade(self, f: ChainSum) -> Block:
        """Return the finest degree of a generator: that in each form, its order, and its slot."""
        ((key, chain),) = f.parts.items()
        degree = chains.degrees(chain, range(len(self._system.forms)))[chain]
        return (*degree, key.order, *(int(i == key.slot) for i in range(len(self._system.slots))))

    def dependent(self, words: Sequence[Word], excess: int) -> list[dict[Word, Rational]]:
        """Write each word that depends on earlier ones in those. It is known that there are ``excess`` such words."""
        grades = list(map(self.grade, self._generators))
        blocks: dict[Block, list[Word]] = {}
        for word in words:
            blocks.setdefault(tuple(map(sum, zip(*[grades[i] for i in word]))), []).append(word)
        found = []
        for in_block in steps(blocks.values(), "relations"):
            require(32 * len(in_block) ** 2, f"a search among {len(in_block)} products", "ask for a lower degree")
            chosen, places = self._independent(in_block, len(in_block) + SPARE)
            basis, rest = (
                [in_block[i] for i in chosen],
                [in_block[i] for i in sorted(set(range(len(in_block))) - set(chosen))],
            )
            for word, row in zip(
                rest, self._solve(basis, places, self._rows(rest, len(in_block) + SPARE)) if rest else ()
            ):
                found.append({word: -1, **{other: c for other, c in zip(basis, row) if c}})
        if len(found) != excess:
            raise Shortfall(f"the series calls for {excess} relations, but the points show {len(found)}")
        return found


def block_of(system: FormSystem, key: Key) -> Block:
    """Return the degree in each summand, followed by the order or by a mark for each summand of the target."""
    space = system.action.space
    place = None if key.slot is None else system.slots[key.slot].place
    return (*key.degree, *[key.order] * space.auxiliary, *(int(i == place) for i in range(len(space.target or ()))))
