"""Cartesian tensors in the plane and in space, and real spherical harmonics."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sized
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.structure.element import Vector

from ..compact_groups.circle import CircleGroup, O2Group
from ..compact_groups.group import RankOneGroup
from ..compact_groups.point_groups import PointGroup
from ..compact_groups.su2 import O3Group, RotationGroup
from ..generators.transvectants import FormSystem, as_rational
from ..groups.interface import Space
from ..groups.summand import Summand
from ..modules.graded_module import TargetLike
from ..polynomials.action import Action
from ..reading.arrays import Array, read_array, times
from ..reading.lists import entries, integer, is_container, natural, pairs, require_summands, settled
from ..reading.points import as_tensors, is_array
from ..reading.scalars import library_of
from ..reading.tensors import LETTERS, MOST_INDICES, Layout, nearest, whole_tensor
from ..reading.voigt import to_matrix, to_tensor
from ..runtime.kinds import IntegerLike, Value
from ..runtime.limits import approximately, require
from ..runtime.parents import Call, Public, constructor
from ..summands.rank_one import RankOne
from ..summands.real_harmonics import RealHarmonics, real_harmonics
from ..summands.restricted import Restricted
from ..summands.tensors import Tensor, tensor_of
from .representation import Representation, holds, listed


def _flags(value: Any, name: str, count: int, kinds: tuple[type, ...] = ()) -> list[Any]:
    """Read one boolean, or a list with one for each shape. Some more ``kinds`` of value may be allowed."""
    found = list(value) if is_container(value := settled(value)) else [value] * count
    if len(found) != count or not all(isinstance(flag, (bool, np.bool_, *kinds)) for flag in found):
        raise (ValueError if len(found) != count else TypeError)(
            f"{name} must be True or False{', or pairs of indices' * bool(kinds)}, "
            f"or a list with one for each of the {count} shapes, not {value!r}"
        )
    return [flag if isinstance(flag, kinds) else bool(flag) for flag in found]


class CartesianRep(Representation):
    """
    The base class of tensors and of harmonics, under a group of rotations and reflections.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: HarmonicRep('0e + 2e').hilbert_series() == TensorRep(O3Group(), '(ij)').hilbert_series()
        True
    """

    def _whole(self) -> RankOne:
        """Return the structure of O(3) for a point group, and else that of the group."""
        whole: RankOneGroup = O3Group() if isinstance(self._group, PointGroup) else self._group
        return whole.structure

    def _is_own_notation(self, W: object) -> bool:
        """Return whether a target is text that the constructor reads, and no name."""
        return isinstance(W, str) and W not in ("trivial", "det", "all") and self._group._named_summand_(W) is None

    def _restricted(self, summand: Tensor | RealHarmonics) -> Summand:
        """Return a summand of :meth:`_whole` as one of the group."""
        return Restricted(self._group.structure, summand) if isinstance(self._group, PointGroup) else summand

    def _of_harmonics(self, forms: Iterable[Summand]) -> HarmonicRep:
        """Return the real harmonics that some binary forms of the whole group stand for."""
        inversions = self._whole().finite.generators()
        is_odd = [(form.dimension() // 2, any([e[-1] for f in inversions for e in form.spectrum(f)])) for form in forms]
        return HarmonicRep([(l, -1 if odd else 1) for l, odd in is_odd], self._group)

    def harmonic_representation(self) -> Representation:
        """
        Return the same representation as a sum of irreducible ones, in a basis of weight vectors.

        Under a point group, return it as a :class:`HarmonicRep`.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(SO3Group(), '((ij)(kl))').harmonic_representation()
            Representation of SO(3) with spins [0, 0, 2, 2, 4]
            sage: TensorRep(PointGroup('3m'), 'i(jk)').harmonic_representation()
            Representation of 3m with harmonics 2x1o + 2o + 3o
        """
        forms = [form for summand in self._summands for form in summand.unrestricted().models()]
        return self._of_harmonics(forms) if isinstance(self._group, PointGroup) else self._group._with_summands_(forms)


@holds(Tensor)
class TensorRep(CartesianRep):
    """
    Cartesian tensors of some shapes. The coordinates are their independent components, named by their indices.

    A shape is index notation, in which round brackets symmetrise and square ones antisymmetrise: ``'i'`` is a vector,
    ``'(ij)'`` a stress, ``'[ij]k'`` the Hall tensor and ``'((ij)(kl))'`` elasticity. Invariants and covariants are
    called on nested lists, Sage matrices or NumPy arrays, which may have leading batch axes.

    INPUT:

    - ``group`` -- ``CircleGroup()`` for SO(2), ``O2Group()``, ``SO3Group()``, ``O3Group()`` or a :class:`PointGroup`
    - ``shapes`` -- one shape, or a list of them
    - ``traceless`` -- (default: ``False``) whether every trace vanishes, or the pairs whose traces do, as in ``'ij'``
      or ``'ij,kl'``; or a list of those, with one for each shape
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

    if TYPE_CHECKING:

        def __init__(
            self,
            group: RankOneGroup | PointGroup,
            shapes: str | Iterable[str],
            traceless: bool | str | Iterable[bool | str] = False,
            pseudo: bool | Iterable[bool] = False,
        ) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass,
        group: RankOneGroup | PointGroup,
        shapes: str | Iterable[str],
        traceless: bool | str | Iterable[bool | str] = False,
        pseudo: bool | Iterable[bool] = False,
    ) -> TensorRep:
        if not isinstance(group, (CircleGroup, O2Group, RotationGroup, PointGroup)):
            raise TypeError(
                "the group must be CircleGroup() for SO(2), O2Group(), SO3Group(), O3Group() or a PointGroup, "
                f"not {group!r}"
            )
        given = [shapes] if isinstance(shapes, str) else entries(shapes, "the shapes", "['(ij)', 'i']")
        flags = zip(given, _flags(traceless, "traceless", len(given), (str,)), _flags(pseudo, "pseudo", len(given)))
        empty = cls._from_summands_(group, [])
        return cls._from_summands_(
            group, [empty._restricted(tensor_of(empty._whole(), *description)) for description in flags]
        )

    def _tensors(self) -> list[Tensor]:
        return [cast(Tensor, summand.unrestricted()) for summand in self._summands]

    def __reduce__(self) -> Call:
        columns = [[tensor[i] for tensor in self._tensors()] for i in (1, 2, 3)]
        return Public("TensorRep"), (self._group, *columns)

    def _decomposed(self, summands: Iterable[Summand]) -> Representation:
        return self._group._with_summands_(summands)

    def _from_coordinates(self, coordinates: Vector) -> Value | Array:
        return as_tensors(self.space.blocks(), coordinates)

    def _summand_name(self, summand: Summand, latex: bool) -> str:
        shape, traceless, pseudo = cast(Tensor, summand.unrestricted())[1:4]
        pairs = traceless if isinstance(traceless, str) else ""
        if latex:
            return (
                r"\tilde" * pseudo
                + "{T}"
                + (rf"^{{\circ {pairs}}}" if pairs else r"^{\circ}" * bool(traceless))
                + f"_{{{shape}}}"
            )
        return (
            "traceless " * (traceless is True)
            + "pseudo " * pseudo
            + (shape or "scalar")
            + f" traceless in {pairs}" * bool(pairs)
        )

    def _contents(self, whole: bool = False) -> str:
        return f"with tensors {listed([self._summand_name(tensor, False) for tensor in self._summands], whole)}"

    def _named(self) -> dict[str, Summand]:
        names = ["trivial", "det"][: self._whole().finite.size]
        return {name: self._restricted(tensor_of(self._whole(), "", False, name == "det")) for name in names}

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
        return TensorRep(self._group, str(W)) if self._is_own_notation(W) else super().target(W)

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
        return [name for name, _ in FormSystem(Action(Space(self._whole(), tuple(self._tensors())))).names]

    def harmonic_decomposition(
        self, *tensors: object, tolerance: float | None = None
    ) -> list[Value | Array] | list[list[Value | Array]]:
        """
        Split a tensor into its irreducible parts. They have its shape, are orthogonal, and add up to it.

        INPUT:

        - ``tensors`` -- one tensor for each shape, with any leading batch axes
        - ``tolerance`` -- (default: relative to the rounding) the absolute error allowed in symmetries and traces

        OUTPUT: the list of the parts by rising rank; for several tensors, a list of those lists

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O2Group(), 'ij').harmonic_decomposition([[1, 2], [4, 5]])
            [
            [3 0]  [ 0 -1]  [-2  3]
            [0 3], [ 1  0], [ 3  2]
            ]
        """
        point = self._reader(tolerance=tolerance)(tensors)
        rest = point.rows
        found: list[list[Value | Array]] = []
        for summand in self._tensors():
            block, rest = rest[: summand.dimension()], rest[summand.dimension() :]
            found.append([])
            for part in summand.harmonics():
                image = block - block
                for read, write in zip(part.read, part.write):
                    component = np.sum([block[j] * c for j, c in read.items()], axis=0)
                    for j, share in write.items():
                        image[j] += times(component, as_rational(share))
                found[-1].append(whole_tensor(summand.layout(), image, point.batch, point.as_arrays))
        return found[0] if len(found) == 1 else found

    def project(self, *tensors: object) -> Value | Array | tuple[Value | Array, ...]:
        """
        Return the nearest tensor that has this representation's symmetries and traces.

        INPUT:

        - ``tensors`` -- any tensor of the right size for each shape, with any leading batch axes

        OUTPUT: a tensor, or for several shapes a tuple of them

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O2Group(), '(ij)', traceless=True).project([[1, 2], [4, 5]])
            [-2  3]
            [ 3  2]
        """
        if len(tensors) != len(self._summands):
            raise TypeError(f"give a tensor for each of the {len(self._summands)} shapes, not {len(tensors)}")
        found = [
            nearest(shape, read_array(tensor, "the tensor"), "the tensor", is_array(tensor))
            for shape, tensor in zip(self._layouts(), tensors)
        ]
        return found[0] if len(found) == 1 else tuple(found)

    def from_voigt(self, matrix: object, compliance: bool = False, shape: str | None = None) -> Array:
        """
        Return the tensor of a vector or a matrix in Voigt's notation, in which 1 to 6 are 11, 22, 33, 23, 13, 12.

        In the plane they are 11, 22, 12. By default the entries are the components themselves, as for a stress, a
        stiffness and the piezoelectric `e`. A strain, a compliance and the piezoelectric `d` have a factor 2 for each
        index that is a shear, as engineers write them.

        INPUT:

        - ``matrix`` -- 6 entries, or 3 by 6, or 6 by 6; in the plane 3, 2 by 3, or 3 by 3; with any leading batch axes
        - ``compliance`` -- (default: ``False``) whether the entries have those factors 2 and 4
        - ``shape`` -- (default: that of the tensors) such as ``'(ij)'``, ``'i(jk)'``, ``'(ij)k'`` or ``'(ij)(kl)'``

        OUTPUT: a NumPy array, whose entries are exact if those of the matrix are

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O3Group(), '((ij)(kl))')
            sage: M = diagonal_matrix([1, 2, 3, 4, 5, 6])
            sage: V.from_voigt(M)[0, 1, 0, 1], V.from_voigt(M, compliance=True)[0, 1, 0, 1]
            (6, 3/2)
            sage: TensorRep(O3Group(), '(ij)').from_voigt([1, 2, 3, 4, 5, 6], compliance=True).tolist()
            [[1, 3, 5/2], [3, 2, 2], [5/2, 2, 3]]
        """
        return to_tensor(self._size(), matrix, 2 if compliance else 0, shape, self._layouts())

    def from_kelvin(self, matrix: object, shape: str | None = None) -> Array:
        r"""
        Return the tensor of a vector or a matrix in Kelvin's (or Mandel's) notation.

        The rows are those of :meth:`from_voigt`, and each row and column of a shear has a factor `\sqrt 2`.

        INPUT:

        - ``matrix`` -- as for :meth:`from_voigt`
        - ``shape`` -- (default: that of the tensors) such as ``'(ij)'``, ``'i(jk)'``, ``'(ij)k'`` or ``'(ij)(kl)'``

        OUTPUT: a NumPy array, whose entries are exact if those of the matrix are

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: TensorRep(O3Group(), '((ij)(kl))').from_kelvin(identity_matrix(6))[0, 1, 0, 1]
            1/2
        """
        return to_tensor(self._size(), matrix, 1, shape, self._layouts())

    def to_voigt(
        self, tensor: object, compliance: bool = False, shape: str | None = None, tolerance: float | None = None
    ) -> Array:
        """
        Undo :meth:`from_voigt`.

        INPUT:

        - ``tensor`` -- a tensor, with any leading batch axes
        - ``compliance`` -- (default: ``False``) whether to put in the factors 2 and 4
        - ``shape`` -- (default: that of the tensors) such as ``'(ij)'``, ``'i(jk)'``, ``'(ij)k'`` or ``'(ij)(kl)'``
        - ``tolerance`` -- (default: relative to the rounding) the absolute error allowed in symmetries and traces

        OUTPUT: a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O2Group(), '((ij)(kl))')
            sage: V.to_voigt(V.from_kelvin(identity_matrix(3))).tolist()
            [[1, 0, 0], [0, 1, 0], [0, 0, 1/2]]
        """
        return to_matrix(self._size(), tensor, 2 if compliance else 0, shape, self._layouts(), tolerance)

    def to_kelvin(self, tensor: object, shape: str | None = None, tolerance: float | None = None) -> Array:
        """
        Undo :meth:`from_kelvin`.

        INPUT:

        - ``tensor`` -- a tensor, with any leading batch axes
        - ``shape`` -- (default: that of the tensors) such as ``'(ij)'``, ``'i(jk)'``, ``'(ij)k'`` or ``'(ij)(kl)'``
        - ``tolerance`` -- (default: relative to the rounding) the absolute error allowed in symmetries and traces

        OUTPUT: a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(O2Group(), '((ij)(kl))')
            sage: V.to_kelvin(V.from_voigt([[2, 1, 1], [1, 2, 0], [1, 0, 3]])).tolist()
            [[2, 1, sqrt(2)], [1, 2, 0], [sqrt(2), 0, 6]]
        """
        return to_matrix(self._size(), tensor, 1, shape, self._layouts(), tolerance)

    def _size(self) -> int:
        """Return the dimension of the plane or space that the tensors live in."""
        return tensor_of(self._whole(), "i", False, False).dimension()

    def _layouts(self) -> list[Layout]:
        return [tensor.layout() for tensor in self._tensors()]


