"""A Cartesian tensor as a summand, for SO(2), O(2), SO(3) and O(3)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..reading.shapes import Layout, layout, read_shape
from .circle_family import CircleGroup, O2Group
from .circle_structure import CircleStructure
from .finite import FiniteElement
from .group import RankOneGroup
from .harmonics import EPSILON, Part, harmonic_parts
from .interface import Core, Entries, Harmonic, Summand, spectrum_of
from .numbers import UCF
from .rank_one import RankOne
from .su2_family import RotationGroup
from .tensors import Spectrum


class Shaped(NamedTuple):
    """A group, a shape in index notation, and whether traces vanish and whether reflections add a sign."""

    group: RankOne
    shape: str
    traceless: bool
    pseudo: bool


class Tensor(Shaped, Summand):
    """The tensors of one shape. The coordinates are their independent components."""

    __slots__ = ()

    def layout(self) -> Layout:
        return layout(self.shape, self.traceless, 3 if self.group.roots else 2)

    def harmonics(self) -> Sequence[Harmonic]:
        return _harmonics(self)

    def _model(self) -> list[Summand]:
        return [summand for part in self.harmonics() for summand in part.model]

    def pair(self) -> tuple[str, tuple[bool, bool]]:
        return self.shape, (self.traceless, self.pseudo)

    def dimension(self) -> int:
        return len(self.layout().independent)

    def is_moved(self) -> bool:
        return any(part.order for part in self.harmonics())

    def dual(self) -> Tensor:
        return self

    def spectrum(self, f: FiniteElement) -> Spectrum:
        return spectrum_of(self._model(), f)

    def weights(self) -> list[list[int]]:
        return [[a for summand in self._model() for a in summand.weights()[0]]]

    def _on_indices(self, m: Matrix, is_derivation: bool = False) -> Matrix:
        """Return the matrix by which ``m`` acts on all indices at once, or on each in turn."""
        shape = self.layout()
        tensors = np.array(shape.basis.list(), object).reshape((-1,) + (shape.size,) * shape.rank)
        entries = np.array(m.list(), object).reshape(m.dimensions())
        total = 0 * tensors if is_derivation else tensors
        for axis in range(1, shape.rank + 1):
            moved = np.moveaxis(np.tensordot(entries, tensors if is_derivation else total, (1, axis)), 0, axis)
            total = total + moved if is_derivation else moved
        return matrix(m.base_ring(), [list(np.moveaxis(total, 0, -1)[index]) for index in shape.independent])

    def finite_matrix(self, f: FiniteElement) -> Matrix:
        shape, is_reflection = self.layout(), f != self.group.finite.identity
        # The finite part is -1 in space, and mirrors the second axis in the plane.
        turns = [shape.rank if shape.size == 3 else sum(index) for index in shape.independent]
        return matrix.diagonal(QQ, [(-1) ** (is_reflection * (k + self.pseudo)) for k in turns], sparse=False)

    def core_matrix(self, core: Core) -> Matrix:
        if self.layout().size == 2:
            cos, sin = (core + core.conjugate()) / 2, (core - core.conjugate()) / (2 * UCF.gen(4))
            core = matrix(UCF, [[cos, -sin], [sin, cos]])
        return self._on_indices(core)

    def lie_algebra(self) -> list[Matrix]:
        turns = -EPSILON if self.layout().size == 3 else -EPSILON[2:, :2, :2]
        return [self._on_indices(matrix(QQ, turn.tolist()), is_derivation=True) for turn in turns]

    def pairings(self) -> list[Entries]:
        basis = self.layout().basis
        return [(basis * basis.T).dict()]

    def is_plainly_rational(self) -> bool:
        return True


def _model(tensor: Tensor, part: Part) -> tuple[Summand, ...]:
    group, has_reflections = tensor.group, tensor.group.finite.size > 1
    if not isinstance(group, CircleStructure):
        sign = (tensor.layout().rank + tensor.pseudo) % 2
        return (group.summand(2 * part.spin, (sign,) if has_reflections else "trivial"),)
    if part.spin:
        return tuple(group.induced(a) for a in (part.spin, -part.spin)[: 2 - has_reflections])
    return (group.sign if part.is_odd and has_reflections else group.summand(0, "trivial"),)


@lru_cache(maxsize=64)
def _harmonics(tensor: Tensor) -> list[Harmonic]:
    parts = harmonic_parts(tensor.layout(), tensor.pseudo)
    columns = iter((~matrix(QQ, [row for part in parts for row in part.read])).columns())
    spins, found = [part.spin for part in parts], []
    for i, part in enumerate(parts):
        read = [{j: int(c) for j, c in row.dict().items()} for row in part.read]
        write = [
            {j: Fraction(int(c.numerator()), int(c.denominator())) for j, c in next(columns).dict().items()}
            for _ in read
        ]
        copy, copies = spins[:i].count(part.spin), spins.count(part.spin)
        suffix = "" if copies == 1 else ascii_lowercase[copy] if copies <= 26 else f"_{copy + 1}"
        order = part.spin * tensor.group.winding
        found.append(Harmonic(order, read, write, _model(tensor, part), f"{part.spin}{suffix}"))
    return found


def tensor_of(group: RankOneGroup, shape: object, traceless: bool, pseudo: bool) -> Tensor:
    """Return the summand that a user names."""
    text = read_shape(shape)
    has_traces = sum(map(str.isalpha, text)) > 1
    found = Tensor(group.structure, text, traceless and has_traces, pseudo and group.structure.finite.size > 1)
    found.layout()
    return found


def require_orthogonal(group: object) -> None:
    """Refuse a group that does not act on the plane or on space."""
    if not isinstance(group, (CircleGroup, O2Group, RotationGroup)):
        raise TypeError(f"the group must be CircleGroup() for SO(2), O2Group(), SO3Group() or O3Group(), not {group!r}")
