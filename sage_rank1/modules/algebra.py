"""Algebras of invariants."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import SupportsIndex

from sage.categories.algebras import Algebras
from sage.categories.fields import Fields
from sage.categories.pushout import pushout
from sage.categories.rings import Rings
from sage.misc.cachefunc import cached_method
from sage.rings.ideal import Ideal_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.quotient_ring_element import QuotientRingElement
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.parent import Parent

from ..counting.hilbert_function import shell_dimension
from ..counting.volumes import MOST_BITS, minimal_volume
from ..evaluation.gradients import gradients
from ..evaluation.values import read_point
from ..generators.hironaka import Parameter
from ..generators.presentation import Presentation
from ..groups.interface import Quotient
from ..polynomials.action import is_plainly_rational
from ..polynomials.rings import is_wide
from ..polynomials.spans import Word
from ..reading.lists import integers, natural
from ..reading.points import Point
from ..runtime.cache import remember
from ..runtime.kinds import IntegerLike, Integers, MPolynomialRing, Value
from ..runtime.parents import lacks
from ..series.hilbert_series import HilbertSeries
from .defining_ideal import DefiningIdeal
from .elements import adopted
from .fractions import InvariantField, InvariantFraction
from .graded_module import GradedModule, RepresentationLike
from .ideals import InvariantIdeal, InvariantQuotient
from .invariant import Invariant

# The second category is for a field of coefficients that only the matrices will tell.
RATIONAL, CYCLOTOMIC = Algebras(QQ).Commutative(), Algebras(Fields()).Commutative()


@lacks(
    "derivation derivation_module epsilon frobenius_endomorphism has_standard_involution localization magma_generators "
    "semigroup_generators tensor_square trivial_representation",
    "work in generator_ring(), modulo relations()",
)
@lacks("bracket", "invariants commute; V.onshell() has the Poisson bracket")
@lacks("dimension free_module", "ask for krull_dimension(), hilbert_function(d) or basis(d)")
class InvariantAlgebra(GradedModule):
    """
    The invariant polynomials on a representation; ``V.invariants()`` returns it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants(); R
        Invariants of the representation of S^1 with weights [1, -1, -2]
        sage: x1, x2, x3 = R.ambient().gens()
        sage: x1*x2 + 1 in R, x1*x3 in R
        (True, False)
        sage: R(x1*x3)
        Traceback (most recent call last):
        ...
        ValueError: x1*x3 is not invariant: its term x1*x3 has weight -1, not 0
    """

    Element = Invariant

    def __init__(self, representation: RepresentationLike) -> None:
        space, self._is_built = self._make_space(representation.space), False
        super().__init__(
            representation, space, None, base=QQ, category=RATIONAL if is_plainly_rational(space) else CYCLOTOMIC
        )
        self._is_built = True

    def _shape(self) -> Quotient:
        """Return what kind of variety the algebra belongs to; off shell it is a domain."""
        return Quotient.DOMAIN

    def base_ring(self) -> Parent:
        """
        Return the field of the coefficients: the rationals, or the cyclotomic field that the matrices need.

        OUTPUT: a field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).invariants().base_ring()
            Rational Field
        """
        # Sage asks while it builds the parent, and a series must not wait for matrices.
        return self._action().field if self._is_built else QQ

    base = base_ring

    def characteristic(self) -> Integer:
        """
        Return 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).invariants().characteristic()
            0
        """
        return ZZ.zero()

    def _coerce_map_from_base_ring(self) -> None:
        return None

    def _coerce_map_from_(self, other: Parent) -> bool:
        return bool(self.base_ring().has_coerce_map_from(other))

    def _pushout_(self, other: Parent) -> Parent:
        if isinstance(other, InvariantField):
            return other._pushout_(self)
        if isinstance(other, GradedModule):
            raise CoercionException("the elements belong to different algebras or modules")
        self._require_plain_names(other)
        return pushout(self._home(), other)

    def _an_element_(self) -> Invariant:
        return self(2)

    @cached_method
    def ambient(self) -> Parent:
        """
        Return the ring of all polynomials on the representation.

        The variables are the coordinates ``x1, x2, ...``. On shell, those on the dual are ``y1, y2, ...``.

        OUTPUT: a polynomial ring

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2]).onshell().ambient()
            Multivariate Polynomial Ring in x1, x2, y1, y2 over Rational Field
        """
        ring = self._action().ring
        if not (self._space.moving_pairs() and is_wide(ring)):  # Sage cannot form quotients of those
            home = self._home()
            self._embed_in(home, lambda f: home(ring(f.lift())), Rings())
        return ring

    def _read(self, value: object) -> MPolynomial:
        """Return a user's value as a polynomial in the coordinates."""
        if isinstance(value, InvariantFraction):
            value = value._as_invariant()
        if isinstance(value, Invariant):
            (value,) = self._polynomials_of(value)
        elif isinstance(value, QuotientRingElement):
            if value.parent() != self._home():
                raise TypeError("this is a class modulo an ideal; take a polynomial in it with lift()")
            value = value.lift()
        return self._action().read(value)

    def _element_constructor_(self, value: object) -> Invariant:
        unexpanded = adopted(self, value)
        return self._class_of(self._action().invariant(self._read(value))) if unexpanded is None else unexpanded

    def reynolds(self, f: object) -> Invariant:
        r"""
        Return the average of a polynomial over the group.

        .. MATH::

            \bar f(v) = \int_G f(gv) \, dg

        INPUT:

        - ``f`` -- a polynomial in the coordinates

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = SU2Rep([2]).invariants()
            sage: x1, x2, x3 = R.ambient().gens()
            sage: R.reynolds(x2^2 + x1)
            1/3*x2^2 - 4/3*x1*x3
        """
        return self._class_of(self._action().reynolds(self._read(f)))

    def _new_presentation(self) -> Presentation:
        return self._presented(None)

    def generator_ring(self, max_degree: IntegerLike | None = None) -> MPolynomialRing:
        """
        Return the polynomial ring whose variables ``g1, g2, ...`` stand for :meth:`gens`, and have their degrees.

        With ``max_degree``, they stand for ``gens(max_degree)``.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

        OUTPUT: a polynomial ring with a weighted order

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [g.degree() for g in CircleRep([-1, -2, 1, 2]).invariants().generator_ring().gens()]
            [2, 2, 3, 3]
        """
        return self._presentation(max_degree).ring

    def relations(self, max_degree: IntegerLike | None = None) -> list[MPolynomial]:
        """
        Return minimal relations among :meth:`gens`, as polynomials in :meth:`generator_ring`.

        With ``max_degree``, return those up to that degree. They are polynomials in ``gens(max_degree)``, so neither
        all generators nor the series are needed.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

        OUTPUT: a list of polynomials, in rising degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([-1, -2, 1, 2]).invariants()
            sage: R.relations()
            [g1^2*g2 - g3*g4]
            sage: R.relations()[0](*R.gens())
            0
            sage: R = SO3Rep([2, 1, 1]).invariants()
            sage: [r.degree() for r in R.relations(max_degree=7)]
            [6, 7, 7, 7]
        """
        return list(self._presentation(max_degree).relations())

    def defining_ideal(self) -> Ideal_generic:
        """
        Return the ideal of the :meth:`relations`. The algebra is :meth:`generator_ring` modulo that.

        Its ``hilbert_series()`` and ``graded_free_resolution()`` use the degrees of the generators.

        OUTPUT: an ideal of :meth:`generator_ring`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, -2, 1, 2]).invariants().defining_ideal().gens()
            [g1^2*g2 - g3*g4]
        """
        return DefiningIdeal(self)

    def fraction_field(self) -> InvariantField:
        """
        Return the field of the quotients of invariants; ``Frac(R)`` is the same.

        OUTPUT: an :class:`~sage_rank1.InvariantField`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Frac(SU2Rep([4]).invariants())
            Quotients of the invariants of the representation of SU(2) with summands V_4
        """
        if not self.is_integral_domain():
            raise ValueError("this shell has zero divisors, so its invariants have no field of quotients")
        return InvariantField(self)

    def express(self, f: object, max_degree: IntegerLike | None = None) -> MPolynomial:
        """
        Return an invariant as a polynomial in the generators.

        INPUT:

        - ``f`` -- a polynomial in the coordinates, or an element
        - ``max_degree`` -- (optional) use ``gens(max_degree)``, which needs no proof of completeness

        OUTPUT: a polynomial in :meth:`generator_ring`; it is unique up to the relations

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = O2Rep([1, 1]).invariants()
            sage: x1, x2, x3, x4 = R.ambient().gens()
            sage: R.gens()
            (x1*x2, x2*x3 + x1*x4, x3*x4)
            sage: R.express((x1*x4 - x2*x3)^2)
            g2^2 - 4*g1*g3
        """
        return self._expressed(f, max_degree)

    def is_noetherian(self) -> bool:
        """
        Return ``True``: the invariants of a compact group are finitely generated.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.is_noetherian()
            True
        """
        return True

    def is_integral_domain(self, proof: bool = True) -> bool:
        """
        Return whether the algebra has no zero divisors. It can have them only on shell.

        INPUT:

        - ``proof`` -- (default: ``True``) ignored, since the answer is always proven

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1, 1]).invariants().is_integral_domain(), SU2Rep([1, 1]).onshell().is_integral_domain()
            (True, False)
        """
        return self._shape() is Quotient.DOMAIN

    def is_integrally_closed(self) -> bool:
        """
        Return whether the algebra is a normal domain, as it always is off shell.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.is_integrally_closed()
            True
        """
        if self._space.moving_pairs() and self.is_integral_domain():
            raise NotImplementedError("normality is not decided on shell; work in generator_ring(), modulo relations()")
        return self.is_integral_domain()

    def is_field(self, proof: bool = True) -> bool:
        """
        Return whether the constants are the only invariants.

        INPUT:

        - ``proof`` -- (default: ``True``) ignored, since the answer is always proven

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2]).invariants().is_field()
            True
        """
        return self.is_integral_domain() and not self.krull_dimension()

    def is_prime_field(self) -> bool:
        """
        Return whether the rationals are the only invariants.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2]).invariants().is_prime_field()
            True
        """
        return self.is_field() and self.base_ring() is QQ

    def nilradical(self) -> InvariantIdeal:
        """
        Return the ideal of the nilpotent elements. Only the shell of one linear form has any.

        OUTPUT: an ideal of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1]).onshell().nilradical().gens()
            (x2*y1 - x1*y2,)
        """
        is_reduced = self._shape() is not Quotient.NILPOTENT
        return self.ideal([] if is_reduced else [f for f in self.gens() if f.is_nilpotent()])

    def zeta_order(self) -> Integer:
        """
        Return the number of roots of unity, which are all constant.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.zeta_order()
            2
        """
        return self.base_ring().zeta_order()

    def zeta(self, n: SupportsIndex = 2, all: bool = False) -> Invariant | list[Invariant]:
        """
        Return a primitive ``n``-th root of unity, or with ``all`` a list of them.

        INPUT:

        - ``n`` -- (default: ``2``) the order of the root
        - ``all`` -- (default: ``False``) whether to return all primitive roots

        OUTPUT: an element of the algebra, or a list of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.zeta()
            -1
        """
        root = self(self.base_ring().zeta(n))
        return [root**k for k in range(1, int(n) + 1) if gcd(k, n) == 1] if all else root

    def algebra_generators(self) -> tuple[Invariant, ...]:
        """
        Return :meth:`gens`.

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.algebra_generators()
            (x1*x2, x1^2*x3)
        """
        return self.gens()

    def gradients_at(
        self, *point: Value, max_degree: IntegerLike | None = None, tolerance: float | None = None
    ) -> list[Value]:
        """
        Return the gradient of each of :meth:`gens`, as ``f.gradient_at`` does. This shares the work among them.

        INPUT:

        - ``point`` -- in any of the ways of :ref:`points`
        - ``max_degree`` -- (default: all) the highest degree of a generator
        - ``tolerance`` -- (default: relative to the rounding) the absolute error in symmetries, traces or a moment map

        OUTPUT: a list

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O3Group(), 'i').invariants().gradients_at([1, 2, 3])
            [(2, 4, 6)]
        """
        return self._gradients(self.gens(max_degree), read_point(self._action(), point, tolerance))

    def _gradients(self, elements: Sequence[Invariant], point: Point) -> list[Value]:
        held = [f._value if f._sum is None and f._expansion is None else f._expansion or f._sum for f in elements]
        return gradients(self._action(), self._system(), held, point)

    def ideal(self, *generators: object, coerce: bool = True) -> InvariantIdeal:
        """
        Return the ideal with these generators, which may also come as one list.

        INPUT:

        - ``generators`` -- invariants, or one list of them
        - ``coerce`` -- ignored, since the generators are always converted

        OUTPUT: an ideal of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.gen(0) * R.gen(1) in R.ideal(R.gen(0))
            True
        """
        if len(generators) == 1 and isinstance(generators[0], (list, tuple, Ideal_generic)):
            generators = tuple(generators[0] if isinstance(generators[0], (list, tuple)) else generators[0].gens())
        return InvariantIdeal(self, tuple(map(self, generators or [0])), coerce=False)

    def _ideal_class_(self, count: int = 0) -> type[InvariantIdeal]:
        return InvariantIdeal

    def quotient(self, ideal: object, names: None = None) -> InvariantQuotient:
        """
        Return the quotient by an ideal, or by what generates one.

        INPUT:

        - ``ideal`` -- an ideal, an invariant, or a list of invariants
        - ``names`` -- (optional) ignored

        OUTPUT: a quotient ring

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.quotient(R.gen(0))(R.gen(0))
            0
        """
        return InvariantQuotient(self, self.ideal(ideal), None)

    quo = quotient_ring = quotient

    def krull_dimension(self) -> Integer:
        """
        Return the Krull dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep(a).invariants().krull_dimension() for a in ([1, 2, -3], [1, 2, 0])]
            [2, 1]
        """
        space = self._space
        if not space.on_shell:
            return Integer(space.group.quotient_dimension(space.summands))
        return Integer(shell_dimension(space))

    def _series_in_reach(self) -> HilbertSeries:
        """Return the series in the total grading, which may be too large to expand."""
        return self.hilbert_series(expand=False)

    def a_invariant(self) -> Integer:
        """
        Return the a-invariant in the total grading; for a Cohen-Macaulay algebra it is the degree of the series.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([5]).invariants().a_invariant()
            -6
        """
        return self._series_in_reach().degree()

    def is_gorenstein(self) -> bool:
        r"""
        Return whether the algebra is Gorenstein, by Stanley's criterion.

        .. MATH::

            H(1/t) = \pm t^{-a} H(t)

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 1, -a]).invariants().is_gorenstein() for a in (1, 2, 3)]
            [True, True, False]
        """
        return self._series_in_reach().is_palindromic()

    def minimal_volume(self, prec: IntegerLike | None = None) -> tuple[Value, list[Value]]:
        r"""
        Return the least ``laurent(0, degrees)`` among the positive gradings with the a-invariant `-\delta`, and its
        degrees.

        For a Calabi-Yau cone this is the volume of the Sasaki-Einstein link, over that of the round sphere ([MSY]_).
        The ring must be Gorenstein. Degrees that differ by a central circle of the group give one grading; those
        returned are positive if any are. If the irreducible parts of a summand get different degrees, its entry is a
        dict with the degree of each. For all covariants, the last entry is the degree of the variables `X, Y`.

        INPUT:

        - ``prec`` -- (default: ``None``, for exact values) a number of bits

        OUTPUT: the volume, and a list with an entry for each summand: algebraic reals, or certified balls

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1, -1, -1]).invariants().minimal_volume()
            (16/27, [3/4, 3/4, 3/4, 3/4])
            sage: CircleRep([1, 5, -2, -4]).invariants().minimal_volume(prec=50)[0]
            [0.184633477836... +/- ...]
        """
        bits = None if prec is None else natural(prec, "the precision")
        if bits is not None and not 2 <= bits <= MOST_BITS:
            raise ValueError(f"the precision is a number of bits from 2 to {MOST_BITS}, not {bits}")
        return minimal_volume(self._space, bits, self.is_gorenstein, self._representation.group()._with_summands_)

    # Primary and secondary invariants

    def _decomposition(self, degrees: Integers | None) -> tuple[list[Parameter], list[Word]]:
        """Return the primary and the secondary invariants, as words in the generators."""
        given = None if degrees is None else tuple(sorted(integers(degrees, "degree")))
        if given and given[0] < 1:
            raise ValueError(f"each degree must be positive, not {given[0]}")
        if self._shape() is Quotient.TWO_COMPONENTS:
            raise ValueError("this algebra is not Cohen-Macaulay, so it has no Hironaka decomposition")
        return remember(("hironaka", self, given), lambda: self._presentation().decomposition(given))

    def primary_invariants(self, degrees: Integers | None = None) -> tuple[Invariant, ...]:
        r"""
        Return a homogeneous system of parameters, with a proof. See :meth:`secondary_invariants`.

        Degrees are tried by rising product. If the proof is out of reach, this raises ``NotImplementedError``.

        INPUT:

        - ``degrees`` -- (optional) the degrees that they are to have

        OUTPUT: a tuple of elements, in rising degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.degree() for f in SU2Rep([6]).invariants().primary_invariants()]
            [2, 4, 6, 10]
            sage: CircleRep([1, 1, -1, -1]).invariants().primary_invariants()
            (x1*x3 + x2*x4, x1*x4, x2*x3)
        """
        parameters, generators = self._decomposition(degrees)[0], self.gens()
        return tuple(
            self.sum(c * self.prod(generators[i] for i in word) for word, c in theta.items()) for theta in parameters
        )

    def secondary_invariants(self, degrees: Integers | None = None) -> tuple[Invariant, ...]:
        r"""
        Return a basis `\eta_j` of the algebra as a free module over the :meth:`primary_invariants` `\theta_i`.

        .. MATH::

            R = \bigoplus_j \eta_j \, K[\theta_1, \dots, \theta_n]

        INPUT:

        - ``degrees`` -- (optional) the degrees of the primary invariants

        OUTPUT: a tuple of products of :meth:`gens`, in rising degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.degree() for f in SU2Rep([8]).invariants().secondary_invariants()]
            [0, 8, 9, 10, 18]
        """
        words, generators = self._decomposition(degrees)[1], self.gens()
        return tuple(self.prod(generators[i] for i in word) for word in words)
