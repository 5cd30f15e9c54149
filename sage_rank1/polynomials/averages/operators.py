"""
How the Lie algebra and the finite part act on a list of monomials, as sparse matrices modulo a prime.

A polynomial is a column, with a row for each monomial. An exponent stands for the product of its variables in their
order, which fixes the signs of the odd ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import cached_property
from itertools import combinations
from math import lcm
from typing import NamedTuple

import numpy as np
from sage.rings.rational_field import QQ
from scipy.sparse import csr_array

from ...arithmetic.echelon import LONGEST, Places, Rows, reduced
from ...groups.summand import Entries
from ...residues.arithmetic.words import Array
from ...runtime.kinds import Scalar
from ...runtime.limits import TooLargeError, approximately, require
from ...runtime.progress import Progress
from .exponents import COUNT_INSTEAD, Exponents, Monomials, distinct, repeated
from .primes import Field, Reduction
from .variables import Substitution

# Memory beside the copies of the exponents: for each entry of an operator, and for each monomial in a set.
BYTES_PER_ENTRY, BYTES_PER_MONOMIAL = 120, 150


class Moves(NamedTuple):
    r"""The terms of `\sum_k x_{j_k} \partial/\partial x_{i_k}` on a list: the monomial, the `k`, and the result."""

    sources: Places
    which: Places
    factors: Places
    images: Exponents


def moves(exponents: Exponents, pairs: Sequence[tuple[int, int]], is_odd: Array) -> Moves:
    """Replace one `x_i` by `x_j` in each monomial, for each of the ``pairs``."""
    old, new = np.array(pairs, np.intp).reshape(-1, 2).T
    applies = exponents[:, old] > 0
    if is_odd.any():
        applies &= ~(is_odd[new] & (old != new) & (exponents[:, new] > 0))
    count = int(np.count_nonzero(applies))
    size = count * (BYTES_PER_ENTRY + 3 * exponents[0].nbytes)
    require(size, f"an operator with {approximately(count)} entries", COUNT_INSTEAD)
    sources, which = applies.nonzero()
    images, each, old, new = exponents[sources], np.arange(count), old[which], new[which]
    factors = images[each, old].astype(np.intp)
    images[each, old] -= 1
    if is_odd.any():
        before = np.cumsum(images & is_odd, axis=1, dtype=np.uint8)  # only its parity counts
        factors[is_odd[old] & ((before[each, old] ^ before[each, new]) & 1 == 1)] *= -1
    images[each, new] += 1
    return Moves(sources, which, factors, images)


def permuted(exponents: Exponents, images: Sequence[int]) -> Exponents:
    """Return the monomials with the variable ``images[i]`` for each `x_i`."""
    return exponents[:, np.argsort(images)]


def closure(start: Exponents, neighbours: Callable[[Exponents], Iterator[Exponents]]) -> Exponents:
    """Return all monomials that can be reached from some, by steps to their ``neighbours``."""
    layers, seen, new = [], set[bytes](), start
    with Progress("listing monomials") as progress:
        while len(new):
            new = distinct(new)[0]
            keys = list(map(np.ndarray.tobytes, new))
            new = new[[key not in seen for key in keys]]
            layers.append(new)
            seen.update(keys)
            size = len(seen) * (BYTES_PER_MONOMIAL + 5 * start[0].nbytes)
            require(size, f"a list of over {len(seen)} monomials", COUNT_INSTEAD)
            progress.advance(0, f"{len(seen)} so far")
            new = np.concatenate([new[:0], *neighbours(new)]) if len(new) else new
    return np.concatenate(layers)


def with_entries(m: csr_array, entries: Rows) -> csr_array:
    """Return a matrix with the same places. SciPy's constructor checks those, which takes longer than a product."""
    twin = copy(m)
    twin.data = entries
    return twin


class Operator:
    """A sparse matrix. ``entries`` gives the residues at the places ``targets`` and ``sources``, which may repeat."""

    def __init__(
        self, targets: Places, sources: Places, shape: tuple[int, int], entries: Callable[[Reduction], Rows]
    ) -> None:
        self.targets, self.sources, self._entries = targets, sources, entries
        self._order = np.argsort(targets, kind="stable")
        lengths = np.bincount(targets, minlength=shape[0])
        self.longest = int(max(lengths.max(initial=0), np.bincount(sources).max(initial=0)))
        if self.longest > LONGEST:
            raise TooLargeError(f"an operator joins a monomial to over {LONGEST} others; {COUNT_INSTEAD}")
        ends = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
        self._matrix = csr_array((np.zeros(len(sources)), sources[self._order].astype(np.int32), ends), shape)

    def modulo(self, reduction: Reduction) -> csr_array:
        """Return the matrix of residues."""
        return with_entries(self._matrix, self._entries(reduction)[self._order])


class Derivations:
    r"""
    Casimir's operator `\sum_k B_k A_k` on a list of monomials, for ``terms`` `(B_k, A_k)` in the Lie algebra.

    ``inner`` stacks the `A_k`, and ``outer`` joins the `B_k`. Times ``denominator``, each has integer entries, and the
    sums of its rows are at most ``norm`` in size.
    """

    def __init__(
        self, monomials: Monomials, terms: Sequence[tuple[Entries, Entries]], is_odd: Array, field: Field
    ) -> None:
        inner, outer, middle = [], [], 0
        for second, first in terms:
            up = moves(monomials.exponents, list(first), is_odd)
            reached, places = distinct(up.images)
            if len(reached):
                down = moves(reached, list(second), is_odd)
                inner.append((places + middle, up.sources, up, first))
                outer.append((monomials.places(down.images), down.sources + middle, down, second))
                middle += len(reached)
        self.inner, self.outer = _stacked(inner, (middle, len(monomials))), _stacked(outer, (len(monomials), middle))
        numbers = {field.parent(c) for term in terms for entries in term for c in entries.values()}
        self.denominator = lcm(*[int(q.denominator()) for c in numbers for q in c.list()])
        largest = max([field.size_of(c * self.denominator) for c in numbers], default=0)
        self.norm = (
            largest * int(monomials.exponents.max(initial=0) + 1.0) * max(self.inner.longest, self.outer.longest)
        )
        #: Whether the entries are integers that no prime changes.
        self.is_small = (
            self.denominator == 1
            and all([c in QQ for c in numbers])
            and self.norm < LONGEST * max(self.inner.longest, self.outer.longest)
        )


