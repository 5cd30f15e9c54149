"""
Divisibility among invariants.

Off shell, a quotient of two invariants that is a polynomial is invariant. So the divisors of an invariant are those
products of its irreducible polynomial factors that are invariant. The single factors need not be, and then
factorisation need not be unique: `(x_1 x_3)(x_2 x_4) = (x_1 x_4)(x_2 x_3)` for the weights `1, 1, -1, -1`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from math import prod
from operator import le, sub

from sage.misc.latex import latex
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.factorization import Factorization

from ..arithmetic.exponents import Exponent
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from ..runtime.threads import require_pari

# Memory for each divisor that is tested for invariance.
BYTES_PER_DIVISOR = 10**4


class InvariantFactorization(Factorization):
    """A factorisation that brackets each factor: Sage would print the square of ``x1*x2`` as ``x1*x2^2``."""

    def _written(self, text: Callable[[object], str], factor: str, power: str, times: str) -> str:
        parts = [factor % text(p) + (power % k if k != 1 else "") for p, k in self]
        if self.unit() != 1 or not parts:
            parts.insert(0, text(self.unit()))
        return times.join(parts)

    def _repr_(self) -> str:
        return self._written(str, "(%s)", "^%s", " * ")

    def _latex_(self) -> str:
        return self._written(latex, r"\left(%s\right)", "^{%s}", r" \cdot ")


class Divisors:
    """The invariant divisors of a non-zero polynomial, each named by the powers of the irreducible factors in it."""

    def __init__(self, f: MPolynomial, is_invariant: Callable[[MPolynomial], bool]) -> None:
        require_pari("factoring")
        factors = [] if f.is_constant() else list(f.factor())
        self._one, self._is_invariant = f.parent().one(), is_invariant
        self._primes = [p for p, _ in factors]
        self.whole: Exponent = tuple(int(k) for _, k in factors)

    def polynomial(self, powers: Exponent) -> MPolynomial:
        """Return one divisor."""
        return prod((p**k for p, k in zip(self._primes, powers)), start=self._one)

    @cached_property
    def irreducibles(self) -> list[Exponent]:
        """The invariant divisors that have no smaller one."""
        places = range(len(self.whole))
        minimal = [tuple(int(i == j) for j in places) for i in places if self._is_invariant(self._primes[i])]
        ranges = [range(1 if any(e[i] for e in minimal) else k + 1) for i, k in enumerate(self.whole)]
        count = prod(map(len, ranges))
        what = f"a search among {approximately(count)} divisors"
        require(BYTES_PER_DIVISOR * count, what, "work with the polynomial lift()")
        for powers in steps(sorted(product(*ranges), key=sum)[1:], "divisors"):
            if not any(all(map(le, e, powers)) for e in minimal) and self._is_invariant(self.polynomial(powers)):
                minimal.append(powers)
        return minimal

    def _factorisations(self, rest: Exponent, among: Sequence[Exponent]) -> Iterator[dict[Exponent, int]]:
        """Iterate over the ways to write a divisor as a product of some irreducibles."""
        if not any(rest):
            yield {}
        elif among and all(any(e[i] for e in among) for i, k in enumerate(rest) if k):
            first = among[0]
            for k in range(min(r // e for r, e in zip(rest, first) if e), -1, -1):
                for others in self._factorisations(tuple(r - k * e for r, e in zip(rest, first)), among[1:]):
                    yield {first: k, **others} if k else others

    def factorisations(self, most: int) -> list[dict[Exponent, int]]:
        """Return up to ``most`` ways to write the polynomial as a product of irreducible invariants."""
        return list(islice(self._factorisations(self.whole, self.irreducibles), most))

    def greatest(self) -> Exponent | None:
        """Return the invariant divisor that all others divide, if there is one."""
        rest = self.whole
        for e in self.irreducibles:
            while all(map(le, e, rest)):
                rest = tuple(map(sub, rest, e))
        powers = tuple(map(sub, self.whole, rest))
        return None if any(rest) and self._beside(powers) else powers

    def _beside(self, powers: Exponent) -> bool:
        """Return whether some invariant divisor does not divide ``powers``."""
        seen = {(0,) * len(powers)}
        queue = list(seen)
        for divisor in queue:
            for e in self.irreducibles:
                larger = tuple(a + b for a, b in zip(divisor, e))
                if larger not in seen and all(map(le, larger, self.whole)):
                    if not all(map(le, larger, powers)):
                        return True
                    seen.add(larger)
                    queue.append(larger)
        return False
