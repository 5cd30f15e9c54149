"""What all groups share as Sage parents: their elements and their names. Their mathematics is in ``structure``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations
from numbers import Integral
from typing import Any, ClassVar, Protocol, TypeVar

from sage.categories.groups import Groups
from sage.categories.homset import Hom
from sage.categories.monoids import Monoids
from sage.categories.morphism import SetMorphism
from sage.categories.pushout import pushout
from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.prandom import choice, randint
from sage.rings.cc import CC
from sage.rings.infinity import PlusInfinity, infinity
from sage.rings.integer import Integer
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element, Matrix, MultiplicativeGroupElement, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from ..arithmetic.cyclotomic import UCF, typeset
from ..arithmetic.divisors import prime_divisors
from ..groups.finite.interface import FiniteElement
from ..groups.interface import Group
from ..groups.summand import Core, Summand
from ..reading.lists import natural, pairs
from ..runtime.kinds import IntegerLike
from ..runtime.parents import NAMES, NUMBERS, TABLES, Call, Public, StoredAsCall, lacks
from ..summands.rank_one import RankOne


@lacks(f"{NUMBERS} is_zero subs substitute", "work with connected_part(), or with V.matrix(g)")
class GroupElement(StoredAsCall, MultiplicativeGroupElement):
    """
    An element of a compact group, with exact cyclotomic entries. It acts on vectors by ``g * v``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = O2Group()
        sage: r, s = G.rotation(E(5)), G.reflection()
        sage: s * r * s == ~r, r^5 == G.one()
        (True, True)
        sage: r * O2Rep([2])([1, 1])
        (E(5)^2, E(5)^3)
    """

    def __init__(self, group: Parent, core: Core, finite: FiniteElement) -> None:
        MultiplicativeGroupElement.__init__(self, group)
        self._core, self._finite = core, finite

    @property
    def parts(self) -> tuple[Core, FiniteElement]:
        """The two parts, as a summand takes them."""
        return self._core, self._finite

    def __reduce__(self) -> Call:
        return self.parent(), self.parent()._arguments(self)

    def _mul_(self, other: GroupElement) -> GroupElement:
        group = self.parent()
        core = self._core * (other._core if group._finite.sign(self._finite) > 0 else ~other._core)
        return group._element(core, group._finite.whole.multiply(self._finite, other._finite))

    def __invert__(self) -> GroupElement:
        group = self.parent()
        core = ~self._core if group._finite.sign(self._finite) > 0 else self._core
        return group._element(core, group._finite.whole.inverse(self._finite))

    def _richcmp_(self, other: GroupElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._core == other._core and self._finite == other._finite) == (op == op_EQ)

    def __hash__(self) -> int:
        plain = self.parent()._plain(self)
        return hash(self.parent()._arguments(self) if plain is None else plain)

    def order(self) -> Integer:
        """
        Return the order, which may be infinite.

        OUTPUT: a positive integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = O2Group()
            sage: G.rotation(E(5)).order(), G.reflection(E(5)).order(), G.rotation((3 + 4*I)/5).order()
            (5, 2, +Infinity)
        """
        finite = self.parent()._finite.whole.order(self._finite)
        core = (self**finite)._core
        trace = core.trace() if isinstance(core, Matrix) else core
        # All Galois conjugates are unitary too, so by Kronecker's theorem only an integral trace gives a finite order.
        if not trace.is_integral():
            return infinity
        order = 12 * int(trace.conductor())
        for p in prime_divisors(order):
            while order % p == 0 and core ** (order // p) == 1:
                order //= p
        return Integer(finite * order)

    multiplicative_order = order

    def _repr_(self) -> str:
        parts = [
            str([list(row) for row in x]) if hasattr(x, "nrows") else repr(x) for x in self.parent()._arguments(self)
        ]
        return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"

    def _latex_(self) -> str:
        parts = self.parent()._arguments(self)
        return typeset(parts[0] if len(parts) == 1 else parts)

    def _matrix_(self, ring: Parent | None = None) -> Matrix:
        return self.matrix() if ring is None else self.matrix().change_ring(ring)

    def matrix(self) -> Matrix:
        """
        Return the matrix of an element of the circle, O(2), SU(2), SO(3) or O(3). ``matrix(g)`` is the same.

        OUTPUT: a matrix over the universal cyclotomic field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: matrix(O2Group().rotation(I))
            [ 0 -1]
            [ 1  0]
        """
        plain = self.parent()._plain(self)
        if plain is None:
            raise ValueError(f"{self.parent().name()} is no group of matrices; use V.matrix(g), for a representation V")
        return matrix(plain if isinstance(plain, Matrix) else [[plain]])

    def connected_part(self) -> Core:
        """
        Return the part in the identity component: a number on the unit circle, or a matrix.

        OUTPUT: a cyclotomic number, or a matrix of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(4)(E(3), 1).connected_part()
            E(3)
        """
        return self._core

    def finite_part(self) -> Element:
        """
        Return the part in ``G.finite_group()``.

        OUTPUT: an element of a Sage group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(4)(E(3), 1).finite_part()
            (1,2,3,4)
        """
        return self.parent()._finite.to_sage(self._finite)


class Representations(Protocol):
    """The class of a group's representations. It lives in a higher layer, and registers with :func:`represents`."""

    def _from_summands_(self, group: CompactGroup, summands: Iterable[Summand]) -> Parent: ...


