"""The circle, O(2), and all other split extensions of the circle."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING

from sage.matrix.constructor import matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from ..arithmetic.cyclotomic import UCF, cyclotomic, orthogonal_matrix
from ..groups.finite.parts import TRIVIAL, AbelianPart, FinitePart, finite_part
from ..groups.summand import Core
from ..reading.lists import integer, integers, is_container, settled
from ..reading.scalars import as_sage, is_scalar
from ..runtime.kinds import IntegerLike, Integers, Value
from ..runtime.parents import Call, Public, constructor
from ..summands.circle import CIRCLE, CircleStructure
from .group import GroupElement, RankOneGroup


class CircleExtension(RankOneGroup):
    r"""
    The base class of the groups `S^1 \rtimes F`, in which `(z, f)(w, g) = (z w^{\pm 1}, fg)`.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = SemidirectGroup(4)
        sage: G(E(5), 1) * G(E(5), 2)
        (1, 3)
    """

    structure: CircleStructure

    def __init__(self, part: FinitePart) -> None:
        super().__init__(CIRCLE if part is TRIVIAL else CircleStructure(part))

    def sign_kernel(self) -> Parent:
        """
        Return the subgroup `K` of `F` that commutes with the circle.

        OUTPUT: a subgroup of :meth:`finite_group`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectGroup(SymmetricGroup(4), [-1, -1]).sign_kernel().order()
            12
        """
        return self._finite.sage_subgroup(self._finite.kernel)

    def _read_core(self, value: object) -> Core:
        z = cyclotomic(value)
        if z * z.conjugate() != 1:
            raise ValueError(f"{value} is not on the unit circle")
        return z

    def _dense_cores(self) -> list[Core]:
        return [(3 + 4 * UCF.gen(4)) / 5]


class CircleGroup(CircleExtension):
    """
    The circle. ``G(z)`` is an element, where ``z`` is a cyclotomic number of absolute value 1.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = CircleGroup(); G
        Group S^1
        sage: G(I) * G(E(3))
        E(12)^7
    """

    _matrix_size = 1

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> CircleGroup:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(TRIVIAL)

    def _name(self, latex: bool = False) -> str:
        return "S^{1}" if latex else "S^1"

    def _simple_names_(self) -> tuple[str]:
        return ("U(1)",)


class O2Group(CircleExtension):
    """
    The orthogonal group of the plane. An element is given by its matrix, or as a rotation or a reflection.

    It prints as ``(z, 0)`` if it is ``rotation(z)``, and as ``(z, 1)`` if it is ``reflection(z)``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = O2Group(); G
        Group O(2)
        sage: G([[0, -1], [1, 0]]) == G.rotation(I)
        True
    """

    _matrix_size = 2

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> O2Group:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(AbelianPart((2,), (-1,)))

    def _name(self, latex: bool = False) -> str:
        return r"\mathrm{O}(2)" if latex else "O(2)"

    def _element_constructor_(self, core: object, finite: object = None) -> GroupElement:
        if finite is None and not isinstance(core, tuple) and is_container(core := settled(core)):
            m = orthogonal_matrix(core, 2)
            core, finite = m[0, 0] + UCF.gen(4) * m[1, 0], int(m.det() != 1)
        if isinstance(finite, Integral) and finite not in (0, 1):
            raise ValueError(
                f"the second argument counts reflections, so it is 0 or 1, not {finite}; use reflection(z)"
            )
        return super()._element_constructor_(core, finite)

    def _plain(self, g: GroupElement) -> Core | None:
        z, sign = g._core, self._finite.sign(g._finite)
        cos, sin = (z + z.conjugate()) / 2, (z - z.conjugate()) / (2 * UCF.gen(4))
        return matrix(UCF, [[cos, -sign * sin], [sin, sign * cos]], immutable=True)

    def rotation(self, z: Value) -> GroupElement:
        r"""
        Return the rotation by the angle `\theta`, where `z = e^{i\theta}`.

        INPUT:

        - ``z`` -- a cyclotomic number of absolute value 1

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).matrix(O2Group().rotation(E(3)))
            [  E(3)      0]
            [     0 E(3)^2]
        """
        return self(z, 0)

    def reflection(self, z: Value = 1) -> GroupElement:
        """
        Return the reflection in the first axis, followed by ``rotation(z)``.

        INPUT:

        - ``z`` -- (default: ``1``) a cyclotomic number of absolute value 1

        OUTPUT: an element of the group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).matrix(O2Group().reflection(E(3)))
            [     0   E(3)]
            [E(3)^2      0]
        """
        return self(z, 1)


class SemidirectGroup(CircleExtension):
    r"""
    The group `S^1 \rtimes F`. ``G(z, f)`` is an element; in a cyclic group ``f`` may be the power of the generator.

    INPUT:

    - ``F`` -- a finite permutation, matrix or abelian group; or an even `m` for `\ZZ/m`, whose generator inverts
    - ``signs`` -- `\pm 1` for each of ``F.gens()``, with `-1` where the generator inverts the circle

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SemidirectGroup(4)
        Group S^1 x| Z/4
        sage: SemidirectGroup(SymmetricGroup(3), [1, -1])
        Group S^1 x| (Symmetric group of order 3! as a permutation group)
        sage: SemidirectGroup(SymmetricGroup(3), [-1, 1])
        Traceback (most recent call last):
        ...
        ValueError: the signs [-1, 1] define no homomorphism from F to {1, -1}: some product of the generators is
        the identity, but has sign -1
    """

    if TYPE_CHECKING:

        def __init__(self, F: Parent | IntegerLike, signs: Integers | None = None) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, F: Parent | IntegerLike, signs: Integers | None = None
    ) -> SemidirectGroup:
        if not isinstance(F, Parent) and is_scalar(as_sage(F)):
            order = integer(F, "the order")
            signs = (-1,) if signs is None else integers(signs, "sign")
            if order < 1 or (order % 2 and signs == (-1,)):
                raise ValueError(f"Z/m can invert the circle only if m is even and positive, unlike {order}")
            if signs not in ((1,), (-1,)):
                raise ValueError(f"the signs of Z/m must be [1] or [-1], not {list(signs)}")
            return cls.__classcall__(cls, AbelianPart((order,), signs))
        finite = finite_part(F, signs)
        if signs is None:
            raise TypeError("give the signs too: 1 or -1 for each of F.gens(), with -1 where it inverts the circle")
        return cls.__classcall__(cls, finite)

    def __reduce__(self) -> Call:
        finite: FinitePart = self._finite
        given = finite.whole.size if finite.given is None else finite.given
        return Public("SemidirectGroup"), (given, list(finite.signs))

    def _name(self, latex: bool = False) -> str:
        name = self._finite.name(latex)
        if self._finite.flip is None:
            return rf"S^{{1}} \times {name}" if latex else f"S^1 x {name}"
        name = f"({name})" if isinstance(self._finite, AbelianPart) and len(self._finite.orders) > 1 else name
        return rf"S^{{1}} \rtimes {name}" if latex else f"S^1 x| {name}"


class DiagonalGroup(CircleExtension):
    """
    The product of the circle and cyclic groups of these orders. ``G(z, exponents)`` is an element.

    INPUT:

    - ``orders`` -- positive integers

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = DiagonalGroup([2, 3]); G
        Group S^1 x Z/2 x Z/3
        sage: G(I, (1, 2))^2
        (-1, (0, 1))
    """

    _finite: AbelianPart

    if TYPE_CHECKING:

        def __init__(self, orders: Integers) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, orders: Integers) -> DiagonalGroup:
        orders = integers(orders, "order")
        if min(orders, default=1) < 1:
            raise ValueError(f"each order must be positive, not {min(orders)}")
        return cls.__classcall__(cls, AbelianPart(orders, (1,) * len(orders)))

    def __reduce__(self) -> Call:
        return Public("DiagonalGroup"), (list(self._finite.orders),)

    def orders(self) -> list[Integer]:
        """
        Return the orders of the cyclic factors.

        OUTPUT: a list of integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: DiagonalGroup([2, 3]).orders()
            [2, 3]
        """
        return list(map(Integer, self._finite.orders))

    def _name(self, latex: bool = False) -> str:
        return rf"S^{{1}} \times {self._finite.name(True)}" if latex else f"S^1 x {self._finite.name()}"
