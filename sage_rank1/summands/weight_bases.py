r"""
The irreducible representations of a simple Lie algebra, in a basis of weight vectors with rational matrices.

For `sl_n`, a symmetric power of the standard representation or of its dual has the basis of the monomials, in falling
lexicographic order. For `n > 2` the adjoint has the traceless matrices; their coordinates are the entries, row by row,
without the last.

Any other basis starts with the highest weight vector, and goes down by height; within one height, the Dynkin labels
fall lexicographically. The basis of one weight is the first independent vectors `F_i b`, by rising `i` and then `b`.
Such a vector is known by its images `E_j F_i b = F_i E_j b + \delta_{ij} H_i b`, since only the highest has none.
"""

from __future__ import annotations

from functools import partial
from itertools import product
from math import prod
from operator import add, sub
from typing import NamedTuple

from flint import fmpq, fmpq_mat
from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.root_systems import SimpleType, on_roots, root_strings, root_system, weyl_dimension
from ..groups.summand import Entries
from ..runtime.cache import cached
from ..runtime.limits import approximately, require
from ..runtime.processes import isolated
from ..runtime.progress import steps

# Sage lists up to so many weights within a second or two. A child process shows the progress of more.
FEW_WEIGHTS = 30000

SMALLER = "use a smaller representation"

# The image of each basis vector.
Columns = list[dict[int, fmpq]]


class Label(NamedTuple):
    """An irreducible representation of a simple Lie algebra, by its ``kind`` and its ``highest`` weight."""

    kind: SimpleType
    highest: Exponent

    def dimension(self) -> int:
        """Return the dimension."""
        return _dimension(self)

    def form_degree(self) -> int:
        """
        Return `d` for the `d`-th symmetric power of the standard representation of `sl_n`, `-d` for its dual, or 0.
        """
        if self.kind[0] != "A":
            return 0
        return self.highest[0] if not any(self.highest[1:]) else 0 if any(self.highest[:-1]) else -self.highest[-1]

    def is_matrices(self) -> bool:
        """Return whether this is the adjoint representation of `sl_n`, for `n > 2`."""
        return self.kind[0] == "A" and self.highest == (1, *[0] * (self.kind[1] - 2), 1)


@cached(4096)
def _dimension(label: Label) -> int:
    return weyl_dimension(label.highest, root_system(label.kind).simple)


def monomials(variables: int, degree: int) -> list[Exponent]:
    """Return the exponents of one degree, in falling lexicographic order."""
    if variables < 3:
        return [(degree - i, i) for i in range(degree + 1)] if variables == 2 else [(degree,)]
    return [(k, *rest) for k in range(degree, -1, -1) for rest in monomials(variables - 1, degree - k)]


def _gl_weights(label: Label) -> list[Exponent] | None:
    """If the basis is that of forms or of matrices, return its weights under the diagonal matrices."""
    n, d = label.kind[1] + 1, label.form_degree()
    if d or label.is_matrices():
        require(label.dimension() * (200 + 20 * n), f"a list of {approximately(label.dimension())} weights", SMALLER)
    if label.is_matrices():
        return [tuple([(k == i) - (k == j) for k in range(n)]) for i, j in product(range(n), repeat=2)][:-1]
    return [tuple([k if d > 0 else -k for k in e]) for e in monomials(n, abs(d))] if d else None


def _from_sage(label: Label) -> Terms:
    """Return the multiplicity of each weight, from Demazure's formula in Sage."""
    ring = WeylCharacterRing(list(label.kind), style="coroots")
    coroots = [[(i, QQ(c)) for i, c in coroot] for coroot in ring.space().simple_coroots()]
    return {
        tuple([int(sum([c * weight[i] for i, c in coroot])) for coroot in coroots]): int(r)
        for weight, r in steps(ring(label.highest).weight_multiplicities().items(), "weights")
    }


@cached(256)
def multiplicities(label: Label) -> Terms:
    """Return the multiplicity of each weight."""
    if not any(label.highest):
        return {label.highest: 1}
    if (of_gl := _gl_weights(label)) is not None:
        return collect([(tuple(map(sub, e, e[1:])), 1) for e in of_gl])
    # Each weight is the highest less a sum of simple roots, and so is the lowest.
    box = prod([2 * int(c.ceil()) + 1 for c in on_roots(label.highest, root_system(label.kind).simple)])
    count = min(label.dimension(), box)
    if count <= FEW_WEIGHTS:
        return _from_sage(label)
    require(count * 2000, f"a list of up to {approximately(count)} weights", SMALLER)
    return isolated(partial(_from_sage, label), "a list of weights", SMALLER)


@cached(256)
def basis_weights(label: Label) -> list[Exponent]:
    """Return the weight of each basis vector."""
    if (of_gl := _gl_weights(label)) is not None:
        return [tuple(map(sub, e, e[1:])) for e in of_gl]
    require(label.dimension() * 100, f"a basis of {approximately(label.dimension())} vectors", "ask for a series")
    simple, counts = root_system(label.kind).simple, multiplicities(label)
    ordered = sorted(counts, key=lambda weight: (sum(on_roots(weight, simple)), weight), reverse=True)
    return [weight for weight in ordered for _ in range(counts[weight])]


