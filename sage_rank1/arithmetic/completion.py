"""Choose the rows that complete the span of others, exactly. Those others may be far too many to hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
from flint import fmpz_mat
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..reading.arrays import Array
from ..runtime.kinds import Scalar
from ..runtime.limits import require
from ..runtime.progress import steps
from .echelon import PRIME, Echelon, reduced

Rows = list[list[Scalar]]

# Up to so many entries, one elimination decides.
FEW_ENTRIES = 10**5
BYTES_PER_ENTRY = 300


def require_square(width: int) -> None:
    """Refuse rows that are too long."""
    require(BYTES_PER_ENTRY * width**2, f"an exact rank in the dimension {width}", "ask for a lower degree")


def completing(known: Callable[[], Iterator[Array]], candidates: Rows, field: Parent) -> list[int]:
    """Return the places of the first ``candidates``, a basis, that complete the span of some blocks of rows."""
    width, rows = len(candidates), (row for block in known() for row in block.tolist() if any(row))
    first = list(islice(rows, 1 if width == 1 else FEW_ENTRIES // width + 1))
    if not first:
        return list(range(width))
    if len(first) * width <= FEW_ENTRIES:
        return [i - len(first) for i in _independent(first + candidates, field) if i >= len(first)]
    kernel = _kernel_of_most(known(), width) if field is QQ else matrix.identity(field, width)
    for block in steps(known() if kernel.ncols() else (), "an exact rank"):
        images = matrix(kernel.base_ring(), block.tolist()) * kernel
        if images:
            kernel *= images.right_kernel_matrix(basis="computed").transpose()
    return list((matrix(kernel.base_ring(), candidates) * kernel).pivot_rows())


def _independent(rows: Rows, field: Parent) -> Sequence[int]:
    """Return the places of the first rows that are independent."""
    if field.degree() > 1:
        return matrix(field, rows).pivot_rows()
    form, _, rank = fmpz_mat(rows).transpose().rref()
    return [next(j for j in range(i, form.ncols()) if form[i, j]) for i in range(rank)]


def _kernel_of_most(blocks: Iterator[Array], width: int) -> Matrix:
    """Return columns that span the kernel of those rows of integers that are independent modulo a prime."""
    echelon, chosen = Echelon(width, PRIME), []
    for block in blocks:
        residues = reduced((block % PRIME).astype(np.float64), PRIME)
        chosen += block[echelon.add(residues)].tolist()
        if len(chosen) == width:
            return matrix(QQ, width, 0)
    return matrix(QQ, len(chosen), width, chosen).right_kernel_matrix(algorithm="padic", basis="computed").transpose()
