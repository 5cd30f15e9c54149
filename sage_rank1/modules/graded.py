"""The polynomials that invariants, covariants and the shell share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from operator import index
from typing import SupportsIndex, cast
from warnings import warn

from sage.categories.category import Category
from sage.categories.homset import Hom
from sage.categories.morphism import SetMorphism
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..polynomials.action import Action, CartesianAction, action_on
from ..polynomials.bases import basis
from ..polynomials.chained import ChainPresentation
from ..polynomials.frames import Frame, frame_of
from ..polynomials.normaliz import System, all_solutions
from ..polynomials.presentation import Counts, Presentation
from ..polynomials.recipes import Recipe, Steps
from ..polynomials.rings import is_wide
from ..reading.integers import natural, read_degree
from ..reading.points import Point
from ..reading.polynomials import terms_of
from ..residues.arithmetic.cyclotomic import prime_divisors
from ..runtime.cache import remember
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike, Value
from ..runtime.pari import require_pari
from ..runtime.progress import steps
from . import characteristic
from .counted import CountedModule
from .counting import Counter, maximal_dimension
from .elements import PolynomialClass
from .evaluation import Values, read_point


class GradedModule(CountedModule):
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

    @cached_method
    def _new_action(self) -> Action:
        return action_on(self._space)

    @cached_method
    def _frame(self) -> Frame | None:
        return frame_of(self._action())

    def _from_steps_(self, steps: Steps) -> Element:
        """Pickles call this."""
        return self._element(Recipe.from_steps(self._frame(), steps))

    def _adopted(self, value: object) -> Element | None:
        """Return an unexpanded element of another algebra or module as one of this, if it plainly is one."""
        recipe, frame = value._recipe if isinstance(value, PolynomialClass) else None, self._frame()
        if recipe is None or frame is None or recipe.frame.summands != frame.summands:
            return None
        own, slot = self._space, None
        if (
            recipe.frame.action.space.target not in (None, own.target)
            or recipe.frame.action.space.group is not own.group
        ):
            return None
        if recipe.frame.slots:
            return self._element(recipe)
        order = 0
        if own.target is not None:
            if len(frame.slots) != 1 or frame.is_cartesian:
                return None
            order, slot = frame.slots[0].part.order, 0
            if own.target != (own.group.summand(order, "trivial"),):
                return None
        if not own.auxiliary and any(key.order != order for key in recipe.parts):
            recipe = value._pruned()  # type: ignore[attr-defined]
            if wrong := {key.order for key in recipe.parts} - {order}:
                raise ValueError(f"this covariant has order {max(wrong)}, not {order}")
        return self._element(Recipe.of(frame, [(slot, chain) for key, chain in recipe.parts.items()]))

    def _action(self) -> Action:
        action = self._new_action()
        if vars(action).get("field", QQ) is not QQ:
            require_pari("a cyclotomic field of coefficients")
        return action

    def _home(self) -> Parent:
        """Return the ring of all functions on the space, or on its shell."""
        action = self._action()
        ring = action.coordinate_ring
        if not self._space.moving_pairs():
            return ring
        if is_wide(ring):
            raise CoercionException("with weights this large, convert the polynomial to the algebra first")
        return ring.quotient(list(map(action.read, action.shell.moment_map)), names=ring.variable_names())

    def _polynomials_of(self, element: PolynomialClass) -> list[MPolynomial]:
        """Return the components of an element of another algebra or module, which must be a function here."""
        source, own = element.parent()._space, self._space
        same = source.group is own.group and source.summands == own.summands
        if source.moving_pairs() and not (same and own.on_shell):
            raise TypeError("this is a class modulo a moment map; take a polynomial in it with lift()")
        parts = list(element.lift()) if source.target is not None else [element.lift()]
        # The coordinates of a cotangent lift have other names on shell.
        return list(map(terms_of, parts)) if same else parts

    def _presentation(self, max_degree: IntegerLike | None = None) -> Presentation:
        self._action()
        whole = remember(("presentation", self), self._new_presentation)
        if max_degree is None:
            return whole
        bound = natural(max_degree, "max_degree")
        return remember(("presentation", self, bound), lambda: whole.up_to(bound))

    def _new_presentation(self) -> Presentation:
        raise NotImplementedError

    def _presented(self, algebra: Presentation | None) -> Presentation:
        counts = Counts(self.hilbert_function, self.hilbert_series, maximal_dimension)
        kind: type[Presentation] = ChainPresentation if self._frame() else Presentation
        return kind(self._action(), counts, algebra)

    def _expressed(self, value: object, max_degree: IntegerLike | None) -> MPolynomial:
        f = self(value)
        if max_degree is not None and f.degree() > natural(max_degree, "max_degree"):
            raise ValueError(f"this has degree {f.degree()}, which is above max_degree={max_degree}")
        return self._presentation(max_degree).express(f._recipe or f._value)

    def _embed_in(self, codomain: Parent, function: Callable[[Element], Element], category: Category) -> None:
        """Let elements mix with those of ``codomain``. This waits for the first polynomial, unlike Sage's own."""
        self._unset_coercions_used()
        self.register_embedding(SetMorphism(Hom(self, codomain, category), function))

    def _element(self, polynomial: MPolynomial | Recipe) -> Element:
        self.ambient()
        return self.element_class(self, polynomial)

    def _class_of(self, polynomial: MPolynomial) -> Element:
        """Return the element of an invariant polynomial."""
        return self._element(self._action().trimmed(polynomial))

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except (TypeError, ValueError):
            return False
        return value is not None and not isinstance(value, (str, dict))

    def _basis(self, d: DegreeLike, counter: Counter) -> list[Element]:
        names, degrees, *_ = counter.grading
        degree = read_degree(d, len(names))
        if isinstance(self._action(), CartesianAction) and self._frame() and counter.dimension(degree):
            # Products of generators are far quicker than averages in Cartesian components.
            equations = [[*row, -k] for row, k in zip(zip(*degrees), degree)]
            if all(map(any, degrees)):
                blocks = sorted(all_solutions(System(len(degrees), equations), sum(degree)), reverse=True)
                presentation = cast(ChainPresentation, self._presentation(max(map(sum, blocks))))
                return list(map(self._element, presentation.basis(blocks)))
        return [self._element(f) for f in basis(self._action(), degrees, degree, int(counter.dimension(degree)))]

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
        return self._basis(d, self._counter(grading))

    def gens(self, max_degree: IntegerLike | None = None) -> tuple[Element, ...]:
        """
        Return minimal generators, in rising degree; with ``max_degree``, those up to that degree.

        Without ``max_degree`` the list is proven complete; if no proof is within reach, this raises
        ``NotImplementedError``. Generators of binary forms and of tensors are chains of transvectants, which are
        expanded only on demand. That none of those is redundant is only highly probable.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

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
        return tuple(map(self._element, steps(self._presentation(max_degree).generators(), "generators")))

    def gens_at(self, *point: Value, max_degree: IntegerLike | None = None) -> list[Value]:
        """
        Return the value of each of :meth:`gens`. This shares the work among them.

        In positive characteristic these are the values of the reductions. A warning says if those may not generate.

        INPUT:

        - ``point`` -- what a generator is called on
        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

        OUTPUT: a list of values

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: x = polygen(QQ)
            sage: SU2Rep([4]).invariants().gens_at(x^4 + 1)
            [12, 0]
        """
        if not point and self._space.summands:
            raise TypeError("give the point at which to evaluate the generators")
        generators, given = self.gens(max_degree), read_point(self._action(), point)
        values = self._values(given)
        found = [f._evaluated(values, point) for f in steps(generators, "evaluating")]
        for p in prime_divisors(int(given.ring.characteristic())) if given.ring.characteristic() else ():
            reason = remember(("characteristic", self, p, len(generators)), partial(self._doubt, p, generators))
            if reason:
                warn(f"in characteristic {p} {reason}, so equal values need not mean equal orbits", stacklevel=2)
        return found

    def _values(self, point: Point) -> Values:
        return Values(self._action(), self._frame(), point)

    def _doubt(self, p: int, generators: Sequence[PolynomialClass]) -> str:
        """Return why the reductions of the generators may not generate, or an empty text."""
        action = self._action()
        if characteristic.is_modular(action, p):
            return "this list may not generate, since the characteristic is too small"
        if action.congruences is not None or self._space.moving_pairs():
            return ""

        def described(f: PolynomialClass) -> characteristic.Generator:
            return characteristic.Generator(int(f.degree()), lambda at: f._evaluated(f.parent()._values(at), ()))

        own = list(map(described, generators))
        top = min(max([g.degree for g in own], default=0), characteristic.LARGEST_DIMENSION)
        ring = list(map(described, self.base_ring().gens(top))) if action.is_module else own
        gap = characteristic.first_gap(action, p, ring, own * action.is_module, self.hilbert_function)
        return "" if gap is None else f"this list does not generate: it falls short in degree {gap}"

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
        if not -len(generators) <= index(i) < len(generators):
            raise IndexError(f"there are {len(generators)} generators, so there is no number {i}")
        return self._element(generators[index(i)])

    def some_elements(self) -> list[Element]:
        """
        Return a few elements of low degree.

        OUTPUT: a list of elements

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(1).some_elements()
            [0, x1, x1^2*x2]
        """
        return [self.zero(), *(f for d in range(4) for f in self.basis(d)[:2])]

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
        self._action().coordinate_ring.inject_variables(sys._getframe(1).f_globals if scope is None else scope, verbose)
