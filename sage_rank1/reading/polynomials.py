"""Read polynomials: in given variables, or as forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sage.interfaces.abc import SingularElement
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity
from sage.rings.invariants.invariant_theory import AlgebraicForm
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.lazy_series import LazyModuleElement
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Expression, parent
from sage.symbolic.ring import SR

from ..runtime.kinds import AnyPolynomial, MPolynomialRing, Scalar, Value
from .lists import modulus_of, natural
from .scalars import as_sage, shown

POLYNOMIALS = (Polynomial, MPolynomial, LaurentPolynomial)

Exponent = tuple[int, ...]
Terms = dict[Exponent, Scalar]


def terms_of(polynomial: AnyPolynomial) -> Terms:
    """Return the terms of a Sage polynomial in any number of variables."""
    return {
        tuple(map(int, e)) if hasattr(e, "__len__") else (int(e),): c
        for e, c in polynomial.monomial_coefficients().items()
    }


class AmbiguousNames(TypeError):
    """
    Variables may be meant by name or by position, so no answer is safe: not even that of ``in``.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: QQ['x0, x1'].gen(1) in CircleRep([1, -1]).invariants()
        Traceback (most recent call last):
        ...
        sage_rank1.AmbiguousNames: the variables x0, x1 agree only in part with x1, x2, ...
    """

    __module__ = "sage_rank1"  # a traceback shows no inner path


def require_plain_names(given: Sequence[str], names: Sequence[str]) -> None:
    """Refuse variables of which some are among the ``names`` and some are not."""
    if set(given) & set(names) and set(given) - set(names):
        raise AmbiguousNames(
            f"the variables {', '.join(given)} agree only in part with {', '.join(names)}, so they may be meant by "
            "name or by position; use the same names, as ambient().gens() has them, or only other ones"
        )


def renamed(terms: Mapping[Exponent, object], given: Sequence[str], names: Sequence[str]) -> dict[Exponent, object]:
    """Move terms from the ``given`` variables to ``names``: by name or, if none is shared, by position."""
    if tuple(given) == tuple(names) or (len(given) == len(names) and not set(given) & set(names)):
        return dict(terms)
    if len(given) == len(names) and any(map(any, terms)):
        require_plain_names(given, names)
    named = [{x: k for x, k in zip(given, e) if k} for e in terms]
    foreign = sorted({x for powers in named for x in powers} - set(names))
    if foreign:
        raise TypeError(f"the variables are {', '.join(names) or 'none'}, and {foreign[0]} is not among them")
    return {tuple(powers.get(x, 0) for x in names): c for powers, c in zip(named, terms.values())}


def as_polynomial(value: object) -> AnyPolynomial | None:
    """Return a polynomial of any library, or a fraction or series that is one; ``None`` for other types."""
    f = as_sage(value)
    if isinstance(f, FractionFieldElement):
        if f.denominator() not in f.base_ring():
            raise TypeError(f"{shown(value)} is no polynomial")
        f = f.numerator() / f.base_ring()(f.denominator())
    elif isinstance(f, (PowerSeries, LaurentSeries)) and f.prec() is infinity:
        f = f.polynomial() if isinstance(f, PowerSeries) else f.laurent_polynomial()
    elif isinstance(f, (PowerSeries, LaurentSeries, LazyModuleElement)):
        raise TypeError(f"{shown(value)} is a series and no polynomial; use its polynomial() or truncate(n)")
    if isinstance(f, LaurentPolynomial) and any(k < 0 for e in terms_of(f) for k in e):
        raise TypeError(f"{shown(value)} has a negative exponent, so it is no polynomial")
    return f if isinstance(f, POLYNOMIALS) else None


def read_terms(ring: MPolynomialRing, value: object) -> Terms:
    """Return the terms that ``value`` has as an element of ``ring``. A dict maps exponents to coefficients."""
    field = ring.base_ring()
    given = value if isinstance(value, SingularElement) else as_sage(value)
    if isinstance(given, Expression) and len(given.variables()) <= ring.ngens():
        require_plain_names(list(map(str, given.variables())), ring.variable_names())
    if isinstance(given, (str, Expression, SingularElement)):
        return terms_of(ring(given))
    if isinstance(given, Mapping):
        terms = {tuple(natural(k, "each exponent") for k in e): c for e, c in given.items()}
    elif (f := as_polynomial(given)) is not None:
        if isinstance(f.base_ring().one(), POLYNOMIALS) and not isinstance(f, LaurentPolynomial):
            f = f.parent().flattening_morphism()(f)
        terms = renamed(terms_of(f), f.parent().variable_names(), ring.variable_names())
    else:
        terms = {(0,) * ring.ngens(): given}
    for c in terms.values():
        if isinstance(c, (float, complex)) or hasattr(parent(c), "precision"):
            raise TypeError(f"the coefficients must be exact, unlike those of {shown(value)}")
        if modulus_of(c) or c not in field:
            raise TypeError(f"the coefficients of {shown(value)} are not in {field}")
    return {e: field(c) for e, c in terms.items()}


class Form(NamedTuple):
    """The ``coefficients`` of `X^n, X^{n-1} Y, ..., Y^n`, and the user's ``variables`` that stand for `X, Y`."""

    coefficients: list[Value]
    variables: tuple[Value, ...]


