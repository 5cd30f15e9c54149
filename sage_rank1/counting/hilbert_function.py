"""The Hilbert function of a space in one grading, and all that comes from it: the series, and its expansions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from operator import methodcaller

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..arithmetic.exponents import Exponent, substituted
from ..groups.interface import Space
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.integrals import require_weyl_factor
from ..residues.costs import QUICK_LAURENT, QUICK_SERIES
from ..residues.methods.laurent import LaurentExpansion
from ..residues.planner.iterated_laurent import iterated_coefficient
from ..residues.planner.one_coefficient import coefficient, coefficient_in_several, coefficient_methods
from ..residues.planner.whole_series import (
    Planner,
    add_up,
    expansion_at_one,
    planners,
    series_cost,
    series_methods,
    whole_series,
)
from ..residues.plans import Route, T, cheapest, is_quick
from ..residues.problem import Integral, Section
from ..runtime.algorithms import Methods, answer, is_reporting, note
from ..runtime.cache import remember, remembered
from ..runtime.limits import TooLargeError, fits
from ..runtime.parents import Call, Origin
from ..series.conversions import rational
from ..series.expansions import iterated_laurent
from ..series.hilbert_series import HilbertSeries, expanded_if_small, fraction_of
from ..series.lazy_fraction import Signs
from ..series.quasi_polynomial import QuasiPolynomial
from ..series.refined import refined_series, series_of
from ..series.ring import unexpanded_series
from .degrees import Grading, read_grading
from .molien import molien_integral

# To list more weights takes so long that a refusal should come before it.
MANY_WEIGHTS = 4000


class HilbertFunction:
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
        """A planner for each term of the integral, which all questions share."""
        space = self._space
        if space.group.rank > 1 and any([s.dimension() > MANY_WEIGHTS for s in space.summands]):
            require_weyl_factor(space.group.untwisted)
        return planners(self._integral)

    def _sections(self) -> list[Section]:
        """Return sections that add up to the series, times the divisor of the integral."""
        return [section for part in self._residues for section in part.sections]

    def _known(self) -> HilbertSeries | None:
        """Return the series if it is in the cache."""
        return remembered(("series", self._space, self.grading))

    def _series_route(self, read: Callable[[HilbertSeries], T]) -> Route[T]:
        """Return the route that computes and stores the series, and reads the answer off it."""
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

    def series_by(self, algorithm: str | None) -> HilbertSeries:
        """Return the series, by the method that a user named or by the cheapest."""

        def cheapest_series() -> HilbertSeries:
            return expanded_if_small(self.series()) if is_reporting() else self.series()

        def as_series(plan: Callable[[], Route[Fraction]]) -> Route[HilbertSeries]:
            route = plan()
            return Route([route], lambda: series_of(self.grading.names, route.run(), self.grading.charges))

        def methods() -> Methods[HilbertSeries]:
            return {name: partial(as_series, plan) for name, plan in series_methods(self._integral).items()}

        return answer("hilbert_series", algorithm, cheapest_series, methods)

    def arguments(self) -> tuple[object, ...]:
        """Return the arguments that name the grading to its module."""
        assert self._origin is not None
        return self._origin[1]

    def _call(self) -> Call | None:
        """Return the public call that makes the series."""
        return self._origin and (methodcaller("hilbert_series", *self._origin[1]), (self._origin[0],))

    def _signs(self) -> Signs:
        """Return what theory says about the signs of the coefficients."""
        space = self._space
        # Invariants are Cohen-Macaulay if the space has rational singularities, as the quadric shell of a circle has.
        is_ring = space.target is None and not space.has_odd()
        return Signs(not self.grading.signed, is_ring and not (space.on_shell and space.group.dimension > 1))

    def _checked(self) -> HilbertFunction:
        self.integral(0)  # a series that does not exist is refused now
        return self

    def _unexpanded(self) -> Integral | HilbertFunction:
        """The numerator of odd summands or of an initial ideal is costly, and a truncation needs only its start."""
        return self._checked() if self._space.has_odd() or self._space.needs_initial_ideal() else self._integral

    def integral(self, degree: int | None, box: Exponent | None = None) -> Integral:
        """Return the series as an integral, which need be right only up to a total ``degree`` and within a ``box``."""
        return molien_integral(self._space, self.grading, degree, box)

    def regraded(self, names: tuple[str, ...], charges: int, images: Sequence[Exponent]) -> HilbertSeries:
        """Return the series with a monomial in the variables ``names`` for each variable."""
        degrees = tuple([substituted(degree, images) for degree in self.grading.degrees])
        return HilbertFunction(self._space, Grading(names, degrees, charges, self.grading.signed)).series()

    def unexpanded_series(self, algorithm: str | None, *arguments: object) -> HilbertSeries:
        """Return the series with nothing expanded; ``arguments`` follow the grading in the call that asks for that."""
        if algorithm is not None:
            raise ValueError("with expand=False nothing is computed, so no algorithm applies; leave one of them out")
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
            found = iterated_coefficient(self._integral, first, i, j, space.group.quotient_dimension(own), delta(space))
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
            note("series")
            return self.series()[degree]

        if len(degree) == 1:
            return Integer(coefficient(integral, degree[0], None if integral.is_cut else from_series))
        return Integer(coefficient_in_several(integral, degree)) if integral.is_cut else self.series()[degree]

    def dimension_by(self, degree: Exponent, algorithm: str | None) -> Integer:
        """Return one coefficient, by the method that a user named or by the cheapest."""

        def methods() -> Methods[int]:
            reached = tuple([max(d, 0) for d in degree])
            found = coefficient_methods(self.integral(sum(reached), reached), reached)
            return found | {"series": lambda: self._from_a_new_series(lambda series: Integer(series[reached]))}

        found = answer("hilbert_function", algorithm, lambda: self.dimension(degree), methods)
        return Integer(found if min(degree) >= 0 else 0)

    def _from_a_new_series(self, read: Callable[[HilbertSeries], T]) -> Route[T]:
        """Return the route that expands the whole series, whatever is stored, and reads the answer off it."""

        def run() -> T:
            note("series")
            return read(series_of(self.grading.names, whole_series(self._integral)))

        return Route([series_cost(self._integral)], run)

    def _laurent_of_sections(self, top: int, algorithm: str | None = None) -> Route[dict[int, Rational]]:
        """Return the route that expands the residues at 1, up to the power ``top``."""
        plan, divisor = expansion_at_one(self._residues, top, algorithm), QQ(self._integral.divisor)
        return Route([plan], lambda: {e: rational(c) / divisor for e, c in plan.run().items()})

    def laurent(self, count: int) -> dict[int, Rational]:
        """Return the non-zero coefficients among the first ``count``, by the exponent of `1 - t`."""
        top = count - 1 - delta(self._space)
        direct = self._laurent_of_sections(top)
        if is_quick(direct, QUICK_LAURENT):
            return direct.run()
        if (known := self._known()) is not None:
            return _laurent_of_series(top, known)
        whole = self._series_route(partial(_laurent_of_series, top))
        return (cheapest([direct, whole]) if fits(whole.bytes) else direct).run()

    def laurent_by(self, count: int, algorithm: str | None) -> dict[int, Rational]:
        """The same, by the method that a user named or by the cheapest."""
        top = count - 1 - delta(self._space)

        def methods() -> Methods[dict[int, Rational]]:
            parts = (part for planner in self._residues for part in planner.at_one("reciprocity"))
            has_means = any(not isinstance(part, Section) or part.stride > 1 for part in parts)
            names = ["roots", "reciprocity"] if has_means else ["roots"]
            found = {name: partial(self._laurent_of_sections, top, name) for name in names}
            return found | {"series": partial(self._from_a_new_series, partial(_laurent_of_series, top))}

        return answer("laurent", algorithm, lambda: self.laurent(count), methods)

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


def _laurent_of_series(top: int, series: HilbertSeries) -> dict[int, Rational]:
    """Expand a finished series at 1, up to the power ``top``."""
    note("series")
    found = LaurentExpansion([fraction_of(series).section()] if series else [], top).run()
    return {e: rational(c) for e, c in found.items()}


def maximal_dimension(space: Space, degree: Exponent) -> int:
    """Return the dimension for a degree in each summand; for all covariants, the last is the order."""
    grading = read_grading(space, "max", space.auxiliary)
    return int(HilbertFunction(space, grading).dimension(degree if space.summands[space.auxiliary :] else (0, *degree)))


def shell_dimension(space: Space) -> int:
    """Return the Krull dimension of the invariants on a shell."""
    if not space.needs_initial_ideal():
        return space.expected_dimension()
    return int(TotalCounts(space._replace(target=None)).series().pole_order())


def delta(space: Space) -> int:
    """Return the index of the Laurent coefficients. Only a shell that is not regular can be larger than expected."""
    is_irregular = space.moving_pairs() and space.group.knows_shell(space.base()) is False
    return max(space.expected_dimension(), shell_dimension(space) if is_irregular else 0)


class TotalCounts:
    """The counts of a space in the total grading, as the searches for polynomials ask for them."""

    maximal = staticmethod(maximal_dimension)

    def __init__(self, space: Space) -> None:
        self._hilbert = HilbertFunction(space, read_grading(space, "total"))

    def of(self, space: Space) -> TotalCounts:
        """Return those of another space."""
        return TotalCounts(space)

    def dimension(self, d: int) -> int:
        """Return one dimension."""
        return int(self._hilbert.dimension((d,)))

    def series(self) -> HilbertSeries:
        """Return the series."""
        return self._hilbert.series()

    def cost(self) -> float:
        """Return the expected seconds for the series."""
        return series_cost(self._hilbert.integral(None)).seconds
