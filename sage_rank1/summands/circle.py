r"""
The groups `S^1 \rtimes F`, where each element of `F` commutes with the circle or inverts it.

Let `K` be the subgroup that commutes. The representations of `S^1 \times K` are products of a weight `a` and a
character of `K`. If `K` is not all of `F`, then an element `r` outside `K` swaps the weights `a` and `-a`, so every
representation is a sum of characters of `F` and of representations induced from `a > 0` ([BHHKSW]_, Section 5).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import cast

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF, power, root_of_unity
from ..arithmetic.exponents import Exponent, Terms, collect
from ..groups.finite.interface import REGULAR, Angles, Character, FiniteElement
from ..groups.finite.parts import TRIVIAL, AbelianPart, read_character, regular
from ..groups.spectra import Spectrum
from ..groups.summand import Core, Entries, Summand
from ..reading.lists import integer
from ..runtime.kinds import Scalar
from .rank_one import RankOne, RankOneSummand

SCALE = "multiply all weights by a common denominator"


class Induced(RankOneSummand):
    """The summand induced from the weight ``label`` and a character of `K`; for weight 0, a character of `F`."""

    __slots__ = ()
    group: CircleStructure

    def _is_doubled(self) -> bool:
        """If so, the basis is `e_1, r e_1, e_2, r e_2, ...`."""
        return self.label != 0 and self.group.part.flip is not None

    def dimension(self) -> int:
        return self.copies() * (1 + self._is_doubled())

    def dual(self) -> Induced:
        return self.group.induced(-self.label, self.owner().conjugate(self.character))

    def spectrum(self, f: FiniteElement) -> Spectrum:
        group, weight, character = self.group, self.label, self.character
        part = group.part
        if part is TRIVIAL:  # the plain circle, whose character is only a multiplicity
            return {(weight, 0): character[0][1]}
        if part.sign(f) < 0 and weight:
            # The square of (z, f) is (1, f^2), and (z, f) swaps the two halves: take both square roots.
            half = part.whole.order(f) // 2
            squares = part.kernel.angles(character, part.whole.multiply(f, f))
            return {(0, angle + shift): r for angle, r in squares.items() for shift in (0, half)}
        spectrum: Terms = {(weight, angle): r for angle, r in self.owner().angles(character, f).items()}
        if self._is_doubled():
            spectrum |= {(-weight, angle): r for angle, r in part.kernel.angles(character, group.flipped(f)).items()}
        return spectrum

    def weights(self) -> list[list[int]]:
        return [([self.label, -self.label] if self._is_doubled() else [self.label]) * self.copies()]

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        part = self.group.part
        if not self._is_doubled():
            return self.owner().matrix(self.character, f)
        whole, cosets = part.whole, [part.whole.identity, part.flip]
        entries = {}
        for column, coset in enumerate(cosets):
            row = column if part.sign(f) > 0 else 1 - column
            k = whole.multiply(whole.inverse(cosets[row]), whole.multiply(f, coset))
            for (i, j), entry in part.kernel.matrix(self.character, k).dict().items():
                entries[2 * i + row, 2 * j + column] = entry
        return matrix(self.dimension(), self.dimension(), entries)

    def core_matrix(self, core: Core) -> Matrix:
        return diagonal_matrix(UCF, [power(core, weight) for weight in self.weights()[0]])

    def lie_algebra(self) -> list[Matrix]:
        return [diagonal_matrix(QQ, row) for row in self.weights()]

    def pairings(self) -> list[Entries]:
        cells = product(enumerate(self.weights()[0]), enumerate(self.dual().weights()[0]))
        return [{(i, j): 1} for (i, a), (j, b) in cells if a == -b]

    def trace(self, core: Core, f: FiniteElement) -> Scalar:
        order = self.group.finite.order(f)
        return sum(r * power(core, a) * root_of_unity(angle, order) for (a, angle), r in self.spectrum(f).items())

    def diagonal(self) -> list[list[int]] | None:
        if self.group.part.flip is not None or self.character == REGULAR:
            return None
        finite, lines = self.group.finite, [line for line, count in self.character for _ in range(count)]
        if len(lines) < self.copies():
            return None
        return [[next(iter(finite.irreducible_angles(line, f))) for line in lines] for f in finite.generators()]


class CircleStructure(RankOne):
    r"""The structure of `S^1 \rtimes F`."""

    dimension = 1

    def flipped(self, k: FiniteElement) -> FiniteElement:
        """Return `r^{-1} k r`."""
        finite, flip = self.finite, self.part.flip
        return finite.multiply(finite.multiply(finite.inverse(flip), k), flip)

    def induced(self, weight: int, character: Character | None = None) -> Induced:
        """Return a summand, with a positive weight if the group inverts the circle. By default it is `\\nu_a`."""
        kernel, character = self.part.kernel, character or regular(self.owner(weight))
        if weight >= 0 or self.part.flip is None:
            return Induced(self, weight, character)
        if character in (REGULAR, kernel.trivial) or isinstance(self.part, AbelianPart):
            return Induced(self, -weight, character)
        return Induced(self, -weight, kernel.decompose(lambda k: kernel.angles(character, self.flipped(k))))

    def summand(self, label: object, character: object) -> Induced:
        weight, part = integer(label, "each weight", SCALE), self.part
        allowed = [part.kernel] if weight or part.flip is None else [part.whole, part.kernel]
        owner, found = read_character(part, character, allowed)
        if owner is self.owner(weight):
            return self.induced(weight, found)

        def angles(f: FiniteElement) -> Angles:
            return collect((angle, r) for (_, angle), r in Induced(self, 1, found).spectrum(f).items())

        return Induced(self, 0, self.finite.decompose(angles))

    def irreducibles_at(self, weight: Exponent) -> Iterator[Induced]:
        (label,) = weight
        if label >= 0 or self.part.flip is None:
            yield from (Induced(self, label, ((line, 1),)) for line in self.owner(label).irreducibles())

    def in_order(self, parts: list[tuple[Summand, int]]) -> list[tuple[Summand, int]]:
        # As in O2Rep, the trivial summands come last.
        lines = [pair for pair in parts if not pair[0].is_moved()][::-1]
        planes = [pair for pair in parts if pair[0].is_moved()]
        if self.part.flip is not None:
            return planes + lines
        return sorted(planes + lines, key=lambda pair: cast(Induced, pair[0]).label)

    @cached_property
    def sign(self) -> Induced:
        """The line on which an element is -1 if it inverts the circle."""
        part, finite = self.part, self.finite
        if isinstance(part, AbelianPart):
            return Induced(self, 0, ((tuple(m // 2 * (sign < 0) for m, sign in zip(part.orders, part.signs)), 1),))
        return Induced(self, 0, finite.decompose(lambda f: {0 if part.sign(f) > 0 else finite.order(f) // 2: 1}))

    def adjoint(self) -> Sequence[Summand]:
        return (self.sign,)


# Each spelling of the circle may use this one structure.
CIRCLE = CircleStructure(TRIVIAL)
