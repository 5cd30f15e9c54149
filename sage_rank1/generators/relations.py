"""Minimal relations: wherever the presented algebra is larger than the series allows, some are missing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations, combinations_with_replacement
from operator import add, mul
from typing import Protocol

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent, collect
from ..polynomials.action import Action
from ..polynomials.rings import groebner_basis, hilbert_numerator, leading_exponent, normalised, polynomial
from ..polynomials.spans import Powers, Products, Span, exponent_of, words
from ..residues.arithmetic.fraction import Fraction, first_coefficients
from ..runtime.kinds import MPolynomialRing, Scalar
from ..runtime.progress import announce


def _presented_series(leads: Sequence[Exponent], degrees: Sequence[int]) -> Fraction:
    """Return the series of the quotient by some monomials."""
    numerator = hilbert_numerator(leads, degrees)
    return Fraction.from_terms({(e,): c for e, c in numerator.items()}, collect(((d,), 1) for d in degrees), 1)


def _is_standard(leads: dict[tuple[int, ...], list[Exponent]], word: Powers) -> bool:
    """The leading monomials are filed by the generators that they involve."""
    powers = dict(word)
    supports: Iterable[tuple[int, ...]] = leads
    if len(leads) >= 2 ** len(word):
        supports = (subset for k in range(len(word)) for subset in combinations(powers, k + 1))
    return not any(
        all(lead[i] <= powers.get(i, 0) for i in support) for support in supports for lead in leads.get(support, ())
    )


class Oracle(Protocol):
    """What the search needs to know about some generators."""

    #: The generators that are coordinates which no other involves; they are in no minimal relation.
    lone: Sequence[int]

    def dependent(self, words: Sequence[Powers], excess: int) -> Sequence[Mapping[Powers, Scalar]]:
        """Return a relation for each of the ``excess`` words that depend on earlier ones."""


class Expanded:
    """The oracle that multiplies polynomials."""

    def __init__(self, action: Action, generators: Sequence[MPolynomial]) -> None:
        self._products = Products(action, list(map(action.restricted, generators)))
        uses = Counter(str(x) for f in generators for x in f.variables())
        linear = [(i, str(f)) for i, f in enumerate(generators) if f.total_degree() == action.degree_of(f) == 1]
        self.lone: Sequence[int] = [i for i, name in linear if uses[name] == 1]

    def dependent(self, words: Sequence[Powers], excess: int) -> Sequence[Mapping[Powers, Scalar]]:
        span = Span()
        combinations = ((word, span.add(self._products.value(word), word)) for word in words)
        return [{word: -1, **combination} for word, combination in combinations if combination is not None]


def missing_relations(
    oracle: Oracle,
    degrees: Sequence[int],
    ring: MPolynomialRing,
    known: list[MPolynomial],
    linear: int,
    truth: Fraction | Sequence[int],
    top: int | None,
) -> list[MPolynomial]:
    """
    Return minimal relations beyond ``known``, degree by degree up to ``top``.

    If ``linear`` is not 0, that many first generators are a module's, and only what is linear in them counts. ``truth``
    is the series of what is presented, and the search ends when it is met; or it is the start of that series.
    """
    count = len(degrees)
    free = [exponent_of(((i, 1),), count) for i in oracle.lone]
    module = [exponent_of(((i, 1),), count) for i in range(linear)]
    squares = [tuple(map(add, e, f)) for e, f in combinations_with_replacement(module, 2)]
    ideal: list[MPolynomial] = []
    minimal: list[MPolynomial] = []
    reached = 0  # up to this degree, ideal is a Groebner basis of all relations so far
    while True:
        leads = list(map(leading_exponent, ideal)) + squares
        presented = _presented_series(leads, degrees)
        if linear:
            presented += _presented_series(leads + module, degrees).times(-1)
        d, excess = _first_excess(presented, truth)
        if d is None or (top is not None and d > top):
            return minimal
        degree = d - 1 if linear else d  # a module's generators count the variable of the target too
        announce(f"degree {degree}, {len(minimal)} relations so far")
        if d > reached:
            # A whole Groebner basis of too few relations can be far larger than that of all.
            waiting = [f for f in known if reached < f.degree() <= d]
            squared = [polynomial(ring, {e: 1}) for e in squares if reached < sum(map(mul, e, degrees)) <= d]
            ideal, reached = groebner_basis(ideal + waiting + squared, 4 * d // min(degrees), d), d
            continue
        filed: dict[tuple[int, ...], list[Exponent]] = {}
        for lead in leads + free:
            filed.setdefault(tuple(i for i, k in enumerate(lead) if k), []).append(lead)
        standard = {
            exponent_of(word, count): word
            for word in words(degrees, d, partial(_is_standard, filed))
            if not linear or word[0][0] < linear
        }
        rising = [standard[exponent] for exponent in sorted(standard, key=lambda e: e[::-1], reverse=True)]
        relations = oracle.dependent(rising, excess)
        by_exponent = [{exponent_of(word, count): c for word, c in relation.items()} for relation in relations]
        new = [normalised(polynomial(ring, terms)) for terms in by_exponent]
        if not new:
            raise AssertionError(f"the generators and the series disagree in degree {d}")
        minimal += new
        ideal += new


def _first_excess(presented: Fraction, truth: Fraction | Sequence[int]) -> tuple[int | None, int]:
    """Return the lowest degree in which the presented algebra is too large, and by how much."""
    if isinstance(truth, Fraction):
        difference = presented + truth.times(-1)
        return min(((d, int(c)) for (d,), c in difference.numerator.items()), default=(None, 0))
    dimensions = first_coefficients(presented, len(truth))
    return next(((d, int(dimensions[d] - size)) for d, size in enumerate(truth) if dimensions[d] != size), (None, 0))
