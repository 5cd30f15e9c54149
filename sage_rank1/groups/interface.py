r"""
What the other packages need from a group and from a representation. They know no family of groups.

A group `G` is given by its identity component `G^0`, a maximal torus `T`, and a finite group `F` that meets every
component (a :class:`~.finite.Elements`). For each `f` in `F` it maps `T` to a torus that commutes with `f`, so that
each element of `G^0 f` is conjugate to some `(z, f)`. An eigenvalue of that is a monomial in `z` times a root of unity.

A representation is a tuple of :class:`Summand`. The Molien-Weyl formula ([BHHKSW]_, Section 2) then reads

.. MATH::

    H(t) = \frac{1}{|F|} \sum_{f \in F} [z^0] \; \frac{w(z)}{\det(1 - t \, (z, f))},

where `z` runs over `T` and `w` is :meth:`Group.weyl_factor`. So a series needs only those eigenvalues. Explicit
polynomials also need the matrices of `F` and of the Lie algebra.

An eigenvalue `z^a \exp(2 \pi i j/n)`, where `n` is the order of `f`, is written ``(*a, j)``, and `j` is its *angle*.
With a degree `m` in front, ``(*m, *a, j)`` is the *twisted exponent* of `t^m` times that eigenvalue.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from operator import add, mul
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from sage.matrix.special import identity_matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, Matrix

from ..arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.fields import over_one_field
from ..arithmetic.root_systems import RootSystem
from ..reading.arrays import Array
from ..reading.points import Block
from ..reading.tensors import Layout
from ..runtime.kinds import Scalar
from ..runtime.progress import steps
from .finite.interface import Elements, FiniteElement
from .spectra import Spectrum, graded

# The part of an element in the identity component: a number on the unit circle, or a matrix.
Core: TypeAlias = Element
# A sparse matrix.
Entries: TypeAlias = dict[tuple[int, int], Scalar]


class Harmonic(NamedTuple):
    """
    One binary form, or one harmonic tensor, within a summand; :mod:`..transvectants.evaluation` has its components.

    ``read`` gives each component from the summand's coordinates, and ``write`` each one's share of those coordinates.
    ``model`` is the same in a basis of weight vectors, and ``name`` tells it from the summand's other parts.
    """

    order: int
    read: Sequence[Mapping[int, int]]
    write: Sequence[Mapping[int, Fraction]]
    model: tuple[Summand, ...]
    name: str = ""


class Summand(ABC):
    """A representation that has one degree in every grading. It is immutable and hashable, and may be reducible."""

    __slots__ = ()

    #: Whether the coordinates anticommute.
    is_odd = False

    def is_plainly_irreducible(self) -> bool:
        """Return ``True`` only if this is a summand that :meth:`Group.decompose` may return; it computes no weights."""
        return False

    def even(self) -> Summand:
        """Return the same representation with commuting coordinates."""
        return self

    @abstractmethod
    def pair(self) -> tuple[object, object]:
        """Return the label and the character that :meth:`Group.summand` turns into this, in every release."""

    # For series

    @abstractmethod
    def dimension(self) -> int:
        """Return the complex dimension."""

    @abstractmethod
    def is_moved(self) -> bool:
        """Return whether the identity component acts non-trivially."""

    @abstractmethod
    def dual(self) -> Summand:
        """Return a summand isomorphic to the dual."""

    @abstractmethod
    def spectrum(self, f: FiniteElement) -> Spectrum:
        """Return the eigenvalues of `(z, f)`, with their multiplicities."""

    def highest(self, f: FiniteElement) -> Spectrum:
        """Return those on the vectors of highest weight for the :attr:`Group.root_systems`."""
        return self.spectrum(f)

    # For polynomials and vectors

    @abstractmethod
    def weights(self) -> list[list[int]]:
        """Return a row for each circle of the torus, with the weight of each basis vector, or in any order."""

    def has_weight_basis(self) -> list[bool]:
        """Return for each circle whether the basis consists of weight vectors, so that :meth:`weights` names theirs."""
        return [not self.cartesian()] * len(self.weights())

    def in_weight_basis(self) -> Summand | None:
        """Return an isomorphic summand in a basis of weight vectors, if one is at hand."""
        return self if all(self.has_weight_basis()) else None

    def models(self) -> Sequence[Summand]:
        """Return summands of the kind that ``G.representation`` makes, whose sum is isomorphic to this one."""
        return [own for part in self.harmonics() for own in part.model] if self.cartesian() is True else [self]

    def cartesian(self) -> Hashable:
        """Return whether the basis of the Lie algebra is that of real rotations. Summands mix only if they agree."""
        return False

    def names(self) -> Sequence[str]:
        """Return the names of the coordinates, if a user gave them."""
        return ()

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

    @abstractmethod
    def finite_matrix(self, f: FiniteElement) -> Matrix:
        """Return the matrix of an element of `F`."""

    @abstractmethod
    def core_matrix(self, core: Core) -> Matrix:
        """Return the matrix of an element of the identity component."""

    @abstractmethod
    def lie_algebra(self) -> list[Matrix]:
        """Return the matrices of a basis of the complexified Lie algebra, in the order of :attr:`Group.roots`."""

    @abstractmethod
    def pairings(self) -> list[Entries]:
        """Return a basis of the pairings with :meth:`dual` that the identity component preserves."""

    def trace(self, core: Core, f: FiniteElement) -> Scalar:
        """Return the trace of an element."""
        return mul(*over_one_field([self.core_matrix(core), self.finite_matrix(f)])).trace()

    def diagonal(self) -> list[list[int]] | None:
        """If the whole group is diagonal, return a row for each generator of `F`, with its angle on each vector."""
        return None

    def is_plainly_rational(self) -> bool:
        """Return ``True`` only if the matrices of `F` are rational; this computes none."""
        return False

    def slice(self) -> list[int]:
        """Return coordinates that vanish together somewhere on a generic orbit."""
        return []

    def axes(self) -> tuple[int, ...]:
        """Return the shape of the array that the coordinates fill, without axes of length 1."""
        return (self.dimension(),) * (self.dimension() > 1)

    def block(self, places: Sequence[int]) -> Block:
        """Return the ways in which a user may give these coordinates, if they are no binary forms."""
        return Block(places, self.axes(), tensor=self.layout())

    def harmonics(self) -> Sequence[Harmonic]:
        """If the summand is made of binary forms or of harmonic tensors, return those."""
        return ()

    def layout(self) -> Layout | None:
        """If the coordinates are the components of a Cartesian tensor, return how they fill it."""
        return None


class ShellTerm(NamedTuple):
    """
    The character of the polynomials on all summands but those at the places ``omitted``, times ``numerator``.

    Each of the ``relations`` `x` gives one more factor `1 - x`.
    """

    numerator: Terms
    omitted: tuple[int, ...] = ()
    relations: Spectrum = MappingProxyType({})


def koszul(moments: Mapping[Exponent, Spectrum], rank: int) -> ShellTerm:
    """Return the term of a regular sequence, from the eigenvalues on its components of each degree."""
    relations = {key: r for degree, spectrum in moments.items() for key, r in graded(spectrum, degree).items()}
    return ShellTerm({(0,) * (len(next(iter(moments))) + rank + 1): 1}, (), relations)


class Casimir(NamedTuple):
    """
    An operator that commutes with the group, on polynomials of weight 0. Its kernel is the invariants of one factor.

    It is the sum of the `c B A` over its ``terms`` `(c, B, A)`, with `A` and `B` by their places in the Lie algebra.
    The `A` alone have the same kernel. All other eigenvalues are among the ``eigenvalues``.
    """

    terms: Sequence[tuple[Scalar, int, int]]
    eigenvalues: Sequence[int]


class Quotient(Enum):
    """The shape of a symplectic quotient. Only the first is common."""

    DOMAIN = "irreducible and reduced"
    NILPOTENT = "not reduced"
    TWO_COMPONENTS = "two components, which meet where the identity component acts trivially"


class Group(ABC):
    """The structure of a compact group. Users see a Sage parent, which holds one of these as ``structure``."""

    #: The finite group `F`.
    finite: Elements
    #: The dimension of the group, and that of its torus.
    dimension: int
    rank: int
    #: The factor of Weyl's integration formula, as the coefficient of each power of `z`; see :meth:`weyl_factor`.
    weyl: Mapping[Exponent, int]
    #: If the summands are binary forms, the places of the raising and lowering operators in the Lie algebra.
    roots: Sequence[tuple[int, int]] = ()
    #: The simple factors of the Lie algebra.
    simple: Sequence[RootSystem] = ()
    #: How often the circle of the weights winds round the torus; it is 2 where weights are twice the spin.
    winding = 1
    # : Those simple factors that are direct factors of the group. Weyl's factor is theirs, times
    # :meth:`other_weyl_factor`.
    root_systems: Sequence[RootSystem] = ()

    def is_rounded(self) -> bool:
        """Return whether the matrices are exact only as those of a rounded frame are, with very long entries."""
        return False

    def windings(self) -> Sequence[int]:
        """Return :attr:`winding` for each circle."""
        return (self.winding,) * self.rank

    def public_weight(self, weight: Exponent) -> Exponent:
        """Return a weight as users write it."""
        return tuple([a // k for a, k in zip(weight, self.windings())])

    @abstractmethod
    def summand(self, label: object, character: object) -> Summand:
        """Return the summand that a user names in ``G.representation([(label, character)])``."""

    @abstractmethod
    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> list[tuple[Summand, int]]:
        """Return the irreducible summands, with multiplicities, of the representation with these eigenvalues."""

    def isotypic(self, summand: Summand) -> Sequence[Summand]:
        """Return summands that add up to one, in each of which all irreducible parts are isomorphic."""
        return [part for part, count in self.decompose(summand.spectrum) for _ in range(count)]

    def tensor(self, first: Sequence[Summand], second: Sequence[Summand]) -> Sequence[Summand] | None:
        """A group that does not :meth:`decompose` returns the summands of a tensor product here."""
        return None

    def power(self, summands: Sequence[Summand], k: int, is_exterior: bool) -> Sequence[Summand] | None:
        """The same for a symmetric or an exterior power."""
        return None

    def simpler(self, space: Space) -> Space | None:
        """Return an isomorphic space in a basis of weight vectors, if a space is not in one and that is of help."""
        every = space.summands + (space.target or ())
        if self.simple or all([all(summand.has_weight_basis()) for summand in every]):
            return None
        found = [own for summand in every if (own := summand.in_weight_basis()) is not None]
        source, target = tuple(found[: len(space.summands)]), tuple(found[len(space.summands) :])
        return Space(self, source, None if space.target is None else target) if len(found) == len(every) else None

    def weyl_factor(self, f: FiniteElement) -> Terms:
        """Return Weyl's factor on the coset of an element, whose keys end in an angle."""
        return {(*a, 0): c for a, c in self.weyl.items()}

    def weyl_factor_for(self, summands: Sequence[Summand], degrees: Sequence[int], f: FiniteElement) -> Terms:
        """Return at least those terms of it that the weights of one multidegree in some summands can cancel."""
        return self.weyl_factor(f)

    def other_weyl_factor(self, f: FiniteElement) -> Terms:
        """Return what the :attr:`root_systems` leave of it."""
        return {(0,) * (self.rank + 1): 1} if self.root_systems else self.weyl_factor(f)

    def on_weights(self, f: FiniteElement) -> Matrix:
        """Return the matrix by which an element moves the weights."""
        return identity_matrix(ZZ, self.rank)

    def faithful(self, f: FiniteElement) -> Sequence[Exponent]:
        """Return eigenvalues that are all 1 at `(z, f)` only if that is the identity."""
        if self.finite.order(f) > 1:
            return [(0,) * self.rank + (1,)]
        return [(*[k * (i == j) for j in range(self.rank)], 0) for i, k in enumerate(self.windings())]

    @abstractmethod
    def adjoint(self) -> Sequence[Summand]:
        """Return the complexified Lie algebra."""

    def linear_form(self) -> Summand:
        """Return the summand of the variables `X, Y` in which classical covariants are written."""
        raise NotImplementedError("only a group with a factor SU(2) has classical covariants")

    def casimirs(self, summands: Sequence[Summand], degrees: Sequence[Sequence[int]]) -> list[Casimir]:
        """Return the operators that average over the identity component, in some multidegrees in these summands."""

        def spins(circle: int, unit: int) -> range:
            highest = [max(map(abs, summand.weights()[circle])) for summand in summands]
            return range(1, max([sum(map(mul, highest, own)) for own in degrees]) // unit + 1)

        if summands[0].cartesian():  # the Lie algebra is real, and no weight is known
            eigenvalues = [j * (j + bool(self.roots)) for j in spins(0, self.winding)]
            return [Casimir([(-1, k, k) for k in range(self.dimension)], eigenvalues)]
        return [
            Casimir([(1, lowering, raising)], [j * (j + 1) for j in spins(system.first, 2)])
            for (raising, lowering), system in zip(self.roots, self.simple)
        ]

    @abstractmethod
    def orbit_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the dimension of a generic orbit of the complexified group."""

    def quotient_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the Krull dimension of the invariants. This default holds if a generic orbit is closed."""
        return sum(summand.dimension() for summand in summands) - self.orbit_dimension(summands)

    def acting_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the dimension of the image of the group. This default holds for a simple Lie algebra or a circle."""
        return self.dimension * any(summand.is_moved() for summand in summands)

    def knows_shell(self, summands: Sequence[Summand]) -> bool | None:
        """Return whether :meth:`shell` holds for the cotangent lift of ``summands``, or ``None`` if undecided."""
        return True

    def shell(self, summands: Sequence[Summand], degrees: Sequence[Exponent], f: FiniteElement) -> list[ShellTerm]:
        r"""
        Return the character of the polynomials on a cotangent lift modulo the moment map, whose degree is `\mu`.

        If its components are a regular sequence, the Koszul complex gives the one factor `\det(1 - t^\mu \mathrm{Ad})`
        ([BHHKSW]_, Section 4.3). Wherever they are not, a group must override this or :meth:`knows_shell`.
        """
        (moment,) = moment_degrees(summands, degrees)
        return [koszul({moment: spectrum_of(self.adjoint(), f)}, self.rank)]

    def symplectic_quotient(self, summands: Sequence[Summand]) -> Quotient:
        """Return the shape of the symplectic quotient of the cotangent lift of ``summands``."""
        return Quotient.DOMAIN


def spectrum_of(summands: Iterable[Summand], f: FiniteElement) -> Spectrum:
    """Return the eigenvalues of `(z, f)` on a direct sum."""
    counts = collect((summand, 1) for summand in summands)
    return collect(
        (key, count * r)
        for summand, count in steps(counts.items(), "weights")
        for key, r in summand.spectrum(f).items()
    )


def moving_pairs(lift: Sequence[Summand]) -> list[tuple[int, int]]:
    """Return the places in a cotangent lift of each summand that the moment map involves, and of its dual."""
    half = len(lift) // 2
    return [(i, i + half) for i in range(half) if lift[i].is_moved()]


def moment_degrees(lift: Sequence[Summand], degrees: Sequence[Exponent]) -> dict[Exponent, list[Summand]]:
    """Return the degrees of the terms of the moment map, each with the summands that give those terms."""
    found: dict[Exponent, list[Summand]] = {}
    for i, j in moving_pairs(lift):
        found.setdefault(tuple(map(add, degrees[i], degrees[j])), []).append(lift[i])
    return found


# A summand whose coordinates anticommute. The group acts on it as on the even one.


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

    def cartesian(self) -> Hashable:
        return self.model.cartesian()

    def names(self) -> Sequence[str]:
        return self.model.names()

    def is_plainly_rational(self) -> bool:
        return self.model.is_plainly_rational()


# A question in plain data: a group, the space on which it acts, and where the maps go.


class Space(NamedTuple):
    """
    The equivariant polynomial maps from ``summands`` to ``target``, or the invariants if that is ``None``.

    With ``on_shell``, the summands are a cotangent lift and the moment map is set to 0. With ``auxiliary``, the last
    summand is the pair of variables in which the covariants of binary forms are written.
    """

    group: Group
    summands: tuple[Summand, ...]
    target: tuple[Summand, ...] | None = None
    on_shell: bool = False
    auxiliary: bool = False

    def base(self) -> tuple[Summand, ...]:
        """Return the summands without their duals."""
        return self.summands[: len(self.summands) // 2] if self.on_shell else self.summands

    def moving_pairs(self) -> list[tuple[int, int]]:
        """Return the places of each summand that the moment map involves, and of its dual."""
        return moving_pairs(self.summands) if self.on_shell else []

    def needs_initial_ideal(self) -> bool:
        """Return whether this is a shell whose series the group does not know."""
        return bool(self.moving_pairs()) and not self.group.knows_shell(self.base())

    def has_odd(self) -> bool:
        """Return whether some coordinates anticommute."""
        return any([summand.is_odd for summand in self.summands])

    def blocks(self) -> list[Block]:
        """Return the ways in which a user may give the coordinates of a point; the variables of a form are none."""
        return blocks_of(self.summands[: len(self.summands) - self.auxiliary])

    def expected_dimension(self) -> int:
        """Return the dimension less that of a generic orbit, and twice that on shell."""
        base = [summand for summand in self.base() if not summand.is_odd]  # the odd coordinates are nilpotent
        return (sum(summand.dimension() for summand in base) - self.group.orbit_dimension(base)) * (1 + self.on_shell)


@lru_cache(maxsize=16)
def blocks_of(summands: Sequence[Summand]) -> list[Block]:
    """Return a block for each binary form, each tensor and each other summand."""
    found, start = [], 0
    for summand in summands:
        size = summand.dimension()
        forms = [] if summand.cartesian() else [[start + j for (j,) in part.read] for part in summand.harmonics()]
        found += [Block(places, (len(places),) * (len(places) > 1), is_form=True) for places in forms]
        if not forms:
            found.append(summand.block(range(start, start + size)))
        start += size
    return found
