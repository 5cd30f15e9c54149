"""
The Lie algebra that some exact matrices span: its checks, its weights, and the eigenvalues of its group's elements.

A matrix is diagonalised only in ``QQbar``, and only to learn the weights. The multiplicity of an eigenvalue of `(z, f)`
then comes from traces in ball arithmetic: it is an integer, and so known once a ball is small.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, count
from operator import mul

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..runtime.kinds import Scalar
from ..runtime.progress import steps
from ..runtime.threads import require_pari
from .exponents import Exponent, Terms, collect
from .fields import ball

NOT_COMPACT = "the Lie algebra is not that of a compact group"


def combination(coefficients: Sequence[Scalar], matrices: Sequence[Matrix]) -> Matrix:
    """Return a linear combination of matrices, of which there is at least one."""
    return sum(map(mul, coefficients[1:], matrices[1:]), coefficients[0] * matrices[0])


def coordinates(elements: Sequence[Matrix], basis: Sequence[Matrix]) -> Matrix:
    """Return a row for each element, as a combination of independent matrices; or raise a ``ValueError``."""
    if not elements:
        return matrix(QQ, 0, len(basis))
    rows = matrix([m.list() for m in (*basis, *elements)])
    return rows[: len(basis)].solve_left(rows[len(basis) :])


def are_in_span(elements: Sequence[Matrix], basis: Sequence[Matrix]) -> bool:
    """Return whether some matrices are combinations of independent ones."""
    return matrix([m.list() for m in (*basis, *elements)]).rank() == len(basis)


def bracket(a: Matrix, b: Matrix) -> Matrix:
    """Return the commutator."""
    return a * b - b * a


def conjugates(m: Matrix, matrices: Sequence[Matrix]) -> list[Matrix]:
    """Return the conjugate of each matrix by an invertible one."""
    inverse = ~m
    return [m * x * inverse for x in matrices]


def trace_form(basis: Sequence[Matrix]) -> Matrix:
    """Return the matrix of the traces of all products."""
    return matrix([a.list() for a in basis]) * matrix([b.T.list() for b in basis]).T


def _is_real(numbers: Sequence[Scalar]) -> bool:
    return all([c in QQ or QQbar(c).imag().is_zero() for c in numbers])


def checked_basis(spanning: Sequence[Matrix]) -> list[int]:
    """Return the places of a basis among some matrices. They must span the Lie algebra of a compact group."""
    places = list(matrix([m.list() for m in spanning]).pivot_rows()) if spanning else []
    basis = [spanning[i] for i in places]
    if not basis:
        return places
    brackets = {(i, j): bracket(spanning[i], spanning[j]) for i, j in combinations(places, 2)}
    if not are_in_span(list(brackets.values()), basis):
        i, j = next(pair for pair, m in brackets.items() if not are_in_span([m], basis))
        raise ValueError(
            f"the Lie algebra is not closed: the bracket of its matrices {i + 1} and {j + 1} is outside their span"
        )
    form = trace_form(basis)
    is_real = _is_real(coordinates([*brackets.values(), *spanning], basis).list() + form.list())
    if not is_real or any([QQbar((-form[:k, :k]).det()).real() <= 0 for k in range(1, len(basis) + 1)]):
        raise ValueError(
            f"{NOT_COMPACT}: each real combination of its matrices must have imaginary eigenvalues, and be "
            "diagonalisable; multiply Hermitian generators by I"
        )
    return places


def _roots(factor: Polynomial) -> list[Scalar]:
    """Return the roots of a monic irreducible polynomial in ``QQbar``. The usual ones need no slow isolation."""
    if factor.degree() == 1:
        return [QQbar(-factor[0])]
    if factor.degree() == 2 and not factor[1] and factor[0] in QQ and QQ(factor[0]).is_square():
        root = QQ(factor[0]).sqrt() * QQbar.gen()
        return [-root, root]
    return factor.roots(QQbar, multiplicities=False)


def joint_eigenvalues(commuting: Sequence[Matrix]) -> list[tuple[list[Scalar], int]]:
    """Return the eigenvalues of some commuting matrices on each joint eigenspace, in ``QQbar``, with its dimension."""
    require_pari("a Lie algebra of matrices")
    if not all([m.minpoly().is_squarefree() for m in commuting]):
        raise ValueError(f"{NOT_COMPACT}: one of its matrices is not diagonalisable")
    for base in count(2):
        generic = combination([base ** (3 * k) for k in range(len(commuting))], commuting)
        powers = generic.powers(generic.minpoly().degree())
        if are_in_span(commuting, powers):  # so the generic matrix tells the eigenspaces apart
            break
    ring = generic.base_ring()["x"]
    polynomials = [ring(list(solution)).change_ring(QQbar) for solution in coordinates(commuting, powers)]
    return [
        ([f(root) for f in polynomials], power)
        for factor, power in generic.charpoly().factor()
        for root in _roots(factor)
    ]


def circles_of(basis: Sequence[Matrix]) -> Matrix:
    """Return the combinations of a torus's Lie algebra whose eigenvalues are integers and span all weights."""
    weights = matrix(QQbar, sorted([weight for weight, _ in joint_eigenvalues(basis)], key=_first_positive))
    if any([not c.real().is_zero() for c in weights.list()]):
        raise ValueError(f"{NOT_COMPACT}: an eigenvalue is not imaginary; multiply Hermitian generators by I")
    change = ~weights[list(weights.pivot_rows())]
    rational = weights * change
    if not all([c in QQ for c in rational.list()]):
        raise ValueError(
            f"{NOT_COMPACT}: the ratios of its frequencies are irrational, so it winds densely round a larger torus; "
            "give the Lie algebra of that"
        )
    rational = rational.change_ring(QQ)
    lattice = (rational * rational.denominator()).change_ring(ZZ).hermite_form()[: len(basis)] / rational.denominator()
    circles = (change * ~lattice).transpose()
    for c in circles.list():
        c.exactify()
    return circles


