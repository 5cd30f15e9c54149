"""Substitute values for the variables of a series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial

from sage.misc.misc_c import prod
from sage.rings.abc import (
    ComplexBallField,
    ComplexDoubleField,
    ComplexField,
    ComplexIntervalField,
    RealBallField,
    RealDoubleField,
    RealField,
    RealIntervalField,
)
from sage.rings.complex_arb import ComplexBallField as complex_balls
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.number_field.number_field import GaussianField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField as real_balls
from sage.structure.element import Expression
from sage.structure.sequence import Sequence as SageSequence

from ..arithmetic.exponents import Exponent
from ..reading.arrays import from_elements, require_finite
from ..reading.polynomials import terms_of
from ..reading.reals import as_mpfr
from ..reading.scalars import in_one_ring, scalar
from ..residues import ShortTerm, coefficient
from ..residues.analysis.vertices import in_an_invariant
from ..residues.arithmetic.fraction import Fraction
from ..residues.problem import ConstantTerm, Integral
from ..runtime.kinds import AnyPolynomial, Value
from ..runtime.limits import require
from ..runtime.progress import steps
from .conversions import rational
from .lazy_fraction import LazyFraction
from .sizes import BYTES_PER_NUMBER, is_sparse

# A value at floats doubles its precision so often, and is then taken exactly.
DOUBLINGS = 7
# A power of an algebraic number is taken to grow by so many bits with each factor.
ALGEBRAIC_BITS = 64


def _unwrapped(value: Value) -> Value:
    """A float in the symbolic ring is a float all the same."""
    number = value.pyobject() if isinstance(value, Expression) and value.is_numeric() else None
    return number if isinstance(number, (float, complex)) or hasattr(number, "prec") else value


def read_values(given: Sequence[Value]) -> tuple[Value, ...]:
    """Return the values as Sage elements that have a common parent."""
    values = [scalar(_unwrapped(value), "each value") for value in given]
    for value in values:
        require_finite(from_elements([value], ()), "each value")
    return tuple(values if hasattr(SageSequence(values).universe(), "one") else in_one_ring(values)[1])


def as_monomials(values: Sequence[Value]) -> tuple[tuple[str, ...], list[Exponent]] | None:
    """If the values are monomials of a polynomial ring, return its variables and their exponents."""
    common = SageSequence(values)
    ring = common.universe()
    if not isinstance(common[0], (Polynomial, MPolynomial)) or ring.characteristic():
        return None
    terms = [terms_of(value) for value in common]
    if any(list(term.values()) != [1] or min(next(iter(term))) < 0 for term in terms):
        return None
    return ring.variable_names(), [next(iter(term)) for term in terms]


def monomial(values: Sequence[Value], exponent: Exponent) -> Value:
    """Return the value of one monomial."""
    return prod(value**e for value, e in zip(values, exponent))


def to_their_precision(function: Callable[[Sequence[Value]], Value], values: Sequence[Value]) -> Value:
    """Return the value of an exact function. At floats its terms cancel heavily, so balls find the bits needed."""
    field = SageSequence(values).universe()
    is_complex = isinstance(field, (ComplexField, ComplexDoubleField))
    if not is_complex and not isinstance(field, (RealField, RealDoubleField)):
        return function(values)
    exact = [QQ(value) if QQ.has_coerce_map_from(value.parent()) else _as_exact(field(value)) for value in values]
    for bits in [max(field.precision(), 53) << k for k in range(1, DOUBLINGS)]:
        balls = complex_balls(bits) if is_complex else real_balls(bits)
        try:
            ball = balls(function(list(map(balls, exact))))
        except ZeroDivisionError:
            break
        if ball.accuracy() > field.precision():
            return field(ball.mid())
    # No ball tells a zero, or a pole of one term, from what is near it.
    return field(function(list(SageSequence(exact))))


def _as_exact(number: Value) -> Value:
    """Return the binary fraction that a real or complex float is."""
    real, imaginary = (as_mpfr(part).exact_rational() if part else QQ.zero() for part in (number.real(), number.imag()))
    return GaussianField()([real, imaginary]) if imaginary else real


def value_at(
    series: LazyFraction,
    numerator: Callable[[], AnyPolynomial],
    function: Callable[[], FractionFieldElement],
    values: Sequence[Value],
) -> Value:
    """Return the value of a series. The two functions make its numerator, and its reduced fraction, in Sage."""
    integral = series.if_short() if series.has_short_form else None
    value = None if integral is None else _unexpanded_value(integral, values, series.short_terms)
    if value is None:
        value = _expanded_value(series.expanded(), numerator(), values)
    if value is not None:
        return value
    reduced = function()
    denominator = reduced.denominator()(*values)
    if denominator.is_zero():
        raise ZeroDivisionError(f"the series has a pole at {', '.join(map(str, values))}")
    return reduced.numerator()(*values) / denominator


def _require_powers(values: Sequence[Value], degree: int) -> None:
    """Refuse exact powers that would not fit in memory."""
    exact = [QQ(value) for value in values if QQ.has_coerce_map_from(value.parent())]
    bits = max((value.height().nbits() - 1 for value in exact), default=0)
    if any(hasattr(value, "polynomial") and not isinstance(value, Expression) for value in values):
        bits += ALGEBRAIC_BITS
    require(4 * degree * bits, f"a power with exponent {degree}", "evaluate at a floating-point number")


def _expanded_value(fraction: Fraction, numerator: AnyPolynomial, values: Sequence[Value]) -> Value | None:
    """Return the value, or ``None`` if a factor of the denominator vanishes."""
    _require_powers(values, max([sum(fraction.numerator.top()), *map(sum, fraction.factors)]))
    one = SageSequence(values).universe().one()
    denominator = prod(((1 - monomial(values, e)) ** r for e, r in fraction.factors.items()), one)
    if denominator.is_zero():
        return None
    if is_sparse(sum(fraction.numerator.top()), len(fraction.numerator)):  # Sage would walk through every degree
        return sum([c * monomial(values, e) for e, c in fraction.numerator.items()], 0 * one) / denominator
    return numerator(*values) / denominator


def _constant_term(term: ConstantTerm, values: Sequence[Value]) -> Rational | None:
    """Return the value at rational numbers, by partial fractions in `z`; ``None`` if two poles meet."""
    degree = sum(abs(e[-1]) * r for e, r in term.factors.items()) + max((abs(e[-1]) for e in term.numerator), default=0)
    require(BYTES_PER_NUMBER * degree**2, f"a partial fraction of degree {degree}", "use smaller weights")
    z = PolynomialRing(QQ, "z").gen()
    inner, outer, shift = z**0, z**0, 0
    for factor, r in term.factors.items():
        c, a = monomial(values, factor[:-1]), factor[-1]
        if a < 0:
            inner, shift = inner * (z**-a - c) ** r, shift - a * r
        else:
            outer *= (1 - c * z**a) ** r
    pole = max([0, *(-e[-1] - shift for e in term.numerator)])
    numerator = sum(
        (c * monomial(values, e[:-1]) * z ** (e[-1] + shift + pole) for e, c in term.numerator.items()), 0 * z
    )
    inner *= z**pole
    if not outer or inner.gcd(outer) != 1:
        return None
    # The proper fraction over the inner poles has only negative powers of z; the rest is evaluated at z = 0.
    proper = numerator * outer.inverse_mod(inner) % inner if inner.degree() else 0
    return ((numerator - proper * outer) // inner)[0] / outer[0]


def _unexpanded_value(
    integral: Integral, values: Sequence[Value], short: Callable[[], list[ShortTerm]]
) -> Value | None:
    """Return the value without the numerator, or ``None`` where that fails, as when two poles meet."""
    field = SageSequence(values).universe()
    if QQ.has_coerce_map_from(field):
        if all(value in (0, 1) for value in values) and (count := _count(integral, values)) is not None:
            return Integer(count)
        if integral.circles > 1:
            exponents = [e for _, top, factors in short() for e in (top, *dict(factors))]
            _require_powers(values, max([sum(map(abs, e)) for e in exponents], default=0))
            return _short_sum(short(), list(map(QQ, values)))
        parts = [_constant_term(term.faithful(), values) for term in integral.terms]
        return None if any(part is None for part in parts) else QQ.sum(parts) / QQ(integral.divisor)
    if field.characteristic() or isinstance(
        field, (RealBallField, ComplexBallField, RealIntervalField, ComplexIntervalField)
    ):
        return _short_sum(short(), list(map(field, values)))
    return None


def _count(integral: Integral, values: Sequence[Value]) -> int | None:
    """At zeros and ones the value counts lattice points, if the weights that are left have no invariant."""
    images = [(1,) if value == 0 else (0,) for value in values]
    flat = integral.regraded(images)
    left = [[e[1:] for e in term.factors if not e[0]] for term in flat.terms]
    return None if any(map(in_an_invariant, left)) else coefficient(flat, 0)


def _short_sum(terms: Sequence[ShortTerm], values: Sequence[Value]) -> Value | None:
    """Return the value of a short form, or ``None`` if a term has a pole there."""
    field, power = values[0].parent(), cache(partial(monomial, values))
    total = field.zero()
    try:
        for c, exponent, factors in steps(terms, "evaluating"):
            total += field(rational(c)) * power(exponent) / field.prod((1 - power(e)) ** r for e, r in factors)
    except ZeroDivisionError:
        return None
    return total
