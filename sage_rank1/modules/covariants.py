"""Modules of covariants."""

from __future__ import annotations

from contextlib import suppress
from operator import methodcaller
from typing import Any

from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.categories.modules import Modules
from sage.categories.pushout import pushout
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.modules.free_module import FreeModule, FreeModule_ambient, FreeModule_generic
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Vector
from sage.structure.parent import Parent

from ..polynomials.presentation import Presentation
from ..reading.containers import is_container, settled
from ..reading.points import PointReader
from ..runtime.inherited import lacks
from ..runtime.kinds import IntegerLike
from ..runtime.public import Call
from .algebra import InvariantAlgebra
from .covariant import Covariant
from .graded import GradedModule
from .invariant import Invariant
from .source import Source, described


class Maps(FreeModule_ambient):
    """The vectors over some ring, with the covariants of one ``module`` among them. There the two kinds meet."""

    def __init__(self, ring: Parent, module: CovariantModule) -> None:
        self._module = module
        super().__init__(ring, module.target().dimension())

    def _coerce_map_from_(self, other: Parent) -> object:
        if other is self._module:
            return lambda maps, f: maps(list(f))
        is_free = isinstance(other, FreeModule_generic) and other.degree() == self.degree()
        return (
            (lambda maps, v: maps(list(v)))
            if is_free and self.base_ring().has_coerce_map_from(other.base_ring())
            else None
        )


