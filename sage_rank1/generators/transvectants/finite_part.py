r"""
From the generators under SU(2) to those of `SU(2) \times F`, by King's algorithm on values at points.

Let `R` be the invariants of SU(2), and `S` those of the whole group. The search also keeps generators `q` of `R` as a
module over `S`. In each degree, `R` is spanned by multiples of earlier `q` by `S` and by the products `rq`, where `r`
is a generator of `R`. So those products are the only candidates for a new `q`, and their averages the only ones for a
new generator of `S`. There are finitely many `q`, so the search ends, and that proves it complete. The averages of the
`qm`, for generators `m` of a module over `R`, generate a module over `S`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from itertools import product
from math import lcm
from operator import add
from typing import NamedTuple

import numpy as np
from sage.combinat.integer_vector import IntegerVectors

from ...arithmetic.divisors import prime_divisors
from ...arithmetic.echelon import PRIME, Rows, block_cost, reduced
from ...groups.finite.interface import FiniteElement
from ...groups.summand import Harmonic
from ...residues.arithmetic.words import primes_with_roots
from ...runtime.kinds import Scalar
from ...runtime.limits import Budget
from ...runtime.progress import Progress
from ..at_points import Block, ProductsAtPoints
from ..search import Count
from . import chains
from .chains import ONE, Chain, Kind
from .classical_theory import Dimensions
from .costs import CANDIDATE
from .evaluation import Points, random_forms, random_points
from .forms import FormSystem
from .search import Generator
from .sums import as_fraction

# Chains, each in a slot of the target or in none.
Map = list[tuple[int | None, Chain]]


class Averaging(NamedTuple):
    """
    How the finite part acts. ``places`` groups the forms, and ``targets`` the slots, that it may mix.

    ``plain`` and ``fixed`` count a degree and order before and after averaging; ``fixed`` may take a group of slots.
    """

    places: Sequence[int]
    targets: Sequence[int]
    plain: Callable[[Block], int]
    fixed: Callable[[Block, int | None], int]
    mean: Callable[[Chain, int | None], Map]
    values: Callable[[Map, int], Rows]
    p: int


def _by_scalars(system: FormSystem) -> Averaging:
    """The finite part multiplies each form by a root of unity, so a chain is either fixed or averages to 0."""
    finite, plain, points = system.action.space.group.finite, Dimensions(system.orders), random_forms(system.orders)
    parts = [placed.part for placed in system.forms + system.slots]

    def angle(part: Harmonic, k: int, f: FiniteElement) -> int:
        if part.signs:
            return 0 if part.signs[k] == 1 else finite.order(f) // 2
        return next(iter(part.model[0].spectrum(f)))[-1]

    characters = [(finite.order(f), [angle(part, k, f) for part in parts]) for k, f in enumerate(finite.generators())]

    def fixed(block: Block, slot: int | None) -> int:
        degree = [*block[:-1], *(-1 if i == slot else 0 for i in range(len(system.slots)))]
        is_moved = any(sum([a * d for a, d in zip(angles, degree)]) % order for order, angles in characters)
        return 0 if is_moved else plain(block)

    forms, slots = range(len(system.forms)), range(len(system.slots))
    return Averaging(
        forms, slots, plain, fixed, lambda c, slot: [(slot, c)], lambda f, n: points.source(f[0][1], n), PRIME
    )


def _by_summands(system: FormSystem) -> Callable[[Block], int]:
    """Return the dimensions under SU(2) alone, by the degree in each summand, whose forms may differ in order."""
    kinds = [Counter([part.order for part in summand.harmonics()]) for summand in system.summands]
    dimensions = Dimensions([order for kind in kinds for order in kind], [k for kind in kinds for k in kind.values()])

    @cache
    def plain(block: Block) -> int:
        shares = product(*[IntegerVectors(d, len(kind)) for d, kind in zip(block, kinds)])
        return sum([dimensions((*[int(d) for part in share for d in part], block[-1])) for share in shares])

    return plain


def _by_matrices(system: FormSystem, count: Count) -> Averaging:
    """Work modulo a prime that has the roots of unity of the matrices."""
    action, space = system.action, system.action.space
    order = int(action.field.gen().multiplicative_order())
    denominator = lcm(*[int(m.denominator()) for m in action.generators])
    p = next(p for p in primes_with_roots(order, PRIME + 1) if denominator % p)
    generator = next(g for g in range(2, p) if all(pow(g, (p - 1) // q, p) != 1 for q in prime_divisors(p - 1)))
    root = pow(generator, (p - 1) // order, p)

    def reduction(x: Scalar) -> int:
        coefficients: list[Fraction] = list(map(as_fraction, x.list()))
        return sum([c.numerator * pow(c.denominator, -1, p) * pow(root, i, p) for i, c in enumerate(coefficients)]) % p

    @cache
    def columns(size: int) -> Rows:
        return np.ascontiguousarray(random_points(action.size, size, p // 2), np.float64)

    plain = _by_summands(system)
    matrices, targets = system.residues(reduction, p), [slot.place for slot in system.slots]
    points = Points(lambda size: system.in_doubles(columns(size), p, matrices))

    @cache
    def fixed(block: Block, place: int | None) -> int:
        if not plain(block):
            return 0
        target = space.group.summand(block[-1], "trivial") if place is None else (space.target or ())[place]
        return count(space._replace(summands=system.summands, target=(target,), auxiliary=False), block[:-1])

    def mean(chain: Chain, slot: int | None) -> Map:
        if slot is None:
            return [(None, chains.made(Kind.MEAN, (), [chain]))]
        return [(i, chains.made(Kind.MEAN, (i, slot), [chain])) for i, t in enumerate(targets) if t == targets[slot]]

    def values(f: Map, size: int) -> Rows:
        # Any random numbers serve to add up the slots.
        weights = [1 if slot is None else columns(size)[action.count + slot] for slot, _ in f]
        return reduced(np.sum([points.source(chain, size) * w for (_, chain), w in zip(f, weights)], axis=0), p)

    return Averaging(system.places, targets, plain, fixed, mean, values, p)


def with_finite_part(
    system: FormSystem,
    ring: Sequence[Generator],
    module: Sequence[Generator],
    bound: int | None,
    count: Count,
    progress: Progress,
    budget: Budget,
) -> list[Map]:
    """Return the generators up to a degree, given those of the ``ring`` and of the ``module`` under SU(2)."""
    how = _by_matrices(system, count) if system.has_means else _by_scalars(system)
    size, marks = max(how.places, default=-1) + 2, max(how.targets, default=-1) + 2

    def marked(block: Block, mark: int | None) -> Block:
        """After the degree and the order come marks: the first for the `q`, and one for each part of the target."""
        return block + tuple([int(i == mark) for i in range(marks)])

    def dimension(block: Block) -> int:
        unmarked = block[:size]
        if not any(block[size:]):
            return how.fixed(unmarked, None)
        if block[size]:
            return how.plain(unmarked)
        target = block[size + 1 :].index(1)
        slot = system.slots[how.targets.index(target)]
        return how.fixed(unmarked, target) if unmarked[-1] == slot.part.order else 0

    def block_of(chain: Chain) -> Block:
        return (*chains.degrees(chain, how.places)[chain], chain.order)

    products: ProductsAtPoints[Map] = ProductsAtPoints(dimension, how.values, progress, budget, how.p)
    invariants: list[Map] = []
    moved: list[Generator] = []
    for _, chain in ring:
        block = block_of(chain)
        if how.fixed(block, None) == how.plain(block):
            invariants.append([(None, chain)])
            products.adopt(marked(block, None), invariants[-1])
        else:
            moved.append((block, chain))
    pending: dict[Block, dict[Chain, None]] = {}
    queue: list[tuple[int, Block]] = []
    quotient: list[Generator] = []
    foreseen = Budget(budget.left)  # to give up before the work, and not after it

    def keep(block: Block, q: Chain) -> None:
        quotient.append((block, q))
        budget.spend(CANDIDATE * len(moved) * size)
        for of_r, r in moved:
            if bound is None or q.degree + r.degree <= bound:
                total = tuple(map(add, block, of_r))
                if total not in pending:
                    heappush(queue, (q.degree + r.degree, total))
                    foreseen.spend(block_cost(how.plain(total)))
                pending.setdefault(total, {})[chains.product([(q, 1), (r, 1)])] = None

    products.adopt(marked((0,) * size, 0), [(None, ONE)], True)
    keep((0,) * size, ONE)
    while queue:
        degree, block = heappop(queue)
        progress.advance(0, f"degree {degree}, {len(invariants)} generators so far")
        candidates = list(pending.pop(block))
        invariants += products.search(marked(block, None), (how.mean(chain, None) for chain in candidates))
        if how.fixed(block, None) < how.plain(block):
            for ((_, q),) in products.search(marked(block, 0), ([(None, chain)] for chain in candidates), True):
                keep(block, q)
    if system.action.space.target is None:
        return invariants
    offers: dict[tuple[int, Block], list[Map]] = {}
    for slot, target in enumerate(how.targets):
        for of_m, m in ((block_of(m), m) for _, m in module if m.order == system.slots[slot].part.order):
            budget.spend(CANDIDATE * len(quotient) * size)
            for block, q in quotient:
                if bound is None or q.degree + m.degree <= bound:
                    key = (q.degree + m.degree, marked(tuple(map(add, block, of_m)), target + 1))
                    offers.setdefault(key, []).append(how.mean(chains.product([(q, 1), (m, 1)]), slot))
    return [f for key in sorted(offers) for f in products.search(key[1], offers[key], True)]
