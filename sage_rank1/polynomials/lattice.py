"""Invariant monomials, from Normaliz."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from math import comb, lcm
from signal import SIGINT
from typing import Any

import PyNormaliz_cpp as normaliz
from cysignals.pysignals import getossignal, setossignal

from ..residues.problem import Exponent
from ..runtime.isolation import isolated
from ..runtime.limits import approximately, require, thread_count
from .action import Action, Congruence

CHEAPER = "ask for gens(max_degree=...), basis(d) or the series"


def _solve(goal: str, mode: Sequence[str], is_quick: bool, **data: Any) -> list[Exponent]:
    """Ask Normaliz. It ignores Sage's alarm and our memory limit, so only quick work runs in this process."""

    def compute() -> list[Exponent]:
        threads = normaliz.NmzSetNumberOfNormalizThreads(1 if is_quick else thread_count())
        try:
            cone = normaliz.NmzCone(**{name: rows for name, rows in data.items() if rows})
            normaliz.NmzCompute(cone, [goal, *mode])
            return list(map(tuple, normaliz.NmzResult(cone, goal)))
        finally:
            normaliz.NmzSetNumberOfNormalizThreads(threads)

    def compute_in_new_thread() -> list[Exponent]:
        # After a fork, OpenMP hangs in a thread that had workers before. And Normaliz meddles with Sage's handler.
        handler = getossignal(SIGINT)
        try:
            with ThreadPoolExecutor(1) as pool:
                return pool.submit(compute).result()
        finally:
            setossignal(SIGINT, handler)

    return compute_in_new_thread() if is_quick else isolated(compute_in_new_thread, "Normaliz", CHEAPER)


def top_degree(weights: Sequence[int], congruences: Sequence[Congruence]) -> int:
    """Estimate the greatest degree of a generator; for the circle alone it is a bound."""
    return (max(0, *weights) - min(0, *weights) or 1) * lcm(*[order for order, _ in congruences])


def is_small(weights: Sequence[int], congruences: Sequence[Congruence]) -> bool:
    """Return whether the Hilbert basis takes a fraction of a second."""
    return not weights or len(weights) ** 2 * top_degree(weights, congruences) <= 2000


def _mode(weights: Sequence[int], congruences: Sequence[Congruence]) -> str:
    """The dual algorithm climbs through the degrees, and the primal one triangulates a product of two simplices."""
    count = len(weights)
    return (
        "DualMode" if count >= 12 or (count >= 6 and top_degree(weights, congruences) <= 30 * count) else "PrimalMode"
    )


def hilbert_basis(weights: Sequence[int], congruences: Sequence[Congruence]) -> list[Exponent]:
    """Return the exponents of the minimal invariant monomials."""
    if not weights:
        return []
    return _solve(
        "HilbertBasis",
        [_mode(weights, congruences)],
        is_small(weights, congruences),
        equations=[list(weights)],
        congruences=[[*angles, order] for order, angles in congruences],
    )


def module_generators(action: Action) -> list[Exponent]:
    """Return the minimal monomials, linear in the `w_j`, that the diagonal part of the group fixes."""
    n, found = action.count, []
    for j, target in enumerate(action.weights[n:], n):
        weights = [*action.weights[:n], target]
        congruences = [(order, [*angles[:n], angles[j]]) for order, angles in action.congruences or ()]
        reaching = sorted(abs(a) for a in weights if a * target < 0)
        if target and not reaching:
            continue  # there is no solution, which Normaliz's dual algorithm takes for an error
        if len(reaching) > 1:
            count = abs(target) // (reaching[0] * reaching[1])
            require(1000 * count, f"a list of over {approximately(count)} generators", CHEAPER)
        exponents = _solve(
            "ModuleGenerators",
            [_mode(weights, congruences)],
            is_small(weights, congruences),
            signs=[[1] * (n + 1)],
            inhom_equations=[[*weights, 0], [0] * n + [1, -1]],
            inhom_congruences=[[*angles, 0, order] for order, angles in congruences],
        )
        found += [e[:n] + tuple(int(k == j) for k in range(n, len(action.weights))) for e in exponents]
    return found


def monomials(action: Action, degrees: Sequence[Exponent], degree: Exponent) -> list[Exponent]:
    """Return the monomials of one degree that the diagonal part of the group fixes, in falling order."""
    n, size = action.count, len(action.weights)
    if not size:
        return [()]
    columns = [degrees[place] for place in action.places[:n]] + [(0,) * len(degree)] * (size - n)
    equations = [[*action.weights, 0], *([*row, -d] for row, d in zip(zip(*columns), degree))]
    if action.is_module:
        equations.append([0] * n + [1] * (size - n) + [-1])
    # In an invariant, the variables of degree 0 can only balance the weight of the others, or pair with each other.
    slack = [-int(i < n and not any(column)) for i, column in enumerate(columns)]
    most = max(map(abs, action.weights)) * (sum(degree) + 1) + 2 if any(slack) else 0
    total = sum(degree) + most
    found = _solve(
        "LatticePoints",
        [],
        size < 30 and total < 10**4 and comb(size + total, size) < 10**7,
        signs=[[1] * size],
        inhom_equations=equations,
        inhom_inequalities=[[*slack, most]] * any(slack),
        inhom_congruences=[[*angles, 0, order] for order, angles in action.congruences or ()],
    )
    return sorted((e[:-1] for e in found), reverse=True)


def markov_basis(generators: Sequence[Exponent]) -> list[Exponent]:
    """Return minimal relations among monomials, each as the difference of its two exponents."""
    require(
        len(generators) ** 3 * 4,
        f"the relations among {len(generators)} generators",
        "ask for the series, whose plethystic_log counts the first relations",
    )
    return _solve("MarkovBasis", [], False, monoid=list(map(list, generators)))
