"""
A chain says how a covariant is built from some forms. It holds no coefficient, so it is short at any degree.

Equal chains are the same object, and products and sums are kept sorted. So a chain is a key under which its values can
be stored, and like terms cancel.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from weakref import WeakValueDictionary


class Kind(IntEnum):
    """What a chain does with its parts, and what its ``data`` are. The numbers are stored in pickles."""

    FORM = 0  # its number, and its order
    PRODUCT = 1  # the power of each part
    TRANSVECTANT = 2  # the index
    SUM = 3  # a numerator and a denominator for each part
    TURN = 4  # nothing; in the plane, this multiplies by i
    MEAN = 5  # over the finite part: nothing, or the two forms of the target that name a matrix entry as the weight


class Chain:
    """A homogeneous covariant of some ``degree`` and ``order``. Make one with the functions below."""

    __slots__ = ("kind", "data", "parts", "order", "degree", "key", "__weakref__")

    def __init__(self, kind: Kind, data: tuple[int, ...], parts: tuple[Chain, ...]) -> None:
        self.kind, self.data, self.parts = kind, data, parts
        self.order: int
        self.degree: int
        if kind is Kind.FORM:
            self.order, self.degree = data[1], 1
        elif kind is Kind.PRODUCT:
            self.order = sum([k * part.order for k, part in zip(data, parts)])
            self.degree = sum([k * part.degree for k, part in zip(data, parts)])
        elif kind is Kind.TRANSVECTANT:
            self.order, self.degree = parts[0].order + parts[1].order - 2 * data[0], parts[0].degree + parts[1].degree
        else:
            self.order, self.degree = parts[0].order, parts[0].degree
        # The hash of a tuple of integers is the same on every run.
        name = data[0] if kind is Kind.FORM else hash((int(kind), data, *[part.key for part in parts]))
        self.key: tuple[int, int] = (self.degree, name)

    def coefficients(self) -> list[Fraction]:
        """Return the coefficient of each part of a sum."""
        return list(map(Fraction, self.data[::2], self.data[1::2]))


_made: WeakValueDictionary[tuple[Kind, tuple[int, ...], tuple[Chain, ...]], Chain] = WeakValueDictionary()


def made(kind: Kind, data: Sequence[int], parts: Sequence[Chain]) -> Chain:
    """Return the one chain with these contents."""
    key = (kind, tuple(data), tuple(parts))
    chain = _made.get(key)
    if chain is None:
        chain = _made.setdefault(key, Chain(*key))
    return chain


ONE = made(Kind.PRODUCT, (), ())


def form(number: int, order: int) -> Chain:
    """Return one of the given forms."""
    return made(Kind.FORM, (number, order), ())


def product(factors: Iterable[tuple[Chain, int]]) -> Chain:
    """Return the product of some powers."""
    powers: dict[Chain, int] = {}
    for factor, k in factors:
        for part, exponent in zip(factor.parts, factor.data) if factor.kind is Kind.PRODUCT else [(factor, 1)]:
            powers[part] = powers.get(part, 0) + k * exponent
    parts = sorted([part for part, k in powers.items() if k], key=lambda part: part.key)
    data = [powers[part] for part in parts]
    return parts[0] if data == [1] else made(Kind.PRODUCT, data, parts)


def transvectant(a: Chain, b: Chain, k: int) -> Chain:
    """Return `(a, b)_k`, where ``k`` is at most either order."""
    return made(Kind.TRANSVECTANT, (k,), (a, b)) if k else product([(a, 1), (b, 1)])


def combination(terms: Mapping[Chain, Fraction]) -> Chain:
    """Return a sum of at least one term; all have the same degree and order."""
    parts = sorted(terms, key=lambda part: part.key)
    data = [n for part in parts for n in (terms[part].numerator, terms[part].denominator)]
    return parts[0] if data == [1, 1] else made(Kind.SUM, data, parts)


def terms(chain: Chain) -> dict[Chain, Fraction]:
    """Undo :func:`combination`."""
    return dict(zip(chain.parts, chain.coefficients())) if chain.kind is Kind.SUM else {chain: Fraction(1)}


def in_order(chains: Iterable[Chain], known: Container[Chain] = (), stop: Kind | None = None) -> list[Chain]:
    """List what some chains need beyond the ``known``, each after its parts. Those of the kind ``stop`` need none."""
    listed: dict[Chain, None] = {}
    stack = [(chain, False) for chain in chains][::-1]
    while stack:
        chain, is_ready = stack.pop()
        if is_ready:
            listed[chain] = None
        elif chain not in listed and chain not in known:
            stack.append((chain, True))
            if chain.kind is not stop:
                stack += [(part, False) for part in reversed(chain.parts)]
    return list(listed)


def renumbered(chain: Chain, numbers: Mapping[int, int]) -> Chain:
    """Return a chain of transvectants and products with other forms of the same orders."""
    new: dict[Chain, Chain] = {}
    for old in in_order([chain]):
        parts = [new[part] for part in old.parts]
        if old.kind is Kind.FORM:
            new[old] = form(numbers[old.data[0]], old.order)
        else:
            new[old] = product(zip(parts, old.data)) if old.kind is Kind.PRODUCT else made(old.kind, old.data, parts)
    return new[chain]


def degrees(chain: Chain, places: Sequence[int]) -> dict[Chain, tuple[int, ...]]:
    """Return the degree of each step of a chain at each place; form ``i`` counts at the place ``places[i]``."""
    by_step: dict[Chain, tuple[int, ...]] = {}
    zero = (0,) * (max(places, default=-1) + 1)
    for step in in_order([chain]):
        if step.kind is Kind.FORM:
            place = places[step.data[0]]
            by_step[step] = (*zero[:place], 1, *zero[place + 1 :])
        else:
            powers = step.data if step.kind is Kind.PRODUCT else (1, 1) if step.kind is Kind.TRANSVECTANT else (1,)
            rows = [[k * d for d in by_step[part]] for part, k in zip(step.parts, powers)]
            by_step[step] = tuple(map(sum, zip(zero, *rows)))
    return by_step
