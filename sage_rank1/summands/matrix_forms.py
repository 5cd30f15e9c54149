"""
Find the binary forms or harmonic tensors in a user's rational matrices of a circle or of su(2).

Chains of transvectants then serve those coordinates, as they serve Cartesian tensors.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from operator import mul
from typing import NamedTuple

from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from ..arithmetic.fields import as_complex
from ..arithmetic.intertwiners import independent_maps, intertwiners, primitive_multiple
from ..arithmetic.lie_algebras import combination, trace_form
from ..groups.summand import Coordinates, Harmonic, Summand
from ..runtime.kinds import Scalar
from ..runtime.progress import steps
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


def made_rational(matrices: Sequence[Matrix]) -> tuple[list[Scalar], tuple[Matrix, ...]] | None:
    """If scaling the coordinates makes some matrices rational, return the squares of the factors, and the matrices."""
    entries, size = [m.dict() for m in matrices], matrices[0].nrows()
    if not all([c**2 in QQ and QQ(c**2) > 0 for nonzero in entries for c in nonzero.values()]):
        return None
    links = Graph(size)
    links.add_edges([(i, j, QQ(c**2)) for nonzero in entries for (i, j), c in nonzero.items()], loops=False)
    squares = [QQ.one()] * size
    for component in links.connected_components(sort=True):
        for i, j in links.breadth_first_search(component[0], edges=True):
            squares[j] = QQ((squares[i] * links.edge_label(i, j)).squarefree_part())
    scaled = []
    for nonzero in entries:
        squared = {(i, j): QQ(c**2) * squares[i] / squares[j] for (i, j), c in nonzero.items()}
        if not all([square.is_square() for square in squared.values()]):
            return None
        signs = {place: 1 if as_complex(c).real > 0 else -1 for place, c in nonzero.items()}
        scaled.append(matrix(QQ, size, {place: signs[place] * squared[place].sqrt() for place in signs}).dense_matrix())
    for m in scaled:
        m.set_immutable()
    return squares, tuple(scaled)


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


def _rotation(matrices: Sequence[Matrix], conjugation: Matrix) -> Matrix | None:
    """Return the matrix on an irreducible of the element of `G^0` that has a ``conjugation``, if that tells it."""
    size = matrices[0].nrows()
    if conjugation == 1:
        return identity_matrix(QQ, size)
    if size % 2 == 0:
        return None
    (multiple,) = intertwiners(matrices, [combination(list(row), matrices) for row in conjugation])
    return multiple / multiple.det().nth_root(size)


def harmonics_of(
    basis: FormBasis,
    lie_algebra: Sequence[Matrix],
    weights: Sequence[int],
    finite: Sequence[tuple[Matrix, Matrix]] = (),
) -> list[Harmonic]:
    """
    Return the forms of a representation that has these matrices and these weights.

    ``finite`` has the matrix of each generator of `F`, and its conjugation of the Lie algebra. Each must act on each
    form as an element of `G^0` times a sign; the list is empty unless such forms fill the representation. Real
    matrices of a half-integer spin have none.
    """
    operators = [combination(list(row), lie_algebra) for row in basis.rows] + [m for m, _ in finite]
    parts, signs_of_parts = [], []
    for order in sorted({a for a in weights if a >= 0}):
        if basis.coordinates is not Coordinates.PLANE and weights.count(order) == weights.count(order + 2):
            continue
        matrices, read, model = _models(basis.coordinates, order)
        label = order // 2 if basis.coordinates is Coordinates.SPACE else order
        rotations = [_rotation(matrices, basis.rows * conjugation * ~basis.rows) for _, conjugation in finite]
        if any([rotation is None for rotation in rotations]):
            return []
        for signs in steps(product((1, -1), repeat=len(finite)), "splitting a summand"):
            for x in independent_maps(intertwiners(operators, [*matrices, *map(mul, signs, rotations)])):
                parts.append(Part(order, label, primitive_multiple(read * x), model))
                signs_of_parts.append(signs)
    if sum([basis.coordinates.size(part.order) for part in parts]) < len(weights):
        return []
    return [harmonic._replace(signs=signs) for harmonic, signs in zip(as_harmonics(parts), signs_of_parts)]
