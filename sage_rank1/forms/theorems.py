"""The published bounds on generators of binary forms, on which proofs of completeness rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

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
