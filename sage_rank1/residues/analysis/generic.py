"""Work that needs a generic choice: it detects a special one, and is then tried again with another."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import TypeVar

T = TypeVar("T")

# Each attempt draws three more bits, so the last is special with a chance far below 2^-60.
ATTEMPTS = 24


class NotGeneric(ArithmeticError):
    """Something that must not vanish does so for this direction, or modulo one of these primes."""


class Draw:
    """The seeded random integers of one ``attempt``; attempts are counted from 0."""

    def __init__(self, bits: int, attempt: int) -> None:
        self.attempt, self._bits = attempt, bits + 3 * attempt
        self._random = Random(self._bits)

    def __call__(self) -> int:
        return self._random.getrandbits(self._bits)


def generically(compute: Callable[[Draw], T], bits: int = 60) -> T:
    """Return the result of the first attempt that is generic. The first draws integers of so many ``bits``."""
    for attempt in range(ATTEMPTS):
        try:
            return compute(Draw(bits, attempt))
        except NotGeneric:
            continue
    raise AssertionError(f"none of {ATTEMPTS} random directions was generic")
