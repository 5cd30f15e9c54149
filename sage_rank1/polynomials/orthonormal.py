r"""
A basis in floating point that is orthonormal as a set of symmetric tensors: Gram and Schmidt's, from the exact one.

A monomial of degree `d` with exponent `e` is a tensor of squared length `e!/d!`. The exact basis can be so nearly
dependent that doubles cannot tell. It is then multiplied by triangular matrices at a higher precision until they can.

Summands with a unitary model are averaged in its weight vectors, of which far fewer have weight 0. The result is moved
to their own coordinates afterwards, which keeps it orthonormal.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import lgamma
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from scipy.sparse import csr_array

from ..groups.fields import as_complex, ball
from ..reading.arrays import Array
from ..residues.problem import Exponent
from ..reynolds.echelon import Places
from ..reynolds.expansions import Expansion
from ..reynolds.exponents import COUNT_INSTEAD, Exponents, Monomials, all_exponents, repeated
from ..reynolds.variables import Factor
from ..runtime.limits import Budget, approximately, require
from ..runtime.progress import steps
from ..runtime.threads import serial_blas
from .action import Action
from .bases import GradedPiece, basis, in_order
from .sparse_rows import Table, table_of

# Doubles orthonormalise columns whose condition number is below this, and lose so many digits at most.
CONDITION = 300
# A coefficient of an orthonormal tensor that is smaller than this is what rounding has left of 0.
NOISE = 3e-15


class Columns(NamedTuple):
    """Some polynomials by their terms: a row of ``exponents``, the polynomial, and a coefficient."""

    exponents: Exponents
    rows: Places
    columns: Places
    coefficients: Array


def _log_lengths(exponents: Exponents) -> Array:
    """Return the logarithm of the length of each monomial."""
    degrees = exponents.sum(axis=1, dtype=np.intp)
    occurring = np.unique(np.concatenate([exponents.ravel(), degrees]))
    table = np.array([lgamma(k + 1) for k in occurring.tolist()])
    return (table[occurring.searchsorted(exponents)].sum(axis=1) - table[occurring.searchsorted(degrees)]) / 2


def _in_doubles(coefficients: Array) -> Array:
    """Return a positive multiple of some exact coefficients, in doubles."""
    if coefficients.dtype != object:
        return coefficients.astype(float)
    if isinstance(coefficients[0], int):
        return (coefficients / (1 << int(np.abs(coefficients).max()).bit_length())).astype(float)
    table = {c: as_complex(c) for c in set(coefficients)}
    found = np.array([table[c] for c in coefficients])
    return found if found.imag.any() else found.real


def _orthonormal(polynomials: Sequence[Array], lengths: Array) -> Array:
    """Return orthonormal columns from exact ones, whose rows are multiplied by some ``lengths``."""
    columns = np.array(list(map(_in_doubles, polynomials))).T * lengths[:, None]
    precise, scales, is_real = None, np.ones(len(polynomials)), columns.dtype != complex
    while True:
        norms = np.linalg.norm(columns, axis=0)
        if len(polynomials) == 1:
            return columns / norms
        q, r = np.linalg.qr(columns / norms)
        diagonal = np.diag(r).copy()
        diagonal[abs(diagonal) < 2**-52] = 2**-52
        np.fill_diagonal(r, diagonal)
        with np.errstate(all="ignore"):
            inverse = np.linalg.inv(r)
        sizes = np.nan_to_num(np.linalg.norm(inverse, axis=0), nan=np.inf)
        if sizes.max() < CONDITION:
            return q * (diagonal / abs(diagonal))
        if precise is None:
            precise = _fixed_point(polynomials, is_real)
        else:
            # Triangular matrices with a positive diagonal do not change the result.
            inverse[:, sizes > 2**50] = np.eye(len(r))[:, sizes > 2**50]
            step = np.triu(inverse * (diagonal / abs(diagonal))) / (norms * scales)[:, None]
            step *= 2.0**62 / abs(np.diag(step))
            real, imaginary = (
                fmpz_mat([list(map(int, row)) for row in own.tolist()]) for own in (step.real, step.imag)
            )
            precise = (
                [precise[0] * real]
                if is_real
                else [precise[0] * real - precise[1] * imaginary, precise[0] * imaginary + precise[1] * real]
            )
        integers = np.array([list(map(int, own.entries())) for own in precise], object).reshape(-1, *columns.shape)
        shifts = np.array([own.bit_length() for own in np.abs(integers).max(axis=(0, 1))])
        parts = (integers / np.array([1 << k for k in shifts.tolist()], object)).astype(float)
        columns = (parts[0] if is_real else parts[0] + 1j * parts[1]) * lengths[:, None]
        scales = 2.0 ** (shifts - shifts.max())


def _fixed_point(polynomials: Sequence[Array], is_real: bool) -> list[fmpz_mat]:
    """Return the real and the imaginary parts of positive multiples of some columns, as long integers."""
    bits = 2 * max(map(_bits, polynomials)) + 128
    size = len(polynomials) * len(polynomials[0])
    require(size * (300 + bits), f"an orthonormal basis of {len(polynomials)} polynomials", COUNT_INSTEAD)
    columns = []
    for own in polynomials:
        if isinstance(own.tolist()[0], int):
            columns.append([own.tolist(), [0] * len(own)])
        else:
            table = {c: ball(c, 2 * bits).mid() * 2**bits for c in set(own)}
            columns.append([[int(table[c].real()) for c in own], [int(table[c].imag()) for c in own]])
    return [fmpz_mat([own[k] for own in columns]).transpose() for k in range(1 if is_real else 2)]


def _bits(coefficients: Array) -> int:
    """Return the bits of the largest number among some exact coefficients."""
    if coefficients.dtype != object or isinstance(coefficients[0], int):
        return int(np.abs(coefficients).max()).bit_length()
    return max([int(q.height()).bit_length() for c in set(coefficients) for q in c.list()])


def _product_of_rows(entries: tuple[Places, Array], m: csr_array, rows: Places) -> tuple[Places, Places, Array]:
    """Multiply each entry by a whole row of a matrix; return which entry, which column, and the products."""
    owners, values = entries
    counts = np.diff(m.indptr)[rows[owners]]
    require(100 * int(counts.sum()), f"an array of {approximately(int(counts.sum()))} terms", COUNT_INSTEAD)
    which, offsets = repeated(counts)
    places = m.indptr[rows[owners]][which] + offsets
    return which, m.indices[places], values[which] * m.data[places]


@lru_cache(maxsize=256)
def _substitution(factor: Factor, degree: int) -> tuple[Monomials, csr_array]:
    """Return the monomials of one summand, and a row for each in the unitary model, with it in the summand's own."""
    model = factor.summand.unitary_model()
    assert model is not None
    unitary = model[2].conj() if factor.is_dual else model[2]
    monomials = Monomials(all_exponents(len(unitary), degree, False).astype(np.uint32))
    if not degree:
        return monomials, csr_array(np.ones((1, 1), complex))
    for k in range(degree):  # in turn, so that no recursion is deep
        lower, known = _substitution(factor, k)
    each, first = np.arange(len(monomials)), (monomials.exponents > 0).argmax(axis=1)
    parents = monomials.exponents.copy()
    parents[each, first] -= 1
    rows, columns, values = _product_of_rows((each, np.ones(len(each))), known, lower.places(parents))
    which, variables, values = _product_of_rows((rows, values), csr_array(unitary), first)
    images = lower.exponents[columns[which]]
    images[np.arange(len(images)), variables] += 1
    return monomials, csr_array((values, (rows[which], monomials.places(images))), (len(each), len(each)))


