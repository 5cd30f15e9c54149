"""Factors, units and roots of series."""

from __future__ import annotations

from contextlib import suppress
from operator import methodcaller
from typing import Self

from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.factorization import Factorization

from ..residues.arithmetic.dense import require_coefficients
from ..runtime.isolation import isolated
from ..runtime.pari import require_pari
from .factored import Factored
from .printing import rising


class Divisibility(Factored):
    """One part of :class:`~.hilbert_series.HilbertSeries`."""

    def _ask_sage(self, method: str) -> object:
        """Call a method of the rational function; a long one in a child process, which shows progress."""
        require_pari(method)
        top, bottom = (f.change_ring(QQ) for f in (self.numerator(), self.denominator()))
        require_coefficients(int(max(top.degree(), bottom.degree())) + 1, 0, "a Sage fraction")
        function = top.parent().fraction_field()(top, bottom)
        if max(top.degree(), bottom.degree()) <= 100:
            return methodcaller(method)(function)
        return isolated(lambda: methodcaller(method)(function), method, "ask for denominator_factors()")

    def factor(self) -> Factorization:
        """
        Return the factorisation of the rational function into irreducible polynomials.

        OUTPUT: a factorisation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.factor()
            (t - 1)^-2 * (t + 1) * (t^2 + t + 1)^-2 * (t^2 - t + 1)
        """
        return self._ask_sage("factor")

    def partial_fraction_decomposition(self) -> tuple[Element, list[Element]]:
        """
        Return a polynomial and a list of partial fractions, over the rationals, whose sum is this series.

        OUTPUT: a pair

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series().partial_fraction_decomposition()
            (0, [-1/2/(t - 1), 1/2/(t + 1)])
        """
        self._in_one_variable("partial_fraction_decomposition", "use the total grading")
        return self._ask_sage("partial_fraction_decomposition")  # type: ignore[return-value]

    def divides(self, other: object) -> bool:
        """
        Return whether the quotient of ``other`` by this series is a Hilbert series.

        INPUT:

        - ``other`` -- a series, a polynomial or an integer

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.divides(1), H.divides(2*H), (2*H).divides(H)
            (True, True, False)
        """
        multiple = self.parent()(other)
        if not (self and multiple):
            return not multiple
        if multiple is self:
            return True
        with suppress(ValueError):
            self.parent()(multiple.rational_function() / self.rational_function())
            return True
        return False

    def is_unit(self) -> bool:
        """
        Return whether the inverse is a Hilbert series too, as for a complete intersection.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 1, -a]).hilbert_series().is_unit() for a in (2, 3)]
            [True, False]
        """
        return self.divides(1)

    def inverse_of_unit(self) -> Self:
        """
        Return the inverse as a Hilbert series.

        OUTPUT: a series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series().inverse_of_unit()
            1 - t^2
        """
        if not self.is_unit():
            raise ArithmeticError("the inverse is no Hilbert series; ~H is a rational function")
        return self.parent()(~self)

    def is_square(self) -> bool:
        """
        Return whether this is the square of a Hilbert series.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.is_square(), (H^2).is_square()
            (False, True)
        """
        require_pari("is_square")
        return bool((self.numerator() * self.denominator()).is_square())

    def sqrt(self) -> Self:
        """
        Return the square root whose lowest term is positive.

        OUTPUT: a series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: (H^2).sqrt() == H
            True
        """
        if not self.is_square():
            raise ValueError("this is not the square of a Hilbert series")
        root = self.parent()((self.numerator() * self.denominator()).nth_root(2) / self.denominator())
        return -root if root and min(root._expanded().numerator.items(), key=rising)[1] < 0 else root

    def additive_order(self) -> Integer:
        """
        Return 1 for the zero series, and else infinity.

        OUTPUT: 1 or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.additive_order()
            +Infinity
        """
        return infinity if self else Integer(1)

    order = additive_order

    def multiplicative_order(self) -> Integer:
        """
        Return the order of a unit: it is infinite except for 1 and -1.

        OUTPUT: a positive integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.multiplicative_order()
            +Infinity
        """
        self.inverse_of_unit()
        return Integer(1) if self == 1 else Integer(2) if self == -1 else infinity
