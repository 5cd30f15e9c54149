r"""
The harmonic decomposition of a Cartesian tensor, with rational coefficients.

In space, contract some indices with `\delta` and at most once with `\epsilon`, and the `l` that are left with the null
vector `(X^2 - Y^2, i (X^2 + Y^2), 2XY)`. That gives a binary form of order `2l`, and by the first fundamental theorem
such maps span all equivariant ones. In the plane, contract each index with `(1, i)` or with `(1, -i)`.

Maps of the same rank are made orthogonal in the order in which they come, so the parts are orthogonal tensors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sage.combinat.permutation import Permutation
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..reading.shapes import Layout
from ..runtime.progress import steps

Integers: TypeAlias = NDArray[np.int64]

EPSILON = np.zeros((3, 3, 3), np.int64)
for _index in permutations(range(3)):
    EPSILON[_index] = Permutation([i + 1 for i in _index]).signature()
# Each contraction multiplies an entry by at most 4, so smaller entries stay within a word.
WORD_ENTRY = 2**40


class Part(NamedTuple):
    """A part of rank ``spin``, whose components are the rows of ``read``. In the plane it may be a pseudoscalar."""

    spin: int
    is_odd: bool
    read: Matrix


def _pairings(axes: Sequence[int], count: int) -> Iterator[list[tuple[int, int]]]:
    if not count:
        yield []
    for i, j in combinations(range(len(axes)), 2) if count else ():
        rest = [axis for axis in axes[i + 1 :] if axis != axes[j]]
        yield from ([(axes[i], axes[j]), *others] for others in _pairings(rest, count - 1))


def _contractions(tensors: Integers, rank: int, spin: int) -> Iterator[Integers]:
    """Iterate over the contractions that leave ``spin`` indices. The first axis lists the tensors."""
    axes = range(1, rank + 1)
    twists = list(combinations(axes, 2 if spin else 3)) if (rank - spin) % 2 else [()]
    for twist in twists:
        free = [axis for axis in axes if axis not in twist]
        spare = [rank + 1] * (len(twist) == 2)
        for pairs in _pairings(free, (len(free) + len(spare) - spin) // 2):
            labels = list(range(rank + 1))
            for a, b in pairs:
                labels[b] = a
            kept = [0, *(axis for axis in free if not any(axis in pair for pair in pairs))]
            traced = np.einsum(tensors, labels, [*kept, *twist])
            yield np.tensordot(traced, EPSILON, len(twist)) if twist else traced


def _binary_form(tensors: Integers, spin: int) -> Integers:
    """Return the real coordinates of the binary form of each tensor, as columns."""
    form = np.array([[tensors], [0 * tensors]])  # real and imaginary parts, and then the coefficients
    for _ in range(spin):
        x, y, z = form[..., 0], np.array([-form[1, ..., 1], form[0, ..., 1]]), form[..., 2]
        form = np.zeros((2, x.shape[1] + 2, *x.shape[2:]), x.dtype)
        form[:, :-2] += x + y
        form[:, 1:-1] += 2 * z
        form[:, 2:] += y - x
    return np.concatenate([form[0, : spin + 1], form[1, :spin][::-1]])


def _maps(tensors: Integers, shape: Layout, spin: int, pseudo: bool) -> Iterator[tuple[bool, Integers]]:
    if shape.size == 3:
        yield from ((False, _binary_form(part, spin)) for part in _contractions(tensors, shape.rank, spin))
        return
    for conjugated in combinations(range(shape.rank), (shape.rank - spin) // 2) if (shape.rank - spin) % 2 == 0 else ():
        real, imaginary = tensors, 0 * tensors
        for axis in range(shape.rank):
            sign = -1 if axis in conjugated else 1
            real, imaginary = real[:, 0] - sign * imaginary[:, 1], imaginary[:, 0] + sign * real[:, 1]
        if spin:  # a reflection must conjugate the number
            yield False, np.array([-imaginary, real] if pseudo else [real, imaginary])
        else:
            yield from [(pseudo, real[None]), (not pseudo, imaginary[None])]


def harmonic_parts(shape: Layout, pseudo: bool) -> list[Part]:
    """Return the irreducible parts, by rising rank."""
    basis = shape.basis * shape.basis.denominator()
    kind = np.int64 if basis.height() < WORD_ENTRY else object
    tensors = np.array(list(map(int, basis.list())), kind).reshape((-1,) + (shape.size,) * shape.rank)
    metric, missing = ~(basis * basis.T), basis.nrows()
    found: list[Part] = []
    for spin in steps(range(shape.rank, -1, -1), "harmonic decomposition"):
        earlier: list[tuple[Matrix, Matrix]] = []
        seen: set[tuple[int, ...]] = set()
        for is_odd, rows in steps(_maps(tensors, shape, spin, pseudo), "harmonic decomposition"):
            if not missing:
                break
            if not rows.any() or (first := tuple(rows[0].tolist())) in seen:
                continue
            seen.add(first)
            read = matrix(ZZ, rows.tolist())
            for other, dual in earlier:  # by Schur's lemma, one row decides
                read = read - (read[0] * dual) * other
            if read:
                read = (read * read.denominator()).change_ring(ZZ)
                read = (read / read.gcd()).change_ring(ZZ)
                earlier.append((read, metric * read[0] / (read[0] * metric * read[0])))
                found.append(Part(spin, is_odd, read))
                missing -= read.nrows()
    if missing:
        raise AssertionError(f"the harmonic parts do not fill the shape {shape.shape!r}")
    return sorted(found, key=lambda part: part.spin)
