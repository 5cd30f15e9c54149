r"""The representations of the circle, of O(2), and of the other groups `S^1 \rtimes F`."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from typing import TYPE_CHECKING

from sage.misc.classcall_metaclass import ClasscallMetaclass

from ..compact_groups.circle import CircleGroup, DiagonalGroup, O2Group, SemidirectGroup
from ..compact_groups.group import RankOneGroup, represents
from ..groups.finite.parts import regular
from ..groups.summand import Summand
from ..reading.lists import integer, integers, natural, one_or_several, pairs, require_summands, residues
from ..runtime.kinds import IntegerLike, Integers
from ..runtime.parents import constructor
from ..summands.circle import SCALE, Induced
from .representation import Representation, listed

# These groups are kept alive: building a parent takes longer than a small series.
CIRCLE, O2 = CircleGroup(), O2Group()
SEVERAL_CIRCLES = "for several circles use TorusRep, with a row for each circle and a column for each coordinate"


@represents(CircleGroup)
class CircleRep(Representation):
    """
    The representation of the circle with these weights.

    INPUT:

    - ``weights`` -- any integers: a list, tuple, range, vector or array, or a dict ``{weight: multiplicity}``

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = CircleRep({1: 2, -2: 1}); V
        Representation of S^1 with weights [1, 1, -2]
        sage: V.hilbert_series()
        (1 + t^3)/(1 - t^3)^2
        sage: CircleRep([1/2, -1])
        Traceback (most recent call last):
        ...
        TypeError: each weight must be an integer, not 1/2; multiply all weights by a common denominator
    """

    _summands: tuple[Induced, ...]

    if TYPE_CHECKING:

        def __init__(self, weights: Integers) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, weights: Integers) -> CircleRep:
        circle, trivial = CIRCLE.structure, CIRCLE.structure.finite.trivial
        given = integers(weights, "weight", SCALE, SEVERAL_CIRCLES)
        return cls._from_summands_(CIRCLE, [Induced(circle, a, trivial) for a in given])

    def _summand_name(self, summand: Induced, latex: bool) -> str:
        return rf"\epsilon_{{{summand.label}}}"

    def _factor_name(self, summand: Summand) -> str:
        return " + ".join(map(str, summand.weights()[0]))

    def _takes_list(self, W: Sized) -> bool:
        return len(W) == 1

    def _target_of(self, k: object) -> Representation:
        # A torus with one row has weights of length 1.
        given = one_or_several(k, "weight")
        return super()._target_of(given[0] if len(given) == 1 else k)

    def _contents(self, whole: bool = False) -> str:
        return f"with weights {listed([s.label for s in self._summands for _ in range(s.dimension())], whole)}"


# Sage builds a class for the first parent of each kind, which takes longer than a small series.
ZERO = CircleRep([])


@represents(O2Group)
class O2Rep(Representation):
    r"""
    The sum of the planes `\tau_\alpha` of O(2), then ``det`` copies of the determinant, then ``trivial`` lines.

    `\tau_{-\alpha}` is `\tau_\alpha`, and `\tau_0` adds one determinant and one trivial line.

    INPUT:

    - ``alphas`` -- the `\alpha` of each plane, any integers
    - ``det`` -- (default: 0) the number of summands det
    - ``trivial`` -- (default: 0) the number of trivial summands

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = O2Rep([1, -2, 0], det=1); V
        Representation of O(2) with summands tau_1 + tau_2 + 2*det + trivial
        sage: O2Rep([1], det=1).hilbert_series('max')
        1/((1 - t1^2)*(1 - t2^2))
    """

    _summands: tuple[Induced, ...]

    if TYPE_CHECKING:

        def __init__(self, alphas: Integers = (), det: IntegerLike = 0, trivial: IntegerLike = 0) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, alphas: Integers = (), det: IntegerLike = 0, trivial: IntegerLike = 0
    ) -> O2Rep:
        alphas = integers(alphas, "weight", SCALE)
        det, trivial = (natural(k, name) + alphas.count(0) for k, name in [(det, "det"), (trivial, "trivial")])
        require_summands(det + trivial)
        lines = [O2.structure.sign] * det + [O2.structure.summand(0, "trivial")] * trivial
        return cls._from_summands_(O2, [O2.structure.induced(a) for a in alphas if a] + lines)

    def _summand_name(self, summand: Induced, latex: bool) -> str:
        if summand.dimension() > 1 + bool(summand.label):
            return f"({summand.label}, {summand.character_name(latex)})"
        if summand.label:
            return rf"\tau_{{{summand.label}}}" if latex else f"tau_{summand.label}"
        return (("trivial", "det"), (r"\mathbf{1}", r"\det"))[latex][summand == O2.structure.sign]

    def _named(self) -> dict[str, Summand]:
        return {**super()._named(), "det": O2.structure.sign}

    def _target_of(self, k: object) -> Representation:
        return O2Rep([integer(k, "a target that is no representation")])


@represents(SemidirectGroup)
class SemidirectRep(Representation):
    r"""
    The sum of the `\nu_a`, each induced from weight `a` of the circle to ``group``.

    The group is `S^1 \rtimes \ZZ/4` by default. ``group.representation`` makes all other representations.

    INPUT:

    - ``weights`` -- the `a` of each `\nu_a`, any integers
    - ``group`` -- (default: `S^1 \rtimes \ZZ/4`) a :class:`SemidirectGroup`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = SemidirectRep([1]); V
        Representation of S^1 x| Z/4 with summands nu_1
        sage: V.hilbert_series().coefficients(7)
        [1, 0, 1, 0, 3, 0, 4]
        sage: SemidirectRep([1, 2], group=SemidirectGroup(6)).dimension()
        12
    """

    _summands: tuple[Induced, ...]

    if TYPE_CHECKING:

        def __init__(self, weights: Integers, group: RankOneGroup | None = None) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, weights: Integers, group: RankOneGroup | None = None
    ) -> SemidirectRep:
        group = SemidirectGroup(4) if group is None else group
        if not isinstance(group, SemidirectGroup):
            raise TypeError(f"the group must be a SemidirectGroup, such as SemidirectGroup(4), not {group!r}")
        return cls._from_summands_(group, map(group.structure.induced, integers(weights, "weight", SCALE)))

    def _summand_name(self, summand: Induced, latex: bool) -> str:
        if summand.character == regular(summand.owner()):
            return rf"\nu_{{{summand.label}}}" if latex else f"nu_{summand.label}"
        return f"({summand.label}, {summand.character_name(latex)})"

    def _shorthand(self, k: int) -> Summand:
        return self._group.structure.summand(k, "regular")


@represents(DiagonalGroup)
class DiagonalRep(Representation):
    r"""
    A diagonal action of the circle times a finite abelian group.

    Each entry ``(order, residues)`` of ``torsion`` is a cyclic factor. Its generator multiplies coordinate `i` by
    `\exp(2 \pi i \cdot residues[i]/order)`.

    INPUT:

    - ``weights`` -- the weights of the circle
    - ``torsion`` -- a list of pairs ``(order, residues)``, with a residue for each weight

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = DiagonalRep([1, 1, -1], [(3, [1, 2, 0])]); V
        Representation of S^1 x Z/3 with weights [1, 1, -1] and residues [1, 2, 0] mod 3
        sage: V.invariants().gens()
        (x1*x2*x3^2, x1^3*x3^3, x2^3*x3^3)
    """

    _summands: tuple[Induced, ...]

    if TYPE_CHECKING:

        def __init__(self, weights: Integers, torsion: Iterable[tuple[IntegerLike, Integers]] = ()) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass, weights: Integers, torsion: Iterable[tuple[IntegerLike, Integers]] = ()
    ) -> DiagonalRep:
        weights, factors = integers(weights, "weight", SCALE), pairs(torsion, "cyclic factor", "[(3, [1, 2, 0])]")
        group = DiagonalGroup([order for order, _ in factors])
        rows = [residues(row, [int(order)] * len(weights), "residue") for order, row in factors]
        for row in rows:
            if len(row) != len(weights):
                raise ValueError(
                    f"each cyclic factor needs a residue for each of the {len(weights)} weights, not {row}"
                )
        return cls._from_summands_(group, [group.structure.summand(a, rest) for a, *rest in zip(weights, *rows)])

    def _summand_name(self, summand: Induced, latex: bool) -> str:
        return f"({summand.label}, {summand.character_name(latex)})"

    def _contents(self, whole: bool = False) -> str:
        if any(summand.copies() > 1 for summand in self._summands):
            return super()._contents(whole)
        rows = [
            f"{listed([summand.character[0][0][i] for summand in self._summands], whole)} mod {order}"
            for i, order in enumerate(self._group.orders())
        ]
        return (
            f"with weights {listed([s.label for s in self._summands], whole)}"
            + " and residues " * bool(rows)
            + ", ".join(rows)
        )
