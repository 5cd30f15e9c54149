r"""
Decide whether the moment map of a group of any rank is a regular sequence.

Let the Lie algebra `\mathfrak g` act faithfully on `V`. Over `v`, the shell is a linear space of dimension
`\dim V - \dim \mathfrak g + \dim \mathfrak g_v`, and the pairs `(A, v)` with `Av = 0` form one of dimension
`\dim \mathfrak g_v`. So the shell has the least possible dimension exactly if those pairs have dimension `\dim V`. Now
sort the pairs by `A` instead. The condition becomes `\mathrm{rank}\, A \ge \dim S` for each stratum `S` of `\mathfrak
g`. If it holds strictly for all `S \ne 0`, the shell is also irreducible and reduced.

An element is `s + n`, with `n` nilpotent in the centraliser of the semisimple `s`. Up to conjugacy, that centraliser
has a set of simple roots, and `s` lies in a flat of the weights. A stratum has the dimension of that flat, and of the
roots that do not vanish on it, and of the orbit of `n`. The kernel of `A` is that of `n` on the weights that vanish on
the flat: it has one vector for each on which the `h` of an `sl_2` through `n` is 0 or 1.

In type `A` the orbits are the partitions. Otherwise every `h` that is 0, 1 or 2 on each simple root is tried, unless
the weights rule it out. So there a stratum that is too large may not exist, and leaves the question open.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations, product
from math import gcd
from operator import mul, sub
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from sage.combinat.partition import Partitions

from ..arithmetic.exponents import Exponent, collect
from ..arithmetic.root_systems import Cartan, RootSystem, labels_of, positive_roots
from ..runtime.cache import cached

# The search gives up after so many steps. They are counted and never timed.
MOST_STEPS = 2 * 10**6
# Nor does it list more orbits of one simple Lie algebra.
MOST_ORBITS = 20000


class Undecided(Exception):
    """There are too many strata."""


def rank_of(weights: Mapping[Exponent, int], places: Sequence[int]) -> int:
    """Return the rank of some entries of the weights."""
    return fmpz_mat([[a[i] for i in places] for a in weights]).rank() if weights and places else 0


def acting(weights: Mapping[Exponent, int], simple: Sequence[RootSystem]) -> list[RootSystem]:
    """Return the simple factors that move some weight."""
    return [system for system in simple if any(a[i] for a in weights for i in system.places())]


class Orbit(NamedTuple):
    """
    A nilpotent orbit: the coefficients of its `h` on some simple coroots, its dimension, and whether it surely is one.
    """

    coroot: Exponent
    dimension: int
    is_certain: bool


def _is_of_sl2(counts: Mapping[int, int]) -> bool:
    """Return whether these are the multiplicities of the weights in a representation of `sl_2`."""
    return all([r == counts.get(-k) and (k < 2 or counts.get(k - 2, 0) >= r) for k, r in counts.items()])


@cached(256)
def _orbits(cartan: Cartan) -> list[Orbit]:
    """Return at least all nilpotent orbits of a simple Lie algebra."""
    rank, roots = len(cartan), np.array(positive_roots(cartan))
    of_type_a = {0: 2, 1: -1}  # an entry of its Cartan matrix, by the distance from the diagonal
    is_type_a = all([a == of_type_a.get(abs(i - j), 0) for i, row in enumerate(cartan) for j, a in enumerate(row)])
    if (Partitions(rank + 1).cardinality() if is_type_a else 3**rank) > MOST_ORBITS:
        raise Undecided
    diagrams: Iterable[Sequence[int]] = product(range(3), repeat=rank)
    if is_type_a:
        spins = [
            sorted([k for part in partition for k in range(1 - part, part, 2)]) for partition in Partitions(rank + 1)
        ]
        diagrams = [list(map(sub, h[1:], h)) for h in spins]
    orbits, inverse = [], fmpz_mat(list(map(list, cartan))).inv()
    for diagram in diagrams:
        coroot = (inverse * fmpz_mat(rank, 1, list(map(int, diagram)))).entries()
        values = (roots @ np.array(diagram, np.int64)).tolist()
        counts = collect([(0, rank), *[(sign * k, 1) for k in values for sign in (1, -1)]])
        if all([c.q == 1 for c in coroot]) and _is_of_sl2(counts):
            dimension = rank + 2 * len(roots) - counts[0] - counts.get(1, 0)
            orbits.append(Orbit(tuple([int(c.p) for c in coroot]), dimension, is_type_a or set(diagram) in ({0}, {2})))
    return orbits


def _connected(nodes: Sequence[int], cartan: Sequence[Exponent]) -> list[list[int]]:
    """Return the components of a part of a Dynkin diagram."""
    components: list[list[int]] = []
    for j in nodes:
        linked = [component for component in components if any([cartan[i][j] for i in component])]
        components = [component for component in components if component not in linked] + [sorted([j, *chain(*linked)])]
    return components


class Strata:
    """The strata for some weights, under some ``simple`` factors and the circles at the places ``central``."""

    def __init__(
        self, weights: Mapping[Exponent, int], simple: Sequence[RootSystem], central: Sequence[int], most_steps: int
    ) -> None:
        self._weights, self._central, self._size, self._steps = weights, central, sum(weights.values()), most_steps
        # Multiples of conjugates of an element come close to a root vector of each factor that it involves.
        self._ranks = {
            system: min([sum([r for a, r in weights.items() if a[i] not in (0, 1)]) for i in system.places()])
            for system in acting(weights, simple)
        }

    def exceed(self, margin: int) -> bool:
        """Return whether the rank on each non-zero stratum is at least its dimension plus ``margin``."""
        weak, centre = list(self._ranks), rank_of(self._weights, self._central)
        while True:
            budget = sum([system.dimension() for system in weak]) + centre + margin
            weaker = [system for system in weak if self._ranks[system] < budget]
            if weaker == weak:
                break
            weak = weaker
        if not weak and not margin:
            return True  # a flat of the centre has no more dimensions than there are weights that it moves
        places = [*[i for system in weak for i in system.places()], *self._central]
        weights = collect((tuple([a[i] for i in places]), r) for a, r in self._weights.items())
        cartan: list[Exponent] = []
        roots: list[Exponent] = []
        for system in weak:
            before, after = (0,) * len(cartan), (0,) * (len(places) - len(cartan) - len(system.simple))
            cartan += [before + root + after for root in system.simple]
            roots += [before + labels_of(root, system.simple) + after for root in system.positive]
        is_open = False
        for nodes in (subset for k in range(len(cartan), -1, -1) for subset in combinations(range(len(cartan)), k)):
            for is_certain in self._too_large(weights, cartan, roots, nodes, len(cartan) + centre, margin):
                if is_certain:
                    return False
                is_open = True
        if is_open:
            raise Undecided
        return True

    def _too_large(
        self,
        weights: Mapping[Exponent, int],
        cartan: Sequence[Exponent],
        roots: Sequence[Exponent],
        nodes: Sequence[int],
        rank: int,
        margin: int,
    ) -> Iterator[bool]:
        """
        For each stratum that is too large, with these simple roots in its centraliser, yield whether it is certain.
        """
        vectors, pivots = [*weights, *roots], [cartan[i] for i in nodes]
        self._spend(len(vectors) * len(nodes))
        while pivots:
            pivot = pivots.pop()
            vectors, pivots = ([_restricted(vector, pivot) for vector in part] for part in (vectors, pivots))
        moved = [vector for vector in vectors[len(weights) :] if any(vector)]
        parts = _connected(nodes, cartan)
        orbits = [_orbits(tuple([tuple([cartan[i][j] for j in component]) for i in component])) for component in parts]
        budget = rank - len(nodes) + 2 * len(roots) + margin
        for flat, vanishing in self._flats(
            weights, list(zip(weights, vectors)), list(set(moved)), rank - len(nodes), budget
        ):
            labels = collect([(tuple([a[i] for component in parts for i in component]), weights[a]) for a in vanishing])
            for chosen in product(*orbits):
                self._spend(len(labels))
                coroot = [c for orbit in chosen for c in orbit.coroot]
                counts = collect([(sum(map(mul, coroot, a)), r) for a, r in labels.items()])
                dimension = flat + 2 * len(moved) + sum([orbit.dimension for orbit in chosen])
                kernel = counts.get(0, 0) + counts.get(1, 0)
                if dimension and self._size - kernel < dimension + margin and _is_of_sl2(counts):
                    yield all([orbit.is_certain for orbit in chosen])

    def _spend(self, count: int) -> None:
        """Count some work, and give up once it is too much."""
        self._steps -= count + 1
        if self._steps < 0:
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
        while budget > 0:
            i = next((i for i, (_, form) in enumerate(vectors) if any(form)), None)
            if i is None:
                break
            weight, pivot = vectors[i]
            narrower = [_restricted(form, pivot) for form in moved]
            if all(map(any, narrower)):
                rest = [(a, _restricted(form, pivot)) for a, form in vectors]
                yield from self._flats(weights, rest, narrower, dimension - 1, budget)
            moved.append(vectors.pop(i)[1])
            budget -= weights.get(weight, 0)
        if budget > 0:
            yield dimension, {a for a, _ in vectors}


def _restricted(vector: Exponent, pivot: Exponent) -> Exponent:
    """Return a linear form on the kernel of another."""
    i = next(i for i, k in enumerate(pivot) if k)
    form = [pivot[i] * a - vector[i] * b for a, b in zip(vector, pivot)]
    common = gcd(*form) or 1
    return tuple([a // common for a in form])
