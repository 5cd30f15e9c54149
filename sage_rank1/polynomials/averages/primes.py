r"""
From a number field to the integers modulo primes, and back.

Only primes that split completely are used, so each embedding of the field is a root of its polynomial modulo `p`. The
values under all embeddings give the coordinates of a number in the powers of the field's generator.

Lattice reduction proposes a common denominator, and the Chinese remainder theorem then gives numerators `Z`. Suppose
that a matrix `A` of algebraic integers kills the residues, so that the product `M` of the primes divides `AZ`. If all
conjugates of `AZ` are smaller than `M`, its norm shows that `AZ = 0`. That proves the lift.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from math import gcd, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, fmpz_poly, nmod_mat, nmod_poly
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ...arithmetic.echelon import LONGEST, PRIME, Rows, reduced, times
from ...residues.arithmetic.words import Array, lift, primes_with_roots
from ...runtime.cache import cached
from ...runtime.kinds import Scalar
from ...runtime.limits import TooLargeError, approximately, require
from ...runtime.progress import Progress
from .exponents import COUNT_INSTEAD

# So many random sums of all entries serve to find the denominator.
SAMPLES = 9
# The primes outweigh what the proof needs by this factor.
MARGIN = 2**8
# About the bits of a prime, and the most primes that are worth trying.
BITS, MOST_PRIMES = 19, 20000
# Small matrices are solved for several primes at once, with up to so many entries in all.
BATCH = 2**17
# Memory for each coefficient, in all and for each prime; and what it adds beyond a few primes, as an integer of Python.
BYTES_PER_ENTRY, BYTES_PER_RESIDUE = 40, 4
FEW_PRIMES, BYTES_PER_INTEGER, BYTES_PER_DIGIT = 4, 60, 6


class Reduction(NamedTuple):
    """The map to the integers modulo ``p`` that sends the generator of the field to ``root``."""

    p: int
    root: int

    def __call__(self, number: Scalar) -> int:
        p, value = self.p, 0
        for c in [number] if isinstance(number, int) else reversed(number.list()):
            value *= self.root
            value += c if isinstance(c, int) else int(c.numerator()) * pow(int(c.denominator()), -1, p)
        return (value + p // 2) % p - p // 2

    def of(self, numbers: Array) -> Rows:
        """Reduce an array of integers, or of numbers of the field."""
        if numbers.dtype != object:
            return reduced((numbers % self.p).astype(np.float64), self.p)
        return np.array([self(c) for c in numbers.flat], np.float64).reshape(numbers.shape)


# It returns a matrix of residues for each of some reductions.
Solve = Callable[[Sequence[Reduction]], Iterable[Rows]]


class Field:
    """What the engine needs of the rationals, or of a number field whose generator is an algebraic integer."""

    def __init__(self, parent: Parent) -> None:
        self.parent = parent
        self.polynomial = [0, 1] if parent is QQ else list(map(int, parent.polynomial().list()))
        self.degree, self._roots_of_unity = len(self.polynomial) - 1, int(parent.zeta_order())
        self._radius = 1
        if parent is not QQ and parent.gen() ** self._roots_of_unity != 1:
            roots = fmpz_poly(self.polynomial).complex_roots()
            self._radius = max([int(root.abs_upper().ceil().unique_fmpz()) for root, _ in roots])
        self._split: dict[int, list[Reduction]] = {}

    def size(self, coordinates: Sequence[int]) -> int:
        """Bound all conjugates of the number with these coordinates."""
        return sum([abs(c) * self._radius**k for k, c in enumerate(coordinates)])

    def size_of(self, integer: Scalar) -> int:
        """Bound all conjugates of a number with integer coordinates. High powers of roots of unity must stay small."""
        size = self.size(list(map(int, integer.list())))
        return 1 if self.degree > 1 and size > 1 and integer**self._roots_of_unity == 1 else size

    def primes(self, denominator: int) -> Iterator[list[Reduction]]:
        """Iterate over the primes that split and do not divide a number, each as the list of its reductions."""
        for p in primes_with_roots(self._roots_of_unity, PRIME + 1, 2 * LONGEST):
            if denominator % p:
                if p not in self._split:
                    self._split[p] = [Reduction(p, int(root)) for root, _ in nmod_poly(self.polynomial, p).roots()]
                if len(self._split[p]) == self.degree:
                    yield self._split[p]
        raise TooLargeError(f"the coefficients need more primes than there are below 2^20; {COUNT_INSTEAD}")

    def numbers(self, coordinates: Array, divisor: Sequence[int]) -> Array:
        """Return the number of each row of coordinates, divided by one more such number."""
        make = (lambda row: QQ(row[0])) if self.parent is QQ else (lambda row: self.parent(list(row)))
        inverse, rows = ~make(divisor), list(map(tuple, coordinates.tolist()))
        quotients = {row: make(row) * inverse for row in set(rows)}
        return np.fromiter(map(quotients.get, rows), object, len(rows))


@cached(32)
def field_of(parent: Parent) -> Field:
    """Return the one :class:`Field` of a Sage field."""
    return Field(parent)


def powers(bases: Rows, exponents: Array, p: int) -> Rows:
    """Raise residues to powers, entry by entry."""
    result, square, rest = np.ones(np.broadcast_shapes(bases.shape, exponents.shape)), bases, exponents
    while rest.any():
        result = reduced(np.where(rest & 1, result * square, result), p)
        square, rest = reduced(square * square, p), rest >> 1
    return result


def _coordinates(values: Sequence[Rows], reductions: Sequence[Reduction]) -> Rows:
    """Return the coordinates, along a last axis, of the numbers with these values under the reductions."""
    if len(values) == 1:
        return values[0][..., None]
    p = reductions[0].p
    vandermonde = nmod_mat([[pow(reduction.root, k, p) for reduction in reductions] for k in range(len(values))], p)
    inverse = reduced(np.array([list(map(int, row)) for row in vandermonde.inv().tolist()], np.float64), p)
    return times(np.stack(values, axis=-1).reshape(-1, len(values)), inverse, p).reshape(*values[0].shape, -1)


def _combined(residues: Sequence[Rows], primes: Sequence[int], factor: int) -> Array:
    """Return the least integers with these residues times a factor. Three primes at a time fit into a word."""
    words, moduli = [], []
    for start in range(0, len(primes), 3):
        word, modulus = np.zeros(residues[0].shape, np.int64), 1
        for residue, p in zip(residues[start : start + 3], primes[start : start + 3]):
            wanted = residue.astype(np.int64) * (factor % p)
            word += (((wanted - word) % p * pow(modulus, -1, p) + p // 2) % p - p // 2) * modulus
            modulus *= p
        words.append(word)
        moduli.append(modulus)
    return lift(words, moduli)


def _denominator(samples: Sequence[Rows], primes: Sequence[int]) -> int | None:
    """Return the common denominator of some fractions, from their residues, if one stands out."""
    modulus, values = prod(primes), _combined(samples, primes, 1).tolist()
    multiples = [[modulus if i == j else 0 for j in range(-1, SAMPLES)] for i in range(SAMPLES)]
    shortest = list(map(int, fmpz_mat([[1, *values], *multiples]).lll().tolist()[0]))
    stands_out = (4 * max(map(abs, shortest))) ** (SAMPLES + 1) < modulus**SAMPLES
    return abs(shortest[0]) if stands_out and gcd(shortest[0], modulus) == 1 else None


def _samples(residues: Sequence[Array], primes: Sequence[int], seed: int) -> list[Rows]:
    """Return sums of all entries with small weights, which depend only on the seed, modulo each prime."""
    height, draw = len(residues[0]), np.random.default_rng(seed).integers
    left = draw(-2, 3, (SAMPLES, height), np.int8).astype(np.float64)
    right = draw(1, 4, (SAMPLES, residues[0].size // height))
    return [
        reduced((times(left, matrix.reshape(height, -1), p) * right).sum(axis=1), p)
        for matrix, p in zip(residues, primes)
    ]


def lifted(solve: Solve, field: Field, poles: int, growth: int, known: int | None = None) -> tuple[Array, int]:
    """
    Return the matrix whose reductions ``solve`` gives: the coordinates of its numerators, and their denominator.

    Primes that divide ``poles`` are left out. The product of the others exceeds ``growth`` times the result. If the
    denominator is ``known``, then ``growth`` bounds the true numerators instead, and the product exceeds both.
    """
    residues: list[Array] = []
    primes: list[int] = []
    available, attempt, size = field.primes(poles), 0, 0
    wanted = (growth * MARGIN).bit_length() // BITS + 1
    if known is None:  # one more prime, to find the denominator
        wanted += 1
    with Progress("averaging") as progress:
        while True:
            if wanted > MOST_PRIMES:
                raise TooLargeError(f"the proof of an average needs over {BITS * wanted} bits; {COUNT_INSTEAD}")
            while len(primes) < wanted:
                what = f"a matrix of {approximately(size)} coefficients with {BITS * wanted} bits"
                each = BYTES_PER_ENTRY + BYTES_PER_RESIDUE * wanted
                if wanted > FEW_PRIMES:
                    each += BYTES_PER_INTEGER + BYTES_PER_DIGIT * wanted
                require(size * each, what, COUNT_INSTEAD)
                batch = list(islice(available, min(wanted - len(primes), max(BATCH // size, 1) if size else 3)))
                values = iter(solve([reduction for of_prime in batch for reduction in of_prime]))
                residues += [
                    _coordinates([next(values) for _ in of_prime], of_prime).astype(np.float32) for of_prime in batch
                ]
                primes, size = primes + [of_prime[0].p for of_prime in batch], residues[0].size
                progress.advance(0, f"{len(primes)} primes so far")
            wanted, attempt = wanted + wanted // 4 + 1, attempt + 1
            common = known or _denominator(_samples(residues, primes, attempt), primes)
            if common is not None:
                numerators = _combined(residues, primes, common)
                height = field.size([int(np.abs(numerators).max())] * field.degree)
                if (height + growth if known else max(height, common) * growth) * MARGIN < prod(primes):
                    return numerators, common
