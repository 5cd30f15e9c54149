"""
Arrays of integers: on machine words while they fit, and else on Python's integers.

Large results come from the kernel modulo as many primes as a proven bound calls for, and the Chinese remainder theorem
lifts them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, repeat
from math import prod
from typing import Any

import numpy as np
from flint import fmpz

from ...runtime.cache import cached
from ...runtime.progress import steps
from .. import kernel

Array = np.ndarray[Any, np.dtype[Any]]

WORDS = np.dtype(np.int64)


def is_for_kernel(values: Array) -> bool:
    """Return whether the kernel can take an array."""
    return kernel.is_compiled and values.dtype is WORDS


@cached(4096)
def _prime_below(bound: int) -> int:
    candidate = (bound - 2) | 1
    while not fmpz(candidate).is_prime():
        candidate -= 2
    return candidate


FIRST_PRIME = _prime_below(1 << 62)


def prime_count(height: int) -> int:
    """Bound the number of :func:`primes_for` a height."""
    return height.bit_length() // 61 + 1


def primes_for(height: int, denominator: int, attempt: int = 0) -> list[int]:
    """
    Return primes that tell apart the integers up to ``height`` in size, and do not divide ``denominator``.

    The kernel needs them within `2^{30}` below `2^{62}`, where there are over twenty million. Each ``attempt`` up
    to 7 starts from another eighth of that range.
    """
    if 2 * height < FIRST_PRIME - 1 and denominator < FIRST_PRIME and not attempt:
        return [FIRST_PRIME]
    falling = accumulate(
        repeat(0), lambda prime, _: _prime_below(prime), initial=_prime_below((1 << 62) - (attempt << 27))
    )
    primes = enough_primes((prime for prime in falling if denominator % prime), height)
    assert primes and primes[-1] > (1 << 62) - (1 << 30)
    return primes


def primes_with_roots(order: int, bound: int, least: int = 1) -> Iterator[int]:
    """Iterate downwards over the primes below ``bound`` that have the roots of unity of some order."""
    return (p for p in range((bound - 2) // order * order + 1, least, -order) if fmpz(p).is_prime())


def enough_primes(candidates: Iterable[int], height: int) -> list[int] | None:
    """Return the first of some primes that tell apart the integers up to ``height`` in size, if there are enough."""
    primes, capacity = [], 1
    for prime in candidates:
        primes.append(prime)
        if (capacity := capacity * prime) > 2 * height + 1:
            return primes
    return None


def digits(residues: Sequence[Array], primes: Sequence[int]) -> list[Array]:
    """
    Return the digits of the integers of least size with these residues, which are themselves of least size.

    A digit counts the product of the primes before it, and is a residue of least size (Garner's algorithm).
    """
    found, modulus = [residues[0]], primes[0]
    for remainders, p in steps(list(zip(residues, primes))[1:], "lifting"):
        if is_for_kernel(remainders) and remainders.ndim == 1 and p > kernel.LARGEST:
            digit = kernel.dense.remainders(found, list(primes), p)
            kernel.dense.next_digit(digit, remainders, pow(modulus, -1, p), p)
        else:
            difference = (remainders - from_digits(found, primes)) % p
            digit = ((difference.astype(object) * pow(modulus, -1, p) + p // 2) % p - p // 2).astype(np.int64)
        found.append(digit)
        modulus *= p
    while len(found) > 1 and not found[-1].any():
        found.pop()
    return found


def from_digits(found: Sequence[Array], primes: Sequence[int]) -> Array:
    """Return the integers with these :func:`digits`."""
    values = found[-1]
    for i in steps(range(len(found) - 2, -1, -1), "lifting"):
        values = values.astype(object, copy=False) * primes[i] + found[i]
    return values


def lift(residues: Sequence[Array], primes: Sequence[int]) -> Array:
    """Return the integers of least size that have these residues, which are themselves of least size."""
    return residues[0] if len(primes) == 1 else from_digits(digits(residues, primes), primes)


def lifted_product(residues: list[Array], primes: list[int], binomials: Mapping[int, int]) -> Array:
    """
    Return a power series, from residues of least size that determine it, times the `(1 - t^k)^r`.

    The product may need more primes. Its digits give the series modulo those for far less than the kernel would take.
    """
    found = digits(residues, primes)
    height = (kernel.dense.height(found[-1]) + 1) * prod(primes[: len(found) - 1]) << sum(binomials.values())
    others = primes_for(height, 1)
    products = [kernel.dense.remainders(found, primes, p) for p in others]
    for series, p in zip(steps(products, "primes"), others):
        kernel.dense.finish([series], binomials, p)
    return lift(products, others)


def divide_by_binomial(values: Array, step: int) -> None:
    """Divide a power series by `1 - u^{step}` in place, with strided prefix sums."""
    rows = len(values) // step
    if rows and is_for_kernel(values):
        kernel.dense.divide(values, step)
    elif rows:
        body = values[: rows * step].reshape(rows, step)
        np.add.accumulate(body, axis=0, out=body)
        tail = values[rows * step :]
        tail += body[-1, : len(tail)]


def multiply_by_binomial(values: Array, step: int) -> None:
    """Multiply a power series by `1 - u^{step}` in place."""
    if step < len(values) and is_for_kernel(values):
        kernel.dense.multiply(values, step)
    elif step < len(values):
        values[step:] = values[step:] - values[:-step]


def lift_one(residues: Sequence[int], primes: Sequence[int]) -> int:
    """Return the one integer of least size that has these residues."""
    value, modulus = 0, 1
    for residue, prime in zip(residues, primes):
        digit = ((residue - value) * pow(modulus, -1, prime) + prime // 2) % prime - prime // 2
        value += digit * modulus
        modulus *= prime
    return value


def unit_row(place: int, length: int, entry: int = 1) -> list[int]:
    """Return a row of zeros with one ``entry``."""
    row = [0] * length
    row[place] = entry
    return row
