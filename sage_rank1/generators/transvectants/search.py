"""
Minimal generators of the covariants of some binary forms, block by block.

A block is the degree in each form, followed by the order. Forms of equal order can be exchanged, so only the blocks in
which their degrees fall are searched, and the others get copies.

The candidates for new generators are random chains.

Each block has an endless list of chains, and each of those is a transvectant of entries of two lower lists. Early
entries use only early ones of low order, so chains share most of their steps, and later entries reach further. The seed
of an entry is its place, so it is the same on every run, whatever else was asked before.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, groupby, product
from math import comb, prod, sqrt
from operator import sub
from random import Random

from ...arithmetic.echelon import PRIME, block_cost
from ...runtime.limits import Budget, require
from ...runtime.progress import Progress
from ..at_points import Block, ProductsAtPoints
from .chains import Chain, form, renumbered, transvectant
from .classical_theory import Dimensions, highest_order
from .costs import COPY
from .evaluation import Points, random_forms

Generator = tuple[Block, Chain]
# Memory for each generator that is copied: in all, and for each entry of its block.
BYTES_PER_GENERATOR, BYTES_PER_DEGREE = 3000, 16


def in_rising_order(generators: Iterable[Generator]) -> list[Generator]:
    """Sort by degree, then by order, and then with the earlier forms first."""
    return sorted(generators, key=lambda g: (g[1].degree, g[1].order, [-d for d in g[0]]))


def _falling(total: int, parts: int, most: int) -> Iterator[tuple[int, ...]]:
    """Iterate over the partitions of a total into so many parts, some 0, none above ``most``."""
    if not total:
        yield (0,) * parts
    elif parts:
        for first in range(min(total, most), (total - 1) // parts, -1):
            yield from ((first, *rest) for rest in _falling(total - first, parts - 1, first))


def _placements(free: Sequence[int], runs: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Iterate over the ways to give some of the ``free`` places to runs of equal things."""
    if not runs:
        yield ()
        return
    for chosen in combinations(free, runs[0]):
        rest = [i for i in free if i not in chosen] if runs[1:] else []
        yield from (chosen + others for others in _placements(rest, runs[1:]))


class ChainSearch:
    """The generators found so far, for forms of these ``orders``. The invariants are the early ones."""

    def __init__(self, orders: Sequence[int], progress: Progress, budget: Budget) -> None:
        self.orders, self.dimensions, points = orders, Dimensions(orders), random_forms(orders)
        self.products: ProductsAtPoints[Chain] = ProductsAtPoints(self.dimensions, points.source, progress, budget)
        self._candidates = Candidates(orders, self.dimensions, points)
        self._alike = [[i for i, m in enumerate(orders) if m == n] for n in sorted(set(orders) - {0})]
        for i, order in enumerate(orders):
            self.products.adopt((*[int(i == j) for j in range(len(orders))], order), form(i, order), order > 0)

    def generators(self) -> list[Generator]:
        """Return the generators."""
        return in_rising_order(self.products.generators.values())

    def standard(self, block: Block) -> Block:
        """Return the block that is searched in place of this one."""
        falling = list(block)
        for places in self._alike:
            for i, d in zip(places, sorted([block[i] for i in places], reverse=True)):
                falling[i] = d
        return tuple(falling)

    def _degrees(self, total: int, kind: int = 0) -> Iterator[list[tuple[int, int]]]:
        """Iterate over the degrees with this total that fall within each kind of form, as pairs with their places."""
        if kind == len(self._alike):
            if not total:
                yield []
            return
        places = self._alike[kind]
        is_last = kind + 1 == len(self._alike)
        for share in [total] if is_last else range(total, -1, -1):
            for degrees in _falling(share, len(places), share):
                yield from ([*zip(places, degrees), *rest] for rest in self._degrees(total - share, kind + 1))

    def blocks(self, degree: int, order: int | None) -> Iterator[Block]:
        """Iterate over the standard blocks of one total degree that may have a generator of at most this order."""
        for pairs in self._degrees(degree):
            multidegree = [0] * len(self.orders)
            for i, d in pairs:
                multidegree[i] = d
            top = highest_order(max([self.orders[i] for i, d in pairs if d]))
            top = top if order is None else min(top, order)
            yield from ((*multidegree, m) for m in self.dimensions.by_order(tuple(multidegree)) if m <= top)

    def cost(self, blocks: Iterable[Block]) -> float:
        """Return the least that searching these blocks costs."""
        return sum([block_cost(self.dimensions(block)) for block in blocks])

    def run(self, blocks: Iterable[Block]) -> None:
        """Search standard blocks, in rising degree. No other block below them may lack a generator."""
        for block in blocks:
            degree = sum(block[:-1])
            self.products.progress.advance(0, f"degree {degree}, {len(self.products.generators)} generators so far")
            new = self.products.search(block, self._candidates(block), block[-1] > 0) if degree > 1 else []
            if new:
                self._copy(block, new)

    def _copy(self, block: Block, chains: Sequence[Chain]) -> None:
        """Adopt the images of new generators under the exchanges of equal forms."""
        runs = [[len(list(run)) for d, run in groupby([block[i] for i in places]) if d] for places in self._alike]
        count = 1
        for places, lengths in zip(self._alike, runs):
            count *= prod([comb(len(places) - sum(lengths[:i]), k) for i, k in enumerate(lengths)])
        self.products.budget.spend(COPY * (count - 1) * len(chains))
        size = count * len(chains) * (BYTES_PER_GENERATOR + BYTES_PER_DEGREE * len(block))
        require(size, f"a list of over {count} generators", "use fewer forms")
        used = [i for places in self._alike for i in places if block[i]]
        for choice in product(*map(_placements, self._alike, runs)):
            numbers = dict(zip(used, [i for part in choice for i in part]))
            image = [0] * (len(block) - 1) + [block[-1]]
            for old, new in numbers.items():
                image[new] = block[old]
            if tuple(image) != block:
                for chain in chains:
                    self.products.adopt(tuple(image), renumbered(chain, numbers), block[-1] > 0)
            self.products.progress.advance(0)


