r"""
Truncation: the low terms of a constant term, in any number of variables, without its rational function.

Expand `1/(1 - x)^r = \sum_k \binom{k + r - 1}{k} x^k` one factor at a time, as a dict of monomials. No exponent of `t`
is negative, so a monomial past the bounds can be dropped. So can one whose weight the remaining factors cannot cancel
within the degree that is left. The last factor that involves a variable is not expanded at all: the exponent that the
variable must reach fixes its power. What remains at weight 0 is the answer. The size of the weights does not enter,
unless some factors have degree 0.

Layers: the low terms of an integral that has charges or several circles.

Sort the monomials of a truncation (:mod:`.truncation`) by their grades and their weight under the last circle. Each
such *layer* is a Laurent polynomial in the charges and the other circles, which FLINT holds. Dividing by `1 - x` adds
to each layer `x` times the one before it on its ray. No bound applies to the exponents within a layer, so they may have
either sign. The answer is the part of the layers of weight 0 that is free of the other circles.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from math import comb, gcd, prod
from operator import add, le

from flint import fmpz_mat

from ...runtime.algorithms import note
from ...runtime.limits import approximately, memory_limit, require, too_large
from ...runtime.progress import Progress, steps
from .. import costs
from ..arithmetic.sparse import Sparse, require_terms
from ..costs import capped
from ..problem import ConstantTerm, Exponent, Integral, Terms, collect

# The estimate of the number of terms looks at this many weights of each sign.
SAMPLED = 12


def low_terms(integral: Integral, box: Exponent, degree: int, corner_only: bool = False) -> Terms:
    """
    Return the terms with exponents up to ``box`` and total degree up to ``degree``.

    The bounds are on the grades alone. With ``corner_only``, return just the terms whose grades are ``box``.
    """
    if any(min(e[: len(box)]) < 0 for term in integral.terms for e in chain(term.numerator, term.factors)):
        raise ValueError("a variable with negative exponents must be declared a charge")
    if integral.charges or integral.circles > 1:
        return by_layers(integral, box, degree, corner_only)
    for term in () if corner_only else integral.terms:
        _require_few_terms(term, box, degree)
    total = collect(
        (exponent[:-1], c)
        for term in integral.terms
        for exponent, c in _expand(term, box, degree, corner_only).items()
        if exponent[-1] == 0 and (not corner_only or exponent[:-1] == box)
    )
    return {exponent: c // integral.divisor for exponent, c in total.items()}


def _bytes_per_term(rank: int) -> int:
    return 2 * (240 + 40 * rank)


def _require_few_terms(term: ConstantTerm, box: Exponent, degree: int) -> None:
    """Refuse at once if the products of some independent monomials of weight 0 are already too many."""
    size = _bytes_per_term(len(box))
    if prod(b + 1 for b in box) * size <= memory_limit() or not term.faithful().numerator:
        return
    down, up = ([e for e in term.factors if e[-1] * sign > 0][:SAMPLED] for sign in (-1, 1))
    rays = [e[:-1] for e in term.factors if not e[-1]][: SAMPLED**2]
    rays += [tuple((f[-1] * a - e[-1] * b) // gcd(e[-1], f[-1]) for a, b in zip(e[:-1], f)) for e in down for f in up]
    room = min(*box, degree) - min(max(e[:-1]) for e in term.numerator)
    chosen: list[Exponent] = []
    for ray in sorted(rays, key=sum):
        if len(chosen) < SAMPLED and fmpz_mat([list(e) for e in (*chosen, ray)]).rank() > len(chosen):
            chosen.append(ray)
            # Every product of at most this many of them lies within the bounds.
            most = max(0, min(room // max(map(max, chosen)), degree // sum(ray)))
            count = comb(most + len(chosen), len(chosen))
            require(count * size, f"an expansion with about {approximately(count)} terms or more", CHEAPER)


def _expand(term: ConstantTerm, box: Exponent, degree: int, corner_only: bool) -> Terms:
    # Factors of degree 0 come last: then the weight still to be cancelled bounds their powers.
    factors = sorted(term.factors.items(), reverse=True)
    state = {e: c for e, c in term.numerator.items() if all(map(le, e, box)) and sum(e[:-1]) <= degree}
    for index, (factor, r) in enumerate(steps(factors, "expanding")):
        later = [e for e, _ in factors[index + 1 :]]
        closing = [i for i, m in enumerate(factor[:-1]) if m and not any(e[i] for e in later)]
        if corner_only and closing:
            state = _solve_for_power(state, factor, r, closing[0], box[closing[0]], box, degree)
        elif factor[-1] and not any(e[-1] for e in later):
            state = _solve_for_power(state, factor, r, -1, 0, box, degree)
        else:
            state = _divide(state, factor, r, viability([factor, *later], box, degree))
    return state


def _solve_for_power(state: Terms, factor: Exponent, r: int, axis: int, goal: int, box: Exponent, degree: int) -> Terms:
    """Divide by the last factor that involves a variable; the ``goal`` for that variable's exponent fixes its power."""
    found = []
    for exponent, c in steps(state.items(), "expanding"):
        k, remainder = divmod(goal - exponent[axis], factor[axis])
        target = tuple([e + k * m for e, m in zip(exponent, factor)])
        if k >= 0 and not remainder and all(map(le, target, box)) and sum(target[:-1]) <= degree:
            found.append((target, c * comb(k + r - 1, r - 1)))
    return collect(found)


