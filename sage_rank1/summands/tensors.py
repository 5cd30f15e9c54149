r"""
Cartesian tensors as summands, for SO(2), O(2), SO(3) and O(3).

Their harmonic decomposition has rational coefficients.

In space, contract some indices with `\delta` and at most once with `\epsilon`, and the `l` that are left with the null
vector `(X^2 - Y^2, i (X^2 + Y^2), 2XY)`. That gives a binary form of order `2l`, and by the first fundamental theorem
such maps span all equivariant ones. In the plane, contract each index with `(1, i)` or with `(1, -i)`.

Maps of the same rank are made orthogonal in the order in which they come, so the parts are orthogonal tensors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sage.combinat.permutation import Permutation
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF
from ..arithmetic.fields import exact_matrices, over_one_field
from ..groups.finite.interface import FiniteElement
from ..groups.spectra import Spectrum
from ..groups.summand import Coordinates, Core, Entries, Harmonic, Summand, spectrum_of
from ..reading.tensors import Layout, layout, read_shape, read_traces
from ..runtime.cache import cached
from ..runtime.progress import steps
from .circle import CircleStructure
from .harmonic_parts import Part, as_harmonics
from .rank_one import RankOne
from .tensor_characters import spins_of

Integers: TypeAlias = NDArray[np.int64]

EPSILON = np.zeros((3, 3, 3), np.int64)
for _index in permutations(range(3)):
    EPSILON[_index] = Permutation([i + 1 for i in _index]).signature()
# Each contraction multiplies an entry by at most 4, so smaller entries stay within a word.
WORD_ENTRY = 2**40
# The name of the real basis of the Lie algebra.
ROTATIONS = "rotations"


def from_rotations(rotations: Sequence[Matrix]) -> list[Matrix]:
    """Return the group's own basis of the Lie algebra, from the generators of the rotations about the axes."""
    i, *turns = over_one_field([exact_matrices([[[QQbar.gen()]]])[0], *rotations])
    if len(turns) == 1:
        return [-i[0, 0] * turns[0]]
    x, y, z = turns
    return [-2 * i[0, 0] * z, -i[0, 0] * x - y, -i[0, 0] * x + y]


class HarmonicPart(NamedTuple):
    """A part of rank ``spin``, whose components are the rows of ``read``. In the plane it may be a pseudoscalar."""

    spin: int
    is_odd: bool
    read: Matrix


def _pairings(axes: Sequence[int], count: int) -> Iterator[list[tuple[int, int]]]:
    """Iterate over the ways to choose so many disjoint pairs of axes."""
    if not count:
        yield []
        return
    for i, j in combinations(range(len(axes)), 2):
        rest = [axis for axis in axes[i + 1 :] if axis != axes[j]]
        yield from ([(axes[i], axes[j]), *others] for others in _pairings(rest, count - 1))


