"""
Arrays of integers: on machine words while they fit, and else on Python's integers.

Large results come from the kernel modulo as many primes as a proven bound calls for, and the Chinese remainder theorem
lifts them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpz

from ...runtime.progress import steps
from .. import kernel

Array = np.ndarray[Any, np.dtype[Any]]

WORDS = np.dtype(np.int64)


def is_for_kernel(values: Array) -> bool:
    """Return whether the kernel can take an array."""
    return kernel.is_compiled and values.dtype is WORDS


@lru_cache(maxsize=4096)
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
    primes, capacity, prime = [], 1, (1 << 62) - (attempt << 27)
    while capacity <= 2 * height + 1:
        prime = _prime_below(prime)
        if denominator % prime:
            primes.append(prime)
            capacity *= prime
    assert prime > (1 << 62) - (1 << 30)
    return primes


def lift(residues: Sequence[Array], primes: Sequence[int]) -> Array:
    """Return the integers of least size that have these residues, which are themselves of least size."""
    values, modulus = residues[0], primes[0]
    if len(primes) == 1:
        return values
    for i in steps(range(1, len(primes)), "lifting"):
        prime = primes[i]
        difference = (residues[i] - values) % prime
        if difference.any():
            digit = (difference.astype(object) * pow(modulus, -1, prime) + prime // 2) % prime - prime // 2
            values = values + digit * modulus
        modulus *= prime
    return values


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
