"""The classical algebra of the covariants of binary forms, of all orders at once."""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..counting.degrees import FugacitiesLike
from ..generators.transvectants import ChainSum, form, transvectant
from ..groups.interface import Space
from ..groups.summand import Coordinates, spectrum_of
from ..reading.lists import integer, natural, one_or_several, read_degree
from ..reading.polynomials import terms_of
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..series.hilbert_series import HilbertSeries
from .algebra import InvariantAlgebra
from .graded_module import GradedModule
from .invariant import Invariant


class AllCovariants(GradedModule):
    """
    What the algebras of all covariants share, with odd summands and without: they also count by the order.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: SU2Rep([1]).all_covariants().hilbert_series(order=True)
        1/(1 - t*q)
    """

    @staticmethod
    def _make_space(space: Space) -> Space:
        variables = space.group.linear_form()
        if variables is None or any([s.form_coordinates() is not Coordinates.BINARY for s in space.summands]):
            raise NotImplementedError("only binary forms have classical covariants; ask for covariants(W)")
        return space._replace(summands=(*space.summands, variables), auxiliary=True)

    def hilbert_series(  # type: ignore[override]
        self,
        grading: GradingLike = "total",
        order: bool = False,
        expand: bool = True,
        fugacities: FugacitiesLike = None,
        signed: bool = False,
        algorithm: str | None = None,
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
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: A = SU2Rep([3]).all_covariants()
            sage: A.hilbert_series()
            (1 + t^3)/((1 - t)*(1 - t^2)*(1 - t^4))
            sage: A.hilbert_series(order=True).plethystic_log(13)
            t^4 + t^2*q^2 + t*q^3 + t^3*q^3 - t^6*q^6 + O(t, q)^13
        """
        hilbert = self._hilbert(grading, bool(order), fugacities, signed)
        return (
            hilbert.series_by(algorithm) if expand else hilbert.unexpanded_series(algorithm, False, False, None, signed)
        )

    def hilbert_function(  # type: ignore[override]
        self,
        d: DegreeLike,
        grading: GradingLike = "total",
        signed: bool = False,
        order: IntegerLike | None = None,
        algorithm: str | None = None,
    ) -> Integer:
        """
        Return the number of independent covariants of degree ``d`` and, if it is given, of this ``order``.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) as for :meth:`hilbert_series`
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``order`` -- the degree in ``X, Y``, or ``None`` for all
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: A = SU2Rep([3]).all_covariants()
            sage: A.hilbert_function(2), A.hilbert_function(2, order=2)
            (2, 1)
        """
        if order is None:
            return super().hilbert_function(d, grading, signed, algorithm)
        hilbert = self._hilbert(grading, True, signed=signed)
        return hilbert.dimension_by(
            (*read_degree(d, len(hilbert.grading.names) - 1), integer(order, "the order")), algorithm
        )

    def basis(self, d: DegreeLike, grading: GradingLike = "total", order: IntegerLike | None = None) -> list[Element]:
        """
        Return a basis of the covariants of degree ``d`` and, if it is given, of this ``order``.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``order`` -- the degree in ``X, Y``, or ``None`` for all

        OUTPUT: a list of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: len(SU2Rep([3]).all_covariants().basis(2)), len(SU2Rep([3]).all_covariants().basis(2, order=2))
            (2, 1)
        """
        if order is None:
            return super().basis(d, grading)
        return self._basis((*one_or_several(d, "degree"), order), self._hilbert(grading, True))


class ClassicalCovariant(Invariant):
    """
    A covariant of binary forms, as a polynomial in their coefficients and in ``X, Y``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: [(f.degree(), f.order()) for f in SU2Rep([3]).all_covariants().gens()]
        [(1, 3), (2, 2), (3, 3), (4, 0)]
    """

    def degree(self) -> Integer:  # type: ignore[override]
        """
        Return the degree in the coefficients of the forms, which is -1 for 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).all_covariants().gen().degree()
            1
        """
        known = self._known_degree()
        if known is not None:
            return known
        return Integer(max([sum(e[:-2]) for e in terms_of(self._value)], default=-1))

    def order(self) -> Integer:
        """
        Return the degree in ``X, Y``, which is -1 for 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).all_covariants().gen().order()
            3
        """
        if self._expansion is not None:
            size = self.parent()._action().size
            return Integer(self._expansion.degree(size, size - 2))
        if self._sum is not None:
            return Integer(max([key.order for key in self._pruned().parts], default=-1))
        return Integer(max([sum(e[-2:]) for e in terms_of(self._value)], default=-1))

    def transvectant(self, other: object, k: IntegerLike = 1) -> ClassicalCovariant:
        r"""
        Return the ``k``-th transvectant, normalised as Sage's own. It is not expanded.

        .. MATH::

            (f, g)_k = \frac{(m - k)! \, (n - k)!}{m! \, n!} \sum_h (-1)^h \binom{k}{h}
            \frac{\partial^k f}{\partial X^h \partial Y^{k-h}} \frac{\partial^k g}{\partial X^{k-h} \partial Y^h}

        INPUT:

        - ``other`` -- a covariant `g` of the same forms; the orders of `f` and `g` are `m` and `n`
        - ``k`` -- (default: ``1``) a non-negative integer

        OUTPUT: a covariant of order `m + n - 2k`, or 0

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: f, = SU2Rep([5]).all_covariants().forms()
            sage: i = f.transvectant(f, 4); i.degree(), i.order()
            (2, 2)
            sage: x, y = polygens(QQ, 'x, y')
            sage: i(x^5 + 5*x^4*y + 5*x*y^4 + y^5)
            2*x^2 - 4*x*y + 2*y^2
        """
        algebra, k = self.parent(), natural(k, "the index k")
        second = algebra(other)
        if sums := self._sums(second):
            return algebra._element(sums[0].transvectant(sums[1], k))
        return algebra._element(transvectant(self._value, second._value, k))


class CovariantAlgebra(AllCovariants, InvariantAlgebra):
    """
    The classical algebra of all covariants of binary forms; ``V.all_covariants()`` returns it.

    A covariant is a polynomial in the coefficients ``x1, x2, ...`` and in the variables ``X, Y`` of the forms. Its
    *degree* is that in the coefficients, and its *order* that in ``X, Y``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: A = SU2Rep([2]).all_covariants()
        sage: A.gens()
        (x1*X^2 + x2*X*Y + x3*Y^2, x2^2 - 4*x1*x3)
    """

    Element = ClassicalCovariant

    def _coerce_map_from_(self, other: Parent) -> bool:
        return other is self._representation.invariants() or super()._coerce_map_from_(other)

    def forms(self) -> tuple[ClassicalCovariant, ...]:
        """
        Return the generic form of each summand. The finite part of the group must fix them.

        OUTPUT: a tuple of covariants of degree 1

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1, 2]).all_covariants().forms()
            (x1*X + x2*Y, x3*X^2 + x4*X*Y + x5*Y^2)
        """
        system, finite = self._system(), self._space.group.finite
        assert system is not None
        if any(key[-1] for f in finite.generators() for key in spectrum_of(system.summands, f)):
            raise ValueError(
                "the finite part of the group moves these forms, so they are no covariants; "
                f"SU2Rep({system.orders}).all_covariants() has them"
            )
        return tuple(self._element(ChainSum.of(system, [(None, form(i, n))])) for i, n in enumerate(system.orders))
