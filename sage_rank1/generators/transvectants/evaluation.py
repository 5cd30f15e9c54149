r"""
The values of chains: the transvectant as a table, its evaluation, and a fixed sequence of random points.

The table of products depends on the coordinates, of which there are three systems.

For *binary* forms `a = \sum a_i X^{m-i} Y^i` and `b` of orders `m` and `n`, with Sage's normalisation,

.. MATH::

    (a, b)_k = \frac{(m - k)! \, (n - k)!}{m! \, n!} \sum_h (-1)^h \binom{k}{h}
    \frac{\partial^k a}{\partial X^h \partial Y^{k-h}} \frac{\partial^k b}{\partial X^{k-h} \partial Y^h}.

In *space*, a harmonic tensor of rank `l` is a form of order `2l` with `a_{2l-j} = (-1)^{l-j} \bar a_j`. Its real
coordinates are the real part of `a_j` at place `j \le l`, and the imaginary part at place `2l - j`. A transvectant of
two such forms is one again, after a division by `i` if `k` is odd. So real tensors never need a complex number.

In the *plane*, a harmonic tensor of rank `m > 0` is a complex number, kept as two real ones, and its order is `m`. The
transvectants are `ab`, and for `k = n \le m` the product `a \bar b`, or its real part if `m = n`.

Chains are evaluated in any ring, or for many points at once in doubles.

A value is a rational *scale* and a list of components. In a ring the components come from integer tables, so nothing is
divided before the end.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import comb, gcd, lcm, perm
from operator import add
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...arithmetic.echelon import PRIME, Rows, reduced, times
from ...groups.summand import Coordinates
from ...runtime.cache import cached
from ...runtime.limits import memory_limit, require
from ...runtime.progress import steps
from .chains import Chain, Kind, in_order

# Component i of the first argument times component j of the second, with a coefficient.
Product = tuple[int, int, int]
# Memory for each entry of a table: in all, and for each unit of the index, with which its coefficient grows.
BYTES_PER_ENTRY, BYTES_PER_INDEX = 300, 4


class TransvectantTable(NamedTuple):
    """Each component of the result is ``scale`` times the sum of one of the ``rows``."""

    scale: Fraction
    rows: list[list[Product]]


def _binary(m: int, n: int, k: int) -> Iterable[tuple[int, int, int, int]]:
    """Iterate over the table for binary forms: the place in the result, the two components, and the coefficient."""
    for i in range(m + 1):
        left = [(-1) ** (k - h) * comb(k, h) * perm(m - i, k - h) * perm(i, h) for h in range(k + 1)]
        for j in range(max(k - i, 0), min(n, m + n - k - i) + 1):
            yield i + j - k, i, j, sum([c * perm(n - j, h) * perm(j, k - h) for h, c in enumerate(left) if c])


def _in_real_coordinates(j: int, order: int) -> list[tuple[int, int]]:
    """Return coefficient ``j`` of a form as places, each with the power of `i` that multiplies it."""
    if 2 * j <= order:
        return [(j, 0), (order - j, 1)] if 2 * j < order else [(j, 0)]
    turn = 2 * (j - order // 2)
    return [(order - j, turn), (j, turn - 1)]


def _space(m: int, n: int, k: int) -> Iterable[tuple[int, int, int, int]]:
    """The same for harmonic tensors in space, in real coordinates."""
    order = m + n - 2 * k
    for place, i, j, c in _binary(m, n, k):
        if 2 * place > order:
            continue
        for r, u in _in_real_coordinates(i, m):
            for s, v in _in_real_coordinates(j, n):
                half, is_imaginary = divmod((u + v - k % 2) % 4, 2)
                if not (is_imaginary and 2 * place == order):  # those terms cancel
                    yield order - place if is_imaginary else place, r, s, -c if half else c


def _plane(m: int, n: int, k: int) -> Iterable[tuple[int, int, int, int]]:
    """The same for harmonic tensors in the plane."""
    for i in range(Coordinates.PLANE.size(m)):
        for j in range(Coordinates.PLANE.size(n)):
            half, place = divmod((i - j if k else i + j) % 4, 2)
            if place < Coordinates.PLANE.size(m + n - 2 * k):
                yield place, i, j, -1 if half else 1


@cached(4096)
def table(coordinates: Coordinates, m: int, n: int, k: int) -> TransvectantTable:
    """Return the table of `(a, b)_k` for the orders ``m`` and ``n``."""
    size = coordinates.size(m) * coordinates.size(n)
    what = f"a transvectant of the orders {m} and {n}"
    require(size * (BYTES_PER_ENTRY + BYTES_PER_INDEX * k), what, "use lower orders")
    cells: list[dict[tuple[int, int], int]] = [{} for _ in range(coordinates.size(m + n - 2 * k))]
    for place, i, j, c in (_binary, _space, _plane)[coordinates.value](m, n, k):
        cells[place][i, j] = cells[place].get((i, j), 0) + c
    content = gcd(*[c for row in cells for c in row.values()])
    rows = [[(i, j, c // content) for (i, j), c in row.items() if c] for row in cells]
    return TransvectantTable(
        Fraction(content, 1 if coordinates is Coordinates.PLANE else perm(m, k) * perm(n, k)), rows
    )


# An element of any ring, or an array of them.
Number: TypeAlias = Any
C = TypeVar("C")
UNIT = Fraction(1)


class Evaluation(ABC, Generic[C]):
    """
    The values at one choice of ``forms``; each is computed once.

    ``orbit`` takes the data of a mean. It lists the evaluations at the images under a finite group, each with a weight.
    """

    def __init__(
        self,
        coordinates: Coordinates,
        forms: Callable[[int], tuple[Fraction, C]],
        one: C,
        orbit: Callable[[tuple[int, ...]], Sequence[tuple[Number, Evaluation[C]]]] | None = None,
    ) -> None:
        self._coordinates, self._forms, self._one, self._orbit = coordinates, forms, one, orbit
        self.known: dict[Chain, tuple[Fraction, C]] = {}

    def __call__(self, chain: Chain) -> tuple[Fraction, C]:
        """Return the value of a chain."""
        if chain not in self.known:
            for step in in_order([chain], self.known, Kind.MEAN):
                self.known[step] = self._step(step)
        return self.known[chain]

    def _step(self, chain: Chain) -> tuple[Fraction, C]:
        """Return the value of a chain whose parts are known."""
        if chain.kind is Kind.FORM:
            return self._forms(chain.data[0])
        if chain.kind is Kind.MEAN:
            assert self._orbit is not None
            weights, images = zip(*self._orbit(chain.data))
            scales, values = zip(*[image(chain.parts[0]) for image in steps(images, "averaging")])
            return self._scaled(scales[0] / len(weights), self._weighted(weights, values))
        parts = [self.known[part] for part in chain.parts]
        if chain.kind is Kind.TRANSVECTANT:
            return self._transvectant(parts[0], parts[1], chain.parts[0].order, chain.parts[1].order, chain.data[0])
        if chain.kind is Kind.TURN:
            return parts[0][0], self._turned(parts[0][1])
        if chain.kind is Kind.SUM:
            return self._sum([c * scale for c, (scale, _) in zip(chain.coefficients(), parts)], [v for _, v in parts])
        total, order = (UNIT, self._one), None
        for part, value, k in zip(chain.parts, parts, chain.data):
            power, power_order = value, part.order
            for bit in f"{k:b}"[1:]:  # square and multiply
                power = self._transvectant(power, power, power_order, power_order, 0)
                power_order *= 2
                if bit == "1":
                    power = self._transvectant(power, value, power_order, part.order, 0)
                    power_order += part.order
            if order is None:
                total, order = power, power_order
            else:
                total = self._transvectant(total, power, order, power_order, 0)
                order += power_order
        return total

    @abstractmethod
    def _transvectant(self, a: tuple[Fraction, C], b: tuple[Fraction, C], m: int, n: int, k: int) -> tuple[Fraction, C]:
        """Return the transvectant of values of the orders ``m`` and ``n``."""

    @abstractmethod
    def _weighted(self, weights: Sequence[Number], values: Sequence[C]) -> C:
        """Return a combination whose weights multiply components."""

    @abstractmethod
    def _sum(self, coefficients: Sequence[Fraction], values: Sequence[C]) -> tuple[Fraction, C]:
        """Return a rational combination."""

    @abstractmethod
    def _turned(self, value: C) -> C:
        """Multiply two components, as a complex number, by `i`."""

    def _scaled(self, scale: Fraction, value: C) -> tuple[Fraction, C]:
        return self._sum([scale], [value])


class InRing(Evaluation[list[Number]]):
    """Components are anything that can be added, multiplied, and multiplied by an ``int``."""

    def _transvectant(
        self, a: tuple[Fraction, list[Number]], b: tuple[Fraction, list[Number]], m: int, n: int, k: int
    ) -> tuple[Fraction, list[Number]]:
        (x_scale, x), (y_scale, y) = a, b
        scale, rows = table(self._coordinates, m, n, k)
        components = []
        for row in steps(rows, "transvectant"):
            products = (x[i] * y[j] if c == 1 else x[i] * c * y[j] for i, j, c in row)
            components.append(reduce(add, products))
        return x_scale * y_scale * scale, components

    def _weighted(self, weights: Sequence[Number], values: Sequence[list[Number]]) -> list[Number]:
        return [sum([x * c for c, x in zip(weights[1:], row[1:])], row[0] * weights[0]) for row in zip(*values)]

    def _sum(self, coefficients: Sequence[Fraction], values: Sequence[list[Number]]) -> tuple[Fraction, list[Number]]:
        if len(values) == 1:
            return coefficients[0], values[0]
        scale = Fraction(gcd(*[c.numerator for c in coefficients]), lcm(*[c.denominator for c in coefficients]))
        return scale, self._weighted([int(c / scale) for c in coefficients], values)

    def _turned(self, value: list[Number]) -> list[Number]:
        return [-value[1], value[0]]


def as_double(number: Fraction, p: int) -> float:
    """Return the least remainder modulo ``p``, or for ``p = 0`` the nearest double."""
    return (number.numerator * pow(number.denominator, -1, p) + p // 2) % p - p // 2 if p else float(number)


@cached(4096)
def _matrix(coordinates: Coordinates, m: int, n: int, k: int, p: int) -> tuple[list[int], list[int], Rows]:
    """Return the pairs of components that a transvectant multiplies, and the matrix that it applies to the products."""
    scale, rows = table(coordinates, m, n, k)
    pairs = {pair: i for i, pair in enumerate(dict.fromkeys((i, j) for row in rows for i, j, _ in row))}
    matrix, unit = np.zeros((len(rows), len(pairs))), int(as_double(scale, p)) if p else 0
    for place, row in enumerate(rows):
        for i, j, c in row:
            matrix[place, pairs[i, j]] = c * unit % p if p else c * scale
    return [i for i, _ in pairs], [j for _, j in pairs], reduced(matrix, p) if p else matrix


class InDoubles(Evaluation[Rows]):
    """A value has a column for each point, and the scale 1. It holds residues modulo ``p``, or floats if that is 0."""

    p = 0

    def _transvectant(
        self, a: tuple[Fraction, Rows], b: tuple[Fraction, Rows], m: int, n: int, k: int
    ) -> tuple[Fraction, Rows]:
        x, y, p = a[1], b[1], self.p
        if not (m and n):
            return UNIT, reduced(x * y, p) if p else x * y
        left, right, matrix = _matrix(self._coordinates, m, n, k, p)
        products = x[left]
        products *= y[right]
        return UNIT, times(matrix, reduced(products, p), p) if p else matrix @ products

    def _weighted(self, weights: Sequence[Number], values: Sequence[Rows]) -> Rows:
        row, stack = np.array([weights]), np.array(values).reshape(len(values), -1)
        return (times(row, stack, self.p) if self.p else row @ stack).reshape(values[0].shape)

    def _sum(self, coefficients: Sequence[Fraction], values: Sequence[Rows]) -> tuple[Fraction, Rows]:
        return UNIT, self._weighted([float(as_double(c, self.p)) for c in coefficients], values)

    def _turned(self, value: Rows) -> Rows:
        return np.array([-value[1], value[0]])


@cached(4096)
def _bilinear(coordinates: Coordinates, m: int, n: int, k: int) -> Rows:
    """Return a transvectant as an array, whose axes are the components of its result and of its two arguments."""
    left, right, matrix = _matrix(coordinates, m, n, k, 0)
    tensor = np.zeros((len(matrix), coordinates.size(m), coordinates.size(n)))
    tensor[:, left, right] = matrix
    return tensor


class WithDerivatives(InDoubles):
    """Each component of a value has a row for itself, and then one for its derivative by each coordinate."""

    def _transvectant(
        self, a: tuple[Fraction, Rows], b: tuple[Fraction, Rows], m: int, n: int, k: int
    ) -> tuple[Fraction, Rows]:
        x, y, table = a[1], b[1], _bilinear(self._coordinates, m, n, k)
        # With one argument fixed, the transvectant is a matrix at each point.
        jet = np.einsum("cip,idp->cdp", table @ y[:, 0], x)
        jet[:, 1:] += np.einsum("cjp,jdp->cdp", table.transpose(0, 2, 1) @ x[:, 0], y[:, 1:])
        return UNIT, jet


# A fixed sequence of random points, and the values of chains at its start, modulo a prime.


# Values are dropped when they take this many bytes, or an eighth of the limit.
KEPT = 2 * 10**8


def random_points(size: int, count: int, height: int) -> NDArray[np.int64]:
    """Return ``size`` rows of integers up to ``height``. A smaller ``count`` gives the first of the same columns."""
    return np.random.RandomState(2026).randint(-height, height + 1, (count, size), np.int64).T


class Points:
    """``at(count)`` makes the evaluation at the first ``count`` points."""

    def __init__(self, at: Callable[[int], InDoubles]) -> None:
        self._at = at
        self._evaluations: dict[int, InDoubles] = {}
        self._bytes, self._most = 0, min(KEPT, memory_limit() // 8)

    def values(self, chain: Chain, count: int) -> Rows:
        """Return the components of a chain at the first ``count`` points."""
        size = max(8, 1 << (count - 1).bit_length())
        if size > 256 and 4 * count <= 3 * size:
            size -= size // 4
        if self._bytes > self._most:
            self._evaluations, self._bytes = {}, 0
        if size not in self._evaluations:
            self._evaluations[size] = self._at(size)
        evaluation = self._evaluations[size]
        before = len(evaluation.known)
        value = evaluation(chain)[1]
        self._bytes += (len(evaluation.known) - before) * 8 * size * max(len(value), 8)
        return value[:, :count]

    def source(self, chain: Chain, count: int) -> Rows:
        """Return the first component, which for binary forms determines a covariant."""
        return self.values(chain, count)[0]


def random_forms(orders: Sequence[int]) -> Points:
    """Return points that are binary forms of these orders."""
    starts = [0, *accumulate([order + 1 for order in orders])]

    def at(count: int) -> InDoubles:
        rows = np.ascontiguousarray(random_points(starts[-1], count, PRIME // 2), np.float64)
        evaluation = InDoubles(
            Coordinates.BINARY, lambda i: (UNIT, rows[starts[i] : starts[i + 1]]), np.ones((1, count))
        )
        evaluation.p = PRIME
        return evaluation

    return Points(at)
