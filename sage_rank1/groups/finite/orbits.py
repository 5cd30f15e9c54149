"""A finite group of exact matrices, as the permutations of a few of its orbits on vectors. GAP does the rest."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from flint import fmpz_poly
from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent

from ...runtime.limits import TooLargeError, require
from ...runtime.progress import steps
from ...runtime.threads import require_pari
from .by_gap import GapGroup

# The largest order of a group, and the most vectors in its orbits.
LARGEST_ORDER, MOST_VECTORS = 10**7, 10**5
# Orbits with more vectors than these are looked at for a product of infinite order, among so many random ones.
SUSPECT, TRIALS = (30, 300, 3000, 30000), 6
# Beyond so many vectors, there must be room for the most; this is the memory for each rational number in them.
FEW_VECTORS, BYTES_PER_NUMBER = 3000, 40


def has_finite_order(m: Matrix) -> bool:
    """Return whether a matrix is diagonalisable, with roots of unity as its eigenvalues."""
    polynomial = m.minpoly()
    if not polynomial.is_squarefree():
        return False
    if m.base_ring() is not QQ:
        require_pari("a number field")
        if not all([c.is_integral() for c in polynomial]):
            return False
        polynomial = QQ["x"](
            m.base_ring().pari_polynomial("y").polresultant(polynomial._pari_with_name("x").liftall(), "y")
        )
    if polynomial.denominator() != 1:
        return False
    return all([f.is_cyclotomic() for f, _ in fmpz_poly(list(map(int, polynomial))).factor()[1]])


def _require_finite(generators: Sequence[Matrix], random: Random) -> None:
    """Refuse a group in which a generator, or a random product, has infinite order."""
    singles = [[i] for i in range(len(generators))]
    for word in singles + [random.choices(range(len(generators)), k=2 + 2 * k + k % 2) for k in range(TRIALS)]:
        product = generators[word[0]]
        for i in word[1:]:
            product = product * generators[i]
        if not has_finite_order(product):
            name = f"matrix {word[0] + 1}" if len(word) == 1 else f"the product of the matrices {[i + 1 for i in word]}"
            raise ValueError(f"the matrices generate an infinite group: {name} has infinite order")


class Orbits:
    """The orbits of enough unit vectors to span the space, under some ``generators`` of a finite group."""

    def __init__(self, generators: Sequence[Matrix], field: Parent, size: int, is_finite: bool = False) -> None:
        self.field = field
        self._vectors: list[Vector] = []
        self._places: dict[tuple[object, ...], int] = {}
        images: list[list[int]] = [[] for _ in generators]
        self._basis: list[int] = []
        random = Random(0)
        for unit in identity_matrix(field, size).rows():
            if self._basis and matrix([*(self._vectors[i] for i in self._basis), unit]).rank() == len(self._basis):
                continue
            start = self._place(unit)
            for place in steps(range(start, MOST_VECTORS + 1), "listing an orbit"):
                if place == len(self._vectors):
                    break
                if place in SUSPECT:
                    if place > FEW_VECTORS:
                        numbers = MOST_VECTORS * size * field.degree()
                        require(BYTES_PER_NUMBER * numbers, "an orbit", "use a smaller group")
                    if not is_finite:
                        _require_finite(generators, random)
                for image, generator in zip(images, generators):
                    image.append(self._place(generator * self._vectors[place]) + 1)
            else:
                raise TooLargeError(f"the group is too large: its orbits have over {MOST_VECTORS:,} vectors")
            self._extend_basis(start, size)
        self._inverse = ~matrix([self._vectors[i] for i in self._basis]).transpose()
        self.permutations = [libgap.PermList(image) for image in images]

    def _place(self, vector: Vector) -> int:
        """Return the number of a vector, which may be new."""
        place = self._places.setdefault(tuple(vector), len(self._vectors))
        if place == len(self._vectors):
            self._vectors.append(vector)
        return place

    def _extend_basis(self, start: int, size: int) -> None:
        """Take independent vectors from a new orbit."""
        for first in range(start, len(self._vectors), 4 * size):
            if len(self._basis) < size:
                places = self._basis + list(range(first, min(first + 4 * size, len(self._vectors))))
                self._basis = [places[i] for i in matrix([self._vectors[i] for i in places]).pivot_rows()]

    def matrix(self, permutation: GapElement) -> Matrix:
        """Return the matrix that permutes the vectors so."""
        images = libgap.OnTuples([i + 1 for i in self._basis], permutation)
        return matrix([self._vectors[int(i) - 1] for i in images]).transpose() * self._inverse

    def permutation(self, m: Matrix) -> GapElement | None:
        """Return how a matrix permutes the vectors, if it does."""
        images = [self._places.get(tuple(m * vector), -1) + 1 for vector in self._vectors]
        return libgap.PermList(images) if all(images) and len(set(images)) == len(images) else None

    def elements(self) -> list[GapElement]:
        """Return the generators as elements. GAP acts from the right, so each is the inverse of its permutation."""
        return [permutation.Inverse() for permutation in self.permutations]


def permutation_group(orbits: Orbits) -> GapGroup:
    """Return the group that permutes some orbits."""
    group = GapGroup(orbits.elements(), libgap.eval("()"))
    if group.size > LARGEST_ORDER:
        raise TooLargeError(f"the group has order {group.size:,}, which is over the limit of {LARGEST_ORDER:,}")
    return group
