"""Minimal relations: wherever the presented algebra is larger than the series allows, some are missing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

from ..residues.fraction import Fraction
from ..residues.problem import collect
from .action import Action
from .rings import groebner_basis, hilbert_numerator, leading_exponent, normalised, power, product
from .spans import Span


def _presented_series(ideal: Sequence[Any], degrees: Sequence[int]) -> Fraction:
    numerator = hilbert_numerator(list(map(leading_exponent, ideal)), degrees)
    return Fraction.from_terms({(e,): c for e, c in numerator.items()}, collect(((d,), 1) for d in degrees), 1)


def missing_relations(
    action: Action, generators: Sequence[Any], ring: Any, known: list[Any], series: Fraction
) -> list[Any]:
    """Return minimal relations beyond ``known``, given the series of the algebra. The search ends when it is met."""
    degrees = [int(g.degree()) for g in ring.gens()]
    powers = cache(lambda i, k: action.normal_form(power(action.restricted(generators[i]), k)))
    ideal, found = groebner_basis(known), []
    while excess := (_presented_series(ideal, degrees) + series.times(-1)).numerator:
        (d,) = min(e for e, _ in excess.items())
        span, new = Span(), []
        for word in sorted(ring.ideal(ideal or [0]).normal_basis(d)):
            factors = [powers(i, k) for i, k in enumerate(leading_exponent(word)) if k]
            combination = span.add(reduce(lambda f, g: action.normal_form(product(f, g)), factors), word)
            if combination is not None:
                new.append(normalised(word - sum(c * other for other, c in combination.items())))
        if not new:
            raise AssertionError(f"the generators and the series disagree in degree {d}")
        found += new
        ideal = groebner_basis(ideal + new)
    return found
