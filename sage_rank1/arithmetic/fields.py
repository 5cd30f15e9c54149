"""The number fields that matrices need. Each is embedded in the complex numbers, so two of them mix in only one way."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from itertools import count
from math import lcm
from typing import TypeVar

from sage.arith.misc import euler_phi
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import (
    CyclotomicField,
    NumberField,
    NumberField_cyclotomic,
    NumberField_generic,
    QuadraticField,
)
from sage.rings.number_field.number_field_element_base import NumberFieldElement_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, parent
from sage.structure.parent import Parent

from ..reading.floats import Trust, Unrecognised, built_from_floats
from ..reading.matrices import Square
from ..reading.scalars import shown
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from ..runtime.limits import TooLargeError
from ..runtime.threads import require_pari
from .cyclotomic import UCF
from .radicals import as_roots, field_of_roots, from_roots, group_of, radical, roots_in

T = TypeVar("T")

# Arithmetic in a field of a higher degree is too slow for polynomials.
HIGHEST_DEGREE = 64
# Up to this degree, a field gets its canonical polynomial.
CANONICAL_DEGREE = 12
# The highest degree of a field that floats may stand for.
GUESSED_DEGREE = 4


def _as_rational(number: Scalar) -> Scalar | None:
    """Return a number in the rationals if it is plainly one."""
    home = parent(number)
    if home in (QQ, ZZ, int):
        return QQ(number)
    is_field_element = home is UCF or isinstance(number, NumberFieldElement_base)
    return QQ(number) if is_field_element and number.is_rational() else None


def algebraic(number: Scalar) -> Scalar:
    """Return a user's exact number as a rational, an element of an embedded number field, or one of ``QQbar``."""
    if (rational := _as_rational(number)) is not None:
        return rational
    require_pari("reading an algebraic number")
    home = parent(number)
    if home is UCF:
        return number.to_cyclotomic_field()
    if isinstance(number, NumberFieldElement_base):
        if not home.is_absolute() or home.coerce_embedding() is None:
            raise TypeError(f"the field of {shown(number)} has no embedding in the complex numbers; give it one")
        return number
    try:
        value = QQbar(number)
    except (TypeError, ValueError, NotImplementedError):
        raise TypeError(f"an entry must be rational, algebraic or a float, unlike {shown(number)}") from None
    value.exactify()
    polynomial = value.minpoly()
    if polynomial.degree() == 2 and polynomial.discriminant() > 0:
        sign = 1 if 2 * value.real() > -polynomial[1] else -1
        return (sign * radical(polynomial.discriminant()) - polynomial[1]) / 2
    return QQ(value) if polynomial.degree() == 1 else value


def ball(number: Scalar, bits: int) -> ComplexBall:
    """Return a ball around a number; ``bits`` is the working precision."""
    balls, home = ComplexBallField(bits), parent(number)
    if isinstance(number, NumberFieldElement_base):
        return number.polynomial()(_generator(home, bits)) + balls.zero()
    return balls(QQbar(number) if home is UCF else number)


@cached(256)
def _generator(field: Parent, bits: int) -> ComplexBall:
    return ComplexBallField(bits)(field.gen() if isinstance(field, NumberField_cyclotomic) else _root(field))


@cached(64)
def _root(field: Parent) -> Scalar:
    """Return the generator of a field in ``QQbar``, which refines it by Newton's method."""
    near, polynomial = complex(field.gen()), field.polynomial()
    for doublings in count():
        with suppress(ValueError):  # the roots are too close for this precision
            roots = polynomial.roots(ComplexBallField((100 + 4 * field.degree()) << doublings), multiplicities=False)
            break
    nearest = min(roots, key=lambda root: abs(complex(root.mid()) - near))
    return QQbar.polynomial_root(polynomial, ComplexIntervalField(nearest.parent().precision())(nearest))


def accurate(number: Scalar, bits: int) -> ComplexBall:
    """Return a ball with so many correct bits, relative to the size of a number."""
    precision = bits + 32
    enclosure = ball(number, precision)
    while enclosure.accuracy() < bits:
        precision *= 2
        enclosure = ball(number, precision)
    return enclosure


def as_complex(number: Scalar) -> complex:
    """Return the nearest double, however much the coordinates of a number cancel."""
    if (rational := _as_rational(number)) is not None:
        return complex(float(rational))
    near = accurate(number, 56)
    return complex(*[0.0 if part.contains_zero() else float(part) for part in (near.real(), near.imag())])


def _separating(polynomial: Polynomial) -> int:
    """Return a number of bits that tells the roots of an irreducible polynomial apart, by Mahler's bound."""
    degree, integral = polynomial.degree(), polynomial * polynomial.denominator()
    return 64 + (degree + 2) * (max([ZZ(c).nbits() for c in integral]) + 2 * int(degree).bit_length())


