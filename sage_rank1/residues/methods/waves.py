r"""
Waves: the first coefficients of a section, as a sum of periodic polynomials.

Coefficient `d` of a section is the sum of its waves (:mod:`..analysis.roots_of_unity`), if it is proper. Otherwise
split the numerator by the size of its exponents: a term `u^e` adds nothing below `u^e`, and its waves from there on.
The tables of all waves are repeated along the series and added, one array for each power of `d`, and Horner's rule
finishes. The cost is near-linear in the periods, so this is the method for a few large weights.

Coefficient `d` of a section of stride `\alpha` is coefficient 1 of the same section with the stride `\alpha d`. So one
far coefficient takes one table for each wave, and `d` may have any size.

In the commonest case the kernel lists the waves itself: the total grading, with distinct weights on one side.

This is :mod:`.first_coefficients` by waves, and nothing more. But planning a small series in Python takes
several times as long as running it. Here each pole is simple, so its section has the exponents `\alpha + a` for
the other weights `a`. The gcds of those are the periods of the waves, and those that involve the other sign
are the poles of the series. So one list gives both the waves and the denominator.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...arithmetic.divisors import vanishing_orders
from ...runtime.progress import steps
from ...runtime.threads import Pulse
from .. import costs, kernel
from ..analysis.roots_of_unity import Wave
from ..arithmetic.dense import Dense, narrowed
from ..arithmetic.fraction import Fraction
from ..arithmetic.words import Array
from ..costs import capped
from ..problem import ConstantTerm, Jets, Section
from .first_coefficients import CoefficientPlan


class WaveGroup(NamedTuple):
    """Some terms of a section's numerator, which count from the degree ``onset``, and its periods with their orders."""

    stride: int
    terms: dict[int, int]
    divisor: int
    factors: dict[int, int]
    onset: int
    periods: list[tuple[int, int]]


