"""The maximal torus of a group of matrices, and the torus of each coset."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import gcd
from operator import add
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix, zero_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cartan import cartan_subalgebra, simple_coroots
from ..arithmetic.commutants import commuting_with
from ..arithmetic.fields import over_one_field
from ..arithmetic.lie_algebras import circles_of, combination, coordinates
from ..arithmetic.root_systems import RootSystem
from ..runtime.kinds import Scalar


class Torus(NamedTuple):
    """
    The rows of ``span`` combine the basis of the Lie algebra to matrices that commute, and the rows of ``circles``
    combine those to the generators of the circles. If it is known, ``norm`` takes the group's weights to its own.
    """

    span: Matrix
    circles: Matrix
    norm: Matrix | None = None

    def matrices(self, lie_algebra: Sequence[Matrix]) -> list[Matrix]:
        """Return the matrices that commute, in one representation."""
        span, *basis = over_one_field([self.span, *lie_algebra])
        return [combination(list(row), basis) for row in span]

    def in_basis(self) -> Matrix:
        """Return the circles as combinations of the basis of the Lie algebra."""
        return self.circles * self.span.change_ring(QQbar)


class CompactAlgebra:
    """The Lie algebra of the matrices ``compact``, a real basis. Its complex span has a plainer ``basis``."""

    def __init__(self, compact: Sequence[Matrix], basis: Sequence[Matrix]) -> None:
        self._compact, self._basis = compact, basis
        self._centre = commuting_with(compact, compact)
        self.is_abelian = len(self._centre) == len(compact)
        self._central_circles = circles_of(self._centre) if self._centre else matrix(QQbar, 0, 0)
        #: The maximal torus, whose circles are the simple coroots and then the central ones; and its root systems.
        self.torus, self.simple = self._through(compact[:1])

    def _span(self, elements: Sequence[Matrix]) -> Matrix:
        """Return some elements in terms of the basis."""
        common = over_one_field([*elements, *self._basis])
        return coordinates(common[: len(elements)], common[len(elements) :])

    def _through(self, first: Sequence[Matrix]) -> tuple[Torus, list[RootSystem]]:
        """Return a maximal torus that holds some elements."""
        if not self._compact:
            return Torus(matrix(QQ, 0, 0), matrix(QQbar, 1, 0)), []
        if self.is_abelian:
            circles = self._central_circles * self._span(self._centre).change_ring(QQbar)
            return Torus(identity_matrix(QQ, len(self._basis)), circles), []
        common = over_one_field([*first, *self._compact])
        first, compact = common[: len(first)], common[len(first) :]
        cartan = cartan_subalgebra(compact, first)
        coroots, systems = simple_coroots(cartan, compact)
        circles = block_diagonal_matrix([coroots, self._central_circles], subdivide=False)
        return Torus(self._span([*cartan, *self._centre]), circles), systems

    def dense_circles(self) -> list[Sequence[Scalar]]:
        """Return circles that generate the group, each as a combination of the basis."""
        # Any two axes generate su(2).
        others = () if self.is_abelian else self._compact[1:2] if len(self._compact) == 3 else self._compact[1:]
        tori = [self.torus, *[self._through([x])[0] for x in others]] if self._compact else []
        return list(dict.fromkeys([tuple(row) for torus in tori for row in torus.in_basis()]))

    def on_centre(self, conjugation: Matrix) -> Matrix:
        """Return a matrix on the weights that moves the central ones as an automorphism does, given on the basis."""
        rank, count = self.torus.circles.nrows(), len(self._centre)
        central = self.torus.in_basis()[rank - count :]
        moved = central.solve_left(central * ~conjugation.change_ring(QQbar)) if count else matrix(0, 0)
        return block_diagonal_matrix([identity_matrix(ZZ, rank - count), moved.change_ring(ZZ)], subdivide=False)

    def torus_of(self, element: Matrix, conjugation: Matrix) -> Torus:
        """Return a maximal torus of the centraliser of an element, which acts on the basis by ``conjugation``."""
        unit = identity_matrix(ZZ, self.torus.circles.nrows())
        if conjugation == 1:
            return self.torus._replace(norm=unit)
        if self.is_abelian:
            powers, step = [unit], self.on_centre(conjugation)
            while (power := powers[-1] * step) != 1:
                powers.append(power)
            norm = matrix(ZZ, [row / (gcd(*row) or 1) for row in reduce(add, powers)])
            return Torus(self.torus.span, norm * self.torus.circles, norm)
        element, *compact = over_one_field([element, *self._compact])
        fixed = cartan_subalgebra(commuting_with([element], compact))
        if unit.nrows() == 1:  # the shells of su(2) know a root by its weight 2
            return self._through(fixed)[0]._replace(norm=unit)
        idle = zero_matrix(QQbar, unit.nrows() - len(fixed), len(fixed))
        return Torus(self._span(fixed), circles_of(fixed).stack(idle))
