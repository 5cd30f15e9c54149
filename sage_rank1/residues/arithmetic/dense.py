"""Dense Laurent polynomials over the integers, on machine words while they fit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from math import prod
from operator import add, le, mul

import numpy as np

from ...arithmetic.divisors import prime_divisors
from ...arithmetic.exponents import Exponent
from ...runtime.limits import approximately, fits, too_large
from ...runtime.progress import steps
from .. import costs, kernel
from .sparse import Sparse
from .words import Array, divide_by_binomial, is_for_kernel, multiply_by_binomial

SAFE = 1 << 62

# An entry as a word, as a Python integer in a list, and inside Sage.
BYTES_PER_COEFFICIENT = 64


def require_coefficients(count: int, bits: int, what: str = "a numerator") -> None:
    """Refuse a dense polynomial that could not be handed to Sage."""
    size = BYTES_PER_COEFFICIENT + (costs.LARGE_INTEGER + bits // 2 if bits > 62 else 0)
    if not fits(count * size):
        raise too_large(count * size, f"{what} of degree {approximately(count - 1)}")


def _height(values: Array) -> int:
    """Return the greatest absolute value."""
    if is_for_kernel(values):
        return kernel.dense.height(values)
    return max(int(np.maximum.reduce(values)), -int(np.minimum.reduce(values))) if len(values) else 0


def _support(values: Array) -> tuple[int, int]:
    """Return the first place that is not 0, and the place after the last."""
    if is_for_kernel(values):
        return kernel.dense.support(values)
    places = np.flatnonzero(values)
    return (int(places[0]), int(places[-1]) + 1) if len(places) else (0, 0)


def _with_room(values: Array, height: int, growth: int) -> tuple[Array, int]:
    """Return an array whose entries can grow ``growth``-fold, and a bound on them after that."""
    if height * growth >= SAFE and values.dtype != object:
        height = _height(values)
        if height * growth >= SAFE:
            values = values.astype(object)
    return values, height * growth


class Dense:
    """The polynomial with coefficients ``values`` from exponent ``low``; ``height`` bounds their size."""

    __slots__ = ("height", "low", "values")

    def __init__(self, values: Array, low: int = 0, height: int | None = None) -> None:
        if len(values) and not (values[0] and values[-1]):
            start, stop = _support(values)
            values, low = values[start:stop], low + start if stop else low
        self.values, self.low = values, low
        self.height = _height(values) if height is None else height

    @staticmethod
    def from_terms(terms: Mapping[int, int]) -> Dense:
        """Return the polynomial with these terms."""
        low = min(terms, default=0)
        small = all(abs(c) < SAFE for c in terms.values())
        values = np.zeros(max(terms, default=-1) - low + 1, np.int64 if small else object)
        values[[e - low for e in terms]] = list(terms.values())
        return Dense(values, low)

    def __len__(self) -> int:
        return int(np.count_nonzero(self.values))

    def __bool__(self) -> bool:
        return len(self.values) > 0

    def bytes(self) -> int:
        """Estimate the memory held, with a copy in Sage."""
        return len(self.values) * (16 if self.values.dtype != object else 100 + self.height.bit_length() // 4)

    def sparse(self) -> Sparse:
        """Return the same polynomial in sparse form."""
        return Sparse.from_terms(dict(self.items()), 1)

    def items(self) -> Iterator[tuple[Exponent, int]]:
        """Iterate over the terms in falling order."""
        for i in np.flatnonzero(self.values)[::-1].tolist():
            yield (self.low + i,), int(self.values[i])

    def top(self) -> Exponent:
        """Return the greatest exponent."""
        return (self.low + len(self.values) - 1,)

    def __add__(self, other: Dense) -> Dense:
        if not (self and other):
            return self or other
        low = min(self.low, other.low)
        length = max(self.top() + other.top()) - low + 1
        height = self.height + other.height
        require_coefficients(length, height.bit_length())
        total = np.zeros(length, np.int64 if height < SAFE else object)
        for part in (self, other):
            total[part.low - low : part.low - low + len(part.values)] += part.values.astype(total.dtype, copy=False)
        return Dense(total, low)

    def times(self, number: int) -> Dense:
        """Multiply by a non-zero integer."""
        if not self:
            return self
        values, height = _with_room(self.values, self.height, abs(number))
        return Dense(values * number, self.low, height)

    def over(self, number: int) -> Dense:
        """Divide by a positive integer that divides every coefficient."""
        if number == 1 or not self:
            return self
        values = self.values if number < SAFE else self.values.astype(object)
        return Dense(values // number, self.low, self.height // number)

    def times_binomial(self, exponent: Exponent) -> Dense:
        """Multiply by `1 - t^{exponent}`."""
        (step,) = exponent
        values, height = _with_room(self.values, self.height, 2)
        require_coefficients(len(values) + step, height.bit_length())
        product = np.zeros(len(values) + step, values.dtype)
        product[: len(values)] = values
        multiply_by_binomial(product, step)
        return Dense(product, self.low, height)

    def over_binomial(self, exponent: Exponent) -> Dense | None:
        """Return the quotient by `1 - t^{exponent}`, or ``None`` if there is a remainder."""
        (step,) = exponent
        if step >= len(self.values):
            return None if self else self
        values, height = _with_room(self.values, self.height, len(self.values) // step + 1)
        quotient = values.copy()
        divide_by_binomial(quotient, step)
        return None if _support(quotient[-step:])[1] else Dense(quotient[:-step], self.low, height)

    def may_vanish(self, direction: Exponent, k: int) -> bool:
        """
        Return ``False`` only if the `k`-th cyclotomic polynomial of `x = t^{direction}` is no divisor.

        It is one exactly if the product with every `1 - x^{k/p}` vanishes modulo `x^k - 1`. Words may wrap here: that
        keeps zeros. A monic divisor also divides the wrapped polynomial, so that has at least its degree or is 0.
        """
        values, (step,) = self.values, direction
        if k * step > (len(values) - 1) * (k.bit_length() + 1):  # k / phi(k) is at most that factor
            return False
        if is_for_kernel(values):
            return kernel.dense.may_vanish(values, k, step)
        period, shifts = k * step, [k // p * step for p in prime_divisors(k)]
        rows = len(values) // period
        folded = np.add.reduce(values[: rows * period].reshape(rows, period), 0)
        folded[: len(values) - rows * period] += values[rows * period :]
        for shift in shifts:
            folded -= np.roll(folded, shift)
        return not np.count_nonzero(folded)


def times_binomials(values: Array, binomials: Mapping[int, int]) -> Array:
    """Return a truncated power series times the product of the `(1 - t^k)^r`, where `r` may be negative."""
    values, height = values.copy(), _height(values)
    passes = [(k, r > 0) for k, r in binomials.items() if k < len(values) for _ in range(abs(r))]
    for k, multiply in steps(passes, "coefficients"):
        values, height = _with_room(values, height, 2 if multiply else len(values) // k + 1)
        (multiply_by_binomial if multiply else divide_by_binomial)(values, k)
    return values


def narrowed(values: Array) -> Array:
    """Return an array of integers on words, if they fit."""
    return values.astype(np.int64) if values.dtype == object and _height(values) < SAFE else values


# Dense polynomials in several variables, packed into one: the exponents are the digits of a single exponent.


def places(shape: Sequence[int]) -> list[int]:
    """Return the value of each digit; the first variable is the most significant."""
    return [prod(shape[i + 1 :]) for i in range(len(shape))]


class Packed:
    """The polynomial whose coefficients are the array ``box``, which has an axis for each variable."""

    __slots__ = ("box",)

    def __init__(self, box: Array) -> None:
        shape = []
        for axis in range(box.ndim):
            other_axes = tuple(j for j in range(box.ndim) if j != axis)
            exponents = np.flatnonzero(box.any(axis=other_axes))
            shape.append(int(exponents[-1]) + 1 if len(exponents) else 0)
        self.box = np.ascontiguousarray(box[tuple(map(slice, shape))])

    def __len__(self) -> int:
        return int(np.count_nonzero(self.box))

    def __bool__(self) -> bool:
        return self.box.size > 0

    def bytes(self) -> int:
        """Estimate the memory held, with a copy in Sage."""
        return self.box.nbytes + len(self) * (costs.PACKED_TERM + costs.WORD * self.box.ndim)

    def sparse(self) -> Sparse:
        """Return the same polynomial in sparse form."""
        return Sparse.from_terms(dict(self.items()), self.box.ndim)

    def items(self) -> Iterator[tuple[Exponent, int]]:
        """Iterate over the terms in falling lexicographic order."""
        flat = self.box.ravel()
        used = np.flatnonzero(flat)[::-1]

        def terms(piece: Array) -> Iterator[tuple[Exponent, int]]:
            by_variable = [digits.tolist() for digits in np.unravel_index(piece, self.box.shape)]
            return zip(zip(*by_variable), flat[piece].tolist())

        return chain.from_iterable(terms(used[start : start + 2**16]) for start in range(0, len(used), 2**16))

    def top(self) -> Exponent:
        """Return the greatest exponent of each variable."""
        return tuple(size - 1 for size in self.box.shape)

    def times(self, number: int) -> Packed:
        """Multiply by a non-zero integer."""
        return self.unpacked(self._flat().times(number), self.box.shape)

    def over(self, number: int) -> Packed:
        """Divide by a positive integer that divides every coefficient."""
        return self.unpacked(self._flat().over(number), self.box.shape)

    def _flat(self) -> Dense:
        """Return the box as a polynomial in one variable."""
        return Dense(self.box.ravel())

    def _step(self, exponent: Exponent) -> Exponent:
        """Return an exponent in that one variable."""
        return (sum(map(mul, exponent, places(self.box.shape))),)

    @staticmethod
    def unpacked(flat: Dense, shape: Sequence[int]) -> Packed:
        """Return the polynomial whose exponents are the digits of those of ``flat``."""
        values = np.zeros(prod(shape), flat.values.dtype)
        values[flat.low : flat.low + len(flat.values)] = flat.values
        return Packed(values.reshape(shape))

    def times_binomial(self, exponent: Exponent) -> Packed:
        """Multiply by `1 - t^{exponent}`, which has no negative entry."""
        shape = list(map(add, self.box.shape, exponent))
        require_coefficients(prod(shape) // 2, 0)
        box = self.box if self._flat().height < SAFE // 2 else self.box.astype(object)
        product = np.zeros(shape, box.dtype)
        product[tuple(map(slice, box.shape))] = box
        product[tuple(slice(e, None) for e in exponent)] -= box
        return Packed(product)

    def over_binomial(self, exponent: Exponent) -> Packed | None:
        """Return the quotient by `1 - t^{exponent}`, or ``None`` if there is a remainder."""
        flat = self._flat().over_binomial(self._step(exponent))
        if flat is None:
            return None
        # The packed quotient is the true one unless multiplying back would carry into another digit.
        quotient = self.unpacked(flat, self.box.shape)
        return quotient if all(map(le, map(add, quotient.box.shape, exponent), self.box.shape)) else None

    def may_vanish(self, direction: Exponent, k: int) -> bool:
        """Return ``False`` only if the `k`-th cyclotomic polynomial of `t^{direction}` is no divisor."""
        return Dense(self.box.ravel(), height=SAFE).may_vanish(self._step(direction), k)
