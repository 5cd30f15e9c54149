"""A polynomial as arrays of exponents and coefficients. Sage's polynomial is built from it only on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...arithmetic.echelon import LONGEST, Places, reduced
from ...arithmetic.exponents import Exponent
from ...residues.arithmetic.words import Array
from ...runtime.kinds import Scalar
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .exponents import Exponents, distinct
from .primes import Field, powers

# Points are taken in blocks, so that a table of values has about so many entries.
TABLE = 2**19
# Memory for each term in a dict: in all, and for each variable.
BYTES_PER_TERM, BYTES_PER_VARIABLE = 250, 24
# Pairs of a variable and minus its power, by rising variable, and then one that ends them.
Key = list[tuple[float, int]]


class TermArrays(NamedTuple):
    """
    A polynomial that is homogeneous in each summand, and not 0.

    The rows of ``exponents`` are in falling order, and its columns belong to the ``variables``, which rise. A
    coefficient may be 0; the first that is not has the place ``first``. The polynomial is a multiple of the average of
    the monomial at the place ``seed``. Polynomials in equal summands share all but their ``variables``.
    """

    variables: Sequence[int]
    exponents: Exponents
    coefficients: Array
    first: int
    seed: int

    def exponent(self, place: int, size: int) -> Exponent:
        """Return one monomial, among ``size`` variables."""
        exponent = [0] * size
        for variable, k in zip(self.variables, self.exponents[place].tolist()):
            exponent[variable] = k
        return tuple(exponent)

    def key(self, place: int) -> Key:
        """Return what sorts monomials in falling order."""
        return [(i, -k) for i, k in zip(self.variables, self.exponents[place].tolist()) if k] + [(np.inf, 0)]

    def degree(self, end: int, start: int = 0) -> int:
        """Return the degree in a range of variables, which holds whole summands."""
        return sum([k for i, k in zip(self.variables, self.exponents[0].tolist()) if start <= i < end])

    def terms(self, size: int) -> dict[Exponent, Scalar]:
        """Return the terms, among ``size`` variables."""
        (kept,) = self.coefficients.nonzero()
        what = f"a polynomial with {approximately(len(kept))} terms"
        needed = len(kept) * (BYTES_PER_TERM + BYTES_PER_VARIABLE * size)
        require(needed, what, "evaluate it at points, which needs no Sage polynomial")
        exponents = np.zeros((len(kept), size), self.exponents.dtype)
        exponents[:, self.variables] = self.exponents[kept]
        return dict(zip(map(tuple, exponents.tolist()), self.coefficients[kept].tolist()))

    def by_tails(self, count: int, size: int) -> Iterator[tuple[Exponent, Places, int]]:
        """Iterate over the monomials in the variables from ``count`` on, with their terms and their first column."""
        (kept,), width = self.coefficients.nonzero(), int(np.searchsorted(self.variables, count))
        if width == len(self.variables):
            yield (0,) * (size - count), kept, width
            return
        tails, which = distinct(self.exponents[kept, width:])
        for k in range(len(tails)):
            places = kept[which == k]
            yield self.exponent(places[0], size)[count:], places, width


def normalised(numerators: Array, exponents: Exponents, field: Field) -> Array:
    """Scale a polynomial: to coprime integers over the rationals, and else to 1 at Sage's leading monomial."""
    (kept,) = (numerators != 0).any(axis=1).nonzero()
    for column in exponents.T[::-1]:  # Sage's order is the reverse lexicographic one
        if len(kept) == 1:
            break
        degrees = column[kept]
        kept = kept[degrees == degrees.min()]
    if field.degree > 1:
        return field.numbers(numerators, numerators[kept[0]].tolist())
    content = abs(np.gcd.reduce(numerators[:, 0]))
    sign = 1 if numerators[kept[0], 0] > 0 else -1
    integers = numerators[:, 0] // (content * sign)
    return integers.astype(np.int64) if integers.dtype == object and np.abs(integers).max() < 2**63 else integers


def monomial_values(exponents: Exponents, points: Array, p: int = 0) -> Array:
    """Return each monomial at each column of ``points``: in doubles, or modulo ``p`` unless that is 0."""
    tidy: Callable[[Array], Array] = (lambda rows: reduced(rows, p)) if p else np.asarray
    products = np.ones((len(exponents), points.shape[1]), points.dtype)
    for column, row in zip(exponents.T, points):
        (places,) = column.nonzero()
        if len(places):
            occurring, which = np.unique(column[places], return_inverse=True)
            table = powers(row, occurring[:, None], p) if p else np.array([row**k for k in occurring.tolist()])
            products[places] = tidy(products[places] * table[which])
    return products


def values(exponents: Exponents, coefficients: Array, points: Array, p: int = 0) -> Array:
    """
    Return a polynomial at each column of ``points``: in doubles, or modulo ``p`` unless that is 0.

    It is a bilinear form in the monomials of each half of the variables, and those are far fewer than its terms.
    """
    half = exponents.shape[1] // 2
    (left, rows), (right, columns) = distinct(exponents[:, :half]), distinct(exponents[:, half:])
    form = csr_array((coefficients, (rows, columns)), (len(left), len(right)))
    sums, step = [np.zeros(0, points.dtype)], max(TABLE // max(len(left), len(right)), 1)
    for start in steps(range(0, points.shape[1], step), "evaluating"):
        block = points[:, start : start + step]
        first, second = monomial_values(left, block[:half], p), monomial_values(right, block[half:], p)
        if p:
            parts = [
                reduced(form[:, i : i + LONGEST] @ second[i : i + LONGEST], p) for i in range(0, len(right), LONGEST)
            ]
            sums.append(reduced(reduced(first * reduced(sum(parts[1:], parts[0]), p), p).sum(axis=0), p))
        else:
            sums.append((first * (form @ second)).sum(axis=0))
    return np.concatenate(sums)
