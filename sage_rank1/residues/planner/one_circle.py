"""The residues of one constant term in one variable and one circle, which all questions about it share."""

from __future__ import annotations

from functools import cached_property
from itertools import chain

from ...runtime.limits import memory_limit
from ...runtime.progress import steps
from .. import costs, kernel
from ..analysis.poles import Pole, denominator, poles
from ..methods.first_coefficients import FromCoefficients
from ..methods.multisection import Multisection
from ..methods.waves import SimplePoles, Waves, simple_poles
from ..plans import choose, is_quick
from ..problem import ConstantTerm, Jets, Section
from .sections import FIRST_COEFFICIENTS, FirstCoefficients


class TermPlanner:
    """The residues of a term, each found when a plan first needs it. ``algorithm`` is the method that a user named."""

    def __init__(self, term: ConstantTerm, algorithm: str | None = None) -> None:
        self.term, self.algorithm = term.faithful(), algorithm
        self._sections: dict[int, Section | None] = {}

    @cached_property
    def poles(self) -> list[Pole]:
        """The poles whose residues add up to the term."""
        return poles(self.term)

    @cached_property
    def simple_poles(self) -> SimplePoles | None:
        """The waves as the kernel lists them, if the term is of that kind."""
        return simple_poles(self.term)

    def _section(self, i: int) -> Section | None:
        if i not in self._sections:
            self._sections[i] = self.poles[i].section()
        return self._sections[i]

    @property
    def sections(self) -> list[Section]:
        """The non-zero residues."""
        return [found for i in steps(range(len(self.poles)), "residues") if (found := self._section(i))]

    def seconds_for_sections(self) -> float:
        """Estimate the time for the residues that are not yet found."""
        return sum([pole.seconds() for i, pole in enumerate(self.poles) if i not in self._sections])

    def at_one(self, algorithm: str | None) -> list[Section]:
        """Return what adds up to the series, to expand at 1."""
        return self.sections

    def _section_or_jets(self, i: int, length: int, height: int) -> Section | Jets | None:
        """Leave the derivatives of a multiple pole to the kernel, if that is quicker than taking them here."""
        jets = self.poles[i].jets() if kernel.is_compiled and i not in self._sections else None
        if jets is None or max([abs(mark) for _, mark in chain(jets.numerator, jets.factors)]) >= kernel.LARGEST:
            return self._section(i)
        plan = Multisection([jets], length, height)
        if is_quick(plan, costs.NEGLIGIBLE):
            return jets
        is_quicker = plan.seconds < costs.SECTION_UPKEEP * self.poles[i].seconds()
        return jets if is_quicker and plan.bytes <= memory_limit() else self._section(i)

    def sections_or_jets(self, length: int, height: int) -> list[Section | Jets]:
        """Return the non-zero residues, each in the form that is quicker for so many coefficients."""
        indices = steps(range(len(self.poles)), "residues")
        return [found for i in indices if (found := self._section_or_jets(i, length, height))]

    def coefficients(self, length: int, height: int | None = None) -> Multisection | Waves:
        """Return the plan for the first ``length`` coefficients, or for a result of a given ``height``."""
        if height is None:
            height = self.term.height(max(length - 1, 0)) if self.poles else 0
        return choose(FIRST_COEFFICIENTS, _OfTerm(self, length, height), self.algorithm)

    def from_coefficients(self) -> FromCoefficients:
        """Return the plan that finds the series from its first coefficients."""
        term = self.term
        binomials = denominator(term) if self.poles else {}
        bound = max([pole.degree_bound()[0] for pole in self.poles], default=-1)
        return FromCoefficients(binomials, bound, self.coefficients, term.height, term.symmetry)


class _OfTerm(FirstCoefficients):
    """The first coefficients of a term, whose multiple poles may be costly to write as sections."""

    def __init__(self, planner: TermPlanner, length: int, height: int) -> None:
        super().__init__(length, height)
        self._planner = planner
        self._residues: list[Section | Jets] | None = None

    def sections(self) -> list[Section]:
        return self._planner.sections

    def sections_or_jets(self) -> list[Section | Jets]:
        if self._residues is None:
            self._residues = self._planner.sections_or_jets(self.length, self.height)
        return self._residues

    def seconds_to_plan_waves(self) -> float:
        return costs.SECTION_UPKEEP * self._planner.seconds_for_sections()
