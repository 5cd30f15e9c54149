"""Sparse residues: add the residues as fractions. This serves any number of variables."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from ..runtime.progress import steps
from .fraction import Fraction
from .poles import Pole
from .sparse import Sparse, require_terms


class ResidueSum:
    """A plan to add the residues at ``poles``, in ``rank`` variables."""

    def __init__(self, poles: Sequence[Pole], rank: int) -> None:
        self._poles, self._rank = poles, rank
        sizes = [pole.size() for pole in poles]
        self._largest = max(sizes, default=0)
        # Each residue is multiplied by the factors that only the others have.
        factors = sum(len(pole.others) for pole in poles)
        self.terms = sum(size << min(factors - len(pole.others), 64) for size, pole in zip(sizes, poles))
        self.seconds = 1e-4 * factors + 5e-6 * min(self.terms, 10**30)
        self.bytes = 400 * self.terms

    def run(self) -> Fraction:
        """Return the sum. Factors between two poles cancel as soon as both are in."""
        require_terms(self._largest // 50, self._rank)
        divisor = lcm(*[pole.divisor for pole in self._poles])
        total = Fraction(Sparse.from_terms({}, self._rank), {})
        for pole in steps(sorted(self._poles, key=lambda pole: pole.stride), "adding residues"):
            residue = pole.fraction()
            if residue is not None:
                total += residue.times(divisor // pole.divisor)
        return total.divided(divisor).reduced()
