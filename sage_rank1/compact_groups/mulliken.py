"""
Mulliken's names for the irreducible representations of a finite point group.

The letter gives the dimension, and in dimension 1 the sign of the principal rotation. A number tells the rest apart by
a second element. Last comes the sign of the inversion, ``g`` or ``u``, or else the horizontal mirror's, in primes.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from math import cos, pi
from typing import NamedTuple

import numpy as np

from ..arithmetic.fields import as_complex
from ..groups.finite.interface import Angles, FiniteElement
from ..reading.arrays import Array
from ..summands.matrices import MatrixStructure

LETTERS = {2: "E", 3: "T", 4: "G", 5: "H"}
# Axes and angles only choose among names, and distinct ones are much further apart than this.
NEAR = 1e-6
VARIANTS = str.maketrans({"F": "T", "′": "'", "’": "'", '"': "''"})
X, Y, Z = np.eye(3)


def plain_name(name: str) -> str | None:
    """Return a name as :func:`mulliken_names` writes it, if it looks like one."""
    text = re.sub(r"[\s_{}^]", "", unicodedata.normalize("NFKC", name)).translate(VARIANTS)
    return text if re.fullmatch(r"[12]?[ABETGH][0-9]*(g|u|'|'')?", text) else None


class Operation(NamedTuple):
    """An ``element`` that turns about an ``axis`` by a part of the circle. An improper one then reverses that."""

    element: FiniteElement
    is_proper: bool
    axis: Array
    turn: float

    def is_along(self, axis: Array) -> bool:
        return bool(abs(self.axis @ axis) > 1 - NEAR)

    def is_part(self, n: int) -> bool:
        """Return whether it turns by the `n`-th part of the circle, anticlockwise."""
        return abs(self.turn - 1 / n % 1) < NEAR


def _operation(structure: MatrixStructure, f: FiniteElement) -> Operation:
    m = np.array([[as_complex(c).real for c in row] for row in structure.defining.finite_matrix(f)])
    sign = round(np.linalg.det(m))
    axis = np.linalg.svd(m - sign * np.eye(3))[2][2]
    axis = axis if tuple(axis.round(6)[::-1]) > (0, 0, 0) else -axis
    sine = axis @ [m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]] / 2
    turn = np.arctan2(sine, (np.trace(m) - sign) / 2) / (2 * np.pi)
    return Operation(f, sign > 0, axis, (turn + NEAR / 2) % 1)


def _nearest(operations: Sequence[Operation], direction: Array) -> Operation | None:
    """Return the operation whose axis is nearest to a direction."""
    return max(operations, key=lambda operation: abs(operation.axis @ direction), default=None)


class Landmarks(NamedTuple):
    """The operations that decide the names, where a group has them; ``suffixes`` belong to the signs of ``last``."""

    principal: Operation | None
    seconds: list[Operation]
    last: Operation | None
    suffixes: tuple[str, str]
    is_polyhedral: bool


def _landmarks(operations: Sequence[Operation]) -> Landmarks:
    def turns(n: int, is_proper: bool) -> list[Operation]:
        return [operation for operation in operations if operation.is_proper == is_proper and operation.is_part(n)]

    order = max([n for n in range(1, len(operations) + 1) if turns(n, True)])
    principal, is_polyhedral = _nearest(turns(order, True), Z) if order > 1 else None, len(turns(3, True)) > 1
    mirrors, inversion = turns(1, False), turns(2, False)
    horizontal = [m for m in mirrors if not is_polyhedral and (principal is None or m.is_along(principal.axis))]
    last, suffixes = next(iter(inversion + horizontal), None), ("g", "u") if inversion else ("'", "''")
    if principal is None:
        return Landmarks(None, [], last, suffixes, False)
    if last is None:  # an alternating axis, where there is one, is the principal one
        principal = _nearest(turns(4 if is_polyhedral else 2 * order, False), Z) or principal
    if is_polyhedral:
        return Landmarks(principal, [principal], last, suffixes, True)
    across = [turn for turn in turns(2, True) if not turn.is_along(principal.axis)]
    if across and principal.is_part(2):  # three equal axes
        seconds = [principal, _nearest(across, Y), _nearest([t for t in across if t is not _nearest(across, Y)], X)]
    else:
        seconds = [_nearest(across, X) or _nearest([m for m in mirrors if not m.is_along(principal.axis)], Y)]
    return Landmarks(principal, [second for second in seconds if second is not None], last, suffixes, False)


def mulliken_names(structure: MatrixStructure) -> list[str]:
    """Return the name of each row of the character table."""
    table = structure.finite
    marks = _landmarks([_operation(structure, f) for f in structure.finite.gap.Enumerator()])

    def name(row: int) -> str:
        def sign(operation: Operation) -> float:
            angles, order = table.irreducible_angles(row, operation.element), table.order(operation.element)
            return sum([r * cos(2 * pi * angle / order) for angle, r in angles.items()])

        suffix = "" if marks.last is None else marks.suffixes[sign(marks.last) < 0]
        if marks.principal is None:
            return "A" + suffix
        order = table.order(marks.principal.element)
        angles = table.irreducible_angles(row, marks.principal.element)
        is_even = [sign(second) > 0 for second in marks.seconds]
        return (_of_polyhedron if marks.is_polyhedral else _of_axis)(angles, order, is_even) + suffix

    return list(map(name, table.irreducibles()))


def _complex_line(angle: int, order: int) -> str:
    """Return the number in front of one of two conjugate lines."""
    return "1" if 2 * angle < order else "2"


def _of_polyhedron(angles: Angles, order: int, is_even: Sequence[bool]) -> str:
    dimension, number = sum(angles.values()), "1" if is_even[0] else "2"
    if dimension == 1:
        (angle,) = angles
        return _complex_line(angle, order) + "E" if 2 * angle % order else "A" + (number if order == 4 else "")
    return LETTERS[dimension] + (number if dimension == 3 and order > 3 else "")


def _of_axis(angles: Angles, order: int, is_even: Sequence[bool]) -> str:
    angle = min(angles)
    if 2 * angle % order:
        number = str(min(angle, order - angle)) if order > 4 else ""
        return (_complex_line(angle, order) if len(angles) == 1 else "") + "E" + number
    if len(is_even) == 3:
        return "A" if all(is_even) else f"B{is_even.index(True) + 1}"
    return ("B" if angle else "A") + "".join(["1" if even else "2" for even in is_even])
