"""The Hilbert function of a space in one grading, and all that comes from it: the series, and its expansions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from operator import methodcaller

from flint import fmpq
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..arithmetic.exponents import Exponent, substituted
from ..groups.interface import Space
from ..residues import (
    Residues,
    coefficient,
    coefficient_methods,
    iterated_coefficient,
    laurent,
    laurent_methods,
    series_cost,
    series_methods,
)
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.integrals import require_weyl_factor
from ..residues.costs import QUICK_SERIES
from ..residues.plans import Route, is_quick
from ..residues.problem import Integral
from ..runtime.algorithms import Methods, answer, is_reporting
from ..runtime.cache import remember, remembered
from ..runtime.limits import TooLargeError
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
    def _residues(self) -> Residues:
        """The residues of the integral, which all questions share."""
        space = self._space
        if space.group.rank > 1 and any([s.dimension() > MANY_WEIGHTS for s in space.summands]):
            require_weyl_factor(space.group.untwisted)
        return Residues(self._integral)

    def _known(self) -> HilbertSeries | None:
        """Return the series if it is in the cache."""
        return remembered(("series", self._space, self.grading))

    def _as_series(self, fraction: Fraction) -> HilbertSeries:
        """Return a result of the engine as a series."""
        return series_of(self.grading.names, fraction, self.grading.charges)

    def _keep(self, fraction: Fraction) -> HilbertSeries:
        """Store the series, which the engine found on its way to something else."""
        return remember(("series", self._space, self.grading), partial(self._as_series, fraction))

    def series(self) -> HilbertSeries:
        """Return the series; in several variables it stays unexpanded."""

        def compute() -> HilbertSeries:
            if self.grading.charges:
                return refined_series(self.grading.names, self.grading.charges, self._checked(), self._call())
            if len(self.grading.names) > 1:
                return unexpanded_series(self.grading.names, self._unexpanded(), self._call(), self._signs())
            return self._as_series(self._residues.series().run())

        return remember(("series", self._space, self.grading), compute)

    def series_by(self, algorithm: str | None) -> HilbertSeries:
        """Return the series, by the method that a user named or by the cheapest."""

        def cheapest_series() -> HilbertSeries:
            return expanded_if_small(self.series()) if is_reporting() else self.series()

        def as_series(plan: Callable[[], Route[Fraction]]) -> Route[HilbertSeries]:
            return plan().then(self._as_series)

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
        pairs = zip(space.summands, self.grading.degrees)
        in_first_alone = [s for s, degree in pairs if not degree[1 - first] and not s.is_odd]
        found = None
        if self._integral.circles == 1:
            pole = space.group.quotient_dimension(in_first_alone)
            found = iterated_coefficient(self._integral, first, i, j, pole, delta(space))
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
        if len(degree) > 1 and not integral.is_cut:
            return self.series()[degree]  # it stays unexpanded, and can offer the engine a shorter form
        return Integer(coefficient(integral, degree, read=lambda fraction: Integer(self._keep(fraction)[degree])))

    def dimension_by(self, degree: Exponent, algorithm: str | None) -> Integer:
        """Return one coefficient, by the method that a user named or by the cheapest."""

        def methods() -> Methods[int]:
            reached = tuple([max(d, 0) for d in degree])
            return coefficient_methods(
                self.integral(sum(reached), reached),
                reached,
                read=lambda fraction: Integer(self._as_series(fraction)[reached]),
                uncut=lambda: self._integral,
            )

        found = answer("hilbert_function", algorithm, lambda: self.dimension(degree), methods)
        return Integer(found if min(degree) >= 0 else 0)

    def laurent(self, count: int) -> dict[int, Rational]:
        """Return the non-zero coefficients among the first ``count``, by the exponent of `1 - t`."""
        return {e: rational(c) for e, c in self._laurent(count - 1 - delta(self._space)).items()}

    def _laurent(self, top: int) -> dict[int, fmpq]:
        """Return those up to the power ``top``, as the engine gives them."""

        def stored() -> Fraction | None:
            known = self._known()
            return None if known is None else fraction_of(known)

        return laurent(self._residues, top, stored, keep=lambda fraction: fraction_of(self._keep(fraction)))

    def laurent_by(self, count: int, algorithm: str | None) -> dict[int, Rational]:
        """The same as :meth:`laurent`, by the method that a user named or by the cheapest."""
        top = count - 1 - delta(self._space)
        found = answer("laurent", algorithm, partial(self._laurent, top), lambda: laurent_methods(self._residues, top))
        return {e: rational(c) for e, c in found.items()}

    def quasi_polynomial(self) -> QuasiPolynomial:
        """Return the quasi-polynomial."""

        def onset() -> int:
            series = self._known() or unexpanded_series(self.grading.names, self._integral, None, self._signs())
            return int(Integer(series.degree())) + 1 if series else 0

        def compute() -> QuasiPolynomial:
            if self._known() is not None or is_quick(self._residues.series(), QUICK_SERIES):
                return self.series().quasi_polynomial()
            assert self._origin is not None
            return QuasiPolynomial(self._residues.sections(), self._integral.divisor, onset, self._origin)

        return remember(("quasi-polynomial", self._space, self.grading), compute)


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
