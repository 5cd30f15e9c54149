"""The quasi-polynomial that a Hilbert function equals in large degrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import methodcaller

from sage.arith.functions import lcm
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..reading.integers import integer, natural
from ..residues.analysis.waves import waves
from ..residues.costs import PRINTING, QUICK
from ..residues.planner.sections import WaveValue
from ..residues.section import Section
from ..runtime.kinds import AnyPolynomial, IntegerLike, Value
from ..runtime.limits import if_small
from ..runtime.progress import steps
from ..runtime.public import Call, Origin, StoredAsCall
from .conversions import rational
from .periodic import Cycle, NotExported, PeriodicFunction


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

    def _memory_(self) -> int:
        return sum(64 * wave.period * wave.order for wave in self._waves) if 0 in self._known else 0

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
        if 0 not in self._known and self._seconds() > QUICK:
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
        return Integer(lcm([f.period() for f in self._from(0)]))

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
