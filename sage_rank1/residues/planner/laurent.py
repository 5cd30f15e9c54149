"""
Laurent coefficients: the table :data:`LAURENT`, which chooses between the residues and the whole series.

Its first row expands each section or polyhedron on its own, by the method that :data:`AT_ONE` chooses for it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from ...arithmetic.exponents import collect
from ...runtime.algorithms import note
from ...runtime.limits import approximately, fits, require
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.fraction import Fraction
from ..methods.laurent import MARK_BITS, ByMeans, ByRoots, in_one_minus_t, section_mean
from ..methods.polyhedra import Polyhedron
from ..plans import Method, Route, always, choose, offers
from ..problem import Section
from .whole_series import Residues, by_a_new_series

# The non-zero coefficients, by the exponent of 1 - t.
Coefficients = dict[int, fmpq]


class AtOne(NamedTuple):
    """The problem of expanding one part of a series at 1, up to the power ``top``."""

    part: Section | Polyhedron
    top: int

    def has_means(self) -> bool:
        """Return whether there is a mean for reciprocity to split; a section of stride 1 has none."""
        return isinstance(self.part, Polyhedron) or self.part.stride > 1

    def by_roots(self) -> ByRoots:
        """Return the plan that takes one order of roots of unity after another."""
        assert isinstance(self.part, Section)
        return ByRoots(self.part, self.top)

    def by_means(self) -> ByMeans:
        """Return the plan that takes reciprocity."""
        if isinstance(self.part, Polyhedron):
            return ByMeans(self.part.means, self.top, MARK_BITS)
        return ByMeans(partial(section_mean, self.part), self.top, MARK_BITS, self.part.divisor)


AT_ONE: tuple[Method[AtOne, ByRoots | ByMeans], ...] = (
    Method(
        ("roots",),
        applies=lambda problem: isinstance(problem.part, Section),
        plan=AtOne.by_roots,
        enough=lambda problem: costs.INSTANT,
    ),
    Method(("reciprocity",), applies=AtOne.has_means, plan=AtOne.by_means),
)


class LaurentExpansion:
    """A plan to expand a sum of sections and polyhedra at `t = 1`, up to and including the power ``top``."""

    def __init__(self, parts: Sequence[Section | Polyhedron], top: int, algorithm: str | None = None) -> None:
        self._top = top
        self._plans = [choose(AT_ONE, AtOne(part, top), algorithm) for part in parts]
        self.seconds = sum([plan.seconds for plan in self._plans])
        self.bytes = max([plan.bytes for plan in self._plans], default=0)

    def in_logarithm(self) -> dict[int, fmpq]:
        """Return the non-zero coefficients in `x = log(t)`, by exponent."""
        require(
            self.bytes,
            f"an expansion up to (1 - t)^{approximately(self._top)}",
            "ask for an earlier coefficient with laurent(m), or for hilbert_function(d) in a low degree",
        )
        return collect(item for plan in steps(self._plans, "Laurent expansion") for item in plan.run())

    def run(self) -> dict[int, fmpq]:
        """Return the non-zero coefficients in `1 - t`, by exponent."""
        return in_one_minus_t(self.in_logarithm(), self._top)


def expansion_at_one(residues: Residues, top: int, algorithm: str | None = None) -> LaurentExpansion:
    """Return a plan to expand a series in one variable at 1, times its divisor, up to the power ``top``."""
    return LaurentExpansion([part for term in residues.planners for part in term.at_one(algorithm)], top, algorithm)


class Laurent(NamedTuple):
    """
    The problem of the coefficients up to the power ``top`` of `1 - t`.

    ``stored`` gives the whole series if the caller has it. ``keep`` lets the caller store one, and returns it.
    """

    residues: Residues
    top: int
    algorithm: str | None = None
    stored: Callable[[], Fraction | None] = lambda: None
    keep: Callable[[Fraction], Fraction] = lambda fraction: fraction

    def allows_its_name(self) -> bool:
        """Return whether the parts can take the method that a user named; only reciprocity needs something."""
        if self.algorithm != "reciprocity":
            return True
        parts = (part for term in self.residues.planners for part in term.at_one(self.algorithm))
        return any(AtOne(part, self.top).has_means() for part in parts)

    def by_parts(self) -> Route[Coefficients]:
        """Return the route that expands the residues."""
        plan, divisor = expansion_at_one(self.residues, self.top, self.algorithm), self.residues.integral.divisor
        return Route([plan], lambda: {e: c / divisor for e, c in plan.run().items()})

    def by_stored_series(self) -> Route[Coefficients]:
        """Return the route that expands the series that the caller has."""
        fraction = self.stored()
        assert fraction is not None
        return self._expanding(Route([], lambda: fraction))

    def by_series(self) -> Route[Coefficients]:
        """Return the route that finds the whole series, and expands that."""
        series = self.residues.series() if self.algorithm is None else by_a_new_series(self.residues.integral)
        return self._expanding(series.then(self.keep))

    def _expanding(self, series: Route[Fraction]) -> Route[Coefficients]:
        def run() -> Coefficients:
            note("series")
            fraction = series.run()
            return LaurentExpansion([fraction.section()] if fraction.numerator else [], self.top).run()

        return Route([series], run)


LAURENT: tuple[Method[Laurent, Route[Coefficients]], ...] = (
    Method(
        ("roots", "reciprocity"),
        applies=Laurent.allows_its_name,
        plan=Laurent.by_parts,
        enough=lambda problem: costs.QUICK_LAURENT,
    ),
    Method((), applies=lambda problem: problem.stored() is not None, plan=Laurent.by_stored_series, is_decisive=True),
    Method(
        ("series",),
        applies=always,
        may_win=lambda problem, best: fits(problem.residues.series().bytes),
        plan=Laurent.by_series,
    ),
)


def laurent(
    residues: Residues, top: int, stored: Callable[[], Fraction | None], keep: Callable[[Fraction], Fraction]
) -> Coefficients:
    """Return the coefficients by the cheapest route. The arguments are those of :class:`Laurent`."""
    return choose(LAURENT, Laurent(residues, top, None, stored, keep)).run()


def laurent_methods(residues: Residues, top: int) -> dict[str, Callable[[], Route[Coefficients]]]:
    """Return the methods that apply to Laurent coefficients, by the names that users give."""
    return offers(LAURENT, partial(Laurent, residues, top))
