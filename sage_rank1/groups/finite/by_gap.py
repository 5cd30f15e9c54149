"""Any finite group, with classes and characters from GAP."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ...arithmetic.cyclotomic import UCF, trace
from ...arithmetic.divisors import divisors
from .interface import Angles, Character, FiniteGroup, RationalClass

# So many random elements are tried for a subgroup in between.
TRIALS = 40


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
    if index <= 5 or len(divisors(index)) == 2:
        return []
    for _ in range(TRIALS):
        subgroup = lower.ClosureGroup(upper.Random())
        if lower.Size() < subgroup.Size() < upper.Size():
            return [subgroup]
    return []


class CharacterTable:
    """
    The irreducible characters of a group, by their ``rows``.

    Stored objects hold the numbers of the rows. Their order depends on what GAP knows of a group, so this has a copy.
    """

    def __init__(self, generators: list[GapElement], identity: GapElement) -> None:
        with seeded():
            self._group = libgap.GroupWithGenerators(generators, identity)
            self._group.Size()
        with seeded():
            if self._group.IsPermGroup():
                self._group.IsNaturalSymmetricGroup()  # once GAP knows this, it has the table by formula
            table = self._group.CharacterTable()
            self.rows, self.classes = list(table.Irr()), list(table.ConjugacyClasses())
        self.values = [row.ValuesOfClassFunction() for row in self.rows]
        self.degrees = [int(values[0]) for values in self.values]
        self._positions = {c.Representative(): i for i, c in enumerate(self.classes)}
        self._homomorphisms: dict[int, GapElement] = {}

    def angles(self, row: int, f: GapElement) -> Angles:
        """Return the eigenvalues of an element."""
        if f not in self._positions:
            self._positions[f] = next(i for i, c in enumerate(self.classes) if f in c)
        counts = self.rows[row].EigenvaluesChar(self._positions[f] + 1)
        return {(j + 1) % len(counts): int(count) for j, count in enumerate(counts) if count}

    def matrix(self, row: int, f: GapElement) -> Matrix:
        """Return the matrix of an element."""
        if self.degrees[row] == 1:
            return matrix(UCF, [[UCF(f ** self.rows[row])]])
        if row not in self._homomorphisms:
            self._homomorphisms[row] = self._afford(self.rows[row])
        return matrix(UCF, [[UCF(entry) for entry in line] for line in self._homomorphisms[row].Image(f)])

    def _afford(self, row: GapElement) -> GapElement:
        """Return matrices with one irreducible character."""
        # Asking first spares users the message that GAP prints for a package that it cannot load.
        is_there = libgap.TestPackageAvailability("repsn") != libgap.eval("fail")
        has_repsn = is_there and libgap.LoadPackage("repsn", False) == libgap(True)
        with seeded():
            if has_repsn:
                homomorphism = libgap.function_factory("IrreducibleAffordingRepresentation")(row)
            else:
                homomorphism = self._group.IrreducibleRepresentationsDixon(row)
        if not homomorphism.IsGroupHomomorphism():
            raise NotImplementedError(f"GAP found no matrices for {row}; install its package repsn")
        return homomorphism


class GapGroup(FiniteGroup):
    """The group with these GAP generators, whose elements are GAP's. Its character table is made on demand."""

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
                if between:
                    chain[k + 1 : k + 1] = between
                else:
                    k += 1
            cosets = [(lower, upper.RightTransversal(lower).AsList()) for lower, upper in zip(chain, chain[1:])]
        transversals = [[f for f in elements if f not in lower] for lower, elements in cosets]
        return [transversal for transversal in transversals if transversal]

    def few_generators(self) -> list[GapElement]:
        return self._few_generators

    @cached_property
    def _few_generators(self) -> list[GapElement]:
        needed: list[GapElement] = []
        for f in self.generators():
            if f not in libgap.GroupWithGenerators(needed, self.identity):
                needed.append(f)
        return needed

    def rational_classes(self) -> list[RationalClass]:
        return self._rational_classes

    @cached_property
    def _rational_classes(self) -> list[RationalClass]:
        with seeded():
            sizes = [(c.Representative(), int(c.Size())) for c in self.gap.RationalClasses()]
        classes = []
        for f, size in sizes:
            order = self.order(f)
            classes.append(RationalClass(f, order, size // trace(0, order)))
        return sorted(classes, key=lambda c: c.order)

    def homomorphism(self, images: list[GapElement]) -> GapElement | None:
        """Return the map that takes the generators to some permutations, if there is one."""
        with seeded():
            target = libgap.GroupWithGenerators(images, libgap.eval("()"))
            homomorphism = self.gap.GroupHomomorphismByImages(target, self.generators(), images)
        return None if homomorphism.is_bool() else homomorphism

    def __contains__(self, f: GapElement) -> bool:
        return f in self.gap

    def are_conjugate(self, f: GapElement, g: GapElement) -> bool:
        return f == g or bool(self.gap.IsConjugate(f, g))

    # Characters

    @cached_property
    def _table(self) -> CharacterTable:
        return CharacterTable(self._generators, self.identity)

    @cached_property
    def trivial(self) -> Character:  # type: ignore[override]
        return ((self._table.values.index(libgap([1] * len(self._table.classes))), 1),)

    def classes(self) -> list[tuple[GapElement, int]]:
        return [(c.Representative(), int(c.Size())) for c in self._table.classes]

    def irreducibles(self) -> Iterator[int]:
        return iter(range(len(self._table.rows)))

    def irreducible_angles(self, irreducible: int, f: GapElement) -> Angles:
        return self._table.angles(irreducible, f)

    def irreducible_values(self, irreducible: int) -> GapElement:
        return self._table.values[irreducible]

    def irreducible_matrix(self, irreducible: int, f: GapElement) -> Matrix:
        return self._table.matrix(irreducible, f)

    def irreducible_conjugate(self, irreducible: int) -> int:
        return self._table.values.index(self._table.values[irreducible].ComplexConjugate())

    def irreducible_degree(self, irreducible: int) -> int:
        return self._table.degrees[irreducible]
