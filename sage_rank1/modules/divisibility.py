"""The methods of an invariant that ask about units, divisors and roots. They answer for the algebra of invariants."""

from __future__ import annotations

from contextlib import suppress
from typing import Self, SupportsIndex

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import CommutativeAlgebraElement, Element
from sage.structure.factorization import Factorization

from ..polynomials.rings import aligned
from ..reading.integers import natural
from ..runtime.pari import require_pari
from .divisors import Divisors, InvariantFactorization
from .elements import PolynomialClass


class Divisibility(PolynomialClass, CommutativeAlgebraElement):
    """One part of :class:`~.invariant.Invariant`."""

    def reduce(self, ideal: object) -> Self:
        """
        Return the invariant that stands for this one modulo an ideal, or modulo what generates one.

        INPUT:

        - ``ideal`` -- an ideal, an invariant, or a list of invariants

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f*g + g).reduce([f])
            x1^2*x3
        """
        return self.parent().ideal(ideal).reduce(self)

    mod = reduce

    def divides(self, other: object) -> bool:
        """
        Return whether ``other`` is a multiple of this invariant in the algebra.

        INPUT:

        - ``other`` -- another invariant

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: f.divides(f*g), f.divides(g)
            (True, False)
        """
        return self.parent()(other) in self.parent().ideal(self)

    def quo_rem(self, other: object) -> tuple[Self, Self]:
        """
        Return a quotient and a remainder in the algebra; the remainder is that of :meth:`reduce`.

        INPUT:

        - ``other`` -- another invariant

        OUTPUT: a pair of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f*g + 1).quo_rem(f)
            (x1^2*x3, 1)
        """
        algebra, divisor = self.parent(), self.parent()(other)
        if not divisor:
            raise ZeroDivisionError("division by zero")
        rest = self.reduce(divisor)
        return algebra._class_of(algebra._action().quotient((self - rest)._value, divisor._value)), rest

    def _require_off_shell(self, method: str) -> None:
        require_pari(f"{method}()")
        if self.parent()._space.moving_pairs():
            raise NotImplementedError(f"{method}() is not available on shell; work with the polynomial lift()")

    def _divisors(self, f: MPolynomial, method: str) -> Divisors:
        if not f.is_constant():
            self._require_off_shell(method)
        if not f:
            raise ArithmeticError(f"{method}() is not defined for 0")
        return Divisors(f, self.parent().__contains__)

    def factor(self) -> Factorization:
        """
        Return the factorisation into irreducible invariants, if there is only one.

        OUTPUT: a factorisation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^2 * g).factor()
            (x1*x2)^2 * (x1^2*x3)
            sage: prod(CircleRep([1, 1, -1, -1]).invariants().gens()[::3]).factor()
            Traceback (most recent call last):
            ...
            ArithmeticError: x1*x2*x3*x4 has several factorisations into irreducible invariants; use lift().factor()
        """
        algebra, divisors = self.parent(), self._divisors(self._value, "factor")
        found, *others = divisors.factorisations(2)
        if others:
            raise ArithmeticError(f"{self} has several factorisations into irreducible invariants; use lift().factor()")
        factors = [(algebra._element(divisors.polynomial(e)), k) for e, k in found.items()]
        unit = self._value.lc() / divisors.polynomial(divisors.whole).lc()
        return InvariantFactorization(factors, algebra(unit), sort=False, simplify=False)

    def is_irreducible(self) -> bool:
        """
        Return whether this is no unit and no product of two non-constant invariants.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: f.is_irreducible(), (f*g).is_irreducible()
            (True, False)
        """
        if self.is_constant():
            return False
        divisors = self._divisors(self._value, "is_irreducible")
        return divisors.irreducibles == [divisors.whole]

    def is_prime(self) -> bool:
        """
        Return whether this generates a prime ideal, where that can be read off the polynomial.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([2]).invariants().gen().is_prime()
            True
        """
        if not self.is_irreducible():
            return False
        if self._divisors(self._value, "is_prime").whole == (1,):
            return True
        raise NotImplementedError(f"{self} is irreducible, but the polynomial is not; decide it in generator_ring()")

    def is_squarefree(self) -> bool:
        """
        Return whether the square of no non-constant invariant divides this one.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: g.is_squarefree(), (f^2).is_squarefree()
            (True, False)
        """
        divisors = self._divisors(self._value or self._value + 1, "is_squarefree")
        return bool(self) and not any(all(2 * k <= n for k, n in zip(e, divisors.whole)) for e in divisors.irreducibles)

    def squarefree_part(self) -> Self:
        """
        Return what is left when the squares are taken out of :meth:`factor`.

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^2 * g).squarefree_part()
            x1^2*x3
        """
        factors = self.factor()
        return self.parent().prod([factors.unit(), *(p for p, k in factors if k % 2)])

    def radical(self) -> Self:
        """
        Return the product of the distinct factors of :meth:`factor`.

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^2 * g).radical() == f*g
            True
        """
        return self.parent().prod(p for p, _ in self.factor())

    def gcd(self, other: object) -> Self:
        """
        Return the common divisor that all other common divisors in the algebra divide, if there is one.

        INPUT:

        - ``other`` -- another invariant

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: f.gcd(g), (f^2).gcd(f*g)
            (1, x1*x2)
        """
        algebra, second = self.parent(), self.parent()(other)
        for f, g in [(self, second), (second, self)]:
            if f.is_unit() or not g:
                return algebra.one() if f.is_unit() else f
        self._require_off_shell("gcd")
        common = gcd(aligned([self._value, second._value]))
        if common in algebra:
            return algebra(common)
        divisors = self._divisors(common, "gcd")
        powers = divisors.greatest()
        if powers is None:
            raise ArithmeticError("the two invariants have no greatest common divisor in the algebra; use lift()")
        return algebra._element(divisors.polynomial(powers))

    def lcm(self, other: object) -> Self:
        """
        Return the least common multiple of the polynomials, if it is invariant.

        INPUT:

        - ``other`` -- another invariant

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^2).lcm(f^3)
            x1^3*x2^3
        """
        self._require_off_shell("lcm")
        multiple = lcm(aligned([self._value, self.parent()(other)._value]))
        if multiple not in self.parent():
            raise NotImplementedError("the least common multiple of the polynomials is not invariant; use lift()")
        return self.parent()(multiple)

    def nth_root(self, n: SupportsIndex) -> Self:
        """
        Return an ``n``-th root in the algebra.

        INPUT:

        - ``n`` -- a positive integer

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^3).nth_root(3)
            x1*x2
        """
        if not self.is_constant():
            self._require_off_shell("nth_root")
        root = self._value.nth_root(natural(n, "n"))
        if root not in self.parent():
            raise ValueError(f"the root {root} is not invariant")
        return self.parent()(root)

    def sqrt(self) -> Self:
        """
        Return a square root in the algebra.

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: (f^2).sqrt()
            x1*x2
        """
        return self.nth_root(2)

    def is_square(self) -> bool:
        """
        Return whether this is the square of an invariant.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([], det=1).invariants().gen().is_square()
            False
        """
        with suppress(ValueError):
            self.sqrt()
            return True
        return False

    def is_nilpotent(self) -> bool:
        """
        Return whether a power vanishes; then the square does.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1]).onshell().gen().is_nilpotent()
            True
        """
        return not (self if self.parent().is_integral_domain() else self * self)

    def is_unit(self) -> bool:
        """
        Return whether this invariant has an inverse.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R(2).is_unit(), (1 + R.gen()).is_unit()
            (True, False)
        """
        constant = self._value.constant_coefficient()
        return bool(constant) and (self - constant).is_nilpotent()

    def inverse_of_unit(self) -> Self:
        """
        Return the inverse.

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R(2).inverse_of_unit()
            1/2
        """
        if not self.is_unit():
            raise (ArithmeticError if self else ZeroDivisionError)(f"{self} has no inverse among the invariants")
        constant = self._value.constant_coefficient()
        return (2 * constant - self)._lmul_(constant**-2)

    def multiplicative_order(self) -> Integer:
        """
        Return the order of a unit.

        OUTPUT: a positive integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R(-1).multiplicative_order()
            2
        """
        self.inverse_of_unit()
        return self._constant().multiplicative_order() if self.is_constant() else infinity

    def __invert__(self) -> Element:
        return self.parent().one() / self

    def _div_(self, other: Self) -> Element:
        if not other:
            raise ZeroDivisionError("division by zero")
        quotient = self._exact_quotient(other)
        return self.parent().fraction_field()(self, other) if quotient is None else quotient

    def _exact_quotient(self, divisor: Self) -> Self | None:
        """Return the quotient by a non-zero invariant, if that is a polynomial. Chains are expanded only then."""
        if divisor.degree() == 0 and divisor.is_constant():
            return self._lmul_(~divisor._value.constant_coefficient())
        if recipes := self._recipes(divisor):
            if (cancelled := recipes[0].over(recipes[1])) is not None:
                return self.parent()._element(cancelled)
            if not recipes[1].may_divide(recipes[0]):
                return None
        quotient, rest = self.quo_rem(divisor)
        return None if rest else quotient

    def _floordiv_(self, other: Self) -> Self:
        return self.quo_rem(other)[0]

    def _mod_(self, other: Self) -> Self:
        return self.reduce(other)