def _in_own_coordinates(factors: Sequence[Factor], exponents: Exponents, values: Array) -> tuple[Exponents, Array]:
    """Move polynomials from the orthonormal weight vectors to the coordinates of some factors. Each becomes real."""
    rows, numbers, entries = np.arange(len(exponents)), np.zeros(len(exponents), np.int64), np.ones(len(exponents))
    start, lists = 0, []
    for factor in factors:
        own = exponents[:, start : (start := start + factor.summand.dimension())].astype(np.uint32)
        monomials, m = _substitution(factor, int(own[0].sum()))
        which, columns, entries = _product_of_rows((rows, entries), m, monomials.places(own))
        rows, numbers = rows[which], numbers[which] * len(monomials) + columns
        lists.append(monomials.exponents)
    numbers, places = np.unique(numbers, return_inverse=True)
    moved = csr_array((entries, (places, rows)), (len(numbers), len(exponents))) @ values
    parts = [own[index] for own, index in zip(lists, np.unravel_index(numbers, list(map(len, lists))))]
    is_real = abs(moved.real).max(axis=0) > abs(moved.imag).max(axis=0)
    return np.hstack(parts), np.where(is_real, moved.real, moved.imag)


def _block(polynomials: Sequence[Expansion], width: int, factors: Sequence[Factor] | None) -> Columns:
    """Orthonormalise polynomials in the same variables, the first ``width`` of which are coordinates of the source."""
    components: dict[int, list[int]] = {}
    for k, f in enumerate(polynomials):
        components.setdefault(id(f.exponents), []).append(k)
    exponents = np.concatenate([polynomials[own[0]].exponents for own in components.values()])
    logarithms = lengths = _log_lengths(exponents[:, :width])
    if factors:
        models = [(factor.summand.unitary_model(), factor.is_dual) for factor in factors]
        logarithms = lengths + exponents @ np.concatenate(
            [np.log(own[1]) * (1 if is_dual else -1) for own, is_dual in models if own]
        )
    start, rows, columns, values = 0, [], [], []
    for own in steps(components.values(), "orthonormalising"):
        places = np.arange(start, start := start + len(polynomials[own[0]].exponents))
        found = _orthonormal(
            [polynomials[k].coefficients for k in own], np.exp(logarithms[places] - logarithms[places].max())
        )
        i, j = (abs(found) > NOISE).nonzero()
        rows.append(places[i])
        columns.append(np.array(own)[j])
        values.append(found[i, j] * np.exp(-lengths[places[i]]))
    terms = Columns(exponents, np.concatenate(rows), np.concatenate(columns), np.concatenate(values))
    if not factors:
        return terms
    dense = np.zeros((len(exponents), len(polynomials)))
    dense[terms.rows, terms.columns] = terms.coefficients
    exponents, dense = _in_own_coordinates(factors, exponents, dense)
    i, j = (abs(dense) * np.exp(_log_lengths(exponents[:, :width]))[:, None] > 10 * NOISE).nonzero()
    return Columns(exponents, i, j, dense[i, j])


