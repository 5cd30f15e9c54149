"""
The choice of a method for one constant term in one variable and several circles.

The rivals are the cones at the vertices, Normaliz, and the engine itself for one circle after another. The vertices,
once found, know their cost. That of the other two is guessed from the size of a typical minor of the weights, and a
guess can be far too high. So before long work on the cones, each gets a share of that time in a child process.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from math import comb, isqrt, prod

from flint import fmpz_mat

from ...runtime.algorithms import note
from ...runtime.limits import TooLargeError, approximately, fits, require
from ...runtime.processes import is_isolated, isolated
from .. import costs
from ..analysis.cones import SMALLER, chambers, on_its_lattice
from ..arithmetic.fraction import Fraction
from ..arithmetic.words import prime_count
from ..costs import capped
from ..methods.first_coefficients import FromCoefficients
from ..methods.multisection import Multisection
from ..methods.polyhedra import Brion, Triangulation
from ..methods.reciprocity import denumerant_height
from ..methods.waves import Waves, least_seconds
from ..plans import Estimate, Plan, Route, cheapest
from ..problem import ConstantTerm, Exponent, Integral, Section, Terms


def elimination_cost(integral: Integral) -> Estimate:
    """Guess the cost of taking the circles one by one, from the size of the fraction after the first."""
    total = 0
    for term in integral.terms:
        sides = [[e for e in term.factors if e[-1] * sign > 0] for sign in (-1, 1)]
        reach = [max(map(abs, column)) for column in zip(*term.factors)] or [0]
        passes = sum(term.factors.values())
        degree = (len(sides[0]) * len(sides[1]) + passes) * max(reach[-1], 1)
        box = prod([degree * k + 1 for k in reach[:-1]])
        total += passes * box ** max(integral.circles - 1, 1)
    return Estimate(costs.ELIMINATED_TERM * capped(total))


def _as_terms(route: Route[Fraction]) -> tuple[Terms, Terms]:
    """Run a route, and return its fraction as data that a child process can send."""
    fraction = route.run()
    return dict(fraction.numerator.items()), fraction.factors


class TorusPlanner:
    """What :class:`.whole_series.TermPlanner` is for one circle. ``one_by_one`` takes the circles in turn."""

    def __init__(
        self, term: ConstantTerm, one_by_one: Callable[[Integral], Fraction], algorithm: str | None = None
    ) -> None:
        self._term, self._one_by_one = on_its_lattice(term, 1), one_by_one
        self._rank = len(next(iter(self._term.numerator), (0,))) - 1
        self._algorithm = algorithm if self._rank > 1 else None
        self._trial = costs.FIRST_TRIAL
        self._tried: Fraction | None = None

    @cached_property
    def _weights(self) -> list[Exponent]:
        """The weight of each copy of each factor."""
        return [e[1:] for e, r in self._term.factors.items() for _ in range(r)]

    @cached_property
    def _sizes(self) -> tuple[int, int]:
        """Guess the number of bases among the weights and their typical determinant, by Cauchy and Binet's formula."""
        columns = fmpz_mat(list(map(list, self._weights)))
        squares, subsets = int((columns.transpose() * columns).det()), comb(len(self._weights), self._rank)
        return min(squares, subsets), isqrt(squares // subsets) + 1

    def rivals(self) -> dict[str, Route[Fraction]]:
        """Return the routes that need no vertices: one circle after another, and Normaliz where it applies."""
        if self._rank < 2:
            padding = (0,) * (1 - self._rank)
            term = ConstantTerm(
                *[{e + padding: c for e, c in part.items()} for part in (self._term.numerator, self._term.factors)]
            )
            return {"elimination": Route([Estimate(0)], lambda: self._one_by_one(Integral((term,), 1, 1)))}
        integral = Integral((self._term,), 1, 1, circles=self._rank)
        found = {"elimination": Route([elimination_cost(integral)], lambda: self._one_by_one(integral))}
        if not integral.has_slack():
            (bases, index), dimension = self._sizes, len(self._weights) - self._rank
            rays = (bases * dimension >> self._rank) // (self._rank + 1) + 1
            cone = Triangulation(self._term, rays ** min(dimension // 2, self._rank) * index ** max(dimension - 1, 0))
            found["normaliz"] = Route([cone], cone.run)
        return found

    def methods(self) -> list[str]:
        """Return the names of the methods that apply; a term that needs only one circle has none."""
        if self._rank < 2:
            return []
        rivals = list(self.rivals())
        return ["vertices", *rivals] if "normaliz" in rivals or self._vertices.applies() else rivals

    @cached_property
    def _rival(self) -> Route[Fraction]:
        """The named route without vertices, or else the one that is guessed to be cheapest."""
        rivals = self.rivals()
        return rivals.get(self._algorithm or "") or cheapest(list(rivals.values()))

    @property
    def cost(self) -> Plan:
        """A guess for the named method, which finds no vertex."""
        return Estimate(self.search.seconds * costs.CONES_PER_SEARCH) if self._algorithm == "vertices" else self._rival

    @cached_property
    def search(self) -> Estimate:
        """The cost of finding the vertices."""
        if self._rank < 2:
            return Estimate(float("inf"))
        count = ((self._sizes[0] >> self._rank) + 1) * len(chambers(self._weights, self._term.numerator))
        entries = count * len(self._weights) * self._rank
        return Estimate(costs.VERTEX_ENTRY * capped(entries), 50 * entries)

    @property
    def least_seconds(self) -> float:
        """A guess at the time of any answer, which takes none."""
        return min(self.search.seconds * costs.CONES_PER_SEARCH, self._rival.seconds)

    def outlasts(self, seconds: float) -> bool:
        """Return whether the sections would take longer than this. It may find the vertices, if that is quicker."""
        if seconds < costs.CONES_PER_SEARCH * self.least_seconds:
            return True
        return seconds < self._rival.seconds and fits(self.search.bytes) and seconds < self._vertices.seconds

    @cached_property
    def _vertices(self) -> Brion:
        """The cones at the vertices; this finds them."""
        require(self.search.bytes, f"a list of the vertices for {approximately(len(self._weights))} weights", SMALLER)
        return Brion(self._term)

    def _has_answered(self, seconds: float) -> bool:
        """Give the rivals their share of work that would take so long, and return whether one has the series."""
        while self._tried is None and self._trial * costs.TRIAL_SHARE < seconds and self._contenders:
            for name, route in list(self._contenders.items()):
                try:
                    parts = isolated(partial(_as_terms, route), "a series", SMALLER, self._trial)
                except TimeoutError:
                    continue
                except (TooLargeError, RuntimeError):  # Normaliz also refuses high degrees
                    del self._contenders[name]
                else:
                    note(name)
                    self._tried = Fraction.from_terms(*parts, 1)
                    break
            self._trial *= 4
        return self._tried is not None

    @cached_property
    def _contenders(self) -> dict[str, Route[Fraction]]:
        """The rivals that may still answer, the likeliest first. Inside a child process nothing can be cut short."""
        return {} if is_isolated() else dict(sorted(self.rivals().items(), key=lambda item: item[1].seconds))

    @cached_property
    def _brion(self) -> Brion | None:
        """The vertices, if they are the best way."""
        if self._algorithm:
            return self._vertices if self._algorithm == "vertices" else None
        rival, least = self._rival.seconds, self.search.seconds * costs.CONES_PER_SEARCH
        if rival < least or self._has_answered(least if fits(self.search.bytes) else costs.PATIENCE):
            return None
        brion = self._vertices
        if not brion.applies() or rival < brion.seconds:
            return None
        return None if self._has_answered(brion.seconds if fits(brion.bytes) else costs.PATIENCE) else brion

    @cached_property
    def _fraction(self) -> Fraction:
        """The series from a route without vertices."""
        return (self._tried or self._rival.run()).reduced().compact()

    @property
    def sections(self) -> list[Section]:
        """Sections whose sum is the series."""
        if self._brion is not None:
            return self._brion.sections
        return [self._fraction.section()] if self._fraction.numerator else []

    def coefficients(self, length: int, height: int | None = None) -> Multisection | Waves:
        """Return the better plan for the first ``length`` coefficients, or for a result of a given ``height``."""
        sections = self.sections
        if height is None:
            own = self._brion.height if self._brion else lambda d: sum([denumerant_height(s, d) for s in sections])
            height = own(length)
        plans: list[Multisection | Waves] = [Multisection(sections, length, height)]
        listing = costs.LISTING_PAIR * sum([len(s.factors) ** 2 + len(s.numerator) for s in sections])
        rival = listing + least_seconds(sections, length) * prime_count(height)
        if plans[0].seconds > rival or not fits(plans[0].bytes):
            plans.append(Waves(sections, length, height))
        return cheapest(plans)

    @cached_property
    def plan(self) -> FromCoefficients | Route[Fraction]:
        """The best plan for the whole series, once the sections are known."""
        if self._brion is None:
            return Route([], lambda: self._fraction)
        bound = max([section.degree_bound() for section in self.sections], default=-1)
        return FromCoefficients(self._brion.denominator(), bound, self.coefficients, self._brion.height)

    def fraction(self) -> Fraction:
        """Return the series."""
        require(self.plan.bytes, "the numerator of this series")
        return self.plan.run().compact()
