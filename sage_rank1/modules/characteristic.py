"""Find out where generators, which are those of characteristic 0, may fall short over a finite field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..polynomials.action import Action
from ..reading.arrays import Array
from ..reading.points import Point
from ..runtime.threads import require_pari
from .elements import PolynomialClass

# The reductions are tested in the degrees up to this dimension, at so many more points, in a field at least so large.
LARGEST_DIMENSION, SPARE_POINTS, FIELD_SIZE = 100, 8, 1000


class Generator(NamedTuple):
    """The degree of a generator, and what gives its values on a batch."""

    degree: int
    values: Callable[[Point], Array]


def is_modular(action: Action, p: int) -> bool:
    """Return whether characteristic ``p`` may have invariants that are no reductions."""
    group = action.space.group
    if action.congruences is not None:  # the invariants are monomials
        return False
    is_small = [
        p < s.dimension() and bool(group.simple or not all(s.has_weight_basis()))
        for s in action.space.summands
        if s.is_moved()
    ]
    return group.finite.size % p == 0 or any(is_small)


def first_gap(
    action: Action, p: int, ring: Sequence[Generator], module: Sequence[Generator], dimension: Callable[[int], int]
) -> int | None:
    """
    Return the first degree that the generators no longer span modulo ``p``, if one is found.

    ``ring`` generates the invariants, and ``module`` the covariants if there is a target.
    """
    generators = module if action.is_module else ring
    sizes: list[int] = []
    while len(sizes) <= min(max([g.degree for g in generators], default=-1), LARGEST_DIMENSION):
        size = int(dimension(len(sizes)))
        if size > LARGEST_DIMENSION:
            break
        sizes.append(size)
    require_pari("a finite field")
    field = GF(p ** next(k for k in range(1, FIELD_SIZE) if p**k >= FIELD_SIZE), "a")
    count, draw = max(sizes, default=0) + SPARE_POINTS, Random(0).randrange
    entries = [
        field([draw(p) for _ in range(field.degree())]) if field.degree() > 1 else field(draw(p))
        for _ in range(action.count * count)
    ]
    point = Point(np.fromiter(entries, object).reshape(action.count, count), (count,), field)
    width = max(action.size - action.count, 1)
    factors = [(g.degree, np.repeat(g.values(point), width)) for g in ring if g.degree < len(sizes)]
    spans: list[Matrix] = []
    for degree, size in enumerate(sizes):
        rows = [g.values(point).ravel().tolist() for g in module if g.degree == degree]
        if degree == 0 and not action.is_module:
            rows.append([1] * count)
        for step, factor in factors:
            rows += [[x * y for x, y in zip(row, factor)] for row in (spans[degree - step] if step <= degree else ())]
        echelon = matrix(field, len(rows), count * width, rows).echelon_form()
        if echelon.rank() < size:
            return degree
        spans.append(echelon[:size])
    return None


def doubt(module: Parent, p: int, generators: Sequence[PolynomialClass]) -> str:
    """Return why the reductions of the generators may not generate, or an empty text."""
    action = module._action()
    if is_modular(action, p):
        return "this list may not generate, since the characteristic is too small"
    if action.congruences is not None or module._space.moving_pairs():
        return ""

    def described(f: PolynomialClass) -> Generator:
        return Generator(int(f.degree()), lambda at: f._evaluated(f.parent()._values(at), ()))

    listed = list(map(described, generators))
    top = min(max([g.degree for g in listed], default=0), LARGEST_DIMENSION)
    ring = list(map(described, module.base_ring().gens(top))) if action.is_module else listed
    gap = first_gap(action, p, ring, listed if action.is_module else [], module.hilbert_function)
    return "" if gap is None else f"this list does not generate: it falls short in degree {gap}"
