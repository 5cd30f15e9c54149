"""Split matrices into blocks, along the eigenspaces of others that commute."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..runtime.limits import require
from ..runtime.progress import steps
from .fields import exact_matrices, over_one_field
from .lie_algebras import combination, joint_eigenvalues

# Memory for each entry of the linear system whose kernel is the commutant.
BYTES_PER_ENTRY = 100


def _commuting_with(matrices: Sequence[Matrix], span: Sequence[Matrix]) -> Sequence[Matrix]:
    """Return a basis of the combinations of a ``span`` that commute with some matrices."""
    for m in steps(matrices, "splitting a summand"):
        kernel = matrix([(m * x - x * m).list() for x in span]).left_kernel_matrix()
        span = [combination(list(row), span) for row in kernel]
    return span


def centre_of_commutant(matrices: Sequence[Matrix], size: int) -> Sequence[Matrix]:
    """Return a basis of the matrices that are scalar on each isotypic part of a representation over one field."""
    what = f"the parts of a summand of dimension {size}"
    require(BYTES_PER_ENTRY * size**4, what, "give its irreducible parts as summands")
    field = matrices[0].base_ring() if matrices else QQ
    commutant = _commuting_with(matrices, list(MatrixSpace(field, size).basis()))
    return _commuting_with(commutant, commutant)


def in_eigenspaces(matrices: Sequence[Matrix], commuting: Sequence[Matrix]) -> tuple[list[Matrix], list[int]]:
    """Return some matrices in a basis of the joint eigenspaces of others, and the dimension of each of those."""
    spaces, sizes = zip(*joint_eigenvalues(commuting))
    *common, table = over_one_field([*matrices, *commuting, exact_matrices([spaces])[0]])
    columns = []
    for eigenvalues in table:
        equations = [row for m, c in zip(common[len(matrices) :], eigenvalues) for row in m - c]
        columns += matrix(equations).right_kernel_matrix().rows()
    change = matrix(columns).transpose()
    return [matrix(~change * m * change, immutable=True) for m in common[: len(matrices)]], list(sizes)
