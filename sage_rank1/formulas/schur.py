"""Schur and partial Laurent-Schur polynomials, as determinants of divided differences, so that arguments may repeat."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.fraction_field import FractionField_generic
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ..reading.lists import entries, integer, integers
from ..runtime.kinds import IntegerLike, Integers, Value
from ..runtime.limits import require
from .weights import in_one_field, tidy


def _complete(degree: int, values: Sequence[Value]) -> Value:
    """Return the complete symmetric polynomial."""
    if degree < 0:
        return QQ.zero()
    require(degree**2, f"a power with exponent {degree}", "use a smaller exponent")
    row = [QQ.one()] + [QQ.zero()] * degree
    for x in values:
        for d in range(1, degree + 1):
            row[d] += x * row[d - 1]
    return row[degree]


def _divided_differences(exponent: int, values: Sequence[Value]) -> list[Value]:
    """Return the divided differences of `x^{exponent}` on the first one, two, ... of the values."""
    if exponent >= 0:
        return [_complete(exponent - j, values[: j + 1]) for j in range(len(values))]
    if any(x.is_zero() for x in values):
        raise ValueError("a negative exponent needs non-zero arguments")
    inverses = [1 / x for x in values]
    return [
        (-1) ** j * prod(inverses[: j + 1]) * _complete(-exponent - 1, inverses[: j + 1]) for j in range(len(values))
    ]


def _orientation(count: int) -> int:
    """Newton's basis divides by the `x_j - x_i` with `i < j`; the Vandermonde determinant has the `x_i - x_j`."""
    return -1 if count * (count - 1) // 2 % 2 else 1


def _determinant(field: Parent, rows: list[list[Value]]) -> Value:
    """Clear the denominators of the rows first: Sage takes a gcd at every step in a field of rational functions."""
    if not isinstance(field, FractionField_generic):
        return matrix(field, rows).det()
    scales = [lcm([field(entry).denominator() for entry in row]) for row in rows]
    cleared = [[field(entry) * scale for entry in row] for row, scale in zip(rows, scales)]
    return field(matrix(field.ring(), cleared).det()) / prod(scales)


def schur(partition: Integers, x: Iterable[Value]) -> Value:
    r"""
    Return the Laurent-Schur polynomial `s_\lambda(x)`. The parts may be negative, and the arguments may repeat.

    .. MATH::

        s_\lambda(x) = \frac{\det(x_j^{\lambda_i + n - i})}{\prod_{i < j} (x_i - x_j)}

    INPUT:

    - ``partition`` -- a list of integers
    - ``x`` -- numbers or symbols

    OUTPUT: a Laurent polynomial in the arguments, or its value

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.schur([2, 1], polygens(QQ, 'x, y'))
        x^2*y + x*y^2
        sage: formulas.schur([2, 1, 0], [1, 1, 1])
        8
    """
    parts, values = integers(partition, "part"), in_one_field(entries(x, "the arguments"))
    n = len(values)
    if min(parts[n:], default=0) < 0:
        raise ValueError(f"a partition with negative parts needs an argument for each of its {len(parts)} parts")
    if any(parts[n:]):
        return QQ.zero()
    rows = [_divided_differences(part + n - 1 - i, values) for i, part in enumerate((parts + (0,) * n)[:n])]
    return tidy(_orientation(n) * _determinant(values[0].parent() if values else QQ, rows))


def partial_schur(u: IntegerLike, x: Iterable[Value], y: Iterable[Value]) -> Value:
    r"""
    Return the partial Laurent-Schur polynomial `sp_u(x, y)`, for `u \le n - 2` with `n` arguments in all.

    The arguments may repeat.

    INPUT:

    - ``u`` -- an integer
    - ``x`` -- numbers or symbols
    - ``y`` -- the second list of numbers or symbols

    OUTPUT: a Laurent polynomial in the arguments, or its value

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: a, b, c = polygens(QQ, 'a, b, c')
        sage: formulas.partial_schur(1, [a], [b, c])
        a
        sage: formulas.partial_schur(-1, [a, a], [b])
        (-2*a + b)/a^2
    """
    u, x, y = integer(u, "u"), entries(x, "the first arguments"), entries(y, "the second arguments")
    n, values = len(x) + len(y), in_one_field(x + y)
    x, y = values[: len(x)], values[len(x) :]
    if not n or u > n - 2:
        raise ValueError(f"the polynomial is defined for u <= n - 2 with n >= 1 arguments, not for u = {u} and n = {n}")
    rows = [_divided_differences(u, x) + [0] * len(y)]
    rows += [_divided_differences(p, x) + _divided_differences(p, y) for p in range(n - 2, -1, -1)]
    return tidy(_orientation(len(x)) * _orientation(len(y)) * _determinant(values[0].parent(), rows))
