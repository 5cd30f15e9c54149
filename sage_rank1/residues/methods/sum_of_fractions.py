r"""
The whole series in any number of variables: add the residues as fractions.

The residue at a pole `z^\alpha = t^m` is the mean of a fraction over the `\alpha` solutions `z` ([BHHKSW]_, Section
3.1). Multiply each factor `1 - x` of its denominator by a geometric sum, until it is a `1 - x^k` that involves only
`z^\alpha` (:mod:`..arithmetic.rationalise`). The mean then keeps those terms of the numerator whose power of `z` is a
multiple of `\alpha`, and no root of unity is left.

The residues are added over common denominators. In the maximal grading, a factor that mixes two poles on one side of
the unit circle is no pole of the series, and divides the sum once both are in; so each division is tried at once. The
cost is the number of terms, whatever their exponents: this is the method for fine gradings, and for very few weights.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from ...runtime.algorithms import note
from ...runtime.progress import steps
from .. import costs
from ..analysis.poles import Pole
from ..arithmetic.fraction import Fraction
from ..arithmetic.sparse import Sparse, require_terms
from ..costs import capped


class SumOfResidues:
    """A plan to add the residues at ``poles``, in ``rank`` variables."""

    def __init__(self, poles: Sequence[Pole], rank: int) -> None:
        self._poles, self._rank = poles, rank
        sizes = [pole.size() for pole in poles]
        self._largest = max(sizes, default=0)
        # Each residue is multiplied by the factors that only the others have.
        factors = sum(len(pole.others) for pole in poles)
        self.terms = sum(size << min(factors - len(pole.others), 64) for size, pole in zip(sizes, poles))
        self.seconds = costs.FRACTION_FACTOR * factors + costs.FRACTION_TERM * capped(self.terms)
        classes = sum([pole.stride * pole.multiple * max(sum(pole.others.values()) - 1, 0) for pole in poles])
        self.seconds += costs.FRACTION_CLASS * capped(classes)
        self.bytes = costs.ADDED_TERM * self.terms

    def run(self) -> Fraction:
        """Return the sum. Factors between two poles cancel as soon as both are in."""
        note("residues")
        require_terms(self._largest // costs.TERM_EXCESS, self._rank)
        divisor = lcm(*[pole.divisor for pole in self._poles])
        total = Fraction(Sparse.from_terms({}, self._rank), {})
        for pole in steps(sorted(self._poles, key=lambda pole: pole.stride), "adding residues"):
            residue = pole.fraction()
            if residue is not None:
                total += residue.times(divisor // pole.divisor)
        return total.divided(divisor).reduced()
