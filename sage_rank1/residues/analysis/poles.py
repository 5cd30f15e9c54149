r"""
Split a constant term into the residues at its poles, and prove a denominator for it.

For small `t`, the constant term of `F` is the integral of `F(z) \, dz/(2 \pi i z)` over the unit circle. Inside it lie
the poles of the factors `1 - t^m z^{-\alpha}` of negative weight ([BHHKSW]_, Section 3.1), and perhaps `z = 0`. A term
of the numerator that has a pole at 0 has none at infinity, so it is mirrored by `z \mapsto 1/z`.

Let such a factor have multiplicity `r`, and let `G` be the rest of `F`. The residues at its `\alpha` poles add up to

.. MATH::

    \frac{1}{\alpha} \sum_{z^\alpha = t^m} \left( \binom{\theta/\alpha + r - 1}{r - 1} G \right)(z),
    \qquad \theta = z \frac{d}{dz},

as one sees on a monomial `G = z^{\alpha k}`, where it is `\binom{k + r - 1}{r - 1} t^{mk}`. So a pole of any order
becomes a simple one, with no limit taken. Factors whose exponents are proportional share poles; partial fractions part
them first. In one variable the mean is a section (:mod:`..problem`).

Factors that are free of `z` go into the denominator as they are.

For the others, take one variable first. As `t` tends to a root of
unity, a pole arises only where poles in `z` from both sides of the unit circle meet; elsewhere the contour can move
away. If `n` factors vanish at that point, the integrand grows like `\delta^{-n}` on an arc of length `\delta`, so the
order is at most `n - 1`. The points at which given factors vanish form the finite group dual to `\ZZ^2` modulo their
exponents, so it is enough to run through those sublattices.

In several variables, the factors that meet along a whole hypersurface have their exponents in one plane. That plane has
one direction free of `z`, and within it the problem is the one above.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, product
from math import factorial, gcd, lcm
from operator import mul

import numpy as np

from ...arithmetic.divisors import cover, vanishing_orders
from ...arithmetic.exponents import Exponent, Terms, collect, primitive, scaled
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.dense import times_binomials
from ..arithmetic.fraction import Fraction
from ..arithmetic.rationalise import Factor, cleared_factors, cleared_numerator_of_class_zero, size_bound
from ..arithmetic.sparse import Sparse, require_terms
from ..costs import capped
from ..problem import ConstantTerm, Jets, Section
from .roots_of_unity import waves


@dataclass(frozen=True)
class Pole:
    """
    The residues of ``numerator / (divisor * others * (1 - x^multiple)^order)`` where `x^{multiple} = 1`.

    Here `x = t^{degree} z^{-stride}` is primitive. The exponents of ``numerator`` and ``others`` are in the variables
    `u` and `z`, where `t = u^{stride}` and `z` carries an extra `u^{degree}`, so that `x` is free of `u`.
    """

    degree: Exponent
    stride: int
    multiple: int
    order: int
    numerator: Terms
    others: Terms
    divisor: int

    def section(self) -> Section | None:
        """Return the residue in one variable, or ``None`` if it vanishes."""
        if self.order == self.multiple == 1:
            numerator = collect([(e[0], c) for e, c in self.numerator.items()])
            factors = [(e[0], r) for e, r in self.others.items()]
        else:
            cleared, denominator = self._cleared(self._section_modulus())
            numerator = {e: c for (e,), c in cleared.items()} if cleared else {}
            factors = [(e, r) for (e,), r in denominator]
        if not numerator:
            return None
        return Section.expanded_at_zero(self.stride, numerator, factors, self.divisor * self._derivative_scale())

    def jets(self) -> Jets | None:
        """Return a multiple pole of degree 1 with its derivatives still to take, and ``None`` for any other."""
        if self.order == 1 or self.multiple > 1 or self.degree != (1,):
            return None
        stride, factors, shift, mark, sign = self.stride, {}, 0, 0, 1
        for (e, a), r in self.others.items():
            m = (e - a) // stride
            if e < 0:  # as in Section.expanded_at_zero
                e, m, shift, mark, sign = -e, -m, shift - e * r, mark - m * r, sign * (-1) ** r
            factors[e, m] = r
        numerator = {(e + shift, (e - q) // stride + mark): sign * c for (e, q), c in self.numerator.items()}
        return Jets(stride, self.order, numerator, factors, self.divisor)

    def degree_bound(self) -> Exponent:
        """Bound the degree of the residue in each variable; neither the derivatives nor the mean raise it."""
        bounds = []
        for i in range(len(next(iter(self.numerator))) - 1):
            top = max([e[i] for e in self.numerator])
            bottom = sum([e[i] * r for e, r in self.others.items() if e[i] > 0])
            bounds.append((top - bottom) // self.stride)
        return tuple(bounds)

    def _section_modulus(self) -> int:
        """Sampling finds the exponents of z that the stride divides; clearing sees to the primes of the multiple."""
        alpha = self.stride * self.multiple
        return gcd(alpha, pow(self.multiple, alpha.bit_length(), alpha))

    def seconds(self) -> float:
        """Estimate the time of :meth:`section`."""
        if self.order == self.multiple == 1:
            return costs.SIMPLE_POLE_TERM * (len(self.numerator) + len(self.others))
        terms = capped(self.size(self._section_modulus()))
        passes = self.order * (1 + len(self.others))
        return passes * (costs.MULTIPLE_POLE_STEP + costs.MULTIPLE_POLE_TERM * terms * self.order)

    def fraction(self) -> Fraction | None:
        """Return ``divisor`` times the residue, or ``None`` if it vanishes."""
        numerator, denominator = self._cleared(self.stride * self.multiple)
        if not numerator:
            return None
        numerator = numerator.over(self._derivative_scale()).deflated(self.stride)
        factors: Terms = {}
        for exponent, r in denominator:
            exponent = tuple([e // self.stride for e in exponent])
            if exponent < (0,) * len(exponent):
                exponent = scaled(exponent, -1)
                numerator = numerator.shifted(scaled(exponent, r)).times((-1) ** r)
            factors[exponent] = factors.get(exponent, 0) + r
        return Fraction(numerator, factors)

    def size(self, modulus: int | None = None) -> int:
        """Estimate the number of terms held while the residue is built."""
        spans = [max(column) - min(column) for column in zip(*self.numerator)]
        terms, box = len(self.numerator), 1
        if self.order > 1:
            moving = [e for e in self.others if e[-1]]
            spans = [span + (self.order - 1) * sum(abs(e[i]) for e in moving) for i, span in enumerate(spans)]
            for span in spans:
                box *= span + 1
            terms = min(terms * self.order ** min(len(moving), 1000), box)
        modulus = self.stride * self.multiple if modulus is None else modulus
        return max(terms, size_bound(terms, spans[:-1], self._simple_factors(), modulus))

    def _derivative_scale(self) -> int:
        """Return the denominator that the derivatives of a multiple pole bring."""
        return (self.stride * self.multiple) ** (self.order - 1) * factorial(self.order - 1)

    def _simple_factors(self) -> list[Factor]:
        """Return the other factors, with the powers that they have once the pole is made simple."""
        return [(e[:-1], e[-1], r + self.order - 1 if e[-1] else r) for e, r in self.others.items()]

    def _cleared(self, modulus: int) -> tuple[Sparse | None, list[tuple[Exponent, int]]]:
        """Return the function to evaluate, with only the powers of `z` that ``modulus`` divides, and `z = 1`."""
        rank = len(next(iter(self.numerator))) - 1
        if self.order > 1:
            bits = self.order * (self.order * sum(self.others.values()) * self.stride).bit_length()
            what = f"a pole of order {approximately(self.order)}"
            require(self.order * bits, what, "use smaller multiplicities")
        require_terms(self.size(modulus) // costs.TERM_EXCESS, rank)  # the real size is watched below
        factors = self._simple_factors()
        parts = self._differentiated(rank).by_last_exponent(modulus)
        return cleared_numerator_of_class_zero(parts, factors, modulus), cleared_factors(factors, modulus)

    def _differentiated(self, rank: int) -> Sparse:
        """Return the numerator once the pole is made simple."""
        numerator = Sparse.from_terms(self.numerator, rank + 1)
        moving = [(e, r) for e, r in self.others.items() if e[-1]]
        for i in steps(range(1, self.order), "a multiple pole"):
            require_terms(len(numerator) // 4, rank, 8 * i * i.bit_length())
            derivative = numerator.euler_derivative(i * self.stride * self.multiple)
            for exponent, r in moving:
                derivative = derivative.times_binomial(exponent)
                derivative += numerator.shifted(exponent).times((r + i - 1) * exponent[-1])
                numerator = numerator.times_binomial(exponent)
            numerator = derivative
        return numerator


def poles(term: ConstantTerm) -> list[Pole]:
    """
    Return poles whose residues add up to the constant term.

    Each term of the numerator is free of a pole at `z = 0` or at `z = \\infty`. It goes to the negative weights or to
    the positive ones accordingly, so the paper's set `S` is never needed.
    """
    inside = outside = inside_cost = outside_cost = 0
    for factor, r in term.factors.items():
        if factor[-1] < 0:
            inside, inside_cost = inside - factor[-1] * r, inside_cost - factor[-1] * r * r
        else:
            outside, outside_cost = outside + factor[-1] * r, outside_cost + factor[-1] * r * r
    if not term.numerator:
        return []
    if not inside and not outside:
        return [Pole((), 1, 1, 1, term.numerator, term.factors, 1)]
    weights = [e[-1] for e in term.numerator]
    all_inside, all_outside = min(weights) > -inside, max(weights) < outside
    if all_inside and (inside_cost <= outside_cost or not all_outside):
        return _inner_poles(term)
    if all_outside:
        return _inner_poles(term.mirrored())
    upper = {e: c for e, c in term.numerator.items() if e[-1] > -inside}
    lower = {e: c for e, c in term.numerator.items() if e[-1] <= -inside}
    return _inner_poles(ConstantTerm(upper, term.factors)) + _inner_poles(ConstantTerm(lower, term.factors).mirrored())


def _inner_poles(term: ConstantTerm) -> list[Pole]:
    """Return the poles inside the unit circle, for a term with none at 0."""
    directions: dict[Exponent, dict[int, int]] = {}
    for factor, r in term.factors.items():
        if factor[-1] < 0:
            direction, k = primitive(factor)
            directions.setdefault(direction, {})[k] = r
    if len(directions) * len(term.factors) > costs.UNWATCHED_PAIRS:
        each = costs.POLE_FACTOR + costs.POLE_FACTOR_VARIABLE * len(next(iter(directions)))
        size = len(directions) * (len(term.factors) + len(term.numerator)) * each
        require(
            size, f"a list of {len(directions)} residues with {len(term.factors)} factors each", "use fewer weights"
        )
    found = []
    for direction, binomials in directions.items():
        stride = -direction[-1]
        numerator = _in_local_variables(term.numerator, direction)
        others = {e: r for e, r in _in_local_variables(term.factors, direction).items() if any(e[:-1])}
        if len(binomials) == 1:
            ((k, r),) = binomials.items()
            found.append(Pole(direction[:-1], stride, k, r, numerator, others, 1))
            continue
        for k, r, coefficients, divisor in _partial_fractions(binomials):
            product = collect(
                ((*e[:-1], e[-1] - i * stride), c * coefficient)
                for i, coefficient in enumerate(coefficients)
                if coefficient
                for e, c in numerator.items()
            )
            if product:
                found.append(Pole(direction[:-1], stride, k, r, product, others, divisor))
    return found


def _in_local_variables(terms: Terms, direction: Exponent) -> Terms:
    """Rewrite exponents in the variables at one pole, where `t` is a power of its root."""
    stride = -direction[-1]
    if len(direction) == 2:
        return {(stride * p + direction[0] * q, q): c for (p, q), c in terms.items()}
    degree = direction[:-1]
    return {(*[stride * p + m * e[-1] for p, m in zip(e, degree)], e[-1]): c for e, c in terms.items()}


def _partial_fractions(binomials: dict[int, int]) -> list[tuple[int, int, list[int], int]]:
    """Write ``1/prod((1 - x^k)^r)`` as a sum of ``coefficients / (divisor * (1 - x^k)^r)``, one for each wave."""
    top, order = lcm(*binomials), sum(binomials.values())
    if top in binomials and top * order < costs.SHORT_PARTIAL_FRACTION:
        one = np.zeros(top * order, np.int64)
        one[0] = 1
        cofactor = times_binomials(one, collect([(top, order), *((k, -r) for k, r in binomials.items())]))
        return [(top, order, cofactor.tolist(), 1)]
    fractions = []
    for wave in waves([Section(1, {0: 1}, binomials)]):
        table, divisor = wave.exact()
        degrees = np.arange(wave.period * wave.order).astype(object)
        values = sum(np.tile(cycle, wave.order) * degrees**k for k, cycle in enumerate(table))
        coefficients = times_binomials(np.asarray(values), {wave.period: wave.order}).tolist()
        common = gcd(divisor, *coefficients)
        fractions.append((wave.period, wave.order, [c // common for c in coefficients], divisor // common))
    return fractions


# The lattice with basis (d, 0) and (p, q), where q > 0, and 0 <= p < d unless d = 0.
Lattice = tuple[int, int, int]


def denominator(term: ConstantTerm) -> dict[int, int]:
    """Return binomials ``{k: r}`` whose product clears every pole."""
    moving = {factor: r for factor, r in term.factors.items() if factor[1]}
    orders: dict[int, int] = {}
    for m, a in moving:
        if a < 0:
            meetings = _meetings_on_a_circle(m, a, moving) if gcd(m, a) == 1 else _meetings(m, a, moving)
            for d, count in meetings:
                if count - 1 > orders.get(d, 0):
                    orders[d] = count - 1
    constant = [(m, r) for (m, a), r in term.factors.items() if not a]
    return collect(chain(cover(orders.items()).items(), constant))


def _meetings_on_a_circle(m: int, a: int, factors: Terms) -> Iterable[tuple[int, int]]:
    """For a primitive factor the sublattices are those of `\\ZZ`, and gcds find them."""
    indices = [(abs(m * b - a * n), s) for (n, b), s in factors.items()]
    pinched = {abs(m * b - a * n) for n, b in factors if b > 0}
    for e, _ in indices:
        pinched.update([gcd(e, g) for g in pinched])
    return [(g // gcd(g, a), sum([s for e, s in indices if not e % g])) for g in pinched]


def _meetings(m: int, a: int, factors: Terms) -> Iterator[tuple[int, int]]:
    """Iterate over the points where the factor `(m, a)` meets others: the order in `t`, and how many vanish."""
    lattices = {_joined((0, -m, -a), n, b) for n, b in factors if b > 0}
    for n, b in factors:
        lattices.update([_joined(lattice, n, b) for lattice in lattices])
    for d, p, q in lattices:
        yield d, sum([r for (n, b), r in factors.items() if b % q == 0 and (n - b // q * p) % d == 0])


def _joined(lattice: Lattice, n: int, b: int) -> Lattice:
    """Return a lattice in the plane, in Hermite's form, with the vector `(n, b)` added."""
    d, p, q = lattice
    while b:
        quotient = q // b
        p, q, n, b = n, b, p - quotient * n, q - quotient * b
    if q < 0:
        p, q = -p, -q
    d = gcd(d, n)
    return d, p % d if d else p, q


