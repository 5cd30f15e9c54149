r"""
The character of the polynomials on a cotangent lift, modulo the moment map.

If its components are a regular sequence of the degree `\mu`, Koszul's complex gives the one factor
`\det(1 - t^\mu \mathrm{Ad})` ([BHHKSW]_, Section 4.3). Where the Lie algebra is su(2), they fail to be one only on one
linear or one quadratic form, and those have short resolutions of their own.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from operator import add
from types import MappingProxyType
from typing import NamedTuple

from ..arithmetic.exponents import Exponent, Terms, collect
from ..residues.arithmetic.integrals import exterior_character
from .finite.interface import FiniteElement
from .spectra import Spectrum, graded, tensor
from .summand import Summand


class ShellTerm(NamedTuple):
    """
    The character of the polynomials on all summands but those at the places ``omitted``, times ``numerator``.

    Each of the ``relations`` `x` gives one more factor `1 - x`.
    """

    numerator: Terms
    omitted: tuple[int, ...] = ()
    relations: Spectrum = MappingProxyType({})


class Quotient(Enum):
    """The shape of a symplectic quotient. Only the first is common."""

    DOMAIN = "irreducible and reduced"
    NILPOTENT = "not reduced"
    TWO_COMPONENTS = "two components, which meet where the identity component acts trivially"


def moving_pairs(lift: Sequence[Summand]) -> list[tuple[int, int]]:
    """Return the places in a cotangent lift of each summand that the moment map involves, and of its dual."""
    half = len(lift) // 2
    return [(i, i + half) for i in range(half) if lift[i].is_moved()]


def moment_degrees(lift: Sequence[Summand], degrees: Sequence[Exponent]) -> dict[Exponent, list[Summand]]:
    """Return the degrees of the terms of the moment map, each with the summands that give those terms."""
    found: dict[Exponent, list[Summand]] = {}
    for i, j in moving_pairs(lift):
        found.setdefault(tuple(map(add, degrees[i], degrees[j])), []).append(lift[i])
    return found


def koszul(moments: Mapping[Exponent, Spectrum], rank: int) -> ShellTerm:
    """Return the term of a regular sequence, from the eigenvalues on its components of each degree."""
    relations = {key: r for degree, spectrum in moments.items() for key, r in graded(spectrum, degree).items()}
    one = (0,) * (len(next(iter(moments))) + rank + 1)
    return ShellTerm({one: 1}, (), relations)


def moved_by_su2(weights: Terms) -> int:
    """Return the dimension of what su(2) moves: each form of even degree but the constant has the weight 2."""
    return sum(weights.values()) - weights.get((0,), 0) + weights.get((2,), 0)


def of_one_linear_form(
    lift: Sequence[Summand], degrees: Sequence[Exponent], f: FiniteElement, order: int
) -> list[ShellTerm]:
    """Of the products of the form and its dual, only their pairing survives."""
    ((i, j),) = moving_pairs(lift)
    moment = tuple(map(add, degrees[i], degrees[j]))
    one = (0,) * (len(moment) + 2)
    pairing = collect([((*moment, 0, 0), 1), (one, -1)])
    if lift[i].dimension() == 2:
        return [ShellTerm({one: 1}, (j,)), ShellTerm({one: 1}, (i,)), ShellTerm(pairing, (i, j))]
    # The summand has fixed vectors too, so its form cannot be omitted. It is cancelled instead.
    moved = [graded({key: r for key, r in lift[k].spectrum(f).items() if key[0]}, degrees[k]) for k in (i, j)]
    x, y = (exterior_character(form, -1, order, 0, None) for form in moved)
    return [ShellTerm(x), ShellTerm(y), ShellTerm(tensor(pairing, tensor(x, y, order), order))]


def of_one_quadratic_form(
    lift: Sequence[Summand], degrees: Sequence[Exponent], f: FiniteElement, order: int, adjoint: Spectrum
) -> list[ShellTerm]:
    """The moment map is the minors of a 2 by 3 matrix, which have two linear syzygies (Hilbert and Burch)."""
    ((i, j),) = moving_pairs(lift)
    moment = tuple(map(add, degrees[i], degrees[j]))
    angle_of_root = {key[0]: key[1] for key in adjoint}
    minors = [((*moment, *root), -1) for root in angle_of_root.items()]
    syzygies = [
        ((*map(add, moment, degrees[k]), 0, (angle - angle_of_root[2]) % order), 1)
        for k in (i, j)
        for weight, angle in lift[k].spectrum(f)
        if weight == 2
    ]
    return [ShellTerm(collect([((0,) * (len(moment) + 2), 1), *minors, *syzygies]))]


def quotient_by_su2(weights: Terms) -> Quotient:
    """Return the shape of the symplectic quotient. Only one or two linear forms are too few for a domain."""
    linear_forms = weights[1,] if weights.keys() - {(0,)} == {(1,), (-1,)} else 0
    return {1: Quotient.NILPOTENT, 2: Quotient.TWO_COMPONENTS}.get(linear_forms, Quotient.DOMAIN)
