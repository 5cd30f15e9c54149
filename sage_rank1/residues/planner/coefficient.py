"""One coefficient, by the cheapest of all routes. They are planned in turn, until one is quick enough."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ...runtime.limits import TooLargeError, approximately, fits, require
from ...runtime.progress import steps
from .. import costs, kernel
from ..analysis.shear import Shear
from ..costs import capped
from ..methods.coefficients import CoefficientPlan
from ..methods.flattening import flattened
from ..methods.multisection import Multisection
from ..methods.reciprocity import TermReciprocity, denumerant_height
from ..methods.truncation import Truncation
from ..plans import Route, cheapest, is_quick
from ..problem import ConstantTerm, Exponent, Integral
from ..section import Section
from .sections import WaveValue
from .series import TermPlanner, one_by_one, whole_series
from .torus import TorusPlanner, elimination_cost


def coefficient(integral: Integral, d: int, from_series: Callable[[], int] | None = None) -> int:
    """Return the coefficient of `t^d`. ``from_series`` reads it off the whole series, which the caller may keep."""
    truncation = Truncation(integral, (d,))
    routes: list[Route[int]] = [Route([truncation], truncation.run)]
    further = _routes if integral.circles == 1 else _torus_routes
    try:
        for route in () if is_quick(truncation, costs.NEGLIGIBLE) else further(integral, d, routes, from_series):
            routes.append(route)
            if is_quick(route, costs.INSTANT):
                break
    except TooLargeError:
        if not fits(cheapest(routes).bytes):
            return truncation.run()  # its estimate is an upper bound, and it refuses by itself
    return _run(routes, d)


def coefficient_in_several(integral: Integral, degree: Exponent, shorter: Callable[[], Integral] | None = None) -> int:
    """Return one coefficient in several variables. ``shorter`` may give the same series in a form to truncate."""
    truncation = Truncation(integral, degree)
    if is_quick(truncation, costs.QUICK):
        return truncation.run()
    if integral.circles > 1:
        direct = cheapest([Route([truncation], truncation.run), *filter(None, [_as_grades(integral, degree)])])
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


def _run(routes: Sequence[Route[int]], d: int) -> int:
    route = cheapest(routes)
    require(route.bytes, f"the dimension in degree {approximately(d)}", "ask for a lower degree, or for laurent(m)")
    return route.run()


def _last_of(plans: Sequence[CoefficientPlan], divisor: int) -> Route[int]:
    return Route(plans, lambda: sum(int(plan.run()[-1]) for plan in steps(plans, "components")) // divisor)


def _by_terms(integral: Integral, degree: Exponent) -> Route[int]:
    plans = [TermReciprocity(term, degree) for term in integral.terms]
    return Route(plans, lambda: sum([plan.run() for plan in steps(plans, "components")]) // integral.divisor)


def _as_grades(integral: Integral, degree: Exponent) -> Route[int] | None:
    """The constant term in all circles but one is a coefficient in further variables, which reciprocity finds."""
    others = integral.circles - 1
    if integral.has_slack() or any([sum(term.factors.values()) > kernel.MOST_FACTORS for term in integral.terms]):
        return None
    shear = Shear(Integral(integral.terms, integral.divisor, integral.rank + others, charges=others))
    image = shear.image(degree + (0,) * others)
    route = _by_terms(shear.integral, image) if min(image) >= 0 else Route([], lambda: 0)
    return route if route.seconds < costs.HOPELESS else None


def _by_sections(sections: Sequence[Section], d: int, divisor: int) -> Route[int]:
    value = WaveValue(sections, d)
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
    if far := _as_grades(integral, (d,)):
        yield far
    parts, best = [TorusPlanner(term, one_by_one) for term in integral.terms], cheapest(rivals)
    if is_quick(best, costs.HOPELESS) and any(part.outlasts(best.seconds / len(parts)) for part in parts):
        return
    if fits(8 * d):
        yield _last_of([part.coefficients(d + 1) for part in parts], integral.divisor)
    if not is_quick(cheapest(rivals), costs.QUICK):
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
