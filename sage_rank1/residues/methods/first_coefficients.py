r"""
The whole series in one variable, from its first coefficients; and what all plans for those share.

Let `D` be a denominator that clears every pole (:mod:`..analysis.poles`), and let `e` bound the degree of the
series `H` as a rational function; each residue gives such a bound. Then `N = DH` is a polynomial of degree at most
`\deg D + e`. So the first `\deg D + e + 1` coefficients of `H`, times `D`, are all of `N`. If `H(1/t) = \pm t^k H(t)`,
then `N` is a palindrome of degree `\deg D - k`, and half as many are enough. Nothing is guessed from a pattern.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import prod
from typing import Generic, TypeVar

import numpy as np

from ...runtime.algorithms import note
from ...runtime.limits import thread_count
from ...runtime.threads import Pulse, run_jobs
from .. import costs, kernel
from ..arithmetic.dense import BYTES_PER_COEFFICIENT, Dense, times_binomials
from ..arithmetic.fraction import Fraction
from ..arithmetic.words import Array, lift, lifted_product, prime_count, primes_for
from ..costs import capped

S = TypeVar("S")


def _unheard(amount: int) -> None:
    """The pulse of work that is too short to show its progress."""


class CoefficientPlan(Generic[S]):
    """
    A plan for the first ``length`` coefficients of a sum of sections, made of independent ``shares`` of type ``S``.

    ``height`` bounds the size of what :meth:`run` returns. Each section's divisor divides ``divisor``.
    """

    name: str
    seconds: float
    bytes: int

    def __init__(self, length: int, height: int, divisor: int, is_compiled: bool) -> None:
        self._length, self._height, self._divisor, self._is_compiled = length, height, divisor, is_compiled

    def _estimate(self, seconds: float, cells: int, work: int) -> None:
        """Set the totals, from the seconds, the words of memory and the reported work of one prime."""
        primes, length = prime_count(self._height), self._length
        self._work = work * primes
        if self._is_compiled:
            lifting = costs.LIFTED_COEFFICIENT * capped(length) if primes > 1 else 0
            copies = thread_count() if cells > costs.SHARED_CELLS else 1
            self.seconds = primes * (seconds + lifting)
            self.bytes = costs.WORD * (cells + length) * copies + costs.LIFTED_ENTRY * length * primes
        else:
            # Each further word of Python's integers adds a fifth.
            self.seconds = seconds * costs.PLAIN_SLOWDOWN * (4 + primes) / 5
            self.bytes = (costs.PLAIN_CELL + costs.PLAIN_CELL_PRIME * primes) * (cells + length)

    def _plain(self) -> Array:
        """Return the coefficients, by exact arithmetic on arrays."""
        raise NotImplementedError

    def _shares(self, count: int) -> list[S]:
        """Split the work into at most this many shares of like size."""
        raise NotImplementedError

    def _add(self, share: S, total: Array, prime: int, pulse: Pulse) -> None:
        """Add the coefficients of one share to ``total``, modulo a prime."""
        raise NotImplementedError

    def _residues(self, share: S, prime: int, pulse: Pulse) -> Array:
        """Return the coefficients of one share modulo a prime."""
        total = np.zeros(self._length, np.int64)
        self._add(share, total, prime, pulse)
        return total

    def _modular(self, primes: Sequence[int]) -> list[list[Array]]:
        """Return the coefficients of each share, for each prime."""
        if self.seconds <= costs.THREADS_PAY_AFTER:
            (share,) = self._shares(1)
            return [[self._residues(share, prime, _unheard)] for prime in primes]
        threads = thread_count()
        shares = self._shares(threads if len(primes) < 2 * threads and len(primes) % threads else 1)
        jobs = [partial(self._residues, share, prime) for prime in primes for share in shares]
        totals = run_jobs(jobs, threads, "residues", self._work)
        return [totals[i : i + len(shares)] for i in range(0, len(totals), len(shares))]

    def run(self, binomials: Mapping[int, int] | None = None, may_grow: bool = False) -> Array:
        """
        Return the coefficients, times the product of the `(1 - t^k)^r` in ``binomials``.

        If that ``may_grow``, the height is only for the coefficients themselves.
        """
        note(self.name)
        binomials = binomials or {}
        if not self._is_compiled:
            return times_binomials(self._plain(), binomials)
        primes = primes_for(self._height, self._divisor)
        is_late = may_grow and 2 * self._height << sum(binomials.values()) >= prod(primes)
        totals = self._modular(primes)
        for shares, prime in zip(totals, primes):
            kernel.dense.finish(shares, {} if is_late else binomials, prime)
        residues = [shares[0] for shares in totals]
        return lifted_product(residues, primes, binomials) if is_late else lift(residues, primes)


def numerator_length(binomials: Mapping[int, int], bound: int) -> int:
    """Bound the number of coefficients over some binomials, for a series whose degree is at most ``bound``."""
    return max(sum([k * r for k, r in binomials.items()]) + bound + 1, 0)


class FromCoefficients:
    """
    A plan for a series whose poles ``binomials`` clear, and whose degree is at most ``bound``.

    ``coefficients`` takes a number of coefficients and a bound on them, and returns a plan for them. ``height``
    bounds the coefficients up to a degree, and ``symmetry`` is as for a constant term.
    """

    def __init__(
        self,
        binomials: dict[int, int],
        bound: int,
        coefficients: Callable[[int, int], CoefficientPlan],
        height: Callable[[int], int],
        symmetry: Callable[[], tuple[int, int] | None] = lambda: None,
    ) -> None:
        self.binomials = binomials
        degree, count = sum([k * r for k, r in binomials.items()]), sum(binomials.values())
        self.length = needed = numerator_length(binomials, bound)
        self._sign = 0
        if needed > costs.SYMMETRY_PAYS_AFTER and (found := symmetry()):
            self._sign, self.length = found[0] * (-1) ** count, max(degree - found[1] + 1, 0)
            needed = (self.length + 1) // 2
        self.method = coefficients(needed, height(needed) if needed else 0)
        self.seconds = self.method.seconds + costs.NUMERATOR_COEFFICIENT * capped(self.length)
        self.bytes = max(self.method.bytes, self.length * BYTES_PER_COEFFICIENT)

    def run(self) -> Fraction:
        """Return the series."""
        values = self.method.run(self.binomials, may_grow=True)
        if self._sign:
            values = np.concatenate((values, self._sign * values[: self.length // 2][::-1]))
        return Fraction(Dense(values), {(k,): r for k, r in self.binomials.items()})
