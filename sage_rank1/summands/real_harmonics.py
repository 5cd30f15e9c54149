r"""
The coefficients of real spherical harmonics as summands, and the restriction of those and of tensors to a point group.

The orthonormal harmonic `Y_{lm}` is a positive multiple of `h_m = r^l P_l^{(|m|)}(z/r) \, r^{-|m|} \, c`, where `c` is
the real part of `(x + iy)^m`, or for negative `m` the imaginary part of `(x + iy)^{|m|}`. In the coefficients of
suitable rational multiples of the `h_m`, all matrices of the Lie algebra are rational. Those *unscaled* coordinates are
also the real coordinates of a binary form, so chains of transvectants serve. They differ from the orthonormal ones by
the factors

.. MATH::

    \sqrt{s_m}, \qquad s_0 = 1, \quad s_m = \binom{2l}{l + m} \Big/ 2 \binom{2l}{l}.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import comb, factorial, log, perm
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.fields import exact_matrices, in_field, smallest_field
from ..arithmetic.radicals import radical
from ..groups.finite.interface import FiniteElement
from ..groups.spectra import Spectrum
from ..groups.summand import Coordinates, Entries, Harmonic, Summand
from ..reading.arrays import Array
from ..reading.lists import require_summands
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from .rank_one import RankOne
from .tensors import EPSILON, ROTATIONS, from_rotations

RING = PolynomialRing(QQ, "x, y, z")


@cached(64)
def _solid_harmonics(l: int) -> tuple[list[MPolynomial], list[MPolynomial], Matrix]:
    """Return the basis of the unscaled coordinates, some monomials, and what reads the coordinates off those."""
    (x, y, z), basis = RING.gens(), []
    for m in range(-l, l + 1):
        k = abs(m)
        legendre = sum(
            (-1) ** j
            * comb(l, j)
            * comb(2 * l - 2 * j, l)
            * perm(l - 2 * j, k)
            * z ** (l - 2 * j - k)
            * (x**2 + y**2 + z**2) ** j
            for j in range((l - k) // 2 + 1)
        )
        around = sum((-1) ** (j // 2) * comb(k, j) * x ** (k - j) * y**j for j in range(m < 0, k + 1, 2))
        basis.append(legendre * around * QQ(((2 if k else 1) * factorial(l - k), factorial(l))))
    # A harmonic polynomial is determined by its terms of degree at most 1 in one variable.
    monomials = [x**i * y ** (l - e - i) * z**e for e in (0, 1) for i in range(l - e + 1)]
    return basis, monomials, ~matrix([[h.monomial_coefficient(monomial) for h in basis] for monomial in monomials])


@cached(64)
def _squares(l: int) -> list[Scalar]:
    return [QQ((comb(2 * l, l + m), (2 if m else 1) * comb(2 * l, l))) for m in range(-l, l + 1)]


def _in_orthonormal_coordinates(l: int, m: Matrix) -> Matrix:
    """Return a matrix on the unscaled coordinates as one on the coefficients of the orthonormal harmonics."""
    entries = {(i, j): (c, radical(_squares(l)[j] / _squares(l)[i])) for (i, j), c in m.dict().items()}
    field = smallest_field([c for pair in zip(*entries.values()) for c in pair])
    return matrix(
        field,
        *m.dimensions(),
        {at: in_field(c, field) * in_field(root, field) for at, (c, root) in entries.items()},
        sparse=False,
    )


class Spherical(NamedTuple):
    """O(3) or SO(3), a degree `l`, the sign of `-I`, and whether the coordinates are those of orthonormal harmonics."""

    group: RankOne
    l: int
    sign: int
    is_orthonormal: bool = True
    has_group_basis: bool = False


class RealHarmonics(Spherical, Summand):
    """The real spherical harmonics of one degree, with `m` from `-l` to `l`."""

    __slots__ = ()

    def _model(self) -> Summand:
        """Return the same representation as binary forms."""
        return self.group.summand(2 * self.l, (int(self.sign < 0),) if self.group.finite.size > 1 else "trivial")

    def pair(self) -> tuple[object, object]:
        return f"{self.l}{'e' if self.sign > 0 else 'o'}", "trivial"

    def dimension(self) -> int:
        return 2 * self.l + 1

    def is_moved(self) -> bool:
        return self.l > 0

    def dual(self) -> RealHarmonics:
        return self

    def spectrum(self, f: FiniteElement) -> Spectrum:
        return self._model().spectrum(f)

    def weights(self) -> list[list[int]]:
        return [list(range(2 * self.l, -2 * self.l - 1, -2))]

    def form_coordinates(self) -> Coordinates | None:
        return None if self.has_group_basis else Coordinates.SPACE

    def lie_basis(self) -> str | None:
        return None if self.has_group_basis else ROTATIONS

    def in_group_basis(self) -> RealHarmonics:
        return self._replace(has_group_basis=True)

    def has_weight_basis(self) -> list[bool]:
        return [False]

    def models(self) -> list[Summand]:
        return [self._model()]

    def in_weight_basis(self) -> Summand:
        return self._model()

    def scales(self) -> Sequence[Scalar]:
        return _squares(self.l) if self.is_orthonormal and self.l else ()

    def unscaled(self) -> RealHarmonics:
        return self._replace(is_orthonormal=False)

    @cached(256)
    def unitary_model(self) -> tuple[Summand, Array, Array]:
        l, unitary = self.l, np.eye(2 * self.l + 1, dtype=complex)
        for m in range(1, l + 1):
            unitary[[l - m, l + m]] = 0
            unitary[l - m, [l + m, l - m]] = np.array([1, 1j]) / 2**0.5
            unitary[l + m, [l + m, l - m]] = (-1) ** m * np.array([1, -1j]) / 2**0.5
        return self._model(), np.array([-log(comb(2 * l, j)) / 2 for j in range(2 * l + 1)]), unitary

    def harmonics(self) -> Sequence[Harmonic]:
        places = range(2 * self.l, -1, -1)
        read, write = [{j: 1} for j in places], [{j: Fraction(1)} for j in places]
        return [Harmonic(2 * self.l, read, write, (self._model(),), str(self.l))]

    def at(self, m: Matrix, is_derivation: bool = False) -> Matrix:
        """Return the image of an orthogonal matrix, or of an antisymmetric one in the Lie algebra."""
        basis, monomials, reader = _solid_harmonics(self.l)
        point = vector(RING.change_ring(m.base_ring()).gens()) * m  # the inverse, or minus the operator
        if is_derivation:
            images = [vector(h.gradient()) * point for h in basis]
        else:
            images = [point.base_ring()(h(*point)) * (m.det() if self.sign != (-1) ** self.l else 1) for h in basis]
        found = reader * matrix(m.base_ring(), [[h[monomial.exponents()[0]] for h in images] for monomial in monomials])
        return _in_orthonormal_coordinates(self.l, found) if self.is_orthonormal else found

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        return identity_matrix(QQ, self.dimension()) * (1 if f == self.group.finite.identity else self.sign)

    def core_matrix(self, core: Matrix) -> Matrix:
        return self.at(exact_matrices([core.rows()])[0])

    def lie_algebra(self) -> list[Matrix]:
        rotations = [self.at(matrix(QQ, turn.tolist()), is_derivation=True) for turn in -EPSILON]
        return from_rotations(rotations) if self.has_group_basis else rotations

    def pairings(self) -> list[Entries]:
        return [{(i, i): 1 if self.is_orthonormal else ~square for i, square in enumerate(_squares(self.l))}]

    def is_plainly_rational(self) -> bool:
        return not self.has_group_basis and (self.l < 2 or not self.is_orthonormal)


def real_harmonics(group: RankOne, l: int, sign: int) -> RealHarmonics:
    """Return the summand that a user names. Under SO(3) the sign means nothing."""
    require_summands(l // 5)
    return RealHarmonics(group, l, sign if group.finite.size > 1 else (-1) ** l)
