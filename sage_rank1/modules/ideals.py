r"""
Ideals of an algebra of invariants, and the quotients by them.

Averaging is linear over the invariants `R`, so `IS \cap R = I` in the ring `S` of all polynomials. A Groebner basis
in `S` therefore decides membership, and the average of a normal form names a class modulo `I`.
"""

from __future__ import annotations

from functools import cached_property
from operator import methodcaller

from sage.rings.ideal import Ideal_generic
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.quotient_ring import QuotientRing_generic
from sage.rings.quotient_ring_element import QuotientRingElement
from sage.structure.richcmp import op_EQ, op_GE, op_GT, op_LE, op_LT, op_NE

from ..polynomials.rings import remainder
from ..runtime.parents import NAMES, NUMBERS, TABLES, lacks
from .invariant import Invariant

PRESENTED = "work in generator_ring(), with the ideal of relations() and of the express(f) of the generators"


@lacks(
    "absolute_norm associated_primes embedded_primes free_resolution graded_free_resolution is_maximal is_primary "
    "is_prime minimal_associated_primes norm primary_decomposition",
    PRESENTED,
)
@lacks(f"{NUMBERS} inverse multiplicative_order order subs substitute", "it has no meaning for an ideal")
class InvariantIdeal(Ideal_generic):
    """
    An ideal of an algebra of invariants; ``R.ideal(generators)`` returns it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants()
        sage: f, g = R.gens()
        sage: f*g in R.ideal(f), g in R.ideal(f), R.quotient(R.ideal(f))(f + g)
        (True, False, x1^2*x3)
    """

    @cached_property
    def _basis(self) -> list[MPolynomial]:
        """A Groebner basis, among all polynomials."""
        return self.ring()._action().ideal([f.lift() for f in self.gens()])

    def _contains_(self, f: Invariant) -> bool:
        return not remainder(f.lift(), self._basis)

    def __contains__(self, value: object) -> bool:
        return value in self.ring() and self._contains_(self.ring()(value))

    def _richcmp_(self, other: InvariantIdeal, op: int) -> bool:
        below, above = (all(f in second for f in first.gens()) for first, second in [(self, other), (other, self)])
        same = below and above
        answers = {
            op_EQ: same,
            op_NE: not same,
            op_LE: below,
            op_GE: above,
            op_LT: below and not above,
            op_GT: above and not below,
        }
        return answers[op]

    def __hash__(self) -> int:
        return hash(self.ring())  # equal ideals can have any generators

    def __reduce__(self) -> tuple[object, ...]:
        return methodcaller("ideal", list(self.gens())), (self.ring(),)

    def reduce(self, f: object) -> Invariant:
        """
        Return the invariant that stands for the class of ``f`` modulo this ideal.

        INPUT:

        - ``f`` -- an invariant

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.ideal(R.gen() - 2).reduce(R.gen()^3)
            8
        """
        algebra = self.ring()
        return algebra.reynolds(remainder(algebra(f).lift(), self._basis))

    def is_trivial(self) -> bool:
        """
        Return whether this is the zero ideal or the whole algebra.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.ideal(R.gen(), R.gen() + 1).is_trivial()
            True
        """
        return not any(self.gens()) or 1 in self

    def gen(self, i: int = 0) -> Invariant:
        """
        Return one of the given generators.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().ideal(3).gen()
            3
        """
        return self.gens()[i]

    def is_principal(self) -> bool:
        """
        Return ``True`` if one of the given generators, or 1, generates this ideal; no other is tried.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.ideal(R.gen()^2, R.gen()).is_principal()
            True
        """
        if self.is_trivial() or any(self <= self.ring().ideal(f) for f in self.gens()):
            return True
        raise NotImplementedError(f"none of the given generators is enough; to decide, {PRESENTED}")

    def divides(self, other: InvariantIdeal) -> bool:
        """
        Return whether this ideal contains ``other``, as Sage's principal ideals do.

        INPUT:

        - ``other`` -- another ideal

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.ideal(R.gen()).divides(R.ideal(R.gen()^2))
            True
        """
        return self >= other


@lacks(
    f"{NUMBERS} abs additive_order order inverse inverse_of_unit is_nilpotent is_prime is_square lc lm lt monomials "
    "multiplicative_order reduce sqrt subs substitute variables",
    PRESENTED,
)
class InvariantClass(QuotientRingElement):
    """
    An invariant modulo an ideal.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1]).invariants()
        sage: R.quotient(R.ideal(R.gen()^2))(R.gen())^2
        0
    """

    def __reduce__(self) -> tuple[object, ...]:
        return self.parent(), (self.lift(),)

    def _repr_(self) -> str:
        return repr(self.lift())

    def _richcmp_(self, other: InvariantClass, op: int) -> bool:
        return self.lift()._richcmp_(other.lift(), op)

    def __hash__(self) -> int:
        return hash(self.lift())

    def is_unit(self) -> bool:
        """
        Return whether this class has an inverse.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.quotient(R.ideal(R.gen()^2))(1 + R.gen()).is_unit()
            True
        """
        return 1 in self.parent().defining_ideal() + self.lift().parent().ideal(self.lift())


@lacks(
    f"{TABLES} derivation derivation_module epsilon fraction_field free_module frobenius_endomorphism ideal "
    "is_field is_integral_domain is_integrally_closed krull_dimension localization magma_generators nilradical order "
    "principal_ideal quo quotient quotient_ring representation semigroup_generators term_order trivial_representation "
    "unit_ideal zero_ideal zeta zeta_order",
    PRESENTED,
)
@lacks(f"{NAMES} inject_variables", "the generators of a quotient have no names")
class InvariantQuotient(QuotientRing_generic):
    """
    An algebra of invariants modulo an ideal; ``R.quotient(I)`` returns it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants()
        sage: R.quotient(R.ideal(R.gen())).gens()
        (0, x1^2*x3)
    """

    Element = InvariantClass

    def _element_constructor_(self, value: object, coerce: bool = True) -> InvariantClass:
        if isinstance(value, InvariantClass) and value.parent().defining_ideal() <= self.defining_ideal():
            value = value.lift()
        return self.element_class(self, self.cover_ring()(value))

    def __reduce__(self) -> tuple[object, ...]:
        return methodcaller("quotient", self.defining_ideal()), (self.cover_ring(),)

    def characteristic(self) -> Integer:
        """
        Return 0, or 1 for the zero ring.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1]).invariants()
            sage: R.quotient(R.ideal(R.gen())).characteristic()
            0
        """
        return Integer(1 if 1 in self.defining_ideal() else 0)
