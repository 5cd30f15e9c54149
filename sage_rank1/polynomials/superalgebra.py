"""Sage's graded-commutative algebra, with the degree of polynomials."""

from __future__ import annotations

from collections.abc import Mapping

from sage.algebras.commutative_dga import GCAlgebra, GradedCommutativeAlgebra
from sage.combinat.integer_vector import IntegerVectors
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..reading.integers import natural
from ..runtime.kinds import IntegerLike
from ..runtime.public import Call


class Superalgebra(GCAlgebra):
    """
    Polynomials in even and odd coordinates, each of degree 1. The variables `X, Y` of a form have degree 0.

    Sage reads a variable's parity off its degree, so beneath this an even one has degree 2. That shows only in
    differentials, which Sage defines by that degree.
    """

    def _sage_twin(self) -> Parent:
        """Return the same algebra with Sage's own degrees."""
        return GradedCommutativeAlgebra(self.base_ring(), self.variable_names(), self._degrees)

    def __reduce__(self) -> Call:
        return self._sage_twin().__reduce__()

    def _repr_(self) -> str:
        odd = [name for name, degree in zip(self.variable_names(), self._degrees) if degree % 2]
        return (
            f"Graded-commutative algebra in {', '.join(self.variable_names())} over {self.base_ring()}, "
            f"with {', '.join(odd)} odd"
        )

    def _on_twin(self, images: Mapping[Element, Element]) -> dict[Element, Element]:
        twin = self._sage_twin()
        return {twin(x): twin(image) for x, image in images.items()}

    def differential(self, diff: Mapping[Element, Element]) -> object:
        return self._sage_twin().differential(self._on_twin(diff))

    def cdg_algebra(self, differential: Mapping[Element, Element]) -> Parent:
        is_dict = isinstance(differential, Mapping)
        return self._sage_twin().cdg_algebra(self._on_twin(differential) if is_dict else differential)

    def basis(self, n: IntegerLike) -> list[Element]:
        if "X" in self.variable_names():
            raise ValueError("X and Y have degree 0, so each degree has infinitely many monomials")
        degree = natural(n, "the degree")
        exponents = IntegerVectors(degree, self.ngens(), outer=[1 if d % 2 else degree for d in self._degrees])
        return [self({tuple(e): 1}) for e in exponents]

    class Element(GCAlgebra.Element):
        def degree(self, total: bool = False) -> Integer:
            if self.is_zero():
                raise ValueError("the zero element has no degree")
            count = len([name for name in self.parent().variable_names() if name not in ("X", "Y")])
            return Integer(max([sum(e[i] for i in range(count)) for e in self.monomial_coefficients()]))
