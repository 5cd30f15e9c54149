"""A representation as a list of summands, and how it prints. The other files of this package build on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from operator import methodcaller
from typing import Self

from sage.categories.vector_spaces import VectorSpaces
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..groups.finite import FiniteElement
from ..groups.group import CompactGroup
from ..groups.interface import Summand, spectrum_of
from ..groups.numbers import UCF
from ..groups.space import Space
from ..groups.tensors import Spectrum
from ..modules.source import described
from ..runtime.public import Call, StoredAsCall

CATEGORY = VectorSpaces(UCF)

# A representation with more runs of equal summands prints only the first and the last few.
PRINTED = 40


def listed(items: Sequence[object], whole: bool) -> str:
    """Return a list as text; a long one is abridged unless it is wanted ``whole``."""
    shown = (
        list(map(str, items))
        if whole or len(items) <= PRINTED
        else [*map(str, items[:8]), "...", *map(str, items[-3:])]
    )
    return f"[{', '.join(shown)}]"


class DirectSum(StoredAsCall, UniqueRepresentation, Parent):
    """One part of :class:`~.representation.Representation`. Other packages read its mathematics from ``space``."""

    # Each family names its own kind of summand, in text or in LaTeX.
    _summand_name: Callable[..., str]

    def __init__(self, group: CompactGroup, summands: tuple[Summand, ...]) -> None:
        self._group, self._summands = group, summands
        self.space = Space(group.structure, summands)
        Parent.__init__(self, base=UCF, category=CATEGORY)

    @classmethod
    def _from_summands_(cls, group: CompactGroup, summands: Iterable[Summand]) -> Self:
        """Return the one parent with these summands. Sage calls ``__init__`` only if it does not exist yet."""
        return cls.__classcall__(cls, group, tuple(summands))

    def _like(self, summands: Iterable[Summand]) -> Self:
        return type(self).__base__._from_summands_(self._group, summands)  # type: ignore[union-attr]

    def _parities(self) -> tuple[bool, ...]:
        return tuple([summand.is_odd for summand in self._summands])

    def __reduce__(self) -> Call:
        return methodcaller("representation", [summand.pair() for summand in self._summands]), (self._group,)

    def _survey_key_(self) -> str:
        pairs = [summand.pair() for summand in self._summands]
        summands = [(label, sorted(map(str, chi.items())) if isinstance(chi, dict) else chi) for label, chi in pairs]
        return f"{self._group._survey_key_()}{summands}"

    def group(self) -> CompactGroup:
        """
        Return the group.

        OUTPUT: a group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectRep([1]).group()
            Group S^1 x| Z/4
        """
        return self._group

    def dimension(self) -> Integer:
        """
        Return the complex dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2], det=1).dimension()
            5
        """
        return Integer(sum(summand.dimension() for summand in self._summands))

    def summands(self) -> list[Self]:
        """
        Return the summands, as representations, in the order in which they were given.

        OUTPUT: a list of representations

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([2], det=1).summands()
            [Representation of O(2) with summands tau_2, Representation of O(2) with summands det]
        """
        return [self._like([summand]) for summand in self._summands]

    def _spectrum(self, f: FiniteElement) -> Spectrum:
        return spectrum_of(self._summands, f)

    def _require_same_group(self, other: object, role: str) -> None:
        if not isinstance(other, DirectSum):
            raise TypeError(f"{role} must be a representation of {self._group.name()}, not {other!r}")
        if other._group is not self._group:
            raise ValueError(
                f"{role} must be a representation of the same group, {self._group.name()}, not of "
                f"{other._group.name()}; build it with V.group().representation(...) or with the constructor of V"
            )

    def _sum(self, latex: bool, whole: bool) -> str:
        runs = [(summand, sum(1 for _ in run)) for summand, run in groupby(self._summands)]
        shown = runs if whole or len(runs) <= PRINTED else runs[:8] + runs[-3:]
        times = r"\," if latex else "*"
        names = [f"{count}{times}" * (count > 1) + self._summand_name(summand, latex) for summand, count in shown]
        if len(shown) < len(runs):
            names.insert(8, "...")
        return (r" \oplus " if latex else " + ").join(names) or "0"

    def _contents(self, whole: bool = False) -> str:
        return f"with summands {self._sum(False, whole)}" if self._summands else "with no summands"

    def contents(self, whole: bool = False) -> str:
        """
        Return the summands in words, as the representation and its modules print them.

        INPUT:

        - ``whole`` -- (default: ``False``) whether to list every summand of a long representation

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SO3Rep([1, 2]).contents()
            'with spins [1, 2]'
        """
        return self._contents(whole)

    def _repr_(self) -> str:
        return "R" + described(self, whole=False)[1:]

    def __str__(self) -> str:
        return self.get_custom_name() or "R" + described(self, whole=True)[1:]

    def _latex_(self) -> str:
        return self._sum(latex=True, whole=True)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._sum(latex=True, whole=False)}$"
