r"""
Truncation: the low terms of a constant term, in any number of variables, without its rational function.

Expand `1/(1 - x)^r = \sum_k \binom{k + r - 1}{k} x^k` one factor at a time, as a dict of monomials. No exponent of `t`
is negative, so a monomial past the bounds can be dropped. So can one whose weight the remaining factors cannot cancel
within the degree that is left. The last factor that involves a variable is not expanded at all: the exponent that the
variable must reach fixes its power. What remains at weight 0 is the answer. The size of the weights does not enter,
unless some factors have degree 0.

With charges or several circles, a monomial has only its grades and its weight under the last circle. Its coefficient is
then a *layer*: a Laurent polynomial in the charges and the other circles, which FLINT holds and no bound applies to.
The answer is the part of the layers that is free of the other circles.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain, product
from math import comb, gcd, prod
from operator import add, le
from typing import NamedTuple, TypeVar

from flint import fmpz_mat

from ...arithmetic.exponents import Exponent, Terms, collect, scaled
from ...runtime.algorithms import note
from ...runtime.limits import approximately, memory_limit, require, too_large
from ...runtime.progress import Progress, steps
from .. import costs
from ..arithmetic.sparse import Sparse, require_terms
from ..costs import capped
from ..problem import ConstantTerm, Integral

# The estimate of the number of terms looks at this many weights of each sign.
SAMPLED = 12

CHEAPER = "ask for fewer terms, or use a grading in one variable, where hilbert_function(d) takes any degree"
BYTES_PER_LAYER, BYTES_PER_TERM = 1000, 64
# A monomial in a dict, and each of its variables.
BYTES_PER_MONOMIAL, BYTES_PER_VARIABLE = 240, 40
# The layers may grow by so many bytes between two looks at the limit.
UNCHECKED_GROWTH = 10**7

# The coefficient of a monomial: a number, or a layer.
C = TypeVar("C", int, Sparse)


def low_terms(integral: Integral, box: Exponent, degree: int, corner_only: bool = False) -> Terms:
    """
    Return the terms with exponents up to ``box`` and total degree up to ``degree``.

    The bounds are on the grades alone. With ``corner_only``, return just the terms whose grades are ``box``.
    """
    if any(min(e[: len(box)]) < 0 for term in integral.terms for e in chain(term.numerator, term.factors)):
        raise ValueError("a variable with negative exponents must be declared a charge")
    if integral.circles > 1 and integral.has_slack():
        raise ValueError("with several circles, a truncation needs factors of positive degree")
    has_layers = bool(integral.charges) or integral.circles > 1
    if not corner_only and not has_layers:
        for term in integral.terms:
            _require_few_terms(term, box, degree)
    found: list[tuple[Exponent, int]] = []
    for term in integral.terms:
        low = {e: c for e, c in term.numerator.items() if all(map(le, e, box)) and sum(e[: len(box)]) <= degree}
        if not has_layers:
            found += _expanded(low, 0, term.factors, box, degree, corner_only).items()
            continue
        layers, zero = _as_layers(low, len(box)), Sparse.from_terms({}, integral.charges + integral.circles - 1)
        for grades, layer in steps(
            _expanded(layers, zero, term.factors, box, degree, corner_only).items(), "expanding"
        ):
            kept = len(layer) if integral.circles == 1 else 0  # with more circles, few terms are free of them
            require_terms(len(found) + kept, integral.rank)
            found += [(grades + e, c) for e, c in layer.constant_term(integral.charges).items()]
    return {exponent: c // integral.divisor for exponent, c in collect(found).items()}


def _as_layers(terms: Terms, grades: int) -> dict[Exponent, Sparse]:
    """Group terms by their grades and their last weight."""
    parts: dict[Exponent, Terms] = {}
    for e, c in terms.items():
        parts.setdefault((*e[:grades], e[-1]), {})[e[grades:-1]] = c
    return {key: Sparse.from_terms(part, len(next(iter(part)))) for key, part in parts.items()}


class _Factor(NamedTuple):
    """A factor to some ``power``. Its ``step`` is in the grades and the last weight, and ``inner`` is the rest."""

    step: Exponent
    inner: Exponent
    power: int

    @staticmethod
    def all_of(factors: Terms, grades: int) -> list[_Factor]:
        return [_Factor((*e[:grades], e[-1]), e[grades:-1], r) for e, r in factors.items()]


def _expanded(
    state: dict[Exponent, C], zero: C, factors: Terms, box: Exponent, degree: int, corner_only: bool
) -> dict[Exponent, C]:
    """Divide a numerator by all factors, and return the part of weight 0 by its grades."""
    # Factors of degree 0 come last: then the weight still to be cancelled bounds their powers.
    ordered = sorted(_Factor.all_of(factors, len(box)), reverse=True)
    for index, factor in enumerate(steps(ordered, "expanding")):
        later: list[Exponent] = [other.step for other in ordered[index + 1 :]]
        closing = [i for i, m in enumerate(factor.step[:-1]) if m and not any(e[i] for e in later)]
        if corner_only and closing:
            state = _solve_for_power(state, zero, factor, closing[0], box, degree)
        elif factor.step[-1] and not any(e[-1] for e in later):
            state = _solve_for_power(state, zero, factor, -1, box, degree)
        else:
            state = _divide(state, zero, factor, _viability([factor.step, *later], box, degree))
    return {e[:-1]: c for e, c in state.items() if not e[-1] and (not corner_only or e[:-1] == box)}


def _solve_for_power(
    state: dict[Exponent, C], zero: C, factor: _Factor, axis: int, box: Exponent, degree: int
) -> dict[Exponent, C]:
    """Divide by the last factor that involves a variable. Its power must bring that to the box, or the weight to 0."""
    (step, inner, r), goal = factor, (*box, 0)[axis]
    quotient: dict[Exponent, C] = {}
    for exponent, c in steps(state.items(), "expanding"):
        k, remainder = divmod(goal - exponent[axis], step[axis])
        target = tuple([e + k * m for e, m in zip(exponent, step)])
        if k >= 0 and not remainder and all(map(le, target, box)) and sum(target[:-1]) <= degree:
            ways = comb(k + r - 1, r - 1)
            term = c * ways if isinstance(c, int) else c.shifted(scaled(inner, k)).times(ways)
            quotient[target] = quotient.get(target, zero) + term
    return quotient


def _divide(
    state: dict[Exponent, C], zero: C, factor: _Factor, is_viable: Callable[[Exponent], bool]
) -> dict[Exponent, C]:
    """Divide by a factor, walking each ray once with a running sum for each of its powers."""
    step, inner, r = factor
    axis = next(i for i, m in enumerate(step) if m)
    bytes_per_term = BYTES_PER_LAYER if inner else _bytes_per_term(len(step) - 1)
    most = memory_limit() // bytes_per_term
    quotient: dict[Exponent, C] = {}
    size = checked = 0
    with Progress("expanding") as progress:
        for start in sorted(state, key=lambda exponent: exponent[axis] * step[axis]):
            if start in quotient:
                continue
            if is_viable(tuple([e + most * m for e, m in zip(start, step)])) or len(quotient) > most:
                raise too_large(2 * most * bytes_per_term, f"an expansion with over {most} terms", CHEAPER)
            exponent, sums = start, [zero] * r
            while is_viable(exponent):
                value = state.get(exponent, zero)
                for i in range(r):
                    value = sums[i] = sums[i] + value
                quotient[exponent] = value
                exponent = tuple(map(add, exponent, step))
                if inner and isinstance(value, Sparse):
                    sums = [total.shifted(inner) for total in sums]
                    size += BYTES_PER_LAYER + BYTES_PER_TERM * len(value)
                    if size > checked + UNCHECKED_GROWTH:
                        checked = size
                        require(size, "this expansion", "ask for fewer terms")
                        progress.advance(0)
            progress.advance(0)
    return {exponent: c for exponent, c in quotient.items() if c}


def _viability(factors: list[Exponent], box: Exponent, degree: int) -> Callable[[Exponent], bool]:
    """Return a test that rejects the monomials which these factors cannot bring to weight 0 within the bounds."""
    slack = sum(e[-1] for e in factors if not any(e[:-1]))
    up, down = max(0, *(e[-1] for e in factors)), max(0, *(-e[-1] for e in factors))

    def is_viable(exponent: Exponent) -> bool:
        weight = exponent[-1]
        room = degree - sum(exponent) + weight
        if room < 0 or not all(map(le, exponent, box)):
            return False
        return weight * slack < 0 or -room * up <= weight <= room * down

    return is_viable


def _bytes_per_term(rank: int) -> int:
    """Return the memory of a monomial, which is held before and after a division."""
    return 2 * (BYTES_PER_MONOMIAL + BYTES_PER_VARIABLE * rank)


def _require_few_terms(term: ConstantTerm, box: Exponent, degree: int) -> None:
    """Refuse at once if the products of some independent monomials of weight 0 are already too many."""
    size = _bytes_per_term(len(box))
    if prod(b + 1 for b in box) * size <= memory_limit() or not term.faithful().numerator:
        return
    down, up = ([e for e in term.factors if e[-1] * sign > 0][:SAMPLED] for sign in (-1, 1))
    rays = [e[:-1] for e in term.factors if not e[-1]][: SAMPLED**2]
    for e, f in product(down, up):  # the least product of their powers that has weight 0
        common = gcd(e[-1], f[-1])
        rays.append(tuple([(f[-1] * a - e[-1] * b) // common for a, b in zip(e[:-1], f)]))
    room = min(*box, degree) - min(max(e[:-1]) for e in term.numerator)
    chosen: list[Exponent] = []
    for ray in sorted(rays, key=sum):
        if len(chosen) < SAMPLED and fmpz_mat([list(e) for e in (*chosen, ray)]).rank() > len(chosen):
            chosen.append(ray)
            # Every product of at most this many of them lies within the bounds.
            most = max(0, min(room // max(map(max, chosen)), degree // sum(ray)))
            count = comb(most + len(chosen), len(chosen))
            require(count * size, f"an expansion with about {approximately(count)} terms or more", CHEAPER)


class Truncation:
    """A plan to find one coefficient from the terms below it."""

    def __init__(self, integral: Integral, degree: Exponent) -> None:
        self._integral, self._degree = integral, degree
        if integral.circles > 1:
            self.seconds, self.bytes = _cost_of_layers(integral, degree)
            return
        d, work, most = sum(degree), 0, 0
        for term in integral.terms:
            count = len(term.factors)
            powers = d // min([sum(e[:-1]) or 1 for e in term.factors], default=1)
            spread = max([abs(e[-1]) for e in term.factors], default=0)
            weights = [e[-1] for e in term.numerator]
            slack = [abs(e[-1]) for e in term.factors if not any(e[:-1])]
            if slack:
                powers += (powers * spread + max(map(abs, weights), default=0)) // min(slack)
            # The last factor is solved for; the others reach at most every pair of a degree and a weight.
            free = max(count - 1, 0)
            states = prod(k + 1 for k in degree) * (powers * spread + 1)
            if min(free, powers) < costs.LONGEST_BINOMIAL:
                states = min(states, comb(powers + free, free))
            width = 2 * powers * spread + 1 + max(weights, default=0) - min(weights, default=0)
            states = min(states * len(weights), prod(k + 1 for k in degree) * width)
            work += states * (costs.STEPS_PER_FACTOR * count + sum(term.factors.values()))
            most = max(most, states)
        self.seconds, self.bytes = costs.TRUNCATION_STEP * capped(work), costs.TRUNCATED_TERM * most

    def run(self) -> int:
        """Return the coefficient."""
        note("truncation")
        return low_terms(self._integral, self._degree, sum(self._degree), corner_only=True).get(self._degree, 0)


def _cost_of_layers(integral: Integral, degree: Exponent) -> tuple[float, int]:
    """Estimate the seconds and the bytes for one coefficient, with several circles."""
    if integral.has_slack():
        return float("inf"), costs.UNBOUNDED
    seconds, size, grades = 0.0, 0, len(degree)
    for term in integral.terms:
        powers = sum(degree) // min([sum(e[:grades]) for e in term.factors], default=1)
        columns = list(zip(*term.factors))[grades:] or [(0,)]
        widths = []
        for weights in columns:
            spacing = gcd(*[a - weights[0] for a in weights]) or 1
            widths.append(powers * (max(weights) - min(weights)) // spacing + 1)
        count, passes = len(term.factors), sum(term.factors.values())
        monomials = costs.UNBOUNDED
        if min(powers, count) < costs.LONGEST_BINOMIAL:
            monomials = len(term.numerator) * comb(powers + count, count)
        box = prod([k + 1 for k in degree])
        layers, terms = min(box * widths[-1], monomials), min(box * prod(widths), monomials)
        seconds += passes * (costs.LAYER * capped(layers) + costs.LAYER_TERM * capped(terms // len(widths)))
        size = max(size, BYTES_PER_LAYER * layers // 4 + BYTES_PER_TERM * terms // len(widths) ** 2)
    return seconds, size
