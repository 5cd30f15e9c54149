"""
The roots and weights of a simple Lie algebra, on integers. The Cartan matrix is Sage's, in Bourbaki's order.

A weight is the tuple of its Dynkin labels, and a positive root that of its coefficients on the simple ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial, prod
from operator import mul, sub
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat
from sage.combinat.root_system.cartan_type import CartanType

from ..reading.arrays import Array
from ..runtime.cache import cached
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .exponents import Exponent, Terms, collect

# A letter and a rank.
SimpleType = tuple[str, int]
Cartan = tuple[Exponent, ...]
# Memory for each coefficient of a root; there are about rank^2 roots, with rank coefficients each.
BYTES_PER_COEFFICIENT = 2000


def positive_roots(simple: Cartan) -> list[Exponent]:
    """Return the positive roots by rising height, with the simple ones first and in their order."""
    units = [tuple([int(i == j) for j in range(len(simple))]) for i in range(len(simple))]
    labels, queue = dict(zip(units, simple)), list(units)
    for root in steps(queue, "roots"):
        for i, k in enumerate(labels[root]):
            if k >= 0:
                continue
            higher = (*root[:i], root[i] - k, *root[i + 1 :])
            if higher not in labels:
                labels[higher] = tuple([a - k * b for a, b in zip(labels[root], simple[i])])
                queue.append(higher)
    return sorted(sorted(labels, reverse=True), key=sum)


@cached(128)
def coroots(simple: Cartan) -> list[Exponent]:
    """Return the positive coroots, by their coefficients on the simple ones."""
    return positive_roots(tuple(zip(*simple)))


@cached(128)
def root_system(kind: SimpleType) -> RootSystem:
    """Return the root system of a simple type."""
    rank = kind[1]
    what = f"the roots of a group of rank {approximately(rank)}"
    require(BYTES_PER_COEFFICIENT * rank**3, what, "use a smaller group")
    simple = tuple([tuple(map(int, column)) for column in CartanType(list(kind)).cartan_matrix().columns()])
    return root_system_of(simple)


def root_system_of(simple: Cartan) -> RootSystem:
    """Return the root system of a simple Lie algebra, from the labels of its simple roots."""
    positive = tuple(positive_roots(simple))
    # The alcove has this share of the volume of the torus (Weyl).
    order = factorial(len(simple)) * prod(positive[-1]) * int(fmpz_mat(list(map(list, simple))).det())
    return RootSystem(0, simple, positive, positive[-1], coroots(simple)[-1], order)


def labels_of(root: Exponent, simple: Cartan) -> Exponent:
    """Return a root as a weight."""
    return tuple([sum(map(mul, root, column)) for column in zip(*simple)])


@cached(128)
def lengths(simple: Cartan) -> list[int]:
    """Return the square of each simple root, where that of a short one is 1."""
    squares = {0: fmpq(1)}
    while len(squares) < len(simple):
        squares |= {j: square * simple[j][i] / a for i, square in squares.items() for j, a in enumerate(simple[i]) if a}
    return [int((squares[i] / min(squares.values())).p) for i in range(len(simple))]


@cached(128)
def _inverse(simple: Cartan) -> list[list[fmpq]]:
    """Return a column for each simple root, with its coefficient in each fundamental weight."""
    return list(map(list, fmpq_mat(list(map(list, simple))).inv().transpose().tolist()))


def on_roots(weight: Exponent, simple: Cartan) -> list[fmpq]:
    """Return the coefficients of a weight on the simple roots."""
    return [sum(map(mul, weight, column), fmpq(0)) for column in _inverse(simple)]


def weyl_dimension(label: Exponent, simple: Cartan) -> int:
    """Return the dimension of the irreducible with a highest weight, by Weyl's formula."""
    pairs = [(sum(map(mul, label, coroot)) + sum(coroot), sum(coroot)) for coroot in coroots(simple)]
    return prod([above for above, _ in pairs]) // prod([below for _, below in pairs])


def dominant(weight: Exponent, simple: Cartan) -> Exponent:
    """Return the dominant weight in the orbit of one."""
    while (k := min(weight)) < 0:
        weight = tuple([a - k * b for a, b in zip(weight, simple[weight.index(k)])])
    return weight


