"""The coordinates of a few summands side by side, with the matrices by which the group moves them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate
from math import lcm
from operator import mul
from typing import NamedTuple

import numpy as np
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..groups.finite import FiniteElement
from ..groups.interface import Entries, Group, Summand
from ..groups.numbers import UCF
from ..reading.lists import require_summands
from ..runtime.kinds import Scalar
from ..runtime.threads import require_pari
from .primes import Field, field_of

# An order, and for each variable the angle by which one generator of the finite part turns it.
Congruence = tuple[int, list[int]]


class Factor(NamedTuple):
    """A summand or, for a target and for the variables of a form, its dual in the dual basis."""

    summand: Summand
    is_dual: bool


class Substitution(NamedTuple):
    r"""
    The matrix of an element of the finite part, as a product of matrices that act sparsely on monomials.

    First come the ``shears`` `x_i \mapsto x_i + c x_j`, each as `(i, j, c)`. Then each `x_i` becomes ``scalars[i]``
    times the variable ``images[i]``. The matrix times ``denominator`` has integer entries, and the sums of its rows are
    at most ``norm`` in size. Only primes that divide ``poles`` occur in the denominators of the factors.
    """

    shears: list[tuple[int, int, Scalar]]
    images: list[int]
    scalars: list[Scalar]
    denominator: int
    norm: int
    poles: int


@lru_cache(maxsize=1024)
def finite_matrix(factor: Factor, f: FiniteElement) -> Matrix:
    """Return the matrix of an element of the finite part."""
    m = factor.summand.finite_matrix(f)
    return (~m).transpose() if factor.is_dual else m


@lru_cache(maxsize=256)
def lie_algebra(factor: Factor) -> list[Entries]:
    """Return the entries of a basis of the Lie algebra."""
    return [(-m.transpose() if factor.is_dual else m).dict() for m in factor.summand.lie_algebra()]


@lru_cache(maxsize=4096)
def in_field(entry: Scalar, field: Parent) -> Scalar:
    """Convert an entry of a matrix. Few different ones occur, and GAP's numbers convert slowly."""
    return field(entry)


@lru_cache(maxsize=1024)
def _substitution(factor: Factor, f: FiniteElement, field: Parent) -> Substitution:
    """Factor a matrix by Gauss and Jordan. A shear joins rows that share a column, so it keeps the weights."""
    m = finite_matrix(factor, f)
    rows: list[dict[int, Scalar]] = [{} for _ in range(m.nrows())]
    for (i, j), c in m.dict().items():
        rows[i][j] = in_field(c, field)
    denominator = lcm(*[int(q.denominator()) for row in rows for c in row.values() for q in c.list()])
    norm = max([sum([field_of(field).size_of(c * denominator) for c in row.values()]) for row in rows])
    shears, unused = [], set(range(len(rows)))
    for column in range(len(rows)):
        holders = [i for i, row in enumerate(rows) if column in row]
        pivot = min(unused.intersection(holders), key=lambda i: (len(rows[i]), i))
        unused.remove(pivot)
        for i in holders:
            if i != pivot:
                c = rows[i][column] / rows[pivot][column]
                shears.append((i, pivot, c))
                differences = {j: rows[i].get(j, 0) - c * entry for j, entry in rows[pivot].items()}
                rows[i] = {j: entry for j, entry in (rows[i] | differences).items() if entry}
    images, scalars = map(list, zip(*[row.popitem() for row in rows]))
    poles = lcm(*[int(q.denominator()) for c in scalars + [c for _, _, c in shears] for q in c.list()])
    return Substitution(shears, images, scalars, denominator, norm, poles)


class Variables:
    """The coordinates of some ``factors``. A ``field`` may be given that is larger than their matrices need."""

    def __init__(self, group: Group, factors: Sequence[Factor], field: Parent | None = None) -> None:
        self.group, self.factors = group, factors
        self.sizes = [factor.summand.dimension() for factor in factors]
        *self.starts, self.size = accumulate(self.sizes, initial=0)
        require_summands(self.size)
        self.is_odd = np.repeat(np.array([factor.summand.is_odd for factor in factors], bool), self.sizes)
        if field is not None:
            self.field = field

    @cached_property
    def field(self) -> Parent:
        """The field of the matrices."""
        if self.congruences is not None:
            return QQ
        matrices = [finite_matrix(factor, f) for factor in set(self.factors) for f in self.group.finite.generators()]
        entries = {entry for m in matrices for entry in m.dict().values() if entry not in QQ}
        if entries:
            require_pari("a cyclotomic field of coefficients")
        return CyclotomicField(lcm(*[UCF(entry).conductor() for entry in entries])) if entries else QQ

    @property
    def numbers(self) -> Field:
        """The same field, as the engine sees it."""
        return field_of(self.field)

    def _side_by_side(self, blocks: Sequence[list[list[int]]], height: int) -> list[list[int]]:
        """Join the rows of weights or angles of all factors; the dual ones get the opposite sign."""
        signs = [-1 if factor.is_dual else 1 for factor in self.factors]
        return [[sign * a for sign, block in zip(signs, blocks) for a in block[i]] for i in range(height)]

    @cached_property
    def torus(self) -> list[list[int]]:
        """A row of weights for each circle. The components of tensors are no weight vectors, and get 0."""
        if any([factor.summand.layout() for factor in self.factors]):
            return [[0] * self.size]
        return self._side_by_side([factor.summand.weights() for factor in self.factors], self.group.rank)

    @cached_property
    def congruences(self) -> list[Congruence] | None:
        """If the whole group is diagonal, the order of each finite generator, and its angle on each variable."""
        finite, blocks = self.group.finite, [factor.summand.diagonal() for factor in self.factors]
        if None in blocks:
            return None
        orders = list(map(finite.order, finite.generators()))
        return list(zip(orders, self._side_by_side([block or [] for block in blocks], len(orders))))

    def is_fixed(self, exponent: Sequence[int]) -> bool:
        """Return whether the diagonal part of the group fixes a monomial."""
        if any(sum(map(mul, row, exponent)) for row in self.torus):
            return False
        return not any(sum(map(mul, angles, exponent)) % order for order, angles in self.congruences or ())

    def operator(self, k: int) -> Entries:
        """Return the entries of one element of the basis of the Lie algebra."""
        blocks = [lie_algebra(factor)[k] for factor in self.factors]
        return {(start + i, start + j): c for start, block in zip(self.starts, blocks) for (i, j), c in block.items()}

    def substitution(self, f: FiniteElement) -> Substitution:
        """Return an element of the finite part."""
        parts = [_substitution(factor, f, self.field) for factor in self.factors]
        denominator = lcm(*[part.denominator for part in parts])
        return Substitution(
            [(start + i, start + j, c) for start, part in zip(self.starts, parts) for i, j, c in part.shears],
            [start + j for start, part in zip(self.starts, parts) for j in part.images],
            [c for part in parts for c in part.scalars],
            denominator,
            max([part.norm * denominator // part.denominator for part in parts], default=1),
            lcm(*[part.poles for part in parts]),
        )

    @cached_property
    def substitutions(self) -> list[Substitution]:
        """The generators of the finite part; none if :attr:`congruences` stand for them."""
        is_needed = self.congruences is None and self.group.finite.size > 1
        return list(map(self.substitution, self.group.finite.generators())) if is_needed else []

    @cached_property
    def transversals(self) -> list[list[Substitution]]:
        """The same for :meth:`~sage_rank1.groups.finite.Elements.transversals`."""
        return (
            [list(map(self.substitution, own)) for own in self.group.finite.transversals()]
            if self.substitutions
            else []
        )
