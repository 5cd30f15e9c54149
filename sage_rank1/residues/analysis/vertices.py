r"""
The vertices of the polyhedron whose lattice points a constant term in several circles counts.

Let the columns of `A` be the weights of the factors. A term `z^{-b}` of the numerator counts the integers `x \ge 0`
with `Ax = b`. If `0 < \theta < 1`, those are also the lattice points with `x \ge -\theta`, and for a generic `\theta`
that polyhedron is simple. So its vertices are the bases among the columns whose cones hold `b + A\theta`. Most terms
can share one point. The vertices are found by the pivots of the simplex method, on integers alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import isqrt, prod
from operator import sub
from typing import NamedTuple

from flint import fmpz_mat

from ...arithmetic.exponents import Exponent, Terms, collect
from ..arithmetic.words import unit_row
from ..problem import ConstantTerm


def on_its_lattice(term: ConstantTerm, variables: int) -> ConstantTerm:
    """Return the same series with few factors and circles, and with weights that generate their lattice."""
    is_balanced = not any(map(sum, zip(*[e[variables:] for e in term.factors])))  # then all occur in one invariant
    if not is_balanced and not any([any(e[variables:]) for e in term.numerator]):
        used = set(in_an_invariant({e[variables:]: None for e in term.factors}))
        term = ConstantTerm(term.numerator, {e: r for e, r in term.factors.items() if e[variables:] in used})
    weights = [list(e[variables:]) for e in term.factors]
    rows = [list(map(int, row)) for row in fmpz_mat(weights).hnf().tolist() if any(row)] if weights else []
    basis = [(next(i for i, a in enumerate(row) if a), row) for row in rows]
    if len(basis) == len(next(iter(term.numerator))) - variables and all([row[i] == 1 for i, row in basis]):
        return term

    def rewritten(terms: Terms) -> Iterator[tuple[Exponent, int]]:
        for e, c in terms.items():
            rest, found = list(e[variables:]), list(e[:variables])
            for i, row in basis:
                found.append(rest[i] // row[i])
                rest = [a - found[-1] * b for a, b in zip(rest, row)]
            if not any(rest):
                yield tuple(found), c

    return ConstantTerm(collect(rewritten(term.numerator)), collect(rewritten(term.factors)))


def chambers(weights: Sequence[Exponent], numerator: Terms, variables: int = 1) -> dict[Exponent, Terms]:
    """
    Sort the terms of a numerator by twice the point whose chamber serves them; their weights follow ``variables``.
    """
    targets = list({e[variables:]: None for e in numerator})
    middle = [(min(column) + max(column)) // 2 for column in zip(*targets)]
    centre = tuple([sum(row) - 2 * q for row, q in zip(zip(*weights), middle)])
    if len(targets) == 1:
        return {centre: numerator}
    # The least change of theta that makes up for the distance from the middle must keep it between 0 and 1.
    columns, distances = fmpz_mat(list(map(list, weights))), fmpz_mat([list(map(sub, q, middle)) for q in targets])
    changes, unit = (columns.transpose() * columns).solve(distances.transpose()).numer_denom()
    rows = (fmpz_mat(list(map(list, set(weights)))) * changes).transpose().tolist()
    points = {}
    for q, row in zip(targets, rows):
        is_near = 2 * max(map(abs, row)) < unit
        points[q] = centre if is_near else tuple([a - 2 * (b - c) for a, b, c in zip(centre, q, middle)])
    found: dict[Exponent, Terms] = {}
    for e, c in numerator.items():
        found.setdefault(points[e[variables:]], {})[e] = c
    return found


class Vertex(NamedTuple):
    r"""
    A basis `\sigma` of ``volume`` `|\det \sigma|`, and the ``rows`` of that times `\sigma^{-1} (A \mid 1 \mid b)`.
    """

    basis: tuple[int, ...]
    volume: int
    rows: list[list[int]]

    def pivoted(self, i: int, j: int) -> Vertex:
        """Return the vertex that has column ``j`` at place ``i`` of its basis."""
        pivot_row = self.rows[i] if self.rows[i][j] > 0 else [-a for a in self.rows[i]]
        new, old = pivot_row[j], self.volume
        rows = [
            pivot_row if k == i else [(a * new - row[j] * b) // old for a, b in zip(row, pivot_row)]
            for k, row in enumerate(self.rows)
        ]
        return Vertex((*self.basis[:i], j, *self.basis[i + 1 :]), new, rows)


def _feasible(weights: Sequence[Exponent], point: Sequence[int]) -> tuple[Vertex, list[int] | None]:
    """Return a basis whose cone holds a point; or else a row that is negative on the point and on no weight."""
    count, rank = len(weights), len(point)
    rows = [[*row, *unit_row(i, rank), point[i]] for i, row in enumerate(zip(*weights))]
    vertex = Vertex(tuple(range(count, count + rank)), 1, rows)
    for i in range(rank):
        if (column := next((j for j in range(count) if vertex.rows[i][j]), None)) is not None:
            vertex = vertex.pivoted(i, column)
    # Bland's rule, which cannot cycle.
    while negative := [(j, i) for i, j in enumerate(vertex.basis) if vertex.rows[i][-1] < 0]:
        _, i = min(negative)
        if (column := next((j for j in range(count) if vertex.rows[i][j] < 0), None)) is None:
            return vertex, vertex.rows[i]
        vertex = vertex.pivoted(i, column)
    return vertex, None


def in_an_invariant(weights: Iterable[Exponent]) -> list[Exponent]:
    """Return the weights that occur in a sum that is 0. A linear form that is negative on none rules out the rest."""
    kept = list(weights)
    while kept and (form := _feasible(kept, [-sum(row) for row in zip(*kept)])[1]):
        kept = [weight for weight, value in zip(kept, form) if not value]
    return kept


def vertices(weights: Sequence[Exponent], point: Exponent) -> Iterator[Vertex]:
    """Iterate over the bases whose cones hold a generic point next to ``point``. The weights have full rank."""
    # In this base every minor is one digit, so the lower digits break all ties and change no other sign.
    lengths = sorted([isqrt(sum([a * a for a in weight])) + 1 for weight in weights])
    base = 2 * prod(lengths[-len(point) :]) + 2
    perturbed = [a * base ** len(point) + base**i for i, a in enumerate(point)]
    first, obstacle = _feasible(weights, perturbed)
    queue, seen = [] if obstacle else [first], {frozenset(first.basis)}
    while queue:
        yield (vertex := queue.pop())
        basis = frozenset(vertex.basis)
        for j in set(range(len(weights))) - basis:
            leaving, entry, value = None, 0, 1
            for i, row in enumerate(vertex.rows):
                if row[j] > 0 and row[-1] * entry < value * row[j]:
                    leaving, entry, value = i, row[j], row[-1]
            if leaving is not None and (other := basis ^ {j, vertex.basis[leaving]}) not in seen:
                seen.add(other)
                queue.append(vertex.pivoted(leaving, j))
