"""Monomials as the rows of an array of exponents: listing those of weight 0, and finding one in a list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from math import comb, prod
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...arithmetic.echelon import Places
from ...residues.arithmetic.words import Array
from ...runtime.cache import cached
from ...runtime.limits import approximately, require
from ...runtime.progress import steps

# A row for each monomial, of the type that exponent_type chooses.
Exponents: TypeAlias = Array

COUNT_INSTEAD = "ask for hilbert_function(d), or for a lower degree"
# Each side of a join may always have so many monomials.
SHORT_SIDE = 20000
# Memory for the indices of each monomial in a join, and for each of its exponents.
BYTES_PER_MONOMIAL, BYTES_PER_EXPONENT = 50, 4


def exponent_type(degree: int) -> type[np.uint8] | type[np.uint32]:
    """Return the smallest type that holds the exponents of a degree."""
    return np.uint8 if degree < 256 else np.uint32


def falling(exponents: Exponents) -> Exponents:
    """Sort in falling lexicographic order."""
    return exponents[np.lexsort(exponents.T[::-1])[::-1]] if exponents.size else exponents


@cached(64)
def _multipliers(size: int, seed: int) -> NDArray[np.uint64]:
    return np.random.default_rng(seed).integers(2**64, size=size, dtype=np.uint64)


def _hashed(exponents: Exponents, seed: int) -> NDArray[np.uint64]:
    return np.einsum("ij,j->i", exponents, _multipliers(exponents.shape[1], seed), dtype=np.uint64)


def distinct(exponents: Exponents) -> tuple[Exponents, Places]:
    """Return each monomial once, and the place of each row among those."""
    seed = 0
    while True:
        _, first, places = np.unique(_hashed(exponents, seed), return_index=True, return_inverse=True)
        once = exponents[first]
        if np.array_equal(once[places], exponents):
            return once, places
        seed += 1


class Monomials:
    """A list of different monomials, not empty. A hash finds one, and its exponents confirm that."""

    def __init__(self, exponents: Exponents) -> None:
        self.exponents = exponents
        for self._seed in count():  # noqa: B020
            self._keys, self._places = np.unique(_hashed(exponents, self._seed), return_index=True)
            if len(self._keys) == len(exponents):
                break

    def __len__(self) -> int:
        return len(self.exponents)

    def find(self, exponents: Exponents) -> Places:
        """Return the place of each monomial, or -1 if it is not in the list."""
        nearest = np.searchsorted(self._keys, _hashed(exponents, self._seed))
        places = self._places[np.minimum(nearest, len(self) - 1)]
        return np.where((self.exponents[places] == exponents).all(axis=1), places, -1)

    def places(self, exponents: Exponents) -> Places:
        """Return the places of monomials that must be in the list."""
        places = self.find(exponents)
        if (places < 0).any():
            raise AssertionError("an operator leads out of its list of monomials")
        return places


class Power(NamedTuple):
    """The monomials of one ``degree`` in ``size`` variables, the first of which has the number ``start``."""

    start: int
    size: int
    degree: int
    is_odd: bool

    def length(self) -> int:
        """Return their number."""
        return comb(self.size, self.degree) if self.is_odd else comb(self.size + self.degree - 1, self.degree)

    def halves(self) -> Iterator[tuple[Power, Power]]:
        """Iterate over the ways to share the degree between the first and the second half of the variables."""
        half = self.size // 2
        for k in steps(range(self.degree + 1), "listing monomials"):
            yield (
                Power(self.start, half, k, self.is_odd),
                Power(self.start + half, self.size - half, self.degree - k, self.is_odd),
            )


@cached(128)
def all_exponents(size: int, degree: int, is_odd: bool) -> Exponents:
    """Return all monomials of a degree in some variables."""
    exponents, rest = np.zeros((1, size), exponent_type(degree)), np.array([degree])
    for i in range(size - 1):
        least = np.maximum(rest - (size - 1 - i), 0) if is_odd else 0 * rest
        choices = (np.minimum(rest, 1) if is_odd else rest) - least + 1
        parents, offsets = repeated(choices)
        powers = least[parents] + offsets
        exponents, rest = exponents[parents], rest[parents] - powers
        exponents[:, i] = powers
    exponents[:, -1] = rest
    return exponents


def repeated(counts: Places) -> tuple[Places, Places]:
    """Return all pairs `(i, k)` with `k` below ``counts[i]``, as two arrays."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def of_weight_zero(powers: Sequence[Power], weights: Sequence[Sequence[int]]) -> Exponents:
    """Return the products of one monomial from each power on which each row of ``weights`` vanishes, falling."""
    size, degree = sum([power.size for power in powers]), sum([power.degree for power in powers])
    # The weights become the digits of one number, in a base that no sum reaches.
    packed, base = [0] * size, 1
    for row in weights:
        packed = [key + base * a for key, a in zip(packed, row)]
        base *= 2 * degree * max(map(abs, row), default=0) + 1
    keys = np.array(packed, np.int64 if base < 2**63 else object)
    parts, total = [np.zeros((0, size), exponent_type(degree))], 0
    for part in _joined(list(powers), keys, degree):
        parts.append(part)
        total += len(part)
        require(3 * total * size * part.itemsize, f"a list of over {approximately(total)} monomials", COUNT_INSTEAD)
    return falling(np.concatenate(parts))


def _joined(powers: list[Power], keys: Array, degree: int) -> Iterator[Exponents]:
    """Meet in the middle: list two sides of about equal length, and pair their monomials of opposite weights."""
    if not all([power.length() for power in powers]):
        return
    powers.sort(key=Power.length, reverse=True)
    sides: tuple[list[Power], list[Power]] = [], []
    lengths = [1, 1]
    for power in powers:
        shorter = 1 if lengths[1] < lengths[0] else 0
        sides[shorter].append(power)
        lengths[shorter] *= power.length()
    if max(lengths) > SHORT_SIDE and powers[0].length() > max(100, 4 * min(lengths)) and powers[0].size > 2:
        for halves in powers[0].halves():
            yield from _joined([*halves, *powers[1:]], keys, degree)
        return
    require(max(lengths) * BYTES_PER_MONOMIAL, f"a list of {approximately(prod(lengths))} monomials", COUNT_INSTEAD)
    left, right = (_weights(side, keys) for side in sides)
    order = np.argsort(right)
    first, last = (np.searchsorted(right[order], -left, side) for side in ("left", "right"))
    total = int((last - first).sum())
    size = total * (BYTES_PER_MONOMIAL + BYTES_PER_EXPONENT * len(keys))
    require(size, f"a list of {approximately(total)} monomials", COUNT_INSTEAD)
    on_the_left, offsets = repeated(last - first)
    exponents = np.zeros((total, len(keys)), exponent_type(degree))
    for side, numbers in zip(sides, (on_the_left, order[first[on_the_left] + offsets])):
        for power in reversed(side):
            numbers, in_power = np.divmod(numbers, power.length())
            exponents[:, power.start : power.start + power.size] = all_exponents(*power[1:])[in_power]
    yield exponents


def _weights(side: Sequence[Power], keys: Array) -> Array:
    """Return the weight of each product; the monomial of the last power runs fastest."""
    weights = np.zeros(1, keys.dtype)
    for power in side:
        of_power = all_exponents(*power[1:]).astype(keys.dtype) @ keys[power.start : power.start + power.size]
        weights = np.add.outer(weights, of_power).ravel()
    return weights
