"""Go between a whole Cartesian tensor and its independent components. The last axes of an array hold either."""

from __future__ import annotations

from functools import lru_cache
from math import prod

import numpy as np
from numpy.typing import NDArray
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from ..runtime.kinds import Value
from ..runtime.limits import require
from .arrays import Array, Numbers, times
from .shapes import Layout, layout

# A symmetry must hold to this share of the digits, relative to the tensor's largest component.
SHARE = 0.6


@lru_cache(maxsize=64)
def _combinations(shape: str, traceless: bool, size: int) -> list[dict[int, Value]]:
    """Return each component of a tensor as a combination of the independent ones."""
    return [column.dict() for column in layout(shape, traceless, size).basis.columns()]


def _filled(shape: Layout, rows: Array) -> Array:
    """Return a row for each component, from a row for each independent one."""
    found = np.empty((shape.size**shape.rank, rows.shape[1]), rows.dtype)
    for i, combination in enumerate(_combinations(*shape[:3])):
        terms = [rows[j] if c == 1 else times(rows[j], c) for j, c in combination.items()]
        found[i] = sum(terms[1:], terms[0]) if terms else rows[0] - rows[0]
    return found


def _differ(given: Array, expected: Array, error: float) -> NDArray[np.bool_]:
    """Return where two arrays differ by more than a relative error; a column is one tensor."""
    if error:
        return np.asarray(abs(given - expected) > error * abs(given).max(axis=0, initial=0), bool)
    is_zero = [x.contains_zero() if hasattr(x, "contains_zero") else x.is_zero() for x in (given - expected).flat]
    return ~np.array(is_zero, bool).reshape(given.shape)


def independent_components(shape: Layout, tensor: Numbers, name: str) -> Numbers:
    """Return the independent components, or say which symmetry or trace is wrong."""
    array, axes = tensor.values, (shape.size,) * shape.rank
    if array.ndim < shape.rank or array.shape[array.ndim - shape.rank :] != axes:
        side = shape.size * (shape.size + 1) // 2
        is_voigt = shape.rank == 4 and array.shape[-2:] == (side, side)
        raise ValueError(
            f"{name} has the indices {shape.shape!r}, so its last axes must have the shape {axes}, but the array has "
            f"the shape {array.shape}"
            + f"; convert a {side} by {side} matrix with from_voigt or from_kelvin"
            * is_voigt
        )
    batch = array.shape[: array.ndim - shape.rank]
    require(array.size * 50, f"a batch of {prod(batch)} tensors", "split the batch")
    rows = np.ascontiguousarray(array.reshape(prod(batch), prod(axes)).T)
    independent = rows[[int(np.ravel_multi_index(index, axes)) if index else 0 for index in shape.independent]]
    expected = _filled(shape, independent)
    is_wrong = _differ(rows, expected, tensor.rounding**SHARE)
    for column, row in np.argwhere(is_wrong.T)[:1]:
        index = np.unravel_index(row, axes)
        terms = _combinations(*shape[:3])[row].items()
        rule = " + ".join([{1: "", -1: "-"}.get(c, f"{c}*") + "T" + shape.names()[j] for j, c in terms])
        place = ", ".join(map(str, [*np.unravel_index(column, batch), *index]))
        raise ValueError(
            f"{name} is not {'traceless ' * shape.traceless}of the shape {shape.shape!r}: "
            f"T{''.join([str(i + 1) for i in index])}, at [{place}], is {rows[row, column]}, "
            f"but must be {rule.replace('+ -', '- ')}{' = ' * bool(rule)}{expected[row, column]}"
        )
    return tensor._replace(values=independent.T.reshape(*batch, len(independent)))


def whole_tensor(shape: Layout, rows: Array, batch: tuple[int, ...], as_array: bool) -> Value | Array:
    """Return tensors from a row for each independent component. One with under three indices may be Sage's own."""
    array = _filled(shape, rows).T.reshape(batch + (shape.size,) * shape.rank)
    if not array.ndim:
        return array.item()
    if as_array or batch or array.ndim > 2:
        return array
    return (vector if array.ndim == 1 else matrix)(array.tolist())
