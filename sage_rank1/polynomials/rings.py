"""Polynomial arithmetic that moves to a slower, *wide* ring before Singular's exponents would overflow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import comb, gcd, prod
from operator import le, sub

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField_cyclotomic
from sage.rings.polynomial.hilbert import first_hilbert_series
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..arithmetic.exponents import Exponent
from ..arithmetic.fields import as_complex
from ..reading.polynomials import terms_of
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.limits import approximately, require
from ..runtime.processes import isolated
from ..runtime.progress import Progress, steps
from ..series.conversions import SINGULAR_EXPONENT, multivariate_ring, require_exponent

# Memory for each term of a power, beside the digits of its coefficient, which grow with the exponent.
BYTES_PER_TERM = 60


def is_wide(ring: MPolynomialRing) -> bool:
    """Return whether a ring holds exponents of any size."""
    return not isinstance(ring, MPolynomialRing_libsingular)


def holding(ring: MPolynomialRing, exponent: int) -> MPolynomialRing:
    """Return ``ring``, or its wide twin if ``exponent`` needs that."""
    require_exponent(exponent)
    if exponent <= SINGULAR_EXPONENT or is_wide(ring):
        return ring
    names = ring.variable_names()
    return PolynomialRing(ring.base_ring(), len(names), names, order=ring.term_order(), implementation="generic")


def polynomial(ring: MPolynomialRing, terms: Mapping[Exponent, Scalar]) -> MPolynomial:
    """Return the polynomial with these terms."""
    return holding(ring, max([max(e, default=0) for e in terms], default=0))(dict(terms))


def monomial(ring: MPolynomialRing, exponent: Exponent) -> MPolynomial:
    """Return one monomial."""
    return polynomial(ring, {exponent: 1})


def aligned(polynomials: Sequence[MPolynomial], degree: int = 0) -> list[MPolynomial]:
    """Return the polynomials in one ring, which also holds ``degree``. Sage would move them to the narrow one."""
    ring = holding(next((f.parent() for f in polynomials if is_wide(f.parent())), polynomials[0].parent()), degree)
    return [f if f.parent() is ring else ring(terms_of(f)) for f in polynomials]


def product(f: MPolynomial, g: MPolynomial) -> MPolynomial:
    """Return the product. Singular ignores interrupts while it multiplies, so a long product goes in pieces."""
    f, g = aligned([f, g], f.total_degree() + g.total_degree())
    step = 1 + 10**6 // max(g.number_of_terms(), 1)
    if f.number_of_terms() <= step:
        return f * g
    terms = list(terms_of(f).items())
    return sum(f.parent()(dict(terms[i : i + step])) * g for i in steps(range(0, len(terms), step), "multiplying"))


def _box(f: MPolynomial, k: int) -> int:
    """Bound the terms of `f^k` by the ranges of some exponents that determine all others."""
    first, *rest = terms_of(f)
    differences = matrix(ZZ, [list(map(sub, e, first)) for e in rest])
    columns = [differences.column(j).list() + [0] for j in differences.pivots()]
    return prod(k * int(max(column) - min(column)) // gcd(*column) + 1 for column in columns)


def power(f: MPolynomial, k: int) -> MPolynomial:
    """Return a power."""
    count, rank = f.number_of_terms(), len(f.variables())
    if count > 1:
        terms = min(comb(k + count - 1, count - 1), comb(k * int(f.total_degree()) + rank, rank))
        if terms > 10**6:
            terms = min(terms, _box(f, k))
        size = terms * (BYTES_PER_TERM + k // 4)
        require(size, f"a power with up to {approximately(terms)} terms", "use a smaller exponent")
    result = f.parent().one()
    for bit in f"{k:b}":
        result = product(result, result)
        result = product(result, f) if bit == "1" else result
    return result


def remainder(f: MPolynomial, groebner_basis: Sequence[MPolynomial]) -> MPolynomial:
    """Return the normal form."""
    if not groebner_basis or not f:
        return f
    f, *basis = aligned([f, *groebner_basis], f.total_degree())
    return _wide_remainder(f, basis) if is_wide(f.parent()) else f.reduce(basis)


def groebner_basis(polynomials: Sequence[MPolynomial], exponent: int = 0, degree: int = 0) -> list[MPolynomial]:
    """Return a Groebner basis, in a ring that holds ``exponent``; for a homogeneous ideal it may stop at ``degree``."""
    if len(polynomials) < 2:
        return list(polynomials)
    polynomials = aligned(polynomials, exponent)
    if is_wide(polynomials[0].parent()):
        return _buchberger(polynomials)
    return list(polynomials[0].parent().ideal(polynomials).groebner_basis("libsingular:std", deg_bound=degree))


def isolated_groebner_basis(polynomials: Sequence[MPolynomial], cheaper: str, degree: int = 0) -> list[MPolynomial]:
    """The same in a child process, where it can be interrupted and keeps to the memory limit."""
    basis = isolated(lambda: list(map(terms_of, groebner_basis(polynomials, 0, degree))), "a Groebner basis", cheaper)
    return [polynomial(polynomials[0].parent(), terms) for terms in basis]


def leading_exponent(f: MPolynomial) -> Exponent:
    """Return the exponent of the leading monomial."""
    return next(iter(terms_of(f.lm())))


def hilbert_numerator(leads: Sequence[Exponent], degrees: Sequence[int]) -> dict[int, int]:
    """Return the series of the quotient by some monomials, times the `1 - t^d` of all variables."""
    if not leads:
        return {0: 1}
    ring = multivariate_ring(QQ, [f"x{i}" for i in range(len(degrees))])
    numerator = first_hilbert_series([monomial(ring, e) for e in leads], tuple(degrees))
    return {e: int(c) for (e,), c in terms_of(numerator).items()}


def normalised(f: MPolynomial) -> MPolynomial:
    """Scale a non-zero polynomial: to coprime integers if it is rational, and else to leading coefficient 1."""
    f = f * ~f.lc()
    return f * f.denominator() if f.base_ring() is QQ else f


def with_radicals(f: MPolynomial) -> MPolynomial:
    """Return a polynomial for print: with square roots, if its coefficients are those and its field hides that."""
    field = f.base_ring()
    if field.degree() <= 2 or isinstance(field, NumberField_cyclotomic):
        return f
    terms = {e: (c, c * c) for e, c in terms_of(f).items()}
    if not all([square.is_rational() and QQ(square) > 0 for _, square in terms.values()]):
        return f
    roots = {e: SR(QQ(square)).sqrt() * (1 if as_complex(c).real > 0 else -1) for e, (c, square) in terms.items()}
    return PolynomialRing(SR, f.parent().ngens(), f.parent().variable_names())(roots)


# Division and Groebner bases in the wide rings. Sage would hand these to a Singular process, which overflows.


def _wide_remainder(f: MPolynomial, basis: Sequence[MPolynomial]) -> MPolynomial:
    """Return the remainder of ``f`` on division by ``basis``."""
    ring, rest = f.parent(), {}
    divisors = [(tuple(g.lm().exponents()[0]), g * ~g.lc()) for g in basis]
    with Progress("dividing") as progress:
        while f:
            exponent, c = tuple(f.lm().exponents()[0]), f.lc()
            for lead, g in divisors:
                if all(map(le, lead, exponent)):
                    # The k-th power of the lead equals that of the tail, so a binomial takes all its steps at once.
                    k = min(e // d for e, d in zip(exponent, lead) if d) if g.number_of_terms() == 2 else 1
                    quotient = ring({tuple(e - k * d for e, d in zip(exponent, lead)): c})
                    f += quotient * (g.lm() - g) ** k - f.lt()
                    break
            else:
                rest[exponent] = c
                f -= f.lt()
            progress.advance()
    return ring(rest)


def _buchberger(polynomials: Sequence[MPolynomial]) -> list[MPolynomial]:
    """Return a Groebner basis, by Buchberger's algorithm."""
    basis: list[MPolynomial] = []
    queue = list(polynomials)
    for candidate in queue:
        f = _wide_remainder(candidate, basis)
        if f:
            for g in basis:
                first, second = (tuple(h.lm().exponents()[0]) for h in (f, g))
                if any(map(min, first, second)):
                    top = tuple(map(max, first, second))
                    left, right = (f.parent()({tuple(map(sub, top, lead)): 1}) for lead in (first, second))
                    queue.append(left * f * g.lc() - right * g * f.lc())
            basis.append(f)
    return basis
