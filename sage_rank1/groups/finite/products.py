"""The finite part of a product of groups."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import gcd, lcm, prod
from typing import TYPE_CHECKING

from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .interface import BYTES_PER_ELEMENT, Elements, FiniteElement, RationalClass

if TYPE_CHECKING:
    pass

Components = tuple[FiniteElement, ...]


def _units(n: int) -> list[int]:
    return [k for k in range(1, n + 1) if gcd(k, n) == 1]


class DirectProduct(Elements):
    """An element is a tuple, with an entry in each factor."""

    def __init__(self, factors: Sequence[Elements]) -> None:
        self.factors = factors
        self.size = prod([factor.size for factor in factors])
        self.identity = tuple([factor.identity for factor in factors])

    def embedded(self, i: int, f: FiniteElement) -> Components:
        """Return an element of factor ``i``."""
        return (*self.identity[:i], f, *self.identity[i + 1 :])

    def generators(self) -> list[Components]:
        return [self.embedded(i, f) for i, factor in enumerate(self.factors) for f in factor.generators()]

    def multiply(self, f: Components, g: Components) -> Components:
        return tuple([factor.multiply(a, b) for factor, a, b in zip(self.factors, f, g)])

    def inverse(self, f: Components) -> Components:
        return tuple([factor.inverse(a) for factor, a in zip(self.factors, f)])

    def order(self, f: Components) -> int:
        return lcm(*[factor.order(a) for factor, a in zip(self.factors, f)])

    def transversals(self) -> list[list[Components]]:
        return [
            [self.embedded(i, f) for f in transversal]
            for i, factor in enumerate(self.factors)
            for transversal in factor.transversals()
        ]

    def rational_classes(self) -> list[RationalClass]:
        return self._rational_classes

    @cached_property
    def _rational_classes(self) -> list[RationalClass]:
        # Two cyclic groups have several cyclic subgroups that map onto both: one for each unit modulo the gcd of their
        # orders. Some of those may be conjugate, which does no harm to a sum.
        classes = [RationalClass((), 1, 1)]
        for factor in self.factors:
            longer: list[RationalClass] = []
            for first, second in steps(list(product(classes, factor.rational_classes())), "conjugacy classes"):
                common, order = gcd(first.order, second.order), lcm(first.order, second.order)
                count = len(longer) + common
                what = f"a list of {approximately(count)} classes"
                require(BYTES_PER_ELEMENT * count, what, "use smaller finite groups")
                for k in _units(common):
                    k = next(j for j in range(k, second.order + 1, common) if gcd(j, second.order) == 1)
                    element = (*first.element, _power(factor, second.element, k))
                    longer.append(RationalClass(element, order, first.subgroups * second.subgroups))
            classes = longer
        return classes


def _power(group: Elements, f: FiniteElement, k: int) -> FiniteElement:
    result = f
    for bit in f"{k:b}"[1:]:
        result = group.multiply(result, result)
        result = group.multiply(result, f) if bit == "1" else result
    return result
