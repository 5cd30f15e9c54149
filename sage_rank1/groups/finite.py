r"""
Finite groups, seen through the eigenvalues of their representations.

An eigenvalue of an element `f` of order `n` is an *angle* `j`, which stands for `\\exp(2 \\pi i j/n)`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import product
from math import gcd, lcm, prod
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..residues.arithmetic.cyclotomic import divisors, prime_divisors
from ..residues.problem import collect
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .numbers import UCF, root_of_unity, trace

Residues = tuple[int, ...]


# An element, and an irreducible character, as a subclass of FiniteGroup names them.
FiniteElement: TypeAlias = Any  # a tuple of exponents, or an element of GAP
Irreducible: TypeAlias = Any  # a tuple of residues, or the number of a row in GAP's table

# A character lists its irreducibles, each with its multiplicity. The regular one is kept whole, in its own basis.
Character = tuple[tuple[Any, int], ...]
REGULAR: Character = (("regular", 1),)

Angles = Mapping[int, int]


class RationalClass(NamedTuple):
    """The generators of the ``subgroups`` cyclic subgroups that are conjugate to that of ``element``."""

    element: FiniteElement
    order: int
    subgroups: int


class Elements(ABC):
    """A finite group, as far as series and polynomials need it."""

    size: int
    identity: FiniteElement

    @abstractmethod
    def generators(self) -> Sequence[FiniteElement]:
        """Return generators."""

    def few_generators(self) -> Sequence[FiniteElement]:
        """Return those of :meth:`generators` that are needed, where a user may have listed the whole group."""
        return self.generators()

    @abstractmethod
    def multiply(self, f: FiniteElement, g: FiniteElement) -> FiniteElement:
        """Return the product."""

    @abstractmethod
    def inverse(self, f: FiniteElement) -> FiniteElement:
        """Return the inverse."""

    @abstractmethod
    def order(self, f: FiniteElement) -> int:
        """Return the order of an element."""

    @abstractmethod
    def rational_classes(self) -> Sequence[RationalClass]:
        """Return the rational classes, the identity first."""

    @abstractmethod
    def transversals(self) -> Sequence[Sequence[FiniteElement]]:
        """Return short lists, so that each element is just one product of an entry of each or of 1, in their order."""


class FiniteGroup(Elements):
    """A finite group. A subclass names its elements and its irreducible characters in its own way."""

    trivial: Character

    @abstractmethod
    def __contains__(self, f: FiniteElement) -> bool:
        """Return whether an element of a larger group of the same kind is in this one."""

    @abstractmethod
    def are_conjugate(self, f: FiniteElement, g: FiniteElement) -> bool:
        """Return whether two elements are conjugate."""

    @abstractmethod
    def classes(self) -> Sequence[tuple[FiniteElement, int]]:
        """Return an element of each conjugacy class, with the size of the class."""

    @abstractmethod
    def irreducibles(self) -> Iterator[Irreducible]:
        """Iterate over the irreducible characters."""

    @abstractmethod
    def irreducible_angles(self, irreducible: Irreducible, f: FiniteElement) -> Angles:
        """Return the eigenvalues of ``f``, with their multiplicities."""

    @abstractmethod
    def irreducible_values(self, irreducible: Irreducible) -> GapElement:
        """Return the values on :meth:`classes`, as a GAP list."""

    @abstractmethod
    def irreducible_matrix(self, irreducible: Irreducible, f: FiniteElement) -> Matrix:
        """Return the matrix of ``f``."""

    @abstractmethod
    def irreducible_conjugate(self, irreducible: Irreducible) -> Irreducible:
        """Return the complex conjugate character."""

    @abstractmethod
    def irreducible_degree(self, irreducible: Irreducible) -> int:
        """Return the degree."""

    @cached_property
    def elements(self) -> dict[FiniteElement, int]:
        """Number all elements. In a cyclic group, number `j` is the `-j`-th power of the generator."""
        require(1000 * self.size, f"a list of {approximately(self.size)} group elements", "ask for the series")
        found, queue = {self.identity: 0}, [self.identity]
        inverses = [self.inverse(g) for g in self.generators()]
        for f in steps(queue, "listing a group"):
            for new in [self.multiply(g, f) for g in inverses]:
                if new not in found:
                    found[new] = len(queue)
                    queue.append(new)
        return found

    def degree(self, character: Character) -> int:
        """Return the degree of a character."""
        if character == REGULAR:
            return self.size
        return sum([count * self.irreducible_degree(irreducible) for irreducible, count in character])

    def angles(self, character: Character, f: FiniteElement) -> Angles:
        """Return the eigenvalues of ``f``, with their multiplicities."""
        if character == REGULAR:
            return dict.fromkeys(range(self.order(f)), self.size // self.order(f))
        return collect(
            (angle, count * r) for part, count in character for angle, r in self.irreducible_angles(part, f).items()
        )

    def matrix(self, character: Character, f: FiniteElement) -> Matrix:
        """Return the matrix of ``f``."""
        if character == REGULAR:
            return matrix(QQ, self.size, {(self.elements[self.multiply(f, g)], i): 1 for g, i in self.elements.items()})
        blocks = [block for part, count in character for block in [self.irreducible_matrix(part, f)] * count]
        return block_diagonal_matrix(blocks, subdivide=False)

    def conjugate(self, character: Character) -> Character:
        """Return the complex conjugate character."""
        if character in (REGULAR, self.trivial):
            return character
        return tuple(sorted([(self.irreducible_conjugate(part), count) for part, count in character]))

    def decompose(self, angles: Callable[[FiniteElement], Angles]) -> Character:
        """Return the character in which each element has the given eigenvalues; a multiplicity may be negative."""
        data = [(c, angles(c.element)) for c in self.rational_classes()]
        missing = sum(data[0][1].values())
        parts = []
        for irreducible in steps(self.irreducibles(), "decomposing"):
            if not missing:
                break
            product = sum(
                c.subgroups * r * s * trace(angle - own, c.order)
                for c, given in data
                for own, s in self.irreducible_angles(irreducible, c.element).items()
                for angle, r in given.items()
            )
            if product:
                parts.append((irreducible, product // self.size))
                missing -= product // self.size * self.irreducible_degree(irreducible)
        return tuple(sorted(parts))


# Finite abelian groups, without GAP: the circle and O(2) should not wait for it to start.


if TYPE_CHECKING:
    from sage.libs.gap.element import GapElement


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
        other = [r + m // 2 * (i in self.odd) for i, (r, m) in enumerate(zip(residues, self.orders))]
        return min(self.reduced(residues), self.reduced(other))

    def generators(self) -> list[Residues]:
        places = range(len(self.orders))
        return [self.reduced([(j == i) + (i in self.odd and j == self.odd[0]) for j in places]) for i in places]

    def multiply(self, f: Residues, g: Residues) -> Residues:
        return self.reduced([a + b for a, b in zip(f, g)])

    def inverse(self, f: Residues) -> Residues:
        return self.reduced([-a for a in f])

    def order(self, f: Residues) -> int:
        return lcm(*[m // gcd(a, m) for a, m in zip(f, self.orders)])

    def transversals(self) -> list[list[Residues]]:
        assert not self.odd
        found = []
        for generator, order in zip(self.generators(), self.orders):
            stride = 1
            while stride < order:
                prime = min(prime_divisors(order // stride))
                found.append([self.reduced([k * stride * a for a in generator]) for k in range(1, prime)])
                stride *= prime
        return found

    def _tuples(self) -> Iterator[Residues]:
        """Iterate over all residues modulo the orders."""
        require(200 * self.size, f"a list of {approximately(self.size)} group elements", "use a smaller finite group")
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
            found = [self.reduced([d]) for d in reversed(divisors(self.orders[0]))]
        else:
            found = []
            seen: set[Residues] = set()
            for f in steps(self._tuples(), "cyclic subgroups"):
                if f not in seen:
                    found.append(f)
                    n = self.order(f)
                    seen.update(self.reduced([k * a for a in f]) for k in range(n) if gcd(k, n) == 1)
        return [RationalClass(f, self.order(f), 1) for f in found if f in self]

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
        from sage.libs.gap.libgap import libgap

        return [libgap.E(self._exponent) ** j for j in range(self._exponent)]

    def irreducible_values(self, irreducible: Residues) -> GapElement:
        from sage.libs.gap.libgap import libgap

        return libgap([self._roots[self._angle(irreducible, f)] for f, _ in self.classes()])

    def irreducible_matrix(self, irreducible: Residues, f: Residues) -> Matrix:
        return matrix([[root_of_unity(self._angle(irreducible, f), self._exponent)]])

    def irreducible_conjugate(self, irreducible: Residues) -> Residues:
        return self.normal(self.inverse(irreducible))

    def irreducible_degree(self, irreducible: Residues) -> int:
        return 1


# Any finite group, with classes and characters from GAP.


@contextmanager
def seeded() -> Iterator[None]:
    """Fix GAP's random choices, so that characters and matrices are the same on every run; and keep it quiet."""
    sources = [libgap.eval("GlobalMersenneTwister"), libgap.eval("GlobalRandomSource")]
    states = [source.Reset(1) for source in sources]
    notices = libgap.eval("InfoWarning")
    level = notices.InfoLevel()
    try:
        notices.SetInfoLevel(0)
        yield
    finally:
        notices.SetInfoLevel(level)
        for source, state in zip(sources, states):
            source.Reset(state)


