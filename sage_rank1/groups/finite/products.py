"""The finite part of a product of groups."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import gcd, lcm, prod
from typing import TYPE_CHECKING

from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .interface import Elements, FiniteElement, RationalClass

if TYPE_CHECKING:
    pass

Components = tuple[FiniteElement, ...]


def _units(n: int) -> list[int]:
    return [k for k in range(1, n + 1) if gcd(k, n) == 1]


class DirectProduct(Elements):
    """An element is a tuple, with an entry in each factor."""

    def __init__(self, factors: Sequence[Elements]) -> None:
        self.factors = factors
        self.size, self.identity = prod([own.size for own in factors]), tuple([own.identity for own in factors])

    def embedded(self, i: int, f: FiniteElement) -> Components:
        """Return an element of factor ``i``."""
        return (*self.identity[:i], f, *self.identity[i + 1 :])

    def generators(self) -> list[Components]:
        return [self.embedded(i, f) for i, own in enumerate(self.factors) for f in own.generators()]

    def multiply(self, f: Components, g: Components) -> Components:
        return tuple([own.multiply(a, b) for own, a, b in zip(self.factors, f, g)])

    def inverse(self, f: Components) -> Components:
        return tuple([own.inverse(a) for own, a in zip(self.factors, f)])

    def order(self, f: Components) -> int:
        return lcm(*[own.order(a) for own, a in zip(self.factors, f)])

    def transversals(self) -> list[list[Components]]:
        return [
            [self.embedded(i, f) for f in own] for i, factor in enumerate(self.factors) for own in factor.transversals()
        ]

    def rational_classes(self) -> list[RationalClass]:
        return self._rational_classes

    @cached_property
    def _rational_classes(self) -> list[RationalClass]:
        # Two cyclic groups have several cyclic subgroups that map onto both: one for each unit modulo the gcd of their
        # orders. Some of those may be conjugate, which does no harm to a sum.
        found = [RationalClass((), 1, 1)]
        for own in self.factors:
            longer: list[RationalClass] = []
            for first, second in steps(list(product(found, own.rational_classes())), "conjugacy classes"):
                common, order = gcd(first.order, second.order), lcm(first.order, second.order)
                count = len(longer) + common
                require(1000 * count, f"a list of {approximately(count)} classes", "use smaller finite groups")
                for k in _units(common):
                    k = next(j for j in range(k, second.order + 1, common) if gcd(j, second.order) == 1)
                    element = (*first.element, _power(own, second.element, k))
                    longer.append(RationalClass(element, order, first.subgroups * second.subgroups))
            found = longer
        return found


def _power(group: Elements, f: FiniteElement, k: int) -> FiniteElement:
    result = f
    for bit in f"{k:b}"[1:]:
        result = group.multiply(result, result)
        result = group.multiply(result, f) if bit == "1" else result
    return result
