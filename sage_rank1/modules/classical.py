"""The classical algebra of the covariants of binary forms, of all orders at once."""

from __future__ import annotations

from operator import methodcaller

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from ..forms.chains import form
from ..groups.interface import spectrum_of
from ..groups.space import Space
from ..polynomials.recipes import Recipe, transvectant
from ..reading.integers import natural, one_or_several
from ..reading.polynomials import terms_of
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..runtime.public import Call
from .algebra import InvariantAlgebra
from .by_order import ByOrder
from .invariant import Invariant
from .source import described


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
        if self._recipe is not None:
            return super().degree()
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
        if self._recipe is not None:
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
        if recipes := self._recipes(second):
            return algebra._element(recipes[0].transvectant(recipes[1], k))
        return algebra._element(transvectant(self._value, second._value, k))


class CovariantAlgebra(ByOrder, InvariantAlgebra):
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

    @staticmethod
    def _make_space(space: Space) -> Space:
        return space._replace(summands=(*space.summands, space.group.linear_form()), auxiliary=True)

    def __reduce__(self) -> Call:
        return methodcaller("all_covariants"), (self._representation,)

    def _repr_(self, whole: bool = False) -> str:
        return f"All covariants of the {described(self._representation, whole)}"

    def _latex_(self) -> str:
        return rf"\mathrm{{Cov}}\left({latex(self._representation)}\right)"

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
        frame, finite = self._frame(), self._space.group.finite
        assert frame is not None
        if any(key[-1] for f in finite.generators() for key in spectrum_of(frame.summands, f)):
            raise ValueError(
                "the finite part of the group moves these forms, so they are no covariants; "
                f"SU2Rep({frame.orders}).all_covariants() has them"
            )
        return tuple(self._element(Recipe.of(frame, [(None, form(i, n))])) for i, n in enumerate(frame.orders))

    def basis(
        self, d: DegreeLike, grading: GradingLike = "total", order: IntegerLike | None = None
    ) -> list[ClassicalCovariant]:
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
        return self._basis((*one_or_several(d, "degree"), order), self._counter(grading, True))
