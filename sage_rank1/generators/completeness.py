r"""
A proof that some generators are all, with no bound on their degrees: they span as much as the series counts.

Let `\theta_1, \dots, \theta_n` and `\eta_1 = 1, \dots, \eta_m` be polynomials in the generators, whose degrees give the
series: `H = \sum t^{\deg \eta_j} / \prod (1 - t^{\deg \theta_i})`. Suppose that the `\theta_i` are algebraically
independent, and the `\eta_j` linearly independent over them. Then the `K[\theta] \, \eta_j` have the whole series, and
so are everything.

The Jacobian at one point shows the first. For `m = 1`, a polynomial ring, nothing more is needed. For the second take
an invariant `T`, and solve for the matrix `M` over `K[\theta]` with `T \eta = M \eta`. The linear relations among the
`\eta_j` form a subspace that `M` preserves. So there are none if its characteristic polynomial is irreducible. For a
hypersurface, that polynomial is the relation.

All this is done modulo a prime. In each degree that is used, the `\theta^a \eta_j` are as many as the dimension, and
have independent values. So they are a basis, and the solution is the reduction of the true one. A monic polynomial is
irreducible if it is so modulo a prime, on one line in the space of the `\theta_i`.

For a module, the `\eta_j` must likewise be closed under `T`. They then span a vector space over the field
`K(\theta, T)` of degree `m`, whose dimension is at least their rank at one point.

Off shell such `\theta` and `\eta` exist for every algebra, by the theorem of Hochster and Roberts. A module or a shell
that is not Cohen-Macaulay has none, and a shell that is no domain has no such `T`. Then a proof off shell may still
bound the degrees, since restriction to the shell is onto.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from math import lcm, prod
from typing import NamedTuple

import numpy as np
from flint import nmod_mat, nmod_mpoly_ctx

from ..arithmetic.echelon import Echelon, Rows, block_cost, reduced, times
from ..arithmetic.exponents import Exponent
from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays, monomial_values, values
from ..polynomials.averages.primes import Reduction, powers
from ..polynomials.spans import exponent_of, words
from ..reading.polynomials import terms_of
from ..runtime.limits import Budget, OutOfReach, TooLargeError, option, require
from ..runtime.processes import isolated
from ..runtime.progress import announce
from ..runtime.threads import serial_blas
from ..series.hilbert_series import HilbertSeries
from .hironaka import Parameter, ParameterDegrees, numerator_over, parameter_choices
from .search import Search

# The points outnumber the dimension by this much.
SPARE = 8
# What the proof pays for each term of a generator at each point, and for each entry of a matrix on the line.
VALUE, ENTRY = 5e-9, 4e-7
# After so many lists of degrees have failed, later ones are not likely to do better.
ATTEMPTS = 12
# Memory for each entry of the square matrix of values, with the copies that its elimination makes.
BYTES_PER_ENTRY = 60


class ModularPoints:
    """Random points modulo a prime, as columns. On shell they lie over generic orbits, and so can be lifted."""

    def __init__(self, action: Action, reduction: Reduction, count: int) -> None:
        self._action, self._reduction, self.p = action, reduction, reduction.p
        self.draw = np.random.default_rng(0).integers
        self.columns = self.draw(1, self.p // 2, (action.size, count)).astype(np.float64)
        self._values: dict[int, Rows] = {}
        if action.space.moving_pairs():
            for column in self.columns.T:
                while not self._move_to_shell(column):
                    column[:] = self.draw(1, self.p // 2, len(column))

    @cached_property
    def _moment_map(self) -> list[tuple[int, int, int, int]]:
        """Each term of the moment map, as its component, its two variables and its coefficient."""
        components = enumerate(self._action.shell.moment_map if self._action.space.moving_pairs() else ())
        terms = [(k, np.flatnonzero(e), c) for k, f in components for e, c in terms_of(f).items()]
        return [(k, int(i), int(j), self._reduction(c)) for k, (i, j), c in terms]

    def equations(self, column: Rows) -> Rows:
        """Return the gradients of the moment map at a point."""
        gradients = np.zeros((self._action.group.dimension, self._action.count))
        for k, i, j, c in self._moment_map:
            gradients[k, i] += c * int(column[j]) % self.p
            gradients[k, j] += c * int(column[i]) % self.p
        return reduced(gradients, self.p)

    @cached_property
    def _orbit_dimension(self) -> int:
        return self._action.group.orbit_dimension(self._action.space.base())

    def _move_to_shell(self, column: Rows) -> bool:
        """Solve for some of the momenta, unless the position is special."""
        half = self._action.count // 2
        form, momenta = Echelon(half, self.p), column[half : 2 * half]
        form.add(self.equations(column)[:, half:])
        momenta[form.pivots] = times(-form.rest, np.delete(momenta, form.pivots)[:, None], self.p)[:, 0]
        return len(form) == self._orbit_dimension

    def values(self, f: TermArrays, columns: Rows | None = None) -> Rows:
        """Return a polynomial at these points, or at other ``columns``."""
        if columns is not None:
            return values(f.exponents, self._reduction.of(f.coefficients), columns[list(f.variables)], self.p)
        if id(f) not in self._values:
            self._values[id(f)] = self.values(f, self.columns)
        return self._values[id(f)]

    def gradient(self, f: TermArrays) -> Rows:
        """Return the gradient at the first point, each entry times its coordinate."""
        variables, gradient = list(f.variables), np.zeros(self._action.count)
        terms = monomial_values(f.exponents, self.columns[variables, :1], self.p)[:, 0]
        terms = reduced(terms * self._reduction.of(f.coefficients), self.p)
        gradient[variables] = times(terms[None], f.exponents.astype(np.float64), self.p)[0]
        return gradient

    def product(self, factors: Sequence[Rows], scale: int = 1) -> Rows:
        """Multiply rows of values."""
        product = np.full(self.columns.shape[1], float(scale % self.p))
        for row in factors:
            product = reduced(product * row, self.p)
        return product


class Graded(NamedTuple):
    """The degree of a polynomial, and its values at the points."""

    degree: int
    values: Rows


def _are_independent(points: ModularPoints, generators: Sequence[TermArrays], parameters: Sequence[Parameter]) -> bool:
    """Return whether the Jacobian of some polynomials in the generators has full rank, along the shell."""
    p, first = points.p, points.columns[:, 0]
    normal = points.equations(first)
    span = Echelon(normal.shape[1], p)
    span.add(reduced(normal * first[: normal.shape[1]], p))
    used = {i for theta in parameters for word in theta for i in word}
    gradients = {i: points.gradient(generators[i]) for i in used}
    at = {i: int(points.values(generators[i], points.columns[:, :1])[0]) for i in used}
    for theta in parameters:
        row = np.zeros(normal.shape[1])
        for word, c in theta.items():
            for k, i in enumerate(word):
                row = reduced(row + gradients[i] * (c * prod([at[j] for j in word[:k] + word[k + 1 :]]) % p), p)
        if not span.add(row[None]):
            return False
    return True


class FreeModule:
    r"""The products `\theta^a \eta_j`, at some points. The `\eta_j` are its ``basis``."""

    def __init__(self, points: ModularPoints, parameters: Sequence[Graded], search: Search, budget: Budget) -> None:
        self._points, self._parameters = points, parameters
        self._dimension, self._budget = search.counts.dimension, budget
        self.basis: list[Graded] = []

    def _eliminated(self, degree: int, others: Sequence[Rows]) -> tuple[list[tuple[Exponent, int]], Echelon]:
        """Return the `(a, j)` of a degree, and the echelon form with a column for each and for some more values."""
        points, degrees = self._points, [theta.degree for theta in self._parameters]
        size = int(self._dimension(degree))
        self._budget.spend(block_cost(size))
        labels = [
            (exponent_of(word, len(degrees)), j)
            for j, eta in enumerate(self.basis)
            if eta.degree <= degree
            for word in words(degrees, degree - eta.degree, lambda _: True)
        ]
        count = size + SPARE
        thetas = np.array([theta.values[:count] for theta in self._parameters]).reshape(-1, count)
        exponents = np.array([a for a, _ in labels], np.uint32).reshape(len(labels), len(degrees))
        etas = np.array([self.basis[j].values[:count] for _, j in labels]).reshape(-1, count)
        products = reduced(monomial_values(exponents, thetas, points.p) * etas, points.p)
        form = Echelon(len(labels) + len(others), points.p)
        form.add(np.ascontiguousarray(np.vstack([products, *(row[:count] for row in others)]).T))
        return labels, form

    def extend(self, expected: Sequence[int], generators: Sequence[Graded], ring: Sequence[Graded]) -> int | None:
        """Choose so many basis elements in each degree, from generators and products. Return the degree that fails."""
        for degree, count in enumerate(expected):
            if count:
                pairs = [(g, eta) for g in ring for eta in self.basis if g.degree + eta.degree == degree]
                candidates = [g.values for g in generators if g.degree == degree]
                candidates += [self._points.product([g.values, eta.values]) for g, eta in pairs]
                labels, form = self._eliminated(degree, candidates)
                chosen = [j - len(labels) for j in sorted(form.pivots) if j >= len(labels)]
                if len(chosen) != count or len(form) != len(labels) + count:
                    return degree
                self.basis += [Graded(degree, candidates[j]) for j in chosen]
        return None

    def multiplication(self, g: Graded) -> list[tuple[int, int, Exponent, int]] | None:
        r"""Return the terms `c \theta^a \eta_j` of each `g \eta_i`, as `(i, j, a, c)`, if those are a basis."""
        terms = []
        for degree in sorted({eta.degree for eta in self.basis}):
            places = [i for i, eta in enumerate(self.basis) if eta.degree == degree]
            targets = [self._points.product([g.values, self.basis[i].values]) for i in places]
            labels, form = self._eliminated(degree + g.degree, targets)
            if sorted(form.pivots) != list(range(len(labels))):
                return None
            for (a, j), row in zip([labels[k] for k in form.pivots], form.rest.tolist()):
                terms += [(i, j, a, int(c)) for i, c in zip(places, row) if c]
        return terms


def _is_irreducible(
    terms: Sequence[tuple[int, int, Exponent, int]], size: int, points: ModularPoints, budget: Budget
) -> bool:
    """Return whether the characteristic polynomial of a matrix of polynomials is irreducible on a random line."""
    p, (rows, columns, exponents, coefficients) = points.p, map(np.array, zip(*terms))
    highest = np.zeros(size, np.intp)
    np.maximum.at(highest, rows, exponents.sum(axis=1))
    count = int(highest.sum()) + 1  # so many values determine a determinant
    budget.spend(ENTRY * count * (size**2 * (1 + size // 100) + len(terms) // 10 + count))
    start, direction = points.draw(p // 2, size=(2, exponents.shape[1], 1))
    line = reduced(start + direction * np.arange(float(count)), p)
    polynomials = []
    for s in range(count):
        m = np.zeros((size, size))
        entries = monomial_values(exponents, line[:, s : s + 1], p)[:, 0]
        np.add.at(m, (rows, columns), reduced(entries * coefficients, p))
        polynomials.append(nmod_mat(m.astype(np.int64).tolist(), p).charpoly().coeffs())
    vandermonde = powers(np.arange(float(count))[:, None], np.arange(count), p).astype(np.int64).tolist()
    table = nmod_mat(vandermonde, p).solve(nmod_mat(polynomials, p)).tolist()
    polynomial = {(k, e): int(c) for k, row in enumerate(table) for e, c in enumerate(row) if c}
    _, factors = nmod_mpoly_ctx.get(("s", "T"), p, "lex").from_dict(polynomial).factor()
    return [power for _, power in factors] == [1]


class Attempt:
    """One choice of ``parameters``, and of the highest degree ``reach`` of a generator in `T`."""

    def __init__(
        self, search: Search, parameters: Sequence[Parameter], reach: int, top: int, ring: Search, budget: Budget
    ) -> None:
        count = max([int(search.counts.dimension(d)) for d in range(top + reach + 1)]) + SPARE
        budget.foresee(block_cost(count))
        require(BYTES_PER_ENTRY * count**2, f"a proof among {count} invariants", "ask for gens(max_degree=...)")
        polynomials = list({id(f): f for f in ring.found + search.found}.values())
        budget.spend(VALUE * count * sum([len(f.exponents) for f in polynomials]))
        self.points = points = ModularPoints(search.action, _reduction(search.action, polynomials), count)
        self.ring = [Graded(ring.action.degree_of(f), points.values(f)) for f in ring.found]
        self.generators = [Graded(search.action.degree_of(f), points.values(f)) for f in search.found]
        thetas = []
        for theta in parameters:
            summands = [points.product([self.ring[i].values for i in word], c) for word, c in theta.items()]
            degree = sum([self.ring[i].degree for i in next(iter(theta))])
            thetas.append(Graded(degree, reduced(np.sum(summands, axis=0), points.p)))
        self.free, self._reach = FreeModule(points, thetas, search, budget), reach

    def multiplication(self) -> list[tuple[int, int, Exponent, int]] | None:
        """Return the matrix of `T`, which is the same sum of generators for an algebra and for its modules."""
        entries, p = [], self.points.p
        factors = np.random.default_rng(1).integers(1, 1000, len(self.ring)).tolist()
        for degree in sorted({g.degree for g in self.ring if g.degree <= self._reach}):
            part = np.sum([c * g.values for c, g in zip(factors, self.ring) if g.degree == degree], axis=0)
            terms = self.free.multiplication(Graded(degree, reduced(part, p)))
            if terms is None:
                return None
            entries += terms
        return entries


def _reduction(action: Action, polynomials: Sequence[TermArrays]) -> Reduction:
    """Return a reduction of the field that is defined on some polynomials."""
    numbers = {c for f in polynomials for c in f.coefficients} if action.numbers.degree > 1 else ()
    return next(action.numbers.primes(lcm(*[int(c.denominator()) for c in numbers])))[0]


class Proof(NamedTuple):
    r"""The ``parameters`` with their ``degrees``, the ``rank`` of the algebra over them, and the ``reach`` of `T`."""

    parameters: Sequence[Parameter]
    degrees: Sequence[int]
    rank: int
    reach: int


def _tried(search: Search, parameters: Sequence[Parameter], expected: Sequence[int], budget: Budget) -> int | None:
    """Return the reach of an invariant `T` that proves the algebra free over some parameters, if one is found."""
    action, top = search.action, len(expected) - 1
    if not _are_independent(ModularPoints(action, _reduction(action, search.found), 1), search.found, parameters):
        return None
    if sum(expected) == 1:
        return 0
    for reach in sorted({d for d in map(action.degree_of, search.found) if d <= top and expected[d]}):
        attempt = Attempt(search, parameters, reach, top, search, budget)
        one = Graded(0, attempt.points.product([]))
        if attempt.free.extend(expected, [one], attempt.ring) is not None:
            return None
        terms = attempt.multiplication()
        if terms is None:
            return None
        if terms and _is_irreducible(terms, sum(expected), attempt.points, budget):
            return reach
    return None


def _proof(search: Search, series: HilbertSeries, budget: Budget) -> Proof | None:
    """Search as far as each list of degrees needs that the series allows, until one gives a proof."""
    rules, attempts = ParameterDegrees(series), 0
    for degrees in rules.candidates(set(), budget):
        expected = rules.numerator(degrees)
        if expected is None:
            continue
        top = max([len(expected) - 1, *degrees])
        lowest = next((d for d, count in enumerate(expected) if d and count), 0)
        budget.foresee(block_cost(max(map(int, series.coefficients(len(expected) + lowest)))))
        generators = list(map(search.action.degree_of, search.up_to(top, budget)))
        announce(f"a proof with parameters of the degrees {list(degrees)}")
        for parameters in filter(all, parameter_choices(generators, degrees)):
            reach = _tried(search, parameters, expected, budget)
            if reach is not None:
                return Proof(parameters, degrees, sum(expected), reach)
        attempts += 1
        if attempts == ATTEMPTS:
            break
    return None


def _is_free(search: Search, series: HilbertSeries, ring: Search, proof: Proof, budget: Budget) -> bool:
    """Search a module as far as the proof for its invariants needs, and return whether that proves it free."""
    expected = numerator_over(series, proof.degrees)
    if expected is None:
        return False
    action, top = search.action, len(expected) - 1
    search.up_to(top, budget)
    attempt = Attempt(search, proof.parameters, proof.reach, top, ring, budget)
    if attempt.free.extend(expected, attempt.generators, attempt.ring) is not None or attempt.multiplication() is None:
        return False
    # Only in these degrees is a generator known to lie in the span. Each is linear in the variables of the target.
    degrees = map(action.degree_of, search.found)
    spanned = [f for f, d in zip(search.found, degrees) if d <= top and expected[d]]
    points, width = attempt.points, action.size - action.count
    columns = np.vstack([np.repeat(points.columns[: action.count, :1], width, axis=1), np.eye(width)])
    rank = len(Echelon(width, points.p).add(np.array([points.values(f, columns) for f in spanned])))
    return rank * proof.rank == sum(expected)


def _is_complete(search: Search, budget: Budget) -> bool:
    """Search as far as a proof needs, and return whether there is one."""
    budget.spend(search.counts.cost())
    series, ring = search.counts.series(), search.ring
    if ring is None or not series:
        return not series or _proof(search, series, budget) is not None
    budget.spend(ring.counts.cost())
    proof = _proof(ring, ring.counts.series(), budget)
    return proof is not None and _is_free(search, series, ring, proof, budget)


def _all_generators(search: Search, budget: Budget) -> list[TermArrays] | None:
    """Return the generators if they can be proven complete: directly, or by the degrees of those off shell."""
    space = search.action.space
    # On shell there is a second way, so a proof that is out of reach is not yet the end.
    with suppress(OutOfReach) if space.on_shell else nullcontext(), serial_blas():
        if _is_complete(search, budget):
            return search.found
    if not space.on_shell:
        return None
    off_shell = space._replace(on_shell=False)
    lift = Search(Action(off_shell), search.counts.of(off_shell))
    of_lift = _all_generators(lift, budget)
    return of_lift and search.up_to(max(map(lift.action.degree_of, of_lift)), budget)


def proven_generators(search: Search) -> list[TermArrays]:
    """Return all generators, or say that no proof is within reach."""
    allowed, why, more = float(option("proof_time")), "from the series", ""
    prove = partial(_all_generators, search, Budget(allowed))
    try:
        # The cost of a series is only an estimate, and that of a Groebner basis unknown; so a clock runs too.
        generators = isolated(prove, "the proof of generators", "ask for gens(max_degree=...)", allowed)
        if generators is not None:
            return generators
    except (OutOfReach, TimeoutError, TooLargeError):
        why = f"within {allowed:g} s of work"
        more = ", or allow a longer proof with sage_rank1.options.proof_time = <seconds>"
    raise NotImplementedError(
        f"no list of generators can be proven complete {why}; ask for gens(max_degree=...), "
        f"which gives all generators up to a degree{more}"
    )
