r"""
The whole series in a few variables, from the methods for one.

Let `D` be a denominator that clears every pole, so that `N = DH` is a polynomial, of degree below `B_i` in `t_i`
(:mod:`.first_coefficients`). Put `t_r = x`, `t_{r-1} = x^{B_r}`, and so on. Distinct monomials of `N` give distinct
powers of `x`, so `N` can be read off the first `\prod B_i` coefficients of a series in `x`, times `D`. The cost is the
size of that box, so this is the method where the numerator fills much of it: coarse gradings of many weights.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from math import prod
from operator import add, mul

from ...arithmetic.exponents import collect
from ...runtime.algorithms import note
from ...runtime.progress import steps
from .. import costs
from ..analysis.poles import Pole, denominator_by_planes
from ..arithmetic.dense import BYTES_PER_COEFFICIENT, Dense, Packed, places
from ..arithmetic.fraction import Fraction, common_multiple
from ..costs import capped
from ..problem import ConstantTerm, Integral
from .first_coefficients import CoefficientPlan


class Packing:
    """
    A plan for the series of an integral, each of whose terms has the ``poles`` listed for it.

    ``coefficients`` takes a term in one variable, a number of coefficients and a bound on the result.
    """

    def __init__(
        self,
        integral: Integral,
        poles: Sequence[Sequence[Pole]],
        coefficients: Callable[[ConstantTerm, int, int], CoefficientPlan],
    ) -> None:
        self._terms = [term.faithful() for term, term_poles in zip(integral.terms, poles) if term_poles]
        self._divisor, self._coefficients = integral.divisor, coefficients
        self._factors = reduce(common_multiple, map(denominator_by_planes, self._terms))
        bounds = [pole.degree_bound() for term_poles in poles for pole in term_poles]
        self._shape = []
        for i, series_degree in enumerate(map(max, zip(*bounds))):
            denominator_degree = sum([e[i] * r for e, r in self._factors.items()])
            self._shape.append(max(series_degree + denominator_degree + 1, 1))
        self.size = prod(self._shape)

    @cached_property
    def _plans(self) -> list[CoefficientPlan]:
        """A plan for the first coefficients of each term, with its variables packed into one."""
        images, ones = [(place,) for place in places(self._shape)], [(1,)] * len(self._shape)
        # A coefficient in the box is bounded by its total degree, which is far smaller than its packed one.
        sizes = [ConstantTerm({e: abs(c) for e, c in term.numerator.items()}, term.factors) for term in self._terms]
        heights = [term.regraded(ones).height(sum(self._shape)) for term in sizes]
        return [
            self._coefficients(term.regraded(images), self.size, height << sum(self._factors.values()))
            for term, height in zip(self._terms, heights)
        ]

    @property
    def seconds(self) -> float:
        """The estimated time; asking for it plans the terms."""
        passes = sum(self._factors.values())
        return sum([plan.seconds for plan in self._plans]) + costs.PACKED_ENTRY * capped(self.size) * passes

    @property
    def bytes(self) -> int:
        """The estimated memory."""
        return max(plan.bytes for plan in self._plans) + BYTES_PER_COEFFICIENT * self.size

    def run(self) -> Fraction:
        """Return the reduced series."""
        note("packing")
        digits = places(self._shape)
        binomials = collect([(sum(map(mul, e, digits)), r) for e, r in self._factors.items()])
        total = reduce(add, [Dense(plan.run(binomials)) for plan in steps(self._plans, "components")])
        return Fraction(Packed.unpacked(total.over(self._divisor), self._shape), self._factors).reduced()
