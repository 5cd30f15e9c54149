"""
What classical theory knows beforehand: the number of covariants, and bounds on their generators.

By Cayley and Sylvester, the covariants of order `m` number the monomials of weight `m` less those of `m + 2`.
A search asks for thousands of low degrees, so they come from Gaussian binomials and not from the series.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from flint import fmpz_poly

from ...runtime.cache import cached


@cached(4096)
def _character(order: int, copies: int, degree: int) -> fmpz_poly:
    """Count the monomials of one degree in the coefficients of some forms, by the sum of their indices."""
    if copies > 1:
        half = copies // 2
        pairs = ((_character(order, half, d), _character(order, copies - half, degree - d)) for d in range(degree + 1))
        return sum(a * b for a, b in pairs)
    gaussian = fmpz_poly([1])
    for i in range(1, min(order, degree) + 1):
        gaussian = (gaussian - gaussian.left_shift(max(order, degree) + i)) // (1 - fmpz_poly([1]).left_shift(i))
    return gaussian


class Dimensions:
    """The counts for ``copies[i]`` forms of order ``orders[i]``, which together have the degree ``degree[i]``."""

    def __init__(self, orders: Sequence[int], copies: Sequence[int] | None = None) -> None:
        self._kinds = list(zip(orders, copies or [1] * len(orders)))
        self._known: dict[tuple[int, ...], tuple[dict[int, int], list[int]]] = {}

    def _counts(self, degree: tuple[int, ...]) -> tuple[dict[int, int], list[int]]:
        """Return the dimension of each order, and the numbers of monomials from the top weight down to 0."""
        if degree not in self._known:
            character = fmpz_poly([1])
            for kind, d in zip(self._kinds, degree):
                character = character * _character(*kind, d) if d else character
            top = character.degree()
            low = list(map(int, character.coeffs()[: top // 2 + 1]))
            rises = [(top - 2 * i, b - a) for i, (a, b) in enumerate(zip([0, *low], low)) if b > a]
            self._known[degree] = dict(reversed(rises)), low
        return self._known[degree]

    def by_order(self, degree: tuple[int, ...]) -> dict[int, int]:
        """Return the dimensions that are not 0, by rising order."""
        return self._counts(degree)[0]

    def __call__(self, block: tuple[int, ...]) -> int:
        """Return the dimension of a block, which is a degree followed by an order."""
        return self._counts(block[:-1])[0].get(block[-1], 0)

    def monomials(self, degree: tuple[int, ...]) -> int:
        """Return the greatest number of monomials that share a weight."""
        return self._counts(degree)[1][-1]


# The published bounds on generators of binary forms, on which proofs of completeness rest.


# The highest degree of a generating covariant of one form, by its order. Through order 6 this is due to Gordan, for 7
# and 8 to von Gall, and for 9 and 10 to Lercier and Olive [LercierOlive]_, who survey the others.
TOP_DEGREE = {1: 1, 2: 2, 3: 4, 4: 3, 5: 18, 6: 15, 7: 30, 8: 12, 9: 22, 10: 21}
# The same for the invariants of the elasticity tensor [OliveKolevAuffray]_. It holds for each part of that sum too.
ELASTICITY, ELASTICITY_DEGREE = Counter([8, 4, 4]), 11


def highest_order(n: int) -> int:
    r"""
    Return the classical bound of [GraceYoung]_ on the order of a generating covariant of forms of orders up to `n`.

    For `n = 2^\lambda + \nu` with `\nu < 2^\lambda`, it is `(\lambda - 1) 2^\lambda + \nu (\lambda + 1) + 2`.
    """
    power = n.bit_length() - 1
    return (power - 1) * 2**power + (n - 2**power) * (power + 1) + 2


def top_degree(orders: Sequence[int], order: int | None) -> int | None:
    """Return a published bound on the degree of the generators up to some order, if there is one."""
    moved = [n for n in orders if n]
    if len(moved) < 2:
        return TOP_DEGREE.get(moved[0]) if moved else 1
    return ELASTICITY_DEGREE if order == 0 and 8 in moved and Counter(moved) <= ELASTICITY else None
