"""The invariants on the zero set of the moment map: the functions on the symplectic quotient."""

from __future__ import annotations

from itertools import combinations

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import Matrix

from ..counting.degrees import read_grading
from ..counting.hilbert_function import HilbertFunction
from ..groups.interface import Quotient, Space
from ..runtime.limits import require
from ..runtime.progress import steps
from .algebra import InvariantAlgebra
from .covariants import CovariantModule
from .graded_module import TargetLike
from .invariant import Invariant

# Memory for each entry of the table of brackets.
BYTES_PER_BRACKET = 1000


class OnShellAlgebra(InvariantAlgebra):
    r"""
    The Poisson algebra `(\CC[V \oplus V^*]/(\mu))^G`; ``V.onshell()`` returns it.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: R = CircleRep([1, 1]).onshell(); R
        On-shell invariants of the representation of S^1 with weights [1, 1]
        sage: R.hilbert_series()
        (1 + t^2)/(1 - t^2)^2
        sage: R.gens(), R.relations()
        ((x1*y2, x2*y1, x2*y2), [g1*g2 + g3^2])
    """

    @staticmethod
    def _make_space(space: Space) -> Space:
        return space._replace(summands=space.summands + tuple(s.dual() for s in space.summands), on_shell=True)

    def _shape(self) -> Quotient:
        return self._space.group.symplectic_quotient(self._space.base())

    def covariants(self, W: TargetLike) -> CovariantModule:
        """
        Return the module of equivariant maps from the shell to ``W``.

        INPUT:

        - ``W`` -- a representation of the same group; ``'trivial'``; ``'det'`` for O(2) and O(3); or an integer `k`,
          for what the constructor makes of ``[k]``

        OUTPUT: a :class:`~sage_rank1.CovariantModule`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1]).onshell().covariants(1).hilbert_series()
            2*t/(1 - t^2)^2
        """
        target = self._representation.target(W)
        if target.group() is not self._representation.group():
            raise NotImplementedError("V's spelling of the group has no such target; build V on the target's group")
        return CovariantModule(self, target)

    def moment_map(self) -> MPolynomial | tuple[MPolynomial, ...]:
        r"""
        Return the moment map `\mu_X = \langle X x, y \rangle`, in :meth:`ambient`.

        It is one polynomial for a group of dimension 1. Otherwise it is three: those of `H`, `E` and `F` in `sl_2`.

        OUTPUT: a polynomial, or a tuple of three

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, -2]).onshell().moment_map()
            x1*y1 - 2*x2*y2
        """
        components = self._action().shell.moment_map
        return components[0] if len(components) == 1 else tuple(components)

    def poisson_bracket(self, f: object, g: object) -> Invariant:
        r"""
        Return the Poisson bracket of two invariants. For the circle, `\{x_i, y_j\} = \delta_{ij}`.

        .. MATH::

            \{f, g\} = \sum_i \frac{\partial f}{\partial x_i} \frac{\partial g}{\partial p_i}
            - \frac{\partial f}{\partial p_i} \frac{\partial g}{\partial x_i},
            \qquad \langle x, y \rangle = \sum_i x_i p_i

        INPUT:

        - ``f`` -- an invariant
        - ``g`` -- an invariant

        OUTPUT: an element of the algebra

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: R = CircleRep([1, 1]).onshell()
            sage: x1, x2, y1, y2 = R.ambient().gens()
            sage: R.poisson_bracket(x1*y2, x2*y1)
            -x1*y1 + x2*y2
        """
        return self._class_of(self._action().shell.bracket(self(f).lift(), self(g).lift()))

    # Sage's own would be the commutator, which is 0.
    bracket = poisson_bracket

    def poisson_table(self) -> Matrix:
        """
        Return the matrix of the brackets of :meth:`gens`, written in :meth:`generator_ring`.

        OUTPUT: a skew-symmetric matrix of polynomials

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 1]).onshell().poisson_table()
            [    0  2*g3   -g1]
            [-2*g3     0    g2]
            [   g1   -g2     0]
        """
        presentation, action = self._presentation(), self._action()
        generators = presentation.polynomials()
        count = len(generators)
        what = f"a table of {count} by {count} brackets"
        require(BYTES_PER_BRACKET * count**2, what, "ask for one with poisson_bracket(f, g)")
        table = matrix(presentation.ring, count, count)
        for i, j in steps(list(combinations(range(count), 2)), "brackets"):
            table[i, j] = presentation.express(action.shell.bracket(generators[i], generators[j]))
            table[j, i] = -table[i, j]
        return table

    def a_invariant(self) -> Integer:
        """
        Return the a-invariant in the total grading: the top degree of the top local cohomology.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: CircleRep([1, 2, 3]).onshell().a_invariant(), SU2Rep([1, 1]).onshell().a_invariant()
            (-4, -2)
        """
        if self._shape() is not Quotient.TWO_COMPONENTS:
            return super().a_invariant()
        # The two components, taken apart, have the same top cohomology; that counts their intersection twice.
        if any([0 in summand.weights()[0] for summand in self._space.summands if summand.is_moved()]):
            raise NotImplementedError("for this shell, give the coordinates that su(2) fixes as a summand of their own")
        meeting = Space(self._space.group, tuple(summand for summand in self._space.summands if not summand.is_moved()))
        return (self.hilbert_series() + HilbertFunction(meeting, read_grading(meeting, "total")).series()).degree()

    def is_gorenstein(self) -> bool:
        """
        Return whether the algebra is Gorenstein.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [SU2Rep([1] * n).onshell().is_gorenstein() for n in (2, 3)]
            [False, True]
        """
        # Two components that meet in so little are not even Cohen-Macaulay.
        return self._shape() is not Quotient.TWO_COMPONENTS and super().is_gorenstein()
