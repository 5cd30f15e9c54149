"""Products of binomials `1 - x^k`, seen through the orders of their zeros at roots of unity."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import gcd

from flint import fmpz, nmod_poly

from ..runtime.cache import cached


@cached(4096)
def prime_divisors(k: int) -> tuple[int, ...]:
    """Return the primes that divide ``k``."""
    return tuple([int(p) for p, _ in fmpz(k).factor()])


def divisors(k: int) -> list[int]:
    """Return the positive divisors in rising order. Sage's own need PARI, which works in the main thread alone."""
    products = [1]
    for p, e in fmpz(k).factor():
        products = [d * int(p) ** i for d in products for i in range(e + 1)]
    return sorted(products)


def gcd_closure(numbers: Iterable[int]) -> set[int]:
    """Return the gcds of all non-empty subsets; this needs no factoring."""
    closure: set[int] = set()
    for number in numbers:
        if number not in closure:
            closure.update([gcd(number, other) for other in closure])
            closure.add(number)
    return closure


def vanishing_orders(binomials: Mapping[int, int]) -> dict[int, int]:
    """Return the product's order at the primitive `d`-th roots of unity, for each `d` at which it can change."""
    return {d: sum([r for k, r in binomials.items() if k % d == 0]) for d in gcd_closure(binomials)}


def cover(orders: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Return binomials whose product has at least order `r` at all `d`-th roots of unity, for each ``(d, r)``."""
    binomials: dict[int, int] = {}
    last = 0
    for d, order in sorted(orders, reverse=True):
        if d != last:
            last = d
            missing = order - sum([r for k, r in binomials.items() if k % d == 0])
            if missing > 0:
                binomials[d] = missing
    return binomials


def may_be_cyclotomic_product(coefficients: list[int]) -> bool:
    """
    Return ``False`` only if a polynomial with constant term 1 has a root that is no root of unity.

    Graeffe's step squares the roots, and so halves the even orders until nothing changes. A prime keeps it small.
    """
    polynomial = nmod_poly(coefficients, 2**61 - 1)
    for _ in range(len(coefficients).bit_length() + 2):
        current = polynomial.coeffs()
        even, odd = (nmod_poly(current[i::2], polynomial.modulus()) for i in (0, 1))
        polynomial, before = even * even - (odd * odd).left_shift(1), polynomial
        if polynomial == before:
            return True
    return False
