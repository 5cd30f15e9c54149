r"""
The cone at a vertex (:mod:`.vertices`) is a section.

At a vertex with basis `\sigma` and index `D`, the powers `x_j \ge 0` of the other factors are free, and fix those of
the basis. Give a monomial `t^m z^a` the *class* `D \sigma^{-1} a` modulo `D`, and the exponent `E = Dm - m_\sigma D
\sigma^{-1} a`. The cone's points are the products of class 0, and have degree `E/D`. Unless a prime divides `D` and
every `E`, a product has class 0 exactly if `D` divides its exponent: the cone is the section of stride `D` of
`1/\prod (1 - u^{E_j})`. Such primes are first cleared by geometric sums.

If `s` of the `E_j` are 0, the cone alone has no value. So each factor also gets a generic *mark* `e^{c\varepsilon}`,
the same at all vertices, and each cone gives its coefficient of `\varepsilon^0`. That comes from

.. MATH::

    \log \frac{1 - v}{1 - v e^{\gamma\varepsilon}} = \sum_{k \ge 1} \frac{(\gamma\varepsilon)^k}{k!} \sum_n n^{k-1} v^n,
    \qquad \log \frac{\gamma\varepsilon}{e^{\gamma\varepsilon} - 1}
    = -\sum_{k \ge 1} B_k \frac{(-\gamma\varepsilon)^k}{k \cdot k!}.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial, gcd, prod
from operator import add, mul
from typing import NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly

from ...arithmetic.divisors import vanishing_orders
from ...arithmetic.exponents import Exponent, Terms, collect, scaled
from ...runtime.cache import cached
from ...runtime.limits import approximately, require
from ...runtime.progress import steps
from .. import costs
from ..arithmetic.integrals import LOW_DEGREES
from ..arithmetic.todd import exponential, todd_logarithm
from ..costs import capped
from ..problem import Section
from .means import NotGeneric
from .vertices import Vertex

# A polynomial for each class. Its terms are u^(modulus * k + residue), and the residue is the class's last entry.
Classes = dict[Exponent, fmpz_poly]


class Cone:
    """The cone at ``vertex``, for factors of these ``degrees`` and a ``numerator`` in one variable."""

    def __init__(self, vertex: Vertex, degrees: Sequence[int], numerator: Terms) -> None:
        self._basis, self._index, self._numerator, count = vertex.basis, vertex.volume, numerator, len(degrees)
        columns = list(zip(*vertex.rows))
        self._inverse = [row[count:-1] for row in vertex.rows]
        self._degrees = [degrees[j] for j in vertex.basis]
        self._edges = [
            (j, column, vertex.volume * m - sum(map(mul, self._degrees, column)))
            for j, (m, column) in enumerate(zip(degrees, columns))
            if j not in vertex.basis
        ]
        common = gcd(vertex.volume, *[e for _, _, e in self._edges])
        self._modulus = gcd(vertex.volume, pow(common, vertex.volume.bit_length(), vertex.volume))
        self._powers = [self._modulus // gcd(self._modulus, *column) for _, column, _ in self._edges]
        self._exponents = [abs(e) * k // self._modulus for (_, _, e), k in zip(self._edges, self._powers)]
        self._order = self._exponents.count(0)

    def rays(self) -> Iterator[tuple[frozenset[int], int]]:
        """Iterate over the unbounded edges, each with the factors that it involves and its least degree."""
        for j, column, e in self._edges:
            if max(column) <= 0:
                yield frozenset([j, *[i for i, a in zip(self._basis, column) if a]]), e // gcd(self._index, *column)

    def poles(self) -> Iterator[tuple[int, int]]:
        """Iterate over numbers `d`, each with a bound on the order of the poles at the `d`-th roots of unity."""
        stride = self._index // self._modulus
        for period, order in vanishing_orders(collect([(e, 1) for e in self._exponents if e])).items():
            yield period // gcd(period, stride), order + self._order

    def degree_bound(self) -> int:
        """Bound the degree as a rational function of `t`."""
        return (max([e for _, e, _ in self._terms()]) - sum([max(e, 0) for _, _, e in self._edges])) // self._index

    def _terms(self) -> list[tuple[Exponent, int, int]]:
        """Return the class, the exponent and the coefficient of each term of the numerator."""
        terms = []
        for (p, *q), c in self._numerator.items():
            column = tuple([sum(map(mul, row, q)) for row in self._inverse])
            terms.append((column, self._index * p - sum(map(mul, self._degrees, column)), c))
        return terms

    def walked(self) -> int:
        """Estimate the cells that the waves of :meth:`section` pass over."""
        return sum(self._exponents) * len(self._edges) * (self._order + 1) ** 3

    def cost(self) -> tuple[float, int]:
        """Estimate the seconds and the bytes of :meth:`section`."""
        return self._listing_cost() if self._is_listed() else self._clearing_cost()

    def _is_listed(self) -> bool:
        """Return whether to list the terms of the geometric sums, which suits large weights, or to use polynomials."""
        return not self._order and (self._modulus == 1 or self._listing_cost() < self._clearing_cost())

    def _listing_cost(self) -> tuple[float, int]:
        """Estimate the seconds and the bytes if the points of the cone are listed."""
        count = len(self._edges) + len(self._numerator) * prod(self._powers)
        return costs.CONE_EDGE * capped(count), costs.LISTED_POINT * count

    def _clearing_cost(self) -> tuple[float, int]:
        """Estimate the seconds and the bytes if its classes are cleared by geometric sums."""
        seconds, rows = costs.CONE_EDGE * (len(self._edges) + len(self._numerator)), self._order + 1
        shifts = 3 * self._modulus * rows * len([k for k in self._powers if k > 1])
        length = sum(self._exponents) + sum(set(self._exponents)) * self._order + 1
        calls = shifts + rows * (rows + len(set(self._exponents)) + len(self._numerator)) + length
        words = rows * (shifts + rows**2 * 10) * length * (1 + rows // 3)
        seconds += costs.CONE_CALL * capped(calls) + costs.CONE_WORD * capped(words)
        return seconds, length * (costs.CLEARED_COEFFICIENT + costs.WORD * rows)

    def section(self, marks: Sequence[int]) -> Section | None:
        """Return the cone's share of the series, or ``None`` if that is 0."""
        basis_marks, modulus, order = [marks[j] for j in self._basis], self._modulus, self._order
        terms = self._terms()
        if self._is_listed():
            return self._listed(terms)
        # Multiples of all primes up to the order make every coefficient of a mark's series an integer.
        unit = int(fmpz.primorial_ui(order))
        edges, turn, sign = [], Monomial((0,) * len(basis_marks), 0, 0), 1
        for j, column, e in self._edges:
            edge = Monomial(column, e, unit * (self._index * marks[j] - sum(map(mul, basis_marks, column))))
            if e == edge.mark == 0:
                raise NotGeneric
            if e < 0:
                edge, sign = edge.power(-1), -sign
                turn = turn.times(edge)
            edges.append(edge)
        start = [(Monomial(a, e, -unit * sum(map(mul, basis_marks, a))).times(turn), sign * c) for a, e, c in terms]
        low = min([x.exponent for x, _ in start]) // modulus
        width = max([x.exponent for x, _ in start]) // modulus - low + sum(self._exponents) + 2
        jets = _Clearing(modulus, order, width).run(start, low, list(zip(edges, self._powers)))
        marked = [(e, k * edge.mark) for e, k, edge in zip(self._exponents, self._powers, edges)]
        polynomial = _limit(jets, marked)
        numerator = {low + k: int(c) for k, c in enumerate(polynomial.numer().coeffs()) if c}
        counts = {e: r + order for e, r in collect([(e, 1) for e in self._exponents if e]).items()}
        return Section(self._index // modulus, numerator, counts, int(polynomial.denom())) if numerator else None

    def _listed(self, terms: list[tuple[Exponent, int, int]]) -> Section | None:
        """Return the section of a cone that needs no limit, from the class, exponent and coefficient of each term."""
        modulus, factors = self._modulus, []
        for (_, column, e), k in zip(self._edges, self._powers):
            factors.append((e * k // modulus, 1))
            if k > 1:
                powers = [(scaled(column, i), i * e) for i in range(k)]
                terms = [(tuple(map(add, a, b)), p + q, c) for a, p, c in steps(terms, "a cone") for b, q in powers]
        numerator = collect([(e // modulus, c) for a, e, c in terms if gcd(modulus, e, *a) == modulus])
        return Section.expanded_at_zero(self._index // modulus, numerator, factors, 1) if numerator else None


class Monomial(NamedTuple):
    """A class, an exponent of `u`, and a mark."""

    column: Exponent
    exponent: int
    mark: int

    def times(self, other: Monomial) -> Monomial:
        """Return the product."""
        return Monomial(
            tuple(map(add, self.column, other.column)), self.exponent + other.exponent, self.mark + other.mark
        )

    def power(self, k: int) -> Monomial:
        """Return a power."""
        return Monomial(scaled(self.column, k), k * self.exponent, k * self.mark)


class _Clearing:
    """Polynomials in `u` and the mark, by class. Each power of the mark takes ``width`` entries of one polynomial."""

    def __init__(self, modulus: int, order: int, width: int) -> None:
        size = costs.CLEARED_CELL * modulus * (order + 1) * width
        require(size, f"a cone with {approximately(width)} coefficients", LOW_DEGREES)
        self._modulus, self._order, self._width = modulus, order, width

    def _target(self, key: Exponent, x: Monomial) -> Exponent:
        """Return the class of a term after multiplying it by a monomial."""
        return tuple([(a + b) % self._modulus for a, b in zip(key, (*x.column, x.exponent))])

    def _times(self, polynomial: fmpz_poly, key: Exponent, x: Monomial) -> fmpz_poly:
        """Multiply a polynomial of the class ``key`` by a monomial."""
        moved = found = polynomial.left_shift((key[-1] + x.exponent) // self._modulus)
        if not moved:
            return moved
        binomial = 1
        for k in range(1, self._order + 1):
            binomial = binomial * x.mark // k
            found += (moved.truncate((self._order + 1 - k) * self._width) * binomial).left_shift(k * self._width)
        return found

    def _window(self, classes: Classes, key: Exponent, x: Monomial, k: int) -> tuple[fmpz_poly, Exponent]:
        """Return one class of the product with the first ``k`` powers of ``x``: the one `k - 1` steps after ``key``."""
        window = classes.get(key, fmpz_poly())
        for _ in range(k - 1):
            window, key = self._times(window, key, x), self._target(key, x)
            window = window + classes[key] if key in classes else window
        return window, key

    def _times_powers(self, classes: Classes, x: Monomial, k: int) -> Classes:
        """Multiply by the first ``k`` powers of ``x``, with a window that slides along each cycle of classes."""
        product, whole = Classes(), x.power(k)
        for key in classes:
            if key not in product:
                window, key = self._window(classes, key, x, k)
                product[key] = window
                for _ in steps(range(k - 1), "clearing a denominator"):
                    window, key = self._times(window, key, x), self._target(key, x)
                    if key in classes:
                        window += classes[key] - self._times(classes[key], key, whole)
                    product[key] = window = window.truncate((self._order + 1) * self._width)
        return product

    def run(
        self, numerator: Sequence[tuple[Monomial, int]], low: int, edges: Sequence[tuple[Monomial, int]]
    ) -> list[fmpz_poly]:
        """Multiply by the first `k` powers of each edge; return class 0 by power of the mark, from `u^{low}` on."""
        zero, classes = (0,) * (len(numerator[0][0].column) + 1), Classes()
        for x, c in numerator:
            term = self._times(fmpz_poly([c]), zero, x._replace(exponent=x.exponent - low * self._modulus))
            key = self._target(zero, x)
            classes[key] = classes[key] + term if key in classes else term
        *others, (last, count) = sorted(edges, key=lambda pair: (pair[1], pair[0].exponent))
        for edge, k in others:
            classes = self._times_powers(classes, edge, k) if k > 1 else classes
        packed = self._window(classes, self._target(zero, last.power(1 - count)), last, count)[0]
        return [packed.right_shift(k * self._width).truncate(self._width) for k in range(self._order + 1)]


@cached(256)
def _eulerian(k: int) -> fmpz_poly:
    r"""Return `(1 - v)^k \sum_n n^{k-1} v^n`."""
    v = fmpz_poly([0, 1])
    found = v
    for i in range(1, k):
        found = v * ((1 - v) * found.derivative() + i * found)
    return found


def _logarithms(exponents: tuple[int, ...], order: int) -> tuple[list[fmpq_poly], list[list[fmpq_poly]]]:
    r"""Return the powers of `Q = \prod (1 - v)`, and for each `k > 0` and `v` also `Q^k \sum_n n^{k-1} v^n`."""
    binomials = [1 - fmpz_poly([1]).left_shift(e) for e in exponents]
    whole = prod(binomials, start=fmpz_poly([1]))
    cofactors = [whole // binomial for binomial in binomials]
    rows = [
        [_eulerian(k).inflate(e) * cofactor**k for e, cofactor in zip(exponents, cofactors)]
        for k in range(1, order + 1)
    ]
    return [fmpq_poly(whole**k) for k in range(order + 1)], [list(map(fmpq_poly, row)) for row in rows]


_short_logarithms = cached(256)(_logarithms)


def _limit(jets: Sequence[fmpz_poly], factors: Sequence[tuple[int, int]]) -> fmpq_poly:
    """Return the numerator of the coefficient of mark^0, for factors with these exponents and marks."""
    order = len(jets) - 1
    if not order:
        return fmpq_poly(jets[0])
    marks: dict[int, list[int]] = {}
    for e, mark in factors:
        marks.setdefault(e, []).append(mark)
    poles = marks.pop(0)
    exponents = tuple(sorted(marks))
    is_short = sum(exponents) * order**2 < costs.CACHED_LOGARITHM
    powers, rows = _short_logarithms(exponents, order) if is_short else _logarithms(exponents, order)
    # Entry k, of the logarithm and of its exponential, is kept times Q^k.
    weighted = {}
    for k, row in enumerate(steps(rows, "a multiple pole"), 1):
        regular = fmpq_poly()
        for e, polynomial in zip(exponents, row):
            regular += polynomial * sum([mark**k for mark in marks[e]])
        singular = k * todd_logarithm(k) * sum([mark**k for mark in poles])
        weighted[k] = powers[k] * singular + regular / factorial(k - 1)
    series = exponential(fmpq_poly([1]), weighted, order + 1)
    total = sum([jet * power * entry for jet, power, entry in zip(jets, powers, reversed(series))], fmpq_poly())
    return total / prod([-mark for mark in poles])
