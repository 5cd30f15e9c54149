r"""
Iterated Laurent coefficients in two variables, from expansions in one.

Put `s = e^x` and `t = e^y`. Near `(1, 1)` the series is a sum of homogeneous parts `G_m(x, y)/\Delta(x, y)`, where
`\Delta` is the product of the linear forms of a proven denominator and `G_m` is a polynomial of degree
`m + \deg \Delta`. On the line `x = wy` this is the expansion of a series in one variable, with degree `w`
for `s`. So a few integers `w` give each `G_m`, by interpolation. Expanding in `s` first is then expanding each
part in `x/y`.
"""

from __future__ import annotations

from functools import reduce
from itertools import count, islice
from math import gcd

from flint import fmpq, fmpq_mat, fmpq_poly

from ...arithmetic.exponents import Terms, collect
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs
from ..analysis.poles import denominator_by_planes
from ..arithmetic.fraction import common_multiple
from ..arithmetic.truncated import mul_low
from ..methods.laurent import in_one_minus_t
from ..problem import Integral
from .laurent import LaurentExpansion
from .whole_series import Residues


def iterated_coefficient(integral: Integral, first: int, i: int, j: int, pole: int, order: int) -> fmpq | None:
    """
    Return coefficient ``j`` at 1 of coefficient ``i`` at 1 in the variable ``first``.

    Each counts from the first that is not 0. The pole in that variable has order at most ``pole``, and the search
    starts at one of ``order`` on the diagonal. It cannot prove that a function is 0, so it returns ``None`` if
    one that it needs may be.
    """
    size = costs.INTERPOLATED_ENTRY * (i + j) ** 3
    require(size, f"an iterated expansion to order {approximately(i + j)}", "lower the indices")
    top = i + j - order
    for _ in range(order + 3):
        rows = _rows(integral, first, pole, i, top)
        # Row p is the coefficient of x^(p - pole), which takes part in that of (1 - s)^(i - pole).
        weights = [in_one_minus_t({p - pole: fmpq(1)}, i - pole).get(i - pole, 0) for p in range(i + 1)]
        known = top + pole - i
        wanted = collect((e, w * c) for w, row in zip(weights, rows) for e, c in row.items() if e <= known)
        if rows[0] and wanted and min(wanted) + j <= known:
            return in_one_minus_t(wanted, min(wanted) + j).get(min(wanted) + j, fmpq(0))
        top += max(min(wanted) + j - known, 1) if wanted else 2
    return None


def _rows(integral: Integral, first: int, pole: int, i: int, top: int) -> list[dict[int, fmpq]]:
    """Return the coefficients of `x^{-pole}, ..., x^{i - pole}` as series in `y`, up to total degree ``top``."""
    terms = [term.faithful() for term in integral.terms]
    forms = fmpq_poly([1])
    factors: Terms = reduce(common_multiple, map(denominator_by_planes, terms), {})
    for e, r in factors.items():
        forms *= fmpq_poly([e[1 - first], e[first]]) ** r
    size = top + sum(factors.values()) + 1
    rows: list[dict[int, fmpq]] = [{} for _ in range(i + 1)]
    if size <= 0:
        return rows
    # A slope that is coprime to the weights keeps every pole primitive.
    weights = [e[-1] for term in terms for e in term.factors if e[-1]]
    slopes = list(islice((w for w in count(2) if all(gcd(w, a) == 1 for a in weights)), size))
    lines = []
    for w in steps(slopes, "iterated expansion"):
        line = integral.regraded([(w if k == first else 1,) for k in range(2)])
        lines.append(LaurentExpansion(Residues(line).sections(), top).in_logarithm())
    powers = fmpq_mat([[w**k for k in range(size)] for w in slopes])
    vanishing = next(k for k, c in enumerate(forms.coeffs()) if c)
    width = max(vanishing - pole + i + 1, 1)
    inverse = forms.right_shift(vanishing).xgcd(fmpq_poly([0] * width + [1]))[1] / integral.divisor
    for m in {m for line in lines for m in line}:
        values = fmpq_mat([[line.get(m, 0) * forms(w)] for line, w in zip(lines, slopes)])
        part = mul_low(fmpq_poly(powers.solve(values).entries()), inverse, width)
        for p, row in enumerate(rows):
            if vanishing - pole + p >= 0 and (c := part[vanishing - pole + p]):
                row[m + pole - p] = c
    return rows
