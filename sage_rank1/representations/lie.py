"""The representations of a compact connected Lie group, by their highest weights."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sized
from typing import TYPE_CHECKING

from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, parent

from ..compact_groups.group import represents
from ..compact_groups.lie import LieGroup
from ..modules.graded_module import TargetLike
from ..reading.lists import entries, is_container, require_summands, settled
from ..reading.scalars import shown
from ..runtime.parents import constructor
from ..summands.lie import Irreducible
from .representation import Representation


def _from_character(character: Element) -> tuple[LieGroup, list[tuple[int, ...]]]:
    """Return the simply connected group and the highest weights of an element of a ``WeylCharacterRing``."""
    ring = character.parent()
    if getattr(ring, "_k", None) is not None:
        raise TypeError("a fusion ring has no characters of a compact group; use a WeylCharacterRing without a level")
    counts: Counter[tuple[int, ...]] = Counter()
    for weight, count in character:
        if count not in ZZ or count < 0:
            raise ValueError(
                f"the character of a representation has natural multiplicities, unlike {count} in {shown(character)}"
            )
        counts[tuple([int(weight.inner_product(c)) for c in ring.space().simple_coroots()])] += int(count)
    require_summands(sum(counts.values()))
    return LieGroup(ring.cartan_type()), [
        weight for weight, count in sorted(counts.items(), reverse=True) for _ in range(count)
    ]


@represents(LieGroup)
class LieRep(Representation):
    """
    A representation of a compact connected Lie group, as a sum of irreducibles.

    For SU(n) and U(n), a symmetric power of the standard representation has the coefficients of a form as its
    coordinates, and takes a form as a point. The adjoint takes a traceless matrix. :doc:`conventions` has the other
    bases.

    INPUT:

    - ``group`` -- a :class:`LieGroup` or its name; or, as the only argument, an element of a ``WeylCharacterRing``
    - ``highest_weights`` -- a tuple for each summand: its Dynkin labels in Bourbaki's order, or for U(n) its `n`
      falling integers

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = LieRep('A2', [(3, 0)]); V
        Representation of SU(3) with summands V(3, 0)
        sage: V.hilbert_series()
        1/((1 - t^4)*(1 - t^6))
        sage: V.covariants((3, 0)).hilbert_series().series(4)
        t + t^3 + O(t^4)
        sage: LieRep(WeylCharacterRing('G2', style='coroots')(1, 0)).hilbert_series()
        1/(1 - t^2)
    """

    _group: LieGroup
    _summands: tuple[Irreducible, ...]

    if TYPE_CHECKING:

        def __init__(self, group: object, highest_weights: object = None) -> None: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, group: object, highest_weights: object = None) -> Representation:
        if isinstance(parent(group), WeylCharacterRing) and highest_weights is None:
            group, highest_weights = _from_character(group)
        if highest_weights is None:
            raise TypeError("give a group and a list of highest weights, as in LieRep('A2', [(3, 0)]), or a character")
        home, given = LieGroup(group), list(map(settled, entries(highest_weights, "highest weights", "[(3, 0)]")))
        if home.structure.rank > 1 and given and not any(map(is_container, given)):
            standard, adjoint = (V.highest_weights() for V in (home.standard(), home.adjoint()))
            raise TypeError(
                f"the highest weights are a list of tuples, one for each summand, and not of dimensions or of bare "
                f"labels; the standard representation is {standard}, and the adjoint is {adjoint}"
            )
        return cls._from_summands_(home, [home.structure.summand(weight, "trivial") for weight in given])

    def highest_weights(self) -> list[tuple[Integer, ...]]:
        """
        Return the highest weight of each summand, as the constructor takes them.

        OUTPUT: a list of tuples of integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = LieGroup('SU(3)').standard()
            sage: V.tensor(V.dual()).highest_weights()
            [(0, 0), (1, 1)]
        """
        return [tuple(map(Integer, self.space.group.public_weight(summand.weight))) for summand in self._summands]

    def _summand_name(self, summand: Irreducible, latex: bool) -> str:
        labels = ", ".join(map(str, self.space.group.public_weight(summand.weight)))
        return f"V_{{({labels})}}" if latex else f"V({labels})"

    def target(self, W: TargetLike) -> Representation:
        """
        Return the representation that ``W`` names in :meth:`covariants`.

        INPUT:

        - ``W`` -- a representation, a highest weight, ``'trivial'``, ``'standard'`` or ``'adjoint'``

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: LieGroup('G2').standard().target('adjoint')
            Representation of G2 with summands V(0, 1)
        """
        if isinstance(W, str) and W in ("standard", "adjoint"):
            return getattr(self._group, W)()
        return super().target(LieRep(W) if isinstance(parent(W), WeylCharacterRing) else W)

    def _takes_list(self, W: Sized) -> bool:
        return True

    def _target_of(self, k: object) -> Representation:
        return self._like([self.space.group.summand(k, "trivial")])


# Sage builds classes for the first parents of each kind, which takes longer than a small series.
ZERO = LieRep("U(1)", [])
