"""A quotient of series is Sage's own rational function, which also knows its power series."""

from __future__ import annotations

from functools import cache
from typing import Any, ClassVar

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.parent import Parent

from ..arithmetic.exponents import Exponent, Terms
from ..reading.lists import natural
from ..reading.polynomials import terms_of
from ..runtime.kinds import AnyPolynomial, IntegerLike
from ..runtime.limits import ONE_COEFFICIENT, approximately, require
from .conversions import from_terms, laurent_polynomial, laurent_ring
from .sizes import BYTES_PER_NUMBER


class SeriesQuotient(FractionFieldElement):
    """
    The quotient of two series, such as ``H^-1``. If it is a Hilbert series again, it has the methods of one too.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: H = CircleRep([1, 1, -2]).hilbert_series()
        sage: (H^-1).plethystic_log(9)
        -3*t^3 + t^6 + O(t^9)
    """

    _series_ring: ClassVar[Parent]

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(self._series_ring.element_class, name) and self in self._series_ring:
            return getattr(self._series_ring(self), name)
        return FractionFieldElement.__getattr__(self, name)

    def series(self, prec: IntegerLike = 20) -> PowerSeries:
        """
        Return the power series below total degree ``prec``. Fugacities have no degree.

        INPUT:

        - ``prec`` -- (default: ``20``) the first total degree that is left out

        OUTPUT: a power series

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: (CircleRep([1, 1, -3]).hilbert_series()^-1).series(9)
            1 - 4*t^4 + 9*t^8 + O(t^9)
        """
        prec, fugacities = natural(prec, "the precision"), self._series_ring._fugacities
        grades = [name for name in self.parent().variable_names() if name not in fugacities]
        require(
            BYTES_PER_NUMBER * prec ** len(grades), f"an expansion to degree {approximately(prec)}", ONE_COEFFICIENT
        )
        base = laurent_ring(fugacities) if fugacities else ZZ

        def in_the_grades(f: AnyPolynomial) -> AnyPolynomial:
            parts: dict[Exponent, Terms] = {}
            for e, c in terms_of(f).items():
                parts.setdefault(e[: len(grades)], {})[e[len(grades) :]] = c
            low = {
                d: laurent_polynomial(coefficient, fugacities) if fugacities else coefficient[()]
                for d, coefficient in parts.items()
                if sum(d) <= prec
            }
            return from_terms(low, PolynomialRing(base, ",".join(grades)))

        top, bottom = in_the_grades(self.numerator()), in_the_grades(self.denominator())
        if not (constant := bottom.constant_coefficient()):
            raise ZeroDivisionError("this quotient has a pole at 0, so it is no power series")
        ring = PowerSeriesRing(base if constant.is_unit() else base.fraction_field(), ",".join(grades))
        return (ring(top, prec + 1) * ring(~ring(bottom, prec + 1))).add_bigoh(prec)


@cache
def _kind(ring: Parent) -> type[SeriesQuotient]:
    """Sage's arithmetic keeps the class of a fraction and nothing else, so each ring of series has a class."""
    return type("SeriesQuotient", (SeriesQuotient,), {"_series_ring": ring, "__doc__": SeriesQuotient.__doc__})


def with_series(function: FractionFieldElement, ring: Parent) -> SeriesQuotient:
    """Return a rational function in the variables of a ring of series."""
    function = function if isinstance(function, FractionFieldElement) else ring.fraction_field()(function)
    return _kind(ring)(function.parent(), function.numerator(), function.denominator(), coerce=False, reduce=False)
