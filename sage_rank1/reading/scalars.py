"""Read one number or polynomial, from Sage or from another library, as an element of one of Sage's rings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any

import numpy as np
from cypari2.gen import Gen
from sage.interfaces.interface import InterfaceElement
from sage.libs.gap.element import GapElement
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element_base import NumberFieldElement_base
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.rings.universal_cyclotomic_field import UniversalCyclotomicFieldElement
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, Matrix, RingElement, Vector, coercion_model
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..runtime.kinds import Value
from ..runtime.threads import require_pari

PARI_LISTS = ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST", "t_MAT")


def library_of(value: object) -> str:
    """Return the name of the library of a value's type, so that no library has to be imported to be recognised."""
    return type(value).__module__.partition(".")[0]


def shown(value: object) -> str:
    """Return a value for a message."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 100 else f"this {type(value).__name__.removesuffix('_with_category')}"


def as_sage(value: Any) -> Any:
    """Return another library's number or polynomial as Sage's, and anything else as it is."""
    if isinstance(value, (InterfaceElement, GapElement)):
        try:
            return value.sage()
        except (NotImplementedError, NameError):
            raise TypeError(f"Sage cannot read {shown(value)}; give a number or a list of numbers") from None
    if isinstance(value, Element):
        return value
    if isinstance(value, QuadraticForm):
        return value.polynomial()
    if isinstance(value, (Fraction, Decimal)):
        with suppress(ValueError, OverflowError):  # a Decimal may be infinite
            numerator, denominator = value.as_integer_ratio()
            return Integer(numerator) if denominator == 1 else Rational((numerator, denominator))
    convert = BY_LIBRARY.get(library_of(value), py_scalar_to_element)
    return convert(value)


def _from_numpy(value: Any) -> object:
    if isinstance(value, np.poly1d):
        return _in_one_variable(value.coeffs[::-1], value.variable)
    if type(value).__module__.startswith("numpy.polynomial"):
        # This undoes another basis, and a domain that is not the window.
        return _in_one_variable(value.convert(kind=np.polynomial.Polynomial).coef, value.symbol)
    if isinstance(value, (np.ndarray, np.generic)) and not value.ndim and not np.ma.is_masked(value):
        plain = {"f": float, "c": complex, "i": int, "u": int, "b": int}.get(value.dtype.kind)
        if plain:
            return py_scalar_to_element(plain(value))
        if value.dtype == object:
            return as_sage(value.item())
    return value


def _from_sympy(value: Any) -> object:
    if getattr(value, "is_Poly", False):
        modulus = value.domain.characteristic() if value.domain.is_FiniteField else 0
        return _from_terms(value.as_dict(), list(map(str, value.gens)), modulus)
    if type(value).__name__ == "PolyElement":
        return _from_sympy(value.as_expr().as_poly(*value.ring.symbols, domain=value.ring.domain))
    is_container = hasattr(value, "shape") or type(value).__name__ == "Tuple"
    return value._sage_() if hasattr(value, "_sage_") and not is_container else value


def _from_flint(value: Any) -> object:
    kind = type(value).__name__
    if kind in ("fmpz", "fmpq"):
        return as_sage(Fraction(int(value.numerator), int(value.denominator)))
    if kind == "nmod":
        return Zmod(value.modulus())(int(value))
    if kind in ("fmpz_poly", "fmpq_poly", "nmod_poly"):
        return _in_one_variable(value.coeffs(), "x")
    if kind == "fmpz_mod_poly":
        return Zmod(int(value.modulus()))["x"](list(map(int, value.coeffs())))
    if kind in ("fmpz_mpoly", "fmpq_mpoly", "nmod_mpoly", "fmpz_mod_mpoly"):
        context = value.context()
        return _from_terms(value.to_dict(), context.names(), int(context.modulus()) if "mod" in kind else 0)
    return value


def _from_mpmath(value: Any) -> object:
    if not hasattr(value, "_mpf_") and not hasattr(value, "_mpc_"):
        return value
    field = RealField(value.context.prec)
    # Through text, since older versions of Sage and of mpmath do not know each other's numbers.
    parts = [field(value.context.nstr(part, field.precision())) for part in (value.real, value.imag)]
    return parts[0] if hasattr(value, "_mpf_") else ComplexField(field.precision())(*parts)


def _from_pari(value: Any) -> object:
    if not isinstance(value, Gen) or value.type() in PARI_LISTS:
        return value
    require_pari("reading one of its numbers")
    if value.type() == "t_POL":
        names = list(map(str, value.variables()))
        if len(names) == 1:
            return _in_one_variable(value.Vecrev(), names[0])
        return value.sage({name: SR.var(name) for name in names})
    return Zmod(Integer(value.mod()))(value.lift()) if value.type() == "t_INTMOD" else value.sage()


BY_LIBRARY = {
    "numpy": _from_numpy,
    "sympy": _from_sympy,
    "flint": _from_flint,
    "mpmath": _from_mpmath,
    "cypari2": _from_pari,
}


def _in_one_variable(coefficients: Iterable[object], name: str) -> Value:
    """Return the polynomial with these coefficients, in rising degree."""
    ring, values = in_one_ring([scalar(c, "each coefficient") for c in coefficients])
    return PolynomialRing(ring, name)(values)


def _from_terms(terms: dict[tuple[int, ...], object], names: Sequence[str], modulus: int) -> Value:
    """Return the polynomial with these terms, whose coefficients are residues unless ``modulus`` is 0."""
    given = [Zmod(modulus)(int(c)) if modulus else scalar(c, "each coefficient") for c in terms.values()]  # type: ignore[call-overload]
    ring, values = in_one_ring(given)
    return PolynomialRing(ring, len(names), names)({tuple(map(int, e)): c for e, c in zip(terms, values)})


def is_scalar(value: object) -> bool:
    """Return whether a value of Sage's is an element of a ring, and no vector or matrix."""
    if isinstance(value, (RingElement, Expression)):
        return True
    # Some rings, such as the universal enveloping ones, say so only through their category.
    is_element = isinstance(value, Element) and not isinstance(value, (Matrix, Vector))
    return is_element and hasattr(value.parent(), "characteristic") and hasattr(value.parent(), "one")  # type: ignore[attr-defined]


