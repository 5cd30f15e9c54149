r"""
Laurent coefficients at `t = 1`, straight from the residues.

A section of stride `\alpha` is the mean of `f(\zeta t^{1/\alpha})` over the `\alpha`-th roots of unity
(:mod:`..problem`). Put `t = e^x`. Then each `f(\zeta e^{x/\alpha})` is a Laurent series in `x`, whose pole has the
order of the number of factors that vanish at `\zeta`. Last, substitute `x = \log(1 - (1 - t))`.

:mod:`..analysis.roots_of_unity` adds over all `\zeta` of one kind, in time linear in their number. Such a root matters
for an early coefficient only if nearly every factor vanishes there ([BHHKSW]_, Section 3.3), so for those the size of
pairwise coprime weights does not enter. The later coefficients are Dedekind sums, and :mod:`..analysis.means` gives
them in time polynomial in `\log \alpha`. Each section takes the cheaper way.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import factorial, gcd, prod

from flint import fmpq, fmpq_poly

from ...runtime.algorithms import note
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs
from ..analysis.means import MOST_TERMS, Draw, Mean, coefficients, component_seconds, generically, leaf_count
from ..analysis.roots_of_unity import Expansion
from ..arithmetic.cyclotomic import gcd_closure
from ..arithmetic.truncated import mul_low, pow_trunc
from ..costs import capped
from ..plans import cheapest, is_quick
from ..problem import Section, collect


def _vanishes(numerator: Mapping[int, int], period: int, precision: int) -> bool:
    """Return whether the numerator vanishes to this order at every ``period``-th root of unity."""
    return len(numerator) > precision and not any(
        collect((e % period, c * e**j) for e, c in numerator.items()) for j in range(precision)
    )


class _ByRoots:
    """A plan for the coefficients of one section in `x`, up to `x^{top}`, from the roots of unity that matter."""

    def __init__(self, section: Section, top: int) -> None:
        self._section, self._top, self._parts = section, top, []
        self.seconds, self.bytes = 0.0, 0
        for g in gcd_closure([section.stride, *(gcd(section.stride, e) for e in section.factors)]):
            expansion = Expansion(section.factors, g)
            precision = expansion.order + top + 1
            if precision > 0 and (g == 1 or not _vanishes(section.numerator, g, precision)):
                self._parts.append(expansion)
                seconds, size = expansion.cost(capped(precision))
                self.seconds += seconds + costs.JET_TERM * capped(precision) * len(section.numerator)
                self.bytes = max(self.bytes, size)

    def run(self) -> Iterator[tuple[int, fmpq]]:
        section = self._section
        for expansion in steps(self._parts, "Laurent expansion"):
            note("roots")
            jets = expansion.jets(section.numerator, expansion.order + self._top + 1)
            for m, c in enumerate(expansion.local_series(jets[:, 0]).coeffs(), -expansion.order):
                yield m, c / (fmpq(section.stride) ** (m + 1) * section.divisor)


class _ByReciprocity:
    r"""
    The same plan, from the leaves of the mean.

    In `y = x/\alpha`, a factor is `-\sum_i B_i(\zeta^e) (ey)^{i - 1}/i!`, where `B_i(\zeta)` is `\alpha^{i-1} \sum_r
    \zeta^r B_i(r/\alpha)`. That gives the denominator of each coefficient. On `|y| = 1/(\alpha b)`, for the largest
    exponent `b`, each factor is at most `2/|ey|`; Cauchy's inequality then bounds its size.
    """

    def __init__(self, section: Section, top: int) -> None:
        self._section, self._top = section, top
        self._exponents = exponents = [e for e, r in section.factors.items() for _ in range(r)]
        self._last = last = len(exponents) + top  # the number of the last component
        self._largest = max([1, *exponents, *map(abs, section.numerator)])
        bits = capped(last + 1) * (3 * section.stride.bit_length() + self._largest.bit_length() + 3 * last.bit_length())
        count = leaf_count(section.stride, exponents) * (1 + max(section.factors.values(), default=1) ** 2) / 2
        words = bits // 61 + 1
        per_word = component_seconds(count, len(exponents), len(section.numerator), capped(last + 1), 1)
        self.seconds = per_word * words + costs.MEAN * words
        self.bytes = bits * (last + 200 * (len(exponents) + MOST_TERMS))

    def run(self) -> Iterator[tuple[int, fmpq]]:
        note("reciprocity")
        section, exponents, last, alpha = self._section, self._exponents, self._last, self._section.stride
        # The logarithms are those of y, so that coefficient m in x is that in y over alpha^m.
        denominator = alpha ** (min(len(exponents), last) + 1) * factorial(last) * factorial(2 * last)
        size = sum(map(abs, section.numerator.values())) * 3 * 2 ** len(exponents) * (alpha * self._largest) ** last

        def expand(draw: Draw) -> list[fmpq]:
            factors = [(e, (alpha * e, alpha * draw())) for e in exponents]
            mean = Mean(alpha, 1, factors, [(e, (alpha * e, 0), c) for e, c in section.numerator.items()])
            scale = denominator * prod(exponents)
            return coefficients(
                [mean], -len(exponents), self._top, scale, denominator * size, self.seconds, draw.attempt
            )

        for m, c in enumerate(generically(expand), -len(exponents)):
            yield m, c / (fmpq(alpha) ** m * section.divisor)


def _plan(section: Section, top: int, algorithm: str | None) -> _ByRoots | _ByReciprocity:
    """Return the named plan or the cheaper one. With stride 1 there is no mean for reciprocity to split."""
    is_reached = sum(section.factors.values()) + top >= 0
    if algorithm == "reciprocity" and section.stride > 1 and is_reached:
        return _ByReciprocity(section, top)
    roots = _ByRoots(section, top)
    if algorithm or section.stride == 1 or is_quick(roots, costs.INSTANT):
        return roots
    plans: list[_ByRoots | _ByReciprocity] = [roots, _ByReciprocity(section, top)]
    return cheapest(plans)


class LaurentExpansion:
    """A plan to expand a sum of sections at `t = 1`, up to and including the power ``top``."""

    def __init__(self, sections: Sequence[Section], top: int, algorithm: str | None = None) -> None:
        self._top, self._plans = top, [_plan(section, top, algorithm) for section in sections]
        self.seconds = sum([plan.seconds for plan in self._plans])
        self.bytes = max([plan.bytes for plan in self._plans], default=0)

    def in_logarithm(self) -> dict[int, fmpq]:
        """Return the non-zero coefficients in `x = log(t)`, by exponent."""
        require(
            self.bytes,
            f"an expansion up to (1 - t)^{approximately(self._top)}",
            "ask for an earlier coefficient with laurent(m), or for hilbert_function(d) in a low degree",
        )
        return collect(item for plan in steps(self._plans, "Laurent expansion") for item in plan.run())

    def run(self) -> dict[int, fmpq]:
        """Return the non-zero coefficients in `1 - t`, by exponent."""
        return in_one_minus_t(self.in_logarithm(), self._top)


def in_one_minus_t(terms: Mapping[int, fmpq], top: int) -> dict[int, fmpq]:
    """Substitute `x = log(1 - u)` in a Laurent series, up to `u^{top}`."""
    low = min([m for m, c in terms.items() if c], default=top + 1)
    precision = top - low + 1
    if precision <= 0:
        return {}
    given = [terms.get(m, fmpq(0)) for m in range(low, top + 1)]
    unit = fmpq_poly([fmpq(-1, k + 1) for k in range(precision)])  # x/u
    series = fmpq_poly()
    for i, c in enumerate(steps(given[::-1], "changing the variable")):
        series = mul_low(series, unit, i).left_shift(1) + c
    if low < 0:
        inverse, known = fmpq_poly([-1]), 1
        while known < precision:  # Newton's iteration
            known *= 2
            inverse = mul_low(inverse, 2 - mul_low(unit, inverse, known), known)
        unit = inverse
    series = mul_low(series, pow_trunc(unit, abs(low), precision), precision)
    return {low + i: c for i, c in enumerate(series.coeffs()) if c}
