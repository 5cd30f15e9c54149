"""An invariant or covariant as a sum of chains, which is expanded only on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import gcd
from operator import sub
from typing import NamedTuple

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ...arithmetic.exponents import Exponent
from ...polynomials.rings import aligned, polynomial
from ...reading.polynomials import terms_of
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from ...series.conversions import require_exponent
from . import chains
from .chains import ONE, Chain, Kind
from .evaluation import UNIT, Coordinates, InRing, Number, random_points
from .forms import FormSystem
from .formula import Formula, formula

# What a pickle holds: each step as its kind, its data and the numbers of its parts; and each part's slot and step.
Steps = tuple[list[tuple[int, tuple[int, ...], list[int]]], list[tuple[int | None, int]]]
# Memory for each term of an expanded polynomial: in all, for each variable, and for each unit of its degree.
BYTES_PER_TERM, BYTES_PER_VARIABLE, BYTES_PER_DEGREE = 500, 30, 8
# Memory for each chain in a power of a sum, and for each unit of the squared degree of a polynomial on a line.
BYTES_PER_CHAIN, BYTES_ON_LINE = 1000, 100


class Key(NamedTuple):
    """The degree in each summand, the order, and for a map to a target the form of the target that it fills."""

    degree: Exponent
    order: int
    slot: int | None


def as_fraction(number: Rational) -> Fraction:
    """Return a Sage rational as Python's."""
    return Fraction(int(number.numerator()), int(number.denominator()))


def as_rational(number: Fraction) -> Rational:
    """Return a Python fraction as Sage's."""
    return QQ((number.numerator, number.denominator))