R = TypeVar("R", bound=Representations)


def represents(family: type[CompactGroup]) -> Callable[[R], R]:
    """Return a class decorator that makes ``G.representation`` return that class, for each ``G`` in ``family``."""

    def register(kind: R) -> R:
        family._representations = kind
        return kind

    return register


@lacks(
    f"{TABLES} holomorph magma_generators monoid_generators semigroup_generators",
    "topological_generators() generate the group if it is finite, and else a dense subgroup",
)
@lacks(f"{NAMES} inject_variables objgen objgens", "a compact group has no named generators")
class CompactGroup(StoredAsCall, UniqueRepresentation, Parent):
    """
    The base class of the groups. ``G * H`` and ``G^k`` are direct products.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = SemidirectGroup(4); G
        Group S^1 x| Z/4
        sage: G in Groups()
        True
    """

    Element: type[GroupElement] = GroupElement

    structure: Group

    #: The class of the representations, which :func:`represents` sets.
    _representations: ClassVar[Representations]
    #: The class of the products. It builds on this one, and registers itself.
    _product: ClassVar[Callable[..., CompactGroup]]

    def __reduce__(self) -> Call:
        return Public(self._constructor_name()), ()

    def _constructor_name(self) -> str:
        return type(self).__name__.removesuffix("_with_category")

    def _repr_(self) -> str:
        return f"Group {self._name()}"

    def _latex_(self) -> str:
        return self._name(latex=True)

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except (TypeError, ValueError):
            return False
        return True

    def __mul__(self, other: CompactGroup) -> CompactGroup:
        return CompactGroup._product(self, other) if isinstance(other, CompactGroup) else NotImplemented

    def __pow__(self, k: IntegerLike, modulus: None = None) -> CompactGroup:
        return CompactGroup._product(*[self] * natural(k, "the number of factors"))

    def identity(self) -> GroupElement:
        """
        Return the identity, as ``one()`` does.

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Group().identity()
            [[1, 0], [0, 1]]
        """
        return self.one()

    def name(self, latex: bool = False) -> str:
        """
        Return the short name of the group.

        INPUT:

        - ``latex`` -- (default: ``False``) whether to write LaTeX

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Group().name(), SemidirectGroup(4).name()
            ('O(2)', 'S^1 x| Z/4')
        """
        return self._name(latex)

    def _an_element_(self) -> GroupElement:
        return self.prod(self.topological_generators())

    def some_elements(self) -> list[GroupElement]:
        """
        Return the identity, the topological generators and their product.

        OUTPUT: a list of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: len(O2Group().some_elements())
            4
        """
        return list(dict.fromkeys([self.one(), *self.topological_generators(), self.an_element()]))

    def random_element(self) -> GroupElement:
        """
        Return a short random word in the topological generators; it does not follow Haar measure.

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O3Group().random_element() in O3Group()
            True
        """
        generators = self.topological_generators()
        return self.prod([choice(generators) ** choice((1, -1)) for _ in range(randint(4, 9))])

    def dimension(self) -> Integer:
        """
        Return the dimension as a Lie group.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Group().dimension(), SU2Group().dimension()
            (1, 3)
        """
        return Integer(self.structure.dimension)

    def group_generators(self) -> tuple[GroupElement, ...]:
        """
        Return generators of a finite group.

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [g.order() for g in PointGroup('3').group_generators()]
            [3]
        """
        if self.structure.dimension:
            raise NotImplementedError("the group is uncountable; topological_generators() generate a dense subgroup")
        return self.topological_generators()

    def order(self) -> PlusInfinity:
        """
        Return infinity.

        OUTPUT: ``+Infinity``

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleGroup().order()
            +Infinity
        """
        return infinity

    def is_abelian(self) -> bool:
        """
        Return whether the group is abelian.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: DiagonalGroup([3]).is_abelian(), O2Group().is_abelian()
            (True, False)
        """
        return all(g * h == h * g for g, h in combinations(self.topological_generators(), 2))

    is_commutative = is_abelian

    def representation(self, summands: Iterable[tuple[IntegerLike, object]]) -> Parent:
        """
        Return the representation with these summands, each a pair ``(label, chi)``.

        The label is a weight of the circle or a degree of binary forms. For a non-zero weight ``chi`` is a character
        of ``G.sign_kernel()``, from which the summand is induced; otherwise it may be one of ``G.finite_group()``.

        For a product, the label and ``chi`` are tuples with an entry for each factor.

        ``chi`` is one of Sage's characters, ``'trivial'``, ``'regular'``, or a dict with a value on each conjugacy
        class. If `F` is an abelian group it may be a tuple of residues, one for each generator.

        INPUT:

        - ``summands`` -- a list of pairs ``(label, chi)``

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = SemidirectGroup(SymmetricGroup(3), [1, -1])
            sage: omega = G.sign_kernel().irreducible_characters()[1]
            sage: V = G.representation([(1, omega), (2, 'trivial')])
            sage: V.dimension(), V.hilbert_series().series(7)
            (4, 1 + 2*t^2 + 3*t^4 + 4*t^6 + O(t^7))
        """
        given = pairs(summands, "summand", "[(1, chi)]")
        return self._with_summands_([self.structure.summand(*pair) for pair in given])

    def _simple_names_(self) -> tuple[object, ...]:
        """Return what each spelling of this group has in common: the name of each factor that has several."""
        return (self,)

    def _named_summand_(self, name: str) -> Summand | None:
        """Return the irreducible that has a name in this group, if there is one."""
        return None

    def _with_summands_(self, summands: Iterable[Summand]) -> Parent:
        return self._representations._from_summands_(self, summands)

    # What a family of groups supplies

    def _name(self, latex: bool = False) -> str:
        """Return the name of the group, in text or in LaTeX."""
        raise NotImplementedError

    def _survey_key_(self) -> str:
        raise NotImplementedError


