"""Read weights that may be symbols, and their signs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..reading.lists import entries, integer, integers
from ..reading.scalars import as_sage, in_one_ring, scalar
from ..runtime.kinds import IntegerLike, Integers, Value

# Integers or symbols, as a list or as a dict {weight: multiplicity}.
Weights = Iterable[Value] | Mapping[Value, IntegerLike]


def is_symbolic(value: Value) -> bool:
    """Return whether a value involves a variable."""
    if isinstance(value, Expression):
        return bool(value.variables())
    return hasattr(parent(value), "variable_names") and hasattr(value, "numerator") and value not in QQ


def in_one_field(values: Sequence[Value]) -> list[Value]:
    """Return numbers or symbols in a common field."""
    ring, (_, *elements) = in_one_ring([QQ.one(), *(scalar(value, "each argument") for value in values)])
    return list(map(ring.fraction_field(), elements))


def tidy(value: Value) -> Value:
    """Bring a symbolic rational function to lowest terms."""
    if isinstance(value, Expression) and value.is_rational_expression() and not value.is_trivial_zero():
        value = value.normalize()
        return value if value.is_trivial_zero() else value.factor()
    return value


def read(values: Weights, name: str = "weight") -> list[Value]:
    """Return integers and symbols in a common field."""

    def number(value: Value) -> int:
        is_constant = isinstance(value, (Expression, FractionFieldElement)) or hasattr(value, "variables")
        return integer(QQ(value) if is_constant else value, f"each {name}")

    given = [a if isinstance(a, (bool, float)) else as_sage(a) for a in entries(values, f"the {name}s")]
    return in_one_field([a if is_symbolic(a) else number(a) for a in given])


def sign_of(value: Value) -> int:
    """Return the sign of a weight. Symbols count as positive."""
    if not is_symbolic(value):
        return int(QQ(value).sign())
    if isinstance(value, Expression):
        value = value.fraction(QQ)
    signs = {
        int(c.sign() * d.sign()) for c in value.numerator().coefficients() for d in value.denominator().coefficients()
    }
    if len(signs) > 1:
        raise ValueError(f"the sign of {value} is not plain; give signs=[...], with 1 or -1 for each weight")
    return signs.pop()


def split(weights: Weights, signs: Integers | None = None) -> tuple[list[Value], list[Value]]:
    """Return the negative weights and the positive ones."""
    values = read(weights)
    given = [sign_of(a) for a in values] if signs is None else integers(signs, "sign")
    if any(a.is_zero() for a in values):
        raise ValueError("the formula needs non-zero weights; a weight 0 only multiplies the series by 1/(1 - t)")
    if len(given) != len(values) or not set(given) <= {1, -1}:
        raise ValueError(f"the signs must be 1 or -1 for each of the {len(values)} weights, not {list(given)}")
    if any(not is_symbolic(a) and sign_of(a) != sign for a, sign in zip(values, given)):
        raise ValueError(f"the signs {list(given)} are not those of the weights {values}")
    return [a for a, s in zip(values, given) if s < 0], [a for a, s in zip(values, given) if s > 0]


def absolute(negative: Sequence[Value], positive: Sequence[Value]) -> list[Value]:
    """Return the absolute values of some weights."""
    return [*[-a for a in negative], *positive]


def require_both_signs(negative: Sequence[Value], positive: Sequence[Value]) -> None:
    """Refuse weights of one sign."""
    if not (negative and positive):
        raise ValueError("the formula needs weights of both signs")