def _on_forms(n: int, d: int, i: int, j: int) -> dict[tuple[int, int], int]:
    """Return the matrix unit `(i, j)` on the forms of degree `d`, or for negative `d` on those of the dual."""
    (i, j), sign = ((i, j), 1) if d > 0 else ((j, i), -1)
    numbers = {e: k for k, e in enumerate(monomials(n, abs(d)))}
    moved = [(k == i) - (k == j) for k in range(n)]
    return {(numbers[tuple(map(add, e, moved))], k): sign * e[j] for e, k in numbers.items() if e[j]}


def _on_matrices(n: int, i: int, j: int) -> dict[tuple[int, int], int]:
    """Return the bracket with the matrix unit `(i, j)`. The last diagonal entry is minus the sum of the others."""
    found = []
    for k, (a, b) in enumerate(list(product(range(n), repeat=2))[:-1]):
        for (c, d), sign in [((a, b), 1), *[((n - 1, n - 1), -1)] * (a == b)]:
            found += [((i * n + d, k), sign)] * (j == c) + [((c * n + j, k), -sign)] * (d == i)
    return collect([item for item in found if item[0][0] < n * n - 1])


def _applied(operator: Columns, vector: dict[int, fmpq]) -> dict[int, fmpq]:
    return collect([(k, c * entry) for b, c in vector.items() for k, entry in operator[b].items()])


def _by_lowering(label: Label) -> tuple[list[Columns], list[Columns]]:
    """Return the simple raising and lowering operators, in the basis of the first independent `F_i b`."""
    simple, weights = root_system(label.kind).simple, basis_weights(label)
    require(300 * sum([r * r for r in multiplicities(label).values()]) * len(simple) ** 2, "these matrices", SMALLER)
    places: dict[Exponent, list[int]] = {}
    for k, weight in enumerate(weights):
        places.setdefault(weight, []).append(k)
    raising: list[Columns] = [[{} for _ in weights] for _ in simple]
    lowering: list[Columns] = [[{} for _ in weights] for _ in simple]
    for weight, vectors in steps(list(places.items())[1:], "a basis of weight vectors"):
        above = [(i, b) for i, root in enumerate(simple) for b in places.get(tuple(map(add, weight, root)), ())]
        images = [[_applied(lowering[i], raising[j][b]) for j in range(len(simple))] for i, b in above]
        for (i, b), image in zip(above, images):
            image[i] = collect([*image[i].items(), (b, fmpq(weights[b][i]))])
        form, rank = fmpq_mat([[image[j].get(b, 0) for image in images] for j, b in above]).rref()
        if rank != len(vectors):
            raise AssertionError(f"the weight {weight} has the multiplicity {len(vectors)}, but {rank} vectors")
        for k, row in zip(vectors, form.tolist()):
            for operator, column in zip(raising, images[next(n for n, c in enumerate(row) if c)]):
                operator[k] = column
            for (i, b), c in zip(above, row):
                if c:
                    lowering[i][b][k] = c
    return raising, lowering


@cached(64)
def root_vectors(label: Label) -> tuple[list[Matrix], list[Matrix]]:
    """Return the matrices of Chevalley's `E` and `F` for each positive root, whose bracket is the coroot."""
    size, n = label.dimension(), label.kind[1] + 1
    pairs = [[(i, i + 1) for i in range(n - 1)], [(i + 1, i) for i in range(n - 1)]]
    if label.form_degree():
        entries = [[_on_forms(n, label.form_degree(), i, j) for i, j in roots] for roots in pairs]
    elif label.is_matrices():
        entries = [[_on_matrices(n, i, j) for i, j in roots] for roots in pairs]
    else:
        entries = [
            [
                {(k, b): QQ((int(c.p), int(c.q))) for b, image in enumerate(operator) for k, c in image.items()}
                for operator in side
            ]
            for side in _by_lowering(label)
        ]
    raising, lowering = ([matrix(QQ, size, size, nonzero, sparse=True) for nonzero in side] for side in entries)
    for i, lower, divisor in steps(root_strings(root_system(label.kind)), "root vectors"):
        raising.append((raising[i] * raising[lower] - raising[lower] * raising[i]) / divisor)
        lowering.append((lowering[lower] * lowering[i] - lowering[i] * lowering[lower]) / divisor)
    return raising, lowering


def pairing(label: Label, dual: Label) -> Entries:
    """Return the invariant pairing of an irreducible with its dual, by lowering from both highest vectors at once."""
    rank, weights, others = label.kind[1], basis_weights(label), basis_weights(dual)
    ours, theirs = ([m.transpose() for m in root_vectors(one)[1][:rank]] for one in (label, dual))
    size, lowest = len(weights), tuple([-a for a in label.highest])
    left = matrix(QQ, 1, size, {(0, weights.index(label.highest)): 1}, sparse=True)
    right = matrix(QQ, 1, size, {(0, others.index(lowest)): 1}, sparse=True)
    found: Entries = {}
    while left.nrows():
        # Each row on the left is a vector, and on the right its values on the basis of the dual.
        form = left.augment(right).echelon_form()
        left, right = form[: form.rank(), :size], form[: form.rank(), size:]
        pivots = form.pivots()
        found |= {(pivots[i], j): c for (i, j), c in right.dict().items()}
        left = block_matrix([[left * m] for m in ours], subdivide=False)
        right = block_matrix([[-right * m.transpose()] for m in theirs], subdivide=False)
        left = left if left else left[:0]
    return found
