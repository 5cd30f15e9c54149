"""The eigenvalues of sums, tensor products, and symmetric and exterior powers."""

from __future__ import annotations

from collections.abc import Iterable
from math import comb
from typing import Any

from ..residues.problem import collect
from ..runtime.inputs import require_summands
from ..runtime.progress import steps
from .group import RankOneGroup, Spectrum, Summand


def spectrum_of(group: RankOneGroup, summands: Iterable[Summand], f: Any) -> Spectrum:
    """Return the eigenvalues of `(z, f)` on a direct sum."""
    counts = collect((summand, 1) for summand in summands)
    return collect((key, count * r) for s, count in counts.items() for key, r in group._spectrum(s, f).items())


def tensor(first: Spectrum, second: Spectrum, order: int) -> Spectrum:
    """Return the eigenvalues on a tensor product, for an ``f`` of this order."""
    return collect(
        ((a + b, (i + j) % order), r * s)
        for (a, i), r in steps(first.items(), "tensor product")
        for (b, j), s in second.items()
    )


def power(spectrum: Spectrum, k: int, order: int, exterior: bool) -> Spectrum:
    """Return the eigenvalues on the `k`-th symmetric or exterior power."""
    by_degree: dict[int, Spectrum] = {0: {(0, 0): 1}}
    for index, ((a, i), r) in enumerate(steps(spectrum.items(), "symmetric or exterior power")):
        is_last = index == len(spectrum) - 1
        terms: dict[int, dict[tuple[int, int], int]] = {}
        held = 0
        for degree, part in by_degree.items():
            most = min(k - degree, r) if exterior else k - degree
            for p in range(k - degree if is_last else 0, most + 1):
                count = comb(r, p) if exterior else comb(r + p - 1, r - 1)
                target = terms.setdefault(degree + p, {})
                held -= len(target)
                for (b, j), s in part.items():
                    key = (b + p * a, (j + p * i) % order)
                    target[key] = target.get(key, 0) + count * s
                held += len(target)
                require_summands(held // 10)
        by_degree = dict(terms)
    return by_degree.get(k, {})
