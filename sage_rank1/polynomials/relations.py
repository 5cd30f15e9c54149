"""Minimal relations: wherever the presented algebra is larger than the series allows, some are missing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

from ..residues.fraction import Fraction
from ..residues.problem import Exponent, collect
from .action import Action
from .rings import groebner_basis, hilbert_numerator, leading_exponent, normalised, polynomial
from .spans import Products, Span, Word, exponent_of, words


def _presented_series(leads: Sequence[Exponent], degrees: Sequence[int]) -> Fraction:
    numerator = hilbert_numerator(leads, degrees)
    return Fraction.from_terms({(e,): c for e, c in numerator.items()}, collect(((d,), 1) for d in degrees), 1)


def _is_standard(leads: dict[tuple[int, ...], list[Exponent]], word: Word) -> bool:
    """The leading monomials are filed by the generators that they involve."""
    powers = dict(word)
    supports = (
        leads if len(leads) < 2 ** len(word) else (s for k in range(len(word)) for s in combinations(powers, k + 1))
    )
    return not any(
        all(lead[i] <= powers.get(i, 0) for i in support) for support in supports for lead in leads.get(support, ())
    )


def missing_relations(
    action: Action, generators: Sequence[Any], degrees: Sequence[int], ring: Any, known: list[Any], series: Fraction
) -> list[Any]:
    """Return minimal relations beyond ``known``, given the series of the algebra. The search ends when it is met."""
    products, count = Products(action, list(map(action.restricted, generators))), len(generators)
    ideal = groebner_basis(known)
    found: list[Any] = []
    # A coordinate that no other generator involves is in no minimal relation.
    uses = Counter(str(x) for f in generators for x in f.variables())
    lone = [i for i, f in enumerate(generators) if f.total_degree() == 1 and uses[str(f)] == 1 and str(f)[0] != "w"]
    free = [exponent_of(((i, 1),), count) for i in lone]
    while True:
        leads = list(map(leading_exponent, ideal))
        excess = (_presented_series(leads, degrees) + series.times(-1)).numerator
        if not excess:
            return found
        (d,) = min(e for e, _ in excess.items())
        filed: dict[tuple[int, ...], list[Exponent]] = {}
        for lead in leads + free:
            filed.setdefault(tuple(i for i, k in enumerate(lead) if k), []).append(lead)
        standard = {exponent_of(word, count): word for word in words(degrees, d, partial(_is_standard, filed))}
        span, new = Span(), []
        for exponent in sorted(standard, key=lambda e: e[::-1], reverse=True):  # rising, in the ring's order
            combination = span.add(products.value(standard[exponent]), exponent)
            if combination is not None:
                new.append(normalised(polynomial(ring, {exponent: -1, **combination})))
        if not new:
            raise AssertionError(f"the generators and the series disagree in degree {d}")
        found += new
        ideal = groebner_basis(ideal + new, 4 * d // min(degrees))
