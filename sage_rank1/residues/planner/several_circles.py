"""
One constant term in one variable and several circles: what its cones cost, and what its circles cost in turn.

The cones at the vertices are summed in the kernel or as sections. Once found, they know their cost. Taking one circle
after another wins where few weights repeat many times, since each copy multiplies the vertices.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import inf, log10, prod
from typing import NoReturn

from ...runtime.limits import TooLargeError, fits, if_small, require
from .. import costs
from ..analysis.vertices import on_its_lattice
from ..arithmetic.fraction import Fraction
from ..arithmetic.integrals import LOW_DEGREES
from ..arithmetic.words import prime_count
from ..costs import capped
from ..methods.first_coefficients import CoefficientPlan, FromCoefficients, numerator_length
from ..methods.polyhedra import Brion, ConeSum, Polyhedron, SmallCones
from ..methods.reciprocity import denumerant_height
from ..plans import Estimate, Plan, Route
from ..problem import ConstantTerm, Integral, Section
from .sections import from_sections


def elimination_cost(integral: Integral) -> Estimate:
    """Guess the cost of taking the circles one by one, from the size of the fraction after the first."""
    return Estimate(costs.ELIMINATED_TERM * capped(sum([_eliminated_terms(term, integral) for term in integral.terms])))


def _eliminated_terms(term: ConstantTerm, integral: Integral) -> int:
    """The terms lie in a box. If few weights are distinct they fill little of it, however often those repeat."""
    sides = [[e for e in term.factors if e[-1] * sign > 0] for sign in (-1, 1)]
    reach = [max(map(abs, column)) for column in zip(*term.factors)] or [0]
    passes, distinct = sum(term.factors.values()), len(term.factors)
    degree = (len(sides[0]) * len(sides[1]) + passes) * max(reach[-1], 1)
    in_box = prod([degree * k + 1 for k in reach[:-1]]) ** max(integral.circles - 1, 1)
    repeats = max(term.factors.values(), default=1)
    if repeats == 1:
        return passes * in_box
    edges = max(distinct - integral.circles, 1)
    index = prod(reach[integral.rank :]) or 1
    return passes * min(in_box, (2 * repeats * index) ** min(edges, 100) * repeats * distinct * len(term.numerator))


class TorusPlanner:
    """What :class:`.one_circle.TermPlanner` is for one circle. ``one_by_one`` takes the circles in turn."""

    def __init__(
        self, term: ConstantTerm, one_by_one: Callable[[Integral], Fraction], algorithm: str | None = None
    ) -> None:
        self._term, self._one_by_one, self.algorithm = on_its_lattice(term, 1), one_by_one, algorithm
        self._rank = len(next(iter(self._term.numerator), (0,))) - 1

    @cached_property
    def _polyhedron(self) -> Polyhedron | None:
        """The polyhedron, if there are two circles or more."""
        return Polyhedron(self._term, 1) if self.has_vertices() else None

    def has_vertices(self) -> bool:
        """Return whether the term needs two circles or more."""
        return self._rank >= 2

    @cached_property
    def _elimination(self) -> Route[Fraction]:
        """The route that takes one circle after another."""
        padding = (0,) * (1 - self._rank)
        parts = [{e + padding: c for e, c in part.items()} for part in (self._term.numerator, self._term.factors)]
        integral = Integral((ConstantTerm(*parts),), 1, 1, circles=max(self._rank, 1))
        cost = elimination_cost(integral) if self.has_vertices() else Estimate(0)
        return Route([cost], lambda: self._one_by_one(integral))

    @cached_property
    def _fraction(self) -> Fraction:
        """The series, by the circles in turn."""
        return (self._tried or self._elimination.run()).reduced().compact()

    @cached_property
    def _tried(self) -> Fraction | None:
        """The same, if there are many vertices, most weights are 0, and the fractions stay small."""
        if self.algorithm or self._polyhedron is None or self._python_seconds < costs.QUICK_SERIES:
            return None
        # Then the circles in turn may be far quicker than their estimate.
        entries = [a for e in self._term.factors for a in e[1:]]
        is_sparse = 3 * entries.count(0) > 2 * len(entries) and len(self._term.numerator) < len(entries)
        return if_small(self._elimination.run) if is_sparse else None

    def is_known(self) -> bool:
        """Return whether the series proves to be so small that no other plan is worth making."""
        return self._tried is not None

    @cached_property
    def _rival_seconds(self) -> float:
        """The time that the cones have to beat."""
        if self._polyhedron is None:
            return 0
        if self.algorithm == "vertices":
            return inf
        if self.algorithm or self._tried:
            return 0
        return max(self._elimination.seconds, costs.INSTANT)

    @cached_property
    def _kernel_seconds(self) -> float:
        """A guess at the least time of the cones in the kernel."""
        if self._polyhedron is None or not SmallCones.takes(self._polyhedron):
            return inf
        return self._polyhedron.search(costs.SMALL_VERTEX_ENTRY).seconds * costs.CONES_PER_SEARCH

    @cached_property
    def _python_seconds(self) -> float:
        """A guess at the least time of the cones as sections."""
        if self._polyhedron is None:
            return inf
        starts = costs.CONE_START * capped(self._polyhedron.vertex_count)
        return self._polyhedron.search(costs.VERTEX_ENTRY).seconds + starts

    @cached_property
    def _small(self) -> SmallCones | None:
        """The cones in the kernel, if it takes them and they may be the best way."""
        if not self._polyhedron or self._kernel_seconds >= self._rival_seconds:
            return None
        found = SmallCones(self._polyhedron)
        return found if found.survey.is_small else None

    @cached_property
    def _brion(self) -> Brion | None:
        """The cones as sections, if they may be the best way."""
        found = Brion(self._polyhedron) if self._polyhedron and self._python_seconds < self._rival_seconds else None
        return found if found and found.seconds < self._rival_seconds else None

    def _best(self, length: int, height: int) -> ConeSum | Brion | None:
        """Return the best source of the first coefficients; ``None`` is the circles in turn."""
        plan = self._small and ConeSum(self._small, length, height)
        seconds = min(plan.seconds if plan and fits(plan.bytes) else inf, self._rival_seconds)
        # Waves can spare only the clearing of large classes.
        spared = min(seconds, plan.clearing) if plan and seconds < inf else seconds
        if self._python_seconds < spared and (brion := self._brion):
            waves = brion.wave_seconds() + costs.SPREAD_ENTRY * capped(length) * brion.edges
            if brion.seconds + waves * prime_count(height) <= seconds:
                return brion
        return plan if plan and plan.seconds <= self._rival_seconds else None

    def outlasts(self, seconds: float) -> bool:
        """Return whether any answer would take longer than this. That finds no vertex."""
        return seconds < min(self._kernel_seconds, self._python_seconds, self._elimination.seconds)

    def _sections(self, brion: Brion | None) -> list[Section]:
        """Return the sections of the cones, or else the one of the circles in turn."""
        if brion is not None:
            return brion.sections
        return [self._fraction.section()] if self._fraction.numerator else []

    def section_seconds(self, rival: float) -> float:
        """Estimate the time of :attr:`sections` and their waves; a lower bound will do if it is over a rival's."""
        seconds = min(self._small_series.seconds, self._elimination.seconds)
        if self._python_seconds < min(seconds, rival) and self._brion:
            return min(seconds, self._brion.seconds + self._brion.wave_seconds() * costs.TYPICAL_PRIMES)
        return seconds

    @cached_property
    def _small_series(self) -> Estimate:
        """The cost of the whole series in the kernel, with the conversion of its numerator to a section."""
        if self._polyhedron is None or self._small is None:
            return Estimate(inf)
        length = numerator_length(self._small.denominator(), self._small.degree_bound())
        plan = ConeSum(self._small, length, self._polyhedron.height(length))
        return Estimate(plan.seconds + costs.FRACTION_TERM * capped(length) if fits(plan.bytes) else inf, plan.bytes)

    @cached_property
    def sections(self) -> list[Section]:
        """Sections whose sum is the series. Where the kernel is quicker than Python's cones, that is one."""
        if self._small and self._small_series.seconds <= self.section_seconds(inf):
            if self.is_out_of_reach():
                self.refuse()
            fraction = self.by_cones().run().reduced()
            return [fraction.section()] if fraction.numerator else []
        return self._sections(self._brion)

    def at_one(self, algorithm: str | None) -> list[Section | Polyhedron]:
        """Return what adds up to the series, and is quickest to expand at 1."""
        if self._polyhedron is not None and algorithm == "reciprocity":
            return [self._polyhedron]
        if self._polyhedron is None or algorithm:
            return list(self.sections)
        means = capped(self._polyhedron.vertex_count) * self._polyhedron.dimension
        seconds = self._python_seconds + costs.MEAN * means
        if seconds > costs.QUICK and seconds > min(self._rival_seconds, self._small_series.seconds):
            return list(self.sections)
        return [self._polyhedron]

    def coefficient_seconds(self, length: int) -> float:
        """Estimate the time of the first coefficients from below, without finding a section."""
        best = self._polyhedron and self._best(length, self._polyhedron.height(length))
        return (best or self._elimination).seconds

    def coefficients(self, length: int, height: int | None = None) -> CoefficientPlan:
        """Return the best plan for the first ``length`` coefficients, whose size ``height`` may bound."""
        best = None
        if self._polyhedron is not None:
            height = self._polyhedron.height(length) if height is None else height
            best = self._best(length, height)
        if isinstance(best, ConeSum):
            return best
        sections = self._sections(best)
        return from_sections(sections, length, height or sum([denumerant_height(s, length) for s in sections]))

    @cached_property
    def _from_cones(self) -> FromCoefficients | None:
        """The plan for the whole series from the cones, unless the circles in turn are expected to be quicker."""
        if self._polyhedron and (cones := self._small or self._brion):
            binomials, bound = cones.denominator(), cones.degree_bound()
            length = numerator_length(binomials, bound)
            if self._best(length, self._polyhedron.height(length)):
                return FromCoefficients(binomials, bound, self.coefficients, self._polyhedron.height)
        return None

    def cones_win(self) -> bool:
        """Return whether the cones are expected to give the whole series before the circles in turn do."""
        return self._from_cones is not None

    def by_cones(self) -> Route[Fraction]:
        """Return the route to the whole series from the cones. If finding them takes long, its cost is a guess."""

        def run() -> Fraction:
            if self._from_cones is None:
                return self._fraction
            require(self._from_cones.bytes, "the numerator of this series")
            return self._from_cones.run().compact()

        search = min(self._kernel_seconds, self._python_seconds)
        if self.algorithm and search > costs.QUICK_SERIES:
            return Route([Estimate(search)], run)
        return Route([self._from_cones or self._elimination], run)

    def by_elimination(self) -> Route[Fraction]:
        """Return the route to the whole series that takes the circles in turn."""
        return Route([self._elimination], lambda: self._fraction)

    def is_out_of_reach(self) -> bool:
        """Return whether no method is named, and both routes to the whole series are worse than a refusal."""
        if self.algorithm or self._rival_seconds <= costs.HOPELESS:
            return False
        if min(self._kernel_seconds, self._python_seconds) >= costs.LONGEST_SEARCH:
            return True
        plan: Plan = self._from_cones or self._elimination
        return plan.seconds > costs.HOPELESS and fits(plan.bytes)  # a plan that does not fit has a refusal of its own

    def refuse(self) -> NoReturn:
        """Refuse a series that is out of reach."""
        assert self._polyhedron is not None
        raise TooLargeError(
            f"the whole series is out of reach: its roughly 10^{round(log10(self._polyhedron.vertex_count))} "
            f"cones of dimension {self._polyhedron.dimension} are too many, or their determinants too large; "
            f"{LOW_DEGREES}, or insist with algorithm='vertices'"
        )
