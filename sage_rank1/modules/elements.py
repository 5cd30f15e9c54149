"""Invariants and covariants as polynomials. On shell an element is a class modulo the moment map."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.structure.element import CommutativeAlgebraElement, ModuleElement, parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.ring import SR

from ..polynomials.rings import aligned, power, product
from ..runtime.inputs import integer
from ..series.conversions import terms_of


class _Polynomial:
    """What both kinds of element share. ``_value`` is invariant, and ``_normal`` names its class."""

    _value: Any
    parent: Any

    def _normal(self) -> Any:
        return self.parent()._action().normal_form(self._value)

    def _add_(self, other: _Polynomial) -> Any:
        return self.parent()._class_of(sum(aligned([self._value, other._value])))

    def _neg_(self) -> Any:
        return self.parent()._element(-self._value)

    def _sub_(self, other: _Polynomial) -> Any:
        return self._add_(other._neg_())

    def _richcmp_(self, other: _Polynomial, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return bool(self._sub_(other)._value) == (op == op_NE)

    def _repr_(self) -> str:
        return repr(self.lift())

    def _latex_(self) -> str:
        return str(latex(self.lift()))

    def lift(self) -> Any:
        raise NotImplementedError

    def _point(self, values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(values[0]) if len(values) == 1 and hasattr(values[0], "__len__") else values


class Invariant(_Polynomial, CommutativeAlgebraElement):
    """
    An invariant polynomial. It also has the methods of the polynomial :meth:`lift`, such as ``degree``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, -1, -2]).invariants()
        sage: f, g = R.gens()
        sage: h = f^2 - g/2; h
        x1^2*x2^2 - 1/2*x1^2*x3
        sage: h.degree(), h(1, 2, 4), h in R
        (4, 2, True)
    """

    def __init__(self, algebra: Any, polynomial: Any) -> None:
        CommutativeAlgebraElement.__init__(self, algebra)
        self._value = polynomial

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (terms_of(self._value),)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        return hash(self._normal())

    def __getattr__(self, name: str) -> Any:
        try:
            return CommutativeAlgebraElement.__getattr__(self, name)
        except AttributeError:
            if name.startswith("_") or not hasattr(self._value, name):
                raise
        return getattr(self._value, name)

    def __dir__(self) -> list[str]:
        return sorted({*CommutativeAlgebraElement.__dir__(self), *(n for n in dir(self._value) if n[0] != "_")})

    def _mul_(self, other: Invariant) -> Any:
        return self.parent()._class_of(product(self._value, other._value))

    def __pow__(self, k: Any, modulus: None = None) -> Any:
        k = integer(k, "the exponent")
        return self.parent()._class_of(power(self._value, k)) if k >= 0 else (1 / self) ** -k

    def _lmul_(self, scalar: Any) -> Any:
        return self.parent()._class_of(self._value * scalar)

    def _div_(self, other: Invariant) -> Any:
        if not other._normal().is_constant():
            raise TypeError(f"{other} is not constant; divide the polynomials that lift() returns")
        return self._lmul_(~other._normal().constant_coefficient())

    def _polynomial_(self, ring: Any) -> Any:
        return ring(self._value)

    def _mpoly_dict_recursive(self, *arguments: Any) -> Any:
        return self._value._mpoly_dict_recursive(*arguments)

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._value)

    def _sympy_(self) -> Any:
        return SR(self._value)._sympy_()

    def __call__(self, *values: Any, **named: Any) -> Any:
        return self._value(*self._point(values), **named)

    def subs(self, *values: Any, **named: Any) -> Any:
        """
        Substitute in the polynomial.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().gen().subs(x1=3)
            3*x2
        """
        return self._value.subs(*values, **named)

    substitute = subs

    def lift(self) -> Any:
        """
        Return this invariant as a polynomial; on shell, an invariant polynomial in its class.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).invariants().gen().lift().parent()
            Multivariate Polynomial Ring in x1, x2 over Rational Field
        """
        return self._value


class ClassicalCovariant(Invariant):
    """
    A covariant of binary forms, as a polynomial in their coefficients and in ``X, Y``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: [(f.degree(), f.order()) for f in SU2Rep([3]).all_covariants().gens()]
        [(1, 3), (2, 2), (3, 3), (4, 0)]
    """

    def degree(self) -> Any:
        """
        Return the degree in the coefficients of the forms, which is -1 for 0.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).all_covariants().gen().degree()
            1
        """
        return Integer(max([sum(e[:-2]) for e in terms_of(self._value)], default=-1))

    def order(self) -> Any:
        """
        Return the degree in ``X, Y``, which is -1 for 0.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).all_covariants().gen().order()
            3
        """
        return Integer(max([sum(e[-2:]) for e in terms_of(self._value)], default=-1))


class Covariant(_Polynomial, ModuleElement):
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

    def __init__(self, module: Any, polynomial: Any) -> None:
        ModuleElement.__init__(self, module)
        self._value = polynomial

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), ([terms_of(f) for f in self],)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        return hash(self._normal())

    def _lmul_(self, scalar: Invariant) -> Any:
        return self.parent()._class_of(product(self.parent()._action().embed(scalar.lift()), self._value))

    _rmul_ = _lmul_

    def _acted_upon_(self, scalar: Any, self_on_left: bool) -> Any:
        module, home = self.parent(), parent(scalar)
        if module._action().field.has_coerce_map_from(home):  # it may be larger than the field of the invariants
            return module._class_of(self._value * module._action().field(scalar))
        if home is module.base_ring().ambient() and (not self or scalar in module.base_ring()):
            return self and self._lmul_(module.base_ring()(scalar))
        return scalar * self._plain() if home is module.base_ring().ambient() else None

    def __truediv__(self, scalar: Any) -> Any:
        return self._acted_upon_(~self.parent()._action().field(scalar), True)

    def __eq__(self, other: Any) -> bool:
        return other in self.parent() and not self - self.parent()(other)

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def _plain(self) -> Any:
        return self[0] if len(self) == 1 else self.lift()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.parent()._action().components(self._value))

    def __len__(self) -> int:
        return int(self.parent().target().dimension())

    def __getitem__(self, i: Any) -> Any:
        return list(self)[i]

    def _vector_(self, ring: Any = None) -> Any:
        return self.lift() if ring is None else self.lift().change_ring(ring)

    def _polynomial_(self, ring: Any) -> Any:
        if len(self) != 1:
            raise TypeError(f"this covariant has {len(self)} components, so it is no polynomial")
        return ring(self[0])

    def _repr_(self) -> str:
        return repr(self._plain())

    def _latex_(self) -> str:
        return str(latex(self._plain()))

    def __call__(self, *values: Any) -> Any:
        image = vector([f(*self._point(values)) for f in self])
        is_vector = len(values) == 1 and parent(values[0]) is self.parent().representation()
        return self.parent().target()(image) if is_vector else image

    def lift(self) -> Any:
        """
        Return the vector of the components.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(3).gen().lift()
            (x1^3)
        """
        components = list(self)
        return vector(components[0].parent(), components) if components else self.parent().ambient().zero()

    def degree(self) -> Any:
        """
        Return the total degree, which is -1 for 0.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -1]).covariants(3).gen().degree()
            3
        """
        return Integer(max([f.degree() for f in self], default=-1))
