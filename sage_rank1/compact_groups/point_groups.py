"""The Sage parent of a point group, in the standard setting or in a user's own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from math import lcm
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..arithmetic.fields import as_complex, exact_matrices, over_one_field, recognised, stored
from ..groups.summand import Summand
from ..reading.arrays import Array
from ..reading.floats import ODDS, Trust, Unrecognised, built_from_floats, cosine, last_digit
from ..reading.matrices import Square, read_squares
from ..reading.tensors import read_tolerance
from ..runtime.kinds import Scalar
from ..runtime.parents import Call, Public, constructor
from .crystal_classes import HALF_TURNS, short_symbol, standard_matrices, stored_symbol
from .group import CompactGroup
from .matrices import GroupOfMatrices
from .mulliken import mulliken_names, plain_name
from .su2 import O3Group, SO3Group

# Floating matrices in general position may generate so many elements.
MOST_ELEMENTS = 1500
# The digits to which a frame in general position is rounded.
DIGITS = 13
# Matrices that were computed from a measured or a relaxed lattice show all digits, but are off by up to this much.
LATTICE_NOISE = 1e-5
# Products of a few matrices are off by so many times more than their entries.
GROWTH = 20
# Whoever names a tolerance vouches for the data, so a guess needs no longer odds than these.
VOUCHED_ODDS = 10


class PointGroup(GroupOfMatrices):
    """
    A closed subgroup of O(3). :class:`TensorRep` and :class:`HarmonicRep` take it; see :ref:`point-groups`.

    INPUT:

    - ``name`` -- a Hermann-Mauguin or Schoenflies symbol, for the standard setting; or a list of orthogonal matrices,
      exact or floating, for the group that they generate. The two groups of the sphere are ``SO3Group()`` and
      ``O3Group()``.
    - ``tolerance`` -- (default: `10^{-5}`, or the last digit shown) how far a float may be from its exact value

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: G = PointGroup('D6h'); G, G.order()
        (Group 6/mmm, 24)
        sage: TensorRep(G, '(ij)').hilbert_series().coefficients(5)
        [1, 2, 5, 10, 19]
        sage: PointGroup([[[0.5, -0.866025404, 0], [0.866025404, 0.5, 0], [0, 0, 1]]]).order()
        6
    """

    _noise = LATTICE_NOISE

    if TYPE_CHECKING:

        def __new__(cls, name: object, tolerance: float | None = None) -> PointGroup: ...

    @constructor
    def __classcall_private__(cls: ClasscallMetaclass, name: object, tolerance: float | None = None) -> CompactGroup:
        if not isinstance(name, str):
            if isinstance(name, Integral):
                raise TypeError(
                    f"a symbol is a string, as in PointGroup('432'), and not the number {name}; for a space group, "
                    "give the symbol of its crystal class"
                )
            return _of_matrices(cls, read_squares(name, "the point group"), read_tolerance(tolerance))
        symbol = short_symbol(name)
        return {"∞∞": SO3Group, "∞∞m": O3Group}[symbol]() if symbol.startswith("∞∞") else cls.__classcall__(cls, symbol)

    def __init__(self, given: str | tuple[Matrix, ...]) -> None:
        self._symbol = given if isinstance(given, str) else None
        finite, lie = standard_matrices(given) if isinstance(given, str) else (given, [])
        matrices = over_one_field([*finite, *lie])
        super().__init__(3, tuple(matrices[: len(finite)]), tuple(matrices[len(finite) :]), self._symbol is not None)

    def __reduce__(self) -> Call:
        if self._symbol is None:
            return Public("PointGroup"), (list(map(stored, self.structure.given[0])),)
        # In a pickle the short symbols have the axis z, so those with the axis y are written in full.
        is_short = self._symbol in ("2", "m", "2/m")
        return Public("PointGroup"), (stored_symbol(self._symbol) if is_short else self._symbol,)

    @cached_method
    def _mulliken_names(self) -> list[str]:
        return mulliken_names(self._finite_structure())

    def _named_summand_(self, name: str) -> Summand | None:
        if self.structure.dimension or (plain := plain_name(name)) is None or plain not in self._mulliken_names():
            return None
        return self.structure.irreducible(self._mulliken_names().index(plain))

    def irreducibles(self) -> dict[str, Parent]:
        """
        Return the irreducible representations of a finite point group, by Mulliken's names; see :ref:`point-groups`.

        OUTPUT: a dict of representations, in the order of the character table

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: sorted(PointGroup('Td').irreducibles()), sorted(PointGroup('C3').irreducibles())
            (['A1', 'A2', 'E', 'T1', 'T2'], ['1E', '2E', 'A'])
        """
        return dict(zip(self._mulliken_names(), super().irreducibles()))

    def irreducible(self, name: str) -> Parent:
        """
        Return the irreducible representation with one of Mulliken's names.

        INPUT:

        - ``name`` -- such as ``'A1g'``, ``"E'"`` or ``'T2'``, for which ``'F2'`` will do

        OUTPUT: a representation

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: G = PointGroup('Td')
            sage: TensorRep(G, 'i').multiplicity(G.irreducible('F2'))
            1
        """
        names = self._mulliken_names()
        if not isinstance(name, str) or (summand := self._named_summand_(name)) is None:
            raise ValueError(f"{self._name()} has the irreducibles {', '.join(sorted(names))}; not {name!r}")
        return self._with_summands_([summand])

    def _survey_key_(self) -> str:
        return f"PointGroup({super()._survey_key_() if self._symbol is None else stored_symbol(self._symbol)})"

    def _name(self, latex: bool = False) -> str:
        if self._symbol is None:
            return r"G \subset \mathrm{O}(3)" if latex else f"the group of order {self.order()} in O(3)"
        if not latex:
            return self._symbol
        text = re.sub(r"^([CDS])(\w+)", r"\1_{\2}", self._symbol.replace("∞", r"\infty "))
        return re.sub(r"-(\d+?)(?=2m|m|-|$)" if self._symbol != "-43m" else "-(4)", r"\\overline{\1}", text)

    def _admits(self, m: Matrix) -> bool:
        if (
            not self.structure.dimension
            or m * m.transpose() != 1
            or any([not QQbar(c).imag().is_zero() for c in m.list()])
        ):
            return False
        # Each coset of the turns about z has one diagonal matrix whose first entry is 1.
        is_axial = not any([m[0, 2], m[1, 2], m[2, 0], m[2, 1]])
        reduced = matrix.diagonal([1, m[:2, :2].det(), m[2, 2]])
        return is_axial and any([self._in_finite_part(reduced * turn) is not None for turn in (1, HALF_TURNS[2])])


def _of_matrices(cls: ClasscallMetaclass, given: Sequence[Square], tolerance: float | None) -> PointGroup:
    """Return the group of some Cartesian matrices."""
    for square in given:
        if len(square.entries) != 3:
            raise ValueError(
                f"{square.name} must have 3 rows, not {len(square.entries)}; for other sizes use MatrixRep"
            )
    if any([square.has_floats() for square in given]):
        return built_from_floats(partial(_of_floats, cls, given), tolerance, LATTICE_NOISE)
    return _checked(cls, given, exact_matrices([square.entries.tolist() for square in given]))


def _of_floats(cls: ClasscallMetaclass, given: Sequence[Square], trust: Trust) -> PointGroup:
    """Return the group of some floating matrices: with simple entries, or else in a frame along its own axes."""
    doubles = [square.doubles() for square in given]
    # Trailing zeros are not shown, so the longest entry tells how many digits there are.
    shown = min(map(last_digit, np.real(doubles).ravel().tolist())) if trust.by_digits else 0
    error = max(trust.tolerance, shown, *[square.rounding() for square in given])
    for square, m in zip(given, doubles):
        if abs(m @ m.T - np.eye(3)).max() > GROWTH * error or abs(m.imag).max() > error:
            raise _not_orthogonal(square)
    with suppress(ValueError):
        # Wrong guesses are told in doubles, since their field would take long to build.
        guesses = [np.array([list(map(as_complex, row)) for row in square.exact(trust)]) for square in given]
        if all([abs(m @ m.T - np.eye(3)).max() < 1e-13 for m in guesses]):
            return _checked(cls, given, recognised(given, trust))
    candidates = _in_own_frames([m.real for m in doubles], error, ODDS if trust.by_digits else VOUCHED_ODDS)
    for matrices in sorted(candidates, key=lambda found: found[0].base_ring().degree()):
        with suppress(ValueError):
            return _checked(cls, given, matrices)
    raise Unrecognised("the floats match no exact point group; give more digits")


def _not_orthogonal(given: Square) -> ValueError:
    return ValueError(
        f"{given.name} is not real and orthogonal. A point group needs Cartesian matrices: convert an operation W in "
        "lattice coordinates, as spglib gives it, to L.T @ W @ inv(L.T), where the rows of L are the lattice vectors"
    )


def _checked(cls: ClasscallMetaclass, given: Sequence[Square], matrices: Sequence[Matrix]) -> PointGroup:
    """Return the group of some exact matrices, which must be orthogonal."""
    for square, m in zip(given, matrices):
        if m * m.transpose() != 1 or any([c not in QQ and not QQbar(c).imag().is_zero() for c in m.list()]):
            raise _not_orthogonal(square)
    return cls.__classcall__(cls, tuple(matrices))


def _elements(generators: Sequence[Array], apart: float) -> list[Array]:
    """Return the products of some floating rotations, or nothing if they have no end. Two are ``apart``, or equal."""
    found = [np.eye(3)]
    for m in found:
        for new in [m @ generator for generator in generators]:
            if abs(np.array(found) - new).max(axis=(1, 2)).min() > apart:
                found.append(new)
        if len(found) > MOST_ELEMENTS:
            return []
    return found


def _in_own_frames(generators: Sequence[Array], error: float, odds: float) -> Iterator[list[Matrix]]:
    """
    Iterate over exact matrices near some whose axes are in general position, and whose entries have an ``error``.

    In a frame along two of their axes, the entries are cosines. That frame is rounded to a rational rotation.
    """
    apart = max(GROWTH * error, 1e-3)
    rotations = _elements([m * np.sign(np.linalg.det(m)) for m in generators], apart)
    # Each axis, with the trace of a turn about it.
    axes = [(np.linalg.svd(m - np.eye(3))[2][2], round(np.trace(m) / apart)) for m in rotations[1:]]
    # The more angles there are, the likelier it is that chance brings a number near the cosine of one.
    allowed = min(5 * error, 1 / (odds * (1 + len({trace for _, trace in axes})) ** 2))
    if allowed < error / 2:
        return
    frames = {(a, b): (z, x) for (z, a), (x, b) in product(axes, repeat=2) if abs(z @ x) < apart}
    if axes and not frames:
        z = axes[0][0]
        frames = {(0, 0): (z, np.cross(z, np.eye(3)[np.argmin(abs(z))]))}
    for z, x in list(frames.values())[:12]:
        x = x - (x @ z) * z
        frame = np.array([x, np.cross(z, x), z * np.linalg.norm(x)]).T / np.linalg.norm(x)
        if tables := _as_cosines(frame.T @ np.array(generators) @ frame, lcm(len(rotations), 4), allowed):
            rotation = _rational_rotation(frame)
            yield [matrix(rotation * m * rotation.transpose(), immutable=True) for m in exact_matrices(tables)]


def _as_cosines(matrices: Array, parts: int, allowed: float) -> list[list[list[Scalar]]] | None:
    """
    Return some matrices exactly, if each entry is near the cosine of a multiple of one of so many parts of a turn.
    """
    errors = abs(matrices[..., None] - np.cos(2 * np.pi * np.arange(parts // 2 + 1) / parts))
    if errors.min(axis=-1).max() > allowed:
        return None
    return [[[cosine(Fraction(k, parts)) for k in row] for row in m] for m in errors.argmin(axis=-1).tolist()]


def _rational_rotation(m: Array) -> Matrix:
    """Return a rational rotation near a floating one, by rounding its quaternion."""
    skew = np.array([m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]])
    # Each row is a multiple of the quaternion.
    table = np.block([[1 + np.trace(m), skew], [skew[:, None], m + m.T + (1 - np.trace(m)) * np.eye(3)]])
    row = table[np.argmax(np.diag(table))]
    w, x, y, z = [round(c * 10**DIGITS / abs(row).max()) for c in row]
    cross = matrix(QQ, [[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return 1 + 2 * (w * cross + cross**2) / (w**2 + x**2 + y**2 + z**2)
