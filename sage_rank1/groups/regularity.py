r"""
Decide whether the moment map of a product of groups is a regular sequence.

Let the Lie algebra `\mathfrak g` act faithfully on `V`. Over `v`, the shell is a linear space of dimension
`\dim V - \dim \mathfrak g + \dim \mathfrak g_v`, and the pairs `(A, v)` with `Av = 0` form one of dimension
`\dim \mathfrak g_v`. So the shell has the least possible dimension exactly if those pairs have dimension `\dim V`. Now
sort the pairs by `A` instead. The condition becomes `\mathrm{rank}\, A \ge \dim S` for each stratum `S` of `\mathfrak
g`. If it holds strictly for all `S \ne 0`, the shell is also irreducible and reduced.

In each factor `sl_2`, an element is semisimple, nilpotent or 0, and each that is not 0 adds 2 to `\dim S`. The
semisimple parts lie in a flat of the weights, whose dimension adds to it too. The kernel of `A` is that of the
nilpotent part on the weights that vanish on this flat.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from math import gcd

from flint import fmpz_mat

from ..residues.problem import Exponent, collect

# The search gives up after so many steps. They are counted and never timed.
MOST_STEPS = 2 * 10**6


class Undecided(Exception):
    """There are too many strata."""


def rank_of(weights: Mapping[Exponent, int], places: Sequence[int]) -> int:
    """Return the rank of some entries of the weights."""
    return fmpz_mat([[a[i] for i in places] for a in weights]).rank() if weights and places else 0


class Strata:
    """The strata for some weights. ``simple`` lists the circles in a factor `sl_2`, and ``central`` the rest."""

    def __init__(self, weights: Mapping[Exponent, int], simple: Sequence[int], central: Sequence[int]) -> None:
        self._weights, self._central, self._size, self._steps = weights, central, sum(weights.values()), 0
        # An element that involves a factor has at most one vector in its kernel for each irreducible of that factor.
        ranks = {i: sum([r for a, r in weights.items() if a[i] not in (0, 1)]) for i in simple}
        self._ranks = {i: rank for i, rank in ranks.items() if rank}

    def exceed(self, margin: int) -> bool:
        """Return whether the rank on each non-zero stratum is at least its dimension plus ``margin``."""
        weak, centre = list(self._ranks), rank_of(self._weights, self._central)
        while weak != (weaker := [i for i in weak if self._ranks[i] < 3 * len(weak) + centre + margin]):
            weak = weaker
        if not weak and not margin:
            return True  # a flat of the centre has no more dimensions than there are weights that it moves
        places = [*weak, *self._central]
        weights = collect((tuple([a[i] for i in places]), r) for a, r in self._weights.items())
        roots = [tuple([int(i == j) for j in range(len(places))]) for i in range(len(weak))]
        vectors = [(a, a) for a in dict.fromkeys([*roots, *weights])]
        budget = 3 * len(weak) + centre + margin
        for flat, vanishing in self._flats(weights, vectors, [], len(weak) + centre, budget):
            zero = [i for i, root in enumerate(roots) if root in vanishing]
            for nilpotent in (own for k in range(len(zero) + 1) for own in combinations(zero, k)):
                self._spend(len(vanishing))
                kernel = sum([weights.get(a, 0) for a in vanishing if sum([a[i] for i in nilpotent]) in (0, 1)])
                dimension = flat + 2 * (len(weak) - len(zero) + len(nilpotent))
                if dimension and self._size - kernel < dimension + margin:
                    return False
        return True

    def _spend(self, count: int) -> None:
        """Count some work, and give up once it is too much."""
        self._steps += count + 1
        if self._steps > MOST_STEPS:
            raise Undecided

    def _flats(
        self,
        weights: Mapping[Exponent, int],
        vectors: list[tuple[Exponent, Exponent]],
        moved: list[Exponent],
        dimension: int,
        budget: int,
    ) -> Iterator[tuple[int, set[Exponent]]]:
        """
        Iterate over the flats that move the vectors ``moved``, and fewer than ``budget`` other weights.

        Each of the ``vectors`` comes with its restriction to the present flat, which has this ``dimension``.
        """
        self._spend(len(vectors))
        moved, vectors = list(moved), list(vectors)
        while budget > 0 and (i := next((i for i, (_, own) in enumerate(vectors) if any(own)), None)) is not None:
            weight, pivot = vectors[i]
            narrower = [_restricted(own, pivot) for own in moved]
            if all(map(any, narrower)):
                rest = [(a, _restricted(own, pivot)) for a, own in vectors]
                yield from self._flats(weights, rest, narrower, dimension - 1, budget)
            moved.append(vectors.pop(i)[1])
            budget -= weights.get(weight, 0)
        if budget > 0:
            yield dimension, {a for a, _ in vectors}


def _restricted(vector: Exponent, pivot: Exponent) -> Exponent:
    """Return a linear form on the kernel of another."""
    i = next(i for i, k in enumerate(pivot) if k)
    found = [pivot[i] * a - vector[i] * b for a, b in zip(vector, pivot)]
    common = gcd(*found) or 1
    return tuple([a // common for a in found])
