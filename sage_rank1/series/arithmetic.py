"""Sums, products, quotients and comparisons of series, which stay factored wherever they can."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import gcd
from operator import add, methodcaller, mul, sub, truediv
from typing import Self

from sage.arith.power import generic_power
from sage.misc.derivative import multi_derivative
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, IntegralDomainElement, coercion_model, parent
from sage.structure.richcmp import op_EQ, op_NE

from ..reading.integers import integer
from ..reading.scalars import as_sage
from ..residues.arithmetic.integrals import circle_count, product_of, sum_of
from ..residues.problem import Integral
from ..runtime.kinds import IntegerLike
from ..runtime.limits import TooLargeError, require
from . import conversions
from .factored import UNKNOWN, Factored
from .quotients import with_series


class Arithmetic(Factored):
    """One part of :class:`~.hilbert_series.HilbertSeries`."""

    def _unexpanded(self, method: str, other: Self, combine: Callable[[Integral, Integral], Integral]) -> Self | None:
        """Return the result of an operation as an integral, if either series is too large to expand."""
        integrals = [self._if_large(), other._if_large()]
        if integrals == [None, None]:
            return None
        first, second = (own or series._expanded().integral() for own, series in zip(integrals, (self, other)))
        is_scaled = combine is product_of and None in integrals
        large, small = (self, other) if integrals[0] else (other, self)
        signs = large._signs if is_scaled and small._is_constant() else UNKNOWN
        result = combine(first, second)
        found = type(self)(self.parent(), result, (methodcaller(method, other), (self,)), signs)
        found._is_large = circle_count(result) > 0
        return found

    def _is_constant(self) -> bool:
        return not self._expanded().factors and not any(self._expanded().numerator.top())

    def _add_(self, other: Self) -> Self:
        if (found := self._unexpanded("__add__", other, sum_of)) is not None:
            return found
        return self.parent()._normal((self._expanded() + other._expanded()).reduced())

    def _neg_(self) -> Self:
        return self * -1 if self._if_large() else type(self)(self.parent(), self._expanded().times(-1))

    def _mul_(self, other: Self) -> Self:
        if (found := self._unexpanded("__mul__", other, product_of)) is not None:
            return found
        return self.parent()._normal((self._expanded() * other._expanded()).reduced())

    def _div_(self, other: Self) -> FractionFieldElement:
        return with_series(self.rational_function() / other.rational_function(), self.parent())

    def __add__(self, other: object) -> Element:
        return IntegralDomainElement.__add__(self, as_sage(other))

    def __sub__(self, other: object) -> Element:
        return IntegralDomainElement.__sub__(self, as_sage(other))

    def __mul__(self, other: object) -> Element:
        return IntegralDomainElement.__mul__(self, as_sage(other))

    def __radd__(self, other: object) -> Element:
        return coercion_model.bin_op(as_sage(other), self, add)

    def __rsub__(self, other: object) -> Element:
        return coercion_model.bin_op(as_sage(other), self, sub)

    def __rmul__(self, other: object) -> Element:
        return coercion_model.bin_op(as_sage(other), self, mul)

    def __rtruediv__(self, other: object) -> Element:
        return coercion_model.bin_op(as_sage(other), self, truediv)

    def __truediv__(self, other: object) -> Element:
        other = as_sage(other)
        if not (self.parent().has_coerce_map_from(parent(other)) and other):
            return IntegralDomainElement.__truediv__(self, other)
        # Stay factored where the quotient is a Hilbert series again.
        divisor = self.parent()(other)
        if self._if_large() and not divisor._if_large() and divisor.is_unit():
            return self * divisor.inverse_of_unit()
        content = gcd(*[c for _, c in divisor._expanded().numerator.items()])
        if not any(c % content for _, c in self._expanded().numerator.items()):
            with suppress(ValueError):
                inverse = self.parent()(content / divisor.rational_function())
                return type(self)(self.parent(), self._expanded().divided(content)) * inverse
        return with_series(self.rational_function() / divisor._plain(), self.parent())

    def __pow__(self, k: IntegerLike, modulus: None = None) -> Element:
        k = integer(k, "the exponent")
        is_monomial = not self._if_large() and len(self._expanded().numerator) <= 1
        require(
            k * k * (10**4 if self._if_large() else not is_monomial),
            f"a power with exponent {k}",
            "use a smaller exponent",
        )
        return generic_power(self, k) if k >= 0 else ~generic_power(self, -k)

    def __invert__(self) -> FractionFieldElement:
        if not self:
            raise ZeroDivisionError("the zero series has no inverse")
        return with_series(~self.rational_function(), self.parent())

    def _richcmp_(self, other: Self, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        same = self is other or (self._integral is not None and self._integral == other._integral)
        if not same and (self._if_large() or other._if_large()):
            return bool(self - other) == (op == op_NE)
        if same or self.degree() != other.degree():
            return same == (op == op_EQ)
        return bool((self._expanded() + other._expanded().times(-1)).numerator) == (op == op_NE)

    def __eq__(self, other: object) -> bool | Expression:
        # Sage's own fractions are slow in high degrees and overflow at large exponents, so compare here where possible.
        if isinstance(other, FractionFieldElement) and other.parent().variable_names() == self._names:
            top, bottom = other.numerator(), other.denominator()
            if other.base_ring() in (ZZ, QQ):
                scale = QQ.one() / (top.denominator() * bottom.denominator())
                top, bottom = (self.parent()(conversions.integer_terms(f, self._names, scale)) for f in (top, bottom))
                return self * bottom == top
        if (
            isinstance(other, PowerSeries)
            and other.prec() is not infinity
            and other.parent().variable_names() == self._names
        ):
            return other.parent()(self, other.prec()) == other
        return IntegralDomainElement.__eq__(self, as_sage(other))

    def __ne__(self, other: object) -> bool | Expression:
        equal = self == other
        return not equal if isinstance(equal, bool) else IntegralDomainElement.__ne__(self, other)

    def __hash__(self) -> int:
        # As Sage's polynomials and fractions do, wherever one of those could be equal to this.
        try:
            fraction = self._expanded().reduced()
        except TooLargeError:
            return hash(self._value_modulo() if self._if_short() else self[(0,) * len(self._names)])
        degrees = [sum(e) * r for e, r in fraction.factors.items()]
        if not degrees or max(sum(degrees), *fraction.numerator.top()) <= conversions.SINGULAR_EXPONENT:
            return hash(type(self)(self.parent(), fraction.compact())._plain())
        # The variables go by name, since equal series may lie in different rings.
        return hash(
            tuple(
                frozenset((frozenset((x, k) for x, k in zip(self._names, e) if k), c) for e, c in terms.items())
                for terms in (fraction.numerator, fraction.factors)
            )
        )

    def derivative(self, *variables: object) -> Self:
        """
        Return a derivative; the variables and orders are given as for Sage's polynomials.

        INPUT:

        - ``variables`` -- variables, each perhaps followed by a number of times

        OUTPUT: a series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series().derivative()
            2*t/(1 - t^2)^2
        """
        return multi_derivative(self, variables)

    diff = derivative

    def _derivative(self, variable: object = None) -> Self:
        name = self._names[0] if variable is None and len(self._names) == 1 else str(variable)
        if name not in self._names:
            raise ValueError(f"differentiate by one of the variables {', '.join(self._names)}, not by {variable}")
        return self.parent()._normal(self._expanded().derivative(self._names.index(name)))
