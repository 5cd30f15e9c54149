"""Linear algebra on polynomials."""

from __future__ import annotations

from collections.abc import Hashable
from operator import sub
from typing import Any

from ..residues.problem import Exponent, collect
from .action import Action
from .rings import aligned, leading_exponent, product

# A linear combination of labelled polynomials.
Combination = dict[Any, Any]


class Span:
    """A vector space of polynomials in echelon form, which remembers how each row came from the labelled ones."""

    def __init__(self) -> None:
        self._rows: dict[Exponent, tuple[Any, Combination]] = {}
        self.members: dict[Any, Any] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def reduce(self, f: Any) -> tuple[Any, Combination]:
        """Write ``f`` as a rest, which is 0 if it is in the span, plus a combination of the members."""
        used = []
        while f and (found := self._rows.get(leading_exponent(f))) is not None:
            c = f.lc()
            f, row = aligned([f, found[0]])
            f -= c * row
            used += [(label, c * d) for label, d in found[1].items()]
        return f, collect(used)

    def add(self, f: Any, label: Hashable = None) -> Combination | None:
        """Add ``f`` and return ``None`` if it is new; else return it as a combination."""
        rest, combination = self.reduce(f)
        if not rest:
            return combination
        scale = ~rest.lc()
        origin = {} if label is None else {label: scale, **{key: -scale * c for key, c in combination.items()}}
        self._rows[leading_exponent(rest)] = rest * scale, origin
        self.members[label] = f
        return None


class Products:
    """The span of the products of some generators, in each multidegree. A product is labelled by their indices."""

    def __init__(self, action: Action) -> None:
        self._action = action
        self._generators: list[tuple[Exponent, Any]] = []
        self._spans: dict[Exponent, Span] = {}

    def append(self, f: Any) -> None:
        """Take one more generator; no span above its multidegree may have been asked for."""
        f = self._action.normal_form(f)
        degree = self._action.multidegree(leading_exponent(f))
        if degree in self._spans:
            self._spans[degree].add(f, (len(self._generators),))
        self._generators.append((degree, f))

    def span(self, degree: Exponent) -> Span:
        """Return the span in one multidegree."""
        if degree not in self._spans:
            span, tried = Span(), set()
            if not any(degree):
                span.add(self._action.ring.one(), ())
            for i, (own, generator) in enumerate(self._generators):
                rest = tuple(map(sub, degree, own))
                for word, f in self.span(rest).members.items() if self._action.is_multidegree(rest) else ():
                    label = tuple(sorted((*word, i)))
                    if label not in tried:
                        tried.add(label)
                        span.add(self._action.normal_form(product(f, generator)), label)
            self._spans[degree] = span
        return self._spans[degree]
