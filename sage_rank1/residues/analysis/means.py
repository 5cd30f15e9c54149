r"""
Reciprocity: a mean over the `\alpha`-th roots of unity as a few terms without any, in time polynomial in `\log \alpha`.

Let the `x_j` and `c` be monomials, with rational exponents. Every simple residue is a *mean*

.. MATH::

    F = \frac{1}{\alpha} \sum_{\zeta^\alpha = 1} \frac{c \, \zeta^s}{\prod_j (1 - \zeta^{a_j} x_j)}.

1. Divide `\alpha`, the `a_j` and `s` by the gcd of `\alpha` and the `a_j`. If it does not divide `s`, then `F` is 0. If
   `\alpha` is now 1, then `F` is a *leaf*: one term over binomials.
2. Replace `\zeta` by `\zeta^k`, for a unit `k` that makes the least remainders `r_j` of the `k a_j` small. It comes
   from a short vector of the lattice of `a` and `\alpha \ZZ^n`. Any unit is right; a good one gives `|r_j|` near
   `\alpha^{1 - 1/n}`.
3. The residues of `c z^s \, dz/(z (1 - z^\alpha) \prod (1 - z^{r_j} x_j))` add up to 0. With `0 \le s \le \alpha`,
   there is none at 0 or infinity. Those at `z^\alpha = 1` give `-F`, and those of factor `j` give `\mp` a mean of
   modulus `|r_j|`. So `F` is a signed sum of smaller means.

This is the law of reciprocity of Dedekind sums, and Barvinok's decomposition of a cone; [XinXu]_ and [Xin]_ announce
methods of this kind. Step 3 needs simple poles. So each factor gets a variable of its own, removed as below.

A monomial is kept as its *logarithm*, the vector of its exponents, times `\alpha`. That is a vector of integers.

The leaves are then expanded at the point where every monomial is 1.

Let each monomial be `\exp(bx)`, for the first entry `b` of its logarithm. A leaf with `n` factors is then

.. MATH::

    \frac{c \, e^{b_0 x}}{\prod_j (1 - e^{b_j x})}
    = \frac{(-1)^n \, c}{x^n \prod_j b_j} \exp\left( b_0 x + \sum_k \beta_k \, x^k \sum_j b_j^k \right),

where `\sum \beta_k y^k` is the logarithm of `y/(e^y - 1)`. Its *components* are the
coefficients of `x^{-n}, x^{1-n}, ...`.

A leaf can have `b_j = 0` although the sum has no pole there. So a logarithm may have a second entry `l`, a generic
direction. With `b + \tau l` for `b`, each component of the sum is regular at `\tau = 0`, so its value is the sum of the
constant terms in `\tau` of the leaves. If some factor has `b_j = l_j = 0`, the direction was not generic, and the
caller must draw another. Nothing else can go wrong, so that check is a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations
from math import factorial, gcd, isqrt, log2
from operator import add
from random import Random
from threading import Lock
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpq_poly, fmpz_mat

from ...arithmetic.exponents import Exponent
from ...runtime.limits import thread_count
from ...runtime.progress import steps
from ...runtime.threads import Pulse, run_jobs
from .. import costs, kernel
from ..arithmetic.todd import todd_product
from ..arithmetic.truncated import mul_low, pow_trunc
from ..arithmetic.words import lift_one, prime_count, primes_for, unit_row

T = TypeVar("T")

# Each attempt draws three more bits, so the last is special with a chance far below 2^-60.
ATTEMPTS = 24


class NotGeneric(ArithmeticError):
    """Something that must not vanish does so for this direction, or modulo one of these primes."""


class Draw:
    """The seeded random integers of one ``attempt``; attempts are counted from 0."""

    def __init__(self, bits: int, attempt: int) -> None:
        self.attempt, self._bits = attempt, bits + 3 * attempt
        self._random = Random(self._bits)

    def __call__(self) -> int:
        return self._random.getrandbits(self._bits)


def generically(compute: Callable[[Draw], T], bits: int = 60) -> T:
    """Return the result of the first attempt that is generic. The first draws integers of so many ``bits``."""
    for attempt in range(ATTEMPTS):
        try:
            return compute(Draw(bits, attempt))
        except NotGeneric:
            continue
    raise AssertionError(f"none of {ATTEMPTS} random directions was generic")


# An exponent of z with a logarithm; a term has a coefficient too.
Binomial = tuple[int, Exponent]
Term = tuple[int, Exponent, int]


class Mean(NamedTuple):
    """``sign`` times the mean, over the roots of unity of order ``modulus``, of the terms over the factors."""

    modulus: int
    sign: int
    factors: Sequence[Binomial]
    terms: Sequence[Term]


def at_pole(factors: Sequence[Binomial], terms: Sequence[Term], j: int, sign: int, scale: int = 1) -> Mean:
    """Return the mean over the zeros of factor ``j`` of all the rest, whose logarithms are multiplied by ``scale``."""
    r, pole = factors[j]
    scale = scale if r > 0 else -scale
    others = [(a, tuple([(r * x - a * y) // scale for x, y in zip(log, pole)])) for a, log in factors]
    del others[j]
    local_terms = [(s, tuple([(r * x - s * y) // scale for x, y in zip(log, pole)]), c) for s, log, c in terms]
    return Mean(abs(r), sign, others, local_terms)


def constant_term(factors: Sequence[Binomial], terms: Sequence[Term], sign: int = 1) -> list[Mean]:
    """
    Return means that add up to the constant term in `z`, where each factor is expanded in its own monomial.

    As in :mod:`.poles`, each term goes to a side of the unit circle on which it has no pole at 0 or infinity.
    """
    inside, outside = (sum([abs(a) for a, _ in factors if a * side > 0]) for side in (-1, 1))
    if not (inside or outside):
        return [Mean(1, sign, factors, [term for term in terms if not term[0]])]
    # The side with fewer poles takes every term that it can.
    sides: dict[int, list[Term]] = {-1: [], 1: []}
    prefers_inside = len([a for a, _ in factors if a < 0]) <= len([a for a, _ in factors if a > 0])
    for term in terms:
        goes_inside = term[0] > -inside if prefers_inside else term[0] >= outside
        sides[-1 if goes_inside else 1].append(term)
    return [
        at_pole(factors, side_terms, j, sign)
        for side, side_terms in sides.items()
        if side_terms
        for j, (a, _) in enumerate(factors)
        if a * side > 0
    ]


def reduced(mean: Mean) -> Mean:
    """Take step 1."""
    modulus, sign, factors, terms = mean
    g = gcd(modulus, *[a for a, _ in factors])
    if g == 1:
        return mean
    return Mean(
        modulus // g,
        sign,
        [(a // g, tuple([x // g for x in log])) for a, log in factors],
        [(s // g, tuple([x // g for x in log]), c) for s, log, c in terms if s % g == 0],
    )


def multiplier(modulus: int, residues: list[int]) -> int:
    """Return a unit for step 2."""
    if kernel.is_compiled and modulus < kernel.LARGEST and len(residues) <= kernel.MOST_FACTORS:
        return kernel.multipliers.multiplier(modulus, residues)
    a = sorted({min(r % modulus, -r % modulus) for r in residues} - {0})
    # The first column holds k. It is so light that it hardly counts in the length.
    first_row = [1, *(r * modulus for r in a)]
    multiples = [[0, *unit_row(i, len(a), modulus**2)] for i in range(len(a))]
    short = [int(row[0]) for row in fmpz_mat([first_row, *multiples]).lll().tolist()]
    candidates = [1, *short, *(k + sign * other for k, other in combinations(short, 2) for sign in (1, -1))]
    units = [k % modulus for k in candidates if gcd(k, modulus) == 1]
    return min(units, key=lambda k: sum([isqrt(100 * min(k * r % modulus, -k * r % modulus)) for r in a]))


def split(mean: Mean) -> list[Mean]:
    """Take steps 2 and 3, on a :func:`reduced` mean that is no leaf."""
    return reciprocal(mean, multiplier(mean.modulus, [a for a, _ in mean.factors]))


def reciprocal(mean: Mean, k: int = 1) -> list[Mean]:
    """Take step 3, after step 2 with the unit ``k``."""
    modulus, sign, factors, terms = mean
    half = (modulus - 1) // 2
    small = [((k * a + half) % modulus - half, log) for a, log in factors]
    in_place_of_0 = 0 if min(small)[0] < 0 else modulus
    shifted = [(k * s % modulus or in_place_of_0, log, c) for s, log, c in terms]
    every = [*small, (modulus, (0,) * len(small[0][1]))]
    return [at_pole(every, shifted, j, -sign if r > 0 else sign, modulus) for j, (r, _) in enumerate(small) if r]


def leaves(mean: Mean, largest: int = 1) -> Iterator[Mean]:
    """Iterate over the leaves, whose logarithms are their true ones; or over the first means up to a modulus."""
    stack = [mean]
    while stack:
        mean = reduced(stack.pop())
        if mean.terms and mean.modulus <= largest:
            yield mean
        elif mean.terms:
            stack += split(mean)


def leaf_count(modulus: int, residues: Iterable[int]) -> float:
    """Estimate the number of leaves: each level has a branch for each residue, and takes its share of the digits."""
    moving = [r for residue in residues if (r := min(residue % modulus, -residue % modulus))]
    if not moving:
        return 1
    rank, bits = len(set(moving)), log2(modulus // gcd(modulus, *moving))
    count: float = 1
    while bits > 0 and count < costs.UNBOUNDED:
        # In small moduli many residues vanish, and the last level is only partly there.
        lost = bits / rank + costs.BITS_PER_LEVEL + rank / 8
        count *= max(len(moving) * (1 - 2 ** -min(bits, 50)), 1) ** min(bits / lost + 1 / 3, 1)
        bits -= lost
    return count


# A mean with more terms goes to the kernel in parts.
MOST_TERMS = 64
# Weights that are multiples of a prime leave no direction generic modulo it. So each of so many attempts has primes
# of its own, and the later ones are exact.
MODULAR_ATTEMPTS = 4


def exact_components(leaf: Mean, precision: int) -> list[fmpq]:
    """Return the first components of one leaf."""
    lines = [fmpq_poly(list(log)) for _, log in leaf.factors]
    if not all(lines):
        raise NotGeneric
    width = 1 + len([line for line in lines if not line[0]])
    product = fmpq_poly([leaf.sign * (-1) ** len(lines)])
    for line in lines:
        product *= line if line[0] else line[1]
    _, inverse, _ = product.xgcd(fmpq_poly([0] * width + [1]))

    def power_sum(k: int) -> fmpq_poly:
        return sum([pow_trunc(line, k, width) for line in lines], fmpq_poly())

    todd = todd_product(inverse, power_sum, precision, lambda a, b: mul_low(a, b, width))
    powers = [(fmpq_poly(list(log)), c) for _, log, c in leaf.terms]
    top = [sum([pow_trunc(line, n, width) * c for line, c in powers]) / factorial(n) for n in range(precision)]
    return [sum([mul_low(todd[k], top[n - k], width)[width - 1] for k in range(n + 1)]) for n in range(precision)]


def component_seconds(leaves: float, factors: int, terms: int, precision: int, height: int) -> float:
    """Estimate the time of :func:`coefficients`."""
    products = precision * (precision / 2 + factors + 2 * terms) + 4 * (factors + terms)
    if kernel.is_compiled and factors <= kernel.MOST_FACTORS:
        return leaves * (costs.LEAF + costs.LEAF_PRODUCT * products * prime_count(height))
    return leaves * costs.EXACT_LEAF_PRODUCT * products


def coefficients(
    means: Iterable[Mean], low: int, top: int, scale: int, height: int, seconds: float, attempt: int = 0
) -> list[fmpq]:
    """
    Return the coefficients of `x^{low}, ..., x^{top}` in a sum of means.

    ``scale`` times each must be an integer of size up to ``height``. ``seconds`` is the estimated time.
    """
    width = top - low + 1
    if not kernel.is_compiled or attempt >= MODULAR_ATTEMPTS:
        total = [fmpq(0)] * width
        for leaf in steps(chain.from_iterable(map(leaves, means)), "reciprocity"):
            total = list(map(add, total, _exact_coefficients(leaf, low, top)))
        return total
    primes = primes_for(height, scale, attempt)
    threads = thread_count() if seconds > costs.THREADS_PAY_AFTER else 1
    pieces, lock = (piece for mean in means for piece in _for_kernel(mean, threads > 1)), Lock()

    def job(pulse: Pulse) -> list[list[int]]:
        walks: dict[tuple[int, int], kernel.means.Walk] = {}
        total = [[0] * width for _ in primes]
        while True:
            with lock:
                piece = next(pieces, None)
            if piece is None:
                return _joined([total, *(walk.result() for walk in walks.values())])
            count, terms = shape = len(piece.factors), len(piece.terms)
            if count > kernel.MOST_FACTORS:
                exact = _exact_coefficients(piece, low, top)
                total = _joined([total, [[_modulo(value, p) for value in exact] for p in primes]])
            elif top + count >= 0:
                if shape not in walks:
                    walks[shape] = kernel.means.Walk(count, terms, primes, top + count + 1, max(low + count, 0), pulse)
                walks[shape].add(piece)
            pulse(0)

    rows = _joined(run_jobs([job] * threads, threads, "reciprocity", 0))
    return [fmpq(lift_one([value * scale for value in column], primes), scale) for column in zip(*rows)]


def _exact_coefficients(leaf: Mean, low: int, top: int) -> list[fmpq]:
    """Return the coefficients of a leaf from `x^{low}` to `x^{top}`, without the kernel."""
    count = len(leaf.factors)
    found = exact_components(leaf, top + count + 1) if top + count >= 0 else []
    return [found[m + count] if m + count >= 0 else fmpq(0) for m in range(low, top + 1)]


def _modulo(value: fmpq, prime: int) -> int:
    """Return a rational number modulo a prime, which must not divide its denominator."""
    if not int(value.q) % prime:
        raise NotGeneric
    return int(value.p) * pow(int(value.q), -1, prime)


def _for_kernel(mean: Mean, is_shared: bool) -> Iterator[Mean]:
    """Split a mean until the kernel takes it, and once more if threads are to share it."""
    must_split = is_shared and mean.modulus > costs.SHARED_MODULUS
    largest = min(kernel.LARGEST - 1, mean.modulus - 1 if must_split else mean.modulus)
    for piece in leaves(mean, largest if len(mean.factors) <= kernel.MOST_FACTORS else 1):
        if len(piece.terms) <= MOST_TERMS:
            yield piece
        else:
            for start in range(0, len(piece.terms), MOST_TERMS):
                yield piece._replace(terms=piece.terms[start : start + MOST_TERMS])


def _joined(tables: Sequence[list[list[int]] | None]) -> list[list[int]]:
    """Add up some tables of residues, with a row for each prime. A later one may lack the first columns."""
    total, *others = tables
    for table in others:
        if table is None or total is None:
            raise NotGeneric
        total = [list(map(add, row, [0] * (len(row) - len(other)) + other)) for row, other in zip(total, table)]
    return total or []
