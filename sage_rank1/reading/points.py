"""
Read a point of a representation, or a batch of points.

A point is given by its coordinates, one by one or along the last axis of an array; or block by block, where a *block*
is one form, one tensor or one other summand. Any axes in front are those of a batch, and are broadcast.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..runtime.kinds import Value
from .arrays import Array, Numbers, ReadEntry, alike, from_elements, read_array
from .lists import OwnVector, is_container, settled
from .polynomials import read_coefficients, read_form
from .scalars import library_of, scalar, shown
from .tensors import Layout, independent_components, layout, read_tolerance, whole_tensor


class Block(NamedTuple):
    """
    The coordinates at some ``places``, which a user may give as an array with these ``axes``.

    A binary form may also be a polynomial, as may a form whose coordinates are the coefficients of some ``monomials``.
    A Cartesian ``tensor`` is given whole, with its dependent components. So may be a traceless matrix of a
    ``matrix_size``, whose coordinates are all entries but the last.
    """

    places: Sequence[int]
    axes: tuple[int, ...]
    is_form: bool = False
    tensor: Layout | None = None
    monomials: Sequence[tuple[int, ...]] = ()
    matrix_size: int = 0


class Point(NamedTuple):
    """
    A row for each coordinate and a column for each point of the ``batch``, with entries from ``ring``.

    The rest says how it was given, so that a value can come back in the same way: which ``variables`` its forms had,
    whether as whole tensors, and whether in NumPy's arrays.
    """

    rows: Array
    batch: tuple[int, ...]
    ring: Parent
    variables: tuple[Value, ...] | None = None
    as_tensors: bool = False
    as_arrays: bool = False


class PointReader:
    """
    The reader for a space with these ``blocks``; ``names`` returns the names of its coordinates.

    The user may give values for ``extra`` more variables. ``read_entry`` reads one number. ``tolerance`` is
    the absolute error that a user allows in the symmetries of a tensor.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        names: Callable[[], Sequence[str]],
        extra: int = 0,
        read_entry: ReadEntry = scalar,
        tolerance: object = None,
    ) -> None:
        self._tolerance = read_tolerance(tolerance)
        self._blocks, self._names, self._read_entry = blocks, names, read_entry
        self._count = sum([len(block.places) for block in blocks])
        self._lengths = {self._count, self._count + extra}
        self._has_tensors = any(block.tensor for block in blocks)

    def __call__(self, arguments: Sequence[object], allow_flat_tensors: bool = False) -> Point:
        """
        Return the point that the arguments of a call name.

        A flat list of a tensor's components is refused unless it is allowed: it might be in Voigt's order.
        """
        values = [settled(self._in_order(value)) for value in arguments]
        as_arrays = any(
            isinstance(v, np.ndarray) and not isinstance(given, Matrix) for v, given in zip(values, arguments)
        )
        if len(values) == 1 and is_container(values[0]):
            return self._from_container(values[0], allow_flat_tensors)._replace(as_arrays=as_arrays)
        return self._from_several(values)._replace(as_arrays=as_arrays)

    def _in_order(self, value: Any) -> object:
        """Return the entries of a dict, or of a table whose labels are the coordinates, in the order of those."""
        if isinstance(value, Mapping) and library_of(value) != "sympy":  # whose polynomials are dicts
            names, by_name = self._names(), {str(key): entry for key, entry in value.items()}
            if by_name.keys() != set(names):
                raise TypeError(
                    f"a dict must have a value for each of the coordinates {', '.join(names)}, and no other"
                )
            return OwnCoordinates(by_name[name] for name in names)
        if library_of(value) == "pandas" and hasattr(value, "axes"):
            labels = {str(label): label for label in value.axes[-1]}
            if len(value.axes[-1]) == self._count and labels.keys() == set(self._names()):
                return OwnCoordinates(value[labels[name]] for name in self._names())
        return value

    def _from_container(self, value: Any, allow_flat_tensors: bool) -> Point:
        """Read the only argument: it lists the coordinates or the blocks, or it is the only block."""
        if isinstance(value, OwnCoordinates):
            return self._by_coordinate(list(map(settled, value)))
        shape, vector = _first_entries(value)
        is_list, count = not isinstance(value, np.ndarray), len(self._blocks)
        is_one_form = is_list and count == len(value) == 1 and self._blocks[0].is_form and len(shape) == 2
        if vector is not None and shape[-1] == self._count:
            _require_same_tensors(vector, self._blocks)
            return self._flat(value)
        if shape[-1] in self._lengths and not is_one_form:
            is_flat_list = len(shape) == 1 and allow_flat_tensors and not any(map(is_container, map(settled, value)))
            if not self._has_tensors or is_flat_list:
                return self._flat(value)
        if count == 1 and (self._has_tensors or self._count == 1 or not (is_list and len(value) == 1)):
            return self._by_block([value])
        is_by_block = count < self._count or self._has_tensors or len(shape) == 1 or is_one_form
        has_matrices = any(block.tensor or block.matrix_size or len(block.axes) > 1 for block in self._blocks)
        if len(value) == count and is_by_block and (is_list or has_matrices or len(shape) < 3):
            point = self._by_block(list(map(settled, value)))
            if is_list or not point.batch:  # in an array, the first axis might as well be that of a batch
                return point
        raise self._refusal(f"{len(value)} values" if len(shape) == 1 else f"an array of the shape {shape}")

    def _from_several(self, values: list[Any]) -> Point:
        """Read an argument for each coordinate, or for each block."""
        if len(values) in self._lengths and not any(map(is_container, values)):
            return self._by_coordinate(values)
        is_by_block = len(values) == len(self._blocks)
        if is_by_block and (len(values) < self._count or self._has_tensors):
            return self._by_block(values)
        if len(values) in self._lengths:
            # A form of degree 0 may be the list of its one coefficient.
            return self._by_coordinate([v[0] if type(v) is list and len(v) == 1 and is_by_block else v for v in values])
        raise self._refusal(f"{len(values)} values")

    def _refusal(self, given: str) -> TypeError:
        """Return the error that lists what a point may be."""
        count = len(self._blocks)
        if self._has_tensors:
            shapes = [block.tensor.shape for block in self._blocks if block.tensor]
            return TypeError(f"give a tensor for each of the shapes {shapes}, not {given}")
        noun = "form" if all(block.is_form for block in self._blocks) else "summand"
        blocks = f"one {noun}" if count == 1 else f"{count} {noun}s"
        has_choice = count < self._count and (noun == "form" or count > 1)
        choices = f"{blocks} or " if has_choice else ""
        return TypeError(f"give {choices}{self._count} coordinates, not {given}; a batch has them along its last axis")

    def _flat(self, value: object) -> Point:
        """Read an array whose last axis holds the coordinates."""
        values, ring, _ = read_array(value, "the point", self._read_entry)
        batch = values.shape[:-1]
        return Point(np.ascontiguousarray(values.reshape(prod(batch), values.shape[-1]).T), batch, ring)

    def _by_coordinate(self, values: list[Any]) -> Point:
        """Read a value, or a batch of values, for each coordinate."""
        if not any(map(is_container, values)):
            return self._flat(values)
        parts = [read_array(value, f"coordinate {i + 1}", self._read_entry) for i, value in enumerate(values)]
        return _joined(
            [part._replace(values=part.values[..., None]) for part in parts], [[i] for i in range(len(parts))]
        )

    def _by_block(self, values: Sequence[Any]) -> Point:
        """Read a form, a tensor or a list for each summand."""
        parts, variables = [], None
        for i, (block, value) in enumerate(zip(self._blocks, values)):
            noun = "tensor" if block.tensor else "form" if block.is_form else "summand"
            name = f"{noun} {i + 1}" if len(values) > 1 else f"the {noun}"
            if block.is_form and len(block.places) > 1 and not is_container(value):
                form = read_form(value, len(block.places) - 1)
                value, variables = form.coefficients, variables or form.variables
            elif block.monomials and not is_container(value):
                value = read_coefficients(value, block.monomials)
            parts.append(self._block(block, value, name))
        point = _joined(parts, [block.places for block in self._blocks])
        are_tensors = self._has_tensors and all([block.tensor for block in self._blocks])
        return point._replace(variables=variables, as_tensors=are_tensors)

    def _block(self, block: Block, value: object, name: str) -> Numbers:
        """Return the coordinates of one block, along the last axis."""
        numbers, size = read_array(value, name, self._read_entry), len(block.places)
        shape, vector = numbers.values.shape, _first_entries(value)[1]
        if vector is not None:
            _require_same_tensors(vector, [block])
        elif block.tensor:
            return independent_components(block.tensor, numbers, name, self._tolerance)
        if shape[-1:] == (size,):
            return numbers
        if shape[-2:] == (block.matrix_size,) * 2:
            return independent_components(layout("ij", True, block.matrix_size), numbers, name, self._tolerance)
        if shape[len(shape) - len(block.axes) :] == block.axes:
            return numbers._replace(values=numbers.values.reshape(*shape[: len(shape) - len(block.axes)], size))
        if len(self._blocks) == 1:
            raise self._refusal(
                f"an array of the shape {shape}" if shape[1:] else f"{shape[0]} values" if shape else shown(value)
            )
        wanted = (
            f"is of degree {size - 1}, so it has {size} coefficients" if block.is_form else f"has {size} coordinates"
        )
        raise ValueError(f"{name} {wanted}, not {shape[-1] if shape else 1}")


