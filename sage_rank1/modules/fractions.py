"""Quotients of invariants, such as absolute invariants. They are not reduced, since that would expand them."""

from __future__ import annotations

from contextlib import suppress
from operator import methodcaller
from typing import Self

from sage.categories.fields import Fields
from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Expression, FieldElement
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..evaluation.values import read_point
from ..reading.lists import integer
from ..runtime.kinds import IntegerLike, Value
from ..runtime.parents import NAMES, NUMBERS, TABLES, Call, StoredAsCall, lacks
from .graded_module import GradedModule
from .invariant import Invariant

APART = "work with numerator() and denominator(), or with lift()"


def _bracketed(text: str) -> str:
    return text if text.replace("^", "").replace("_", "").isalnum() else f"({text})"


@lacks(f"{NUMBERS} abs additive_order factor is_prime is_square multiplicative_order order sqrt subs substitute", APART)
class InvariantFraction(StoredAsCall, FieldElement):
    """
    A quotient of two invariants. It is called on what they are called on, and is never expanded for that.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: i, j = SU2Rep([4]).invariants().gens()
        sage: x = polygen(QQ)
        sage: absolute = i^3 / j^2
        sage: absolute(x^3 + x + 1), absolute(5*(x + 2)^3 + 5*(x + 2) + 5)
        (-1/27, -1/27)
    """

    def __init__(self, field: Parent, numerator: Invariant, denominator: Invariant) -> None:
        FieldElement.__init__(self, field)
        self._top, self._bottom = numerator, denominator

    def __reduce__(self) -> Call:
        return self.parent(), (self._top, self._bottom)

    def _new(self, numerator: Invariant, denominator: Invariant) -> Self:
        if not denominator:
            raise ZeroDivisionError("division by zero")
        return type(self)(self.parent(), numerator, denominator)

    def _add_(self, other: Self) -> Self:
        if self._bottom == other._bottom:
            return self._new(self._top + other._top, self._bottom)
        return self._new(self._top * other._bottom + other._top * self._bottom, self._bottom * other._bottom)

    def _neg_(self) -> Self:
        return self._new(-self._top, self._bottom)

    def _sub_(self, other: Self) -> Self:
        return self._add_(-other)

    def _mul_(self, other: Self) -> Self:
        return self._new(self._top * other._top, self._bottom * other._bottom)

    def _div_(self, other: Self) -> Self:
        return self._mul_(~other)

    def __invert__(self) -> Self:
        return self._new(self._bottom, self._top)

    def __pow__(self, k: IntegerLike, modulus: None = None) -> Self:
        k = integer(k, "the exponent")
        return self._new(self._top**k, self._bottom**k) if k >= 0 else (~self) ** -k

    def __bool__(self) -> bool:
        return bool(self._top)

    def _richcmp_(self, other: Self, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._top * other._bottom == other._top * self._bottom) == (op == op_EQ)

    def __hash__(self) -> int:
        with suppress(TypeError):
            return hash(self._as_invariant())
        return hash(self.degree())

    def _as_invariant(self) -> Invariant:
        """Return the quotient as an invariant, if the denominator divides."""
        quotient = self._top._exact_quotient(self._bottom)
        if quotient is None:
            raise TypeError("the denominator of this quotient does not divide its numerator")
        return quotient

    def _written(self, top: str, bottom: str) -> str:
        return top if bottom == "1" else f"{_bracketed(top)}/{_bracketed(bottom)}"

    def _repr_(self) -> str:
        return self._written(repr(self._top), repr(self._bottom))

    def __str__(self) -> str:
        return self._written(str(self._top), str(self._bottom))

    def _interface_init_(self, interface: object = None) -> str:
        return str(self)

    def _latex_(self) -> str:
        return rf"\frac{{{latex(self._top)}}}{{{latex(self._bottom)}}}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle \frac{{{self._top._shown_latex()}}}{{{self._bottom._shown_latex()}}}$"

    def _symbolic_(self, ring: Parent) -> Expression:
        return ring(self._top) / ring(self._bottom)

    def __call__(self, *point: Value) -> Value:
        algebra = self.parent().ring()
        values = algebra._values(read_point(algebra._action(), point))
        top, bottom = (f._evaluated(values, point) for f in (self._top, self._bottom))
        if (bottom == 0).any() if hasattr(bottom, "shape") else not bottom:
            raise ZeroDivisionError("the denominator vanishes at this point, or at one of this batch")
        return top / bottom

    def numerator(self) -> Invariant:
        """
        Return the numerator as it was built. It may share factors with the denominator.

        OUTPUT: an invariant

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: f, g = CircleRep([1, -1, -2]).invariants().gens()
            sage: (f / g).numerator()
            x1*x2
        """
        return self._top

    def denominator(self) -> Invariant:
        """
        Return the denominator as it was built.

        OUTPUT: an invariant

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: f, g = CircleRep([1, -1, -2]).invariants().gens()
            sage: (f / g).denominator()
            x1^2*x3
        """
        return self._bottom

    def degree(self) -> Integer:
        """
        Return the degree of the numerator less that of the denominator. An absolute invariant has degree 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: f, g = CircleRep([1, -1, -2]).invariants().gens()
            sage: (f^3 / g^2).degree()
            0
        """
        return self._top.degree() - self._bottom.degree() if self else Integer(-1)

    def lift(self) -> FractionFieldElement:
        """
        Return the quotient of the two polynomials, expanded and reduced.

        OUTPUT: a rational function of the coordinates

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: f, g = CircleRep([1, -1, -2]).invariants().gens()
            sage: (f / g).lift()
            x2/(x1*x3)
        """
        return self._top.lift() / self._bottom.lift()


