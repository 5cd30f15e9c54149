r"""
The cone at a vertex as a signed sum of means, for weights of any size.

The powers `x_j \ge 0` of the factors outside a basis `\sigma` of index `D` are free, but for the congruences
`\sum_j x_j \, D \sigma^{-1} a_j \equiv b` modulo `D`: one for each row. If one combination of the rows implies all, the
class group is cyclic, and the cone is a mean over the `D`-th roots of unity (:mod:`.means`).

Otherwise take a short combination, and apply reciprocity to that congruence alone, while the others ride along in the
logarithms. This is one step of Barvinok's decomposition. Its cones have smaller indices, and five in six
are cyclic.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from math import gcd, isqrt
from operator import mul

from flint import fmpz_mat

from ...arithmetic.exponents import Exponent
from ..arithmetic.words import unit_row
from .means import Mean, Term, reciprocal
from .vertices import Vertex


def cone_means(
    vertex: Vertex, logarithms: Sequence[Exponent], numerator: Sequence[tuple[Exponent, Exponent, int]]
) -> Iterator[Mean]:
    """
    Iterate over means that add up to the cone at a vertex.

    Each factor has one of the ``logarithms``. Each term of the ``numerator`` has a weight, a logarithm and a
    coefficient.
    """
    index, columns = vertex.volume, list(zip(*vertex.rows))
    inverse = [row[len(logarithms) : -1] for row in vertex.rows]
    basis_logarithms = list(zip(*[logarithms[j] for j in vertex.basis]))

    def placed(column: Exponent, log: Exponent) -> Exponent:
        return (*column, *[index * x - sum(map(mul, row, column)) for x, row in zip(log, basis_logarithms)])

    factors = [(0, placed(columns[j], log)) for j, log in enumerate(logarithms) if j not in vertex.basis]
    terms = [(0, placed(tuple([sum(map(mul, row, q)) for row in inverse]), log), c) for q, log, c in numerator]
    stack = [(Mean(index, 1, factors, terms), len(inverse))]
    while stack:
        mean, rows = stack.pop()
        congruences = [[log[i] for _, log in mean.factors] for i in range(rows)]
        if (combination := _generator(congruences, mean.modulus)) is not None:
            yield _combined(mean, combination, rows)
            continue
        for child in reciprocal(_combined(mean, _short(congruences, mean.modulus), 0)):
            terms = [(0, (s, *log), c) for s, log, c in child.terms]
            stack.append((child._replace(factors=[(0, (a, *log)) for a, log in child.factors], terms=terms), rows + 1))


def _combined(mean: Mean, combination: Sequence[int], dropped: int) -> Mean:
    """Return the mean for one combination of the congruences, without the first entries of each logarithm."""
    modulus = mean.modulus
    factors = [(sum(map(mul, combination, log)) % modulus, log[dropped:]) for _, log in mean.factors]
    terms: list[Term] = [(sum(map(mul, combination, log)) % modulus, log[dropped:], c) for _, log, c in mean.terms]
    return Mean(modulus, mean.sign, factors, terms)


def _generator(rows: Sequence[Sequence[int]], modulus: int) -> list[int] | None:
    """Return a combination of the rows that has no factor in common with the modulus, if there is one."""
    combination, total, common = [1], rows[0], gcd(modulus, *rows[0])
    for row in rows[1:]:
        if common == 1:
            break
        # Each prime rules out at most one class of multipliers.
        common = gcd(common, *row)
        k = next(k for k in count() if gcd(modulus, *[a + k * b for a, b in zip(total, row)]) == common)
        combination, total = [*combination, k], [a + k * b for a, b in zip(total, row)]
    return combination if common == 1 else None


def _short(rows: Sequence[Sequence[int]], modulus: int) -> list[int]:
    """Return a combination of the rows whose least remainders are small, and not all 0."""
    rank, size = len(rows), len(rows[0])
    # The first columns hold the combination. They are so light that they hardly count in the length.
    lattice = [unit_row(i, rank) + [a % modulus * modulus for a in row] for i, row in enumerate(rows)]
    lattice += [[0] * rank + unit_row(i, size, modulus**2) for i in range(size)]
    found = []
    for vector in fmpz_mat(lattice).lll().tolist():
        remainders = [int(a) // modulus % modulus for a in vector[rank:]]
        if any(remainders):
            found.append((sum([isqrt(100 * min(r, modulus - r)) for r in remainders]), list(map(int, vector[:rank]))))
    return min(found)[1]
