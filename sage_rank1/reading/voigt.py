r"""
Voigt's and Kelvin's notation, in which a symmetric pair of indices becomes one.

An entry has the factor `\sqrt 2^{power}` for each of its indices that is a shear.
"""

from __future__ import annotations

from collections.abc import Sequence
from warnings import warn

import numpy as np
from sage.misc.functional import sqrt
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..runtime.kinds import Value
from .arrays import Array, read_array
from .tensors import Layout, independent_components, layout, read_shape, read_tolerance

ROWS = {2: [(0, 0), (1, 1), (0, 1)], 3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}
# The shapes that have such a form, each with the number of indices that each of its axes stands for.
SHAPES = {"(ij)(kl)": (2, 2), "i(jk)": (1, 2), "(ij)k": (2, 1), "(ij)": (2,)}


def _plain(x: Value) -> Value:
    """Return a symbolic rational number as a rational."""
    return QQ(x) if isinstance(x, Expression) and x.is_numeric() and x.is_exact() and x in QQ else x


def _weighted(matrix: Array, size: int, axes: Sequence[int], power: int) -> Array:
    """Multiply each entry by a power of the square root of 2 for each shear."""
    shears = np.array([a != b for a, b in ROWS[size]], int)
    powers = power * sum(np.ix_(*[shears if own == 2 else np.zeros(size, int) for own in axes]))
    if matrix.dtype != object:
        return matrix * 2.0 ** (powers / 2)

    def scaled(x: Value, k: int) -> Value:
        if k % 2 and x:
            x = x * sqrt(x.parent()(2) if hasattr(x, "prec") and not isinstance(x, Expression) else Integer(2))
        return _plain(x * QQ(2) ** (int(k) // 2))

    return np.frompyfunc(scaled, 2, 1)(matrix, powers)


def _shape(given: object, own: Sequence[Layout], array: tuple[int, ...], ends: dict[str, tuple[int, ...]]) -> str:
    """Return the shape that a user named, or else that of their representation which fits the last axes of an array."""
    if given is not None:
        if (name := {"((ij)(kl))": "(ij)(kl)"}.get(text := read_shape(given), text)) not in SHAPES:
            raise ValueError(f"the shape must be one of {', '.join(map(repr, SHAPES))}, not {given!r}")
        choices = [name]
    else:
        names = [{2: "(ij)", 3: "(ij)k" if shape.shape == "(ij)k" else "i(jk)"}.get(shape.rank) for shape in own]
        choices = [name for name in SHAPES if name in names or name == "(ij)(kl)"]
        choices += [name for name in ("i(jk)", "(ij)") if name not in choices and len(ends[name]) == len(array)]
    fitting = [name for name in choices if array[-len(ends[name]) :] == ends[name]]
    if not fitting:
        wanted = " or ".join([" by ".join(map(str, ends[name])) for name in choices])
        raise ValueError(f"the last axes must be {wanted}, but the array has the shape {array}")
    if len(fitting) > 1 and fitting[0] == "(ij)(kl)" and 4 not in [shape.rank for shape in own]:
        warn(f"this is read as the shape '(ij)(kl)'; for a batch, pass shape={fitting[1]!r}", stacklevel=4)
    return fitting[0]


def to_tensor(size: int, given: object, power: int, shape: object, own: Sequence[Layout]) -> Array:
    """Return the tensor of a matrix or a vector."""
    matrix, _, rounding = read_array(given, "the matrix")
    ends = {name: tuple([len(ROWS[size]) if k == 2 else size for k in axes]) for name, axes in SHAPES.items()}
    axes = SHAPES[_shape(shape, own, matrix.shape, ends)]
    pairs = np.array([[ROWS[size].index((min(i, j), max(i, j))) for j in range(size)] for i in range(size)])
    tensor = _weighted(matrix, size, axes, -power)
    for axis, k in zip(range(matrix.ndim - 1, -1, -1), reversed(axes)):
        tensor = tensor.take(pairs, axis) if k == 2 else tensor
    # A narrower float keeps its type, which says how much rounding its symmetry is allowed.
    kinds = {"f": (np.float16, np.float32), "c": (np.complex64,)}.get(tensor.dtype.kind, ())
    return next((tensor.astype(kind) for kind in kinds if np.finfo(kind).eps == rounding), tensor)


def to_matrix(size: int, given: object, power: int, shape: object, own: Sequence[Layout], tolerance: object) -> Array:
    """Return the matrix or the vector of a tensor, which must be symmetric in each pair."""
    tensor = read_array(given, "the tensor")
    name = _shape(shape, own, tensor.values.shape, {name: (size,) * sum(axes) for name, axes in SHAPES.items()})
    independent_components(layout(name, False, size), tensor, "the tensor", read_tolerance(tolerance))
    axes, flat = SHAPES[name], [i * size + j for i, j in ROWS[size]]
    matrix = tensor.values.reshape(*tensor.values.shape[: -sum(axes)], *[size**k for k in axes])
    for axis, k in enumerate(axes, -len(axes)):
        matrix = matrix.take(flat, axis) if k == 2 else matrix
    return _weighted(matrix, size, axes, power)
