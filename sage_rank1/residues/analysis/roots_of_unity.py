r"""
Expand a section at many roots of unity at once, with no cyclotomic field.

Fix a period `g`, put `u = x e^\varepsilon`, and work in `\mathbb{Q}[x]/(x^g - 1)`, with a value at each
`g`-th root of unity `x`. The *singular* factors `1 - u^e`, with `g \mid e`, give a series in `\varepsilon` alone.
The rest of the section is a series in `\varepsilon` too, and its first coefficients are the *jets*: a row for each,
with a column for each power of `x`. To divide `a` by a *regular* factor `1 - u^e`, solve row by row

.. MATH::

    (1 - x^e) \, b_j = a_j + x^e \sum_{i < j} \frac{e^{j - i}}{(j - i)!} \, b_i.

Multiplying by `x^e` moves the columns along cycles. So remove the mean of the right side on each cycle, and take prefix
sums along it. That is right at every `x` with `x^e \ne 1`. The other roots are *claimed* by a smaller period, at which
this factor is singular; removing the means once more, at the end, sets the values there to 0.

The rows are kept in integers: each mean is cleared by the length of its cycle, and row `j` is scaled by `g^j j!`.

The waves of a section are what each kind of root of unity adds to its coefficients. They are Sylvester's
([CimpoeasNicolae]_, Introduction), with several orders taken together.

Let `f(u)` be a proper fraction whose poles are roots of unity. By the residue theorem

.. MATH::

    [u^n] f = - \sum_x \operatorname{Res}_{u = x} f(u) \, u^{-n-1}
            = - \sum_x x^{-n} \, [\varepsilon^{-1}] \, f(x e^\varepsilon) \, e^{-n \varepsilon}.

The term of a pole of order `r` is `x^{-n}` times a polynomial in `n` of degree below `r`. Group the poles `x` by the
gcd `g` of those exponents `e` for which `1 - u^e` vanishes at `x`. Each group is one *wave*: a polynomial in `n` whose
coefficients have period `g`. :class:`RootExpansion` gives `f(x e^\varepsilon)` for a whole group at once, as a vector
indexed by the power of `x`; the sum over `x` then picks its entry `n \bmod g`. A section has `n` = ``stride * d``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import comb, factorial, gcd, lcm, prod

import numpy as np
from flint import fmpq, fmpq_poly

from ...arithmetic.divisors import gcd_closure
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.todd import todd_product
from ..arithmetic.truncated import mul_low
from ..arithmetic.words import Array
from ..costs import capped
from ..problem import Section


class RootExpansion:
    """The expansion of ``1/prod((1 - u^e)^r)`` at the ``period``-th roots of unity that no smaller period claims."""

    def __init__(self, factors: Mapping[int, int], period: int) -> None:
        self.period = period
        self.singular = [(e, r) for e, r in factors.items() if e % period == 0]
        self.regular = [(e, r) for e, r in factors.items() if e % period]
        self.order = sum([r for _, r in self.singular])
        self.divisions = sum([r for _, r in self.regular])
        divisors = {gcd(e, period) for e, _ in self.regular}
        self._claimed = [c for c in divisors if not any(other != c and other % c == 0 for other in divisors)]

    def scale(self) -> int:
        """Return the factor by which :meth:`jets` avoids fractions."""
        scale = 1
        for e, r in self.regular:
            scale *= (self.period // gcd(e, self.period)) ** r
        for c in self._claimed:
            scale *= self.period // c
        return scale

    def singular_series(self, precision: int) -> list[fmpq]:
        r"""Return the coefficients of `\varepsilon^{order}` over the singular factors."""
        leading = prod([(-e) ** r for e, r in self.singular])
        series = todd_product(fmpq(1), lambda k: fmpq(sum([r * e**k for e, r in self.singular])), precision)
        return [c / leading for c in series]

    def jet_weights(self, precision: int) -> list[int]:
        r"""Return the numbers by which the rows of :meth:`jets` exceed the coefficients of `\varepsilon^j`."""
        scale = self.scale()
        return [scale * self.period**j * factorial(j) for j in range(precision)]

    def jets(self, numerator: Mapping[int, int], precision: int) -> Array:
        """Return ``numerator`` over the regular factors: a row for each order, a column for each power of `x`."""
        g = self.period
        jets = self._numerator_jets(numerator, precision)
        for e, r in steps(self.regular, "expanding"):
            c = gcd(e, g)
            length = g // c
            # In this order of the columns, multiplying by x^e moves each one step along its cycle.
            walk = np.arange(length) * (e // c % length)
            walk -= walk // length * length
            cycles = jets.reshape(precision, length, c).take(walk, axis=1)
            carries = [
                np.array([comb(j, i) * (e * g) ** (j - i) // length for i in range(j)], object)
                for j in range(1, precision)
            ]
            for _ in steps(range(r), "expanding"):
                for j, row in enumerate(cycles):
                    if j:
                        carry = (carries[j - 1] @ cycles[:j].reshape(j, g)).reshape(length, c)
                        row[1:] += carry[:-1]
                        row[0] += carry[-1]
                    _remove_means(row)
                    np.add.accumulate(row, axis=0, out=row)
            if c == 1:
                for row, cycle in zip(jets, cycles):
                    row[walk] = cycle[:, 0]
            else:
                jets.reshape(precision, length, c)[:, walk] = cycles
        # The constants of summation live at the claimed roots, and the later divisions keep them there.
        for c in self._claimed:
            for row in jets:
                _remove_means(row.reshape(g // c, c))
        return jets

    def _numerator_jets(self, numerator: Mapping[int, int], precision: int) -> Array:
        """Return the jets of the numerator alone."""
        g = self.period
        jets = np.zeros((precision, g), object)
        classes: dict[int, list[int]] = {}
        for e in numerator:
            classes.setdefault(e % g, []).append(e)
        for column, exponents in classes.items():
            terms = [numerator[e] for e in exponents]
            for j in range(precision):
                if j:
                    terms = [term * e for term, e in zip(terms, exponents)]
                jets[j, column] = sum(terms) * g**j
        return jets

    def local_series(self, column: Array) -> fmpq_poly:
        r"""Return `\varepsilon^{order}` times the sum over the roots of unity, from column 0 of exact jets."""
        precision = len(column)
        regular = fmpq_poly([fmpq(self.period * v, w) for v, w in zip(column, self.jet_weights(precision))])
        return mul_low(regular, fmpq_poly(self.singular_series(precision)), precision)

    def cost(self, precision: int) -> tuple[float, int]:
        """Estimate the seconds and bytes of :meth:`jets`."""
        cells = capped(self.period) * precision
        largest = max((e for e, _ in self.singular + self.regular), default=1) * self.period
        words = 1 + (self.divisions * self.period.bit_length() + precision * largest.bit_length()) // 60
        cell = (4 + precision) * (costs.EXACT_CELL + costs.EXACT_CELL_WORD * words)
        seconds = (1 + self.divisions) * (cells * cell + precision * costs.EXACT_ROW)
        seconds += costs.EXACT_MIXING * words * precision**2
        return seconds, 3 * cells * (costs.EXACT_ENTRY + costs.WORD * words)


def _remove_means(cycles: Array) -> None:
    """Subtract from each column its mean, and multiply by its length to stay in the integers."""
    sums = np.add.reduce(cycles, 0)
    cycles *= len(cycles)
    cycles -= sums


class Wave:
    """The part of a section's coefficients that the roots of unity of one period contribute."""

    def __init__(self, section: Section, period: int) -> None:
        self.section = section
        self.expansion = RootExpansion(section.factors, period)
        self.order = self.expansion.order
        self.period = period // gcd(period, section.stride)

    def mixing(self, lowest: int = 0) -> tuple[list[list[int]], int]:
        """Return the matrix, and its denominator, that turns jets into the coefficients of `d^k` for `k >= lowest`."""
        precision = self.order - lowest
        singular = self.expansion.singular_series(precision)
        weights = self.expansion.jet_weights(precision)
        stride, g = self.section.stride, self.expansion.period
        rows = []
        for k in range(lowest, self.order):
            scale, last = fmpq(-g * (-stride) ** k, factorial(k)), self.order - 1 - k
            rows.append([singular[last - j] * scale / weights[j] for j in range(last + 1)])
        denominator = lcm(*[int(entry.q) for row in rows for entry in row])
        return [[int((entry * denominator).p) for entry in row] for row in rows], denominator * self.section.divisor

    def exact(self, lowest: int = 0, numerator: Mapping[int, int] | None = None) -> tuple[list[Array], int]:
        """Return the coefficients of `d^k` for `k >= lowest` over one period, and their denominator."""
        require(
            self.expansion.cost(self.order - lowest)[1],
            f"a wave of period {approximately(self.expansion.period)}",
            "ask for laurent(m), for the quasi-polynomial's leading coefficients, or for a low degree",
        )
        mixing, denominator = self.mixing(lowest)
        g, terms = self.expansion.period, self.section.numerator if numerator is None else numerator
        jets = self.expansion.jets(terms, len(mixing))
        if self.section.stride % g != 1:
            jets = jets.take(np.arange(self.period) * (self.section.stride % g) % g, axis=1)
        table = [np.array(row, object) @ jets[: len(row)] if len(row) > 1 else jets[0] * row[0] for row in mixing]
        return table, denominator


def waves(sections: Sequence[Section]) -> list[Wave]:
    """Return the waves of all sections."""
    return [Wave(section, g) for section in sections for g in sorted(gcd_closure(section.factors))]