def _onsets(section: Section, length: int) -> dict[int, dict[int, int]]:
    """
    Group the numerator's terms by the degree from which their waves count.

    The waves of a term `u^e` vanish between `e` and `e` less the denominator's degree, so any point there will do.
    """
    width = section.denominator_degree()
    groups: dict[int, dict[int, int]] = {}
    for e, c in section.numerator.items():
        onset = max(-(-(e // width * width) // section.stride), 0)
        if onset < length:
            groups.setdefault(onset, {})[e] = c
    return groups


def least_seconds(sections: Sequence[Section | Jets], length: int) -> float:
    """Estimate the time for one prime from below, without listing the waves: each factor gives one."""
    total = 0.0
    for section in sections:
        periods = sum([e if isinstance(e, int) else e[0] for e in section.factors])
        divisions = sum(section.factors.values())
        total += capped(periods) * (divisions - 1) * costs.WALK_CELL
        total += len(section.factors) * (costs.WAVE_START + capped(length) * costs.SPREAD_ENTRY)
    return total


class Waves(CoefficientPlan[list[WaveGroup]]):
    """A plan to compute the first ``length`` coefficients of a sum of sections."""

    name = "waves"

    def __init__(self, sections: Sequence[Section], length: int, height: int) -> None:
        self._polynomials = [section for section in sections if not section.factors]
        self._parts: list[WaveGroup] = []
        seconds, work, cells, rows, largest = 0.0, 0, 0, 0, 0
        for section in filter(lambda section: section.factors, sections):
            factors, stride, total = section.factors, section.stride, sum(section.factors.values())
            periods = list(vanishing_orders(factors).items())
            for onset, terms in _onsets(section, length).items():
                self._parts.append(WaveGroup(stride, terms, section.divisor, factors, onset, periods))
                largest = max(largest, *factors, max(terms), -min(terms))
                for g, order in periods:
                    walked, spread = capped(g) * order * (total - order + 1), capped(length) * order
                    seconds += costs.WAVE_START + costs.WALK_CELL * walked + costs.SPREAD_ENTRY * spread
                    seconds += costs.WAVE_PRODUCT * (walked * (order - 1) // 2 + order * (order + 2 * len(terms)))
                    work += walked * (order + 5) // 2 + spread
                    cells, rows = max(cells, g * order), max(rows, order if onset or stride % g else 0)
        divisor = lcm(*[section.divisor for section in sections])
        super().__init__(length, height, divisor, kernel.is_compiled and largest < kernel.LARGEST)
        self._estimate(seconds, 2 * cells + max(rows - 1, 0) * length, work)

    def _polynomial_terms(self) -> Iterator[tuple[int, int, int]]:
        """Iterate over the degree, the coefficient and the divisor of what the sections without factors add."""
        for section in self._polynomials:
            for e, c in section.numerator.items():
                if e % section.stride == 0 and 0 <= e // section.stride < self._length:
                    yield e // section.stride, c, section.divisor

    def _plain(self) -> Array:
        tables = [
            (part.onset, *Wave(Section(part.stride, part.terms, part.factors, part.divisor), g).exact())
            for part in steps(self._parts, "waves")
            for g, _ in part.periods
        ]
        common = lcm(self._divisor, *[denominator for _, _, denominator in tables])
        degrees, total = np.arange(self._length), np.zeros(self._length, object)
        for k in reversed(range(max([len(table) for _, table, _ in tables], default=0))):
            total *= degrees
            for onset, table, denominator in steps(tables, "waves"):
                if k < len(table):
                    total[onset:] += (table[k] * (common // denominator)).take(degrees[onset:] % len(table[k]))
        for d, c, divisor in self._polynomial_terms():
            total[d] += c * (common // divisor)
        return narrowed(total // common)

    def _shares(self, count: int) -> list[list[WaveGroup]]:
        if count == 1:
            return [self._parts]
        single = [part._replace(periods=[period]) for part in self._parts for period in part.periods]
        single.sort(key=lambda part: part.periods)
        return [self._parts] if self._polynomials else [single[i::count] for i in range(count)]

    def _add(self, share: list[WaveGroup], total: Array, prime: int, pulse: Pulse) -> None:
        kernel.waves.add_up(share, total, prime, pulse)
        for d, c, divisor in self._polynomial_terms():
            total[d] = (int(total[d]) + c * pow(divisor, -1, prime)) % prime


class SectionWaves:
    """A plan for one coefficient of a section, in a positive degree; ``height`` bounds it without the divisor."""

    def __init__(self, section: Section, degree: int, height: int) -> None:
        self._divisor = section.divisor
        self._plan = Waves([Section(section.stride * degree, section.numerator, section.factors)], 2, height)
        self.seconds, self.bytes = self._plan.seconds, self._plan.bytes

    def run(self) -> fmpq:
        """Return the coefficient."""
        return fmpq(int(self._plan.run()[1]), self._divisor)


class SimplePoles(CoefficientPlan[None]):
    """A plan for the whole series of a term, from what :func:`simple_poles` has listed."""

    name = "waves"

    def __init__(self, term: ConstantTerm, listed: kernel.simple.WaveList) -> None:
        self._listed, binomials = listed, listed.binomials
        length = max(sum(map(mul, binomials, binomials.values())) + listed.degree + 1, 0)
        super().__init__(length, term.height(length), 1, True)
        seconds = costs.WAVE_START * listed.count + costs.WALK_CELL * listed.walked
        seconds += costs.WAVE_PRODUCT * listed.products + costs.SPREAD_ENTRY * listed.rows * length
        self._estimate(seconds, int(listed.cells) + sum(term.factors.values()) * length, int(listed.walked))

    def _shares(self, count: int) -> list[None]:
        return [None]

    def _add(self, share: None, total: Array, prime: int, pulse: Pulse) -> None:
        self._listed.add_up(total, prime, pulse)

    def fraction(self) -> Fraction:
        """Return the series."""
        binomials = self._listed.binomials
        return Fraction(Dense(self.run(binomials, may_grow=True)), {(k,): r for k, r in binomials.items()})


def simple_poles(term: ConstantTerm) -> SimplePoles | None:
    """Return the plan, if there is a kernel and the term is of this kind."""
    listed = kernel.simple.listed(term.numerator, term.factors) if kernel.is_compiled else None
    return None if listed is None else SimplePoles(term, listed)
