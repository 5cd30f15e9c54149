"""What follows from the weights of a torus alone, for every group that has one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import gcd
from operator import add

from flint import fmpz_mat
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.divisors import divisors
from ..arithmetic.exponents import Exponent, Terms
from ..residues.analysis.vertices import in_an_invariant
from ..runtime.limits import approximately, require
from .finite.interface import Elements, FiniteElement
from .summand import Summand


def quotient_dimension(weights: Terms) -> int:
    """Return the Krull dimension of the invariants of a torus."""
    closed = in_an_invariant(weights)
    return sum([weights[a] for a in closed]) - fmpz_mat(list(closed)).rank()


def weights_in(summands: Sequence[Summand], degrees: Sequence[int]) -> set[Exponent]:
    """Return a set that holds the weights of the monomials of one multidegree."""
    found = {(0,) * len(summands[0].weights())}
    for summand, degree in zip(summands, degrees):
        distinct = set(zip(*summand.weights()))
        for _ in range(degree):
            found = {tuple(map(add, a, b)) for a in found for b in distinct}
            require(1000 * len(found), f"an average over {approximately(len(found))} weights", "ask for the series")
    return found


def angles_on_span(m: Matrix, weights: Sequence[Exponent], order: int) -> dict[int, int]:
    """Return the eigenvalues of an element of this ``order``, which moves weights by ``m``, on the span of some."""
    span = matrix(QQ, len(weights), m.nrows(), list(weights)).row_space()
    factors = dict(m.transpose().change_ring(QQ).restrict(span).charpoly().factor()) if span.dimension() else {}
    counts = {n: factors.get(QQ["x"].cyclotomic_polynomial(n), 0) for n in divisors(order) if factors}
    return {order // n * k: int(r) for n, r in counts.items() if r for k in range(n) if gcd(k, n) == 1}


def is_implied(
    finite: Elements,
    rank: int,
    given: Callable[[FiniteElement], Iterable[Exponent]],
    others: Callable[[FiniteElement], Iterable[Exponent]],
) -> bool:
    """Return whether the ``others`` eigenvalues are 1 at each `(z, f)` at which the ``given`` ones are."""

    def lattice(rows: list[Exponent]) -> list[list[int]]:
        return [row for row in fmpz_mat(list(map(list, rows))).hnf().tolist() if any(row)]

    for f, order, _ in finite.rational_classes():
        rows = [*given(f), (0,) * rank + (order,)]
        # Some z solves the equations unless they force a smaller angle to vanish. Then just their lattice follows.
        if (spanned := lattice(rows))[-1][-1] == order and spanned != lattice([*rows, *others(f)]):
            return False
    return True
