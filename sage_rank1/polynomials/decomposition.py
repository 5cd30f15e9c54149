"""The change from a representation's own coordinates to the standard ones of its irreducible parts."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, diagonal_matrix, identity_matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..arithmetic.cyclotomic import UCF, cyclotomic, universal
from ..arithmetic.intertwiners import intertwiners
from ..arithmetic.radicals import radical
from ..groups.interface import Group
from ..groups.summand import Summand
from ..runtime.limits import approximately, require
from ..runtime.progress import steps


def _operators(group: Group, summand: Summand) -> list[Matrix]:
    """Return matrices that generate the action. The identity is there for a trivial group."""
    finite = [summand.finite_matrix(f) for f in group.finite.few_generators()]
    return [*summand.in_group_basis().lie_algebra(), *finite, identity_matrix(QQ, summand.dimension())]


def _of_summand(group: Group, summand: Summand) -> tuple[list[Summand], Matrix]:
    irreducibles = group.irreducibles_in(summand)
    if list(irreducibles) == [summand]:
        return [summand], identity_matrix(UCF, summand.dimension())
    source = _operators(group, summand.unscaled())
    maps = [(part, x) for part in irreducibles for x in intertwiners(source, _operators(group, part))]
    change = matrix([row for _, x in maps for row in universal(x)])
    if summand.scales():
        change *= diagonal_matrix([cyclotomic(radical(square)) for square in summand.scales()])
    return [part for part, _ in maps], change


def decomposition(group: Group, summands: Sequence[Summand]) -> tuple[list[list[Summand]], Matrix]:
    """Return the irreducible parts of each summand, and the matrix that takes all coordinates to theirs."""
    size = sum([summand.dimension() for summand in summands])
    require(200 * size**2, f"a matrix of size {approximately(size)}", "ask for multiplicity(W)")
    split = {s: _of_summand(group, s) for s in steps(dict.fromkeys([s.even() for s in summands]), "decomposing")}
    blocks = [split[summand.even()][1] for summand in summands] or [matrix(UCF, 0, 0)]
    return [split[s.even()][0] for s in summands], block_diagonal_matrix(blocks, subdivide=False, sparse=False)
