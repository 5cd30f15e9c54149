"""
The quasi-polynomial that a Hilbert function equals in large degrees, and its periodic coefficients.

Those are kept as sums, so that a vast common period costs nothing.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from math import lcm
from operator import methodcaller
from typing import Any, NoReturn

import numpy as np
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..arithmetic.divisors import gcd_closure, prime_divisors
from ..reading.lists import integer, modulus_of, natural, residue
from ..reading.scalars import as_sage
from ..residues import WaveValue
from ..residues.analysis.roots_of_unity import waves
from ..residues.arithmetic.words import Array
from ..residues.costs import PRINTING, QUICK
from ..residues.problem import Section
from ..runtime.kinds import AnyPolynomial, IntegerLike, Value
from ..runtime.limits import approximately, if_small, require
from ..runtime.parents import Call, Origin, Public, StoredAsCall
from ..runtime.progress import steps
from .conversions import rational

# The values over one period, and their common denominator.
Cycle = tuple[Array, int]
# The values over a longer period are not shown on screen.
SHORT_PERIOD = 24
# The bytes for a rational value in a list.
BYTES_PER_VALUE = 200
UNARY: list[Callable[..., object]] = [int, float, complex, abs, operator.neg, operator.pos, operator.invert]
ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)


def _total(cycles: list[Cycle], period: int) -> Cycle:
    """Return the sum of some cycles whose lengths divide ``period``."""
    denominator = lcm(*[d for _, d in cycles])
    return np.asarray(sum(np.tile(v * (denominator // d), period // len(v)) for v, d in cycles)), denominator


def _shortest(values: Array) -> Array:
    """Return the values over the least period."""
    for p in prime_divisors(len(values)):
        while len(values) % p == 0 and (values[len(values) // p :] == values[: -(len(values) // p)]).all():
            values = values[: len(values) // p]
    return values


class NotExported(SageObject):
    """Other systems have no such type, and Sage would send them the printed description."""

    def _interface_init_(self, interface: object = None) -> NoReturn:
        raise NotImplementedError(
            "other systems have no periodic functions; convert a coefficient's values(), or a polynomial(residue)"
        )

    def _repr_latex_(self) -> str | None:
        """Notebooks ask for this. Tables that are long, or not yet made, are left to ``repr``."""
        return rf"$\displaystyle {latex(self)}$" if self._is_short() else None

    def _is_short(self) -> bool:
        """Return whether this is short enough to show whole."""
        raise NotImplementedError

    __pari__ = _interface_init_


def _as_number(operation: Callable[..., Any], is_reversed: bool = False) -> Callable[..., Any]:
    """Return the method that applies an operation to a function with period 1, as to its value."""

    def method(self: PeriodicFunction, *others: object) -> Any:
        given = [
            self._rational_(),
            *(f._rational_() if isinstance(f, PeriodicFunction) else as_sage(f) for f in others),
        ]
        return operation(*given[:: -1 if is_reversed else 1])

    return method


class PeriodicFunction(StoredAsCall, NotExported):
    """
    A periodic function with rational values: one coefficient of a quasi-polynomial.

    With period 1 it can be used as the number that it is.

    INPUT:

    - ``values`` -- the summands, each a pair: a list of integers over one period, and their denominator

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: f = CircleRep([1, -1]).invariants().quasi_polynomial().coefficient(0); f
        [1, 0]
        sage: f(10^30 + 1)
        0
    """

    def __init__(self, values: Iterable[tuple[Iterable[int], int]]) -> None:
        self._cycles = [(np.asarray(numerators, object), denominator) for numerators, denominator in values]

    def __reduce__(self) -> Call:
        return Public("PeriodicFunction"), ([(values.tolist(), denominator) for values, denominator in self._cycles],)

    def __call__(self, d: IntegerLike) -> Value:
        d = integer(d, "the degree") if not modulus_of(d) else residue(d, int(self.period()), "the degree")
        return sum((QQ((values[d % len(values)], denominator)) for values, denominator in self._cycles), QQ.zero())

    @cached_property
    def _independent(self) -> list[Cycle]:
        """Non-zero summands that share no frequency, so that nothing can cancel between them."""
        periods = sorted(gcd_closure(len(values) for values, _ in self._cycles))
        parts: dict[int, list[Cycle]] = {g: [] for g in periods}
        for values, denominator in steps(self._cycles, "separating waves"):
            by_period: dict[int, Array] = {}
            for g in periods:
                if len(values) % g == 0:
                    # The mean over each class modulo g holds the frequencies of g and of its divisors.
                    mean = values.reshape(-1, g).sum(axis=0) * g
                    by_period[g] = mean - sum(np.tile(lower, g // h) for h, lower in by_period.items() if g % h == 0)
                    parts[g].append((by_period[g], denominator * len(values)))
        totals = [_total(cycles, g) for g, cycles in parts.items()]
        return [(_shortest(values), denominator) for values, denominator in totals if values.any()]

    def __bool__(self) -> bool:
        return bool(self._independent)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PeriodicFunction):
            return not PeriodicFunction([*self._cycles, *((-values, d) for values, d in other._cycles)])
        return self.period() == 1 and bool(self(0) == other)

    def __hash__(self) -> int:
        return hash(self(0))

    def _rational_(self) -> Rational:
        if self.period() > 1:
            raise TypeError(f"this function has period {self.period()}, so it is no number; call it at a degree")
        return self(0)

    def _converted(self, ring: Parent) -> Value:
        return ring(self._rational_())

    _integer_ = _mpfr_ = _real_double_ = _complex_double_ = _complex_mpfr_field_ = _algebraic_ = _converted
    _symbolic_ = _arb_ = _real_mpfi_ = _converted
    __int__, __float__, __complex__, __abs__, __neg__, __pos__, __invert__ = map(_as_number, UNARY)
    __lt__, __le__, __gt__, __ge__ = map(_as_number, (operator.lt, operator.le, operator.gt, operator.ge))
    __add__, __sub__, __mul__, __truediv__, __pow__ = map(_as_number, ARITHMETIC)
    __radd__, __rsub__, __rmul__, __rtruediv__, __rpow__ = map(_as_number, ARITHMETIC, [True] * 5)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(QQ.one(), name) or self.period() > 1:
            raise AttributeError(f"a periodic function has no attribute {name!r}")
        return getattr(self(0), name)

    def period(self) -> Integer:
        """
        Return the least period.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -2, -4]).invariants().quasi_polynomial().coefficient(0).period()
            15
        """
        return Integer(lcm(*[len(values) for values, _ in self._independent]))

    def values(self) -> list[Rational]:
        """
        Return the values from 0 over one period.

        OUTPUT: a list of rational numbers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1, -1]).invariants().quasi_polynomial().coefficient(1).values()
            [1/2, 0]
        """
        period = int(self.period())
        require(
            BYTES_PER_VALUE * period, f"a list of {approximately(period)} values", "call the function at one degree"
        )
        return [self(d) for d in range(period)]

    def waves(self) -> list[list[Rational]]:
        """
        Return the function as a sum of short periodic functions, each a list of its values from 0.

        OUTPUT: a list of lists of rational numbers

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().quasi_polynomial().coefficient(0).waves()
            [[1, 0]]
        """
        return [[QQ((value, denominator)) for value in values] for values, denominator in self._independent]

    def _is_short(self) -> bool:
        return self.period() <= SHORT_PERIOD

    def __str__(self) -> str:
        return " + ".join(map(str, self.waves())) if not self._is_short() else repr(self)

    def _latex_(self) -> str:
        waves = [rf"\left[{', '.join(map(latex, w))}\right]_d" if len(w) > 1 else latex(w[0]) for w in self.waves()]
        return " + ".join(waves) or "0"

    def _repr_(self) -> str:
        if not self._is_short():
            return f"Periodic function of period {self.period()}"
        return str(self.values()) if self.period() > 1 else str(self(0))


class QuasiPolynomial(StoredAsCall, NotExported):
    """
    A polynomial in the degree `d` whose coefficients are periodic.

    It is kept as a sum of waves with short periods. Each coefficient is computed when it is first needed, and the
    leading ones need only the shortest waves.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: Q = CircleRep([-1, 2, 3]).invariants().quasi_polynomial(); Q
        Quasi-polynomial of degree 1 and period 12, valid from degree 0
        sage: Q(12), Q(10^30)
        (2, 83333333333333333333333333334)
    """

    def __init__(self, sections: Sequence[Section], divisor: int, onset: Callable[[], int], call: Origin) -> None:
        self._sections, self._waves = sections, waves(sections)
        self._divisor, self._onset, self._call = divisor, onset, call
        self._order = max((wave.order for wave in self._waves), default=0)
        self._known: dict[int, PeriodicFunction] = {}

    def __reduce__(self) -> Call:
        owner, arguments = self._call
        return methodcaller("quasi_polynomial", *arguments), (owner,)

    def _has_tables(self) -> bool:
        return 0 in self._known

    def _memory_(self) -> int:
        return sum(64 * wave.period * wave.order for wave in self._waves) if self._has_tables() else 0

    def _seconds(self) -> float:
        """Estimate the time that all tables take."""
        return sum([wave.expansion.cost(wave.order)[0] for wave in self._waves])

    def _from(self, lowest: int) -> list[PeriodicFunction]:
        """Return the coefficients of `d^k` for `k >= lowest`."""
        powers = range(lowest, self._order)
        if powers and lowest not in self._known:
            cycles: dict[int, list[Cycle]] = {k: [] for k in powers}
            needed = sorted((wave for wave in self._waves if wave.order > lowest), key=lambda wave: -wave.period)
            for wave in steps(needed, "waves"):
                table, denominator = wave.exact(lowest)
                for k, cycle in zip(powers, table):
                    cycles[k].append((cycle, denominator * self._divisor))
            self._known = {k: PeriodicFunction(cycles[k]) for k in powers}
        return [self._known[k] for k in powers]

    def __call__(self, d: IntegerLike) -> Value:
        d = integer(d, "the degree")
        # Tables serve every later degree too, so they are made if they are quick.
        if not self._has_tables() and self._seconds() > QUICK:
            far = WaveValue(self._sections, d, waves_only=True)
            if far.seconds < self._seconds():
                return Integer(rational(far.run() / self._divisor))
        value = sum((f(d) * d**k for k, f in enumerate(self._from(0))), QQ.zero())
        return Integer(value) if value.is_integer() else value

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        return all(self.coefficient(k) == other.coefficient(k) for k in range(max(self._order, other._order)))

    def __hash__(self) -> int:
        return hash(self.degree())

    def coefficient(self, k: IntegerLike) -> PeriodicFunction:
        """
        Return the periodic coefficient of `d^k`.

        INPUT:

        - ``k`` -- a non-negative integer

        OUTPUT: a :class:`~sage_rank1.PeriodicFunction`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Q = CircleRep([1, 1, -1]).invariants().quasi_polynomial()
            sage: Q.coefficient(1), Q.coefficient(0), Q.coefficient(5)
            ([1/2, 0], [1, 0], 0)
        """
        coefficients = self._from(natural(k, "the power"))
        return coefficients[0] if coefficients else PeriodicFunction([])

    def leading_coefficient(self) -> PeriodicFunction:
        """
        Return the coefficient of the highest power, without computing the others.

        OUTPUT: a :class:`~sage_rank1.PeriodicFunction`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Q = CircleRep([-1, 10^18, 10^18 + 1]).invariants().quasi_polynomial()
            sage: Q.leading_coefficient()
            1/1000000000000000003000000000000000002
        """
        return self.coefficient(max(self.degree(), 0))

    def degree(self) -> Integer:
        """
        Return the degree in `d`; it is `-1` for the zero function.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2, -3, -4]).invariants().quasi_polynomial().degree()
            2
        """
        return Integer(next((k for k in reversed(range(self._order)) if self.coefficient(k)), -1))

    def period(self) -> Integer:
        """
        Return the least common period of the coefficients.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-101, -211, -307, 151, 251, 353]).invariants().quasi_polynomial().period()
            1520031833923680
        """
        return Integer(lcm(*[f.period() for f in self._from(0)]))

    def valid_from(self) -> Integer:
        """
        Return the least degree, not below 0, from which this equals the Hilbert function.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(7).quasi_polynomial().valid_from()
            6
        """
        return Integer(max(self._onset(), 0))

    def polynomial(self, residue: IntegerLike) -> AnyPolynomial:
        """
        Return the polynomial that holds for the degrees congruent to ``residue`` modulo the period.

        INPUT:

        - ``residue`` -- an integer

        OUTPUT: a polynomial in `d` over the rationals

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Q = CircleRep([1, 1, -1, -1]).invariants().quasi_polynomial()
            sage: Q.polynomial(0), Q.polynomial(1)
            (1/4*d^2 + d + 1, 0)
        """
        return PolynomialRing(QQ, "d")([f(residue) for f in self._from(0)])

    def _is_short(self) -> bool:
        return self._seconds() < PRINTING and bool(if_small(lambda: all(f._is_short() for f in self._from(0))))

    def _latex_(self) -> str:
        def term(k: int) -> str:
            f = self.coefficient(k)
            coefficient = str(latex(f)) if len(f.waves()) == 1 else rf"\left({latex(f)}\right)"
            return coefficient + ("", " d", f" d^{{{k}}}")[min(k, 2)]

        terms = [term(k) for k in reversed(range(self._order)) if self.coefficient(k)]
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def _repr_(self) -> str:
        def describe() -> str:
            period = self.period()
            return (
                f"Quasi-polynomial of degree {self.degree()} and period {period}, valid from degree {self.valid_from()}"
            )

        quick = self._seconds() < PRINTING
        return (quick and if_small(describe)) or f"Quasi-polynomial of degree at most {self._order - 1}"
