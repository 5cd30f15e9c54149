"""
Recognise a float as a simple algebraic number.

A float is trusted to the digits that it shows, and a full one to its rounding. Of the numbers in that range, the guess
is the one that chance would least often bring so near. Whoever asks must then check the guesses exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from math import acos, cos, pi, prod
from typing import NamedTuple, TypeVar

import numpy as np
from flint import fmpz_mat
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from ..runtime.limits import TooLargeError

T = TypeVar("T")

# A guess is taken if chance would bring so simple a number this near only once in so many times.
ODDS = 200
# Few digits give no such odds. They may still stand for one of the numbers with so few rivals.
FEW_RIVALS = 1000
# The degrees of the algebraic numbers that are tried, and the largest order of a cosine.
DEGREES, LARGEST_ORDER = (2, 3, 4), 360
# The sine of a turn is a cosine of four times its order. Up to this order, few digits may stand for one.
COSINE_ORDER = 80
# A float with fewer decimals than this unit has is taken as exact.
COARSEST_DIGIT = 1e-3
# A long decimal that is this near a far simpler number may be that number with some noise.
DOUBTFUL = 1e-4
# A refusal names the first of these tolerances that would do.
TOLERANCES = (1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3)


class Unrecognised(ValueError):
    """A float is near no simple algebraic number."""


class Choice(Enum):
    """Which of the numbers near a float is taken first."""

    LEAST_LIKELY, SIMPLEST, COSINE = range(3)


class Trust(NamedTuple):
    """
    A way to read floats. Each may be off by the ``tolerance`` and, if one goes ``by_digits``, in its last digit.

    Where the ``choice`` finds no number, the least likely one is taken, unless one ``is_wary``.
    """

    tolerance: float
    by_digits: bool
    choice: Choice
    is_wary: bool = False


class Guess(NamedTuple):
    """How many ``rivals`` a number has that are as simple, its distance from the float, and what builds it."""

    rivals: float
    error: float
    number: Callable[[], Scalar]
    is_long_decimal: bool = False

    def chance(self) -> float:
        """Return how often an arbitrary float would be so near so simple a number."""
        chance = max(self.error, 2.0**-52) * self.rivals
        # A long decimal is more likely some other number, rounded.
        return max(chance, 0.5 / ODDS) if self.is_long_decimal else chance


def last_digit(x: float) -> float:
    """Return how far a number may be from the float that it was rounded or cut to."""
    unit = 10.0 ** int(Decimal(repr(x)).as_tuple().exponent)
    return 0.999 * min(unit, COARSEST_DIGIT)


def cosine(turn: Fraction) -> Scalar:
    """Return the cosine of a part of a whole turn."""
    root = CyclotomicField(turn.denominator).gen() ** turn.numerator
    return (root + ~root) / 2


def _fraction_near(x: float, digits: int) -> Guess:
    """Return the nearest fraction whose denominator has up to so many digits."""
    fraction = Fraction(x).limit_denominator(10**digits)
    is_long_decimal = fraction.denominator > 100 and 10**15 % fraction.denominator == 0
    error = abs(x - fraction) / max(abs(x), 1)
    return Guess(fraction.denominator**2, error, lambda: QQ(fraction.as_integer_ratio()), is_long_decimal)


def _root_near(x: float, degree: int, bits: int) -> Guess:
    """Return a root of a polynomial that lattice reduction finds from so many bits."""
    lattice = [[*(int(i == k) for i in range(degree + 1)), round(x**k * 2**bits)] for k in range(degree + 1)]
    *coefficients, _ = map(int, fmpz_mat(lattice).lll().tolist()[0])
    roots = np.roots(coefficients[::-1])
    error = min(abs(roots[roots.imag == 0] - x), default=np.inf) / max(abs(x), 1)

    def root() -> Scalar:
        return min(ZZ["x"](coefficients).roots(AA, multiplicities=False), key=lambda y: abs(float(y) - x))

    return Guess(prod([2.0 * abs(c) + 2 for c in coefficients]) * 4 ** (degree - 2), error, root)


def _cosine_near(x: float, order: int) -> Guess:
    """Return the nearest cosine of a part of a turn, up to some order."""
    turn = Fraction(acos(x) / (2 * pi)).limit_denominator(order)
    return Guess(4 * turn.denominator**2, abs(cos(2 * pi * turn) - x), lambda: cosine(turn))


@cached(4096)
def _guesses(x: float) -> list[Guess]:
    """Return some simple numbers near a float. Each error is relative to the float, or to 1 if that is more."""
    guesses = [_fraction_near(x, digits) for digits in range(8)]
    if min([guess.chance() for guess in guesses]) > 1e-12:
        guesses += [_root_near(x, degree, bits) for degree in DEGREES for bits in (10, 14, 18, 24, 32, 46)]
        guesses += [_cosine_near(x, order) for order in (12, LARGEST_ORDER) if abs(x) < 1]
    return guesses


@cached(4096)
def recognised_real(x: float, trust: Trust) -> Scalar | None:
    """Return the number that a float stands for: a fraction, a root of a small polynomial, or a cosine."""
    allowed = max(trust.tolerance, last_digit(x) if trust.by_digits else 0) / max(abs(x), 1)
    if trust.choice is not Choice.LEAST_LIKELY:
        simple = [guess for guess in _guesses(x) if guess.error <= allowed and guess.rivals <= FEW_RIVALS]
        if trust.choice is Choice.COSINE and abs(x) < 1:
            cosines = [_cosine_near(x, order) for order in range(1, COSINE_ORDER + 1)]
            simple = [guess for guess in cosines if guess.error <= allowed] or simple
        if simple or trust.is_wary:
            return min(simple, key=lambda guess: guess.rivals).number() if simple else None
    reach = max(allowed, DOUBTFUL) if trust.by_digits else allowed
    near = [guess for guess in _guesses(x) if guess.error <= reach]
    if not trust.by_digits:
        # Any float is a long decimal, so under a tolerance that tells nothing.
        near = [guess for guess in near if not guess.is_long_decimal or guess.rivals * allowed * ODDS <= 1]
    best = min(near, key=Guess.chance, default=None)
    return None if best is None or best.error > allowed or best.chance() * ODDS > 1 else best.number()


def _first_success(build: Callable[[Trust], T], trusts: Sequence[Trust]) -> T:
    """Try each way in turn. If all fail, raise the error of the first."""
    errors = []
    for trust in trusts:
        try:
            return build(trust)
        except TooLargeError:
            raise
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def built_from_floats(build: Callable[[Trust], T], tolerance: float | None, noise: float = 0.0) -> T:
    """
    Return what ``build`` makes of some floats. It raises a ``ValueError`` where its guesses prove wrong.

    Without a ``tolerance``, each float may be off in its last digit or by the ``noise``.
    """
    given = noise if tolerance is None else tolerance
    # Digits may be exact as they stand, while a tolerance says that they are not.
    choices = list(Choice) if tolerance is None else [Choice.SIMPLEST, Choice.LEAST_LIKELY, Choice.COSINE]
    try:
        return _first_success(build, [Trust(given, tolerance is None, choice) for choice in choices])
    except TooLargeError:
        raise
    except ValueError as error:
        refusal = error
    for looser in [value for value in TOLERANCES if value > given]:
        try:
            _first_success(build, [Trust(looser, False, choice, True) for choice in (Choice.SIMPLEST, Choice.COSINE)])
        except ValueError:
            continue
        raise Unrecognised(f"{refusal}. If the floats may be off by that much, tolerance={looser:g} would do") from None
    raise refusal
