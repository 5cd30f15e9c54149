"""Cartesian tensors, in the plane and in space."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.misc.functional import sqrt
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..groups.cartesian import Tensor, require_orthogonal, tensor_of
from ..groups.group import RankOneGroup
from ..groups.interface import Summand
from ..modules.graded_module import TargetLike
from ..polynomials.action import action_on
from ..reading.arrays import Array, read_array, times
from ..reading.lists import entries, is_container, natural, settled
from ..reading.tensors import LETTERS, MOST_INDICES, independent_components, layout, whole_tensor
from ..runtime.kinds import Value
from ..runtime.parents import Call, Public, constructor
from ..transvectants import FormSystem, as_rational
from .representation import Representation, listed


def _flags(value: Any, name: str, count: int) -> list[bool]:
    """Read one boolean, or a list with one for each shape."""
    found = list(value) if is_container(value := settled(value)) else [value] * count
    if len(found) != count or not all(isinstance(flag, (bool, np.bool_)) for flag in found):
        raise (ValueError if len(found) != count else TypeError)(
            f"{name} must be True or False, or a list with one for each of the {count} shapes, not {value!r}"
        )
    return list(map(bool, found))


class TensorRep(Representation):
    """
    Cartesian tensors of some shapes. The coordinates are their independent components, named by their indices.

    A shape is index notation, in which round brackets symmetrise and square ones antisymmetrise: ``'i'`` is a vector,
    ``'(ij)'`` a stress, ``'[ij]k'`` the Hall tensor and ``'((ij)(kl))'`` elasticity. Invariants and covariants are
    called on nested lists, Sage matrices or NumPy arrays, which may have leading batch axes.

    INPUT:

    - ``group`` -- ``CircleGroup()`` for SO(2), ``O2Group()``, ``SO3Group()`` or ``O3Group()``
    - ``shapes`` -- one shape, or a list of them
    - ``traceless`` -- (default: ``False``) whether every trace vanishes; a boolean, or one for each shape
    - ``pseudo`` -- (default: ``False``) whether a reflection adds a sign; a boolean, or one for each shape

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = TensorRep(O3Group(), '(ij)'); V
        Representation of O(3) with tensors [(ij)]
        sage: V.hilbert_series()
        1/((1 - t)*(1 - t^2)*(1 - t^3))
        sage: f = V.invariants().gen(); f
        x11 + x22 + x33
        sage: f([[1, 2, 0], [2, 3, 0], [0, 0, 5]])
        9
    """

    _summands: tuple[Tensor, ...]

    if TYPE_CHECKING:

        def __init__(
            self,
            group: RankOneGroup,
            shapes: str | Iterable[str],
            traceless: bool | Iterable[bool] = False,
            pseudo: bool | Iterable[bool] = False,
        ) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass,
        group: RankOneGroup,
        shapes: str | Iterable[str],
        traceless: bool | Iterable[bool] = False,
        pseudo: bool | Iterable[bool] = False,
    ) -> TensorRep:
        require_orthogonal(group)
        given = [shapes] if isinstance(shapes, str) else entries(shapes, "the shapes", "['(ij)', 'i']")
        flags = zip(given, _flags(traceless, "traceless", len(given)), _flags(pseudo, "pseudo", len(given)))
        return cls._from_summands_(group, [tensor_of(group, *own) for own in flags])

    def __reduce__(self) -> Call:
        columns = [[tensor[i] for tensor in self._summands] for i in (1, 2, 3)]
        return Public("TensorRep"), (self._group, *columns)

    def _decomposed(self, summands: Iterable[Summand]) -> Representation:
        return self._group.representation([summand.pair() for summand in summands])

    def _summand_name(self, summand: Tensor, latex: bool) -> str:
        if latex:
            return (r"\tilde" * summand.pseudo + "{T}" + r"^{\circ}" * summand.traceless) + f"_{{{summand.shape}}}"
        return "traceless " * summand.traceless + "pseudo " * summand.pseudo + (summand.shape or "scalar")

    def _contents(self, whole: bool = False) -> str:
        return f"with tensors {listed([self._summand_name(tensor, False) for tensor in self._summands], whole)}"

    def _named(self) -> dict[str, Summand]:
        names = ["trivial", "det"][: self.space.group.finite.size]
        return {name: tensor_of(self._group, "", False, name == "det") for name in names}

    def _target_of(self, k: object) -> Representation:
        rank = natural(k, "a target that is no representation or shape")
        if rank > MOST_INDICES:
            raise ValueError(f"a tensor may have up to {MOST_INDICES} indices, not {rank}")
        return TensorRep(self._group, f"({LETTERS[:rank]})" if rank > 1 else LETTERS[:rank], traceless=True)

    def target(self, W: TargetLike) -> Representation:
        """
        Return the representation that ``W`` names in :meth:`covariants`.

        INPUT:

        - ``W`` -- a representation of the same group; a shape; ``'trivial'``; ``'det'`` for O(2) and O(3); or an
          integer, for the harmonic tensors of that rank

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O3Group(), 'i').target(2)
            Representation of O(3) with tensors [traceless (ij)]
        """
        is_shape = isinstance(W, str) and W not in ("trivial", "det", "all")
        return TensorRep(self._group, str(W)) if is_shape else super().target(W)

    def harmonic_representation(self) -> Representation:
        """
        Return the same representation as a sum of irreducible ones, in a basis of weight vectors.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(SO3Group(), '((ij)(kl))').harmonic_representation()
            Representation of SO(3) with spins [0, 0, 2, 2, 4]
        """
        return self._decomposed(s for tensor in self._summands for part in tensor.harmonics() for s in part.model)

    def harmonic_names(self) -> list[str]:
        """
        Return the names that formulas give the irreducible parts: a letter for the tensor, and then the rank.

        OUTPUT: a list of strings, in the order of :meth:`harmonic_decomposition`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(SO3Group(), '((ij)(kl))').harmonic_names()
            ['H0a', 'H0b', 'H2a', 'H2b', 'H4']
            sage: TensorRep(SO3Group(), ['ij', 'i']).harmonic_names()
            ['A0', 'A1', 'A2', 'B1']
        """
        return [name for name, _ in FormSystem(action_on(self.space)).names]

    def harmonic_decomposition(self, *tensors: object) -> list[Value | Array] | list[list[Value | Array]]:
        """
        Split a tensor into its irreducible parts. They have its shape, are orthogonal, and add up to it.

        INPUT:

        - ``tensors`` -- one tensor for each shape, with any leading batch axes

        OUTPUT: the list of the parts by rising rank; for several tensors, a list of those lists

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O2Group(), 'ij').harmonic_decomposition([[1, 2], [4, 5]])
            [
            [3 0]  [ 0 -1]  [-2  3]
            [0 3], [ 1  0], [ 3  2]
            ]
        """
        point = self._reader()(tensors)
        rest = point.rows
        found: list[list[Value | Array]] = []
        for summand in self._summands:
            own, rest = rest[: summand.dimension()], rest[summand.dimension() :]
            found.append([])
            for part in summand.harmonics():
                image = own - own
                for read, write in zip(part.read, part.write):
                    component = np.sum([own[j] * c for j, c in read.items()], axis=0)
                    for j, share in write.items():
                        image[j] += times(component, as_rational(share))
                found[-1].append(whole_tensor(summand.layout(), image, point.batch, point.as_arrays))
        return found[0] if len(found) == 1 else found

    def from_voigt(self, matrix: object, compliance: bool = False) -> Array:
        """
        Return the fourth-order tensor of a matrix in Voigt's notation, whose rows are 11, 22, 33, 23, 13, 12.

        In the plane they are 11, 22, 12.

        INPUT:

        - ``matrix`` -- a 6 by 6 matrix, or 3 by 3 in the plane, with any leading batch axes
        - ``compliance`` -- (default: ``False``) whether it gives engineering strain from stress, so that it has the
          factors 2 and 4; a stiffness has none

        OUTPUT: a NumPy array, whose entries are exact if those of the matrix are

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O3Group(), '((ij)(kl))')
            sage: M = diagonal_matrix([1, 2, 3, 4, 5, 6])
            sage: V.from_voigt(M)[0, 1, 0, 1], V.from_voigt(M, compliance=True)[0, 1, 0, 1]
            (6, 3/2)
        """
        return to_tensor(self._size(), matrix, 2 if compliance else 0)

    def from_kelvin(self, matrix: object) -> Array:
        r"""
        Return the fourth-order tensor of a matrix in Kelvin's (or Mandel's) notation.

        The rows are those of :meth:`from_voigt`, and each row and column of a shear has a factor `\sqrt 2`.

        INPUT:

        - ``matrix`` -- a 6 by 6 matrix, or 3 by 3 in the plane, with any leading batch axes

        OUTPUT: a NumPy array, whose entries are exact if those of the matrix are

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O3Group(), '((ij)(kl))').from_kelvin(identity_matrix(6))[0, 1, 0, 1]
            1/2
        """
        return to_tensor(self._size(), matrix, 1)

    def to_voigt(self, tensor: object, compliance: bool = False) -> Array:
        """
        Undo :meth:`from_voigt`.

        INPUT:

        - ``tensor`` -- a tensor of the shape ``'(ij)(kl)'``, with any leading batch axes
        - ``compliance`` -- (default: ``False``) whether to put in the factors 2 and 4

        OUTPUT: a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O2Group(), '((ij)(kl))')
            sage: V.to_voigt(V.from_kelvin(identity_matrix(3))).tolist()
            [[1, 0, 0], [0, 1, 0], [0, 0, 1/2]]
        """
        return to_matrix(self._size(), tensor, 2 if compliance else 0)

    def to_kelvin(self, tensor: object) -> Array:
        """
        Undo :meth:`from_kelvin`.

        INPUT:

        - ``tensor`` -- a tensor of the shape ``'(ij)(kl)'``, with any leading batch axes

        OUTPUT: a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O2Group(), '((ij)(kl))')
            sage: V.to_kelvin(V.from_voigt([[2, 1, 1], [1, 2, 0], [1, 0, 3]])).tolist()
            [[2, 1, sqrt(2)], [1, 2, 0], [sqrt(2), 0, 6]]
        """
        return to_matrix(self._size(), tensor, 1)

    def _size(self) -> int:
        """Return the dimension of the plane or space that the tensors live in."""
        return tensor_of(self._group, "i", False, False).dimension()


# Voigt's and Kelvin's matrices of a fourth-order tensor. A shear row or column has the factor `\sqrt 2^{power}`.


ROWS = {2: [(0, 0), (1, 1), (0, 1)], 3: [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]}


def _plain(x: Value) -> Value:
    """Return a symbolic rational number as a rational."""
    return QQ(x) if isinstance(x, Expression) and x.is_numeric() and x.is_exact() and x in QQ else x


def _weighted(matrix: Array, size: int, power: int) -> Array:
    """Multiply each shear row and column by a power of the square root of 2."""
    shears = np.array([a != b for a, b in ROWS[size]], int)
    powers = power * (shears[:, None] + shears)
    if matrix.dtype != object:
        return matrix * 2.0 ** (powers / 2)

    def scaled(x: Value, k: int) -> Value:
        if k % 2 and x:
            x = x * sqrt(x.parent()(2) if hasattr(x, "prec") and not isinstance(x, Expression) else Integer(2))
        return _plain(x * QQ(2) ** (int(k) // 2))

    return np.frompyfunc(scaled, 2, 1)(matrix, powers)


def to_tensor(size: int, given: object, power: int) -> Array:
    """Return the tensor of a matrix."""
    (matrix, _, rounding), side = read_array(given, "the matrix"), len(ROWS[size])
    if matrix.shape[-2:] != (side, side):
        raise ValueError(f"the matrix must be {side} by {side}, but the array has the shape {matrix.shape}")
    rows = np.array([[ROWS[size].index((min(i, j), max(i, j))) for j in range(size)] for i in range(size)])
    tensor = _weighted(matrix, size, -power)[..., rows[:, :, None, None], rows]
    # A narrower float keeps its type, which says how much rounding its symmetry is allowed.
    kinds = {"f": (np.float16, np.float32), "c": (np.complex64,)}.get(tensor.dtype.kind, ())
    return next((tensor.astype(kind) for kind in kinds if np.finfo(kind).eps == rounding), tensor)


def to_matrix(size: int, given: object, power: int) -> Array:
    """Return the matrix of a tensor, which must have the minor symmetries."""
    tensor = read_array(given, "the tensor")
    independent_components(layout("(ij)(kl)", False, size), tensor, "the tensor")
    first, second = np.array(ROWS[size]).T
    return _weighted(tensor.values[..., first[:, None], second[:, None], first, second], size, power)
