"""
Say what is a list, and give its entries.

Having a length or an iterator proves nothing: a polynomial iterates over its coefficients from the lowest, and a data
frame over the labels of its columns.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np
from cypari2.gen import Gen
from sage.combinat.combinat import CombinatorialObject
from sage.interfaces.interface import InterfaceElement
from sage.libs.gap.element import GapElement
from sage.structure.element import Element, Matrix, Vector
from sage.structure.factorization import Factorization
from sage.structure.list_clone import ClonableArray, ClonableIntArray

from ..runtime.limits import approximately, fits, require
from .scalars import PARI_LISTS, as_sage, library_of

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
    if (array := _as_array(value)) is not None:
        if np.ma.is_masked(array):
            place = ", ".join(map(str, np.argwhere(np.ma.getmaskarray(array))[0]))
            raise ValueError(
                f"the entry at [{place}] is masked; give it a value with filled(), or leave that point out"
            )
        return np.asarray(array) if array.ndim else None
    # What can be negated is a number or a polynomial of some library.
    if isinstance(value, NO_LISTS) or hasattr(value, "__neg__") or isinstance(value, type):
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
    found: list[object] = []
    try:
        iterator = iter(values)
    except (TypeError, NotImplementedError):
        return None
    for entry in iterator:
        found.append(entry)
        if len(found) % 1024 == 0:
            require_summands(len(found))
    return found


def settled(value: object) -> object:
    """Return a container as :func:`as_container` does, and anything else as it is. An iterator is used up only once."""
    found = None if isinstance(value, OwnVector) else as_container(value)
    return value if found is None else found


def is_container(value: object) -> bool:
    """Return whether a :func:`settled` value is a container."""
    return isinstance(value, (list, tuple, np.ndarray, OwnVector)) and getattr(value, "ndim", 1) > 0
