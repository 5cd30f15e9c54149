"""A representation as a vector space on which the group acts: its vectors, matrices and character."""

from __future__ import annotations

from contextlib import suppress
from operator import index
from typing import SupportsIndex

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.modules.free_module import FreeModule_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, parent
from sage.structure.parent import Parent

from ..groups.element import GroupElement
from ..groups.numbers import UCF, cyclotomic
from ..polynomials.action import action_on
from ..reading.arrays import ReadEntry
from ..reading.containers import require_summands, settled
from ..reading.points import PointReader
from ..reading.scalars import as_sage, is_scalar, scalar
from ..runtime.kinds import Degree, Scalar
from ..runtime.limits import approximately, require
from .base import DirectSum
from .vectors import RepresentationVector, in_own_field


class LinearSpace(DirectSum):
    """One part of :class:`~.representation.Representation`."""

    Element = RepresentationVector

    def _reader(self, read_entry: ReadEntry = scalar) -> PointReader:
        return PointReader(self.space.blocks(), lambda: action_on(self.space).coordinate_names(), read_entry=read_entry)

    def __call__(self, *point: object) -> RepresentationVector | list[RepresentationVector]:
        if len(point) == 1 and isinstance(point[0], RepresentationVector) and point[0].parent() is self:
            return point[0]
        if not point or (len(point) == 1 and is_scalar(zero := as_sage(point[0])) and zero.is_zero() and zero in ZZ):
            point = ([0] * self.dimension(),)
        given = [settled(value) if hasattr(value, "__next__") else value for value in point]
        try:
            # Numbers of different fields, such as I and E(3), may meet only there.
            read = self._reader(lambda entry, name: cyclotomic(entry))(given, allow_flat_tensors=True)
        except TypeError:
            read = self._reader()(given, allow_flat_tensors=True)
        columns = (in_own_field(list(map(read.ring, column))) for column in read.rows.T.tolist())
        return np.fromiter((self.element_class(self, own) for own in columns), object).reshape(read.batch).tolist()

    def _element_constructor_(self, value: object) -> RepresentationVector:
        found = self(value)
        if isinstance(found, list):
            raise TypeError("this is a batch of vectors, and not one")
        return found

    def _coerce_map_from_(self, other: Parent) -> bool:
        return isinstance(other, FreeModule_generic) and other.degree() == self.dimension()

    def __contains__(self, value: object) -> bool:
        with suppress(TypeError, ValueError):
            return parent(self(value)) is self
        return False

    def _an_element_(self) -> RepresentationVector:
        return self._element_constructor_(range(1, self.dimension() + 1))

    def random_element(self, *bounds: int) -> RepresentationVector:
        """
        Return a vector with random integer coordinates; ``bounds`` go to ``ZZ.random_element``.

        INPUT:

        - ``bounds`` -- as for ``ZZ.random_element``

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = O2Rep([1, 2])
            sage: V.random_element(-5, 6) in V
            True
        """
        return self._element_constructor_([ZZ.random_element(*bounds) for _ in range(self.dimension())])

    def basis(self) -> list[RepresentationVector]:
        """
        Return the basis in which vectors and matrices are written; it consists of weight vectors.

        OUTPUT: a list of vectors

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).basis()
            [(1, 0), (0, 1)]
        """
        return list(map(self._element_constructor_, self.matrix(self._group.one())))

    def gens(self) -> tuple[RepresentationVector, ...]:
        """
        Return the vectors of :meth:`basis`.

        OUTPUT: a tuple of vectors

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).gens()
            ((1, 0), (0, 1))
        """
        return tuple(self.basis())

    def gen(self, i: SupportsIndex = 0) -> RepresentationVector:
        """
        Return one vector of :meth:`basis`.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: a vector

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).gen(1)
            (0, 1)
        """
        size = int(self.dimension())
        if not -size <= index(i) < size:
            raise IndexError(f"there are {size} basis vectors, so there is no number {i}")
        return self._element_constructor_([int(j == index(i) % size) for j in range(size)])

    def ngens(self) -> Integer:
        """
        Return the number of :meth:`gens`, which is the dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).ngens()
            2
        """
        return self.dimension()

    def weights(self) -> list[Degree]:
        """
        Return the weight of each basis vector under the maximal torus.

        OUTPUT: a list of integers; for a product of groups, of tuples

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([2]).weights(), SO3Rep([1]).weights()
            ([2, 0, -2], [1, 0, -1])
        """
        require_summands(int(self.dimension()) // 10)
        windings = self.space.group.windings()
        columns = [
            [Integer(a // k) for a, k in zip(own, windings)] for s in self._summands for own in zip(*s.weights())
        ]
        return [column[0] if len(column) == 1 else tuple(column) for column in columns]

    def weight_matrix(self) -> Matrix:
        """
        Return the matrix whose columns are the :meth:`weights`. :class:`~sage_rank1.TorusRep` takes it back.

        OUTPUT: a matrix of integers, with a row for each circle of the maximal torus

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TorusRep([[1, -1, 0], [0, 1, -1]])
            sage: V.weight_matrix()
            [ 1 -1  0]
            [ 0  1 -1]
            sage: TorusRep(V.weight_matrix()) is V
            True
        """
        return matrix(ZZ, self.dimension(), self.space.group.rank, self.weights()).transpose()

    def _own(self, g: object) -> GroupElement:
        return g if isinstance(g, GroupElement) and g.parent() is self._group else self._group(g)

    def matrix(self, g: object) -> Matrix:
        """
        Return the matrix of a group element, which acts on column vectors.

        INPUT:

        - ``g`` -- an element of the group, or what the group converts to one

        OUTPUT: a matrix over the universal cyclotomic field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = SemidirectRep([1])
            sage: V.matrix(V.group()(E(5), 1))
            [     0   E(5)      0      0]
            [     0      0 E(5)^4      0]
            [     0      0      0   E(5)]
            [E(5)^4      0      0      0]
        """
        (core, f), size = self._own(g).parts, int(self.dimension())
        require(50 * size**2, f"a matrix of size {approximately(size)}", "ask for character(g)")
        blocks = {summand: summand.core_matrix(core) * summand.finite_matrix(f) for summand in set(self._summands)}
        return matrix(UCF, block_diagonal_matrix([blocks[s] for s in self._summands], subdivide=False, sparse=False))

    def character(self, g: object) -> Scalar:
        """
        Return the trace of a group element.

        INPUT:

        - ``g`` -- an element of the group, or what the group converts to one

        OUTPUT: a cyclotomic number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1], trivial=2).character(O2Group().rotation(E(3)))
            1
        """
        g = self._own(g)
        return UCF(sum(summand.trace(*g.parts) for summand in self._summands))

    def is_faithful(self) -> bool:
        """
        Return whether only the identity acts trivially.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [V.is_faithful() for V in (CircleRep([2, 3]), CircleRep([2, 4]), SU2Rep([2]), SO3Rep([1]))]
            [True, False, False, True]
        """
        return self.space.group.is_faithful(self._summands)

    def is_irreducible(self) -> bool:
        """
        Return whether the representation is irreducible over the complex numbers.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [V.is_irreducible() for V in (O2Rep([1]), SemidirectRep([1]), SU2Rep([3]), CircleRep([]))]
            [True, False, True, False]
        """
        return len(self._summands) == 1 and sum(count for _, count in self.space.group.decompose(self._spectrum)) == 1
