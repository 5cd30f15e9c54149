r"""The representations of SU(2), SO(3), O(3) and `SU(2) \times F`: sums of binary forms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

from sage.misc.classcall_metaclass import ClasscallMetaclass

from ..compact_groups.group import RankOneGroup, represents
from ..compact_groups.su2 import O3Group, SO3Group, SU2Group
from ..groups.summand import Summand
from ..reading.lists import integer, integers, is_container, natural, pairs, settled
from ..runtime.kinds import IntegerLike, Integers
from ..runtime.parents import constructor
from ..summands.forms import Forms
from .representation import Representation, listed

# These groups are kept alive: building a parent takes longer than a small series.
SO3, O3, SU2 = SO3Group(), O3Group(), SU2Group()

HALF_SPIN = "a half-integer spin j is a representation of SU(2) only: use SU2Rep([2*j])"


class BinaryFormsRep(Representation):
    """
    The base class of the representations of SU(2), SO(3) and their products with finite groups.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SO3Rep([2]).hilbert_series() == SU2Rep([4]).hilbert_series()
        True
    """

    _summands: tuple[Forms, ...]

    def _summand_name(self, summand: Forms, latex: bool) -> str:
        name = f"V_{{{summand.label}}}" if latex else f"V_{summand.label}"
        if summand.character == summand.owner().trivial:
            return name
        return name + (r" \otimes " if latex else "*") + summand.character_name(latex)

    def _is_plain(self) -> bool:
        """Return whether each summand is a single form."""
        return all(summand.copies() == 1 for summand in self._summands)


@represents(SU2Group)
class SU2Rep(BinaryFormsRep):
    r"""
    Binary forms of these degrees. The coordinates of a form are its coefficients, with no binomial factors.

    With ``group=SU2Group(F)``, `F` acts trivially; ``group.representation`` makes all other representations.

    INPUT:

    - ``degrees`` -- the degree of each form, which is twice its spin
    - ``group`` -- (default: SU(2)) an :class:`SU2Group`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = SU2Rep([1, 3]); V
        Representation of SU(2) with summands V_1 + V_3
        sage: SU2Rep([4]).hilbert_series()
        1/((1 - t^2)*(1 - t^3))
    """

    if TYPE_CHECKING:

        def __init__(self, degrees: Integers, group: RankOneGroup | None = None) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, degrees: Integers, group: RankOneGroup | None = None) -> SU2Rep:
        group = SU2 if group is None else group
        if not isinstance(group, SU2Group):
            raise TypeError(f"the group must be an SU2Group, not {group!r}")
        degrees = integers(degrees, "degree", "the degree is twice the spin")
        return cls._from_summands_(group, [group.structure.summand(d, "trivial") for d in degrees])


def _degree_of_spin(spin: IntegerLike) -> int:
    return 2 * natural(spin, "each spin", HALF_SPIN)


@represents(SO3Group)
class SO3Rep(BinaryFormsRep):
    """
    The representation of SO(3) with these spins; spin `l` has dimension `2l + 1`.

    INPUT:

    - ``spins`` -- non-negative integers

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = SO3Rep([1, 1, 1]); V
        Representation of SO(3) with spins [1, 1, 1]
        sage: V.hilbert_series()
        (1 + t^3)/(1 - t^2)^6
    """

    if TYPE_CHECKING:

        def __init__(self, spins: Integers) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, spins: Integers) -> SO3Rep:
        spins = integers(spins, "spin", HALF_SPIN)
        return cls._from_summands_(SO3, [SO3.structure.summand(_degree_of_spin(spin), "trivial") for spin in spins])

    def _contents(self, whole: bool = False) -> str:
        if not self._is_plain():
            return super()._contents(whole)
        return f"with spins {listed([summand.label // 2 for summand in self._summands], whole)}"

    def _summand_name(self, summand: Forms, latex: bool) -> str:
        return (
            f"D^{{({summand.label // 2})}}"
            if latex and summand.copies() == 1
            else super()._summand_name(summand, latex)
        )

    def _factor_name(self, summand: Summand) -> str:
        return (
            f"spin {summand.dimension() // 2}" if self._like([summand])._is_plain() else super()._factor_name(summand)
        )

    def _target_of(self, k: object) -> Representation:
        return SO3Rep([k])


@represents(O3Group)
class O3Rep(BinaryFormsRep):
    r"""
    The representation of O(3) with these pairs ``(spin, sign)``, where `-I` acts by the sign.

    A vector is ``(1, -1)``, a pseudovector ``(1, 1)``, and the determinant ``(0, -1)``.

    INPUT:

    - ``summands`` -- a list of pairs ``(spin, sign)``, with the sign `\pm 1`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = O3Rep([(1, -1)] * 3)
        sage: V.hilbert_series(), V.covariants('det').hilbert_series()
        (1/(1 - t^2)^6, t^3/(1 - t^2)^6)
    """

    if TYPE_CHECKING:

        def __init__(self, summands: Iterable[tuple[IntegerLike, IntegerLike]]) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, summands: Iterable[tuple[IntegerLike, IntegerLike]]) -> O3Rep:
        found = []
        for spin, sign in pairs(summands, "summand", "[(1, -1)], a spin and the sign of -I"):
            if (sign := integer(sign, "each sign")) not in (1, -1):
                raise ValueError(f"each sign must be 1 or -1, not {sign}")
            found.append(O3.structure.summand(_degree_of_spin(spin), (int(sign < 0),)))
        return cls._from_summands_(O3, found)

    def _contents(self, whole: bool = False) -> str:
        if not self._is_plain():
            return super()._contents(whole)
        trivial = O3.structure.finite.trivial
        items = [(s.label // 2, 1 if s.character == trivial else -1) for s in self._summands]
        return f"with spins and signs {listed(items, whole)}"

    def _summand_name(self, summand: Forms, latex: bool) -> str:
        if latex and summand.copies() == 1:
            return f"D^{{({summand.label // 2}{'+' if summand.character == summand.owner().trivial else '-'})}}"
        return super()._summand_name(summand, latex)

    def _named(self) -> dict[str, Summand]:
        return {**super()._named(), "det": O3.structure.summand(0, (1,))}

    def _target_of(self, k: object) -> Representation:
        if not is_container(k := settled(k)):
            raise TypeError(f"a target for O(3) needs a sign: give a pair (spin, sign) or a representation, not {k!r}")
        return O3Rep([cast(tuple[IntegerLike, IntegerLike], k)])