def _between(lower: GapElement, upper: GapElement) -> list[GapElement]:
    """Return a subgroup strictly between two others, if the index is large and some random elements show one."""
    index = int(upper.Size() / lower.Size())
    for _ in range(40 * (index > 5 and len(divisors(index)) > 2)):
        found = lower.ClosureGroup(upper.Random())
        if lower.Size() < found.Size() < upper.Size():
            return [found]
    return []


class Generated(Elements):
    """The group with these GAP generators, whose elements are GAP's."""

    def __init__(self, generators: list[GapElement], identity: GapElement) -> None:
        self._generators, self.identity = generators, identity
        with seeded():
            self.gap = libgap.GroupWithGenerators(generators, identity)
            self.size = int(self.gap.Size())

    def generators(self) -> list[GapElement]:
        return self._generators

    def multiply(self, f: GapElement, g: GapElement) -> GapElement:
        return f * g

    def inverse(self, f: GapElement) -> GapElement:
        return f.Inverse()

    def order(self, f: GapElement) -> int:
        return int(f.Order())

    def transversals(self) -> list[list[GapElement]]:
        return self._transversals

    @cached_property
    def _transversals(self) -> list[list[GapElement]]:
        """Right transversals along a chain of subgroups, from the smallest upwards."""
        with seeded():
            chain, k = list(self.gap.AscendingChain(self.gap.TrivialSubgroup())), 0
            while k + 1 < len(chain):
                between = _between(chain[k], chain[k + 1])
                chain[k + 1 : k + 1], k = between, k + (not between)
            cosets = [(lower, upper.RightTransversal(lower).AsList()) for lower, upper in zip(chain, chain[1:])]
        return [own for lower, elements in cosets if (own := [f for f in elements if f not in lower])]


