r"""
The operators of one dimension, by the number of each field in them.

By Pólya's formula the `k`-th symmetric or exterior power has the character `\sum_\mu \pm p_\mu/z_\mu`, over the cycle
types `\mu` of `k` letters. A power sum of a tensor product is the product of those of its factors. So each choice of
cycle types gives a mean over the gauge group times one over the Lorentz group, and many choices share each of them.

Total derivatives are removed by the factor `\prod (1 - Dx)` over the weights `x` of a vector. That is exact but for the
short multiplets of the conformal group, which :func:`short_multiplets` lists ([HLMM]_).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations_with_replacement, product
from math import prod
from operator import add

from sage.combinat.partition import Partitions

from ..arithmetic.cyclotomic import trace
from ..arithmetic.exponents import Exponent, Terms, collect, scaled
from ..groups.finite.interface import RationalClass
from ..groups.interface import Group
from ..groups.summand import spectrum_of
from ..residues.arithmetic.integrals import exterior_character
from ..residues.arithmetic.sparse import Sparse
from ..runtime.cache import cached
from ..runtime.limits import approximately, require
from ..runtime.progress import steps
from .fields import QuantumField

# For each cycle, the number of a character and the length.
Cycles = tuple[tuple[int, int], ...]

LORENTZ_TYPES = [(0, 0), (1, 0), (0, 1), (2, 0), (0, 2)]
# Memory for each field content in a list: in all, and for each field.
BYTES_PER_CONTENT, BYTES_PER_FIELD = 300, 20


class GaugeMeans:
    """The means over a group of products of power sums of the characters of some fields."""

    def __init__(self, group: Group, fields: Sequence[QuantumField]) -> None:
        self._group, self._classes = group, group.finite.rational_classes()
        weights = [list(spectrum_of(field.gauge.space.summands, group.finite.identity)) for field in fields]
        # Under these circles each field has one charge. Those only have to add up to 0, so they are kept apart.
        pure = [i for i in range(group.rank) if all([len({a[i] for a in of_field}) == 1 for of_field in weights])]
        self.charges = [tuple([of_field[0][i] for i in pure]) for of_field in weights]
        kinds: dict[tuple[frozenset[tuple[Exponent, int]], ...], int] = {}
        self.kinds = []
        for field in fields:
            spectra = [spectrum_of(field.gauge.space.summands, f).items() for f, _, _ in self._classes]
            uncharged = [
                frozenset((tuple([0 if i in pure else a for i, a in enumerate(e)]), r) for e, r in spectrum)
                for spectrum in spectra
            ]
            self.kinds.append(kinds.setdefault(tuple(uncharged), len(kinds)))
        self._spectra = list(kinds)
        self.mean, self._product = cache(self._mean), cache(self._characters)

    def _characters(self, cycles: Cycles) -> list[Sparse]:
        """Return the product on each class of the finite part."""
        size = self._group.rank + 1
        if not cycles:
            return [Sparse.from_terms({(0,) * size: 1}, size) for _ in self._classes]
        kind, k = cycles[-1]
        if len(cycles) == 1:
            power_sums = [collect([(scaled(e, k), r) for e, r in spectrum]) for spectrum in self._spectra[kind]]
            return [Sparse.from_terms(terms, size) for terms in power_sums]
        pairs = zip(self._product(cycles[:-1]), self._product(cycles[-1:]), self._classes)
        return [(a * b).wrapped(order) if order > 1 else a * b for a, b, (_, order, _) in pairs]

    def _on_class(self, character: Sparse, component: RationalClass) -> int:
        """Return the sum of the means over the cosets of one class."""
        f, order, subgroups = component
        total = 0
        for e, c in self._group.coset(f).weyl_factor().items():
            opposite = scaled(e[:-1], -1)
            for angle in range(order):
                r = character.coefficient((*opposite, angle))
                if r:
                    total += c * trace(angle + e[-1], order) * r
        return subgroups * total

    def _mean(self, cycles: Cycles) -> int:
        pairs = zip(self._product(cycles), self._classes)
        characters = [character.wrapped(order) if order > 1 else character for character, (_, order, _) in pairs]
        return sum(map(self._on_class, characters, self._classes)) // self._group.finite.size


class LorentzMeans:
    """The same over the Lorentz group, for fields with all their derivatives, modulo total ones."""

    def __init__(self) -> None:
        self.mean, self._part = cache(self._mean), cache(self._with_derivatives)
        self._zero = Sparse.from_terms({}, 2)
        total = exterior_character({(1, a, b): 1 for a, b in product((-1, 1), repeat=2)}, -1, 1, 1, None)
        self._start = [Sparse.from_terms({e[1:]: c for e, c in total.items() if e[0] == n}, 2) for n in range(5)]

    @staticmethod
    @cache
    def _derivative(kind: int, n: int, k: int) -> Sparse:
        """Return the `k`-th power sum of the `n`-th derivative of a field."""
        weights = [range(-k * (degree + n), k * (degree + n) + 1, 2 * k) for degree in LORENTZ_TYPES[kind]]
        return Sparse.from_terms(dict.fromkeys(product(*weights), 1), 2)

    def _with_derivatives(self, cycles: Cycles, n: int) -> Sparse:
        """Return the part of a product that has `n` derivatives."""
        if not cycles:
            return self._start[n] if n < len(self._start) else self._zero
        kind, k = cycles[-1]
        return reduce(
            add, [self._part(cycles[:-1], n - k * i).product(self._derivative(kind, i, k)) for i in range(n // k + 1)]
        )

    def _mean(self, cycles: Cycles, n: int) -> int:
        part = self._part(cycles, n)
        return sum([(-1) ** (a + b) * part.coefficient((2 * a, 2 * b)) for a, b in product((0, 1), repeat=2)])


@cached(1024)
def _cycle_types(k: int, flavours: int, is_odd: bool) -> list[tuple[list[int], Fraction]]:
    """Return the cycle types of `k` letters, with their coefficients in Pólya's formula."""
    types = []
    for lengths in Partitions(k):
        sign = (-1) ** (k - len(lengths)) if is_odd else 1
        coefficient = Fraction(sign * flavours ** len(lengths), int(lengths.centralizer_size()))
        types.append((list(map(int, lengths)), coefficient))
    return types


