"""One coefficient of a sum of sections, from their waves; the cost does not depend on the degree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from ..runtime.progress import steps
from .section import Section
from .waves import waves


class WaveValue:
    """A plan to evaluate a sum of sections in one degree."""

    def __init__(self, sections: Sequence[Section], degree: int) -> None:
        self._sections, self._degree = sections, degree
        self._waves = waves(sections)
        costs = [wave.expansion.cost(wave.order, True) for wave in self._waves]
        self.seconds = sum(seconds for seconds, _ in costs)
        self.seconds += sum(3e-7 * wave.order * len(wave.section.numerator) for wave in self._waves)
        self.bytes = max((size for _, size in costs), default=0)

    def run(self) -> Any:
        """Return the coefficient, as a FLINT rational."""
        d = self._degree
        total = fmpq(0)
        for section in self._sections:
            if not section.factors:
                total += fmpq(section.numerator.get(section.stride * d, 0), section.divisor)
        for wave in steps(self._waves, "waves"):
            reached = {e: c for e, c in wave.section.numerator.items() if e <= wave.section.stride * d}
            if reached:
                table, denominator = wave.exact(numerator=reached)
                total += fmpq(sum(cycle[d % wave.period] * d**k for k, cycle in enumerate(table)), denominator)
        return total
