"""Answer each question about a space by the cheapest route."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from operator import methodcaller

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..groups.space import Space
from ..residues.costs import QUICK_LAURENT, QUICK_SERIES
from ..residues.methods.laurent import LaurentExpansion
from ..residues.planner.coefficient import coefficient, coefficient_in_several
from ..residues.planner.iterated import iterated_coefficient
from ..residues.planner.series import Planner, add_up, planners
from ..residues.plans import Route, T, cheapest, is_quick
from ..residues.problem import Exponent, Integral, substituted
from ..residues.section import Section
from ..runtime.cache import remember, remembered
from ..runtime.limits import TooLargeError, memory_limit
from ..runtime.public import Call, Origin
from ..series.conversions import rational
from ..series.expansions import iterated_laurent
from ..series.factored import fraction_of
from ..series.hilbert_series import HilbertSeries
from ..series.quasi_polynomial import QuasiPolynomial
from ..series.refined_ring import refined_series
from ..series.ring import series_of, unexpanded_series
from ..series.unexpanded import Signs
from .grading import Grading, read_grading
from .molien import molien_integral


class Counter:
    """
    The questions about one space in one grading.

    ``origin`` is a module and the arguments that name the grading to it. Results that pickle as a call need it.
    """

    def __init__(self, space: Space, grading: Grading, origin: Origin | None = None) -> None:
        self._space, self.grading, self._origin = space, grading, origin

    @cached_property
    def _integral(self) -> Integral:
        return molien_integral(self._space, self.grading)

    @cached_property
    def _residues(self) -> list[Planner]:
        return planners(self._integral)

    def _sections(self) -> list[Section]:
        return [section for part in self._residues for section in part.sections]

    def _known(self) -> HilbertSeries | None:
        return remembered(("series", self._space, self.grading))

    def _series_route(self, read: Callable[[HilbertSeries], T]) -> Route[T]:
        return Route([part.plan for part in self._residues], lambda: read(self.series()))

    def series(self) -> HilbertSeries:
        """Return the series; in several variables it stays unexpanded."""

        def compute() -> HilbertSeries:
            if self.grading.charges:
                return refined_series(self.grading.names, self.grading.charges, self._checked(), self._call())
            if len(self.grading.names) > 1:
                return unexpanded_series(self.grading.names, self._unexpanded(), self._call(), self._signs())
            return series_of(self.grading.names, add_up(self._residues, self._integral.divisor))

        return remember(("series", self._space, self.grading), compute)

    def _call(self) -> Call | None:
        """Return the public call that makes the series."""
        return self._origin and (methodcaller("hilbert_series", *self._origin[1]), (self._origin[0],))

    def _signs(self) -> Signs:
        space = self._space
        # Invariants are Cohen-Macaulay if the space has rational singularities, as the quadric shell of a circle has.
        is_ring = space.target is None and not space.has_odd()
        return Signs(not self.grading.signed, is_ring and not (space.on_shell and space.group.dimension > 1))

    def _checked(self) -> Counter:
        self.integral(0)  # a series that does not exist is refused now
        return self

    def _unexpanded(self) -> Integral | Counter:
        """Odd summands give a numerator of exponential size, of which a truncation needs only the start."""
        return self._checked() if self._space.has_odd() else self._integral

    def integral(self, degree: int | None, box: Exponent | None = None) -> Integral:
        """Return the series as an integral, which need be right only up to a total ``degree`` and within a ``box``."""
        return molien_integral(self._space, self.grading, degree, box)

    def regraded(self, names: tuple[str, ...], charges: int, images: Sequence[Exponent]) -> HilbertSeries:
        """Return the series with a monomial in the variables ``names`` for each variable."""
        degrees = tuple([substituted(degree, images) for degree in self.grading.degrees])
        return Counter(self._space, Grading(names, degrees, charges, self.grading.signed)).series()

    def unexpanded_series(self, *arguments: object) -> HilbertSeries:
        """Return the series with nothing expanded; ``arguments`` follow the grading in the call that asks for that."""
        if len(self.grading.names) > 1:
            return self.series()
        assert self._origin is not None
        module, (grading, *_) = self._origin
        call = methodcaller("hilbert_series", grading, *arguments), (module,)
        return remember(
            ("unexpanded series", self._space, self.grading),
            lambda: unexpanded_series(self.grading.names, self._unexpanded(), call, self._signs()),
        )

    def iterated_laurent(self, first: int, i: int, j: int) -> Rational:
        """Return an iterated Laurent coefficient of the cotangent grading, which starts with the variable ``first``."""
        space = self._space
        # Each coefficient of the other variable is the series of a module over the invariants of these summands.
        own = [s for s, degree in zip(space.summands, self.grading.degrees) if not degree[1 - first] and not s.is_odd]
        found = None
        if self._integral.circles == 1:
            found = iterated_coefficient(
                self._integral, first, i, j, space.group.quotient_dimension(own), space.delta()
            )
        return iterated_laurent(fraction_of(self.series()), first, i, j) if found is None else rational(found)

    def dimension(self, degree: Exponent) -> Integer:
        """Return one coefficient."""
        if min(degree) < 0:
            return Integer(0)
        known = self._known()
        if known is not None:
            with suppress(TooLargeError):
                return known[degree]
        integral = self.integral(sum(degree), degree)

        def from_series() -> Integer:
            return self.series()[degree]

        if len(degree) == 1:
            return Integer(coefficient(integral, degree[0], None if integral.is_cut else from_series))
        return Integer(coefficient_in_several(integral, degree)) if integral.is_cut else from_series()

    def laurent(self, count: int) -> dict[int, Rational]:
        """Return the non-zero coefficients among the first ``count``, by the exponent of `1 - t`."""
        top = count - 1 - self._space.delta()

        def from_series(series: HilbertSeries) -> dict[int, Rational]:
            found = LaurentExpansion([fraction_of(series).section()] if series else [], top).run()
            return {e: rational(c) for e, c in found.items()}

        direct = LaurentExpansion(self._sections(), top)
        if not is_quick(direct, QUICK_LAURENT):
            known, route = self._known(), self._series_route(from_series)
            if known is not None:
                return from_series(known)
            if route.bytes <= memory_limit() and cheapest([Route([direct], direct.run), route]) is route:
                return route.run()
        return {e: rational(c) / QQ(self._integral.divisor) for e, c in direct.run().items()}

    def quasi_polynomial(self) -> QuasiPolynomial:
        """Return the quasi-polynomial."""

        def onset() -> int:
            series = self._known() or unexpanded_series(self.grading.names, self._integral, None, self._signs())
            return int(Integer(series.degree())) + 1 if series else 0

        def compute() -> QuasiPolynomial:
            route = self._known() is None and self._series_route(bool)
            if not route or is_quick(route, QUICK_SERIES):
                return self.series().quasi_polynomial()
            assert self._origin is not None
            return QuasiPolynomial(self._sections(), self._integral.divisor, onset, self._origin)

        return remember(("quasi-polynomial", self._space, self.grading), compute)


def maximal_dimension(space: Space, degree: Exponent) -> int:
    """Return the dimension for a degree in each summand; for all covariants, the last is the order."""
    grading = read_grading(space, "max", space.auxiliary)
    return int(Counter(space, grading).dimension(degree if space.summands[space.auxiliary :] else (0, *degree)))
