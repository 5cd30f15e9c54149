"""Sparse Laurent polynomials over the integers, on FLINT's ``fmpz_mpoly``."""

from __future__ import annotations

from collections.abc import Iterator
from operator import add, sub

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from ...arithmetic.exponents import Exponent, Terms, collect
from ...runtime.cache import cached
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs

UNEXPANDED = "keep it unexpanded and ask for H[d], series(prec), laurent(m) or hilbert_function(d)"

# Listing fewer terms than this is over before any progress would show.
MANY_TERMS = 10**5


@cached(64)
def _context(rank: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("x", rank), "lex")


def require_terms(count: int, rank: int, bits: int = 0) -> None:
    """Refuse a numerator of ``count`` terms that could not be handed to Sage."""
    if count > costs.UNWATCHED_TERMS:
        size = count * (costs.SAGE_TERM + costs.SAGE_TERM_VARIABLE * rank + bits // 2)
        require(size, f"a numerator of up to {approximately(count)} terms", UNEXPANDED)


class Sparse:
    """A polynomial times the monomial with exponent ``shift``, which may be negative."""

    __slots__ = ("polynomial", "shift")

    def __init__(self, polynomial: fmpz_mpoly, shift: Exponent) -> None:
        self.polynomial, self.shift = polynomial, shift

    @staticmethod
    def from_terms(terms: Terms, rank: int) -> Sparse:
        """Return the polynomial with these terms."""
        shift = tuple(map(min, zip(*terms))) if terms else (0,) * rank
        if any(shift):
            terms = {tuple(map(sub, e, shift)): c for e, c in terms.items()}
        return Sparse(_context(rank).from_dict(terms), shift)

    def __len__(self) -> int:
        return len(self.polynomial)

    def bytes(self) -> int:
        """Estimate the memory held, with a copy in Sage."""
        return len(self) * (80 + 8 * len(self.shift))

    def sparse(self) -> Sparse:
        """Return this polynomial."""
        return self

    def items(self) -> Iterator[tuple[Exponent, int]]:
        """Iterate over the terms in falling lexicographic order, one at a time, so that an interrupt gets through."""
        polynomial, shift = self.polynomial, self.shift
        monomial, coefficient = polynomial.monomial, polynomial.coefficient
        places = steps(range(len(self)), "listing terms") if len(self) > MANY_TERMS else range(len(self))
        if any(shift):
            for i in places:
                yield tuple(map(add, map(int, monomial(i)), shift)), int(coefficient(i))
        else:
            for i in places:
                yield tuple(map(int, monomial(i))), int(coefficient(i))

    def coefficient(self, exponent: Exponent) -> int:
        """Return one coefficient."""
        unshifted = tuple(map(sub, exponent, self.shift))
        return int(self.polynomial[unshifted]) if min(unshifted) >= 0 else 0

    def top(self) -> Exponent:
        """Return the greatest exponent of each variable."""
        return tuple(map(add, map(int, self.polynomial.degrees()), self.shift))

    def shifted(self, exponent: Exponent) -> Sparse:
        """Multiply by a monomial."""
        return Sparse(self.polynomial, tuple(map(add, self.shift, exponent)))

    def rebased(self, shift: Exponent) -> fmpz_mpoly:
        """Return the FLINT polynomial that equals this one when multiplied by the monomial ``shift``."""
        if shift == self.shift:
            return self.polynomial
        term = self.polynomial.context().term
        up = term(1, tuple([max(old - new, 0) for old, new in zip(self.shift, shift)]))
        down = tuple([max(new - old, 0) for old, new in zip(self.shift, shift)])
        return self.polynomial * up / term(1, down) if any(down) else self.polynomial * up

    def __add__(self, other: Sparse) -> Sparse:
        if not other.polynomial:
            return self
        if not self.polynomial:
            return other
        shift = tuple(map(min, self.shift, other.shift))
        return Sparse(self.rebased(shift) + other.rebased(shift), shift)

    def __mul__(self, other: Sparse) -> Sparse:
        box = 1
        for first, second in zip(self.polynomial.degrees(), other.polynomial.degrees()):
            box *= max(int(first + second) + 1, 0)
        require_terms(min(box, len(self) * len(other)), len(self.shift))
        return self.product(other)

    def product(self, other: Sparse) -> Sparse:
        """Multiply with no check of the size, for a caller that knows it."""
        return Sparse(self.polynomial * other.polynomial, tuple(map(add, self.shift, other.shift)))

    def times(self, number: int) -> Sparse:
        """Multiply by an integer."""
        return self if number == 1 else Sparse(self.polynomial * number, self.shift)

    def over(self, number: int) -> Sparse:
        """Divide by an integer that divides every coefficient."""
        return self if number == 1 else Sparse(self.polynomial / number, self.shift)

    def _binomial(self, exponent: Exponent) -> tuple[fmpz_mpoly, Exponent]:
        """Return `1 - x^e` as a polynomial, and the monomial that it was multiplied by."""
        below = tuple([-e if e < 0 else 0 for e in exponent])
        above = tuple(map(add, exponent, below))
        return self.polynomial.context().from_dict({below: 1, above: -1}), below

    def times_binomial(self, exponent: Exponent) -> Sparse:
        """Multiply by `1 - t^{exponent}`."""
        require_terms(2 * len(self.polynomial), len(exponent))
        binomial, below = self._binomial(exponent)
        return Sparse(self.polynomial * binomial, tuple(map(sub, self.shift, below)))

    def over_binomial(self, exponent: Exponent) -> Sparse | None:
        """Return the quotient by `1 - t^{exponent}`, or ``None`` if there is a remainder."""
        if not self.polynomial:
            return self
        span = self.span(exponent)
        if span < 1 or (span > costs.SHORT_SPAN and not self._has_small_quotient(exponent)):
            return None
        binomial, below = self._binomial(exponent)
        try:
            return Sparse(self.polynomial / binomial, tuple(map(add, self.shift, below)))
        except DomainError:
            return None

    def span(self, exponent: Exponent) -> int:
        """Bound the number of steps of ``exponent`` between two terms."""
        return min([int(degree) // abs(e) for degree, e in zip(self.polynomial.degrees(), exponent) if e])

    def _has_small_quotient(self, exponent: Exponent) -> bool:
        # A few terms can have a vast quotient, so count its terms, line by line, before FLINT builds it.
        axis = next(i for i, e in enumerate(exponent) if e)
        lines: dict[Exponent, tuple[int, int]] = {}
        count = 0
        for monomial, coefficient in self.items():
            position = monomial[axis] // exponent[axis]
            line = tuple([m - position * e for m, e in zip(monomial, exponent)])
            total, last = lines.get(line, (0, 0))
            count += abs(position - last) if total else 0
            lines[line] = total + coefficient, position
        if any(total for total, _ in lines.values()):
            return False
        require_terms(count, len(exponent))
        return True

    def may_vanish(self, direction: Exponent, k: int) -> bool:
        """Return ``False`` only if the `k`-th cyclotomic polynomial of `t^{direction}` is no divisor."""
        return k <= self.span(direction) * (k.bit_length() + 1)  # k / phi(k) is at most that factor

    def deflated(self, k: int) -> Sparse:
        """Divide every exponent by ``k``, which divides them all."""
        if k == 1 or not self.polynomial:
            return self
        shift = tuple([e // k for e in self.shift])
        polynomial = self.rebased(tuple([e * k for e in shift]))
        return Sparse(polynomial.deflate([k] * len(shift)), shift)

    def euler_derivative(self, offset: int) -> Sparse:
        """Apply `z d/dz + offset`, where `z` is the last variable."""
        last = len(self.shift) - 1
        derivative = self.polynomial.derivative(last) * self.polynomial.context().gen(last)
        return Sparse(derivative + self.polynomial * (offset + self.shift[-1]), self.shift)

    def constant_term(self, rank: int) -> Terms:
        """Return the terms that involve only the first ``rank`` variables."""
        polynomial, rest = self.polynomial, self.shift[rank:]
        if max(rest, default=0) > 0:
            return {}
        if not rank:
            return collect([((), int(polynomial[tuple([-e for e in rest])]))])
        if rest:
            polynomial //= polynomial.context().term(1, (0,) * rank + tuple([-e for e in rest]))
            polynomial = polynomial.subs(dict.fromkeys(range(rank, len(self.shift)), 0))
            polynomial = polynomial.project_to_context(_context(rank))
        return dict(Sparse(polynomial, self.shift[:rank]).items())

    def wrapped(self, modulus: int) -> Sparse:
        """Reduce the exponents of the last variable, none of which is negative, modulo a number."""
        whole = self.rebased((*self.shift[:-1], 0))
        return Sparse(whole % (whole.context().gens()[-1] ** modulus - 1), (*self.shift[:-1], 0))

    def by_last_exponent(self, modulus: int) -> dict[int, Sparse]:
        """Set the last variable to 1, keeping apart the residues of its exponent."""
        rank = len(self.shift) - 1
        if modulus == 1:
            polynomial = self.polynomial.subs({rank: 1}).project_to_context(_context(rank))
            return {0: Sparse(polynomial, self.shift[:-1])}
        classes: dict[int, list[tuple[Exponent, int]]] = {}
        for exponent, coefficient in self.items():
            classes.setdefault(exponent[-1] % modulus, []).append((exponent[:-1], coefficient))
        return {residue: Sparse.from_terms(collect(terms), rank) for residue, terms in classes.items()}