def scalar(value: object, name: str) -> Value:
    """Return an element of a ring. ``name`` says what it is for, as in ``'each coordinate'``."""
    element = as_sage(value)
    if is_scalar(element):
        return element
    if value is None or np.ma.is_masked(value) or type(value).__name__ in ("NAType", "NaTType"):
        raise ValueError(f"{name} must have a value, but one is missing; fill it in, or leave that point out")
    advice = ""
    if isinstance(value, str):
        advice = "; write it without quotes"
    elif isinstance(value, Number):
        advice = "; convert it"
    raise TypeError(f"{name} must be a number or an element of a ring, not {shown(value)}{advice}")


def _common_ring(values: Sequence[Value]) -> Parent | None:
    try:
        return coercion_model.common_parent(*{value.parent() for value in values})
    except TypeError:
        return None


def _embedded(value: Value) -> Value:
    """Return an algebraic number where Sage can mix it with those of other fields, and with floating ones."""
    if not isinstance(value, (NumberFieldElement_base, UniversalCyclotomicFieldElement)):
        return value
    if value.is_rational():
        return QQ(value)
    require_pari("mixing algebraic numbers with others")
    with suppress(TypeError, ValueError):  # a field without an embedding
        number = QQbar(value)
        return number if number.imag() else AA(number.real())
    return value


def in_one_ring(values: Sequence[Value]) -> tuple[Parent, list[Value]]:
    """Return a ring that holds some elements, and those elements in it."""
    ring = _common_ring(values) if values else ZZ
    if ring is None or not hasattr(ring, "one"):
        values = list(map(_embedded, values))
        ring = _common_ring(values)
    if ring is None and any(value.parent().characteristic() for value in values):
        ring = _common_ring([value for value in values if value.parent() is not QQ])  # fractions reduce
    if ring is None:
        # Sage does not join rings with different variables by itself.
        rings = [home for home in dict.fromkeys(value.parent() for value in values) if hasattr(home, "monomial")]
        names = list(dict.fromkeys(name for home in rings for name in home.variable_names()))
        base = _common_ring([v.base_ring().one() if v.parent() in rings else v for v in values])
        if not names or base is None:
            first, second, *_ = dict.fromkeys(value.parent() for value in values)
            raise TypeError(f"the values lie in no common ring: some are in {first}, and some in {second}")
        ring = PolynomialRing(base, len(names), names)
    return ring, [value if value.parent() is ring else ring(value) for value in values]
