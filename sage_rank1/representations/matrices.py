"""Representations by a user's own matrices."""

from __future__ import annotations

import re
from collections.abc import Iterable
from keyword import iskeyword
from typing import TYPE_CHECKING

from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.structure.element import Matrix

from ..compact_groups.group import represents
from ..compact_groups.matrices import GroupOfMatrices
from ..reading.lists import entries
from ..reading.scalars import as_sage, is_scalar
from ..reading.tensors import read_tolerance
from ..runtime.kinds import MatrixLike
from ..runtime.parents import constructor
from ..summands.matrices import Images, from_generators
from .representation import Representation, listed


def _read_names(names: object, size: int) -> tuple[str, ...]:
    """Return the names of the coordinates; one name for several is numbered."""
    if names is None:
        return ()
    given = (
        re.split(r"\s*,\s*|\s+", names.strip())
        if isinstance(names, str)
        else list(map(str, entries(names, "the names", "['x', 'y']")))
    )
    given = [f"{given[0]}{i + 1}" for i in range(size)] if len(given) == 1 < size else given
    for name in given:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or iskeyword(name) or name == "tolerance":
            raise ValueError(f"the name of a coordinate must be an identifier that starts with a letter, not {name!r}")
    if len(set(given)) != len(given) or len(given) != size:
        raise ValueError(f"the {size} coordinates need as many different names, unlike {given}")
    return tuple(given)


@represents(GroupOfMatrices)
class MatrixRep(Representation):
    """
    The representation with these matrices, which act on columns. Polynomials are in its coordinates; see
    :ref:`matrices`.

    INPUT:

    - ``finite`` -- (default: none) matrices that generate a finite group, or a matrix or permutation group of Sage's
      or GAP's
    - ``lie`` -- (default: none) matrices that span the Lie algebra of a torus or of SU(2), which ``finite`` normalises
    - ``names`` -- (default: ``x1, x2, ...``) the names of the coordinates, as in ``'x, y'``
    - ``group`` -- (default: that of these matrices) the ``group()`` of another ``MatrixRep``, or a
      :class:`PointGroup`; the matrices are then the images of its own, in their order
    - ``tolerance`` -- (default: the last digit that each shows) how far a float may be from its exact value

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = MatrixRep(finite=[[[1, 0], [0, -1]]], lie=[[[0, -1], [1, 0]]], names='x, y')
        sage: V.invariants().gens()
        (x^2 + y^2,)
        sage: det = MatrixRep([[[-1]]], [[[0]]], group=V.group())
        sage: V.covariants(V).gens(), (2 * V).covariants(det).gens()
        (((x, y),), (x2*x3 - x1*x4,))
    """

    _group: GroupOfMatrices
    _summands: tuple[Images, ...]

    if TYPE_CHECKING:

        def __init__(
            self,
            finite: Iterable[MatrixLike] = (),
            lie: Iterable[MatrixLike] = (),
            names: str | Iterable[str] | None = None,
            group: GroupOfMatrices | None = None,
            tolerance: float | None = None,
        ) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass,
        finite: Iterable[MatrixLike] = (),
        lie: Iterable[MatrixLike] = (),
        names: str | Iterable[str] | None = None,
        group: GroupOfMatrices | None = None,
        tolerance: float | None = None,
    ) -> MatrixRep:
        if not (group is None or isinstance(group, GroupOfMatrices)):
            raise TypeError(f"the group must be that of a MatrixRep, or a PointGroup, not {group!r}")

        def build(elements: list[Matrix], operators: list[Matrix]) -> tuple[GroupOfMatrices, Images]:
            size = (elements + operators)[0].nrows()
            home = GroupOfMatrices(size, tuple(elements), tuple(operators)) if group is None else group
            return home, home.structure.represented(elements, operators)

        home, summand = from_generators(finite, lie, read_tolerance(tolerance), build)
        return cls._from_summands_(home, [summand._replace(labels=_read_names(names, summand.size))])

    def _summand_name(self, summand: Images, latex: bool) -> str:
        size = summand.dimension()
        return rf"\Bold{{C}}^{{{size}}}" + "{}^*" * summand.is_dual if latex else f"C^{size}" + "*" * summand.is_dual

    def _contents(self, whole: bool = False) -> str:
        sizes = listed([f"{summand.dimension()}{'*' * summand.is_dual}" for summand in self._summands], whole)
        names = [name for summand in self._summands for name in summand.names()]
        is_named = len(set(names)) == self.dimension() > 0
        return f"with matrices of the sizes {sizes}" + f", on {listed(names, whole)[1:-1]}" * is_named

    def _target_of(self, k: object) -> Representation:
        if is_scalar(number := as_sage(k)) and number == 0:
            return self.target("trivial")
        raise TypeError(f"a target is 'trivial', or a MatrixRep(finite, lie, group=V.group()); not {k!r}")
