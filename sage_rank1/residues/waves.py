"""
Waves: the coefficients of a section as a sum of periodic polynomials.

There is one wave for each gcd of some of the section's exponents. The cost is near-linear in those numbers, so this is
the method for a few large weights, and the waves are the quasi-polynomial.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import factorial, gcd, lcm

import numpy as np

from ..runtime.limits import approximately, require, thread_count
from ..runtime.threads import Job, finish
from .cyclotomic import gcd_closure
from .expansion import Expansion
from .section import Section
from .words import INTEGERS, Array, Ring, lift, rings_for


class Wave:
    """The part of a section's coefficients that the roots of unity of one period contribute."""

    def __init__(self, section: Section, period: int) -> None:
        self.section = section
        self.expansion = Expansion(section.factors, period)
        self.order = self.expansion.order
        self.period = period // gcd(period, section.stride)

    def mixing(self, lowest: int = 0) -> tuple[list[list[int]], int]:
        """Return the matrix, and its denominator, that turns jets into the coefficients of `d^k` for `k >= lowest`."""
        precision = self.order - lowest
        singular = self.expansion.singular_series(precision)
        weights = self.expansion.jet_weights(precision)
        stride, g = self.section.stride, self.expansion.period
        rows = [
            [
                singular[self.order - 1 - k - j] * (-g * (-stride) ** k) / (factorial(k) * weights[j])
                for j in range(self.order - k)
            ]
            for k in range(lowest, self.order)
        ]
        denominator = lcm(*[int(entry.q) for row in rows for entry in row])
        return [[int((entry * denominator).p) for entry in row] for row in rows], denominator * self.section.divisor

    def table(self, ring: Ring, numerator: Mapping[int, int], mixing: list[list[int]], unit: int) -> Job[list[Array]]:
        """Return ``unit`` times the coefficient of each power of `d`, over one period."""
        g = self.expansion.period
        jets = yield from self.expansion.jets(ring, numerator, len(mixing))
        if self.section.stride % g != 1:
            columns = np.arange(self.period) * (self.section.stride % g)
            columns -= columns // g * g
            jets = jets.take(columns, axis=1)
        return [
            ring.reduce(ring.array([unit * entry for entry in row]) @ jets[: len(row)])
            if len(row) > 1
            else ring.reduce(jets[0] * ring.scalar(unit * row[0]))
            for row in mixing
        ]

    def exact(self, lowest: int = 0, numerator: Mapping[int, int] | None = None) -> tuple[list[Array], int]:
        """Return the coefficients of `d^k` for `k >= lowest` over one period, and their denominator."""
        require(
            self.expansion.cost(self.order - lowest, True)[1],
            f"a wave of period {approximately(self.expansion.period)}",
            "ask for laurent(m), for the quasi-polynomial's leading coefficients, or for a low degree",
        )
        mixing, denominator = self.mixing(lowest)
        terms = self.section.numerator if numerator is None else numerator
        return finish(self.table(INTEGERS, terms, mixing, 1)), denominator


def waves(sections: Sequence[Section]) -> list[Wave]:
    """Return the waves of all sections."""
    return [Wave(section, g) for section in sections for g in sorted(gcd_closure(section.factors))]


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


class Waves:
    """A plan to compute the first ``length`` coefficients, at most ``height`` in size, of a sum of sections."""

    def __init__(self, sections: Sequence[Section], length: int, height: int) -> None:
        self._length, self._height = length, height
        self._polynomials = [section for section in sections if not section.factors]
        self._waves: list[tuple[Wave, dict[int, dict[int, int]]]] = []
        for section in sections:
            if section.factors:
                onsets = _onsets(section, length)
                self._waves += [(wave, onsets) for wave in waves([section])]
        self._order = max((wave.order for wave, _ in self._waves), default=1)
        self._prime_bits = (62 - self._order.bit_length()) // 2
        self._prime_bits = min(self._prime_bits, 62 - max(length, 1).bit_length())
        rings = 1 + max(height.bit_length() + 5 * self._order - 40, 0) // max(self._prime_bits, 1)
        seconds, size = 0.0, 0
        for wave, onsets in self._waves:
            wave_seconds, wave_size = wave.expansion.cost(wave.order, False)
            spread = wave.order * (min(length, 10**30) * 1e-9 + 1e-5)
            terms = sum(map(len, onsets.values())) * wave.order * 2e-7
            seconds += (wave_seconds + spread) * len(onsets) + terms + 3e-5 + 3e-6 * wave.order**2
            size = max(size, wave_size)
        self.seconds = seconds * (2 * rings - 1)
        self.bytes = (size + 8 * length * (self._order + 2)) * min(rings, thread_count()) + 8 * length * rings

    def run(self) -> Array:
        """Return the coefficients."""
        mixings = [wave.mixing() for wave, _ in self._waves]
        denominator = lcm(*[d for _, d in mixings], *[section.divisor for section in self._polynomials])
        periods = max((wave.expansion.period for wave, _ in self._waves), default=1)
        rings = rings_for(self._height, denominator, min(self._prime_bits, 62 - periods.bit_length()))
        steps = sum(wave.order * wave.expansion.divisions * len(onsets) for wave, onsets in self._waves)
        return lift(rings, lambda ring: self._job(ring, mixings), self.seconds, steps)

    def _job(self, ring: Ring, mixings: list[tuple[list[list[int]], int]]) -> Job[Array]:
        powers = ring.zeros(self._order, self._length)
        for (wave, onsets), (mixing, denominator) in zip(self._waves, mixings):
            for onset, numerator in onsets.items():
                table = yield from wave.table(ring, numerator, mixing, ring.reciprocal(denominator))
                for total, cycle in zip(powers, table):
                    _add_periodic(total, cycle, onset)
        ring.reduce(powers)
        degrees = np.arange(self._length)
        values = powers[-1].copy()
        for row in powers[-2::-1]:
            values *= degrees
            values += row
            ring.reduce(values)
        for section in self._polynomials:
            unit = ring.reciprocal(section.divisor)
            for e, c in section.numerator.items():
                d, remainder = divmod(e, section.stride)
                if not remainder and 0 <= d < self._length:
                    values[d] = ring.scalar(int(values[d]) + c * unit)
        return values


def _add_periodic(total: Array, cycle: Array, onset: int) -> None:
    """Add ``cycle[d % period]`` to ``total[d]`` from ``d = onset`` on."""
    if onset:
        total, cycle = total[onset:], np.roll(cycle, -onset)
    if len(cycle) == 1:
        total += cycle[0]
        return
    if len(cycle) < 256 < len(total):
        cycle = np.tile(cycle, 512 // len(cycle))  # NumPy is slow on short rows
    whole = len(total) // len(cycle) * len(cycle)
    body = total[:whole].reshape(-1, len(cycle))
    body += cycle
    total[whole:] += cycle[: len(total) - whole]
