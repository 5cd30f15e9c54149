"""
Two steps that the questions share, once they have sections: the first coefficients, and one far coefficient.

Each has a small table of its own, since the better method differs from one term or section to the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from ...runtime.limits import fits
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.words import prime_count
from ..methods.multisection import Multisection
from ..methods.reciprocity import SectionReciprocity, denumerant_height
from ..methods.waves import SectionWaves, Waves, least_seconds
from ..plans import Method, Plan, always, choose
from ..problem import Jets, Section


class FirstCoefficients:
    """The problem of the first ``length`` coefficients of a sum of sections, whose size is at most ``height``."""

    def __init__(self, length: int, height: int) -> None:
        self.length, self.height = length, height

    def sections(self) -> list[Section]:
        """Return the sections."""
        raise NotImplementedError

    def sections_or_jets(self) -> Sequence[Section | Jets]:
        """Return the same sum, in the form that suits multisection."""
        return self.sections()

    def seconds_to_plan_waves(self) -> float:
        """Estimate the time that passes before waves can start."""
        raise NotImplementedError


class _OfSections(FirstCoefficients):
    """The problem for sections that are at hand."""

    def __init__(self, sections: list[Section], length: int, height: int) -> None:
        super().__init__(length, height)
        self._sections = sections

    def sections(self) -> list[Section]:
        return self._sections

    def seconds_to_plan_waves(self) -> float:
        return costs.LISTING_PAIR * sum([len(s.factors) ** 2 + len(s.numerator) for s in self._sections])


def _waves_may_win(problem: FirstCoefficients, best: Plan) -> bool:
    running = least_seconds(problem.sections_or_jets(), problem.length) * prime_count(problem.height)
    return best.seconds >= running + problem.seconds_to_plan_waves() or not fits(best.bytes)


FIRST_COEFFICIENTS: tuple[Method[FirstCoefficients, Multisection | Waves], ...] = (
    Method(
        ("multisection",),
        applies=always,
        plan=lambda problem: Multisection(problem.sections_or_jets(), problem.length, problem.height),
        enough=lambda problem: costs.NEGLIGIBLE,
    ),
    Method(
        ("waves",),
        applies=always,
        may_win=_waves_may_win,
        plan=lambda problem: Waves(problem.sections(), problem.length, problem.height),
    ),
)


def from_sections(sections: list[Section], length: int, height: int) -> Multisection | Waves:
    """Return the better plan for the first ``length`` coefficients of some sections."""
    return choose(FIRST_COEFFICIENTS, _OfSections(sections, length, height))


class FarCoefficient(NamedTuple):
    """The problem of the coefficient of one section in one degree."""

    section: Section
    degree: int

    def is_true_coefficient(self) -> bool:
        """Return whether the degree is positive, and every term of the numerator reaches it."""
        return self.degree > 0 and max(self.section.numerator) <= self.section.stride * self.degree

    def by_waves(self) -> SectionWaves:
        """Return the plan that takes one table for each wave."""
        height = max(denumerant_height(self.section, self.degree), denumerant_height(self.section, 0))
        return SectionWaves(self.section, self.degree, height)


FAR_COEFFICIENT: tuple[Method[FarCoefficient, SectionReciprocity | SectionWaves], ...] = (
    Method(("reciprocity",), applies=always, plan=lambda problem: SectionReciprocity(*problem)),
    Method(
        ("waves",),
        applies=FarCoefficient.is_true_coefficient,
        may_win=lambda problem, best: best.seconds > costs.NEGLIGIBLE + least_seconds([problem.section], 2),
        plan=FarCoefficient.by_waves,
    ),
)


class WaveValue:
    """
    A plan for the coefficient of a sum of sections in one degree, whose size hardly enters the cost.

    With ``waves_only``, it is for the value of their quasi-polynomial, in any degree.
    """

    def __init__(
        self, sections: Sequence[Section], degree: int, waves_only: bool = False, algorithm: str | None = None
    ) -> None:
        self._constant, self._plans = fmpq(0), []
        for section in sections:
            reach = section.stride * degree
            reached = {e: c for e, c in section.numerator.items() if e <= reach or waves_only}
            if not section.factors:
                self._constant += fmpq(0 if waves_only else reached.get(reach, 0), section.divisor)
            elif reached:
                part = Section(section.stride, reached, section.factors, section.divisor)
                self._plans.append(choose(FAR_COEFFICIENT, FarCoefficient(part, degree), algorithm))
        self.seconds = sum([plan.seconds for plan in self._plans])
        self.bytes = max([plan.bytes for plan in self._plans], default=0)

    def run(self) -> fmpq:
        """Return the coefficient."""
        return sum([plan.run() for plan in steps(self._plans, "residues")], self._constant)
