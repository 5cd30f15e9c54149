r"""
The character of a shell whose moment map is no regular sequence, from a Groebner basis over the rationals.

Take coordinates in which `(z, f)` is diagonal. It preserves the moment map's ideal, so the standard monomials are a
basis of eigenvectors of the quotient. The numerator of their series takes the place of Koszul's factor. For a monomial
ideal `I` and a variable `x`, that numerator is `K(I) = K(I + (x)) + x \, K(I : x)`.

Where `f` inverts a circle, `(z, f)` is conjugate to an element that is 1 on that circle, and its eigenvectors have no
weight there. All other elements share one Groebner basis, since the Lie algebra acts on their eigenvectors alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from operator import mul
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF, cyclotomic, root_of_unity
from ..arithmetic.exponents import Exponent, Terms, collect
from ..groups.finite.interface import FiniteElement
from ..groups.interface import Space
from ..groups.summand import Entries, Summand
from ..residues.arithmetic.integrals import LOW_DEGREES
from ..residues.arithmetic.sparse import Sparse
from ..residues.arithmetic.words import Array
from ..runtime.cache import remember, remembered
from ..runtime.processes import isolated
from ..runtime.progress import announce
from ..series.conversions import multivariate_ring
from .averages.operators import components
from .rings import groebner_basis, leading_exponent

NO_WEIGHTS = (
    "the moment map of this product is no regular sequence, and its series then needs each factor in a basis of weight "
    "vectors; give the factors as SU2Rep, CircleRep and the like"
)
# A Groebner basis that is wanted beyond this degree is computed whole.
NEARLY_WHOLE = 40


class Eigenbasis(NamedTuple):
    """The eigenvalue of each basis vector of a summand, and the entries of the Lie algebra in that basis."""

    eigenvalues: list[Exponent]
    lie_algebra: list[Entries]


def _rational(operators: Sequence[Matrix]) -> list[Entries]:
    """Return the entries of some matrices, which must be rational."""
    if not all([c in QQ for m in operators for c in m.dict().values()]):
        raise NotImplementedError(NO_WEIGHTS)
    return [{place: QQ(c) for place, c in m.dict().items()} for m in operators]


def _eigenbasis(summand: Summand, f: FiniteElement, order: int) -> Eigenbasis:
    """Diagonalise `(z, f)` on a summand."""
    diagonal = summand.in_weight_basis()
    if diagonal is None:
        raise NotImplementedError(NO_WEIGHTS)
    summand = diagonal
    torus, size, operators = summand.weights(), summand.dimension(), summand.lie_algebra()
    if order == 1:
        return Eigenbasis([(*weight, 0) for weight in zip(*torus)], _rational(operators))
    m = summand.finite_matrix(f).dense_matrix().apply_map(cyclotomic, UCF)
    kept = [row if all([row[i] == row[j] for i, j in m.dict()]) else [0] * size for row in torus]
    weights, eigenvalues, columns = list(zip(*kept)), [], []
    for *weight, angle in sorted(summand.spectrum(f)):
        places = [i for i, other in enumerate(weights) if list(other) == weight]
        for vector in (m[places, places] - root_of_unity(angle, order)).right_kernel_matrix(basis="echelon"):
            entries = dict(zip(places, vector))
            columns.append([entries.get(i, 0) for i in range(size)])
            eigenvalues.append((*weight, angle))
    if len(columns) != size:
        raise NotImplementedError(NO_WEIGHTS)
    change = matrix(UCF, columns).transpose()
    inverse = ~change
    return Eigenbasis(eigenvalues, _rational([inverse * a.apply_map(cyclotomic, UCF) * change for a in operators]))


def _leading_monomials(moment_map: Sequence[Entries], half: int, bound: int) -> Array:
    r"""Return the initial ideal of the `\sum A_{ij} x_j p_i`, up to the degree ``bound`` unless that is 0."""
    ring = multivariate_ring(QQ, [f"x{i}" for i in range(2 * half)])
    x = ring.gens()
    equations = [
        sum([c * x[j] * x[half + i] for (i, j), c in component.items()]) for component in moment_map if component
    ]
    announce("a Groebner basis of the moment map")
    return np.array(list(map(leading_exponent, groebner_basis(equations, 0, bound))), np.int32).reshape(-1, 2 * half)


def _minimal(monomials: Array) -> Array:
    """Keep one copy of each monomial that no other divides."""
    monomials = np.unique(monomials, axis=0)
    return monomials[[(monomials <= row).all(axis=1).sum() == 1 for row in monomials]]


def monomial_numerator(monomials: Array, degrees: Sequence[Exponent]) -> Sparse:
    """Return the series of the quotient by a minimal list of monomials, times the `1 - x` of all variables."""
    rank, known = len(degrees[0]), {}
    one, table = Sparse.from_terms({(0,) * rank: 1}, rank), np.array(degrees, object)

    def numerator(rows: Array) -> Sparse:
        if len(rows) < 2:
            return one.times_binomial(tuple(rows[0] @ table)) if len(rows) else one
        key = rows.tobytes()
        if key not in known:
            owners, variables = rows.nonzero()
            labels = components(len(rows) + len(degrees), owners, variables + len(rows))[: len(rows)]
            if labels.any():  # ideals in separate variables
                known[key] = reduce(mul, [numerator(rows[labels == label]) for label in np.unique(labels)])
            else:
                x = int(np.bincount(variables).argmax())
                quotient = rows.copy()
                quotient[:, x] -= quotient[:, x] > 0
                without = numerator(rows[rows[:, x] == 0]).times_binomial(degrees[x])
                known[key] = without + numerator(_minimal(quotient)).shifted(degrees[x])
        return known[key]

    announce(f"the series of {len(monomials)} leading monomials")
    return numerator(monomials)


def truncation(space: Space, degrees: Sequence[Exponent], grades: int, degree: int | None) -> int:
    """Return the degree at which a Groebner basis may stop, for a total ``degree`` in a grading; 0 stands for none."""
    least = min([sum(degrees[place][:grades]) for pair in space.moving_pairs() for place in pair])
    return 0 if degree is None or not least or degree // least > NEARLY_WHOLE else max(degree // least, 2)


def shell_numerator(space: Space, degrees: Sequence[Exponent], f: FiniteElement, bound: int) -> Terms:
    """Return what takes the place of Koszul's factor; it is right up to the degree ``bound``, unless that is 0."""

    def compute() -> Terms:
        order, pairs = space.group.finite.order(f), space.moving_pairs()
        bases = {summand: _eigenbasis(summand, f, order) for summand in {space.summands[i] for i, _ in pairs}}
        moment_map: list[Entries] = [{} for _ in range(space.group.dimension)]
        positions: list[Exponent] = []
        momenta: list[Exponent] = []
        for i, j in pairs:
            eigenvalues, lie_algebra = bases[space.summands[i]]
            for component, entries in zip(moment_map, lie_algebra):
                component |= {(len(positions) + a, len(positions) + b): c for (a, b), c in entries.items()}
            positions += [(*degrees[i], *eigenvalue) for eigenvalue in eigenvalues]
            momenta += [(*degrees[j], *[-a for a in eigenvalue]) for eigenvalue in eigenvalues]
        key = ("initial ideal", len(positions), *[frozenset(component.items()) for component in moment_map])
        leads = remembered((*key, 0))
        if leads is None:
            find = partial(_leading_monomials, moment_map, len(positions), bound)
            leads = remember((*key, bound), lambda: isolated(find, "the series of a shell", LOW_DEGREES))
        terms = isolated(
            lambda: list(monomial_numerator(_minimal(leads), positions + momenta).items()),
            "the series of a shell",
            LOW_DEGREES,
        )
        return collect(((*e[:-1], e[-1] % order), c) for e, c in terms)

    return remember(("shell numerator", space._replace(target=None), tuple(degrees), f, bound), compute)
