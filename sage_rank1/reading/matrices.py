"""Read lists of square matrices with exact entries. A float is recognised as a simple algebraic number."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import acos, pi
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mat
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..runtime.kinds import Scalar
from .arrays import Array, Numbers, require_finite
from .lists import as_container, modulus_of
from .scalars import scalar, shown

# A float may be this far from the number that it stands for.
TOLERANCE = 1e-5
# A guess is taken if chance would bring so simple a number this near only once in so many times.
ODDS = 200
# The degrees of the algebraic numbers that are tried, and the largest order of a cosine.
DEGREES, LARGEST_ORDER = (2, 3, 4), 360


class Square(NamedTuple):
    """The ``entries`` of a matrix, which are exact or Python's complex numbers; ``name`` is for errors."""

    entries: Array
    name: str

    def has_floats(self) -> bool:
        """Return whether an entry is not exact."""
        return any([isinstance(x, complex) for x in self.entries.flat])

    def doubles(self) -> Array:
        """Return the matrix in complex doubles."""
        return np.array([[complex(x) for x in row] for row in self.entries])

    def exact(self) -> list[list[Scalar]]:
        """Return the rows, with the floats recognised."""
        if self.has_floats() and 0 < abs(self.doubles()).max() < 1000 * TOLERANCE:
            raise Unrecognised(
                f"the floats of {self.name} are too small to be read to within {TOLERANCE:g}; rescale it, or give "
                "exact entries"
            )
        return [[_recognised(x, self.name) if isinstance(x, complex) else x for x in row] for row in self.entries]


class Unrecognised(ValueError):
    """A float is near no simple algebraic number."""


def _entry(value: object, name: str) -> Scalar | complex:
    """Return an exact number, or a finite double."""
    number = scalar(value, f"each entry of {name}")
    if modulus_of(number):
        raise TypeError(f"each entry of {name} must be a real or complex number, not the residue {number}")
    is_exact = number.is_exact() if isinstance(number, Expression) else number.parent().is_exact()
    if is_exact or (isinstance(number, Expression) and "." not in str(number)):
        return number
    try:
        found = complex(number)
    except (TypeError, ValueError):
        raise TypeError(f"each entry of {name} must be a real or complex number, not {shown(value)}") from None
    require_finite(Numbers(np.array(found), QQ), f"each entry of {name}")
    return found


def read_square(value: Any, name: str) -> Square:
    """Return one square matrix; an element of a Sage group stands for its matrix."""
    if as_container(value) is None and hasattr(value, "matrix"):
        value = value.matrix()
    listed = as_container(value)
    rows = [] if listed is None else list(map(as_container, listed))
    if not rows or any([row is None for row in rows]):
        raise TypeError(f"{name} must be a square matrix, as a list of rows, not {shown(value)}")
    lengths = sorted({len(row) for row in rows if row is not None})
    if lengths != [len(rows)]:
        raise ValueError(f"{name} is not square: it has {len(rows)} rows, of length {' or '.join(map(str, lengths))}")
    entries = np.empty((len(rows), len(rows)), object)
    for i, row in enumerate(rows):
        for j, x in enumerate(row if row is not None else ()):
            entries[i, j] = ZZ(x) if type(x) is int else _entry(x, name)
    return Square(entries, name)


def read_squares(values: Any, name: str) -> list[Square]:
    """Return a list of square matrices, or the generators of one of Sage's groups of matrices or permutations."""
    if hasattr(values, "gens") and hasattr(values, "one"):
        # The matrix of a permutation in Sage acts on rows.
        is_permutation = hasattr(values, "domain")
        generators = values.gens() or [values.one()]
        if not hasattr(generators[0], "matrix"):
            raise TypeError(f"{name} must be a group of matrices or of permutations, not {shown(values)}")
        values = [g.matrix().transpose() if is_permutation else g.matrix() for g in generators]
    listed = as_container(values)
    if listed is None:
        raise TypeError(f"{name} must be a list of matrices, not {shown(values)}")
    listed = [own if (own := as_container(m)) is not None and not hasattr(m, "nrows") else m for m in listed]
    rows = listed[0] if len(listed) and isinstance(listed[0], (list, tuple, np.ndarray)) else ()
    if len(rows) and not hasattr(rows[0], "__next__") and as_container(rows[0]) is None:
        raise TypeError(f"{name} must be a list of matrices, but this is one matrix; put it in a list")
    return [read_square(m, f"matrix {i + 1} of {name}") for i, m in enumerate(listed)]


def _recognised(x: complex, name: str) -> Scalar:
    """Return the exact number that a double stands for."""
    real, imaginary = _recognised_real(x.real), _recognised_real(x.imag)
    if real is None or imaginary is None:
        raise Unrecognised(
            f"the floats match no exact group: the entry {x if x.imag else x.real} of {name} is near no simple "
            "algebraic number; give more digits, or exact entries"
        )
    return QQbar(real) + QQbar(imaginary) * QQbar.gen() if imaginary else real


def cosine(turn: Fraction) -> Scalar:
    """Return the cosine of a part of a whole turn."""
    root = CyclotomicField(turn.denominator).gen() ** turn.numerator
    return (root + ~root) / 2


@lru_cache(maxsize=4096)
def _recognised_real(x: float) -> Scalar | None:
    """Return the number that explains a double best: a fraction, a root of a small polynomial, or a cosine."""
    scale = max(abs(x), 1)

    def chance(error: float, choices: float) -> float:
        return max(error / scale, 2.0**-52) * choices if error < TOLERANCE * scale else np.inf

    guesses: list[tuple[float, object]] = []
    for digits in range(1, 8):
        fraction = Fraction(x).limit_denominator(10**digits)
        odds = chance(abs(x - fraction), fraction.denominator**2)
        # A long decimal is more likely some other number, rounded.
        is_decimal = fraction.denominator > 100 and 10**15 % fraction.denominator == 0
        guesses.append((max(odds, 0.5 / ODDS) if is_decimal else odds, fraction))
    if min([own for own, _ in guesses]) > 1e-12:
        for degree, bits in [(degree, bits) for degree in DEGREES for bits in (14, 18, 24, 32, 46)]:
            lattice = [[*(int(i == k) for i in range(degree + 1)), round(x**k * 2**bits)] for k in range(degree + 1)]
            *coefficients, _ = map(int, fmpz_mat(lattice).lll().tolist()[0])
            error = min(abs(np.roots(coefficients[::-1]) - x), default=np.inf)
            choices = np.prod([2.0 * abs(c) + 2 for c in coefficients])
            guesses.append((chance(error, choices * 4 ** (degree - 2)), coefficients))
        if abs(x) < 1:
            turn = Fraction(acos(x) / (2 * pi)).limit_denominator(LARGEST_ORDER)
            guesses.append((chance(abs(np.cos(2 * pi * float(turn)) - x), 4 * turn.denominator**2), (turn,)))
    odds, best = min(guesses, key=lambda guess: guess[0])
    if odds * ODDS > 1:
        return None
    if isinstance(best, Fraction):
        return QQ(best.as_integer_ratio())
    if isinstance(best, tuple):
        return cosine(best[0])
    return min(ZZ["x"](best).roots(AA, multiplicities=False), key=lambda root: abs(float(root) - x), default=None)
