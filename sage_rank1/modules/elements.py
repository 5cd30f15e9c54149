"""
What invariants and covariants share as elements.

On shell an element is a class modulo the moment map. A sum of chains stays one through arithmetic, printing, pickling
and evaluation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from operator import methodcaller
from typing import Self

from sage.categories.fields import Fields
from sage.interfaces.interface import Interface
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from ..arithmetic.fields import square_root
from ..evaluation.values import OFF_SHELL, Held, Values, read_point
from ..generators.transvectants import ChainSum, Formula, as_fraction, paired, random_points
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.rings import aligned, with_radicals
from ..reading.lists import one_or_several
from ..reading.polynomials import renamed, require_plain_names, terms_of
from ..reading.scalars import as_sage
from ..runtime.kinds import Scalar, Value
from ..runtime.limits import display_terms
from ..runtime.parents import Call, StoredAsCall
from ..series.conversions import from_terms

# What may have more terms than this is not expanded only to be hashed, or to be compared with 0.
CHEAP = 20000


class PolynomialClass(StoredAsCall):
    """What both kinds of element share. ``_value`` is invariant, and ``_normal`` names its class."""

    _sum: ChainSum | None = None
    _expansion: TermArrays | None = None
    _is_pruned = False
    parent: Callable[[], Parent]

    def _hold(self, value: Held) -> None:
        """Keep a polynomial, or the arrays or the sum of chains that stand for one."""
        if isinstance(value, ChainSum):
            self._sum = value
        elif isinstance(value, TermArrays):
            self._expansion = value
        else:
            self._value = value

    @cached_property
    def _value(self) -> MPolynomial:
        """Sage's polynomial in all variables, which is built on demand."""
        return self.parent()._action().expanded(self._expansion) if self._sum is None else self._sum.expanded()

    def _known_degree(self) -> Integer | None:
        """Return the degree, if that needs no polynomial of Sage's."""
        if self._expansion is not None:
            return Integer(self.parent()._action().degree_of(self._expansion))
        return None if self._sum is None else Integer(self._pruned().degree())

    def _as_sum(self) -> ChainSum | None:
        """Return this element as a sum of chains; a rational constant is one too."""
        system = self.parent()._system()
        if self._sum is None and system and self._value.is_constant() and self._value.constant_coefficient() in QQ:
            constant = as_fraction(QQ(self._value.constant_coefficient()))
            return ChainSum.constant(system, constant)
        return self._sum

    def _sums(self, other: PolynomialClass) -> tuple[ChainSum, ChainSum] | None:
        """Return two elements as sums of chains, if they can be combined without expanding."""
        if self._sum is None and other._sum is None:
            return None
        first, second = self._as_sum(), other._as_sum()
        return None if first is None or second is None else (first, second)

    def _scaled(self, scalar: Element) -> Element:
        """Return the multiple by a constant."""
        if self._sum is not None and scalar in QQ:
            return self.parent()._element(self._sum.scaled(as_fraction(QQ(scalar))))
        return self.parent()._class_of(self._value * scalar)

    def _pruned(self) -> ChainSum:
        """Return the sum of chains without the parts that are 0. That a part is 0 is proven."""
        chain_sum = self._sum
        assert chain_sum is not None
        if not self._is_pruned:
            zeros = {key for key in chain_sum.doubtful() if self._vanishes(chain_sum.only([key]))}
            chain_sum = self._sum = chain_sum.only([key for key in chain_sum.parts if key not in zeros])
            self._is_pruned = True
        return chain_sum

    def _vanishes(self, part: ChainSum) -> bool:
        """Return whether a sum of chains is 0, with a proof."""
        if part.size() <= CHEAP:
            return not part.expanded()
        return self.parent()._presentation(part.degree()).vanishes(part)

    def _is_nonzero(self) -> bool:
        return self._expansion is not None or bool(self._value if self._sum is None else self._pruned().parts)

    def _fingerprint(self) -> Scalar | None:
        """Return the value at a fixed point if the degrees are too high to expand; equal elements agree on that."""
        system = self.parent()._system()
        if system is None:
            return None
        action, size = system.action, len(system.summands)
        if self._sum is None:
            degrees = {action.multidegree(e)[:size] for e in terms_of(self._value)}
        else:
            degrees = {key.degree for key in self._pruned().parts}
        return None if all(system.monomials(degree) <= CHEAP for degree in degrees) else self._at_fixed_point()

    def _at_fixed_point(self) -> Scalar:
        """Return the value of the polynomial in all variables at one random point, which is the same on every run."""
        action = self.parent()._action()
        point = list(map(action.field, random_points(action.size, 1, 1000)[:, 0].tolist()))
        if self._sum is None:
            return self._value(*point)
        system = self._sum.system
        point = [x * square_root(s, action.field) for x, s in zip(point, action.scales)] or point
        return paired(self._sum.shares(system.in_ring(point)), point[system.count :], action.field.one())

    def _stored(self) -> Call | None:
        """Return the call that builds a sum of chains again, or ``None`` for a polynomial."""
        return None if self._sum is None else (methodcaller("_from_steps_", self._sum.steps()), (self.parent(),))

    def _abridged(self) -> str | None:
        """Return the formula, if the polynomial is too long for the screen."""
        if self._sum is None or not display_terms() or self._sum.size() <= display_terms():
            return None
        return str(self._sum.formula())

    def _interface_init_(self, interface: Interface | None = None) -> str:
        return str(self)

    def formula(self) -> Formula:
        """
        Return how this is built from the forms or tensors, without expanding it.

        ``(a, b)_k`` is a transvectant, and ``mean`` the average over the finite part. The forms are ``f``, or
        ``f1, f2, ...``; for tensors see :meth:`~sage_rank1.TensorRep.harmonic_names`.

        OUTPUT: a string, which ``latex`` typesets

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.formula() for f in SU2Rep([4]).invariants().gens()]
            [6*(f, f)_4, -72*(f, (f, f)_2)_4]
        """
        chain_sum = self._as_sum()
        if chain_sum is None:
            raise ValueError(
                "only what is built from the generators of binary forms or tensors, off shell, has a formula; "
                "express(f) writes any other element in the generators"
            )
        return chain_sum.formula()

    # Sums, comparisons, printing and values

    lift: Callable[[], Element]
    degree: Callable[[], Integer]

    def _normal(self) -> MPolynomial:
        """Return the polynomial that names this class modulo the moment map."""
        return self.parent()._action().normal_form(self._value)

    def _add_(self, other: PolynomialClass) -> Self:
        if sums := self._sums(other):
            return self.parent()._element(sums[0] + sums[1])
        return self.parent()._class_of(sum(aligned([self._value, other._value])))

    def _neg_(self) -> Self:
        return self.parent()._element(-self._value) if self._sum is None else self._scaled(-1)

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
        return repr(with_radicals(self.lift()))

    def _latex_(self) -> str:
        return str(latex(with_radicals(self.lift())))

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
        for x in given or {}:
            if isinstance(x, MPolynomial) and x.parent().ngens() == len(names):
                require_plain_names(x.parent().variable_names(), names)
        values = {names[x] if isinstance(x, Integral) else str(x): v for x, v in (given or {}).items()} | named
        variables = ring.gens_dict()
        if unknown := sorted(values.keys() - variables.keys()):
            raise ValueError(f"the variables are {', '.join(names)}, and {unknown[0]} is not among them")
        images = {variables[x]: v.lift() if isinstance(v, PolynomialClass) else as_sage(v) for x, v in values.items()}
        action = self.parent()._action()
        if action.space.moving_pairs() and any([ring(action.read(mu)).subs(images) for mu in action.shell.moment_map]):
            raise ValueError(OFF_SHELL)
        return f.subs(images)

    def _in_ring(self, f: MPolynomial, ring: Parent) -> Element:
        """Convert a polynomial to a user's ring, by the names of the variables if any agree."""
        coordinates, names = f.parent().variable_names(), ring.variable_names()
        if ring.base_ring().has_coerce_map_from(f.parent()) or not set(coordinates) & set(names):
            return ring(f)
        if ring.ngens() > 1 or ring.base_ring() in Fields():
            return from_terms(renamed(terms_of(f), coordinates, names), ring)
        return ring(f)

    def _as_sage_calls(self, f: MPolynomial, values: Sequence[object], named: dict[str, object]) -> Value:
        """Return the value of one polynomial at what only Sage's own call takes: matrices, or values by name."""
        if self.parent()._space.moving_pairs():
            raise ValueError("on shell, a point is given by numbers, in order; for the rest, evaluate lift()")
        given = one_or_several(values[0], "value") if named and len(values) == 1 else values
        return f(*map(as_sage, given), **named)

    def _called(self, arguments: Sequence[object], tolerance: object = None) -> Value:
        """Return the value at the point that some arguments name."""
        module = self.parent()
        return module._values_of([self], read_point(module._action(), arguments, tolerance), arguments)[0]

    def _evaluated(self, values: Values, arguments: Sequence[object]) -> Value:
        """Return the value at the point of ``values``, which the user gave as ``arguments``."""
        return values.of(self._expansion or self._sum, lambda: self._value)


def adopted(module: Parent, value: object) -> Element | None:
    """Return an unexpanded element of another algebra or module as one of ``module``, if it plainly is one."""
    chain_sum, system = value._sum if isinstance(value, PolynomialClass) else None, module._system()
    if chain_sum is None or system is None or chain_sum.system.summands != system.summands:
        return None
    space, source, slot = module._space, chain_sum.system.action.space, None
    if source.target not in (None, space.target) or source.group is not space.group:
        return None
    if chain_sum.system.slots:
        return module._element(chain_sum)
    order = 0
    if space.target is not None:
        if len(system.slots) != 1 or not system.is_plain:
            return None
        order, slot = system.slots[0].part.order, 0
        if space.target != (space.group.summand(order, "trivial"),):
            return None
    if not space.auxiliary and any(key.order != order for key in chain_sum.parts):
        chain_sum = value._pruned()  # type: ignore[attr-defined]
        if wrong := {key.order for key in chain_sum.parts} - {order}:
            raise ValueError(f"this covariant has order {max(wrong)}, not {order}")
    return module._element(ChainSum.of(system, [(slot, chain) for key, chain in chain_sum.parts.items()]))
