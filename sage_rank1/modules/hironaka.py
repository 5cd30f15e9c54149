"""Primary and secondary invariants."""

from __future__ import annotations

from collections.abc import Callable

from sage.structure.element import Element

from ..forms.budget import Budget, OutOfReach
from ..forms.products import Word
from ..groups.interface import Quotient
from ..polynomials.parameters import Parameter, hironaka
from ..reading.integers import integers
from ..runtime.cache import remember
from ..runtime.isolation import isolated
from ..runtime.kinds import Integers
from ..runtime.limits import option
from ..runtime.progress import Progress
from .graded import GradedModule

WHAT, CHEAPER = "the search for primary invariants", "ask for gens()"


class Hironaka(GradedModule):
    """One part of :class:`~.algebra.InvariantAlgebra`."""

    _shape: Callable[[], Quotient]

    def _decomposition(self, degrees: Integers | None) -> tuple[list[Parameter], list[Word]]:
        given = None if degrees is None else tuple(sorted(integers(degrees, "degree")))
        if given and given[0] < 1:
            raise ValueError(f"each degree must be positive, not {given[0]}")
        if self._shape() is Quotient.TWO_COMPONENTS:
            raise ValueError("this algebra is not Cohen-Macaulay, so it has no Hironaka decomposition")

        def compute() -> tuple[list[Parameter], list[Word]]:
            presentation, series, allowed = self._presentation(), self.hilbert_series(), float(option("proof_time"))
            own, budget = presentation.degrees(), Budget(allowed)
            try:
                return isolated(
                    lambda: hironaka(own, series, presentation.quotients(Progress(WHAT), budget), given, budget),
                    WHAT,
                    CHEAPER,
                )
            except OutOfReach:
                raise NotImplementedError(
                    f"no primary invariants can be proven within {allowed:g} s of work, as there are too many "
                    "secondary ones; allow more with sage_rank1.options.proof_time = <seconds>"
                ) from None

        return remember(("hironaka", self, given), compute)

    def primary_invariants(self, degrees: Integers | None = None) -> tuple[Element, ...]:
        r"""
        Return a homogeneous system of parameters, with a proof. See :meth:`secondary_invariants`.

        Degrees are tried by rising product. If the proof is out of reach, this raises ``NotImplementedError``.

        INPUT:

        - ``degrees`` -- (optional) the degrees that they are to have

        OUTPUT: a tuple of elements, in rising degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.degree() for f in SU2Rep([6]).invariants().primary_invariants()]
            [2, 4, 6, 10]
            sage: CircleRep([1, 1, -1, -1]).invariants().primary_invariants()
            (x1*x3 + x2*x4, x1*x4, x2*x3)
        """
        parameters, generators = self._decomposition(degrees)[0], self.gens()
        return tuple(
            self.sum(c * self.prod(generators[i] for i in word) for word, c in own.items()) for own in parameters
        )

    def secondary_invariants(self, degrees: Integers | None = None) -> tuple[Element, ...]:
        r"""
        Return a basis `\eta_j` of the algebra as a free module over the :meth:`primary_invariants` `\theta_i`.

        .. MATH::

            R = \bigoplus_j \eta_j \, K[\theta_1, \dots, \theta_n]

        INPUT:

        - ``degrees`` -- (optional) the degrees of the primary invariants

        OUTPUT: a tuple of products of :meth:`gens`, in rising degree

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: [f.degree() for f in SU2Rep([8]).invariants().secondary_invariants()]
            [0, 8, 9, 10, 18]
        """
        words, generators = self._decomposition(degrees)[1], self.gens()
        return tuple(self.prod(generators[i] for i in word) for word in words)
