"""Linear algebra on Sage's polynomials: spans, and products of generators."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import sub
from typing import Any

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent, collect
from ..runtime.kinds import Scalar
from .action import Action
from .rings import aligned, leading_exponent, power, product

# Whatever the caller names a polynomial by, and a linear combination of those.
Label = Any
Combination = dict[Label, Scalar]
# A product of generators, as pairs of an index and a power, by rising index.
Powers = tuple[tuple[int, int], ...]

# The same, as the numbers of its factors in rising order.
Word = tuple[int, ...]


# Up to this degree a span is built from those below it; beyond it there would be too many of them.
STEPWISE = 100


class Span:
    """A vector space of polynomials in echelon form, which remembers how each row came from the labelled ones."""

    def __init__(self) -> None:
        self._rows: dict[Exponent, tuple[MPolynomial, Combination]] = {}
        self.members: dict[Label, MPolynomial] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def reduce(self, f: MPolynomial) -> tuple[MPolynomial, Combination]:
        """Write ``f`` as a rest, which is 0 if it is in the span, plus a combination of the members."""
        used = []
        while f:
            reducer = self._rows.get(leading_exponent(f))
            if reducer is None:
                break
            (row, origin), c = reducer, f.lc()
            f, row = aligned([f, row])
            f -= c * row
            used += [(label, c * d) for label, d in origin.items()]
        return f, collect(used)

    def add(self, f: MPolynomial, label: Hashable = None) -> Combination | None:
        """Add ``f`` and return ``None`` if it is new; else return it as a combination."""
        rest, combination = self.reduce(f)
        if not rest:
            return combination
        scale = ~rest.lc()
        origin = {} if label is None else {label: scale, **{key: -scale * c for key, c in combination.items()}}
        self._rows[leading_exponent(rest)] = rest * scale, origin
        self.members[label] = f
        return None


def exponent_of(word: Powers, count: int) -> Exponent:
    """Return the power of each of ``count`` generators."""
    powers = dict(word)
    return tuple(powers.get(i, 0) for i in range(count))


def words(degrees: Sequence[int], degree: int, is_viable: Callable[[Powers], bool]) -> Iterator[Powers]:
    """Iterate over the products of one degree; ``is_viable`` rejects a partial product, and all its multiples."""
    order = sorted(range(len(degrees)), key=lambda i: -degrees[i])

    def extend(word: Powers, start: int, rest: int) -> Iterator[Powers]:
        if not rest:
            yield word
        for position in range(start, len(order) if rest else 0):
            i = order[position]
            most = rest // degrees[i]
            for k in range(1 if position + 1 < len(order) else most or 1, most + 1):
                longer = tuple(sorted([*word, (i, k)]))
                if not is_viable(longer):
                    break
                yield from extend(longer, position + 1, rest - k * degrees[i])

    return extend((), 0, degree)


class Products:
    """The products of some generators, modulo the moment map."""

    def __init__(self, action: Action, generators: Sequence[MPolynomial] = ()) -> None:
        self._action = action
        self._generators: list[tuple[Exponent, MPolynomial]] = []
        self._spans: dict[Exponent, Span] = {}
        self._powers: dict[tuple[int, int], MPolynomial] = {}
        for f in generators:
            self.append(f)

    def append(self, f: MPolynomial) -> None:
        """Take one more generator; no span above its multidegree may have been asked for."""
        f = self._action.normal_form(f)
        degree = self._action.multidegree(leading_exponent(f))
        if degree in self._spans:
            self._spans[degree].add(f, ((len(self._generators), 1),))
        self._generators.append((degree, f))

    def value(self, word: Powers) -> MPolynomial:
        """Return one product."""
        total = self._action.ring.one()
        for i, k in word:
            if (i, k) not in self._powers:
                self._powers[i, k] = self._action.normal_form(power(self._generators[i][1], k))
            total = self._action.normal_form(product(total, self._powers[i, k]))
        return total

    def span(self, degree: Exponent) -> Span:
        """Return the span in one multidegree."""
        if degree not in self._spans:
            span = Span()
            for word, f in (self._stepwise if 0 < self._action.total(degree) <= STEPWISE else self._direct)(degree):
                span.add(f, word)
            self._spans[degree] = span
        return self._spans[degree]

    def _stepwise(self, degree: Exponent) -> Iterator[tuple[Powers, MPolynomial]]:
        """Iterate over the products in one multidegree, each as a generator times a lower basis element."""
        tried = set()
        for i, (of_generator, generator) in enumerate(self._generators):
            rest = tuple(map(sub, degree, of_generator))
            for word, f in self.span(rest).members.items() if self._action.is_multidegree(rest) else ():
                longer = tuple(sorted(collect([*word, (i, 1)]).items()))
                if longer not in tried:
                    tried.add(longer)
                    yield longer, self._action.normal_form(product(f, generator))

    def _direct(self, degree: Exponent) -> Iterator[tuple[Powers, MPolynomial]]:
        """Iterate over all products in one multidegree, with no use of lower ones."""

        def is_viable(word: Powers) -> bool:
            rest = [d - sum(k * self._generators[i][0][j] for i, k in word) for j, d in enumerate(degree)]
            return self._action.is_multidegree(tuple(rest))

        totals = [self._action.total(of_generator) for of_generator, _ in self._generators]
        return ((word, self.value(word)) for word in words(totals, self._action.total(degree), is_viable))
