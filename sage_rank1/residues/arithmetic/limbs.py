"""Dense polynomials with large coefficients, cut into limbs, so that a pass of a binomial runs on words."""

from __future__ import annotations

import numpy as np

from ...arithmetic.exponents import Exponent
from .dense import SAFE, Dense, narrowed, require_coefficients
from .words import Array, divide_by_binomial, multiply_by_binomial

BITS = 32
MASK = (1 << BITS) - 1


def _carried(rows: Array) -> Array:
    """Return the same integers with every limb at most `2^{32}` in size, and all but the last not negative."""
    rows = rows.copy()
    for low, high in zip(rows, rows[1:]):
        high += low >> BITS
        low &= MASK
    if rows.size and np.abs(rows[-1]).max() > MASK:
        return np.vstack([rows[:-1], rows[-1] & MASK, rows[-1] >> BITS])
    return rows


class Limbs:
    """
    The polynomial from exponent ``low`` whose coefficients have row `i` times `2^{32i}`; ``height`` bounds a limb.
    """

    def __init__(self, rows: Array, low: int, height: int = 1 << BITS) -> None:
        self._rows, self._low, self._height = rows, low, height
        # The coefficients modulo 2^64, which is all that the test for a zero needs.
        self._wrapped = Dense(rows[0] + (rows[1] << BITS), height=SAFE)

    @staticmethod
    def of(polynomial: Dense) -> Limbs:
        """Return the limbs of a polynomial."""
        count = max(polynomial.height.bit_length() // BITS + 1, 2)
        data = b"".join([c.to_bytes(4 * count, "little", signed=True) for c in map(int, polynomial.values.tolist())])
        rows = np.frombuffer(data, "<u4").reshape(-1, count).T.astype(np.int64, order="C")
        rows[-1] = rows[-1].astype(np.int32)
        return Limbs(rows, polynomial.low)

    def dense(self) -> Dense:
        """Return the polynomial."""
        rows = _carried(self._rows)
        rows = np.vstack([rows, rows[-1] >> BITS])
        data, size = rows.T.astype("<u4").tobytes(), 4 * len(rows)
        values = [int.from_bytes(data[i : i + size], "little", signed=True) for i in range(0, len(data), size)]
        return Dense(narrowed(np.array(values, object)), self._low)

    def _with_room(self, growth: int) -> tuple[Array, int]:
        """Return new rows whose entries can grow ``growth``-fold, and a bound on them after that."""
        if self._height * growth < SAFE:
            return self._rows.copy(), self._height * growth
        assert growth < SAFE >> BITS, "no array is that long"
        return _carried(self._rows), growth << BITS

    def times_binomial(self, exponent: Exponent) -> Limbs:
        """Multiply by `1 - t^{exponent}`."""
        (step,), (rows, height) = exponent, self._with_room(2)
        require_coefficients(rows.shape[1] + step, BITS * len(rows))
        rows = np.hstack([rows, np.zeros((len(rows), step), np.int64)])
        for row in rows:
            multiply_by_binomial(row, step)
        return Limbs(rows, self._low, height)

    def over_binomial(self, exponent: Exponent) -> Limbs | None:
        """Return the quotient by `1 - t^{exponent}`, or ``None`` if there is a remainder."""
        (step,), length = exponent, self._rows.shape[1]
        if step >= length:
            return None
        rows, height = self._with_room(length // step + 1)
        for row in rows:
            divide_by_binomial(row, step)
        return None if _carried(rows[:, -step:]).any() else Limbs(rows[:, :-step], self._low, height)

    def may_vanish(self, direction: Exponent, k: int) -> bool:
        """Return ``False`` only if the `k`-th cyclotomic polynomial of `t^{direction}` is no divisor."""
        return not self._wrapped or self._wrapped.may_vanish(direction, k)