def _read_irreps(irreps: object) -> list[tuple[int, int]]:
    """Return the degree and the sign of each summand, from e3nn's notation or from a list of pairs."""
    if library_of(irreps).startswith(("e3nn", "cuequivariance")):
        is_interleaved = getattr(getattr(irreps, "layout", None), "name", "") == "ir_mul"
        if is_interleaved and re.search(r"(?<![0-9])(?!1x)[0-9]+x[1-9]", str(irreps)):
            raise ValueError(
                "the layout ir_mul interleaves the copies of an irrep, and HarmonicRep keeps each copy together; "
                "give the layout mul_ir, and transpose the data to it"
            )
        irreps = str(irreps)
    if not isinstance(irreps, str):
        given = pairs(irreps, "summand", "[(1, -1)], a degree and the sign of -I; or '2x0e + 1o'")
        found = [(natural(l, "each degree l"), integer(sign, "each sign")) for l, sign in given]
        if wrong := [sign for _, sign in found if sign not in (1, -1)]:
            raise ValueError(f"each sign must be 1 or -1, not {wrong[0]}")
        return found
    found = []
    for term in irreps.split("+") if irreps.strip() else ():
        if not (parts := re.fullmatch(r"\s*(?:([0-9]+)\s*x\s*)?([0-9]+)\s*([eoy])\s*", term)):
            raise ValueError(f"each term must be like '1o' or '16x0e', with a parity e or o; unlike {term.strip()!r}")
        count, l = int(parts[1] or 1), int(parts[2])
        require_summands(len(found) + count)
        found += [(l, {"e": 1, "o": -1, "y": (-1) ** l}[parts[3]])] * count
    return found


