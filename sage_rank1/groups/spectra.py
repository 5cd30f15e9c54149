"""The eigenvalues of duals, tensor products, and symmetric and exterior powers."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb
from operator import add

from ..reading.lists import require_summands
from ..residues.problem import Exponent, Terms, collect, scaled
from ..runtime.progress import steps

# The multiplicity of each eigenvalue. A key holds exponents, and last an angle; see :mod:`.interface`.
Spectrum = Mapping[Exponent, int]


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


def power(spectrum: Spectrum, k: int, order: int, rank: int, exterior: bool) -> Spectrum:
    """Return the eigenvalues on the `k`-th symmetric or exterior power, for a torus of this rank."""
    by_degree: dict[int, Spectrum] = {0: {(0,) * (rank + 1): 1}}
    for index, (eigenvalue, r) in enumerate(steps(spectrum.items(), "symmetric or exterior power")):
        is_last = index == len(spectrum) - 1
        terms: dict[int, Terms] = {}
        held = 0
        for degree, part in by_degree.items():
            most = min(k - degree, r) if exterior else k - degree
            for p in range(k - degree if is_last else 0, most + 1):
                count = comb(r, p) if exterior else comb(r + p - 1, r - 1)
                target = terms.setdefault(degree + p, {})
                held -= len(target)
                *weight, angle = scaled(eigenvalue, p)
                for e, s in part.items():
                    key = (*map(add, weight, e), (e[-1] + angle) % order)
                    target[key] = target.get(key, 0) + count * s
                held += len(target)
                require_summands(held // 10)
        by_degree = dict(terms)
    return by_degree.get(k, {})
