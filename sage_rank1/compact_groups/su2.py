"""SU(2) times a finite group, SO(3) and O(3)."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING

from sage.matrix.constructor import matrix
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..arithmetic.cyclotomic import UCF, cyclotomic_matrix, orthogonal_matrix
from ..groups.finite.parts import TRIVIAL, AbelianPart, FinitePart, finite_part
from ..runtime.kinds import MatrixLike
from ..runtime.parents import Call, Public, constructor
from ..summands.forms import SO3, SU2, RotationStructure, SU2Structure
from .group import GroupElement, RankOneGroup


class SU2Extension(RankOneGroup):
    """
    The base class of the groups whose identity component is SU(2) or SO(3).

    Binary forms of degree `d` have the basis `e_1^d, e_1^{d-1} e_2, ..., e_2^d`, of weights `d, d - 2, ..., -d`.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SU2Rep([2]).matrix(SU2Group()([[0, -1], [1, 0]]))
        [ 0  0  1]
        [ 0 -1  0]
        [ 1  0  0]
    """

    structure: SU2Structure

    def __init__(self, structure: SU2Structure | FinitePart) -> None:
        if structure is TRIVIAL:
            self._matrix_size, structure = 2, SU2
        super().__init__(SU2Structure(structure) if isinstance(structure, FinitePart) else structure)


class SU2Group(SU2Extension):
    r"""
    The group `SU(2) \times F`, where the finite Sage group ``F`` is trivial by default.

    ``G(m)`` or ``G(m, f)`` is an element, where ``m`` is a unitary matrix of determinant 1.

    INPUT:

    - ``F`` -- (default: the trivial group) a finite permutation, matrix or abelian group

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = SU2Group(); G
        Group SU(2)
        sage: G([[I, 0], [0, -I]])^2
        [[-1, 0], [0, -1]]
        sage: SU2Group(CyclicPermutationGroup(3))
        Group SU(2) x Z/3
    """

    if TYPE_CHECKING:

        def __init__(self, F: Parent | None = None) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, F: Parent | None = None) -> SU2Group:
        return cls.__classcall__(cls, TRIVIAL if F is None else finite_part(F))

    def __reduce__(self) -> Call:
        finite = self._finite
        if finite is TRIVIAL:
            return Public("SU2Group"), ()
        return Public("SU2Group"), (finite.sage_group() if finite.given is None else finite.given,)

    def _name(self, latex: bool = False) -> str:
        name, times = (r"\mathrm{SU}(2)", r" \times ") if latex else ("SU(2)", " x ")
        return name if self._finite is TRIVIAL else name + times + self._finite.name(latex)

    def _simple_names_(self) -> tuple[object]:
        return ("SU(2)" if self._finite is TRIVIAL else self,)

    def _read_core(self, value: MatrixLike) -> Matrix:
        m = cyclotomic_matrix(value, 2)
        if m * m.conjugate_transpose() != 1 or m.det() != 1:
            raise ValueError(f"the matrix {m.rows()} is not unitary with determinant 1")
        return m

    def _dense_cores(self) -> list[Matrix]:
        z = (3 + 4 * UCF.gen(4)) / 5
        return [matrix(UCF, [[z, 0], [0, ~z]]), matrix(UCF, [[3, -4], [4, 3]]) / 5]


class RotationGroup(SU2Extension):
    """
    The base class of SO(3) and O(3). Spin `l` is binary forms of degree `2l`, with the third axis as the torus.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SO3Rep([1]).matrix(SO3Group()([[0, -1, 0], [1, 0, 0], [0, 0, 1]])).diagonal()
        [E(4), 1, -E(4)]
    """

    _matrix_size = 3

    def _read_core(self, value: MatrixLike) -> Matrix:
        m = orthogonal_matrix(value, 3)
        if m.det() != 1:
            raise ValueError(f"the matrix {m.rows()} has determinant -1, so it is no rotation")
        return m

    def _dense_cores(self) -> list[Matrix]:
        rows = [[[3, -4, 0], [4, 3, 0], [0, 0, 5]], [[5, 0, 0], [0, 3, -4], [0, 4, 3]]]
        return [matrix(UCF, m) / 5 for m in rows]


class SO3Group(RotationGroup):
    """
    The rotations of space. An element is given by its matrix.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = SO3Group(); G
        Group SO(3)
        sage: G([[0, 0, 1], [1, 0, 0], [0, 1, 0]])^3 == G.one()
        True
    """

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> SO3Group:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(SO3)

    def _name(self, latex: bool = False) -> str:
        return r"\mathrm{SO}(3)" if latex else "SO(3)"

    def _simple_names_(self) -> tuple[str]:
        return ("SO(3)",)


class O3Group(RotationGroup):
    """
    The orthogonal group of space. An element is given by its matrix.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = O3Group(); G
        Group O(3)
        sage: O3Rep([(1, -1), (1, 1)]).matrix(G(-identity_matrix(3))).diagonal()
        [-1, -1, -1, 1, 1, 1]
    """

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass) -> O3Group:
        return cls.__classcall__(cls)

    def __init__(self) -> None:
        super().__init__(RotationStructure(AbelianPart((2,), (1,)), "O(3)"))

    def _name(self, latex: bool = False) -> str:
        return r"\mathrm{O}(3)" if latex else "O(3)"

    def _element_constructor_(self, core: MatrixLike, finite: object = None) -> GroupElement:
        if finite is None and not isinstance(core, (GroupElement, Integral)):
            m = cyclotomic_matrix(core, 3)
            core, finite = (-m, 1) if m.det() == -1 else (m, 0)
        return super()._element_constructor_(core, finite)

    def _arguments(self, g: GroupElement) -> tuple[object, ...]:
        return (-g._core if g._finite[0] else g._core,)

    def _plain(self, g: GroupElement) -> Matrix:
        return matrix(self._arguments(g)[0], immutable=True)
