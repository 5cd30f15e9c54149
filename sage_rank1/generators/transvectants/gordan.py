r"""
A complete list of generators for a sum of binary forms, by Gordan's theorem.

Let `A` and `B` be the covariants of two parts of the sum. Those of the whole are spanned by the `(U, V)_r`, where `U`
and `V` are products of generators of `A` and of `B`. If `U = U'U''`, `V = V'V''` and `r = r' + r''`, with each index at
most the orders of its two factors, then `(U, V)_r` is a multiple of `(U', V')_{r'} (U'', V'')_{r''}`, plus
transvectants of lower index. So generators are needed only where no such split exists. Those are the minimal solutions
of

.. MATH::

    \mathrm{ord}(U) = r + u, \qquad \mathrm{ord}(V) = r + v, \qquad r, u, v \ge 0,

a Hilbert basis ([OliveKolevAuffray]_, Section 6.2). Moreover `U` and `V` may be taken from bases of `A` and `B`, and
have no invariant factor. That leaves finitely many blocks, and searching them proves the list complete.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add

from ...polynomials.monomials import System, hilbert_solutions
from ...polynomials.spans import Word
from ...runtime.cache import cached
from ...runtime.limits import OutOfReach
from ..at_points import LATE, Block, block_cost
from .classical_theory import TOP_DEGREE, highest_order, top_degree
from .costs import CANDIDATE, TYPICAL_BLOCKS, hilbert_basis_cost
from .search import ChainSearch

Orders = tuple[int, ...]


@cached(256)
def _unsplit(left: Orders, right: Orders, top: int) -> list[tuple[Orders, Orders, int]]:
    """Return the orders of the factors of `U` and `V`, and that of `(U, V)_r` up to ``top``, where nothing splits."""
    signed = [*left, *(-n for n in right)]
    # The last unknowns are u, v and r.
    rows = [[*signed, -1, 1, 0, 0], [*left, *[0] * len(right), -1, 0, -1, 0]] if top else [[*signed, 0]]
    unsplit = []
    for solution in hilbert_solutions(System(len(rows[0]) - 1, rows)):
        in_u = tuple([n for n, k in zip(left, solution) for _ in range(k)])
        in_v = tuple([n for n, k in zip(right, solution[len(left) :]) for _ in range(k)])
        order = sum(solution[len(signed) :][:2])
        if in_u and in_v and order <= top:
            unsplit.append((in_u, in_v, order))
    return unsplit


class _Part:
    """The products of the covariants of some of the forms, whose generators are all known."""

    def __init__(self, search: ChainSearch, forms: Sequence[int]) -> None:
        self._products = search.products
        self.by_order: dict[int, list[tuple[int, Block]]] = {}
        for number, (block, chain) in search.products.generators.items():
            if number >= LATE and sum([block[i] for i in forms]) == chain.degree:
                self.by_order.setdefault(chain.order, []).append((number, block))
        self._words: dict[Orders, dict[Word, Block]] = {(): {(): (0,) * (len(search.orders) + 1)}}

    def words(self, orders: Orders) -> dict[Word, Block]:
        """Return the words of a basis whose factors have these orders, with their blocks."""
        if orders not in self._words:
            shorter, last = self.words(orders[:-1]), self.by_order[orders[-1]]
            self._products.budget.spend(CANDIDATE * len(shorter) * len(last))
            longer = {
                tuple(sorted([*word, number])): tuple(map(add, block, of_factor))
                for word, block in shorter.items()
                for number, of_factor in last
            }
            is_new = len(orders) == 1
            self._words[orders] = {w: b for w, b in longer.items() if is_new or w in self._products.basis(b)}
        return self._words[orders]


def _join(search: ChainSearch, first: Sequence[int], last: int, order: int | None) -> None:
    """Find the generators up to some order that involve both the forms ``first`` and the form ``last``."""
    a, b, budget = _Part(search, first), _Part(search, [last]), search.products.budget
    top = highest_order(search.orders[last])
    top = top if order is None else min(top, order)
    budget.spend(hilbert_basis_cost(len(a.by_order), len(b.by_order), top > 0))
    blocks: set[Block] = set()
    cost = 0.0
    for left, right, result_order in _unsplit(tuple(sorted(a.by_order)), tuple(sorted(b.by_order)), top):
        lefts = set(a.words(left).values())
        rights = set(b.words(right).values()) if lefts else set()
        budget.spend(CANDIDATE * (1 + len(lefts) * len(rights) * len(search.orders)))
        new = {search.standard((*map(add, u[:-1], v[:-1]), result_order)) for u in lefts for v in rights} - blocks
        blocks |= new
        cost += search.cost(new)
        budget.foresee(cost)
    search.run(sorted(blocks, key=lambda block: (sum(block[:-1]), block)))


def _alone(search: ChainSearch, i: int, order: int | None) -> list[Block]:
    """Return the blocks that may have a generator in one form alone."""
    n, zero = search.orders[i], (0,) * len(search.orders)
    top = highest_order(n) if order is None else min(order, highest_order(n))
    degrees = [(*zero[:i], d, *zero[i + 1 :]) for d in range(2, TOP_DEGREE[n] + 1)]
    return [(*degree, m) for degree in degrees for m in search.dimensions.by_order(degree) if m <= top]


def complete(search: ChainSearch, order: int | None) -> None:
    """Find all generators up to some order, or raise ``OutOfReach``."""
    orders, budget = search.orders, search.products.budget
    top = top_degree(orders, order)
    if top is not None:
        blocks = [block for degree in range(2, top + 1) for block in search.blocks(degree, order)]
        budget.foresee(search.cost(blocks))
        search.run(blocks)
        return
    forms = sorted([i for i, n in enumerate(orders) if n], key=orders.__getitem__)
    if orders[forms[-1]] not in TOP_DEGREE:
        raise OutOfReach(f"for a form of degree over {max(TOP_DEGREE)}")
    # Proofs have several blocks near this degree, so many hopeless ones are known before any work.
    degrees = {forms[-1]: TOP_DEGREE[orders[forms[-1]]], forms[-2]: 2 * TOP_DEGREE[orders[forms[-2]]] // 3}
    typical = search.dimensions.by_order(tuple([degrees.get(i, 0) for i in range(len(orders))]))
    budget.foresee(TYPICAL_BLOCKS * block_cost(next(iter(typical.values()))))
    blocks = [block for n in sorted(set(orders) - {0}) for block in _alone(search, orders.index(n), None)]
    budget.foresee(search.cost(blocks))
    search.run(blocks)
    for count in range(1, len(forms)):
        _join(search, forms[:count], forms[count], order if count + 1 == len(forms) else None)