def _divide(state: Terms, factor: Exponent, r: int, is_viable: Callable[[Exponent], bool]) -> Terms:
    """Divide by `(1 - factor)^r`, walking each ray once."""
    axis = next(i for i, m in enumerate(factor) if m)
    bytes_per_term = _bytes_per_term(len(factor) - 1)
    most = memory_limit() // bytes_per_term
    quotient: Terms = {}
    for start in steps(sorted(state, key=lambda exponent: exponent[axis] * factor[axis]), "expanding"):
        if start in quotient:
            continue
        if is_viable(tuple([e + most * m for e, m in zip(start, factor)])) or len(quotient) > most:
            raise too_large(2 * most * bytes_per_term, f"an expansion with over {most} terms", CHEAPER)
        exponent, sums = start, [0] * r
        while is_viable(exponent):
            value = state.get(exponent, 0)
            for i in range(r):
                value = sums[i] = sums[i] + value
            quotient[exponent] = value
            exponent = tuple(map(add, exponent, factor))
    return {exponent: c for exponent, c in quotient.items() if c}


class Truncation:
    """A plan to find one coefficient from the terms below it."""

    def __init__(self, integral: Integral, degree: Exponent) -> None:
        self._integral, self._degree = integral, degree
        if integral.circles > 1:
            self.seconds, self.bytes = layers_cost(integral, degree)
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
            if min(free, powers) < 64:
                states = min(states, comb(powers + free, free))
            width = 2 * powers * spread + 1 + max(weights, default=0) - min(weights, default=0)
            states = min(states * len(weights), prod(k + 1 for k in degree) * width)
            work, most = work + states * (10 * count + sum(term.factors.values())), max(most, states)
        self.seconds, self.bytes = costs.TRUNCATION_STEP * capped(work), 600 * most

    def run(self) -> int:
        """Return the coefficient."""
        note("truncation")
        return low_terms(self._integral, self._degree, sum(self._degree), corner_only=True).get(self._degree, 0)


CHEAPER = "ask for fewer terms, or use a grading in one variable, where hilbert_function(d) takes any degree"
BYTES_PER_LAYER, BYTES_PER_TERM = 1000, 64

Layers = dict[Exponent, Sparse]


def viability(factors: list[Exponent], box: Exponent, degree: int) -> Callable[[Exponent], bool]:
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


