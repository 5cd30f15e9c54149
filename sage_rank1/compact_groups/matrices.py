"""The Sage parent of a group that is given by matrices, and its elements."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral
from operator import methodcaller, mul

from sage.categories.groups import Groups
from sage.matrix.special import identity_matrix
from sage.misc.latex import latex
from sage.rings.infinity import PlusInfinity, infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..arithmetic.cyclotomic import UCF, cyclotomic
from ..arithmetic.fields import as_complex, from_squares, matrix_in, over_one_field, smallest_field, stored
from ..groups.finite.interface import FiniteElement
from ..groups.finite.orbits import has_finite_order
from ..reading.lists import integers
from ..reading.matrices import read_square
from ..reading.tensors import read_tolerance
from ..runtime.kinds import Scalar
from ..runtime.parents import Call, Public, StoredAsCall
from ..summands.matrices import MatrixStructure, Motion, Turn
from .group import CompactGroup, GroupElement

# A word in the topological generators: the number of each letter, counted from 1, and negative for its inverse.
Letters = tuple[int, ...]


class MatrixElement(GroupElement):
    """
    An element of a group of matrices. ``matrix()`` returns its own matrix, and ``V.matrix(g)`` that on any ``V``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: g = PointGroup('4')([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
        sage: g.order(), g^2
        (4, [[-1, 0, 0], [0, -1, 0], [0, 0, 1]])
    """

    def __init__(self, group: GroupOfMatrices, m: Matrix, letters: Letters | None) -> None:
        self._matrix, self._letters = matrix_in(m, smallest_field(m.list())), letters
        f = group._in_finite_part(self._matrix)
        word = (f,) if f is not None else None if letters is None else tuple(map(group._letter, letters))
        super().__init__(group, Motion(self._matrix, word), group.structure.finite.identity)

    def _mul_(self, other: MatrixElement) -> MatrixElement:
        is_spelt = self.parent().dimension() and self._letters is not None and other._letters is not None
        letters = (*(self._letters or ()), *(other._letters or ())) if is_spelt else None
        return type(self)(self.parent(), mul(*over_one_field([self._matrix, other._matrix])), letters)

    def __invert__(self) -> MatrixElement:
        letters = None if self._letters is None else tuple([-k for k in reversed(self._letters)])
        return type(self)(self.parent(), ~self._matrix, letters)

    def _richcmp_(self, other: MatrixElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        first, second = over_one_field([self._matrix, other._matrix])
        return (first == second) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash(tuple([QQ(c) if c in QQ else None for c in self._matrix.list()]))

    def __reduce__(self) -> Call:
        if self._letters is None:
            return self.parent(), (stored(self._matrix),)
        return methodcaller("word", list(self._letters)), (self.parent(),)

    def _repr_(self) -> str:
        return str([list(row) for row in self._matrix])

    def _latex_(self) -> str:
        return str(latex(self._matrix))

    def order(self) -> Integer:
        """
        Return the order, which may be infinite.

        OUTPUT: an integer or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [g.order() for g in PointGroup('inf/m').topological_generators()]
            [+Infinity, 2]
        """
        if not has_finite_order(self._matrix):
            return infinity
        order, power = 1, self._matrix
        while power != 1:
            order, power = order + 1, power * self._matrix
        return Integer(order)

    multiplicative_order = order

    def _undivided(self) -> Element:
        raise NotImplementedError("an element of a group of matrices is not split into parts; use matrix()")

    connected_part = finite_part = _undivided


class _Defining(StoredAsCall):
    """What is stored as ``MatrixRep(finite, lie)``, so that its group can be stored as a call too."""

    def __init__(self, finite: list[list[list[Scalar]]], lie: list[list[list[Scalar]]]) -> None:
        self._arguments = finite, lie

    def __reduce__(self) -> Call:
        return Public("MatrixRep"), self._arguments

    def group(self) -> CompactGroup:
        """Return the group, for a copy that no pickle has made."""
        return Public("MatrixRep")(*self._arguments).group()  # type: ignore[attr-defined]


class GroupOfMatrices(CompactGroup):
    """
    The group that some matrices generate; ``MatrixRep(finite, lie).group()`` returns it.

    ``G(m)`` is an element of the finite group, by its matrix. Other elements are words in the topological generators.
    For floats, ``G(m, tolerance=...)`` says how far they may be off.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = MatrixRep([[[0, -1], [1, -1]]]).group(); G
        Group of order 3 in GL(2)
        sage: G([[-1, 1], [-1, 0]]) == G.topological_generators()[0]^2
        True
    """

    Element = MatrixElement
    structure: MatrixStructure
    #: How far a floating matrix may be off by default, whatever its digits.
    _noise = 0.0

    def __init__(self, size: int, finite: tuple[Matrix, ...], lie: tuple[Matrix, ...], is_finite: bool = False) -> None:
        self.structure = MatrixStructure(size, finite, lie, is_finite)
        Parent.__init__(self, category=Groups().Infinite() if self.structure.dimension else Groups().Finite())

    def __reduce__(self) -> Call:
        return methodcaller("group"), (_Defining(*[list(map(stored, matrices)) for matrices in self.structure.given]),)

    def _survey_key_(self) -> str:
        return f"matrices{[list(map(exact_text, matrices)) for matrices in self.structure.given]}"

    def _name(self, latex: bool = False) -> str:
        structure = self.structure
        home, order = rf"\mathrm{{GL}}({structure.size})" if latex else f"GL({structure.size})", structure.finite.size
        if latex:
            return rf"G \subset {home}"
        if not structure.dimension:
            return f"the group of order {order} in {home}"
        if structure.simple:
            connected = "su(2)" if structure.is_su2() else f"a Lie algebra of dimension {structure.dimension}"
        else:
            connected = "a circle" if structure.rank == 1 else f"T^{structure.rank}"
        return f"the group of {connected}{f' and {order} matrices' * (order > 1)} in {home}"

    def _repr_(self) -> str:
        return "Group " + self._name().removeprefix("the group ")

    def _in_finite_part(self, m: Matrix) -> FiniteElement | None:
        """Return the element of the finite part that has a matrix, if there is one."""
        structure = self.structure
        with suppress(TypeError):
            permutation = structure.orbits.permutation(matrix_in(m, structure.orbits.field))
            if permutation is not None and permutation in structure.finite.gap:
                return permutation.Inverse()
        return None

    def _letter(self, k: int) -> Turn | FiniteElement:
        """Return a topological generator or its inverse, as a summand takes it."""
        count = len(self.structure.dense_circles)
        if abs(k) <= count:
            return Turn(abs(k) - 1, 1 if k > 0 else -1)
        f = self.structure.finite.generators()[abs(k) - count - 1]
        return f if k > 0 else f.Inverse()

    def _admits(self, m: Matrix) -> bool:
        """Return whether a matrix outside the finite part is taken as an element."""
        return False

    def _element_constructor_(self, value: object, tolerance: float | None = None) -> MatrixElement:
        if isinstance(value, Integral) and value == 1:
            return self.one()
        if isinstance(parent(value), CompactGroup) and not hasattr(value, "matrix"):
            raise TypeError(f"{value} is an element of another group")
        return from_squares(
            [read_square(value, "the element")], read_tolerance(tolerance), self._element_of, self._noise
        )

    def _element_of(self, matrices: list[Matrix]) -> MatrixElement:
        """Return the element that has one exact matrix."""
        (m,) = matrices
        if m.nrows() != self.structure.size:
            raise ValueError(f"an element has {self.structure.size} rows, not {m.nrows()}")
        if (f := self._in_finite_part(m)) is not None:
            return self.element_class(self, m, self._spelt(f))
        if not self._admits(m):
            advice = "; give other elements as words in topological_generators()" * bool(self.structure.dimension)
            raise ValueError(f"the matrix {m.rows()} is not in the group that the finite matrices generate{advice}")
        return self.element_class(self, m, None)

    def _spelt(self, f: FiniteElement) -> Letters | None:
        """Return a word for an element of the finite part, where products may leave that."""
        structure = self.structure
        if not structure.dimension:
            return None
        if structure.finite.size == 1:
            return ()
        word, shift = structure.finite.gap.Factorization(f).LetterRepAssocWord().sage(), len(structure.dense_circles)
        return tuple([int(k + shift if k > 0 else k - shift) for k in word])

    def _plain(self, g: MatrixElement) -> Matrix:
        return g._matrix

    def one(self) -> MatrixElement:
        """
        Return the identity.

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: PointGroup('2').one()
            [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
        """
        return self.element_class(self, identity_matrix(QQ, self.structure.size), ())

    def word(self, letters: list[int]) -> MatrixElement:
        """
        Return a product of topological generators.

        INPUT:

        - ``letters`` -- their numbers, counted from 1; a negative one stands for the inverse

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: MatrixRep(lie=[[[0, -1], [1, 0]]]).group().word([1, 1])
            [[-7/25, -24/25], [24/25, -7/25]]
        """
        given, structure = integers(letters, "letter"), self.structure
        count = len(structure.dense_circles) + len(structure.finite.generators())
        if not all([0 < abs(k) <= count for k in given]):
            raise ValueError(f"each letter must be one of ±1, ..., ±{count}, unlike in {list(given)}")
        product = structure.defining.core_matrix(Motion(None, tuple(map(self._letter, given))))
        return self.element_class(self, product, given)

    def topological_generators(self) -> tuple[MatrixElement, ...]:
        """
        Return elements that generate a dense subgroup: turns of infinite order, and then the finite generators.

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: PointGroup('2').topological_generators()
            ([[-1, 0, 0], [0, 1, 0], [0, 0, -1]],)
        """
        count = len(self.structure.dense_circles) + len(self.structure.finite.generators())
        return tuple([self.word([k + 1]) for k in range(count)]) or (self.one(),)

    def order(self) -> Integer | PlusInfinity:
        """
        Return the number of elements.

        OUTPUT: an integer or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: PointGroup('m-3m').order()
            48
        """
        return infinity if self.structure.dimension else Integer(self.structure.finite.size)

    cardinality = order

    def __iter__(self) -> Iterator[MatrixElement]:
        structure = self.structure
        if structure.dimension:
            raise NotImplementedError("the group is uncountable; topological_generators() generate a dense subgroup")
        return (
            self.element_class(self, structure.defining.finite_matrix(f), None)
            for f in structure.finite.gap.Enumerator()
        )

    def _finite_structure(self) -> MatrixStructure:
        if self.structure.dimension:
            raise NotImplementedError("only a finite group lists its irreducibles; V.decomposition() has those in V")
        return self.structure

    def irreducibles(self) -> list[Parent] | dict[str, Parent]:
        """
        Return the irreducible representations of a finite group, in the order of its character table.

        GAP chooses their matrices, which need not be unitary.

        OUTPUT: a list of representations

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [W.dimension() for W in MatrixRep(SymmetricGroup(4)).group().irreducibles()]
            [1, 3, 2, 3, 1]
        """
        structure = self._finite_structure()
        return [self._with_summands_([structure.irreducible(row)]) for row in structure.finite.irreducibles()]

    def finite_group(self) -> Parent:
        """
        Return the group that the finite matrices generate, as one of Sage's.

        OUTPUT: a matrix group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: PointGroup('-43m').finite_group().structure_description()
            'S4'
        """
        from sage.groups.matrix_gps.finitely_generated import MatrixGroup

        matrices = self.structure.defining.finite or [identity_matrix(QQ, self.structure.size)]
        return MatrixGroup([m if m.base_ring() is QQ else m.apply_map(cyclotomic, UCF) for m in matrices])


def exact_text(m: Matrix) -> str:
    """Return text that tells matrices apart, whatever field holds them."""
    return str([[c if c in QQ else (c.minpoly(), f"{as_complex(c):.12g}") for c in row] for row in stored(m)])
