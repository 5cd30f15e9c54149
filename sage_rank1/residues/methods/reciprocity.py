r"""
One coefficient, for weights and degrees of any size.

The coefficient of `u^n` in `1/\prod (1 - u^{e_j} x_j)` is a constant term, so it is a sum of means, one for each factor
(:mod:`..analysis.means`). It is a polynomial in the `x_j`, and we want its value at `x_j = 1`. Put `x_j = \exp(l_j x)`
for generic `l_j`; the value is then the constant coefficient in `x` of the sum of the leaves
of those means. The generic `l_j` also keep the poles of repeated factors apart.

A section's coefficient is of this kind. A whole constant term takes one such step for `z`, and then one for each `t`,
on every leaf of the step before. In one variable a primitive pole spares that first split: its mean is a section.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import comb, gcd
from operator import add

from flint import fmpq

from ...arithmetic.exponents import Exponent, scaled
from ...runtime.algorithms import note
from ...runtime.progress import steps
from .. import costs
from ..analysis.means import (
    Binomial,
    Mean,
    at_pole,
    coefficients,
    component_seconds,
    constant_term,
    generically,
    leaf_count,
    leaves,
)
from ..problem import ConstantTerm, Section


def generic_factors(factors: Mapping[Exponent, int], draw: Callable[[], int]) -> list[Binomial]:
    """Return each copy of each factor, with a generic last entry in its logarithm."""
    return [(e[-1], (*e[:-1], draw())) for e, r in factors.items() for _ in range(r)]


def generic_means(term: ConstantTerm, draw: Callable[[], int]) -> list[Mean]:
    """Return means that add up to a constant term; a logarithm has the exponents of `t`, and then the generic entry."""
    return constant_term(
        generic_factors(term.factors, draw), [(e[-1], (*e[:-1], 0), c) for e, c in term.numerator.items()]
    )


def _coefficient(mean: Mean, degree: int) -> list[Mean]:
    """Return the coefficient of the first variable in a leaf, as a power series in it."""
    factors, shift, sign = [], [0] * len(mean.terms[0][1]), mean.sign
    for _, log in mean.factors:
        if log[0] < 0:  # 1/(1 - x) is -(1/x)/(1 - 1/x)
            log, sign = scaled(log, -1), -sign
            shift = list(map(add, shift, log))
        factors.append((log[0], log[1:]))
    terms = [(log[0] + shift[0] - degree, tuple(map(add, log[1:], shift[1:])), c) for _, log, c in mean.terms]
    return [found for found in constant_term(factors, terms, sign) if found.terms]


def constant_coefficient(means: Callable[[Callable[[], int]], Iterable[Mean]], height: int, seconds: float) -> int:
    """Return the integer that is the constant coefficient of some means."""
    return int(generically(lambda draw: coefficients(means(draw), 0, 0, 1, height, seconds, draw.attempt))[0].p)


def denumerant_height(section: Section, degree: int) -> int:
    """Bound a coefficient of a section without its divisor, and by reciprocity a value of its waves too."""
    count, least = sum(section.factors.values()), min(section.factors, default=1)
    reach = max([abs(section.stride * degree - e) for e in section.numerator]) // least
    return sum(map(abs, section.numerator.values())) * comb(reach + max(count - 1, 0), max(count - 1, 0))


def _leaves_of(exponents: Sequence[int]) -> float:
    """Estimate the leaves of a coefficient of `1/prod(1 - u^e)`."""
    return sum([leaf_count(abs(e), exponents) for e in exponents if e]) or 1


class SectionReciprocity:
    """A plan for the sum of a section's waves in one degree; that is its coefficient if no term lies beyond it."""

    def __init__(self, section: Section, degree: int) -> None:
        self._section, self._degree = section, degree
        exponents = [e for e, r in section.factors.items() for _ in range(r)]
        self._count, self._height = len(exponents), denumerant_height(section, degree)
        self.seconds = costs.MEAN * self._count + component_seconds(
            _leaves_of(exponents), self._count - 1, len(section.numerator), self._count, self._height
        )
        self.bytes = 0

    def _means(self, draw: Callable[[], int]) -> list[Mean]:
        """Return a mean for each factor; their constant coefficients add up to the value."""
        section = self._section
        factors = generic_factors({(e,): r for e, r in section.factors.items()}, draw)
        terms = [(e - section.stride * self._degree, (0,), c) for e, c in section.numerator.items()]
        return [at_pole(factors, terms, j, 1) for j in range(self._count)]

    def run(self) -> fmpq:
        """Return the value."""
        note("reciprocity")
        return fmpq(constant_coefficient(self._means, self._height, self.seconds), self._section.divisor)


class TermReciprocity:
    """A plan for one coefficient of a constant term, in any number of variables and with poles of any order."""

    def __init__(self, term: ConstantTerm, degree: Exponent) -> None:
        self._term, self._degree = term.faithful(), degree
        factors = generic_factors(self._term.factors, int)
        sizes = ConstantTerm({e: abs(c) for e, c in self._term.numerator.items()}, self._term.factors)
        self._height = sizes.regraded([(1,)] * len(degree)).height(sum(degree)) if sizes.numerator else 0
        self._count, self.bytes, self.seconds = len(factors), 0, 0.0
        for mean in steps(generic_means(self._term, int), "planning"):
            exponents = [log[0] for _, log in mean.factors]
            if self._is_section(mean):
                means, count = float(len(exponents)), _leaves_of(exponents)
            else:
                # A leaf's exponents are about as large as the weights, and each variable takes one factor away.
                count = means = leaf_count(mean.modulus, [a for a, _ in mean.factors])
                size = max([abs(x) for _, log in mean.factors for x in log], default=1)
                for left in range(len(exponents), len(exponents) - len(degree), -1):
                    means = count * max(left, 1)
                    count = means * leaf_count(size + 1, [pow(3, 40 + i, size + 1) for i in range(left - 1)])
            self.seconds += costs.MEAN * means
            self.seconds += component_seconds(count, self._count - 2, len(mean.terms), self._count - 1, self._height)

    def _is_section(self, mean: Mean) -> bool:
        """Return whether the mean keeps just the whole powers of `t`, as at a primitive pole in one variable."""
        if len(self._degree) > 1:
            return False
        items = [*mean.factors, *((s, log) for s, log, _ in mean.terms)]
        # The exponent of z is then a multiple of that of t's root, by one unit for all.
        for m, weight in self._term.factors:
            if abs(weight) == mean.modulus and gcd(m, mean.modulus) == 1:
                unit = m if weight < 0 else -m
                if all((log[0] - unit * a) % mean.modulus == 0 for a, log in items):
                    return True
        return False

    def _means(self, draw: Callable[[], int]) -> Iterator[Mean]:
        """Iterate over the means that are left when the coefficient in each variable has been taken."""

        def extracted(mean: Mean, degree: Exponent) -> Iterator[Mean]:
            if not degree:
                yield mean
                return
            for leaf in leaves(mean):
                for found in _coefficient(leaf, degree[0]):
                    yield from extracted(found, degree[1:])

        for mean in generic_means(self._term, draw):
            if mean.terms and self._is_section(mean):
                yield from _coefficient(mean, mean.modulus * self._degree[0])
            else:
                yield from extracted(mean, self._degree)

    def run(self) -> int:
        """Return the coefficient."""
        note("reciprocity")
        return constant_coefficient(self._means, self._height, self.seconds)
