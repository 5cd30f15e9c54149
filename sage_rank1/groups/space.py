"""A question in plain data: a group, the space on which it acts, and where the maps go."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ..reading.points import Block
from .interface import Group, Summand, moving_pairs


class Space(NamedTuple):
    """
    The equivariant polynomial maps from ``summands`` to ``target``, or the invariants if that is ``None``.

    With ``on_shell``, the summands are a cotangent lift and the moment map is set to 0. With ``auxiliary``, the last
    summand is the pair of variables in which the covariants of binary forms are written.
    """

    group: Group
    summands: tuple[Summand, ...]
    target: tuple[Summand, ...] | None = None
    on_shell: bool = False
    auxiliary: bool = False

    def base(self) -> tuple[Summand, ...]:
        """Return the summands without their duals."""
        return self.summands[: len(self.summands) // 2] if self.on_shell else self.summands

    def moving_pairs(self) -> list[tuple[int, int]]:
        """Return the places of each summand that the moment map involves, and of its dual."""
        return moving_pairs(self.summands) if self.on_shell else []

    def has_odd(self) -> bool:
        """Return whether some coordinates anticommute."""
        return any([summand.is_odd for summand in self.summands])

    def blocks(self) -> list[Block]:
        """Return the ways in which a user may give the coordinates of a point; the variables of a form are none."""
        return blocks_of(self.summands[: len(self.summands) - self.auxiliary])

    def delta(self) -> int:
        """Return the index of the Laurent coefficients: the dimension less that of a generic orbit."""
        base = [summand for summand in self.base() if not summand.is_odd]  # the odd coordinates are nilpotent
        return (sum(summand.dimension() for summand in base) - self.group.orbit_dimension(base)) * (1 + self.on_shell)


@lru_cache(maxsize=16)
def blocks_of(summands: Sequence[Summand]) -> list[Block]:
    """Return a block for each binary form, each tensor and each other summand."""
    found, start = [], 0
    for summand in summands:
        size, tensor = summand.dimension(), summand.layout()
        forms = [] if tensor else [[start + j for (j,) in part.read] for part in summand.harmonics()]
        found += [Block(places, (len(places),) * (len(places) > 1), is_form=True) for places in forms]
        if not forms:
            found.append(Block(range(start, start + size), summand.axes(), tensor=tensor))
        start += size
    return found
