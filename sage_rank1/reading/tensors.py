"""Cartesian tensors: their shapes in index notation, and the way between a whole tensor and its components."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import prod
from operator import eq
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..runtime.cache import cached
from ..runtime.kinds import Value
from ..runtime.limits import require
from ..runtime.threads import serial_blas
from .arrays import Array, Numbers, times

Index = tuple[int, ...]
# A permutation of the indices, with the sign that it gives.
Symmetry = tuple[Index, int]

CLOSING = {"(": ")", "[": "]"}
EXAMPLES = "such as 'i', '(ij)', '[ij]k' or '((ij)(kl))'"
LETTERS = ascii_lowercase[8:]
MOST_INDICES = 10
# Memory for each entry of the rational basis of a shape, and for each component of a batch while it is checked.
BYTES_PER_ENTRY, BYTES_PER_COMPONENT = 1000, 50


def read_shape(shape: object) -> str:
    """Return a shape with the letters ``ijk...``, or say why it is none."""
    if not isinstance(shape, str):
        raise TypeError(f"a shape must be a string {EXAMPLES}, not {shape!r}")
    text = "".join(shape.split())
    letters = [c for c in text if c not in "()[]"]
    for c in letters:
        if not c.isalpha():
            raise ValueError(f"a shape has only letters and brackets, {EXAMPLES}, but {shape!r} has {c!r}")
        if letters.count(c) > 1:
            raise ValueError(f"the index {c} occurs twice in {shape!r}; for vanishing traces use traceless=True")
    if len(letters) > MOST_INDICES:
        raise ValueError(f"a tensor may have up to {MOST_INDICES} indices, but {shape!r} has {len(letters)}")
    _symmetries(text)
    return "".join([LETTERS[letters.index(c)] if c in letters else c for c in text])


def read_traces(shape: str, traceless: bool | str) -> bool | str:
    """Return whether all traces of a user's shape vanish, or else the pairs that do, in the letters ``ijk...``."""
    letters = [c for c in shape if c.isalpha()]
    if not isinstance(traceless, str):
        return traceless and len(letters) > 1
    pairs = set()
    for pair in "".join(traceless.split()).split(","):
        if len(pair) != 2 or len(set(pair) & set(letters)) != 2:
            raise ValueError(
                f"traceless must name pairs of indices of {shape!r}, as in 'ij' or 'ij,kl', not {traceless!r}"
            )
        pairs.add("".join(sorted([LETTERS[letters.index(c)] for c in pair])))
    return 2 * len(pairs) == len(letters) * (len(letters) - 1) or ",".join(sorted(pairs))


def _symmetries(shape: str) -> list[Symmetry]:
    """Return generators of the symmetries: each exchanges two neighbours within a bracket."""
    rank, place = sum(map(str.isalpha, shape)), 0
    exchanges: list[Symmetry] = []
    # Each open bracket, with the pattern and the places of each item in it.
    stack: list[tuple[str, list[tuple[str, range]]]] = [("", [])]
    for c in shape:
        if c in CLOSING:
            stack.append((c, []))
        elif c.isalpha():
            stack[-1][1].append((".", range(place, place + 1)))
            place += 1
        else:
            bracket, items = stack.pop()
            if CLOSING.get(bracket) != c or not items:
                raise ValueError(f"the brackets of the shape {shape!r} do not match, or hold no index")
            if len({pattern for pattern, _ in items}) > 1:
                raise ValueError(f"a bracket can exchange only indices, or groups of one kind, unlike in {shape!r}")
            for (_, a), (_, b) in zip(items, items[1:]):
                exchanges.append(((*range(a.start), *b, *a, *range(b.stop, rank)), 1 if c == ")" else -1))
            pattern = bracket + "".join([pattern for pattern, _ in items]) + c
            stack[-1][1].append((pattern, range(items[0][1].start, place)))
    if stack[1:]:
        raise ValueError(f"the brackets of the shape {shape!r} do not match")
    return exchanges


class Layout(NamedTuple):
    """
    The tensors of one ``shape`` with ``rank`` indices, each of which takes ``size`` values.

    Row ``i`` of ``basis`` is a flattened tensor. It is 1 at the index ``independent[i]``, and 0 at the others of those.
    """

    shape: str
    traceless: bool | str
    size: int
    rank: int
    independent: list[Index]
    basis: Matrix

    def names(self) -> list[str]:
        """Return the independent indices as digits, which count from 1."""
        return ["".join([str(i + 1) for i in index]) for index in self.independent]


