"""The first Laurent coefficients for the circle: the paper's Sections 3.3 and 3.4, and one step past them."""

from __future__ import annotations

from collections.abc import Sequence

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..reading.lists import boolean, integers, natural
from ..runtime.kinds import IntegerLike, Integers, Value
from ..runtime.limits import require
from .gcds import SAY_COPRIME, affine, combined, common_factor, is_one, kernel_order, require_coprime, require_faithful
from .schur import partial_schur, schur
from .weights import Weights, absolute, in_one_field, is_symbolic, read, require_both_signs, split, tidy

# Memory for each term of a rational function of symbolic weights.
BYTES_PER_TERM = 100


def _read_b(b: Value) -> Value:
    """Return the paper's `b`, which must not be negative."""
    (value,) = read([b], "b")
    if not is_symbolic(value) and QQ(value) < 0:
        raise ValueError(f"the formula needs b >= 0, not {b}; negate both the weights and b, which keeps the series")
    return value


def _quotient(u: int, negative: Sequence[Value], positive: Sequence[Value]) -> Value:
    """Return the partial Schur polynomial `S_u` over the differences of the negative and the positive weights."""
    if not negative:
        return QQ.zero()
    return partial_schur(u, negative, positive) / prod(p - q for p in negative for q in positive)


def _gamma0(negative: Sequence[Value], positive: Sequence[Value]) -> Value:
    return -_quotient(len(negative) + len(positive) - 2, negative, positive)


def _checked(weights: Weights, signs: Integers | None) -> tuple[list[Value], list[Value]]:
    """Return the negative and the positive weights, once the hypotheses of the formulas hold."""
    negative, positive = split(weights, signs)
    require_both_signs(negative, positive)
    require_faithful(absolute(negative, positive))
    return negative, positive


def faithful_alphas(weights: Weights, signs: Integers | None) -> list[Value]:
    """Return the absolute values of at least one weight, which show no common factor."""
    alphas = absolute(*split(weights, signs))
    require_faithful(alphas)
    return alphas


