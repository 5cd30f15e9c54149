r"""
The one model of a compact group, and a question about it.

A group `G` has an identity component `G^0`, and a finite group `F` that meets every component. The weights of its
maximal torus are the Dynkin labels of each simple factor, and those of some central circles. For each `f` in `F`, a
summand gives the eigenvalues of `(z, f)`, where `z` runs over the torus of that coset (:mod:`.cosets`). The formula of
Molien and Weyl ([BHHKSW]_, Section 2) then reads

.. MATH::

    H(t) = \frac{1}{|F|} \sum_{f \in F} [z^0] \; \frac{w(z)}{\det(1 - t \, (z, f))}.

All else here follows from those data. A family of groups supplies them, and the labels of its summands.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property, partial
from itertools import accumulate
from math import prod
from operator import mul
from random import Random
from typing import NamedTuple

from flint import fmpq
from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix, identity_matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.fields import over_one_field
from ..arithmetic.root_systems import RootSystem, on_roots
from ..reading.points import Block
from ..residues import whole_series
from ..residues.problem import ConstantTerm, Integral
from ..runtime.cache import cached
from ..runtime.progress import steps
from . import shells, tori
from .casimirs import Casimir, Multidegrees, by_root_vectors, by_trace_form
from .cosets import Coset, twisted_factor
from .decomposition import constituents
from .finite.interface import Elements, FiniteElement
from .regularity import MOST_STEPS, Strata, Undecided, acting, rank_of
from .shells import Quotient, ShellTerm, moment_degrees, moving_pairs
from .spectra import Spectrum
from .summand import Summand, spectrum_of, weights_of

# A random point has entries of this many bits, so it is generic but for a chance far below 2^-100.
GENERIC_BITS = 128
# So many steps on the strata take less time than the matrices of the Lie algebra do.
FEW_STEPS = 10**4
# A smaller Weyl group is listed whole, however little of it a degree needs.
SMALL_WEYL_GROUP = 1000


class Group(ABC):
    """The structure of a compact group. Users see a Sage parent, which holds one of these as ``structure``."""

    # What a family supplies

    #: The finite group `F`.
    finite: Elements
    #: The dimension of the group, and the number of circles in a weight. A finite group has one, which acts trivially.
    dimension: int
    rank: int
    #: The simple factors of the Lie algebra, and those of them that `F` commutes with.
    simple: tuple[RootSystem, ...] = ()
    untwisted: tuple[RootSystem, ...] = ()
    #: If the basis of the Lie algebra has root vectors: for each simple factor, the places of its first `E` and `F`.
    root_places: Sequence[tuple[int, int]] = ()
    #: How often a circle of the weights winds round the torus; it is 2 where weights are twice the spin.
    winding = 1

    @abstractmethod
    def adjoint(self) -> Sequence[Summand]:
        """Return the complexified Lie algebra. `F` permutes the simple factors within each summand transitively."""

    def on_centre(self, f: FiniteElement) -> Matrix:
        """Return a matrix on the weights, which moves their central entries as an element does."""
        return identity_matrix(ZZ, self.rank)

    @abstractmethod
    def summand(self, label: object, character: object) -> Summand:
        """Return the summand that a user names in ``G.representation([(label, character)])``."""

    @abstractmethod
    def irreducibles_at(self, weight: Exponent) -> Iterable[Summand]:
        """Iterate over the irreducibles that have a highest weight. One with several is listed at only one of them."""

    def in_order(self, parts: list[tuple[Summand, int]]) -> list[tuple[Summand, int]]:
        """Return some irreducibles, given by rising highest weight, in the order that users see."""
        return parts

    def tensor(self, first: Sequence[Summand], second: Sequence[Summand]) -> Sequence[Summand] | None:
        """A group that lists no irreducibles returns the summands of a tensor product here."""
        return None

    def power(self, summands: Sequence[Summand], k: int, is_exterior: bool) -> Sequence[Summand] | None:
        """The same for a symmetric or an exterior power."""
        return None

    def linear_form(self) -> Summand | None:
        """If the summands may be binary forms, return that of their variables `X, Y`."""
        return None

    def of_models(self) -> Group:
        """Return the group to which the models of the harmonics of its summands belong."""
        return self

    def is_rounded(self) -> bool:
        """Return whether the matrices are exact only as those of a rounded frame are, with very long entries."""
        return False

    def windings(self) -> Sequence[int]:
        """Return :attr:`winding` for each circle."""
        return (self.winding,) * self.rank

    def public_weight(self, weight: Exponent) -> Exponent:
        """Return a weight as users write it."""
        return tuple([a // k for a, k in zip(weight, self.windings())])

    def faithful(self, f: FiniteElement) -> Sequence[Exponent]:
        """Return eigenvalues that are all 1 at `(z, f)` only if that is the identity."""
        if self.finite.order(f) > 1:
            return [(0,) * self.rank + (1,)]
        return [(*[k if i == j else 0 for j in range(self.rank)], 0) for i, k in enumerate(self.windings())]

    # Cosets and characters

    def is_su2(self) -> bool:
        """Return whether the Lie algebra is su(2), for which each answer below has a closed form."""
        return self.rank == 1 and bool(self.simple)

    @cached_property
    def _central(self) -> list[int]:
        """The places of the central circles."""
        return sorted(set(range(self.rank)) - {i for system in self.simple for i in system.places()})

    def _weights(self, summands: Sequence[Summand]) -> Terms:
        return weights_of(summands, self.finite.identity)

    @cached(1024)
    def coset(self, f: FiniteElement) -> Coset:
        """Return what Weyl's formula needs of the coset of an element."""
        order = self.finite.order(f)
        adjoint = {} if self.untwisted == self.simple else spectrum_of(self.adjoint(), f)
        return Coset(order, self.rank, self.untwisted, twisted_factor(adjoint, order, self.untwisted, self.rank))

    def height(self, summands: Sequence[Summand], degrees: Sequence[int]) -> int | None:
        """Return the height up to which Weyl's factor meets one multidegree, or ``None`` if that saves nothing."""
        if prod([system.weyl_order for system in self.untwisted]) < SMALL_WEYL_GROUP:
            return None
        return int(sum(map(mul, map(self._height, summands), degrees), fmpq(0)).floor())

    @cached(256)
    def _height(self, summand: Summand) -> fmpq:
        """Return the greatest height of a weight."""

        def height(weight: Exponent) -> fmpq:
            return sum(
                [c for system in self.untwisted for c in on_roots(weight[system.first :], system.simple)], fmpq(0)
            )

        return max(map(height, summand.highest(self.finite.identity)))

    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> list[tuple[Summand, int]]:
        """Return the irreducible summands, with multiplicities, of the representation with these eigenvalues."""
        return self.in_order(constituents(self.finite, self.untwisted, spectrum, self.irreducibles_at))

    def irreducibles_in(self, summand: Summand) -> Sequence[Summand]:
        """Return each irreducible that occurs in a summand, in its standard coordinates."""
        return [part for part, _ in self.decompose(summand.spectrum)]

    def isotypic(self, summand: Summand) -> Sequence[Summand]:
        """Return summands that add up to one, in each of which all irreducible parts are isomorphic."""
        return [part for part, count in self.decompose(summand.spectrum) for _ in range(count)]

    # Polynomials

    def casimirs(self, summands: Sequence[Summand], degrees: Multidegrees) -> list[Casimir]:
        """Return the operators that average over the identity component, in some multidegrees in these summands."""
        has_weight_basis = all([all(summand.has_weight_basis()) for summand in summands])
        if has_weight_basis and len(self.root_places) == len(self.simple):
            highest = [next(iter(s.even().highest(self.finite.identity))) for s in summands] if self.simple else []
            return [by_root_vectors(*factor, highest, degrees) for factor in zip(self.simple, self.root_places)]
        is_moved = any([summand.is_moved() for summand in summands])
        return [by_trace_form(self.simple, summands, degrees)] if is_moved else []

    def simpler(self, space: Space) -> Space | None:
        """Return an isomorphic space in a basis of weight vectors, if a space is not in one and that is of help."""
        every = space.summands + (space.target or ())
        if self.simple or all([all(summand.has_weight_basis()) for summand in every]):
            return None
        models = [model for summand in every if (model := summand.in_weight_basis()) is not None]
        source, target = tuple(models[: len(space.summands)]), tuple(models[len(space.summands) :])
        return Space(self, source, None if space.target is None else target) if len(models) == len(every) else None

    # Dimensions

    def acting_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the dimension of the image of the group."""
        if self.rank == 1:
            return self.dimension if any(summand.is_moved() for summand in summands) else 0
        weights = self._weights(summands)
        return rank_of(weights, self._central) + sum([system.dimension() for system in acting(weights, self.simple)])

    def orbit_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the dimension of a generic orbit of the complexified group."""
        if not self.simple:
            return self.acting_dimension(summands)
        if self.is_su2():
            # Only one linear or one quadratic form has a generic stabiliser of positive dimension.
            moved = shells.moved_by_su2(self._weights([summand for summand in summands if summand.is_moved()][:2]))
            return 0 if not moved else 2 if moved <= 3 else 3
        return self._orbit_dimension(tuple(summands))

    @cached(16)
    def _orbit_dimension(self, summands: tuple[Summand, ...]) -> int:
        most = self.acting_dimension(summands)
        # A regular moment map has a generic stabiliser that is finite.
        return most if not most or self._is_large(summands, 0, FEW_STEPS) else _rank_at_a_point(summands, most)

    def quotient_dimension(self, summands: Sequence[Summand]) -> int:
        """Return the Krull dimension of the invariants."""
        return self._quotient_dimension(tuple(summands))

    @cached(16)
    def _quotient_dimension(self, summands: tuple[Summand, ...]) -> int:
        weights = self._weights(summands)
        if not self.simple:
            return tori.quotient_dimension(weights)
        if not rank_of(weights, self._central):  # with no characters, each invariant fraction is one of invariants
            return sum(weights.values()) - self.orbit_dimension(summands)
        numerator = {(0, *a[:-1]): c for a, c in self.coset(self.finite.identity).weyl_factor().items()}
        term = ConstantTerm(numerator, {(1, *a): r for a, r in weights.items()})
        return whole_series(Integral((term,), 1, 1, circles=self.rank)).pole_order()

    # Shells

    @cached(16)
    def _is_large(self, summands: tuple[Summand, ...], margin: int, most_steps: int = MOST_STEPS) -> bool | None:
        """Return whether every stratum exceeds its bound by the ``margin``, or ``None`` if that is undecided."""
        try:
            return Strata(self._weights(summands), self.simple, self._central, most_steps).exceed(margin)
        except Undecided:
            return None

    def knows_shell(self, summands: Sequence[Summand]) -> bool | None:
        """Return whether :meth:`shell` holds for the cotangent lift of ``summands``, or ``None`` if undecided."""
        return self.rank == 1 or not self.simple or self._is_large(tuple(summands), 0)

    def shell(self, lift: Sequence[Summand], degrees: Sequence[Exponent], f: FiniteElement) -> list[ShellTerm]:
        """Return the character of the polynomials on a cotangent lift modulo the moment map."""
        parts, order = moment_degrees(lift, degrees), self.finite.order(f)
        if self.is_su2() and len(moved := next(iter(parts.values()))) == 1:
            size = shells.moved_by_su2(self._weights(moved))
            if size == 2:
                return shells.of_one_linear_form(lift, degrees, f, order)
            if size == 3:
                return shells.of_one_quadratic_form(lift, degrees, f, order, spectrum_of(self.adjoint(), f))
        return [shells.koszul({degree: self._acting_part(moved, f) for degree, moved in parts.items()}, self.rank)]

    def _acting_part(self, summands: Sequence[Summand], f: FiniteElement) -> Spectrum:
        """Return the eigenvalues on the part of the Lie algebra that acts on some summands."""
        if self.acting_dimension(summands) == self.dimension:
            return spectrum_of(self.adjoint(), f)
        weights = self._weights(summands)
        systems = acting(weights, self.simple)
        simple = spectrum_of([part for part in self.adjoint() if acting(self._weights([part]), systems)], f)
        central = [tuple([k if i in self._central else 0 for i, k in enumerate(weight)]) for weight in weights]
        angles = tori.angles_on_span(self.on_centre(f), central, self.finite.order(f))
        return collect([*simple.items(), *(((0,) * self.rank + (angle,), r) for angle, r in angles.items())])

    def symplectic_quotient(self, summands: Sequence[Summand]) -> Quotient:
        """Return the shape of the symplectic quotient of the cotangent lift of ``summands``."""
        if self.is_su2():
            return shells.quotient_by_su2(self._weights(summands))
        if self.simple and acting(self._weights(summands), self.simple) and not self._is_large(tuple(summands), 1):
            raise NotImplementedError(
                "this shell is not proven irreducible and reduced, and the answer depends on that"
            )
        return Quotient.DOMAIN


def _rank_at_a_point(summands: Sequence[Summand], most: int) -> int:
    """Return the dimension of the orbit of a random point, which is at most ``most``."""
    blocks, draw = [], partial(Random(0).getrandbits, GENERIC_BITS)
    models = [(summand.in_weight_basis() or summand).in_group_basis() for summand in summands]
    for summand, count in steps(collect((model, 1) for model in models).items(), "a generic orbit"):
        operators = [m.dict() for m in summand.lie_algebra()]
        for _ in range(min(count, most)):
            point = [draw() for _ in range(summand.dimension())]
            images = [collect((i, c * point[j]) for (i, j), c in operator.items()) for operator in operators]
            blocks.append(matrix([[image.get(i, 0) for i in range(len(point))] for image in images]))
    return int(block_matrix([list(map(copy, over_one_field(blocks)))], subdivide=False).rank())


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


@cached(16)
def blocks_of(summands: Sequence[Summand]) -> list[Block]:
    """Return a block for each binary form, each tensor and each other summand."""
    ends = list(accumulate([summand.dimension() for summand in summands], initial=0))
    return [
        block for summand, start, end in zip(summands, ends, ends[1:]) for block in summand.blocks(range(start, end))
    ]
