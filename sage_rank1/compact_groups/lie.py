"""The compact connected Lie groups as Sage parents, and their elements."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import accumulate, count
from operator import methodcaller, mul
from typing import cast

from sage.categories.groups import Groups
from sage.combinat.root_system.cartan_type import CartanType, CartanType_abstract
from sage.matrix.special import block_diagonal_matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.structure.element import Element, Matrix, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..arithmetic.cyclotomic import cyclotomic_matrix
from ..reading.lists import entries, integer
from ..runtime.kinds import IntegerLike, MatrixLike, Scalar
from ..runtime.limits import require
from ..runtime.parents import Call, Public, constructor
from ..runtime.progress import steps
from ..summands.lie import Irreducible, LieStructure, Word
from .circle import CircleGroup
from .group import CompactGroup, GroupElement
from .lie_names import Family, name_of, read_family, vector_size
from .su2 import SU2Group


def _shears(m: Matrix) -> tuple[list[tuple[int, int, Scalar]], list[Scalar]]:
    """Factor an invertible matrix into shears `1 + c e_{ij}`, each as `(i, j, c)`, and then a diagonal."""
    rows, found = [list(row) for row in m.rows()], []

    def subtract(i: int, j: int, c: Scalar) -> None:
        rows[i] = [a - c * b for a, b in zip(rows[i], rows[j])]
        found.append((i, j, c))

    for j in range(len(rows)):
        if not rows[j][j]:
            subtract(j, next(i for i in range(j, len(rows)) if rows[i][j]), m.base_ring().one())
        for i in [i for i, row in enumerate(rows) if i != j and row[j]]:
            subtract(i, j, rows[i][j] / rows[j][j])
    return found, [row[i] for i, row in enumerate(rows)]


class LieElement(GroupElement):
    """
    An element of a :class:`LieGroup`. It prints as its :meth:`matrix`.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = LieGroup('SU(3)')
        sage: g = G([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
        sage: g.order(), G.adjoint().character(g)
        (3, -1)
    """

    _core: Word

    def __init__(self, group: LieGroup, word: Word) -> None:
        require(2000 * len(word), f"a product of {len(word)} factors", "take the power of its matrix")
        super().__init__(group, word, group.structure.finite.identity)
        self._matrix: Matrix | None = None

    def __reduce__(self) -> Call:
        return methodcaller("_from_word_", self._core), (self.parent(),)

    def _mul_(self, other: LieElement) -> LieElement:
        return self.parent()._from_word_(self._core + other._core)._shortened()

    def _shortened(self) -> LieElement:
        """Return a short word for a long one, in a group whose matrices can be read back."""
        group = self.parent()
        is_long = group._is_type_a() and len(self._core) > 4 * group.structure.dimension
        return group(self.matrix()) if is_long else self

    def __invert__(self) -> LieElement:
        rank = self.parent().structure.rank
        return self.parent()._from_word_([(place, ~c if place < rank else -c) for place, c in reversed(self._core)])

    def _richcmp_(self, other: LieElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._core == other._core or self.matrix() == other.matrix()) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash(self.matrix())

    def matrix(self) -> Matrix:
        """
        Return the matrix on ``G.standard()``; for Spin(n) with `n > 4`, that on the sum of its spinors.

        OUTPUT: a matrix over the universal cyclotomic field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('SO(3)').torus_element([I]).matrix().diagonal()
            [-1, 1, -1]
        """
        if self._matrix is None:
            blocks = [summand.core_matrix(self._core) for summand in self.parent()._faithful_summands]
            self._matrix = block_diagonal_matrix(blocks, subdivide=False).dense_matrix()
            self._matrix.set_immutable()
        return self._matrix

    def connected_part(self) -> Matrix:
        """
        Return the :meth:`matrix`, since the group is connected.

        OUTPUT: a matrix over the universal cyclotomic field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('U(1)').torus_element([I]).connected_part()
            [E(4)]
        """
        return self.matrix()

    def finite_part(self) -> Element:
        """
        Return the one element of ``G.finite_group()``.

        OUTPUT: an element of a Sage group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('G2').one().finite_part()
            ()
        """
        return self.parent().finite_group().one()

    def order(self) -> Integer:
        """
        Return the order, which may be infinite.

        OUTPUT: a positive integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = LieGroup('G2')
            sage: G.torus_element([E(3), -1]).order(), G.an_element().order()
            (6, +Infinity)
        """
        # All Galois conjugates lie in the group too, so by Kronecker's theorem integral eigenvalues are roots of unity.
        power = m = self.matrix()
        if not m.trace().is_integral() or not all([c.is_integral() for c in m.charpoly()]):
            return infinity
        for k in steps(count(1), "powers"):
            if power == 1:
                return Integer(k)
            power *= m

    multiplicative_order = order


class LieGroup(CompactGroup):
    """
    A compact connected Lie group. Names of one group, such as ``'A2'`` and ``'SU(3)'``, give the same object.

    For SU(n) and U(n), ``G(matrix)`` is an element. In every group, products of :meth:`torus_element` and
    :meth:`root_element` are.

    INPUT:

    - ``name`` -- a Cartan type, such as ``'G2'`` or ``'A2xA1'``, for the simply connected group; or ``'SU(n)'``,
      ``'U(n)'``, ``'SO(n)'``, ``'Spin(n)'`` or ``'USp(2n)'``, with a number for `n`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = LieGroup('A2'); G, G.dimension()
        (Group SU(3), 8)
        sage: (2 * G.adjoint()).hilbert_series().series(5)
        1 + 3*t^2 + 4*t^3 + 7*t^4 + O(t^5)
    """

    Element = LieElement

    structure: LieStructure

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, name: object) -> LieGroup:
        return name if isinstance(name, LieGroup) else cls.__classcall__(cls, read_family(name))

    def __init__(self, name: object) -> None:
        family = cast(Family, name)
        self._family, rank = family, sum([r for _, r in family.kinds])
        spinors = range(rank - 2 + vector_size(family.kinds) % 2, rank) if family.prefix == "SO" and rank else ()
        self.structure = LieStructure(name_of(family), family.kinds, family.prefix == "U" or not rank, spinors)
        Parent.__init__(self, category=Groups().Infinite())

    def __reduce__(self) -> Call:
        return Public("LieGroup"), (self.structure.name,)

    def _survey_key_(self) -> str:
        return f"LieGroup({self.structure.name})"

    def _name(self, latex: bool = False) -> str:
        name = self.structure.name
        if latex and "(" not in name:
            return r" \times ".join([f"{letter}_{{{rank}}}" for letter, rank in self._family.kinds])
        return re.sub("([A-Za-z]+)", r"\\mathrm{\1}", name) if latex else name

    def _simple_names_(self) -> tuple[str, ...]:
        if self._family.prefix:
            return ("U(1)" if self.structure.name == "SO(2)" else self.structure.name,)
        return tuple([name_of(Family((kind,))) for kind in self._family.kinds])

    def cartan_type(self) -> CartanType_abstract:
        """
        Return the Cartan type of the simple factors.

        OUTPUT: one of Sage's Cartan types

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('SO(10)').cartan_type()
            ['D', 5]
        """
        if not self._family.kinds:
            raise ValueError(f"{self._name()} has no simple factor, and so no Cartan type")
        return CartanType("x".join([f"{letter}{rank}" for letter, rank in self._family.kinds]))

    def rank(self) -> Integer:
        """
        Return the dimension of a maximal torus.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('U(3)').rank(), LieGroup('E6').rank()
            (3, 6)
        """
        return Integer(self.structure.rank)

    def is_abelian(self) -> bool:
        """
        Return whether the group is a circle.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('SO(2)').is_abelian(), LieGroup('E8').is_abelian()
            (True, False)
        """
        return not self._family.kinds

    is_commutative = is_abelian

    # The usual representations

    def _fundamental(self, i: int, nodes: Iterable[int]) -> list[Irreducible]:
        """Return some fundamental representations of one simple factor, by Bourbaki's numbers."""
        rank = self._family.kinds[i][1]
        return [self.structure.in_factor(i, tuple([int(k == node - 1) for k in range(rank)])) for node in nodes]

    def _standard_summands(self) -> list[Irreducible]:
        (kinds, prefix), rank = self._family, self.structure.rank
        if prefix != "U" and not kinds:  # the plane, on which Spin(2) winds twice
            return [self.structure.summand(k * (1 + (prefix == "Spin")), "trivial") for k in (1, -1)]
        if prefix:
            weight = {"SO(3)": (2,), "SO(4)": (1, 1)}.get(self.structure.name, (1, *[0] * (rank - 1)))
            return [self.structure.summand(weight, "trivial")]
        nodes = [kind[1] if kind in (("E", 7), ("E", 8), ("F", 4)) else 1 for kind in kinds]
        return [summand for i, node in enumerate(nodes) for summand in self._fundamental(i, [node])]

    @cached_property
    def _faithful_summands(self) -> list[Irreducible]:
        """The summands whose matrices tell the elements apart."""
        found = self._standard_summands()
        if self._family.prefix:
            return [self.structure.summand(1, "trivial")] if self._family.prefix == "Spin" else found
        spinors = [{"B": [rank], "D": [rank - 1, rank]}.get(letter) for letter, rank in self._family.kinds]
        return [
            part for i, nodes in enumerate(spinors) for part in (self._fundamental(i, nodes) if nodes else [found[i]])
        ]

    def standard(self) -> Parent:
        """
        Return the defining representation: the vectors of a classical group, and the smallest of an exceptional one.

        With several simple factors it is the sum of theirs. ``'Spin(3)'`` and ``'Spin(4)'`` name ``'A1'`` and
        ``'A1xA1'``, so they have spinors here.

        OUTPUT: a :class:`LieRep`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [LieGroup(name).standard().dimension() for name in ('SU(5)', 'Spin(7)', 'USp(6)', 'G2', 'F4', 'E7')]
            [5, 7, 6, 7, 26, 56]
        """
        return self._with_summands_(self._standard_summands())

    def adjoint(self) -> Parent:
        """
        Return the complexified Lie algebra, with a summand for each simple factor and one for the centre of U(n).

        OUTPUT: a :class:`LieRep`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('G2').adjoint().hilbert_series()
            1/((1 - t^2)*(1 - t^6))
        """
        return self._with_summands_(self.structure.adjoint())

    def trivial(self) -> Parent:
        """
        Return the trivial representation of dimension 1.

        OUTPUT: a :class:`LieRep`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('E8').trivial().hilbert_series()
            1/(1 - t)
        """
        return self._with_summands_([self.structure.summand(0, "trivial")])

    # Elements

    def _from_word_(self, word: Iterable[tuple[int, Scalar]]) -> LieElement:
        """Pickles call this."""
        return self.element_class(self, tuple(word))

    def _is_type_a(self) -> bool:
        """Return whether this is SU(n) or U(n)."""
        return self.structure.name.startswith(("SU", "U("))

    def _of_matrix(self, m: Matrix, units: Mapping[tuple[int, int], tuple[int, Scalar]], circles: range) -> LieElement:
        """Return the element with a matrix, given the place and the sign of each matrix unit, and the circles."""
        shears, diagonal = _shears(m)
        word = [(place, sign * c) for i, j, c in shears for place, sign in [units[i, j]]]
        if self.structure.is_unitary:
            points = zip(range(circles.start, circles.start + len(diagonal)), diagonal)
        else:
            points = zip(circles, accumulate(diagonal, mul))
        return self._from_word_(word + [(place, z) for place, z in points if z != 1])

    def _element_constructor_(self, value: object) -> LieElement:
        if isinstance(parent(value), CompactGroup):
            raise TypeError(f"this is an element of {parent(value).name()}, not of {self._name()}")
        if isinstance(value, numbers.Integral) and value == 1:
            return self.one()
        if not self._is_type_a():
            raise TypeError(f"the elements of {self._name()} are products of torus_element(...) and root_element(...)")
        (standard,), rank = self._standard_summands(), self.structure.rank
        m = cyclotomic_matrix(value, standard.dimension())
        if m * m.conjugate_transpose() != 1 or not (self.structure.is_unitary or m.det() == 1):
            raise ValueError(f"the matrix {m.rows()} is not in {self._name()}")
        units = {
            place: (k, c) for k, x in enumerate(standard.lie_algebra()[rank:], rank) for place, c in x.dict().items()
        }
        return self._of_matrix(m, units, range(rank))

    def _arguments(self, g: LieElement) -> tuple[Matrix]:
        return (g.matrix(),)

    def one(self) -> LieElement:
        """
        Return the identity.

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('U(2)').one()
            [[1, 0], [0, 1]]
        """
        return self._from_word_(())

    def torus_element(self, values: Iterable[object]) -> LieElement:
        """
        Return the element that multiplies a vector by the ``values`` to the powers of its weight.

        INPUT:

        - ``values`` -- a cyclotomic number of absolute value 1 for each entry of a weight

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('SU(3)').torus_element([I, -1]).matrix().diagonal()
            [E(4), E(4), -1]
        """
        points = [CircleGroup()(z).connected_part() for z in entries(values, "values", "[I, -1]")]
        if len(points) != self.structure.rank:
            raise ValueError(f"the torus of {self._name()} has {self.structure.rank} circles, not {len(points)}")
        return self._from_word_(enumerate(points))

    def root_element(self, i: IntegerLike, u: MatrixLike) -> LieElement:
        """
        Return an element of the SU(2) that belongs to a simple root.

        INPUT:

        - ``i`` -- the number of the root, from 1 on in Bourbaki's order
        - ``u`` -- a matrix in SU(2) with cyclotomic entries

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('SU(3)').root_element(2, [[0, 1], [-1, 0]])
            [[1, 0, 0], [0, 0, 1], [0, -1, 0]]
        """
        node, structure = integer(i, "the number of a root") - 1, self.structure
        for system, (raising, lowering) in zip(structure.simple, structure.root_places):
            if node in system.places():
                units = {(0, 1): (raising + node - system.first, 1), (1, 0): (lowering + node - system.first, 1)}
                return self._of_matrix(SU2Group()(u).connected_part(), units, range(node, node + 1))
        raise IndexError(
            f"{self._name()} has {structure.rank - structure.is_unitary} simple roots, numbered from 1; not {i}"
        )

    def topological_generators(self) -> tuple[LieElement, ...]:
        """
        Return elements that generate a dense subgroup: some for each simple root, and one for the centre of U(n).

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: len(LieGroup('U(3)').topological_generators())
            5
        """
        rank, is_unitary = self.structure.rank, self.structure.is_unitary
        dense = [u.connected_part() for u in SU2Group().topological_generators()]
        found = [self.root_element(i + 1, u) for i in range(rank - is_unitary) for u in dense]
        central = [self.torus_element([z.connected_part()] * rank) for z in CircleGroup().topological_generators()]
        return (*found, *central * is_unitary)

    def finite_group(self) -> Parent:
        """
        Return the finite part, which is trivial.

        OUTPUT: a permutation group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('G2').finite_group().order()
            1
        """
        return CircleGroup().finite_group()
