"""The ideal of relations. Sage's own ideals give each variable the degree 1, even in a weighted ring."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.homology.graded_resolution import GradedFiniteFreeResolution
from sage.rings.polynomial.multi_polynomial_ideal import MPolynomialIdeal
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..runtime.kinds import Integers
from ..runtime.parents import Call


class DefiningIdeal(MPolynomialIdeal):
    """The ideal of the relations of an ``algebra``, graded by the degrees of its generators."""

    def __init__(self, algebra: Parent) -> None:
        ring = algebra.generator_ring()
        super().__init__(ring, algebra.relations() or [ring.zero()])
        self._algebra, self._degrees = algebra, [int(g.degree()) for g in ring.gens()]

    def __reduce__(self) -> Call:
        return methodcaller("defining_ideal"), (self._algebra,)

    def graded_free_resolution(self, *arguments: Any, **named: Any) -> GradedFiniteFreeResolution:
        """Return Sage's resolution; by default, in the degrees of the generators."""
        defaults = {} if arguments else {"degrees": self._degrees}
        return super().graded_free_resolution(*arguments, **defaults | named)

    def hilbert_series(self, grading: Integers | None = None, algorithm: str = "sage") -> Element:
        """Return the series of the quotient; by default, in the degrees of the generators."""
        if grading is None:
            return self._algebra.hilbert_series().rational_function()
        return super().hilbert_series(grading, algorithm)

    def hilbert_numerator(self, grading: Integers | None = None, algorithm: str = "sage") -> Element:
        """Return the numerator of that series, over a binomial for each generator."""
        return super().hilbert_numerator(self._degrees if grading is None else grading, algorithm)

    def hilbert_polynomial(self, algorithm: str = "sage") -> Element:
        """Return the Hilbert polynomial, if all generators have the degree 1."""
        if set(self._degrees) - {1}:
            raise ValueError("with generators of higher degrees, ask the algebra for its quasi_polynomial()")
        return super().hilbert_polynomial(algorithm)
