"""The matrices by which a group acts on the variables, and the ring of polynomials over their field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import lcm

from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..groups.interface import Entries
from ..groups.numbers import UCF
from ..groups.space import Space
from ..reading.polynomials import read_terms, terms_of
from ..residues.problem import Exponent
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.limits import approximately, require
from ..runtime.pari import require_pari
from ..runtime.progress import steps
from ..series.conversions import multivariate_ring
from .rings import aligned, polynomial
from .variables import Variables

# An order, and for each variable the angle by which one generator of the finite part turns it.
Congruence = tuple[int, list[int]]


def is_plainly_rational(space: Space) -> bool:
    """Return ``True`` only if the invariants are defined over the rationals; this computes no matrices."""
    if space.group.finite.size <= 2 or all(summand.is_plainly_rational() for summand in space.summands):
        return True
    return all(summand.diagonal() is not None for summand in space.summands)


class LinearAction(Variables):
    """The variables, with the action of the finite part and of the Lie algebra on them."""

    @cached_property
    def congruences(self) -> list[Congruence] | None:
        """If the whole group is diagonal, what an invariant monomial satisfies besides having weight 0."""
        finite, blocks = self.space.group.finite, [summand.diagonal() for summand in self._summands]
        if None in blocks:
            return None
        orders = list(map(finite.order, finite.generators()))
        return list(zip(orders, self._side_by_side([block or [] for block in blocks], len(orders))))

    @cached_property
    def _exact_generators(self) -> list[Matrix]:
        found = []
        for f in self.space.group.finite.generators() if self._summands else ():
            blocks = [summand.finite_matrix(f) for summand in self._summands]
            duals = [(~block).transpose() for block in blocks[self._first_dual :]]
            found.append(block_diagonal_matrix(blocks[: self._first_dual] + duals, subdivide=False))
        return found

    @cached_property
    def field(self) -> Parent:
        """The field of the matrices."""
        if self.congruences is not None:
            return QQ
        entries = {entry for m in self._exact_generators for entry in m.dict().values() if entry not in QQ}
        if entries:
            require_pari("a cyclotomic field of coefficients")
        return CyclotomicField(lcm(*[UCF(entry).conductor() for entry in entries])) if entries else QQ

    @cached_property
    def generators(self) -> list[Matrix]:
        """The matrices of the generators of the finite part."""
        return [m.dense_matrix().apply_map(self.field, self.field) for m in self._exact_generators]

    @cached_property
    def matrices(self) -> list[Matrix]:
        """The image of the finite part."""
        size, order = self.size, self.space.group.finite.size
        require(order * 100 * size**2, f"an average over {approximately(order)} matrices", "ask for the series")
        found = [identity_matrix(self.field, size)]
        found[0].set_immutable()
        seen = set(found)
        for m in steps(found, "listing a group"):
            for generator in self.generators:
                new = m * generator
                new.set_immutable()
                if new not in seen:
                    seen.add(new)
                    found.append(new)
        return found

    @cached_property
    def lie_algebra(self) -> list[Entries]:
        """The entries of a basis of the Lie algebra."""
        basis: list[Entries] = [{} for _ in range(self.space.group.dimension)]
        for place, summand in enumerate(self._summands):
            start = self.places.index(place)
            for entries, block in zip(basis, summand.lie_algebra()):
                block = block if place < self._first_dual else -block.transpose()
                entries.update({(start + i, start + j): c for (i, j), c in block.dict().items()})
        return basis

    def coordinate_names(self) -> list[str]:
        """Return the names of the coordinates, and of the variables of a form."""
        size, letters = self.count - 2 * self.space.auxiliary, "xy" if self.space.on_shell else "x"
        names = [f"{letter}{i + 1}" for letter in letters for i in range(size // len(letters))]
        return names + ["X", "Y"] * self.space.auxiliary

    @cached_property
    def ring(self) -> MPolynomialRing:
        """The polynomials in all variables; wide if the generators and their products may need that."""
        names = self.coordinate_names() + [f"w{j + 1}" for j in range(self.size - self.count)]
        require(50 * len(names) ** 2, f"a ring in {len(names)} variables", "ask for the series")
        return multivariate_ring(self.field, names, self.reach)

    @cached_property
    def coordinate_ring(self) -> MPolynomialRing:
        """The polynomials in the coordinates alone."""
        return multivariate_ring(self.field, self.ring.variable_names()[: self.count], self.reach)

    def read(self, value: object) -> MPolynomial:
        """Return a user's polynomial in the coordinates."""
        return polynomial(self.coordinate_ring, read_terms(self.coordinate_ring, value))

    def embed(self, f: MPolynomial, component: int | None = None) -> MPolynomial:
        """Return a polynomial in the coordinates in :attr:`ring`, times one of the `w_j` if that is named."""
        tail = tuple(int(j == component) for j in range(self.size - self.count))
        return polynomial(self.ring, {e + tail: self.field(c) for e, c in terms_of(f).items()})

    def from_components(self, components: Sequence[object]) -> MPolynomial:
        """Return the polynomial of a map."""
        return sum(aligned([self.ring.zero(), *(self.embed(self.read(f), j) for j, f in enumerate(components))]))

    def components(self, f: MPolynomial) -> list[MPolynomial]:
        """Return the map of a polynomial."""
        parts: list[dict[Exponent, Scalar]] = [{} for _ in range(self.count, self.size)]
        for e, c in terms_of(f).items():
            parts[e[self.count :].index(1)][e[: self.count]] = c
        return aligned([polynomial(self.coordinate_ring, part) for part in parts]) if parts else []