def casimir_values(tops: Sequence[Exponent], system: RootSystem) -> list[int]:
    r"""
    Return the values other than 0 of `(\lambda, \lambda + 2\rho)`, on the irreducibles with the weight 0 below some.

    A short root has the square 1. Every dominant weight below another is reached by positive roots through dominant
    weights alone (Stembridge).
    """
    simple, roots = system.simple, [labels_of(root, system.simple) for root in system.positive]
    queue = [top for top in set(tops) if all([c.q == 1 for c in on_roots(top, simple)])]
    seen = set(queue)
    for weight in steps(queue, "Casimir's eigenvalues"):
        for lower in [tuple(map(sub, weight, root)) for root in roots]:
            if min(lower) >= 0 and lower not in seen:
                seen.add(lower)
                queue.append(lower)
    values = set()
    for weight in seen:
        terms = zip(on_roots(weight, simple), lengths(simple), weight)
        values.add(sum([int(c.p) * square * (label + 2) for c, square, label in terms]) // 2)
    return sorted(values - {0})


def highest_weights(character: Terms, systems: Sequence[RootSystem]) -> Terms:
    r"""
    Decompose a character under some simple factors; the other entries of its exponents stay as they are.

    By Weyl's character formula, a weight `\mu` counts for `w(\mu + \rho) - \rho` with the sign of `w`, where that is
    dominant.
    """
    if not (character and systems):
        return character
    is_small = max([abs(k) for e in character for k in e]) < 2**32
    weights, signs = np.array(list(character), np.int64 if is_small else object), np.ones(len(character), np.int64)
    for system in systems:
        labels = weights[:, system.first : system.first + len(system.simple)]
        labels += 1
        reflect_to_chamber(labels, np.array(system.simple), signs)
        signs[(labels == 0).any(axis=1)] = 0
        labels -= 1
    return collect(zip(map(tuple, weights.tolist()), map(mul, signs.tolist(), character.values())))


def root_strings(system: RootSystem) -> Iterator[tuple[int, int, int]]:
    """For each root that is not simple, yield a simple one, the number of their difference, and Chevalley's divisor."""
    numbers = {root: k for k, root in enumerate(system.positive)}
    for root in system.positive[len(system.simple) :]:
        i, unit = next((i, alpha) for i, alpha in enumerate(system.positive) if tuple(map(sub, root, alpha)) in numbers)
        lower, divisor = tuple(map(sub, root, unit)), 1
        while tuple([a - divisor * b for a, b in zip(lower, unit)]) in numbers:
            divisor += 1
        yield i, numbers[lower], divisor


def root_length(root: Exponent, simple: Cartan) -> int:
    """Return the square of a root, where that of a short one is 1."""
    return sum(map(prod, zip(root, lengths(simple), labels_of(root, simple)))) // 2


class RootSystem(NamedTuple):
    """
    A simple factor of a group, whose Dynkin labels are the weights under the circles from the ``first`` on.

    The ``simple`` roots are such weights, and the ``positive`` ones are their coefficients on those. The highest root
    has the coefficients ``marks``, and the highest coroot the ``comarks``.
    """

    first: int
    simple: tuple[Exponent, ...]
    positive: tuple[Exponent, ...]
    marks: Exponent
    comarks: Exponent
    weyl_order: int

    def places(self) -> range:
        """Return the places of its circles."""
        return range(self.first, self.first + len(self.simple))

    def dimension(self) -> int:
        """Return the dimension of the Lie algebra."""
        return len(self.simple) + 2 * len(self.positive)


def reflect_to_chamber(labels: Array, cartan: Array, signs: Array) -> Array:
    """Make rows of Dynkin labels dominant in place, and turn their ``signs``. Return the roots that were taken off."""
    taken = np.zeros_like(labels)
    while (labels < 0).any():
        for i, root in enumerate(cartan):
            step = np.minimum(labels[:, i], 0)
            taken[:, i] += step
            labels -= step[:, None] * root
            signs[step < 0] *= -1
    return taken
