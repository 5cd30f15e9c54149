"""The equivariant maps from a representation to an irreducible one, and an irreducible one inside another."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.structure.element import Matrix

from ..runtime.progress import steps
from .commutants import commutant
from .fields import exact_matrices, over_one_field


def intertwiners(source: Sequence[Matrix], target: Sequence[Matrix]) -> list[Matrix]:
    """
    Return a basis of the `X` with `XA = BX`, for the matrices `A` of a ``source`` and `B` of an irreducible ``target``.

    One row of `X` decides the rest, since its images under words in the `B` span all. Each dependent word is an
    equation for that row.
    """
    common = over_one_field([*source, *target])
    source, target, field = common[: len(source)], common[len(source) :], common[0].base_ring()
    # The first unit vector times some words in B, and all candidates for the first row times the same words in A.
    words, images = [identity_matrix(field, target[0].nrows())[0]], [identity_matrix(field, source[0].nrows())]
    for k, word in enumerate(steps(words, "a change of basis")):
        for a, b in zip(source, target):
            try:
                coefficients = matrix(words).solve_left(word * b)
            except ValueError:
                words.append(word * b)
                images.append(images[k] * a)
                continue
            if defect := images[k] * a - sum([c * image for c, image in zip(coefficients, images)]):
                kernel = defect.left_kernel_matrix()
                images = [kernel * image for image in images]
    inverse = ~matrix(words)
    return [inverse * matrix([image[i] for image in images]) for i in range(images[0].nrows())]


def an_irreducible(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Return the matrices on an irreducible part. An eigenspace of a matrix that commutes with them is a part."""
    while others := [x for x in commutant(matrices) if not x.is_scalar()]:
        factors = [(factor.degree(), i, factor) for i, x in enumerate(others) for factor, _ in x.minpoly().factor()]
        _, i, factor = min(factors, key=lambda found: found[:2])
        root = exact_matrices([[factor.roots(QQbar, multiplicities=False)[:1]]])[0]
        root, x, *matrices = over_one_field([root, others[i], *matrices])
        basis = (x - root[0, 0]).right_kernel_matrix().transpose()
        matrices = [basis.solve_right(m * basis) for m in matrices]
    return list(matrices)


def independent_maps(maps: Sequence[Matrix]) -> list[Matrix]:
    """Return the first maps to one irreducible whose rows are independent. Over the reals, that may be half of them."""
    chosen: list[Matrix] = []
    for m in maps:
        if matrix([row for x in (*chosen, m) for row in x]).rank() == (len(chosen) + 1) * m.nrows():
            chosen.append(m)
    return chosen


def primitive_multiple(m: Matrix) -> Matrix:
    """Return the multiple of a rational matrix whose entries are coprime integers."""
    integral = (m * m.denominator()).change_ring(ZZ)
    return (integral / integral.gcd()).change_ring(ZZ)
