r"""
A basis in floating point that is orthonormal as a set of symmetric tensors: Gram and Schmidt's, from the exact one.

A monomial of degree `d` with exponent `e` is a tensor of squared length `e!/d!`. The exact basis can be so nearly
dependent that doubles cannot tell. It is then multiplied by triangular matrices at a higher precision until they can.

Summands with a unitary model are averaged in its weight vectors, of which far fewer have weight 0. The result is moved
to their own coordinates afterwards, which keeps it orthonormal.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, lgamma, log
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from sage.rings.rational_field import QQ
from scipy.sparse import csr_array

from ...arithmetic.echelon import Places
from ...arithmetic.exponents import Exponent
from ...arithmetic.fields import accurate, as_complex, ball
from ...reading.arrays import Array
from ...runtime.cache import cached
from ...runtime.kinds import Scalar
from ...runtime.limits import Budget, TooLargeError, approximately, require
from ...runtime.progress import Progress, steps
from ...runtime.threads import serial_blas
from ..action import Action
from ..averages.expansions import TermArrays
from ..averages.exponents import COUNT_INSTEAD, Exponents, Monomials, all_exponents, distinct, repeated
from ..averages.variables import SummandOrDual
from ..bases import GradedPiece, basis, in_order
from .sparse_rows import Table, table_of

# Doubles orthonormalise columns whose condition number is below this, and lose so many digits at most.
CONDITION = 300
# A coefficient of an orthonormal tensor that is smaller than this is what rounding has left of 0.
NOISE = 3e-15
# One triangular matrix improves the condition by about this factor.
SHIFT = 2.0**-40
# No double has a much larger logarithm.
LARGEST_LOGARITHM = 700
# A change of coordinates is kept for all monomials of a degree, if there are no more than these.
FEW_MONOMIALS = 500
# Memory for each long integer beside its bits, for each term of a product of sparse rows, for each exponent of a
# substituted monomial, and for each coefficient of the result.
BYTES_PER_INTEGER, BYTES_PER_TERM, BYTES_PER_EXPONENT, BYTES_PER_COEFFICIENT = 300, 100, 12, 80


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


def _split(coefficients: Array) -> tuple[Array, Array]:
    """Return exact numbers as doubles and as powers of 2 to multiply them by, so that none overflows."""
    if coefficients.dtype != object:
        return np.frexp(coefficients.astype(float))
    table: dict[Scalar, tuple[complex, int]] = {}
    for c in set(coefficients.flat):
        if isinstance(c, int):
            table[c] = c / (1 << c.bit_length()), c.bit_length()
        else:
            power = int(abs(accurate(c, 8)).mid().log2().ceil()) if c else 0
            table[c] = as_complex(c / QQ(2) ** power), power
    doubles, powers = (np.reshape([table[c][k] for c in coefficients.flat], coefficients.shape) for k in (0, 1))
    return doubles if doubles.imag.any() else doubles.real, powers


def _unit_columns(doubles: Array, powers: Array, logarithms: Array) -> tuple[Array, Array, Array]:
    """
    Multiply the rows of a split matrix by some lengths, which are given as logarithms, and scale each column to 1.

    With the result come the lengths that the columns had, as doubles and powers of 2.
    """
    whole, fractions = np.divmod(logarithms[:, None] / log(2), 1)
    powers = np.where(doubles != 0, powers + whole, -np.inf)
    columns = doubles * 2.0**fractions * 2.0 ** (powers - powers.max(axis=0))
    norms = np.linalg.norm(columns, axis=0)
    return columns / norms, norms, powers.max(axis=0).astype(int)


def _if_well_conditioned(columns: Array) -> Array | None:
    """Return the orthonormal columns of Gram and Schmidt, if doubles can tell them."""
    if columns.shape[1] == 1:
        return columns
    q, r = np.linalg.qr(columns)
    diagonal = np.diag(r)
    if abs(diagonal).min() * CONDITION < 1:
        return None
    with np.errstate(all="ignore"):
        size = np.linalg.norm(np.linalg.inv(r), axis=0).max()
    return q * (diagonal / abs(diagonal)) if size < CONDITION else None


def _orthonormal(polynomials: Sequence[Array], logarithms: Array) -> Array:
    """Return orthonormal columns from exact ones, whose rows have lengths with these ``logarithms``."""
    doubles, powers = (np.array(part).T for part in zip(*map(_split, polynomials)))
    columns = _if_well_conditioned(_unit_columns(doubles, powers, logarithms)[0])
    bits = 128
    while columns is None:
        bits = 2 * max(bits, *map(_bits, polynomials))
        columns = _in_fixed_point(polynomials, logarithms, bits, doubles.dtype != complex)
    return columns


def _in_fixed_point(polynomials: Sequence[Array], logarithms: Array, bits: int, is_real: bool) -> Array | None:
    """The same for nearly dependent columns; ``None`` if irrational ones need more than so many ``bits``."""
    count, size = len(polynomials), len(polynomials[0])
    require(size * count * (BYTES_PER_INTEGER + bits), f"an orthonormal basis of {count} polynomials", COUNT_INSTEAD)
    real, imaginary = (fmpz_mat(part).transpose() for part in zip(*[_integers(f, bits) for f in polynomials]))
    # How far the entries of each column may be off.
    errors = fmpz_mat([[0 if isinstance(f.tolist()[0], int) else 2 for f in polynomials]])
    with Progress("orthonormalising") as progress:
        while True:
            doubles, powers = _split_complex(real, None if is_real else imaginary)
            columns, norms, shifts = _unit_columns(doubles, powers, logarithms - logarithms.max())
            if any([error and int(error).bit_length() > shift - 64 for error, shift in zip(errors.entries(), shifts)]):
                return None
            orthonormal = _if_well_conditioned(columns)
            if orthonormal is not None:
                return orthonormal
            x, y = _triangular_step(columns, norms, shifts)
            real, imaginary = real * x - imaginary * y, real * y + imaginary * x
            errors *= fmpz_mat(count, count, [abs(a) + abs(b) for a, b in zip(x.entries(), y.entries())])
            progress.advance()


def _split_complex(real: fmpz_mat, imaginary: fmpz_mat | None) -> tuple[Array, Array]:
    """Return what :func:`_split` does, for a matrix of Gaussian integers."""
    parts = [np.array([list(map(int, row)) for row in m.tolist()], object) for m in (real, imaginary) if m is not None]
    powers = np.array(np.frompyfunc(int.bit_length, 1, 1)(np.abs(parts).max(axis=0)), object)
    doubles = [(part / (1 << powers)).astype(float) for part in parts]
    return doubles[0] if imaginary is None else doubles[0] + 1j * doubles[1], powers.astype(int)


def _triangular_step(columns: Array, norms: Array, shifts: Array) -> list[fmpz_mat]:
    """
    Return the two parts of a matrix of integers that improves the condition of columns with these lengths.

    It is triangular with a positive diagonal, so it does not change the result of Gram and Schmidt.
    """
    # The extra rows keep the inverse small enough for doubles, however dependent the columns are.
    r = np.linalg.qr(np.vstack([columns, SHIFT * np.eye(len(norms))]), mode="r")
    inverse = np.triu(np.linalg.inv(r * (abs(np.diag(r)) / np.diag(r))[:, None]))
    np.fill_diagonal(inverse, abs(np.diag(inverse)))
    step, raised = inverse / norms[:, None] * 2.0**62, (shifts.max() - shifts).tolist()
    return [
        fmpz_mat([[int(x) << k for x in row] for row, k in zip(part.tolist(), raised)])
        for part in (step.real, step.imag)
    ]


def _integers(coefficients: Array, bits: int) -> tuple[list[int], list[int]]:
    """Return the real and the imaginary parts of a positive multiple of a column, each to within 1."""
    if isinstance(coefficients.tolist()[0], int):
        return coefficients.tolist(), [0] * len(coefficients)
    table = {c: ball(c, 3 * bits).mid() * 2**bits for c in set(coefficients)}
    return [int(table[c].real()) for c in coefficients], [int(table[c].imag()) for c in coefficients]


def _bits(coefficients: Array) -> int:
    """Return the bits of the largest number among some exact coefficients."""
    if coefficients.dtype != object or isinstance(coefficients[0], int):
        return int(np.abs(coefficients).max()).bit_length()
    return max([int(q.height()).bit_length() for c in set(coefficients) for q in c.list()])


def _product_of_rows(entries: tuple[Places, Array], m: csr_array, rows: Places) -> tuple[Places, Places, Array]:
    """Multiply each entry by a whole row of a matrix; return which entry, which column, and the products."""
    owners, values = entries
    counts = np.diff(m.indptr)[rows[owners]]
    total = int(counts.sum())
    require(BYTES_PER_TERM * total, f"an array of {approximately(total)} terms", COUNT_INSTEAD)
    which, offsets = repeated(counts)
    places = m.indptr[rows[owners]][which] + offsets
    return which, m.indices[places], values[which] * m.data[places]


def _substitution(factor: SummandOrDual, exponents: Exponents) -> tuple[Monomials, Exponents, csr_array]:
    """
    Return some monomials of one degree in a unitary model, and monomials in the summand's own coordinates.

    The matrix has a row for each of the former, with its coefficients on the latter.
    """
    model = factor.summand.unitary_model()
    assert model is not None
    unitary = csr_array(model[2].conj() if factor.is_dual else model[2])
    # Each monomial is a variable times a lower one. Taking the highest power keeps the rounding errors small.
    levels, lower = [], exponents.copy()
    while lower.any():
        last = lower.argmax(axis=1)
        lower[np.arange(len(lower)), last] -= 1
        lower, parents = distinct(lower)
        levels.append((last, parents))
    images, m = lower, csr_array(np.ones((1, 1), complex))
    for last, parents in reversed(levels):
        rows, columns, values = _product_of_rows((np.arange(len(last)), np.ones(len(last))), m, parents)
        which, variables, values = _product_of_rows((rows, values), unitary, last)
        size = BYTES_PER_EXPONENT * len(which) * images.shape[1]
        require(size, f"a list of {approximately(len(which))} monomials", COUNT_INSTEAD)
        images = images[columns[which]]
        images[np.arange(len(images)), variables] += 1
        images, places = distinct(images)
        m = csr_array((values, (rows[which], places)), (len(last), len(images)))
    return Monomials(exponents), images, m


@cached(256)
def _whole_substitution(factor: SummandOrDual, degree: int) -> tuple[Monomials, Exponents, csr_array]:
    """The same for all monomials of a degree, which many blocks share."""
    return _substitution(factor, all_exponents(factor.summand.dimension(), degree, False).astype(np.uint32))


def _in_own_coordinates(
    factors: Sequence[SummandOrDual], exponents: Exponents, values: Array
) -> tuple[Exponents, Array]:
    """Move polynomials from the orthonormal weight vectors to the coordinates of some factors. Each becomes real."""
    rows, numbers, entries = np.arange(len(exponents)), np.zeros(len(exponents), np.int64), np.ones(len(exponents))
    start, lists = 0, []
    for factor in factors:
        size = factor.summand.dimension()
        in_factor = exponents[:, start : start + size].astype(np.uint32)
        degree = int(in_factor[0].sum())
        start += size
        if comb(size + degree - 1, degree) <= FEW_MONOMIALS:
            monomials, images, m = _whole_substitution(factor, degree)
        else:
            monomials, images, m = _substitution(factor, distinct(in_factor)[0])
        which, columns, entries = _product_of_rows((rows, entries), m, monomials.places(in_factor))
        rows, numbers = rows[which], numbers[which] * len(images) + columns
        lists.append(images)
    numbers, places = np.unique(numbers, return_inverse=True)
    moved = csr_array((entries, (places, rows)), (len(numbers), len(exponents))) @ values
    parts = [listed[index] for listed, index in zip(lists, np.unravel_index(numbers, list(map(len, lists))))]
    is_real = abs(moved.real).max(axis=0) > abs(moved.imag).max(axis=0)
    return np.hstack(parts), np.where(is_real, moved.real, moved.imag)


def _block(polynomials: Sequence[TermArrays], width: int, factors: Sequence[SummandOrDual] | None) -> Columns:
    """Orthonormalise polynomials in the same variables, the first ``width`` of which are coordinates of the source."""
    components: dict[int, list[int]] = {}
    for k, f in enumerate(polynomials):
        components.setdefault(id(f.exponents), []).append(k)
    exponents = np.concatenate([polynomials[members[0]].exponents for members in components.values()])
    logarithms = lengths = _log_lengths(exponents[:, :width])
    if factors:
        models = [(factor.summand.unitary_model(), factor.is_dual) for factor in factors]
        logarithms = lengths + exponents @ np.concatenate(
            [model[1] * (1 if is_dual else -1) for model, is_dual in models if model]
        )
    start, rows, columns, values = 0, [], [], []
    for members in steps(components.values(), "orthonormalising"):
        end = start + len(polynomials[members[0]].exponents)
        places, start = np.arange(start, end), end
        orthonormal = _orthonormal(
            [polynomials[k].coefficients for k in members], logarithms[places] - logarithms[places].max()
        )
        i, j = (abs(orthonormal) > NOISE).nonzero()
        if -lengths[places[i]].min() > LARGEST_LOGARITHM:
            raise TooLargeError("the coefficients of this basis are too large for doubles; basis(d) has exact ones")
        rows.append(places[i])
        columns.append(np.array(members)[j])
        values.append(orthonormal[i, j] * np.exp(-lengths[places[i]]))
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
    if not models or any([model is None for model in models]) or space.moving_pairs():
        return None
    table = dict(zip(dict.fromkeys(space.summands + (space.target or ())), [model[0] for model in models if model]))
    source, target = (
        tuple([table[summand] for summand in summands or ()]) for summands in (space.summands, space.target)
    )
    return Action(space._replace(summands=source, target=None if space.target is None else target))


def orthonormal_basis(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> Table:
    """Return a basis of one degree. It has a row for each element and each coordinate of the target."""
    model = _unitary_model(action)
    width = action.size - action.count if action.is_module else 1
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
            what = f"an array of over {approximately(total)} coefficients"
            require(BYTES_PER_COEFFICIENT * total, what, COUNT_INSTEAD)
            targets = np.zeros((len(copies), len(rows)), np.intp)
            if action.is_module:
                targets = variables[:, sources + exponents[:, sources:].argmax(axis=1)[rows]] - action.count
            parts.append(
                (exponents[:, :sources], variables, rows, np.array(copies)[:, columns] * width + targets, coefficients)
            )
    return table_of(parts, dimension * width, action.count)
