"""
The invariants of one degree in each summand: a *block*.

A block depends only on its *pattern*, the list of the summands that occur in it with their degrees. So equal summands
share all work, and differ only in the numbers of their variables.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from math import lcm, prod
from operator import sub
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from ...arithmetic.completion import completing, require_square
from ...arithmetic.cyclotomic import trace
from ...arithmetic.echelon import Places
from ...groups import spectra
from ...groups.finite.interface import FiniteElement
from ...groups.interface import Group
from ...residues.arithmetic.words import Array
from ...runtime.cache import cached, remember
from ...runtime.limits import Budget, approximately, require
from ...runtime.progress import steps
from .expansions import TermArrays, normalised
from .exponents import COUNT_INSTEAD, Exponents, Monomials, Power, of_weight_zero
from .pieces import BYTES_PER_ENTRY, Averages, Piece
from .primes import Field
from .variables import SummandOrDual, Variables

Pattern = tuple[tuple[SummandOrDual, int], ...]

# What a proof pays for a block: in all, for each block below it, for each monomial, and for each entry and degree.
BLOCK, DIVISOR, MONOMIAL, ENTRY = 3e-3, 2e-4, 5e-6, 6e-8

# A block with fewer monomials is so cheap that a guess may be tried first.
SMALL = 1000
# Memory beside the arrays: for each monomial that is indexed, each polynomial, and each size that is remembered.
BYTES_PER_MONOMIAL, BYTES_PER_POLYNOMIAL, BYTES_PER_SIZE = 16, 300, 500
# Coefficients that are objects take about so many times the memory of their array.
OBJECT_FACTOR = 6
# Memory for a coefficient that is kept; and for each entry of an operator, in all and for each variable.
BYTES_PER_COEFFICIENT, BYTES_PER_MOVE, BYTES_PER_EXPONENT = 8, 100, 3


class Size(NamedTuple):
    """The ``dimension`` of a block, and the number of ``monomials`` that are listed for it."""

    dimension: int
    monomials: int


def _powers(pattern: Pattern) -> list[Power]:
    """Return the monomials of each summand."""
    powers, start = [], 0
    for (summand, _), degree in pattern:
        powers.append(Power(start, summand.dimension(), degree, summand.is_odd))
        start += summand.dimension()
    return powers


@cached(1024)
def weight_ranges(factor: SummandOrDual) -> list[tuple[int, int]]:
    """Return the least and the greatest weight under each circle."""
    return [(-max(row), -min(row)) if factor.is_dual else (min(row), max(row)) for row in factor.summand.weights()]


@cached(1024)
def _character(group: Group, factor: SummandOrDual, degree: int, f: FiniteElement) -> spectra.Spectrum:
    """Return the eigenvalues on the monomials of one summand."""
    order, spectrum = group.finite.order(f), factor.summand.spectrum(f)
    if factor.is_dual:
        spectrum = spectra.dual(spectrum, order)
    return spectra.power(spectrum, degree, order, group.rank, factor.summand.is_odd) if degree > 1 else spectrum


def _size(group: Group, pattern: Pattern) -> Size:
    """Count by Weyl's formula, with no use of the series."""
    total, monomials, zero = 0, 0, (0,) * group.rank
    for ranges in zip(*[[(d * low, d * high) for low, high in weight_ranges(factor)] for factor, d in pattern]):
        if sum([low for low, _ in ranges]) > 0 or sum([high for _, high in ranges]) < 0:
            return Size(0, 0)
    for f, order, subgroups in group.finite.rational_classes():
        sides: list[spectra.Spectrum] = [{(*zero, 0): 1}, {(*zero, 0): 1}]
        characters = [_character(group, factor, degree, f) for factor, degree in pattern]
        for character in sorted(characters, key=len, reverse=True):
            sides.sort(key=len)
            sides[0] = spectra.tensor(sides[0], character, order)
        short, long = sorted(sides, key=len)
        angles: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for key, r in long.items():
            angles.setdefault(key[:-1], []).append((key[-1], r))
        height = group.height([summand for (summand, _), _ in pattern], [degree for _, degree in pattern])
        for (*weight, twist), c in group.coset(f).weyl_factor(height).items():
            multiplicity = sum(
                r * s * trace(key[-1] + angle + twist, order)
                for key, r in short.items()
                for angle, s in angles.get(tuple([-a - b for a, b in zip(weight, key)]), ())
            )
            total += subgroups * c * multiplicity
            if order == 1 and not any(weight):
                monomials += multiplicity
    if not all([all(summand.has_weight_basis()) for (summand, _), _ in pattern]):
        monomials = prod([power.length() for power in _powers(pattern)])
    return Size(total // group.finite.size, monomials)


def expansions(piece: Piece, seeds: Places, averages: Averages) -> list[TermArrays | None]:
    """Return the normalised average of each seed, or ``None`` where that is 0."""
    variables, field = range(piece.variables.size), piece.variables.numbers
    polynomials: list[TermArrays | None] = []
    exponents: dict[int, Exponents] = {}
    for seed, column in steps(list(zip(seeds.tolist(), averages.columns.tolist())), "scaling polynomials"):
        component = piece.components[seed]
        members = piece.members(component)
        if component not in exponents:
            exponents[component] = piece.monomials.exponents[members]
        numerators = averages.numerators[members, column]
        if not (numerators != 0).any():
            polynomials.append(None)
            continue
        coefficients = normalised(numerators, exponents[component], field)
        first, place = int(coefficients.nonzero()[0][0]), int(members.searchsorted(seed))
        polynomials.append(TermArrays(variables, exponents[component], coefficients, first, place))
    return polynomials


def _in_echelon_form(basis: Sequence[TermArrays], field: Field) -> list[TermArrays]:
    """Return the reduced echelon form of a basis; over the rationals, with the denominators cleared."""
    by_component: dict[int, list[TermArrays]] = {}
    for f in basis:
        by_component.setdefault(id(f.exponents), []).append(f)
    echelon = []
    for polynomials in steps(by_component.values(), "echelon form"):
        for row in matrix(field.parent, [f.coefficients.tolist() for f in polynomials]).echelon_form():
            entries = list(row) if field.degree > 1 else list(map(int, row * row.denominator()))
            first = next(i for i, c in enumerate(entries) if c)
            echelon.append(polynomials[0]._replace(coefficients=np.fromiter(entries, object), first=first, seed=first))
    return sorted(echelon, key=lambda f: f.key(f.first))


class InvariantBlock:
    """A ``basis`` of a block, and ``witnesses``: as many monomials, whose coefficients determine an invariant."""

    def __init__(self, basis: list[TermArrays], witnesses: Exponents) -> None:
        self.basis, self.witnesses = basis, witnesses
        self._lists: dict[int, Monomials] = {}

    def bytes(self) -> int:
        """Estimate the memory held."""
        shared = {id(f.exponents): f.exponents.nbytes + BYTES_PER_MONOMIAL * len(f.exponents) for f in self.basis}
        sizes = [f.coefficients.nbytes * (OBJECT_FACTOR if f.coefficients.dtype == object else 1) for f in self.basis]
        return sum(shared.values()) + sum(sizes) + BYTES_PER_POLYNOMIAL * len(sizes)

    def coefficients(self, exponents: Exponents) -> Array:
        """Return a row for each monomial, with its exact coefficient in each element of the basis."""
        rows, places = np.zeros((len(exponents), len(self.basis)), object), {}
        for k, f in enumerate(self.basis):
            key = id(f.exponents)
            if key not in places:
                if key not in self._lists:
                    self._lists[key] = Monomials(f.exponents)
                places[key] = self._lists[key].find(exponents)
            rows[:, k] = np.where(places[key] < 0, 0, f.coefficients[places[key]])
        return rows


class Blocks:
    """
    The blocks of one group over one field, each found once.

    A basis consists of the first independent averages of monomials, or with ``is_echelon`` of their echelon form.
    """

    def __init__(self, group: Group, field: Parent, is_echelon: bool) -> None:
        self._group, self._field, self._is_echelon = group, field, is_echelon
        self._sizes: dict[Pattern, Size] = {}
        self._blocks: dict[Pattern, InvariantBlock] = {}
        self._generators: dict[tuple[Pattern, bool], list[int]] = {}
        self._bytes = 0

    def _memory_(self) -> int:
        return self._bytes + BYTES_PER_SIZE * len(self._sizes)

    def size(self, pattern: Pattern) -> Size:
        """Return the size of a block."""
        if pattern not in self._sizes:
            self._sizes[pattern] = _size(self._group, pattern)
        return self._sizes[pattern]

    def accept(self, pattern: Pattern, dimension: int) -> None:
        """Take the dimension of a block from the series, and count its monomials by listing them."""
        if pattern not in self._sizes:
            self._sizes[pattern] = Size(dimension, len(self.monomials(pattern)[1]))

    def require(self, patterns: Sequence[Pattern], budget: Budget) -> None:
        """Refuse blocks that do not fit together, from their counts alone; and pay for them."""
        held, monomials, needed = 0, 0, 0
        for pattern in steps(patterns, "counting monomials"):
            size = self.size(pattern)
            if size.dimension:
                # The finite part may split a block into many components, which only the operators show.
                is_whole = self._group.finite.size <= 2 and self._group.simple
                entries = size.monomials * (size.dimension if is_whole else 1)
                width, degree = sum([s.dimension() for (s, _), _ in pattern]), sum([d for _, d in pattern])
                held += BYTES_PER_COEFFICIENT * entries + size.monomials * width
                monomials += size.monomials
                operators = size.monomials * min(width, degree) * (BYTES_PER_MOVE + BYTES_PER_EXPONENT * width)
                needed = max(needed, (BYTES_PER_ENTRY - BYTES_PER_COEFFICIENT) * entries + operators)
                require(held + needed, f"a basis in {approximately(monomials)} or more monomials", COUNT_INSTEAD)
                budget.spend(
                    BLOCK
                    + DIVISOR * prod([d + 1 for _, d in pattern])
                    + MONOMIAL * size.monomials
                    + ENTRY * entries * degree
                )

    def monomials(self, pattern: Pattern) -> tuple[Variables, Exponents]:
        """Return the variables of a block, and its monomials that the diagonal part of the group fixes."""
        variables = Variables(self._group, [factor for factor, _ in pattern], self._field)
        exponents = of_weight_zero(_powers(pattern), variables.torus)
        for order, angles in variables.congruences or ():
            exponents = exponents[exponents.astype(object) @ np.array(angles, object) % order == 0]
        return variables, exponents

    def block(self, pattern: Pattern) -> InvariantBlock:
        """Return a block whose dimension is not 0."""
        if pattern not in self._blocks:
            block = self._rescaled(pattern) if self._is_rational_unscaled(pattern) else self._averaged(pattern)
            self._blocks[pattern] = block
            self._bytes += block.bytes()
        return self._blocks[pattern]

    def _averaged(self, pattern: Pattern) -> InvariantBlock:
        """Average the monomials of a block."""
        variables, exponents = self.monomials(pattern)
        if len(exponents) == 1:
            one = np.ones(1, np.int64) if self._field is QQ else np.fromiter([self._field.one()], object)
            return InvariantBlock([TermArrays(range(variables.size), exponents, one, 0, 0)], exponents)
        piece = Piece(variables, exponents)
        dimension, seeds = self.size(pattern).dimension, np.zeros(1, np.intp)
        # Most small blocks are a line, and their first monomial has an average that is not 0.
        is_small = dimension == 1 and len(exponents) < SMALL
        averages = piece.averages(seeds) if is_small else None
        if averages is None or not len(averages.witnesses):
            seeds = piece.seeds(dimension)
            averages = piece.averages(seeds)
        basis = list(filter(None, expansions(piece, seeds, averages)))
        if not len(basis) == len(averages.witnesses) == dimension:
            raise AssertionError("the averages are not independent")
        basis = _in_echelon_form(basis, piece.variables.numbers) if self._is_echelon else basis
        return InvariantBlock(basis, piece.monomials.exponents[averages.witnesses])

    def _is_rational_unscaled(self, pattern: Pattern) -> bool:
        """Return whether only the scales of the coordinates keep a block from being rational."""
        if not (self._group.simple and any([summand.scales() for (summand, _), _ in pattern])):
            return False
        return Variables(self._group, [factor for factor, _ in _unscaled(pattern)]).field is QQ

    def _rescaled(self, pattern: Pattern) -> InvariantBlock:
        """Find a block over the rationals, in coordinates that need no square roots, and put those in."""
        block = blocks_of(self._group, QQ, False).block(_unscaled(pattern))
        variables, basis = Variables(self._group, [factor for factor, _ in pattern], self._field), []
        for f in steps(block.basis, "scaling polynomials"):
            (kept,) = f.coefficients.nonzero()
            numbers = variables.rescaled(f.exponents[kept].tolist(), f.coefficients[kept].tolist())
            numerators = np.zeros((len(f.exponents), variables.numbers.degree), object)
            common = lcm(*[int(c.denominator()) for c in numbers])
            numerators[kept] = [list(map(int, (c * common).list())) for c in numbers]
            basis.append(f._replace(coefficients=normalised(numerators, f.exponents, variables.numbers)))
        return InvariantBlock(
            _in_echelon_form(basis, variables.numbers) if self._is_echelon else basis, block.witnesses
        )

    def generators(self, pattern: Pattern, is_module: bool) -> list[int]:
        """
        Return the places in a basis of the first elements that complete the products of lower invariants.

        For a module, the last factor is the target. An exact rank decides, on the coefficients at the witnesses.
        """
        key = (pattern, is_module)
        if key not in self._generators:
            places: list[int] = []
            if self.size(pattern).dimension:
                block = self.block(pattern)
                require_square(len(block.basis))
                products = partial(self._products, pattern, is_module)
                places = completing(products, block.coefficients(block.witnesses).T.tolist(), self._field)
            self._generators[key] = places
        return self._generators[key]

    def _products(self, pattern: Pattern, is_module: bool) -> Iterator[Array]:
        """Iterate over the products of a generator and a lower basis, with a column for each witness."""
        degrees, witnesses = [d for _, d in pattern], self.block(pattern).witnesses
        sizes = [factor.summand.dimension() for factor, _ in pattern]
        is_odd = np.repeat([factor.summand.is_odd for factor, _ in pattern], sizes)
        ranges = [range(1 if is_module and i == len(degrees) - 1 else d + 1) for i, d in enumerate(degrees)]
        for part in steps(product(*ranges), "products"):
            # In a ring, each product has a factor of at most half its degree.
            if not any(part) or (not is_module and 2 * sum(part) > sum(degrees)):
                continue
            rest = tuple(map(sub, degrees, part))
            first, second = (tuple([(factor, d) for (factor, _), d in zip(pattern, ds) if d]) for ds in (part, rest))
            if not self.size(first).dimension or not self.size(second).dimension:
                continue
            in_first, in_second = (np.repeat([d > 0 for d in ds], sizes) for ds in (part, rest))
            for g in [self.block(first).basis[k] for k in self.generators(first, False)]:
                (kept,) = g.coefficients.nonzero()
                terms = np.zeros((len(kept), len(is_odd)), witnesses.dtype)
                terms[:, in_first] = g.exponents[kept]
                divides = np.ones((len(witnesses), len(kept)), bool)
                for witness, term in zip(witnesses.T[in_first], terms.T[in_first]):
                    divides &= witness[:, None] >= term
                which, term = divides.nonzero()
                quotients, factors = witnesses[which] - terms[term], g.coefficients[kept[term]].astype(object)
                if is_odd.any():
                    passed = np.cumsum(quotients * is_odd, axis=1) * (terms[term] * is_odd)
                    factors[passed.sum(axis=1) % 2 == 1] *= -1
                products = np.zeros((len(witnesses), self.size(second).dimension), object)
                np.add.at(products, which, factors[:, None] * self.block(second).coefficients(quotients[:, in_second]))
                yield products.T


def _unscaled(pattern: Pattern) -> Pattern:
    """Return the same block in coordinates that need no square roots."""
    return tuple([(SummandOrDual(summand.unscaled(), is_dual), d) for (summand, is_dual), d in pattern])


def blocks_of(group: Group, field: Parent, is_echelon: bool) -> Blocks:
    """Return the blocks that the cache holds."""
    return remember(("blocks", group, field, is_echelon), lambda: Blocks(group, field, is_echelon))
