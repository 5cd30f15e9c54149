"""The common factors of weights that may be symbols. Where they depend on the values, the formulas keep them open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from math import gcd

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..runtime.kinds import Value
from ..runtime.parents import Call, Public
from .weights import is_symbolic, sign_of, tidy

SAY_COPRIME = "give numbers, or pass coprime=True if the symbols have only the common factors that they show"


class SymbolicGcd(BuiltinFunction):
    """The gcd of positive integers. Under the name ``gcd``, Maxima would take that of polynomials, which is 1."""

    def __init__(self) -> None:
        super().__init__("gcd_of", nargs=0, latex_name=r"\gcd")

    def _eval_(self, *values: Value) -> Integer | None:
        if any([SR(value).variables() for value in values]):
            return None
        if not all([value in ZZ and value > 0 for value in values]):
            raise ValueError(f"the formula holds where {list(values)} are positive integers")
        return Integer(gcd(*map(ZZ, values)))


gcd_of = SymbolicGcd()


class WithGcds(Expression):
    """
    A symbolic expression with ``gcd_of``, which is called on the variables of a polynomial ring in their order.

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: a, b = polygens(QQ, 'a, b')
        sage: gamma = formulas.circle_gamma0([-a, b]); gamma, gamma(2, 4), gamma(b=4)
        (gcd_of(a, b)/(a + b), 1/3, gcd_of(a, 4)/(a + 4))
    """

    def __init__(self, expression: Value, names: Sequence[str]) -> None:
        super().__init__(SR, expression)
        self.names = tuple(names)

    def __call__(self, *values: Value, **named: Value) -> Expression:
        if len(values) not in (0, len(self.names)):
            raise TypeError(f"give a value for each of {', '.join(self.names)}, not {len(values)}")
        return self.subs(**dict(zip(self.names, values)), **named)

    def __reduce__(self) -> Call:
        return Public("formulas.WithGcds"), (Expression(SR, self), self.names)


def _as_polynomials(values: Sequence[Value]) -> list[MPolynomial]:
    field = values[0].parent()
    names = sorted({str(x) for a in values for x in a.variables()}) if field is SR else field.variable_names()
    ring = PolynomialRing(ZZ, len(names), names)
    try:
        return [ring(str(a)) for a in values]
    except (TypeError, ValueError):
        raise ValueError(f"a symbolic weight must be a polynomial with integer coefficients, unlike {values}") from None


def common_factor(values: Sequence[Value], coprime: bool = True) -> Value:
    """Return the gcd of positive values. If the symbols are ``coprime``, that is their gcd as polynomials."""
    if not any(map(is_symbolic, values)):
        return gcd(*[int(QQ(a)) for a in values])
    polynomials = _as_polynomials(values)
    g = reduce(lambda f, h: f.gcd(h), polynomials)
    shown = abs(int(g)) if g.is_constant() else values[0].parent()(str(g)) * sign_of(polynomials[0] // g)
    rest = [f // g for f in polynomials]
    constants = [int(f) for f in [*rest, *[f - h for f, h in combinations(rest, 2)]] if f.is_constant()]
    if coprime or gcd(*constants) == 1:
        return shown
    return shown * gcd_of(*dict.fromkeys([SR(a / shown).expand() for a in values]))


def is_one(factor: Value) -> bool:
    """Return whether a common factor is 1 for all values of the symbols."""
    return isinstance(factor, int) and factor == 1


def require_faithful(values: Sequence[Value]) -> None:
    """Refuse weights that show a common factor."""
    if not values:
        raise ValueError("the formula needs at least one weight")
    factor = common_factor(values)
    if not is_one(factor):
        raise ValueError(f"the formula needs a faithful action, but the weights share the factor {factor}")


def require_coprime(values: Sequence[Value], coprime: bool) -> None:
    """Refuse two weights that may have a common factor."""
    for pair in combinations(values, 2):
        if not is_one(common_factor(pair)):
            raise ValueError(f"the formula needs pairwise coprime weights, unlike {pair[0]} and {pair[1]}")
        if not is_one(common_factor(pair, coprime)):
            raise ValueError(f"the formula needs {pair[0]} and {pair[1]} to be coprime; {SAY_COPRIME}")


def kernel_order(alphas: Sequence[Value], b: Value, coprime: bool) -> Value:
    """Return the gcd of all weights. A formula for the faithful action gives the rest only if `b` is 0."""
    order = common_factor(alphas, coprime)
    if not (is_one(order) or b.is_zero()):
        raise ValueError(f"unless b = 0, the formula needs weights with no common factor; {SAY_COPRIME}")
    return order


def combined(terms: Sequence[tuple[Value, Value]], weights: Sequence[Value]) -> Value:
    """
    Return a sum of rational functions of the ``weights``, each given after a factor that may have gcds.

    If a gcd is left, the result is symbolic, and is called as a rational function would be.
    """
    if not any([_has_gcd(factor) for factor, _ in terms]):
        return tidy(sum([factor * function for factor, function in terms]))
    total = sum([factor * tidy(SR(function)) for factor, function in terms])
    field = weights[0].parent()
    return total if field is SR else WithGcds(total, field.variable_names())


def affine(scale: Value, value: Value, shift: Value) -> Value:
    """Return ``scale * value + shift``, which is called as the ``value`` is."""
    total = tidy(scale * value + shift)
    return WithGcds(total, value.names) if isinstance(value, WithGcds) else total


def _has_gcd(value: Value) -> bool:
    return isinstance(value, Expression) and (value.operator() is gcd_of or any(map(_has_gcd, value.operands())))
