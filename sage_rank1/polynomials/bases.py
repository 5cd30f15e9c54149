"""Bases of graded pieces: average monomials until the dimension that the series gives is reached."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from operator import le

from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..reading.polynomials import terms_of
from ..residues.problem import Exponent
from ..runtime.limits import approximately, require
from ..runtime.progress import Progress, steps
from ..series.conversions import require_exponent
from .action import Action
from .lattice import bytes_per_monomial, monomials
from .rings import leading_exponent, monomial, normalised
from .spans import Span


def is_standard(exponent: Exponent, leads: Sequence[Exponent]) -> bool:
    """Return whether none of ``leads`` divides a monomial."""
    return not any(all(map(le, lead, exponent)) for lead in leads)


def standard(action: Action, exponents: list[Exponent]) -> list[Exponent]:
    """Keep the monomials that stay as they are modulo the moment map."""
    leads = list(map(leading_exponent, action.shell.ideal)) if action.space.on_shell else []
    return [e for e in exponents if is_standard(e, leads)] if leads else exponents


def in_order(action: Action, polynomials: list[MPolynomial]) -> list[MPolynomial]:
    """Sort by rising degree, and then with the earlier variables first."""

    def key(f: MPolynomial) -> tuple[int, list[int]]:
        exponent = max(terms_of(f))
        return action.degree(exponent), [-k for k in exponent]

    return sorted(polynomials, key=key)


def blocks(action: Action, degrees: Sequence[Exponent], degree: Exponent) -> dict[Exponent, list[Exponent]]:
    """Return monomials whose averages span one degree, by multidegree."""
    found: dict[Exponent, list[Exponent]] = {}
    for exponent in standard(action, monomials(action, degrees, degree)):
        found.setdefault(action.multidegree(exponent), []).append(exponent)
    return found


def averages(action: Action, by_multidegree: dict[Exponent, list[Exponent]]) -> Iterator[MPolynomial]:
    """Iterate over the non-zero averages, taking the multidegrees in turn so that none waits for another."""
    for exponents in zip_longest(*by_multidegree.values()):
        for exponent in exponents:
            f = exponent is not None and action.reynolds(monomial(action.ring, exponent))
            if f:
                yield normalised(f)


def basis(action: Action, degrees: Sequence[Exponent], degree: Exponent, dimension: int) -> list[MPolynomial]:
    """Return a basis of one degree, whose ``dimension`` is known."""
    if not dimension:
        return []
    size = dimension * bytes_per_monomial(action.size)
    require(size, f"a basis of {approximately(dimension)} polynomials", "ask for hilbert_function(d)")
    require_exponent(sum(degree) // max([1, *map(sum, degrees)]) // max(action.count, 1))
    if action.congruences is not None:
        exponents = standard(action, monomials(action, degrees, degree))
        if len(exponents) != dimension:
            raise AssertionError(f"the series gives dimension {dimension}, but {len(exponents)} monomials were found")
        return [monomial(action.ring, exponent) for exponent in steps(exponents, "monomials")]
    span, found = Span(), []
    with Progress("basis", dimension) as progress:
        for f in averages(action, blocks(action, degrees, degree)):
            if span.add(action.normal_form(f)) is None:
                found.append(f)
                size += 2 * f.number_of_terms() * (60 + 2 * action.size)
                require(size, f"a basis of {dimension} long polynomials", "ask for hilbert_function(d)")
                progress.advance()
                if len(found) == dimension:
                    return in_order(action, found)
    raise AssertionError(f"the series gives dimension {dimension}, but the averages span {len(found)}")