def denominator_by_planes(term: ConstantTerm) -> Terms:
    """Return binomials, by their exponents in several variables, whose product clears every pole."""
    moving = {factor: r for factor, r in term.factors.items() if factor[-1]}
    planes: dict[tuple[Exponent, Exponent], Terms] = {}
    for f, g in product(moving, repeat=2):
        if f[-1] < 0 < g[-1]:
            direction, _ = primitive(tuple([g[-1] * m - f[-1] * n for m, n in zip(f[:-1], g)]))
            # Modulo that direction, the plane is a line.
            i = next(i for i, k in enumerate(direction) if k)
            line, _ = primitive(tuple([direction[i] * n - g[i] * k for n, k in zip(g, (*direction, 0))]))
            planes.setdefault((direction, line), {}).update({f: moving[f], g: moving[g]})
    orders: dict[Exponent, list[tuple[int, int]]] = {}
    for (direction, _), factors in planes.items():
        form = _unit_form(direction)
        flat: Terms = {(sum(map(mul, form, e)), e[-1]): r for e, r in factors.items()}
        orders.setdefault(direction, []).extend(vanishing_orders(denominator(ConstantTerm({}, flat))).items())
    found = [(scaled(direction, k), r) for direction, needed in orders.items() for k, r in cover(needed).items()]
    return collect(found + [(e[:-1], r) for e, r in term.factors.items() if not e[-1]])


def _unit_form(direction: Exponent) -> list[int]:
    """Return a linear form whose value on a primitive vector is 1."""
    form: list[int] = []
    value = 0
    for k in direction:
        common = gcd(value, k)
        u = pow(value // common, -1, k // common) if k else 1
        v = (common - u * value) // k if k else 0  # u * value + v * k = common
        form, value = [*(u * c for c in form), v], common
    return form
