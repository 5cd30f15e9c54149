"""
A series as it is kept: a numerator over factors `1 - t^e`, or in several variables an integral not yet expanded.

The other parts of :class:`~.hilbert_series.HilbertSeries` build on this one, each in a file of its own.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Protocol, Self

from flint import fmpq
from sage.interfaces.interface import Interface
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import IntegralDomainElement
from sage.structure.parent import Parent

from ..reading.integers import entries
from ..residues.arithmetic.dense import require_coefficients
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.layout import tidy
from ..residues.methods.short_form import ShortTerm, short_form
from ..residues.methods.truncation import low_terms
from ..residues.planner.series import whole_series
from ..residues.problem import Exponent, Integral, collect
from ..runtime.cache import trim
from ..runtime.kinds import AnyPolynomial, Degree, DegreeLike
from ..runtime.limits import display_terms, if_small
from ..runtime.progress import steps
from ..runtime.public import Call, StoredAsCall
from . import conversions, unexpanded
from .printing import Printer, rising
from .quasi_polynomial import QuasiPolynomial
from .unexpanded import Signs

# Terms up to this degree are tried first, to show that a series is not 0.
LOW = 2

UNKNOWN = Signs()


class Integrand(Protocol):
    """A series that is not yet computed."""

    def integral(self, degree: int | None, box: Exponent | None = None) -> Integral:
        """Return it as an integral, which need be right only up to a total degree, and within a box."""


class Factored(StoredAsCall, IntegralDomainElement):
    """One part of :class:`~.hilbert_series.HilbertSeries`."""

    def __init__(
        self, parent: Parent, value: Fraction | Integral | Integrand, origin: Call | None = None, signs: Signs = UNKNOWN
    ) -> None:
        IntegralDomainElement.__init__(self, parent)
        self._fraction = value if isinstance(value, Fraction) else None
        self._integrand = None if isinstance(value, (Fraction, Integral)) else value
        if self._integrand is None:
            self._integral = value if isinstance(value, Integral) else None
        self._origin = origin  # the call that makes this unexpanded series again
        self._signs = signs
        self._names: tuple[str, ...] = parent.variable_names()
        self._is_large = False
        self._short: list[ShortTerm] | None = None
        self._numerator: AnyPolynomial | None = None
        self._quasi_polynomial: QuasiPolynomial | None = None

    @cached_property
    def _integral(self) -> Integral | None:
        return None if self._integrand is None else self._integrand.integral(None)

    def _integral_to(self, degree: int, box: Exponent | None = None) -> Integral | None:
        """Return an integral that is right within these bounds. With odd summands it is far shorter than the whole."""
        return self._integral if self._integrand is None else self._integrand.integral(degree, box)

    @staticmethod
    def _laid_out(reduced: Fraction) -> Fraction:
        return tidy(reduced.compact())

    def _expanded(self) -> Fraction:
        if self._fraction is None:
            assert self._integral is not None
            self._fraction = self._laid_out(whole_series(self._integral))
            trim()
        return self._fraction

    def _expanded_if_small(self) -> Fraction | None:
        if self._fraction is None and not self._is_large:
            self._is_large = if_small(self._expanded) is None
        return self._fraction

    def _if_large(self) -> Integral | None:
        """Return the integral of a series that is not expanded unless a user asks for that."""
        return self._integral if self._expanded_if_small() is None else None

    def _if_short(self) -> Integral | None:
        """The same, if that integral has a short form."""
        integral = self._if_large()
        return integral if integral is not None and integral.circles == 1 else None

    def _memory_(self) -> int:
        return 0 if self._fraction is None else self._fraction.numerator.bytes()

    def _require_one_variable(self, method: str, remedy: str) -> None:
        if len(self._names) > 1:
            raise ValueError(f"{method} needs a series in one variable, not in {', '.join(self._names)}; {remedy}")

    def _in_one_variable(self, method: str, remedy: str) -> Fraction:
        self._require_one_variable(method, remedy)
        return self._expanded()

    def __reduce__(self) -> Call:
        if self._origin is not None and self._expanded_if_small() is None:
            return self._origin
        fraction = self._expanded()
        return self.parent(), (dict(fraction.numerator.items()), list(fraction.factors.items()))

    def __bool__(self) -> bool:
        if (integral := self._if_large()) is not None:
            if not integral.terms or low_terms(integral, (LOW,) * integral.rank, LOW):
                return bool(integral.terms)
            if integral.circles == 1 and (not self._short_terms() or self._value_modulo()):
                return bool(self._short_terms())
            if self._signs.counts:
                return bool(unexpanded.at_one(integral))
        return bool(self._expanded().numerator)

    def _value_modulo(self) -> int | None:
        return unexpanded.value_modulo(self._short_terms(), self._names)

    def _printer(self, latex: bool = False) -> Printer:
        return Printer(self._names, latex)

    def _repr_(self) -> str:
        fraction = self._expanded_if_small()
        if fraction is None:
            return f"Hilbert series in {', '.join(self._names)}, kept as a sum of residues (numerator() expands it)"
        return self._printer().fraction(fraction, display_terms())

    def __str__(self) -> str:
        return self._printer().short_form(self._short_terms()) if self._if_short() else self._interface_init_()

    def _interface_init_(self, interface: Interface | None = None) -> str:
        return self._printer().fraction(self._expanded())

    def _latex_(self) -> str:
        printer = self._printer(latex=True)
        return printer.short_form(self._short_terms()) if self._if_short() else printer.fraction(self._expanded())

    def _repr_latex_(self) -> str | None:
        """Notebooks ask for this, so it abridges as ``repr`` does."""
        fraction = self._expanded_if_small()
        if fraction is None:
            return None
        return rf"$\displaystyle {self._printer(latex=True).fraction(fraction, display_terms())}$"

    def variables(self) -> tuple[Self, ...]:
        """
        Return the variables of the series, with any fugacities last.

        OUTPUT: a tuple of series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series(fugacities={'x': [1, 0]}).variables()
            (t, x)
        """
        return self.parent().gens()

    def numerator(self) -> AnyPolynomial:
        """
        Return the numerator, a polynomial over the integers.

        OUTPUT: a polynomial over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep({1: 4, -1: 11}).hilbert_series().numerator()
            120*t^6 + 135*t^4 + 30*t^2 + 1
        """
        if self._numerator is None:
            fraction = self._expanded()
            self._numerator = conversions.to_sage(fraction.numerator, conversions.ring_of(fraction, self._names))
        return self._numerator

    def denominator(self) -> AnyPolynomial:
        """
        Return the denominator, multiplied out, in the ring of :meth:`numerator`.

        OUTPUT: a polynomial over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1, -2]).hilbert_series().denominator()
            t^6 - 2*t^3 + 1
        """
        fraction, rank = self._expanded(), len(self._names)
        product = Fraction.from_terms({(0,) * rank: 1}, {}, rank).over(fraction.factors)
        assert product is not None
        return conversions.to_sage(product.numerator, conversions.ring_of(fraction, self._names))

    def denominator_factors(self) -> list[tuple[Degree, Integer]]:
        """
        Return the denominator as a list of ``(exponent, multiplicity)``, in rising degree.

        OUTPUT: a list of pairs; an exponent is an integer, or a tuple in several variables

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([1, 1, -2])
            sage: V.hilbert_series().denominator_factors()
            [(3, 2)]
            sage: V.hilbert_series('max').denominator_factors()
            [((2, 0, 1), 1), ((0, 2, 1), 1)]
        """
        factors = self._expanded().factors.items()
        if len(self._names) == 1:
            return [(Integer(k), Integer(r)) for (k,), r in sorted(factors)]
        return [(self._as_degree(e), Integer(r)) for e, r in sorted(factors, key=rising)]

    def _short_terms(self) -> list[ShortTerm]:
        if self._short is None and self._integral is not None and self._integral.circles == 1:
            self._short = short_form(self._integral)
        if self._short is not None:
            return self._short
        factors = tuple(self._expanded().factors.items())
        return [(fmpq(c), e, factors) for e, c in sorted(self._expanded().numerator.items(), key=rising)]

    def short_form(self) -> list[tuple[Rational, Degree, list[tuple[Degree, Integer]]]]:
        r"""
        Return the series as a sum of terms, whose number is polynomial in the digits of the weights.

        .. MATH::

            H = \sum \frac{c \, t^m}{\prod (1 - t^e)^r}

        That holds for ``hilbert_series(grading, expand=False)``; an expanded series gives a term for each one of its
        numerator. The sum is one of rational functions, so exponents may be negative, and it is not unique.

        OUTPUT: a list of ``(c, m, factors)``, with ``factors`` as from :meth:`denominator_factors`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-10^20, 3]).hilbert_series(expand=False).short_form()
            [(1, 0, [(100000000000000000003, 1)])]
            sage: H = CircleRep([-1000000007, -1618033989, 1414213573, 3141592661]).hilbert_series(expand=False)
            sage: len(H.short_form()) < 2000, H(RBF(1/2)).overlaps(RBF(1))
            (True, True)
        """
        degree = self._as_degree
        return [
            (conversions.rational(c), degree(m), [(degree(e), Integer(r)) for e, r in sorted(factors, key=rising)])
            for c, m, factors in steps(self._short_terms(), "converting to Sage")
        ]

    @staticmethod
    def _as_degree(exponent: Exponent) -> Degree:
        return tuple(map(Integer, exponent)) if len(exponent) > 1 else Integer(exponent[0])

    def rational_function(self) -> FractionFieldElement:
        """
        Return this series in Sage's field of rational functions.

        OUTPUT: a quotient of polynomials over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series().rational_function()
            1/(-t^2 + 1)
        """
        numerator, denominator = self.numerator(), self.denominator()
        ring = numerator.parent()
        if len(self._names) == 1:
            require_coefficients(int(max(numerator.degree(), denominator.degree())) + 1, 0, "a Sage fraction")
        if ring is conversions.integer_ring(self._names):
            return numerator / denominator
        # Sage has no gcd in its rings for large exponents.
        return FractionFieldElement(ring.fraction_field(), numerator, denominator, coerce=False, reduce=False)

    def _plain(self) -> AnyPolynomial | FractionFieldElement:
        return self.rational_function() if self._expanded().factors else self.numerator()

    def degree(self) -> Degree:
        """
        Return the degree as a rational function; in several variables, the tuple of the degrees in each.

        The zero series has degree minus infinity.

        OUTPUT: an integer, or a tuple of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([-1, -2, 1, 2])
            sage: V.hilbert_series().degree(), V.hilbert_series('max').degree()
            (-4, (-1, -1, -1, -1))
        """
        if not self:
            return -infinity
        integral = self._if_short() if len(self._names) == 1 else None
        if integral is not None and (found := unexpanded.degree(integral, self._signs)) is not None:
            return Integer(found)
        return self._as_degree(self._expanded().degree())

    def over(self, degrees: Iterable[DegreeLike]) -> Self:
        """
        Return the same series over the product of the `1 - t^d`, with `d` in ``degrees``.

        INPUT:

        - ``degrees`` -- a list of integers, or of tuples in several variables

        OUTPUT: a series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([-1, -2, 1, 2]).hilbert_series()
            sage: H.over([2, 2, 6])
            (1 + 2*t^3 + t^6)/((1 - t^2)^2*(1 - t^6))
            sage: H.over([2, 2, 2])
            Traceback (most recent call last):
            ...
            ValueError: the degrees [2, 2, 2] do not clear every pole; the denominator now has [(2, 2), (3, 1)]
        """
        given = entries(degrees, "the degrees", "[2, 3]")
        if len(self._names) == 1 and all(isinstance(d, tuple) and len(d) == 2 for d in given):
            given = entries(collect(given), "the degrees")  # the form of denominator_factors()
        fraction = self._expanded().over(collect((self.parent()._read_factor(d), 1) for d in given))
        if fraction is None:
            raise ValueError(
                f"the degrees {given} do not clear every pole; the denominator now has {self.denominator_factors()}"
            )
        return type(self)(self.parent(), fraction.compact())


def fraction_of(series: Factored) -> Fraction:
    """Return a series as the engine holds it; this expands it."""
    return series._expanded()
