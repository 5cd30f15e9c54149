"""The class of all representations, and that of those in which some summands have anticommuting coordinates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Sized
from contextlib import suppress
from functools import reduce
from itertools import groupby, product
from math import prod
from operator import add, methodcaller
from typing import Self, SupportsIndex, TypeVar, cast

import numpy as np
from sage.categories.vector_spaces import VectorSpaces
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.misc.cachefunc import cached_method
from sage.modules.free_module import FreeModule_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Matrix, Vector, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..arithmetic.cyclotomic import UCF, cyclotomic, exact_cyclotomic, universal
from ..compact_groups.circle import CircleGroup
from ..compact_groups.group import CompactGroup, GroupElement
from ..compact_groups.products import ProductGroup
from ..counting.degrees import FugacitiesLike, read_grading
from ..counting.hilbert_function import HilbertFunction
from ..groups import spectra, tori
from ..groups.finite.interface import FiniteElement
from ..groups.interface import Space
from ..groups.spectra import Spectrum
from ..groups.summand import Odd, Summand, spectrum_of
from ..modules.algebra import InvariantAlgebra
from ..modules.classical import CovariantAlgebra
from ..modules.covariants import CovariantModule
from ..modules.graded_module import GradedModule, TargetLike, described
from ..modules.odd import AllMixedCovariants, MixedModule
from ..modules.shell import OnShellAlgebra
from ..polynomials.action import Action
from ..polynomials.decomposition import decomposition
from ..polynomials.fixed_vectors import fixed_vectors
from ..reading.arrays import Array, ReadEntry
from ..reading.lists import BYTES_PER_ENTRY, Weight, integer, integers, natural, read_degree, require_summands, settled
from ..reading.points import PointReader
from ..reading.scalars import as_sage, is_scalar, scalar
from ..runtime.kinds import Degree, DegreeLike, GradingLike, IntegerLike, Integers, RealGradingLike, Scalar, Value
from ..runtime.limits import approximately, require
from ..runtime.parents import NAMES, Call, StoredAsCall, lacks
from ..runtime.screen import Abridged
from ..series.hilbert_series import HilbertSeries
from ..summands.products import outer
from ..summands.spellings import respelt
from .vectors import RepresentationVector, in_own_field

CATEGORY = VectorSpaces(UCF)

# A representation with more runs of equal summands prints only the first and the last few.
PRINTED = 40


def _require_list(count: int) -> None:
    require(count * BYTES_PER_ENTRY, f"a list of {approximately(count)} or more summands", spectra.COUNT_INSTEAD)


def listed(items: Sequence[object], whole: bool) -> str:
    """Return a list as text; a long one is abridged unless it is wanted ``whole``."""
    shown = (
        list(map(str, items))
        if whole or len(items) <= PRINTED
        else [*map(str, items[:8]), "...", *map(str, items[-3:])]
    )
    return f"[{', '.join(shown)}]"


@lacks(
    f"{NAMES} addition_table inject_variables objgen objgens",
    "use basis(), or invariants().ambient() for the coordinates",
)
@lacks("quotient", "every representation is a direct sum; use summands()")
class Representation(Abridged, StoredAsCall, UniqueRepresentation, Parent):
    """
    The base class of the representations. ``V(point)`` is a vector, and for a batch a list of them.

    Equal input gives the same object, and the summands keep the order in which they were given.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = 2 * O2Rep([1]) + O2Rep([], det=1); V
        Representation of O(2) with summands 2*tau_1 + det
        sage: V is O2Rep([1, -1], det=1)
        True
    """

    Element = RepresentationVector

    # The summands, and their names. Other packages read the mathematics from ``space``.

    # Each family names its own kind of summand, in text or in LaTeX.
    _summand_name: Callable[..., str]

    def __init__(self, group: CompactGroup, summands: tuple[Summand, ...]) -> None:
        self._group, self._summands = group, summands
        self.space = Space(group.structure, summands)
        Parent.__init__(self, base=UCF, category=CATEGORY)

    @classmethod
    def _from_summands_(cls, group: CompactGroup, summands: Iterable[Summand]) -> Self:
        """Return the one parent with these summands. Sage calls ``__init__`` only if it does not exist yet."""
        return cls.__classcall__(cls, group, tuple(summands))

    def _like(self, summands: Iterable[Summand]) -> Self:
        """Return the representation of the same kind and group with these summands."""
        return type(self).__base__._from_summands_(self._group, summands)  # type: ignore[union-attr]

    def _parities(self) -> tuple[bool, ...]:
        return tuple([summand.is_odd for summand in self._summands])

    def __reduce__(self) -> Call:
        return methodcaller("representation", [summand.pair() for summand in self._summands]), (self._group,)

    def _survey_key_(self) -> str:
        pairs = [summand.pair() for summand in self._summands]
        summands = [(label, sorted(map(str, chi.items())) if isinstance(chi, dict) else chi) for label, chi in pairs]
        return f"{self._group._survey_key_()}{summands}"

    def group(self) -> CompactGroup:
        """
        Return the group.

        OUTPUT: a group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SemidirectRep([1]).group()
            Group S^1 x| Z/4
        """
        return self._group

    def dimension(self) -> Integer:
        """
        Return the complex dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2], det=1).dimension()
            5
        """
        return Integer(sum(summand.dimension() for summand in self._summands))

    def summands(self) -> list[Self]:
        """
        Return the summands, as representations, in the order in which they were given.

        OUTPUT: a list of representations

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([2], det=1).summands()
            [Representation of O(2) with summands tau_2, Representation of O(2) with summands det]
        """
        return [self._like([summand]) for summand in self._summands]

    def _spectrum(self, f: FiniteElement) -> Spectrum:
        """Return the eigenvalues on the component of the group that ``f`` names."""
        return spectrum_of(self._summands, f)

    def _require_same_group(self, other: object, role: str) -> None:
        if not isinstance(other, Representation):
            raise TypeError(f"{role} must be a representation of {self._group.name()}, not {other!r}")
        if other._group is not self._group and other._group._simple_names_() != self._group._simple_names_():
            name = other._group.name()
            name = f"another group named {name}" if name == self._group.name() else name
            raise ValueError(
                f"{role} must be a representation of the same group, {self._group.name()}, not of "
                f"{name}; build it with V.group().representation(...) or with the constructor of V"
            )

    def _spelt_for(self, group: CompactGroup) -> Representation | None:
        """Return the same coordinates under another spelling of the group, if that has such summands."""
        if group is self._group:
            return self
        summands = [respelt(summand.even(), self.space.group, group.structure) for summand in self._summands]
        if None in summands:
            return None
        return representation_of(group, filter(None, summands))._with_parities(self._parities())

    def _in_one_spelling(self, other: Representation, role: str) -> tuple[Representation, Representation]:
        """Return this and another representation under one group, which if possible is that of this one."""
        self._require_same_group(other, role)
        for group in (self._group, other._group):
            first, second = self._spelt_for(group), other._spelt_for(group)
            if first is not None and second is not None:
                return first, second
        raise NotImplementedError(f"no one spelling of {self._group.name()} holds both; build them on the same group")

    def _sum(self, latex: bool, whole: bool) -> str:
        """Return the summands as a sum, with equal neighbours counted; a long one is abridged."""
        runs = [(summand, sum(1 for _ in run)) for summand, run in groupby(self._summands)]
        shown = runs if whole or len(runs) <= PRINTED else runs[:8] + runs[-3:]
        times = r"\," if latex else "*"
        names = [f"{count}{times}" * (count > 1) + self._summand_name(summand, latex) for summand, count in shown]
        if len(shown) < len(runs):
            names.insert(8, "...")
        return (r" \oplus " if latex else " + ").join(names) or "0"

    def _contents(self, whole: bool = False) -> str:
        """Return the words that follow the group's name in print."""
        return f"with summands {self._sum(False, whole)}" if self._summands else "with no summands"

    def contents(self, whole: bool = False) -> str:
        """
        Return the summands in words, as the representation and its modules print them.

        INPUT:

        - ``whole`` -- (default: ``False``) whether to list every summand of a long representation

        OUTPUT: a string

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SO3Rep([1, 2]).contents()
            'with spins [1, 2]'
        """
        return self._contents(whole)

    def _on_screen(self) -> str:
        return "R" + described(self, whole=False)[1:]

    def _repr_(self) -> str:
        return "R" + described(self, whole=True)[1:]

    def _latex_(self) -> str:
        return self._sum(latex=True, whole=True)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._sum(latex=True, whole=False)}$"

    # Invariants, covariants and the shell

    def _shorthand(self, k: int) -> Summand:
        """Return the summand that the constructor makes of ``[k]``."""
        return self.space.group.summand(k, "trivial")

    def _named(self) -> dict[str, Summand]:
        """Return the targets that have a name."""
        return {"trivial": self.space.group.summand(0, "trivial")}

    def target(self, W: TargetLike) -> Representation:
        """
        Return the representation that ``W`` names in :meth:`covariants`.

        INPUT:

        - ``W`` -- a representation of the same group; ``'trivial'``; ``'det'`` for O(2) and O(3); or an integer `k`,
          for what the constructor makes of ``[k]``; or for a product, a tuple with one of those for each factor

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).target('det'), SO3Rep([1]).target(2)
            (Representation of O(2) with summands det, Representation of SO(3) with spins [2])
        """
        if isinstance(self, MixedRep):  # a shorthand names an even representation
            return self.even().target(W)
        if isinstance(W, str):
            if (irreducible := self._group._named_summand_(W)) is not None:
                return self._group._with_summands_([irreducible])
            if W not in self._named():
                names = ", ".join(map(repr, self._named()))
                raise ValueError(f"unknown target {W!r} for {self._group.name()}; give a representation, or {names}")
            return self._like([self._named()[W]])
        if isinstance(W, (Representation, dict)) or (isinstance(W, list) and not self._takes_list(W)):
            self._require_same_group(W, "the target")
        if not isinstance(W, Representation):
            return self._target_of(W)
        spelt = W._spelt_for(self._group)
        return W if spelt is None else spelt

    def _takes_list(self, W: Sized) -> bool:
        """Return whether a list may be a shorthand."""
        return False

    def _factor_name(self, summand: Summand) -> str:
        """Return the name of a summand within an outer tensor product."""
        return self._summand_name(summand, False)

    def _target_of(self, k: object) -> Representation:
        """Return the target that a shorthand names."""
        return self._like([self._shorthand(integer(k, "a target that is no representation"))])

    @cached_method
    def _constituents(self) -> dict[Summand, int] | None:
        """Return the multiplicity of each irreducible, if the group has a list of those."""
        if all([summand.even().is_plainly_irreducible() for summand in set(self._summands)]):
            return Counter([summand.even() for summand in self._summands])
        with suppress(NotImplementedError):
            return dict(self.space.group.decompose(self._spectrum))
        return None

    def _maps_to(self, other: Representation) -> int:
        """Return the dimension of the linear equivariant maps."""
        if (constituents := self._constituents()) is None:
            return int(self.even().covariants(other.even()).hilbert_function(1))
        return sum([count * constituents.get(summand, 0) for summand, count in other._constituents().items()])

    def multiplicity(self, W: TargetLike) -> Integer:
        """
        Return how often an irreducible representation occurs in this one, whatever its parity.

        INPUT:

        - ``W`` -- an irreducible representation of the same group, or a shorthand as in :meth:`covariants`

        OUTPUT: an integer

        EXAMPLES:

        Four fermions of spin 9/2 have total spin 8 in two ways. For SU(2) a number is twice the spin::

            sage: from sage_rank1 import *
            sage: SU2Rep([9]).exterior_power(4).multiplicity(16)
            2
        """
        source, target = self._in_one_spelling(self.target(W), "the target")
        if target._maps_to(target) != 1:
            raise ValueError(f"a multiplicity is that of an irreducible, unlike the {described(target, False)}")
        return Integer(source._maps_to(target))

    def invariants(self) -> InvariantAlgebra | MixedModule:
        """
        Return the algebra of invariant polynomials; with odd summands it is graded-commutative.

        OUTPUT: an :class:`~sage_rank1.InvariantAlgebra`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).invariants().gens()
            (x1*x2, x3*x4, x2^2*x3 + x1^2*x4)
        """
        return MixedModule(self, None) if isinstance(self, MixedRep) else InvariantAlgebra(self)

    def covariants(self, W: TargetLike) -> GradedModule:
        """
        Return the module of equivariant polynomial maps to ``W``.

        For the circle, weight `w` gives the monomials of weight `w`; the paper's `b` is `-w`. In general they satisfy

        .. MATH::

            f(gv) = g f(v)

        INPUT:

        - ``W`` -- a representation of the same group; ``'trivial'``; ``'det'`` for O(2) and O(3); or an integer `k`,
          for what the constructor makes of ``[k]``; or for a product, a tuple with one of those for each factor. For
          binary forms, ``'all'`` gives ``all_covariants()``.

        OUTPUT: a :class:`~sage_rank1.CovariantModule`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, 2, 3]).covariants(-3).hilbert_series('max')
            t1^3/((1 - t1^2*t2)*(1 - t1^3*t3))
            sage: O2Rep([1, 1]).covariants('det').gens()
            (x2*x3 - x1*x4,)
            sage: SO3Rep([1]).odd().covariants(1).gens()
            ((x1, x2, x3), (x1*x2, 2*x1*x3, x2*x3))
        """
        if isinstance(W, str) and W == "all":
            return self.all_covariants()
        source, target = self._in_one_spelling(self.target(W), "the target")
        if isinstance(source, MixedRep):
            return MixedModule(source, target)
        return CovariantModule(InvariantAlgebra(source), target)

    def all_covariants(self) -> CovariantAlgebra:
        """
        Return the classical algebra of the covariants of binary forms, of all orders.

        ``covariants('all')`` is the same.

        OUTPUT: a :class:`~sage_rank1.CovariantAlgebra`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([4]).all_covariants().hilbert_series()
            (1 + t^3)/((1 - t)*(1 - t^2)^2*(1 - t^3))
        """
        return CovariantAlgebra(self)

    def onshell(self) -> OnShellAlgebra:
        r"""
        Return `(\CC[V \oplus V^*]/(\mu))^G`, the functions on the symplectic quotient.

        OUTPUT: an :class:`~sage_rank1.OnShellAlgebra`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1, 1]).onshell().hilbert_series()
            (1 + 4*t^2 + t^4)/(1 - t^2)^4
        """
        return OnShellAlgebra(self)

    def moment_map(self) -> MPolynomial | tuple[MPolynomial, ...]:
        """
        Return the moment map of the cotangent lift, as ``V.onshell().moment_map()`` does.

        OUTPUT: a polynomial for one circle, and otherwise a tuple

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).moment_map()
            -x2*y1 + x1*y2
        """
        return self.onshell().moment_map()

    def hilbert_series(
        self,
        grading: GradingLike = "total",
        expand: bool = True,
        fugacities: FugacitiesLike = None,
        signed: bool = False,
        algorithm: str | None = None,
    ) -> HilbertSeries:
        """
        Return the Hilbert series of the invariants.

        INPUT:

        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``expand`` -- (default: ``True``) if ``False``, keep the series as a sum of residues, whatever the size of the
          weights; see :meth:`~sage_rank1.HilbertSeries.short_form`. In several variables it is always kept so.
        - ``fugacities`` -- (optional) ``'flavour'``, for a fugacity `z_i` on each summand; or a dict with a list of
          charges, one for each summand, under each name. On shell a dual has the opposite charge.
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([5]).hilbert_series().over([4, 8, 12])
            (1 + t^18)/((1 - t^4)*(1 - t^8)*(1 - t^12))
        """
        if isinstance(grading, str) and grading == "total" and expand and fugacities is None and signed is False:
            # Building the algebra would take a good part of the time of a small series.
            return HilbertFunction(self.space, read_grading(self.space, grading)).series_by(algorithm)
        return self.invariants().hilbert_series(grading, expand, fugacities, signed, algorithm)

    def hilbert_function(
        self, d: DegreeLike, grading: GradingLike = "total", signed: bool = False, algorithm: str | None = None
    ) -> Integer:
        """
        Return the dimension of the invariants of degree ``d``.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([12]).hilbert_function(10)
            52
        """
        if isinstance(grading, str) and grading == "total" and signed is False:
            return HilbertFunction(self.space, read_grading(self.space, grading)).dimension_by(
                read_degree(d, 1), algorithm
            )
        return self.invariants().hilbert_function(d, grading, signed, algorithm)

    def laurent(
        self,
        m: IntegerLike,
        grading: RealGradingLike = "total",
        algorithm: str | None = None,
        *,
        degrees: RealGradingLike | None = None,
    ) -> Value:
        r"""
        Return the Laurent coefficient `\gamma_m` of the invariants.

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with a real or symbolic degree for each summand
        - ``algorithm`` -- (default: ``None``, which chooses by cost) the name of a method; see :doc:`methods`
        - ``degrees`` -- another name for ``grading``

        OUTPUT: a rational number, or an element of the field of the degrees

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-6, -4, 3]).laurent(1)
            4/21
        """
        return self.invariants().laurent(m, grading, algorithm, degrees=degrees)

    # New representations from old, decomposed by their eigenvalues

    def __add__(self, other: Self) -> Self:
        first, second = self._in_one_spelling(other, "the other summand")
        if first.space.has_odd() or second.space.has_odd():
            return cast(Self, (first.even() + second.even())._with_parities(first._parities() + second._parities()))
        require_summands(len(first._summands) + len(second._summands))
        summands = first._summands + second._summands
        is_one_kind = type(first) is type(second)
        return cast(Self, first._like(summands) if is_one_kind else representation_of(first._group, summands))

    def __radd__(self, other: Self) -> Self:
        return self if other == 0 else self.__add__(other)  # sum() starts from 0

    def __mul__(self, k: IntegerLike) -> Self:
        if isinstance(k, Representation):
            raise TypeError("* makes multiples, as in 3 * V; the tensor product is V.tensor(W)")
        k = natural(k, "the multiplicity")
        require_summands(k * len(self._summands))
        return self._like(self._summands * k if self._summands else ())

    __rmul__ = __mul__

    def direct_sum(self, *others: Self) -> Self:
        """
        Return the direct sum, as ``+`` does.

        INPUT:

        - ``others`` -- representations of the same group

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1]).direct_sum(SU2Rep([2]))
            Representation of SU(2) with summands V_1 + V_2
        """
        return reduce(add, others, self)

    def _with_parities(self, parities: tuple[bool, ...]) -> Self:
        """Return the same summands, odd where ``parities`` says so."""
        return cast(Self, MixedRep(self.even(), parities)) if any(parities) else self.even()

    def odd(self, places: Integers | None = None) -> Self:
        """
        Return the same representation with anticommuting coordinates. Sums may mix the two kinds.

        INPUT:

        - ``places`` -- (optional) the numbers, from 0, of the summands to make odd; by default all

        OUTPUT: a :class:`~sage_rank1.MixedRep`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = CircleRep([1, 2]) + CircleRep([-1, -1]).odd(); V
            Representation of S^1 with weights [1, 2, -1, -1], odd at the places [2, 3]
            sage: V.hilbert_series(), V.hilbert_series(signed=True)
            (1 + 2*t^2 + t^3 + t^4, 1 - 2*t^2 + t^3 + t^4)
        """
        count = len(self._summands)
        chosen = set(range(count) if places is None else integers(places, "place"))
        if wrong := chosen - set(range(count)):
            raise IndexError(f"there are {count} summands, numbered from 0, so there is no number {min(wrong)}")
        return self._with_parities(tuple([is_odd or i in chosen for i, is_odd in enumerate(self._parities())]))

    def even(self) -> Self:
        """
        Return the same representation with commuting coordinates.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1, 2]).odd().even()
            Representation of SU(2) with summands V_1 + V_2
        """
        return cast(Self, self._model) if isinstance(self, MixedRep) else self

    def _by_parity(self) -> tuple[Self, Self]:
        """Return the even summands and the odd ones, both with commuting coordinates."""
        first, second = ([s.even() for s in self._summands if s.is_odd == is_odd] for is_odd in (False, True))
        return self.even()._like(first), self.even()._like(second)

    def dual(self) -> Self:
        """
        Return the dual, summand by summand.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -2]).dual()
            Representation of S^1 with weights [-1, 2]
        """
        return self._like(summand.dual() for summand in self._summands)

    def cotangent_lift(self) -> Self:
        """
        Return the summands, followed by their duals.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1], det=1).cotangent_lift()
            Representation of O(2) with summands tau_1 + det + tau_1 + det
        """
        return self + self.dual()

    def decomposition(self) -> tuple[Representation, Matrix]:
        """
        Return a sum of irreducibles in their standard coordinates, and the matrix that takes the coordinates to those.

        Each summand is split in its turn. A group of matrices with a Lie algebra has no standard coordinates, but
        equal parts of a summand get equal matrices.

        OUTPUT: a representation ``W``, and an exact matrix ``P`` with ``P * V.matrix(g) == W.matrix(g) * P``

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TensorRep(SO3Group(), '(ij)')
            sage: W, P = V.decomposition(); W
            Representation of SO(3) with spins [0, 2]
            sage: g = V.group().an_element()
            sage: P * V.matrix(g) == W.matrix(g) * P
            True
        """
        parts, change = decomposition(self.space.group, self._summands)
        parities = tuple([summand.is_odd for summand, split in zip(self._summands, parts) for _ in split])
        return self._group._with_summands_([part for split in parts for part in split])._with_parities(parities), change

    def restrict_to_circle(self) -> Parent:
        """
        Return the restriction to the maximal torus, in the same basis.

        OUTPUT: a :class:`~sage_rank1.CircleRep`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 3], det=1).restrict_to_circle()
            Representation of S^1 with weights [1, -1, 3, -3, 0]
        """
        if self.space.group.rank > 1:
            raise ValueError("the maximal torus of this group is no circle; use TorusRep(V.weight_matrix())")
        parities = tuple([s.is_odd for s in self._summands for _ in range(s.dimension())])
        return CircleGroup().representation([(a, "trivial") for a in self.weights()])._with_parities(parities)

    def _from_spectrum(self, spectrum: Callable[[FiniteElement, int], Spectrum]) -> Self:
        """Return the representation with these eigenvalues, given an element of `F` and its order."""
        whole = self.space.group.finite
        parts = self.space.group.decompose(lambda f: spectrum(f, whole.order(f)))
        _require_list(sum(count for _, count in parts))
        return self._decomposed(summand for summand, count in parts for _ in range(count))

    def _require_few_summands(self, dimension: int, highest: int) -> None:
        """Refuse a product from its ``dimension`` and its ``highest`` weight, which bounds that of an irreducible."""
        group = self.space.group
        _require_list(dimension // (group.finite.size * (highest + 1) ** ((group.dimension - group.rank + 1) // 2)))

    def _highest(self) -> int:
        """Return the largest size of an entry of a weight."""
        return max([abs(a) for weight in self._spectrum(self.space.group.finite.identity) for a in weight], default=0)

    def _decomposed(self, summands: Iterable[Summand]) -> Self:
        """Return irreducible summands, in a basis of weight vectors, as a representation."""
        return self._like(summands)

    def tensor(self, other: Self) -> Self:
        """
        Return the tensor product, decomposed into irreducible summands.

        For a point group or a group by matrices, this and the powers are a ``MatrixRep`` in the products of the basis
        vectors instead, in lexicographic order.

        INPUT:

        - ``other`` -- a representation of the same group

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).tensor(O2Rep([1]))
            Representation of O(2) with summands tau_2 + det + trivial
        """
        self._require_same_group(other, "the other factor")
        if other._group is not self._group:
            return cast(Self, Representation.tensor(*self._in_one_spelling(other, "the other factor")))
        if self.space.has_odd() or other.space.has_odd():
            (a, b), (c, d) = self._by_parity(), other._by_parity()
            return a.tensor(c) + b.tensor(d) + (a.tensor(d) + b.tensor(c)).odd()
        if (found := self.space.group.tensor(self._summands, other._summands)) is not None:
            return self._group._with_summands_(found)
        self._require_few_summands(int(self.dimension() * other.dimension()), self._highest() + other._highest())
        return self._from_spectrum(lambda f, order: spectra.tensor(self._spectrum(f), other._spectrum(f), order))

    def outer_tensor(self, *others: Representation) -> Representation:
        """
        Return the tensor product, as a representation of the product of the groups.

        Each choice of one summand from every factor gives one summand. The last factor's index runs fastest.

        INPUT:

        - ``others`` -- representations of any of the package's groups

        OUTPUT: a representation of a :class:`~sage_rank1.ProductGroup`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = SU2Rep([1]).outer_tensor(SU2Rep([1, 2])); V
            Representation of SU(2) x SU(2) with summands (V_1, V_1) + (V_1, V_2)
            sage: V.hilbert_series()
            (1 + t^10)/((1 - t^2)*(1 - t^4)*(1 - t^6)*(1 - t^8))
        """
        for other in (self, *others):
            if not isinstance(other, Representation):
                raise TypeError(f"each factor must be a representation, not {other!r}")
        if not others:
            return self
        group = ProductGroup(*[V._group for V in (self, *others)])
        require_summands(prod([len(V._summands) for V in (self, *others)]))
        choices = list(product(*[V._summands for V in (self, *others)]))
        plain = group._with_summands_([outer([summand.even() for summand in choice]) for choice in choices])
        return plain._with_parities(tuple([sum([s.is_odd for s in choice]) % 2 == 1 for choice in choices]))

    def tensor_square(self) -> Self:
        """
        Return the tensor product with itself.

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([1]).tensor_square()
            Representation of SU(2) with summands V_0 + V_2
        """
        return self.tensor(self)

    def _power(self, k: int, is_exterior: bool) -> Self:
        group = self.space.group
        if (found := group.power(self._summands, k, is_exterior)) is not None:
            return self._group._with_summands_(found)
        self._require_few_summands(spectra.power_dimension(int(self.dimension()), k, is_exterior), k * self._highest())
        return self._from_spectrum(lambda f, order: spectra.power(self._spectrum(f), k, order, group.rank, is_exterior))

    def symmetric_power(self, k: IntegerLike) -> Self:
        """
        Return the ``k``-th symmetric power, decomposed into irreducible summands.

        INPUT:

        - ``k`` -- a non-negative integer

        OUTPUT: a representation of the same group

        EXAMPLES:

        The elasticity tensor::

            sage: from sage_rank1 import *
            sage: SO3Rep([1]).symmetric_power(2).symmetric_power(2)
            Representation of SO(3) with spins [0, 0, 2, 2, 4]
        """
        k = natural(k, "the power")
        require_summands(k // 10 * (self.dimension() > 1))
        return self._power(k, is_exterior=False)

    def exterior_power(self, k: IntegerLike) -> Self:
        """
        Return the ``k``-th exterior power, decomposed into irreducible summands.

        INPUT:

        - ``k`` -- a non-negative integer

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O3Rep([(1, -1)]).exterior_power(2)
            Representation of O(3) with spins and signs [(1, 1)]
        """
        return self._power(natural(k, "the power"), is_exterior=True)

    # Vectors, matrices and the character

    def _reader(self, read_entry: ReadEntry = scalar, tolerance: object = None) -> PointReader:
        return PointReader(self.space.blocks(), lambda: Action(self.space).coordinate_names(), 0, read_entry, tolerance)

    def __call__(
        self, *point: object, tolerance: float | None = None
    ) -> RepresentationVector | list[RepresentationVector]:
        if len(point) == 1 and isinstance(point[0], RepresentationVector) and point[0].parent() is self:
            return point[0]
        if not point or (len(point) == 1 and is_scalar(zero := as_sage(point[0])) and zero.is_zero() and zero in ZZ):
            point = ([0] * self.dimension(),)
        given = [settled(value) if hasattr(value, "__next__") else value for value in point]
        try:
            # Numbers of different fields, such as I and E(3), may meet only there.
            read = self._reader(lambda entry, name: exact_cyclotomic(entry), tolerance)(given, allow_flat_tensors=True)
        except TypeError:
            read = self._reader(tolerance=tolerance)(given, allow_flat_tensors=True)
        columns = (in_own_field(list(map(read.ring, column))) for column in read.rows.T.tolist())
        return (
            np.fromiter((self.element_class(self, column) for column in columns), object).reshape(read.batch).tolist()
        )

    def _element_constructor_(self, value: object) -> RepresentationVector:
        found = self(value)
        if isinstance(found, list):
            raise TypeError("this is a batch of vectors, and not one")
        return found

    def _coerce_map_from_(self, other: Parent) -> bool:
        return isinstance(other, FreeModule_generic) and other.degree() == self.dimension()

    def __contains__(self, value: object) -> bool:
        with suppress(TypeError, ValueError):
            return parent(self(value)) is self
        return False

    def _an_element_(self) -> RepresentationVector:
        return self._element_constructor_(range(1, self.dimension() + 1))

    def random_element(self, *bounds: int) -> RepresentationVector:
        """
        Return a vector with random integer coordinates; ``bounds`` go to ``ZZ.random_element``.

        INPUT:

        - ``bounds`` -- as for ``ZZ.random_element``

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = O2Rep([1, 2])
            sage: V.random_element(-5, 6) in V
            True
        """
        return self._element_constructor_([ZZ.random_element(*bounds) for _ in range(self.dimension())])

    def basis(self) -> list[RepresentationVector]:
        """
        Return the basis in which vectors and matrices are written.

        OUTPUT: a list of vectors

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).basis()
            [(1, 0), (0, 1)]
        """
        return list(map(self._element_constructor_, self.matrix(self._group.one())))

    def gens(self) -> tuple[RepresentationVector, ...]:
        """
        Return the vectors of :meth:`basis`.

        OUTPUT: a tuple of vectors

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).gens()
            ((1, 0), (0, 1))
        """
        return tuple(self.basis())

    def gen(self, i: SupportsIndex = 0) -> RepresentationVector:
        """
        Return one vector of :meth:`basis`.

        INPUT:

        - ``i`` -- (default: ``0``) the place in the list, from 0

        OUTPUT: a vector

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).gen(1)
            (0, 1)
        """
        size = int(self.dimension())
        i = integer(i, "the index")
        if not -size <= i < size:
            raise IndexError(f"there are {size} basis vectors, so there is no number {i}")
        return self._element_constructor_([int(j == i % size) for j in range(size)])

    def ngens(self) -> Integer:
        """
        Return the number of :meth:`gens`, which is the dimension.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([3]).ngens()
            2
        """
        return self.dimension()

    def fixed_space(self) -> list[Vector | Value | Array]:
        """
        Return a basis of the vectors that the group fixes, in echelon form.

        OUTPUT: a list of Sage's vectors; for a :class:`~sage_rank1.TensorRep`, of tensors

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: MatrixRep(SymmetricGroup(3)).fixed_space()
            [(1, 1, 1)]
            sage: TensorRep(PointGroup('4mm'), '(ij)').fixed_space()
            [
            [1 0 0]  [0 0 0]
            [0 1 0]  [0 0 0]
            [0 0 0], [0 0 1]
            ]
        """
        return [self._from_coordinates(row) for row in fixed_vectors(self.space.group, self._summands)]

    def _from_coordinates(self, coordinates: Vector) -> Vector | Value | Array:
        """Return exact coordinates in the form that suits this kind of representation."""
        return coordinates

    def weights(self) -> list[Degree]:
        """
        Return the weight of each basis vector under the maximal torus.

        OUTPUT: a list of integers; for a product of groups, of tuples

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([2]).weights(), SO3Rep([1]).weights()
            ([2, 0, -2], [1, 0, -1])
        """
        require_summands(int(self.dimension()) // 10)
        public = self.space.group.public_weight
        columns = [list(map(Integer, public(weight))) for s in self._summands for weight in zip(*s.weights())]
        return [column[0] if len(column) == 1 else Weight(column) for column in columns]

    def weight_matrix(self) -> Matrix:
        """
        Return the matrix whose columns are the :meth:`weights`. :class:`~sage_rank1.TorusRep` takes it back.

        OUTPUT: a matrix of integers, with a row for each circle of the maximal torus

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = TorusRep([[1, -1, 0], [0, 1, -1]])
            sage: V.weight_matrix()
            [ 1 -1  0]
            [ 0  1 -1]
            sage: TorusRep(V.weight_matrix()) is V
            True
        """
        return matrix(ZZ, self.dimension(), self.space.group.rank, self.weights()).transpose()

    def _own(self, g: object) -> GroupElement:
        """Return an element of this group."""
        return g if isinstance(g, GroupElement) and g.parent() is self._group else self._group(g)

    def matrix(self, g: object) -> Matrix:
        """
        Return the matrix of a group element, which acts on column vectors.

        INPUT:

        - ``g`` -- an element of the group, or what the group converts to one

        OUTPUT: a matrix over the universal cyclotomic field

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: V = SemidirectRep([1])
            sage: V.matrix(V.group()(E(5), 1))
            [     0   E(5)      0      0]
            [     0      0 E(5)^4      0]
            [     0      0      0   E(5)]
            [E(5)^4      0      0      0]
        """
        (core, f), size = self._own(g).parts, int(self.dimension())
        require(50 * size**2, f"a matrix of size {approximately(size)}", "ask for character(g)")
        blocks = {
            summand: universal(summand.core_matrix(core)) * universal(summand.finite_matrix(f))
            for summand in set(self._summands)
        }
        return matrix(
            block_diagonal_matrix(
                [blocks[s] for s in self._summands] or [matrix(UCF, 0, 0)], subdivide=False, sparse=False
            )
        )

    def character(self, g: object) -> Scalar:
        """
        Return the trace of a group element.

        INPUT:

        - ``g`` -- an element of the group, or what the group converts to one

        OUTPUT: a cyclotomic number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1], trivial=2).character(O2Group().rotation(E(3)))
            1
        """
        g = self._own(g)
        return sum([cyclotomic(summand.trace(*g.parts)) for summand in self._summands], UCF.zero())

    def is_faithful(self) -> bool:
        """
        Return whether only the identity acts trivially.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [V.is_faithful() for V in (CircleRep([2, 3]), CircleRep([2, 4]), SU2Rep([2]), SO3Rep([1]))]
            [True, False, False, True]
        """
        group = self.space.group
        return tori.is_implied(group.finite, group.rank, self._spectrum, group.faithful)

    def is_irreducible(self) -> bool:
        """
        Return whether the representation is irreducible over the complex numbers.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [V.is_irreducible() for V in (O2Rep([1]), SemidirectRep([1]), SU2Rep([3]), CircleRep([]))]
            [True, False, True, False]
        """
        return len(self._summands) == 1 and self._maps_to(self) == 1


R = TypeVar("R", bound=type[Representation])
# The class that holds each kind of summand that a group does not make by itself.
_holders: dict[type[Summand], type[Representation]] = {}


def holds(kind: type[Summand]) -> Callable[[R], R]:
    """Return a class decorator that makes :func:`representation_of` use that class for one kind of summand."""

    def register(holder: R) -> R:
        _holders[kind] = holder
        return holder

    return register


def is_held_apart(summand: Summand) -> bool:
    """Return whether a summand is of a kind that its group does not make by itself."""
    return type(summand.unrestricted()) in _holders


def representation_of(group: CompactGroup, summands: Iterable[Summand]) -> Representation:
    """Return the sum of some even summands, in the class that holds their kind."""
    listed = tuple(summands)
    holder, *others = {_holders.get(type(summand.unrestricted())) for summand in listed} or [None]
    if others:
        return SumOfKinds._from_summands_(group, listed)
    return group._with_summands_(listed) if holder is None else holder._from_summands_(group, listed)


class SumOfKinds(Representation):
    """What ``+`` makes of several kinds of coordinates, such as a Cartesian tensor and a sum of spins."""

    def _like(self, summands: Iterable[Summand]) -> Self:
        return cast(Self, representation_of(self._group, summands))

    def _runs(self) -> list[Representation]:
        """Return the longest sums of neighbours that are of one kind."""
        return [self._like(run) for _, run in groupby(self._summands, lambda summand: type(summand.unrestricted()))]

    def __reduce__(self) -> Call:
        first, *others = self._runs()
        return methodcaller("direct_sum", *others), (first,)

    def _summand_name(self, summand: Summand, latex: bool) -> str:
        return self._like([summand])._summand_name(summand, latex)

    def _contents(self, whole: bool = False) -> str:
        return " and ".join([run._contents(whole) for run in self._runs()])

    def _named(self) -> dict[str, Summand]:
        return self._like([])._named()

    def _target_of(self, k: object) -> Representation:
        return self._like([])._target_of(k)


@lacks("onshell moment_map", "anticommuting coordinates have no symplectic quotient here; use even()")
@lacks(
    "symmetric_power exterior_power",
    "it is ambiguous for odd summands; take the powers of even(), or count with covariants(W).hilbert_function(k)",
)
class MixedRep(Representation):
    """
    A representation with odd summands, which ``V.odd()`` and sums make. Its polynomials are graded-commutative.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: V = SU2Rep([2]) + SU2Rep([1]).odd(); V
        Representation of SU(2) with summands V_2 + V_1, odd at the places [1]
        sage: V.hilbert_series()
        (1 + t^2)/(1 - t^2)
        sage: V.invariants().gens()
        (-x2^2 + 4*x1*x3, x4*x5)
    """

    def __init__(self, model: Representation, parities: tuple[bool, ...]) -> None:
        self._model = model
        summands = [Odd(summand) if is_odd else summand for summand, is_odd in zip(model._summands, parities)]
        super().__init__(model._group, tuple(summands))

    def _like(self, summands: Iterable[Summand]) -> Self:
        given = list(summands)
        plain = self._model._like([summand.even() for summand in given])
        return plain._with_parities(tuple([summand.is_odd for summand in given]))

    def _odd_places(self) -> list[int]:
        return [i for i, is_odd in enumerate(self._parities()) if is_odd]

    def __reduce__(self) -> Call:
        return methodcaller("odd", self._odd_places()), (self._model,)

    def _survey_key_(self) -> str:
        return f"odd({self._model._survey_key_()}, {self._odd_places()})"

    def _summand_name(self, summand: Summand, latex: bool) -> str:
        return r"\Pi " * summand.is_odd + self._model._summand_name(summand.even(), latex)

    def _contents(self, whole: bool = False) -> str:
        if all(self._parities()):
            return f"{self._model._contents(whole)}, all odd"
        return f"{self._model._contents(whole)}, odd at the places {listed(self._odd_places(), whole)}"

    def all_covariants(self) -> AllMixedCovariants:
        """
        Return the covariants of binary forms of all orders at once.

        OUTPUT: a :class:`~sage_rank1.MixedModule`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([3]).odd().all_covariants().hilbert_series(order=True)
            1 + t^2 + t^4 + t*q^3 + t^3*q^3 + t^2*q^4
        """
        return AllMixedCovariants(self, None)

    def _even_modules_(self, target: Representation | None, auxiliary: bool) -> list[tuple[int, GradedModule]]:
        """Return each odd degree `k`, with modules of the even summands whose sum is the part of that degree."""
        source, odd = self._by_parity()
        source, odd = (
            self._group._with_summands_([s for given in part._summands for s in given.models()])
            for part in (source, odd)
        )
        source += source._like([cast(Summand, self.space.group.linear_form())] if auxiliary else [])
        found: list[tuple[int, GradedModule]] = [] if target is not None else [(0, source.invariants())]
        for k in range(target is None, odd.dimension() + 1):
            power = odd.dual().exterior_power(k)
            power = power if target is None else power.tensor(target.even())
            found += [(k, source.covariants(source._like([summand]))) for summand in set(power._summands)]
        return found