def _unitary_model(action: Action) -> Action | None:
    """Return the action on the unitary models of all summands, if they have those."""
    space = action.space
    models = [summand.unitary_model() for summand in dict.fromkeys(space.summands + (space.target or ()))]
    if not models or any([own is None for own in models]) or space.moving_pairs():
        return None
    table = dict(zip(dict.fromkeys(space.summands + (space.target or ())), [own[0] for own in models if own]))
    source, target = (tuple([table[summand] for summand in own or ()]) for own in (space.summands, space.target))
    return Action(space._replace(summands=source, target=None if space.target is None else target))


def orthonormal_basis(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> Table:
    """Return a basis of one degree. It has a row for each element and each coordinate of the target."""
    model, width = _unitary_model(action), max(action.size - action.count, not action.is_module)
    if action.space.has_odd() and dimension:
        exact = in_order(action, GradedPiece(action, degrees, degree, dimension, Budget()).basis())
    else:
        exact = basis(model or action, degrees, degree, dimension)
    # The polynomials of a block share one list of variables.
    blocks: dict[int | range, list[int]] = {}
    for k, f in enumerate(exact):
        blocks.setdefault(f.variables if isinstance(f.variables, range) else id(f.variables), []).append(k)
    # Blocks with one pattern share their arrays.
    patterns: dict[tuple[int, ...], list[list[int]]] = {}
    for places in blocks.values():
        patterns.setdefault(tuple([id(exact[k].coefficients) for k in places]), []).append(places)
    parts, total = [], 0
    with serial_blas(max([len(f.exponents) for f in exact], default=0) * max(map(len, blocks.values()), default=0)):
        for copies in steps(patterns.values(), "orthonormalising"):
            variables = np.array([exact[places[0]].variables for places in copies], np.intp)
            sources = int((variables[0] < action.count).sum())
            factors = (
                [action.factors[i] for i in dict.fromkeys([action.places[v] for v in variables[0]])] if model else None
            )
            exponents, rows, columns, coefficients = _block([exact[k] for k in copies[0]], sources, factors)
            total += len(copies) * len(rows)
            require(80 * total, f"an array of over {approximately(total)} coefficients", COUNT_INSTEAD)
            targets = np.zeros((len(copies), len(rows)), np.intp)
            if action.is_module:
                targets = variables[:, sources + exponents[:, sources:].argmax(axis=1)[rows]] - action.count
            parts.append(
                (exponents[:, :sources], variables, rows, np.array(copies)[:, columns] * width + targets, coefficients)
            )
    return table_of(parts, dimension * width, action.count)
