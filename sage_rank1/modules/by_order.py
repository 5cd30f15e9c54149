"""The series of the covariants of all orders, with a variable for the order."""

from __future__ import annotations

from sage.rings.integer import Integer

from ..reading.integers import integer, read_degree
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..series.hilbert_series import HilbertSeries
from .counted import CountedModule
from .fugacities import FugacitiesLike


class ByOrder(CountedModule):
    """What the algebras of all covariants share."""

    def hilbert_series(  # type: ignore[override]
        self,
        grading: GradingLike = "total",
        order: bool = False,
        expand: bool = True,
        fugacities: FugacitiesLike = None,
        signed: bool = False,
    ) -> HilbertSeries:
        """
        Return the Hilbert series by degree; with ``order=True``, a last variable `q` counts the order.

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``order`` -- (default: ``False``) whether to count the order too
        - ``expand`` -- (default: ``True``) if ``False``, keep the series as a sum of residues, whatever the size of the
          weights; see :meth:`~sage_rank1.HilbertSeries.short_form`. In several variables it is always kept so.
        - ``fugacities`` -- (optional) ``'flavour'``, for a fugacity `z_i` on each summand; or a dict with a list of
          charges, one for each summand, under each name. On shell a dual has the opposite charge.
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: A = SU2Rep([3]).all_covariants()
            sage: A.hilbert_series()
            (1 + t^3)/((1 - t)*(1 - t^2)*(1 - t^4))
            sage: A.hilbert_series(order=True).plethystic_log(13)
            t^4 + t^2*q^2 + t*q^3 + t^3*q^3 - t^6*q^6 + O(t, q)^13
        """
        counter = self._counter(grading, bool(order), fugacities, signed)
        return counter.series() if expand else counter.unexpanded_series(False, False, None, signed)

    def hilbert_function(
        self, d: DegreeLike, grading: GradingLike = "total", signed: bool = False, order: IntegerLike | None = None
    ) -> Integer:
        """
        Return the number of independent covariants of degree ``d`` and, if it is given, of this ``order``.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) as for :meth:`hilbert_series`
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``order`` -- the degree in ``X, Y``, or ``None`` for all

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: A = SU2Rep([3]).all_covariants()
            sage: A.hilbert_function(2), A.hilbert_function(2, order=2)
            (2, 1)
        """
        if order is None:
            return super().hilbert_function(d, grading, signed)
        counter = self._counter(grading, True, signed=signed)
        return counter.dimension((*read_degree(d, len(counter.grading.names) - 1), integer(order, "the order")))
