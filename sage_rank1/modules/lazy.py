"""An element that is a sum of chains stays one through arithmetic, printing, pickling and evaluation."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from operator import methodcaller

from sage.interfaces.interface import Interface
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..forms.formulas import Formula
from ..forms.points import random_points
from ..polynomials.recipes import Recipe, as_fraction, paired
from ..reading.polynomials import terms_of
from ..runtime.kinds import Scalar
from ..runtime.limits import display_terms
from ..runtime.public import Call, StoredAsCall

# What may have more terms than this is not expanded only to be hashed, or to be compared with 0.
CHEAP = 20000


class Lazy(StoredAsCall):
    """What every element has: a ``_value``, which comes from its ``_recipe`` if it has one."""

    _recipe: Recipe | None = None
    _is_pruned = False
    parent: Callable[[], Parent]

    def _hold(self, value: MPolynomial | Recipe) -> None:
        if isinstance(value, Recipe):
            self._recipe = value
        else:
            self._value = value

    @cached_property
    def _value(self) -> MPolynomial:
        assert self._recipe is not None
        return self._recipe.expanded()

    def _as_recipe(self) -> Recipe | None:
        """Return the recipe; a rational constant has one too."""
        frame = self.parent()._frame()
        if self._recipe is None and frame and self._value.is_constant() and self._value.constant_coefficient() in QQ:
            constant = as_fraction(QQ(self._value.constant_coefficient()))
            return Recipe.constant(frame, constant)
        return self._recipe

    def _recipes(self, other: Lazy) -> tuple[Recipe, Recipe] | None:
        """Return the recipes of two elements, if they can be combined without expanding."""
        if self._recipe is None and other._recipe is None:
            return None
        first, second = self._as_recipe(), other._as_recipe()
        return None if first is None or second is None else (first, second)

    def _scaled(self, scalar: Element) -> Element:
        if self._recipe is not None and scalar in QQ:
            return self.parent()._element(self._recipe.scaled(as_fraction(QQ(scalar))))
        return self.parent()._class_of(self._value * scalar)

    def _pruned(self) -> Recipe:
        """Return the recipe without the parts that are 0. That a part is 0 is proven."""
        recipe = self._recipe
        assert recipe is not None
        if not self._is_pruned:
            zeros = {key for key in recipe.doubtful() if self._vanishes(recipe.only([key]))}
            recipe = self._recipe = recipe.only([key for key in recipe.parts if key not in zeros])
            self._is_pruned = True
        return recipe

    def _vanishes(self, part: Recipe) -> bool:
        return (
            not part.expanded() if part.size() <= CHEAP else self.parent()._presentation(part.degree()).vanishes(part)
        )

    def _is_nonzero(self) -> bool:
        return bool(self._value if self._recipe is None else self._pruned().parts)

    def _fingerprint(self) -> Scalar | None:
        """Return the value at a fixed point if the degrees are too high to expand; equal elements agree on that."""
        frame = self.parent()._frame()
        if frame is None:
            return None
        action, size = frame.action, len(frame.summands)
        if self._recipe is None:
            degrees = {action.multidegree(e)[:size] for e in terms_of(self._value)}
        else:
            degrees = {key.degree for key in self._pruned().parts}
        return None if all(frame.monomials(degree) <= CHEAP for degree in degrees) else self._at_fixed_point()

    def _at_fixed_point(self) -> Scalar:
        """Return the value of the polynomial in all variables at one random point, which is the same on every run."""
        action = self.parent()._action()
        point = list(map(action.field, random_points(action.size, 1, 1000)[:, 0].tolist()))
        if self._recipe is None:
            return self._value(*point)
        frame = self._recipe.frame
        return paired(self._recipe.shares(frame.in_ring(point)), point[frame.count :], action.field.one())

    def _stored(self) -> Call | None:
        return None if self._recipe is None else (methodcaller("_from_steps_", self._recipe.steps()), (self.parent(),))

    def _abridged(self) -> str | None:
        """Return the formula, if the polynomial is too long for the screen."""
        if self._recipe is None or not display_terms() or self._recipe.size() <= display_terms():
            return None
        return str(self._recipe.formula())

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
        recipe = self._as_recipe()
        if recipe is None:
            raise ValueError(
                "only what is built from the generators of binary forms or tensors, off shell, has a formula; "
                "express(f) writes any other element in the generators"
            )
        return recipe.formula()
