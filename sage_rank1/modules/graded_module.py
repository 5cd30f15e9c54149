"""What invariants, covariants and the shell share: their series and dimensions, their bases and their generators."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from operator import methodcaller
from typing import Protocol, SupportsIndex, TypeAlias, cast

from sage.categories.category import Category
from sage.categories.homset import Hom
from sage.categories.morphism import SetMorphism
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..arithmetic.divisors import prime_divisors
from ..compact_groups.group import CompactGroup
from ..counting.degrees import FugacitiesLike, read_fugacities, read_grading, refined
from ..counting.hilbert_function import HilbertFunction, TotalCounts, delta
from ..counting.real_degrees import grading_or_degrees, laurent_coefficients, real_degrees
from ..evaluation.batches import in_slices
from ..evaluation.values import Values, read_point
from ..generators.methods import presentation_of
from ..generators.presentation import Generator, Presentation
from ..generators.transvectants import ChainPresentation, ChainSum, FormSystem, Steps, form_system
from ..groups.interface import Space
from ..polynomials.action import Action
from ..polynomials.bases import basis, well_scaled
from ..polynomials.floating.orthonormal import orthonormal_basis
from ..polynomials.monomials import System, all_solutions
from ..polynomials.rings import is_wide
from ..reading.lists import boolean, integer, natural, read_degree
from ..reading.points import Point
from ..reading.polynomials import AmbiguousNames, require_plain_names, terms_of
from ..runtime.algorithms import Methods, Uncosted, answer
from ..runtime.cache import remember
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike, RealGradingLike, Value
from ..runtime.limits import approximately, require
from ..runtime.parents import NAMES, TABLES, Call, StoredAsCall, lacks
from ..runtime.progress import steps
from ..runtime.screen import Abridged
from ..runtime.threads import require_pari
from ..series.hilbert_series import HilbertSeries
from ..series.quasi_polynomial import QuasiPolynomial
from . import characteristic
from .arrays import PolynomialArray
from .elements import PolynomialClass


class RepresentationLike(Protocol):
    """A representation. Its mathematics is in ``space``; the rest serves printing, and results that users get back."""

    space: Space

    def group(self) -> CompactGroup: ...

    def dimension(self) -> Integer: ...

    def cotangent_lift(self) -> RepresentationLike: ...

    def invariants(self) -> Parent: ...

    def onshell(self) -> Parent: ...

    def target(self, W: TargetLike) -> RepresentationLike: ...

    def contents(self, whole: bool = False) -> str: ...

    def _survey_key_(self) -> str: ...


# A representation, or one of the shorthands that ``V.covariants`` lists.
TargetLike: TypeAlias = RepresentationLike | str | IntegerLike | tuple[IntegerLike, IntegerLike]


def described(representation: RepresentationLike, whole: bool) -> str:
    """Return a representation in words; a long one is abridged unless it is wanted ``whole``."""
    return f"representation of {representation.group().name()} {representation.contents(whole)}"


@lacks(f"{NAMES} {TABLES}", "use gens(), or ambient() for the coordinates")
class GradedModule(Abridged, StoredAsCall, UniqueRepresentation, Parent):
    """
    The base class of the invariants and the covariants of a representation, on shell and off.

    A ``grading`` is ``'total'``, ``'max'`` (a variable for each summand), ``'cotangent'`` (`s` on `V` and `t` on its
    dual), or a list with a degree or a tuple of degrees for each summand.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = CircleRep([1, 1, -2])
        sage: [M.hilbert_series() for M in (V.invariants(), V.covariants(1))]
        [(1 + t^3)/(1 - t^3)^2, 2*t/(1 - t^3)^2]
    """

    def __init__(
        self, representation: RepresentationLike, space: Space, target: RepresentationLike | None, **parent: object
    ) -> None:
        self._representation, self._target = representation, target
        self._space = space if target is None else space._replace(target=target.space.summands)
        Parent.__init__(self, **parent)

    @staticmethod
    def _make_space(space: Space) -> Space:
        """Return the space on which the elements are polynomials, given that of the representation."""
        return space

    def __reduce__(self) -> Call:
        space, source = self._space, self._representation
        if self._target is not None:
            return methodcaller("covariants", self._target), (source.onshell() if space.on_shell else source,)
        return methodcaller("onshell" if space.on_shell else "all_covariants" if space.auxiliary else "invariants"), (
            source,
        )

    def _on_screen(self) -> str:
        return self._repr_(whole=False)

    def _repr_(self, whole: bool = True) -> str:
        kind = "all covariants" if self._space.auxiliary else "invariants" if self._target is None else "covariants"
        text = (
            "on-shell " * self._space.on_shell + kind
        ).capitalize() + f" of the {described(self._representation, whole)}"
        return text if self._target is None else f"{text}, with values in that {self._target.contents(whole)}"

    def _latex_(self) -> str:
        source, group = latex(self._representation), latex(self._representation.group())
        cotangent = rf"T^*\left({source}\right)"
        if self._target is not None:
            domain = rf"\mu^{{-1}}(0) \subset {cotangent}" if self._space.on_shell else source
            return rf"\mathrm{{Mor}}\left({domain}, {latex(self._target)}\right)^{{{group}}}"
        if self._space.on_shell:
            return rf"\left(\Bold{{C}}\left[{cotangent}\right]/(\mu)\right)^{{{group}}}"
        if self._space.auxiliary:
            return rf"\mathrm{{Cov}}\left({source}\right)"
        return rf"\Bold{{C}}\left[{source}\right]^{{{group}}}"

    def representation(self) -> RepresentationLike:
        """
        Return the representation on which the elements are polynomials; on shell, that is the cotangent lift.

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2]).onshell().representation()
            Representation of S^1 with weights [1, 2, -1, -2]
        """
        return self._representation.cotangent_lift() if self._space.on_shell else self._representation

    def _survey_key_(self) -> str:
        source, target = (
            self._representation._survey_key_(),
            "" if self._target is None else self._target._survey_key_(),
        )
        return f"module({source}, {target}, {self._space.on_shell}, {self._space.auxiliary})"

    def _hilbert(
        self, grading: GradingLike, order: bool = False, fugacities: FugacitiesLike = None, signed: bool = False
    ) -> HilbertFunction:
        """Read a grading, and return the Hilbert function in it."""
        space = self._space
        found = read_grading(space, grading, order)
        if not isinstance(grading, str):  # the user's list may change, or may not pickle
            given = found.degrees[: len(found.degrees) - space.auxiliary]
            grading = [d[: len(d) - order] if "t1" in found.names else d[0] for d in given]
        arguments: tuple[object, ...] = (grading, True) if order else (grading,)
        if fugacities is not None or signed is not False:
            charges = read_fugacities(space, found, fugacities)
            found = refined(space, found._replace(signed=boolean(signed, "signed")), charges)
            arguments = (grading, *[order] * space.auxiliary, True, charges, found.signed)
        return HilbertFunction(space, found, (self, arguments))

    def _in_one_variable(self, grading: GradingLike, method: str) -> HilbertFunction:
        """The same, for a ``method`` that needs a grading in one variable."""
        hilbert = self._hilbert(grading)
        names = hilbert.grading.names
        if len(names) > 1:
            remedy = "use 'total' or a list of integers"
            remedy += ", or ask for iterated_laurent" * method.startswith("laurent")
            raise ValueError(f"{method} needs a grading in one variable, not in {', '.join(names)}; {remedy}")
        return hilbert

    def _total_dimension(self) -> Integer:
        """Return the dimension as a vector space."""
        # The series has no pole at 1 exactly if it is a polynomial.
        found = self._hilbert("total").laurent(delta(self._space) + 1)
        return infinity if min(found, default=0) < 0 else Integer(found.get(0, 0))

    def hilbert_series(
        self,
        grading: GradingLike = "total",
        expand: bool = True,
        fugacities: FugacitiesLike = None,
        signed: bool = False,
        algorithm: str | None = None,
    ) -> HilbertSeries:
        r"""
        Return the Hilbert series.

        .. MATH::

            H(t) = \sum_d \dim M_d \; t^d

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``expand`` -- (default: ``True``) if ``False``, keep the series as a sum of residues, whatever the size of the
          weights; see :meth:`~sage_rank1.HilbertSeries.short_form`. In several variables it is always kept so.
        - ``fugacities`` -- (optional) ``'flavour'``, for a fugacity `z_i` on each summand; or a dict with a list of
          charges, one for each summand, under each name. On shell a dual has the opposite charge.
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`; with fugacities, a :class:`~sage_rank1.RefinedSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([-1, -2, 1, 2]).invariants()
            sage: R.hilbert_series('max')
            (1 - t1^2*t2*t3^2*t4)/((1 - t1*t3)*(1 - t2*t4)*(1 - t1^2*t4)*(1 - t2*t3^2))
            sage: R.hilbert_series([1, 1, 0, 0])
            (1 + t + t^2)/((1 - t)^2*(1 - t^2))
            sage: CircleRep([1, -1, -1]).invariants().hilbert_series(fugacities={'x': [0, 1, -1]})
            1/((1 - t^2*x)*(1 - t^2*x^-1))
        """
        hilbert = self._hilbert(grading, False, fugacities, signed)
        return hilbert.series_by(algorithm) if expand else hilbert.unexpanded_series(algorithm, False, None, signed)

    def hilbert_function(
        self, d: DegreeLike, grading: GradingLike = "total", signed: bool = False, algorithm: str | None = None
    ) -> Integer:
        """
        Return the dimension in degree ``d``, a tuple in several variables. The whole series is not needed.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([a for a in range(-33, 34) if a]).invariants().hilbert_function(8)
            90748085
            sage: CircleRep([1, 1, -1]).invariants().hilbert_function(10^30)
            500000000000000000000000000001
            sage: CircleRep([-1000003, -2000003, 1500007, 2500009]).invariants().hilbert_function(10^15)
            139682061981851814409104
        """
        hilbert = self._hilbert(grading, signed=signed)
        return hilbert.dimension_by(read_degree(d, len(hilbert.grading.names)), algorithm)

    def delta(self) -> Integer:
        r"""
        Return `\delta`, the dimension of `V` less that of a generic orbit, and twice that on shell.

        Odd summands do not count. If the moment map is no regular sequence, this is at least the Krull dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = O2Rep([1, 2], det=1)
            sage: V.invariants().delta(), V.onshell().delta()
            (4, 8)
        """
        return Integer(delta(self._space))

    def laurent(
        self,
        m: IntegerLike,
        grading: RealGradingLike = "total",
        algorithm: str | None = None,
        *,
        degrees: RealGradingLike | None = None,
    ) -> Value:
        r"""
        Return `\gamma_m`, the coefficient of `(1 - t)^{m - \delta}` in the series; see :meth:`delta`.

        It comes straight from the residues, so the weights may be far too large for the series. A degree `b` that is no
        integer enters by the binomial series of `t^b` at `t = 1`.

        .. MATH::

            H(t) = \sum_{m \ge 0} \gamma_m (1 - t)^{m - \delta}

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with a degree for each summand: integers,
          rational, algebraic or floating numbers, balls or symbols
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method for integer degrees; see
          :doc:`methods`
        - ``degrees`` -- another name for ``grading``

        OUTPUT: a rational number, or an element of the field of the degrees

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [CircleRep([1, 2, 3]).onshell().laurent(m) for m in range(2)]
            [11/60, 0]
            sage: CircleRep([-1, 10^18, 10^18 + 1]).invariants().laurent(0)
            1/1000000000000000003000000000000000002
            sage: a, b = QQ['a, b'].gens()
            sage: CircleRep([1, 1, -2]).invariants().laurent(0, [a, a, b])
            2/(4*a^2 + 4*a*b + b^2)
        """
        m = natural(m, "the index m")
        grading = grading_or_degrees(grading, degrees)
        if (real := real_degrees(self._space, grading)) is not None:
            if algorithm is not None:
                raise ValueError("only non-negative integer degrees have a choice of methods; leave algorithm out")
            return laurent_coefficients(self._space, real, range(m, m + 1))[0]
        found = self._in_one_variable(grading, "laurent").laurent_by(m + 1, algorithm)
        return found.get(m - delta(self._space), QQ.zero())

    def laurent_series(
        self, prec: IntegerLike = 6, grading: RealGradingLike = "total", *, degrees: RealGradingLike | None = None
    ) -> LaurentSeries:
        """
        Return the first ``prec`` Laurent coefficients, as a series in `u = 1 - t`.

        INPUT:

        - ``prec`` -- (default: ``6``) the number of coefficients
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with a degree for each summand, as for
          :meth:`laurent`
        - ``degrees`` -- another name for ``grading``

        OUTPUT: a Laurent series over the rationals, or over the field of the degrees

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().laurent_series(3)
            1/2*u^-1 + 1/4 + 1/8*u + O(u^2)
        """
        prec, shift = natural(prec, "the precision"), delta(self._space)
        require(100 * prec, f"a list of {approximately(prec)} coefficients", "lower the precision")
        grading = grading_or_degrees(grading, degrees)
        if (real := real_degrees(self._space, grading)) is not None:
            coefficients = laurent_coefficients(self._space, real, range(max(prec, 1)))
        else:
            found = self._in_one_variable(grading, "laurent_series").laurent(prec)
            coefficients = [found.get(m - shift, QQ.zero()) for m in range(max(prec, 1))]
        return LaurentSeriesRing(coefficients[0].parent(), "u")(coefficients).shift(-shift).add_bigoh(prec - shift)

    def iterated_laurent(self, i: IntegerLike, j: IntegerLike, order: str = "st") -> Rational:
        r"""
        Return `\gamma_{i,j}` for the cotangent grading.

        With ``order='st'`` it is coefficient `j` at `t = 1` of coefficient `i` at `s = 1`; ``'ts'`` swaps the
        variables. Each index counts from the first non-zero coefficient of its expansion.

        INPUT:

        - ``i`` -- the index of the first expansion
        - ``j`` -- the index of the second
        - ``order`` -- (default: ``'st'``) ``'st'`` to expand in `s` first, or ``'ts'``

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([-1, 2, 3]).onshell()
            sage: R.iterated_laurent(0, 0), R.iterated_laurent(1, 0), R.iterated_laurent(1, 1, 'ts')
            (1/12, 5/12, -5/24)
        """
        i, j = natural(i, "the index i"), natural(j, "the index j")
        if order not in ("st", "ts"):
            raise ValueError(f"the order must be 'st' or 'ts', not {order!r}")
        return self._hilbert("cotangent").iterated_laurent(order.index("s"), i, j)

    def quasi_polynomial(self, grading: GradingLike = "total") -> QuasiPolynomial:
        r"""
        Return the quasi-polynomial that the Hilbert function equals in large degrees.

        .. MATH::

            \dim M_d = \sum_k c_k(d) \, d^k, \qquad c_k \text{ periodic}

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with an integer degree for each summand

        OUTPUT: a :class:`~sage_rank1.QuasiPolynomial`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: Q = SU2Rep([4]).invariants().quasi_polynomial(); Q
            Quasi-polynomial of degree 1 and period 6, valid from degree 0
            sage: Q.leading_coefficient()
            1/6
        """
        return self._in_one_variable(grading, "quasi_polynomial").quasi_polynomial()

    # Polynomials

    @cached_method
    def _new_action(self) -> Action:
        return Action(self._space)

    @cached_method
    def _system(self) -> FormSystem | None:
        """Return the coordinates as binary forms, if chains of transvectants serve this space."""
        return form_system(self._action())

    def _from_steps_(self, steps: Steps) -> Element:
        """Pickles call this."""
        return self._element(ChainSum.from_steps(self._system(), steps))

    def _action(self) -> Action:
        """Return the action on the polynomials; its field may need PARI."""
        action = self._new_action()
        if vars(action).get("field", QQ) is not QQ:
            require_pari("a cyclotomic field of coefficients")
        return action

    def _coordinate_ring(self) -> Parent:
        return self._action().coordinate_ring

    def _home(self) -> Parent:
        """Return the ring of all functions on the space, or on its shell."""
        action = self._action()
        ring = action.coordinate_ring
        if not self._space.moving_pairs():
            return ring
        if is_wide(ring):
            raise CoercionException("with weights this large, convert the polynomial to the algebra first")
        return ring.quotient(list(map(action.read, action.shell.moment_map)), names=ring.variable_names())

    def _require_plain_names(self, ring: Parent) -> None:
        """Refuse to mix with a ring that may hold the coordinates by name or by position."""
        if isinstance(ring, MPolynomialRing_base) and ring.ngens() == self._action().count:
            require_plain_names(ring.variable_names(), self._action().coordinate_names())

    def _polynomials_of(self, element: PolynomialClass) -> list[MPolynomial]:
        """Return the components of an element of another algebra or module, which must be a function here."""
        source, space = element.parent()._space, self._space
        same = source.group is space.group and source.summands == space.summands
        if source.moving_pairs() and not (same and space.on_shell):
            raise TypeError("this is a class modulo a moment map; take a polynomial in it with lift()")
        parts = list(element.lift()) if source.target is not None else [element.lift()]
        # The coordinates of a cotangent lift have other names on shell.
        return list(map(terms_of, parts)) if same else parts

    def _presentation(self, max_degree: IntegerLike | None = None) -> Presentation:
        """Return the generators and relations up to a degree, from the cache."""
        self._action()
        whole = remember(("presentation", self), self._new_presentation)
        if max_degree is None:
            return whole
        bound = natural(max_degree, "max_degree")
        return remember(("presentation", self, bound), lambda: whole.up_to(bound))

    def _new_presentation(self) -> Presentation:
        raise NotImplementedError

    def _presented(self, algebra: Presentation | None) -> Presentation:
        """Return a new presentation; for a module, ``algebra`` is that of its invariants."""
        return presentation_of(self._action(), TotalCounts(self._space), algebra)

    def _expressed(self, value: object, max_degree: IntegerLike | None) -> MPolynomial:
        """Return an element as a polynomial in the generators."""
        f = self(value)
        if max_degree is not None and f.degree() > natural(max_degree, "max_degree"):
            raise ValueError(f"this has degree {f.degree()}, which is above max_degree={max_degree}")
        return self._presentation(max_degree).express(f._sum or f._value)

    def _embed_in(self, codomain: Parent, function: Callable[[Element], Element], category: Category) -> None:
        """Let elements mix with those of ``codomain``. This waits for the first polynomial, unlike Sage's own."""
        self._unset_coercions_used()
        self.register_embedding(SetMorphism(Hom(self, codomain, category), function))

    def _element(self, polynomial: Generator) -> Element:
        """Return the element of something that is known to be invariant."""
        self.ambient()
        return self.element_class(self, polynomial)

    def _class_of(self, polynomial: MPolynomial) -> Element:
        """Return the element of an invariant polynomial."""
        return self._element(self._action().trimmed(polynomial))

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except AmbiguousNames:
            raise
        except (TypeError, ValueError):
            return False
        return value is not None and not isinstance(value, (str, dict))

    def _basis(self, d: DegreeLike, hilbert: HilbertFunction) -> list[Element]:
        """Return a basis of one degree, in the grading of ``hilbert``."""
        names, degrees, *_ = hilbert.grading
        degree = read_degree(d, len(names))
        if (
            all([s.layout() for s in self._space.summands + (self._space.target or ())])
            and self._system()
            and hilbert.dimension(degree)
        ):
            # Products of generators are far quicker than averages in Cartesian components.
            equations = [[*row, -k] for row, k in zip(zip(*degrees), degree)]
            if all(map(any, degrees)):
                blocks = sorted(all_solutions(System(len(degrees), equations), sum(degree)), reverse=True)
                presentation = cast(ChainPresentation, self._presentation(max(map(sum, blocks))))
                return list(map(self._element, presentation.basis(blocks)))
        found = basis(self._action(), degrees, degree, int(hilbert.dimension(degree)))
        return list(map(self._element, well_scaled(self._action(), found)))

    def basis(self, d: DegreeLike, grading: GradingLike = "total") -> list[Element]:
        """
        Return a basis of the piece of degree ``d``, a tuple in several variables.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand

        OUTPUT: a list of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, -2, 1, 2]).covariants(-2).basis(3)
            [x1*x2*x3, x2^2*x4]
            sage: O2Rep([1, 2]).invariants().basis((2, 1), 'max')
            [x2^2*x3 + x1^2*x4]
        """
        return self._basis(d, self._hilbert(grading))

    def basis_array(self, d: DegreeLike, grading: GradingLike = "total") -> PolynomialArray:
        """
        Return a basis of the piece of degree ``d`` in floating point. As symmetric tensors it is orthonormal.

        It is the same on every run, and builds none of Sage's polynomials.

        INPUT:

        - ``d`` -- an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) as for :meth:`hilbert_series`

        OUTPUT: a :class:`~sage_rank1.PolynomialArray`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: B = HarmonicRep('1o + 2e').covariants('1o').basis_array(2); B
            1 polynomial map from dimension 8 to 3, with 11 monomials
            sage: B.tensor().shape
            (1, 3, 8, 8)
        """
        hilbert = self._hilbert(grading)
        names, degrees, *_ = hilbert.grading
        degree = read_degree(d, len(names))
        action, count = self._new_action(), int(hilbert.dimension(degree))
        call = methodcaller("basis_array", degree, hilbert.arguments()[0]), (self,)
        return PolynomialArray(
            action, orthonormal_basis(action, degrees, degree, count), count, max(sum(degree), 0), call
        )

    def gens(self, max_degree: IntegerLike | None = None, algorithm: str | None = None) -> tuple[Element, ...]:
        """
        Return minimal generators, in rising degree; with ``max_degree``, those up to that degree.

        Without ``max_degree`` the list is proven complete; if no proof is within reach, this raises
        ``NotImplementedError``. Generators of binary forms and of tensors are chains of transvectants, which are
        expanded only on demand. That none of those is redundant is only highly probable. A named ``algorithm`` may
        find other generators of the same degrees; relations always refer to the default ones.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound
        - ``algorithm`` -- (default: ``None``, which takes the best) the name of a method; see :doc:`methods`

        OUTPUT: a tuple of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, -2, 1, 2]).invariants().gens()
            (x1*x3, x2*x4, x1^2*x4, x2*x3^2)
            sage: SU2Rep([2]).invariants().gens()
            (x2^2 - 4*x1*x3,)
            sage: [f.degree() for f in SU2Rep([12]).invariants().gens(max_degree=4)]
            [2, 3, 4, 4]
        """

        def methods() -> Methods[Sequence[Generator]]:
            return {name: partial(Uncosted, run) for name, run in self._presentation(max_degree).methods().items()}

        generators = answer("gens", algorithm, lambda: self._presentation(max_degree).generators(), methods)
        return tuple(map(self._element, steps(generators, "generators")))

    def gens_at(
        self, *point: Value, max_degree: IntegerLike | None = None, tolerance: float | None = None
    ) -> list[Value]:
        """
        Return the value of each of :meth:`gens`. This shares the work among them.

        In positive characteristic these are the values of the reductions. Where those may not generate, it refuses.

        INPUT:

        - ``point`` -- what a generator is called on
        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound
        - ``tolerance`` -- (default: relative to the rounding) the absolute error in symmetries, traces or a moment map

        OUTPUT: a list of values

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: x = polygen(QQ)
            sage: SU2Rep([4]).invariants().gens_at(x^4 + 1)
            [12, 0]
        """
        if not point and self._space.summands:
            raise TypeError("give the point at which to evaluate the generators")
        generators, given = self.gens(max_degree), read_point(self._action(), point, tolerance)
        for p in prime_divisors(int(given.ring.characteristic())) if given.ring.characteristic() else ():
            reason = remember(
                ("characteristic", self, p, len(generators)), partial(characteristic.doubt, self, p, generators)
            )
            if reason:
                raise ValueError(
                    f"in characteristic {p} {reason}, so equal values need not mean equal orbits; for the bare "
                    "reductions, ask for [f(point) for f in R.gens()]"
                )
        return self._values_of(generators, given, point)

    def _values_of(self, elements: Sequence[Element], point: Point, arguments: Sequence[object]) -> list[Value]:
        """Return the values of some elements at a point, which the user gave as ``arguments``."""

        def evaluate(part: Point) -> list[Value]:
            values = self._values(part)
            return [f._evaluated(values, arguments) for f in steps(elements, "evaluating")]

        require(len(elements) * point.rows[:1].nbytes, f"the values of {len(elements)} polynomials", "split the batch")
        return in_slices(point, evaluate)

    def _values(self, point: Point) -> Values:
        """Return what evaluates elements at a point."""
        return Values(self._action(), self._system(), point)

    def ngens(self) -> Integer:
        """
        Return the number of :meth:`gens`.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2, 3, -1, -2, -3]).invariants().ngens()
            13
        """
        return Integer(len(self._presentation().generators()))

    def gen(self, i: SupportsIndex = 0) -> Element:
        """
        Return one of :meth:`gens`.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([2, -3]).invariants().gen()
            x1^3*x2^2
        """
        generators = self._presentation().generators()
        i = integer(i, "the index")
        if not -len(generators) <= i < len(generators):
            raise IndexError(f"there are {len(generators)} generators, so there is no number {i}")
        return self._element(generators[i])

    def some_elements(self) -> list[Element]:
        """
        Return a few elements of low degree.

        OUTPUT: a list of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(1).some_elements()
            [0, x1, x1^2*x2]
        """
        return [self(0), *(f for d in range(4) for f in self.basis(d)[:2])]

    def random_element(self, degree: SupportsIndex = 4) -> Element:
        """
        Return a random combination, with small integers, of the bases up to ``degree``.

        INPUT:

        - ``degree`` -- (default: ``4``) the highest degree of a term

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.random_element(6).degree() <= 6
            True
        """
        pieces = (self.basis(d) for d in range(natural(degree, "the degree") + 1))
        return sum([f._scaled(ZZ.random_element()) for piece in pieces for f in piece], self.zero())

    def inject_variables(self, scope: dict[str, object] | None = None, verbose: bool = True) -> None:
        """
        Define the coordinates ``x1, x2, ...`` in ``scope``, which by default is that of the caller.

        INPUT:

        - ``scope`` -- (optional) a dict of global variables
        - ``verbose`` -- (default: ``True``) whether to print the names

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.inject_variables()
            Defining x1, x2, x3
            sage: x1*x2 in R
            True
        """
        self._coordinate_ring().inject_variables(sys._getframe(1).f_globals if scope is None else scope, verbose)
