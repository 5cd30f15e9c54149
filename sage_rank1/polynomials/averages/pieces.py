r"""
The average over the group, on a list of monomials of weight 0 that the group's operators do not leave.

For each simple factor, Casimir's operator `C` is a scalar on each irreducible, and 0 only on the invariants. So the
product of the `1 - C/\lambda` over its other eigenvalues is the average over that factor. The finite part is summed
along a chain of subgroups, one transversal after another.

The operators link the monomials into *components*. Polynomials of different components have no monomial in common, so
they share a column. That is why many small orbits cost no more than their monomials.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from math import lcm, prod
from typing import NamedTuple

import numpy as np
from sage.arith.misc import gcd
from scipy.sparse import csr_array

from ...arithmetic.echelon import LONGEST, PRIME, Echelon, Modulus, Places, Rows, reduced
from ...arithmetic.exponents import Exponent
from ...arithmetic.fields import in_field
from ...groups.interface import Casimir
from ...groups.summand import Entries
from ...residues.arithmetic.words import Array
from ...runtime.kinds import Scalar
from ...runtime.limits import approximately, require, thread_count
from ...runtime.progress import steps
from ...runtime.threads import UNIT, Pulse, run_jobs, serial_blas
from .exponents import COUNT_INSTEAD, Exponents, Monomials, distinct, exponent_type, falling
from .operators import Derivations, Operator, ShearOperator, closure, components, moves, permuted, relabelling
from .primes import Reduction, lifted
from .variables import Substitution, Variables

# Doubles hold integers up to this size with room to spare.
EXACT = 2**52
# A random matrix has so many more columns than its rank needs; each makes a second try a million times rarer.
SPARE = 2
# Columns are averaged in strips of about so many entries, but never narrower than that many columns.
STRIP, NARROWEST = 2**17, 12
# On so few monomials, calling SciPy takes longer than a dense product.
DENSE = 64
# The bytes for each entry of a matrix that is being averaged and lifted.
BYTES_PER_ENTRY = 64


def _casimirs(variables: Variables, exponents: Exponents) -> list[Casimir]:
    """Return Casimir's operators, with the eigenvalues that can occur in the degrees of some monomials."""
    if not variables.size:
        return []
    degrees = distinct(np.add.reduceat(exponents, variables.starts, axis=1, dtype=np.uint32))[0].tolist()
    summands = [summand.dual() if is_dual else summand for summand, is_dual in variables.factors]
    return [casimir for casimir in variables.group.casimirs(summands, degrees) if casimir.eigenvalues]


def _terms(variables: Variables, casimir: Casimir) -> list[tuple[Entries, Entries]]:
    """Return the entries of both factors of each term."""
    return [
        (
            {place: in_field(c, variables.field) * entry for place, entry in variables.operator(second).items()},
            variables.operator(first),
        )
        for c, second, first in casimir.terms
    ]


