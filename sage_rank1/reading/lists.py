"""
Read lists, integers, and lists and matrices of integers.

Having a length or an iterator proves nothing: a polynomial iterates over its coefficients from the lowest, and a data
frame over the labels of its columns.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain, repeat
from typing import Any, SupportsIndex

import numpy as np
from cypari2.gen import Gen
from sage.combinat.combinat import CombinatorialObject
from sage.interfaces.interface import InterfaceElement
from sage.libs.gap.element import GapElement
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Element, Matrix, RingElement, Vector
from sage.structure.factorization import Factorization
from sage.structure.list_clone import ClonableArray, ClonableIntArray

from ..runtime.limits import approximately, fits, require
from .reals import whole_float, with_its_precision
from .scalars import PARI_LISTS, as_sage, library_of, shown

BYTES_PER_ENTRY = 4000


class OwnVector:
    """What the reader knows of our vectors. One iterates over its coordinates, and its parent has a ``space``."""

    __iter__: Callable[[], Iterator[object]]


# The only elements of Sage that are lists. The last three are partitions, integer vectors and their like.
SAGE_LISTS = (Vector, Matrix, OwnVector, CombinatorialObject, ClonableArray, ClonableIntArray)
# These iterate, but over characters, keys or factors, or in no order.
NO_LISTS = (str, bytes, Mapping, AbstractSet, Factorization)


def require_summands(count: int) -> None:
    """Refuse a representation too large to list."""
    if not fits(count * BYTES_PER_ENTRY):
        require(
            count * BYTES_PER_ENTRY,
            f"a representation with {approximately(count)} or more summands or weights",
            "check the input: even laurent(m) and hilbert_function(d) need that list",
        )


def as_container(value: Any) -> list[Any] | tuple[Any, ...] | np.ndarray | None:
    """Return an array as NumPy's, with at least one axis; another ordered container as a list; and else ``None``."""
    if isinstance(value, (list, tuple)):
        return value
    if isinstance(value, (InterfaceElement, GapElement)):
        return as_container(as_sage(value))
    if isinstance(value, Matrix):
        return np.fromiter(value.list(), object).reshape(value.dimensions())
    if isinstance(value, Element):
        return list(value) if isinstance(value, SAGE_LISTS) else None
    if isinstance(value, Gen):
        is_list = value.type() in PARI_LISTS
        return None if not is_list else list(value.mattranspose() if value.type() == "t_MAT" else value)
    array = _as_array(value)
    if array is not None:
        if np.ma.is_masked(array):
            place = ", ".join(map(str, np.argwhere(np.ma.getmaskarray(array))[0]))
            raise ValueError(
                f"the entry at [{place}] is masked; give it a value with filled(), or leave that point out"
            )
        return np.asarray(array) if array.ndim else None
    # What can be negated is a number or a polynomial of some library.
    if isinstance(value, NO_LISTS) or hasattr(value, "__neg__") or isinstance(value, type):
        return None
    if hasattr(value, "defining_polynomials") or isinstance(value, QuadraticForm):  # each stands for its polynomial
        return None
    return _listed(value) if isinstance(value, Iterable) or hasattr(value, "__getitem__") else None


def _as_array(value: Any) -> np.ndarray | None:
    """Return the arrays, matrices and tables of all libraries as NumPy's, with no entry rounded."""
    library = library_of(value)
    if isinstance(value, np.ndarray):
        return value
    if library == "numpy":  # a scalar or a polynomial
        return None
    if library == "pandas" and hasattr(value, "to_numpy"):
        # Columns of different kinds would all become floats.
        is_uniform = len(set(getattr(value, "dtypes", [])) if value.ndim > 1 else [0]) == 1
        array = value.to_numpy() if is_uniform else value.astype(object).to_numpy()
        return value.to_numpy(object) if array.dtype.kind == "f" and value.isna().to_numpy().any() else array
    if library == "scipy" and hasattr(value, "toarray"):
        return value.toarray()
    if library in ("sympy", "flint", "mpmath"):
        return np.array(value.tolist(), object) if hasattr(value, "tolist") else None
    return np.asanyarray(value) if hasattr(value, "__array__") else None