def _stacked(parts: Sequence[tuple[Places, Places, Moves, Entries]], shape: tuple[int, int]) -> Operator:
    """Return the sum of some derivations, each with its targets and sources."""
    empty = np.zeros(0, np.intp)
    terms = [(derivation.which, derivation.factors, list(entries.values())) for _, _, derivation, entries in parts]

    def entries(reduction: Reduction) -> Rows:
        residues = [np.array([reduction(c) for c in numbers], np.float64)[k] * factors for k, factors, numbers in terms]
        return reduced(np.concatenate([np.zeros(0), *residues]), reduction.p)

    targets, sources = (np.concatenate([empty, *(part[i] for part in parts)]) for i in (0, 1))
    return Operator(targets, sources, shape, entries)


class ShearOperator:
    r"""The substitutions `x_i \mapsto x_i + c x_j` on a list of monomials, for one pair of variables and any `c`."""

    def __init__(self, monomials: Monomials, i: int, j: int, is_odd: Array) -> None:
        exponents, size = monomials.exponents, len(monomials)
        most = exponents[:, i].astype(np.intp) * ~(is_odd[j] & (exponents[:, j] > 0))
        count = int(most.sum()) + size
        needed = count * (BYTES_PER_ENTRY + 2 * exponents[0].nbytes)
        require(needed, f"an operator with {approximately(count)} entries", COUNT_INSTEAD)
        self._sources, self._moved = repeated(most + 1)
        images = exponents[self._sources]
        self._powers = images[:, i].astype(np.intp)
        images[:, i] = self._powers - self._moved
        images[:, j] = images[:, j] + self._moved
        between = images[:, min(i, j) + 1 : max(i, j)].sum(axis=1, dtype=np.intp)
        self._signs = 1 - 2 * (is_odd[i] * self._moved * between % 2)
        self.operator = Operator(monomials.places(images), self._sources, (size, size), self._binomials)
        self._last: tuple[int, csr_array] | None = None

    def _binomials(self, reduction: Reduction) -> Rows:
        p, factorials = reduction.p, [1]
        for k in range(1, int(self._powers.max()) + 1):
            factorials.append(factorials[-1] * k % p)
        direct, inverse = (np.array([pow(k, sign, p) for k in factorials], np.float64) for sign in (1, -1))
        falling = reduced(direct[self._powers] * inverse[self._powers - self._moved], p)
        return reduced(falling * inverse[self._moved] * self._signs, p)

    def modulo(self, c: Scalar, reduction: Reduction) -> csr_array:
        """Return the matrix of residues for one `c`."""
        p, residue = reduction.p, reduction(c)
        if self._last is None or self._last[0] != p:
            self._last = p, self.operator.modulo(reduction)
        plain = self._last[1]
        table = np.array([pow(residue, k, p) for k in range(int(self._moved.max()) + 1)], np.float64)
        return with_entries(plain, reduced(plain.data * table[self._sorted_moved], p))

    @cached_property
    def _sorted_moved(self) -> Places:
        return self._moved[np.argsort(self.operator.targets, kind="stable")]


def relabelling(monomials: Monomials, g: Substitution, is_odd: Array) -> Operator | None:
    """Return the last step of a substitution, which takes each monomial to a multiple of one; ``None`` for 1."""
    exponents, size = monomials.exponents, len(monomials)
    columns: dict[Scalar, list[int]] = {}
    for i, c in enumerate(g.scalars):
        columns.setdefault(c, []).append(i)
    degrees = {c: exponents[:, places].sum(axis=1, dtype=np.intp) for c, places in columns.items() if c != 1}
    if g.images == sorted(g.images) and all([c == -1 and not (degree & 1).any() for c, degree in degrees.items()]):
        return None
    swaps = np.zeros(size, np.intp)
    tables = [(c, np.unique(degree, return_inverse=True)) for c, degree in degrees.items()]
    for i, j in combinations(np.flatnonzero(is_odd).tolist(), 2):
        if g.images[i] > g.images[j]:
            swaps += exponents[:, i] & exponents[:, j]

    def entries(reduction: Reduction) -> Rows:
        residues = 1.0 - 2 * (swaps & 1)
        for c, (occurring, which) in tables:
            residue = reduction(c)
            table = np.array([pow(residue, k, reduction.p) for k in occurring.tolist()], np.float64)
            residues = reduced(residues * table[which], reduction.p)
        return residues

    return Operator(monomials.places(permuted(exponents, g.images)), np.arange(size), (size, size), entries)


def components(size: int, firsts: Places, seconds: Places) -> Places:
    """Return the least vertex in the component of each vertex of a graph. SciPy's would load a second BLAS."""
    labels = np.arange(size)
    while len(firsts):
        np.minimum.at(labels, np.maximum(firsts, seconds), np.minimum(firsts, seconds))
        higher = labels[labels]
        while not np.array_equal(higher, labels):
            labels, higher = higher, higher[higher]
        firsts, seconds = labels[firsts], labels[seconds]
        apart = firsts != seconds
        firsts, seconds = firsts[apart], seconds[apart]
    return labels
