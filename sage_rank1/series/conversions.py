"""Between the engine's polynomials and Sage's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import sub
from typing import TYPE_CHECKING

from flint import fmpq
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..arithmetic.divisors import may_be_cyclotomic_product
from ..arithmetic.exponents import Exponent, Terms, collect, primitive
from ..reading.polynomials import terms_of
from ..residues import kernel
from ..residues.arithmetic.dense import Dense, Packed, require_coefficients
from ..residues.arithmetic.fraction import Fraction
from ..residues.arithmetic.sparse import MANY_TERMS, Sparse, require_terms
from ..residues.arithmetic.words import is_for_kernel
from ..runtime.cache import cached
from ..runtime.kinds import AnyPolynomial, MPolynomialRing, Scalar
from ..runtime.limits import TooLargeError, approximately
from ..runtime.progress import steps

if TYPE_CHECKING:
    from sympy import Basic

# A message shows a denominator only if it has fewer terms than this.
SHOWN_TERMS = 100
# Singular's rings, Sage's default in several variables, overflow beyond this exponent.
SINGULAR_EXPONENT = 2**16 - 1
DENSE_DEGREE = 10**7
# A longer list of Python's integers takes nearly as long to make as Sage takes to read it.
LONG_LIST = 1000


def rational(number: fmpq) -> Rational:
    """Return a FLINT rational as a Sage rational."""
    return QQ((int(number.numerator), int(number.denominator)))


def require_exponent(exponent: int) -> None:
    """Refuse what no ring of Sage's in several variables holds."""
    if exponent >= 2**31:
        raise TooLargeError(
            f"an exponent of {approximately(exponent)} is past 2^31, the limit of Sage's polynomials in several "
            "variables; ask for the series and its denominator_factors(), laurent(m) or hilbert_function(d)"
        )


def multivariate_ring(base: Parent, names: Sequence[str], exponent: int = 0) -> MPolynomialRing:
    """Return a ring with the multivariate interface that holds ``exponent``."""
    if exponent > SINGULAR_EXPONENT or not names:
        return PolynomialRing(base, len(names), list(names), implementation="generic")
    return PolynomialRing(base, len(names), list(names))


@cached(64)
def _integer_ring(names: tuple[str, ...], large: bool) -> Parent:
    if len(names) == 1:
        return PolynomialRing(ZZ, names[0], sparse=large)
    return multivariate_ring(ZZ, names, SINGULAR_EXPONENT + 1 if large else 0)


def integer_ring(names: tuple[str, ...], exponent: int = 0) -> Parent:
    """Return the ring over the integers that suits polynomials up to this exponent."""
    return _integer_ring(names, exponent > (DENSE_DEGREE if len(names) == 1 else SINGULAR_EXPONENT))


def ring_of(fraction: Fraction, names: tuple[str, ...]) -> Parent:
    """Return one ring for both the numerator and the denominator."""
    degrees = [sum([e[i] * r for e, r in fraction.factors.items()]) for i in range(len(names))]
    exponent = max(*degrees, *fraction.numerator.top())
    if len(names) == 1 and exponent > DENSE_DEGREE and exponent < 8 * len(fraction.numerator):
        exponent = 0
    return integer_ring(names, exponent)


def to_sage(polynomial: Dense | Sparse | Packed, ring: Parent) -> AnyPolynomial:
    """Return ``polynomial`` in ``ring``."""
    if not polynomial:
        return ring.zero()
    if isinstance(polynomial, Dense) and not ring.is_sparse():
        require_coefficients(polynomial.top()[0] + 1, 0)
        values, unshifted = polynomial.values, None
        if len(values) > LONG_LIST and is_for_kernel(values):
            unshifted = ring.element_class(ring, kernel.dense.Coefficients(values), check=False)
        if unshifted is None or unshifted.degree() != len(values) - 1:
            unshifted = ring.element_class(ring, values.tolist(), check=False)
        return unshifted.shift(polynomial.low) if polynomial.low else unshifted
    require_terms(len(polynomial), ring.ngens())
    require_exponent(max(polynomial.top()) if ring.ngens() > 1 else 0)
    items = polynomial.items()
    return from_terms(dict(steps(items, "converting to Sage") if len(polynomial) > MANY_TERMS else items), ring)


def from_terms(terms: Mapping[Exponent, object], ring: Parent) -> AnyPolynomial:
    """Return the polynomial in ``ring`` with these terms."""
    return ring({e: c for (e,), c in terms.items()} if ring.ngens() == 1 else terms)


