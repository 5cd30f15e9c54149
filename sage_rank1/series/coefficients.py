"""The coefficients of a series: one, the first few, their logarithm, their quasi-polynomial and their picture."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import comb
from typing import TYPE_CHECKING, SupportsIndex

from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Element

from ..reading.integers import integer, natural, read_degree
from ..residues.arithmetic.fraction import first_coefficients
from ..residues.costs import PATIENCE
from ..residues.methods.truncation import Truncation, low_terms
from ..residues.planner.coefficient import coefficient, coefficient_in_several
from ..residues.planner.sections import WaveValue
from ..residues.plans import is_quick
from ..residues.problem import Exponent, Integral, Terms
from ..runtime.kinds import AnyPolynomial, DegreeLike, IntegerLike, Value
from ..runtime.limits import ONE_COEFFICIENT, approximately, require
from ..runtime.progress import steps
from . import conversions, expansions, plotting, unexpanded
from .factored import Factored
from .quasi_polynomial import QuasiPolynomial

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


class Coefficients(Factored):
    """One part of :class:`~.hilbert_series.HilbertSeries`."""

    def __iter__(self) -> Iterator[Integer]:
        raise TypeError("a series has no end; use coefficients(n) or series(prec)")

    def __getitem__(self, degree: DegreeLike | slice) -> Integer | list[Integer]:
        if isinstance(degree, slice):
            if degree.stop is None:
                raise ValueError("a slice of a series needs an end, as in H[2:5]")
            start, stop = (natural(d or 0, "each end of a slice") for d in (degree.start, degree.stop))
            degrees = range(start, stop, integer(1 if degree.step is None else degree.step, "the step"))
            self._require_one_variable("a slice", "use series(prec) or taylor(bound)")
            if stop > 10**4 + 100 * len(degrees) or degrees.step < 0:
                return [self[d] for d in degrees]
            return self.coefficients(stop)[start :: degrees.step]
        exponent = read_degree(degree, len(self._names))
        if min(exponent) < 0:
            return ZZ.zero()
        if len(exponent) > 1:
            shorter = partial(self._to_truncate, sum(exponent), exponent)
            plain = self._integral_to(sum(exponent), exponent) or shorter()
            return Integer(coefficient_in_several(plain, exponent, shorter))
        (d,) = exponent
        if self._fraction is None and (integral := self._integral_to(d)):
            return Integer(coefficient(integral, d))
        fraction = self._expanded()
        if len(fraction.factors) == 1 and len(fraction.numerator) < d:
            (((k,), r),) = fraction.factors.items()
            terms = fraction.numerator.items()
            return Integer(
                sum(c * comb((d - e) // k + r - 1, r - 1) for (e,), c in terms if e <= d and (d - e) % k == 0)
            )
        known = self._quasi_polynomial is not None and 0 in self._quasi_polynomial._known
        longest = max([500, *(4 * k for (k,) in fraction.factors)])
        if d > fraction.degree()[0] and (known or d > longest):
            return self.quasi_polynomial()(d)
        if d > 10**6 and len(fraction.numerator) < d // 100:
            return Integer(conversions.rational(WaveValue([fraction.section()], d).run()))
        return Integer(int(first_coefficients(fraction, d + 1)[d]))

    def _to_truncate(self, degree: int, box: Exponent) -> Integral:
        """With a variable for nearly every factor the integral is the shorter way; with few, the fraction is."""
        integral = self._integral_to(degree, box)
        if integral is None or (len(self._names) == 2 and degree > 12 and self._expanded_if_small() is not None):
            return self._expanded().integral()
        return self._expanded().integral() if integral.circles > 1 and integral.has_slack() else integral

    def _first(self, length: int) -> list[int]:
        """Return the first coefficients in one variable."""
        top = max(length - 1, 0)
        integral = self._integral_to(top) if self._fraction is None else None
        if integral and integral.circles > 1 and is_quick(Truncation(integral, (top,)), PATIENCE):
            terms = low_terms(integral, (top,), top)
            return [terms.get((d,), 0) for d in range(length)]
        if integral and self._expanded_if_small() is None:
            require(100 * length, f"a list of {approximately(length)} coefficients", ONE_COEFFICIENT)
            return [coefficient(integral, d) for d in steps(range(length), "coefficients")]
        return first_coefficients(self._expanded(), length).tolist()

    def _low_terms(self, box: Exponent, degree: int) -> Terms:
        if degree < 0:
            return {}
        if len(box) == 1:
            return {(d,): c for d, c in enumerate(self._first(degree + 1)) if c}
        return low_terms(self._to_truncate(degree, box), box, degree)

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
        self._require_one_variable("coefficients", "use series(prec) or taylor(bound)")
        return list(map(Integer, self._first(natural(n, "the number of coefficients"))))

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
        return self._power_series(self._low_terms((prec - 1,) * len(self._names), prec - 1), prec)

    def _power_series(self, terms: Terms, prec: int) -> PowerSeries:
        polynomial = conversions.from_terms(terms, conversions.integer_ring(self._names))
        return PowerSeriesRing(ZZ, ",".join(self._names))(polynomial, prec)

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
        terms = self._low_terms((prec - 1,) * len(self._names), prec - 1)
        return conversions.from_terms(terms, conversions.integer_ring(self._names, prec - 1))

    def valuation(self) -> Integer:
        """
        Return the lowest total degree of a term; for the zero series, infinity.

        OUTPUT: a non-negative integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([2, -3]).covariants(1).hilbert_series().valuation()
            3
        """
        if not self:
            return infinity
        integral = self._if_short()
        if integral is not None and (found := unexpanded.valuation(integral, self._signs)) is not None:
            return Integer(found)
        return Integer(min(sum(e) for e, _ in self._expanded().numerator.items()))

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
        bound, rank = natural(bound, "the bound"), len(self._names)
        terms = self._low_terms((bound,) * rank, bound * rank)
        return conversions.from_terms(terms, conversions.integer_ring(self._names, bound))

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
        prec, rank = natural(prec, "the precision"), len(self._names)
        terms = self._low_terms((prec - 1,) * rank, prec - 1)
        return self._power_series(expansions.plethystic_logarithm(terms, rank, prec), prec)

    def _onset(self) -> int:
        return int(Integer(self.degree())) + 1 if self else 0

    def quasi_polynomial(self) -> QuasiPolynomial:
        """
        Return the quasi-polynomial that gives the coefficients in large degrees.

        OUTPUT: a :class:`~sage_rank1.series.quasi_polynomial.QuasiPolynomial`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).hilbert_series().quasi_polynomial()
            Quasi-polynomial of degree 2 and period 6, valid from degree 0
        """
        if self._quasi_polynomial is None:
            self._require_one_variable("quasi_polynomial", "use the total grading")
            if self._integral is not None and self._expanded_if_small() is None:
                sections = unexpanded.sections_of(self._integral)
                return QuasiPolynomial(sections, self._integral.divisor, self._onset, (self, ()))
            fraction = self._expanded()
            self._quasi_polynomial = QuasiPolynomial([fraction.section()], 1, self._onset, (self, ()))
        return self._quasi_polynomial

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
            fraction = self._in_one_variable("the graph", "substitute for the other variables")
            return plotting.graph(
                self.numerator(), fraction.factors, [bound, *end] if end else bound[-2:], self._names[0], settings
            )
        if rank > 2:
            raise ValueError(f"plot needs one or two variables, not {rank}; use a coarser grading")
        bound = (40, 20)[rank - 1] if bound is None else natural(bound, "the bound")
        require(1000 * bound**rank, f"a plot up to degree {bound}", "lower the bound")
        if rank == 1:
            return plotting.points(self.coefficients(bound + 1), self._names[0], settings)
        return plotting.heat_map(self._low_terms((bound, bound), 2 * bound), bound, self._names, settings)
