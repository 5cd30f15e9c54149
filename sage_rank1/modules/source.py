"""What the algebras and modules need from the representation that made them."""

from __future__ import annotations

from typing import Protocol, TypeAlias

from sage.rings.integer import Integer
from sage.structure.parent import Parent

from ..groups.group import CompactGroup
from ..groups.space import Space
from ..runtime.kinds import IntegerLike


class Source(Protocol):
    """A representation. Its mathematics is in ``space``; the rest serves printing, and results that users get back."""

    space: Space

    def group(self) -> CompactGroup: ...

    def dimension(self) -> Integer: ...

    def cotangent_lift(self) -> Source: ...

    def invariants(self) -> Parent: ...

    def target(self, W: TargetLike) -> Source: ...

    def contents(self, whole: bool = False) -> str: ...

    def _survey_key_(self) -> str: ...


# A representation, or one of the shorthands that ``V.covariants`` lists.
TargetLike: TypeAlias = Source | str | IntegerLike | tuple[IntegerLike, IntegerLike]


def described(representation: Source, whole: bool) -> str:
    """Return a representation in words; a long one is abridged unless it is wanted ``whole``."""
    return f"representation of {representation.group().name()} {representation.contents(whole)}"
