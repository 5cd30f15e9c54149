"""An equivariant polynomial map, as an element of a module over the invariants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Self, SupportsIndex

from sage.interfaces.interface import Interface, InterfaceElement
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Element, ModuleElement, Vector, parent
from sage.structure.parent import Parent

from ..polynomials.recipes import Recipe
from ..polynomials.rings import product
from ..reading.integers import one_or_several
from ..reading.polynomials import terms_of
from ..runtime.inherited import NUMBERS, lacks
from ..runtime.kinds import Value
from ..runtime.public import Call
from .elements import PolynomialClass
from .evaluation import Values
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

    def __init__(self, module: Parent, polynomial: MPolynomial | Recipe) -> None:
        ModuleElement.__init__(self, module)
        self._hold(polynomial)

    def __reduce__(self) -> Call:
        return self._stored() or (self.parent(), ([terms_of(f) for f in self],))

    def __bool__(self) -> bool:
        return self._is_nonzero()

    def __hash__(self) -> int:
        if not self:
            return 0
        if (value := self._fingerprint()) is not None:
            return hash(value)
        # As the polynomial, or the vector of polynomials, that it is equal to.
        parts = tuple(self.parent()._action().components(self._normal()))
        return hash(parts[0] if len(parts) == 1 else parts)

    def _lmul_(self, scalar: Invariant) -> Self:
        if recipes := self._recipes(scalar):
            return self.parent()._element(recipes[0].transvectant(recipes[1], 0))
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

    def __str__(self) -> str:
        return repr(self._plain())

    def _latex_(self) -> str:
        return str(latex(self._plain()))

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

    def __call__(self, *values: Value, **named: object) -> Value:
        if named:
            given = one_or_several(values[0], "value") if len(values) == 1 else values
            return vector([f(*given, **named) for f in self])
        return self._called(values)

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
        if self._recipe is not None:
            return Integer(self._pruned().degree())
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
        frame = self.parent()._frame()
        if not self or frame is None:
            return self.additive_order()
        if self._recipe is not None:
            return Integer(max([key.order for key in self._pruned().parts]))
        parts = list(self)
        filled = [part for part, _, start in frame.slots if any(parts[start + j] for row in part.write for j in row)]
        return Integer(max([part.order for part in filled]))
