"""
Invariants of variables of which some anticommute.

An exponent stands for the product of its variables in their order. The engine finds a basis
of each multidegree in echelon form, and which of its elements are generators. For a diagonal group all are monomials.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from sage.algebras.commutative_dga import GCAlgebra, GradedCommutativeAlgebra
from sage.combinat.integer_vector import IntegerVectors
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.exponents import Exponent
from ..reading.lists import natural
from ..runtime.kinds import IntegerLike
from ..runtime.limits import Budget, approximately, require
from ..runtime.parents import Call, Public
from ..runtime.progress import steps
from .action import Action
from .averages.expansions import TermArrays
from .bases import GradedPiece, as_monomials, is_standard, total_grading
from .monomials import bytes_per_monomial, monomials


def _in_order(action: Action, piece: GradedPiece, polynomials: Sequence[TermArrays]) -> list[TermArrays]:
    """Sort the multidegrees by their highest monomials of weight 0, and within each, the polynomials by theirs."""
    highest: dict[Exponent, Exponent] = {}
    for pattern, multidegrees in piece.multidegrees.items() if polynomials else ():
        for row in piece.blocks.monomials(pattern)[1][:1].tolist():
            for powers in (dict(zip(piece.variables(multidegree), row)) for multidegree in multidegrees):
                exponent = tuple([powers.get(i, 0) for i in range(action.size)])
                block = action.multidegree(exponent)
                highest[block] = max(exponent, highest.get(block, exponent))

    def key(f: TermArrays) -> tuple[Exponent, Exponent]:
        exponent = f.exponent(f.first, action.size)
        return highest[action.multidegree(exponent)], exponent

    return sorted(polynomials, key=key, reverse=True)


def mixed_basis(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> list[TermArrays]:
    """Return a basis of one degree, whose ``dimension`` is known."""
    size = dimension * bytes_per_monomial(action.size)
    require(size, f"a basis of {approximately(dimension)} polynomials", "ask for hilbert_function(d)")
    if not dimension:
        return []
    if action.congruences is None:
        piece = GradedPiece(action, degrees, degree, dimension, Budget())
        return _in_order(action, piece, piece.basis())
    blocks: dict[Exponent, list[Exponent]] = {}
    for exponent in monomials(action, degrees, degree):
        blocks.setdefault(action.multidegree(exponent), []).append(exponent)
    count = sum(map(len, blocks.values()))
    if count != dimension:
        raise AssertionError(f"the series gives dimension {dimension}, but {count} monomials were found")
    return as_monomials(action, [exponent for block in blocks.values() for exponent in block])


def mixed_generators(
    action: Action, d: int, dimension: int, ring: Callable[[], Sequence[TermArrays]]
) -> list[TermArrays]:
    """Return the generators of one total degree; ``ring`` returns the earlier ones of the invariants."""
    if action.congruences is None and dimension:
        piece = GradedPiece(action, total_grading(action), (d,), dimension, Budget())
        return _in_order(action, piece, piece.generators())
    basis = mixed_basis(action, total_grading(action), (d,), dimension)
    factors = [tuple(g.exponents[0].tolist()) for g in ring()] if basis else []
    return [f for f in steps(basis, "generators") if is_standard(f.exponents[0].tolist(), factors)]


# Sage's graded-commutative algebra, with the degree of polynomials.


class Superalgebra(GCAlgebra):
    """
    Polynomials in even and odd coordinates, each of degree 1. The variables `X, Y` of a form have degree 0.

    Sage reads a variable's parity off its degree, so beneath this an even one has degree 2. That shows only in
    differentials, which Sage defines by that degree.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: CircleRep([1, -1]).odd([1]).invariants().ambient()
        Graded-commutative algebra in x1, x2 over Rational Field, with x2 odd
    """

    def _sage_twin(self) -> Parent:
        """Return the same algebra with Sage's own degrees."""
        return GradedCommutativeAlgebra(self.base_ring(), self.variable_names(), self._degrees)

    def __reduce__(self) -> Call:
        return Public("Superalgebra"), (self.base_ring(), self.variable_names(), self._degrees)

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
        def __reduce__(self) -> Call:
            return self.parent(), ({tuple(map(int, e)): c for e, c in self.monomial_coefficients().items()},)

        def degree(self, total: bool = False) -> Integer:
            if self.is_zero():
                raise ValueError("the zero element has no degree")
            count = len([name for name in self.parent().variable_names() if name not in ("X", "Y")])
            return Integer(max([sum(e[i] for i in range(count)) for e in self.monomial_coefficients()]))
