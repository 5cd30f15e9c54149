"""Split matrices into blocks, along the eigenspaces of others that commute."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.structure.element import Matrix

from ..runtime.limits import require
from ..runtime.progress import steps
from .fields import exact_matrices, over_one_field
from .lie_algebras import bracket, combination, joint_eigenvalues

# Memory for each entry of the linear system whose kernel is the commutant.
BYTES_PER_ENTRY = 100


def commuting_with(matrices: Sequence[Matrix], span: Sequence[Matrix]) -> Sequence[Matrix]:
    """Return a basis of the combinations of a ``span`` that commute with some matrices."""
    for m in steps(matrices, "splitting a summand"):
        if not span:
            break
        kernel = matrix([bracket(m, x).list() for x in span]).left_kernel_matrix()
        span = [combination(list(row), span) for row in kernel]
    return span


def commutant(matrices: Sequence[Matrix]) -> Sequence[Matrix]:
    """Return a basis of all that commute with some matrices over one field, of which there is at least one."""
    size = matrices[0].nrows()
    what = f"the parts of a summand of dimension {size}"
    require(BYTES_PER_ENTRY * size**4, what, "give its irreducible parts as summands")
    return commuting_with(matrices, list(MatrixSpace(matrices[0].base_ring(), size).basis()))


def centre_of_commutant(matrices: Sequence[Matrix]) -> Sequence[Matrix]:
    """Return a basis of those that are scalar on each isotypic part."""
    basis = commutant(matrices)
    return commuting_with(basis, basis)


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