def _listed(values: Iterable[object]) -> list[object] | None:
    """Return the entries of what may have no end, under the memory limit."""
    if isinstance(values, range):
        require_summands(max(0, (values.stop - values.start) // values.step))
    listed: list[object] = []
    try:
        iterator = iter(values)
    except (TypeError, NotImplementedError):
        return None
    for entry in iterator:
        listed.append(entry)
        if len(listed) % 1024 == 0:
            require_summands(len(listed))
    return listed


def settled(value: object) -> object:
    """Return a container as :func:`as_container` does, and anything else as it is. An iterator is used up only once."""
    container = None if isinstance(value, OwnVector) else as_container(value)
    return value if container is None else container


def is_container(value: object) -> bool:
    """Return whether a :func:`settled` value is a container."""
    return isinstance(value, (list, tuple, np.ndarray, OwnVector)) and getattr(value, "ndim", 1) > 0


# Read integers, and lists and matrices of them.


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
    whole = whole_float(with_its_precision(value))
    if whole is not None:
        return whole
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
        advice = "; a float so large has lost digits, so give it exactly" if is_whole else remedy and "; " + remedy
    raise TypeError(f"{name} must be an integer, not {shown(value)}{advice}")


def modulus_of(value: object) -> int:
    """Return `n` for a residue modulo `n`, and 0 for anything else."""
    return int(value.parent().characteristic()) if isinstance(value, RingElement) else 0


def residue(value: object, modulus: int, name: str) -> int:
    """Return an integer that matters only modulo ``modulus``; it may be given modulo a multiple of that."""
    given_modulus = modulus_of(value)
    if given_modulus and given_modulus % modulus:
        raise TypeError(f"{name} must be an integer or a residue modulo {modulus}, not {value} modulo {given_modulus}")
    return operator.index(value) if given_modulus and isinstance(value, SupportsIndex) else integer(value, name)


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
    container = as_container(values)
    if container is not None:
        require_summands(len(container))
        return list(container)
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
    row = entries(values, f"the {name}s")
    if several and row and type(row[0]) not in (int, Integer) and is_container(settled(row[0])):
        raise TypeError(f"each {name} must be an integer, not {shown(row[0])}{several}")
    return row


def integers(values: object, name: str, remedy: str = "", several: str = "") -> tuple[int, ...]:
    """
    Return a list of integers as a tuple. ``name`` is the singular, such as ``'weight'``.

    ``remedy`` is the advice for a proper fraction, and ``several`` that for a list of lists.
    """
    each = f"each {name}"
    return tuple([integer(value, each, remedy) for value in _one_row(values, name, several and f"; {several}")])


class Weight(tuple[Integer, ...]):
    """The weight of one coordinate under several circles. So it is known as a column of the matrix of weights."""

    __slots__ = ()

    def __reduce__(self) -> tuple[type[tuple[Integer, ...]], tuple[tuple[Integer, ...]]]:
        return tuple, (tuple(self),)


def integer_rows(values: object, name: str, example: str, remedy: str) -> tuple[list[tuple[int, ...]], int]:
    """Return the rows of a matrix of integers, and its number of columns."""
    matrix = settled(values)
    rows = list(map(settled, matrix)) if is_container(matrix) else [None]  # type: ignore[call-overload]
    if not all(map(is_container, rows)):
        raise TypeError(
            f"the {name}s must be a matrix with a row for each circle, as in {example}, not {shown(values)}"
        )
    table = [integers(row, name, remedy) for row in rows]
    lengths = set(map(len, table))
    if len(lengths) > 1:
        raise ValueError(f"the rows of the matrix must have one length, but they have the lengths {sorted(lengths)}")
    if table and all([isinstance(row, Weight) for row in rows]):
        return list(zip(*table)), len(table)
    # A tall table, or a square one of tuples, may as well list the columns. Only Sage's matrix is beyond doubt.
    width, has_tuples = max(lengths, default=0), all([isinstance(row, tuple) for row in rows])
    is_doubtful = len(table) > width > 0 or (has_tuples and len(table) == width and table != list(zip(*table)))
    if is_doubtful and not isinstance(values, Matrix):
        raise ValueError(
            f"the entries of {shown(values)} may be the rows of the matrix, or the {name} of each coordinate; write "
            "matrix(entries) for a row for each circle, and matrix(entries).T for an entry for each coordinate"
        )
    return table, matrix.shape[-1] if isinstance(matrix, np.ndarray) and not table else max(lengths, default=0)


def one_or_several(value: object, name: str) -> list[Any]:
    """Return the entries of a list, or else a list of the value alone."""
    value = value if type(value) in (int, Integer) else settled(value)
    return _one_row(value, name) if is_container(value) else [value]


def read_degree(degree: object, rank: int) -> tuple[int, ...]:
    """Return a degree in ``rank`` variables as a tuple."""
    given = one_or_several(degree, "degree")
    parts = tuple([integer(d, "each degree" if given[1:] else "the degree") for d in given])
    if len(parts) != rank:
        wanted = "one integer" if rank == 1 else f"a tuple of {rank} integers"
        raise ValueError(f"a degree in this grading is {wanted}, not {parts[0] if len(parts) == 1 else parts}")
    return parts


def residues(values: object, moduli: Sequence[int], name: str) -> tuple[int, ...]:
    """Return a list of residues, one for each modulus; the caller checks its length."""
    given = _one_row(values, name)
    return tuple(residue(value, modulus, f"each {name}") for value, modulus in zip(given, chain(moduli, repeat(1))))


def pairs(values: object, name: str, example: str) -> list[tuple[Any, Any]]:
    """Return a list of pairs."""
    listed: list[Any] = list(map(settled, entries(values, f"the {name}s", example)))
    for entry in listed:
        if not is_container(entry) or len(entry) != 2:
            raise TypeError(f"each {name} must be a pair, as in {example}, not {shown(entry)}")
    return [(first, second) for first, second in listed]


def boolean(value: object, name: str) -> bool:
    """Return a flag, which may also be 0 or 1."""
    if not isinstance(value, (bool, np.bool_, int, Integer)) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)
