"""A Hilbert series with fugacities: its closed form, and substitution."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sage.misc.misc_c import balanced_sum, prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression
from sage.structure.sequence import Sequence as SageSequence

from ..reading.polynomials import terms_of
from ..residues.arithmetic.fraction import Fraction
from ..residues.problem import Exponent
from ..runtime.inherited import lacks
from ..runtime.kinds import Value
from ..runtime.progress import steps
from . import conversions, evaluation
from .hilbert_series import HilbertSeries
from .printing import Printer
from .refined_coefficients import RefinedCoefficients


def _as_fraction(value: Value) -> Value:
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
class RefinedSeries(RefinedCoefficients):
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
        return conversions.laurent_polynomial(dict(self._expanded().numerator.items()), self._names)

    def _denominator(self) -> Fraction:
        rank = len(self._names)
        product = Fraction.from_terms({(0,) * rank: 1}, {}, rank).over(self._expanded().factors)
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
        parts = [fraction.numerator.sparse() for fraction in (self._expanded(), self._denominator())]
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
        values = evaluation.read_values(_in_one_field(given))
        fraction, one = self._expanded(), SageSequence(values).universe().one()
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
        given = [own for own in powers if own is not None]
        fugacities = [x for own in given[self._grades :] for x in own]
        names = list(dict.fromkeys([x for own in given for x in own]))
        grades = [x for x in names if x not in fugacities and x not in self._fugacities]
        names = grades + sorted([x for x in names if x not in grades], key=(self._names + tuple(names)).index)
        images: list[Exponent] = [tuple([own.get(x, 0) for x in names]) for own in given]
        degrees = [image[: len(grades)] for image in images[: self._grades]]
        if len(given) < len(powers) or set(names[len(grades) :]) & set(self._names[: self._grades]):
            return None
        if not all([any(degree) and min(degree) >= 0 for degree in degrees]):
            return None
        if self._integrand is not None:
            return self._integrand.regraded(tuple(names), len(names) - len(grades), images)
        ring = self.parent()._with_variables(tuple(grades), tuple(names[len(grades) :]))
        return ring._normal(self._expanded().regraded(images).reduced())

    def _in_total_degree(self) -> HilbertSeries:
        return self.unrefined()._in_total_degree()
