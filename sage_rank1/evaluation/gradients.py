"""
The gradients of invariants at a point or a batch.

A chain carries its derivatives along from step to step, so nothing is expanded. An expanded polynomial is
differentiated term by term.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add

import numpy as np
from sage.modules.free_module_element import vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ

from ..generators.transvectants import ChainSum, FormSystem, Number, as_rational
from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays
from ..reading.arrays import Array
from ..reading.points import Point
from ..reading.polynomials import terms_of
from ..reading.tensors import applied, inverse_metric, whole_tensor
from ..runtime.kinds import Value
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from ..runtime.threads import serial_blas
from .values import Held, NotDefined, Values

# Chains take so many points at a time, so that their derivatives stay in the processor's cache.
POINTS = 256
# Memory for a derivative that is an element of a ring, and no double.
BYTES_PER_ELEMENT = 100
NO_ORDER = "a covariant of positive order has no gradient; differentiate its lift()"


class Jet:
    """An element of any ring, or an array of them, with its partial derivatives by the number of the coordinate."""

    # NumPy must leave a product with an array of factors to this class.
    __array_ufunc__ = None

    def __init__(self, value: Number, derivatives: dict[int, Number]) -> None:
        self.value, self.derivatives = value, derivatives

    def __add__(self, other: Jet) -> Jet:
        sums = {i: d + other.derivatives[i] for i, d in self.derivatives.items() if i in other.derivatives}
        return Jet(self.value + other.value, self.derivatives | other.derivatives | sums)

    def __mul__(self, other: Jet | Number) -> Jet:
        if not isinstance(other, Jet):
            return Jet(self.value * other, {i: d * other for i, d in self.derivatives.items()})
        first = self * other.value
        return first + Jet(first.value - first.value, {i: self.value * d for i, d in other.derivatives.items()})

    def __neg__(self) -> Jet:
        return self * -1


def _of_chains_in_doubles(system: FormSystem, sums: Sequence[ChainSum], rows: Array) -> Array:
    """Return an array whose axes are the sums, the coordinates and the points."""
    partials = np.zeros((len(sums), *rows.shape), rows.dtype)
    with serial_blas():
        for start in steps(range(0, rows.shape[1], POINTS), "differentiating"):
            evaluation = system.with_derivatives(np.ascontiguousarray(rows[:, start : start + POINTS]))
            for of_sum, f in zip(partials, sums):
                for _, scale, value in f.shares(evaluation):
                    of_sum[:, start : start + POINTS] += float(scale) * value[1:]
    return partials


def _of_chains(system: FormSystem, sums: Sequence[ChainSum], values: Values, point: Point) -> Iterator[list[Number]]:
    """Iterate over the partial derivatives of each sum."""
    if any([key.order for f in sums for key in f.parts]):
        raise ValueError(NO_ORDER)
    scales = values.scales or [values.factor(QQ.one())] * system.count
    if point.rows.dtype != object and not system.has_means:
        for partials in _of_chains_in_doubles(system, sums, np.array(values.unscaled).reshape(system.count, -1)):
            yield partials * np.array(scales)[:, None] if values.scales else partials
        return
    jets = [Jet(x, {i: values.one * scale}) for i, (x, scale) in enumerate(zip(values.unscaled, scales))]
    evaluation = system.in_ring(jets, Jet(values.one, {}), values.factor)
    for f in steps(sums, "differentiating"):
        try:
            parts = [value * values.factor(as_rational(scale)) for _, scale, value in f.shares(evaluation)]
        except NotDefined:  # a chain may divide by the characteristic where its polynomial does not
            yield _of_polynomial(f.expanded(), system.count, values)
            continue
        total = reduce(add, parts, Jet(values.zero(), {}))
        yield [total.derivatives.get(i, values.zero()) for i in range(system.count)]


def _of_polynomial(f: MPolynomial | TermArrays, count: int, values: Values) -> list[Number]:
    """Return the partial derivatives of an expanded polynomial."""
    partials = [values.zero()] * count
    if isinstance(f, MPolynomial):
        terms = terms_of(f)
        if not terms:
            return partials
        exponents = np.array(list(terms), np.uint32).reshape(len(terms), -1)
        f = TermArrays(range(exponents.shape[1]), exponents, np.fromiter(terms.values(), object), 0, 0)
    (kept,) = f.coefficients.nonzero()
    for column, variable in enumerate(steps(f.variables, "differentiating")):
        places = kept[f.exponents[kept, column] > 0]
        if len(places):
            if variable >= count:
                raise ValueError(NO_ORDER)
            exponents = f.exponents[places]
            coefficients = f.coefficients[places].astype(object) * exponents[:, column].astype(object)
            exponents[:, column] -= 1
            width = int(np.searchsorted(f.variables, count))
            derivative = f._replace(exponents=exponents, coefficients=coefficients)
            partials[variable] = values.part(derivative, np.arange(len(places)), width)
    return partials


def _shaped(action: Action, derivatives: Sequence[Number] | Array, values: Values, point: Point) -> Value:
    """Return a gradient in the way that the point was given."""
    if not point.as_tensors:
        if point.batch:
            by_coordinate = np.reshape(derivatives, (len(derivatives), len(point.rows.T)))
            return by_coordinate.T.reshape(*point.batch, len(derivatives))
        entries = list(map(values.shaped, derivatives))
        return np.array(entries) if point.as_arrays and point.rows.dtype != object else vector(entries)
    is_array = point.rows.dtype != object or point.batch
    rows, tensors = np.asarray(derivatives) if is_array else np.fromiter(derivatives, object)[:, None], []
    for block in action.space.blocks():
        assert block.tensor is not None
        components = applied(inverse_metric(*block.tensor[:3]), rows[block.places[0] : block.places[-1] + 1])
        tensors.append(whole_tensor(block.tensor, components, point.batch, point.as_arrays))
    return tensors[0] if len(tensors) == 1 else tuple(tensors)


def gradients(action: Action, system: FormSystem | None, elements: Sequence[Held], point: Point) -> list[Value]:
    """Return the gradient of each of some invariants."""
    values, count = Values(action, system, point), action.count - 2 * action.space.auxiliary
    width = count + sum([block.tensor.size**block.tensor.rank for block in action.space.blocks() if block.tensor])
    size = len(elements) * width * point.rows.shape[1]
    what = f"an array of {approximately(size)} derivatives"
    require(size * (point.rows.itemsize if point.rows.dtype != object else BYTES_PER_ELEMENT), what, "split the batch")
    sums = [f for f in elements if isinstance(f, ChainSum)]
    chains = _of_chains(system, sums, values, point) if system is not None else iter(())
    all_partials = (next(chains) if isinstance(f, ChainSum) else _of_polynomial(f, count, values) for f in elements)
    return [_shaped(action, partials, values, point) for partials in all_partials]
