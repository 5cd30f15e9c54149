"""Cartesian tensors and harmonics under a point group."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import NamedTuple, cast

import numpy as np
from sage.structure.element import Matrix

from ..arithmetic.exponents import collect
from ..arithmetic.fields import over_one_field
from ..groups.finite.interface import FiniteElement
from ..groups.spectra import Spectrum
from ..groups.summand import Entries, Summand
from ..reading.arrays import Array
from ..reading.tensors import Layout
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from .matrices import MatrixStructure, Motion
from .real_harmonics import RealHarmonics, _squares
from .tensors import Tensor


class Restriction(NamedTuple):
    """A group of orthogonal 3 by 3 matrices, and a summand of O(3)."""

    group: MatrixStructure
    model: Tensor | RealHarmonics


class Restricted(Restriction, Summand):
    """Tensors or harmonics under a point group, in the coordinates that they have under O(3)."""

    __slots__ = ()

    def unrestricted(self) -> Summand:
        return self.model

    def scales(self) -> Sequence[Scalar]:
        return self.model.scales()

    def unscaled(self) -> Restricted:
        return self._replace(model=cast(RealHarmonics, self.model.unscaled()))

    def unitary_model(self) -> tuple[Summand, Array, Array] | None:
        if not isinstance(self.model, RealHarmonics):
            return None
        # The unscaled coordinates need no square roots.
        logarithms = [(log(q.denominator()) - log(q.numerator())) / 2 for q in _squares(self.model.l)]
        return self.unscaled(), np.array(logarithms), np.eye(self.dimension())

    def pair(self) -> tuple[object, object]:
        return self.model.pair()

    def dimension(self) -> int:
        return self.model.dimension()

    def layout(self) -> Layout | None:
        return self.model.layout()

    def is_moved(self) -> bool:
        return bool(self.group.dimension) and any(self.weights()[0])

    def dual(self) -> Restricted:
        return self

    def spectrum(self, f: FiniteElement) -> Spectrum:
        inversion = self.model.group.finite.generators()[0]
        parts = [
            (part.dimension() // 2, any([key[-1] for key in part.spectrum(inversion)])) for part in self.model.models()
        ]
        return collect(item for l, is_odd in parts for item in _harmonic_spectrum(self.group, l, is_odd, f).items())

    def weights(self) -> list[list[int]]:
        found = self.spectrum(self.group.finite.identity)
        return [sorted([a for (a, _), r in found.items() for _ in range(r)], reverse=True)]

    def has_weight_basis(self) -> list[bool]:
        return [not self.is_moved()]

    def in_weight_basis(self) -> Summand | None:
        return self.models()[0].in_weight_basis() if self.is_moved() else self

    def models(self) -> Sequence[Summand]:
        return [self.group.image_of([self], lambda blocks, _: blocks[0])]

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        return self.model.at(self.group.defining.finite_matrix(f))

    def core_matrix(self, core: Motion) -> Matrix:
        return self.model.at(core.matrix)

    def lie_algebra(self) -> list[Matrix]:
        return over_one_field([self.model.at(m, is_derivation=True) for m in self.group.defining.lie])

    def pairings(self) -> list[Entries]:
        return self.model.pairings()

    def is_plainly_rational(self) -> bool:
        return self.model.is_plainly_rational() and self.group.defining.is_plainly_rational()


@cached(4096)
def _harmonic_spectrum(group: MatrixStructure, l: int, is_odd: bool, f: FiniteElement) -> Spectrum:
    """Return the eigenvalues on the harmonics of one degree, from those of the rotation on its plane."""
    order = group.finite.order(f)
    vectors = sorted([e for e, r in group.defining.spectrum(f).items() for _ in range(r)])
    determinant = sum([angle for _, angle in vectors]) % order
    # Times its determinant, the matrix is a rotation: with the eigenvalues 1, x and 1/x.
    a, angle = max([(a, (angle + determinant) % order) for a, angle in vectors])
    return collect(((m * a, (m * angle + determinant * is_odd) % order), 1) for m in range(-l, l + 1))
