r"""
Exact quadrature: the low terms of a constant term in several circles, as a mean over a finite subgroup of the torus.

Up to a given degree the integrand is a Laurent polynomial in `z`. If `N_i` exceeds the size of each exponent of `z_i`,

.. MATH::

    [z^0] f = \frac{1}{N_1 \cdots N_r} \sum_{z_i^{N_i} = 1} f(z).

The roots of unity are taken modulo primes that are 1 modulo each `N_i`, and a proven bound says how many primes.

One point stands for its whole orbit under the symmetries that the term shows. A circle is *mirrored* if `1/z_i` gives
the same factors; the numerator is then replaced by its mean with its image. Circles are *alike* if exchanging them
changes neither part. So for `n` qubits the points are the multisets of `n` angles in a half turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from math import comb, factorial, lcm, prod
from operator import le

import numpy as np
from flint import fmpz

from ...runtime.algorithms import note
from ...runtime.limits import TooLargeError, approximately, require
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.words import Array, lift
from ..costs import capped
from ..problem import ConstantTerm, Exponent, Integral, Terms, collect

# The primes lie between these, so that a word holds a product of two residues and one more.
LEAST_PRIME, PRIME_BOUND = 2**24, 2**31
# The order of the roots of unity is at most this; the primes for it then hold integers of over so many bits.
LARGEST_ORDER, MOST_BITS = 2**18, 10**4
# A block has about so many residues for all degrees together, and between these numbers of points.
BLOCK, FEWEST_POINTS, MOST_POINTS = 2**17, 64, 4096

CHEAPER = "ask for a lower degree, or for another algorithm"


def _exchanged(terms: Terms, i: int, j: int) -> Terms:
    """Return the terms with two variables exchanged, for `i < j`."""
    return {(*e[:i], e[j], *e[i + 1 : j], e[i], *e[j + 1 :]): c for e, c in terms.items()}


def _inverted(terms: Terms, i: int) -> Terms:
    """Return the terms with one variable inverted."""
    return {(*e[:i], -e[i], *e[i + 1 :]): c for e, c in terms.items()}


def _multisets(numbers: Array, size: int, values: int) -> list[Array]:
    """Return the entries, in falling order, of the multisets that have some numbers in the combinatorial system."""
    entries = []
    for k in range(size, 1, -1):
        starts = np.array([comb(v + k - 1, k) for v in range(values)])
        entries.append(starts.searchsorted(numbers, "right") - 1)
        numbers = numbers - starts[entries[-1]]
    return [*entries, numbers]


class _Grid:
    """The points for one term, with the ``numerator`` and the ``factors`` that are within the bounds."""

    def __init__(self, term: ConstantTerm, box: Exponent, degree: int, circles: int) -> None:
        grades = len(box)
        numerator, self.factors = (
            {e: c for e, c in part.items() if all(map(le, e, box)) and sum(e[:grades]) <= degree}
            for part in (term.numerator, term.factors)
        )
        axes = range(grades, grades + circles)
        self.is_mirrored = [_inverted(self.factors, i) == self.factors for i in axes]
        # On a mirrored circle, the exponent a stands for the mean of the a-th power and its inverse.
        self.numerator = collect(
            ((*e[:grades], *[abs(a) if own else a for a, own in zip(e[grades:], self.is_mirrored)]), c)
            for e, c in numerator.items()
        )
        self.orders = [
            max([abs(e[i]) for e in self.numerator], default=0)
            + max([degree * abs(e[i]) // sum(e[:grades]) for e in self.factors], default=0)
            + 1
            for i in axes
        ]
        if lcm(*self.orders) > LARGEST_ORDER:
            self.orders = [1 << (order - 1).bit_length() for order in self.orders]
        self.classes: list[list[int]] = []
        for j in range(circles):
            alike = (own for own in self.classes if self._are_alike(grades + own[0], grades + j))
            if (found := next(alike, None)) is None:
                self.classes.append([j])
            else:
                found.append(j)
        self.size = prod([comb(self._angles(own[0]) + len(own) - 1, len(own)) for own in self.classes])
        passes, powers = sum(self.factors.values()), degree // min([sum(e[:grades]) for e in self.factors], default=1)
        is_small = min(passes, powers) < MOST_BITS
        self.height = sum(map(abs, numerator.values())) * (comb(passes + powers, passes) if is_small else 2**MOST_BITS)

    def _are_alike(self, i: int, j: int) -> bool:
        return all(_exchanged(part, i, j) == part for part in (self.factors, self.numerator))

    def _angles(self, i: int) -> int:
        """Return how many angles of a circle are listed."""
        return self.orders[i] // 2 + 1 if self.is_mirrored[i] else self.orders[i]

    def points(self, numbers: Array, p: int) -> tuple[Array, Array]:
        """Return the angles of some points, with a row for each circle, and the sizes of their orbits modulo ``p``."""
        angles, sizes = np.zeros((len(self.orders), len(numbers)), np.int64), np.ones(len(numbers), np.int64)
        for circles in self.classes:
            size, values = len(circles), self._angles(circles[0])
            numbers, own = np.divmod(numbers, comb(values + size - 1, size))
            angles[circles] = _multisets(own, size, values)
            inverses, run = np.array([0, *[pow(k, -1, p) for k in range(1, size + 1)]]), np.ones(len(own), np.intp)
            sizes = sizes * (factorial(size) % p) % p
            for before, i in zip(circles, circles[1:]):
                run = np.where(angles[i] == angles[before], run + 1, 1)
                sizes = sizes * inverses[run] % p
        for row, order, is_mirrored in zip(angles, self.orders, self.is_mirrored):
            sizes = np.where(2 * row % order, 2 * sizes % p, sizes) if is_mirrored else sizes
        return angles, sizes


def _primes(order: int, height: int) -> list[int]:
    """Return primes that are 1 modulo ``order``, and tell apart the integers up to ``height`` in size."""
    primes, capacity = [], 1
    for p in range((PRIME_BOUND - 2) // order * order + 1, LEAST_PRIME, -order):
        if fmpz(p).is_prime():
            primes.append(p)
            if (capacity := capacity * p) > 2 * height + 1:
                return primes
    raise AssertionError("there are too few primes")


def _roots(order: int, p: int) -> Array:
    """Return the powers of a root of unity that has exactly this order."""
    parts = [order // int(q) for q, _ in fmpz(order).factor()]
    candidates = (pow(g, (p - 1) // order, p) for g in count(2))
    root = next(z for z in candidates if all([pow(z, k, p) != 1 for k in parts]))
    return np.array(list(accumulate(range(order - 1), lambda z, _: z * root % p, initial=1)))


def _values(terms: Terms, powers: Sequence[dict[int, Array]], p: int) -> Array:
    """Evaluate a polynomial from the powers of its variables, which the terms with the same first exponent share."""
    if not powers:
        return np.array(terms[()] % p)
    parts: dict[int, Terms] = {}
    for e, c in terms.items():
        parts.setdefault(e[0], {})[e[1:]] = c
    total = np.array(0)
    for a, part in parts.items():
        total = (total + powers[0][a] * _values(part, powers[1:], p)) % p
    return total


def _numerator(grid: _Grid, grades: int, angles: Array, roots: Array, p: int) -> Iterator[tuple[Exponent, Array]]:
    """Iterate over the degrees of the numerator, with its values at some points."""
    powers = []
    for i, (row, is_mirrored) in enumerate(zip(angles, grid.is_mirrored), grades):
        turns = {a: a * row % len(roots) for a in {e[i] for e in grid.numerator}}
        powers.append(
            {a: (roots[k] + roots[-k]) * (p // 2 + 1) % p if is_mirrored else roots[k] for a, k in turns.items()}
        )
    by_degree: dict[Exponent, Terms] = {}
    for e, c in grid.numerator.items():
        by_degree.setdefault(e[:grades], {})[e[grades:]] = c
    for degree, part in by_degree.items():
        yield degree, _values(part, powers, p)


def _divide(series: Array, step: Exponent, x: Array, p: int) -> None:
    """Divide the series at each point by `1 - x t^{step}`, in place. The last axis is that of the points."""
    axis = next(i for i, m in enumerate(step) if m)
    high, low = [slice(m, None) for m in step], [slice(-m or None) for m in step]
    m, length = step[axis], series.shape[axis]
    for start in range(m, length, m):
        high[axis], low[axis] = slice(start, start + m), slice(start - m, min(start, length - m))
        total = series[tuple(low)] * x
        total += series[tuple(high)]
        # NumPy divides by one number several times faster than it takes the remainder.
        np.subtract(total, total // p * p, out=series[tuple(high)])


def _mean(grid: _Grid, box: Exponent, width: int, p: int) -> Array:
    """Return all coefficients within a box modulo a prime, from blocks of ``width`` points."""
    grades, shape, order = len(box), [b + 1 for b in box], lcm(*grid.orders)
    roots, total = _roots(order, p), np.zeros(shape, np.int64)
    for start in steps(range(0, grid.size, width), "points"):
        angles, sizes = grid.points(np.arange(start, min(start + width, grid.size)), p)
        angles *= order // np.array(grid.orders)[:, None]
        series = np.zeros([*shape, len(sizes)], np.int64)
        for degree, values in _numerator(grid, grades, angles, roots, p):
            series[degree] = values * sizes % p
        # Weyl's factor vanishes at many points.
        kept = series.any(axis=tuple(range(grades)))
        series, angles = np.ascontiguousarray(series[..., kept]), angles[:, kept]
        for e, r in steps(grid.factors.items(), "factors"):
            x = roots[np.array(e[grades:]) @ angles % order]
            for _ in steps(range(r), "factors"):
                _divide(series, e[:grades], x, p)
        total = (total + series.sum(axis=-1)) % p
    return total * pow(prod(grid.orders), -1, p) % p


def applies(integral: Integral) -> bool:
    """Return whether :class:`Quadrature` takes an integral. For one circle, other methods are always quicker."""
    return integral.circles > 1 and not integral.charges and not integral.has_slack()


class Quadrature:
    """A plan for the terms with exponents up to ``box`` and total degree up to ``degree``."""

    def __init__(self, integral: Integral, box: Exponent, degree: int) -> None:
        self._box, self._degree, self._divisor = box, degree, integral.divisor
        grids = [_Grid(term, box, degree, integral.circles) for term in integral.terms]
        self._grids, cells = [grid for grid in grids if grid.numerator], prod([b + 1 for b in box])
        self._width = min(max(BLOCK // cells, FEWEST_POINTS), MOST_POINTS)
        self.seconds, self.bytes = 0.0, 0
        for grid in self._grids:
            bits, order = grid.height.bit_length(), lcm(*grid.orders)
            rows = len(grid.numerator) + sum(grid.factors.values()) * max(box) + 10 * integral.circles
            entries = grid.size * (len(grid.numerator) + sum(grid.factors.values()) * cells)
            self.seconds += (bits // 30 + 1) * (
                costs.QUADRATURE_ROW * capped(rows * -(-grid.size // self._width))
                + costs.QUADRATURE_ENTRY * capped(entries)
            )
            self.bytes = max(self.bytes, cells * (32 * min(self._width, grid.size) + 100 + bits) + 50 * order)
            if order > LARGEST_ORDER or bits >= MOST_BITS or grid.size >= 2**62:
                self.seconds = float("inf")

    def terms(self) -> Terms:
        """Return the terms that are not 0."""
        what = f"a quadrature on {approximately(sum([grid.size for grid in self._grids]))} points"
        if self.seconds == float("inf"):
            raise TooLargeError(f"{what} is out of reach; {CHEAPER}")
        require(self.bytes, what, CHEAPER)
        note("quadrature")
        found: list[tuple[Exponent, int]] = []
        for grid in steps(self._grids, "components"):
            primes = _primes(lcm(*grid.orders), grid.height)
            means = [(_mean(grid, self._box, self._width, p) + p // 2) % p - p // 2 for p in steps(primes, "primes")]
            found += [(e, int(c)) for e, c in np.ndenumerate(lift(means, primes)) if sum(e) <= self._degree]
        return {e: c // self._divisor for e, c in collect(found).items()}

    def run(self) -> int:
        """Return the coefficient at the corner of the box."""
        return self.terms().get(self._box, 0)