def _require_contents(count: int, fields: int) -> None:
    """Refuse too long a list."""
    size = count * (BYTES_PER_CONTENT + BYTES_PER_FIELD * fields)
    require(size, f"a list of {approximately(count)} field contents", "ask for the total")


def _neutral_contents(
    fields: Sequence[QuantumField], charges: Sequence[Exponent], dimension: int
) -> Iterator[Exponent]:
    """Iterate over the numbers of each field, and last of derivatives, that have a doubled dimension and no charge."""
    half = len(fields) // 2

    def listed(places: range) -> list[tuple[Exponent, Exponent]]:
        """Return choices, each with its dimension, its two Lorentz degrees and its charges."""
        up_to = [1] * (dimension + 1)
        for size, d in product([fields[i].dimension for i in places], range(dimension + 1)):
            up_to[d] += up_to[d - size] if d >= size else 0
        _require_contents(up_to[-1], len(fields))
        choices: list[tuple[Exponent, Exponent]] = [((), (0,) * (3 + len(charges[0])))]
        for i in places:
            step = (fields[i].dimension, *fields[i].lorentz, *charges[i])
            choices = [
                ((*counts, k), tuple([a + k * b for a, b in zip(total, step)]))
                for counts, total in steps(choices, "field contents")
                for k in range((dimension - total[0]) // step[0] + 1)
            ]
        return choices

    matches: dict[Exponent, list[tuple[Exponent, Exponent]]] = {}
    for counts, total in sorted(listed(range(half, len(fields))), key=lambda pair: pair[1]):
        matches.setdefault(scaled(total[3:], -1), []).append((counts, total))
    for first, (of_first, left, right, *charge) in steps(listed(range(half)), "field contents"):
        for second, (of_second, more_left, more_right, *_) in matches.get(tuple(charge), ()):
            n, rest = divmod(dimension - of_first - of_second, 2)
            if n < 0:
                break
            if not (rest or (left + more_left + n) % 2 or (right + more_right + n) % 2):
                yield (*first, *second, n)


def by_content(fields: Sequence[QuantumField], dimension: int) -> Terms:
    """Return the number of operators of a doubled dimension for each content, apart from :func:`short_multiplets`."""
    if not fields:
        return {(dimension // 2,): 1} if dimension in (0, 8) else {}
    gauge, lorentz = GaugeMeans(fields[0].gauge.space.group, fields), LorentzMeans()
    types, numbers = [LORENTZ_TYPES.index(field.lorentz) for field in fields], {}
    for content in steps(_neutral_contents(fields, gauge.charges, dimension), "operators"):
        places = [i for i, k in enumerate(content[:-1]) if k]
        total = Fraction(0)
        for choice in steps(
            product(*[_cycle_types(content[i], fields[i].flavours, fields[i].is_odd) for i in places]), "cycle types"
        ):
            cycles = [(i, k) for i, (lengths, _) in zip(places, choice) for k in lengths]
            count = lorentz.mean(tuple(sorted([(types[i], k) for i, k in cycles])), content[-1])
            if count:
                count *= gauge.mean(tuple(sorted([(gauge.kinds[i], k) for i, k in cycles])))
                total += prod([c for _, c in choice], start=Fraction(count)) if count else 0
        if total:
            numbers[content] = int(total)
            _require_contents(len(numbers), len(fields))
    return numbers


def short_multiplets(fields: Sequence[QuantumField], dimension: int) -> Terms:
    r"""
    Return what must be added in the mass dimensions 3 and 4, where a descendant of a primary operator vanishes.

    The count has `D^4` for the identity, `-D^2 \phi` for each neutral scalar, and `D^2 F` for each neutral field
    strength. It has minus the divergence of each neutral conserved current: `\phi D \phi'` or `\psi \bar\psi'`.
    """

    def content(places: Sequence[int], derivatives: int) -> Exponent:
        return (*[places.count(i) for i in range(len(fields))], derivatives)

    def singlets(i: int, j: int | None = None) -> int:
        """Count those of one field or of two, and the antisymmetric ones if a field stands twice."""
        flavoured = fields[i].gauge * fields[i].flavours
        if j is None or j == i:
            return int(flavoured.hilbert_function(1) if j is None else flavoured.odd().hilbert_function(2))
        return int(flavoured.covariants(fields[j].gauge.dual()).hilbert_function(1)) * fields[j].flavours

    if dimension == 6:
        return collect([(content([i], 2), singlets(i)) for i, field in enumerate(fields) if field.lorentz == (0, 0)])
    if dimension != 8:
        return {}
    corrections = [
        (content([], 4), -1),
        *[(content([i], 2), -singlets(i)) for i, field in enumerate(fields) if field.dimension == 4],
    ]
    # The derivatives in the divergence of a current of two fields, by their Lorentz types.
    in_current = {((0, 0), (0, 0)): 2, ((0, 1), (1, 0)): 1, ((1, 0), (0, 1)): 1}
    for i, j in combinations_with_replacement(range(len(fields)), 2):
        derivatives = in_current.get((fields[i].lorentz, fields[j].lorentz))
        if derivatives:
            corrections.append((content([i, j], derivatives), singlets(i, j)))
    return collect(corrections)