def by_layers(integral: Integral, box: Exponent, degree: int, corner_only: bool) -> Terms:
    """Return what :func:`.truncation.low_terms` does. With several circles, no factor may have degree 0."""
    if integral.circles > 1 and integral.has_slack():
        raise ValueError("with several circles, a truncation needs factors of positive degree")
    found: list[tuple[Exponent, int]] = []
    with Progress("expanding", sum([sum(term.factors.values()) for term in integral.terms])) as progress:
        for term in integral.terms:
            for key, layer in _expanded(term, box, degree, progress).items():
                if not key[-1] and (not corner_only or key[:-1] == box):
                    require_terms(len(found) + len(layer) * (integral.circles == 1), integral.rank)
                    found += [(key[:-1] + e, c) for e, c in layer.constant_term(integral.charges).items()]
                    progress.advance(0)
    return {exponent: c // integral.divisor for exponent, c in collect(found).items()}


def _expanded(term: ConstantTerm, box: Exponent, degree: int, progress: Progress) -> Layers:
    grades = len(box)
    parts: dict[Exponent, Terms] = {}
    for e, c in term.numerator.items():
        if all(map(le, e, box)) and sum(e[:grades]) <= degree:
            parts.setdefault((*e[:grades], e[-1]), {})[e[grades:-1]] = c
    layers = {key: Sparse.from_terms(part, len(next(iter(part)))) for key, part in parts.items()}
    # Factors of degree 0 come last: then the weight still to be cancelled bounds their powers.
    factors = sorted([((*e[:grades], e[-1]), e[grades:-1], r) for e, r in term.factors.items()], reverse=True)
    for index, (step, inner, r) in enumerate(factors):
        is_viable = viability([key for key, _, _ in factors[index:]], box, degree)
        for _ in range(r):
            layers = _divided(layers, step, inner, is_viable, progress)
            progress.advance()
    return layers


def _divided(
    layers: Layers, step: Exponent, inner: Exponent, is_viable: Callable[[Exponent], bool], progress: Progress
) -> Layers:
    axis = next(i for i, m in enumerate(step) if m)
    quotient: Layers = {}
    size = checked = 0
    for key in sorted(layers, key=lambda key: key[axis] * step[axis]):
        if key in quotient:
            continue
        layer = layers[key]
        while is_viable(key):
            quotient[key] = layer
            size += BYTES_PER_LAYER + BYTES_PER_TERM * len(layer)
            if size > checked + 10**7:
                require(checked := size, "this expansion", "ask for fewer terms")
                progress.advance(0)
            key, layer = tuple(map(add, key, step)), layer.shifted(inner)
            if key in layers:
                layer += layers[key]
    return quotient


def layers_cost(integral: Integral, degree: Exponent) -> tuple[float, int]:
    """Estimate the seconds and the bytes for one coefficient."""
    if integral.has_slack():
        return float("inf"), 10**30
    seconds, size, grades = 0.0, 0, len(degree)
    for term in integral.terms:
        powers = sum(degree) // min([sum(e[:grades]) for e in term.factors], default=1)
        columns = list(zip(*term.factors))[grades:] or [(0,)]
        widths = [powers * (max(own) - min(own)) // (gcd(*[a - own[0] for a in own]) or 1) + 1 for own in columns]
        count, passes = len(term.factors), sum(term.factors.values())
        monomials = len(term.numerator) * comb(powers + count, count) if min(powers, count) < 64 else 10**30
        box = prod([k + 1 for k in degree])
        layers, terms = min(box * widths[-1], monomials), min(box * prod(widths), monomials)
        seconds += passes * (costs.LAYER * capped(layers) + costs.LAYER_TERM * capped(terms // len(widths)))
        size = max(size, BYTES_PER_LAYER * layers // 4 + BYTES_PER_TERM * terms // len(widths) ** 2)
    return seconds, size
