"""Any finite group, with classes and characters from GAP."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ...arithmetic.cyclotomic import UCF, trace
from ...arithmetic.divisors import divisors
from .interface import Angles, Elements, FiniteGroup, RationalClass

if TYPE_CHECKING:
    from sage.libs.gap.element import GapElement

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
                if between:
                    chain[k + 1 : k + 1] = between
                else:
                    k += 1
            cosets = [(lower, upper.RightTransversal(lower).AsList()) for lower, upper in zip(chain, chain[1:])]
        transversals = [[f for f in elements if f not in lower] for lower, elements in cosets]
        return [transversal for transversal in transversals if transversal]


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
        classes = []
        for i, (f, size) in enumerate(self.classes()):
            orbit = self._table.ClassOrbit(i + 1).sage()
            if min(orbit) == i + 1:
                order = self.order(f)
                classes.append(RationalClass(f, order, size * len(orbit) // trace(0, order)))
        return classes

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
                homomorphism = libgap.function_factory("IrreducibleAffordingRepresentation")(row)
            else:
                homomorphism = self.gap.IrreducibleRepresentationsDixon(row)
        if not homomorphism.IsGroupHomomorphism():
            raise NotImplementedError(f"GAP found no matrices for {row}; install its package repsn")
        return homomorphism

    def irreducible_conjugate(self, irreducible: int) -> int:
        return self._values.index(self._values[irreducible].ComplexConjugate())

    def irreducible_degree(self, irreducible: int) -> int:
        return self._degrees[irreducible]
