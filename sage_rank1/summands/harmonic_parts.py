"""Turn the maps from a summand to its irreducible parts into what chains of transvectants read."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from string import ascii_lowercase
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..groups.summand import Harmonic, Summand


class Part(NamedTuple):
    """A form of some ``order``, named by its ``rank``. Its components are the rows of ``read``, in integers."""

    order: int
    rank: int
    read: Matrix
    model: tuple[Summand, ...]


def as_harmonics(parts: Sequence[Part]) -> list[Harmonic]:
    """Return all parts of a summand, each with a name and with what writes it back."""
    columns = iter((~matrix(QQ, [row for part in parts for row in part.read])).columns())
    ranks, harmonics = [part.rank for part in parts], []
    for i, part in enumerate(parts):
        read = [{j: int(c) for j, c in row.dict().items()} for row in part.read]
        write = [
            {j: Fraction(int(c.numerator()), int(c.denominator())) for j, c in next(columns).dict().items()}
            for _ in read
        ]
        copy, copies = ranks[:i].count(part.rank), ranks.count(part.rank)
        suffix = "" if copies == 1 else ascii_lowercase[copy] if copies <= 26 else f"_{copy + 1}"
        harmonics.append(Harmonic(part.order, read, write, part.model, f"{part.rank}{suffix}"))
    return harmonics