@cached(4096)
def _located(field: Parent, home: Parent, number: Scalar) -> Scalar | None:
    """Return an irrational number of ``home`` in a field, or ``None`` if it is not there."""
    polynomial = (QQbar(number) if home is UCF else number).minpoly()
    if field is QQ or field.degree() % polynomial.degree():
        return None
    bits = _separating(polynomial)
    enclosure = accurate(number, bits)
    roots = polynomial.change_ring(field).roots(multiplicities=False)
    return next((root for root in roots if accurate(root, bits).overlaps(enclosure)), None)


@cached(4096)
def _from_gap(field: Parent, number: Scalar) -> Scalar:
    """Convert to a cyclotomic field. Few different numbers occur, and GAP's convert slowly."""
    return field(number)


def _inside(number: Scalar, field: Parent) -> Scalar | None:
    """Return a number in a field, or ``None`` if it is not there."""
    home = parent(number)
    if home is field:
        return number
    if (rational := _as_rational(number)) is not None:
        return field(rational)
    terms = as_roots(number)
    squares = None if terms is None else roots_in(field)
    if terms is not None and squares is not None:
        return from_roots(terms, field) if terms.keys() <= set(squares) else None
    if isinstance(number, NumberFieldElement_base):
        generator = _located(field, home, home.gen())
        if generator is not None:
            return field(number.polynomial()(generator))
    return _located(field, home, number)


def in_field(number: Scalar, field: Parent) -> Scalar:
    """Return a number in a field that holds it."""
    if parent(number) is UCF and (field is QQ or isinstance(field, NumberField_cyclotomic)):
        return _from_gap(field, number)
    element = _inside(number, field)
    if element is None:
        raise TypeError(f"{shown(number)} is not in {field}")
    return element


