"""
Linear algebra modulo a prime below `2^{20}`, on integers that are held in doubles so that BLAS can multiply them.

Nothing is ever rounded. A residue is at most `2^{19} + 1` in size, so a sum of up to ``LONGEST`` products and one more
residue is an integer below `2^{53}`, in whatever order it is added. FLINT and LinBox eliminate as quickly, but handing
a matrix to them takes longer than that, and they cannot go on with further rows.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Rows: TypeAlias = NDArray[np.float64]
Places: TypeAlias = NDArray[np.intp]
# A prime, or one for each column.
Modulus: TypeAlias = int | Rows

PRIME = 2**20 - 3
LONGEST = 2**14
# So few rows are eliminated one by one, on a few more columns than that.
FEW_ROWS, MARGIN = 32, 6
# The cost of one block: in all, and for each first, second and third power of its dimension.
BLOCK, ROW, ENTRY, PRODUCT = 6e-4, 6e-5, 5e-8, 5e-11


def reduced(rows: Rows, p: Modulus) -> Rows:
    """Replace integers below `2^{53} - p` by their least remainders, in place. The quotient need only be near."""
    multiple = rows * (1 / p)
    np.rint(multiple, out=multiple)
    multiple *= p
    rows -= multiple
    return rows


def times(a: Rows, b: Rows, p: int, start: Rows | None = None) -> Rows:
    """Return a product of matrices, plus ``start``."""
    for i in range(0, max(len(b), 1), LONGEST):
        part = a[:, i : i + LONGEST] @ b[i : i + LONGEST]
        if start is not None:
            part += start
        start = reduced(part, p)
    assert start is not None
    return start


def _split(rows: Rows, places: Places) -> tuple[Rows, Rows]:
    """Return some columns, and the others. At random points they are nearly always the first."""
    if np.array_equal(places, np.arange(len(places))):
        return rows[:, : len(places)], rows[:, len(places) :]
    return rows[:, places], np.delete(rows, places, axis=1)


def _one_by_one(rows: Rows, width: int, p: int) -> tuple[list[int], list[int], Rows]:
    """Eliminate on the first ``width`` columns. Return the independent rows, their pivots, and all rows as changed."""
    work = np.hstack([rows[:, :width], np.eye(len(rows))])
    chosen, pivots = [], []
    for i in range(len(rows)):
        (places,) = work[i, :width].nonzero()
        if len(places):
            row = reduced(work[i] * pow(int(work[i, places[0]]), -1, p), p)
            work -= work[:, places[0], None] * row
            work[i] = row
            reduced(work, p)
            chosen.append(i)
            pivots.append(int(places[0]))
    return chosen, pivots, times(work[:, width:], rows, p)


class Echelon:
    """
    The span of some rows of one ``width``, in reduced echelon form.

    ``pivots`` lists its columns of the identity, which are the first independent ones, and ``rest`` holds the others.
    """

    def __init__(self, width: int, p: int) -> None:
        self._p, self.pivots = p, np.zeros(0, np.intp)
        self.rest: Rows = np.zeros((0, width))

    def __len__(self) -> int:
        return len(self.pivots)

    def add(self, rows: Rows) -> list[int]:
        """Add rows, and return the places of those that are independent of all before them."""
        p, count = self._p, len(self.pivots)
        if count:
            known, rest = _split(rows, self.pivots)
            rows = times(-known, self.rest, p, rest)
        if len(rows) > FEW_ROWS:
            alive = np.flatnonzero(rows.any(axis=1))  # in a tall matrix, most rows vanish here
            rows = rows if len(alive) == len(rows) else rows[alive]
            new, half = Echelon(rows.shape[1], p), len(rows) // 2
            chosen = alive[new.add(rows[:half]) + [half + i for i in new.add(rows[half:])]].tolist()
            pivots, rest = new.pivots, new.rest
        else:
            chosen, places, changed = _one_by_one(rows, min(len(rows) + MARGIN, rows.shape[1]), p)
            if len(chosen) < len(rows) and np.delete(changed, chosen, axis=0).any():
                chosen, places, changed = _one_by_one(rows, rows.shape[1], p)
            pivots = np.array(places, np.intp)
            rest = _split(changed[chosen], pivots)[1]
        if not count:
            self.pivots, self.rest = pivots, rest
        elif chosen:
            cleared, kept = _split(self.rest, pivots)
            self.rest = np.vstack([times(-cleared, rest, p, kept), rest])
            free_columns = np.delete(np.arange(count + rows.shape[1]), self.pivots)
            self.pivots = np.concatenate([self.pivots, free_columns[pivots]])
        return chosen


def block_cost(dimension: int) -> float:
    """Return what a proof pays for a basis of one block, from values at points."""
    size = min(dimension, 10**20)
    return BLOCK + size * (ROW + size * (ENTRY + size * PRODUCT))