@holds(RealHarmonics)
class HarmonicRep(CartesianRep):
    """
    The coefficients of orthonormal real spherical harmonics, with `m` from `-l` to `l`; see :ref:`harmonics`.

    INPUT:

    - ``irreps`` -- e3nn's notation, such as ``'2x0e + 1o + 2e'``; or a list of pairs ``(l, sign)``, where `-I` acts by
      the sign
    - ``group`` -- (default: ``O3Group()``) that, ``SO3Group()`` or a :class:`PointGroup`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = HarmonicRep('0e + 1o + 2e + 3o')
        sage: [len(V.covariants(W).basis_array(3)) for W in ('0e', '1o', '2e')]
        [8, 12, 14]
        sage: HarmonicRep('1o', PointGroup('4mm')).invariants().gens()
        (x2, x1^2 + x3^2, x1^4 + x3^4)
    """

    if TYPE_CHECKING:

        def __init__(
            self,
            irreps: str | Iterable[tuple[IntegerLike, IntegerLike]],
            group: RankOneGroup | PointGroup | None = None,
        ) -> None: ...

    @constructor
    def __classcall_private__(
        cls: ClasscallMetaclass,
        irreps: str | Iterable[tuple[IntegerLike, IntegerLike]],
        group: RankOneGroup | PointGroup | None = None,
    ) -> HarmonicRep:
        group = O3Group() if group is None else group
        if not isinstance(group, (RotationGroup, PointGroup)):
            raise TypeError(f"the group must be O3Group(), SO3Group() or a PointGroup, not {group!r}")
        empty = cls._from_summands_(group, [])
        whole = empty._whole()
        return cls._from_summands_(
            group, [empty._restricted(real_harmonics(whole, *description)) for description in _read_irreps(irreps)]
        )

    def __reduce__(self) -> Call:
        return Public("HarmonicRep"), (self._sum(latex=False, whole=True) if self._summands else "", self._group)

    def _decomposed(self, summands: Iterable[Summand]) -> Representation:
        return self._of_harmonics(summands)

    def _summand_name(self, summand: Summand, latex: bool) -> str:
        name = str(summand.pair()[0])
        return rf"{name[:-1]}\mathrm{{{name[-1]}}}" if latex else name

    def _sum(self, latex: bool, whole: bool) -> str:
        return super()._sum(latex, whole).replace("*", "x").replace(r"\,", r" \times ")

    def _contents(self, whole: bool = False) -> str:
        return f"with harmonics {self._sum(False, whole)}" if self._summands else "with no harmonics"

    def _named(self) -> dict[str, Summand]:
        return {
            name: HarmonicRep(irrep, self._group)._summands[0] for name, irrep in [("trivial", "0e"), ("det", "0o")]
        }

    def _takes_list(self, W: Sized) -> bool:
        return True

    def _target_of(self, k: object) -> Representation:
        if not is_container(k := settled(k)):
            l = natural(k, "a target that is no representation, text or pair")
            if self._whole().finite.size > 1:
                raise TypeError(f"a target needs a parity: give '{l}e' or '{l}o'")
            return HarmonicRep([(l, 1)], self._group)
        is_pair = len(k) == 2 and not is_container(settled(k[0]))  # type: ignore[arg-type, index]
        return HarmonicRep([k] if is_pair else k, self._group)  # type: ignore[arg-type, list-item]

    def target(self, W: TargetLike) -> Representation:
        """
        Return the representation that ``W`` names in :meth:`covariants`.

        INPUT:

        - ``W`` -- a representation of the same group; what the constructor takes; one pair ``(l, sign)``;
          ``'trivial'`` or ``'det'``

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: HarmonicRep('1o').target('2x0e + 2e')
            Representation of O(3) with harmonics 2x0e + 2e
        """
        is_text = self._is_own_notation(W)
        is_theirs = library_of(W).startswith(("e3nn", "cuequivariance"))
        return HarmonicRep(cast(str, W), self._group) if is_text or is_theirs else super().target(W)

    def to_complex(self) -> Array:
        r"""
        Return the unitary matrix that takes the coordinates to the coefficients of the complex harmonics.

        Those have the phase of Condon and Shortley, as SciPy's ``sph_harm_y``, and `m` runs from `-l` to `l`.

        .. MATH::

            c_{l, -m} = (x_{l, m} + i x_{l, -m})/\sqrt 2, \qquad c_{l, m} = (-1)^m (x_{l, m} - i x_{l, -m})/\sqrt 2,
            \qquad m > 0

        OUTPUT: a NumPy array

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: (HarmonicRep('1o').to_complex() @ [0, 1, 2]).round(3).tolist()
            [(1.414+0j), (1+0j), (-1.414+0j)]
        """
        size, start = int(self.dimension()), 0
        require(16 * size**2, f"a matrix of size {approximately(size)}", "convert each summand by itself")
        found = np.zeros((size, size), complex)
        for summand in self._summands:
            end = start + summand.dimension()
            found[start:end, start:end], start = cast(RealHarmonics, summand.unrestricted()).unitary_model()[2], end
        return found + 0