def circle_gamma0(weights: Weights, b: Value = 0, signs: Integers | None = None, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_0` of the covariants of weight `-b`, for faithful, non-zero weights of both signs and `b \ge 0`.

    Weights may repeat. For distinct ones it is

    .. MATH::

        \gamma_0 = \sum_{a_i < 0} \frac{-a_i^{n-2}}{\prod_{j \ne i} (a_i - a_j)}

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.circle_gamma0([-1, -1, 2, 3])
        17/144
    """
    (negative, positive), b = _checked(weights, signs), _read_b(b)
    order = kernel_order(absolute(negative, positive), b, boolean(coprime, "coprime"))
    return combined([(order, _gamma0(negative, positive))], negative)


def circle_gamma1(weights: Weights, b: Value = 0, signs: Integers | None = None, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_1`, under the hypotheses of :func:`circle_gamma0`.

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.circle_gamma1([-6, -4, 3])
        4/21
    """
    (negative, positive), b = _checked(weights, signs), _read_b(b)
    values, k = negative + positive, len(negative)
    n, alphas = len(values), absolute(negative, positive)
    order, with_gcds = kernel_order(alphas, b, boolean(coprime, "coprime")), []
    total = ((sum(values) - 2 * b) * _quotient(n - 3, negative, positive) - _quotient(n - 2, negative, positive)) / 2
    for j, a in enumerate(values):
        rest = values[:j] + values[j + 1 :]
        g = common_factor(alphas[:j] + alphas[j + 1 :], coprime)
        if is_one(g):
            continue
        if b.is_zero():
            residue = g
        elif any(map(is_symbolic, (a, g, b))):
            advice = "" if coprime else f"; {SAY_COPRIME}"
            raise ValueError(f"the formula needs b/({a}) modulo {g}, so those must be numbers unless b = 0{advice}")
        else:
            residue = pow(int(QQ(a)), -1, g) * int(QQ(b)) % g or g
        # This is the closed form at the shorter weights, not the coefficient of that unfaithful action.
        negatives_left = k - 1 if j < k else k
        shorter = _gamma0(rest[:negatives_left], rest[negatives_left:])
        with_gcds.append((2 * residue - g - order, shorter / 2))
    return combined([(order, total), *with_gcds], values)


def cotangent_gamma0(weights: Weights, b: Value = 0, signs: Integers | None = None, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_0` off shell for the cotangent lift of faithful, non-zero weights: a quotient of Schur polynomials.

    .. MATH::

        \gamma_0 = \frac{s_{(n-2, n-2, n-3, \dots, 0)}(\alpha)}{2 \, s_{(n-1, n-2, \dots, 0)}(\alpha)},
        \qquad \alpha_i = |a_i|

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.cotangent_gamma0([1, 2, 3])
        11/120
    """
    alphas = faithful_alphas(weights, signs)
    order = kernel_order(alphas, _read_b(b), boolean(coprime, "coprime"))
    staircase = list(range(len(alphas) - 1, -1, -1))
    quotient = schur([staircase[0] - 1, *staircase[1:]], alphas) / schur(staircase, alphas)
    return combined([(order, quotient / 2)], alphas)


def cotangent_gamma1(weights: Weights, b: Value = 0, signs: Integers | None = None, *, coprime: bool = False) -> Value:
    r"""
    Return `\gamma_1` off shell for the cotangent lift: `\gamma_0/2`, except that one weight gives `1/4 - b/2`.

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.cotangent_gamma1([1, 2, 3]), formulas.cotangent_gamma1([1], b=2)
        (11/240, -3/4)
    """
    gamma0 = cotangent_gamma0(weights, b, signs, coprime=coprime)
    return affine(QQ((1, 2)), gamma0, -_read_b(b) / 2 if len(faithful_alphas(weights, signs)) == 1 else 0)


def iterated_gamma(
    weights: Weights,
    i: IntegerLike,
    j: IntegerLike,
    order: str = "st",
    signs: Integers | None = None,
    *,
    coprime: bool = False,
) -> Value:
    r"""
    Return `\gamma_{0,0}`, `\gamma_{1,0}` or `\gamma_{1,1}` on shell, from Section 3.4.

    There must be at least three weights: distinct, pairwise coprime, and of both signs. The sum for `\gamma_{1,0}`
    must not vanish, since each index counts from the first non-zero coefficient.

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``i`` -- the index of the first expansion
    - ``j`` -- the index of the second
    - ``order`` -- (default: ``'st'``) ``'st'`` to expand in `s` first, or ``'ts'``
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: [formulas.iterated_gamma([-1, 2, 3], i, j) for i, j in [(0, 0), (1, 0), (1, 1)]]
        [1/12, 5/12, -5/24]
    """
    index = natural(i, "the index i"), natural(j, "the index j")
    if index not in ((0, 0), (1, 0), (1, 1)):
        raise ValueError(f"the paper has closed forms for (0, 0), (1, 0) and (1, 1), not {index}; use iterated_laurent")
    if order not in ("st", "ts"):
        raise ValueError(f"the order must be 'st' or 'ts', not {order!r}")
    negative, positive = split(weights, signs)
    values = negative + positive
    n = len(values)
    require_both_signs(negative, positive)
    require_coprime(absolute(negative, positive), boolean(coprime, "coprime"))
    if n < 3 or any((a - c).is_zero() for p, a in enumerate(values) for c in values[:p]):
        raise ValueError("the formula needs at least three weights, all distinct")
    total = sum(
        (a ** (n - 3) * (sum(values) - a) if index[0] else -(a ** (n - 2)))
        / prod(a - c for c in values[:p] + values[p + 1 :])
        for p, a in enumerate(values)
        if (p < len(negative)) == (order == "st")
    )
    total = tidy(total if order == "st" else -total)
    if total.is_zero():
        raise ValueError("the closed form vanishes, so it is not the first non-zero coefficient; use iterated_laurent")
    return -total / 2 if index[1] else total


# Every coefficient of the principal part, for pairwise coprime weights: one step past the paper.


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
    m: IntegerLike,
    weights: Weights | None = None,
    b: Value = 0,
    signs: Integers | None = None,
    *,
    coprime: bool = False,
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
    - ``coprime`` -- (default: ``False``) whether symbols have only the common factors that they show

    OUTPUT: a rational number, or a function of the symbols

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: gamma = formulas.principal_gamma(2, signs=[-1, -1, 1, 1], coprime=True)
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
    require_coprime(absolute(negative, positive), boolean(coprime, "coprime"))
    if m > n - 2:
        raise ValueError(f"the principal part of {n} weights ends at m = {n - 2}, before {m}; use laurent(m)")
    symbols = sum(map(is_symbolic, values))
    degree = k * (n - k) + m
    size = BYTES_PER_TERM * (1 + degree) ** symbols // 10**symbols
    require(size, f"a rational function of {symbols} weights", "give numbers")
    if k in (0, n):
        return b * 0
    if isinstance(b, Expression):
        # Polynomial rings cancel far faster than the symbolic ring.
        variables = sorted({x for value in (*values, b) for x in value.variables()}, key=str)
        field = PolynomialRing(QQ, len(variables), list(map(str, variables))).fraction_field()
        exact = [field(str(value)) for value in (*values, b)]
        return tidy(b.parent()(principal_gamma(m, exact[:-1], exact[-1], [-1] * k + [1] * (n - k), coprime=True)))
    repeats = len(set(values[:k])) < k
    if repeats:
        # The weight -1 may repeat. The poles between its copies cancel, so part them for a moment.
        shift = PolynomialRing(b.parent(), "shift_").fraction_field().gen()
        values[:k] = [a + i * shift for i, a in enumerate(values[:k])]
    total: Value = sum(_term(m, values[i], values[:i] + values[i + 1 :], b) for i in range(k))
    return total(0) if repeats else total
