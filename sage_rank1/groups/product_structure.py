r"""
The structure of a product of groups of rank 1.

Its torus has a circle for each factor, Weyl's factor is the product of theirs, and an irreducible representation is an
outer tensor product of irreducibles.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import accumulate, product
from math import prod
from random import Random

from flint import fmpz_mat

from ..reading.integers import entries
from ..residues.analysis.vertices import in_an_invariant
from ..residues.planner.series import whole_series
from ..residues.problem import ConstantTerm, Exponent, Integral, Terms, collect
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .direct_product import Components, DirectProduct
from .finite import FiniteElement
from .interface import Group, Piece, Quotient, Summand, spectrum_of
from .numbers import trace
from .outer_tensor import OuterTensor, outer
from .rank_one import RankOne
from .regularity import Strata, Undecided, rank_of
from .tensors import Spectrum, tensor

# A random point has entries of this many bits, so it is generic but for a chance far below 2^-100.
GENERIC_BITS = 128


class ProductStructure(Group):
    """The structure of the product of the ``factors``."""

    finite: DirectProduct

    def __init__(self, factors: Sequence[RankOne]) -> None:
        self.factors, self.rank = factors, len(factors)
        self.finite = DirectProduct([factor.finite for factor in factors])
        *starts, self.dimension = accumulate([factor.dimension for factor in factors], initial=0)
        self.roots = [(i + start, j + start) for factor, start in zip(factors, starts) for i, j in factor.roots]
        self._simple = [i for i, factor in enumerate(factors) if factor.roots]
        self._central = [i for i, factor in enumerate(factors) if not factor.roots]
        count = 2 ** len(self._simple)
        require(count * 100 * self.rank, f"Weyl's factor with {approximately(count)} terms", "use fewer factors")
        terms = product(*[factor.weyl.items() for factor in factors])
        self.weyl = {tuple([a for (a,), _ in term]): prod([c for _, c in term]) for term in terms}

    def windings(self) -> list[int]:
        return [factor.winding for factor in self.factors]

    def summand(self, label: object, character: object) -> OuterTensor:
        labels = entries(label, "the label of a summand of a product")
        characters = [character] * self.rank if isinstance(character, str) else entries(character, "its character")
        if not len(labels) == len(characters) == self.rank:
            raise ValueError(f"a summand needs a label and a character for each of the {self.rank} factors")
        return outer([own.summand(*pair) for own, *pair in zip(self.factors, labels, characters)])

    def _weights(self, summands: Sequence[Summand]) -> Terms:
        return {e[:-1]: r for e, r in spectrum_of(summands, self.finite.identity).items()}

    def decompose(self, spectrum: Callable[[FiniteElement], Spectrum]) -> list[tuple[Summand, int]]:
        def restricted(i: int, f: FiniteElement) -> Spectrum:
            return collect(((e[i], e[-1]), r) for e, r in spectrum(self.finite.embedded(i, f)).items())

        # Each constituent restricts to constituents of the factors, and its highest weight is among the weights.
        by_highest: list[dict[int, list[Summand]]] = [{} for _ in self.factors]
        for i, factor in enumerate(self.factors):
            for part, _ in factor.decompose(partial(restricted, i)):
                by_highest[i].setdefault(max(part.weights()[0]), []).append(part)
        tables = []
        for f, order, subgroups in self.finite.rational_classes():
            table: dict[Exponent, list[tuple[int, int]]] = {}
            for e, r in tensor(spectrum(f), {(*a, 0): c * subgroups for a, c in self.weyl.items()}, order).items():
                table.setdefault(e[:-1], []).append((e[-1], r))
            tables.append((f, order, table))
        found: list[tuple[Summand, int]] = []
        for weight in steps(sorted({e[:-1] for e in spectrum(self.finite.identity)}), "decomposing"):
            for parts in product(*[own.get(a, ()) for own, a in zip(by_highest, weight)]):
                candidate = outer(parts)
                total = sum(
                    r * s * trace(angle - e[-1], order)
                    for f, order, table in tables
                    for e, s in candidate.spectrum(f).items()
                    for angle, r in table.get(e[:-1], ())
                )
                found += [(candidate, total // self.finite.size)] * bool(total)
        return found

    def is_faithful(self, summands: Sequence[Summand]) -> bool:
        # The eigenvalues of (z, f) span a lattice of index 1 exactly if no z makes them all 1.
        for f, order, _ in self.finite.rational_classes():
            rows = [[*[a // k for a, k in zip(e, self.windings())], e[-1]] for e in spectrum_of(summands, f)]
            form = fmpz_mat([*rows, [0] * self.rank + [order]]).hnf()
            if len(rows) < self.rank or prod([form[i, i] for i in range(self.rank)]) != 1:
                return False
            if order > 1 and form[self.rank, self.rank] == order:
                return False
        return True

    def _in_factor(self, i: int, part: Summand) -> OuterTensor:
        parts = [part if j == i else factor.summand(0, "trivial") for j, factor in enumerate(self.factors)]
        return outer(parts)

    def adjoint(self) -> Sequence[Summand]:
        return [self._in_factor(i, part) for i, factor in enumerate(self.factors) for part in factor.adjoint()]

    def _effective_dimension(self, weights: Terms) -> int:
        return rank_of(weights, self._central) + 3 * sum([any([a[i] for a in weights]) for i in self._simple])

    def orbit_dimension(self, summands: Sequence[Summand]) -> int:
        weights = self._weights(summands)
        most = self._effective_dimension(weights)
        if not self.roots or not most:
            return most
        rows: list[list[int]] = [[] for _ in range(self.dimension)]
        draw = partial(Random(0).getrandbits, GENERIC_BITS)
        for summand, count in steps(collect((summand, 1) for summand in summands).items(), "a generic orbit"):
            operators = [m.dict() for m in summand.lie_algebra()]
            for _ in range(min(count, most)):
                point = [draw() for _ in range(summand.dimension())]
                for row, operator in zip(rows, operators):
                    image = collect((i, int(c) * point[j]) for (i, j), c in operator.items())
                    row += [image.get(i, 0) for i in range(len(point))]
        return fmpz_mat(rows).rank()

    def quotient_dimension(self, summands: Sequence[Summand]) -> int:
        return self._quotient_dimension(tuple(summands))

    @lru_cache(maxsize=16)  # noqa: B019  (it keeps at most so many groups alive)
    def _quotient_dimension(self, summands: tuple[Summand, ...]) -> int:
        weights = self._weights(summands)
        if not self.roots:
            closed = {a: weights[a] for a in in_an_invariant(weights)}
            return sum(closed.values()) - rank_of(closed, self._central)
        orbit = self.orbit_dimension(summands)
        if not rank_of(weights, self._central) and orbit == self._effective_dimension(weights):
            return sum(weights.values()) - orbit  # a semisimple group with finite stabilisers has closed generic orbits
        term = ConstantTerm({(0, *a): c for a, c in self.weyl.items()}, {(1, *a): r for a, r in weights.items()})
        return whole_series(Integral((term,), 1, 1, circles=self.rank)).pole_order()

    def _is_large(self, weights: Terms, margin: int) -> bool | None:
        try:
            return Strata(weights, self._simple, self._central).exceed(margin)
        except Undecided:
            return None

    def shell(
        self, summands: Sequence[Summand], degrees: Sequence[Exponent], moment: Exponent, f: Components
    ) -> list[Piece]:
        # Only the part of the Lie algebra that acts has a moment map.
        weights, order = self._weights(summands[: len(summands) // 2]), self.finite.order(f)
        if not (verdict := self._is_large(weights, 0)):
            reason = "is no regular sequence" if verdict is False else "has too many strata to be proven regular"
            raise NotImplementedError(
                f"the moment map {reason}, so Koszul's formula does not give the series of this shell; "
                "more summands can make it regular, and cotangent_lift() gives the series without it"
            )
        moved = [i for i in self._simple if any([a[i] for a in weights])]
        adjoint = dict(spectrum_of([self._in_factor(i, *self.factors[i].adjoint()) for i in moved], f))
        for sign, angle in (1, 0), (-1, order // 2):
            circles = [i for i in self._central if self.factors[i].part.sign(f[i]) == sign]
            adjoint = collect([*adjoint.items(), ((0,) * self.rank + (angle,), rank_of(weights, circles))])
        return [Piece(self.koszul(adjoint, moment, f))]

    def symplectic_quotient(self, summands: Sequence[Summand]) -> Quotient:
        weights = self._weights(summands)
        if any([a[i] for a in weights for i in self._simple]) and not self._is_large(weights, 1):
            raise NotImplementedError(
                "this shell is not proven irreducible and reduced, and the answer depends on that"
            )
        return Quotient.DOMAIN