def signed_orbits(shape: str, size: int) -> list[dict[Index, int]]:
    """Return the classes of components that the symmetries of a shape make equal up to a sign, unless they are 0."""
    rank, symmetries = sum(map(str.isalpha, shape)), _symmetries(shape)
    indices = list(product(range(size), repeat=rank))
    orbits: list[dict[Index, int]] = []
    seen: set[Index] = set()
    for first in (index for index in indices if index not in seen):
        signs, queue, vanishes = {first: 1}, [first], False
        for index in queue:
            for permutation, sign in symmetries:
                image = tuple([index[i] for i in permutation])
                image_sign = sign * signs[index]
                if image not in signs:
                    signs[image] = image_sign
                    queue.append(image)
                elif signs[image] != image_sign:  # the component is its own negative
                    vanishes = True
        seen |= signs.keys()
        if not vanishes:
            orbits.append(signs)
    return orbits


def trace_equations(
    orbits: Sequence[dict[Index, int]], traceless: bool | str, meets: Callable[[int, int], bool]
) -> list[tuple[int, ...]]:
    """Return the traces that vanish, with a coefficient for each orbit. ``meets`` is the metric."""
    rank = len(next(iter(orbits[0]))) if orbits and traceless else 0
    named = str(traceless).split(",")
    pairs = [(a, b) for a, b in combinations(range(rank), 2) if traceless is True or LETTERS[a] + LETTERS[b] in named]
    traces: dict[tuple[int, int, Index], dict[int, int]] = {}
    for i, signs in enumerate(orbits):
        for (index, sign), (a, b) in product(signs.items(), pairs):
            if meets(index[a], index[b]):
                row = traces.setdefault((a, b, index[:a] + index[a + 1 : b] + index[b + 1 :]), {})
                row[i] = row.get(i, 0) + sign
    require(BYTES_PER_ENTRY * len(traces) * len(orbits), "the traces of this shape", "give it more symmetry")
    return sorted({tuple([row.get(i, 0) for i in range(len(orbits))]) for row in traces.values()})


@cached(64)
def layout(shape: str, traceless: bool | str, size: int) -> Layout:
    """Return the layout of a shape that :func:`read_shape` returned."""
    rank, orbits = sum(map(str.isalpha, shape)), signed_orbits(shape, size)
    indices = list(product(range(size), repeat=rank))
    places = {index: i for i, index in enumerate(indices)}
    require(BYTES_PER_ENTRY * len(orbits) * len(indices), f"the shape {shape!r}", "give it more symmetry")
    entries = {(i, places[index]): sign for i, signs in enumerate(orbits) for index, sign in signs.items()}
    basis = matrix(QQ, len(orbits), len(indices), entries, sparse=False)
    if traces := trace_equations(orbits, traceless, eq):
        basis = matrix(QQ, traces).right_kernel_matrix(basis="echelon") * basis
    return Layout(shape, traceless, size, rank, [indices[min(row.dict())] for row in basis.rows()], basis)


# Go between a whole Cartesian tensor and its independent components. The last axes of an array hold either.


# A symmetry must hold to this share of the digits, relative to the tensor's largest component.
SHARE = 0.6


@cached(64)
def _combinations(shape: str, traceless: bool | str, size: int) -> list[dict[int, Value]]:
    """Return each component of a tensor as a combination of the independent ones."""
    return [column.dict() for column in layout(shape, traceless, size).basis.columns()]


def _filled(shape: Layout, rows: Array) -> Array:
    """Return a row for each component, from a row for each independent one."""
    components = np.empty((shape.size**shape.rank, rows.shape[1]), rows.dtype)
    for i, combination in enumerate(_combinations(*shape[:3])):
        terms = [rows[j] if c == 1 else times(rows[j], c) for j, c in combination.items()]
        components[i] = sum(terms[1:], terms[0]) if terms else rows[0] - rows[0]
    return components


