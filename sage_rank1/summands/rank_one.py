"""What the structures of all groups of rank 1 share: a summand is a number and a character of a finite group."""

from __future__ import annotations

from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ..groups.finite.interface import REGULAR, Character, FiniteElement, FiniteGroup
from ..groups.finite.parts import FinitePart, character_name, public_character
from ..groups.interface import Group
from ..groups.summand import Summand


class Labelled(NamedTuple):
    """A weight of the circle or a degree of binary forms, and a character of ``group.owner(label)``."""

    group: RankOne
    label: int
    character: Character


class RankOneSummand(Labelled, Summand):
    """A summand of a group of rank 1. It is a tuple, so that the cache can hash it quickly."""

    __slots__ = ()

    def owner(self) -> FiniteGroup:
        """Return the group of the character."""
        return self.group.owner(self.label)

    def copies(self) -> int:
        """Return the degree of the character."""
        return self.owner().degree(self.character)

    def pair(self) -> tuple[int, object]:
        return self.label, public_character(self.group.part, self.owner(), self.character)

    def is_moved(self) -> bool:
        return self.label != 0

    def is_plainly_rational(self) -> bool:
        return self.group.finite.size <= 2 or self.character in (REGULAR, self.owner().trivial)

    def character_name(self, latex: bool) -> str:
        """Return the name of the character in print."""
        return character_name(self.group.part, self.owner(), self.character, latex)


class RankOne(Group):
    """The structure of a group of rank 1 with the finite part ``part``."""

    rank = 1
    finite: FiniteGroup

    def __init__(self, part: FinitePart) -> None:
        self.part = part.prepared()
        self.finite = self.part.whole

    def owner(self, label: int) -> FiniteGroup:
        """Return the group of the character of a summand with this label."""
        return self.part.kernel if label else self.finite

    def on_centre(self, f: FiniteElement) -> Matrix:
        return matrix([[self.part.sign(f)]])
