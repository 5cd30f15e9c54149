"""A residue in one variable: every ``stride``-th coefficient of a rational function."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Section:
    r"""
    The series whose `d`-th coefficient is `[u^{stride \cdot d}]` of ``numerator / (divisor * prod((1 - u^e)^r))``.

    ``factors`` maps each `e > 0` to its `r`.
    """

    stride: int
    numerator: dict[int, int]
    factors: dict[int, int]
    divisor: int = 1

    @staticmethod
    def expanded_at_zero(
        stride: int, numerator: dict[int, int], factors: Iterable[tuple[int, int]], divisor: int
    ) -> Section:
        """Return the section with factors of either sign, by `1/(1 - u^{-e}) = -u^e/(1 - u^e)`."""
        positive: dict[int, int] = {}
        shift, sign = 0, 1
        for e, r in factors:
            if e < 0:
                e = -e
                shift += e * r
                sign = -sign if r % 2 else sign
            positive[e] = positive.get(e, 0) + r
        return Section(stride, {e + shift: sign * c for e, c in numerator.items()}, positive, divisor)

    def denominator_degree(self) -> int:
        """Return the degree in `u` of the product of the factors."""
        return sum([e * r for e, r in self.factors.items()])

    def degree_bound(self) -> int:
        """Bound the degree as a rational function of `t`."""
        return (max(self.numerator) - self.denominator_degree()) // self.stride