def _differ(given: Array, expected: Array, error: float, tolerance: float | None) -> NDArray[np.bool_]:
    """Return where two arrays differ by more than a ``tolerance``, or else a relative error; a column is one tensor."""
    if tolerance is not None:
        return np.asarray(abs(given - expected) > tolerance, bool)
    if error:
        return np.asarray(abs(given - expected) > error * abs(given).max(axis=0, initial=0), bool)
    is_zero = [x.contains_zero() if hasattr(x, "contains_zero") else x.is_zero() for x in (given - expected).flat]
    return ~np.array(is_zero, bool).reshape(given.shape)


def _as_rows(shape: Layout, array: Array, name: str) -> tuple[Array, tuple[int, ...]]:
    """Return a row for each component of a batch of tensors, and the axes of the batch."""
    axes = (shape.size,) * shape.rank
    if array.ndim < shape.rank or array.shape[array.ndim - shape.rank :] != axes:
        side = shape.size * (shape.size + 1) // 2
        is_voigt = shape.rank == 4 and array.shape[-2:] == (side, side)
        advice = f"; convert a {side} by {side} matrix with from_voigt or from_kelvin" if is_voigt else ""
        raise ValueError(
            f"{name} has the indices {shape.shape!r}, so its last axes must have the shape {axes}, but the array has "
            f"the shape {array.shape}{advice}"
        )
    batch = array.shape[: array.ndim - shape.rank]
    require(array.size * BYTES_PER_COMPONENT, f"a batch of {prod(batch)} tensors", "split the batch")
    return np.ascontiguousarray(array.reshape(prod(batch), prod(axes)).T), batch


def independent_components(shape: Layout, tensor: Numbers, name: str, tolerance: float | None = None) -> Numbers:
    """Return the independent components, or say which symmetry or trace is wrong."""
    (rows, batch), axes = _as_rows(shape, tensor.values, name), (shape.size,) * shape.rank
    independent = rows[[int(np.ravel_multi_index(index, axes)) if index else 0 for index in shape.independent]]
    expected = _filled(shape, independent)
    is_wrong = _differ(rows, expected, tensor.rounding**SHARE, tolerance)
    for column, row in np.argwhere(is_wrong.T)[:1]:
        index = np.unravel_index(row, axes)
        terms = _combinations(*shape[:3])[row].items()
        rule = " + ".join([{1: "", -1: "-"}.get(c, f"{c}*") + "T" + shape.names()[j] for j, c in terms])
        place = ", ".join(map(str, [*np.unravel_index(column, batch), *index]))
        kind = "traceless of the shape" if shape.traceless else "of the shape"
        equation = rule.replace("+ -", "- ") + " = " if rule else ""
        advice = "; allow an absolute error with tolerance=, or for a TensorRep use project()"
        raise ValueError(
            f"{name} is not {kind} {shape.shape!r}: "
            f"T{''.join([str(i + 1) for i in index])}, at [{place}], is {rows[row, column]}, "
            f"but must be {equation}{expected[row, column]}{advice if tensor.rounding else ''}"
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


def applied(m: Matrix, rows: Array) -> Array:
    """Multiply rows of doubles or of Sage's elements by a rational matrix without a zero row."""
    if rows.dtype != object:
        with serial_blas():
            return np.array(m.list(), float).reshape(m.dimensions()) @ rows
    terms = ([times(rows[j], c) for j, c in row.dict().items()] for row in m.rows())
    return np.array([sum(of_row[1:], of_row[0]) for of_row in terms], object)


@cached(64)
def inverse_metric(shape: str, traceless: bool | str, size: int) -> Matrix:
    """Return what turns the scalar products of a tensor with the basis into its independent components."""
    basis = layout(shape, traceless, size).basis
    return ~(basis * basis.transpose())


def nearest(shape: Layout, tensor: Numbers, name: str, as_array: bool) -> Value | Array:
    """Return the orthogonal projection of any tensor to a shape."""
    rows, batch = _as_rows(shape, tensor.values, name)
    return whole_tensor(shape, applied(inverse_metric(*shape[:3]) * shape.basis, rows), batch, as_array)


def read_tolerance(value: object) -> float | None:
    """Return the absolute error that a user allows, if any."""
    if value is None:
        return None
    try:
        tolerance = -1.0 if isinstance(value, (str, bool)) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        tolerance = -1.0
    if not 0 <= tolerance < float("inf"):
        raise ValueError(f"the tolerance must be a finite number that is not negative, unlike {value!r}")
    return tolerance
