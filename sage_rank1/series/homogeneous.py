r"""
A series near 1 as a function of its grading.

Give variable `i` the degree `b_i`, and put `t = e^x`. The series becomes `\sum_k G_k(b) \, x^k`, where `G_k` is a
rational function of degree `k` whose denominator is a product of linear forms. Each leaf of reciprocity
(:mod:`..residues.analysis.means`) adds such a function, by Todd's series. The forms of a leaf that are no poles of the
series cancel in the sum.

A form may vanish, identically or at the given degrees. Then the degrees move along a generic direction by `\tau`, and
each leaf gives its constant term in `\tau`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from math import factorial, prod
from typing import NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ..arithmetic.exponents import Exponent, primitive
from ..residues import GENERIC_BITS, leaves_at_one, means_of
from ..residues.analysis.means import Draw, Mean, NotGeneric, generically
from ..residues.arithmetic.todd import todd_product
from ..residues.problem import Integral
from ..runtime.kinds import Value
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .conversions import rational

# The bytes for a term of a numerator, which is copied several times while a sum is put over one denominator.
BYTES_PER_TERM = 2000
# So many terms that are only listed take the memory of one such.
LISTED_PER_SUMMED = 10

FEWER = "give fewer distinct symbols, or numbers for the degrees"


class Undetermined(ArithmeticError):
    """The ball of a linear form holds 0 and other numbers."""


class OverForms(NamedTuple):
    """
    A ``numerator`` over powers of linear ``forms``. Each is primitive, and its first entry that is not 0 is positive.
    """

    numerator: Value
    forms: dict[Exponent, int]

    def at(self, values: Sequence[Value]) -> Value:
        """Return the value, if the numerator is a polynomial in all variables."""
        below = prod([linear(values, form) ** r for form, r in self.forms.items()])
        return values[0].parent()(self.numerator(*values)) / below


def linear(values: Sequence[Value], form: Exponent) -> Value:
    """Return the value of a linear form."""
    return sum([k * value for k, value in zip(form, values) if k], values[0].parent().zero())


def _is_zero(value: Value) -> bool:
    """Return whether a number is 0; of a ball, that may not be known."""
    if hasattr(value, "contains_zero") and value.contains_zero() and not value.is_zero():
        raise Undetermined
    return bool(value.is_zero())


def _exponentials(
    terms: Iterable[tuple[Exponent, int]], precision: int, width: int, value: Callable[[Exponent], Value]
) -> list[list[Value]]:
    r"""Return the coefficient of each `x^n \tau^i` in a sum of terms `c \exp(x (L + \tau l))`. Many share their `L`."""
    moments: dict[Exponent, list[int]] = {}
    for log, c in terms:
        mark_sums = moments.setdefault(log[1:-1], [0] * min(width, precision))
        mark_sums[:] = [total + c * log[-1] ** i for i, total in enumerate(mark_sums)]
    found = [[value(())] * width for _ in range(precision)]
    for form, mark_sums in moments.items():
        power = value(()) + 1
        for n in range(precision):
            for i, total in enumerate(mark_sums[: precision - n]):
                found[n + i][i] += power * QQ((total, factorial(n) * factorial(i)))
            power *= value(form)
    return found


def _of_leaf(
    leaf: Mean, orders: range, ring: Parent, value: Callable[[Exponent], Value]
) -> Iterator[tuple[int, OverForms]]:
    """
    Iterate over the parts of one leaf. Its logarithms have a grade, which is ignored, a form, and a generic entry.
    """
    count, scale = len(leaf.factors), QQ(leaf.sign * (-1) ** len(leaf.factors))
    slopes: dict[Exponent, list[Value]] = {}
    for form, mark in [(log[1:-1], log[-1]) for _, log in leaf.factors]:
        if _is_zero(value(form)):
            if not mark:
                raise NotGeneric
            scale /= mark
        else:
            direction, k = primitive(form)
            k = k if direction > (0,) * len(form) else -k
            slopes.setdefault(tuple([a // k for a in form]), []).append(QQ((mark, k)))
            scale /= k
    poles, series = count - sum(map(len, slopes.values())), PolynomialRing(ring, "tau")

    def times(a: Value, b: Value) -> Value:
        return a.multiplication_trunc(b, poles + 1) if poles else a * b

    def exponentials(terms: Iterable[tuple[Exponent, int]]) -> list[Value]:
        """Return the coefficients in `x` of a sum of monomials."""
        found = _exponentials(terms, count + orders[-1] + 1, poles + 1, value)
        return [series(in_tau) if poles else in_tau[0] for in_tau in found]

    first = series(scale) if poles else ring(scale)
    if poles:
        for form, form_slopes in slopes.items():
            below = QQ["tau"].prod([QQ["tau"]([1, slope]) for slope in form_slopes]).inverse_series_trunc(poles + 1)
            first = times(first, series([c * value(form) ** (poles - i) for i, c in enumerate(below)]))
    sums = exponentials((log, 1) for _, log in leaf.factors)
    tops = exponentials((log, c) for _, log, c in leaf.terms)
    todd = todd_product(first, lambda k: sums[k] * factorial(k), len(sums), times, rational)
    forms = {form: len(form_slopes) + poles for form, form_slopes in slopes.items()}
    for k in orders:
        if k + count >= 0:
            total: Value = sum([times(todd[n], tops[k + count - n]) for n in range(k + count + 1)])
            yield k, OverForms(total[poles] if poles else total, forms)


def _parts(integral: Integral, orders: range, values: Sequence[Value], draw: Draw) -> Iterator[tuple[int, OverForms]]:
    """Iterate over what each leaf adds to each `G_k`; the numerators are taken at the ``values``."""
    ring, value = values[0].parent(), cache(partial(linear, values))
    for mean in steps(means_of(integral, draw), "residues"):
        for share, leaf in steps(leaves_at_one(mean, orders[-1]), "reciprocity"):
            for k, (numerator, forms) in _of_leaf(leaf, orders, ring, value):
                yield k, OverForms(numerator * (rational(share) / QQ(mean.modulus) ** k / integral.divisor), forms)


def values_of_parts(integral: Integral, orders: range, values: Sequence[Value]) -> dict[int, Value]:
    """
    Return some `G_k` at degrees in a field. The first variable of the integral is a grade that only orders its poles.
    """

    def add_up(draw: Draw) -> dict[int, Value]:
        found, value = dict.fromkeys(orders, values[0].parent().zero()), cache(partial(linear, values))
        for k, (numerator, forms) in _parts(integral, orders, values, draw):
            found[k] += numerator / prod([value(form) ** r for form, r in forms.items()])
        return found

    return generically(add_up, GENERIC_BITS)


def symbolic_parts(integral: Integral, orders: range) -> dict[int, list[OverForms]]:
    """Return some `G_k` as sums of fractions, in which the forms that are no poles have not cancelled."""
    ring = PolynomialRing(QQ, integral.rank - 1, "b")

    def listed(draw: Draw) -> dict[int, list[OverForms]]:
        found: dict[int, list[OverForms]] = {k: [] for k in orders}
        size = 0
        for k, part in _parts(integral, orders, ring.gens(), draw):
            found[k] += [part] if part.numerator else []
            size += part.numerator.number_of_terms() + len(part.forms)
            require(size * BYTES_PER_TERM // LISTED_PER_SUMMED, f"a sum with over {approximately(size)} terms", FEWER)
        return found

    return generically(listed, GENERIC_BITS)


def added(parts: Sequence[OverForms]) -> OverForms | None:
    """Return a sum of fractions in lowest terms, or ``None`` if there are none."""
    if len(parts) < 2:
        return _reduced(parts[0], list(parts[0].forms)) if parts else None
    total = parts[0]
    for other in steps(parts[1:], "adding fractions"):
        forms = {
            form: max(total.forms.get(form, 0), other.forms.get(form, 0)) for form in chain(total.forms, other.forms)
        }
        total = _reduced(OverForms(_over(total, forms) + _over(other, forms), forms), list(other.forms))
    return _reduced(total, list(total.forms))


def _over(part: OverForms, forms: dict[Exponent, int]) -> Value:
    """Return the numerator of a fraction over a larger denominator."""
    numerator = part.numerator
    for form, r in steps(forms.items(), "adding fractions"):
        for _ in range(r - part.forms.get(form, 0)):
            count = numerator.number_of_terms()
            require(count * BYTES_PER_TERM, f"a numerator of over {approximately(count)} terms", FEWER)
            numerator *= linear(numerator.parent().gens(), form)
    return numerator


def _reduced(part: OverForms, candidates: Sequence[Exponent]) -> OverForms:
    """Cancel some of the forms, as far as they divide the numerator."""
    numerator, forms = part.numerator, dict(part.forms)
    for form in steps(candidates, "cancelling"):
        divisor = linear(numerator.parent().gens(), form)
        while forms[form] and not (division := numerator.quo_rem(divisor))[1]:
            numerator, forms[form] = division[0], forms[form] - 1
    return OverForms(numerator, {form: r for form, r in forms.items() if r})
