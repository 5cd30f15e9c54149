r"""
Voigt's and Kelvin's notation, in which a symmetric pair of indices becomes one.

An entry has the factor `\sqrt 2^{power}` for each of its indices that is a shear.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from sage.misc.functional import sqrt
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..runtime.kinds import Value
from .arrays import Array, read_array
from .tensors import Layout, independent_components, layout, read_shape, read_tolerance

ROWS = {2: [(0, 0), (1, 1), (0, 1)], 3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}
# The shapes that a user may name. Any of them is also known by its axes alone, if no other one fits.
SHAPES = ("(ij)", "i(jk)", "(ij)k", "(ij)(kl)", "i(jk)(lm)", "(ij)(kl)m", "(ij)(kl)(mn)", "(ij)(kl)(mn)(op)")


def _plain(x: Value) -> Value:
    """Return a symbolic rational number as a rational."""
    return QQ(x) if isinstance(x, Expression) and x.is_numeric() and x.is_exact() and x in QQ else x


def _weighted(matrix: Array, size: int, axes: Sequence[int], power: int) -> Array:
    """Multiply each entry by a power of the square root of 2 for each shear."""
    shears = np.array([a != b for a, b in ROWS[size]], int)
    powers = power * sum(np.ix_(*[shears if k == 2 else np.zeros(size, int) for k in axes]))
    if matrix.dtype != object:
        return matrix * 2.0 ** (powers / 2)

    def scaled(x: Value, k: int) -> Value:
        if k % 2 and x:
            x = x * sqrt(x.parent()(2) if hasattr(x, "prec") and not isinstance(x, Expression) else Integer(2))
        return _plain(x * QQ(2) ** (int(k) // 2))

    return np.frompyfunc(scaled, 2, 1)(matrix, powers)


def _axes(shape: str) -> list[int]:
    """Return the number of indices that each axis of the matrix stands for."""
    return [len(part.strip("()")) for part in re.findall(r"\(..\)|.", shape)]


def _in_pairs(shape: str) -> str | None:
    """Return which of the ``SHAPES`` a tensor is written in. One index that is left over comes first, or last."""
    rank, ends_single = sum(map(str.isalpha, shape)), re.fullmatch(r"\(+\w\w\).*\)?\w", shape)
    fitting = [name for name in SHAPES if sum(_axes(name)) == rank]
    return fitting[-1 if ends_single else 0] if fitting else None


def _shape(given: object, layouts: Sequence[Layout], array: tuple[int, ...], ends: dict[str, tuple[int, ...]]) -> str:
    """Return the shape that a user named, or else that of their representation which fits the last axes of an array."""
    if given is None:
        choices = list(dict.fromkeys(filter(None, [_in_pairs(tensor.shape) for tensor in layouts])))
    else:
        text = read_shape(given)
        name = _in_pairs(text)
        if not name or text.replace(name, "") not in ("", "()"):
            raise ValueError(f"the shape must be one of {', '.join(map(repr, SHAPES))}, not {given!r}")
        choices = [name]
    possible = [name for name in SHAPES if array[-len(ends[name]) :] == ends[name]]
    fitting = [name for name in choices if name in possible]
    if len(fitting) == 1:
        return fitting[0]
    if given is None and len(possible) == 1 and len(ends[possible[0]]) == len(array):
        return possible[0]
    if given is None and possible:
        listed = " or ".join([f"shape={name!r}" for name in fitting or possible])
        raise ValueError(f"the representation does not say what an array of the shape {array} holds; pass {listed}")
    wanted = " or ".join([" by ".join(map(str, ends[name])) for name in choices or SHAPES[:1]])
    raise ValueError(f"the last axes must be {wanted}, but the array has the shape {array}")


def to_tensor(size: int, given: object, power: int, shape: object, layouts: Sequence[Layout]) -> Array:
    """Return the tensor of a matrix or a vector."""
    matrix, _, rounding = read_array(given, "the matrix")
    ends = {name: tuple([len(ROWS[size]) if k == 2 else size for k in _axes(name)]) for name in SHAPES}
    axes = _axes(_shape(shape, layouts, matrix.shape, ends))
    pairs = np.array([[ROWS[size].index((min(i, j), max(i, j))) for j in range(size)] for i in range(size)])
    tensor = _weighted(matrix, size, axes, -power)
    for axis, k in zip(range(matrix.ndim - 1, -1, -1), reversed(axes)):
        tensor = tensor.take(pairs, axis) if k == 2 else tensor
    # A narrower float keeps its type, which says how much rounding its symmetry is allowed.
    kinds = {"f": (np.float16, np.float32), "c": (np.complex64,)}.get(tensor.dtype.kind, ())
    return next((tensor.astype(kind) for kind in kinds if np.finfo(kind).eps == rounding), tensor)


def to_matrix(
    size: int, given: object, power: int, shape: object, layouts: Sequence[Layout], tolerance: object
) -> Array:
    """Return the matrix or the vector of a tensor, which must be symmetric in each pair."""
    tensor = read_array(given, "the tensor")
    name = _shape(shape, layouts, tensor.values.shape, {name: (size,) * sum(_axes(name)) for name in SHAPES})
    independent_components(layout(name, False, size), tensor, "the tensor", read_tolerance(tolerance))
    axes, flat = _axes(name), [i * size + j for i, j in ROWS[size]]
    matrix = tensor.values.reshape(*tensor.values.shape[: -sum(axes)], *[size**k for k in axes])
    for axis, k in enumerate(axes, -len(axes)):
        matrix = matrix.take(flat, axis) if k == 2 else matrix
    return _weighted(matrix, size, axes, power)
