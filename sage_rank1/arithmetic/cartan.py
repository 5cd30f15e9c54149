"""Find a maximal torus, the coroots and the root systems of the compact Lie algebra that some matrices span."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.cif import CIF
from sage.rings.qqbar import QQbar
from sage.structure.element import Matrix, Vector

from ..runtime.kinds import Scalar
from .commutants import commuting_with
from .lie_algebras import are_in_span, bracket, coordinates, joint_eigenvalues, trace_form
from .root_systems import RootSystem, root_system_of


def cartan_subalgebra(algebra: Sequence[Matrix], first: Sequence[Matrix] = ()) -> list[Matrix]:
    """Return a basis of a maximal abelian subalgebra, which starts with some ``first`` elements that commute."""
    torus, centraliser = list(first), commuting_with(first, algebra)
    while len(torus) < len(centraliser):
        torus.append(next(x for x in centraliser if not torus or not are_in_span([x], torus)))
        centraliser = commuting_with(torus[-1:], centraliser)
    return torus


def _integer(number: Scalar) -> int:
    """Return an algebraic number that is known to be an integer."""
    return int(CIF(number).real().unique_integer())


def _is_positive(root: Vector) -> bool:
    """Order the roots by their frequencies, so that the coroot of an axis is a positive multiple of `i` times it."""
    first = next(c for c in root if c != 0)
    return bool((-first.imag() or first.real()) > 0)


def simple_coroots(torus: Sequence[Matrix], algebra: Sequence[Matrix]) -> tuple[Matrix, list[RootSystem]]:
    """Return the simple coroots as combinations of a maximal ``torus``, and the root systems in their order."""
    adjoint = [coordinates([bracket(h, x) for x in algebra], algebra) for h in torus]
    roots = [vector(QQbar, values) for values, _ in joint_eigenvalues(adjoint)]
    positive = [root for root in roots if root and _is_positive(root)]
    metric = (~trace_form(torus)).change_ring(QQbar)
    coroots = [2 * metric * root / (root * metric * root) for root in positive]
    # A root is simple if half the sum of the positive ones is 1 on its coroot.
    twice_rho = sum(positive)
    nodes = [i for i, coroot in enumerate(coroots) if _integer(twice_rho * coroot) == 2]
    labels = {(i, j): _integer(positive[i] * coroots[j]) for i in nodes for j in nodes}

    systems, ordered = list[RootSystem](), list[int]()
    for node in nodes:
        if node not in ordered:
            component = [node]
            for i in component:
                component += [j for j in nodes if labels[i, j] and j not in component]
            cartan = tuple([tuple([labels[i, j] for j in component]) for i in component])
            systems.append(root_system_of(cartan)._replace(first=len(ordered)))
            ordered += component
    rows = matrix(QQbar, [coroots[i] for i in ordered])
    for c in rows.list():
        c.exactify()
    return rows, systems
