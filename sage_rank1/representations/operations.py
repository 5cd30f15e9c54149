"""New representations from old: sums, duals, and tensor products and powers, decomposed by their eigenvalues."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import product
from math import prod
from operator import add
from typing import ClassVar, Self, cast

from sage.structure.parent import Parent

from ..groups import tensors
from ..groups.circle_family import CircleGroup
from ..groups.finite import FiniteElement
from ..groups.interface import Summand
from ..groups.outer_tensor import outer
from ..groups.product_family import ProductGroup
from ..groups.tensors import Spectrum
from ..reading.containers import BYTES_PER_ENTRY, require_summands
from ..reading.integers import integers, natural
from ..runtime.kinds import IntegerLike, Integers
from ..runtime.limits import approximately, require
from .base import DirectSum
from .linear import LinearSpace


class Operations(LinearSpace):
    """One part of :class:`~.representation.Representation`."""

    #: The class of the representations with odd summands. It builds on this one, and registers itself.
    _mixed: ClassVar[Callable[..., Operations]]

    def __add__(self, other: Self) -> Self:
        self._require_same_group(other, "the other summand")
        if self.space.has_odd() or other.space.has_odd():
            return (self.even() + other.even())._with_parities(self._parities() + other._parities())
        if type(other) is not type(self):
            raise TypeError("a TensorRep adds only to another; its harmonic_representation() adds to the other kind")
        require_summands(len(self._summands) + len(other._summands))
        return self._like(self._summands + other._summands)

    def __radd__(self, other: Self) -> Self:
        return self if other == 0 else self.__add__(other)  # sum() starts from 0

    def __mul__(self, k: IntegerLike) -> Self:
        if isinstance(k, DirectSum):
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
        return cast(Self, Operations._mixed(self.even(), parities)) if any(parities) else self.even()

    def odd(self, places: Integers | None = None) -> Self:
        """
        Return the same representation with anticommuting coordinates. Sums may mix the two kinds.

        INPUT:

        - ``places`` -- (optional) the numbers, from 0, of the summands to make odd; by default all

        OUTPUT: a :class:`~sage_rank1.representations.mixed.MixedRep`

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
        return self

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
        whole = self.space.group.finite
        parts = self.space.group.decompose(lambda f: spectrum(f, whole.order(f)))
        total = sum(count for _, count in parts)
        require(
            total * BYTES_PER_ENTRY,
            f"a list of {approximately(total)} summands",
            "count W in a power with V.covariants(W).hilbert_function(k); use V.odd() for an exterior one",
        )
        return self._decomposed(summand for summand, count in parts for _ in range(count))

    def _decomposed(self, summands: Iterable[Summand]) -> Self:
        return self._like(summands)

    def tensor(self, other: Self) -> Self:
        """
        Return the tensor product, decomposed into irreducible summands.

        INPUT:

        - ``other`` -- a representation of the same group

        OUTPUT: a representation of the same group

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1]).tensor(O2Rep([1]))
            Representation of O(2) with summands tau_2 + det + trivial
        """
        self._require_same_group(other, "the other factor")
        if self.space.has_odd() or other.space.has_odd():
            (a, b), (c, d) = self._by_parity(), other._by_parity()
            return a.tensor(c) + b.tensor(d) + (a.tensor(d) + b.tensor(c)).odd()
        return self._from_spectrum(lambda f, order: tensors.tensor(self._spectrum(f), other._spectrum(f), order))

    def outer_tensor(self, *others: Operations) -> Operations:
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
            if not isinstance(other, Operations):
                raise TypeError(f"each factor must be a representation, not {other!r}")
            if others and any([summand.layout() for summand in other._summands]):
                raise TypeError("a TensorRep is no factor of an outer product; use its harmonic_representation()")
        if not others:
            return self
        group = ProductGroup(*[own._group for own in (self, *others)])
        require_summands(prod([len(own._summands) for own in (self, *others)]))
        choices = list(product(*[own._summands for own in (self, *others)]))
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
        k, rank = natural(k, "the power"), self.space.group.rank
        require_summands(k // 10 * (self.dimension() > 1))
        return self._from_spectrum(lambda f, order: tensors.power(self._spectrum(f), k, order, rank, exterior=False))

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
        k, rank = natural(k, "the power"), self.space.group.rank
        return self._from_spectrum(lambda f, order: tensors.power(self._spectrum(f), k, order, rank, exterior=True))