class Piece:
    """The span of some monomials in ``variables``, given in falling order."""

    def __init__(self, variables: Variables, exponents: Exponents) -> None:
        self.variables, self.monomials = variables, Monomials(exponents)
        self._degree = int(exponents.sum(axis=1, dtype=np.intp).max())
        is_odd, size = variables.is_odd, len(exponents)
        self._casimirs = [
            (Derivations(self.monomials, _terms(variables, casimir), is_odd, variables.numbers), casimir.eigenvalues)
            for casimir in _casimirs(variables, exponents)
        ]
        self._shears: dict[tuple[int, int], ShearOperator] = {}
        self._generators = [(g, last) for g, last in map(self._prepared, variables.substitutions) if g.shears or last]
        self._transversals = [
            list(map(self._prepared, transversal)) for transversal in variables.transversals if self._generators
        ]
        elements = [pair for listed in (self._generators, *self._transversals) for pair in listed]
        self._poles = lcm(
            *[g.poles for g, _ in elements],
            *[len(transversal) + 1 for transversal in self._transversals],
            *[k for casimir, eigenvalues in self._casimirs for k in (casimir.denominator, *eigenvalues)],
        )
        links = [shear.operator for shear in self._shears.values()] + [last for _, last in self._generators if last]
        firsts, seconds, vertices = [link.sources for link in links], [link.targets for link in links], size
        for casimir, _ in self._casimirs:  # the monomials in between are vertices too
            firsts += [casimir.inner.sources, casimir.outer.targets]
            seconds += [casimir.inner.targets + vertices, casimir.outer.sources + vertices]
            vertices += int(casimir.inner.targets.max(initial=0)) + 1
        labels = components(vertices, *(np.concatenate([np.zeros(0, np.intp), *ends]) for ends in (firsts, seconds)))
        #: The number of each monomial's component, and the monomials of each component.
        self.components = np.unique(labels[:size], return_inverse=True)[1]
        self._order = np.argsort(self.components, kind="stable")
        self._ends = np.concatenate([[0], np.cumsum(np.bincount(self.components))])

    def _prepared(self, g: Substitution) -> tuple[Substitution, Operator | None]:
        """Build the shears of an element, and return it with its last step."""
        for i, j, _ in g.shears:
            if (i, j) not in self._shears:
                self._shears[i, j] = ShearOperator(self.monomials, i, j, self.variables.is_odd)
        return g, relabelling(self.monomials, g, self.variables.is_odd)

    def members(self, component: int) -> Places:
        """Return the places of the monomials of a component, in rising order."""
        return self._order[self._ends[component] : self._ends[component + 1]]

    def _steps(self, g: Substitution, last: Operator | None, reduction: Reduction) -> list[csr_array]:
        """Return the matrices that carry out a substitution, in their order."""
        shears = [self._shears[i, j].modulo(c, reduction) for i, j, c in g.shears]
        return [*shears, last.modulo(reduction)] if last else shears

    def _average(self, columns: Rows, reductions: Sequence[Reduction], is_transposed: bool = False) -> Rows:
        """
        Replace polynomials by their averages, and confirm those. The transposed operator averages linear forms.

        Each reduction has an equal share of the columns. There may be several only if the operators are the same.
        """
        reduction, size, share = reductions[0], len(columns), columns.shape[1] // len(reductions)
        moduli = np.repeat([float(r.p) for r in reductions], share)
        finite = [[self._steps(*pair, reduction) for pair in transversal] for transversal in self._transversals]
        connected = [
            (casimir.inner.modulo(reduction), casimir.outer.modulo(reduction), ks) for casimir, ks in self._casimirs
        ]
        generators = [self._steps(*pair, reduction) for pair in self._generators if not is_transposed]
        if is_transposed:
            finite = [[[m.T for m in reversed(factors)] for factors in transversal] for transversal in reversed(finite)]
            connected = [(outer.T, inner.T, eigenvalues) for inner, outer, eigenvalues in connected]
        growths = [_norm(inner) * _norm(outer) + max(eigenvalues) for inner, outer, eigenvalues in connected]
        divisor = prod(
            [len(transversal) + 1 for transversal in finite]
            + [-k for _, _, eigenvalues in connected for k in eigenvalues]
        )
        scales = np.repeat([float(pow(divisor, -1, r.p)) for r in reductions], share)
        passes = sum([len(factors) for transversal in finite for factors in transversal])
        passes += 2 * sum([len(eigenvalues) for _, _, eigenvalues in connected])

        def average(strip: slice, pulse: Pulse) -> None:
            p = moduli[strip] if reductions[1:] else reduction.p
            block = reduced(columns[:, strip] * scales[strip], p)
            for transversal in finite:
                block = reduced(sum((_substituted(factors, block, p, pulse) for factors in transversal), block), p)
            for (inner, outer, eigenvalues), growth in zip(connected, growths):
                block = _without(eigenvalues, inner, outer, growth, block, p, pulse)
            is_killed = not any([reduced(inner @ block, p).any() for inner, _, _ in connected])
            if not is_killed or any([reduced(_substituted(g, block, p) - block, p).any() for g in generators]):
                raise AssertionError("an average is not invariant")
            columns[:, strip] = block

        count = -(-columns.shape[1] // max(STRIP // size, NARROWEST))
        ends = [columns.shape[1] * i // count for i in range(count + 1)]
        jobs = [partial(average, slice(*pair)) for pair in zip(ends, ends[1:])]
        run_jobs(jobs, thread_count(), "averaging modulo a prime", max(columns.size * passes, UNIT))
        return columns

    def _averages(self, given: Callable[[Reduction], Rows], reductions: Sequence[Reduction]) -> list[Rows]:
        """Average some polynomials modulo each prime; if the operators are small integers, modulo all at once."""
        is_alike = not self._generators and all(
            [casimir.is_small and max(ks) < LONGEST**2 for casimir, ks in self._casimirs]
        )
        if is_alike and len(self.monomials) < STRIP // NARROWEST:
            return np.hsplit(self._average(np.hstack(list(map(given, reductions))), reductions), len(reductions))
        return [self._average(given(reduction), [reduction]) for reduction in reductions]

    def _require(self, width: int) -> None:
        """Refuse a matrix with so many columns."""
        size = len(self.monomials)
        what = f"a matrix of {approximately(width)} polynomials in {approximately(size)} monomials"
        require(size * width * self.variables.numbers.degree * BYTES_PER_ENTRY, what, COUNT_INSTEAD)

    def _first_independent(self, rows: Rows, p: int) -> Places:
        """Return the rows that do not depend on earlier ones of their component."""
        if not self._casimirs and not self._shears:  # a component is an orbit, with at most one invariant
            alive = np.flatnonzero(rows.any(axis=1))
            return np.sort(alive[np.unique(self.components[alive], return_index=True)[1]])
        independent = [np.zeros(0, np.intp)]
        with serial_blas(rows.size):
            for members in map(self.members, steps(np.unique(self.components[rows.any(axis=1)]), "eliminating")):
                independent.append(
                    members[Echelon(rows.shape[1], p).add(rows[members])] if len(members) > 1 else members
                )
        return np.sort(np.concatenate(independent))

    def seeds(self, dimension: int, allowed: Array | None = None) -> Places:
        """
        Return the first monomials, among those ``allowed``, whose averages are independent.

        The invariants have this ``dimension``. As many independent linear forms that are invariant tell them apart.
        """
        (reduction, *_), size = next(self.variables.numbers.primes(self._poles)), len(self.monomials)
        width, draw = -(-dimension * int(np.diff(self._ends).max()) // size), np.random.default_rng(0).integers
        while True:
            self._require(width + SPARE)
            forms = draw(-reduction.p // 2, reduction.p // 2, (size, width + SPARE)).astype(np.float64)
            seeds = self._first_independent(self._average(forms, [reduction], is_transposed=True), reduction.p)
            if len(seeds) == dimension:
                return seeds if allowed is None else self._first_independent(forms * allowed[:, None], reduction.p)
            if len(seeds) > dimension or width > dimension:
                raise AssertionError(f"the dimension is {dimension}, but the averages span {len(seeds)}")
            width = min(2 * width, dimension + 1)

    def _growth(self) -> int:
        """Bound how much larger a polynomial gets under an operator that must kill it, with denominators cleared."""
        finite = [len(self.monomials) * g.norm**self._degree + g.denominator**self._degree for g, _ in self._generators]
        return max([1, *finite, *(casimir.norm for casimir, _ in self._casimirs)])

    def _bounds_of_the_average(self) -> tuple[int, int]:
        """Return a number that makes the average of integers integral, and how much it can then enlarge their sum."""
        denominator = growth = 1
        for transversal in self._transversals:
            common = lcm(*[g.denominator for g, _ in transversal])
            largest = max([common, *(g.norm * common // g.denominator for g, _ in transversal)])
            denominator *= (len(transversal) + 1) * common**self._degree
            growth *= (len(transversal) + 1) * largest**self._degree
        for casimir, eigenvalues in self._casimirs:
            denominator *= prod([k * casimir.denominator**2 for k in eigenvalues])
            growth *= prod([casimir.norm**2 + k * casimir.denominator**2 for k in eigenvalues])
        return denominator, growth

    def averages(self, seeds: Places, denominator: int | None = None) -> Averages:
        """
        Return invariants that are the averages of some monomials modulo all primes that were used.

        Those do not divide a ``denominator``. If none is given, the averages must be independent.
        """
        order, columns = np.argsort(self.components[seeds], kind="stable"), np.empty_like(seeds)
        owners = self.components[seeds[order]]
        columns[order] = np.arange(len(seeds)) - np.searchsorted(owners, owners)
        width = int(columns.max()) + 1
        witnesses: list[Places] = []
        self._require(width)

        def units(_: Reduction) -> Rows:
            monomials = np.zeros((len(self.monomials), width))
            monomials[seeds, columns] = 1
            return monomials

        def solve(reductions: Sequence[Reduction]) -> list[Rows]:
            residues = self._averages(units, reductions)
            if not witnesses:
                witnesses.append(seeds if denominator else self._first_independent(residues[0], reductions[0].p))
            return residues

        numerators, _ = lifted(solve, self.variables.numbers, self._poles * (denominator or 1), self._growth())
        return Averages(numerators, columns, witnesses[0])

    def average(self, terms: Mapping[Exponent, Scalar]) -> dict[Exponent, Scalar]:
        """Return the average of one polynomial."""
        field, exponents = self.variables.numbers, self.monomials.exponents
        places = self.monomials.places(np.array(list(terms), exponents.dtype))
        given = list(map(field.parent, terms.values()))
        content = gcd([q for c in given for q in c.list()])
        integers = np.fromiter([c / content for c in given], object)

        def column(reduction: Reduction) -> Rows:
            residues = np.zeros((len(exponents), 1))
            residues[places, 0] = reduction.of(integers)
            return residues

        denominator, growth = self._bounds_of_the_average()
        growth *= sum([field.size(list(map(int, c.list()))) for c in integers])
        numerators, _ = lifted(partial(self._averages, column), field, self._poles, growth, denominator)
        (kept,) = (numerators[:, 0] != 0).any(axis=1).nonzero()
        coefficients = field.numbers(numerators[kept, 0], [denominator] + [0] * (field.degree - 1))
        return dict(zip(map(tuple, exponents[kept].tolist()), [c * content for c in coefficients]))


class Averages(NamedTuple):
    """
    The ``numerators`` of some averages, by monomial, column and coordinate in the field, and the column of each.

    For a basis, the coefficients at the monomials ``witnesses`` are independent.
    """

    numerators: Array
    columns: Places
    witnesses: Places


def _norm(m: csr_array) -> float:
    """Return the largest sum of the sizes of the entries in a row."""
    if m.format == "csc":
        return float(np.bincount(m.indices, np.abs(m.data)).max(initial=0))
    return float(np.diff(np.concatenate([[0], np.cumsum(np.abs(m.data))])[m.indptr]).max(initial=0))


def _substituted(factors: Sequence[csr_array], block: Rows, p: Modulus, pulse: Pulse | None = None) -> Rows:
    """Apply some matrices in turn."""
    for m in factors:
        block = reduced(m @ block, p)
    if pulse:
        pulse(block.size * len(factors))
    return block


def _without(
    eigenvalues: Sequence[int], inner: csr_array, outer: csr_array, growth: float, block: Rows, p: Modulus, pulse: Pulse
) -> Rows:
    r"""Apply all `C - \lambda`, each of which enlarges entries by at most ``growth``. Reduce only when that is due."""
    size, is_large = float(PRIME), growth * PRIME > EXACT
    dense = outer.toarray() @ inner.toarray() if max(inner.shape) <= DENSE and not is_large else None
    for eigenvalue in eigenvalues:
        if size * growth > EXACT:
            block, size = reduced(block, p), PRIME
        if dense is None:
            raised = inner @ block
            image = outer @ (reduced(raised, p) if is_large else raised)
        else:
            image = dense @ block
        block *= -(eigenvalue % p) if is_large else -eigenvalue
        block += image
        size *= growth
        pulse(2 * block.size)
    return reduced(block, p)


def piece_around(variables: Variables, exponents: Sequence[Exponent]) -> Piece:
    """Return the smallest piece that holds some monomials of weight 0."""
    start, is_odd = np.array(exponents, exponent_type(max(map(sum, exponents)))), variables.is_odd
    terms = [term for casimir in _casimirs(variables, start) for term in _terms(variables, casimir)]
    elements = [g for listed in (variables.substitutions, *variables.transversals) for g in listed]
    shears = sorted({(i, j) for g in elements for i, j, _ in g.shears})
    permutations = {tuple(g.images) for g in elements}

    def neighbours(rows: Exponents) -> Iterator[Exponents]:
        for second, first in terms:
            raised = distinct(moves(rows, list(first), is_odd).images)[0]
            if len(raised):
                yield moves(raised, list(second), is_odd).images
        yield moves(rows, shears, is_odd).images
        yield from (permuted(rows, images) for images in permutations)

    return Piece(variables, falling(closure(start, neighbours)))


def average_of(variables: Variables, terms: Mapping[Exponent, Scalar]) -> dict[Exponent, Scalar]:
    """Return the average of a polynomial over the group."""
    fixed = {e: c for e, c in terms.items() if variables.is_fixed(e)}
    if variables.congruences is not None or not any(map(any, fixed)):
        return fixed
    return piece_around(variables, list(fixed)).average(fixed)
