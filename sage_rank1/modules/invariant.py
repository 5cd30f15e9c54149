"""An invariant polynomial, as an element of its algebra."""

from __future__ import annotations

from contextlib import suppress
from functools import wraps
from typing import TYPE_CHECKING, Any, Self, SupportsIndex

from cypari2.gen import Gen
from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.ext.fast_callable import Expression as Tree
from sage.ext.fast_callable import ExpressionTreeBuilder
from sage.interfaces.interface import Interface, InterfaceElement
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement, Element, Expression, Matrix
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..arithmetic.exponents import Exponent
from ..evaluation.values import Held, read_point
from ..polynomials.rings import aligned, power, product
from ..reading.lists import integer, natural
from ..reading.polynomials import terms_of
from ..reading.scalars import as_sage
from ..runtime.kinds import IntegerLike, Scalar, Value
from ..runtime.parents import Call, Lacking, lacks
from ..runtime.threads import require_pari
from .divisors import Divisors, InvariantFactorization
from .elements import CHEAP, PolynomialClass

if TYPE_CHECKING:
    from sympy import Basic


NO_DERIVATIVE = "on shell, equal elements have different derivatives; differentiate the polynomial lift()"


@lacks("abs crt inverse_mod tensor xgcd", "work with the polynomial that lift() returns")
@lacks("length support_of_term", "use number_of_terms() or exponents()")
class Invariant(PolynomialClass, CommutativeAlgebraElement):
    """
    An invariant polynomial. It also has the methods of the polynomial :meth:`lift`, such as ``coefficients``.

    It can be called on a point or a batch, in any of the ways of :ref:`points`. That expands no generator.


    Questions of divisibility are answered for the algebra of invariants, which need not have unique factorisation.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants()
        sage: f, g = R.gens()
        sage: h = f^2 - g/2; h
        x1^2*x2^2 - 1/2*x1^2*x3
        sage: h.degree(), h(1, 2, 4), h in R
        (4, 2, True)
    """

    def __init__(self, algebra: Parent, polynomial: Held) -> None:
        CommutativeAlgebraElement.__init__(self, algebra)
        self._hold(polynomial)

    def __reduce__(self) -> Call:
        return self._stored() or (self.parent(), (terms_of(self._value),))

    def __bool__(self) -> bool:
        return self._is_nonzero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PolynomialClass) and other.parent()._space.target is not None:
            return other == self
        if isinstance(other, MPolynomial):
            self.parent()._require_plain_names(other.parent())
        return CommutativeAlgebraElement.__eq__(self, as_sage(other))

    def __ne__(self, other: object) -> bool:
        equal = self == other
        return not equal if isinstance(equal, bool) else CommutativeAlgebraElement.__ne__(self, other)

    def __hash__(self) -> int:
        value = self._fingerprint()
        return hash(self._normal() if value is None else value)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(self.parent()._action().ring.zero(), name):
            raise AttributeError(f"an invariant has no attribute {name!r}")
        if name in ("derivative", "diff", "gradient") and self.parent()._space.moving_pairs():
            return Lacking(name, NO_DERIVATIVE)
        method = getattr(self._value, name)
        if not callable(method):
            return method

        @wraps(method)
        def on_the_lift(*arguments: object, **named: object) -> object:
            try:
                return method(*[f.lift() if isinstance(f, Invariant) else f for f in arguments], **named)
            except (AttributeError, IndexError, ValueError) as error:
                if isinstance(error, ValueError) and self:  # for 0, Sage speaks of an empty max()
                    raise
                raise ValueError(f"Sage's {name}() does not apply to the polynomial {self} in this way") from error

        return on_the_lift

    def __dir__(self) -> list[str]:
        of_polynomials = [name for name in dir(self.parent()._action().ring.zero()) if not name.startswith("_")]
        return sorted({*CommutativeAlgebraElement.__dir__(self), *of_polynomials})

    def _mul_(self, other: Invariant) -> Self:
        if sums := self._sums(other):
            return self.parent()._element(sums[0].transvectant(sums[1], 0))
        return self.parent()._class_of(product(self._value, other._value))

    def __pow__(self, k: IntegerLike, modulus: None = None) -> Element:
        k = integer(k, "the exponent")
        if k >= 0 and self._sum is not None:
            return self.parent()._element(self._sum.power(k))
        return self.parent()._class_of(power(self._value, k)) if k >= 0 else (1 / self) ** -k

    def _lmul_(self, scalar: Element) -> Self:
        return self._scaled(scalar)

    def _constant(self) -> Element:
        """Return a constant invariant as a number."""
        if not self._value.is_constant():
            raise TypeError(f"{self} is not constant")
        return self._value.constant_coefficient()

    def _rational_(self) -> Rational:
        return QQ(self._constant())

    def _integer_(self, ring: Parent = ZZ) -> Integer:
        return ZZ(self._constant())

    def __int__(self) -> int:
        return int(self._constant())

    def __float__(self) -> float:
        return float(self._constant())

    def _polynomial_(self, ring: Parent) -> Element:
        return self._in_ring(self._value, ring)

    def _interface_(self, interface: Interface) -> InterfaceElement:
        return interface(self._value)

    _gap_ = _singular_ = _interface_

    def _libgap_(self) -> Element:
        return self._value._libgap_()

    def _magma_init_(self, magma: Interface) -> str:
        return str(self._value._magma_init_(magma))

    def __pari__(self) -> Gen:
        return self._value.__pari__()

    def _mpoly_dict_recursive(self, *arguments: object) -> dict[Exponent, Scalar]:
        return self._value._mpoly_dict_recursive(*arguments)

    def _symbolic_(self, ring: Parent) -> Expression:
        return ring(self._value)

    def _sympy_(self) -> Basic:
        return SR(self._value)._sympy_()

    def __call__(self, *values: Value, tolerance: float | None = None, **named: object) -> Value:
        if named and not values:
            return self.subs(**named)
        space, is_square = self.parent()._space, any([isinstance(x, Matrix) and x.is_square() for x in values])
        # Sage's polynomials take a matrix for a coordinate.
        has_matrices = is_square and len(values) == self.parent()._action().count
        if not named and (not has_matrices or any([block.tensor for block in space.blocks()])):
            return self._called(values, tolerance)
        return self._as_sage_calls(self._value, values, named)

    def gradient_at(self, *point: Value, tolerance: float | None = None) -> Value:
        """
        Return the gradient at a point or on a batch, exact or floating. It expands no generator.

        INPUT:

        - ``point`` -- in any of the ways of :ref:`points`
        - ``tolerance`` -- (default: relative to the rounding) the absolute error allowed in symmetries and traces

        OUTPUT: the partial derivatives, as a vector or along the last axis of an array. For a tensor `T`, it is the
        tensor `G` of the same shape with `df = G : dT`; for several, a tuple of those.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([2]).invariants().gen().gradient_at(1, 5, 3)
            (-12, 10, -4)
            sage: R = TensorRep(O2Group(), '(ij)').invariants(); x11, x12, x22 = R.ambient().gens()
            sage: R(x11*x22 - x12^2).gradient_at([[1, 2], [2, 5]])
            [ 5 -2]
            [-2  1]
        """
        algebra = self.parent()
        if algebra._space.moving_pairs():
            raise ValueError(NO_DERIVATIVE)
        return algebra._gradients([self], read_point(algebra._action(), point, tolerance))[0]

    def _fast_callable_(self, builder: ExpressionTreeBuilder) -> Tree:
        action = self.parent()._action()
        try:
            variables = [builder.var(name) for name in action.coordinate_names()]
        except ValueError:
            raise ValueError("name all coordinates, as in fast_callable(f, vars=f.parent().ambient().gens())") from None
        is_short = self._sum is None or self._sum.size() <= CHEAP or action.space.auxiliary
        if is_short and not action.space.moving_pairs():  # on shell, each point must be checked
            return self._value._fast_callable_(builder)
        return builder.call(lambda *point: self(*point), *variables)  # a long chain stays unexpanded

    def degree(self, *variable: object, **named: object) -> Integer:
        """
        Return the total degree, which is -1 for 0.

        INPUT:

        - ``variable`` -- (optional) a coordinate, for the degree in that alone
        - ``named`` -- the further arguments of a polynomial's ``degree``

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.degree() for f in SU2Rep([5]).invariants().gens()]
            [4, 8, 12, 18]
        """
        known = None if variable or named else self._known_degree()
        return Integer(self.__getattr__("degree")(*variable, **named)) if known is None else known

    def order(self) -> Integer:
        """
        Return 0 for an invariant of binary forms, as its order in `X, Y`. Otherwise return the additive order.

        OUTPUT: an integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([5]).invariants().gen().order()
            0
        """
        return Integer(0) if self and self.parent()._system() else self.additive_order()

    def subs(self, fixed: object = None, **named: object) -> Value:
        """
        Substitute in the polynomial.

        INPUT:

        - ``fixed`` -- (optional) a dict from variables to values, or an equation
        - ``named`` -- values by the name of their variable

        OUTPUT: the value, or a polynomial in the variables that are left

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().gen().subs(x1=3)
            3*x2
        """
        return self._substituted(self._value, fixed, named)

    substitute = subs

    def numerical_approx(self, prec: int | None = None, digits: int | None = None, algorithm: None = None) -> Element:
        """
        Return a constant as a floating-point number.

        INPUT:

        - ``prec`` -- (optional) the precision in bits
        - ``digits`` -- (optional) the precision in decimal digits
        - ``algorithm`` -- (optional) ignored

        OUTPUT: a floating-point number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R(1/2).n(digits=3)
            0.500
        """
        return self._constant().numerical_approx(prec, digits)

    def is_gen(self) -> bool:
        """
        Return whether this is one of the algebra's ``gens()``.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: f, g = R.gens()
            sage: f.is_gen(), (f*g).is_gen()
            (True, False)
        """
        return self in self.parent().gens(max_degree=max(self.degree(), 0))

    is_generator = is_gen

    def lift(self) -> MPolynomial:
        """
        Return this invariant as a polynomial; on shell, an invariant polynomial in its class.

        OUTPUT: a polynomial of the ambient ring

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().gen().lift().parent()
            Multivariate Polynomial Ring in x1, x2 over Rational Field
        """
        return self._value

    # Units, divisors and roots, which answer for the algebra of invariants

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
        """Return the invariant divisors of a polynomial, for a ``method`` that needs them."""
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
        powers, *others = divisors.factorisations(2)
        if others:
            raise ArithmeticError(f"{self} has several factorisations into irreducible invariants; use lift().factor()")
        factors = [(algebra._element(divisors.polynomial(e)), k) for e, k in powers.items()]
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
        if sums := self._sums(divisor):
            cancelled = sums[0].over(sums[1])
            if cancelled is not None:
                return self.parent()._element(cancelled)
            if not sums[1].may_divide(sums[0]):
                return None
        quotient, rest = self.quo_rem(divisor)
        return None if rest else quotient

    def _floordiv_(self, other: Self) -> Self:
        return self.quo_rem(other)[0]

    def _mod_(self, other: Self) -> Self:
        return self.reduce(other)
