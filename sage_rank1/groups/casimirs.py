"""Casimir's operators, whose kernel is the invariants of the identity component."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import gcd, lcm
from operator import add, mul
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.exponents import Exponent
from ..arithmetic.fields import over_one_field
from ..arithmetic.lie_algebras import trace_form
from ..arithmetic.root_systems import RootSystem, casimir_values, root_length
from ..runtime.cache import cached
from ..runtime.kinds import Scalar
from .summand import Summand
from .tori import weights_in

Multidegrees = Sequence[Sequence[int]]


class Casimir(NamedTuple):
    """
    An operator that commutes with the group, on polynomials of weight 0. Its kernel is the invariants of one factor.

    It is the sum of the `c B A` over its ``terms`` `(c, B, A)`, with `A` and `B` by their places in the Lie algebra.
    The `A` alone have the same kernel. All other eigenvalues are among the ``eigenvalues``.
    """

    terms: Sequence[tuple[Scalar, int, int]]
    eigenvalues: Sequence[int]


def by_root_vectors(
    system: RootSystem, places: tuple[int, int], highest: Sequence[Exponent], degrees: Multidegrees
) -> Casimir:
    """Return that of one simple factor, whose first `E` and `F` have these ``places``."""
    raising, lowering = places
    columns = list(zip(*highest))
    tops = [tuple([sum(map(mul, columns[i], degree)) for i in system.places()]) for degree in degrees]
    terms = [(root_length(root, system.simple), lowering + k, raising + k) for k, root in enumerate(system.positive)]
    return Casimir(terms, casimir_values(tops, system))


@cached(64)
def _inverse_forms(moved: tuple[Summand, ...]) -> tuple[list[tuple[Scalar, int, int]], list[int], Matrix]:
    """Return the inverse of the trace form on the part of the Lie algebra that acts; and some circles, with theirs."""
    form = reduce(add, over_one_field([trace_form(summand.lie_algebra()) for summand in moved]))
    places = list(form.pivots())
    terms = [(c, places[i], places[j]) for (i, j), c in (~form[places, places]).dict().items()]
    weights = matrix(ZZ, [weight for summand in moved for weight in zip(*summand.weights())])
    circles = list(weights.pivots())
    return terms, circles, ~(weights[:, circles].transpose() * weights[:, circles])


def by_trace_form(simple: Sequence[RootSystem], summands: Sequence[Summand], degrees: Multidegrees) -> Casimir:
    r"""
    Return one for the whole Lie algebra, in any basis. It needs no roots, and so no larger field.

    On the irreducible with the highest weight `\lambda` it is `(\lambda, \lambda + 2\rho)`.
    """
    terms, circles, metric = _inverse_forms(tuple([s for s in dict.fromkeys(summands) if s.is_moved()]))
    labels = {i for system in simple for i in system.places()}
    twice_rho = vector([2 if i in labels else 0 for i in circles])
    weights = {weight for degree in degrees for weight in weights_in(summands, degree)}
    dominant = [vector([weight[i] for i in circles]) for weight in weights if all([weight[i] >= 0 for i in labels])]
    values = {weight * metric * (weight + twice_rho) for weight in dominant} - {0}
    # The least integers in proportion keep the coefficients of an average short.
    common = lcm(*[int(value.denominator()) for value in values])
    scale = QQ((common, gcd(*[int(value * common) for value in values]) or 1))
    return Casimir([(scale * c, i, j) for c, i, j in terms], sorted([int(scale * value) for value in values]))
