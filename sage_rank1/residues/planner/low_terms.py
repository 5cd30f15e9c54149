"""The choice between the two methods that take no residue: truncation and quadrature."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ...arithmetic.exponents import Exponent, Terms
from ...runtime.limits import TooLargeError, fits
from .. import costs
from ..costs import capped
from ..methods import quadrature
from ..methods.truncation import Truncation, low_terms
from ..plans import Plan, Route, T, cheapest, is_quick
from ..problem import Factored, Integral


def is_hopeful(plan: Plan) -> bool:
    """Return whether a plan is better than a refusal."""
    return plan.seconds < costs.HOPELESS and fits(plan.bytes)


def hopeful_quadrature(
    integral: Integral, box: Exponent, degree: int, corner_only: bool, rival: float = costs.HOPELESS
) -> quadrature.Quadrature | None:
    """Return the quadrature, if it applies and beats both a refusal and the seconds of a ``rival``."""
    if degree > quadrature.LARGEST_DEGREE or not quadrature.applies(integral):
        return None
    plan = quadrature.Quadrature(integral, box, degree, corner_only, min(rival, costs.HOPELESS))
    return plan if is_hopeful(plan) and plan.seconds < rival else None


def unless_written_out(
    integral: Integral,
    bounds: tuple[Exponent, int, bool],
    read: Callable[[quadrature.Quadrature], T],
    otherwise: Callable[[], T],
) -> T:
    """Take a quadrature within the ``bounds`` if it is done before the numerator could be written out for others."""
    if not isinstance(integral.terms, Factored):
        return otherwise()
    writing = max(costs.WRITTEN_TERM * capped(integral.terms.size(bounds[1], integral.grades)), costs.INSTANT)
    if plan := hopeful_quadrature(integral, *bounds, writing):
        return read(plan)
    try:
        len(integral.terms)
    except TooLargeError:
        if not quadrature.applies(integral):
            raise
        return read(quadrature.Quadrature(integral, *bounds))
    return otherwise()


def direct_low_terms(integral: Integral, box: Exponent, degree: int, corner_only: bool = False) -> Route[Terms]:
    """Return the cheaper route to the terms within a box and up to a total degree, or to those at its corner."""
    truncate = partial(low_terms, integral, box, degree, corner_only)
    if integral.circles == 1:
        return Route([], truncate)

    def by_points(plan: quadrature.Quadrature) -> Route[Terms]:
        return Route([plan], plan.terms)

    def compared() -> Route[Terms]:
        truncation = Route([Truncation(integral, box)], truncate)
        # A truncation's estimate is for the whole box, and far too high for a small part of it or with charges.
        rival = (
            truncation.seconds
            if degree >= sum(box) and not integral.charges
            else min(truncation.seconds, costs.PATIENCE)
        )
        if is_quick(truncation, costs.INSTANT) or not (
            plan := hopeful_quadrature(integral, box, degree, corner_only, rival)
        ):
            return truncation
        return cheapest([truncation, by_points(plan)])

    return unless_written_out(integral, (box, degree, corner_only), by_points, compared)
