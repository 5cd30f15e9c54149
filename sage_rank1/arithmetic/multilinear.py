"""The matrices of tensor products, and of symmetric and exterior powers, for an element or for the Lie algebra."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, combinations_with_replacement
from math import comb

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.structure.element import Matrix

from ..runtime.kinds import Scalar
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .exponents import collect

# Memory for each entry of a matrix over a number field, while it is built.
BYTES_PER_ENTRY = 1000


def _require_size(size: int) -> None:
    what = f"a matrix of size {approximately(size)}"
    require(BYTES_PER_ENTRY * size**2, what, "count with covariants(W).hilbert_function(k)")


def tensor_product(blocks: Sequence[Matrix], is_derivation: bool) -> Matrix:
    """Return the matrix on a tensor product; the index of the second factor runs fastest."""
    a, b = blocks
    _require_size(a.nrows() * b.nrows())
    pairs = [(a, b**0), (a**0, b)] if is_derivation else [(a, b)]
    return sum([left.tensor_product(right, subdivide=False) for left, right in pairs])


def power_of_sum(k: int, is_exterior: bool, blocks: Sequence[Matrix], is_derivation: bool) -> Matrix:
    """Return the matrix on a power of a direct sum, in the products of its basis vectors in lexicographic order."""
    m = block_diagonal_matrix(blocks, subdivide=False)
    size, columns = m.nrows(), [column.dict() for column in m.columns()]
    _require_size(comb(size, k) if is_exterior else comb(size + k - 1, k))
    words = (combinations if is_exterior else combinations_with_replacement)(range(size), k)
    places = {word: i for i, word in enumerate(words)}

    def multiplied(factors: Sequence[dict[int, Scalar]]) -> dict[tuple[int, ...], Scalar]:
        expanded: dict[tuple[int, ...], Scalar] = {(): 1}
        for factor in factors:
            if is_exterior:  # the new vector moves past those with a higher index
                expanded = collect(
                    (tuple(sorted([*word, i])), c * d * (-1) ** len([j for j in word if j > i]))
                    for word, c in expanded.items()
                    for i, d in factor.items()
                    if i not in word
                )
            else:
                expanded = collect(
                    (tuple(sorted([*word, i])), c * d) for word, c in expanded.items() for i, d in factor.items()
                )
        return expanded

    entries = []
    for word, place in steps(places.items(), "symmetric or exterior power"):
        choices = [[columns[i] for i in word]]
        if is_derivation:
            choices = [[columns[i] if j == moved else {i: 1} for j, i in enumerate(word)] for moved in range(k)]
        entries += [((places[image], place), c) for factors in choices for image, c in multiplied(factors).items()]
    return matrix(m.base_ring(), len(places), len(places), collect(entries), sparse=False)


def between_identities(m: Matrix, before: int, after: int) -> Matrix:
    """Return the Kronecker product of a matrix with identities of these sizes on both sides."""
    size = m.nrows()
    entries = {
        ((p * size + j) * after + q, (p * size + k) * after + q): c
        for (j, k), c in m.dict().items()
        for p in range(before)
        for q in range(after)
    }
    return matrix(m.base_ring(), before * size * after, before * size * after, entries)
