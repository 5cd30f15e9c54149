"""The class of Hilbert series."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import gcd
from operator import add, eq, methodcaller, mul, sub, truediv
from typing import TYPE_CHECKING, Self, SupportsIndex
from warnings import warn

from cypari2.gen import Gen
from sage.arith.power import generic_power
from sage.interfaces.interface import Interface, InterfaceElement
from sage.misc.derivative import multi_derivative
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, IntegralDomainElement, coercion_model, parent
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..arithmetic.exponents import Exponent, Terms, collect, substituted
from ..reading.lists import entries, integer, natural, one_or_several, read_degree
from ..reading.scalars import as_sage
from ..residues.arithmetic.dense import require_coefficients
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.integrals import circle_count, product_of, sum_of
from ..residues.problem import Integral
from ..runtime.kinds import AnyPolynomial, Degree, DegreeLike, IntegerLike, Value
from ..runtime.limits import TooLargeError, display_terms, require
from ..runtime.parents import NUMBERS, Call, StoredAsCall, lacks
from ..runtime.processes import isolated
from ..runtime.progress import steps
from ..runtime.screen import Abridged
from ..runtime.threads import require_pari
from . import conversions, evaluation, expansions, lazy_fraction, plotting
from .lazy_fraction import UNKNOWN, Integrand, LazyFraction, Signs
from .printing import Printer, in_gap, rising
from .quasi_polynomial import QuasiPolynomial
from .quotients import with_series
from .sizes import BYTES_PER_OBJECT, is_sparse

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sympy import Basic

# Up to this degree Sage's work on a fraction is quick, and needs no child process.
QUICK_FRACTION = 100
# Up to this degree of a factor, PARI's gcd in three or more variables is quick.
QUICK_GCD = 20


@lacks(f"{NUMBERS} abs inverse_mod is_prime mod", "evaluate the series, or work with its rational_function()")
class HilbertSeries(Abridged, StoredAsCall, IntegralDomainElement):
    r"""
    A rational function whose denominator is a product of factors ``1 - monomial``.

    In several variables the numerator is expanded only when it is needed; coefficients and truncations do without it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: H = CircleRep([-1, -2, 1, 2]).hilbert_series(); H
        (1 + t^3)/((1 - t^2)^2*(1 - t^3))
        sage: H[6], H[10^30] > 10^58
        (6, True)
        sage: H(1/2)
        16/7
        sage: t = polygen(ZZ, 't')
        sage: (1 - t^2) * H
        (1 + t^3)/((1 - t^2)*(1 - t^3))
        sage: H == (1 + t^3)/((1 - t^2)^2*(1 - t^3))
        True
        sage: latex(H)
        \frac{1 + t^{3}}{(1 - t^{2})^{2} (1 - t^{3})}

    A substitution of monomials gives a Hilbert series again::

        sage: CircleRep([-1, -2, 1, 2]).hilbert_series('max')(t, t, t, t)
        (1 + t^3)/((1 - t^2)^2*(1 - t^3))
    """

    def __init__(
        self, parent: Parent, value: Fraction | Integral | Integrand, origin: Call | None = None, signs: Signs = UNKNOWN
    ) -> None:
        IntegralDomainElement.__init__(self, parent)
        self._names: tuple[str, ...] = parent.variable_names()
        self._fugacities: tuple[str, ...] = parent._fugacities
        self._grades = len(self._names) - len(self._fugacities)
        self._fraction = LazyFraction(value, len(self._fugacities), signs)
        self._origin = origin  # the call that makes this unexpanded series again
        self._numerator: AnyPolynomial | None = None
        self._quasi_polynomial: QuasiPolynomial | None = None

    def _memory_(self) -> int:
        return 0 if self._fraction.known is None else self._fraction.known.numerator.bytes()

    def _require_one_variable(self, method: str, remedy: str) -> None:
        if len(self._names) > 1:
            raise ValueError(f"{method} needs a series in one variable, not in {', '.join(self._names)}; {remedy}")

    def _in_one_variable(self, method: str, remedy: str) -> Fraction:
        """Return the fraction, for a ``method`` that needs one variable."""
        self._require_one_variable(method, remedy)
        return self._fraction.expanded()

    def __reduce__(self) -> Call:
        if self._origin is not None and self._fraction.if_small() is None:
            return self._origin
        fraction = self._fraction.expanded()
        return self.parent(), (dict(fraction.numerator.items()), list(fraction.factors.items()))

    def __bool__(self) -> bool:
        return not self._fraction.is_zero(self._names)

    def _printer(self, latex: bool = False) -> Printer:
        return Printer(self._names, latex)

    def _on_screen(self) -> str:
        return self._repr_(display_terms())

    def _repr_(self, most: int = 0) -> str:
        fraction = self._fraction.if_small()
        if fraction is None:
            return f"Hilbert series in {', '.join(self._names)}, kept as a sum of residues (numerator() expands it)"
        return self._printer().fraction(fraction, most)

    def __str__(self) -> str:
        return (
            self._printer().short_form(self._fraction.short_terms())
            if self._fraction.if_short()
            else self._interface_init_()
        )

    def _interface_init_(self, interface: Interface | None = None) -> str:
        return self._printer().fraction(self._fraction.expanded())

    def _latex_(self) -> str:
        printer = self._printer(latex=True)
        return (
            printer.short_form(self._fraction.short_terms())
            if self._fraction.if_short()
            else printer.fraction(self._fraction.expanded())
        )

    def _repr_latex_(self) -> str | None:
        """Notebooks ask for this, so it abridges as the prompt does."""
        fraction = self._fraction.if_small()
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
            fraction = self._fraction.expanded()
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
        fraction, rank = self._fraction.expanded(), len(self._names)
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
        factors = self._fraction.expanded().factors.items()
        if len(self._names) == 1:
            return [(Integer(k), Integer(r)) for (k,), r in sorted(factors)]
        return [(self._as_degree(e), Integer(r)) for e, r in sorted(factors, key=rising)]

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
            for c, m, factors in steps(self._fraction.short_terms(), "converting to Sage")
        ]

    @staticmethod
    def _as_degree(exponent: Exponent) -> Degree:
        """Return an exponent as users see it: an integer, or in several variables a tuple."""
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
            return ring.fraction_field()(numerator / denominator)
        # Sage has no gcd in its rings for large exponents.
        return FractionFieldElement(ring.fraction_field(), numerator, denominator, coerce=False, reduce=False)

    def _plain(self) -> AnyPolynomial | FractionFieldElement:
        """Return the polynomial or the rational function of Sage's that this equals."""
        return self.rational_function() if self._fraction.expanded().factors else self.numerator()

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
        return self._as_degree(lazy_fraction.degree(self._fraction)) if self else -infinity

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
        fraction = self._fraction.expanded().over(collect((self.parent()._read_factor(d), 1) for d in given))
        if fraction is None:
            raise ValueError(
                f"the degrees {given} do not clear every pole; the denominator now has {self.denominator_factors()}"
            )
        return type(self)(self.parent(), fraction.compact())

    # The pole at 1, and symmetry

    def pole_order(self) -> Integer:
        """
        Return the order of the pole at `t = 1`, or 0 if there is none. Several variables are first set equal.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-3, -5, 2, 7]).hilbert_series().pole_order()
            3
        """
        return Integer(lazy_fraction.pole_order(self._in_total_degree()._fraction))

    def _in_total_degree(self) -> HilbertSeries:
        """Return the series with all its variables equal."""
        return self if len(self._names) == 1 else self(*[conversions.integer_ring(("t",)).gen()] * len(self._names))

    def laurent(self, m: IntegerLike, delta: IntegerLike | None = None) -> Rational:
        r"""
        Return the coefficient of `(1 - t)^{m - \delta}`. Several variables are first set equal, and fugacities to 1.

        A series does not know the ``delta()`` of its ring or module, which may exceed the order of its pole.

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``delta`` -- (default: :meth:`pole_order`) the `\delta` from which the index counts

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2, 3]).onshell().hilbert_series(fugacities='flavour').laurent(0)
            11/60
        """
        total = self._in_total_degree()
        power = natural(m, "the index m") - int(total.pole_order() if delta is None else integer(delta, "delta"))
        return conversions.rational(lazy_fraction.laurent_coefficient(total._fraction, power))

    def is_palindromic(self) -> bool:
        r"""
        Return whether `H(1/t)` is `\pm H(t)` times a monomial, which is Stanley's symmetry of Gorenstein rings.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 1, -a]).hilbert_series().is_palindromic() for a in (1, 2, 3)]
            [True, True, False]
        """
        return not self or lazy_fraction.is_palindromic(self._fraction)

    # Coefficients

    def __iter__(self) -> Iterator[Integer]:
        raise TypeError("a series has no end; use coefficients(n) or series(prec)")

    def __getitem__(self, degree: DegreeLike | slice) -> Element | list[Element]:
        if isinstance(degree, slice):
            return self._slice(degree)
        return self._coefficient(read_degree(degree, self._grades))

    def _coefficient(self, degree: Exponent) -> Element:
        has_tables = self._quasi_polynomial is not None and self._quasi_polynomial._has_tables()
        return Integer(expansions.coefficient_of(self._fraction, degree, self.quasi_polynomial, has_tables))

    def _slice(self, given: slice) -> list[Element]:
        if given.stop is None:
            raise ValueError("a slice of a series needs an end, as in H[2:5]")
        start, stop = (natural(d or 0, "each end of a slice") for d in (given.start, given.stop))
        degrees = range(start, stop, integer(1 if given.step is None else given.step, "the step"))
        self._require_one_grade("a slice")
        if degrees.step < 0 or is_sparse(stop, len(degrees)):
            return [self[d] for d in degrees]
        return self.coefficients(stop)[start :: degrees.step]

    def _require_one_grade(self, method: str) -> None:
        if self._grades > 1:
            raise ValueError(
                f"{method} needs a series in one variable, not in {', '.join(self._names[: self._grades])}; "
                "use series(prec) or taylor(bound)"
            )

    def _below(self, prec: int) -> Terms:
        """Return the terms below a total degree."""
        return expansions.terms_within(self._fraction, (prec - 1,) * self._grades, prec - 1)

    def _first(self, count: int) -> list[Element]:
        """Return the first coefficients in one grade."""
        return list(map(Integer, expansions.first_terms(self._fraction, count)))

    def _in_the_grades(self, terms: Terms, bound: int = 0) -> Element:
        """Return some terms as a polynomial, in a ring that holds exponents up to ``bound``."""
        return conversions.from_terms(terms, conversions.integer_ring(self._names, bound))

    def coefficient(self, degree: DegreeLike) -> Element:
        """
        Return one coefficient, as ``H[degree]`` does.

        INPUT:

        - ``degree`` -- an integer, or a tuple in several variables

        OUTPUT: an integer; with fugacities, a Laurent polynomial

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([4]).hilbert_series().coefficient(6)
            2
        """
        return self[degree]

    def coefficients(self, n: IntegerLike) -> list[Integer]:
        """
        Return the first ``n`` coefficients of a series in one variable.

        INPUT:

        - ``n`` -- the number of coefficients

        OUTPUT: a list of integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, -2, 1, 2]).covariants(-2).hilbert_series().coefficients(5)
            [0, 1, 1, 2, 3]
        """
        self._require_one_grade("coefficients")
        return self._first(natural(n, "the number of coefficients"))

    def series(self, prec: IntegerLike = 20) -> PowerSeries:
        """
        Return the power series below total degree ``prec``.

        INPUT:

        - ``prec`` -- (default: ``20``) the first total degree that is left out

        OUTPUT: a power series over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([1, -1, -2])
            sage: V.hilbert_series().series(7)
            1 + t^2 + t^3 + t^4 + t^5 + 2*t^6 + O(t^7)
            sage: V.hilbert_series('max').series(4)
            1 + t1*t2 + t1^2*t3 + O(t1, t2, t3)^4
        """
        prec = natural(prec, "the precision")
        return self._power_series(self._below(prec), prec)

    def _power_series(self, terms: Terms, prec: int) -> PowerSeries:
        polynomial = self._in_the_grades(terms)
        return PowerSeriesRing(polynomial.base_ring(), ",".join(self._names[: self._grades]))(polynomial, prec)

    def truncate(self, prec: SupportsIndex) -> Element:
        """
        Return the polynomial of the terms below total degree ``prec``.

        INPUT:

        - ``prec`` -- the first total degree that is left out

        OUTPUT: a polynomial over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, -2]).hilbert_series()
            sage: H.truncate(7)
            5*t^6 + 3*t^3 + 1
        """
        prec = natural(prec, "the precision")
        return self._in_the_grades(self._below(prec), prec - 1)

    def valuation(self) -> Integer:
        """
        Return the lowest total degree of a term; for the zero series, infinity.

        OUTPUT: a non-negative integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([2, -3]).covariants(1).hilbert_series().valuation()
            3
        """
        return Integer(lazy_fraction.valuation(self._fraction, self._grades)) if self else infinity

    def taylor(self, bound: IntegerLike) -> AnyPolynomial:
        """
        Return the polynomial of the terms in which every exponent is at most ``bound``.

        INPUT:

        - ``bound`` -- the highest exponent

        OUTPUT: a polynomial over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1, -2]).hilbert_series('max').taylor(2)
            t1^2*t2^2 + t1^2*t3 + t1*t2 + 1
        """
        bound = natural(bound, "the bound")
        terms = expansions.terms_within(self._fraction, (bound,) * self._grades, bound * self._grades)
        return self._in_the_grades(terms, bound)

    def plethystic_log(self, prec: IntegerLike = 20) -> PowerSeries:
        r"""
        Return `\sum_k \mu(k) \log H(t^k)/k` below total degree ``prec``: generators less relations, and so on.

        .. MATH::

            H(t) = \prod_d (1 - t^d)^{-c_d}, \qquad \mathrm{PL}(t) = \sum_d c_d t^d

        INPUT:

        - ``prec`` -- (default: ``20``) the first total degree that is left out

        OUTPUT: a power series over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([-1, -2, 1, 2])
            sage: V.hilbert_series().plethystic_log(12)
            2*t^2 + 2*t^3 - t^6 + O(t^12)
            sage: V.hilbert_series('max').plethystic_log(7)
            t1*t3 + t2*t4 + t1^2*t4 + t2*t3^2 - t1^2*t2*t3^2*t4 + O(t1, t2, t3, t4)^7
        """
        prec = natural(prec, "the precision")
        return self._power_series(expansions.plethystic_logarithm(self._below(prec), len(self._names), prec), prec)

    def _onset(self) -> int:
        """Return the degree from which the quasi-polynomial holds."""
        return int(Integer(self.degree())) + 1 if self else 0

    def quasi_polynomial(self) -> QuasiPolynomial:
        """
        Return the quasi-polynomial that gives the coefficients in large degrees.

        OUTPUT: a :class:`~sage_rank1.QuasiPolynomial`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).hilbert_series().quasi_polynomial()
            Quasi-polynomial of degree 2 and period 6, valid from degree 0
        """
        if self._quasi_polynomial is not None:
            return self._quasi_polynomial
        self._require_one_variable("quasi_polynomial", "use the total grading")
        found = QuasiPolynomial(*self._fraction.sections(), self._onset, (self, ()))
        if self._fraction.known is not None:
            self._quasi_polynomial = found
        return found

    def plot(self, bound: Value = None, *end: float, **settings: object) -> Graphics:
        """
        Plot the Hilbert function up to degree ``bound``: points in one variable, and a heat map in two.

        With an interval, as in ``plot(H, 0, 1/2)``, draw the graph of the rational function instead. Other keywords go
        to Sage's ``list_plot``, ``matrix_plot`` or ``plot``.

        INPUT:

        - ``bound`` -- (optional) the highest degree to show, or an interval
        - ``end`` -- the right end of the interval, if ``bound`` is the left one
        - ``settings`` -- options of Sage's plot functions

        OUTPUT: a Sage graphics object

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, 2, 3]).onshell()
            sage: R.hilbert_series().plot(30).xmax()
            30.0
            sage: R.hilbert_series('cotangent').plot()
            Graphics object consisting of 1 graphics primitive
        """
        rank = len(self._names)
        if end or isinstance(bound, (tuple, list)):
            self._in_one_variable("the graph", "substitute for the other variables")
            return plotting.graph(self, [bound, *end] if end else bound[-2:], self._names[0], settings)
        if rank > 2:
            raise ValueError(f"plot needs one or two variables, not {rank}; use a coarser grading")
        bound = (40, 20)[rank - 1] if bound is None else natural(bound, "the bound")
        require(BYTES_PER_OBJECT * bound**rank, f"a plot up to degree {bound}", "lower the bound")
        if rank == 1:
            return plotting.points(self.coefficients(bound + 1), self._names[0], settings)
        return plotting.heat_map(
            expansions.terms_within(self._fraction, (bound, bound), 2 * bound), bound, self._names, settings
        )

    # Substitution

    def __call__(self, *values: Value, **named: Value) -> Value:
        values = evaluation.read_values(self._given(values, named))
        monomials = evaluation.as_monomials(values)
        if monomials is not None:
            names, images = monomials
            ring = self.parent()._in_variables(names)
            if self._fraction.integral is not None and all(map(any, images)):
                origin = methodcaller("__call__", *values), (self,)
                return ring.element_class(ring, self._fraction.integral.regraded(images), origin, self._fraction.signs)
            if all(any(substituted(e, images)) for e in self._fraction.expanded().factors):
                return ring._normal(self._fraction.expanded().regraded(images).reduced())
        value_at = partial(evaluation.value_at, self._fraction, self.numerator, self.rational_function)
        return evaluation.to_their_precision(value_at, values)

    def _given(self, values: tuple[Value, ...], named: dict[str, Value]) -> list[Value]:
        """Return a value for each variable."""
        if len(values) == 1:
            values = tuple(one_or_several(values[0], "value"))
        if not named.keys() <= set(self._names) or len(values) != (0 if named else len(self._names)):
            raise TypeError(f"give a value for each of the variables {', '.join(self._names)}, or give some by name")
        if named:
            variables = conversions.integer_ring(self._names).gens()
            values = tuple(named.get(name, x) for name, x in zip(self._names, variables))
        return [v._plain() if isinstance(v, HilbertSeries) else v for v in values]

    def subs(
        self, in_dict: Mapping[Value, Value] | Expression | Sequence[Expression] | None = None, **named: Value
    ) -> Value:
        """
        Substitute for some variables, given by name, in a dict or as equations.

        INPUT:

        - ``in_dict`` -- (optional) a dict from variables to values, or equations
        - ``named`` -- values by the name of their variable

        OUTPUT: a series if the values are monomials; else a number, a fraction or an expression

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series('cotangent')
            sage: s, t = H.parent().gens()
            sage: H.subs(s=t), H.subs({s: 1/2, t: 1/2})
            ((1 + t^2)/(1 - t^2)^2, 20/9)
        """
        if isinstance(in_dict, (Expression, list, tuple)):
            equations = [in_dict] if isinstance(in_dict, Expression) else in_dict
            if all(isinstance(e, Expression) and e.operator() is eq for e in equations):
                in_dict = {e.lhs(): e.rhs() for e in equations}
        if in_dict is not None and not isinstance(in_dict, Mapping):
            raise TypeError(f"subs takes names, a dict or equations, as in subs(t=1/2), not {in_dict!r}")
        named.update({str(x): value for x, value in (in_dict or {}).items()})
        return self(**named) if named else self

    # Arithmetic, which stays factored wherever it can

    def _unexpanded(self, method: str, other: Self, combine: Callable[[Integral, Integral], Integral]) -> Self | None:
        """Return the result of an operation as an integral, if either series is too large to expand."""
        integrals = [self._fraction.if_large(), other._fraction.if_large()]
        if integrals == [None, None]:
            return None
        first, second = (
            integral or series._fraction.expanded().integral() for integral, series in zip(integrals, (self, other))
        )
        is_scaled = combine is product_of and None in integrals
        large, small = (self, other) if integrals[0] else (other, self)
        signs = large._fraction.signs if is_scaled and small._is_constant() else UNKNOWN
        result = combine(first, second)
        found = type(self)(self.parent(), result, (methodcaller(method, other), (self,)), signs)
        found._fraction.is_large = circle_count(result) > 0
        return found

    def _is_constant(self) -> bool:
        return not self._fraction.expanded().factors and not any(self._fraction.expanded().numerator.top())

    def _add_(self, other: Self) -> Self:
        if (found := self._unexpanded("__add__", other, sum_of)) is not None:
            return found
        return self.parent()._normal((self._fraction.expanded() + other._fraction.expanded()).reduced())

    def _neg_(self) -> Self:
        return (
            self * -1 if self._fraction.if_large() else type(self)(self.parent(), self._fraction.expanded().times(-1))
        )

    def _mul_(self, other: Self) -> Self:
        if (found := self._unexpanded("__mul__", other, product_of)) is not None:
            return found
        return self.parent()._normal((self._fraction.expanded() * other._fraction.expanded()).reduced())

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
        if self._fraction.if_large() and not divisor._fraction.if_large() and divisor.is_unit():
            return self * divisor.inverse_of_unit()
        content = gcd(*[c for _, c in divisor._fraction.expanded().numerator.items()])
        if not any(c % content for _, c in self._fraction.expanded().numerator.items()):
            with suppress(ValueError):
                inverse = self.parent()(content / divisor.rational_function())
                return type(self)(self.parent(), self._fraction.expanded().divided(content)) * inverse
        return with_series(self.rational_function() / divisor._plain(), self.parent())

    def __pow__(self, k: IntegerLike, modulus: None = None) -> Element:
        k = integer(k, "the exponent")
        is_monomial = not self._fraction.if_large() and len(self._fraction.expanded().numerator) <= 1
        require(
            k * k * (10**4 if self._fraction.if_large() else not is_monomial),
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
        same = self is other or (
            self._fraction.integral is not None and self._fraction.integral == other._fraction.integral
        )
        if not same and (self._fraction.if_large() or other._fraction.if_large()):
            return bool(self - other) == (op == op_NE)
        if same or self.degree() != other.degree():
            return same == (op == op_EQ)
        return bool((self._fraction.expanded() + other._fraction.expanded().times(-1)).numerator) == (op == op_NE)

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
            fraction = self._fraction.expanded().reduced()
        except TooLargeError:
            return hash(
                self._fraction.value_modulo(self._names) if self._fraction.if_short() else self[(0,) * len(self._names)]
            )
        degrees = [sum(e) * r for e, r in fraction.factors.items()]
        if not degrees or max(sum(degrees), *fraction.numerator.top()) <= conversions.SINGULAR_EXPONENT:
            return hash(type(self)(self.parent(), fraction.compact())._plain())
        # The variables go by name, since equal series may lie in different rings.

        def by_name(exponent: Exponent) -> frozenset[tuple[str, int]]:
            return frozenset((x, k) for x, k in zip(self._names, exponent) if k)

        parts = fraction.numerator, fraction.factors
        return hash(tuple(frozenset((by_name(e), c) for e, c in terms.items()) for terms in parts))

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
        return self.parent()._normal(self._fraction.expanded().derivative(self._names.index(name)))

    # Factors, units and roots

    def _ask_sage(self, method: str) -> object:
        """Call a method of the rational function; a long one in a child process, which shows progress."""
        require_pari(method)
        top, bottom = (f.change_ring(QQ) for f in (self.numerator(), self.denominator()))
        require_coefficients(int(max(top.degree(), bottom.degree())) + 1, 0, "a Sage fraction")
        function = top.parent().fraction_field()(top, bottom)
        if max(top.degree(), bottom.degree()) <= QUICK_FRACTION:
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
        return -root if root and min(root._fraction.expanded().numerator.items(), key=rising)[1] < 0 else root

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

    # Other systems, and Sage's other rings; nothing is abridged

    def _mathematica_init_(self) -> str:
        return self._interface_init_()

    _maple_init_ = _maxima_init_ = _pari_init_ = _gp_init_ = _giac_init_ = _fricas_init_ = _mathematica_init_

    def _polynomials(self) -> tuple[Element, Element]:
        """Return a numerator and a denominator with no negative exponents."""
        return self.numerator(), self.denominator()

    def __pari__(self) -> Gen:
        require_pari("this conversion")
        if len(self._names) > 2 and max(map(sum, self._fraction.expanded().factors), default=0) > QUICK_GCD:
            warn(
                "PARI takes a gcd here, which can be very slow; numerator() and denominator() convert at once",
                stacklevel=2,
            )
        top, bottom = self._polynomials()
        return top.__pari__() / bottom.__pari__()

    def _magma_init_(self, magma: Interface) -> str:
        return "/".join([f"({part._magma_init_(magma)})" for part in self._polynomials()])

    def _gap_(self, gap: Interface | None = None) -> InterfaceElement:
        from sage.interfaces.gap import gap as default

        return (gap or default)(self._gap_init_())

    def _gap_init_(self) -> str:
        return in_gap(self._fraction.expanded(), self._names)

    def _singular_(self, singular: Interface | None = None) -> InterfaceElement:
        from sage.interfaces.singular import singular as default

        # Singular has rational functions only as the coefficients of a ring.
        singular = default if singular is None else singular
        ring = singular.ring(f"(0, {', '.join(self._names)})", "(unused_)", "dp")
        number = singular(self._interface_init_(), type="number")
        number._sage_rank1_ring = ring  # Sage deletes a ring that nothing refers to
        return number

    def _macaulay2_init_(self, macaulay2: Interface | None = None) -> str:
        return f"(use frac(QQ[{', '.join(self._names)}]); {self._interface_init_()})"

    def _polynomial_(self, ring: Parent) -> Element:
        if self._fraction.expanded().reduced().factors:
            raise TypeError("this series is no polynomial; use truncate(n) or numerator()")
        return ring(self.parent()(self._plain()).numerator())

    def _rational_(self) -> Rational:
        return QQ(self._plain())

    def _integer_(self, ring: Parent = None) -> Integer:
        return ZZ(self._plain())

    def _sympy_(self) -> Basic:
        return conversions.to_sympy(self._fraction.expanded(), self._names)

    def _symbolic_(self, ring: Parent) -> Expression:
        return self(*[ring.var(name) for name in self._names])


def fraction_of(series: HilbertSeries) -> Fraction:
    """Return a series as the engine holds it; this expands it."""
    return series._fraction.expanded()


def expanded_if_small(series: HilbertSeries) -> HilbertSeries:
    """Return a series, after the work that printing it would do."""
    series._fraction.if_small()
    return series
