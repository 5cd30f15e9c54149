"""The ring in which series with fugacities live."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from operator import sub

from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.structure.category_object import normalize_names
from sage.structure.parent import Parent

from ..reading.polynomials import terms_of
from ..residues.analysis.shear import Shear
from ..residues.arithmetic.fraction import Fraction
from ..residues.problem import ConstantTerm, Integral
from ..runtime.constructors import constructor
from ..runtime.kinds import AnyPolynomial
from ..runtime.public import Call, Public
from .conversions import from_quotient, from_terms, integer_ring, integer_terms
from .refined import RefinedSeries
from .refined_coefficients import Regradable
from .ring import HilbertSeriesRing


class RefinedSeriesRing(HilbertSeriesRing):
    """
    The ring of the series with fugacities. Each factor of a denominator has positive degree in the grading.

    INPUT:

    - ``names`` -- the variables of the grading
    - ``fugacities`` -- the names of the fugacities

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: S = RefinedSeriesRing('t', 'x'); S
        Ring of Hilbert series in t, with fugacities x
        sage: t, x = S.fraction_field().gens()
        sage: S(1/(1 - t/x)) + S(x, [((1, 1), 1)])
        (x + 1 - t*x - t)/((1 - t*x)*(1 - t*x^-1))
    """

    Element = RefinedSeries

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, names: str | Sequence[str], fugacities: str | Sequence[str]
    ) -> RefinedSeriesRing:
        grades, charges = normalize_names(-1, names), normalize_names(-1, fugacities)
        if not grades or not charges:
            raise ValueError("a series with fugacities needs a variable of the grading, and a fugacity")
        return cls.__classcall__(cls, grades, charges)

    def __init__(self, names: tuple[str, ...], fugacities: tuple[str, ...]) -> None:
        self._grades, self._fugacities = names, fugacities
        super().__init__(normalize_names(-1, names + fugacities))

    def __reduce__(self) -> Call:
        return Public("RefinedSeriesRing"), (self._grades, self._fugacities)

    def _repr_(self) -> str:
        return f"Ring of Hilbert series in {', '.join(self._grades)}, with fugacities {', '.join(self._fugacities)}"

    def _latex_(self) -> str:
        names = self.latex_variable_names()
        shown = [x + r"^{\pm 1}" * (i >= len(self._grades)) for i, x in enumerate(names)]
        return rf"\Bold{{Z}}[{', '.join(shown)}]_{{(1 - \text{{monomials}})}}"

    def _coerce_map_from_(self, other: Parent) -> bool:
        if isinstance(other, HilbertSeriesRing):
            grades = set(other.variable_names()) - set(other._fugacities)
            return grades <= set(self._grades) and set(other._fugacities) <= set(self._fugacities)
        if isinstance(other, LaurentPolynomialRing_generic):
            return other.base_ring() is ZZ and set(other.variable_names()) <= set(self._fugacities)
        return super()._coerce_map_from_(other)

    def _pushout_(self, other: Parent) -> RefinedSeriesRing | None:
        """Series in one grading meet in the ring with the fugacities of both."""
        if isinstance(other, RefinedSeriesRing) and other._grades == self._grades:
            first, second = sorted([self._fugacities, other._fugacities])
            return RefinedSeriesRing(self._grades, tuple(dict.fromkeys(first + second)))
        return None

    def _read(self, value: object) -> Fraction:
        if isinstance(value, LaurentPolynomial):
            value = integer_terms(value, self.variable_names())
        return super()._read(value)

    def _from_quotient(self, numerator: AnyPolynomial, denominator: AnyPolynomial) -> Fraction:
        names, grades = self.variable_names(), len(self._grades)
        graded = [x in self._grades for x in denominator.parent().variable_names()]
        units = [c for e, c in terms_of(denominator).items() if not any(compress(e, graded))]
        if len(units) != 1:
            raise ValueError(f"the denominator {denominator} divides no product of factors 1 - monomial")
        top, bottom = (integer_terms(f, names, units[0]) for f in (numerator, denominator))
        unit = next(e for e in bottom if not any(e[:grades]))
        top, bottom = ({(*map(sub, e, unit), 0): c for e, c in f.items()} for f in (top, bottom))
        del bottom[(0,) * (len(names) + 1)]
        # The terms of the denominator stand in for its factors: the same change of variables suits both.
        shear = Shear(Integral((ConstantTerm(top, bottom),), 1, len(names), charges=len(self._fugacities)))
        (moved,) = shear.integral.terms
        parts = [{e[:-1]: c for e, c in f.items()} for f in (moved.numerator, moved.factors)]
        ring = integer_ring(names, max([k for part in parts for e in part for k in e], default=0))
        return shear.undone(from_quotient(from_terms(parts[0], ring), 1 + from_terms(parts[1], ring), names))

    @staticmethod
    def _with_variables(grades: tuple[str, ...], fugacities: tuple[str, ...]) -> HilbertSeriesRing:
        return RefinedSeriesRing(grades, fugacities) if fugacities else HilbertSeriesRing(grades)


def refined_series(names: tuple[str, ...], charges: int, integrand: Regradable, origin: Call | None) -> RefinedSeries:
    """Return a series whose last ``charges`` variables are fugacities, with nothing computed yet."""
    ring = RefinedSeriesRing(names[:-charges], names[-charges:])
    return ring.element_class(ring, integrand, origin)
