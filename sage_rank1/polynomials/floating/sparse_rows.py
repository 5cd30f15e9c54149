"""
Many polynomials in floating point, as the rows of one sparse matrix: their values, derivatives and tensors.

There may be thousands of variables, so a monomial is a short row of *letters*, each a variable with its power.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from ...arithmetic.echelon import Places
from ...reading.arrays import Array
from ...runtime.limits import approximately, require, thread_count
from ...runtime.progress import steps
from ...runtime.threads import Pulse, run_jobs
from ..averages.exponents import Exponents, distinct, repeated

# A letter has the variable in its upper half, and in its lower half what the power lacks of this; so letters sort as
# their monomials do. A row is filled up with the blank.
HALF, BLANK = 2**32 - 1, np.uint64(2**64 - 1)
# Points are taken in blocks, so that the values of the monomials have about so many entries, within these widths.
ENTRIES, FEWEST, MOST = 2**17, 16, 2048
MOST_AXES = 62
# Memory for a double or an index, for each letter of each term of a derivative, and for each spelling of a monomial.
BYTES_PER_NUMBER, BYTES_PER_LETTER, BYTES_PER_SPELLING = 8, 100, 60


def _letters(variables: Array, powers: Array) -> Array:
    """Return rows of letters; a power 0 is left out."""
    letters = variables.astype(np.uint64) << np.uint64(32) | (HALF - powers.astype(np.uint64))
    return np.sort(np.where(powers > 0, letters, BLANK), axis=-1)


class Table:
    """Polynomials in ``size`` variables: the ``letters`` of their monomials, falling, and the ``matrix`` on those."""

    def __init__(
        self, letters: Array, rows: Places, places: Places, coefficients: Array, shape: tuple[int, int]
    ) -> None:
        """Collect some terms, each a row and the place of a monomial; ``shape`` has the rows and the variables."""
        (used,), self.size = np.bincount(places, minlength=len(letters)).nonzero(), shape[1]
        monomials, numbers = distinct(letters[used])
        order = np.lexsort(monomials.T[::-1])
        self.letters, columns = monomials[order], np.zeros(len(letters), np.intp)
        columns[used] = np.argsort(order)[numbers]
        self.matrix = csr_array((coefficients, (rows, columns[places])), (shape[0], len(monomials)))
        self._powers = (HALF - (self.letters & np.uint64(HALF))).astype(np.intp)
        self._variables = np.where(self._powers > 0, self.letters >> np.uint64(32), 0).astype(np.intp)

    def exponents(self) -> Array:
        """Return a row of exponents for each monomial."""
        count = len(self.letters)
        size = count * self.size
        require(BYTES_PER_NUMBER * size, f"an array of {approximately(size)} exponents", "call it on points")
        exponents, (rows, places) = np.zeros((count, self.size), np.int64), self._powers.nonzero()
        exponents[rows, self._variables[rows, places]] = self._powers[rows, places]
        return exponents

    @cached_property
    def derivatives(self) -> Table:
        """The table with a row for each polynomial and each variable."""
        terms, length = self.matrix.tocoo(), self.letters.shape[1]
        needed = BYTES_PER_LETTER * terms.nnz * length + BYTES_PER_NUMBER * terms.shape[0] * self.size
        require(needed, "a table of derivatives", "use fewer summands")
        lowered = np.maximum(self._powers[:, None, :] - np.eye(length, dtype=np.intp), 0)
        letters = _letters(np.broadcast_to(self._variables[:, None, :], lowered.shape), lowered).reshape(-1, length)
        which, places = self._powers[terms.col].nonzero()
        monomials = terms.col[which].astype(np.intp)
        rows = terms.row[which].astype(np.intp) * self.size + self._variables[monomials, places]
        coefficients = terms.data[which] * self._powers[monomials, places]
        return Table(letters, rows, monomials * length + places, coefficients, (terms.shape[0] * self.size, self.size))

    @cached_property
    def _tree(self) -> tuple[Places, Places, list[tuple[Places, Places]]]:
        """The variable and the power of each letter; and level by level, each prefix as a shorter one and a letter."""
        _, first, numbers = np.unique(self.letters, return_index=True, return_inverse=True)
        levels, parents, is_new = [], np.zeros(len(self.letters), np.intp), np.arange(len(self.letters)) == 0
        for column in numbers.reshape(self.letters.shape).T:
            is_new[1:] |= column[1:] != column[:-1]
            levels.append((parents[is_new], column[is_new]))
            parents = np.cumsum(is_new) - 1
        return self._variables.ravel()[first], self._powers.ravel()[first], levels

    def values(self, points: Array) -> Array:
        """Return a row for each column of ``points``, with the value of each polynomial."""
        count, kind = points.shape[1], np.result_type(points, self.matrix.dtype)
        size = count * self.matrix.shape[0]
        require(size * kind.itemsize, f"an array of {approximately(size)} values", "split the batch")
        values = np.zeros((count, self.matrix.shape[0]), kind)
        step = min(max(ENTRIES // (len(self.letters) + 1), FEWEST), MOST)
        if not self.matrix.nnz or not count:
            return values
        variables, powers, levels = self._tree
        points = points if self.size else np.ones((1, count))
        by_power = [(k, np.flatnonzero(powers == k)) for k in np.unique(powers).tolist()]

        def evaluate(starts: range, pulse: Pulse) -> None:
            for start in starts:
                letters = points[variables, start : start + step]
                for k, places in by_power:
                    letters[places] = letters[places] ** k
                monomials = letters[levels[0][1]]
                for parents, last in levels[1:]:
                    monomials = monomials.take(parents, axis=0)
                    monomials *= letters.take(last, axis=0)
                values[start : start + step] = (self.matrix @ monomials).T
                pulse(self.matrix.nnz * step)

        threads = thread_count() if count > 4 * step else 1
        jobs = [partial(evaluate, range(k * step, count, threads * step)) for k in range(threads)]
        run_jobs(jobs, threads, "evaluating", self.matrix.nnz * count)
        return values

    def degree(self, default: int) -> int:
        """Return the one degree of all monomials, or a ``default`` if there is none."""
        first, *others = np.unique(self._powers.sum(axis=1)).tolist() or [default]
        if others:
            raise ValueError("these polynomials have different total degrees, so they are no one array of tensors")
        if first > MOST_AXES:
            raise ValueError(f"a tensor of degree {first} has more axes than NumPy allows; use coefficients()")
        return int(first)

    def tensors(self, is_odd: Array, degree: int) -> Array:
        """Return each polynomial as a flat tensor, which is symmetric except in the variables that are odd."""
        size = self.matrix.shape[0] * self.size**degree
        spellings = self.size**degree if size else 0
        needed = BYTES_PER_NUMBER * size + BYTES_PER_SPELLING * spellings
        require(needed, f"a dense array of {approximately(size)} entries", "use coefficients()")
        tensors = np.zeros((self.matrix.shape[0], self.size**degree), self.matrix.dtype)
        # Spell each monomial in every order.
        owners, left = np.arange(len(self.letters)), self._powers.astype(np.min_scalar_type(degree))
        indices, signs = np.zeros(len(owners), np.intp), np.ones(len(owners))
        for _ in range(degree if size else 0):
            which, places = left.nonzero()
            owners, left, each = owners[which], left[which], np.arange(len(which))
            left[each, places] -= 1
            indices, signs = indices[which] * self.size + self._variables[owners, places], signs[which]
            if is_odd.any():
                odd = is_odd[self._variables[owners]]
                signs[odd[each, places] & (np.cumsum(left * odd, axis=1)[each, places] % 2 == 1)] *= -1
        counts = np.bincount(owners, minlength=len(self.letters))
        spelling = csr_array((signs / counts[owners], (owners, indices)), (len(self.letters), tensors.shape[1]))
        for start in steps(range(0, len(tensors), 64), "filling a tensor"):
            part = (self.matrix[start : start + 64] @ spelling).tocoo()
            tensors[start + part.row, part.col] = part.data
        return tensors


def table_of(parts: Sequence[tuple[Exponents, Places, Places, Places, Array]], count: int, size: int) -> Table:
    """
    Return ``count`` polynomials in ``size`` variables, from copies of some blocks.

    A part has the exponents of a block, the variables of each copy, the monomial of each term, its row in each copy,
    and its coefficient.
    """
    length = max([1, *(int(np.count_nonzero(part[0], axis=1).max()) for part in parts)])
    letters, values = [np.zeros((0, length), np.uint64)], [np.zeros(0)]
    rows, places = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    start = 0
    for exponents, variables, monomials, in_copies, coefficients in parts:
        columns, powers = np.zeros((2, len(exponents), length), np.intp)
        owners, positions = repeated(np.count_nonzero(exponents, axis=1))
        columns[owners, positions], powers[owners, positions] = exponents.nonzero()[1], exponents[exponents > 0]
        named = variables[:, columns] if variables.size else np.zeros((len(variables), *columns.shape), np.intp)
        letters.append(_letters(named, np.broadcast_to(powers, named.shape)).reshape(-1, length))
        rows.append(in_copies.ravel())
        places.append((start + len(exponents) * np.arange(len(variables))[:, None] + monomials).ravel())
        values.append(np.tile(coefficients, len(variables)))
        start += len(letters[-1])
    return Table(
        np.concatenate(letters), np.concatenate(rows), np.concatenate(places), np.concatenate(values), (count, size)
    )
