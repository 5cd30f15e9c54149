r"""
The points of a quadrature: a finite subgroup of the torus, with one point for each orbit of a symmetry.

The mean of a Laurent polynomial over the `N`-th roots of unity is its constant term, if `N` exceeds the size of each
exponent. A circle is *mirrored* if `1/z` gives the same polynomial; then half a turn is enough.

For a simple group take the points `\sum k_i \omega_i^\vee/N`. One of each regular orbit of Weyl's group lies in the
*alcove*, where every `k_i > 0` and the highest root is below 1, and Weyl's factor adds up on that orbit to
`\prod_\alpha (1 - z^\alpha)` over all roots. The mean keeps the exponents in `N` times the root lattice. So it takes an
irreducible `\lambda` for the trivial one only if `\lambda + \rho` is conjugate to `\rho + N\gamma`. No `\gamma \ne 0`
is minuscule, so the highest coroot is then at least `2N - 2(h - 1)` on `\lambda`, where `h` is Coxeter's number.

Circles or simple factors are *alike* if exchanging them changes nothing. The points are then multisets: for `n` qubits,
those of `n` angles.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import count
from math import comb, factorial, lcm, prod

import numpy as np
from flint import fmpz_mat

from ...arithmetic.divisors import prime_divisors
from ...arithmetic.root_systems import RootSystem
from ..arithmetic.words import Array

# Beyond this many steps along an edge, the points of an alcove are estimated and not counted.
LONGEST_EDGE = 2000
# The least common multiple of 1, ..., 16, which has a divisor just above any small order.
MANY_DIVISORS = 720720


def roots_of_unity(order: int, p: int) -> Array:
    """Return the powers of a root of unity that has exactly this order, modulo a prime below `2^{31}`."""
    candidates = (pow(g, (p - 1) // order, p) for g in count(2))
    root = next(z for z in candidates if all([pow(z, order // q, p) != 1 for q in prime_divisors(order)]))
    powers = np.ones(1, np.int64)
    while len(powers) < order:
        powers = np.concatenate([powers, powers * pow(root, len(powers), p) % p])
    return powers[:order]


class Circle:
    """The variable at one place of an exponent, on at least ``least`` points of a whole turn."""

    unit = 1

    def __init__(self, place: int, least: int, is_mirrored: bool = False) -> None:
        self.places, self.order, self.kind = range(place, place + 1), least, is_mirrored

    @property
    def size(self) -> int:
        """The number of points that are listed."""
        return self.order // 2 + 1 if self.kind else self.order

    def angles(self, numbers: Array) -> Array:
        """Return a row for each variable, with the angles of some points in units of a turn over ``order``."""
        return numbers[None]

    def weights(self, angles: Array, roots: Array, p: int) -> Array:
        """Return the share of some points in the mean."""
        copies = 2 if self.kind else 1  # a point of a mirrored circle stands for its image too, unless it is 1 or -1
        return np.where(2 * angles[0] % self.order, copies, 1) * pow(self.order, -1, p) % p


class Alcove:
    """The same for a simple factor, whose torus begins at ``place``. No weight is above ``level`` on a coroot."""

    def __init__(self, place: int, system: RootSystem, level: int) -> None:
        self.places, self.kind = range(place, place + len(system.simple)), system
        self.unit = int(fmpz_mat(list(map(list, system.simple))).det())
        self.order = self.unit * (level // 2 + sum(system.marks) + 1)

    @property
    def _room(self) -> int:
        """How far the highest root may rise above its value at the first point."""
        return self.order // self.unit - 1 - sum(self.kind.marks)

    @property
    def size(self) -> int:
        """The number of points."""
        room, marks = self._room, self.kind.marks
        if room > LONGEST_EDGE and max(marks) > 1:
            return comb(room + sum(marks), len(marks)) // prod(marks)
        if max(marks) == 1:
            return comb(room + len(marks), room)
        counts = [1] * (room + 1)
        for mark in marks:
            for k in range(mark, room + 1):
                counts[k] += counts[k - mark]
        return counts[-1]

    @cached_property
    def _points(self) -> Array:
        """The angles of all points, with a row for each fundamental weight."""
        rows, left = np.zeros((0, 1), np.int32), np.array([self._room])
        for mark in self.kind.marks:
            choices = left // mark + 1
            heights = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
            rows = np.vstack([np.repeat(rows, choices, 1), heights.astype(np.int32) + 1])
            left = np.repeat(left, choices) - mark * heights
        return rows

    def angles(self, numbers: Array) -> Array:
        """As for a circle."""
        inverse = fmpz_mat(list(map(list, self.kind.simple))).inv() * self.unit
        return np.array([[int(c.p) for c in row] for row in inverse.tolist()]) @ self._points[:, numbers] % self.order

    def weights(self, angles: Array, roots: Array, p: int) -> Array:
        """As for a circle."""
        share = self.unit * (self.order // self.unit) ** len(self.places)
        found = np.full(angles.shape[1], pow(share, -1, p))
        for root in np.array(self.kind.positive) @ np.array(self.kind.simple):
            turns = root @ angles % self.order
            found = found * ((2 - roots[turns] - roots[-turns]) % p) % p
        return found


class Primitive:
    """The variable at one place, which is summed over the primitive roots of unity of an order."""

    kind = None

    def __init__(self, place: int, order: int) -> None:
        self.places, self.order, self.unit = range(place, place + 1), order, order
        self._units = np.flatnonzero(np.gcd(np.arange(order), order) == 1)
        self.size = len(self._units)

    def angles(self, numbers: Array) -> Array:
        """As for a circle; the order may have been raised to a multiple."""
        return self._units[numbers][None] * (self.order // self.unit)

    def weights(self, angles: Array, roots: Array, p: int) -> Array:
        """Each point counts once."""
        return np.ones(angles.shape[1], np.int64)


GridBlock = Circle | Alcove | Primitive


def share_an_order(blocks: Sequence[GridBlock], largest: int) -> int:
    """Return the least common multiple of the orders. If it would be over ``largest``, raise them to shrink it."""
    least = [block.order for block in blocks]
    units = lcm(*[block.unit for block in blocks])
    by_powers_of_two = lcm(*[block.unit << (block.order // block.unit - 1).bit_length() for block in blocks])
    for common in (MANY_DIVISORS, by_powers_of_two):
        is_too_large = lcm(*[block.order for block in blocks]) > largest
        if is_too_large and common % units == 0 and max(least) <= min(common, largest):
            for block, order in zip(blocks, least):
                block.order = next(n for n in count(order, block.unit) if common % n == 0)
    return lcm(*[block.order for block in blocks])


def _multisets(numbers: Array, size: int, values: int) -> list[Array]:
    """Return the entries, in falling order, of the multisets that have some numbers in the combinatorial system."""
    entries = []
    for k in range(size, 1, -1):
        starts = np.array([comb(v + k - 1, k) for v in range(values)])
        entries.append(starts.searchsorted(numbers, "right") - 1)
        numbers = numbers - starts[entries[-1]]
    return [*entries, numbers]


class Grid:
    """The points of a product of blocks, which come in ``classes`` of alike ones. The first class runs fastest."""

    def __init__(self, classes: Sequence[Sequence[GridBlock]]) -> None:
        self.blocks = [block for alike in classes for block in alike]
        self._classes = [(len(alike), alike[0].size) for alike in classes]
        self.size = prod([comb(values + size - 1, size) for size, values in self._classes])

    def points(self, numbers: Array, p: int) -> tuple[list[Array], Array]:
        """Return for each block its numbers of some points; and how many points each stands for, modulo ``p``."""
        found, counts = [], np.ones(len(numbers), np.int64)
        for size, values in self._classes:
            numbers, multisets = np.divmod(numbers, comb(values + size - 1, size))
            entries = _multisets(multisets, size, values)
            found += entries
            inverses = np.array([0, *[pow(k, -1, p) for k in range(1, size + 1)]])
            run = np.ones(len(multisets), np.intp)
            for before, entry in zip(entries, entries[1:]):
                run = np.where(entry == before, run + 1, 1)
                counts = counts * inverses[run] % p
            counts = counts * (factorial(size) % p) % p
        return found, counts