class OwnCoordinates(list[object]):
    """A value or a batch for each coordinate, which were given by name."""


def _first_entries(value: Any) -> tuple[tuple[int, ...], OwnVector | None]:
    """Return the lengths of a container, of its first entry, and so on; and any vector of ours that this ends in."""
    shape: tuple[int, ...] = ()
    while is_container(value):
        shape += (len(value),)
        if isinstance(value, OwnVector):
            return shape, value
        if not len(value):
            return shape + getattr(value, "shape", ())[1:], None
        first = settled(value[0])
        if isinstance(value, list) and hasattr(value[0], "__next__"):
            value[0] = first  # an iterator is now used up
        value = first
    return shape, None


def _require_same_tensors(vector: Any, blocks: Sequence[Block]) -> None:
    """Refuse a vector of another representation, if either has tensors: their components would not match."""
    theirs = [block.tensor[:3] for block in vector.parent().space.blocks() if block.tensor]
    ours = [block.tensor[:3] for block in blocks if block.tensor]
    if theirs != ours:
        raise TypeError(f"this vector belongs to another representation, {vector.parent()!r}")


def _joined(parts: Sequence[Numbers], places: Sequence[Sequence[int]]) -> Point:
    """Return the point that has the last axis of each part at some places."""
    batches = [part.values.shape[:-1] for part in parts]
    try:
        batch = np.broadcast_shapes(*batches)
    except ValueError:
        raise ValueError(f"the batch axes {batches} of the arguments do not fit together") from None
    parts = alike(parts) or [from_elements([], [0])]
    rows = np.empty((sum(map(len, places)), prod(batch)), parts[0].values.dtype)
    for of_part, part in zip(places, parts):
        rows[list(of_part)] = np.broadcast_to(part.values, (*batch, len(of_part))).reshape(prod(batch), len(of_part)).T
    return Point(rows, batch, parts[0].ring)


def is_array(value: object) -> bool:
    """Return whether a result should be a NumPy array, as the value that a user gave is an array or a table."""
    return not isinstance(value, Matrix) and not hasattr(value, "__next__") and isinstance(settled(value), np.ndarray)


def as_tensors(blocks: Sequence[Block], coordinates: Sequence[Value]) -> Value | Array | tuple[Value | Array, ...]:
    """Return the whole tensor with some independent components, or a tuple with one for each block."""
    rows, tensors = from_elements(list(coordinates), [len(coordinates), 1]).values, []
    for block in blocks:
        if block.tensor is None:
            raise TypeError("only the vectors of a TensorRep are tensors; vector(v) has the coordinates")
        tensors.append(whole_tensor(block.tensor, rows[list(block.places)], (), as_array=False))
    return tensors[0] if len(tensors) == 1 else tuple(tensors)
