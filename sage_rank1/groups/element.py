"""An element of a group is a pair: its part in the identity component, and its part in `F`."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.structure.element import Element, Matrix, MultiplicativeGroupElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ..residues.arithmetic.cyclotomic import prime_divisors
from ..runtime.inherited import NUMBERS, lacks
from ..runtime.public import Call, StoredAsCall
from .finite import FiniteElement
from .interface import Core
from .numbers import typeset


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
