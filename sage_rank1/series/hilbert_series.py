"""The class of Hilbert series, put together from its parts, and what a series says about its ring."""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..reading.integers import integer, natural
from ..residues.methods.laurent import LaurentExpansion
from ..runtime.inherited import NUMBERS, lacks
from ..runtime.kinds import IntegerLike
from . import conversions, unexpanded
from .arithmetic import Arithmetic
from .coefficients import Coefficients
from .divisibility import Divisibility
from .exports import Exports
from .substitution import Substitution


@lacks(f"{NUMBERS} abs inverse_mod is_prime mod", "evaluate the series, or work with its rational_function()")
class HilbertSeries(Arithmetic, Coefficients, Substitution, Divisibility, Exports):
    r"""
    A rational function whose denominator is a product of factors ``1 - monomial``.

    In several variables the numerator is expanded only when it is needed; coefficients and truncations do without it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: H = CircleRep([-1, -2, 1, 2]).hilbert_series(); H
        (1 + t^3)/((1 - t^2)^2*(1 - t^3))
        sage: H[6], H[10^30] > 10^58
        (6, True)
        sage: H(1/2)
        16/7
        sage: t = polygen(ZZ, 't')
        sage: (1 - t^2) * H
        (1 + t^3)/((1 - t^2)*(1 - t^3))
        sage: H == (1 + t^3)/((1 - t^2)^2*(1 - t^3))
        True
        sage: latex(H)
        \frac{1 + t^{3}}{(1 - t^{2})^{2} (1 - t^{3})}

    A substitution of monomials gives a Hilbert series again::

        sage: CircleRep([-1, -2, 1, 2]).hilbert_series('max')(t, t, t, t)
        (1 + t^3)/((1 - t^2)^2*(1 - t^3))
    """

    def pole_order(self) -> Integer:
        """
        Return the order of the pole at `t = 1`, or 0 if there is none. Several variables are first set equal.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-3, -5, 2, 7]).hilbert_series().pole_order()
            3
        """
        total = self._in_total_degree()
        if (integral := total._if_short()) is not None:
            return Integer(-min(unexpanded.at_one(integral), default=0))
        return Integer(max(total._expanded().pole_order(), 0) if total else 0)

    def _in_total_degree(self) -> HilbertSeries:
        return self if len(self._names) == 1 else self(*[conversions.integer_ring(("t",)).gen()] * len(self._names))

    def laurent(self, m: IntegerLike, delta: IntegerLike | None = None) -> Rational:
        r"""
        Return the coefficient of `(1 - t)^{m - \delta}`. Several variables are first set equal, and fugacities to 1.

        A series does not know the ``delta()`` of its ring or module, which may exceed the order of its pole.

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``delta`` -- (default: :meth:`pole_order`) the `\delta` from which the index counts

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2, 3]).onshell().hilbert_series(fugacities='flavour').laurent(0)
            11/60
        """
        total = self._in_total_degree()
        power = natural(m, "the index m") - int(total.pole_order() if delta is None else integer(delta, "delta"))
        if (integral := total._if_short()) is not None:
            sections, divisor = unexpanded.sections_of(integral), integral.divisor
        else:
            sections, divisor = [total._expanded().section()] if total else [], 1
        return conversions.rational(LaurentExpansion(sections, power).run().get(power, 0)) / divisor

    def is_palindromic(self) -> bool:
        r"""
        Return whether `H(1/t)` is `\pm H(t)` times a monomial, which is Stanley's symmetry of Gorenstein rings.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 1, -a]).hilbert_series().is_palindromic() for a in (1, 2, 3)]
            [True, True, False]
        """
        if len(self._names) == 1 and (integral := self._if_short()) is not None and self:
            verdict = unexpanded.is_palindromic(integral, self._signs, int(self.degree() + self.valuation()))
            if verdict is not None:
                return verdict
        # Reversal turns the lexicographic order round, so it pairs the terms from both ends.
        terms = list(self._expanded().numerator.items())
        ends = list(zip(terms, reversed(terms)))
        centres = {tuple(map(sum, zip(e, f))) for (e, _), (f, _) in ends}
        return len(centres) <= 1 and any(all(c == sign * d for (_, c), (_, d) in ends) for sign in (1, -1))