class ChainSum:
    """The sum of some ``terms`` in a system of forms. It keeps one chain for each key, which may still be 0."""

    def __init__(self, system: FormSystem, terms: Iterable[tuple[Key, Fraction, Chain]]) -> None:
        sums: dict[Key, dict[Chain, Fraction]] = {}
        for key, c, chain in terms:
            coefficients = sums.setdefault(key, {})
            for part, d in chains.terms(chain).items():
                coefficients[part] = coefficients.get(part, 0) + c * d
        kept = {key: {part: c for part, c in coefficients.items() if c} for key, coefficients in sums.items()}
        self.system, self.parts = (
            system,
            {key: chains.combination(coefficients) for key, coefficients in kept.items() if coefficients},
        )

    @staticmethod
    def of(system: FormSystem, parts: Iterable[tuple[int | None, Chain]]) -> ChainSum:
        """Return the sum of some chains, each in a slot."""
        keyed = ((Key(chains.degrees(c, system.places)[c], c.order, slot), UNIT, c) for slot, c in parts)
        return ChainSum(system, keyed)

    @staticmethod
    def constant(system: FormSystem, c: Fraction) -> ChainSum:
        """Return a constant."""
        return ChainSum.of(system, [(None, ONE)]).scaled(c)

    def terms(self) -> Iterator[tuple[Key, Fraction, Chain]]:
        """Iterate over the parts, each with the factor that can be taken out of it."""
        for key, chain in self.parts.items():
            is_multiple = chain.kind is Kind.SUM and len(chain.parts) == 1
            yield (key, chain.coefficients()[0], chain.parts[0]) if is_multiple else (key, UNIT, chain)

    def __add__(self, other: ChainSum) -> ChainSum:
        return ChainSum(self.system, [*self.terms(), *other.terms()])

    def scaled(self, c: Fraction) -> ChainSum:
        """Return a multiple."""
        return ChainSum(self.system, [(key, c * d, chain) for key, d, chain in self.terms()])

    def transvectant(self, other: ChainSum, k: int) -> ChainSum:
        """Return a transvectant, which for ``k = 0`` is the product. It keeps the slots of this factor."""
        products = []
        for key, c, a in self.terms():
            for other_key, d, b in other.terms():
                if k <= min(a.order, b.order) and not (a is b and k % 2):
                    chain = chains.transvectant(a, b, k)
                    degree = tuple([x + y for x, y in zip(key.degree, other_key.degree)])
                    products.append((Key(degree, chain.order, key.slot), c * d, chain))
        return ChainSum(self.system, products)

    def power(self, k: int) -> ChainSum:
        """Return a power."""
        growing = len([c for _, c, _ in self.terms() if abs(c) != 1])
        require(k * growing, "this power", "use a smaller exponent")
        require(BYTES_PER_CHAIN * k ** min(len(self.parts) - 1, 2), "this power", "use a smaller exponent")
        result = ChainSum.constant(self.system, UNIT)
        for bit in steps(f"{k:b}", "multiplying"):
            result = result.transvectant(result, 0)
            result = result.transvectant(self, 0) if bit == "1" else result
        return result

    def over(self, divisor: ChainSum) -> ChainSum | None:
        """Return the quotient by a product of chains, if each of its factors is written in every term."""
        if len(divisor.parts) != 1:
            return None
        ((bottom_key, scale, bottom),) = divisor.terms()
        quotients = []
        for key, chain in self.parts.items():
            for term, c in chains.terms(chain).items():
                rest = chains.product([(term, 1), (bottom, -1)])
                if rest.kind is Kind.PRODUCT and min(rest.data, default=0) < 0:
                    return None
                quotients.append(
                    (Key(tuple(map(sub, key.degree, bottom_key.degree)), rest.order, key.slot), c / scale, rest)
                )
        return ChainSum(self.system, quotients)

    def may_divide(self, other: ChainSum) -> bool:
        """Return ``False`` only if this does not divide ``other``: then it does not on a random line either."""
        system, t = self.system, PolynomialRing(self.system.action.field, "t").gen()
        line = [a + b * t for a, b in random_points(system.action.size, 2, 1000).tolist()]
        degree = max(self.degree(), other.degree())
        require(BYTES_ON_LINE * degree**2, "a quotient of such degrees", "divide lower powers")
        evaluation = system.in_ring(line, t**0)
        bottom, top = (paired(f.shares(evaluation), line[system.count :], t**0) for f in (self, other))
        return not bottom or not top % bottom

    def only(self, keys: Iterable[Key]) -> ChainSum:
        """Return some of the parts."""
        return ChainSum(self.system, [(key, UNIT, self.parts[key]) for key in keys])

    def degree(self) -> int:
        """Return the highest degree of a part."""
        return max([chain.degree for chain in self.parts.values()], default=-1)

    def size(self) -> int:
        """Estimate the number of terms of the polynomial, from above."""
        return sum(map(self.system.terms, self.parts.values()))

    def formula(self) -> Formula:
        """Return the formula; with several slots it is a tuple."""
        ranked = sorted(self.parts.items(), key=lambda item: (-item[1].degree, -item[0].order, item[1].key))
        slots = range(max(len(self.system.slots), 1))
        sums = [[chain for key, chain in ranked if (key.slot or 0) == slot] for slot in slots]
        return formula(sums, self.system.names, self.system.coordinates)

    def steps(self) -> Steps:
        """Return plain data, from which :meth:`from_steps` builds the same in every release."""
        numbers = {chain: i for i, chain in enumerate(chains.in_order(self.parts.values()))}
        listed = [(int(c.kind), c.data, [numbers[part] for part in c.parts]) for c in numbers]
        return listed, [(key.slot, numbers[chain]) for key, chain in self.parts.items()]

    @staticmethod
    def from_steps(system: FormSystem, data: Steps) -> ChainSum:
        """Undo :meth:`steps`."""
        built: list[Chain] = []
        for kind, numbers, parts in data[0]:
            built.append(chains.made(Kind(kind), numbers, [built[i] for i in parts]))
        return ChainSum.of(system, [(slot, built[i]) for slot, i in data[1]])

    def shares(
        self, evaluation: Callable[[Chain], tuple[Fraction, Number]]
    ) -> Iterator[tuple[Exponent, Fraction, Number]]:
        """Iterate over the value's terms: the exponent in `X, Y` or in the `w_j`, and a scale with a number."""
        system = self.system
        width = system.action.size - system.count
        for key, chain in self.parts.items():
            scale, components = evaluation(chain)
            for i, value in enumerate(components):
                if key.slot is None:
                    yield (key.order - i, i)[:width], scale, value
                    continue
                part, _, start = system.slots[key.slot]
                for j, c in part.write[i].items():
                    yield tuple([int(k == start + j) for k in range(width)]), scale * c, value

    def doubtful(self) -> list[Key]:
        """Return the parts that vanish at a random point. The others are certainly not 0."""
        point = random_points(self.system.count, 1, 10**9)[:, 0].tolist()
        evaluation = self.system.in_ring(point)
        return [key for key, chain in self.parts.items() if chain.degree < 10**4 and not any(evaluation(chain)[1])]

    def expanded(self) -> MPolynomial:
        """Return the polynomial in all variables."""
        system, ring, size = self.system, self.system.action.ring, self.size()
        require(
            size
            * (BYTES_PER_TERM + BYTES_PER_VARIABLE * system.action.size + BYTES_PER_DEGREE * max(self.degree(), 0)),
            f"a polynomial with up to {approximately(size)} terms",
            "keep it unexpanded: call it at a point, or ask for formula()",
        )
        require_exponent(self.degree())
        parts: list[MPolynomial] = [ring.zero()]
        if system.has_means or not system.count:
            for tail, scale, value in self.shares(system.in_ring(ring.gens(), ring.one())):
                parts.append(value * polynomial(ring, {(0,) * system.count + tail: as_rational(scale)}))
            return sum(aligned(parts))
        for tail, scale, value in self.shares(system.generic()):
            terms = zip(value.monoms(), value.coeffs())
            coefficients = {(*map(int, e), *tail): int(c) for e, c in steps(terms, "expanding")}
            if system.action.scales:
                coefficients = dict(zip(coefficients, system.action.rescaled(coefficients, coefficients.values())))
            parts.append(polynomial(ring, coefficients) * as_rational(scale))
        return sum(aligned(parts))

    def primitive(self, generic: InRing) -> ChainSum:
        """Return the multiple of one chain whose polynomial, from the ``generic`` point, has coprime coefficients."""
        if self.system.has_means or (self.system.slots and not self.system.is_plain):
            f = self.expanded()
            return self.scaled(as_fraction((f * ~f.lc()).denominator() / f.lc()))
        (chain,) = self.parts.values()
        scale, components = generic(chain)
        content = gcd(*[int(f.content()) for f in components])
        sign = 1 if components[0].leading_coefficient() > 0 else -1
        return self.scaled(1 / (scale * sign * content))


