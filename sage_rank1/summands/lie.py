"""
The structure of a compact connected Lie group, and its irreducible summands.

Its torus is that of a cover: a weight is the Dynkin labels of each simple factor and, for U(n), then the sum of its `n`
integers. The basis of the Lie algebra has the circles, then `E` for each positive root of each factor, and then `F`.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain, product
from math import prod
from operator import add, sub
from typing import NamedTuple, cast

from sage.matrix.special import diagonal_matrix, identity_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF
from ..arithmetic.exponents import Exponent, Terms
from ..arithmetic.multilinear import between_identities
from ..arithmetic.root_systems import (
    SimpleType,
    dominant,
    labels_of,
    root_system,
)
from ..groups.finite.interface import FiniteElement
from ..groups.finite.parts import TRIVIAL
from ..groups.interface import Group
from ..groups.spectra import Spectrum
from ..groups.summand import Coordinates, Entries, Harmonic, Summand
from ..reading.lists import integers, is_container, settled
from ..reading.points import Block
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from . import forms as su2
from .weight_bases import Label, basis_weights, monomials, multiplicities, pairing, root_vectors

# An element is a word. With a place in the torus, a letter is that circle's point; with a later place in the basis of
# the Lie algebra, it is the exponential of that multiple.
Word = tuple[tuple[int, Scalar], ...]


class HighestWeight(NamedTuple):
    """A dominant weight of a group."""

    group: LieStructure
    weight: Exponent


class Irreducible(HighestWeight, Summand):
    """The summand with a highest weight. With several simple factors, the index of the last runs fastest."""

    __slots__ = ()

    def labels(self) -> list[Label]:
        """Return the representation of each simple factor."""
        group = self.group
        return [
            Label(kind, self.weight[system.first : system.first + kind[1]])
            for kind, system in zip(group.kinds, group.simple)
        ]

    def _charges(self) -> Exponent:
        """Return the weight under the centre."""
        return self.weight[self.group.rank - self.group.is_unitary :]

    def pair(self) -> tuple[object, object]:
        return self.group.public_weight(self.weight), "trivial"

    def dimension(self) -> int:
        return prod([label.dimension() for label in self.labels()])

    def axes(self) -> tuple[int, ...]:
        return tuple([size for label in self.labels() if (size := label.dimension()) > 1])

    def is_moved(self) -> bool:
        return any(self.weight)

    def dual(self) -> Irreducible:
        highest = [
            dominant(tuple([-a for a in label.highest]), root_system(label.kind).simple) for label in self.labels()
        ]
        return self._replace(weight=(*chain(*highest), *[-a for a in self._charges()]))

    def highest(self, f: FiniteElement) -> Spectrum:
        return {(*self.weight, 0): 1}

    def spectrum(self, f: FiniteElement) -> Spectrum:
        parts, tail = list(map(multiplicities, self.labels())), (*self._charges(), 0)
        count = prod(map(len, parts))
        require(count * 300, f"a list of {approximately(count)} weights", "use a smaller representation")
        found: Terms = {(): 1}
        for of_factor in parts:
            found = {e + a: r * s for e, r in found.items() for a, s in of_factor.items()}
        return {e + tail: r for e, r in found.items()}

    def form_coordinates(self) -> Coordinates | None:
        return Coordinates.BINARY if self.group.is_su2() else None

    def harmonics(self) -> Sequence[Harmonic]:
        # Binary forms have the same basis.
        return su2.SU2.summand(self.weight[0], "trivial").harmonics() if self.group.is_su2() else ()

    def slice(self) -> list[int]:
        return su2.SU2.summand(self.weight[0], "trivial").slice() if self.group.is_su2() else []

    def weights(self) -> list[list[int]]:
        require(
            self.dimension() * 100 * self.group.rank,
            f"a basis of {approximately(self.dimension())} vectors",
            "ask for a series",
        )
        columns = [(*chain(*choice), *self._charges()) for choice in product(*map(basis_weights, self.labels()))]
        return list(map(list, zip(*columns)))

    def has_weight_basis(self) -> list[bool]:
        return [True] * self.group.rank

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        return identity_matrix(QQ, self.dimension(), sparse=True)

    def lie_algebra(self) -> list[Matrix]:
        return _lie_algebra(self)

    def core_matrix(self, core: Word) -> Matrix:
        size, rank = self.dimension(), self.group.rank
        found = identity_matrix(UCF, size, sparse=True)
        for place, value in steps(core, "a matrix"):
            if place < rank:
                exponents = [self.group.public_weight(weight)[place] for weight in zip(*self.weights())]
                found *= diagonal_matrix(UCF, [value**k for k in exponents])
            else:
                found *= sum([value**k * power for k, power in enumerate(_divided_powers(self, place))])
        return found

    def pairings(self) -> list[Entries]:
        found: Entries = {(0, 0): QQ.one()}
        for label, dual in zip(self.labels(), self.dual().labels()):
            n, of_factor = label.dimension(), pairing(label, dual)
            found = {(i * n + k, j * n + m): c * d for (i, j), c in found.items() for (k, m), d in of_factor.items()}
        return [found]

    def diagonal(self) -> list[list[int]] | None:
        return None if self.group.simple else []

    def is_plainly_irreducible(self) -> bool:
        return True

    def is_plainly_rational(self) -> bool:
        return True

    def block(self, places: Sequence[int]) -> Block:
        moved = [label for label in self.labels() if any(label.highest)]
        if len(moved) == 1 and (degree := abs(moved[0].form_degree())):
            return Block(places, self.axes(), monomials=monomials(moved[0].kind[1] + 1, degree))
        if len(moved) == 1 and moved[0].is_matrices():
            return Block(places, self.axes(), matrix_size=moved[0].kind[1] + 1)
        return super(HighestWeight, self).block(places)


@cached(64)
def _lie_algebra(summand: Irreducible) -> list[Matrix]:
    """Return the matrices of the basis of the Lie algebra."""
    labels, size = summand.labels(), summand.dimension()
    sides: tuple[list[Matrix], list[Matrix]] = [], []
    for i, label in enumerate(labels):
        before, after = (
            prod([other.dimension() for other in labels[:i]]),
            prod([other.dimension() for other in labels[i + 1 :]]),
        )
        for found, matrices in zip(sides, root_vectors(label)):
            found += matrices if size == label.dimension() else [between_identities(m, before, after) for m in matrices]
    return [*[diagonal_matrix(QQ, row) for row in summand.weights()], *sides[0], *sides[1]]


@cached(1024)
def _divided_powers(summand: Irreducible, place: int) -> list[Matrix]:
    """Return the terms of the exponential series of a root vector."""
    vector, found = summand.lie_algebra()[place], [identity_matrix(QQ, summand.dimension(), sparse=True)]
    while power := found[-1] * vector / len(found):
        found.append(power)
    return found


class LieStructure(Group):
    """
    The structure of a group with simple factors of some ``kinds``, which may be that of U(n).

    Its weights are those on which the labels at the places ``spinors`` have an even sum.
    """

    def __init__(self, name: str, kinds: tuple[SimpleType, ...], is_unitary: bool, spinors: Sequence[int]) -> None:
        self.name, self.kinds, self.is_unitary, self._spinors = name, kinds, is_unitary, spinors
        self.finite = TRIVIAL.prepared().whole
        *firsts, semisimple = accumulate([rank for _, rank in kinds], initial=0)
        self.simple = self.untwisted = tuple([root_system(kind)._replace(first=i) for kind, i in zip(kinds, firsts)])
        self.rank = semisimple + is_unitary
        self.dimension = sum([system.dimension() for system in self.simple]) + is_unitary
        *starts, count = accumulate([len(system.positive) for system in self.simple], initial=0)
        self.root_places = [(self.rank + start, self.rank + count + start) for start in starts]

    def public_weight(self, weight: Exponent) -> Exponent:
        if not self.is_unitary:
            return weight
        above_last = [*accumulate(weight[-2::-1], initial=0)][::-1]
        last = (weight[-1] - sum(above_last)) // self.rank
        return tuple([a + last for a in above_last])

    def own_weight(self, weight: Sequence[int]) -> Exponent:
        """Return the inverse of :meth:`public_weight`."""
        return (*map(sub, weight, weight[1:]), sum(weight)) if self.is_unitary else tuple(weight)

    def faithful(self, f: FiniteElement) -> Sequence[Exponent]:
        units = [tuple([int(i == j) for j in range(self.rank)]) for i in range(self.rank)]
        basis = [
            tuple(map(add, unit, units[self._spinors[0]])) if i in self._spinors else unit
            for i, unit in enumerate(units)
        ]
        return [(*self.own_weight(weight), 0) for weight in basis]

    def summand(self, label: object, character: object) -> Irreducible:
        if not (isinstance(character, str) and character == "trivial"):
            raise ValueError(f"{self.name} is connected, so the character of a summand must be 'trivial'")
        given = settled(label)
        weight = integers(given if is_container(given) else [given], "entry of a highest weight")
        if not is_container(given) and weight == (0,):
            weight *= self.rank
        entries = "falling integers" if self.is_unitary else "Dynkin labels"
        if len(weight) != self.rank:
            raise ValueError(
                f"a highest weight of {self.name} has the length {self.rank}, as a tuple of {entries}, "
                f"but {weight} has the length {len(weight)}"
            )
        labels = self.own_weight(weight)
        if min(labels[: self.rank - self.is_unitary], default=0) < 0:
            rule = "its entries must not rise" if self.is_unitary else "its Dynkin labels must not be negative"
            raise ValueError(f"the weight {weight} of {self.name} is not dominant: {rule}")
        if sum([weight[i] for i in self._spinors]) % 2:
            cover = self.name.replace("SO", "Spin")
            raise ValueError(f"the weight {weight} belongs only to the cover {cover}, and not to {self.name}")
        return Irreducible(self, labels)

    def irreducibles_at(self, weight: Exponent) -> list[Irreducible]:
        return [Irreducible(self, weight)]

    def linear_form(self) -> Irreducible | None:
        return Irreducible(self, (1,)) if self.is_su2() else None

    def in_order(self, parts: list[tuple[Summand, int]]) -> list[tuple[Summand, int]]:
        return sorted(parts, key=lambda pair: (pair[0].dimension(), [-a for a in cast(Irreducible, pair[0]).weight]))

    def in_factor(self, i: int, label: Exponent) -> Irreducible:
        """Return the summand with a highest weight under one simple factor, on which the rest acts trivially."""
        first = self.simple[i].first
        return Irreducible(self, (*[0] * first, *label, *[0] * (self.rank - first - len(label))))

    def adjoint(self) -> Sequence[Summand]:
        parts = [self.in_factor(i, labels_of(system.marks, system.simple)) for i, system in enumerate(self.simple)]
        return parts + [Irreducible(self, (0,) * self.rank)] * self.is_unitary
