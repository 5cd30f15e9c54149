r"""
Laurent coefficients at `t = 1`, straight from the residues.

A section of stride `\alpha` is the mean of `f(\zeta t^{1/\alpha})` over the `\alpha`-th roots of unity
(:mod:`..problem`). Put `t = e^x`. Then each `f(\zeta e^{x/\alpha})` is a Laurent series in `x`, whose pole has the
order of the number of factors that vanish at `\zeta`. Last, substitute `x = \log(1 - (1 - t))`.

:mod:`..analysis.roots_of_unity` adds over all `\zeta` of one kind, in time linear in their number. Such a root matters
for an early coefficient only if nearly every factor vanishes there ([BHHKSW]_, Section 3.3), so for those the size of
pairwise coprime weights does not enter. The later coefficients are Dedekind sums, and :mod:`..analysis.means` gives
them in time polynomial in `\log \alpha`. Each section takes the cheaper way. With several circles, each cone at
a vertex is a few such means (:mod:`..analysis.cone_means`).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from math import comb, factorial, gcd, lcm, prod

from flint import fmpq, fmpq_poly

from ...arithmetic.divisors import gcd_closure
from ...arithmetic.exponents import collect, scaled
from ...runtime.algorithms import note
from ...runtime.progress import steps
from .. import costs
from ..analysis.means import (
    MOST_TERMS,
    Draw,
    Mean,
    NotGeneric,
    coefficients,
    component_seconds,
    generically,
    leaf_count,
    leaves,
)
from ..analysis.roots_of_unity import RootExpansion
from ..arithmetic.truncated import mul_low, pow_trunc
from ..costs import capped
from ..problem import Section

# The generic direction enters the bounds, so it starts small.
MARK_BITS = 40


def _vanishes(numerator: Mapping[int, int], period: int, precision: int) -> bool:
    """Return whether the numerator vanishes to this order at every ``period``-th root of unity."""
    return len(numerator) > precision and not any(
        collect((e % period, c * e**j) for e, c in numerator.items()) for j in range(precision)
    )


class ByRoots:
    """A plan for the coefficients of one section in `x`, up to `x^{top}`, from the roots of unity that matter."""

    def __init__(self, section: Section, top: int) -> None:
        self._section, self._top, self._parts = section, top, []
        self.seconds, self.bytes = 0.0, 0
        for g in gcd_closure([section.stride, *(gcd(section.stride, e) for e in section.factors)]):
            expansion = RootExpansion(section.factors, g)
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


def _subgroups(mean: Mean, top: int) -> dict[int, int]:
    """
    Return orders `g` with counts, so that the `g`-th roots of unity add up to those that matter through `x^{top}`.
    """
    residues, counts = [a for a, _ in mean.factors], dict[int, int]()
    for g in sorted(gcd_closure([mean.modulus, *[gcd(mean.modulus, a) for a in residues]]), reverse=True):
        vanishing = len([a for a in residues if a % g == 0])
        missing = 1 - sum([c for h, c in counts.items() if h % g == 0])
        if vanishing + top >= 0 and missing:
            counts[g] = missing
    return counts


def _over_subgroup(mean: Mean, g: int) -> Mean:
    """Return the mean over the `g`-th roots of unity, whose true logarithms are those that a mean keeps."""
    factors = [(a, scaled(log, g)) for a, log in mean.factors]
    return Mean(g, mean.sign, factors, [(s, scaled(log, g), c) for s, log, c in mean.terms])


def leaves_at_one(mean: Mean, top: int) -> Iterator[tuple[fmpq, Mean]]:
    """
    Iterate over leaves with coefficients whose sum is a mean through `x^{top}`, once `x` is divided by its modulus.
    """
    for g, times in _subgroups(mean, top).items():
        yield from ((fmpq(times * g, mean.modulus), leaf) for leaf in leaves(_over_subgroup(mean, g)))


def _largest(mean: Mean) -> int:
    """Bound the exponents of a mean; if one is 0, with their generic directions."""
    has_zero = not all([log[0] for _, log in mean.factors])
    logs = [*[log for _, log in mean.factors], *[log for _, log, _ in mean.terms]]
    sizes = [abs(e) + abs(direction) if has_zero else abs(e) for e, direction in logs]
    return max([1, *sizes])


class _ByReciprocity:
    r"""
    A plan for the coefficients of a mean up to `x^{top}`, from its leaves; they are divided by ``divisor``.

    For the modulus `\alpha` put `y = x/\alpha`. A logarithm is an exponent `e` of `e^y`, with a generic direction `l`.
    Over the `g`-th roots of unity a factor is `-\sum_i B_i(\zeta) (ey)^{i - 1}/i!`, where `B_i(\zeta)` is `g^{i-1}
    \sum_r \zeta^r B_i(r/g)`. That gives the denominator of each coefficient. On `|y| = 1/(gb)`, for the largest
    exponent `b`, each factor is at most `2/|ey|`; Cauchy's inequality then bounds its size.

    If `s` of the exponents are 0, the result is the constant term in `\tau` for the exponents `e + \tau l`. Times their
    product, a coefficient is a polynomial in `\tau` with the same bounds; its first `s + 1` terms take part.
    """

    def __init__(self, mean: Mean, top: int, divisor: int = 1) -> None:
        self._mean, self._top, self._divisor, self._orders = mean, top, divisor, _subgroups(mean, top)
        count, exponents = len(mean.factors), [log[0] for _, log in mean.factors]
        self._last = last = count + top  # the number of the last component
        self._zeros = zeros = exponents.count(0)
        largest = _largest(mean).bit_length()
        self.seconds, self.bytes = 0.0, 0
        repeats = max(collect([(e, 1) for e in exponents]).values(), default=1)
        for g in self._orders:
            bits = capped(last + 1) * (3 * g.bit_length() + largest + 3 * last.bit_length())
            bits += zeros * (count + 1) * largest
            expected = leaf_count(g, [a for a, _ in mean.factors]) * (1 + repeats**2) / 2
            words = bits // 61 + 1
            self.seconds += words * (
                costs.MEAN + component_seconds(expected, count, len(mean.terms), capped(last + 1), 1)
            )
            self.bytes = max(self.bytes, bits * (last + costs.MEAN_ENTRY_BIT * (count + MOST_TERMS)))

    def along(self, mean: Mean, attempt: int) -> Iterator[tuple[int, fmpq]]:
        """Iterate over the coefficients of the planned mean with any generic direction."""
        count, last, zeros = len(mean.factors), self._last, self._zeros
        leading = prod([abs(log[0] or log[1]) for _, log in mean.factors])
        if not leading:
            raise NotGeneric
        largest = _largest(mean)
        cleared = lcm(*[log[0] for _, log in mean.factors if log[0]]) ** zeros
        size = (
            sum([abs(c) for _, _, c in mean.terms])
            * 3
            * 2**count
            * (zeros + 1)
            * comb(count + zeros, zeros)
            * largest**zeros
        )
        for g, times in self._orders.items():
            denominator = g ** (min(count, last) + 1) * factorial(last) * factorial(2 * last) * cleared
            over_subgroup = _over_subgroup(mean, g)
            height = denominator * size * (g * largest) ** last
            found = coefficients(
                [over_subgroup], -count, self._top, denominator * leading, height, self.seconds, attempt
            )
            for m, c in enumerate(found, -count):
                yield m, c * (times * g) / (fmpq(mean.modulus) ** (m + 1) * self._divisor)


class ByMeans:
    """A plan for the coefficients of a sum of ``means``, which take a generic direction of so many ``bits``."""

    def __init__(self, means: Callable[[Draw], Iterable[Mean]], top: int, bits: int, divisor: int = 1) -> None:
        self._means, self._bits, self._first = means, bits, list(means(Draw(bits, 0)))
        self._plans = [_ByReciprocity(mean, top, divisor) for mean in steps(self._first, "planning")]
        self.seconds = sum([plan.seconds for plan in self._plans])
        self.bytes = max([plan.bytes for plan in self._plans], default=0)

    def run(self) -> Iterable[tuple[int, fmpq]]:
        note("reciprocity")

        def expand(draw: Draw) -> list[tuple[int, fmpq]]:
            pairs = list(zip(self._plans, self._means(draw) if draw.attempt else self._first))
            return [item for plan, mean in steps(pairs, "Laurent expansion") for item in plan.along(mean, draw.attempt)]

        return generically(expand, self._bits)


def section_mean(section: Section, draw: Draw) -> list[Mean]:
    """Return a section as a mean, without its divisor."""
    factors = [(e, (e, draw())) for e, r in section.factors.items() for _ in range(r)]
    return [Mean(section.stride, 1, factors, [(e, (e, 0), c) for e, c in section.numerator.items()])]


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
