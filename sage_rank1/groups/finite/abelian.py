"""Finite abelian groups, without GAP: the circle and O(2) should not wait for it to start."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import gcd, lcm, prod
from typing import TYPE_CHECKING

from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ...arithmetic.cyclotomic import root_of_unity
from ...arithmetic.divisors import divisors, prime_divisors
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .interface import Angles, FiniteGroup, RationalClass, Residues

if TYPE_CHECKING:
    from sage.libs.gap.element import GapElement

# Memory for each element in a list of residues.
BYTES_PER_ELEMENT = 200


class Abelian(FiniteGroup):
    """
    The elements of a product of cyclic groups whose entries at the places ``odd`` have an even sum.

    An element is a tuple of exponents, and a character is a tuple of residues.
    """

    def __init__(self, orders: tuple[int, ...], odd: tuple[int, ...] = ()) -> None:
        self.orders, self.odd = orders, odd
        self.size = prod(orders) // (2 if odd else 1)
        self.identity = (0,) * len(orders)
        self.trivial = ((self.identity, 1),)
        self._exponent = lcm(*orders)

    def __contains__(self, f: Residues) -> bool:
        return sum([f[i] for i in self.odd]) % 2 == 0

    def are_conjugate(self, f: Residues, g: Residues) -> bool:
        return f == g

    def reduced(self, entries: Sequence[int]) -> Residues:
        """Return the element with these exponents."""
        return tuple([e % m for e, m in zip(entries, self.orders)])

    def normal(self, residues: Sequence[int]) -> Residues:
        """Return the name of a character; two lists of residues can agree on a subgroup."""
        other = [r + m // 2 if i in self.odd else r for i, (r, m) in enumerate(zip(residues, self.orders))]
        return min(self.reduced(residues), self.reduced(other))

    def generators(self) -> list[Residues]:
        generators = []
        for i in range(len(self.orders)):
            exponents = [0] * len(self.orders)
            exponents[i] = 1
            if i in self.odd:  # keep the sum at those places even
                exponents[self.odd[0]] += 1
            generators.append(self.reduced(exponents))
        return generators

    def multiply(self, f: Residues, g: Residues) -> Residues:
        return self.reduced([a + b for a, b in zip(f, g)])

    def inverse(self, f: Residues) -> Residues:
        return self.reduced([-a for a in f])

    def order(self, f: Residues) -> int:
        return lcm(*[m // gcd(a, m) for a, m in zip(f, self.orders)])

    def transversals(self) -> list[list[Residues]]:
        assert not self.odd
        transversals = []
        for generator, order in zip(self.generators(), self.orders):
            stride = 1
            while stride < order:
                prime = min(prime_divisors(order // stride))
                transversals.append([self.reduced([k * stride * a for a in generator]) for k in range(1, prime)])
                stride *= prime
        return transversals

    def _tuples(self) -> Iterator[Residues]:
        """Iterate over all residues modulo the orders."""
        what = f"a list of {approximately(self.size)} group elements"
        require(BYTES_PER_ELEMENT * self.size, what, "use a smaller finite group")
        return product(*map(range, self.orders))

    def classes(self) -> list[tuple[Residues, int]]:
        return [(f, 1) for f in self._tuples() if f in self]

    def rational_classes(self) -> list[RationalClass]:
        return self._rational_classes

    @cached_property
    def _rational_classes(self) -> list[RationalClass]:
        if self.size == 1:
            return [RationalClass(self.identity, 1, 1)]
        if len(self.orders) == 1:
            representatives = [self.reduced([d]) for d in reversed(divisors(self.orders[0]))]
        else:
            representatives = []
            seen: set[Residues] = set()
            for f in steps(self._tuples(), "cyclic subgroups"):
                if f not in seen:
                    representatives.append(f)
                    n = self.order(f)
                    seen.update(self.reduced([k * a for a in f]) for k in range(n) if gcd(k, n) == 1)
        return [RationalClass(f, self.order(f), 1) for f in representatives if f in self]

    def irreducibles(self) -> Iterator[Residues]:
        return (residues for residues in self._tuples() if self.normal(residues) == residues)

    def _angle(self, irreducible: Residues, f: Residues) -> int:
        """Return the angle as a fraction of the group's exponent."""
        return sum([r * a * (self._exponent // m) for r, a, m in zip(irreducible, f, self.orders)]) % self._exponent

    def irreducible_angles(self, irreducible: Residues, f: Residues) -> Angles:
        return {self._angle(irreducible, f) * self.order(f) // self._exponent: 1}

    @cached_property
    def _roots(self) -> list[GapElement]:
        """The powers of a root of unity whose order is the exponent of the group."""

        return [libgap.E(self._exponent) ** j for j in range(self._exponent)]

    def irreducible_values(self, irreducible: Residues) -> GapElement:

        return libgap([self._roots[self._angle(irreducible, f)] for f, _ in self.classes()])

    def irreducible_matrix(self, irreducible: Residues, f: Residues) -> Matrix:
        return matrix([[root_of_unity(self._angle(irreducible, f), self._exponent)]])

    def irreducible_conjugate(self, irreducible: Residues) -> Residues:
        return self.normal(self.inverse(irreducible))

    def irreducible_degree(self, irreducible: Residues) -> int:
        return 1
