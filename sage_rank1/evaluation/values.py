"""The values of invariants and covariants at a point or a batch: in any ring, or in doubles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, reduce
from operator import add, mul
from typing import TypeAlias

import numpy as np
from sage.modules.free_module_element import vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.parent import Parent

from ..arithmetic.cyclotomic import UCF, exact_cyclotomic
from ..arithmetic.echelon import Places
from ..arithmetic.exponents import Exponent
from ..arithmetic.fields import as_complex, square_root
from ..generators.transvectants import ChainSum, FormSystem, InDoubles, InRing, Number, as_rational
from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays, values
from ..reading.arrays import COMPLEX, REAL, Array
from ..reading.points import Point, PointReader
from ..reading.polynomials import terms_of
from ..reading.tensors import read_tolerance, whole_tensor
from ..runtime.cache import cached
from ..runtime.kinds import Scalar, Value
from ..runtime.limits import TooLargeError
from ..runtime.progress import steps
from ..runtime.threads import serial_blas

Expand = Callable[[], MPolynomial]

# So many bits of a computed point may be wrong.
LAST_BITS = 6
OFF_SHELL = (
    "the moment map does not vanish here, so equal elements would have different values; give a point of the shell, "
    "with tolerance= if it is rounded, or evaluate the polynomial lift()"
)


class NotDefined(ZeroDivisionError, TypeError):
    """A coefficient has no value in the characteristic of the point."""


def read_point(action: Action, arguments: Sequence[object], tolerance: object = None) -> Point:
    """Return the point that the arguments of a call name. For all covariants, it may end in values of `X, Y`."""
    extra = 2 * action.space.auxiliary

    def names() -> list[str]:
        return action.coordinate_names()[: action.count - extra]

    point = PointReader(action.space.blocks(), names, extra, tolerance=tolerance)(arguments)
    if action.space.moving_pairs():
        _require_on_shell(action, point, read_tolerance(tolerance))
    return point


def _require_on_shell(action: Action, point: Point, tolerance: float | None) -> None:
    """Refuse a point where the moment map is not 0; at floats, to a third of their digits or the ``tolerance``."""
    values, half = Values(action, None, point), action.count // 2
    is_floating = point.rows.dtype != object or isinstance(point.ring, REAL + COMPLEX)
    for component in filter(None, action.shell.moment_map):
        # A denominator might be the characteristic.
        mu = component * component.denominator() if point.ring.characteristic() else component
        moments = values.of_polynomial(mu)
        moments = moments if isinstance(moments, np.ndarray) else np.fromiter([moments], object)
        if is_floating:
            allowed = _rounding(mu, point, half) if tolerance is None else tolerance
        if not ((abs(moments) <= allowed).all() if is_floating else all(map(_may_be_zero, moments))):
            raise ValueError(OFF_SHELL)


def _rounding(mu: MPolynomial, point: Point, half: int) -> Array:
    """Return how far from 0 a moment map may be: a third of the digits of its terms, or the point's last ones."""
    sizes, bits = abs(point.rows), point.ring.precision()
    coefficients = {e: abs(as_complex(c)) for e, c in terms_of(mu).items()}
    terms = sum([c * sizes[np.flatnonzero(e)].prod(axis=0) for e, c in coefficients.items()])
    largest = sizes[:half].max(axis=0) * sizes[half:].max(axis=0) * max(coefficients.values())
    return terms * 2.0 ** -(bits // 3) + largest * 2.0 ** (LAST_BITS - bits)


def _may_be_zero(value: Number) -> bool:
    """Return whether an exact value is 0, or a ball holds it."""
    return bool(value.contains_zero() if hasattr(value, "contains_zero") else value == 0)


@cached(4096)
def _in_doubles(field: Parent, c: Scalar) -> float | complex:
    """Return an irrational number as a double, which is real if its field is."""
    return as_complex(c).real if field.signature()[0] and not as_complex(field.gen()).imag else as_complex(c)


@cached(64)
def _mixes(field: Parent, ring: Parent) -> bool:
    """Return whether Sage multiplies the numbers of a field with the elements of a ring."""
    with suppress(TypeError):
        return (ring.one() * field.gen() * ring.an_element()) is not None
    return False


def _beside(ring: Parent, c: Scalar) -> Scalar:
    """Return an irrational number in a field that mixes with a ring. ``QQbar`` always does, but is slow."""
    if ring is UCF:
        with suppress(TypeError):
            return exact_cyclotomic(c)
    return QQbar(c)


class Values:
    """The values at one ``point``. The chains of a ``system`` share their steps, and polynomials their powers."""

    def __init__(self, action: Action, system: FormSystem | None, point: Point) -> None:
        self._action, self._system, self._point = action, system, point
        self._count, self._characteristic = action.count - 2 * action.space.auxiliary, int(point.ring.characteristic())
        self._is_double = point.rows.dtype != object
        # One exact point is quicker as a list of elements than as a column.
        self._is_array = self._is_double or bool(point.batch)
        self._rows: list[Number] = list(point.rows if self._is_array else point.rows[:, 0])
        self.one: Number = point.ring.one()
        if self._is_array:
            self.one = np.repeat(
                np.ones(1) if self._is_double else np.fromiter([self.one], object), point.rows.shape[1]
            )
        self._power = cache(lambda i, k: self._rows[i] ** k)

    def factor(self, c: Scalar) -> Number:
        """Return a rational or algebraic number as something that multiplies a value."""
        is_rational = c in QQ
        if self._is_double:
            return float(QQ(c)) if is_rational else _in_doubles(c.parent(), c)
        if self._characteristic:
            if not is_rational:
                raise NotDefined(f"the coefficient {c} has no one value in characteristic {self._characteristic}")
            if QQ(c).denominator().gcd(self._characteristic) != 1:
                raise NotDefined(
                    f"the coefficient {c} has no value in characteristic {self._characteristic}; "
                    "clear the denominators first"
                )
            c = QQ(c) % self._characteristic
        elif not isinstance(c, int) and not _mixes(c.parent(), self._point.ring):
            c = QQ(c) if is_rational else _beside(self._point.ring, c)
        return np.fromiter([c], object) if self._is_array else c

    @cached_property
    def scales(self) -> list[Number]:
        """The factor that turns each variable into one that chains take; empty if all are 1."""
        field = self._action.field
        return [self.factor(square_root(square, field)) for square in self._action.scales]

    @cached_property
    def unscaled(self) -> list[Number]:
        """The coordinates that chains take."""
        rows = self._rows[: self._count]
        return [x * scale for x, scale in zip(rows, self.scales)] or rows

    @cached_property
    def _chains(self) -> InRing | InDoubles:
        """What evaluates chains at the point: in doubles where that is possible."""
        assert self._system is not None
        if self._is_double and not self._system.has_means:
            return self._system.in_doubles(
                np.array(self.unscaled) if self.scales else self._point.rows[: self._count], 0
            )
        return self._system.in_ring(self.unscaled, self.one, self.factor)

    def part(self, f: TermArrays, places: Places, width: int) -> Number:
        """Return the sum of the terms at some ``places``, in their first ``width`` variables."""
        exponents, coefficients, variables = f.exponents[places, :width], f.coefficients[places], f.variables[:width]
        if self._is_double:
            factors = np.array(list(map(self.factor, coefficients))) if coefficients.dtype == object else coefficients
            with serial_blas():
                return values(exponents, factors * 1.0, self._point.rows[list(variables)])
        total = self.zero()
        for row, c in steps(list(zip(exponents.tolist(), coefficients.tolist())), "evaluating"):
            powers = [self._power(i, k) for i, k in zip(variables, row) if k]
            total = total + reduce(mul, powers, self.one * self.factor(QQ(c) if isinstance(c, int) else c))
        return total

    def _terms(self, held: ChainSum | TermArrays | None, expand: Expand) -> dict[Exponent, Number]:
        """Return the value, by the exponent in the variables after the coordinates."""
        by_tail: dict[Exponent, Number] = {}

        def collect(tail: Exponent, value: Number) -> None:
            by_tail[tail] = by_tail[tail] + value if tail in by_tail else value

        if isinstance(held, TermArrays):
            return {
                tail: self.part(held, places, width)
                for tail, places, width in held.by_tails(self._count, self._action.size)
            }
        if held is not None and self._count:
            # A chain may divide by the characteristic where its polynomial does not.
            with serial_blas(), suppress(NotDefined):
                for tail, scale, value in held.shares(self._chains):
                    if self.scales and tail:
                        value = value * self.scales[self._count + tail.index(1)]
                    collect(tail, value * self.factor(as_rational(scale)))
                return by_tail
        try:
            f = expand()
        except TooLargeError as error:
            raise TooLargeError(
                f"this formula divides by the characteristic {self._characteristic}, and its polynomial is too large "
                "to expand; evaluate at a lift of the point to the integers, and reduce the value"
            ) from error
        if (
            self._action.size == self._count > 0
            and not (self._is_array or self._characteristic)
            and _mixes(f.base_ring(), self._point.ring)
        ):
            return {(): f(*self._rows)}
        by_tail.clear()
        for e, c in steps(terms_of(f).items(), "evaluating"):
            powers = [self._power(i, k) for i, k in enumerate(e[: self._count]) if k]
            collect(e[self._count :], reduce(mul, powers, self.one * self.factor(c)))
        return by_tail

    def of_polynomial(self, f: MPolynomial) -> Number:
        """Return the value of a polynomial in the coordinates alone that is not 0, with no shape."""
        (value,) = self._terms(None, lambda: f).values()
        return value

    def zero(self) -> Number:
        return self.one * self.factor(QQ.zero())

    def shaped(self, value: Number) -> Value:
        """Return one value as an element, or those of a batch as an array."""
        point = self._point
        if point.batch or not self._is_array:
            return value.reshape(point.batch) if point.batch else value
        if point.as_tensors:
            return value.item()
        is_newly_complex = value.dtype == complex and point.rows.dtype != complex
        return (point.ring.complex_field() if is_newly_complex else point.ring)(value.item())

    def of(self, held: ChainSum | TermArrays | None, expand: Expand) -> Value:
        """Return the value of an element, from its chains or its arrays if it has those."""
        terms = self._terms(held, expand)
        if self._action.is_module:
            return self._in_target(terms)
        if not any(map(any, terms)):
            return self.shaped(next(iter(terms.values())) if terms else self.zero())
        return self._as_form(terms)

    def _as_form(self, terms: dict[Exponent, Number]) -> Value:
        """Return the value of a classical covariant: a polynomial, or for a batch the coefficients of one."""
        if len(self._rows) > self._count:
            x, y = self._rows[self._count :]
            return self.shaped(reduce(add, [c * x**i * y**j for (i, j), c in terms.items()]))
        if self._point.batch:
            order, *others = set(map(sum, terms))
            if others:
                raise ValueError("on a batch, a covariant must have one order; evaluate each of its parts")
            return np.stack([self.shaped(terms.get((order - j, j), self.zero())) for j in range(order + 1)], axis=-1)
        shaped = {tail: self.shaped(value) for tail, value in terms.items()}
        x, y = self._point.variables or PolynomialRing(parent(sum(shaped.values())), "X, Y").gens()
        return sum(c * x**i * y**j for (i, j), c in shaped.items())

    def _in_target(self, terms: dict[Exponent, Number]) -> Value:
        """Return the value of a map to a target: whole tensors if the point came so, and else its coordinates."""
        point, size, zero = self._point, self._action.size - self._count, self.zero()
        by_place = {tail.index(1): value for tail, value in terms.items()}
        entries = [by_place.get(j, zero) for j in range(size)]
        if not point.as_tensors or not all([summand.layout() for summand in self._action.space.target or ()]):
            shaped = list(map(self.shaped, entries))
            if not point.batch:
                return vector(shaped)
            return np.stack(shaped, axis=-1) if size else np.zeros((*point.batch, 0))
        rows = np.array(entries) if self._is_array else np.fromiter(entries, object)[:, None]
        tensors = []
        for summand in self._action.space.target or ():
            components, rows = rows[: summand.dimension()], rows[summand.dimension() :]
            shape = summand.layout()
            assert shape is not None
            tensors.append(whole_tensor(shape, components, point.batch, point.as_arrays))
        return tensors[0] if len(tensors) == 1 else tuple(tensors)


# What an element is made of.
Held: TypeAlias = MPolynomial | TermArrays | ChainSum
