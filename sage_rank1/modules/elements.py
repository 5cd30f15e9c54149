"""What invariants and covariants share as elements. On shell an element is a class modulo the moment map."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Self

from sage.categories.fields import Fields
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Element, Expression
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from ..polynomials.rings import aligned
from ..reading.polynomials import renamed, terms_of
from ..reading.scalars import as_sage
from ..runtime.kinds import Value
from ..series.conversions import from_terms
from .evaluation import Values, read_point
from .lazy import Lazy


class PolynomialClass(Lazy):
    """What both kinds of element share. ``_value`` is invariant, and ``_normal`` names its class."""

    lift: Callable[[], Element]
    degree: Callable[[], Integer]

    def _normal(self) -> MPolynomial:
        return self.parent()._action().normal_form(self._value)

    def _add_(self, other: PolynomialClass) -> Self:
        if recipes := self._recipes(other):
            return self.parent()._element(recipes[0] + recipes[1])
        return self.parent()._class_of(sum(aligned([self._value, other._value])))

    def _neg_(self) -> Self:
        return self.parent()._element(-self._value) if self._recipe is None else self._scaled(-1)

    def _sub_(self, other: PolynomialClass) -> Self:
        return self._add_(other._neg_())

    def _richcmp_(self, other: PolynomialClass, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return self._sub_(other)._is_nonzero() == (op == op_NE)
        if self._rank != other._rank:
            return bool(richcmp(self._rank, other._rank, op))
        if self._rank[1] and self == other:
            return bool(richcmp(0, 0, op))
        return bool(richcmp(*aligned([self._normal(), other._normal()]), op))

    @cached_property
    def _rank(self) -> tuple[object, ...]:
        """What sorts elements: their degree, and then their polynomials, or the values of those too large to expand."""
        value = self._fingerprint()
        return self.degree(), () if value is None else tuple(value.list())

    def _shown_latex(self) -> str:
        """Return LaTeX that abridges as ``repr`` does."""
        return str(latex(self.formula() if self._abridged() else self))

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._shown_latex()}$"

    def _repr_(self) -> str:
        return self._abridged() or str(self)

    def __str__(self) -> str:
        return repr(self.lift())

    def _latex_(self) -> str:
        return str(latex(self.lift()))

    def additive_order(self) -> Integer:
        """
        Return 1 for zero, and else infinity.

        OUTPUT: 1 or infinity

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, -1, -2]).invariants()
            sage: R.gen().additive_order()
            +Infinity
        """
        return infinity if self._is_nonzero() else Integer(1)

    def _substituted(self, f: MPolynomial, given: object, named: dict[str, object]) -> Element:
        """Substitute by name: Sage would match the variables of another ring by position, or not at all."""
        if isinstance(given, Expression):
            given = {given.lhs(): given.rhs()}
        if given is not None and not isinstance(given, Mapping):
            raise TypeError(f"subs takes names or a dict, as in subs(x1=3), not {given!r}")
        ring = f.parent()
        names = ring.variable_names()
        values = {names[x] if isinstance(x, Integral) else str(x): v for x, v in (given or {}).items()} | named
        variables = ring.gens_dict()
        if unknown := sorted(values.keys() - variables.keys()):
            raise ValueError(f"the variables are {', '.join(names)}, and {unknown[0]} is not among them")
        return f.subs(
            {variables[x]: v.lift() if isinstance(v, PolynomialClass) else as_sage(v) for x, v in values.items()}
        )

    def _in_ring(self, f: MPolynomial, ring: Parent) -> Element:
        own, names = f.parent().variable_names(), ring.variable_names()
        if ring.base_ring().has_coerce_map_from(f.parent()) or not set(own) & set(names):
            return ring(f)
        if ring.ngens() > 1 or ring.base_ring() in Fields():
            return from_terms(renamed(terms_of(f), own, names), ring)
        return ring(f)

    def _called(self, arguments: Sequence[object]) -> Value:
        """Return the value at the point that some arguments name."""
        module = self.parent()
        return self._evaluated(module._values(read_point(module._action(), arguments)), arguments)

    def _evaluated(self, values: Values, arguments: Sequence[object]) -> Value:
        return values.of(self._recipe, lambda: self._value)
