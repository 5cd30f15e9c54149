"""The pairing of a representation with its dual, and the moment map and Poisson bracket that come from it."""

from __future__ import annotations

from functools import cached_property

from sage.matrix.constructor import matrix
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Matrix

from ..runtime.kinds import Scalar
from .matrices import LinearAction
from .rings import aligned, groebner_basis, remainder


class Shell:
    """The symplectic structure of the action on a cotangent lift."""

    def __init__(self, action: LinearAction) -> None:
        self._action = action
        self._half = action.count // 2

    @cached_property
    def _blocks(self) -> list[tuple[int, Matrix]]:
        """The invariant pairing `x^T B y`, by the first coordinate of each summand. The basis of a dual is its own."""
        starts = [self._action.places.index(place) for place in range(len(self._action.space.base()))]
        return [(start, self._pairing(place, start)) for place, start in enumerate(starts)]

    def _pairing(self, place: int, start: int) -> Matrix:
        action, size = self._action, self._action.places.count(place)
        field, other = action.field, start + self._half
        if action.congruences is not None:
            return matrix(field, size, size, 1)
        seeds = action.space.summands[place].pairings()
        pairs = [
            (m.submatrix(start, start, size, size).T, m.submatrix(other, other, size, size)) for m in action.matrices
        ]
        # Averaged seeds span the invariant pairings; a general sum of them is non-degenerate.
        pairing = matrix(field, size, size)
        for scale in range(1, size * (size + 1) + 1):
            for seed in seeds:
                average: Matrix = sum(
                    left * matrix(field, size, size, seed, sparse=False) * right for left, right in pairs
                )
                candidate = pairing + average * scale / next(filter(None, average.list()), 1)
                if candidate.rank() > pairing.rank():
                    pairing = candidate
                if pairing.rank() == size:
                    return pairing
        raise AssertionError("no invariant pairing of a summand with its dual was found")

    @cached_property
    def moment_map(self) -> list[MPolynomial]:
        """A component for each basis element of the Lie algebra."""
        ring = self._action.ring
        x = ring.gens()
        momenta = [
            sum(c * x[self._half + start + j] for j, c in row.dict().items())
            for start, block in self._blocks
            for row in block.rows()
        ]
        return [
            sum((c * x[j] * momenta[i] for (i, j), c in entries.items() if i < self._half), ring.zero())
            for entries in self._action.lie_algebra
        ]

    @cached_property
    def ideal(self) -> list[MPolynomial]:
        """A Groebner basis of the moment map."""
        return groebner_basis([component for component in self.moment_map if component])

    def normal_form(self, f: MPolynomial) -> MPolynomial:
        """Return the remainder modulo the moment map."""
        return remainder(f, self.ideal)

    @cached_property
    def _brackets(self) -> list[tuple[int, int, Scalar]]:
        """The non-zero brackets of a coordinate and a dual one."""
        return [
            (start + i, self._half + start + j, c)
            for start, block in self._blocks
            for (j, i), c in (~block).dict().items()
        ]

    def bracket(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        """Return the Poisson bracket."""
        f, g = aligned([f, g], f.total_degree() + g.total_degree())
        x = f.parent().gens()
        df, dg = ([h.derivative(variable) for variable in x] for h in (f, g))
        return sum((c * (df[i] * dg[j] - df[j] * dg[i]) for i, j, c in self._brackets), f.parent().zero())
