r"""
Expand the leaves of some means at the point where every monomial is 1.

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

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import factorial
from operator import add
from threading import Lock

from flint import fmpq, fmpq_poly

from ...runtime.limits import thread_count
from ...runtime.progress import steps
from ...runtime.threads import Pulse, run_jobs
from .. import costs, kernel
from ..arithmetic.truncated import mul_low, pow_trunc
from ..arithmetic.words import lift_one, prime_count, primes_for
from .generic import NotGeneric
from .means import Mean, leaves

# A mean with more terms goes to the kernel in parts.
MOST_TERMS = 64
# Weights that are multiples of a prime leave no direction generic modulo it. So each of so many attempts has primes
# of its own, and the later ones are exact.
MODULAR_ATTEMPTS = 4


def todd_logarithm(k: int) -> fmpq:
    """Return the coefficient of `y^k` in the logarithm of `y/(e^y - 1)`."""
    return fmpq(-1, 2) if k == 1 else -fmpq.bernoulli(k) / (k * factorial(k))


def exact_components(leaf: Mean, precision: int) -> list[fmpq]:
    """Return the first components of one leaf."""
    lines = [fmpq_poly(list(log)) for _, log in leaf.factors]
    if not all(lines):
        raise NotGeneric
    width = 1 + sum([not line[0] for line in lines])
    product = fmpq_poly([leaf.sign * (-1) ** len(lines)])
    for line in lines:
        product *= line if line[0] else line[1]
    weights, todd = [fmpq_poly()], [product.xgcd(fmpq_poly([0] * width + [1]))[1]]
    for n in range(1, precision):
        weights.append(sum([pow_trunc(line, n, width) for line in lines], fmpq_poly()) * (n * todd_logarithm(n)))
        todd.append(sum([mul_low(weights[k], todd[n - k], width) for k in range(1, n + 1)]) / n)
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
    count = len(leaf.factors)
    found = exact_components(leaf, top + count + 1) if top + count >= 0 else []
    return [found[m + count] if m + count >= 0 else fmpq(0) for m in range(low, top + 1)]


def _modulo(value: fmpq, prime: int) -> int:
    if not int(value.q) % prime:
        raise NotGeneric
    return int(value.p) * pow(int(value.q), -1, prime)


def _for_kernel(mean: Mean, is_shared: bool) -> Iterator[Mean]:
    """Split a mean until the kernel takes it, and once more if threads are to share it."""
    largest = min(kernel.LARGEST - 1, max(mean.modulus - (is_shared and mean.modulus > 10**4), 1))
    for piece in leaves(mean, largest if len(mean.factors) <= kernel.MOST_FACTORS else 1):
        for start in range(0, len(piece.terms), MOST_TERMS):
            yield (
                piece
                if len(piece.terms) <= MOST_TERMS
                else piece._replace(terms=piece.terms[start : start + MOST_TERMS])
            )


def _joined(tables: Sequence[list[list[int]] | None]) -> list[list[int]]:
    """Add up some tables of residues, with a row for each prime. A later one may lack the first columns."""
    total, *others = tables
    for table in others:
        if table is None or total is None:
            raise NotGeneric
        total = [list(map(add, row, [0] * (len(row) - len(other)) + other)) for row, other in zip(total, table)]
    return total or []
