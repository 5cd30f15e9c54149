"""The representations of products of groups, and of tori."""

from __future__ import annotations

from collections.abc import Sized
from operator import methodcaller
from typing import TYPE_CHECKING, cast

from sage.misc.classcall_metaclass import ClasscallMetaclass

from ..compact_groups.group import represents
from ..compact_groups.products import ProductGroup, TorusGroup
from ..groups.summand import Summand
from ..reading.lists import integer_rows, one_or_several
from ..runtime.kinds import MatrixLike
from ..runtime.parents import Call, constructor
from ..summands.circle import Induced
from ..summands.products import Factor, OuterTensor, outer
from .circle import CIRCLE, CircleRep
from .representation import Representation, is_held_apart, listed, representation_of

EXAMPLE = "[[1, -1, 0], [0, 1, -1]]"
SCALE = "multiply each row by a common denominator"


@represents(ProductGroup)
class ProductRep(Representation):
    """
    A representation of a product of groups. ``V.outer_tensor(W, ...)`` makes one, and they add with ``+``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: qubit = SU2Rep([1])
        sage: V = qubit.outer_tensor(qubit, qubit); V
        Representation of SU(2) x SU(2) x SU(2) with summands (V_1, V_1, V_1)
        sage: V.hilbert_series(), V.covariants((1, 1, 1)).hilbert_series()
        (1/(1 - t^4), t/(1 - t^2))
    """

    _group: ProductGroup
    _summands: tuple[OuterTensor, ...]

    def _factors(self, summand: OuterTensor | None = None) -> list[Representation]:
        """Return the zero representation of each factor, which knows the names and shorthands of a summand's part."""
        like = next(iter(self._summands), None) if summand is None else summand
        if like is None:
            return [factor.representation([]) for factor in self._group.factors()]
        return [representation_of(factor, [part])._like([]) for factor, part in zip(self._group.factors(), like.parts)]

    def __reduce__(self) -> Call:
        if not any([is_held_apart(part) for summand in self._summands for part in summand.parts]):
            return super().__reduce__()
        first, *others = self.summands()
        if others:
            return methodcaller("direct_sum", *others), (first,)
        first, *others = [factor._like([part]) for factor, part in zip(self._factors(), self._summands[0].parts)]
        return methodcaller("outer_tensor", *others), (first,)

    def _summand_name(self, summand: OuterTensor, latex: bool) -> str:
        pairs = zip(self._factors(summand), summand.parts)
        if latex:
            return "(" + r" \boxtimes ".join([factor._summand_name(part, True) for factor, part in pairs]) + ")"
        return f"({', '.join([factor._factor_name(part) for factor, part in pairs])})"

    def _named(self) -> dict[str, Summand]:
        return {"trivial": outer([factor._named()["trivial"] for factor in self._factors()])}

    def _takes_list(self, W: Sized) -> bool:
        return True

    def _target_of(self, k: object) -> Representation:
        factors = self._factors()
        given = one_or_several(k, "target")
        if len(given) != len(factors):
            raise ValueError(f"a target needs an entry for each of the {len(factors)} factors, unlike {k!r}")
        first, *rest = [factor.target(part) for factor, part in zip(factors, given)]
        return self.target(first.outer_tensor(*rest))


@represents(TorusGroup)
class TorusRep(ProductRep):
    """
    The representation of a torus with a matrix of weights. With one row it is a :class:`CircleRep`.

    INPUT:

    - ``matrix`` -- a Sage matrix, a NumPy array or nested lists of integers, with a row for each circle and a column
      for each coordinate, as from :meth:`weight_matrix`. The list that :meth:`weights` returns will do too.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = TorusRep([[0, 1, -1, 1], [1, 0, -1, -1]]); V
        Representation of T^2 with weights [[0, 1, -1, 1], [1, 0, -1, -1]]
        sage: V.hilbert_series(), V.invariants().gens()
        (1/((1 - t^3)*(1 - t^4)), (x1*x2*x3, x1^2*x3*x4))
        sage: V.covariants((1, 0)).gens()
        (x2, x1*x4)
    """

    if TYPE_CHECKING:

        def __init__(self, matrix: MatrixLike) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, matrix: MatrixLike) -> Representation:
        (rows, width), circle = integer_rows(matrix, "weight", EXAMPLE, SCALE), CIRCLE.structure
        if len(rows) < 2:
            return CircleRep(rows[0] if rows else [0] * width)
        columns = [tuple([Induced(circle, a, circle.finite.trivial) for a in column]) for column in zip(*rows)]
        return cls._from_summands_(
            ProductGroup(*[CIRCLE] * len(rows)), map(OuterTensor, cast(list[tuple[Factor, ...]], columns))
        )

    def _contents(self, whole: bool = False) -> str:
        blocks = [summand.weights() for summand in self._summands]
        rows = [listed([a for block in blocks for a in block[i]], whole) for i in range(self.space.group.rank)]
        return f"with weights {listed(rows, whole)}"


# Sage builds classes for the first parents of each kind, which takes longer than a small series.
ZERO = TorusRep([[], []])
