"""
Find the binary forms or harmonic tensors in a user's rational matrices of a circle or of su(2).

Chains of transvectants then serve those coordinates, as they serve Cartesian tensors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from ..arithmetic.intertwiners import independent_maps, intertwiners, primitive_multiple
from ..arithmetic.lie_algebras import combination, trace_form
from ..groups.summand import Coordinates, Harmonic, Summand
from ..runtime.kinds import Scalar
from .circle import CIRCLE
from .forms import SO3, SU2
from .harmonic_parts import Part, as_harmonics
from .real_harmonics import RealHarmonics


class FormBasis(NamedTuple):
    """A kind of ``coordinates``, and ``rows`` that combine a basis of the Lie algebra to the one that those have."""

    coordinates: Coordinates
    rows: Matrix


def of_circle(circle: Scalar) -> FormBasis | None:
    """Return the rotation that a matrix generates, if that is rational. Times ``circle``, it has integer weights."""
    scale = circle * QQbar.gen()
    return FormBasis(Coordinates.PLANE, matrix([[QQ(scale)]])) if scale in QQ else None


def of_su2(adjoint: Sequence[Matrix]) -> FormBasis | None:
    """Return `H, E, F` if the Lie algebra splits over the rationals, or else the rotations about three axes."""
    killing = trace_form(adjoint)

    def bracket(x: Vector, y: Vector) -> Vector:
        return combination(list(x), adjoint) * y

    with suppress(ArithmeticError):
        e = QuadraticForm(QQ, 2 * killing).solve()
        ad_e = combination(list(e), adjoint)
        # By Jacobson and Morozov, H is a bracket with E. What fails of [H, F] = -2F is a multiple of E.
        near = (ad_e**2).solve_right(-2 * e)
        h = bracket(e, near)
        f = near - (bracket(h, near) + 2 * near) / 4
        return FormBasis(Coordinates.BINARY, matrix([h, e, f]))
    with suppress(ArithmeticError):
        x = _unit_rotation(identity_matrix(QQ, 3), killing)
        y = _unit_rotation(matrix([killing * x]).right_kernel_matrix(), killing)
        return FormBasis(Coordinates.SPACE, matrix([x, y, bracket(x, y)]))
    return None


def _unit_rotation(span: Matrix, killing: Matrix) -> Vector:
    """Return an element on which Killing's form is -2: if it can be, a multiple of a row, which keeps entries short."""
    for row in span:
        if (square := -2 / (row * killing * row)).is_square():
            return row * square.sqrt()
    return QuadraticForm(QQ, 2 * span * killing * span.transpose()).solve(-2) * span


def _models(coordinates: Coordinates, order: int) -> tuple[Sequence[Matrix], Matrix, tuple[Summand, ...]]:
    """Return the matrices of one irreducible, what reads its components, and the same in weight vectors."""
    if coordinates is Coordinates.PLANE:
        rotation = matrix(QQ, [[0, -order], [order, 0]] if order else [[0]])
        return [rotation], rotation**0, tuple([CIRCLE.induced(a) for a in dict.fromkeys((order, -order))])
    is_binary = coordinates is Coordinates.BINARY
    summand = SU2.summand(order, "trivial") if is_binary else RealHarmonics(SO3, order // 2, 1, is_orthonormal=False)
    (part,) = summand.harmonics()
    read = matrix(ZZ, order + 1, {(i, j): c for i, row in enumerate(part.read) for j, c in row.items()})
    return summand.lie_algebra(), read, part.model


def harmonics_of(basis: FormBasis, lie_algebra: Sequence[Matrix], weights: Sequence[int]) -> list[Harmonic]:
    """Return the forms of a representation that has these matrices and these weights."""
    operators = [combination(list(row), lie_algebra) for row in basis.rows]
    is_plane = basis.coordinates is Coordinates.PLANE

    def parts() -> Iterator[Part]:
        for order in sorted({a for a in weights if a >= 0}):
            if is_plane or weights.count(order) > weights.count(order + 2):
                matrices, read, model = _models(basis.coordinates, order)
                for x in independent_maps(intertwiners(operators, matrices)):
                    label = order // 2 if basis.coordinates is Coordinates.SPACE else order
                    yield Part(order, label, primitive_multiple(read * x), model)

    return as_harmonics(list(parts()))
