"""A summand whose coordinates anticommute. The group acts on it as on the even one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.structure.element import Matrix

from ..reading.shapes import Layout
from .finite import FiniteElement
from .interface import Core, Entries, Harmonic, Summand
from .tensors import Spectrum


class Wrapped(NamedTuple):
    """An even summand."""

    model: Summand


class Odd(Wrapped, Summand):
    """The summand ``model``, with anticommuting coordinates."""

    __slots__ = ()
    is_odd = True

    def even(self) -> Summand:
        return self.model

    def dual(self) -> Odd:
        return Odd(self.model.dual())

    def pair(self) -> tuple[object, object]:
        return self.model.pair()

    def dimension(self) -> int:
        return self.model.dimension()

    def axes(self) -> tuple[int, ...]:
        return self.model.axes()

    def is_moved(self) -> bool:
        return self.model.is_moved()

    def spectrum(self, f: FiniteElement) -> Spectrum:
        return self.model.spectrum(f)

    def weights(self) -> list[list[int]]:
        return self.model.weights()

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        return self.model.finite_matrix(f)

    def core_matrix(self, core: Core) -> Matrix:
        return self.model.core_matrix(core)

    def lie_algebra(self) -> list[Matrix]:
        return self.model.lie_algebra()

    def pairings(self) -> list[Entries]:
        return self.model.pairings()

    def diagonal(self) -> list[list[int]] | None:
        return self.model.diagonal()

    def harmonics(self) -> Sequence[Harmonic]:
        return self.model.harmonics()

    def layout(self) -> Layout | None:
        return self.model.layout()
