r"""
A summand of a representation: its character, which is all that counts need, and its coordinates.

An eigenvalue `z^a \exp(2 \pi i j/n)` of `(z, f)`, where `n` is the order of `f`, is written ``(*a, j)``, and `j` is its
*angle*. With a degree `m` in front, ``(*m, *a, j)`` is the *twisted exponent* of `t^m` times that eigenvalue.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias

from sage.structure.element import Element, Matrix

from ..arithmetic.exponents import Terms, collect
from ..arithmetic.fields import over_one_field
from ..reading.arrays import Array
from ..reading.points import Block
from ..reading.tensors import Layout
from ..runtime.kinds import Scalar
from ..runtime.progress import steps
from .finite.interface import FiniteElement
from .spectra import Spectrum

# The part of an element in the identity component: a number on the unit circle, or a matrix.
Core: TypeAlias = Element
# A sparse matrix.
Entries: TypeAlias = dict[tuple[int, int], Scalar]


class Coordinates(Enum):
    """How a binary form, or a harmonic tensor in space or in the plane, is written as a list of numbers."""

    BINARY, SPACE, PLANE = range(3)

    def size(self, order: int) -> int:
        """Return the length of that list."""
        return min(order, 1) + 1 if self is Coordinates.PLANE else order + 1


class Harmonic(NamedTuple):
    """
    One binary form, or one harmonic tensor, within a summand. The evaluation of chains says what its components are.

    ``read`` gives each component from the summand's coordinates, and ``write`` each one's share of those coordinates.
    ``model`` is the same in a basis of weight vectors, and ``name`` tells it from the summand's other parts.
    If the model is one of the identity component alone, ``signs`` says how each generator of the finite part acts.
    """

    order: int
    read: Sequence[Mapping[int, int]]
    write: Sequence[Mapping[int, Fraction]]
    model: tuple[Summand, ...]
    name: str = ""
    signs: tuple[int, ...] = ()


class Character(ABC):
    """What counts know of a representation. No method builds a matrix."""

    __slots__ = ()

    #: Whether the coordinates anticommute.
    is_odd = False

    @abstractmethod
    def spectrum(self, f: FiniteElement) -> Spectrum:
        """Return the eigenvalues of `(z, f)`, with their multiplicities."""

    def highest(self, f: FiniteElement) -> Spectrum:
        """Return those on the vectors of highest weight for the root systems of the coset."""
        return self.spectrum(f)

    @abstractmethod
    def dimension(self) -> int:
        """Return the complex dimension."""

    @abstractmethod
    def is_moved(self) -> bool:
        """Return whether the identity component acts non-trivially."""

    def is_plainly_irreducible(self) -> bool:
        """Return ``True`` only if the group lists this among its irreducibles; it computes no weights."""
        return False


class Summand(Character):
    """
    A character with coordinates, which have one degree in every grading. It is immutable, and may be reducible.

    Each kind gives its matrices. The methods after those are offers: a quicker method asks for what it needs.
    """

    __slots__ = ()

    @abstractmethod
    def pair(self) -> tuple[object, object]:
        """Return the label and the character that its group turns into this, in every release."""

    @abstractmethod
    def dual(self) -> Summand:
        """Return a summand isomorphic to the dual."""

    def even(self) -> Summand:
        """Return the same representation with commuting coordinates."""
        return self

    # The matrices

    @abstractmethod
    def weights(self) -> list[list[int]]:
        """Return a row for each circle of the torus, with the weight of each basis vector, or in any order."""

    @abstractmethod
    def finite_matrix(self, f: FiniteElement) -> Matrix:
        """Return the matrix of an element of `F`."""

    @abstractmethod
    def core_matrix(self, core: Core) -> Matrix:
        """Return the matrix of an element of the identity component."""

    @abstractmethod
    def lie_algebra(self) -> list[Matrix]:
        """Return the matrices of a basis of the complexified Lie algebra."""

    def lie_basis(self) -> Hashable:
        """Return a name for that basis, or ``None`` for the group's own."""
        return None

    def in_group_basis(self) -> Summand:
        """Return the same coordinates, with the group's own basis of the Lie algebra."""
        return self

    @abstractmethod
    def pairings(self) -> list[Entries]:
        """Return a basis of the pairings with :meth:`dual` that the identity component preserves."""

    def trace(self, core: Core, f: FiniteElement) -> Scalar:
        """Return the trace of an element."""
        return mul(*over_one_field([self.core_matrix(core), self.finite_matrix(f)])).trace()

    # What the coordinates offer

    def has_weight_basis(self) -> list[bool]:
        """Return for each circle whether the basis consists of weight vectors, so that :meth:`weights` names theirs."""
        return [True] * len(self.weights())

    def in_weight_basis(self) -> Summand | None:
        """Return an isomorphic summand in a basis of weight vectors, if one is at hand."""
        return self if all(self.has_weight_basis()) else None

    def models(self) -> Sequence[Summand]:
        """Return summands of the kind that ``G.representation`` makes, whose sum is isomorphic to this one."""
        return [self]

    def diagonal(self) -> list[list[int]] | None:
        """If the whole group is diagonal, return a row for each generator of `F`, with its angle on each vector."""
        return None

    def is_plainly_rational(self) -> bool:
        """Return ``True`` only if the matrices of `F` are rational; this computes none."""
        return False

    def slice(self) -> list[int]:
        """Return coordinates that vanish together somewhere on a generic orbit."""
        return []

    def form_coordinates(self) -> Coordinates | None:
        """Return how the :meth:`harmonics` are written, if there are any."""
        return None

    def harmonics(self) -> Sequence[Harmonic]:
        """If the summand is made of binary forms or of harmonic tensors, return those."""
        return ()

    def mixes_forms(self) -> bool:
        """Return whether the finite part mixes the :meth:`harmonics`, and does not only multiply each by a number."""
        return False

    def scales(self) -> Sequence[Scalar]:
        """If :meth:`unscaled` differs, return the square of the factor that turns each coordinate into one of that."""
        return ()

    def unscaled(self) -> Summand:
        """Return the summand in coordinates that need no square roots. :meth:`harmonics` refers to those."""
        return self

    def unrestricted(self) -> Summand:
        """Return the summand of O(3) that this is the restriction of, or else this one."""
        return self

    def unitary_model(self) -> tuple[Summand, Array, Array] | None:
        """
        If the coordinates are orthonormal, this may return a model in an orthogonal basis that is quicker.

        With it come the logarithm of the length of each basis vector, and the unitary matrix to the orthonormal ones.
        """
        return None

    # How users give and name the coordinates

    def names(self) -> Sequence[str]:
        """Return the names of the coordinates, if a user gave them."""
        return ()

    def layout(self) -> Layout | None:
        """If the coordinates are the components of a Cartesian tensor, return how they fill it."""
        return None

    def axes(self) -> tuple[int, ...]:
        """Return the shape of the array that the coordinates fill, without axes of length 1."""
        return (self.dimension(),) if self.dimension() > 1 else ()

    def block(self, places: Sequence[int]) -> Block:
        """Return the ways in which a user may give these coordinates together."""
        return Block(places, self.axes(), tensor=self.layout())

    def blocks(self, places: Sequence[int]) -> list[Block]:
        """The same, where they are given in several parts."""
        return [self.block(places)]


