"""Periodic functions on the integers, kept as sums so that a vast common period costs nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import cached_property
from math import lcm
from typing import Any, NoReturn

import numpy as np
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..reading.integers import integer, modulus_of, residue
from ..reading.scalars import as_sage
from ..residues.arithmetic.cyclotomic import gcd_closure, prime_divisors
from ..residues.arithmetic.words import Array
from ..runtime.kinds import IntegerLike, Value
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from ..runtime.public import Call, Public, StoredAsCall

# The values over one period, and their common denominator.
Cycle = tuple[Array, int]
# The values over a longer period are not shown on screen.
SHORT_PERIOD = 24
UNARY: list[Callable[..., object]] = [int, float, complex, abs, operator.neg, operator.pos, operator.invert]
ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)


def _total(cycles: list[Cycle], period: int) -> Cycle:
    denominator = lcm(*[d for _, d in cycles])
    return np.asarray(sum(np.tile(v * (denominator // d), period // len(v)) for v, d in cycles)), denominator


def _shortest(values: Array) -> Array:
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
            own: dict[int, Array] = {}
            for g in periods:
                if len(values) % g == 0:
                    # The mean over each class modulo g holds the frequencies of g and of its divisors.
                    mean = values.reshape(-1, g).sum(axis=0) * g
                    own[g] = mean - sum(np.tile(lower, g // h) for h, lower in own.items() if g % h == 0)
                    parts[g].append((own[g], denominator * len(values)))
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
        require(200 * period, f"a list of {approximately(period)} values", "call the function at one degree")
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
