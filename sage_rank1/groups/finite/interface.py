r"""
Finite groups, seen through the eigenvalues of their representations.

An eigenvalue of an element `f` of order `n` is an *angle* `j`, which stands for `\\exp(2 \\pi i j/n)`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sage.libs.gap.element import GapElement
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...arithmetic.cyclotomic import trace
from ...arithmetic.exponents import collect
from ...runtime.limits import approximately, require
from ...runtime.progress import steps

Residues = tuple[int, ...]


# An element, and an irreducible character, as a subclass of FiniteGroup names them.
FiniteElement: TypeAlias = Any  # a tuple of exponents, or an element of GAP
Irreducible: TypeAlias = Any  # a tuple of residues, or the number of a row in GAP's table

# A character lists its irreducibles, each with its multiplicity. The regular one is kept whole, in its own basis.
Character = tuple[tuple[Any, int], ...]
REGULAR: Character = (("regular", 1),)

Angles = Mapping[int, int]
# Memory for each element, or each class, in a list of all.
BYTES_PER_ELEMENT = 1000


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
        what = f"a list of {approximately(self.size)} group elements"
        require(BYTES_PER_ELEMENT * self.size, what, "ask for the series")
        numbers, queue = {self.identity: 0}, [self.identity]
        inverses = [self.inverse(g) for g in self.generators()]
        for f in steps(queue, "listing a group"):
            for new in [self.multiply(g, f) for g in inverses]:
                if new not in numbers:
                    numbers[new] = len(queue)
                    queue.append(new)
        return numbers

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
                c.subgroups * r * s * trace(angle - other, c.order)
                for c, given in data
                for other, s in self.irreducible_angles(irreducible, c.element).items()
                for angle, r in given.items()
            )
            if product:
                parts.append((irreducible, product // self.size))
                missing -= product // self.size * self.irreducible_degree(irreducible)
        return tuple(sorted(parts))


if TYPE_CHECKING:
    from sage.libs.gap.element import GapElement