class GapGroup(Generated, FiniteGroup):
    """The same with its character table. A character is its row there."""

    def __init__(self, generators: list[GapElement], identity: GapElement) -> None:
        super().__init__(generators, identity)
        with seeded():
            if self.gap.IsPermGroup():
                self.gap.IsNaturalSymmetricGroup()  # once GAP knows this, it has the table by formula
            self._table = self.gap.CharacterTable()
            self._rows = list(self._table.Irr())
            self._classes = list(self._table.ConjugacyClasses())
        self._values = [row.ValuesOfClassFunction() for row in self._rows]
        self._degrees = [int(values[0]) for values in self._values]
        self.trivial = ((self._values.index(libgap([1] * len(self._classes))), 1),)
        self._positions = {f: i for i, (f, _) in enumerate(self.classes())}
        self._homomorphisms: dict[int, GapElement] = {}

    def __contains__(self, f: GapElement) -> bool:
        return f in self.gap

    def are_conjugate(self, f: GapElement, g: GapElement) -> bool:
        return f == g or bool(self.gap.IsConjugate(f, g))

    def classes(self) -> list[tuple[GapElement, int]]:
        return [(c.Representative(), int(c.Size())) for c in self._classes]

    def rational_classes(self) -> list[RationalClass]:
        return self._rational_classes

    @cached_property
    def _rational_classes(self) -> list[RationalClass]:
        found = []
        for i, (f, size) in enumerate(self.classes()):
            orbit = self._table.ClassOrbit(i + 1).sage()
            if min(orbit) == i + 1:
                order = self.order(f)
                found.append(RationalClass(f, order, size * len(orbit) // trace(0, order)))
        return found

    def irreducibles(self) -> Iterator[int]:
        return iter(range(len(self._rows)))

    def irreducible_angles(self, irreducible: int, f: GapElement) -> Angles:
        if f not in self._positions:
            self._positions[f] = next(i for i, c in enumerate(self._classes) if f in c)
        counts = self._rows[irreducible].EigenvaluesChar(self._positions[f] + 1)
        return {(j + 1) % len(counts): int(count) for j, count in enumerate(counts) if count}

    def irreducible_values(self, irreducible: int) -> GapElement:
        return self._values[irreducible]

    def irreducible_matrix(self, irreducible: int, f: GapElement) -> Matrix:
        row = self._rows[irreducible]
        if self._degrees[irreducible] == 1:
            return matrix(UCF, [[UCF(f**row)]])
        if irreducible not in self._homomorphisms:
            self._homomorphisms[irreducible] = self._afford(row)
        return matrix(UCF, [[UCF(entry) for entry in line] for line in self._homomorphisms[irreducible].Image(f)])

    def _afford(self, row: GapElement) -> GapElement:
        """Return matrices with one irreducible character."""
        # Asking first spares users the message that GAP prints for a package that it cannot load.
        is_there = libgap.TestPackageAvailability("repsn") != libgap.eval("fail")
        has_repsn = is_there and libgap.LoadPackage("repsn", False) == libgap(True)
        with seeded():
            if has_repsn:
                found = libgap.function_factory("IrreducibleAffordingRepresentation")(row)
            else:
                found = self.gap.IrreducibleRepresentationsDixon(row)
        if not found.IsGroupHomomorphism():
            raise NotImplementedError(f"GAP found no matrices for {row}; install its package repsn")
        return found

    def irreducible_conjugate(self, irreducible: int) -> int:
        return self._values.index(self._values[irreducible].ComplexConjugate())

    def irreducible_degree(self, irreducible: int) -> int:
        return self._degrees[irreducible]


# The finite part of a product of groups.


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
