"""What follows for a group of any rank from its simple factors, its central circles and the weights of its summands."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache, partial
from math import prod
from operator import mul
from random import Random

from flint import fmpq
from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix

from ..arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.fields import over_one_field
from ..arithmetic.root_systems import on_roots
from ..residues import whole_series
from ..residues.arithmetic.integrals import weyl_factor
from ..residues.problem import ConstantTerm, Integral
from ..runtime.progress import steps
from . import tori
from .finite.interface import FiniteElement
from .interface import Group, Quotient, ShellTerm, Summand, koszul, moment_degrees, spectrum_of
from .regularity import MOST_STEPS, Strata, Undecided, acting, rank_of
from .spectra import tensor

# A random point has entries of this many bits, so it is generic but for a chance far below 2^-100.
GENERIC_BITS = 128
# So many steps on the strata take less time than the matrices of the Lie algebra do.
FEW_STEPS = 10**4
# A smaller Weyl group is listed whole, however little of it a degree needs.
SMALL_WEYL_GROUP = 1000


class Reductive(Group):
    """A structure whose torus has the Dynkin labels of its ``simple`` factors, and central circles."""

    @cached_property
    def _central(self) -> list[int]:
        """The places of the central circles."""
        return sorted(set(range(self.rank)) - {i for system in self.simple for i in system.places()})

    def _with_roots(self, f: FiniteElement, height: int | None) -> Terms:
        """Return Weyl's factor, or its terms up to a height."""
        own = {(*a, 0): c for a, c in weyl_factor(self.root_systems, self.rank, height).items()}
        return tensor(self.other_weyl_factor(f), own, self.finite.order(f))

    @lru_cache(maxsize=16)  # noqa: B019  (it keeps at most so many groups alive)
    def weyl_factor(self, f: FiniteElement) -> Terms:
        return self._with_roots(f, None)

    def weyl_factor_for(self, summands: Sequence[Summand], degrees: Sequence[int], f: FiniteElement) -> Terms:
        if prod([system.weyl_order for system in self.root_systems]) < SMALL_WEYL_GROUP:
            return self.weyl_factor(f)
        return self._with_roots(f, int(sum(map(mul, map(self._height, summands), degrees), fmpq(0)).floor()))

    @lru_cache(maxsize=256)  # noqa: B019
    def _height(self, summand: Summand) -> fmpq:
        """Return the greatest height of a weight."""
        tops = summand.highest(self.finite.identity)
        return max(
            [sum([c for own in self.root_systems for c in on_roots(a[own.first :], own.simple)], fmpq(0)) for a in tops]
        )

    def _weights(self, summands: Sequence[Summand]) -> Terms:
        """Return the multiplicity of each weight of the maximal torus."""
        return {e[:-1]: r for e, r in spectrum_of(summands, self.finite.identity).items()}

    def acting_dimension(self, summands: Sequence[Summand]) -> int:
        weights = self._weights(summands)
        return rank_of(weights, self._central) + sum([system.dimension() for system in acting(weights, self.simple)])

    def orbit_dimension(self, summands: Sequence[Summand]) -> int:
        return self._orbit_dimension(tuple(summands))

    @lru_cache(maxsize=16)  # noqa: B019
    def _orbit_dimension(self, summands: tuple[Summand, ...]) -> int:
        most = self.acting_dimension(summands)
        # A regular moment map has a generic stabiliser that is finite.
        if not self.simple or not most or self._is_large(summands, 0, FEW_STEPS):
            return most
        blocks, draw = [], partial(Random(0).getrandbits, GENERIC_BITS)
        for summand, count in steps(collect((summand, 1) for summand in summands).items(), "a generic orbit"):
            operators = [m.dict() for m in (summand.in_weight_basis() or summand).lie_algebra()]
            for _ in range(min(count, most)):
                point = [draw() for _ in range(summand.dimension())]
                images = [collect((i, c * point[j]) for (i, j), c in operator.items()) for operator in operators]
                blocks.append(matrix([[image.get(i, 0) for i in range(len(point))] for image in images]))
        return int(block_matrix([list(map(copy, over_one_field(blocks)))], subdivide=False).rank())

    def quotient_dimension(self, summands: Sequence[Summand]) -> int:
        return self._quotient_dimension(tuple(summands))

    @lru_cache(maxsize=16)  # noqa: B019
    def _quotient_dimension(self, summands: tuple[Summand, ...]) -> int:
        weights = self._weights(summands)
        if not self.simple:
            return tori.quotient_dimension(weights)
        if not rank_of(weights, self._central):  # with no characters, each invariant fraction is one of invariants
            return sum(weights.values()) - self.orbit_dimension(summands)
        numerator = {(0, *a[:-1]): c for a, c in self.weyl_factor(self.finite.identity).items()}
        term = ConstantTerm(numerator, {(1, *a): r for a, r in weights.items()})
        return whole_series(Integral((term,), 1, 1, circles=self.rank)).pole_order()

    @lru_cache(maxsize=16)  # noqa: B019
    def _is_large(self, summands: tuple[Summand, ...], margin: int, most_steps: int = MOST_STEPS) -> bool | None:
        """Return whether every stratum exceeds its bound by the ``margin``, or ``None`` if that is undecided."""
        try:
            return Strata(self._weights(summands), self.simple, self._central, most_steps).exceed(margin)
        except Undecided:
            return None

    def knows_shell(self, summands: Sequence[Summand]) -> bool | None:
        return self._is_large(tuple(summands), 0)

    def shell(self, summands: Sequence[Summand], degrees: Sequence[Exponent], f: FiniteElement) -> list[ShellTerm]:
        # Only the part of the Lie algebra that acts has a moment map, and each such part has one degree.
        order, moments = self.finite.order(f), {}
        for moment, own in moment_degrees(summands, degrees).items():
            weights = self._weights(own)
            moved = acting(weights, self.simple)
            adjoint = spectrum_of([part for part in self.adjoint() if acting(self._weights([part]), moved)], f)
            central = [tuple([k * (i in self._central) for i, k in enumerate(a)]) for a in weights]
            angles = tori.angles_on_span(self.on_weights(f), central, order)
            moments[moment] = collect(
                [*adjoint.items(), *(((0,) * self.rank + (angle,), r) for angle, r in angles.items())]
            )
        return [koszul(moments, self.rank)]

    def symplectic_quotient(self, summands: Sequence[Summand]) -> Quotient:
        if acting(self._weights(summands), self.simple) and not self._is_large(tuple(summands), 1):
            raise NotImplementedError(
                "this shell is not proven irreducible and reduced, and the answer depends on that"
            )
        return Quotient.DOMAIN
