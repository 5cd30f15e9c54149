"""
Generators of binary forms and of tensors, as chains.

First come the covariants of SU(2) alone, up to the order that is needed. The products of those with no invariant factor
generate each module. The finite part is taken last.

In the plane the harmonic parts are complex numbers. The generators in those and their conjugates are found as averages
by King's algorithm. For SO(2) the real generators are their real and imaginary parts. For O(2) a reflection conjugates,
so the average is the real part, once each pseudoscalar is multiplied by `i`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from operator import add

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ

from ...groups.interface import Space
from ...polynomials.action import Action
from ...polynomials.spans import Word
from ...reading.polynomials import terms_of
from ...runtime.limits import Budget, OutOfReach, option, require
from ...runtime.progress import Progress
from ..at_points import Block, ProductsAtPoints, require_room
from ..diagonal import diagonal_generators
from ..king import averaged_generators, in_a_child
from ..search import Count, Request
from . import chains
from .chains import Chain, Kind
from .classical_theory import Dimensions, top_degree
from .costs import CANDIDATE
from .evaluation import Coordinates, random_forms
from .finite_part import Map, with_finite_part
from .forms import FormSystem
from .gordan import complete
from .search import ChainSearch, Generator, in_rising_order
from .sums import ChainSum

# A generator with at most so many terms is scaled to coprime integer coefficients: of forms, and of tensors.
SHORT, SHORT_FOR_TENSORS = 2000, 100
# A search up to a degree that costs more than the first of these tries for the whole list, within the second.
WORTH_A_PROOF, TRIAL = 5.0, 10.0
# A refusal looks at so many blocks to say how far a search can go.
PLANNED = 5000


def _covariants(
    orders: Sequence[int], order: int | None, bound: int | None, progress: Progress, budget: Budget
) -> list[Generator]:
    """Return the generators under SU(2), up to an order and a degree."""
    search = ChainSearch(orders, progress, budget)
    if bound is None:
        complete(search, order)
    else:
        top = top_degree(orders, order)
        blocks: list[Block] = []
        cost, has_tried = 0.0, top is not None
        for degree in range(2, min(bound, top or bound) + 1):
            for block in search.blocks(degree, order):
                blocks.append(block)
                cost += search.cost([block])
                if cost > WORTH_A_PROOF and not has_tried:
                    has_tried = True
                    with suppress(OutOfReach):
                        whole = _covariants(orders, order, None, progress, Budget(TRIAL if degree < bound else 1))
                        return [(where, chain) for where, chain in whole if chain.degree <= bound]
                require_room(search.dimensions(block))
                require(len(blocks) * (2000 + 8 * len(block)), "a search in so many degrees", "ask for a lower degree")
                progress.advance(0)
        search.run(blocks)
    found = [(block, chain) for block, chain in search.generators() if order is None or chain.order <= order]
    return [(block, chain) for block, chain in found if bound is None or chain.degree <= bound]


def _modules(
    orders: Sequence[int],
    generators: Sequence[Generator],
    top: int,
    bound: int | None,
    progress: Progress,
    budget: Budget,
) -> list[Generator]:
    """Return generators of the covariants of each order up to ``top``, as a module over the invariants."""
    products: ProductsAtPoints[Chain] = ProductsAtPoints(
        Dimensions(orders), random_forms(orders).source, progress, budget
    )
    numbered = [(products.adopt(block, chain, chain.order > 0), block) for block, chain in generators]
    factors = [(number, block) for number, block in numbered if block[-1]]
    found: list[tuple[Word, Block]] = [((), (0,) * (len(orders) + 1))]
    for word, block in found:
        budget.spend(CANDIDATE * len(factors))
        for number, of_factor in factors:
            if block[-1] + of_factor[-1] <= top and (not word or number >= word[-1]):
                longer, total = (*word, number), tuple(map(add, block, of_factor))
                if (bound is None or sum(total[:-1]) <= bound) and (not word or longer in products.basis(total)):
                    found.append((longer, total))
    return in_rising_order((b, chains.product((products.generators[n][1], 1) for n in word)) for word, b in found)


def _maps(system: FormSystem, bound: int | None, count: Count, progress: Progress, budget: Budget) -> list[Map]:
    """Return the generators under SU(2), and then under the whole group, as chains in their slots."""
    space = system.action.space
    order = None if space.auxiliary else max([slot.part.order for slot in system.slots], default=0)
    generators = _covariants(system.orders, order, bound, progress, budget)
    ring = [(block, chain) for block, chain in generators if space.auxiliary or not chain.order]
    module = _modules(system.orders, generators, order or 0, bound, progress, budget) if system.slots else []
    if space.group.finite.size > 1:
        return with_finite_part(system, ring, module, bound, count, progress, budget)
    if space.target is None:
        return [[(None, chain)] for _, chain in ring]
    return [
        [(i, chain)] for _, chain in module for i, slot in enumerate(system.slots) if slot.part.order == chain.order
    ]


def _reach(system: FormSystem, allowed: float) -> int:
    """Return the degree up to which a search stays within a cost."""
    search = ChainSearch(system.orders, Progress("planning"), Budget())
    order = None if system.action.space.auxiliary else max([slot.part.order for slot in system.slots], default=0)
    costs = ((degree, search.cost([block])) for degree in range(2, 200) for block in search.blocks(degree, order))
    for planned, (degree, cost) in enumerate(costs):
        allowed -= cost
        if allowed < 0 or planned > PLANNED:
            return degree - 1
    return 200


def by_transvectants(request: Request) -> list[ChainSum]:
    """Return the minimal generators up to a degree or, with a proof, all of them."""
    system, bound, count = FormSystem(request.action), request.bound, request.counts.maximal
    allowed = float(option("proof_time"))
    with Progress("the search for generators") as progress:
        try:
            if system.coordinates is Coordinates.PLANE:
                maps = plane_generators(system, bound)
            else:
                maps = _maps(system, bound, count, progress, Budget(allowed) if bound is None else Budget())
        except OutOfReach as error:
            why = error.args[0] if error.args else f"within {allowed:g} s of work"
            more = "" if error.args else ", or allow a longer proof with sage_rank1.options.proof_time = <seconds>"
            refusal = NotImplementedError(
                f"no list of generators can be proven complete {why}; ask for gens(max_degree=...), "
                f"which gives all generators up to a degree{more}"
            )
            if sum(system.orders) > 2 and not system.has_means:
                refusal.add_note(f"degree {_reach(system, allowed)} is within easy reach")
            raise refusal from None
        found = sorted([ChainSum.of(system, parts) for parts in maps], key=ChainSum.degree)
        short = (SHORT_FOR_TENSORS if system.is_cartesian else SHORT) * (system.action.field is QQ)
        generic = system.generic()
        for i, f in enumerate(found):
            found[i] = f.primitive(generic) if f.size() <= short else f
            progress.advance(0, f"scaling generator {i + 1} of {len(found)}")
    return found


def plane_generators(system: FormSystem, bound: int | None) -> list[Map]:
    """Return the generators up to a degree, or all of them."""
    space, group = system.action.space, system.action.space.group.of_models()
    trivial = group.summand(0, "trivial")
    source, target = (
        tuple([s for placed in parts for s in placed.part.model]) for parts in (system.forms, system.slots)
    )
    model = Action(Space(group, source, None if space.target is None else target))
    has_reflections = group.finite.size > 1
    if has_reflections:
        ring = Action(Space(group, source))

        def search() -> list[MPolynomial]:
            invariants = averaged_generators(ring, bound, [])
            if not model.is_module:
                return invariants
            return averaged_generators(model, bound, list(map(model.embed, invariants)))

        monomials = [list(terms_of(f)) for f in in_a_child(search, model)]
    else:
        monomials = [[e] for e in diagonal_generators(model, bound)]
    # For each variable of the model: its form or slot, its weight, and whether it is a pseudoscalar.
    variables = [
        (i, a, not part.order and summand != trivial)
        for parts in (system.forms, system.slots)
        for i, (part, _, _) in enumerate(parts)
        for summand in part.model
        for a in summand.weights()[0]
    ]
    found: list[Map] = []
    for exponents in monomials:
        for exponent in sorted(exponents, reverse=True):
            powers = [(*variable, k) for variable, k in zip(variables[: model.count], exponent) if k]
            in_target = [variable for variable, k in zip(variables[model.count :], exponent[model.count :]) if k]
            slot, weight, is_odd = in_target[0] if in_target else (None, 0, False)
            left, right, scalar = (
                chains.product([(chains.form(i, abs(a)), k) for i, a, _, k in powers if (a > 0) - (a < 0) == sign])
                for sign in (1, -1, 0)
            )
            if weight < 0 or (not weight and not has_reflections and right.key < left.key):
                continue  # the conjugate monomial stands for this one
            if has_reflections:
                pseudoscalars = is_odd + sum([k for _, _, odd, k in powers if odd])
                turns = [pseudoscalars % 2]
            else:
                is_real = not weight and left is right
                turns = [0] if is_real else [0, 1]
            for turn in turns:
                turned: Chain = chains.made(Kind.TURN, (), [left]) if turn else left
                contracted = chains.transvectant(turned, right, right.order)
                found.append([(slot, chains.product([(contracted, 1), (scalar, 1)]))])
            break
    return found
