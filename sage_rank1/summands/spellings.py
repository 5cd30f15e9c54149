"""Take a summand from one spelling of a group to another. Irreducibles have the same weights and bases in each."""

from __future__ import annotations

from ..groups.interface import Group
from ..groups.summand import Odd, Summand
from .products import OuterTensor, ProductStructure, outer


def _ranks(group: ProductStructure) -> list[int]:
    return [factor.rank for factor in group.factors]


def respelt(summand: Summand, source: Group, group: Group) -> Summand | None:
    """Return a summand of ``source`` as one of ``group`` with the same coordinates, if that has such a kind."""
    if source is group:
        return summand
    if summand.is_odd:
        even = respelt(summand.even(), source, group)
        return even and Odd(even)
    if isinstance(source, ProductStructure) and isinstance(group, ProductStructure) and _ranks(source) == _ranks(group):
        assert isinstance(summand, OuterTensor)
        parts = list(map(respelt, summand.parts, source.factors, group.factors))
        return None if None in parts else outer(list(filter(None, parts)))
    highest = summand.highest(source.finite.identity)
    if group.finite.size > 1 or list(highest.values()) != [1] or not all(summand.has_weight_basis()):
        return None
    return next(iter(group.irreducibles_at(next(iter(highest))[:-1])))
