r"""Voigt's and Kelvin's matrices of a fourth-order tensor. A shear row or column has the factor `\sqrt 2^{power}`."""

from __future__ import annotations

import numpy as np
from sage.misc.functional import sqrt
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..reading.arrays import Array, read_array
from ..reading.shapes import layout
from ..reading.tensors import independent_components
from ..runtime.kinds import Value

ROWS = {2: [(0, 0), (1, 1), (0, 1)], 3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}


def _plain(x: Value) -> Value:
    return QQ(x) if isinstance(x, Expression) and x.is_numeric() and x.is_exact() and x in QQ else x


def _weighted(matrix: Array, size: int, power: int) -> Array:
    shears = np.array([a != b for a, b in ROWS[size]], int)
    powers = power * (shears[:, None] + shears)
    if matrix.dtype != object:
        return matrix * 2.0 ** (powers / 2)

    def scaled(x: Value, k: int) -> Value:
        if k % 2 and x:
            x = x * sqrt(x.parent()(2) if hasattr(x, "prec") and not isinstance(x, Expression) else Integer(2))
        return _plain(x * QQ(2) ** (int(k) // 2))

    return np.frompyfunc(scaled, 2, 1)(matrix, powers)


def to_tensor(size: int, given: object, power: int) -> Array:
    """Return the tensor of a matrix."""
    (matrix, _, rounding), side = read_array(given, "the matrix"), len(ROWS[size])
    if matrix.shape[-2:] != (side, side):
        raise ValueError(f"the matrix must be {side} by {side}, but the array has the shape {matrix.shape}")
    rows = np.array([[ROWS[size].index((min(i, j), max(i, j))) for j in range(size)] for i in range(size)])
    tensor = _weighted(matrix, size, -power)[..., rows[:, :, None, None], rows]
    # A narrower float keeps its type, which says how much rounding its symmetry is allowed.
    kinds = {"f": (np.float16, np.float32), "c": (np.complex64,)}.get(tensor.dtype.kind, ())
    return next((tensor.astype(kind) for kind in kinds if np.finfo(kind).eps == rounding), tensor)


def to_matrix(size: int, given: object, power: int) -> Array:
    """Return the matrix of a tensor, which must have the minor symmetries."""
    tensor = read_array(given, "the tensor")
    independent_components(layout("(ij)(kl)", False, size), tensor, "the tensor")
    first, second = np.array(ROWS[size]).T
    return _weighted(tensor.values[..., first[:, None], second[:, None], first, second], size, power)
