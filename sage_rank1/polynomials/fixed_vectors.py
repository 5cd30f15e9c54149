"""The vectors that a group fixes: the common kernel of its Lie algebra, and of its finite generators less 1."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from sage.matrix.special import identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from ..arithmetic.fields import as_complex, in_field, over_one_field, smallest_field
from ..arithmetic.radicals import radical
from ..groups.interface import Group
from ..groups.summand import Summand
from ..runtime.kinds import Scalar
from ..runtime.limits import TooLargeError, approximately, require
from ..runtime.progress import steps

# In a rounded frame, a column counts as 0 if it is this small.
NEGLIGIBLE = 1e-8
# Memory for each entry of an exact matrix.
BYTES_PER_ENTRY = 200


def _kernel(group: Group, summand: Summand) -> Matrix:
    """Return the fixed vectors of one summand, as rows in echelon form."""
    size = summand.dimension()
    what = f"a matrix of size {approximately(size)}"
    require(BYTES_PER_ENTRY * size**2, what, "count with covariants(V).hilbert_function(0)")
    moved = [summand.finite_matrix(f) - 1 for f in group.finite.few_generators()] + summand.lie_algebra()
    kernel, *moved = over_one_field([identity_matrix(QQ, size), *moved])
    for m in moved:
        kernel = (m * kernel.transpose()).right_kernel_matrix(algorithm="generic", basis="computed") * kernel
    kernel = kernel.echelon_form()
    if not kernel or not group.is_rounded():
        return kernel
    # A pivot that is not 0 only by rounding would give huge entries. The exact projection shows which those are.
    exact = kernel.transpose() * ~(kernel * kernel.transpose()) * kernel
    projection = np.array([list(map(as_complex, row)) for row in exact])
    pivots: list[int] = []
    for j in range(size):
        if np.linalg.matrix_rank(projection[:, [*pivots, j]], NEGLIGIBLE) > len(pivots):
            pivots.append(j)
    return ~kernel[:, pivots] * kernel


def fixed_vectors(group: Group, summands: Sequence[Summand]) -> list[Vector]:
    """Return a basis of the fixed vectors, over the rationals, a quadratic field or Sage's algebraic numbers."""
    kernels = {
        summand: _kernel(group, summand.unscaled()) for summand in steps(dict.fromkeys(summands), "fixed vectors")
    }
    size, start = sum([summand.dimension() for summand in summands]), 0
    # Each entry is a number times the root of a rational one.
    rows: list[dict[int, tuple[Scalar, Scalar]]] = []
    for summand in summands:
        squares = summand.scales() or [QQ.one()] * summand.dimension()
        for row in kernels[summand]:
            first = squares[row.support()[0]]
            rows.append({start + j: (c, radical(first / squares[j])) for j, c in row.dict().items()})
        start += summand.dimension()
    try:
        field = smallest_field([c for row in rows for pair in row.values() for c in pair], highest=2)
        convert = partial(in_field, field=field)
    except TooLargeError:
        is_real = not any([as_complex(c).imag for row in rows for c, _ in row.values()])
        convert = field = AA if is_real else QQbar
    return [
        vector(field, size, {j: convert(c) * convert(root) for j, (c, root) in row.items()}, sparse=False)
        for row in rows
    ]