def _first_positive(weight: Sequence[Scalar]) -> tuple[bool, list[float]]:
    """Order the weights so that a circle keeps the sense in which it was given."""
    frequencies = [float(c.imag()) for c in weight]
    return sum(frequencies) <= 0, [abs(a) for a in reversed(frequencies)]


def integer_weights(basis: Sequence[Matrix], circles: Matrix) -> Terms | None:
    """Return the weights of commuting matrices under some of their combinations, unless one is no integer."""
    weights = [(circles * vector(QQbar, values), power) for values, power in joint_eigenvalues(basis)]
    if not all([c in ZZ for weight, _ in weights for c in weight]):
        return None
    return collect((tuple([int(ZZ(c)) for c in weight]), int(power)) for weight, power in weights)


def eigenvalues(
    element: Matrix, order: int, lie_algebra: Sequence[Matrix], circles: Matrix, weights: Sequence[Exponent]
) -> Terms:
    """
    Return the joint eigenvalues of an element of this ``order`` and of a torus that commutes with it.

    The rows of ``circles`` combine the Lie algebra to the generators of that torus. ``weights`` holds all its weights.
    """
    base = 2 * max([abs(a) for weight in weights for a in weight]) + 1
    keys = [sum([a * base**i for i, a in enumerate(weight)]) for weight in weights]
    bits = 128
    while True:
        balls = ComplexBallField(bits)

        def enclosed(m: Matrix, bits: int = bits) -> Matrix:
            return matrix(ComplexBallField(bits), m.nrows(), m.ncols(), [ball(c, bits) for c in m.list()])

        step = enclosed(element)
        projections = [step**0]
        if len(keys) > 1:
            coefficients = vector([base**i for i in range(circles.nrows())]) * enclosed(circles)
            generic = combination(list(coefficients), list(map(enclosed, lie_algebra)))
            factors = [[(generic - other) / balls(key - other) for other in keys if other != key] for key in keys]
            projections = [balls.prod([step**0, *linear_factors]) for linear_factors in steps(factors, "eigenvalues")]
        traces = []
        for _ in steps(range(order), "eigenvalues"):
            traces.append([projection.trace() for projection in projections])
            projections = [projection * step for projection in projections]
        if all([trace.rad() < 2**-20 for row in traces for trace in row]):
            break
        bits *= 2
    # Each result is an integer, and is off by far less than 1/2.
    table = np.fft.fft([[complex(trace.mid()) for trace in row] for row in traces], axis=0) / order
    counts = np.rint(table.real).astype(int)
    if abs(table - counts).max() > 1e-3 or counts.min() < 0:
        raise AssertionError("the multiplicity of an eigenvalue is no natural number")
    return {(*weights[k], int(angle)): int(counts[angle, k]) for angle, k in np.argwhere(counts)}
