"""The series and dimensions of a graded algebra or module; nothing here needs a polynomial."""

from __future__ import annotations

from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..groups.space import Space
from ..reading.integers import boolean, natural, read_degree
from ..runtime.inherited import NAMES, TABLES, lacks
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..runtime.limits import approximately, require
from ..runtime.public import StoredAsCall
from ..series.hilbert_series import HilbertSeries
from ..series.quasi_polynomial import QuasiPolynomial
from .counting import Counter
from .fugacities import FugacitiesLike, read_fugacities, refined
from .grading import read_grading
from .source import Source


@lacks(f"{NAMES} {TABLES}", "use gens(), or ambient() for the coordinates")
class CountedModule(StoredAsCall, UniqueRepresentation, Parent):
    """What every graded algebra or module can count."""

    _space: Space
    _representation: Source

    def representation(self) -> Source:
        """
        Return the representation on which the elements are polynomials; on shell, that is the cotangent lift.

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2]).onshell().representation()
            Representation of S^1 with weights [1, 2, -1, -2]
        """
        return self._representation.cotangent_lift() if self._space.on_shell else self._representation

    def __str__(self) -> str:
        return self.get_custom_name() or self._repr_(whole=True)

    def _survey_key_(self) -> str:
        return self._key("")

    def _key(self, target: str) -> str:
        return (
            f"module({self._representation._survey_key_()}, {target}, {self._space.on_shell}, {self._space.auxiliary})"
        )

    def _counter(
        self, grading: GradingLike, order: bool = False, fugacities: FugacitiesLike = None, signed: bool = False
    ) -> Counter:
        space = self._space
        found = read_grading(space, grading, order)
        if not isinstance(grading, str):  # the user's list may change, or may not pickle
            given = found.degrees[: len(found.degrees) - space.auxiliary]
            grading = [d[: len(d) - order] if "t1" in found.names else d[0] for d in given]
        arguments: tuple[object, ...] = (grading, True) if order else (grading,)
        if fugacities is not None or signed is not False:
            charges = read_fugacities(space, found, fugacities)
            found = refined(space, found._replace(signed=boolean(signed, "signed")), charges)
            arguments = (grading, *[order] * space.auxiliary, True, charges, found.signed)
        return Counter(space, found, (self, arguments))

    def _in_one_variable(self, grading: GradingLike, method: str) -> Counter:
        counter = self._counter(grading)
        names = counter.grading.names
        if len(names) > 1:
            remedy = "use 'total' or a list of integers"
            remedy += ", or ask for iterated_laurent" * method.startswith("laurent")
            raise ValueError(f"{method} needs a grading in one variable, not in {', '.join(names)}; {remedy}")
        return counter

    def _total_dimension(self) -> Integer:
        # The series has no pole at 1 exactly if it is a polynomial.
        found = self._counter("total").laurent(self._space.delta() + 1)
        return infinity if min(found, default=0) < 0 else Integer(found.get(0, 0))

    def hilbert_series(
        self,
        grading: GradingLike = "total",
        expand: bool = True,
        fugacities: FugacitiesLike = None,
        signed: bool = False,
    ) -> HilbertSeries:
        r"""
        Return the Hilbert series.

        .. MATH::

            H(t) = \sum_d \dim M_d \; t^d

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``expand`` -- (default: ``True``) if ``False``, keep the series as a sum of residues, whatever the size of the
          weights; see :meth:`~sage_rank1.HilbertSeries.short_form`. In several variables it is always kept so.
        - ``fugacities`` -- (optional) ``'flavour'``, for a fugacity `z_i` on each summand; or a dict with a list of
          charges, one for each summand, under each name. On shell a dual has the opposite charge.
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`; with fugacities, a :class:`~sage_rank1.RefinedSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([-1, -2, 1, 2]).invariants()
            sage: R.hilbert_series('max')
            (1 - t1^2*t2*t3^2*t4)/((1 - t1*t3)*(1 - t2*t4)*(1 - t1^2*t4)*(1 - t2*t3^2))
            sage: R.hilbert_series([1, 1, 0, 0])
            (1 + t + t^2)/((1 - t)^2*(1 - t^2))
            sage: CircleRep([1, -1, -1]).invariants().hilbert_series(fugacities={'x': [0, 1, -1]})
            1/((1 - t^2*x)*(1 - t^2*x^-1))
        """
        counter = self._counter(grading, False, fugacities, signed)
        return counter.series() if expand else counter.unexpanded_series(False, None, signed)

    def hilbert_function(self, d: DegreeLike, grading: GradingLike = "total", signed: bool = False) -> Integer:
        """
        Return the dimension in degree ``d``, a tuple in several variables. The whole series is not needed.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([a for a in range(-33, 34) if a]).invariants().hilbert_function(8)
            90748085
            sage: CircleRep([1, 1, -1]).invariants().hilbert_function(10^30)
            500000000000000000000000000001
            sage: CircleRep([-1000003, -2000003, 1500007, 2500009]).invariants().hilbert_function(10^15)
            139682061981851814409104
        """
        counter = self._counter(grading, signed=signed)
        return counter.dimension(read_degree(d, len(counter.grading.names)))

    def delta(self) -> Integer:
        r"""
        Return `\delta`, the dimension of `V` less that of a generic orbit, and twice that on shell.

        Odd summands do not count.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = O2Rep([1, 2], det=1)
            sage: V.invariants().delta(), V.onshell().delta()
            (4, 8)
        """
        return Integer(self._space.delta())

    def laurent(self, m: IntegerLike, grading: GradingLike = "total") -> Rational:
        r"""
        Return `\gamma_m`, the coefficient of `(1 - t)^{m - \delta}` in the series; see :meth:`delta`.

        It comes straight from the residues, so the weights may be far too large for the series.

        .. MATH::

            H(t) = \sum_{m \ge 0} \gamma_m (1 - t)^{m - \delta}

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with an integer degree for each summand

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 2, 3]).onshell().laurent(m) for m in range(2)]
            [11/60, 0]
            sage: CircleRep([-1, 10^18, 10^18 + 1]).invariants().laurent(0)
            1/1000000000000000003000000000000000002
        """
        m = natural(m, "the index m")
        found = self._in_one_variable(grading, "laurent").laurent(m + 1)
        return found.get(m - self._space.delta(), QQ.zero())

    def laurent_series(self, prec: IntegerLike = 6, grading: GradingLike = "total") -> LaurentSeries:
        """
        Return the first ``prec`` Laurent coefficients, as a series in `u = 1 - t`.

        INPUT:

        - ``prec`` -- (default: ``6``) the number of coefficients
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with an integer degree for each summand

        OUTPUT: a Laurent series over the rationals

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().laurent_series(3)
            1/2*u^-1 + 1/4 + 1/8*u + O(u^2)
        """
        prec, delta = natural(prec, "the precision"), self._space.delta()
        require(100 * prec, f"a list of {approximately(prec)} coefficients", "lower the precision")
        found = self._in_one_variable(grading, "laurent_series").laurent(prec)
        ring = LaurentSeriesRing(QQ, "u")
        return ring([found.get(m - delta, 0) for m in range(prec)]).shift(-delta).add_bigoh(prec - delta)

    def iterated_laurent(self, i: IntegerLike, j: IntegerLike, order: str = "st") -> Rational:
        r"""
        Return `\gamma_{i,j}` for the cotangent grading.

        With ``order='st'`` it is coefficient `j` at `t = 1` of coefficient `i` at `s = 1`; ``'ts'`` swaps the
        variables. Each index counts from the first non-zero coefficient of its expansion.

        INPUT:

        - ``i`` -- the index of the first expansion
        - ``j`` -- the index of the second
        - ``order`` -- (default: ``'st'``) ``'st'`` to expand in `s` first, or ``'ts'``

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([-1, 2, 3]).onshell()
            sage: R.iterated_laurent(0, 0), R.iterated_laurent(1, 0), R.iterated_laurent(1, 1, 'ts')
            (1/12, 5/12, -5/24)
        """
        i, j = natural(i, "the index i"), natural(j, "the index j")
        if order not in ("st", "ts"):
            raise ValueError(f"the order must be 'st' or 'ts', not {order!r}")
        return self._counter("cotangent").iterated_laurent(order.index("s"), i, j)

    def quasi_polynomial(self, grading: GradingLike = "total") -> QuasiPolynomial:
        r"""
        Return the quasi-polynomial that the Hilbert function equals in large degrees.

        .. MATH::

            \dim M_d = \sum_k c_k(d) \, d^k, \qquad c_k \text{ periodic}

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with an integer degree for each summand

        OUTPUT: a :class:`~sage_rank1.series.quasi_polynomial.QuasiPolynomial`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Q = SU2Rep([4]).invariants().quasi_polynomial(); Q
            Quasi-polynomial of degree 1 and period 6, valid from degree 0
            sage: Q.leading_coefficient()
            1/6
        """
        return self._in_one_variable(grading, "quasi_polynomial").quasi_polynomial()
