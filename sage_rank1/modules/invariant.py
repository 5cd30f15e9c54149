"""An invariant polynomial, as an element of its algebra."""

from __future__ import annotations

from functools import wraps
from typing import TYPE_CHECKING, Any, Self

from cypari2.gen import Gen
from sage.interfaces.interface import Interface, InterfaceElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement, Element, Expression, Matrix
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..polynomials.recipes import Recipe
from ..polynomials.rings import power, product
from ..reading.integers import integer, one_or_several
from ..reading.polynomials import terms_of
from ..reading.scalars import as_sage
from ..residues.problem import Exponent
from ..runtime.inherited import lacks
from ..runtime.kinds import IntegerLike, Scalar, Value
from ..runtime.public import Call
from .divisibility import Divisibility
from .elements import PolynomialClass

if TYPE_CHECKING:
    from sympy import Basic


@lacks("abs crt inverse_mod tensor xgcd", "work with the polynomial that lift() returns")
@lacks("length support_of_term", "use number_of_terms() or exponents()")
class Invariant(Divisibility):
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

    def __init__(self, algebra: Parent, polynomial: MPolynomial | Recipe) -> None:
        CommutativeAlgebraElement.__init__(self, algebra)
        self._hold(polynomial)

    def __reduce__(self) -> Call:
        return self._stored() or (self.parent(), (terms_of(self._value),))

    def __bool__(self) -> bool:
        return self._is_nonzero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PolynomialClass) and other.parent()._space.target is not None:
            return other == self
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
        method = getattr(self._value, name)
        if not callable(method):
            return method

        @wraps(method)
        def on_the_lift(*arguments: object, **named: object) -> object:
            try:
                return method(*[f.lift() if isinstance(f, Invariant) else f for f in arguments], **named)
            except (AttributeError, IndexError) as error:
                raise ValueError(f"Sage's {name}() does not apply to the polynomial {self} in this way") from error

        return on_the_lift

    def __dir__(self) -> list[str]:
        return sorted(
            {
                *CommutativeAlgebraElement.__dir__(self),
                *(n for n in dir(self.parent()._action().ring.zero()) if n[0] != "_"),
            }
        )

    def _mul_(self, other: Invariant) -> Self:
        if recipes := self._recipes(other):
            return self.parent()._element(recipes[0].transvectant(recipes[1], 0))
        return self.parent()._class_of(product(self._value, other._value))

    def __pow__(self, k: IntegerLike, modulus: None = None) -> Element:
        k = integer(k, "the exponent")
        if k >= 0 and self._recipe is not None:
            return self.parent()._element(self._recipe.power(k))
        return self.parent()._class_of(power(self._value, k)) if k >= 0 else (1 / self) ** -k

    def _lmul_(self, scalar: Element) -> Self:
        return self._scaled(scalar)

    def _constant(self) -> Element:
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

    def __call__(self, *values: Value, **named: object) -> Value:
        if named and not values:
            return self.subs(**named)
        if named:
            return self._value(
                *map(as_sage, one_or_several(values[0], "value") if len(values) == 1 else values), **named
            )
        blocks, is_square = self.parent()._space.blocks(), [isinstance(x, Matrix) and x.is_square() for x in values]
        if any(is_square) and len(values) == self.parent()._action().count and not any(b.tensor for b in blocks):
            return self._value(*values)  # a matrix for a coordinate, as Sage's polynomials take it
        return self._called(values)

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
        if self._recipe is None or variable or named:
            return Integer(self.__getattr__("degree")(*variable, **named))
        return Integer(self._pruned().degree())

    def order(self) -> Integer:
        """
        Return 0 for an invariant of binary forms, as its order in `X, Y`. Otherwise return the additive order.

        OUTPUT: an integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([5]).invariants().gen().order()
            0
        """
        return Integer(0) if self and self.parent()._frame() else self.additive_order()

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
