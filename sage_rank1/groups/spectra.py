"""The eigenvalues of duals, tensor products, and symmetric and exterior powers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import comb
from operator import add

from ..arithmetic.exponents import Exponent, Terms, collect, scaled
from ..residues.arithmetic.sparse import Sparse
from ..runtime.limits import require
from ..runtime.progress import steps

# The multiplicity of each eigenvalue. A key holds exponents, and last an angle; see :mod:`.interface`.
Spectrum = Mapping[Exponent, int]

COUNT_INSTEAD = "count W in a power with V.covariants(W).hilbert_function(k); use V.odd() for an exterior one"


def graded(spectrum: Spectrum, degree: Exponent) -> Terms:
    """Return the eigenvalues times the monomial of ``degree``."""
    return {degree + key: r for key, r in spectrum.items()}


def dual(spectrum: Spectrum, order: int) -> Terms:
    """Return the eigenvalues on the dual, for an ``f`` of this order."""
    return {(*[-a for a in key[:-1]], -key[-1] % order): r for key, r in spectrum.items()}


def tensor(first: Spectrum, second: Spectrum, order: int) -> Terms:
    """Return the eigenvalues on a tensor product, for an ``f`` of this order; that is the product of characters."""
    return collect(
        ((*map(add, e[:-1], f), (e[-1] + f[-1]) % order), r * s)
        for e, r in steps(first.items(), "tensor product")
        for f, s in second.items()
    )


def power_dimension(dimension: int, k: int, exterior: bool) -> int:
    """Return the dimension of a symmetric or exterior power, or a huge number below it."""
    n = dimension if exterior else max(dimension + k - 1, 0)
    return comb(n, min(k, n - k, 1000)) if k <= n else int(not k)


def power(spectrum: Spectrum, k: int, order: int, rank: int, exterior: bool) -> Spectrum:
    """Return the eigenvalues on the `k`-th symmetric or exterior power, for a torus of this rank."""
    by_degree: dict[int, Sparse] = {0: Sparse.from_terms({(0,) * (rank + 1): 1}, rank + 1)}
    # A term is held for this eigenvalue and the last, and copied once. A long coefficient is an object of its own.
    bits = power_dimension(sum(spectrum.values()), k, exterior).bit_length()
    bytes_held, what = 3 * (16 + 2 * rank + (40 + bits // 8) * (bits > 62)), "the list of the weights of this power"
    for index, (eigenvalue, r) in enumerate(steps(spectrum.items(), "symmetric or exterior power")):
        is_last, terms, held = index == len(spectrum) - 1, dict[int, Sparse](), 0
        for degree in steps(range(k if is_last else 0, k + 1), "symmetric or exterior power"):
            if r == 1 and not exterior and not is_last:  # a geometric series
                parts = [terms[degree - 1].shifted(eigenvalue)] if degree else []
                parts += [by_degree[degree]] if degree in by_degree else []
            else:
                lower = [p for p in (degree - step for step in by_degree) if p >= 0 and (p <= r or not exterior)]
                counts = [comb(r, p) if exterior else comb(r + p - 1, r - 1) for p in lower]
                parts = [by_degree[degree - p].shifted(scaled(eigenvalue, p)).times(c) for p, c in zip(lower, counts)]
            if parts:
                terms[degree] = reduce(add, parts).wrapped(order) if order > 1 else reduce(add, parts)
                held += len(terms[degree])
                require(held * bytes_held, what, COUNT_INSTEAD)
        by_degree = terms
    found = by_degree.get(k)
    require(len(found or ()) * (400 + 30 * rank), what, COUNT_INSTEAD)
    return dict(found.items()) if found else {}
