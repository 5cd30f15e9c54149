"""Equivariant polynomial maps, and the modules that they form over the invariants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, Self, SupportsIndex

from sage.categories.commutative_additive_groups import CommutativeAdditiveGroups
from sage.categories.modules import Modules
from sage.categories.pushout import pushout
from sage.interfaces.interface import Interface, InterfaceElement
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.modules.free_module import FreeModule, FreeModule_ambient, FreeModule_generic
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element, ModuleElement, Vector, parent
from sage.structure.parent import Parent

from ..evaluation.values import Held, Values
from ..generators.presentation import Presentation
from ..polynomials.rings import product, with_radicals
from ..reading.lists import is_container, settled
from ..reading.points import PointReader
from ..reading.polynomials import terms_of
from ..runtime.kinds import IntegerLike, Value
from ..runtime.parents import NUMBERS, Call, lacks
from .algebra import InvariantAlgebra
from .elements import PolynomialClass, adopted
from .graded_module import GradedModule, RepresentationLike
from .invariant import Invariant


@lacks(NUMBERS, "evaluate the covariant at a point")
class Covariant(PolynomialClass, ModuleElement):
    """
    An equivariant polynomial map. It prints as its components, and can be indexed and called.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = O2Rep([1])
        sage: f, = V.covariants(2).gens(); f
        (x1^2, x2^2)
        sage: V.invariants().gen() * f
        (x1^3*x2, x1*x2^3)
        sage: f[0], f(2, 3)
        (x1^2, (4, 9))
    """

    def __init__(self, module: Parent, polynomial: Held) -> None:
        ModuleElement.__init__(self, module)
        self._hold(polynomial)

    def __reduce__(self) -> Call:
        return self._stored() or (self.parent(), ([terms_of(f) for f in self],))

    def __bool__(self) -> bool:
        return self._is_nonzero()

    def __hash__(self) -> int:
        if not self:
            return 0
        value = self._fingerprint()
        if value is not None:
            return hash(value)
        # As the polynomial, or the vector of polynomials, that it is equal to.
        parts = tuple(self.parent()._action().components(self._normal()))
        return hash(parts[0] if len(parts) == 1 else parts)

    def _lmul_(self, scalar: Invariant) -> Self:
        if sums := self._sums(scalar):
            return self.parent()._element(sums[0].transvectant(sums[1], 0))
        return self.parent()._class_of(product(self.parent()._action().embed(scalar.lift()), self._value))

    _rmul_ = _lmul_

    def _acted_upon_(self, scalar: Element, self_on_left: bool) -> Element | None:
        module, home = self.parent(), parent(scalar)
        if module._action().field.has_coerce_map_from(home):  # it may be larger than the field of the invariants
            return self._scaled(module._action().field(scalar))
        if home is module.base_ring().ambient() and (not self or scalar in module.base_ring()):
            return self and self._lmul_(module.base_ring()(scalar))
        return scalar * self._plain() if home is module.base_ring().ambient() else None

    def __truediv__(self, scalar: Element) -> Element:
        return self._acted_upon_(~self.parent()._action().field(scalar), True)

    def __eq__(self, other: object) -> bool:
        module = self.parent()
        if isinstance(other, PolynomialClass) and other.parent() is not module:
            return self._is_same_map(other)
        if isinstance(other, Element):  # by coercion, as from the other side
            return bool(ModuleElement.__eq__(self, other))
        if isinstance(other, (str, Mapping)) or (isinstance(other, tuple) and len(other) == 1):
            return False  # they would hash differently
        return other in module and not self - module(other)

    def _is_same_map(self, other: PolynomialClass) -> bool:
        """Compare with an element of another algebra or module, by their components."""
        ours, theirs = self.parent()._space, other.parent()._space
        if ours.on_shell != theirs.on_shell or (ours.on_shell and ours.summands != theirs.summands):
            return False
        components = list(other) if isinstance(other, Covariant) else [other.lift()]
        return len(components) == len(self) and components in self.parent() and self == self.parent()(components)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _plain(self) -> MPolynomial | Vector:
        """Return the polynomial, or the vector of polynomials, that this equals."""
        return self[0] if len(self) == 1 else self.lift()

    def __iter__(self) -> Iterator[MPolynomial]:
        return iter(self.parent()._action().components(self._value))

    def __len__(self) -> int:
        return int(self.parent().target().dimension())

    def __getitem__(self, i: SupportsIndex | slice) -> MPolynomial:
        return list(self)[i]

    def _vector_(self, ring: Parent | None = None) -> Vector:
        return self.lift() if ring is None else self.lift().change_ring(ring)

    def _polynomial_(self, ring: Parent) -> Element:
        if len(self) != 1:
            raise TypeError(f"this covariant has {len(self)} components, so it is no polynomial")
        return self._in_ring(self[0], ring)

    def _shown(self) -> MPolynomial | Vector:
        """Return the polynomial, or the vector of polynomials, that is printed."""
        parts = list(map(with_radicals, self))
        return parts[0] if len(parts) == 1 else vector(parts) if len({f.parent() for f in parts}) == 1 else self.lift()

    def __str__(self) -> str:
        return repr(self._shown())

    def _latex_(self) -> str:
        return str(latex(self._shown()))

    def _interface_(self, interface: Interface) -> InterfaceElement:
        return interface(self[0] if len(self) == 1 else list(self))

    _gap_ = _singular_ = _interface_

    def subs(self, fixed: object = None, **named: object) -> Element:
        """
        Substitute in each component.

        INPUT:

        - ``fixed`` -- (optional) a dict from variables to values, or an equation
        - ``named`` -- values by the name of their variable

        OUTPUT: the vector of the components

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).covariants(2).gen().subs(x1=3)
            (9, x2^2)
        """
        parts = [self._substituted(f, fixed, named) for f in self]
        return parts[0] if len(parts) == 1 else vector(parts)

    substitute = subs

    def __call__(self, *values: Value, tolerance: float | None = None, **named: object) -> Value:
        if named:
            return vector([self._as_sage_calls(f, values, named) for f in self])
        return self._called(values, tolerance)

    def _evaluated(self, values: Values, arguments: Sequence[object]) -> Value:
        image = super()._evaluated(values, arguments)
        is_vector = len(arguments) == 1 and parent(arguments[0]) is self.parent().representation()
        return self.parent().target()(image) if is_vector else image

    def lift(self) -> Vector:
        """
        Return the vector of the components.

        OUTPUT: a vector of polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(3).gen().lift()
            (x1^3)
        """
        components = list(self)
        return vector(components[0].parent(), components) if components else self.parent().ambient().zero()

    def degree(self) -> Integer:
        """
        Return the total degree, which is -1 for 0.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(3).gen().degree()
            3
        """
        known = self._known_degree()
        if known is not None:
            return known
        return Integer(max([f.degree() for f in self], default=-1))

    def order(self) -> Integer:
        """
        Return the highest degree of a binary form of the target that this does not vanish in.

        For other targets, and for 0, return the additive order.

        OUTPUT: an integer, or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [(f.degree(), f.order()) for f in SU2Rep([5]).covariants(1).gens()]
            [(5, 1), (7, 1), (11, 1), (13, 1)]
        """
        system = self.parent()._system()
        if not self or system is None:
            return self.additive_order()
        if self._sum is not None:
            return Integer(max([key.order for key in self._pruned().parts]))
        parts = list(self)
        filled = [part for part, _, start in system.slots if any(parts[start + j] for row in part.write for j in row)]
        return Integer(max([part.order for part in filled]))


class Maps(FreeModule_ambient):
    """The vectors over some ring, with the covariants of one ``module`` among them. There the two kinds meet."""

    def __init__(self, ring: Parent, module: CovariantModule) -> None:
        self._module = module
        super().__init__(ring, module.target().dimension())

    def _coerce_map_from_(self, other: Parent) -> object:
        if other is self._module:
            return lambda maps, f: maps(list(f))
        is_free = isinstance(other, FreeModule_generic) and other.degree() == self.degree()
        if is_free and self.base_ring().has_coerce_map_from(other.base_ring()):
            return lambda maps, v: maps(list(v))
        return None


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
    _target: RepresentationLike

    def __init__(self, algebra: InvariantAlgebra, target: RepresentationLike) -> None:
        self._algebra = algebra
        super().__init__(algebra._representation, algebra._space, target, base=algebra, category=Modules(algebra))

    def target(self) -> RepresentationLike:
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
        unexpanded = adopted(self, value)
        return self._class_of(self._action().invariant(self._read(value))) if unexpanded is None else unexpanded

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
