"""Read lists of square matrices with exact entries. A float is recognised as a simple algebraic number."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from sage.interfaces.abc import GapElement as InterfaceToGap
from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..runtime.kinds import Scalar
from .arrays import Array, Numbers, require_finite
from .floats import DOUBTFUL, Trust, Unrecognised, recognised_real
from .lists import as_container, modulus_of
from .scalars import scalar, shown

# A few operations leave a float with this share of the bits of its type.
SOUND_BITS = 0.75
# The largest entry of a floating matrix must exceed the tolerance so many times.
SIGNAL = 10


class Square(NamedTuple):
    """
    The ``entries`` of a matrix, which are exact or Python's complex numbers; ``name`` is for errors.

    Its floats came in a type with so many ``bits``.
    """

    entries: Array
    name: str
    bits: int

    def has_floats(self) -> bool:
        """Return whether an entry is not exact."""
        return any([isinstance(x, complex) for x in self.entries.flat])

    def doubles(self) -> Array:
        """Return the matrix in complex doubles."""
        return np.array([[complex(x) for x in row] for row in self.entries])

    def rounding(self) -> float:
        """Return how far rounding may have moved an entry."""
        return 2.0 ** (-SOUND_BITS * self.bits) * max(float(abs(self.doubles()).max()), 1)

    def exact(self, trust: Trust) -> list[list[Scalar]]:
        """Return the rows, with the floats recognised."""
        if not self.has_floats():
            return self.entries.tolist()
        trust = trust._replace(tolerance=max(trust.tolerance, self.rounding()))
        if 0 < abs(self.doubles()).max() < max(SIGNAL * trust.tolerance, DOUBTFUL):
            raise Unrecognised(f"the floats of {self.name} are too small to be read; rescale it, or give exact entries")
        return [[self._recognised(x, trust) if isinstance(x, complex) else x for x in row] for row in self.entries]

    def _recognised(self, x: complex, trust: Trust) -> Scalar:
        """Return the exact number that a double stands for."""
        real, imaginary = recognised_real(x.real, trust), recognised_real(x.imag, trust)
        if real is None or imaginary is None:
            raise Unrecognised(
                f"the floats match no exact group: the entry {x if x.imag else x.real} of {self.name} is too far from "
                "every simple algebraic number; give more digits or exact entries, and leave out a factor such as pi"
            )
        return QQbar(real) + QQbar(imaginary) * QQbar.gen() if imaginary else real


def _bits(value: object) -> int:
    """Return the bits of a float's type, up to those of a double."""
    if isinstance(value, np.inexact):
        return min(np.finfo(value.dtype.name).nmant + 1, 53)
    return min(int(value.prec()), 53) if hasattr(value, "prec") and not isinstance(value, Expression) else 53


def _entry(value: object, name: str) -> Scalar | complex:
    """Return an exact number, or a finite double."""
    number = scalar(value, f"each entry of {name}")
    if modulus_of(number):
        raise TypeError(f"each entry of {name} must be a real or complex number, not the residue {number}")
    is_exact = number.is_exact() if isinstance(number, Expression) else number.parent().is_exact()
    if is_exact or (isinstance(number, Expression) and "." not in str(number)):
        return number
    try:
        # A short float of NumPy's keeps the digits that it shows.
        double = complex(str(value) if isinstance(value, np.inexact) else number)
    except (TypeError, ValueError):
        raise TypeError(f"each entry of {name} must be a real or complex number, not {shown(value)}") from None
    require_finite(Numbers(np.array(double), QQ), f"each entry of {name}")
    return double


def read_square(value: Any, name: str) -> Square:
    """Return one square matrix; an element of a Sage group stands for its matrix."""
    if as_container(value) is None and hasattr(value, "matrix"):
        value = value.matrix()
    listed = as_container(value)
    rows = [] if listed is None else list(map(as_container, listed))
    if not rows or any([row is None for row in rows]):
        raise TypeError(f"{name} must be a square matrix, as a list of rows, not {shown(value)}")
    lengths = sorted({len(row) for row in rows if row is not None})
    if lengths != [len(rows)]:
        raise ValueError(f"{name} is not square: it has {len(rows)} rows, of length {' or '.join(map(str, lengths))}")
    entries, bits = np.empty((len(rows), len(rows)), object), 53
    for i, row in enumerate(rows):
        for j, x in enumerate(row if row is not None else ()):
            entries[i, j] = ZZ(x) if type(x) is int else _entry(x, name)
            if isinstance(entries[i, j], complex):
                bits = min(bits, _bits(x))
    return Square(entries, name, bits)


def _generators_in_gap(group: GapElement, name: str) -> list[Any]:
    """Return the matrices that generate one of GAP's groups. A permutation takes basis vector `i` to number `g(i)`."""
    generators = list(group.GeneratorsOfGroup()) or [group.One()]
    if group.IsMatrixGroup():
        return generators
    if not group.IsPermGroup():
        raise TypeError(f"{name} must be a group of matrices or of permutations, not {shown(group)}")
    degree = max(int(group.LargestMovedPoint()), 1)
    return [libgap.PermutationMat(g, degree).TransposedMat() for g in generators]


def read_squares(values: Any, name: str) -> list[Square]:
    """Return a list of square matrices, or the generators of a group of matrices or permutations."""
    if isinstance(values, InterfaceToGap):
        values = libgap(values)
    if isinstance(values, GapElement):
        values = _generators_in_gap(values, name) if values.IsGroup() else values
    elif hasattr(values, "gens") and hasattr(values, "one"):
        # The matrix of a permutation in Sage acts on rows.
        is_permutation = hasattr(values, "domain")
        generators = values.gens() or [values.one()]
        if not hasattr(generators[0], "matrix"):
            raise TypeError(f"{name} must be a group of matrices or of permutations, not {shown(values)}")
        values = [g.matrix().transpose() if is_permutation else g.matrix() for g in generators]
    listed = as_container(values)
    if listed is None:
        raise TypeError(f"{name} must be a list of matrices, not {shown(values)}")
    containers = [(m, as_container(m)) for m in listed]
    listed = [m if container is None or hasattr(m, "nrows") else container for m, container in containers]
    rows = listed[0] if len(listed) and isinstance(listed[0], (list, tuple, np.ndarray)) else ()
    if len(rows) and not hasattr(rows[0], "__next__") and as_container(rows[0]) is None:
        raise TypeError(f"{name} must be a list of matrices, but this is one matrix; put it in a list")
    return [read_square(m, f"matrix {i + 1} of {name}") for i, m in enumerate(listed)]
