r"""
The groups `SU(2) \times F`, and their quotients by the centre of SU(2).

An irreducible representation is the binary forms of some degree `d`, times an irreducible character of `F`. The forms
have the basis `e_1^d, e_1^{d-1} e_2, ..., e_2^d`, of weights `d, d - 2, ..., -d`. So the multiplicity of the invariants
is that of weight 0 less that of weight 2, and Weyl's factor is `1 - z^2`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import comb

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix, identity_matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF, root_of_unity
from ..arithmetic.exponents import Exponent
from ..arithmetic.root_systems import root_system
from ..groups.finite.interface import FiniteElement
from ..groups.finite.parts import TRIVIAL, FinitePart, read_character
from ..groups.spectra import Spectrum
from ..groups.summand import Coordinates, Core, Entries, Harmonic, Summand
from ..reading.lists import natural, require_summands
from ..reading.points import Block
from ..runtime.kinds import Scalar
from .rank_one import RankOne, RankOneSummand


class Forms(RankOneSummand):
    """The binary forms of degree ``label``, times a character of `F`, whose index runs fastest."""

    __slots__ = ()
    group: SU2Structure

    def dimension(self) -> int:
        return (self.label + 1) * self.copies()

    def dual(self) -> Forms:
        return self._replace(character=self.owner().conjugate(self.character))

    def spectrum(self, f: FiniteElement) -> Spectrum:
        angles = self.owner().angles(self.character, f)
        return {(a, angle): r for a in range(-self.label, self.label + 1, 2) for angle, r in angles.items()}

    def highest(self, f: FiniteElement) -> Spectrum:
        return {(self.label, angle): r for angle, r in self.owner().angles(self.character, f).items()}

    def weights(self) -> list[list[int]]:
        copies = self.copies()
        return [[a for a in range(self.label, -self.label - 1, -2) for _ in range(copies)]]

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        block, size = self.owner().matrix(self.character, f), self.label + 1
        if block.nrows() == 1:
            return matrix(block.base_ring(), size, size, block[0, 0])
        return identity_matrix(block.base_ring(), size).tensor_product(block, subdivide=False)

    def _on_copies(self, block: Matrix) -> Matrix:
        """Return a matrix on one binary form as one on all its copies."""
        copies = self.copies()
        return (
            block if copies == 1 else block.tensor_product(identity_matrix(block.base_ring(), copies), subdivide=False)
        )

    def core_matrix(self, core: Core) -> Matrix:
        lift, d = self.group.lift(core), self.label
        first, second = (PolynomialRing(UCF, "y")(list(column)) for column in lift.columns())
        columns = [(first ** (d - i) * second**i).padded_list(d + 1) for i in range(d + 1)]
        return self._on_copies(matrix(UCF, columns).transpose() / lift.det() ** (d // 2))

    def lie_algebra(self) -> list[Matrix]:
        d = self.label
        raising = matrix(QQ, d + 1, d + 1, {(i - 1, i): i for i in range(1, d + 1)})
        lowering = matrix(QQ, d + 1, d + 1, {(i + 1, i): d - i for i in range(d)})
        return list(map(self._on_copies, (diagonal_matrix(QQ, range(d, -d - 1, -2)), raising, lowering)))

    def pairings(self) -> list[Entries]:
        d, copies = self.label, self.copies()
        return [
            {(k * copies + i, (d - k) * copies + j): QQ(((-1) ** k, comb(d, k))) for k in range(d + 1)}
            for i, j in product(range(copies), repeat=2)
        ]

    def trace(self, core: Core, f: FiniteElement) -> Scalar:
        lift, finite = self.group.lift(core), self.owner()
        before, value = UCF.zero(), UCF.one()
        for _ in range(self.label):
            before, value = value, lift.trace() * value - lift.det() * before
        angles = finite.angles(self.character, f)
        of_f = sum(r * root_of_unity(angle, finite.order(f)) for angle, r in angles.items())
        return of_f * value / lift.det() ** (self.label // 2)

    def form_coordinates(self) -> Coordinates:
        return Coordinates.BINARY

    def mixes_forms(self) -> bool:
        return self.copies() > 1

    def blocks(self, places: Sequence[int]) -> list[Block]:
        axes = (self.label + 1,) if self.label else ()
        return [Block(list(places[copy :: self.copies()]), axes, is_form=True) for copy in range(self.copies())]

    def harmonics(self) -> Sequence[Harmonic]:
        rows = [range(copy, self.dimension(), self.copies()) for copy in range(self.copies())]
        return [Harmonic(self.label, [{i: 1} for i in row], [{i: Fraction(1)} for i in row], (self,)) for row in rows]

    def slice(self) -> list[int]:
        # Move a root of the first form to infinity and, if it has another, that one to 0.
        return [0, self.copies() * self.label][: self.label]


class SU2Structure(RankOne):
    r"""The structure of `SU(2) \times F`."""

    dimension = 3
    simple = untwisted = (root_system(("A", 1)),)
    root_places = ((1, 2),)

    def lift(self, core: Core) -> Matrix:
        """Return a real multiple of a matrix in SU(2) that lies over ``core``."""
        return core

    def summand(self, label: object, character: object) -> Forms:
        degree = natural(label, "each degree")
        _, found = read_character(self.part, character, [self.finite])
        require_summands(degree // 10)
        return Forms(self, degree, found)

    def irreducibles_at(self, weight: Exponent) -> Iterator[Forms]:
        return (Forms(self, weight[0], ((irreducible, 1),)) for irreducible in self.finite.irreducibles())

    def adjoint(self) -> Sequence[Summand]:
        return (Forms(self, 2, self.finite.trivial),)

    def linear_form(self) -> Summand:
        return Forms(self, 1, self.finite.trivial)


# Each spelling of SU(2) has this one structure.
SU2 = SU2Structure(TRIVIAL)


class RotationStructure(SU2Structure):
    r"""The structure of `SO(3) \times F`, which is called ``name``. Spin `l` is the forms of degree `2l`."""

    winding = 2

    def __init__(self, part: FinitePart, name: str) -> None:
        super().__init__(part)
        self._name = name

    def summand(self, label: object, character: object) -> Forms:
        if (degree := natural(label, "each degree")) % 2:
            raise ValueError(f"{self._name} acts on binary forms of even degree only, not {degree}; use SU2Group")
        return super().summand(degree, character)

    def lift(self, core: Core) -> Matrix:
        # Each row is four times a coordinate of the unit quaternion times the quaternion; no square root is needed.
        skew = [core[2, 1] - core[1, 2], core[0, 2] - core[2, 0], core[1, 0] - core[0, 1]]
        even = core + core.transpose() + 1 - core.trace()
        rows = [[1 + core.trace(), *skew], *([s, *row] for s, row in zip(skew, even))]
        w, x, y, z = next(row for row in rows if any(row))
        i = UCF.gen(4)
        return matrix(UCF, [[w + i * z, -y + i * x], [y + i * x, w - i * z]])


SO3 = RotationStructure(TRIVIAL, "SO(3)")
