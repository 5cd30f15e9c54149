"""
The one table of the methods for generators. The default is the first row that applies, and ``algorithm=`` names a row.

Averaging is linear over the invariants, so restriction to the shell is onto: a generator there has the degree of one
off shell. Where chains prove that list complete, a search up to its top is complete too. Otherwise ``completeness.py``
looks for a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..polynomials.action import Action
from ..polynomials.averages.expansions import TermArrays
from ..polynomials.monomials import CHEAPER
from ..runtime.limits import Budget
from ..runtime.processes import isolated
from .completeness import proven_generators
from .diagonal import by_monomials
from .king import by_king
from .presentation import Finder, Presentation
from .search import Counts, Proven, Request, Search
from .transvectants import ChainPresentation, by_transvectants, form_system


def _by_linear_algebra(request: Request) -> list[TermArrays]:
    """Search degree by degree, or say that no proof is within reach."""
    action, bound = request.action, request.bound
    search, odd = Search(action, request.counts), int(action.is_odd.sum())
    if 0 < odd == action.count - 2 * action.space.auxiliary:  # an exterior algebra ends in that degree
        bound = odd if bound is None else min(odd, bound)
    degrees = request.degrees() if bound is None else range(bound + 1)
    if degrees is None:
        return proven_generators(search)
    run = partial(search.up_to, max(degrees, default=-1), Budget(), degrees)
    return isolated(run, "the search for generators", CHEAPER) if action.space.moving_pairs() else run()


def _has_forms(action: Action) -> bool:
    return form_system(action) is not None


def _is_diagonal(action: Action) -> bool:
    return action.congruences is not None


def _has_diagonal_torus(action: Action) -> bool:
    """Return whether the identity component is a torus, and the coordinates are its weight vectors."""
    return not action.group.simple and all(action.has_weight_basis)


class GeneratorMethod(NamedTuple):
    """A method by the name that users give. Its ``presentation`` finds the relations among what it returns."""

    name: str
    applies: Callable[[Action], bool]
    find: Finder
    presentation: type[Presentation] = Presentation
    takes_odd_summands: bool = False


METHODS = (
    GeneratorMethod("transvectants", _has_forms, by_transvectants, ChainPresentation),
    GeneratorMethod("monomials", _is_diagonal, by_monomials),
    GeneratorMethod("king", _has_diagonal_torus, by_king),
    GeneratorMethod("linear_algebra", lambda _: True, _by_linear_algebra, takes_odd_summands=True),
)


def _methods_for(action: Action) -> list[GeneratorMethod]:
    """Return the rows that apply."""
    has_odd = action.space.has_odd()
    return [method for method in METHODS if (method.takes_odd_summands or not has_odd) and method.applies(action)]


def _degrees_of_a_model(action: Action, counts: Counts) -> Sequence[int] | None:
    """Return the degrees of the generators off shell, or in other coordinates, if a better method proves those."""
    off_shell = action.space._replace(on_shell=False)
    model = off_shell if _has_forms(Action(off_shell)) else action.group.simpler(action.space)
    if model is None:
        return None
    ring = model._replace(target=None)
    algebra = None if model.target is None else presentation_of(Action(ring), counts.of(ring))
    try:
        return sorted(set(presentation_of(Action(model), counts.of(model), algebra).degrees()))
    except NotImplementedError as error:  # its note on what is within reach holds only for that method
        raise NotImplementedError(*error.args) from None


def presentation_of(
    action: Action, counts: Counts, algebra: Presentation | None = None, proven: Proven | None = None
) -> Presentation:
    """Return the generators and relations of a space; for a module, ``algebra`` has those of its invariants."""
    methods = _methods_for(action)
    finders = {method.name: method.find for method in methods}
    proven = proven or partial(_degrees_of_a_model, action, counts)
    return methods[0].presentation(action, counts, finders, proven, algebra)