def _field_of_root(polynomial: Polynomial, root: ComplexBall) -> Parent:
    """Return the field of one root of a monic irreducible polynomial over the integers, in its plainest form."""
    if polynomial.degree() == 2:
        square = ZZ(polynomial.discriminant()).squarefree_part()
        if square != -3:
            return QuadraticField(square, "I" if square == -1 else f"sqrt{square}".replace("-", "_minus"))
    if polynomial.degree() <= CANONICAL_DEGREE:
        canonical = polynomial.parent()(polynomial.__pari__().polredabs())
        plain = NumberField(polynomial, "a")
        images = [
            generator.polynomial()(root) for generator in canonical.change_ring(plain).roots(multiplicities=False)
        ]
        polynomial, root = canonical, max(images, key=lambda z: (round(float(z.real()), 9), float(z.imag())))
    near = root.mid()
    is_real = root.imag().contains_zero()
    field = NumberField(polynomial, "a", embedding=near.real() if is_real else near)
    order = 2 if is_real else field.zeta_order()
    return CyclotomicField(order // 2 if order % 4 else order) if euler_phi(order) == field.degree() else field


def _too_high(degree: int) -> TooLargeError:
    return TooLargeError(f"the exact entries need a number field of degree over {degree}")


def _plainer(home: Parent, number: Scalar) -> Scalar:
    """Return a generator of the field of a number whose discriminant is quick to factor."""
    polynomial = number.minpoly()
    if polynomial.degree() == home.degree():
        return home.gen()
    if max([c.height() for c in polynomial]) > 2**32:
        for subfield, embedding, _ in home.subfields(polynomial.degree()):
            if number in map(embedding, polynomial.change_ring(subfield).roots(multiplicities=False)):
                return embedding(subfield.gen())
    return number


def _may_fit(field: Parent, polynomial: Polynomial, highest: int) -> bool:
    """Return whether a field with some root of an irreducible polynomial has at most the ``highest`` degree."""
    m, n = field.degree(), polynomial.degree()
    if m * n <= highest or lcm(m, n) > highest:
        return m * n <= highest
    return m * min([factor.degree() for factor, _ in polynomial.change_ring(field).factor()]) <= highest


@cached(256)
def _adjoined(field: Parent, home: Parent, number: Scalar, highest: int) -> Parent:
    """Return the field that a field and one more number generate."""
    number = _plainer(home, number) if isinstance(number, NumberFieldElement_base) else number
    polynomial = number.minpoly().change_variable_name("x")
    scale = polynomial.denominator()
    integral = (polynomial(polynomial.parent().gen() / scale) * scale ** polynomial.degree()).monic()
    if field is QQ:
        candidates = [(integral, 0)]
    else:
        if not _may_fit(field, integral, highest):  # a large compositum takes very long
            raise _too_high(highest)
        composita = field.polynomial().change_variable_name("x").__pari__().polcompositum(integral, 1)
        candidates = [(integral.parent()(compositum[0]), ZZ(compositum[3])) for compositum in composita]
    if min([minimal.degree() for minimal, _ in candidates]) > highest:
        raise _too_high(highest)
    bits = 4 * max([_separating(minimal) for minimal, _ in candidates])
    for minimal, k in candidates:
        root = accurate(number, bits) * scale
        if k:
            root += k * accurate(field.gen(), bits)
        if minimal(root).contains_zero():
            if minimal.degree() > highest:
                raise _too_high(highest)
            return _field_of_root(minimal, root)
    raise AssertionError("a number is a root of no factor of its polynomial")


def smallest_field(numbers: Iterable[Scalar], highest: int = HIGHEST_DEGREE) -> Parent:
    """Return the field that some numbers generate. If all are GAP's, it is the smallest cyclotomic one."""
    irrational = list(dict.fromkeys([(parent(c), c) for c in numbers if _as_rational(c) is None]))
    if irrational:
        require_pari("a number field of coefficients")
        if all([home is UCF for home, _ in irrational]):
            return CyclotomicField(lcm(*[c.conductor() for _, c in irrational]))
    given = [algebraic(c) for _, c in irrational]
    group = group_of([d for c in given for d in as_roots(c) or ()], highest)
    if group is None:
        raise _too_high(highest)
    field = field_of_roots(group)
    for number in given:
        if _inside(number, field) is None:
            field = _adjoined(field, parent(number), number, highest)
    # A large field is not reduced, and that which the numbers came in has the shorter polynomial.
    homes = {parent(number) for number in given}
    if len(homes) == 1 and field.degree() > CANONICAL_DEGREE and roots_in(field) is None:
        (home,) = homes
        return home if isinstance(home, NumberField_generic) and home.degree() == field.degree() else field
    return field


def named_apart(field: Parent, taken: Collection[str]) -> Parent:
    """Return a field with the same numbers, whose generator has none of some names."""
    if field is QQ or field.variable_name() not in taken:
        return field
    name = "alpha"
    while name in taken:
        name += "_"
    if isinstance(field, NumberField_cyclotomic):
        return CyclotomicField(field.gen().multiplicative_order(), name)
    return NumberField(field.polynomial(), name, embedding=field.coerce_embedding()(field.gen()))


def matrix_in(m: Matrix, field: Parent) -> Matrix:
    """Return an immutable matrix over a field that holds its entries."""
    entries = m.list() if m.base_ring() in (field, QQ, ZZ) else [in_field(c, field) for c in m.list()]
    return matrix(field, m.nrows(), m.ncols(), entries, sparse=False, immutable=True)


def over_one_field(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Return some matrices over one field: their own if they share it, and else the smallest."""
    rings = {m.base_ring() for m in matrices} - {QQ, ZZ}
    field = smallest_field([c for m in matrices for c in m.list()]) if len(rings) > 1 else next(iter(rings), QQ)
    return [matrix_in(m, field) for m in matrices]


def exact_matrices(given: Sequence[Sequence[Sequence[Scalar]]], highest: int = HIGHEST_DEGREE) -> list[Matrix]:
    """Return the lists of rows that a user gave as matrices over the smallest field."""
    tables = [[list(map(algebraic, row)) for row in rows] for rows in given]
    field = smallest_field([c for rows in tables for row in rows for c in row], highest)
    return [matrix(field, [[in_field(c, field) for c in row] for row in rows], immutable=True) for rows in tables]


def recognised(given: Sequence[Square], trust: Trust) -> list[Matrix]:
    """The same for matrices with floats. Guesses that need a large field are wrong, unless they are cosines."""
    tables = [square.exact(trust) for square in given]
    has_cosines = any([isinstance(parent(c), NumberField_cyclotomic) for rows in tables for row in rows for c in row])
    try:
        return exact_matrices(tables, HIGHEST_DEGREE if has_cosines else GUESSED_DEGREE)
    except TooLargeError:
        raise Unrecognised("the floats match no exact group over a small number field; give exact entries") from None


def from_squares(
    given: Sequence[Square], tolerance: float | None, build: Callable[[list[Matrix]], T], noise: float = 0.0
) -> T:
    """Return what ``build`` makes of a user's matrices. For floats, it is tried on one guess after another."""
    if not any([square.has_floats() for square in given]):
        return build(exact_matrices([square.entries.tolist() for square in given]))
    refusals: dict[tuple[Matrix, ...], ValueError] = {}

    def attempt(trust: Trust) -> T:
        guess = tuple(recognised(given, trust))
        if guess not in refusals:
            try:
                return build(list(guess))
            except TooLargeError:
                raise
            except ValueError as error:
                cause = f"the floats match no exact group: with the nearest simple entries, {error}"
                refusals[guess] = Unrecognised(cause)
        raise refusals[guess]

    return built_from_floats(attempt, tolerance, noise)


def stored(m: Matrix) -> list[list[Scalar]]:
    """Return a matrix in a form that no choice of field enters, for a pickle."""

    def plain(entry: Scalar) -> Scalar:
        rational = _as_rational(entry)
        return QQbar(entry) if rational is None else rational

    return [list(map(plain, row)) for row in m]


def square_root(square: Scalar, field: Parent) -> Scalar:
    """Return the positive root of a rational number, in a field that holds it."""
    return in_field(radical(square), field)