def _contractions(tensors: Integers, rank: int, spin: int) -> Iterator[Integers]:
    """Iterate over the contractions that leave ``spin`` indices. The first axis lists the tensors."""
    axes = range(1, rank + 1)
    twists = list(combinations(axes, 2 if spin else 3)) if (rank - spin) % 2 else [()]
    for twist in twists:
        free = [axis for axis in axes if axis not in twist]
        spare = 1 if len(twist) == 2 else 0  # the third index of epsilon
        for pairs in _pairings(free, (len(free) + spare - spin) // 2):
            labels = list(range(rank + 1))
            for a, b in pairs:
                labels[b] = a
            kept = [0, *(axis for axis in free if not any(axis in pair for pair in pairs))]
            traced = np.einsum(tensors, labels, [*kept, *twist])
            yield np.tensordot(traced, EPSILON, len(twist)) if twist else traced


def _binary_form(tensors: Integers, spin: int) -> Integers:
    """Return the real coordinates of the binary form of each tensor, as columns."""
    form = np.array([[tensors], [0 * tensors]])  # real and imaginary parts, and then the coefficients
    for _ in range(spin):
        x, y, z = form[..., 0], np.array([-form[1, ..., 1], form[0, ..., 1]]), form[..., 2]
        form = np.zeros((2, x.shape[1] + 2, *x.shape[2:]), x.dtype)
        form[:, :-2] += x + y
        form[:, 1:-1] += 2 * z
        form[:, 2:] += y - x
    return np.concatenate([form[0, : spin + 1], form[1, :spin][::-1]])


def _maps(tensors: Integers, shape: Layout, spin: int, pseudo: bool) -> Iterator[tuple[bool, Integers]]:
    """Iterate over the images of tensors under equivariant maps to one spin, each marked if it is a pseudoscalar."""
    if shape.size == 3:
        yield from ((False, _binary_form(part, spin)) for part in _contractions(tensors, shape.rank, spin))
        return
    if (shape.rank - spin) % 2:
        return
    for conjugated in combinations(range(shape.rank), (shape.rank - spin) // 2):
        real, imaginary = tensors, 0 * tensors
        for axis in range(shape.rank):
            sign = -1 if axis in conjugated else 1
            real, imaginary = real[:, 0] - sign * imaginary[:, 1], imaginary[:, 0] + sign * real[:, 1]
        if spin:  # a reflection must conjugate the number
            yield False, np.array([-imaginary, real] if pseudo else [real, imaginary])
        else:
            yield from [(pseudo, real[None]), (not pseudo, imaginary[None])]


def harmonic_parts(shape: Layout, pseudo: bool) -> list[HarmonicPart]:
    """Return the irreducible parts, by rising rank."""
    basis = shape.basis * shape.basis.denominator()
    kind = np.int64 if basis.height() < WORD_ENTRY else object
    tensors = np.array(list(map(int, basis.list())), kind).reshape((-1,) + (shape.size,) * shape.rank)
    metric, missing = ~(basis * basis.T), basis.nrows()
    found: list[HarmonicPart] = []
    for spin in steps(range(shape.rank, -1, -1), "harmonic decomposition"):
        earlier: list[tuple[Matrix, Matrix]] = []
        seen: set[tuple[int, ...]] = set()
        for is_odd, rows in steps(_maps(tensors, shape, spin, pseudo), "harmonic decomposition"):
            if not missing:
                break
            if not rows.any() or (first := tuple(rows[0].tolist())) in seen:
                continue
            seen.add(first)
            read = matrix(ZZ, rows.tolist())
            for other, dual in earlier:  # by Schur's lemma, one row decides
                read = read - (read[0] * dual) * other
            if read:
                read = (read * read.denominator()).change_ring(ZZ)
                read = (read / read.gcd()).change_ring(ZZ)
                earlier.append((read, metric * read[0] / (read[0] * metric * read[0])))
                found.append(HarmonicPart(spin, is_odd, read))
                missing -= read.nrows()
    if missing:
        raise AssertionError(f"the harmonic parts do not fill the shape {shape.shape!r}")
    return sorted(found, key=lambda part: part.spin)


# The summand


class Shaped(NamedTuple):
    """A group, a shape in index notation, and whether traces vanish and whether reflections add a sign."""

    group: RankOne
    shape: str
    traceless: bool | str
    pseudo: bool
    has_group_basis: bool = False


class Tensor(Shaped, Summand):
    """The tensors of one shape. The coordinates are their independent components."""

    __slots__ = ()

    def layout(self) -> Layout:
        return layout(self.shape, self.traceless, self.size())

    def size(self) -> int:
        """Return the number of values of an index."""
        return 3 if self.group.simple else 2

    def rank(self) -> int:
        """Return the number of indices."""
        return sum(map(str.isalpha, self.shape))

    def form_coordinates(self) -> Coordinates | None:
        if self.has_group_basis:
            return None
        return Coordinates.SPACE if self.group.simple else Coordinates.PLANE

    def lie_basis(self) -> str | None:
        return None if self.has_group_basis else ROTATIONS

    def in_group_basis(self) -> Tensor:
        return self._replace(has_group_basis=True)

    def has_weight_basis(self) -> list[bool]:
        return [False]

    def harmonics(self) -> Sequence[Harmonic]:
        return _harmonics(self)

    def models(self) -> list[Summand]:
        return _models(self)

    def pair(self) -> tuple[str, tuple[bool | str, bool]]:
        return self.shape, (self.traceless, self.pseudo)

    def dimension(self) -> int:
        return sum([summand.dimension() for summand in self.models()])

    def is_moved(self) -> bool:
        return any([summand.is_moved() for summand in self.models()])

    def dual(self) -> Tensor:
        return self

    def spectrum(self, f: FiniteElement) -> Spectrum:
        return spectrum_of(self.models(), f)

    def weights(self) -> list[list[int]]:
        return [[a for summand in self.models() for a in summand.weights()[0]]]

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

    def at(self, m: Matrix, is_derivation: bool = False) -> Matrix:
        """Return the image of an orthogonal matrix, or of an antisymmetric one in the Lie algebra."""
        return self._on_indices(m, is_derivation) * (m.det() if self.pseudo and not is_derivation else 1)

    def lie_algebra(self) -> list[Matrix]:
        turns = -EPSILON if self.layout().size == 3 else -EPSILON[2:, :2, :2]
        rotations = [self._on_indices(matrix(QQ, turn.tolist()), is_derivation=True) for turn in turns]
        return from_rotations(rotations) if self.has_group_basis else rotations

    def pairings(self) -> list[Entries]:
        basis = self.layout().basis
        return [(basis * basis.T).dict()]

    def is_plainly_rational(self) -> bool:
        return not self.has_group_basis


@cached(64)
def _models(tensor: Tensor) -> list[Summand]:
    """Return the irreducible summands, in a basis of weight vectors."""
    parts = spins_of(tensor.shape, tensor.traceless, tensor.size())
    return [summand for spin, is_odd in parts for summand in _model(tensor, spin, is_odd != tensor.pseudo)]


def _model(tensor: Tensor, spin: int, is_odd: bool) -> tuple[Summand, ...]:
    """Return the summands, in a basis of weight vectors, of one harmonic part."""
    group, has_reflections = tensor.group, tensor.group.finite.size > 1
    if not isinstance(group, CircleStructure):
        sign = (tensor.rank() + tensor.pseudo) % 2
        return (group.summand(2 * spin, (sign,) if has_reflections else "trivial"),)
    if spin:
        weights = [spin] if has_reflections else [spin, -spin]
        return tuple(map(group.induced, weights))
    return (group.sign if is_odd and has_reflections else group.summand(0, "trivial"),)


@cached(64)
def _harmonics(tensor: Tensor) -> list[Harmonic]:
    """Return the harmonic parts, each with the matrices that read it from a tensor and write it back."""
    parts = harmonic_parts(tensor.layout(), tensor.pseudo)
    winding = tensor.group.winding
    return as_harmonics(
        [Part(spin * winding, spin, read, _model(tensor, spin, is_odd)) for spin, is_odd, read in parts]
    )


def tensor_of(group: RankOne, shape: object, traceless: bool | str, pseudo: bool) -> Tensor:
    """Return the summand that a user names."""
    text = read_shape(shape)
    found = Tensor(group, text, read_traces(str(shape), traceless), pseudo and group.finite.size > 1)
    if not found.dimension():
        kind = "traceless tensor" if found.traceless else "tensor"
        raise ValueError(f"in dimension {found.size()}, every {kind} of the shape {text!r} is 0")
    return found
