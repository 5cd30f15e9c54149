"""A summand of a product of groups: the tensor product of one summand of each."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import product
from math import lcm, prod
from typing import NamedTuple, cast

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..reading.containers import require_summands
from ..residues.problem import Terms, collect
from ..runtime.kinds import Scalar
from .direct_product import Components
from .interface import Core, Entries, Summand
from .numbers import UCF
from .rank_one import RankOneSummand
from .tensors import Spectrum


def _kronecker(blocks: Sequence[Matrix]) -> Matrix:
    return reduce(lambda left, right: left.tensor_product(right, subdivide=False), blocks)


class Parts(NamedTuple):
    """A summand of each factor."""

    parts: tuple[RankOneSummand, ...]


class OuterTensor(Parts, Summand):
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
        orders = [part.group.finite.order(own) for part, own in zip(self.parts, f)]
        order = lcm(*orders)
        found: Terms = {(0,): 1}
        for part, own, k in zip(self.parts, f, orders):
            eigenvalues = part.spectrum(own).items()
            found = collect(
                [
                    ((*e[:-1], a, (e[-1] + angle * (order // k)) % order), r * s)
                    for e, r in found.items()
                    for (a, angle), s in eigenvalues
                ]
            )
        return found

    def weights(self) -> list[list[int]]:
        return list(map(list, zip(*product(*[part.weights()[0] for part in self.parts]))))

    def finite_matrix(self, f: Components) -> Matrix:
        return _kronecker([part.finite_matrix(own).change_ring(UCF) for part, own in zip(self.parts, f)])

    def core_matrix(self, core: Core) -> Matrix:
        return _kronecker([part.core_matrix(own) for part, own in zip(self.parts, core)])

    def _sides(self, i: int) -> tuple[int, int]:
        sizes = [part.dimension() for part in self.parts]
        return prod(sizes[:i]), prod(sizes[i + 1 :])

    def lie_algebra(self) -> list[Matrix]:
        found = []
        for i, part in enumerate(self.parts):
            (left, right), size = self._sides(i), part.dimension()
            for m in part.lie_algebra():
                entries = {
                    ((p * size + j) * right + q, (p * size + k) * right + q): c
                    for (j, k), c in m.dict().items()
                    for p, q in product(range(left), range(right))
                }
                found.append(matrix(QQ, self.dimension(), self.dimension(), entries))
        return found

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
        return prod([part.trace(*own) for part, *own in zip(self.parts, core, f)])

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
    parts = [part for own in summands for part in (own.parts if isinstance(own, OuterTensor) else [own])]
    found = OuterTensor(tuple(cast(list[RankOneSummand], parts)))
    require_summands(found.dimension() // 10)
    return found
