"""
The irreducible parts of the tensors of one shape, counted with no coordinates.

Write each index in the weight vectors of the plane or of space. The symmetries and the traces keep the weight of a
component, so the multiplicity of a weight is its number of orbits of components, less the rank of its traces.
"""

from __future__ import annotations

from collections import Counter
from operator import eq

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..reading.tensors import Index, signed_orbits, trace_equations
from ..runtime.cache import cached


def _dimensions(shape: str, traceless: bool | str, size: int, is_isotropic: bool) -> Counter[int]:
    """Return the dimension for each sum of the indices. In a real basis, only the parity of that sum means anything."""

    def grade(index: Index) -> int:
        return sum(index) if is_isotropic else sum(index) % 2

    by_grade: dict[int, list[dict[Index, int]]] = {}
    for orbit in signed_orbits(shape, size):
        by_grade.setdefault(grade(next(iter(orbit))), []).append(orbit)
    meets = (lambda a, b: a + b == size - 1) if is_isotropic else eq
    dimensions = Counter[int]()
    for total, orbits in by_grade.items():
        traces = trace_equations(orbits, traceless, meets)
        dimensions[total] = len(orbits) - (matrix(QQ, traces).rank() if traces else 0)
    return dimensions


@cached(64)
def spins_of(shape: str, traceless: bool | str, size: int) -> list[tuple[int, bool]]:
    """Return the rank of each irreducible part, rising, and whether it is a pseudoscalar of the plane."""
    rank, by_sum = sum(map(str.isalpha, shape)), _dimensions(shape, traceless, size, True)
    if size == 3:
        return [(l, False) for l in range(rank + 1) for _ in range(by_sum[rank - l] - by_sum[rank - l - 1])]
    # A reflection swaps the two weights of a plane, so its trace is that on the scalars and the pseudoscalars.
    by_parity, fixed = _dimensions(shape, traceless, size, False), 0 if rank % 2 else by_sum[rank // 2]
    pseudoscalars = (fixed - by_parity[0] + by_parity[1]) // 2
    planes = [(m, False) for m in range(2 - rank % 2, rank + 1, 2) for _ in range(by_sum[(rank - m) // 2])]
    return [(0, False)] * (fixed - pseudoscalars) + [(0, True)] * pseudoscalars + planes
