"""
Invariants of variables of which some anticommute.

A polynomial is a dict, and an exponent stands for the product of its variables in their order. In one multidegree the
invariants are the combinations of the monomials of weight 0 that the raising operators kill and the finite part fixes.
That is a kernel, and its dimension is checked against the series. A new generator is an element of such a kernel that
the products of earlier ones do not span.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from operator import add, le, sub

from sage.algebras.commutative_dga import GCAlgebra, GradedCommutativeAlgebra
from sage.combinat.integer_vector import IntegerVectors
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix
from sage.structure.parent import Parent

from ..groups.interface import Entries, Space
from ..reading.lists import natural
from ..residues.problem import Exponent, collect
from ..runtime.kinds import IntegerLike, Scalar
from ..runtime.limits import approximately, require
from ..runtime.parents import Call
from ..runtime.progress import steps
from .action import action_on
from .monomials import bytes_per_monomial, monomials

Polynomial = dict[Exponent, Scalar]


class MixedAction:
    """The action on the polynomials of a space with odd summands. ``plain`` is that with all variables even."""

    def __init__(self, space: Space) -> None:
        self.plain = plain = action_on(space._replace(summands=tuple(summand.even() for summand in space.summands)))
        self.odd = [i for i, place in enumerate(plain.places[: plain.count]) if space.summands[place].is_odd]
        self._blocks: dict[Exponent, list[Polynomial]] = {}

    def product(self, f: Polynomial, g: Polynomial) -> Polynomial:
        """Return the product."""
        found = []
        for e, c in f.items():
            own = [i for i in self.odd if e[i]]
            for other, d in g.items():
                if not any([other[i] for i in own]):
                    swaps = sum([j < i for j in self.odd if other[j] for i in own])
                    found.append((tuple(map(add, e, other)), -c * d if swaps % 2 else c * d))
        return collect(found)

    def _derivative(self, exponent: Exponent, entries: Entries) -> Polynomial:
        """Apply an element of the Lie algebra to a monomial, with the signs of the odd variables."""
        found = []
        for (i, j), c in entries.items():
            if exponent[i] and not (i != j and exponent[j] and j in self.odd):
                moved = list(exponent)
                moved[i] -= 1
                moved[j] += 1
                swaps = sum(exponent[min(i, j) + 1 : max(i, j)]) * (i in self.odd)
                found.append((tuple(moved), (-1) ** swaps * c * exponent[i]))
        return collect(found)

    @cached_property
    def _substitutions(self) -> list[list[Polynomial]]:
        """For each generator of the finite part, the image of each variable."""
        size = self.plain.size
        units = [tuple([int(i == j) for i in range(size)]) for j in range(size)]
        generators = self.plain.generators if self.plain.congruences is None else []
        return [[{units[j]: c for j, c in row.dict().items()} for row in m.rows()] for m in generators]

    def _changes(self, exponent: Exponent) -> Polynomial:
        """Return what each operator does to a monomial, with the operator's number in front of each exponent."""
        changes = [self._derivative(exponent, entries) for entries in self.plain.raising_operators()]
        for images in self._substitutions:
            factors = [image for image, k in zip(images, exponent) for _ in range(k)]
            moved = reduce(self.product, factors, {(0,) * len(exponent): 1})
            changes.append(collect([*moved.items(), (exponent, -1)]))
        return {(i, *e): c for i, change in enumerate(changes) for e, c in change.items()}

    def is_invariant(self, f: Polynomial) -> bool:
        """Return whether the group fixes a polynomial."""
        changes = collect((key, c * d) for e, c in f.items() for key, d in self._changes(e).items())
        return all(map(self.plain.is_fixed, f)) and not changes

    def _matrix(self, rows: Sequence[Polynomial]) -> Matrix:
        """Return polynomials as the rows of a matrix."""
        columns = {e: j for j, e in enumerate({e: None for row in rows for e in row})}
        what = f"a matrix of size {approximately(len(rows))} by {approximately(len(columns))}"
        require(100 * len(rows) * max(len(rows), len(columns)), what, "ask for hilbert_function(d)")
        entries = {(i, columns[e]): c for i, row in enumerate(rows) for e, c in row.items()}
        return matrix(self.plain.field, len(rows), len(columns), entries, sparse=False)

    def _kernel(self, exponents: Sequence[Exponent]) -> list[Polynomial]:
        """Return a basis of the invariant combinations of some monomials."""
        rows = [self._changes(e) for e in steps(exponents, "monomials")]
        if not any(rows):
            return [{e: 1} for e in exponents]
        kernel = self._matrix(rows).left_kernel_matrix(basis="echelon")
        scaled = [row * row.denominator() if kernel.base_ring() is QQ else row for row in kernel]
        return [{exponents[j]: c for j, c in row.dict().items()} for row in scaled]

    def basis(self, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> list[Polynomial]:
        """Return a basis of one degree, whose ``dimension`` is known."""
        size = dimension * bytes_per_monomial(self.plain.size)
        require(size, f"a basis of {approximately(dimension)} polynomials", "ask for hilbert_function(d)")
        blocks: dict[Exponent, list[Exponent]] = {}
        for exponent in monomials(self.plain, degrees, degree, self.odd) if dimension else ():
            blocks.setdefault(self.plain.multidegree(exponent), []).append(exponent)
        for block, exponents in steps(blocks.items(), "basis"):
            if block not in self._blocks:
                self._blocks[block] = self._kernel(exponents)
        found = [f for block in blocks for f in self._blocks[block]]
        if len(found) != dimension:
            raise AssertionError(f"the series gives dimension {dimension}, but {len(found)} invariants were found")
        return found

    def _block(self, block: Exponent) -> list[Polynomial]:
        """Return a basis of one multidegree."""
        if block not in self._blocks:
            count = len(self.plain.space.summands)
            degrees = [tuple([int(i == j) for i in range(count)]) for j in range(count)]
            self._blocks[block] = self._kernel(monomials(self.plain, degrees, block[:count], self.odd))
        return self._blocks[block]

    def new_generators(self, basis: Iterable[Polynomial], ring: Sequence[Polynomial]) -> list[Polynomial]:
        """Return what a basis of one degree adds to the multiples of ``ring``, the invariants' earlier generators."""
        plain, found = self.plain, []
        ring = [{e + (0,) * (plain.size - len(e)): c for e, c in g.items()} for g in ring]
        if plain.congruences is not None:
            return [f for f in steps(basis, "generators") if not any(all(map(le, *g, *f)) for g in ring)]
        factors = [(plain.multidegree(next(iter(g))), g) for g in ring]
        for block in steps(dict.fromkeys(plain.multidegree(next(iter(f))) for f in basis), "generators"):
            rests = [(tuple(map(sub, block, own)), g) for own, g in factors if all(map(le, own, block))]
            rows = [self.product(g, f) for rest, g in steps(rests, "products") for f in self._block(rest)]
            pivots = self._matrix(rows + self._blocks[block]).pivot_rows()
            found += [self._blocks[block][i - len(rows)] for i in pivots if i >= len(rows)]
        return found


# Sage's graded-commutative algebra, with the degree of polynomials.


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
