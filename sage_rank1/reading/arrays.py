"""Read nested containers as one array, whose entries are doubles or the elements of one ring."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sage.rings.abc import ComplexDoubleField, ComplexField, RealDoubleField, RealField
from sage.rings.complex_double import CDF
from sage.rings.infinity import InfinityElement
from sage.rings.real_double import RDF
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..runtime.kinds import Value
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .lists import as_container
from .scalars import in_one_ring, scalar

# Of doubles, real or complex, or of elements of one Sage ring.
Array: TypeAlias = NDArray[Any]
# It takes one entry and what to call it in an error.
ReadEntry: TypeAlias = Callable[[object, str], Value]

REAL, COMPLEX = (RealDoubleField, RealField), (ComplexDoubleField, ComplexField)
BYTES_PER_ELEMENT = 200


class Numbers(NamedTuple):
    """An array, the ring of its entries, and the relative size of their rounding, which is 0 if they are exact."""

    values: Array
    ring: Parent
    rounding: float = 0.0

    def is_double(self) -> bool:
        """Return whether the entries are machine numbers."""
        return self.values.dtype != object

    def elements(self) -> list[Value]:
        """Return all entries as Sage's."""
        return list(map(self.ring, self.values.ravel().tolist())) if self.is_double() else list(self.values.flat)


def times(values: Array, c: Value) -> Array:
    """Multiply by one of Sage's numbers. Left to itself, NumPy would turn a rational into a float."""
    if values.dtype != object:
        return values * float(c)
    # A ring of positive characteristic takes fractions, but has no coercion from them.
    ring = values.flat[0].parent() if values.size and isinstance(values.flat[0], Element) else None
    return values * np.fromiter([ring(c) if ring is not None and ring.characteristic() else c], object)


def from_elements(elements: Sequence[Value], shape: Sequence[int], rounding: float = 0.0) -> Numbers:
    """Return the array of some elements, in a ring that holds them all."""
    ring, common = in_one_ring(elements)
    is_floating = isinstance(ring, REAL + COMPLEX)
    if is_floating and ring.precision() == 53:
        values = np.array(list(map(float if isinstance(ring, REAL) else complex, common)))
    else:
        values = np.fromiter(common, object, len(common))
    return Numbers(values.reshape(shape), ring, max(rounding, 2.0 ** (1 - ring.precision())) if is_floating else 0.0)


def read_array(value: object, name: str, read_entry: ReadEntry = scalar) -> Numbers:
    """Return an array with an axis for each level of nesting. ``name`` says what it is, as in ``'the tensor'``."""
    shape, level = _flattened(value, name)
    kinds = {entry.dtype if isinstance(entry, (np.ndarray, np.generic)) else type(entry) for entry in level}
    floating: set[np.dtype[Any]] = {
        np.dtype(kind) for kind in kinds if kind in (float, complex) or getattr(kind, "kind", "") in ("f", "c")
    }
    rounding = max([max(float(np.finfo(kind).eps), 2.0**-52) for kind in floating], default=0.0)
    if len(floating) == len(kinds) > 0 and read_entry is scalar:
        is_complex = any(kind.kind == "c" for kind in floating)
        values = np.asarray(level[0] if len(level) == 1 else level, complex if is_complex else float)
        numbers = Numbers(values.reshape(shape), CDF if is_complex else RDF, rounding)
    else:
        count = int(np.prod(shape, dtype=object))
        require(BYTES_PER_ELEMENT * count, f"an exact array of {approximately(count)} entries", "split the batch")
        entries = [x for part in level for x in (part.flat if isinstance(part, np.ndarray) and part.ndim else [part])]
        each = f"each entry of {name}"
        numbers = from_elements([read_entry(entry, each) for entry in steps(entries, "reading")], shape, rounding)
    require_finite(numbers, name)
    return numbers


def _flattened(value: object, name: str) -> tuple[list[int], list[Any]]:
    """Return the shape of nested containers, and their entries in order; the last axes may stay in arrays."""
    shape: list[int] = []
    level: list[Any] = [value]
    while level:
        containers = [None if type(entry) in (float, int) else as_container(entry) for entry in level]
        lengths = {None if container is None else len(container) for container in containers}
        if lengths == {None}:
            break
        if len(lengths) > 1:
            raise ValueError(f"{name} is ragged: its entries differ in length along axis {len(shape)}")
        shapes = {
            container.shape
            if isinstance(container, np.ndarray) and (container.dtype != object or not container.size)
            else None
            for container in containers
        }
        last_axes = shapes.pop() if len(shapes) == 1 else None
        if last_axes is not None:
            return [*shape, *last_axes], containers
        shape += [len(containers[0])]  # type: ignore[arg-type]
        level = [entry for container in containers for entry in container]  # type: ignore[union-attr]
    return shape, level


def require_finite(numbers: Numbers, name: str) -> None:
    """Refuse infinity and NaN, which may stand for a missing value."""
    if numbers.is_double():
        is_wrong = ~np.isfinite(numbers.values)
    elif isinstance(numbers.ring, REAL + COMPLEX):
        is_wrong = np.array([x.is_NaN() or x.is_infinity() for x in numbers.values.flat], bool)
    else:
        is_wrong = np.array([isinstance(x, InfinityElement) for x in numbers.values.flat], bool)
    if is_wrong.any():
        place = np.unravel_index(np.argmax(is_wrong), numbers.values.shape)
        where = f"at [{', '.join(map(str, place))}] " if place else ""
        raise ValueError(f"{name} must be finite, but {where}it is {numbers.values[place]}")


def alike(parts: Sequence[Numbers]) -> list[Numbers]:
    """Return some arrays with their entries in one ring. Beside doubles, exact numbers become doubles too."""
    if len({part.ring for part in parts}) < 2:
        return list(parts)
    doubles = [part for part in parts if part.is_double()]
    if doubles and not any(part.ring.characteristic() for part in parts):
        is_complex = any(part.values.dtype == complex for part in doubles)
        for kind, ring in [(complex, CDF)] if is_complex else [(float, RDF), (complex, CDF)]:
            try:
                return [Numbers(part.values.astype(kind), ring, part.rounding) for part in parts]
            except (TypeError, ValueError):  # a complex number, or a variable
                continue
    joined = from_elements([x for part in parts for x in part.elements()], [-1])
    pieces = np.split(joined.values, np.cumsum([part.values.size for part in parts]))
    return [Numbers(piece.reshape(part.values.shape), joined.ring, part.rounding) for piece, part in zip(pieces, parts)]
