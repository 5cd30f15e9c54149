r"""
A Hironaka decomposition: primary invariants `\theta_i`, and secondary ones that are a basis over `K[\theta]`.

Degrees `d_i` can serve only if `H(t) \prod (1 - t^{d_i})` is a polynomial with no negative coefficient. Such degrees
are tried by rising product, which the number of secondary invariants is proportional to. For each choice of `\theta_i`,
a basis of the quotient by them is built from products of generators. If it ends, the `\theta_i` are parameters. If it
also has the degrees of that polynomial, the algebra is free on it. So what is returned is proven.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, islice
from math import lcm, prod
from random import Random
from typing import cast

from flint import fmpz_poly
from sage.rings.integer import Integer
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.divisors import divisors
from ..polynomials.action import Action
from ..polynomials.rings import aligned, groebner_basis, product, remainder
from ..polynomials.spans import Span, Word, words
from ..runtime.limits import Budget
from ..runtime.progress import announce, steps
from ..series.hilbert_series import HilbertSeries

# A combination of products of generators.
Parameter = dict[Word, int]
# Given a degree and some of its words in rising order, return those that are independent modulo the parameters.
Test = Callable[[int, Sequence[Word]], list[Word]]
# Given parameters, and the highest degree of a secondary invariant, return that test.
Quotients = Callable[[Sequence[Parameter], int], Test]

# The cost of one step in the search for degrees, for each coefficient in it, and for each secondary invariant.
STEP, COEFFICIENT, SECONDARY = 2e-4, 2e-7, 4e-3
# A parameter combines at most so many products.
PRODUCTS = 300


def by_groebner_bases(
    action: Action, generators: Sequence[MPolynomial], parameters: Sequence[Parameter], top: int
) -> Test:
    """Return the test that reduces polynomials. By averaging, the ideal among all polynomials decides."""

    def value(word: Word) -> MPolynomial:
        half = len(word) // 2
        return product(value(word[:half]), value(word[half:])) if half else generators[word[0]]

    ideal = [sum(aligned([c * value(word) for word, c in theta.items()])) for theta in parameters]
    if action.space.on_shell:
        ideal += action.shell.ideal()
    reached, basis = 0, ideal
    known: dict[Word, MPolynomial] = {(): action.ring.one()}

    def test(degree: int, candidates: Sequence[Word]) -> list[Word]:
        nonlocal reached, basis
        if degree > reached:
            reached = degree + degree // 2
            # The variables of a form count in Singular's degree too.
            basis = groebner_basis(ideal, 2 * reached, 0 if action.space.auxiliary else reached)
        span = Span()
        for word in candidates:
            known[word] = remainder(product(known[word[1:]], generators[word[0]]), basis)
        return [word for word in candidates if span.add(known[word]) is None]

    return test


def numerator_over(series: HilbertSeries, degrees: Sequence[int]) -> list[int] | None:
    """Return the series times the `1 - t^d`, if that is a polynomial with no negative coefficient."""
    top, bottom = (fmpz_poly(list(map(int, part.list()))) for part in (series.numerator(), series.denominator()))
    quotient, rest = divmod(prod([1 - fmpz_poly([1]).left_shift(d) for d in degrees], start=top), bottom)
    return None if rest or min(quotient.coeffs()) < 0 else list(map(int, quotient.coeffs()))


class ParameterDegrees:
    """What the series says about the degrees of parameters."""

    def __init__(self, series: HilbertSeries) -> None:
        self.top = fmpz_poly(list(map(int, series.numerator().list())))
        self._series = series
        exponents = [int(cast(Integer, k)) for k, r in series.denominator_factors() for _ in range(r)]
        self.poles = {}
        for m in steps({m for k in exponents for m in divisors(k)}, "poles"):
            order, rest, factor = sum([k % m == 0 for k in exponents]), self.top, fmpz_poly.cyclotomic(m)
            while order and not rest % factor:
                order, rest = order - 1, rest // factor
            self.poles[m] = order
        self.length = 2 * max(sum(exponents), self.top.degree()) + 50
        self.start = fmpz_poly(list(map(int, series.coefficients(self.length))))
        self.count = self.poles.get(1, 0)
        # So many secondary invariants come for each unit of the product of the degrees.
        rest = self.top // fmpz_poly([1, -1]) ** (len(exponents) - self.count)
        self.density = Fraction(int(rest(1)), prod(exponents))

    def numerator(self, degrees: Sequence[int]) -> list[int] | None:
        """Return how many secondary invariants each degree has, unless the series forbids these degrees."""
        return numerator_over(self._series, degrees) if len(degrees) == self.count else None

    def _steps(self, chosen: Sequence[int]) -> list[int] | None:
        """Return what the remaining degrees must be multiples of, the least first, or ``None`` if they are too few."""
        left = self.count - len(chosen)
        needs = {m: r - sum([d % m == 0 for d in chosen]) for m, r in self.poles.items()}
        if max(needs.values(), default=0) > left:
            return None
        return [lcm(*[m for m, r in needs.items() if r >= j]) for j in range(left, 0, -1)]

    def candidates(self, failed: set[tuple[int, ...]], budget: Budget) -> Iterator[tuple[int, ...]]:
        """Iterate over degrees by rising product, leaving out those that start with one of ``failed``."""
        order = count()
        queue: list[tuple[int, int, tuple[int, ...], int, fmpz_poly, list[int]]] = []

        def offer(chosen: tuple[int, ...], least: int, series: fmpz_poly, multiples: list[int]) -> None:
            d = -(-least // multiples[0]) * multiples[0] if multiples else 0
            while 0 < d < self.length and series[d] <= 0:
                d += multiples[0]
            bound = prod(chosen) * max(d ** len(multiples), prod(multiples))
            heappush(queue, (bound, next(order), chosen, d, series, multiples))

        offer((), 1, self.start, self._steps(()) or [])
        while queue:
            bound, _, chosen, d, series, multiples = heappop(queue)
            budget.spend(STEP + COEFFICIENT * self.length)
            budget.foresee(SECONDARY * float(min(self.density * bound, Fraction(10**200))))
            if any(chosen[:k] in failed for k in range(len(chosen) + 1)):
                continue
            if not multiples:
                yield chosen
                continue
            offer(chosen, d + 1, series, multiples)
            later = self._steps((*chosen, d))
            if later is not None:
                quotient = (series - series.left_shift(d)).truncate(self.length)
                if min(quotient.coeffs()) >= 0:
                    offer((*chosen, d), d, quotient, later)


def parameter_choices(generators: Sequence[int], degrees: Sequence[int]) -> Iterator[list[Parameter]]:
    """Iterate over parameters of some degrees: first the plainest, and last general ones."""
    random = Random(0).random
    powers = {d: [(i,) * (d // degree) for i, degree in enumerate(generators) if d % degree == 0] for d in degrees}
    single = {d: [word for word in powers[d] if len(word) == 1] for d in degrees}
    numbered = [(d, degrees[:i].count(d)) for i, d in enumerate(degrees)]
    if all(len(single[d]) >= degrees.count(d) for d in degrees):
        yield [{single[d][copy]: 1} for d, copy in numbered]
    if all(len(powers[d]) >= degrees.count(d) for d in degrees):
        yield [dict.fromkeys(powers[d][copy :: degrees.count(d)], 1) for d, copy in numbered]
    every = {}
    for d in set(degrees):
        shortest = sorted(islice(words(generators, d, lambda _: True), 20 * PRODUCTS), key=len)[:PRODUCTS]
        spelled_out = [tuple([i for i, k in word for _ in range(k)]) for word in shortest]
        every[d] = list(dict.fromkeys(powers[d] + spelled_out))
    for height in (5, 1000):
        yield [{word: 1 + int(random() * height) for word in every[d]} for d in degrees]


def _secondary(generators: Sequence[int], test: Test, expected: Sequence[int]) -> list[Word] | int:
    """Return a basis modulo the parameters, or the first degree in which it is larger than expected."""
    basis: dict[Word, None] = {(): None}
    pending: dict[int, list[Word]] = {}
    for i, d in enumerate(generators):
        pending.setdefault(d, []).append((i,))
    while pending:
        degree = min(pending)
        announce(f"degree {degree}, {len(basis)} secondary invariants so far")
        candidates = [w for w in sorted(pending.pop(degree)) if all(w[:i] + w[i + 1 :] in basis for i in range(len(w)))]
        kept = test(degree, candidates) if candidates else []
        if len(kept) != (expected[degree] if degree < len(expected) else 0):
            return degree
        basis |= dict.fromkeys(kept)
        for word in kept:
            for i in range(word[0] + 1):
                pending.setdefault(degree + generators[i], []).append((i, *word))
    return list(basis) if len(basis) == sum(expected) else len(expected)


def hironaka(
    generators: Sequence[int], series: HilbertSeries, quotients: Quotients, given: Sequence[int] | None, budget: Budget
) -> tuple[list[Parameter], list[Word]]:
    """Return primary and secondary invariants, from the degrees of the ``generators``; theirs may be ``given``."""
    rules = ParameterDegrees(series)
    failed: set[tuple[int, ...]] = set()
    if given is not None and rules.numerator(given) is None:
        raise ValueError(
            f"no primary invariants have the degrees {list(given)}: there must be {rules.count}, "
            "and hilbert_series().over(degrees) must have no negative coefficient"
        )
    for degrees in rules.candidates(failed, budget) if given is None else [tuple(given)]:
        expected = rules.numerator(degrees)
        if expected is None:
            continue
        budget.foresee(SECONDARY * sum(expected))
        failure = max(degrees, default=0)
        for parameters in filter(all, parameter_choices(generators, degrees)):
            outcome = _secondary(generators, quotients(parameters, len(expected) - 1), expected)
            if not isinstance(outcome, int):
                return parameters, outcome
            budget.spend(SECONDARY * sum(expected[: outcome + 1]))
            failure = outcome
        failed.add(tuple([d for d in degrees if d <= failure]))
    raise ValueError(f"general invariants of the degrees {list(given or ())} are no parameters; try higher degrees")
