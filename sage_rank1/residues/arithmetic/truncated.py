"""Truncated products of rational polynomials. python-flint has them from 0.9 on, and a full SageMath may need 0.8."""

from __future__ import annotations

from flint import fmpq_poly


def _product(a: fmpq_poly, b: fmpq_poly, precision: int) -> fmpq_poly:
    return (a.truncate(precision) * b.truncate(precision)).truncate(precision)


def _power(a: fmpq_poly, k: int, precision: int) -> fmpq_poly:
    result = fmpq_poly([1])
    for bit in f"{k:b}":
        result = _product(result, result, precision)
        result = _product(result, a, precision) if bit == "1" else result
    return result


mul_low = getattr(fmpq_poly, "mul_low", _product)
pow_trunc = getattr(fmpq_poly, "pow_trunc", _power)
