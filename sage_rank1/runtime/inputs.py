"""The one place that reads integers, and lists of them, from users."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from fractions import Fraction
from typing import Any

from sage.rings.rational import Rational

from .limits import approximately, require

BYTES_PER_SUMMAND = 4000


def integer(value: Any, name: str, remedy: str = "") -> int:
    """Return ``value`` as an ``int``. ``remedy`` is the advice for a proper fraction."""
    if type(value) is int:
        return value
    if isinstance(value, (Rational, Fraction)):
        if value == int(value):
            return int(value)
        raise TypeError(f"{name} must be an integer, not {value}{remedy and '; ' + remedy}")
    if not isinstance(value, bool):
        try:
            return operator.index(value)
        except (TypeError, ValueError):
            pass
    advice = ""
    if isinstance(value, str):
        advice = "; write the number without quotes"
    elif isinstance(value, float) or type(value).__name__.startswith(("Real", "float")):
        advice = "; write it without a decimal point" if value % 1 == 0 else remedy and "; " + remedy
    raise TypeError(f"{name} must be an integer, not {value!r}{advice}")


def natural(value: Any, name: str, remedy: str = "") -> int:
    """Return ``value`` as a non-negative ``int``."""
    number = integer(value, name, remedy)
    if number < 0:
        raise ValueError(f"{name} must be non-negative, not {number}")
    return number


def require_summands(count: int) -> None:
    """Refuse a representation too large to list."""
    require(
        count * BYTES_PER_SUMMAND,
        f"a representation with {approximately(count)} or more summands or weights",
        "check the input: even laurent(m) and hilbert_function(d) need that list",
    )


def entries(values: Any, name: str, example: str = "[1, -2]") -> list[Any]:
    """Return the entries of a sequence, or of a dict ``{entry: multiplicity}``."""
    if type(values) in (list, tuple):
        require_summands(len(values))
        return list(values)
    if isinstance(values, Mapping):
        counts = [(key, natural(count, f"the multiplicity of {key}")) for key, count in values.items()]
        require_summands(sum(count for _, count in counts))
        return [key for key, count in counts for _ in range(count)]
    if isinstance(values, AbstractSet):
        raise TypeError(f"{name} must be in order, and a set has none; use a list such as {example}")
    if isinstance(values, range):
        require_summands(max(0, (values.stop - values.start) // values.step))
    if not isinstance(values, (str, bytes, Rational)):
        try:
            iterator = iter(values)
        except TypeError:
            pass
        else:
            found = []
            for entry in iterator:
                found.append(entry)
                if len(found) % 1024 == 0:
                    require_summands(len(found))
            return found
    raise TypeError(f"{name} must be a list such as {example}, not {values!r}")


def integers(values: Any, name: str, remedy: str = "") -> tuple[int, ...]:
    """Return a list of integers as a tuple. ``name`` is the singular, such as ``'weight'``."""
    return tuple(integer(value, f"each {name}", remedy) for value in entries(values, f"the {name}s"))


def pairs(values: Any, name: str, example: str) -> list[tuple[Any, Any]]:
    """Return a list of pairs."""
    found = entries(values, f"the {name}s", example)
    for entry in found:
        if not isinstance(entry, (tuple, list)) or len(entry) != 2:
            raise TypeError(f"each {name} must be a pair, as in {example}, not {entry!r}")
    return [(first, second) for first, second in found]
