"""What is known of a real number or a symbol, in each of the rings that Sage has for those."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from sage.rings.abc import (
    AlgebraicField_common,
    Order,
    RealBallField,
    RealDoubleField,
    RealField,
    RealIntervalField,
    UniversalCyclotomicField,
)
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField as interval_field
from sage.rings.real_mpfr import RR
from sage.rings.real_mpfr import RealField as real_field
from sage.structure.element import Expression, parent
from sage.structure.parent import Parent

from ..runtime.kinds import Value
from ..runtime.threads import require_pari
from .scalars import as_sage


def with_its_precision(value: object) -> object:
    """Return one of NumPy's short floats in a ring with as few bits, and anything else as it is."""
    if isinstance(value, (np.float16, np.float32)):
        return real_field(np.finfo(value.dtype).nmant + 1)(float(value))
    return value


def is_natural(b: Value) -> bool:
    """Return whether a value is a non-negative integer, given as a rational number or a symbolic one."""
    return (b.parent() in (ZZ, QQ) or isinstance(b, Expression)) and is_rational(b) and b in ZZ and ZZ(b) >= 0


def is_rational(b: Value) -> bool:
    """Return whether a value is an exact rational. Of Sage's algebraic numbers, only those with few digits count."""
    if isinstance(b, Expression):
        return bool(b.is_numeric() and b.is_exact() and b in QQ)
    # Their exact test may take long, so it is made only where it is likely to succeed.
    is_lazy = isinstance(b.parent(), AlgebraicField_common)
    if is_lazy and b.real().interval(interval_field(256)).simplest_rational().denominator() >> 64:
        return False
    return b.parent().is_exact() and b in QQ


def has_balls(ring: Parent) -> bool:
    """Return whether a ring is one of balls or intervals."""
    return isinstance(ring, (RealBallField, RealIntervalField))


def is_floating(ring: Parent) -> bool:
    """Return whether a ring is one of real floating point numbers."""
    return isinstance(ring, (RealField, RealDoubleField))


def is_algebraic(ring: Parent) -> bool:
    """Return whether a ring is one of algebraic numbers."""
    return isinstance(ring, (AlgebraicField_common, NumberField, Order, UniversalCyclotomicField))


def is_constant(b: Value) -> bool:
    """Return whether a value is a number."""
    if isinstance(b, Expression):
        return not b.variables()
    return has_balls(b.parent()) or is_floating(b.parent()) or is_algebraic(b.parent()) or b in QQ


def may_be_real(b: Value) -> bool:
    """Return whether a value is a finite real number, or has symbols in it."""
    ring = b.parent()
    if isinstance(ring, RealBallField):
        return bool(b.is_finite())
    if has_balls(ring) or is_floating(ring):
        return not b.is_NaN() and bool(RR(abs(b).upper() if has_balls(ring) else abs(b)) < RR("inf"))
    if isinstance(b, Expression):
        return bool(b.variables()) or (not b.is_infinity() and not b.imag_part())
    if is_algebraic(ring) and b not in QQ:
        require_pari("an algebraic degree")
        with suppress(TypeError, ValueError):
            return b in AA or not QQbar(b).imag()
        return False
    return bool(ring.is_exact())


def is_positive(b: Value) -> bool:
    """Return whether a number is surely positive."""
    return bool((b if isinstance(b, Expression) or not is_algebraic(b.parent()) or b in QQ else AA(b)) > 0)


def are_equal(a: Value, b: Value) -> bool:
    """Return whether two values are surely equal; two balls may hold different numbers."""
    if isinstance(a, Expression):
        return bool((a - b).expand().is_trivial_zero())
    return bool(a == b)


def as_mpfr(b: Value) -> Value:
    """Return a double as a number that knows its exact value."""
    return RR(b) if isinstance(b.parent(), RealDoubleField) else b


def whole_float(value: object) -> int | None:
    """Return a real float as an integer, if it is whole and so small that no other integer rounds to it."""
    number = as_sage(value)
    if not is_floating(parent(number)) or not abs(number) < 2 ** number.prec() or not number.is_integer():
        return None
    return int(number)
