"""The presentation of binary forms and tensors, whose generators are chains."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from operator import add
from typing import Self

from flint import fmpq, fmpq_mpoly_ctx
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..forms.budget import Budget, block_cost
from ..forms.chains import Kind
from ..forms.evaluation import UNIT, Number
from ..forms.products import LATE, SPARE, Block
from ..forms.products import Word as Factors
from ..reading.polynomials import terms_of
from ..residues.problem import Exponent
from ..runtime.isolation import isolated
from ..runtime.kinds import Scalar
from ..runtime.progress import Progress, steps
from .evaluated import Evaluator, block_of
from .frames import Frame
from .generators.transvectants import chain_generators
from .parameters import Parameter, Quotients, Test
from .presentation import Presentation
from .recipes import Recipe, as_fraction
from .relations import Oracle
from .rings import polynomial
from .spans import Word

LOWER = "ask for a lower degree"


class ByValues:
    """The oracle for relations that evaluates."""

    def __init__(self, frame: Frame, generators: Sequence[Recipe]) -> None:
        self._evaluator = Evaluator(frame, generators)
        firsts = [next(f.terms()) for f in generators]
        self.lone: Sequence[int] = [
            i for i, (key, _, c) in enumerate(firsts) if c.kind is Kind.FORM and not c.order and key.slot is None
        ]

    def dependent(self, words: Sequence[Word], excess: int) -> Sequence[Mapping[Word, Scalar]]:
        flat = {tuple([i for i, k in word for _ in range(k)]): word for word in words}
        return [{flat[w]: c for w, c in own.items()} for own in self._evaluator.dependent(list(flat), excess)]


class ChainPresentation(Presentation):
    """Where the finite part mixes forms, the relations still come from the expanded generators."""

    _chains: list[Recipe] | None = None

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self._action)

    def _memory_(self) -> int:
        return super()._memory_() + 3000 * len(self._chains or ())

    def up_to(self, bound: int) -> Self:
        part = super().up_to(bound)
        if self._chains is not None:
            part._chains = [f for f in self._chains if f.degree() <= bound]
        return part

    def generators(self) -> list[Recipe]:
        if self._chains is None:
            self._chains = chain_generators(self._frame, self._bound, self.counts.maximal)
        return self._chains

    def polynomials(self) -> list[MPolynomial]:
        if self._complete is None:
            self._complete = [f.expanded() for f in steps(self.generators(), "expanding")]
        return self._complete

    def degrees(self) -> list[int]:
        return [f.degree() for f in self.generators()]

    @cached_property
    def _recipes(self) -> list[Recipe]:
        invariants = [] if self._algebra is None else self._algebra.generators()
        return [Recipe(self._frame, f.terms()) for f in invariants] + self.generators()

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._frame, self._recipes)

    def _oracle(self) -> Oracle:
        return super()._oracle() if self._frame.has_means else ByValues(self._frame, self._recipes[::-1])

    def _bases(self, blocks: Sequence[Block]) -> list[list[Factors]]:
        """Return products that are a basis of each block."""
        space, count = self._action.space, len(self._frame.summands)

        @cache
        def dimension(block: Block) -> int:
            if space.auxiliary:
                return self.counts.maximal(space, block)
            target = tuple([summand for summand, mark in zip(space.target or (), block[count:]) if mark])
            return self.counts.maximal(space._replace(target=target or None), block[:count])

        with Progress("a basis of products") as progress:
            own = [block_of(self._frame, next(iter(f.parts))) for f in self._recipes]
            products = self._evaluator.products(dimension, own, progress)
            return [list(products.basis(block)) for block in blocks]

    def _product(self, word: Factors) -> Recipe:
        one = Recipe.constant(self._frame, UNIT)
        return reduce(lambda f, i: self._recipes[i].transvectant(f, 0), word, one)

    def basis(self, degrees: Sequence[Exponent]) -> list[Recipe]:
        """Return products that are a basis, in all these degrees of the maximal grading together."""
        size = len(self._action.space.target or ())
        marks = [tuple([int(i == j) for i in range(size)]) for j in range(size)] if self._action.is_module else [()]
        bases = self._bases([degree + mark for degree in degrees for mark in marks])
        return [self._product(word) for words in bases for word in words]

    def _split(self, f: MPolynomial | Recipe) -> Iterator[tuple[Block, list[Factors], Number]]:
        """Iterate over the blocks of an element, with a basis of each, and the values at the points that it needs."""
        action, frame, evaluator = self._action, self._frame, self._evaluator
        if isinstance(f, Recipe):
            blocks = sorted({block_of(frame, key) for key in f.parts})
            for block, basis in zip(blocks, self._bases(blocks)):
                part = f.only([key for key in f.parts if block_of(frame, key) == block])
                yield block, basis, evaluator.exact(part, len(basis) + SPARE)
            return
        parts: dict[Block, dict[Exponent, fmpq]] = {}
        for e, c in terms_of(f).items():
            degree = [0] * (max(action.places, default=-1) + 1)
            for place, k in zip(action.places, e):
                degree[place] += k
            parts.setdefault(tuple(degree), {})[e] = fmpq(*as_fraction(c).as_integer_ratio())
        for (block, terms), basis in zip(parts.items(), self._bases(list(parts))):
            own = fmpq_mpoly_ctx.get(("x", action.size), "lex").from_dict(terms)
            points = steps(evaluator.points(len(basis) + SPARE), "evaluating")
            yield block, basis, [own(*map(fmpq, point)) for point in points]

    def vanishes(self, f: Recipe) -> bool:
        """Return whether a sum of chains is 0, with a proof."""
        return not f.expanded() if self._frame.has_means else not any(any(values) for _, _, values in self._split(f))

    def express(self, f: MPolynomial | Recipe) -> MPolynomial:
        if self._frame.has_means or not self._action.size:
            return super().express(f)
        ring, count = self.ring, len(self._recipes)

        def solve() -> dict[Exponent, Scalar]:
            found = [self._evaluator.express(basis, values) for _, basis, values in self._split(f) if any(values)]
            powers = ((Counter(word), c) for part in found for word, c in part.items())
            return {tuple([own[i] for i in range(count)]): c for own, c in powers}

        # FLINT's solver cannot be interrupted, but forking takes longer than a low degree.
        is_quick = (f.degree() if isinstance(f, Recipe) else f.total_degree()) * self._action.size <= 60
        return polynomial(ring, solve() if is_quick else isolated(solve, "solving for the coefficients", LOWER))

    def quotients(self, progress: Progress, budget: Budget) -> Quotients:
        if self._frame.has_means:
            return super().quotients(progress, budget)
        dimension = cache(lambda block: int(self.counts.dimension(block[0])))

        def modulo(parameters: Sequence[Parameter], top: int) -> Test:
            budget.foresee(block_cost(dimension((top,))))
            sums = [reduce(add, [self._product(w).scaled(UNIT * c) for w, c in own.items()]) for own in parameters]
            early = [((f.degree(),), f) for f in sums]
            products = self._evaluator.products(dimension, [(d,) for d in self.degrees()], progress, budget, early)
            shift = (LATE + len(early)) * bool(early)
            return lambda d, words: [w for w in words if tuple([i + shift for i in w]) in products.basis((d,))]

        return modulo
