"""
A product of groups: its summands, its structure, and its Sage parent.

Its torus is the product of those of the factors, Weyl's factor is the product of theirs, and an irreducible
representation is an outer tensor product of irreducibles.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, chain, product
from math import lcm, prod
from typing import NamedTuple, cast

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF
from ..arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.fields import over_one_field
from ..arithmetic.multilinear import between_identities
from ..arithmetic.root_systems import RootSystem
from ..groups.casimirs import Casimir, Multidegrees
from ..groups.finite.products import Components, DirectProduct
from ..groups.interface import Group
from ..groups.spectra import Spectrum
from ..groups.summand import Core, Entries, Summand
from ..reading.lists import entries, require_summands
from ..reading.points import Block
from ..runtime.kinds import Scalar


def _kronecker(blocks: Sequence[Matrix]) -> Matrix:
    return reduce(lambda left, right: left.tensor_product(right, subdivide=False), blocks)


def _alike(blocks: Sequence[Matrix]) -> list[Matrix]:
    """Return matrices over one field, which is the universal cyclotomic one unless a factor has a field of its own."""
    is_native = all([m.base_ring() in (ZZ, QQ, UCF) for m in blocks])
    return [m.change_ring(UCF) for m in blocks] if is_native else over_one_field(blocks)


def _outer(spectra: Sequence[Spectrum], orders: Sequence[int]) -> Terms:
    """Return the eigenvalues on an outer tensor product, where the element of each factor has its own order."""
    found: Terms = {(0,): 1}
    order = lcm(*orders)
    for spectrum, k in zip(spectra, orders):
        found = collect(
            [
                ((*e[:-1], *a[:-1], (e[-1] + a[-1] * (order // k)) % order), r * s)
                for e, r in found.items()
                for a, s in spectrum.items()
            ]
        )
    return found


class Factor(Summand):
    """For type checkers: a summand that knows its group, as each part of an outer tensor product does."""

    group: Group


class TensorFactors(NamedTuple):
    """A summand of each factor."""

    parts: tuple[Factor, ...]


class OuterTensor(TensorFactors, Summand):
    """The tensor product of the ``parts``. The index of the last one runs fastest."""

    __slots__ = ()

    def pair(self) -> tuple[object, object]:
        labels, characters = zip(*[part.pair() for part in self.parts])
        return labels, "trivial" if all(chi == "trivial" for chi in characters) else characters

    def dimension(self) -> int:
        return prod([part.dimension() for part in self.parts])

    def axes(self) -> tuple[int, ...]:
        return tuple([length for part in self.parts for length in part.axes()])

    def is_moved(self) -> bool:
        return any([part.is_moved() for part in self.parts])

    def dual(self) -> OuterTensor:
        return outer([part.dual() for part in self.parts])

    def spectrum(self, f: Components) -> Spectrum:
        orders = [part.group.finite.order(f_i) for part, f_i in zip(self.parts, f)]
        return _outer([part.spectrum(f_i) for part, f_i in zip(self.parts, f)], orders)

    def highest(self, f: Components) -> Spectrum:
        orders = [part.group.finite.order(f_i) for part, f_i in zip(self.parts, f)]
        return _outer([part.highest(f_i) for part, f_i in zip(self.parts, f)], orders)

    def block(self, places: Sequence[int]) -> Block:
        wide = [part for part in self.parts if part.dimension() > 1]
        return wide[0].block(places)._replace(tensor=None) if len(wide) == 1 else Block(places, self.axes())

    def weights(self) -> list[list[int]]:
        by_coordinate = product(*[zip(*part.weights()) for part in self.parts])
        return [list(by_circle) for by_circle in zip(*[chain(*weights) for weights in by_coordinate])]

    def has_weight_basis(self) -> list[bool]:
        return [flag for part in self.parts for flag in part.has_weight_basis()]

    def in_weight_basis(self) -> Summand | None:
        parts = [model for part in self.parts if (model := part.in_weight_basis()) is not None]
        return outer(parts) if len(parts) == len(self.parts) else None

    def lie_basis(self) -> Hashable:
        bases = tuple([part.lie_basis() for part in self.parts])
        return bases if any(bases) else None

    def in_group_basis(self) -> OuterTensor:
        return outer([part.in_group_basis() for part in self.parts])

    def finite_matrix(self, f: Components) -> Matrix:
        return _kronecker(_alike([part.finite_matrix(f_i) for part, f_i in zip(self.parts, f)]))

    def core_matrix(self, core: Core) -> Matrix:
        return _kronecker(_alike([part.core_matrix(core_i) for part, core_i in zip(self.parts, core)]))

    def _sides(self, i: int) -> tuple[int, int]:
        """Return the dimensions of the factors before and after factor ``i``."""
        sizes = [part.dimension() for part in self.parts]
        return prod(sizes[:i]), prod(sizes[i + 1 :])

    def lie_algebra(self) -> list[Matrix]:
        return [between_identities(m, *self._sides(i)) for i, part in enumerate(self.parts) for m in part.lie_algebra()]

    def pairings(self) -> list[Entries]:
        found: list[Entries] = [{(0, 0): 1}]
        for part in self.parts:
            n = part.dimension()
            found = [
                {(i * n + k, j * n + m): c * d for (i, j), c in left.items() for (k, m), d in right.items()}
                for left, right in product(found, part.pairings())
            ]
        return found

    def trace(self, core: Core, f: Components) -> Scalar:
        traces = [matrix([[part.trace(own_core, own_f)]]) for part, own_core, own_f in zip(self.parts, core, f)]
        return _kronecker(_alike(traces))[0, 0]

    def diagonal(self) -> list[list[int]] | None:
        found = []
        for i, part in enumerate(self.parts):
            if (rows := part.diagonal()) is None:
                return None
            left, right = self._sides(i)
            found += [[angle for angle in row for _ in range(right)] * left for row in rows]
        return found

    def is_plainly_rational(self) -> bool:
        return all([part.is_plainly_rational() for part in self.parts])


def outer(summands: Sequence[Summand]) -> OuterTensor:
    """Return the outer tensor product of some summands, which may be such products themselves."""
    parts = [
        part for summand in summands for part in (summand.parts if isinstance(summand, OuterTensor) else [summand])
    ]
    found = OuterTensor(tuple(cast(list[Factor], parts)))
    require_summands(found.dimension() // 10)
    return found


class ProductStructure(Group):
    """The structure of the product of the ``factors``."""

    finite: DirectProduct

    def __init__(self, factors: Sequence[Group]) -> None:
        self.factors = factors
        self.finite = DirectProduct([factor.finite for factor in factors])
        # Where each factor begins in the basis of the Lie algebra, and among the circles.
        *self._starts, self.dimension = accumulate([factor.dimension for factor in factors], initial=0)
        *self._offsets, self.rank = accumulate([factor.rank for factor in factors], initial=0)
        self.simple = self._side_by_side([factor.simple for factor in factors])
        self.untwisted = self._side_by_side([factor.untwisted for factor in factors])

    def _side_by_side(self, lists: Sequence[Sequence[RootSystem]]) -> tuple[RootSystem, ...]:
        """Return some root systems of each factor, at their places among all circles."""
        placed = zip(lists, self._offsets)
        return tuple([system._replace(first=offset + system.first) for systems, offset in placed for system in systems])

    def public_weight(self, weight: Exponent) -> Exponent:
        parts = [factor.public_weight(weight[i : i + factor.rank]) for factor, i in zip(self.factors, self._offsets)]
        return tuple(chain(*parts))

    def isotypic(self, summand: Summand) -> list[Summand]:
        split = [factor.isotypic(part) for factor, part in zip(self.factors, cast(OuterTensor, summand).parts)]
        return list(map(outer, product(*split)))

    def irreducibles_in(self, summand: Summand) -> list[Summand]:
        split = [factor.irreducibles_in(part) for factor, part in zip(self.factors, cast(OuterTensor, summand).parts)]
        return list(map(outer, product(*split)))

    def is_rounded(self) -> bool:
        return any([factor.is_rounded() for factor in self.factors])

    def windings(self) -> list[int]:
        return [k for factor in self.factors for k in factor.windings()]

    def _orders(self, f: Components) -> list[int]:
        return [factor.finite.order(f_i) for factor, f_i in zip(self.factors, f)]

    def on_centre(self, f: Components) -> Matrix:
        return block_diagonal_matrix([factor.on_centre(f_i) for factor, f_i in zip(self.factors, f)], subdivide=False)

    def faithful(self, f: Components) -> Sequence[Exponent]:
        found, order = [], self.finite.order(f)
        for factor, f_i, offset, k in zip(self.factors, f, self._offsets, self._orders(f)):
            rest = self.rank - offset - factor.rank
            found += [(*[0] * offset, *e[:-1], *[0] * rest, e[-1] * order // k) for e in factor.faithful(f_i)]
        return found

    def casimirs(self, summands: Sequence[Summand], degrees: Multidegrees) -> list[Casimir]:
        parts = zip(*[cast(OuterTensor, summand.even()).parts for summand in summands])
        return [
            casimir._replace(terms=[(c, start + i, start + j) for c, i, j in casimir.terms])
            for factor, start, column in zip(self.factors, self._starts, parts)
            for casimir in factor.casimirs(column, degrees)
        ]

    def summand(self, label: object, character: object) -> OuterTensor:
        labels = entries(label, "the label of a summand of a product")
        characters = (
            [character] * len(self.factors) if isinstance(character, str) else entries(character, "its character")
        )
        if not len(labels) == len(characters) == len(self.factors):
            raise ValueError(f"a summand needs a label and a character for each of the {len(self.factors)} factors")
        return outer([factor.summand(*pair) for factor, *pair in zip(self.factors, labels, characters)])

    def irreducibles_at(self, weight: Exponent) -> Iterator[OuterTensor]:
        lists = [factor.irreducibles_at(weight[i : i + factor.rank]) for factor, i in zip(self.factors, self._offsets)]
        return map(outer, product(*lists))

    def _in_factor(self, i: int, part: Summand) -> OuterTensor:
        """Return a summand of factor ``i``, on which the other factors act trivially."""
        parts = [part if j == i else factor.summand(0, "trivial") for j, factor in enumerate(self.factors)]
        return outer(parts)

    def adjoint(self) -> Sequence[Summand]:
        return [self._in_factor(i, part) for i, factor in enumerate(self.factors) for part in factor.adjoint()]
