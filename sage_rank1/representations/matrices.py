"""Representations by a user's own matrices."""

from __future__ import annotations

import re
from collections.abc import Iterable
from keyword import iskeyword
from typing import TYPE_CHECKING

from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer import Integer

from ..groups.by_matrices import Images, read_generators
from ..groups.group import represents
from ..groups.matrix_groups import GroupOfMatrices
from ..reading.lists import entries
from ..reading.matrices import Unrecognised
from ..runtime.kinds import MatrixLike
from ..runtime.limits import TooLargeError
from ..runtime.parents import constructor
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

    - ``finite`` -- (default: none) matrices that generate a finite group, or one of Sage's matrix or permutation groups
    - ``lie`` -- (default: none) matrices that span the Lie algebra of a torus or of SU(2), which ``finite`` normalises
    - ``names`` -- (default: ``x1, x2, ...``) the names of the coordinates, as in ``'x, y'``
    - ``group`` -- (default: that of these matrices) the ``group()`` of another ``MatrixRep``, or a
      :class:`PointGroup`; the matrices are then the images of its own, in their order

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
        ) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass,
        finite: Iterable[MatrixLike] = (),
        lie: Iterable[MatrixLike] = (),
        names: str | Iterable[str] | None = None,
        group: GroupOfMatrices | None = None,
    ) -> MatrixRep:
        if not (group is None or isinstance(group, GroupOfMatrices)):
            raise TypeError(f"the group must be that of a MatrixRep, or a PointGroup, not {group!r}")
        elements, operators, has_floats = read_generators(finite, lie)
        if not elements and not operators:
            raise ValueError("give at least one matrix; for the trivial group, that is the identity")
        size = (elements + operators)[0].nrows()
        labels = _read_names(names, size)
        try:
            group = GroupOfMatrices(size, tuple(elements), tuple(operators)) if group is None else group
            summand = group.structure.represented(size, elements, operators)
        except ValueError as error:
            if not has_floats or isinstance(error, TooLargeError):
                raise
            raise Unrecognised(f"the floats match no exact group: with the nearest simple entries, {error}") from None
        return cls._from_summands_(group, [summand._replace(labels=labels)])

    def _summand_name(self, summand: Images, latex: bool) -> str:
        size = summand.dimension()
        return rf"\Bold{{C}}^{{{size}}}" + "{}^*" * summand.is_dual if latex else f"C^{size}" + "*" * summand.is_dual

    def _contents(self, whole: bool = False) -> str:
        sizes = listed([f"{own.dimension()}{'*' * own.is_dual}" for own in self._summands], whole)
        names = [name for summand in self._summands for name in summand.names()]
        is_named = len(set(names)) == self.dimension() > 0
        return f"with matrices of the sizes {sizes}" + f", on {listed(names, whole)[1:-1]}" * is_named

    def _target_of(self, k: object) -> Representation:
        if isinstance(k, (int, Integer)) and not k:
            return self.target("trivial")
        raise TypeError(f"a target is 'trivial', or a MatrixRep(finite, lie, group=V.group()); not {k!r}")
