"""One coefficient, by the cheapest of all routes. They are planned in turn, until one is quick enough."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import inf

from flint import fmpq

from ...arithmetic.exponents import Exponent
from ...runtime.limits import TooLargeError, approximately, fits, require
from ...runtime.progress import steps
from .. import costs, kernel
from ..costs import capped
from ..methods import quadrature
from ..methods.first_coefficients import CoefficientPlan
from ..methods.lattice_points import LatticePoints
from ..methods.multisection import Multisection, flattened
from ..methods.reciprocity import SectionReciprocity, TermReciprocity, denumerant_height
from ..methods.truncation import Truncation
from ..methods.waves import SectionWaves, least_seconds
from ..plans import Plan, Route, cheapest, is_quick
from ..problem import ConstantTerm, Integral, Section
from .low_terms import hopeful_quadrature, is_hopeful, unless_written_out
from .several_circles import TorusPlanner, elimination_cost
from .whole_series import TermPlanner, one_by_one, planners, torus_methods, whole_series


def coefficient(integral: Integral, d: int, from_series: Callable[[], int] | None = None) -> int:
    """Return the coefficient of `t^d`. ``from_series`` reads it off the whole series, which the caller may keep."""
    by_others = partial(_coefficient, integral, d, from_series)
    return unless_written_out(integral, ((d,), d, True), quadrature.Quadrature.run, by_others)


def _coefficient(integral: Integral, d: int, from_series: Callable[[], int] | None) -> int:
    """Do that, once the numerator is written out."""
    truncation = Truncation(integral, (d,))
    routes: list[Route[int]] = [Route([truncation], truncation.run)]
    further = _routes if integral.circles == 1 else _torus_routes
    try:
        for route in () if is_quick(truncation, costs.NEGLIGIBLE) else further(integral, d, routes, from_series):
            routes.append(route)
            if is_quick(route, costs.INSTANT):
                break
    except TooLargeError:
        if not fits(cheapest(routes).bytes) and integral.circles == 1:
            return truncation.run()  # its estimate is an upper bound, and it refuses by itself
    if integral.circles > 1 and not is_hopeful(cheapest(routes)):
        return _last_resort(integral, d)
    return _run(routes, d)


def _last_resort(integral: Integral, d: int) -> int:
    """Two estimates for several circles are only upper bounds, and those routes refuse by themselves."""
    try:
        if d < costs.MOST_FIRST_COEFFICIENTS and not integral.has_slack():
            return Truncation(integral, (d,)).run()
        fraction = one_by_one(integral)
    except TooLargeError:
        raise TooLargeError(
            f"the dimension in degree {approximately(d)} is out of reach: the time of each method grows quickly with "
            "the number of weights, and of their digits or the degree; ask for a lower degree, or for laurent(m)"
        ) from None
    return coefficient(fraction.integral(), d)


def coefficient_in_several(integral: Integral, degree: Exponent, shorter: Callable[[], Integral] | None = None) -> int:
    """Return one coefficient in several variables. ``shorter`` may give the same series in a form to truncate."""
    by_others = partial(_coefficient_in_several, integral, degree, shorter)
    return unless_written_out(integral, (degree, sum(degree), True), quadrature.Quadrature.run, by_others)


def _coefficient_in_several(integral: Integral, degree: Exponent, shorter: Callable[[], Integral] | None) -> int:
    """Do that, once the numerator is written out."""
    truncation = Truncation(integral, degree)
    if is_quick(truncation, costs.QUICK):
        return truncation.run()
    if integral.circles > 1:
        direct = cheapest([Route([truncation], truncation.run), *_hopeful_by_quadrature(integral, degree, truncation)])
        direct = cheapest([direct, *_hopeful_by_points(integral, degree, direct)])
        if is_quick(direct, max(costs.PATIENCE, elimination_cost(integral).seconds)):
            return direct.run()
        return coefficient_in_several(whole_series(integral).integral(), degree)
    far = _by_terms(integral, degree)
    if shorter is not None and not is_quick(far, costs.QUICK):
        truncation = Truncation(shorter(), degree)
    # The estimate of a truncation is an upper bound, and it refuses by itself once it does grow too large.
    if far.seconds > min(truncation.seconds, costs.PATIENCE):
        with suppress(TooLargeError):
            return truncation.run()
    return far.run()


def coefficient_methods(integral: Integral, degree: Exponent) -> dict[str, Callable[[], Route[int]]]:
    """Return the methods that apply to one coefficient, by the names that users give."""
    d, divisor = sum(degree), integral.divisor

    def checked(route: Route[int]) -> Route[int]:
        return Route([route], lambda: _run([route], d))

    def by_truncation() -> Route[int]:
        plan = Truncation(integral, degree)
        return Route([plan], plan.run)

    def by_first_coefficients(name: str) -> Route[int]:
        return checked(_last_of([part.coefficients(d + 1) for part in planners(integral, name)], divisor))

    def by_sections(name: str) -> Route[int]:
        sections = [section for part in planners(integral, name) for section in part.sections]
        return checked(_by_sections(sections, d, divisor, prefers_waves=name == "waves"))

    def by_vertices() -> Route[int]:
        parts = planners(integral, "vertices")

        def run() -> int:
            if d < costs.MOST_FIRST_COEFFICIENTS:
                return _run([_last_of([part.coefficients(d + 1) for part in parts], divisor)], d)
            return _run([_by_sections([section for part in parts for section in part.sections], d, divisor)], d)

        return Route([part.cost for part in parts], run)

    found: dict[str, Callable[[], Route[int]]] = {}
    if integral.circles == 1 or not integral.has_slack():
        found["truncation"] = by_truncation
    if quadrature.applies(integral):
        found["quadrature"] = partial(_by_quadrature, integral, degree)
    if integral.circles == integral.rank == 1:
        if all(plans := [flattened(term, d) for term in integral.terms]):
            found["flattening"] = lambda: checked(_last_of([plan for plan in plans if plan], divisor))
        found["multisection"] = partial(by_first_coefficients, "multisection")
        found["waves"] = partial(by_sections if d else by_first_coefficients, "waves")
    if integral.circles == 1:
        found["reciprocity"] = partial(_by_terms, integral, degree)
    else:
        found["reciprocity"] = lambda: _by_points([LatticePoints(term, degree) for term in integral.terms], divisor)
    with suppress(TooLargeError):  # a numerator may be too long for all but a quadrature
        if integral.circles > integral.rank == 1 and "vertices" in torus_methods(integral):
            found["vertices"] = by_vertices
    return found


def _run(routes: Sequence[Route[int]], d: int) -> int:
    """Run the cheapest route, unless it is too large."""
    route = cheapest(routes)
    require(route.bytes, f"the dimension in degree {approximately(d)}", "ask for a lower degree, or for laurent(m)")
    return route.run()


def _last_of(plans: Sequence[CoefficientPlan], divisor: int) -> Route[int]:
    """Return the route that adds the last entries of some plans for first coefficients."""
    return Route(plans, lambda: sum(int(plan.run()[-1]) for plan in steps(plans, "components")) // divisor)


def _by_terms(integral: Integral, degree: Exponent) -> Route[int]:
    """Return the route that takes reciprocity for each term."""
    plans = [TermReciprocity(term, degree) for term in integral.terms]
    return Route(plans, lambda: sum([plan.run() for plan in steps(plans, "components")]) // integral.divisor)


def _by_points(plans: Sequence[LatticePoints], divisor: int) -> Route[int]:
    """Return the route that counts lattice points for each term."""
    return Route(plans, lambda: sum([plan.run() for plan in steps(plans, "components")]) // divisor)


def _hopeful_by_points(integral: Integral, degree: Exponent, rival: Plan) -> list[Route[int]]:
    """Return that route, if it takes less time to plan than a rival to run, and is better than a refusal."""
    plans = [LatticePoints(term, degree) for term in integral.terms]
    search = Route([plan.search for plan in plans], int)
    if is_quick(rival, search.seconds) or not is_hopeful(search):
        return []
    return list(filter(is_hopeful, [_by_points(plans, integral.divisor)]))


def _by_quadrature(integral: Integral, degree: Exponent) -> Route[int]:
    """Return the route that takes a mean over points."""
    plan = quadrature.Quadrature(integral, degree, sum(degree), True)
    return Route([plan], plan.run)


def _hopeful_by_quadrature(integral: Integral, degree: Exponent, rival: Plan) -> list[Route[int]]:
    """Return that route, if it applies and is better than a refusal and than a rival."""
    plan = hopeful_quadrature(integral, degree, sum(degree), True, rival.seconds if fits(rival.bytes) else inf)
    return [Route([plan], plan.run)] if plan else []


def _by_sections(sections: Sequence[Section], d: int, divisor: int, prefers_waves: bool = False) -> Route[int]:
    """Return the route that takes one far coefficient of each section."""
    value = WaveValue(sections, d, prefers_waves=prefers_waves)
    return Route([value], lambda: int((value.run() / divisor).p))


def _knapsack(term: ConstantTerm, d: int) -> list[Section]:
    """If all factors have degree 0, the coefficient of `t^d` is coefficient 1 of one section in `z`."""
    term = term.mirrored() if any(a < 0 for _, a in term.factors) else term
    targets = {-q: c for (p, q), c in term.numerator.items() if p == d and q <= 0}
    stride = max([1, *targets])
    factors = {a: r for (_, a), r in term.factors.items()}
    return [Section(stride, {stride - b: c for b, c in targets.items()}, factors)] * bool(targets)


def _torus_routes(
    integral: Integral, d: int, rivals: Sequence[Route[int]], from_series: Callable[[], int] | None
) -> Iterator[Route[int]]:
    """Iterate over the routes for several circles, unless a rival is quicker than their sections."""
    if is_quick(cheapest(rivals), costs.INSTANT):
        return
    yield from _hopeful_by_quadrature(integral, (d,), cheapest(rivals))
    parts = [TorusPlanner(term, one_by_one) for term in integral.terms]
    if not is_quick(cheapest(rivals), costs.QUICK_SERIES) and all(part.is_known() for part in parts):
        yield _by_sections([section for part in parts for section in part.sections], d, integral.divisor)
        return
    yield from _hopeful_by_points(integral, (d,), cheapest(rivals))
    best = cheapest(rivals)
    share = min(best.seconds if fits(best.bytes) else inf, costs.HOPELESS) / max(len(parts), 1)
    if any(part.outlasts(share) for part in parts):
        return
    if (
        costs.SPREAD_ENTRY * capped(d) < share
        and fits(8 * d)
        and all(part.coefficient_seconds(d + 1) <= share for part in parts)
    ):
        yield _last_of([part.coefficients(d + 1) for part in parts], integral.divisor)
        share = min(share, rivals[-1].seconds / max(len(parts), 1))
    if all(part.section_seconds(share) <= share for part in parts):
        yield _by_sections([section for part in parts for section in part.sections], d, integral.divisor)


def _routes(
    integral: Integral, d: int, rivals: Sequence[Route[int]], from_series: Callable[[], int] | None
) -> Iterator[Route[int]]:
    """Iterate over further routes, while planning them takes less time than the best of the ``rivals`` so far."""
    terms, divisor = integral.terms, integral.divisor
    if not any([m for term in terms for m, _ in term.factors]):
        sections = [section for term in terms for section in _knapsack(term, d)]
        yield _by_sections(sections, 1, divisor)
        yield _last_of([Multisection(sections, 2, sum([denumerant_height(s, 1) for s in sections]))], divisor)
        return
    if costs.PASS_ENTRY * capped(d) < 1 and all(plans := [flattened(term, d) for term in terms]):
        yield _last_of([plan for plan in plans if plan], divisor)
    pairs = sum([len(term.factors) ** 2 for term in terms])
    if is_quick(cheapest(rivals), costs.INSTANT + costs.LISTING_PAIR * pairs):
        return
    parts = list(map(TermPlanner, terms))
    differentiating = sum([pole.seconds() for part in parts for pole in part.poles])
    is_simple = all([pole.order == pole.multiple == 1 for part in parts for pole in part.poles])
    if not is_simple and max([sum(term.factors.values()) for term in terms]) <= kernel.MOST_FACTORS:
        yield _by_terms(integral, (d,))
    if is_quick(cheapest(rivals), differentiating):
        return
    if costs.SPREAD_ENTRY * capped(d) < cheapest(rivals).seconds and fits(8 * d):
        yield _last_of([part.coefficients(d + 1) for part in parts], divisor)
    if not is_quick(cheapest(rivals), differentiating + costs.MEAN * pairs):
        yield _by_sections([section for part in parts for section in part.sections], d, divisor)
    if from_series is not None and not is_quick(cheapest(rivals), costs.QUICK):
        whole = Route([part.plan for part in parts], from_series)
        # Reading a far coefficient off the series takes its waves too, but only those that did not cancel.
        whole.seconds += cheapest(rivals).seconds / 4
        yield whole


# One far coefficient of a sum of sections. Each takes waves or reciprocity, whichever is cheaper for it.


class WaveValue:
    """
    A plan for the coefficient of a sum of sections in one degree, whose size hardly enters the cost.

    With ``waves_only``, it is for the value of their quasi-polynomial, in any degree.
    """

    def __init__(
        self, sections: Sequence[Section], degree: int, waves_only: bool = False, prefers_waves: bool = False
    ) -> None:
        self._constant, self._plans = fmpq(0), []
        for section in sections:
            reach = section.stride * degree
            reached = {e: c for e, c in section.numerator.items() if e <= reach or waves_only}
            if not section.factors:
                self._constant += fmpq(0 if waves_only else reached.get(reach, 0), section.divisor)
            elif reached:
                part = Section(section.stride, reached, section.factors, section.divisor)
                self._plans.append(_plan(part, degree, prefers_waves))
        self.seconds = sum([plan.seconds for plan in self._plans])
        self.bytes = max([plan.bytes for plan in self._plans], default=0)

    def run(self) -> fmpq:
        """Return the coefficient."""
        return sum([plan.run() for plan in steps(self._plans, "residues")], self._constant)


def _plan(section: Section, degree: int, prefers_waves: bool) -> SectionReciprocity | SectionWaves:
    """Return the cheaper plan for one section. Waves give only a true coefficient, in a positive degree."""
    reciprocity = SectionReciprocity(section, degree)
    is_coefficient = degree > 0 and max(section.numerator) <= section.stride * degree
    if not is_coefficient or (
        reciprocity.seconds <= costs.NEGLIGIBLE + least_seconds([section], 2) and not prefers_waves
    ):
        return reciprocity
    waves = SectionWaves(section, degree, max(denumerant_height(section, degree), denumerant_height(section, 0)))
    plans: list[SectionReciprocity | SectionWaves] = [reciprocity, waves]
    return waves if prefers_waves else cheapest(plans)
