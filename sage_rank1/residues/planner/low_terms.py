"""Low terms: the table :data:`LOW_TERMS` of the two methods that take no residue, truncation and quadrature."""

from __future__ import annotations

from functools import cached_property, partial

from ...arithmetic.exponents import Exponent, Terms
from ...runtime.limits import TooLargeError
from .. import costs
from ..costs import capped
from ..methods import quadrature, truncation
from ..plans import Method, Plan, Route, always, choose, is_hopeful
from ..problem import Factored, Integral


class LowTerms:
    """The problem of the terms within a ``box`` and up to a total ``degree``, or of those at the corner of the box."""

    def __init__(self, integral: Integral, box: Exponent, degree: int, corner_only: bool) -> None:
        self.integral, self.box, self.degree, self.corner_only = integral, box, degree, corner_only

    def allows_quadrature(self) -> bool:
        """Return whether a quadrature applies."""
        return quadrature.applies(self.integral)

    @cached_property
    def mean_over_points(self) -> quadrature.Quadrature:
        """The plan of the quadrature."""
        return quadrature.Quadrature(self.integral, self.box, self.degree, self.corner_only)

    def quadrature_beats(self, seconds: float) -> bool:
        """Return whether the quadrature is better than a refusal, and done within this time."""
        if self.degree > quadrature.LARGEST_DEGREE:
            return False
        plan = self.mean_over_points
        return plan.least_seconds < min(seconds, costs.HOPELESS) and plan.seconds < seconds and is_hopeful(plan)

    def quadrature_spares_writing(self, best: Plan) -> bool:
        """Return whether a quadrature is done before the numerator could be written out for the other methods."""
        terms = self.integral.terms
        if not isinstance(terms, Factored):
            return False
        writing = costs.WRITTEN_TERM * capped(terms.size(self.degree, self.integral.grades))
        if self.quadrature_beats(max(writing, costs.INSTANT)):
            return True
        try:
            len(terms)
        except TooLargeError:
            return True
        return False


def _by_truncation(problem: LowTerms) -> Route[Terms]:
    """With one circle it has no rival, and needs no estimate."""
    integral = problem.integral
    plans = [truncation.Truncation(integral, problem.box)] if integral.circles > 1 else []
    return Route(plans, partial(truncation.low_terms, integral, problem.box, problem.degree, problem.corner_only))


def _by_quadrature(problem: LowTerms) -> Route[Terms]:
    return Route([problem.mean_over_points], problem.mean_over_points.terms)


def _quadrature_may_win(problem: LowTerms, best: Plan) -> bool:
    """A truncation's estimate is for the whole box, and far too high for a small part of it or with charges."""
    is_fair = problem.degree >= sum(problem.box) and not problem.integral.charges
    return problem.quadrature_beats(best.seconds if is_fair else min(best.seconds, costs.PATIENCE))


LOW_TERMS: tuple[Method[LowTerms, Route[Terms]], ...] = (
    Method(
        (),
        applies=LowTerms.allows_quadrature,
        may_win=LowTerms.quadrature_spares_writing,
        plan=_by_quadrature,
        is_decisive=True,
    ),
    Method(("truncation",), applies=always, plan=_by_truncation, enough=lambda problem: costs.INSTANT),
    Method(("quadrature",), applies=LowTerms.allows_quadrature, may_win=_quadrature_may_win, plan=_by_quadrature),
)


def low_terms(integral: Integral, box: Exponent, degree: int, corner_only: bool = False) -> Route[Terms]:
    """Return the cheaper route to the terms within a box and up to a total degree, or to those at its corner."""
    return choose(LOW_TERMS, LowTerms(integral, box, degree, corner_only))
