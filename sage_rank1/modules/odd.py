"""The invariants and covariants of a representation with odd summands."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Protocol, TypeAlias

from sage.categories.sets_cat import Sets
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.structure.element import Element, parent
from sage.structure.parent import Parent

from ..counting.hilbert_function import HilbertFunction, TotalCounts
from ..generators.methods import presentation_of
from ..generators.presentation import Presentation
from ..polynomials.anticommuting import Superalgebra, mixed_basis
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.averages.pieces import average_of
from ..reading.lists import read_degree
from ..runtime.kinds import DegreeLike
from ..runtime.limits import TooLargeError
from ..runtime.parents import lacks
from ..runtime.progress import steps
from .classical import AllCovariants
from .graded_module import GradedModule, RepresentationLike

# Sage takes a time that grows as the cube of the number of variables to build a graded-commutative algebra.
MOST_VARIABLES = 100
# Those algebras hold only exponents below this.
EXPONENT_LIMIT = 2**15

# An element of the ambient algebra, or a tuple of them for a target of dimension above 1.
MixedElement: TypeAlias = Element | tuple[Element, ...]


class MixedRepresentationLike(RepresentationLike, Protocol):
    """A representation with odd summands."""

    def invariants(self) -> MixedModule: ...

    def _even_modules_(self, target: RepresentationLike | None, auxiliary: bool) -> list[tuple[int, GradedModule]]: ...


@lacks(
    "a_invariant express gens_at gradients_at generator_ring ideal is_gorenstein krull_dimension minimal_volume "
    "primary_invariants quotient random_element relations reynolds secondary_invariants",
    "it needs commuting coordinates; with odd summands use gens(), basis(d), the series, or work in ambient()",
)
class MixedModule(GradedModule):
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

    _representation: MixedRepresentationLike

    def __init__(self, representation: MixedRepresentationLike, target: RepresentationLike | None) -> None:
        super().__init__(representation, self._make_space(representation.space), target, category=Sets())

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
        ring, count = action.coordinate_ring, action.count
        if count > MOST_VARIABLES:
            raise TooLargeError(
                f"Sage's graded-commutative algebras are too slow for {count} variables, past {MOST_VARIABLES}; "
                "ask for the series"
            )
        degrees = [1 if action.is_odd[i] else 2 for i in range(count)]
        return Superalgebra(ring.base_ring(), ring.variable_names(), degrees)

    def _element(self, polynomial: TermArrays) -> MixedElement:
        algebra, action = self.ambient(), self._action()
        ring = algebra.cover_ring()
        parts = [ring.zero()] * max(action.size - action.count, 1)
        for e, c in polynomial.terms(action.size).items():
            if max(e) >= EXPONENT_LIMIT:
                raise TooLargeError(f"an exponent of {max(e)} is past the limit of Sage's graded-commutative algebras")
            term = ring.prod([x**k for x, k in zip(ring.gens(), e) if k])
            parts[e[action.count :].index(1) if action.is_module else 0] += ring.base_ring()(c) * term
        return algebra(parts[0]) if len(parts) == 1 else tuple(map(algebra, parts))

    def __call__(self, value: object) -> MixedElement:
        action, algebra = self._action(), self.ambient()
        width = action.size - action.count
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
        if average_of(action, terms) != terms:
            raise ValueError(f"this is not {'equivariant' if width else 'invariant'}")
        return parts[0] if len(parts) == 1 else tuple(parts)

    def _an_element_(self) -> MixedElement:
        return self(0)

    def _coordinate_ring(self) -> Parent:
        return self.ambient()

    def _basis(self, d: DegreeLike, hilbert: HilbertFunction) -> list[MixedElement]:
        self.ambient()
        degree = read_degree(d, len(hilbert.grading.names))
        basis = mixed_basis(self._action(), hilbert.grading.degrees, degree, int(hilbert.dimension(degree)))
        return list(map(self._element, steps(basis, "basis")))

    def _new_presentation(self) -> Presentation:
        self.ambient()  # it refuses too many variables
        return presentation_of(self._action(), TotalCounts(self._space), proven=partial(_generator_degrees, self))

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


class AllMixedCovariants(AllCovariants, MixedModule):
    """What ``all_covariants()`` returns for odd summands. The variables `X, Y` of a covariant are even."""


def _generator_degrees(module: MixedModule) -> Sequence[int]:
    """
    Return the degrees in which a generator may lie.

    Each power of the odd variables gives covariants of the even ones. Their generators, with the even invariants,
    generate everything.
    """
    auxiliary = module._space.auxiliary
    parts = steps(module._representation._even_modules_(module._target, auxiliary), "bounding the degrees")
    degrees = {odd_degree + d for odd_degree, part in parts for d in part._presentation().degrees()}
    return range(max(degrees, default=0) + 1) if auxiliary else sorted(degrees)
