"""The paper's first theorem on the circle: the maximally graded series as a sum of residues."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import comb

from sage.combinat.integer_vector_weighted import WeightedIntegerVectors
from sage.misc.latex import latex
from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.structure.sage_object import SageObject
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from ..reading.lists import integers
from ..runtime.kinds import Integers, Value
from ..runtime.limits import approximately, require
from ..runtime.parents import Call, Public, StoredAsCall
from .weights import Weights, is_symbolic, read, split

# Memory for a point of the set S, for a symbolic factor of a residue, and for a term of a rational function.
BYTES_PER_POINT, BYTES_PER_FACTOR, BYTES_PER_TERM = 200, 2000, 1000


class ResidueSum(StoredAsCall, SageObject):
    r"""
    The right-hand side of the paper's first theorem on the circle; :func:`residue_sum` returns it.

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: latex(formulas.residue_sum([-2, 3], b=1))
        \frac{1}{2} \sum_{\zeta^{2} = 1} \frac{\zeta^{1} t_{1}^{1/2}}{(1 - \zeta^{3} t_{2} t_{1}^{3/2})}
    """

    def __init__(self, weights: Weights, b: Value = 0, signs: Integers | None = None) -> None:
        self._weights, (self._b,) = read(weights), read([b], "b")
        if not self._weights:
            raise ValueError("the formula needs at least one weight")
        split(self._weights, signs)
        self._signs = [-1 if split([a])[0] else 1 for a in self._weights] if signs is None else integers(signs, "sign")
        self._poles = [i for i, sign in enumerate(self._signs) if sign < 0]
        self._names = [f"t{i + 1}" for i in range(len(self._weights))]
        self._is_symbolic = any(map(is_symbolic, [*self._weights, self._b]))

    def __reduce__(self) -> Call:
        return Public("formulas.residue_sum"), (self._weights, self._b, self._signs)

    def _repr_(self) -> str:
        return f"Residue sum for the weights {self._weights} and b = {self._b}"

    def _numbers(self) -> tuple[list[int], int]:
        """Return the weights and `b` as integers, and refuse symbols."""
        if self._is_symbolic:
            raise ValueError("this needs numbers for the weights and b; with symbols, use latex()")
        return [int(QQ(a)) for a in self._weights], int(QQ(self._b))

    def _excess(self) -> Value:
        """Return the sum of the weights at the poles, less `b`."""
        return sum(self._weights[i] for i in self._poles) - self._b

    def S(self) -> list[tuple[Integer, ...]]:
        r"""
        Return the set `S` of the `y \ge 0` with `\sum y_j \alpha_j = -b - \sum \alpha_i`, over the negative weights.

        OUTPUT: a list of tuples of integers

        EXAMPLES::

            sage: from sage_rank1 import formulas
            sage: formulas.residue_sum([-2, 2, 5], b=-4).S()
            [(1, 0, 0), (0, 1, 0)]
        """
        alphas = [abs(a) for a in self._numbers()[0]]
        excess = int(QQ(self._excess()))
        if excess < 0:
            return []
        count = min(comb(excess + len(alphas) - 1, excess), prod(excess // a + 1 for a in sorted(alphas)[1:]))
        what = f"a set of up to {approximately(count)} points"
        require(BYTES_PER_POINT * count, what, "negate the weights and b, which empties it")
        return sorted(map(tuple, WeightedIntegerVectors(excess, alphas)), reverse=True)

    def _correction(self, t: Sequence[Value]) -> Value:
        """Return the sum over the paper's set `S`, at the values ``t``."""
        exponents = ([-y - 1 if sign < 0 else y for y, sign in zip(point, self._signs)] for point in self.S())
        return (-1) ** len(self._poles) * sum(prod(x**e for x, e in zip(t, exponent)) for exponent in exponents)

    def _latex_(self) -> str:
        def exponent(value: Value) -> str:
            return str(latex(value) if is_symbolic(value) else value)

        parts = []
        for i in self._poles:
            alpha, t = -self._weights[i], f"t_{{{i + 1}}}"
            b = exponent(self._b)
            top = "1" if self._b.is_zero() else rf"\zeta^{{{b}}} {t}^{{{exponent(self._b / alpha)}}}"
            bottom = " ".join(
                rf"(1 - \zeta^{{{exponent(a)}}} t_{{{j + 1}}} {t}^{{{exponent(a / alpha)}}})"
                for j, a in enumerate(self._weights)
                if j != i
            )
            order = exponent(alpha)
            parts.append(rf"\frac{{1}}{{{order}}} \sum_{{\zeta^{{{order}}} = 1}} \frac{{{top}}}{{{bottom or 1}}}")
        text = " + ".join(parts) or "0"
        if self._is_symbolic:
            places = list(enumerate(zip(self._weights, self._signs), 1))
            equation = " + ".join(rf"\left({latex(a * sign)}\right) y_{{{j}}}" for j, (a, sign) in places)
            term = " ".join(
                f"t_{{{j}}}^{{-y_{{{j}}} - 1}}" if sign < 0 else f"t_{{{j}}}^{{y_{{{j}}}}}" for j, (_, sign) in places
            )
            operator = "-" if len(self._poles) % 2 else "+"
            return rf"{text} {operator} \sum_{{{equation} = {latex(self._excess())}}} {term}"
        correction = self._correction([SR.var(name) for name in self._names])
        return rf"{text} + \left({latex(correction)}\right)" if self.S() else text

    def terms(self) -> list[Expression]:
        r"""
        Return the residues as symbolic expressions, one for each negative weight and root of unity, and then the sum
        over `S`.

        OUTPUT: a list of symbolic expressions

        EXAMPLES::

            sage: from sage_rank1 import formulas
            sage: formulas.residue_sum([-2, 1]).terms()
            [-1/2/(sqrt(t1)*t2 - 1), 1/2/(sqrt(t1)*t2 + 1), 0]
        """
        (weights, b), t = self._numbers(), [SR.var(name) for name in self._names]
        count = sum(-weights[i] for i in self._poles)
        require(BYTES_PER_FACTOR * count * len(weights), f"a list of {approximately(count)} residues", "use latex()")
        residues = []
        for i in self._poles:
            alpha = -weights[i]
            for k in range(alpha):
                zeta = [(2 * pi * I * QQ((k * a % alpha, alpha))).exp() * t[i] ** QQ((a, alpha)) for a in (*weights, b)]
                residues.append(zeta[-1] / alpha / prod(1 - t[j] * zeta[j] for j in range(len(t)) if j != i))
        return [*residues, SR(self._correction(t))]

    def rational_function(self) -> FractionFieldElement:
        """
        Return the sum as a rational function. This is slow; it is meant for checking small cases.

        OUTPUT: a quotient of polynomials over the integers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([-2, 2, 5])
            sage: formulas.residue_sum([-2, 2, 5], b=-4).rational_function() == V.covariants(4).hilbert_series('max')
            True
        """
        weights, b = self._numbers()
        field = PolynomialRing(ZZ, len(weights), self._names).fraction_field()
        t = field.gens()
        total = field(self._correction(t))
        for i in self._poles:
            alpha, others = -weights[i], [j for j in range(len(t)) if j != i]
            require(
                BYTES_PER_TERM * alpha ** len(others), "the sum over the roots of unity", "use hilbert_series('max')"
            )
            # Make each factor free of the root of unity; the sum over it then keeps the whole powers of t_i.
            numerator = field.zero()
            for powers in product(range(alpha), repeat=len(others)):
                weight = b + sum(p * weights[j] for p, j in zip(powers, others))
                if weight % alpha == 0:
                    numerator += t[i] ** (weight // alpha) * prod(t[j] ** p for p, j in zip(powers, others))
            total += numerator / prod(1 - t[j] ** alpha * t[i] ** weights[j] for j in others)
        return total


def residue_sum(weights: Weights, b: Value = 0, signs: Integers | None = None) -> ResidueSum:
    r"""
    Return the maximally graded series of the covariants of weight `-b` as the paper writes it.

    The weights may come in any order. The series is a sum over the set :meth:`~ResidueSum.S`, plus

    .. MATH::

        \sum_{a_i < 0} \frac{1}{\alpha_i} \sum_{\zeta^{\alpha_i} = 1}
        \frac{\zeta^b t_i^{b/\alpha_i}}{\prod_{j \ne i} (1 - \zeta^{a_j} t_j t_i^{a_j/\alpha_i})},
        \qquad \alpha_i = |a_i|

    INPUT:

    - ``weights`` -- non-zero integers or symbols
    - ``b`` -- (default: ``0``) the paper's `b`, so that the target has weight `-b`
    - ``signs`` -- (optional) `\pm 1` for each weight, if a symbol does not show its sign

    OUTPUT: a :class:`ResidueSum`

    EXAMPLES::

        sage: from sage_rank1 import formulas
        sage: formulas.residue_sum([-1, 2, 3], b=3)
        Residue sum for the weights [-1, 2, 3] and b = 3
    """
    return ResidueSum(weights, b, signs)
