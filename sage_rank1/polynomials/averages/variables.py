"""The coordinates of a few summands side by side, with the matrices by which the group moves them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, product
from math import lcm, prod
from operator import mul
from typing import NamedTuple

import numpy as np
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ...arithmetic.fields import in_field, smallest_field, square_root
from ...groups.finite.interface import FiniteElement
from ...groups.interface import Group
from ...groups.summand import Entries, Summand
from ...reading.lists import require_summands
from ...runtime.cache import cached
from ...runtime.kinds import Scalar
from .primes import Field, field_of

# An order, and for each variable the angle by which one generator of the finite part turns it.
Congruence = tuple[int, list[int]]


class SummandOrDual(NamedTuple):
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


@cached(1024)
def finite_matrix(factor: SummandOrDual, f: FiniteElement) -> Matrix:
    """Return the matrix of an element of the finite part."""
    m = factor.summand.finite_matrix(f)
    return (~m).transpose() if factor.is_dual else m


@cached(256)
def lie_algebra(factor: SummandOrDual) -> list[Entries]:
    """Return the entries of a basis of the Lie algebra."""
    return [(-m.transpose() if factor.is_dual else m).dict() for m in factor.summand.lie_algebra()]


@cached(1024)
def _substitution(factor: SummandOrDual, f: FiniteElement, field: Parent) -> Substitution:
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

    def __init__(self, group: Group, factors: Sequence[SummandOrDual], field: Parent | None = None) -> None:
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
        distinct = list(dict.fromkeys(self.factors))
        entries = [c for factor in distinct for operator in lie_algebra(factor) for c in operator.values()]
        for factor, f in product(distinct, self.group.finite.few_generators()):
            entries += finite_matrix(factor, f).dict().values()
        return smallest_field(entries)

    @property
    def numbers(self) -> Field:
        """The same field, as the engine sees it."""
        return field_of(self.field)

    def _side_by_side(self, blocks: Sequence[list[list[int]]], height: int) -> list[list[int]]:
        """Join the rows of weights or angles of all factors; the dual ones get the opposite sign."""
        signs = [-1 if factor.is_dual else 1 for factor in self.factors]
        return [[sign * a for sign, block in zip(signs, blocks) for a in block[i]] for i in range(height)]

    @cached_property
    def weights(self) -> list[list[int]]:
        """A row for each circle, with the weights on each summand."""
        return self._side_by_side([factor.summand.weights() for factor in self.factors], self.group.rank)

    @cached_property
    def has_weight_basis(self) -> list[bool]:
        """For each circle, whether all variables are weight vectors."""
        flags = [summand.has_weight_basis() for summand in {factor.summand for factor in self.factors}]
        return [all([of_summand[i] for of_summand in flags]) for i in range(self.group.rank)]

    @cached_property
    def torus(self) -> list[list[int]]:
        """
        The weight of each variable under each circle. Where they are no weight vectors, Casimir's operator serves.
        """
        return [row if flag else [0] * self.size for row, flag in zip(self.weights, self.has_weight_basis)]

    @cached_property
    def scales(self) -> list[Scalar]:
        """The square of the factor that turns each variable into an unscaled one; empty if all are 1."""
        if not any([factor.summand.scales() for factor in self.factors]):
            return []
        by_factor = [
            (factor.summand.scales() or [1] * size, factor.is_dual) for factor, size in zip(self.factors, self.sizes)
        ]
        return [~QQ(square) if is_dual else QQ(square) for squares, is_dual in by_factor for square in squares]

    def rescaled(self, exponents: Iterable[Sequence[int]], coefficients: Iterable[Scalar]) -> list[Scalar]:
        """Return the coefficients of a polynomial, given those in the unscaled variables."""
        roots: dict[Scalar, Scalar] = {}
        rescaled = []
        for exponent, c in zip(exponents, coefficients):
            powers = [(square, k) for square, k in zip(self.scales, exponent) if k]
            rest = prod([square for square, k in powers if k % 2], start=QQ.one())
            if rest not in roots:
                roots[rest] = square_root(rest, self.field)
            rescaled.append(roots[rest] * (c * prod([square ** (k // 2) for square, k in powers])))
        return rescaled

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

    @cached_property
    def _sign_changes(self) -> list[list[int]]:
        """The variables that each of some elements negates, while it fixes the others."""
        elements = [g for listed in (self.substitutions, *self.transversals) for g in listed]
        diagonal = [g.scalars for g in elements if not g.shears and g.images == sorted(g.images)]
        return [
            [i for i, c in enumerate(scalars) if c != 1] for scalars in diagonal if all([c in (1, -1) for c in scalars])
        ]

    def is_negated(self, exponent: Sequence[int]) -> bool:
        """Return whether a known change of signs negates a monomial, whose average is then 0."""
        return any([sum([exponent[i] for i in negated]) % 2 for negated in self._sign_changes])

    def operator(self, k: int) -> Entries:
        """Return the entries of one element of the basis of the Lie algebra."""
        blocks = [lie_algebra(factor)[k] for factor in self.factors]
        entries = [
            ((start + i, start + j), c) for start, block in zip(self.starts, blocks) for (i, j), c in block.items()
        ]
        return {place: c if c.parent() is QQ else in_field(c, self.field) for place, c in entries}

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
        return list(map(self.substitution, self.group.finite.few_generators())) if is_needed else []

    @cached_property
    def transversals(self) -> list[list[Substitution]]:
        """The same for :meth:`~sage_rank1.groups.finite.interface.Elements.transversals`."""
        if not self.substitutions:
            return []
        return [list(map(self.substitution, transversal)) for transversal in self.group.finite.transversals()]
