"""
Laurent polynomials as sums of products of short ones, and their values at the powers of some points.

The character of an outer tensor product is the product of those of its factors. That is found again from its terms,
so the `2^n` weights of `n` qubits cost `n` products at a point.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

import numpy as np

from ...arithmetic.exponents import Exponent, Terms
from ..arithmetic.words import Array
from .grids import Grid, roots_of_unity

# At most so many values of monomials are held at once.
MOST_VALUES = 2**18

Frozen = tuple[tuple[Exponent, int], ...]


def separated(terms: Terms, cut: int) -> list[tuple[Terms, Terms]]:
    """Return pairs of polynomials, in the variables before ``cut`` and in the rest, whose products add up to one."""
    tails: dict[Exponent, list[tuple[Exponent, int]]] = {}
    for e, c in terms.items():
        tails.setdefault(e[:cut], []).append((e[cut:], c))
    heads: dict[Frozen, Terms] = {}
    for head, tail in tails.items():
        tail.sort()
        content = gcd(*[c for _, c in tail]) * (1 if tail[0][1] > 0 else -1)
        heads.setdefault(tuple(tail if content == 1 else [(e, c // content) for e, c in tail]), {})[head] = content
    return [(cofactor, dict(tail)) for tail, cofactor in heads.items()]


class GridCharacters:
    """Some polynomials in the variables of a grid, in the order of its blocks. They share their equal parts."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        # A node is a polynomial in one block, or a list of pairs of earlier nodes, whose products it adds up.
        self._nodes: list[tuple[int, Terms | list[tuple[int, int]]]] = []
        self._powers: list[int] = []
        self._numbers: dict[tuple[int, bool, Frozen], int] = {}

    def node(self, terms: Terms, powers: int, block: int = 0, is_last: bool = False) -> int:
        """Return the number of a polynomial in the blocks from one on, which is needed at so many powers of a point."""
        is_last = is_last or block >= len(self.grid.blocks) - 1
        key = block, is_last, tuple(sorted(terms.items()))
        if key not in self._numbers:
            pairs = [] if is_last else separated(terms, len(self.grid.blocks[block].places))
            parts = [(self.node(head, 0, block, True), self.node(tail, 0, block + 1)) for head, tail in pairs]
            self._numbers[key] = len(self._nodes)
            self._nodes.append((block, terms if is_last else parts))
            self._powers.append(0)
        self._raise(self._numbers[key], powers)
        return self._numbers[key]

    def _raise(self, node: int, powers: int) -> None:
        """Make sure that a node and its parts are found at so many powers."""
        if powers > self._powers[node]:
            self._powers[node] = powers
            _, parts = self._nodes[node]
            if isinstance(parts, list):
                for head, tail in parts:
                    self._raise(head, powers)
                    self._raise(tail, powers)

    def size(self) -> tuple[int, int]:
        """Return the number of steps on arrays in :meth:`values`, and their entries for each point."""
        steps, entries = 0, 0
        for (block, parts), powers in zip(self._nodes, self._powers):
            if isinstance(parts, list):
                steps, entries = steps + len(parts), entries + powers * len(parts)
                continue
            # A small block has few distinct points, whose values the grid shares.
            is_shared = self.grid.blocks and self.grid.blocks[block].size < self.grid.size // 4
            steps += 3
            entries += powers if is_shared else powers * len(parts)
        return steps, entries

    def height(self) -> int:
        """Return the number of values that :meth:`values` holds for each point."""
        return sum(self._powers)

    def values(self, numbers: Array, p: int) -> tuple[list[Array], Array]:
        """Return for each node its values, with a row for each power of some points; and their shares in the mean."""
        by_block, shares = self.grid.points(numbers, p)
        tables = []
        for block, chosen in zip(self.grid.blocks, by_block):
            distinct, places = np.unique(chosen, return_inverse=True)
            roots, angles = roots_of_unity(block.order, p), block.angles(distinct)
            tables.append((roots, angles, places))
            shares = shares * block.weights(angles, roots, p)[places] % p
        found: list[Array] = []
        for (i, parts), powers in zip(self._nodes, self._powers):
            if isinstance(parts, list):
                total = np.zeros((powers, len(numbers)), np.int64)
                for head, tail in parts:
                    total += found[head][:powers] * found[tail][:powers]
                    total -= total // p * p  # NumPy divides by one number faster than it takes the remainder
                found.append(total)
            elif tables:
                roots, angles, places = tables[i]
                found.append(_in_one_block(parts, powers, angles, roots, p)[:, places])
            else:
                found.append(np.full((powers, 1), parts[()] % p))
        return found, shares


def _in_one_block(terms: Terms, powers: int, angles: Array, roots: Array, p: int) -> Array:
    """Return the values of a polynomial at the first powers of the points with these angles."""
    total, order = np.zeros((powers, angles.shape[1]), np.int64), len(roots)
    items: Sequence[tuple[Exponent, int]] = list(terms.items())
    # A word holds the sum of 64 products of two residues.
    count = min(max(MOST_VALUES // total.size, 1), 64)
    for start in range(0, len(items), count):
        exponents, coefficients = zip(*items[start : start + count])
        first = np.array([[a % order for a in e] for e in exponents]) @ angles % order
        turns = np.arange(1, powers + 1)[:, None, None] * first
        turns -= turns // order * order
        total += np.einsum("t,ktp->kp", np.array([c % p for c in coefficients]), roots[turns])
        total -= total // p * p
    return total
