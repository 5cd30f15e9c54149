"""
A product of groups: its summands, its structure, and its Sage parent.

Its torus is the product of those of the factors, Weyl's factor is the product of theirs, and an irreducible
representation is an outer tensor product of irreducibles.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial, reduce
from itertools import accumulate, chain, product
from math import lcm, prod
from operator import mul
from typing import TYPE_CHECKING, NamedTuple, cast

from sage.categories.cartesian_product import cartesian_product
from sage.categories.groups import Groups
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix
from sage.structure.parent import Parent

from ..reading.lists import entries, require_summands
from ..reading.points import Block
from ..residues.problem import Exponent, Terms, collect
from ..runtime.kinds import Scalar
from ..runtime.parents import Call, Public, constructor
from ..runtime.progress import steps
from .circle import CircleGroup
from .fields import over_one_field
from .finite import Components, DirectProduct, FiniteElement
from .group import CompactGroup, GroupElement
from .interface import Casimir, Core, Entries, Group, Summand
from .multilinear import between_identities
from .numbers import UCF, trace
from .reductive import Reductive
from .root_systems import highest_weights
from .spectra import Spectrum


def _kronecker(blocks: Sequence[Matrix]) -> Matrix:
    return reduce(lambda left, right: left.tensor_product(right, subdivide=False), blocks)


def _alike(blocks: Sequence[Matrix]) -> list[Matrix]:
    """Return matrices over one field, which is the universal cyclotomic one unless a factor has a field of its own."""
    is_native = all([m.base_ring() in (ZZ, QQ, UCF) for m in blocks])
    return [m.change_ring(UCF) for m in blocks] if is_native else over_one_field(blocks)


def _outer(spectra: Sequence[Spectrum], orders: Sequence[int]) -> Terms:
    """Return the eigenvalues on an outer tensor product, where the element of each factor has its own order."""
    found: Terms = {(0,): 1}
    order = lcm(*orders)
    for own, k in zip(spectra, orders):
        found = collect(
            [
                ((*e[:-1], *a[:-1], (e[-1] + a[-1] * (order // k)) % order), r * s)
                for e, r in found.items()
                for a, s in own.items()
            ]
        )
    return found


class Factor(Summand):
    """For type checkers: a summand that knows its group, as each part of an outer tensor product does."""

    group: Group


class TensorFactors(NamedTuple):
    """A summand of each factor."""

    parts: tuple[Factor, ...]


class OuterTensor(TensorFactors, Summand):
    """The tensor product of the ``parts``. The index of the last one runs fastest."""

    __slots__ = ()

    def pair(self) -> tuple[object, object]:
        labels, characters = zip(*[part.pair() for part in self.parts])
        return labels, "trivial" if all(chi == "trivial" for chi in characters) else characters

    def dimension(self) -> int:
        return prod([part.dimension() for part in self.parts])

    def axes(self) -> tuple[int, ...]:
        return tuple([length for part in self.parts for length in part.axes()])

    def is_moved(self) -> bool:
        return any([part.is_moved() for part in self.parts])

    def dual(self) -> OuterTensor:
        return outer([part.dual() for part in self.parts])

    def spectrum(self, f: Components) -> Spectrum:
        orders = [part.group.finite.order(own) for part, own in zip(self.parts, f)]
        return _outer([part.spectrum(own) for part, own in zip(self.parts, f)], orders)

    def highest(self, f: Components) -> Spectrum:
        orders = [part.group.finite.order(own) for part, own in zip(self.parts, f)]
        return _outer([part.highest(own) for part, own in zip(self.parts, f)], orders)

    def block(self, places: Sequence[int]) -> Block:
        wide = [part for part in self.parts if part.dimension() > 1]
        return wide[0].block(places)._replace(tensor=None) if len(wide) == 1 else Block(places, self.axes())

    def weights(self) -> list[list[int]]:
        by_coordinate = product(*[zip(*part.weights()) for part in self.parts])
        return [list(by_circle) for by_circle in zip(*[chain(*own) for own in by_coordinate])]

    def has_weight_basis(self) -> list[bool]:
        return [flag for part in self.parts for flag in part.has_weight_basis()]

    def in_weight_basis(self) -> Summand | None:
        parts = [own for part in self.parts if (own := part.in_weight_basis()) is not None]
        return outer(parts) if len(parts) == len(self.parts) else None

    def cartesian(self) -> Hashable:
        return any(flags := tuple([part.cartesian() for part in self.parts])) and flags

    def finite_matrix(self, f: Components) -> Matrix:
        return _kronecker(_alike([part.finite_matrix(own) for part, own in zip(self.parts, f)]))

    def core_matrix(self, core: Core) -> Matrix:
        return _kronecker(_alike([part.core_matrix(own) for part, own in zip(self.parts, core)]))

    def _sides(self, i: int) -> tuple[int, int]:
        """Return the dimensions of the factors before and after factor ``i``."""
        sizes = [part.dimension() for part in self.parts]
        return prod(sizes[:i]), prod(sizes[i + 1 :])

    def lie_algebra(self) -> list[Matrix]:
        return [between_identities(m, *self._sides(i)) for i, part in enumerate(self.parts) for m in part.lie_algebra()]

    def pairings(self) -> list[Entries]:
        found: list[Entries] = [{(0, 0): 1}]
        for part in self.parts:
            n = part.dimension()
            found = [
                {(i * n + k, j * n + m): c * d for (i, j), c in left.items() for (k, m), d in right.items()}
                for left, right in product(found, part.pairings())
            ]
        return found

    def trace(self, core: Core, f: Components) -> Scalar:
        traces = [matrix([[part.trace(own_core, own_f)]]) for part, own_core, own_f in zip(self.parts, core, f)]
        return _kronecker(_alike(traces))[0, 0]

    def diagonal(self) -> list[list[int]] | None:
        found = []
        for i, part in enumerate(self.parts):
            if (rows := part.diagonal()) is None:
                return None
            left, right = self._sides(i)
            found += [[angle for angle in row for _ in range(right)] * left for row in rows]
        return found

    def is_plainly_rational(self) -> bool:
        return all([part.is_plainly_rational() for part in self.parts])


def outer(summands: Sequence[Summand]) -> OuterTensor:
    """Return the outer tensor product of some summands, which may be such products themselves."""
    parts = [part for own in summands for part in (own.parts if isinstance(own, OuterTensor) else [own])]
    found = OuterTensor(tuple(cast(list[Factor], parts)))
    require_summands(found.dimension() // 10)
    return found


class ProductStructure(Reductive):
    """The structure of the product of the ``factors``."""

    finite: DirectProduct

    def __init__(self, factors: Sequence[Group]) -> None:
        self.factors = factors
        self.finite = DirectProduct([factor.finite for factor in factors])
        # Where each factor begins in the basis of the Lie algebra, and among the circles.
        *self._starts, self.dimension = accumulate([factor.dimension for factor in factors], initial=0)
        *self._offsets, self.rank = accumulate([factor.rank for factor in factors], initial=0)
        self.simple, self.root_systems = (
            [
                system._replace(first=offset + system.first)
                for own, offset in zip(lists, self._offsets)
                for system in own
            ]
            for lists in ([factor.simple for factor in factors], [factor.root_systems for factor in factors])
        )

    def public_weight(self, weight: Exponent) -> Exponent:
        parts = [factor.public_weight(weight[i : i + factor.rank]) for factor, i in zip(self.factors, self._offsets)]
        return tuple(chain(*parts))

    def isotypic(self, summand: Summand) -> list[Summand]:
        split = [factor.isotypic(part) for factor, part in zip(self.factors, cast(OuterTensor, summand).parts)]
        return list(map(outer, product(*split)))

    def is_rounded(self) -> bool:
        return any([factor.is_rounded() for factor in self.factors])

    def windings(self) -> list[int]:
        return [k for factor in self.factors for k in factor.windings()]

    def _orders(self, f: Components) -> list[int]:
        return [factor.finite.order(own) for factor, own in zip(self.factors, f)]

    def other_weyl_factor(self, f: Components) -> Terms:
        return _outer([factor.other_weyl_factor(own) for factor, own in zip(self.factors, f)], self._orders(f))

    def on_weights(self, f: Components) -> Matrix:
        return block_diagonal_matrix([factor.on_weights(own) for factor, own in zip(self.factors, f)], subdivide=False)

    def faithful(self, f: Components) -> Sequence[Exponent]:
        found, order = [], self.finite.order(f)
        for factor, own, offset, k in zip(self.factors, f, self._offsets, self._orders(f)):
            rest = self.rank - offset - factor.rank
            found += [(*[0] * offset, *e[:-1], *[0] * rest, e[-1] * order // k) for e in factor.faithful(own)]
        return found

    def casimirs(self, summands: Sequence[Summand], degrees: Sequence[Sequence[int]]) -> list[Casimir]:
        parts = zip(*[cast(OuterTensor, summand.even()).parts for summand in summands])
        return [
            own._replace(terms=[(c, start + i, start + j) for c, i, j in own.terms])
            for factor, start, column in zip(self.factors, self._starts, parts)
            for own in factor.casimirs(column, degrees)
        ]

    def summand(self, label: object, character: object) -> OuterTensor:
        labels = entries(label, "the label of a summand of a product")
        characters = (
            [character] * len(self.factors) if isinstance(character, str) else entries(character, "its character")
        )
        if not len(labels) == len(characters) == len(self.factors):
            raise ValueError(f"a summand needs a label and a character for each of the {len(self.factors)} factors")
        return outer([own.summand(*pair) for own, *pair in zip(self.factors, labels, characters)])

    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> list[tuple[Summand, int]]:
        def restricted(i: int, f: FiniteElement) -> Spectrum:
            return collect(((*e[own[i]], e[-1]), r) for e, r in spectrum(self.finite.embedded(i, f)).items())

        # Each constituent restricts to constituents of the factors, and its highest weight is among the weights.
        own = [slice(offset, offset + factor.rank) for factor, offset in zip(self.factors, self._offsets)]
        by_highest: list[dict[Exponent, list[Summand]]] = [{} for _ in self.factors]
        for i, factor in enumerate(self.factors):
            for part, _ in factor.decompose(partial(restricted, i)):
                by_highest[i].setdefault(max(part.highest(factor.finite.identity))[:-1], []).append(part)
        tables = []
        for f, order, subgroups in self.finite.rational_classes():
            table: dict[Exponent, list[tuple[int, int]]] = {}
            for e, r in highest_weights(dict(spectrum(f)), self.root_systems).items():
                table.setdefault(e[:-1], []).append((e[-1], r * subgroups))
            tables.append((f, order, table))
        found: list[tuple[Summand, int]] = []
        for weight in steps(sorted(next(table for _, order, table in tables if order == 1)), "decomposing"):
            for parts in product(*[known.get(weight[places], ()) for known, places in zip(by_highest, own)]):
                candidate = outer(parts)
                total = sum(
                    r * s * trace(angle - e[-1], order)
                    for f, order, table in tables
                    for e, s in candidate.highest(f).items()
                    for angle, r in table.get(e[:-1], ())
                )
                if total:
                    found.append((candidate, total // self.finite.size))
        return found

    def _in_factor(self, i: int, part: Summand) -> OuterTensor:
        """Return a summand of factor ``i``, on which the other factors act trivially."""
        parts = [part if j == i else factor.summand(0, "trivial") for j, factor in enumerate(self.factors)]
        return outer(parts)

    def adjoint(self) -> Sequence[Summand]:
        return [self._in_factor(i, part) for i, factor in enumerate(self.factors) for part in factor.adjoint()]


# The Sage parents


CATEGORY = Groups().Infinite()


class ProductElement(GroupElement):
    """
    An element of a product of groups. ``g[i]`` is its entry in one factor.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: g = ProductGroup(CircleGroup(), CircleGroup())(E(3), -1); g, g[0], g^2
        ((E(3), -1), E(3), (E(3)^2, 1))
    """

    def __init__(self, group: Parent, entries: Iterable[GroupElement]) -> None:
        self._entries = tuple(entries)
        super().__init__(group, *zip(*[g.parts for g in self._entries]))

    def __getitem__(self, i: int) -> GroupElement:
        return self._entries[i]

    def _mul_(self, other: GroupElement) -> ProductElement:
        return type(self)(self.parent(), map(mul, self._entries, other))

    def __invert__(self) -> ProductElement:
        return type(self)(self.parent(), [~g for g in self._entries])

    def _repr_(self) -> str:
        return repr(self._entries)

    def order(self) -> Integer:
        """
        Return the order, which may be infinite.

        OUTPUT: a positive integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: ProductGroup(CircleGroup(), CircleGroup())(E(3), -1).order()
            6
        """
        orders = [g.order() for g in self._entries]
        return infinity if infinity in orders else Integer(lcm(*orders))

    multiplicative_order = order

    def finite_part(self) -> Element:
        """
        Return the part in ``G.finite_group()``.

        OUTPUT: an element of a Cartesian product

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = ProductGroup(O2Group(), CircleGroup())
            sage: G(O2Group().reflection(), 1).finite_part()
            ((1,2), ())
        """
        return self.parent().finite_group()([g.finite_part() for g in self._entries])


class ProductGroup(CompactGroup):
    """
    The direct product of some of the package's groups. A product of products is flattened.

    ``G(g, h, ...)`` is an element. Representations come from ``V.outer_tensor(W, ...)`` and :class:`TorusRep`.

    INPUT:

    - ``groups`` -- the factors

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = ProductGroup(SU2Group(), CircleGroup()); G
        Group SU(2) x S^1
        sage: SU2Rep([1]).outer_tensor(CircleRep([1])).group() is G
        True
    """

    Element = ProductElement

    structure: ProductStructure

    if TYPE_CHECKING:

        def __new__(cls, *groups: CompactGroup) -> ProductGroup: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, *groups: CompactGroup) -> CompactGroup:
        given = groups[0] if len(groups) == 1 and isinstance(groups[0], (list, tuple)) else groups
        factors: list[CompactGroup] = []
        for group in given:
            if not isinstance(group, CompactGroup):
                raise TypeError(f"each factor must be one of this package's groups, such as SU2Group(), not {group!r}")
            factors += group._factors if isinstance(group, ProductGroup) else [group]
        if len(factors) < 2:
            if not factors:
                raise ValueError("a product needs at least one factor")
            return factors[0]
        kind = TorusGroup if all([isinstance(factor, CircleGroup) for factor in factors]) else cls
        return kind.__classcall__(kind, *factors)

    def __init__(self, *factors: CompactGroup) -> None:
        self._factors = factors
        self.structure = ProductStructure([factor.structure for factor in factors])
        Parent.__init__(self, category=CATEGORY if self.structure.dimension else Groups())

    def __reduce__(self) -> Call:
        return Public("ProductGroup"), self._factors

    def _survey_key_(self) -> str:
        return f"ProductGroup({', '.join([factor._survey_key_() for factor in self._factors])})"

    def _name(self, latex: bool = False) -> str:
        names = [(factor.name(latex), " " in factor.name()) for factor in self._factors]
        return (r" \times " if latex else " x ").join([f"({name})" if is_long else name for name, is_long in names])

    def _element_constructor_(self, *entries: object) -> ProductElement:
        if len(entries) == 1 and isinstance(entries[0], numbers.Integral) and entries[0] == 1:
            return self.one()
        if len(entries) == 1 and isinstance(entries[0], (list, tuple)):
            entries = tuple(entries[0])
        if len(entries) != len(self._factors):
            raise TypeError(f"an element of {self._name()} has an entry for each of its {len(self._factors)} factors")
        return self.element_class(self, [factor(g) for factor, g in zip(self._factors, entries)])

    def _arguments(self, g: ProductElement) -> tuple[GroupElement, ...]:
        return g._entries

    def _plain(self, g: ProductElement) -> None:
        return None

    def factors(self) -> tuple[CompactGroup, ...]:
        """
        Return the factors.

        OUTPUT: a tuple of groups

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = ProductGroup(O2Group(), CircleGroup())
            sage: G.factors()
            (Group O(2), Group S^1)
        """
        return self._factors

    def one(self) -> ProductElement:
        """
        Return the identity.

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = ProductGroup(O2Group(), CircleGroup())
            sage: G.one()
            ((1, 0), 1)
        """
        return self.element_class(self, [factor.one() for factor in self._factors])

    def topological_generators(self) -> tuple[ProductElement, ...]:
        """
        Return elements that generate a dense subgroup: those of each factor in turn.

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = ProductGroup(O2Group(), CircleGroup())
            sage: len(G.topological_generators())
            3
        """
        ones = self.one()._entries
        return tuple(
            self(*ones[:i], g, *ones[i + 1 :])
            for i, factor in enumerate(self._factors)
            for g in factor.topological_generators()
        )

    def finite_group(self) -> Parent:
        """
        Return the finite part, as the Cartesian product of those of the factors.

        OUTPUT: a Sage group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = ProductGroup(O2Group(), CircleGroup())
            sage: G.finite_group().cardinality()
            2
        """
        return cartesian_product([factor.finite_group() for factor in self._factors])


class TorusGroup(ProductGroup):
    """What :class:`ProductGroup` returns for several circles."""

    def _name(self, latex: bool = False) -> str:
        return f"T^{{{len(self._factors)}}}" if latex else f"T^{len(self._factors)}"


CompactGroup._product = ProductGroup
