"""
Bases of graded pieces: the first averages of monomials, in falling order, that are independent.

A piece is a sum of blocks, which the engine finds. Their dimensions must add up to that which the series gives. On
shell, only monomials that the moment map leaves as they are count, and Singular says which averages are independent.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations_with_replacement, islice, product
from math import comb, prod
from operator import le
from typing import TypeVar

import numpy as np
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..arithmetic.exponents import Exponent, collect
from ..arithmetic.fields import accurate
from ..reading.polynomials import terms_of
from ..residues import coefficient
from ..residues.problem import ConstantTerm, Integral
from ..runtime.cache import trim
from ..runtime.limits import Budget, approximately, fits, require
from ..runtime.processes import isolated
from ..runtime.progress import steps
from ..series.conversions import require_exponent
from .action import Action
from .averages.blocks import Pattern, blocks_of, expansions
from .averages.expansions import TermArrays
from .averages.exponents import COUNT_INSTEAD, Exponents, exponent_type
from .averages.pieces import Piece, piece_around
from .monomials import System, all_solutions, bytes_per_monomial, monomials, slack_bound
from .rings import leading_exponent
from .spans import Span

F = TypeVar("F", MPolynomial, TermArrays)
# The place of each summand that occurs, with its degree.
Multidegree = tuple[tuple[int, int], ...]

# Where only a torus and a finite group act, most blocks above this degree may be empty, so Normaliz finds the others.
HIGH_DEGREE = 12
# So it does among more patterns than these, with on average fewer monomials of any weight than these.
MANY_BLOCKS, TINY_BLOCK = 1000, 30
# Above this degree the character of a block can be far longer than its list of monomials.
VERY_HIGH_DEGREE = 60
# Singular reduces so many terms at once; more are left to a child process, which can be interrupted.
QUICK_TERMS = 10**4
# The bytes for each block that is listed, and for each element of a basis.
BYTES_PER_BLOCK, BYTES_PER_ELEMENT = 300, 1200


def is_standard(exponent: Exponent, leads: Sequence[Exponent]) -> bool:
    """Return whether none of ``leads`` divides a monomial."""
    return not any(all(map(le, lead, exponent)) for lead in leads)


def standard(action: Action, exponents: list[Exponent]) -> list[Exponent]:
    """Keep the monomials that stay as they are modulo the moment map."""
    leads = list(map(leading_exponent, action.shell.ideal())) if action.space.on_shell else []
    return [e for e in exponents if is_standard(e, leads)] if leads else exponents


def in_order(action: Action, polynomials: list[F]) -> list[F]:
    """Sort by rising degree, and then with the earlier variables first."""

    def key(f: F) -> tuple[int, Sequence[object]]:
        return action.degree_of(f), f.key(f.first) if isinstance(f, TermArrays) else [-k for k in max(terms_of(f))]

    return sorted(polynomials, key=key)


def well_scaled(action: Action, polynomials: Sequence[F]) -> list[F]:
    """In a rounded frame, make the largest coefficient 1: coprime integers would be beyond the range of floats."""

    def scaled(f: F) -> F:
        coefficients = f.coefficients.tolist() if isinstance(f, TermArrays) else f.coefficients()
        largest = action.field(max(filter(None, coefficients), key=lambda c: abs(accurate(action.field(c), 60)).mid()))
        if isinstance(f, TermArrays):
            return f._replace(coefficients=np.fromiter([c / largest for c in coefficients], object))
        return f * ~largest

    return list(map(scaled, polynomials) if action.group.is_rounded() else polynomials)


def _as_array(exponents: Sequence[Exponent]) -> Exponents:
    require_exponent(max([max(e, default=0) for e in exponents], default=0))
    return np.array(exponents, exponent_type(max(map(sum, exponents), default=0)))


def averages(action: Action, exponents: Sequence[Exponent], denominator: int) -> list[TermArrays]:
    """Return the averages of some monomials of weight 0 that are not 0, from primes that do not divide a number."""
    if not (exponents := [e for e in exponents if not action.is_negated(e)]):
        return []
    piece = piece_around(action, exponents)
    seeds = piece.monomials.places(_as_array(exponents))
    return list(filter(None, expansions(piece, seeds, piece.averages(seeds, denominator))))


def _has_casimir(action: Action) -> bool:
    """Return whether the identity component asks for more than weight 0."""
    return bool(action.group.simple) or not all(action.has_weight_basis)


def _has_tiny_blocks(action: Action, degree: Exponent) -> bool:
    """Return whether a degree falls into very many blocks with few monomials each, of which few have one pattern."""
    d, count, kinds = min(sum(degree), 1000), len(action.space.summands), len(set(action.space.summands))
    if len(degree) > 1 or not count or not all(action.has_weight_basis) or action.space.auxiliary:
        return False
    blocks, patterns, most = (comb(n + d - 1, d) for n in (count, kinds, action.count))
    return patterns > MANY_BLOCKS and most < TINY_BLOCK * blocks


def _multidegrees(action: Action, degrees: Sequence[Exponent], degree: Exponent) -> Iterator[Multidegree]:
    """Iterate over the degrees in the summands of the source that may have an invariant, in one degree of a grading."""
    summands = action.space.summands
    if _has_tiny_blocks(action, degree) or (sum(degree) > HIGH_DEGREE and not _has_casimir(action)):
        ends = [*action.starts, action.size]
        found = {tuple([sum(e[a:b]) for a, b in zip(ends, ends[1:])]) for e in monomials(action, degrees, degree)}
        yield from sorted(
            {tuple([(i, k) for i, k in enumerate(multidegree[: len(summands)]) if k]) for multidegree in found}
        )
        return
    alike: dict[tuple[Exponent, bool], list[int]] = {}
    for place, (summand, grade) in enumerate(zip(summands, degrees)):
        alike.setdefault((grade, summand.is_odd), []).append(place)
    totals = _totals(action, alike, degree)
    count = sum([prod([comb(len(equal) + k - 1, k) for equal, k in zip(alike.values(), total)]) for total in totals])
    require(count * BYTES_PER_BLOCK, f"a list of {approximately(count)} multidegrees", COUNT_INSTEAD)
    for total in totals:
        shares = [
            [tuple(Counter(chosen).items()) for chosen in combinations_with_replacement(places, k)]
            for places, k in zip(alike.values(), total)
        ]
        yield from (tuple(sorted(chain(*parts))) for parts in product(*shares))


def _totals(action: Action, alike: dict[tuple[Exponent, bool], list[int]], degree: Exponent) -> list[Exponent]:
    """Return the ways to share a degree among some lists of summands, each with one degree and one parity."""
    if not alike or list(alike) == [((1,), False)]:
        return [degree[: len(alike)]] if alike or not any(degree) else []
    odd = int(action.is_odd.sum())
    slack = [-int(not any(grade) and not is_odd) for grade, is_odd in alike]
    most = slack_bound(action, sum(degree) + odd) if any(slack) else 0
    bounds = [[*slack, most], [*(-int(is_odd) for _, is_odd in alike), odd]]
    equations = [[*(grade[i] for grade, _ in alike), -d] for i, d in enumerate(degree)]
    return all_solutions(System(len(alike), equations, (), bounds), sum(degree) + most + odd)


def _require_few_monomials(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> None:
    """Refuse a piece from its number of monomials of weight 0, before its blocks are listed."""
    summands = action.space.summands
    if len(degree) > 1 or action.space.has_odd() or not all(map(any, degrees[: len(summands)])) or not summands:
        return
    (d,), size = degree, action.count
    most = comb(size + d, d) if min(size, d) < 1000 else 10**100
    if fits(most * max(action.size - size, 1) * (size + 8 * dimension)):
        return
    weights, rank = list(zip(*action.torus)), len(action.torus)
    factors = collect(((*degrees[place], *weight), 1) for place, weight in zip(action.places[:size], weights))
    numerator = collect(((0, *weight), 1) for weight in weights[size:]) if action.is_module else {(0,) * (rank + 1): 1}
    count = coefficient(Integral((ConstantTerm(numerator, factors),), 1, 1, circles=rank), d)
    # Each pattern has at least its share of the monomials and of the dimension, on average.
    blocks, patterns = (comb(n + d - 1, min(d, n - 1)) for n in (len(summands), len(set(summands))))
    blocks *= len(action.space.target or (1,))
    each = (
        count
        // blocks
        * (8 * (dimension // blocks if action.group.simple and action.group.finite.size <= 2 else 0) + 8)
    )
    require(patterns * each, f"a basis in {approximately(count)} monomials", COUNT_INSTEAD)


class GradedPiece:
    """The blocks of one ``degree`` in a grading, by their patterns. Off shell they have the ``dimension`` in all."""

    def __init__(
        self, action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int, budget: Budget
    ) -> None:
        self._action, self.blocks = action, blocks_of(action.group, action.field, action.space.has_odd())
        _require_few_monomials(action, degrees, degree, dimension)
        numbers = {factor: i for i, factor in enumerate(action.factors)}
        kinds, count = [numbers[factor] for factor in action.factors], len(action.space.summands)
        targets = [((place, 1),) for place in range(count, len(kinds))] if action.is_module else [()]
        places: dict[Multidegree, list[Multidegree]] = {}
        for multidegree in steps(_multidegrees(action, degrees, degree), "listing multidegrees"):
            for target in targets:
                whole = multidegree + target
                places.setdefault(tuple([(kinds[place], k) for place, k in whole]), []).append(whole)
        #: The multidegrees of each pattern, those without invariants too.
        self.multidegrees = {
            tuple([(action.factors[i], k) for i, k in whole]): found for whole, found in places.items()
        }
        if len(places) == 1 and sum(degree) > VERY_HIGH_DEGREE and not action.space.moving_pairs():
            ((pattern, copies),) = self.multidegrees.items()
            self.blocks.accept(pattern, dimension // len(copies))
        self.blocks.require(list(self.multidegrees), budget)
        self.patterns = [pattern for pattern in self.multidegrees if self.blocks.size(pattern).dimension]
        total = sum(
            [self.blocks.size(pattern).dimension * len(self.multidegrees[pattern]) for pattern in self.patterns]
        )
        if total != dimension and not action.space.moving_pairs():
            raise AssertionError(f"the series gives dimension {dimension}, but the blocks have {total}")

    def variables(self, multidegree: Multidegree) -> list[int]:
        """Return the variables of the summands that occur."""
        starts, sizes = self._action.starts, self._action.sizes
        return [i for place, _ in multidegree for i in range(starts[place], starts[place] + sizes[place])]

    def _copies(self, pattern: Pattern, polynomials: Sequence[TermArrays]) -> list[TermArrays]:
        """Return some polynomials of a pattern in each of its blocks."""
        places = map(self.variables, self.multidegrees[pattern] if polynomials else ())
        return [TermArrays(variables, *f[1:]) for variables in places for f in polynomials]

    def basis(self) -> list[TermArrays]:
        """Return a basis off shell."""
        found = [
            f
            for pattern in steps(self.patterns, "basis")
            for f in self._copies(pattern, self.blocks.block(pattern).basis)
        ]
        trim()
        return found

    def generators(self) -> list[TermArrays]:
        """Return what that basis adds to the products of invariants of lower degrees."""
        found = []
        for pattern in steps(self.patterns, "generators"):
            places = self.blocks.generators(pattern, self._action.is_module)
            found += self._copies(pattern, [self.blocks.block(pattern).basis[k] for k in places])
        trim()
        return found

    def on_shell(self) -> list[TermArrays]:
        """Return the first averages of standard monomials that are independent off shell. They span the shell."""
        action, found = self._action, []
        top = max([sum([k for _, k in pattern]) for pattern in self.patterns], default=0) - action.is_module
        leads = np.array(list(map(leading_exponent, action.shell.ideal(top))), np.intp).reshape(-1, action.size)
        for pattern in steps(self.patterns, "basis"):
            piece, known = Piece(*self.blocks.monomials(pattern)), {}
            for variables in map(self.variables, self.multidegrees[pattern]):
                relevant = leads[leads[:, variables].sum(axis=1) == leads.sum(axis=1)][:, variables]
                if (key := relevant.tobytes()) not in known:
                    allowed = np.ones(len(piece.monomials), bool)
                    for lead in relevant:
                        allowed &= (piece.monomials.exponents[:, lead > 0] < lead[lead > 0]).any(axis=1)
                    seeds = piece.seeds(self.blocks.size(pattern).dimension, allowed)
                    known[key] = expansions(piece, seeds, piece.averages(seeds)) if len(seeds) else []
                found += [f._replace(variables=variables) for f in known[key] if f]
        return sorted(found, key=lambda f: f.key(f.seed))


def _is_listed_whole(action: Action, degree: Exponent) -> bool:
    """Return whether the group links few monomials each, and blocks would have little work to share."""
    if action.congruences is not None or (_has_tiny_blocks(action, degree) and not action.space.moving_pairs()):
        return True
    if _has_casimir(action) or action.space.moving_pairs() or any([g.shears for g in action.substitutions]):
        return False
    return sum(degree) > HIGH_DEGREE or len(set(action.factors)) == len(action.factors)


def _independent_on_shell(action: Action, candidates: Sequence[TermArrays], dimension: int) -> list[TermArrays]:
    """Return the first polynomials that are independent modulo the moment map."""

    def choose() -> list[int]:
        span = Span()
        forms = (action.normal_form(action.expanded(f)) for f in steps(candidates, "reducing"))
        return list(islice((i for i, f in enumerate(forms) if span.add(f) is None), dimension))

    is_quick = sum([len(f.exponents) for f in candidates]) < QUICK_TERMS
    return [candidates[i] for i in (choose() if is_quick else isolated(choose, "a basis on shell", COUNT_INSTEAD))]


def as_monomials(action: Action, exponents: Sequence[Exponent]) -> list[TermArrays]:
    """Return the monomial of each exponent."""
    rows, one = _as_array(exponents), np.ones(1, np.int64)
    return [TermArrays(range(action.size), rows[i : i + 1], one, 0, 0) for i in steps(range(len(rows)), "basis")]


def _all_at_once(action: Action, exponents: list[Exponent], dimension: int) -> list[TermArrays]:
    """Return a basis of the invariants in the span of some monomials, with all blocks at once."""
    if action.congruences is not None:
        return as_monomials(action, exponents)
    piece = Piece(action, _as_array(exponents))
    seeds = piece.seeds(dimension)
    return in_order(action, list(filter(None, expansions(piece, seeds, piece.averages(seeds)))))


def basis(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> list[TermArrays]:
    """Return a basis of one degree, whose ``dimension`` is known. No coordinate is odd."""
    if not dimension:
        return []
    size = dimension * (bytes_per_monomial(action.size) if action.congruences is not None else BYTES_PER_ELEMENT)
    require(size, f"a basis of {approximately(dimension)} polynomials", "ask for hilbert_function(d)")
    require_exponent(sum(degree) // max([1, *map(sum, degrees)]) // max(action.count, 1))
    if _is_listed_whole(action, degree):
        found = _all_at_once(action, standard(action, monomials(action, degrees, degree)), dimension)
    elif action.space.moving_pairs():
        candidates = GradedPiece(action, degrees, degree, dimension, Budget()).on_shell()
        found = in_order(action, _independent_on_shell(action, candidates, dimension))
    else:
        found = in_order(action, GradedPiece(action, degrees, degree, dimension, Budget()).basis())
    if len(found) != dimension:
        raise AssertionError(f"the series gives dimension {dimension}, but the averages span {len(found)}")
    return found


def total_grading(action: Action) -> list[tuple[int]]:
    """Return the degree of each summand; the variables of a form have degree 0."""
    return [(1,)] * (len(action.space.summands) - action.space.auxiliary) + [(0,)] * action.space.auxiliary