# An entry is given up after so many draws that fail or give 0, and a list after so many entries beyond its dimension.
DRAWS, ENTRIES = 60, 20000


class Candidates:
    """The lists of chains for forms of these ``orders``."""

    def __init__(self, orders: Sequence[int], dimensions: Dimensions, points: Points) -> None:
        self._orders, self._dimensions, self._points = orders, dimensions, points
        self._entries: dict[Block, list[Chain | None]] = {}
        self._ratios: dict[Block, set[int]] = {}

    def __call__(self, block: Block) -> Iterator[Chain]:
        """Iterate over the entries of a list; no two are proportional."""
        entries = (self._entry(block, place) for place in range(ENTRIES + 10 * self._dimensions(block)))
        return filter(None, entries)

    def _entry(self, block: Block, place: int) -> Chain | None:
        """Return one entry of a list, and draw those before it if need be."""
        entries = self._entries.setdefault(block, [])
        while len(entries) <= place:
            entries.append(self._draw(block, len(entries)))
        return entries[place]

    def _draw(self, block: Block, place: int) -> Chain | None:
        """Return a random transvectant in a block that is no multiple of an earlier one, or ``None``."""
        degree, order = block[:-1], block[-1]
        factors = [i for i, d in enumerate(degree) for _ in range(d)]
        if len(factors) == 1:
            return form(factors[0], order)
        # Only random() is promised to stay the same in every version of Python.
        seed = [(self._orders[i], d) for i, d in enumerate(degree) if d] + [order, place]
        random = Random(str(seed)).random
        highest = max([self._orders[i] for i in factors])
        for attempt in range(DRAWS):
            first = [0] * len(degree)
            shuffled = sorted(factors, key=lambda _: random())
            left_degree = 1 + int(random() * (len(factors) // 2))
            for i in shuffled[:left_degree]:
                first[i] += 1
            left, right = tuple(first), tuple(map(sub, degree, first))
            reach = max(highest, order) + int(random() * sqrt(place + attempt) * (1 + highest / 4))
            lefts, rights = ([m for m in self._dimensions.by_order(part) if 0 < m <= reach] for part in (left, right))
            pairs = [(m, n) for m in lefts for n in rights if abs(m - n) <= order <= m + n]
            # A product is no new generator, but it may be the only way to one.
            pairs = [(m, n) for m, n in pairs if m + n > order or attempt > DRAWS // 4]
            if not pairs:
                continue
            # A high index is the likeliest to give something new.
            m, n = max(pairs, key=lambda pair: random() * ((sum(pair) - order + 1) / sum(pair)) ** 3)
            width, parts = 1 + sqrt((place + attempt) / 3), [(*left, m), (*right, n)]
            a, b = (self._entry(part, int(random() * min(width, self._dimensions(part)))) for part in parts)
            if a is not None and b is not None:
                a, b = sorted([a, b], key=lambda part: part.key)
                chain = transvectant(a, b, (m + n - order) // 2)
                x, y = map(int, self._points.source(chain, 2))
                if not y:
                    continue
                ratio, seen = x * pow(y, -1, PRIME) % PRIME, self._ratios.setdefault(block, set())
                if ratio not in seen:
                    seen.add(ratio)
                    return chain
        return None
