"""The class that users meet, with the methods that lead from a representation to its invariants."""

from __future__ import annotations

from collections.abc import Sized

from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational import Rational

from ..groups.interface import Summand
from ..modules.algebra import InvariantAlgebra
from ..modules.counting import Counter
from ..modules.covariants import CovariantModule
from ..modules.fugacities import FugacitiesLike
from ..modules.graded import GradedModule
from ..modules.grading import read_grading
from ..modules.shell import OnShellAlgebra
from ..modules.source import TargetLike, described
from ..reading.integers import integer, read_degree
from ..runtime.inherited import NAMES, lacks
from ..runtime.kinds import DegreeLike, GradingLike, IntegerLike
from ..series.hilbert_series import HilbertSeries
from .operations import Operations


@lacks(
    f"{NAMES} addition_table inject_variables objgen objgens",
    "use basis(), or invariants().ambient() for the coordinates",
)
@lacks("quotient", "every representation is a direct sum; use summands()")
class Representation(Operations):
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

    def _shorthand(self, k: int) -> Summand:
        """Return the summand that the constructor makes of ``[k]``."""
        return self.space.group.summand(k, "trivial")

    def _named(self) -> dict[str, Summand]:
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
        if isinstance(W, str):
            if W not in self._named():
                names = ", ".join(map(repr, self._named()))
                raise ValueError(f"unknown target {W!r} for {self._group.name()}; give a representation, or {names}")
            return self._like([self._named()[W]])
        if isinstance(W, (Representation, dict)) or (isinstance(W, list) and not self._takes_list(W)):
            self._require_same_group(W, "the target")
        return W if isinstance(W, Representation) else self._target_of(W)

    def _takes_list(self, W: Sized) -> bool:
        """Return whether a list may be a shorthand."""
        return False

    def _factor_name(self, summand: Summand) -> str:
        """Return the name of a summand within an outer tensor product."""
        return self._summand_name(summand, False)

    def _target_of(self, k: object) -> Representation:
        return self._like([self._shorthand(integer(k, "a target that is no representation"))])

    @cached_method
    def _constituents(self) -> dict[Summand, int]:
        return dict(self.space.group.decompose(self._spectrum))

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
        target = self.target(W)
        if list(target._constituents().values()) != [1]:
            raise ValueError(f"a multiplicity is that of an irreducible, unlike the {described(target, False)}")
        return Integer(self._constituents().get(next(iter(target._constituents())), 0))

    def invariants(self) -> InvariantAlgebra:
        """
        Return the algebra of invariant polynomials.

        OUTPUT: an :class:`~sage_rank1.modules.algebra.InvariantAlgebra`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: O2Rep([1, 2]).invariants().gens()
            (x1*x2, x3*x4, x2^2*x3 + x1^2*x4)
        """
        return InvariantAlgebra(self)

    def covariants(self, W: TargetLike) -> GradedModule:
        """
        Return the module of equivariant polynomial maps to ``W``.

        For the circle, weight `w` gives the monomials of weight `w`; the paper's `b` is `-w`. In general they satisfy

        .. MATH::

            f(gv) = g f(v)

        INPUT:

        - ``W`` -- a representation of the same group; ``'trivial'``; ``'det'`` for O(2) and O(3); or an integer `k`,
          for what the constructor makes of ``[k]``; or for a product, a tuple with one of those for each factor

        OUTPUT: a :class:`~sage_rank1.modules.covariants.CovariantModule`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-1, 2, 3]).covariants(-3).hilbert_series('max')
            t1^3/((1 - t1^2*t2)*(1 - t1^3*t3))
            sage: O2Rep([1, 1]).covariants('det').gens()
            (x2*x3 - x1*x4,)
        """
        return CovariantModule(self.invariants(), self.target(W))

    def onshell(self) -> OnShellAlgebra:
        r"""
        Return `(\CC[V \oplus V^*]/(\mu))^G`, the functions on the symplectic quotient.

        OUTPUT: an :class:`~sage_rank1.modules.shell.OnShellAlgebra`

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

        OUTPUT: a :class:`~sage_rank1.HilbertSeries`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([5]).hilbert_series().over([4, 8, 12])
            (1 + t^18)/((1 - t^4)*(1 - t^8)*(1 - t^12))
        """
        if isinstance(grading, str) and grading == "total" and expand and fugacities is None and signed is False:
            # Building the algebra would take a good part of the time of a small series.
            return Counter(self.space, read_grading(self.space, grading)).series()
        return self.invariants().hilbert_series(grading, expand, fugacities, signed)

    def hilbert_function(self, d: DegreeLike, grading: GradingLike = "total", signed: bool = False) -> Integer:
        """
        Return the dimension of the invariants of degree ``d``.

        INPUT:

        - ``d`` -- the degree: an integer, or a tuple in several variables
        - ``grading`` -- (default: ``'total'``) ``'total'``, ``'max'``, ``'cotangent'``, or a list with a degree or a
          tuple of degrees for each summand
        - ``signed`` -- (default: ``False``) whether to count even less odd dimensions

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: SU2Rep([12]).hilbert_function(10)
            52
        """
        if isinstance(grading, str) and grading == "total" and signed is False:
            return Counter(self.space, read_grading(self.space, grading)).dimension(read_degree(d, 1))
        return self.invariants().hilbert_function(d, grading, signed)

    def laurent(self, m: IntegerLike, grading: GradingLike = "total") -> Rational:
        r"""
        Return the Laurent coefficient `\gamma_m` of the invariants.

        INPUT:

        - ``m`` -- the index, a non-negative integer
        - ``grading`` -- (default: ``'total'``) ``'total'``, or a list with an integer degree for each summand

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([-6, -4, 3]).laurent(1)
            4/21
        """
        return self.invariants().laurent(m, grading)
