r"""
Multisection: expand each section as a power series, and keep every ``stride``-th coefficient.

If `b(u) = a(u)/(1 - u^e)`, then `b_n = a_n + b_{n - e}`. So each factor is one pass of prefix sums over an array. The
first `L` coefficients of a section of stride `\alpha` need `\alpha L` entries, or fewer if the exponents have a gcd.
This is the idea of [BHHKSW]_, Section 6, on coefficients and not on fractions.

Near weights give sections that share most of their factors. One then starts from the array of the other, and undoes
the factors that it lacks by passes of differences. For :class:`~..problem.Jets`, which only the kernel takes, an entry
is a polynomial in `\varepsilon` and each pass multiplies `b_{n - e}` by its mark.

The cost is quadratic in the size of the weights and mild in their number, so this is the method for many small weights.

Flattening: the low coefficients of a constant term, from one power series and no residues.

Put `t = u^W` and `z = u`. The monomial `t^d z^w` becomes `u^{dW + w}`, and if `W` exceeds every weight that degrees up
to `d + 1` reach, only `t^d z^0` lands on `u^{dW}`. So the start of the constant term is a section of stride `W`. The
cost is quadratic in the degree, and linear in the size and in the number of the weights, repeated or not.

Factors of degree 0 would break that bound on the weights. They are multiplied into the numerator first, as far as the
others can cancel their weight.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from ...arithmetic.exponents import collect
from ...runtime.threads import Pulse
from .. import costs, kernel
from ..arithmetic.dense import narrowed, times_binomials
from ..arithmetic.words import Array
from ..costs import capped
from ..problem import ConstantTerm, Jets, Section
from .first_coefficients import CoefficientPlan

Marked = dict[tuple[int, int], int]


class Step(NamedTuple):
    """
    The work on one section: an array of ``size`` entries, its passes, and which of its entries are wanted.

    Entry ``start + i * stride`` goes to the degree ``first + i * every``.
    """

    size: int
    order: int
    numerator: Marked | None  # None goes on with the array of the step before
    divisor: int
    passes: Marked  # a negative count multiplies
    is_negative: bool
    first: int
    every: int
    start: int
    stride: int


class Multisection(CoefficientPlan[list[Step]]):
    """A plan to compute the first ``length`` coefficients of a sum of sections."""

    def __init__(
        self, sections: Sequence[Section | Jets], length: int, height: int, name: str = "multisection"
    ) -> None:
        self.name = name
        super().__init__(length, height, lcm(*[section.divisor for section in sections]), kernel.is_compiled)
        self._steps = _chained([step for section in sections if (step := _step(section, length))])
        seconds, work, cells = 0.0, 0, 0
        for step in self._steps:
            size, passes = capped(step.size * step.order), sum(map(abs, step.passes.values()))
            if step.order > 1:
                seconds += costs.JET_ENTRY * size * sum([r * abs(mark) for (_, mark), r in step.passes.items()])
            seconds += costs.STEP_START + costs.PASS_ENTRY * size * (passes + 1)
            seconds += costs.SECTION_TERM * step.order * len(step.numerator or ())
            work, cells = work + size * passes, max(cells, step.size * step.order)
        self._estimate(seconds, cells, work)

    def _plain(self) -> Array:
        total, series = np.zeros(self._length, object), np.zeros(0, object)
        for step in self._steps:
            if step.numerator is not None:
                series = np.zeros(step.size, object)
                for (e, _), c in step.numerator.items():
                    series[e] = c * (self._divisor // step.divisor)
            series = times_binomials(narrowed(series[: step.size]), {e: -r for (e, _), r in step.passes.items()})
            sample = series[step.start :: step.stride].astype(object)
            total[step.first :: step.every] += -sample if step.is_negative else sample
        return narrowed(total // self._divisor)

    def _shares(self, count: int) -> list[list[Step]]:
        shares: list[list[Step]] = [[] for _ in range(count)]
        turn = 0
        for step in self._steps:
            turn += step.numerator is not None
            shares[turn % count].append(step)
        return [share for share in shares if share] or [[]]

    def _add(self, share: list[Step], total: Array, prime: int, pulse: Pulse) -> None:
        kernel.multisection.add_up(share, total, prime, pulse)


def _step(section: Section | Jets, length: int) -> Step | None:
    """Return the step of one section, or ``None`` if it reaches none of the degrees."""
    if isinstance(section, Jets):
        order, terms, factors = section.order, section.numerator, section.factors
    else:
        order = 1
        terms, factors = ({(e, 0): c for e, c in part.items()} for part in (section.numerator, section.factors))
    lowest, stride = min(terms), section.stride
    low, is_negative = lowest[0], terms[lowest] < 0
    # Only the exponents low + unit * i occur, so only the degrees of one class modulo `every` are reached.
    unit = gcd(*[e for e, _ in factors], *[e - low for e, _ in terms]) or stride
    common = gcd(unit, stride)
    every, first = unit // common, max(-(-low // stride), 0)
    first += (low // common * pow(stride // common, -1, every) - first) % every
    if low % common or first >= length:
        return None
    start, stride = (first * stride - low) // unit, stride // common
    size = start + (length - 1 - first) // every * stride + 1
    numerator = {
        (position, mark): -c if is_negative else c
        for (e, mark), c in terms.items()
        if (position := (e - low) // unit) < size
    }
    passes = {(e // unit, mark): r for (e, mark), r in factors.items() if e // unit < size}
    return Step(
        size,
        order,
        numerator,
        section.divisor,
        passes,
        is_negative,
        first,
        min(every, length),
        start,
        min(stride, size),
    )


def _chained(steps: list[Step]) -> list[Step]:
    """Put the longest steps first, and let each go on from the one before where that takes fewer passes."""
    steps.sort(key=lambda step: -step.size)
    chained = steps[:1]
    for before, step in zip(steps, steps[1:]):
        if step.order == before.order == 1 and (step.numerator, step.divisor) == (before.numerator, before.divisor):
            change = dict(step.passes)
            for key, r in before.passes.items():
                if key[0] < step.size:
                    change[key] = change.get(key, 0) - r
            if sum(map(abs, change.values())) < sum(step.passes.values()):
                step = step._replace(numerator=None, passes={key: r for key, r in change.items() if r})
        chained.append(step)
    return chained


# The factors of degree 0 are multiplied out while a plan is made, so only up to this many terms.
SLACK_TERMS = 10**4


def _within(term: ConstantTerm, degree: int) -> ConstantTerm:
    """Return what matters up to a degree, with positive weights for the factors of degree 0."""
    term = ConstantTerm(
        {e: c for e, c in term.numerator.items() if e[0] <= degree},
        {e: r for e, r in term.factors.items() if e[0] <= degree},
    ).faithful()
    return term.mirrored() if any([a < 0 for m, a in term.factors if not m]) else term


def _reach(term: ConstantTerm, degree: int) -> tuple[int, int]:
    """Return the largest weight that can be cancelled, and the number of weights that the numerator lets reach it."""
    reach = degree * max([0, *(-a for m, a in term.factors if m)])
    return reach, max(1, reach + 1 - min(q for _, q in term.numerator))


def can_flatten(term: ConstantTerm, degree: int) -> bool:
    """Return whether the factors of degree 0, if there are any, leave few terms once they are multiplied out."""
    if all([m for m, _ in term.factors]):
        return True
    term = _within(term, degree)
    if not term.numerator:
        return True
    _, length = _reach(term, degree)
    return length * len(term.numerator) <= SLACK_TERMS


def _without_slack(term: ConstantTerm, degree: int) -> ConstantTerm:
    """Expand the factors of degree 0 as far as the others can cancel their weight."""
    slack = {a: r for (m, a), r in term.factors.items() if not m}
    if not slack or not term.numerator:
        return term
    reach, length = _reach(term, degree)
    one = np.zeros(length, np.int64)
    one[0] = 1
    series = times_binomials(one, {a: -r for a, r in slack.items()}).tolist()
    products = (((p, q + k), c * s) for (p, q), c in term.numerator.items() for k, s in enumerate(series))
    factors = {factor: r for factor, r in term.factors.items() if factor[0]}
    return ConstantTerm(collect((e, c) for e, c in products if e[1] <= reach), factors)


def flattened(term: ConstantTerm, degree: int) -> Multisection:
    """Return a plan whose last entry is the coefficient of ``degree``, for a term that :func:`can_flatten` admits."""
    plain = _without_slack(_within(term, degree), degree)
    if not plain.numerator:
        return Multisection([], degree + 1, 0, "flattening")
    slope = max([-(-abs(a) // m) for m, a in plain.factors], default=0)
    stride = (degree + 1) * slope + max(abs(q) for _, q in plain.numerator) + 1
    numerator, factors = (
        collect((m * stride + a, c) for (m, a), c in terms.items()) for terms in (plain.numerator, plain.factors)
    )
    sections = [Section(stride, numerator, factors)] if numerator else []
    return Multisection(sections, degree + 1, plain.height(degree), "flattening")
