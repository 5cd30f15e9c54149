"""Read integers, and lists and matrices of them."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, repeat
from typing import Any, SupportsIndex

import numpy as np
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import RingElement

from .containers import as_container, is_container, require_summands, settled
from .scalars import as_sage, library_of, shown

EXAMPLE = "[1, 2]"


def integer(value: Any, name: str, remedy: str = "") -> int:
    """Return ``value`` as an ``int``. ``remedy`` is the advice for a proper fraction."""
    if type(value) is int:
        return value
    if type(value) is Integer:
        return int(value)
    number: Any = value if isinstance(value, (bool, np.bool_)) else as_sage(value)
    if isinstance(number, Rational):
        if number == int(number):
            return int(number)
        raise TypeError(f"{name} must be an integer, not {number}{remedy and '; ' + remedy}")
    if modulus_of(number):
        raise TypeError(
            f"{name} must be an integer, not {number} in {number.parent()}; "
            "choose a representative, as with lift() or lift_centered()"
        )
    if not isinstance(number, (bool, np.bool_)) and not np.ma.is_masked(number):
        try:
            return operator.index(number)
        except (TypeError, ValueError):
            pass
    advice = ""
    if isinstance(value, str):
        advice = "; write the number without quotes"
    elif type(number).__name__.startswith("Real"):
        is_whole = getattr(number, "is_integer", bool)()
        advice = "; write it without a decimal point" if is_whole else remedy and "; " + remedy
    raise TypeError(f"{name} must be an integer, not {shown(value)}{advice}")


def modulus_of(value: object) -> int:
    """Return `n` for a residue modulo `n`, and 0 for anything else."""
    return int(value.parent().characteristic()) if isinstance(value, RingElement) else 0


def residue(value: object, modulus: int, name: str) -> int:
    """Return an integer that matters only modulo ``modulus``; it may be given modulo a multiple of that."""
    own = modulus_of(value)
    if own and own % modulus:
        raise TypeError(f"{name} must be an integer or a residue modulo {modulus}, not {value} modulo {own}")
    return operator.index(value) if own and isinstance(value, SupportsIndex) else integer(value, name)


def natural(value: object, name: str, remedy: str = "") -> int:
    """Return ``value`` as a non-negative ``int``."""
    number = integer(value, name, remedy)
    if number < 0:
        raise ValueError(f"{name} must be non-negative, not {number}")
    return number


def entries(values: Any, name: str, example: str = EXAMPLE) -> list[Any]:
    """Return the entries of a sequence, or of a dict ``{entry: multiplicity}``."""
    if isinstance(values, Mapping) and library_of(values) != "sympy":  # whose polynomials are dicts
        counts = [(key, natural(count, f"the multiplicity of {key}")) for key, count in values.items()]
        require_summands(sum(count for _, count in counts))
        return [key for key, count in counts for _ in range(count)]
    if (found := as_container(values)) is not None:
        require_summands(len(found))
        return list(found)
    if isinstance(values, AbstractSet):
        raise TypeError(f"{name} must be in order, and a set has none; use a list such as {example}")
    advice = ""
    if isinstance(values, (int, Integer)):
        advice = f"; for a single one, write [{values}]" if example == EXAMPLE else ""
    elif hasattr(values, "exponents") and hasattr(values, "constant_coefficient"):
        advice = "; if f is a character, f.monomial_coefficients() gives its weights with their multiplicities"
    raise TypeError(f"{name} must be a list such as {example}, not {shown(values)}{advice}")


def _one_row(values: object, name: str, several: str = "") -> list[Any]:
    """Return the entries of a list, or of a matrix with one row or one column. ``several`` is the advice for more."""
    values = values if type(values) is list else settled(values)
    if isinstance(values, np.ndarray) and values.ndim == 2:
        if 1 not in values.shape:
            raise TypeError(
                f"the {name}s must be one row, not a {values.shape[0]} by {values.shape[1]} matrix{several}"
            )
        values = values.ravel()
    found = entries(values, f"the {name}s")
    if several and found and type(found[0]) not in (int, Integer) and is_container(settled(found[0])):
        raise TypeError(f"each {name} must be an integer, not {shown(found[0])}{several}")
    return found


def integers(values: object, name: str, remedy: str = "", several: str = "") -> tuple[int, ...]:
    """
    Return a list of integers as a tuple. ``name`` is the singular, such as ``'weight'``.

    ``remedy`` is the advice for a proper fraction, and ``several`` that for a list of lists.
    """
    each = f"each {name}"
    return tuple([integer(value, each, remedy) for value in _one_row(values, name, several and f"; {several}")])


def integer_rows(values: object, name: str, example: str, remedy: str) -> tuple[list[tuple[int, ...]], int]:
    """Return the rows of a matrix of integers, and its number of columns."""
    matrix = settled(values)
    rows = list(map(settled, matrix)) if is_container(matrix) else [None]  # type: ignore[call-overload]
    if not all(map(is_container, rows)):
        raise TypeError(
            f"the {name}s must be a matrix with a row for each circle, as in {example}, not {shown(values)}"
        )
    found = [integers(row, name, remedy) for row in rows]
    if len(lengths := set(map(len, found))) > 1:
        raise ValueError(f"the rows of the matrix must have one length, but they have the lengths {sorted(lengths)}")
    return found, matrix.shape[-1] if isinstance(matrix, np.ndarray) and not found else max(lengths, default=0)


def one_or_several(value: object, name: str) -> list[Any]:
    """Return the entries of a list, or else a list of the value alone."""
    value = value if type(value) in (int, Integer) else settled(value)
    return _one_row(value, name) if is_container(value) else [value]


def read_degree(degree: object, rank: int) -> tuple[int, ...]:
    """Return a degree in ``rank`` variables as a tuple."""
    given = one_or_several(degree, "degree")
    found = tuple([integer(d, "each degree" if given[1:] else "the degree") for d in given])
    if len(found) != rank:
        wanted = "one integer" if rank == 1 else f"a tuple of {rank} integers"
        raise ValueError(f"a degree in this grading is {wanted}, not {found[0] if len(found) == 1 else found}")
    return found


def residues(values: object, moduli: Sequence[int], name: str) -> tuple[int, ...]:
    """Return a list of residues, one for each modulus; the caller checks its length."""
    given = _one_row(values, name)
    return tuple(residue(value, modulus, f"each {name}") for value, modulus in zip(given, chain(moduli, repeat(1))))


def pairs(values: object, name: str, example: str) -> list[tuple[Any, Any]]:
    """Return a list of pairs."""
    found: list[Any] = list(map(settled, entries(values, f"the {name}s", example)))
    for entry in found:
        if not is_container(entry) or len(entry) != 2:
            raise TypeError(f"each {name} must be a pair, as in {example}, not {shown(entry)}")
    return [(first, second) for first, second in found]


def boolean(value: object, name: str) -> bool:
    """Return a flag, which may also be 0 or 1."""
    if not isinstance(value, (bool, np.bool_, int, Integer)) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)
