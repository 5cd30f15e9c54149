"""The vectors that a group fixes: the common kernel of its Lie algebra, and of its finite generators less 1."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from ..groups.fields import as_complex, in_field, over_one_field, smallest_field
from ..groups.interface import Group, Summand
from ..runtime.limits import approximately, require
from ..runtime.progress import steps

# Entries with longer denominators come from a rounded frame. There a column counts as 0 if it is this small.
ROUNDED_BITS, NEGLIGIBLE = 64, 1e-8


def _kernel(group: Group, summand: Summand) -> Matrix:
    """Return the fixed vectors of one summand, as rows in echelon form."""
    size = summand.dimension()
    require(200 * size**2, f"a matrix of size {approximately(size)}", "count with covariants(V).hilbert_function(0)")
    moved = [summand.finite_matrix(f) - 1 for f in group.finite.generators()] + summand.lie_algebra()
    rows = [row for m in over_one_field([matrix(QQ, 1, size), *moved]) for row in m.rows()]
    kernel = matrix(rows).right_kernel_matrix(basis="echelon")
    if not kernel or not _is_rounded(moved):
        return kernel
    # A pivot that is not 0 only by rounding would give huge entries. The exact projection shows which those are.
    exact = kernel.transpose() * ~(kernel * kernel.transpose()) * kernel
    projection = np.array([list(map(as_complex, row)) for row in exact])
    pivots: list[int] = []
    for j in range(size):
        if np.linalg.matrix_rank(projection[:, [*pivots, j]], NEGLIGIBLE) > len(pivots):
            pivots.append(j)
    return ~kernel[:, pivots] * kernel


def _is_rounded(matrices: Sequence[Matrix]) -> bool:
    entries = {c for m in matrices for c in m.list()}
    return any([int(c.denominator()).bit_length() > ROUNDED_BITS for c in entries])


def fixed_vectors(group: Group, summands: Sequence[Summand]) -> list[Vector]:
    """Return a basis of the fixed vectors, over the smallest field."""
    kernels = {summand: _kernel(group, summand) for summand in steps(dict.fromkeys(summands), "fixed vectors")}
    size, start, found = sum([summand.dimension() for summand in summands]), 0, []
    for summand in summands:
        end = start + summand.dimension()
        found += [[QQ.zero()] * start + list(row) + [QQ.zero()] * (size - end) for row in kernels[summand]]
        start = end
    field = smallest_field([c for row in found for c in row])
    return [vector(field, [in_field(c, field) for c in row]) for row in found]