def read_form(value: object, order: int) -> Form:
    """Return a binary form of a positive degree. In one variable it is that at `Y = 1`, so its degree may be lower."""
    given = as_sage(value)
    if isinstance(given, AlgebraicForm) and len(given.variables()) == 2:
        x, y = given.variables()
        return _in_variables(given.form(), [x] if y is None else [x, y], order)
    variables = _form_variables(given.variables()) if isinstance(given, Expression) else ()
    if variables:
        if not all(given.is_polynomial(x) for x in variables):
            raise TypeError(f"{shown(value)} is no polynomial")
        ring = PolynomialRing(SR, len(variables), list(map(str, variables)))
        form = _in_variables(given.polynomial(ring=ring), ring.gens(), order)
        return Form(form.coefficients, (*variables, 1)[:2])
    f = as_polynomial(given)
    variables = () if f is None else _form_variables(f.parent().gens())
    if variables:
        return _in_variables(f, variables, order)
    raise TypeError(
        f"a form of degree {order} is a list of {order + 1} coefficients, or a polynomial in one or two variables "
        f"with any parameters in its base ring, as in QQ['a']['x, y']; not {shown(value)}"
    )


def _form_variables(variables: Sequence[Value]) -> Sequence[Value]:
    """Return those that are the variables of a form: `X, Y` by name, or else all of them if they are at most two."""
    named = [x for name in "XY" for x in variables if str(x) == name]
    if len(variables) <= 2:
        return variables
    return named if len(named) == 2 else ()


def _coefficients(f: AnyPolynomial, variables: Sequence[Value]) -> dict[Exponent, Value]:
    """Return the terms of a polynomial in some of its variables; any others go into the coefficients."""
    ring = f.parent()
    places = [ring.gens().index(x) for x in variables]
    parts: dict[Exponent, Terms] = {}
    for e, c in terms_of(f).items():
        rest = tuple([0 if i in places else k for i, k in enumerate(e)])
        parts.setdefault(tuple([e[i] for i in places]), {})[rest] = c
    return {e: ring(terms) if len(places) < ring.ngens() else next(iter(terms.values())) for e, terms in parts.items()}


def _in_variables(f: AnyPolynomial, variables: Sequence[Value], order: int) -> Form:
    """Read a polynomial as a binary form in some of its variables."""
    terms = _coefficients(f, variables)
    degrees = sorted(set(map(sum, terms)))
    if len(variables) == 1 and degrees and degrees[-1] > order:
        raise ValueError(f"in one variable, a form of degree {order} has at most that degree, not {degrees[-1]}")
    if len(variables) == 2 and set(degrees) - {order}:
        raise ValueError(f"the form must be homogeneous of degree {order}, but its terms have the degrees {degrees}")
    zero = (f.parent() if len(variables) < f.parent().ngens() else f.base_ring()).zero()
    return Form([terms.get((order - i, i)[: len(variables)], zero) for i in range(order + 1)], (*variables, 1)[:2])


def read_coefficients(value: object, monomials: Sequence[Exponent]) -> list[Value]:
    """Return those of a form with these monomials. With one variable fewer, it is the form where the last is 1."""
    given, count, degree = as_sage(value), len(monomials[0]), sum(monomials[0])
    if count == 2:
        return read_form(value, degree).coefficients
    if isinstance(given, AlgebraicForm):
        f, variables = given.form(), [x for x in given.variables() if x is not None]
    else:
        given = given.defining_polynomial() if hasattr(given, "ambient_space") else given
        names = list(map(str, given.variables())) if isinstance(given, Expression) else None
        if names is not None and len(names) in (count, count - 1):
            if not all(given.is_polynomial(x) for x in given.variables()):
                raise TypeError(f"{shown(value)} is no polynomial")
            given = given.polynomial(ring=PolynomialRing(SR, names))
        f = as_polynomial(given)
        variables = [] if f is None else f.parent().gens()
    if len(variables) not in (count, count - 1):
        raise TypeError(
            f"a form of degree {degree} in {count} variables is a list of {len(monomials)} coefficients, or a "
            "polynomial in a ring with those variables and any parameters in its base ring, as in QQ['a']['x, y, z']; "
            f"not {shown(value)}"
        )
    terms = _coefficients(f, variables)
    degrees = sorted(set(map(sum, terms)))
    if max(degrees, default=0) > degree or (len(variables) == count and set(degrees) - {degree}):
        raise ValueError(f"the form must be homogeneous of degree {degree}, but its terms have the degrees {degrees}")
    return [terms.get(e[: len(variables)], f.base_ring().zero()) for e in monomials]
