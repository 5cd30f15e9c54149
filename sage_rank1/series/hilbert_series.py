"""Hilbert series: rational functions that stay factored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import comb, gcd
from operator import eq, methodcaller
from typing import Any

from sage.arith.power import generic_power
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, IntegralDomainElement, parent
from sage.structure.richcmp import op_EQ, op_NE

from ..residues import solve
from ..residues.coefficient import WaveValue
from ..residues.dense import require_coefficients
from ..residues.fraction import Fraction
from ..residues.layout import tidy
from ..residues.problem import Exponent, Integral, Terms, collect, substituted
from ..residues.truncation import low_terms
from ..runtime.cache import trim
from ..runtime.inputs import entries, integer, natural
from ..runtime.limits import if_small, option, require
from . import conversions, evaluation, expansions, plotting
from .printing import Printer, rising
from .quasi_polynomial import QuasiPolynomial


def read_degree(degree: Any, rank: int) -> Exponent:
    """Return a degree in ``rank`` variables as a tuple."""
    if isinstance(degree, slice):
        raise TypeError("a series has no slices; use coefficients(n) or series(prec)")
    if not hasattr(degree, "__len__") or isinstance(degree, str):
        degree = [integer(degree, "the degree")]
    found = tuple(integer(d, "each degree") for d in entries(degree, "the degree"))
    if len(found) != rank:
        wanted = "one integer" if rank == 1 else f"a tuple of {rank} integers"
        raise ValueError(f"a degree in this grading is {wanted}, not {found[0] if len(found) == 1 else found}")
    return found


class HilbertSeries(IntegralDomainElement):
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

    def __init__(self, parent: Any, value: Fraction | Integral, origin: tuple[Any, Any] | None = None) -> None:
        IntegralDomainElement.__init__(self, parent)
        self._fraction = value if isinstance(value, Fraction) else None
        self._integral = value if isinstance(value, Integral) else None
        self._origin = origin  # the module, and the arguments that ask it for this unexpanded series
        self._names: tuple[str, ...] = parent.variable_names()
        self._is_large = False
        self._numerator: Any = None
        self._quasi_polynomial: QuasiPolynomial | None = None

    @staticmethod
    def _laid_out(reduced: Fraction) -> Fraction:
        return tidy(reduced.compact())

    def _expanded(self) -> Fraction:
        if self._fraction is None:
            assert self._integral is not None
            self._fraction = self._laid_out(solve.series(self._integral))
            trim()
        return self._fraction

    def _expanded_if_small(self) -> Fraction | None:
        if self._fraction is None and not self._is_large:
            self._is_large = if_small(self._expanded) is None
        return self._fraction

    def _bytes(self) -> int:
        return 0 if self._fraction is None else self._fraction.numerator.bytes()

    def _in_one_variable(self, method: str, remedy: str) -> Fraction:
        if len(self._names) > 1:
            raise ValueError(f"{method} needs a series in one variable, not in {', '.join(self._names)}; {remedy}")
        return self._expanded()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._origin is not None and self._expanded_if_small() is None:
            module, arguments = self._origin
            return methodcaller("hilbert_series", *arguments), (module,)
        fraction = self._expanded()
        return self.parent(), (dict(fraction.numerator.items()), list(fraction.factors.items()))

    # Printing and conversion

    def _repr_(self) -> str:
        fraction = self._expanded_if_small()
        if fraction is None:
            return f"Hilbert series in {', '.join(self._names)}, kept as a sum of residues (numerator() expands it)"
        return Printer(self._names).fraction(fraction, int(option("display_terms")))

    def _latex_(self) -> str:
        return Printer(self._names, latex=True).fraction(self._expanded())

    def _sympy_(self) -> Any:
        from sympy import Add, Mul, Symbol

        fraction = self._expanded()
        symbols = [Symbol(name) for name in self._names]

        def monomial(exponent: Exponent) -> Any:
            return Mul(*[x**e for x, e in zip(symbols, exponent)])

        numerator = Add(*[c * monomial(e) for e, c in fraction.numerator.items()])
        return Mul(numerator, *[(1 - monomial(e)) ** -r for e, r in fraction.factors.items()])

    def _symbolic_(self, ring: Any) -> Any:
        return self(*[ring.var(name) for name in self._names])

    def numerator(self) -> Any:
        """
        Return the numerator, a polynomial over the integers.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep({1: 4, -1: 11}).hilbert_series().numerator()
            120*t^6 + 135*t^4 + 30*t^2 + 1
        """
        if self._numerator is None:
            fraction = self._expanded()
            self._numerator = conversions.to_sage(fraction.numerator, conversions.ring_of(fraction, self._names))
        return self._numerator

    def denominator(self) -> Any:
        """
        Return the denominator, multiplied out, in the ring of :meth:`numerator`.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1, -2]).hilbert_series().denominator()
            t^6 - 2*t^3 + 1
        """
        fraction, rank = self._expanded(), len(self._names)
        product = Fraction.from_terms({(0,) * rank: 1}, {}, rank).over(fraction.factors)
        assert product is not None
        return conversions.to_sage(product.numerator, conversions.ring_of(fraction, self._names))

    def denominator_factors(self) -> list[tuple[Any, Any]]:
        """
        Return the denominator as a list of ``(exponent, multiplicity)``, in rising degree.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([1, 1, -2])
            sage: V.hilbert_series().denominator_factors()
            [(3, 2)]
            sage: V.hilbert_series('max').denominator_factors()
            [((2, 0, 1), 1), ((0, 2, 1), 1)]
        """
        return [(self._as_degree(e), Integer(r)) for e, r in sorted(self._expanded().factors.items(), key=rising)]

    @staticmethod
    def _as_degree(exponent: Exponent) -> Any:
        return tuple(map(Integer, exponent)) if len(exponent) > 1 else Integer(exponent[0])

    def rational_function(self) -> Any:
        """
        Return this series in Sage's field of rational functions.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).hilbert_series().rational_function()
            1/(-t^2 + 1)
        """
        numerator, denominator = self.numerator(), self.denominator()
        ring = numerator.parent()
        if len(self._names) == 1:
            require_coefficients(int(max(numerator.degree(), denominator.degree())) + 1, 0, "a Sage fraction")
        if ring is conversions.integer_ring(self._names):
            return numerator / denominator
        # Sage has no gcd in its rings for large exponents.
        return FractionFieldElement(ring.fraction_field(), numerator, denominator, coerce=False, reduce=False)

    # Arithmetic

    def _add_(self, other: HilbertSeries) -> HilbertSeries:
        return self.parent()._normal((self._expanded() + other._expanded()).reduced())

    def _neg_(self) -> HilbertSeries:
        return type(self)(self.parent(), self._expanded().times(-1))

    def _mul_(self, other: HilbertSeries) -> HilbertSeries:
        return self.parent()._normal((self._expanded() * other._expanded()).reduced())

    def _div_(self, other: HilbertSeries) -> Any:
        return self.rational_function() / other.rational_function()

    def __truediv__(self, other: Any) -> Any:
        # Stay factored where the quotient is a Hilbert series again.
        if self.parent().has_coerce_map_from(parent(other)) and other:
            divisor = self.parent()(other)._expanded()
            terms = dict(divisor.numerator.items())
            content = gcd(*terms.values())
            if not any(c % content for _, c in self._expanded().numerator.items()):
                with suppress(ValueError):
                    inverse = self.parent()(content / self.parent()(other).rational_function())
                    return type(self)(self.parent(), self._expanded().divided(content)) * inverse
            return self.rational_function() / self.parent()(other)._plain()
        return IntegralDomainElement.__truediv__(self, other)

    def __pow__(self, k: Any, modulus: None = None) -> Any:
        k, numerator = integer(k, "the exponent"), self._expanded().numerator
        require(k * k * (len(numerator) > 1), f"a power with exponent {k}", "use a smaller exponent")
        return generic_power(self, k)

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._plain())

    def __invert__(self) -> Any:
        return ~self.rational_function()

    def __bool__(self) -> bool:
        return bool(self._expanded().numerator)

    def _richcmp_(self, other: HilbertSeries, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        same = self._integral is not None and self._integral == other._integral
        if same or self.degree() != other.degree():
            return same == (op == op_EQ)
        return bool((self._expanded() + other._expanded().times(-1)).numerator) == (op == op_NE)

    def __eq__(self, other: Any) -> Any:
        # Sage's own fractions are slow in high degrees and overflow at large exponents, so compare here where possible.
        if isinstance(other, FractionFieldElement) and other.parent().variable_names() == self._names:
            top, bottom = other.numerator(), other.denominator()
            if other.base_ring() in (ZZ, QQ):
                scale = QQ.one() / (top.denominator() * bottom.denominator())
                top, bottom = (self.parent()(conversions.integer_terms(f, self._names, scale)) for f in (top, bottom))
                return self * bottom == top
        return IntegralDomainElement.__eq__(self, other)

    def __ne__(self, other: Any) -> Any:
        equal = self == other
        return not equal if isinstance(equal, bool) else IntegralDomainElement.__ne__(self, other)

    def __hash__(self) -> int:
        fraction = self._expanded().reduced()
        if not fraction.factors and max(fraction.numerator.top()) <= 0:
            return hash(sum(c for _, c in fraction.numerator.items()))
        return hash((frozenset(fraction.numerator.items()), frozenset(fraction.factors.items())))

    def __call__(self, *values: Any, **named: Any) -> Any:
        values = self._read_values(values, named)
        monomials = evaluation.as_monomials(values)
        if monomials is not None:
            names, images = monomials
            ring = self.parent()._in_variables(names)
            if self._integral is not None and all(map(any, images)):
                return ring.element_class(ring, self._integral.regraded(images))
            if all(any(substituted(e, images)) for e in self._expanded().factors):
                return ring._normal(self._expanded().regraded(images).reduced())
        if self._integral is not None and self._expanded_if_small() is None:
            value = evaluation.evaluate_unexpanded(self._integral, values)
            if value is not None:
                return value
        value = evaluation.evaluate(self._expanded(), self.numerator(), values)
        if value is None:
            function = self.rational_function()
            denominator = function.denominator()(*values)
            if denominator.is_zero():
                raise ZeroDivisionError(f"the series has a pole at {', '.join(map(str, values))}")
            return function.numerator()(*values) / denominator
        return value

    def _read_values(self, values: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
        if len(values) == 1 and isinstance(values[0], (list, tuple)):
            values = tuple(values[0])
        if not named.keys() <= set(self._names) or len(values) != (0 if named else len(self._names)):
            raise TypeError(f"give a value for each of the variables {', '.join(self._names)}, or give some by name")
        if named:
            variables = conversions.integer_ring(self._names).gens()
            values = tuple(named.get(name, x) for name, x in zip(self._names, variables))
        return evaluation.read_values([v._plain() if isinstance(v, HilbertSeries) else v for v in values])

    def _plain(self) -> Any:
        return self.rational_function() if self._expanded().factors else self.numerator()

    def subs(self, in_dict: Any = None, **named: Any) -> Any:
        """
        Substitute for some variables, given by name, in a dict or as equations.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([1, 1]).onshell().hilbert_series('cotangent')
            sage: s, t = H.parent().gens()
            sage: H.subs(s=t), H.subs({s: 1/2, t: 1/2})
            ((1 + t^2)/(1 - t^2)^2, 20/9)
        """
        if isinstance(in_dict, (Expression, list, tuple)):
            equations = [in_dict] if isinstance(in_dict, Expression) else in_dict
            if all(isinstance(e, Expression) and e.operator() is eq for e in equations):
                in_dict = {e.lhs(): e.rhs() for e in equations}
        if in_dict is not None and not isinstance(in_dict, Mapping):
            raise TypeError(f"subs takes names, a dict or equations, as in subs(t=1/2), not {in_dict!r}")
        named.update({str(x): value for x, value in (in_dict or {}).items()})
        return self(**named) if named else self

    # Coefficients

    def __iter__(self) -> Iterator[Any]:
        raise TypeError("a series has no end; use coefficients(n) or series(prec)")

    def __getitem__(self, degree: Any) -> Any:
        exponent = read_degree(degree, len(self._names))
        if min(exponent) < 0:
            return ZZ.zero()
        if len(exponent) > 1:
            return Integer(self._low_terms(exponent, sum(exponent), corner_only=True).get(exponent, 0))
        (d,) = exponent
        fraction = self._expanded()
        if len(fraction.factors) == 1 and len(fraction.numerator) < d:
            (((k,), r),) = fraction.factors.items()
            terms = fraction.numerator.items()
            return Integer(
                sum(c * comb((d - e) // k + r - 1, r - 1) for (e,), c in terms if e <= d and (d - e) % k == 0)
            )
        known = self._quasi_polynomial is not None and 0 in self._quasi_polynomial._known
        longest = max([500, *(4 * k for (k,) in fraction.factors)])
        if d > fraction.degree()[0] and (known or d > longest):
            return self.quasi_polynomial()(d)
        if d > 10**6 and len(fraction.numerator) < d // 100:
            return Integer(conversions.rational(WaveValue([fraction.section()], d).run()))
        return Integer(int(solve.first_coefficients(fraction, d + 1)[d]))

    def _low_terms(self, box: Exponent, degree: int, corner_only: bool = False) -> Terms:
        if degree < 0:
            return {}
        if len(box) == 1:
            return {(d,): c for d, c in enumerate(solve.first_coefficients(self._expanded(), degree + 1).tolist()) if c}
        # With a variable for nearly every factor the integral is the shorter way; with few, the fraction is.
        integral = self._integral
        if integral is None or (len(box) == 2 and degree > 12 and self._expanded_if_small() is not None):
            integral = self._expanded().integral()
        return low_terms(integral, box, degree, corner_only)

    def coefficients(self, n: Any) -> list[Any]:
        """
        Return the first ``n`` coefficients of a series in one variable.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, -2, 1, 2]).covariants(-2).hilbert_series().coefficients(5)
            [0, 1, 1, 2, 3]
        """
        fraction = self._in_one_variable("coefficients", "use series(prec) or taylor(bound)")
        return list(map(Integer, solve.first_coefficients(fraction, natural(n, "the number of coefficients")).tolist()))

    def series(self, prec: Any = 20) -> Any:
        """
        Return the power series below total degree ``prec``.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([1, -1, -2])
            sage: V.hilbert_series().series(7)
            1 + t^2 + t^3 + t^4 + t^5 + 2*t^6 + O(t^7)
            sage: V.hilbert_series('max').series(4)
            1 + t1*t2 + t1^2*t3 + O(t1, t2, t3)^4
        """
        prec = natural(prec, "the precision")
        return self._power_series(self._low_terms((prec - 1,) * len(self._names), prec - 1), prec)

    def _power_series(self, terms: Terms, prec: int) -> Any:
        polynomial = conversions.from_terms(terms, conversions.integer_ring(self._names))
        return PowerSeriesRing(ZZ, ",".join(self._names))(polynomial, prec)

    def taylor(self, bound: Any) -> Any:
        """
        Return the polynomial of the terms in which every exponent is at most ``bound``.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1, -2]).hilbert_series('max').taylor(2)
            t1^2*t2^2 + t1^2*t3 + t1*t2 + 1
        """
        bound, rank = natural(bound, "the bound"), len(self._names)
        terms = self._low_terms((bound,) * rank, bound * rank)
        return conversions.from_terms(terms, conversions.integer_ring(self._names, bound))

    def plethystic_log(self, prec: Any = 20) -> Any:
        r"""
        Return `\sum_k \mu(k) \log H(t^k)/k` below total degree ``prec``: generators less relations, and so on.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([-1, -2, 1, 2])
            sage: V.hilbert_series().plethystic_log(12)
            2*t^2 + 2*t^3 - t^6 + O(t^12)
            sage: V.hilbert_series('max').plethystic_log(7)
            t1*t3 + t2*t4 + t1^2*t4 + t2*t3^2 - t1^2*t2*t3^2*t4 + O(t1, t2, t3, t4)^7
        """
        prec, rank = natural(prec, "the precision"), len(self._names)
        terms = self._low_terms((prec - 1,) * rank, prec - 1)
        return self._power_series(expansions.plethystic_logarithm(terms, rank, prec), prec)

    def quasi_polynomial(self) -> QuasiPolynomial:
        """
        Return the quasi-polynomial that gives the coefficients in large degrees.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).hilbert_series().quasi_polynomial()
            Quasi-polynomial of degree 2 and period 6, valid from degree 0
        """
        if self._quasi_polynomial is None:
            fraction = self._in_one_variable("quasi_polynomial", "use the total grading")
            onset = fraction.degree()[0] + 1 if fraction.numerator else 0
            self._quasi_polynomial = QuasiPolynomial([fraction.section()], 1, lambda: onset, (self, ()))
        return self._quasi_polynomial

    # Facts about the rational function

    def pole_order(self) -> Any:
        """
        Return the order of the pole at `t = 1`, or 0 if there is none. Several variables are first set equal.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-3, -5, 2, 7]).hilbert_series().pole_order()
            3
        """
        total = self if len(self._names) == 1 else self(*[conversions.integer_ring(("t",)).gen()] * len(self._names))
        return Integer(max(total._expanded().pole_order(), 0) if total else 0)

    def degree(self) -> Any:
        """
        Return the degree as a rational function; in several variables, the tuple of the degrees in each.

        The zero series has degree minus infinity.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([-1, -2, 1, 2])
            sage: V.hilbert_series().degree(), V.hilbert_series('max').degree()
            (-4, (-1, -1, -1, -1))
        """
        return self._as_degree(self._expanded().degree()) if self else -infinity

    def is_palindromic(self) -> bool:
        r"""
        Return whether `H(1/t)` is `\pm H(t)` times a monomial, which is Stanley's symmetry of Gorenstein rings.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 1, -a]).hilbert_series().is_palindromic() for a in (1, 2, 3)]
            [True, True, False]
        """
        # Reversal turns the lexicographic order round, so it pairs the terms from both ends.
        terms = list(self._expanded().numerator.items())
        ends = list(zip(terms, reversed(terms)))
        centres = {tuple(map(sum, zip(e, f))) for (e, _), (f, _) in ends}
        return len(centres) <= 1 and any(all(c == sign * d for (_, c), (_, d) in ends) for sign in (1, -1))

    def over(self, degrees: Any) -> HilbertSeries:
        """
        Return the same series over the product of the `1 - t^d`, with `d` in ``degrees``.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: H = CircleRep([-1, -2, 1, 2]).hilbert_series()
            sage: H.over([2, 2, 6])
            (1 + 2*t^3 + t^6)/((1 - t^2)^2*(1 - t^6))
            sage: H.over([2, 2, 2])
            Traceback (most recent call last):
            ...
            ValueError: the degrees [2, 2, 2] do not clear every pole; the denominator now has [(2, 2), (3, 1)]
        """
        given = entries(degrees, "the degrees", "[2, 3]")
        if len(self._names) == 1 and all(isinstance(d, tuple) and len(d) == 2 for d in given):
            given = entries(collect(given), "the degrees")  # the form of denominator_factors()
        fraction = self._expanded().over(collect((self.parent()._read_factor(d), 1) for d in given))
        if fraction is None:
            raise ValueError(
                f"the degrees {given} do not clear every pole; the denominator now has {self.denominator_factors()}"
            )
        return type(self)(self.parent(), fraction.compact())

    def plot(self, bound: Any = None, **settings: Any) -> Any:
        """
        Plot the Hilbert function up to degree ``bound``: points in one variable, and a heat map in two.

        Other keywords go to Sage's ``list_plot`` or ``matrix_plot``.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, 2, 3]).onshell()
            sage: R.hilbert_series().plot(30).xmax()
            30.0
            sage: R.hilbert_series('cotangent').plot()
            Graphics object consisting of 1 graphics primitive
        """
        rank = len(self._names)
        if rank > 2:
            raise ValueError(f"plot needs one or two variables, not {rank}; use a coarser grading")
        bound = (40, 20)[rank - 1] if bound is None else natural(bound, "the bound")
        require(1000 * bound**rank, f"a plot up to degree {bound}", "lower the bound")
        if rank == 1:
            return plotting.points(self.coefficients(bound + 1), self._names[0], settings)
        return plotting.heat_map(self._low_terms((bound, bound), 2 * bound), bound, self._names, settings)