def integer_terms(polynomial: AnyPolynomial, names: Sequence[str], scale: Scalar = 1) -> Terms:
    """Return the terms of ``polynomial / scale``, with the exponents of the variables ``names``."""
    variables = polynomial.parent().variable_names()
    terms = {}
    for exponent, coefficient in terms_of(polynomial).items():
        powers = {name: e for name, e in zip(variables, exponent) if e}
        if not powers.keys() <= set(names):
            raise ValueError(f"{polynomial} has variables other than {', '.join(names)}")
        if polynomial.base_ring().characteristic() or not polynomial.base_ring().is_exact():
            raise ValueError(f"a Hilbert series has integer coefficients, not those of {polynomial.base_ring()}")
        if coefficient / scale not in ZZ:
            raise ValueError(f"a Hilbert series has integer coefficients, but {coefficient / scale} occurs")
        terms[tuple(powers.get(name, 0) for name in names)] = int(coefficient / scale)
    return terms


def from_quotient(numerator: AnyPolynomial, denominator: AnyPolynomial, names: Sequence[str]) -> Fraction:
    """Return a quotient of Sage polynomials as a fraction, or say why it is none."""
    rank = len(names)
    shown = denominator if denominator.number_of_terms() < SHOWN_TERMS else f"of degree {denominator.degree()}"
    refusal = ValueError(f"the denominator {shown} divides no product of factors 1 - monomial")
    constant = denominator.constant_coefficient()
    if not constant or any(c / constant not in ZZ for c in denominator.coefficients()):
        raise refusal
    top = Sparse.from_terms(integer_terms(numerator, names, constant), rank)
    # A product of cyclotomic polynomials is a finite product of powers of binomials; peel them off by degree.
    rest = Sparse.from_terms(integer_terms(denominator, names, constant), rank)
    peeled = Sparse.from_terms({(0,) * rank: 1}, rank)
    degree = sum(rest.top())
    if degree < len(rest) ** 2:
        # Peeling is slow to fail on a dense polynomial, so try it first with all variables equal.
        merged = collect((sum(e), c) for e, c in rest.items())
        if not may_be_cyclotomic_product([merged.get(k, 0) for k in range(max(merged) + 1)]):
            raise refusal
    powers: list[tuple[Exponent, int]] = []
    # Each direction has a factor of its own, so together they fit into the degrees of the denominator.
    room, directions = rest.top(), set()
    while difference := rest + peeled.times(-1):
        require_terms(len(difference), rank)
        exponent, c = min(difference.items(), key=lambda term: sum(term[0]))
        if (direction := primitive(exponent)[0]) not in directions:
            directions.add(direction)
            room = tuple(map(sub, room, direction))
        if min(room) < 0 or abs(c) > degree or sum(exponent) > degree * (degree.bit_length() + 1):
            raise refusal
        for _ in range(abs(c)):
            if c < 0:
                peeled = peeled.times_binomial(exponent)
            else:
                rest, top = rest.times_binomial(exponent), top.times_binomial(exponent)
        if c < 0:
            powers.append((exponent, -c))
    return Fraction(top, collect(powers)).compact()


def laurent_ring(names: Sequence[str]) -> Parent:
    """Return the Laurent polynomials over the integers."""
    return LaurentPolynomialRing(ZZ, list(names) if len(names) > 1 else names[0])


def laurent_polynomial(terms: Terms, names: Sequence[str]) -> Element:
    """Return the Laurent polynomial with these terms."""
    reach = max([abs(k) for e in terms for k in e], default=0)
    if len(names) == 1:
        require_coefficients(2 * reach, 0, "a Laurent polynomial")
    elif 2 * reach > SINGULAR_EXPONENT:
        raise TooLargeError(
            f"an exponent of {approximately(reach)} is past the limit of Sage's Laurent polynomials in several "
            "variables; print the series, or use smaller charges"
        )
    return from_terms(terms, laurent_ring(names)) if terms else laurent_ring(names).zero()


def to_sympy(fraction: Fraction, names: Sequence[str]) -> Basic:
    """Return a fraction in SymPy, with its denominator factored."""
    from sympy import Add, Mul, Symbol

    def monomial(exponent: Exponent) -> Basic:
        return Mul(*[Symbol(name) ** e for name, e in zip(names, exponent)])

    numerator = Add(*[c * monomial(e) for e, c in fraction.numerator.items()])
    return Mul(numerator, *[(1 - monomial(e)) ** -r for e, r in fraction.factors.items()])