def paired(shares: Iterable[tuple[Exponent, Fraction, Number]], extra: Sequence[Number], one: Number) -> Number:
    """Return the value of the polynomial in all variables, given those after the coordinates; ``one`` makes scales."""
    total = None
    for tail, scale, value in shares:
        for x, k in zip(extra, tail):
            value = value * x**k if k else value
        term = value * (one * scale.numerator / scale.denominator)
        total = term if total is None else total + term
    return 0 * one if total is None else total


def transvectant(f: MPolynomial, g: MPolynomial, k: int) -> MPolynomial:
    """Return the transvectant of two polynomials whose last variables are `X, Y`, order by order."""
    f, g = aligned([f, g], f.total_degree() + g.total_degree())
    ring, forms = f.parent(), []
    for h in (f, g):
        by_order: dict[int, list[dict[Exponent, Number]]] = {}
        for (*e, i, j), c in terms_of(h).items():
            by_order.setdefault(i + j, [{} for _ in range(i + j + 1)])[j][*e, 0, 0] = c
        forms.append([list(map(ring, parts)) for order, parts in by_order.items() if order >= k])
    (x, y), total = ring.gens()[-2:], ring.zero()
    for a, b in product(*forms):
        chain = chains.transvectant(chains.form(0, len(a) - 1), chains.form(1, len(b) - 1), k)
        scale, parts = InRing(Coordinates.BINARY, [(UNIT, a), (UNIT, b)].__getitem__, [ring.one()])(chain)
        total += as_rational(scale) * sum(c * x ** (chain.order - i) * y**i for i, c in enumerate(parts))
    return total
