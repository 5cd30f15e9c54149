"""Answer each question about a space by the cheapest route."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..groups.space import Space
from ..residues import solve
from ..residues.coefficient import WaveValue
from ..residues.laurent import LaurentExpansion
from ..residues.problem import Exponent
from ..residues.section import Section
from ..residues.truncation import Truncation
from ..runtime.cache import remember, remembered
from ..runtime.limits import TooLargeError, approximately, memory_limit, require
from ..series.conversions import rational
from ..series.hilbert_series import HilbertSeries
from ..series.quasi_polynomial import QuasiPolynomial
from ..series.ring import HilbertSeriesRing
from .grading import Grading
from .molien import molien_integral

# A route that takes fewer seconds than this is not compared with others.
QUICK = 0.02


class _Route:
    """Several plans that are run in turn, and what to make of their results."""

    def __init__(self, plans: list[Any], combine: Callable[[list[Any]], Any]) -> None:
        self._plans, self._combine = plans, combine
        self.seconds: float = sum(plan.seconds for plan in plans)
        self.bytes: int = max((plan.bytes for plan in plans), default=0)

    def run(self) -> Any:
        return self._combine([plan.run() for plan in self._plans])


def _is_quick(plan: solve.Plan, seconds: float) -> bool:
    return plan.seconds <= seconds and plan.bytes <= min(memory_limit(), 10**9 * seconds)


class Counter:
    """The questions about one space in one grading."""

    def __init__(self, space: Space, grading: Grading) -> None:
        self._space, self._grading = space, grading

    @cached_property
    def _integral(self) -> Any:
        return molien_integral(self._space, self._grading)

    @cached_property
    def _residues(self) -> list[solve.Residues]:
        return [solve.Residues(term) for term in self._integral.terms]

    def _sections(self) -> list[Section]:
        return [section for part in self._residues for section in part.sections]

    def _known(self) -> HilbertSeries | None:
        return remembered(("series", self._space, self._grading))

    def _series_route(self, read: Callable[[HilbertSeries], Any]) -> Any:
        route: Any = _Route([part.plan for part in self._residues], list)
        route.run = lambda: read(self.series())
        return route

    def series(self, origin: tuple[Any, ...] | None = None) -> HilbertSeries:
        """Return the series; in several variables it stays unexpanded, and ``origin`` says how to ask for it again."""

        def compute() -> HilbertSeries:
            ring = HilbertSeriesRing._in_variables(self._grading.names)
            if self._integral.rank > 1:
                return ring.element_class(ring, self._integral, origin)
            return ring._normal(solve.add_up(self._residues, self._integral.divisor))

        return remember(("series", self._space, self._grading), compute)

    def dimension(self, degree: Exponent) -> Any:
        """Return one coefficient."""
        if min(degree) < 0:
            return Integer(0)
        known = self._known()
        if known is not None:
            try:
                return known[degree]
            except TooLargeError:
                pass
        if len(degree) > 1:
            return Integer(Truncation(self._integral, degree).run())
        (d,), divisor = degree, self._integral.divisor
        routes: list[Any] = [Truncation(self._integral, degree)]
        if not _is_quick(routes[0], QUICK / 10):
            expansions = [part.expansion(d + 1) for part in self._residues]
            routes.append(_Route(expansions, lambda rows: sum(int(row[d]) for row in rows) // divisor))
            if not _is_quick(routes[-1], QUICK / 10):
                routes.append(_Route([WaveValue(self._sections(), d)], lambda found: rational(found[0]) / divisor))
            if not _is_quick(solve.cheapest(routes), QUICK):
                # Reading a far coefficient off the series takes its waves too, but only those that did not cancel.
                routes.append(self._series_route(lambda series: series[d]))
                routes[-1].seconds += min(route.seconds for route in routes[:-1]) / 4
        route = solve.cheapest(routes)
        require(route.bytes, f"the dimension in degree {approximately(d)}", "ask for a lower degree, or for laurent(m)")
        return Integer(route.run())

    def laurent(self, count: int) -> dict[int, Any]:
        """Return the non-zero coefficients among the first ``count``, by the exponent of `1 - t`."""
        top = count - 1 - self._space.delta()

        def from_series(series: HilbertSeries) -> dict[int, Any]:
            found = LaurentExpansion([series._expanded().section()] if series else [], top).run()
            return {e: rational(c) for e, c in found.items()}

        direct = LaurentExpansion(self._sections(), top)
        if not _is_quick(direct, 10 * QUICK):
            known, route = self._known(), self._series_route(from_series)
            if known is not None:
                return from_series(known)
            if route.bytes <= memory_limit() and solve.cheapest([direct, route]) is route:
                return route.run()
        return {e: rational(c) / QQ(self._integral.divisor) for e, c in direct.run().items()}

    def quasi_polynomial(self, call: tuple[Any, tuple[Any, ...]]) -> QuasiPolynomial:
        """Return the quasi-polynomial; ``call`` is the owner and the arguments that ask for it again."""

        def onset() -> int:
            series = self.series()
            return int(series.degree()) + 1 if series else 0

        def compute() -> QuasiPolynomial:
            route = self._known() is None and self._series_route(bool)
            if not route or _is_quick(route, 50 * QUICK):
                return self.series().quasi_polynomial()
            return QuasiPolynomial(self._sections(), self._integral.divisor, onset, call)

        return remember(("quasi-polynomial", self._space, self._grading), compute)
