"""Direct products of groups, and their elements."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from math import lcm
from operator import mul
from typing import TYPE_CHECKING

from sage.categories.cartesian_product import cartesian_product
from sage.categories.groups import Groups
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..runtime.parents import Call, Public, constructor
from ..summands.products import ProductStructure
from .circle import CircleGroup
from .group import CompactGroup, GroupElement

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

    def _simple_names_(self) -> tuple[object, ...]:
        return tuple([name for factor in self._factors for name in factor._simple_names_()])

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
