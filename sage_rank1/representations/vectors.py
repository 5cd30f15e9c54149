"""The vectors of a representation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import SupportsIndex

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.structure.element import Element, Matrix, ModuleElement, Vector, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..arithmetic.cyclotomic import UCF, exact_cyclotomic, typeset
from ..reading.arrays import Array
from ..reading.lists import OwnVector
from ..reading.points import as_tensors
from ..reading.scalars import in_one_ring, is_scalar
from ..runtime.kinds import Scalar, Value
from ..runtime.parents import Call, StoredAsCall, lacks
from ..runtime.threads import require_pari


def in_own_field(coordinates: Sequence[Value]) -> Vector:
    """Return a vector over the universal cyclotomic field if it has the coordinates, and else over their ring."""
    with suppress(TypeError):
        return vector(UCF, list(map(exact_cyclotomic, coordinates)))
    return vector(*in_one_ring(coordinates))


@lacks("subs substitute", "the coordinates are numbers")
class RepresentationVector(OwnVector, StoredAsCall, ModuleElement):
    """
    A vector, on which the group acts from the left. It is made from whatever an invariant is called on.

    Cyclotomic coordinates go into the universal cyclotomic field. Any others, such as floats, keep their ring.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = CircleRep([1, -2])
        sage: v = V([1, 1/2])
        sage: V.group()(I) * v + 2 * v
        (2 + E(4), 1/2)
    """

    def __init__(self, representation: Parent, coordinates: Vector) -> None:
        ModuleElement.__init__(self, representation)
        coordinates.set_immutable()
        self._coordinates = coordinates

    def __reduce__(self) -> Call:
        return self.parent(), (list(self),)

    def _new(self, coordinates: Vector) -> RepresentationVector:
        is_kept = coordinates.base_ring() is UCF
        return type(self)(self.parent(), coordinates if is_kept else in_own_field(coordinates))

    def _beside(self, others: Sequence[Value]) -> tuple[Vector, list[Value]]:
        """Return the coordinates and some other numbers, in one ring."""
        ring, values = in_one_ring([*self, *others])
        return vector(ring, values[: len(self)]), values[len(self) :]

    def _add_(self, other: RepresentationVector) -> RepresentationVector:
        coordinates, theirs = self._beside(list(other))
        return self._new(coordinates + vector(coordinates.base_ring(), theirs))

    def _neg_(self) -> RepresentationVector:
        return self._new(-self._coordinates)

    def _lmul_(self, scalar: Scalar) -> RepresentationVector:
        coordinates, (factor,) = self._beside([scalar])
        return self._new(factor * coordinates)

    _rmul_ = _lmul_

    def _acted_upon_(self, g: Element, self_on_left: bool) -> RepresentationVector | Vector | None:
        if is_scalar(g):
            return self._lmul_(g)
        if self_on_left or not (isinstance(g, Matrix) or parent(g) is self.parent().group()):
            return None
        m = g if isinstance(g, Matrix) else self.parent().matrix(g)
        coordinates, entries = self._beside(m.list())
        image = matrix(coordinates.base_ring(), m.nrows(), m.ncols(), entries) * coordinates
        return image if isinstance(g, Matrix) else self._new(image)

    def _richcmp_(self, other: RepresentationVector, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._coordinates == other._coordinates) == (op == op_EQ)

    def __bool__(self) -> bool:
        return bool(self._coordinates)

    def __hash__(self) -> int:
        return hash(self._coordinates) if self else 0

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._coordinates)

    def __len__(self) -> int:
        return len(self._coordinates)

    def __getitem__(self, i: SupportsIndex | slice) -> Scalar:
        return self._coordinates[i]

    def _vector_(self, ring: Parent | None = None) -> Vector:
        return self._coordinates if ring is None else self._coordinates.change_ring(ring)

    def _repr_(self) -> str:
        return repr(self._coordinates)

    def _latex_(self) -> str:
        return typeset(tuple(self))

    def as_tensor(self) -> Value | Array | tuple[Value | Array, ...]:
        """
        Return a vector of a :class:`~sage_rank1.TensorRep` as the whole tensor, or as a tuple with one for each shape.

        OUTPUT: a number, a Sage vector or matrix, or with more indices a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: S, quarter_turn = TensorRep(O2Group(), '(ij)'), O2Group().rotation(I)
            sage: (quarter_turn * S([[1, 2], [2, 3]])).as_tensor()
            [ 3 -2]
            [-2  1]
        """
        return as_tensors(self.parent().space.blocks(), list(self))

    def additive_order(self) -> Integer:
        """
        Return 1 for the zero vector, and else infinity.

        OUTPUT: 1 or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1]).zero().additive_order()
            1
        """
        return infinity if self else Integer(1)

    def numerical_approx(self, prec: int | None = None, digits: int | None = None, algorithm: None = None) -> Vector:
        """
        Return the coordinates as a vector of floating-point numbers.

        INPUT:

        - ``prec`` -- (optional) the precision in bits
        - ``digits`` -- (optional) the precision in decimal digits
        - ``algorithm`` -- (optional) ignored

        OUTPUT: a vector of floating-point numbers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1])([E(4)]).n(digits=3)
            (1.00*I)
        """
        require_pari("approximating")
        return vector([(QQbar(x) if x.parent() is UCF else x).numerical_approx(prec, digits) for x in self])
