"""Every coefficient of the principal part, for pairwise coprime weights: one step past the paper."""

from __future__ import annotations

from collections.abc import Sequence

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..reading.integers import integers, natural
from ..runtime.kinds import IntegerLike, Integers, Value
from ..runtime.limits import require
from .weights import Weights, in_one_field, is_symbolic, read, require_coprime, split, tidy


def _binomials(top: Value, length: int) -> list[Value]:
    """Return the coefficients of `(1 - u)^{top}`."""
    row = [top**0]
    for k in range(1, length):
        row.append(row[-1] * (k - 1 - top) / k)
    return row


def _term(m: int, pole: Value, others: Sequence[Value], b: Value) -> Value:
    """Return the share of one negative weight, which comes from the root of unity 1 alone."""
    series = _binomials(-b / pole, m + 1)
    for a in others:
        # Divide by (1 - t^c)/(c u), where c = 1 - a/pole.
        factor = [c / (k + 1) for k, c in enumerate(_binomials(-a / pole, m + 1))]
        for k in range(1, m + 1):
            series[k] -= sum(factor[i] * series[k - i] for i in range(1, k + 1))
    return -series[m] * pole ** (len(others) - 1) / prod(pole - a for a in others)


def principal_gamma(
    m: IntegerLike, weights: Weights | None = None, b: Value = 0, signs: Integers | None = None
) -> Value:
    r"""
    Return `\gamma_m` for `n` pairwise coprime weights and the target weight `-b`, where `m \le n - 2`.

    Given only ``signs``, the weights are the variables ``a1, a2, ...``, with those signs.

    For coprime weights no root of unity but 1 gives a pole at `t = 1` in the paper's residue sum. So these
    coefficients are rational functions of the weights; the later ones involve Dedekind sums.

    INPUT:

    - ``m`` -- the index, a non-negative integer
    - ``weights`` -- (optional) non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign

    OUTPUT: a rational number, or a rational function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: gamma = formulas.principal_gamma(2, signs=[-1, -1, 1, 1])
        sage: gamma.parent().gens(), gamma.denominator().degree()
        ((a1, a2, a3, a4), 4)
        sage: from sage_rank1 import CircleRep
        sage: gamma(-2, -3, 5, 7) == CircleRep([-2, -3, 5, 7]).laurent(2)
        True
    """
    m = natural(m, "the index m")
    if weights is None:
        if signs is None:
            raise TypeError("give the weights, or the signs of symbolic ones")
        count = len(integers(signs, "sign"))
        weights = PolynomialRing(QQ, count, [f"a{i + 1}" for i in range(count)]).gens()
    negative, positive = split(weights, signs)
    *values, b = in_one_field([*negative, *positive, *read([b], "b")])
    n, k = len(values), len(negative)
    require_coprime(values)
    if m > n - 2:
        raise ValueError(f"the principal part of {n} weights ends at m = {n - 2}, before {m}; use laurent(m)")
    symbols = sum(map(is_symbolic, values))
    require(
        100 * (1 + k * (n - k) + m) ** symbols // 10**symbols,
        f"a rational function of {symbols} weights",
        "give numbers",
    )
    if k in (0, n):
        return b * 0
    if isinstance(b, Expression):
        # Polynomial rings cancel far faster than the symbolic ring.
        variables = sorted({x for value in (*values, b) for x in value.variables()}, key=str)
        field = PolynomialRing(QQ, len(variables), list(map(str, variables))).fraction_field()
        exact = [field(str(value)) for value in (*values, b)]
        return tidy(b.parent()(principal_gamma(m, exact[:-1], exact[-1], [-1] * k + [1] * (n - k))))
    repeats = len(set(values[:k])) < k
    if repeats:
        # The weight -1 may repeat. The poles between its copies cancel, so part them for a moment.
        shift = PolynomialRing(b.parent(), "shift_").fraction_field().gen()
        values[:k] = [a + i * shift for i, a in enumerate(values[:k])]
    total: Value = sum(_term(m, values[i], values[:i] + values[i + 1 :], b) for i in range(k))
    return total(0) if repeats else total