@lacks("quotient tensor_square", "work with the presentation that gens() and relations() give")
class CovariantModule(GradedModule):
    """
    The equivariant polynomial maps to a representation, as a module over the invariants.

    ``V.covariants(W)`` and ``V.onshell().covariants(W)`` return it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: M = CircleRep([-1, -2, 1, 2]).covariants(-2); M
        Covariants of the representation of S^1 with weights [-1, -2, 1, 2], with values in that with weights [-2]
        sage: M.gens()
        (x2, x1^2)
    """

    Element = Covariant

    def __init__(self, algebra: InvariantAlgebra, target: Source) -> None:
        self._algebra, self._target = algebra, target
        self._representation = algebra._representation
        self._space = algebra._space._replace(target=target.space.summands)
        Parent.__init__(self, base=algebra, category=Modules(algebra))

    def __reduce__(self) -> Call:
        return methodcaller("covariants", self._target), (
            self._algebra if self._space.on_shell else self._representation,
        )

    def _repr_(self, whole: bool = False) -> str:
        kind = "On-shell covariants" if self._space.on_shell else "Covariants"
        source, target = described(self._representation, whole), self._target.contents(whole)
        return f"{kind} of the {source}, with values in that {target}"

    def _survey_key_(self) -> str:
        return self._key(self._target._survey_key_())

    def _latex_(self) -> str:
        source = r"\mu^{-1}(0) \subset T^*\left(%s\right)" if self._space.on_shell else "%s"
        arguments = f"{source % latex(self._representation)}, {latex(self._target)}"
        return rf"\mathrm{{Mor}}\left({arguments}\right)^{{{latex(self._representation.group())}}}"

    def target(self) -> Source:
        """
        Return the representation in which the covariants have their values.

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 1]).covariants('det').target()
            Representation of O(2) with summands det
        """
        return self._target

    def dimension(self) -> Integer:
        """
        Return the dimension as a vector space. For the circle with weights of one sign, that solves a knapsack.

        OUTPUT: an integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 5, 10, 25, 50]).covariants(100).dimension()
            292
            sage: CircleRep([1, -1]).covariants(1).dimension()
            +Infinity
        """
        if not self._algebra.krull_dimension() and not self._space.on_shell:
            return self.hilbert_function(0, [0] * len(self._space.summands))
        return self._total_dimension()

    def rank(self) -> Integer:
        """
        Return the greatest number of covariants that are independent over the invariants, which must be a domain.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O3Group(), '(ij)').covariants('(ij)').rank(), CircleRep([1, 5]).covariants(10).rank()
            (3, 3)
        """
        algebra = self._algebra
        if not algebra.is_integral_domain():
            raise ValueError("a module has a rank only over a domain, and this shell is none")
        # The rank is the ratio of the two series at their common pole.
        m = algebra.delta() - algebra.krull_dimension()
        return Integer(self.laurent(m) / algebra.laurent(m))

    @cached_method
    def ambient(self) -> Parent:
        """
        Return the module of all polynomial maps.

        OUTPUT: a free module over a polynomial ring

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).covariants(2).ambient()
            Ambient free module of rank 2 over the integral domain Multivariate Polynomial Ring in x1, x2 over
            Rational Field
        """
        ring = self._action().coordinate_ring
        module = FreeModule(ring, self._target.dimension())
        with suppress(CoercionException):
            if module.rank() == 1 or not self._space.on_shell:
                home = self._home() if module.rank() == 1 else module
                self._embed_in(home, lambda f: home(f._plain()), CommutativeAdditiveGroups())
        return module

    def _pushout_(self, other: Parent) -> Parent:
        size = self._target.dimension()
        if isinstance(other, FreeModule_generic) and other.degree() == size:
            ring = pushout(self._home(), other.base_ring())
            return FreeModule(ring, size) if size > 1 and not self._space.on_shell else Maps(ring, self)
        if isinstance(other, GradedModule) or size != 1:
            raise CoercionException("the elements belong to different algebras or modules")
        return pushout(self._home(), other)

    def _read(self, value: Any) -> MPolynomial:
        """Return the polynomial of a map, given by its components or in the shape of the target."""
        size = int(self._target.dimension())
        if isinstance(value, (Invariant, Covariant)):
            value = self._polynomials_of(value) if value or isinstance(value, Covariant) else 0
            value = value[0] if value and len(value) == 1 < size else value
        value = settled(value)
        if not is_container(value) and (size == 1 or not value):
            value = [value] * size
        if not is_container(value) or len(value) != size or any(is_container(settled(f)) for f in value):
            value = self._in_coordinates(value)
        return self._action().from_components(
            [self._polynomials_of(f)[0] if isinstance(f, Invariant) else f for f in value]
        )

    def _in_coordinates(self, value: object) -> list[object]:
        """Return the components of a map that is given as a tensor, a form, or a list of those."""
        target = self._target.space
        try:
            point = PointReader(target.blocks(), lambda: ())([value])
        except TypeError as error:
            raise ValueError(
                f"a covariant has {self._target.dimension()} components, or its target's shape: {error}"
            ) from None
        if point.batch:
            raise ValueError(f"this is a batch of the shape {point.batch}, and not one covariant")
        return list(map(point.ring, point.rows[:, 0].tolist()))

    def _element_constructor_(self, value: object) -> Covariant:
        adopted = self._adopted(value)
        return self._class_of(self._action().invariant(self._read(value))) if adopted is None else adopted

    def _an_element_(self) -> Covariant:
        return self(0)

    def reynolds(self, f: object) -> Covariant:
        r"""
        Return the average of a polynomial map over the group.

        .. MATH::

            \bar f(v) = \int_G g^{-1} f(gv) \, dg

        INPUT:

        - ``f`` -- a polynomial map: the list of its components, or a tensor or form of the target's shape

        OUTPUT: an element of the module

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: M = O2Rep([1]).covariants(1)
            sage: x1, x2 = M.base_ring().ambient().gens()
            sage: M.reynolds([2*x1 + x2, 1])
            (x1, x2)
        """
        return self._class_of(self._action().reynolds(self._read(f)))

    def _new_presentation(self) -> Presentation:
        return self._presented(self._algebra._presentation())

    def relations(self, max_degree: IntegerLike | None = None) -> list[Vector]:
        """
        Return minimal relations among :meth:`gens`.

        Each is a vector with a coefficient for each generator, written in the ``generator_ring()`` of the invariants.
        With ``max_degree``, return those up to that degree, among ``gens(max_degree)``.

        INPUT:

        - ``max_degree`` -- a bound on the degree, or ``None`` for no bound

        OUTPUT: a list of vectors of polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: M = CircleRep([1, 1, -1]).covariants(1)
            sage: M.gens(), M.base_ring().gens(), M.relations()
            ((x1, x2), (x1*x3, x2*x3), [(g2, -g1)])
        """
        presentation = self._presentation(max_degree)
        return [presentation.coefficients(relation) for relation in presentation.relations()]

    def express(self, f: object, max_degree: IntegerLike | None = None) -> Vector:
        """
        Return a covariant as a combination of the generators, in the form of :meth:`relations`.

        INPUT:

        - ``f`` -- a polynomial map: the list of its components, or a tensor or form of the target's shape
        - ``max_degree`` -- (optional) use ``gens(max_degree)``, which needs no proof of completeness

        OUTPUT: a vector of polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: M = CircleRep([1, -1]).covariants(1)
            sage: x1, x2 = M.base_ring().ambient().gens()
            sage: M.express(x1 + x1^3*x2^2)
            (g1^2 + 1)
        """
        return self._presentation(max_degree).coefficients(self._expressed(f, max_degree))
