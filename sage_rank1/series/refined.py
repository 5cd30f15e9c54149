"""
Hilbert series with fugacities, and their ring. The coefficients are Laurent polynomials, and need no closed form.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import compress
from operator import sub
from typing import Protocol, cast

from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.misc.misc_c import balanced_sum, prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.category_object import normalize_names
from sage.structure.element import Element, Expression
from sage.structure.parent import Parent
from sage.structure.sequence import Sequence as SageSequence

from ..arithmetic.exponents import Exponent, Terms
from ..reading.lists import natural
from ..reading.polynomials import terms_of
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.integrals import ChargeShear
from ..residues.problem import ConstantTerm, Integral
from ..runtime.kinds import AnyPolynomial, Degree, IntegerLike, Value
from ..runtime.parents import Call, Public, constructor, lacks
from ..runtime.progress import steps
from . import conversions, evaluation
from .characters import WeylCharacters
from .conversions import from_quotient, from_terms, integer_ring, integer_terms, laurent_polynomial, laurent_ring
from .expansions import plethystic_logarithm, terms_within
from .hilbert_series import HilbertSeries
from .lazy_fraction import Integrand
from .printing import Printer
from .ring import HilbertSeriesRing


class Regradable(Integrand, Protocol):
    """A series that is not yet computed, and takes a substitution before it is."""

    def regraded(self, names: tuple[str, ...], charges: int, images: Sequence[Exponent]) -> HilbertSeries:
        """Return it with a monomial for each variable."""


def _as_fraction(value: Value) -> Value:
    """Return a Laurent polynomial as a rational function, which any value can be divided by."""
    return value.parent().polynomial_ring().fraction_field()(value) if isinstance(value, LaurentPolynomial) else value


def _in_one_field(values: Sequence[Value]) -> Sequence[Value]:
    """Join rational functions in different variables; Sage would take some for the coefficients of others."""
    functions = [value for value in values if isinstance(value, (FractionFieldElement, Polynomial, MPolynomial))]
    if not functions or not all([QQ.has_coerce_map_from(value.base_ring()) for value in functions]):
        return values
    names = list(dict.fromkeys([x for value in functions for x in value.parent().variable_names()]))
    ring = PolynomialRing(QQ, len(names), names)
    joined = {id(value): ring(value.numerator()) / ring(value.denominator()) for value in functions}
    return [joined.get(id(value), value) for value in values]


def _powers(value: Value) -> dict[str, int] | None:
    """Return the exponent of each variable, if a value is a Laurent monomial."""
    if isinstance(value, FractionFieldElement):
        above, below = _powers(value.numerator()), _powers(value.denominator())
        return None if above is None or below is None else above | {x: -k for x, k in below.items()}
    if isinstance(value, (Expression, PowerSeries)) or not value.parent().is_exact() or value.parent().characteristic():
        return None
    if value == 1:
        return {}
    if not hasattr(value, "variables") or list((terms := terms_of(value)).values()) != [1]:
        return None
    return {x: k for x, k in zip(value.parent().variable_names(), next(iter(terms))) if k}


@lacks(
    "factor partial_fraction_decomposition is_square sqrt",
    "work with rational_function()",
)
@lacks("plot quasi_polynomial", "set the fugacities to 1 with unrefined()")
class RefinedSeries(HilbertSeries):
    r"""
    A Hilbert series with fugacities, whose exponents may have either sign.

    It is a power series in the variables of the grading, with Laurent polynomials in the fugacities as coefficients.
    Those are found without the closed form, which is computed only when it is needed.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities={'x': [1, -1]}); H
        (1 + t^2)/((1 - t^2*x^2)*(1 - t^2*x^-2))
        sage: H[4]
        x^-4 + x^-2 + 1 + x^2 + x^4
        sage: H.subs(x=1), H(1/2, 3/2)
        ((1 + t^2)/(1 - t^2)^2, 45/14)
    """

    def _by_degree(self, terms: Terms) -> dict[Exponent, Terms]:
        """Group terms by their degree in the grading, in rising order."""
        found: dict[Exponent, Terms] = {}
        for e, c in terms.items():
            found.setdefault(e[: self._grades], {})[e[self._grades :]] = c
        return dict(sorted(found.items(), key=lambda item: (sum(item[0]), item[0][::-1])))

    def _in_the_grades(self, terms: Terms, bound: int = 0) -> Element:
        ring = PolynomialRing(laurent_ring(self._fugacities), ",".join(self._names[: self._grades]))
        parts = {d: laurent_polynomial(part, self._fugacities) for d, part in self._by_degree(terms).items()}
        return from_terms(parts, ring)

    def _require_one_variable(self, method: str, remedy: str) -> None:
        raise ValueError(f"{method} needs a series without fugacities; set them to 1 with unrefined()")

    def _coefficient(self, degree: Exponent) -> Element:
        terms = terms_within(self._fraction, degree, sum(degree), corner_only=True) if min(degree) >= 0 else {}
        return laurent_polynomial(self._by_degree(terms).get(degree, {}), self._fugacities)

    def _first(self, count: int) -> list[Element]:
        parts = self._by_degree(self._below(count))
        return [laurent_polynomial(parts.get((d,), {}), self._fugacities) for d in range(count)]

    def _decomposed(self, terms: Terms, prec: int, characters: WeylCharacters) -> list[Element] | dict[Degree, Element]:
        """Return each coefficient as a sum of irreducible characters."""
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
        characters, prec = WeylCharacters(ring, len(self._fugacities)), natural(prec, "the precision")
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
        characters = None if ring is None else WeylCharacters(ring, len(self._fugacities))
        prec = natural(prec, "the precision")
        terms = plethystic_logarithm(self._below(prec), len(self._names), prec, len(self._fugacities))
        return self._power_series(terms, prec) if characters is None else self._decomposed(terms, prec, characters)

    # The closed form, and substitution

    def _printer(self, latex: bool = False) -> Printer:
        return Printer(self._names, latex, self._grades)

    def _maple_init_(self) -> str:
        return re.sub(r"\^(-\d+)", r"^(\1)", self._interface_init_())

    def __eq__(self, other: object) -> bool | Expression:
        if isinstance(other, PowerSeries) and other.prec() is not infinity:
            return self.series(other.prec()) == other
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.rational_function())

    def fugacities(self) -> tuple[Element, ...]:
        """
        Return the fugacities, in the ring of the coefficients.

        OUTPUT: a tuple of Laurent polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.fugacities()
            (z1, z2)
        """
        return conversions.laurent_ring(self._fugacities).gens()

    def numerator(self) -> Element:
        """
        Return the numerator.

        OUTPUT: a Laurent polynomial in all variables

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.numerator()
            t^2 + 1
        """
        return conversions.laurent_polynomial(dict(self._fraction.expanded().numerator.items()), self._names)

    def _denominator(self) -> Fraction:
        """Return the product of the factors, multiplied out."""
        rank = len(self._names)
        product = Fraction.from_terms({(0,) * rank: 1}, {}, rank).over(self._fraction.expanded().factors)
        assert product is not None
        return product

    def denominator(self) -> Element:
        """
        Return the denominator, multiplied out.

        OUTPUT: a Laurent polynomial in all variables

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series(fugacities={'x': [1, -2]}).denominator()
            -t^2*x^-1 + 1
        """
        return conversions.laurent_polynomial(dict(self._denominator().numerator.items()), self._names)

    def rational_function(self) -> FractionFieldElement:
        """
        Return this series in Sage's field of rational functions.

        OUTPUT: a quotient of polynomials over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series(fugacities={'x': [1, -2]}).rational_function()
            x/(-t^2 + x)
        """
        parts = [fraction.numerator.sparse() for fraction in (self._fraction.expanded(), self._denominator())]
        lowest = map(min, zip(*[e for part in parts for e, _ in part.items()]))
        shift = tuple([-min(k, 0) for k in lowest])
        parts = [part.shifted(shift) for part in parts]
        ring = conversions.integer_ring(self._names, max([k for part in parts for k in part.top()]))
        # Sage's gcd in many variables is slow, and the engine has cancelled the poles.
        top, bottom = (conversions.to_sage(part, ring) for part in parts)
        is_small = len(self._names) <= 3 and ring is conversions.integer_ring(self._names)
        return FractionFieldElement(ring.fraction_field(), top, bottom, coerce=False, reduce=is_small)

    def _plain(self) -> Element:
        function = self.rational_function()
        return function.numerator() if function.denominator() == 1 else function

    def _polynomials(self) -> tuple[Element, Element]:
        function = self.rational_function()
        return function.numerator(), function.denominator()

    def unrefined(self) -> HilbertSeries:
        """
        Return the series with every fugacity set to 1.

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series(fugacities='flavour')
            sage: H.unrefined()
            (1 + t^2)/(1 - t^2)^2
        """
        return self(**dict.fromkeys(self._fugacities, 1))

    def __call__(self, *values: Value, **named: Value) -> Value:
        given = [_as_fraction(evaluation.read_values([value])[0]) for value in self._given(values, named)]
        if (series := self._at_monomials(list(map(_powers, given)))) is not None:
            return series
        return evaluation.to_their_precision(self._value_at, evaluation.read_values(_in_one_field(given)))

    def _value_at(self, values: Sequence[Value]) -> Value:
        """Return the value, in the arithmetic of the ring of the ``values``."""
        fraction, one = self._fraction.expanded(), SageSequence(values).universe().one()
        denominator = prod([(1 - evaluation.monomial(values, e)) ** r for e, r in fraction.factors.items()], one)
        if not denominator.is_zero():
            terms = steps(fraction.numerator.items(), "evaluating")
            return balanced_sum([c * evaluation.monomial(values, e) for e, c in terms], 0 * one) / denominator
        # A factor that vanishes here may cancel once the fugacities have their values.
        function = self.rational_function()
        top, bottom = function.numerator(), function.denominator()
        ring = PolynomialRing(one.parent().fraction_field(), "line")
        line = [value * ring.gen() if i < self._grades else ring(value) for i, value in enumerate(values)]
        quotient = top(*line) / bottom(*line)
        if not quotient.denominator()(1):
            raise ZeroDivisionError(f"the series has a pole at {', '.join(map(str, values))}")
        return quotient(1)

    def _at_monomials(self, powers: Sequence[dict[str, int] | None]) -> HilbertSeries | None:
        """Return the result of a substitution if that is a series again, with or without fugacities."""
        given = [monomial for monomial in powers if monomial is not None]
        fugacities = [x for monomial in given[self._grades :] for x in monomial]
        names = list(dict.fromkeys([x for monomial in given for x in monomial]))
        grades = [x for x in names if x not in fugacities and x not in self._fugacities]
        names = grades + sorted([x for x in names if x not in grades], key=(self._names + tuple(names)).index)
        images: list[Exponent] = [tuple([monomial.get(x, 0) for x in names]) for monomial in given]
        degrees = [image[: len(grades)] for image in images[: self._grades]]
        if len(given) < len(powers) or set(names[len(grades) :]) & set(self._names[: self._grades]):
            return None
        if not all([any(degree) and min(degree) >= 0 for degree in degrees]):
            return None
        if (integrand := self._fraction.integrand) is not None:
            return cast(Regradable, integrand).regraded(tuple(names), len(names) - len(grades), images)
        ring = self.parent()._with_variables(tuple(grades), tuple(names[len(grades) :]))
        return ring._normal(self._fraction.expanded().regraded(images).reduced())

    def _in_total_degree(self) -> HilbertSeries:
        return self.unrefined()._in_total_degree()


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
        shown = [x if i < len(self._grades) else x + r"^{\pm 1}" for i, x in enumerate(names)]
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
        shear = ChargeShear(Integral((ConstantTerm(top, bottom),), 1, len(names), charges=len(self._fugacities)))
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


def series_of(names: tuple[str, ...], reduced: Fraction, charges: int = 0) -> HilbertSeries:
    """Return a reduced fraction of the engine as a series, whose last ``charges`` variables are fugacities."""
    if not charges:
        return HilbertSeriesRing._in_variables(names)._normal(reduced)
    ring = RefinedSeriesRing(names[:-charges], names[-charges:])
    return ring.element_class(ring, reduced)
