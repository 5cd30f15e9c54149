"""One action of SU(2), SO(3) or U(1), in each way that users may write it."""

from functools import cache

from sage.all import QQ, I, QQbar, diagonal_matrix, matrix

from sage_rank1 import (
    CircleRep,
    DiagonalRep,
    HarmonicRep,
    LieRep,
    MatrixRep,
    SO3Group,
    SO3Rep,
    SU2Rep,
    TorusRep,
)


def su2_matrices(d):
    """A basis of su(2) on the binary forms of degree ``d``."""
    raising = matrix(QQ, d + 1, {(k, k + 1): k + 1 for k in range(d)})
    lowering = matrix(QQ, d + 1, {(k + 1, k): d - k for k in range(d)})
    weights = diagonal_matrix(QQ, range(d, -d - 1, -2))
    return [(QQbar(I) * m).dense_matrix() for m in (weights, raising + lowering)] + [
        (raising - lowering).dense_matrix()
    ]


def spin_matrices(d):
    """The same in an orthonormal basis, as physicists write the spin ``d/2``."""
    raising = matrix(QQbar, d + 1, {(k, k + 1): QQbar((k + 1) * (d - k)).sqrt() for k in range(d)}).dense_matrix()
    weights = diagonal_matrix(QQ, range(d, -d - 1, -2)).dense_matrix()
    return [QQbar(I) * weights, QQbar(I) * (raising + raising.T), raising - raising.T]


@cache
def spin_by_matrices(d):
    return MatrixRep(lie=spin_matrices(d), group=MatrixRep(lie=su2_matrices(1)).group())


@cache
def forms_by_matrices(d):
    return MatrixRep(lie=su2_matrices(d), group=MatrixRep(lie=su2_matrices(1)).group())


@cache
def weight_by_matrices(a):
    return MatrixRep(lie=[[[QQbar(I) * a]]], group=MatrixRep(lie=[[[QQbar(I)]]]).group())


def of_forms(degrees):
    """Each spelling of binary forms; where all degrees are even, also as representations of SO(3)."""
    found = {
        "SU2Rep": lambda: SU2Rep(degrees),
        "SU(2)": lambda: LieRep("SU(2)", [(d,) for d in degrees]),
        "A1": lambda: LieRep("A1", [(d,) for d in degrees]),
        "matrices": lambda: sum(map(forms_by_matrices, degrees)),
        "spins": lambda: sum(map(spin_by_matrices, degrees)),
        "product": lambda: sum(SU2Rep([d]).outer_tensor(CircleRep([0])) for d in degrees),
        "A1xA1": lambda: LieRep("A1xA1", [(d, 0) for d in degrees]),
    }
    if not any(d % 2 for d in degrees):
        found["SO3Rep"] = lambda: SO3Rep([d // 2 for d in degrees])
        found["harmonics"] = lambda: sum(HarmonicRep(f"{d // 2}e", SO3Group()) for d in degrees)
    return found


def of_weights(weights):
    """Each spelling of a circle's weights."""
    return {
        "CircleRep": lambda: CircleRep(weights),
        "TorusRep": lambda: TorusRep(matrix([weights, [0] * len(weights)])),
        "DiagonalRep": lambda: DiagonalRep(weights, [(2, [0] * len(weights))]),
        "U(1)": lambda: LieRep("U(1)", [(a,) for a in weights]),
        "matrices": lambda: sum(map(weight_by_matrices, weights)),
    }
