"""
Bases of a graded algebra or module, made of products of generators, from their values at points.

A *block* is a multidegree, and its dimension is known beforehand. If that many products have independent values modulo
a prime, they are a basis over the rationals: so it is proven that the generators span. If the products fall short, new
generators are taken from some candidates. The shortfall might be an accident of the prime or of the points, so it is
only highly probable that each new one is needed.

A *word* lists the factors of a product by rising number. The basis of a block is chosen greedily in the order of its
words, which is a monomial order. So every divisor of a word in the basis is in a basis too, and no other word is tried.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from operator import le, sub
from typing import Generic, TypeVar

import numpy as np

from ..arithmetic.echelon import PRIME, Echelon, Rows, block_cost, reduced
from ..polynomials.spans import Word
from ..runtime.limits import Budget, approximately, require
from ..runtime.progress import Progress
from ..runtime.threads import serial_blas

Block = tuple[int, ...]
G = TypeVar("G")

# The points of a block outnumber its dimension by this much. Each makes an accident some 10^4 times rarer.
SPARE = 8
# The generators that are to come last in every word are numbered from here.
LATE = 10**9
# Rows are eliminated in batches, and multiplied in pieces that fit the processor's cache.
BATCH, PIECE = 512, 2**15
# Memory for each entry of the square matrix of a block: a double, and its copy in the elimination.
BYTES_PER_ENTRY = 16


class Shortfall(AssertionError):
    """The products and the candidates do not span a block."""


def require_room(size: int) -> None:
    """Refuse a block of too high a dimension."""
    what = f"a search among {approximately(size)} invariants or covariants"
    require(BYTES_PER_ENTRY * size**2, what, "ask for a lower degree")


class ProductsAtPoints(Generic[G]):
    """
    The products of ``generators``; ``values(g, count)`` gives one of them at the first ``count`` points, modulo ``p``.

    A block may be asked for only once all generators below it are there. Words without early generators are a basis
    modulo the ideal of those.
    """

    def __init__(
        self,
        dimension: Callable[[Block], int],
        values: Callable[[G, int], Rows],
        progress: Progress,
        budget: Budget | None = None,
        p: int = PRIME,
    ) -> None:
        self.dimension, self.progress, self.budget = dimension, progress, budget or Budget()
        self._evaluate, self._p = values, p
        self.generators: dict[int, tuple[Block, G]] = {}
        self._by_support: dict[tuple[int, ...], dict[Block, list[int]]] = {}
        self._values: dict[int, Rows] = {}
        self._bases: dict[Block, dict[Word, None]] = {}
        self._lists: dict[Block, list[Word]] = {}

    def adopt(self, block: Block, generator: G, is_late: bool = False) -> int:
        """Take a generator without a test, and return its number."""
        number = len(self.generators) + (LATE if is_late else 0)
        self.generators[number] = block, generator
        support = tuple([i for i, d in enumerate(block) if d])
        self._by_support.setdefault(support, {}).setdefault(block, []).append(number)
        return number

    def search(self, block: Block, candidates: Iterable[G], is_late: bool = False) -> list[G]:
        """Return the first candidates that complete the products in a block, and adopt them."""
        if block in self._bases or not self.dimension(block):
            return []
        before = len(self.generators)
        with serial_blas():
            self._prepare(block)
            self._fill(block, iter(candidates), is_late)
        offset = LATE if is_late else 0
        return [self.generators[offset + number][1] for number in range(before, len(self.generators))]

    def basis(self, block: Block) -> dict[Word, None]:
        """Return the words of a basis. The generators so far must span the block."""
        self.search(block, ())
        return self._bases.get(block, {})

    def _quotients(self, block: Block) -> Iterator[tuple[list[int], Block]]:
        """Iterate over the generators that divide a block, and what is left of it."""
        support = [i for i, d in enumerate(block) if d]
        supports: Iterable[tuple[int, ...]] = self._by_support
        if 2 ** len(support) < len(self._by_support):
            supports = (part for k in range(len(support)) for part in combinations(support, k + 1))
        for part in supports:
            for divisor, numbers in self._by_support.get(part, {}).items():
                if all(map(le, divisor, block)):
                    rest = tuple(map(sub, block, divisor))
                    if rest in self._bases or self.dimension(rest):
                        yield numbers, rest

    def _prepare(self, block: Block) -> None:
        """Pay for a block and for those below it that it needs, and then fill those."""
        needed, stack = {block}, [block]
        while stack:
            top = stack.pop()
            size = self.dimension(top)
            self.budget.spend(block_cost(size))
            require_room(size)
            new = {rest for _, rest in self._quotients(top) if rest not in self._bases} - needed
            needed |= new
            stack += new
        for lower in sorted(needed, key=sum)[:-1]:
            self._fill(lower, iter(()), False)

    def _words(self, block: Block) -> Iterator[Word]:
        """Iterate in rising order over the words whose divisors are all in a basis."""
        rests = {number: rest for numbers, rest in self._quotients(block) for number in numbers}
        bases = {number: self._bases[rest] for number, rest in rests.items()}
        for first in sorted(rests):
            tails = self._lists[rests[first]]
            for tail in tails[bisect_left(tails, (first,)) if tails[0] else 0 :]:
                word, last = (first, *tail), first
                for i, number in enumerate(word):
                    if number != last and word[:i] + word[i + 1 :] not in bases.get(number, ()):
                        break
                    last = number
                else:
                    yield word

    def rows(self, words: Sequence[Word], count: int) -> Rows:
        """Return the values of some words at the first ``count`` points."""
        places = {number: i + 1 for i, number in enumerate({number for word in words for number in word})}
        factors = np.ones((len(places) + 1, count))
        for number, place in places.items():
            if len(self._values.get(number, ())) < count:
                self._values[number] = self._evaluate(self.generators[number][1], count).copy()
            factors[place] = self._values[number][:count]
        products, step = np.empty((len(words), count)), max(PIECE // count, 1)
        for start in range(0, len(words), step):
            part = words[start : start + step]
            length = max(1, *map(len, part))
            first, *others = np.array([[places[n] for n in word] + [0] * (length - len(word)) for word in part]).T
            total = factors[first]
            for column in others:
                total *= factors[column]
                reduced(total, self._p)
            products[start : start + step] = total
        return products

    def _fill(self, block: Block, candidates: Iterator[G], is_late: bool) -> None:
        """Choose a basis of one block: first from the products, and then from the candidates."""
        size = self.dimension(block)
        span, words = Echelon(size + SPARE, self._p), self._words(block) if any(block) else iter([()])
        basis: list[Word] = []
        tried = 0
        while len(span) < size:
            wanted = max(size - len(span), tried // 4, 8)
            batch = list(islice(words, min(wanted, BATCH)))
            if not batch:
                break
            basis += [batch[i] for i in span.add(self.rows(batch, size + SPARE))]
            tried += len(batch)
            self.progress.advance(0)
        while len(span) < size:
            offered = list(islice(candidates, min(size - len(span), BATCH)))
            if not offered:
                break
            chosen = span.add(np.array([self._evaluate(g, size + SPARE) for g in offered]))
            basis += [(self.adopt(block, offered[i], is_late),) for i in chosen]
            self.progress.advance(0)
        if len(span) != size:
            raise Shortfall(f"the block {block} has dimension {size}, but the generators span {len(span)}")
        self._lists[block] = sorted(basis)
        self._bases[block] = dict.fromkeys(self._lists[block])