def spectrum_of(summands: Iterable[Character], f: FiniteElement) -> Spectrum:
    """Return the eigenvalues of `(z, f)` on a direct sum."""
    counts = collect((summand, 1) for summand in summands)
    return collect(
        (key, count * r)
        for summand, count in steps(counts.items(), "weights")
        for key, r in summand.spectrum(f).items()
    )


def weights_of(summands: Iterable[Character], identity: FiniteElement) -> Terms:
    """Return the multiplicity of each weight of the maximal torus."""
    return {key[:-1]: r for key, r in spectrum_of(summands, identity).items()}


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

    def block(self, places: Sequence[int]) -> Block:
        return self.model.block(places)

    def highest(self, f: FiniteElement) -> Spectrum:
        return self.model.highest(f)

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

    def has_weight_basis(self) -> list[bool]:
        return self.model.has_weight_basis()

    def lie_basis(self) -> Hashable:
        return self.model.lie_basis()

    def in_group_basis(self) -> Odd:
        return Odd(self.model.in_group_basis())

    def form_coordinates(self) -> Coordinates | None:
        return self.model.form_coordinates()

    def blocks(self, places: Sequence[int]) -> list[Block]:
        return self.model.blocks(places)

    def names(self) -> Sequence[str]:
        return self.model.names()

    def is_plainly_rational(self) -> bool:
        return self.model.is_plainly_rational()
