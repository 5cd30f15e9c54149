"""The invariants and covariants of a representation with odd summands."""

from __future__ import annotations

from collections.abc import Sequence
from operator import index, methodcaller
from typing import Protocol, SupportsIndex, TypeAlias

from sage.categories.sets_cat import Sets
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ..polynomials.anticommuting import MixedAction, Polynomial
from ..polynomials.superalgebra import Superalgebra
from ..reading.integers import natural, read_degree
from ..runtime.cache import remember
from ..runtime.inherited import lacks
from ..runtime.isolation import isolated
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..runtime.limits import TooLargeError
from ..runtime.progress import announce, steps
from ..runtime.public import Call
from .by_order import ByOrder
from .counted import CountedModule
from .graded import GradedModule
from .source import Source, described

# Sage takes a time that grows as the cube of the number of variables to build a graded-commutative algebra.
MOST_VARIABLES = 100

# An element of the ambient algebra, or a tuple of them for a target of dimension above 1.
MixedElement: TypeAlias = Element | tuple[Element, ...]


class MixedSource(Source, Protocol):
    """A representation with odd summands."""

    def invariants(self) -> MixedModule: ...

    def _even_modules_(self, target: Source | None, auxiliary: bool) -> list[tuple[int, GradedModule]]: ...


@lacks(
    "a_invariant express gens_at generator_ring ideal is_gorenstein krull_dimension primary_invariants quotient "
    "relations reynolds secondary_invariants",
    "it needs commuting coordinates; with odd summands use gens(), basis(d), the series, or work in ambient()",
)
class MixedModule(CountedModule):
    """
    The invariants of a representation with odd summands, or its covariants with one target.

    Its elements lie in :meth:`ambient`, one of Sage's graded-commutative algebras. A covariant with several components
    is a tuple of them.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = (CircleRep([1]) + CircleRep([-1, -1]).odd()).invariants()
        sage: f, g = R.gens(); f, g
        (x1*x2, x1*x3)
        sage: f*g == -g*f, f^2, f*g in R
        (True, 0, True)
    """

    _representation: MixedSource

    def __init__(self, representation: MixedSource, target: Source | None) -> None:
        self._representation, self._target = representation, target
        self._space = representation.space._replace(target=None if target is None else target.space.summands)
        Parent.__init__(self, category=Sets())

    def __reduce__(self) -> Call:
        call = methodcaller("invariants") if self._target is None else methodcaller("covariants", self._target)
        return call, (self._representation,)

    def _repr_(self, whole: bool = False) -> str:
        source = described(self._representation, whole)
        if self._target is None:
            return f"{'All covariants' if self._space.auxiliary else 'Invariants'} of the {source}"
        return f"Covariants of the {source}, with values in that {self._target.contents(whole)}"

    def _latex_(self) -> str:
        source, group = latex(self._representation), latex(self._representation.group())
        if self._target is not None:
            return rf"\mathrm{{Mor}}\left({source}, {latex(self._target)}\right)^{{{group}}}"
        return (
            rf"\mathrm{{Cov}}\left({source}\right)"
            if self._space.auxiliary
            else rf"\Bold{{C}}\left[{source}\right]^{{{group}}}"
        )

    def _survey_key_(self) -> str:
        return self._key("" if self._target is None else self._target._survey_key_())

    @cached_method
    def _action(self) -> MixedAction:
        return MixedAction(self._space)

    @cached_method
    def ambient(self) -> Parent:
        """
        Return the graded-commutative algebra of all polynomials.

        Each coordinate has degree 1 in it.

        OUTPUT: a ``GradedCommutativeAlgebra``

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).odd([1]).invariants().ambient()
            Graded-commutative algebra in x1, x2 over Rational Field, with x2 odd
        """
        action = self._action()
        ring, count = action.plain.coordinate_ring, action.plain.count
        if count > MOST_VARIABLES:
            raise TooLargeError(
                f"Sage's graded-commutative algebras are too slow for {count} variables, past {MOST_VARIABLES}; "
                "ask for the series"
            )
        degrees = [2 - (i in action.odd) for i in range(count)]
        return Superalgebra(ring.base_ring(), ring.variable_names(), degrees)

    def _element(self, f: Polynomial) -> MixedElement:
        algebra, plain = self.ambient(), self._action().plain
        ring = algebra.cover_ring()
        parts = [ring.zero()] * max(plain.size - plain.count, 1)
        for e, c in f.items():
            if max(e) >= 2**15:
                raise TooLargeError(f"an exponent of {max(e)} is past the limit of Sage's graded-commutative algebras")
            term = ring.prod([x**k for x, k in zip(ring.gens(), e) if k])
            parts[e[plain.count :].index(1) if plain.is_module else 0] += ring.base_ring()(c) * term
        return algebra(parts[0]) if len(parts) == 1 else tuple(map(algebra, parts))

    def __call__(self, value: object) -> MixedElement:
        action, algebra = self._action(), self.ambient()
        width = action.plain.size - action.plain.count
        given = value if isinstance(value, (list, tuple)) else [value] * (1 if value else max(width, 1))
        if len(given) != max(width, 1):
            raise ValueError(f"an element has {max(width, 1)} components, not {len(given)}")
        for f in given:
            if not algebra.has_coerce_map_from(parent(f)):
                raise TypeError(f"{f!r} is not in ambient(), whose variables are ordered and partly anticommute")
        parts = list(map(algebra, given))
        terms = {
            (*map(int, e), *[int(i == j) for i in range(width)]): c
            for j, f in enumerate(parts)
            for e, c in f.monomial_coefficients().items()
        }
        if not action.is_invariant(terms):
            raise ValueError(f"this is not {'equivariant' if width else 'invariant'}")
        return parts[0] if len(parts) == 1 else tuple(parts)

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except (TypeError, ValueError):
            return False
        return value is not None

    def _an_element_(self) -> MixedElement:
        return self._element({})

    def _basis(self, d: DegreeLike, grading: GradingLike) -> list[Polynomial]:
        counter = self._counter(grading)
        degree = read_degree(d, len(counter.grading.names))
        return self._action().basis(counter.grading.degrees, degree, int(counter.dimension(degree)))

    def basis(self, d: DegreeLike, grading: GradingLike = "total") -> list[MixedElement]:
        """
        Return a basis of the piece of degree ``d``, a tuple in several variables.

        INPUT:

        - ``d`` -- the degree
        - ``grading`` -- (default: ``'total'``) as for :meth:`hilbert_series`

        OUTPUT: a list of elements of :meth:`ambient`, or of tuples of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).odd().invariants().basis(2)
            [-x2*x3 + 3*x1*x4]
        """
        self.ambient()
        found = isolated(lambda: self._basis(d, grading), "a basis", "ask for hilbert_function(d)")
        return list(map(self._element, steps(found, "basis")))

    def _degrees(self, bound: int | None) -> Sequence[int]:
        """
        Return the degrees in which a generator may lie.

        Each power of the odd variables gives covariants of the even ones. Their generators, with the even invariants,
        generate everything.
        """
        first, summands = int(self._target is None), self._space.summands
        if all(summand.is_odd for summand in summands[: len(summands) - self._space.auxiliary]):
            top = len(self._action().odd)
            return range(first, (top if bound is None else min(top, bound)) + 1)
        if bound is not None:
            return range(first, bound + 1)
        modules = self._representation._even_modules_(self._target, self._space.auxiliary)
        found = {
            k + d for k, module in steps(modules, "bounding the degrees") for d in module._presentation().degrees()
        }
        return range(first, max(found, default=0) + 1) if self._space.auxiliary else sorted(found)

    def _generators(self, max_degree: IntegerLike | None) -> list[Polynomial]:
        bound = None if max_degree is None else natural(max_degree, "max_degree")
        self.ambient()

        def search() -> list[Polynomial]:
            found: list[Polynomial] = []
            ring = (
                found
                if self._target is None
                else self._representation.invariants()._generators(max(degrees, default=0))
            )
            for d in degrees:
                announce(f"degree {d}, {len(found)} generators so far")
                found += self._action().new_generators(self._basis(d, "total"), ring)
            return found

        degrees = remember(("degrees", self, bound), lambda: self._degrees(bound))
        cheaper = "ask for gens(max_degree=...), with a low degree"
        return remember(("generators", self, bound), lambda: isolated(search, "the search for generators", cheaper))

    def gens(self, max_degree: IntegerLike | None = None) -> tuple[MixedElement, ...]:
        """
        Return minimal generators, in rising degree. Without ``max_degree`` the list is proven complete.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

        OUTPUT: a tuple of elements of :meth:`ambient`, or of tuples of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SO3Rep([1]).odd().covariants(1).gens()
            ((x1, x2, x3), (x1*x2, 2*x1*x3, x2*x3))
        """
        return tuple(map(self._element, steps(self._generators(max_degree), "generators")))

    def ngens(self) -> Integer:
        """
        Return the number of :meth:`gens`.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1, 1]).odd().invariants().ngens()
            3
        """
        return Integer(len(self._generators(None)))

    def gen(self, i: SupportsIndex = 0) -> MixedElement:
        """
        Return one of :meth:`gens`.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1]).odd().invariants().gen()
            x1*x2
        """
        generators = self._generators(None)
        if not -len(generators) <= index(i) < len(generators):
            raise IndexError(f"there are {len(generators)} generators, so there is no number {i}")
        return self._element(generators[index(i)])

    def dimension(self) -> Integer:
        """
        Return the dimension as a vector space.

        OUTPUT: an integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([9]).odd().invariants().dimension()
            8
        """
        return self._total_dimension()


class AllMixedCovariants(ByOrder, MixedModule):
    """What ``all_covariants()`` returns for odd summands. The variables `X, Y` of a covariant are even."""

    def __init__(self, representation: MixedSource, target: None) -> None:
        super().__init__(representation, None)
        space = self._space
        self._space = space._replace(summands=(*space.summands, space.group.linear_form()), auxiliary=True)

    def __reduce__(self) -> Call:
        return methodcaller("all_covariants"), (self._representation,)
