"""The coefficients of a series with fugacities. They are Laurent polynomials, and need no closed form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol, SupportsIndex

from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..reading.integers import integer, natural, read_degree
from ..residues.arithmetic.fraction import Fraction
from ..residues.methods.truncation import low_terms
from ..residues.planner.series import whole_series
from ..residues.problem import Exponent, Integral, Terms
from ..runtime.cache import trim
from ..runtime.kinds import Degree, DegreeLike, IntegerLike
from ..runtime.limits import approximately, require
from ..runtime.public import Call
from .conversions import from_terms, laurent_polynomial, laurent_ring
from .expansions import plethystic_logarithm
from .factored import Integrand
from .hilbert_series import HilbertSeries
from .weyl import Characters

# Past this degree a small closed form is the shorter way to a coefficient.
HIGH_DEGREE = 30


class Regradable(Integrand, Protocol):
    """A series that is not yet computed, and takes a substitution before it is."""

    def regraded(self, names: tuple[str, ...], charges: int, images: Sequence[Exponent]) -> HilbertSeries:
        """Return it with a monomial for each variable."""


class RefinedCoefficients(HilbertSeries):
    """One part of :class:`~.refined.RefinedSeries`."""

    _integrand: Regradable | None

    def __init__(self, parent: Parent, value: Fraction | Regradable, origin: Call | None = None) -> None:
        super().__init__(parent, value, origin)
        self._integral = None  # what the plain series do with it knows no charges
        self._fugacities: tuple[str, ...] = parent._fugacities
        self._grades = len(self._names) - len(self._fugacities)

    def _expanded(self) -> Fraction:
        if self._fraction is None:
            assert self._integrand is not None
            self._fraction = whole_series(self._integrand.integral(None))
            trim()
        return self._fraction

    def _to_truncate(self, degree: int, box: Exponent) -> Integral:
        if self._integrand is not None and (degree <= HIGH_DEGREE or self._expanded_if_small() is None):
            integral = self._integrand.integral(degree, box)
            if integral.circles == 1 or not integral.has_slack():
                return integral
        return self._expanded().integral(len(self._fugacities))

    def _low_terms(self, box: Exponent, degree: int) -> Terms:
        require(1000 * degree, f"an expansion to degree {approximately(degree)}", "ask for fewer terms")
        return low_terms(self._to_truncate(degree, box), box, degree) if degree >= 0 else {}

    def _below(self, prec: int) -> Terms:
        return self._low_terms((prec - 1,) * self._grades, prec - 1)

    def _by_degree(self, terms: Terms) -> dict[Exponent, Terms]:
        found: dict[Exponent, Terms] = {}
        for e, c in terms.items():
            found.setdefault(e[: self._grades], {})[e[self._grades :]] = c
        return dict(sorted(found.items(), key=lambda item: (sum(item[0]), item[0][::-1])))

    def _in_the_grades(self, terms: Terms) -> Element:
        ring = PolynomialRing(laurent_ring(self._fugacities), ",".join(self._names[: self._grades]))
        parts = {d: laurent_polynomial(part, self._fugacities) for d, part in self._by_degree(terms).items()}
        return from_terms(parts, ring)

    def _power_series(self, terms: Terms, prec: int) -> PowerSeries:
        ring = PowerSeriesRing(laurent_ring(self._fugacities), ",".join(self._names[: self._grades]))
        return ring(self._in_the_grades(terms), prec)

    def _require_one_variable(self, method: str, remedy: str) -> None:
        if method not in ("coefficients", "a slice"):
            raise ValueError(f"{method} needs a series without fugacities; set them to 1 with unrefined()")
        if self._grades > 1:
            raise ValueError(f"{method} needs a grading in one variable; {remedy}")

    def __getitem__(self, degree: DegreeLike | slice) -> Element | list[Element]:
        if isinstance(degree, slice):
            if degree.stop is None:
                raise ValueError("a slice of a series needs an end, as in H[2:5]")
            start, stop = (natural(d or 0, "each end of a slice") for d in (degree.start, degree.stop))
            found = self.coefficients(max(start + 1, stop))
            return [
                found[d] for d in range(start, stop, integer(1 if degree.step is None else degree.step, "the step"))
            ]
        box = read_degree(degree, self._grades)
        if min(box) < 0:
            return laurent_ring(self._fugacities).zero()
        require(1000 * sum(box), f"an expansion to degree {approximately(sum(box))}", "ask for a lower degree")
        terms = low_terms(self._to_truncate(sum(box), box), box, sum(box), corner_only=True)
        return laurent_polynomial(self._by_degree(terms).get(box, {}), self._fugacities)

    def coefficients(self, n: IntegerLike) -> list[Element]:
        """
        Return the first ``n`` coefficients, for a grading in one variable.

        INPUT:

        - ``n`` -- the number of coefficients

        OUTPUT: a list of Laurent polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.coefficients(3)
            [1, 0, z1*z2^-1 + 1 + z1^-1*z2]
        """
        self._require_one_variable("coefficients", "use series(prec) or taylor(bound)")
        n = natural(n, "the number of coefficients")
        parts = self._by_degree(self._below(n))
        return [laurent_polynomial(parts.get((d,), {}), self._fugacities) for d in range(n)]

    def series(self, prec: IntegerLike = 20) -> PowerSeries:
        """
        Return the power series below total degree ``prec``. The fugacities have no degree.

        INPUT:

        - ``prec`` -- (default: ``20``) the first total degree that is left out

        OUTPUT: a power series over the Laurent polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.series(4)
            1 + (z1*z2^-1 + 1 + z1^-1*z2)*t^2 + O(t^4)
        """
        prec = natural(prec, "the precision")
        return self._power_series(self._below(prec), prec)

    def truncate(self, prec: SupportsIndex) -> Element:
        """
        Return the terms below total degree ``prec``.

        INPUT:

        - ``prec`` -- the first total degree that is left out

        OUTPUT: a polynomial over the Laurent polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.truncate(3)
            (z1*z2^-1 + 1 + z1^-1*z2)*t^2 + 1
        """
        return self._in_the_grades(self._below(natural(prec, "the precision")))

    def taylor(self, bound: IntegerLike) -> Element:
        """
        Return the terms in which the exponent of each variable of the grading is at most ``bound``.

        INPUT:

        - ``bound`` -- the highest exponent

        OUTPUT: a polynomial over the Laurent polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series('max', fugacities={'x': [1, -2]}).taylor(1)
            (x^-1)*t1*t2 + 1
        """
        bound = natural(bound, "the bound")
        return self._in_the_grades(self._low_terms((bound,) * self._grades, bound * self._grades))

    def valuation(self) -> Integer:
        """
        Return the lowest total degree of a term; for the zero series, infinity.

        OUTPUT: a non-negative integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([2, -3]).covariants(1).hilbert_series(fugacities='flavour').valuation()
            3
        """
        return Integer(min(sum(e[: self._grades]) for e, _ in self._expanded().numerator.items())) if self else infinity

    def _decomposed(self, terms: Terms, prec: int, characters: Characters) -> list[Element] | dict[Degree, Element]:
        parts = self._by_degree(terms)
        degrees = [(d,) for d in range(prec)] if self._grades == 1 else list(parts)
        found = [
            characters.decomposed(parts.get(d, {}), f"the coefficient of degree {self._as_degree(d)}") for d in degrees
        ]
        return found if self._grades == 1 else dict(zip(map(self._as_degree, degrees), found))

    def characters(self, ring: WeylCharacterRing, prec: IntegerLike) -> list[Element] | dict[Degree, Element]:
        """
        Decompose each coefficient below total degree ``prec`` into irreducible characters.

        INPUT:

        - ``ring`` -- a ``WeylCharacterRing``, whose ambient coordinates are the fugacities; with fewer fugacities, its
          Dynkin labels are
        - ``prec`` -- the first total degree that is left out

        OUTPUT: a list of elements of ``ring``; for a grading in several variables, a dict of the non-zero ones by
        degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.characters(WeylCharacterRing('A2'), 5)
            [A2(0,0,0), 0, A2(1,0,-1), 0, A2(2,0,-2)]
        """
        characters, prec = Characters(ring, len(self._fugacities)), natural(prec, "the precision")
        return self._decomposed(self._below(prec), prec, characters)

    def plethystic_log(
        self, prec: IntegerLike = 20, ring: WeylCharacterRing | None = None
    ) -> PowerSeries | list[Element] | dict[Degree, Element]:
        """
        Return the plethystic logarithm below total degree ``prec``: generators less relations, and so on.

        INPUT:

        - ``prec`` -- (default: ``20``) the first total degree that is left out
        - ``ring`` -- (optional) a ``WeylCharacterRing`` in which to decompose its coefficients

        OUTPUT: a power series; with a ``ring``, as for :meth:`characters`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.plethystic_log(7)
            (z1*z2^-1 + 1 + z1^-1*z2)*t^2 - t^4 + O(t^7)
            sage: H.plethystic_log(5, WeylCharacterRing('A1'))
            [0, 0, A1(1,-1), 0, -A1(0,0)]
        """
        characters = None if ring is None else Characters(ring, len(self._fugacities))
        prec = natural(prec, "the precision")
        terms = plethystic_logarithm(self._below(prec), len(self._names), prec, len(self._fugacities))
        return self._power_series(terms, prec) if characters is None else self._decomposed(terms, prec, characters)