class RankOneGroup(CompactGroup):
    """
    The base class of the groups of rank 1.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: O2Group().finite_group().order()
        2
    """

    structure: RankOne
    #: For a group of matrices, their size.
    _matrix_size: int | None = None

    def __init__(self, structure: RankOne) -> None:
        self.structure, self._finite = structure, structure.part
        Parent.__init__(self, category=Groups().Infinite())
        if self._matrix_size is not None:
            # So an element and its matrix compare alike from both sides.
            # Not into the numbers themselves, even for the circle: it would then act on vectors as a scalar.
            home = Hom(self, MatrixSpace(UCF, self._matrix_size), Monoids())
            self.register_embedding(SetMorphism(home, GroupElement.matrix))

    def _pushout_(self, other: Parent) -> Parent:
        is_plain = isinstance(other, MatrixSpace) or other is SR or CC.has_coerce_map_from(other)
        if self._matrix_size is None or isinstance(other, CompactGroup) or not is_plain:
            raise CoercionException("an element of a group mixes only with numbers and matrices")
        return pushout(self.coerce_embedding().codomain(), other)

    def _survey_key_(self) -> str:
        generators: object = getattr(self._finite.given, "gens", tuple)()
        return f"{self._constructor_name()}{self._finite.name(), generators, self._finite.signs}"

    def _element(self, core: Core, finite: FiniteElement) -> GroupElement:
        if hasattr(core, "set_immutable"):
            core.set_immutable()
        return self.element_class(self, core, finite)

    def _element_constructor_(self, core: Any, finite: object = None) -> GroupElement:
        if isinstance(parent(core), CompactGroup):
            raise TypeError(f"{core} is an element of {core.parent()._name()}, not of {self._name()}")
        if finite is None and isinstance(core, Integral) and core == 1:
            return self.one()
        if finite is None and isinstance(core, tuple) and len(core) == 2 and self._finite.whole.size > 1:
            core, finite = core
        return self._element(
            self._read_core(core), self._finite.whole.identity if finite is None else self._finite.read(finite)
        )

    def _arguments(self, g: GroupElement) -> tuple[Core, ...]:
        """Return what the group turns into ``g``."""
        return (g._core, self._finite.public(g._finite)) if self._finite.whole.size > 1 else (g._core,)

    def _plain(self, g: GroupElement) -> Core | None:
        """Return the number or immutable matrix that ``g`` is equal to, if there is one."""
        return None if self._matrix_size is None else g._core

    def one(self) -> GroupElement:
        """
        Return the identity.

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleGroup().one()
            1
        """
        return self._element(self._dense_cores()[0] ** 0, self._finite.whole.identity)

    def topological_generators(self) -> tuple[GroupElement, ...]:
        """
        Return elements that generate a dense subgroup: what they fix, the whole group fixes.

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(4).topological_generators()
            ((3/5 + 4/5*E(4), 0), (1, 1))
        """
        whole = self._finite.whole
        return (
            *(self._element(core, whole.identity) for core in self._dense_cores()),
            *(self._element(self.one()._core, f) for f in whole.generators()),
        )

    def finite_group(self) -> Parent:
        """
        Return the finite part `F`, as a Sage group with ``irreducible_characters()``.

        It is the group that was given, except that an ``AbelianGroup`` becomes a group of permutations.

        OUTPUT: a permutation group or a matrix group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(6).finite_group()
            Cyclic group of order 6 as a permutation group
        """
        return self._finite.sage_subgroup(self._finite.whole)

    def _read_core(self, value: object) -> Core:
        """Read the part of an element that lies in the identity component."""
        raise NotImplementedError

    def _dense_cores(self) -> list[Core]:
        """Return topological generators of the identity component."""
        raise NotImplementedError
