"""List representations up to equivalence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import gcd

from ..reading.lists import entries, natural, require_summands
from ..representations.circle import CircleRep, O2Rep
from ..runtime.kinds import IntegerLike


def _read(dimension: IntegerLike | Sequence[IntegerLike], max_weight: IntegerLike) -> tuple[list[int], int]:
    """Return the distinct dimensions and the bound for the weights, both checked."""
    given = entries(dimension, "the dimensions") if isinstance(dimension, (list, tuple, range)) else [dimension]
    dimensions, top = list(dict.fromkeys(natural(n, "the dimension") for n in given)), natural(max_weight, "max_weight")
    require_summands(max([top // 10, *dimensions]))
    return dimensions, top


def circle_representations(
    dimension: IntegerLike | Sequence[IntegerLike],
    max_weight: IntegerLike,
    faithful: bool = False,
    up_to_signs: bool = False,
    trivial: bool = True,
) -> Iterator[CircleRep]:
    """
    Iterate over the representations of the circle, up to the order of the weights and a change of all signs at once.

    INPUT:

    - ``dimension`` -- an integer, or a list or range of them
    - ``max_weight`` -- the bound for the absolute values of the weights
    - ``faithful`` -- keep only those whose weights have no common factor
    - ``up_to_signs`` -- also ignore the sign of each single weight, as the shell does
    - ``trivial`` -- allow the weight 0

    OUTPUT: an iterator of :class:`CircleRep`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: [V.weights() for V in circle_representations(2, 2, faithful=True, trivial=False)]
        [[-1, 1], [-1, 2], [1, 1], [1, 2]]
        sage: [V.weights() for V in circle_representations(2, 2, faithful=True, up_to_signs=True)]
        [[0, 1], [1, 1], [1, 2]]
    """
    dimensions, top = _read(dimension, max_weight)
    allowed = [a for a in range(0 if up_to_signs else -top, top + 1) if a or trivial]
    return (
        CircleRep(weights)
        for n in dimensions
        for weights in combinations_with_replacement(allowed, n)
        if weights >= tuple(-a for a in reversed(weights)) and (not faithful or gcd(*weights) == 1)
    )


def o2_representations(
    dimension: IntegerLike | Sequence[IntegerLike],
    max_weight: IntegerLike,
    faithful: bool = False,
    up_to_signs: bool = False,
    trivial: bool = True,
) -> Iterator[O2Rep]:
    r"""
    Iterate over the representations of O(2) up to isomorphism.

    INPUT:

    - ``dimension`` -- an integer, or a list or range of them
    - ``max_weight`` -- the bound for the `\alpha`
    - ``faithful`` -- (default: ``False``) keep only the faithful representations
    - ``up_to_signs`` -- (default: ``False``) has no effect, since each plane has the weights of both signs
    - ``trivial`` -- (default: ``True``) allow trivial summands

    OUTPUT: an iterator of :class:`O2Rep`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: list(o2_representations(3, 2, faithful=True))
        [Representation of O(2) with summands tau_1 + det,
         Representation of O(2) with summands tau_1 + trivial]
    """
    dimensions, top = _read(dimension, max_weight)
    return (
        O2Rep(alphas, det=n - 2 * planes - lines, trivial=lines)
        for n in dimensions
        for planes in range(n // 2, -1, -1)
        for alphas in combinations_with_replacement(range(1, top + 1), planes)
        if not faithful or gcd(*alphas) == 1
        for lines in range(n - 2 * planes + 1 if trivial else 1)
    )