@lacks(
    f"{NAMES} {TABLES} algebraic_closure derivation derivation_module epsilon frobenius_endomorphism inject_variables "
    "is_perfect localization magma_generators objgen objgens semigroup_generators trivial_representation zeta "
    "zeta_order",
    "work in ring()",
)
class InvariantField(StoredAsCall, UniqueRepresentation, Parent):
    """
    The field of the quotients of some invariants; ``Frac(R)`` returns it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants()
        sage: f, g = R.gens()
        sage: f / g in Frac(R), Frac(R)(f, g) * g == f
        (True, True)
    """

    Element = InvariantFraction

    def __init__(self, algebra: Parent) -> None:
        self._algebra = algebra
        Parent.__init__(self, category=Fields())

    def __reduce__(self) -> Call:
        return methodcaller("fraction_field"), (self._algebra,)

    def _repr_(self) -> str:
        text = repr(self._algebra)
        return f"Quotients of {'' if text.startswith('All') else 'the '}{text[0].lower()}{text[1:]}"

    def _latex_(self) -> str:
        return rf"\mathrm{{Frac}}\left({latex(self._algebra)}\right)"

    def _coerce_map_from_(self, other: Parent) -> bool:
        return bool(self._algebra.has_coerce_map_from(other.ring() if isinstance(other, InvariantField) else other))

    def _pushout_(self, other: Parent) -> Parent:
        if not (isinstance(other, GradedModule) and other.has_coerce_map_from(self._algebra)):
            raise CoercionException("a quotient of invariants mixes only with invariants; use its lift()")
        return other.fraction_field()

    def _element_constructor_(self, numerator: object, denominator: object = 1) -> InvariantFraction:
        one = self._algebra.one()
        top, bottom = (
            self.element_class(self, *map(self._algebra, (f.numerator(), f.denominator())))
            if isinstance(f, (InvariantFraction, FractionFieldElement))
            else self.element_class(self, self._algebra(f), one)
            for f in (numerator, denominator)
        )
        return top / bottom

    def _an_element_(self) -> InvariantFraction:
        return self(2)

    def ring(self) -> Parent:
        """
        Return the algebra of the invariants.

        OUTPUT: an algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Frac(CircleRep([1, -1]).invariants()).ring()
            Invariants of the representation of S^1 with weights [1, -1]
        """
        return self._algebra

    def characteristic(self) -> Integer:
        """
        Return 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Frac(CircleRep([1, -1]).invariants()).characteristic()
            0
        """
        return ZZ.zero()
