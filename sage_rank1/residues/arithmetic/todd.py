r"""
Todd's series, which is what a factor `1/(1 - e^{ax})` leaves once its pole `-1/(ax)` is taken out.

With `T(y) = y/(e^y - 1)`, the logarithm of `\prod_i T(a_i x)` is linear in the power sums of the `a_i`. Newton's
identities then give the product. This file does that over any ring that holds the rationals. Modulo a prime the kernel
has the coefficients of `T` from ``todd_coefficients`` in ``kernel/modular.pxd``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import factorial
from operator import mul
from typing import Any, TypeVar

from flint import fmpq

from ...runtime.progress import steps

# An element of the ring.
R = TypeVar("R", bound=Any)


def todd_logarithm(k: int) -> fmpq:
    """Return the coefficient of `y^k` in the logarithm of `y/(e^y - 1)`."""
    return fmpq(-1, 2) if k == 1 else -fmpq.bernoulli(k) / (k * factorial(k))


def exponential(first: R, weighted: Mapping[int, R], precision: int, times: Callable[[R, R], R] = mul) -> list[R]:
    r"""
    Return the first coefficients of ``first`` times `\exp(\sum_k w_k x^k/k)`, for the ``weighted`` `w_k`.

    They include `w_1`, unless the ``precision`` is 1. ``times`` is the product of the ring.
    """
    series = [first]
    for n in steps(range(1, precision), "expanding"):
        head, *others = [times(w, series[n - k]) for k, w in weighted.items() if k <= n]
        series.append(sum(others, head) / n)
    return series


def todd_product(
    first: R,
    power_sum: Callable[[int], R],
    precision: int,
    times: Callable[[R, R], R] = mul,
    scalar: Callable[[fmpq], object] = fmpq,
) -> list[R]:
    r"""
    Return the first coefficients of ``first`` times `\prod_i T(a_i x)`, where ``power_sum(k)`` is `\sum_i a_i^k`.

    ``scalar`` turns a rational number into one by which the ring can multiply.
    """
    # Past the first, the logarithm has only even powers.
    orders = [k for k in range(1, precision) if k == 1 or k % 2 == 0]
    weighted = {k: power_sum(k) * scalar(k * todd_logarithm(k)) for k in orders}
    return exponential(first, weighted, precision, times)
