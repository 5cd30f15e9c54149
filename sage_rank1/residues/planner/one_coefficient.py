"""
One coefficient: the table :data:`ONE_COEFFICIENT`, and the problem that it takes.

The rows that are quick to plan come first. A later one is planned only if the best route so far takes longer than that
planning would, so a low degree never waits for the residues.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import inf

from ...arithmetic.exponents import Exponent
from ...runtime.algorithms import note
from ...runtime.limits import TooLargeError, approximately, fits, require
from ...runtime.progress import steps
from .. import costs, kernel
from ..arithmetic.fraction import Fraction
from ..costs import capped
from ..methods.first_coefficients import CoefficientPlan
from ..methods.lattice_points import LatticePoints
from ..methods.multisection import Multisection, can_flatten, flattened
from ..methods.reciprocity import TermReciprocity, denumerant_height
from ..methods.truncation import Truncation
from ..plans import Method, Plan, Route, choose, is_hopeful, is_quick, offers, seconds_to_beat
from ..problem import ConstantTerm, Factored, Integral, Section
from .low_terms import LowTerms
from .one_circle import TermPlanner
from .sections import WaveValue
from .several_circles import TorusPlanner, elimination_cost
from .whole_series import Residues, by_a_new_series, one_by_one, whole_series


class Coefficient(LowTerms):
    """
    The problem of the coefficient in one degree, with what its methods share.

    The caller may offer more: ``read`` takes the coefficient off the whole series, which the caller may keep;
    ``uncut`` gives the whole series, if the integral is cut; ``shorter`` gives the same series in a form to truncate.
    """

    def __init__(
        self,
        integral: Integral,
        degree: Exponent,
        algorithm: str | None = None,
        *,
        read: Callable[[Fraction], int] | None = None,
        uncut: Callable[[], Integral] | None = None,
        shorter: Callable[[], Integral] | None = None,
    ) -> None:
        super().__init__(integral, degree, sum(degree), corner_only=True)
        self.algorithm, self.read, self.uncut, self.shorter = algorithm, read, uncut, shorter
        self.has_one_circle, self.has_one_variable = integral.circles == 1, len(degree) == 1

    @cached_property
    def residues(self) -> Residues:
        """The residues or the cones of each term, in one variable."""
        return Residues(self.integral, self.algorithm)

    @property
    def term_planners(self) -> list[TermPlanner]:
        """Their planners, with one circle."""
        return [part for part in self.residues.planners if isinstance(part, TermPlanner)]

    @property
    def torus_planners(self) -> list[TorusPlanner]:
        """Their planners, with several."""
        return [part for part in self.residues.planners if isinstance(part, TorusPlanner)]

    @cached_property
    def pairs(self) -> int:
        """The number of pairs of factors in one term, which listing the poles or the waves runs through."""
        return sum([len(term.factors) ** 2 for term in self.integral.terms])

    @cached_property
    def differentiating(self) -> float:
        """The seconds that the sections take, with one circle; nearly all go to the multiple poles."""
        return sum([pole.seconds() for part in self.term_planners for pole in part.poles])

    @cached_property
    def knapsacks(self) -> list[Section]:
        """If all factors have degree 0, sections in `z` whose coefficient 1 is the answer."""
        return [section for term in self.integral.terms if (section := _knapsack(term, self.degree))]

    @cached_property
    def lattice_points(self) -> list[LatticePoints]:
        """A plan for each term, with several circles."""
        return [LatticePoints(term, self.box) for term in self.integral.terms]

    @cached_property
    def by_terms(self) -> Route[int]:
        """The route that takes reciprocity for each term, with one circle."""
        return self.sum_of([TermReciprocity(term, self.box) for term in self.integral.terms])

    @cached_property
    def short_truncation(self) -> Truncation:
        """The truncation of the shortest form that the caller has."""
        return Truncation(self.shorter() if self.shorter else self.integral, self.box)

    def sum_of(self, plans: Sequence[TermReciprocity | LatticePoints]) -> Route[int]:
        """Return the route that adds the coefficients of the terms."""
        divisor = self.integral.divisor
        return Route(plans, lambda: sum([plan.run() for plan in steps(plans, "components")]) // divisor)

    def last_of(self, plans: Sequence[CoefficientPlan]) -> Route[int]:
        """Return the route that adds the last entries of some plans for first coefficients."""
        divisor = self.integral.divisor
        route = Route(plans, lambda: sum([int(plan.run()[-1]) for plan in steps(plans, "components")]) // divisor)
        return self.within_memory(route)

    def far_in(self, sections: Sequence[Section], degree: int) -> Route[int]:
        """Return the route that adds one far coefficient of each section."""
        value, divisor = WaveValue(sections, degree, algorithm=self.algorithm), self.integral.divisor
        return self.within_memory(Route([value], lambda: int((value.run() / divisor).p)))

    def within_memory(self, route: Route[int]) -> Route[int]:
        """Return a route that refuses to run if it is too large."""
        degree = self.degree

        def run() -> int:
            if not fits(route.bytes):
                what = f"the dimension in degree {approximately(degree)}"
                require(route.bytes, what, "ask for a lower degree, or for laurent(m)")
            return route.run()

        return Route([route], run)


# Without residues


def _by_quadrature(problem: Coefficient) -> Route[int]:
    return Route([problem.mean_over_points], problem.mean_over_points.run)


def _by_truncation(problem: Coefficient) -> Route[int]:
    plan = Truncation(problem.integral, problem.box)
    return Route([plan], plan.run)


def _quick_truncation(problem: Coefficient) -> float:
    """Return about the time that the next row takes to plan."""
    if not problem.has_one_variable:
        return costs.QUICK
    return costs.NEGLIGIBLE if problem.has_one_circle else costs.INSTANT


# One variable and one circle


def _is_plain(problem: Coefficient) -> bool:
    return problem.has_one_circle and problem.has_one_variable


def _is_knapsack(problem: Coefficient) -> bool:
    return _is_plain(problem) and not any([m for term in problem.integral.terms for m, _ in term.factors])


def _knapsack(term: ConstantTerm, d: int) -> Section | None:
    """If all factors have degree 0, the coefficient of `t^d` is coefficient 1 of one section in `z`."""
    term = term.mirrored() if any(a < 0 for _, a in term.factors) else term
    targets = {-q: c for (p, q), c in term.numerator.items() if p == d and q <= 0}
    if not targets:
        return None
    stride = max(1, *targets)
    factors = {a: r for (_, a), r in term.factors.items()}
    return Section(stride, {stride - b: c for b, c in targets.items()}, factors)


def _knapsack_by_multisection(problem: Coefficient) -> Route[int]:
    height = sum([denumerant_height(section, 1) for section in problem.knapsacks])
    return problem.last_of([Multisection(problem.knapsacks, 2, height)])


def _can_flatten(problem: Coefficient) -> bool:
    return _is_plain(problem) and all([can_flatten(term, problem.degree) for term in problem.integral.terms])


def _by_flattening(problem: Coefficient) -> Route[int]:
    return problem.last_of([flattened(term, problem.degree) for term in problem.integral.terms])


def _poles_are_worth_listing(problem: Coefficient, best: Plan) -> bool:
    return not is_quick(best, costs.INSTANT + costs.LISTING_PAIR * problem.pairs)


def _terms_may_win(problem: Coefficient, best: Plan) -> bool:
    """Reciprocity on the terms takes no derivative. With simple poles the sections do as well, and can take waves."""
    if not problem.has_one_variable:
        return True
    if not _poles_are_worth_listing(problem, best):
        return False
    if all([pole.order == pole.multiple == 1 for part in problem.term_planners for pole in part.poles]):
        return False
    return max([sum(term.factors.values()) for term in problem.integral.terms]) <= kernel.MOST_FACTORS


def _sections_are_worth_finding(problem: Coefficient, best: Plan) -> bool:
    return _poles_are_worth_listing(problem, best) and not is_quick(best, problem.differentiating)


def _can_list(length: int, seconds: float) -> bool:
    """Return whether a list of so many coefficients fits in memory, and can be filled within this time."""
    return costs.SPREAD_ENTRY * capped(length) < seconds and fits(costs.WORD * length)


def _first_coefficients_may_win(problem: Coefficient, best: Plan) -> bool:
    return _sections_are_worth_finding(problem, best) and _can_list(problem.degree, best.seconds)


def _by_first_coefficients(problem: Coefficient) -> Route[int]:
    return problem.last_of([part.coefficients(problem.degree + 1) for part in problem.residues.planners])


def _far_coefficients_may_win(problem: Coefficient, best: Plan) -> bool:
    if not _poles_are_worth_listing(problem, best):
        return False
    return not is_quick(best, problem.differentiating + costs.MEAN * problem.pairs)


def _by_far_coefficients(problem: Coefficient) -> Route[int]:
    return problem.far_in(problem.residues.sections(), problem.degree)


# One variable and several circles


def _is_torus(problem: Coefficient) -> bool:
    return problem.has_one_variable and not problem.has_one_circle


def _has_cones(problem: Coefficient) -> bool:
    """By default a term that needs only one circle counts too. A user can name the vertices only if there are some."""
    if not _is_torus(problem) or problem.algorithm is None:
        return _is_torus(problem)
    with suppress(TooLargeError):  # a numerator may be too long for all but a quadrature
        return any(part.has_vertices() for part in problem.torus_planners)
    return False


def _has_few_degrees_of_cones(problem: Coefficient) -> bool:
    is_low = problem.algorithm is None or problem.degree < costs.MOST_FIRST_COEFFICIENTS
    return is_low and _has_cones(problem)


def _series_proves_small(problem: Coefficient, best: Plan) -> bool:
    return not is_quick(best, costs.QUICK_SERIES) and all(part.is_known() for part in problem.torus_planners)


def _share(problem: Coefficient, best: Plan) -> float | None:
    """Return the seconds that each term may take, unless one is known to need more before any vertex is found."""
    parts = problem.torus_planners
    share = seconds_to_beat(best) / max(len(parts), 1)
    return None if any(part.outlasts(share) for part in parts) else share


def _first_of_cones_may_win(problem: Coefficient, best: Plan) -> bool:
    share = _share(problem, best)
    if share is None or not _can_list(problem.degree, share):
        return False
    return all(part.coefficient_seconds(problem.degree + 1) <= share for part in problem.torus_planners)


def _far_in_cones_may_win(problem: Coefficient, best: Plan) -> bool:
    share = _share(problem, best)
    return share is not None and all(part.section_seconds(share) <= share for part in problem.torus_planners)


def _lattice_points_may_win(problem: Coefficient, best: Plan) -> bool:
    """They must take less time to plan than the best route to run, and be better than a refusal."""
    search = Route([plan.search for plan in problem.lattice_points], int)
    if is_quick(best, search.seconds) or not is_hopeful(search):
        return False
    return is_hopeful(problem.sum_of(problem.lattice_points))


# The whole series


def _series_may_win(problem: Coefficient, best: Plan) -> bool:
    """Reading a far coefficient off the series takes its waves too, but only those that did not cancel."""
    if not _is_plain(problem) or problem.integral.is_cut or is_quick(best, costs.QUICK):
        return False
    if not _sections_are_worth_finding(problem, best):
        return False
    series = problem.residues.series()
    is_quicker = series.seconds + costs.SURVIVING_WAVES * best.seconds < best.seconds
    return is_quicker or not fits(best.bytes)


def _by_series(problem: Coefficient) -> Route[int]:
    read = problem.read
    assert read is not None
    if problem.algorithm is None:
        series = problem.residues.series()
    else:
        series = by_a_new_series(problem.uncut() if problem.uncut else problem.integral)

    def run() -> int:
        note("series")
        return read(series.run())

    return Route([series], run)


# Routes whose estimates are only upper bounds or guesses, and which refuse by themselves once they grow too large


def _truncation_is_worth_trying(problem: Coefficient, best: Plan) -> bool:
    return problem.by_terms.seconds > min(problem.short_truncation.seconds, costs.PATIENCE)


def _by_trying_truncation(problem: Coefficient) -> Route[int]:
    def run() -> int:
        with suppress(TooLargeError):
            return problem.short_truncation.run()
        return problem.by_terms.run()

    return Route([], run)


def _elimination_may_win(problem: Coefficient, best: Plan) -> bool:
    return not is_quick(best, max(costs.PATIENCE, elimination_cost(problem.integral).seconds))


def _by_elimination(problem: Coefficient) -> Route[int]:
    return Route([], lambda: coefficient(whole_series(problem.integral).integral(), problem.box))


def _last_resort(problem: Coefficient) -> int:
    """Return the coefficient in one variable, where no plan is better than a refusal."""
    integral, d = problem.integral, problem.degree
    if problem.has_one_circle:
        return Truncation(integral, problem.box).run()
    try:
        if d < costs.MOST_FIRST_COEFFICIENTS and not integral.has_slack():
            return Truncation(integral, problem.box).run()
        fraction = one_by_one(integral)
    except TooLargeError:
        raise TooLargeError(
            f"the dimension in degree {approximately(d)} is out of reach: the time of each method grows quickly with "
            "the number of weights, and of their digits or the degree; ask for a lower degree, or for laurent(m)"
        ) from None
    return coefficient(fraction.integral(), problem.box)


def _instant(problem: Coefficient) -> float:
    return costs.INSTANT


def _any_time(problem: Coefficient) -> float:
    return inf


ONE_COEFFICIENT: tuple[Method[Coefficient, Route[int]], ...] = (
    # Every later row needs the numerator written out.
    Method(
        (),
        applies=Coefficient.allows_quadrature,
        may_win=Coefficient.quadrature_spares_writing,
        plan=_by_quadrature,
        is_decisive=True,
    ),
    Method(
        ("truncation",),
        applies=lambda problem: problem.has_one_circle or not problem.integral.has_slack(),
        plan=_by_truncation,
        enough=_quick_truncation,
    ),
    Method(
        ("quadrature",),
        applies=Coefficient.allows_quadrature,
        may_win=lambda problem, best: problem.quadrature_beats(seconds_to_beat(best)),
        plan=_by_quadrature,
        enough=_instant,
    ),
    # One circle. If all factors have degree 0, the coefficient counts the solutions of one equation.
    Method((), applies=_is_knapsack, plan=lambda problem: problem.far_in(problem.knapsacks, 1), enough=_instant),
    Method((), applies=_is_knapsack, plan=_knapsack_by_multisection, enough=_any_time),
    Method(
        ("flattening",),
        applies=_can_flatten,
        may_win=lambda problem, best: costs.PASS_ENTRY * capped(problem.degree) < costs.LONGEST_FLATTENING,
        plan=_by_flattening,
        enough=_instant,
    ),
    Method(
        ("reciprocity",),
        applies=lambda problem: problem.has_one_circle,
        may_win=_terms_may_win,
        plan=lambda problem: problem.by_terms,
        enough=lambda problem: costs.INSTANT if problem.has_one_variable else costs.QUICK,
    ),
    Method(
        ("multisection", "waves"),
        # Named waves take the next row, which needs a positive degree.
        applies=lambda problem: _is_plain(problem) and (problem.algorithm != "waves" or problem.degree == 0),
        may_win=_first_coefficients_may_win,
        plan=_by_first_coefficients,
        enough=_instant,
    ),
    Method(("waves",), applies=_is_plain, may_win=_far_coefficients_may_win, plan=_by_far_coefficients),
    Method(
        (),
        applies=lambda problem: problem.has_one_circle and not problem.has_one_variable,
        may_win=_truncation_is_worth_trying,
        plan=_by_trying_truncation,
        is_decisive=True,
    ),
    # Several circles.
    Method((), applies=_is_torus, may_win=_series_proves_small, plan=_by_far_coefficients, enough=_any_time),
    Method(
        ("reciprocity",),
        applies=lambda problem: not problem.has_one_circle,
        may_win=_lattice_points_may_win,
        plan=lambda problem: problem.sum_of(problem.lattice_points),
        enough=_instant,
    ),
    Method(
        ("vertices",),
        applies=_has_few_degrees_of_cones,
        may_win=_first_of_cones_may_win,
        plan=_by_first_coefficients,
        enough=_instant,
    ),
    Method(("vertices",), applies=_has_cones, may_win=_far_in_cones_may_win, plan=_by_far_coefficients),
    Method(
        (),
        applies=_is_torus,
        may_win=lambda problem, best: not is_hopeful(best),
        plan=lambda problem: Route([], partial(_last_resort, problem)),
        is_decisive=True,
    ),
    Method(
        (),
        applies=lambda problem: not problem.has_one_circle and not problem.has_one_variable,
        may_win=_elimination_may_win,
        plan=_by_elimination,
        is_decisive=True,
    ),
    # Any number of circles.
    Method(("series",), applies=lambda problem: problem.read is not None, may_win=_series_may_win, plan=_by_series),
)


def coefficient(
    integral: Integral,
    degree: int | Exponent,
    *,
    read: Callable[[Fraction], int] | None = None,
    shorter: Callable[[], Integral] | None = None,
) -> int:
    """Return the coefficient in one degree, by the cheapest route. The keywords are those of :class:`Coefficient`."""
    problem = Coefficient(integral, degree if isinstance(degree, tuple) else (degree,), read=read, shorter=shorter)
    if not problem.has_one_variable:
        return choose(ONE_COEFFICIENT, problem).run()
    try:
        route = choose(ONE_COEFFICIENT, problem)
    except TooLargeError:
        if isinstance(integral.terms, Factored) and not integral.terms.is_written():
            raise  # the last resort needs the numerator too
        return _last_resort(problem)
    return problem.within_memory(route).run()


def coefficient_methods(
    integral: Integral, degree: Exponent, read: Callable[[Fraction], int], uncut: Callable[[], Integral]
) -> dict[str, Callable[[], Route[int]]]:
    """Return the methods that apply to one coefficient, by the names that users give."""
    problem = partial(Coefficient, integral, degree, read=read, uncut=uncut)
    return offers(ONE_COEFFICIENT, problem)
