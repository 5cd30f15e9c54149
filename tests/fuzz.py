"""
Seeded random questions across the kinds of group, grading, fugacity, parity and shell, against the counting oracles.

``make fuzz`` runs this. Its arguments are the number of questions and the first seed; a wrong answer prints its seed.
"""

import sys
from collections import Counter
from functools import cache, partial
from itertools import count, product
from math import prod
from random import Random
from time import perf_counter
from typing import NamedTuple

import any_degrees
import spellings
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import laurent_at_one, matrix_average, terms, weight_counts
from sage.all import QQ, PowerSeriesRing, WeylCharacterRing
from samples import GROUPS, group, has_small_shell, random_representation

from sage_rank1 import (
    CircleRep,
    DiagonalRep,
    HarmonicRep,
    LieRep,
    MatrixRep,
    PointGroup,
    SO3Rep,
    SU2Rep,
    TooLargeError,
    clear_cache,
    options,
)

# Degrees stay below this, and a case has so many seconds.
BELOW, SECONDS = 6, 20
# A closed form is asked for up to this dimension of V.
SMALL = 9


class Factor(NamedTuple):
    """A group: how to draw a label, its summand and its weights; its positive roots; and the order of each circle."""

    label: object
    summand: object
    weights: object
    roots: list
    orders: tuple


@cache
def ring(kind):
    return WeylCharacterRing(kind, style="coroots")


def dynkin(kind, weight):
    return tuple(int(weight.inner_product(coroot)) for coroot in ring(kind).space().simple_coroots())


def simple(kind, labels):
    def weights(label):
        return [dynkin(kind, w) for w, r in ring(kind)(label).weight_multiplicities().items() for _ in range(r)]

    roots = [dynkin(kind, root) for root in ring(kind).space().positive_roots()]
    return Factor(
        lambda rng: rng.choice(labels), lambda a: LieRep(kind, [a]), cache(weights), roots, (0,) * len(roots[0])
    )


@cache
def factors():
    circle = Factor(lambda rng: rng.randint(-3, 3), lambda a: CircleRep([a]), lambda a: [(a,)], [], (0,))
    return [
        *[circle] * 5,
        *[
            Factor(
                lambda rng: rng.randint(0, 2),
                lambda d: SU2Rep([d]),
                lambda d: [(a,) for a in range(-d, d + 1, 2)],
                [(2,)],
                (0,),
            )
        ]
        * 3,
        Factor(
            lambda rng: rng.randint(0, 1),
            lambda j: SO3Rep([j]),
            lambda j: [(a,) for a in range(-j, j + 1)],
            [(1,)],
            (0,),
        ),
        Factor(
            lambda rng: (rng.randint(-2, 2), rng.randrange(3)),
            lambda a: DiagonalRep(a[:1], [(3, a[1:])]),
            lambda a: [a],
            [],
            (0, 3),
        ),
        Factor(
            lambda rng: (k := rng.randint(-1, 1), k - rng.randint(0, 2)),
            lambda a: LieRep("U(2)", [a]),
            lambda a: [(k, sum(a) - k) for k in range(a[1], a[0] + 1)],
            [(1, -1)],
            (0, 0),
        ),
        simple("A2", [(0, 0), (1, 0), (0, 1), (1, 0), (0, 1), (2, 0), (1, 1)]),
        simple("A3", [(0, 0, 0), (1, 0, 0), (0, 0, 1), (0, 1, 0)]),
        simple("B2", [(0, 0), (1, 0), (0, 1)]),
        simple("G2", [(0, 0), (1, 0)]),
    ]


def by_weights(rng):
    """A product of groups, counted by its weights and Weyl's factor."""
    chosen = rng.choices(factors(), k=rng.choice([1, 2, 2, 3]))
    orders = sum([factor.orders for factor in chosen], ())

    def summand():
        labels = [factor.label(rng) for factor in chosen]
        first, *others = [factor.summand(label) for factor, label in zip(chosen, labels)]
        weights = [sum(own, ()) for own in product(*[factor.weights(label) for factor, label in zip(chosen, labels)])]
        return first.outer_tensor(*others), weights

    parts = [summand() for _ in range(rng.randint(1, 5))]
    on_shell = rng.random() < 0.2
    while sum(len(own) for _, own in parts) > (8 if on_shell else 14) and len(parts) > 1:
        parts.pop()
    V, weights = sum(own for own, _ in parts), [own for _, own in parts]
    if V.dimension() > (8 if on_shell else 14) or len(orders) > 5:
        return None
    roots, start = [], 0
    for factor in chosen:
        roots += [(0,) * start + root + (0,) * (len(orders) - start - len(root)) for root in factor.roots]
        start += len(factor.orders)
    signed, zero = rng.random() < 0.3, (0,) * len(orders)
    odd = [] if on_shell or rng.random() < 0.6 else [i for i in range(len(parts)) if rng.random() < 0.5]
    grades, charges = rng.choice([(1, 0), (1, 0), (1, 0), (2, 0), (1, 1), (1, 2), (2, 1)])
    degrees = [
        (rng.randint(1, 2), *[rng.randint(0, 1)] * (grades - 1), *[rng.randint(-1, 1) for _ in range(charges)])
        for _ in parts
    ]
    fugacities = {name: [own[grades + i] for own in degrees] for i, name in enumerate("xy"[:charges])} or None
    columns = [
        (a, degree, i in odd and (-1 if signed else 1))
        for i, (own, degree) in enumerate(zip(weights, degrees))
        for a in own
    ]
    if on_shell:
        if V.space.group.acting_dimension(V.space.summands) < V.group().dimension() or not is_regular(V):
            return None
        moment = (3, *[1] * (grades - 1), *[0] * charges)
        degrees += [tuple(m - k for m, k in zip(moment, own)) for own in degrees]
        columns += [(tuple(-k for k in a), tuple(m - k for m, k in zip(moment, own)), 0) for a, own, _ in columns]
        adjoint = [*roots, *[tuple(-k for k in a) for a in roots], *[zero] * orders.count(0)]
        columns += [(a, moment, -1) for a in adjoint]
    M = V.onshell() if on_shell else V.odd(odd).invariants()
    target = [zero]
    if rng.random() < 0.4:
        W, target = summand()
        M = (M if on_shell else V.odd(odd)).covariants(W)
    signs = {sign for _, _, sign in columns if sign} or {1}
    places = [i for i, column in enumerate(columns) if column[2]]
    counts = weight_counts(
        [a for a, _, _ in columns], [(sum(d[:grades]), *d) for _, d, _ in columns], BELOW, places, *signs
    )
    weyl = Counter(target)
    for root in roots:
        weyl.subtract({tuple(a + b for a, b in zip(e, root)): c for e, c in weyl.items()})
    wanted = Counter()
    for e, c in weyl.items():
        wanted[tuple(a % n if n else a for a, n in zip(e, orders))] += c
    expected = Counter()
    for (degree, weight), c in counts.items():
        expected[degree[1:]] += c * wanted[tuple(a % n if n else a for a, n in zip(weight, orders))]
    grading = [own[0] if grades == 1 else own[:grades] for own in degrees]
    return M, grading, fugacities, signed, expected


def is_regular(V):
    """Whether Koszul's formula is the oracle. The tests check this decision against Groebner bases."""
    return V.space.group.knows_shell(V.space.summands) and (
        V.space.group.rank > 1 or V.dimension() > 1 and not has_small_shell(V)
    )


def by_matrices(rng):
    """A group of rank 1 with a finite part, by the average of its matrices."""
    G, on_shell = group(rng.choice(list(GROUPS))), rng.random() < 0.25
    V, W = (
        random_representation(G, rng, 4 if on_shell else 6),
        random_representation(G, rng, 4) if rng.random() < 0.4 else None,
    )
    if on_shell and has_small_shell(V):
        return None
    size = len(V.summands())
    degrees = (
        [(1,)] * size + [(2,)] * size
        if on_shell
        else [(rng.randint(1, 2), *[rng.randint(0, 1)] * (size % 2)) for _ in range(size)]
    )
    expected = matrix_average(V.cotangent_lift() if on_shell else V, degrees, BELOW, W, on_shell)
    M = V.onshell() if on_shell else V.invariants()
    M = M if W is None else (M if on_shell else V).covariants(W)
    return M, [own if len(own) > 1 else own[0] for own in degrees], None, False, expected


@cache
def elements(name):
    G = PointGroup(name)
    found = [G.one()]
    for g in found:
        found += [h for h in {g * f for f in G.topological_generators()} if h not in found]
    return found


@cache
def blocks(name, irrep):
    V = HarmonicRep(irrep, PointGroup(name))
    return [V.matrix(g).charpoly().reverse() for g in elements(name)]


def by_molien(rng):
    """A finite group on harmonics, or by its matrices, from Molien's formula."""
    name = rng.choice(["2/m", "mm2", "-4", "32", "3m", "4mm", "-6m2", "23", "-43m"])
    irreps = [f"{rng.randint(0, 2)}{rng.choice('eo')}" for _ in range(rng.randint(1, 3))]
    parts = [HarmonicRep(irrep, PointGroup(name)) for irrep in irreps]
    if rng.random() < 0.2:
        irreps, V = irreps[:1], MatrixRep([parts[0].matrix(g) for g in PointGroup(name).topological_generators()])
    else:
        V = sum(parts)
    grading, odd = [rng.randint(1, 2) for _ in irreps], [i for i in range(len(irreps)) if rng.random() < 0.3]
    t = PowerSeriesRing(blocks(name, irreps[0])[0].base_ring(), "t", default_prec=BELOW).gen()
    total = sum(
        prod(f(-(t**d)) if i in odd else 1 / f(t**d) for i, (f, d) in enumerate(zip(own, grading)))
        for own in zip(*[blocks(name, irrep) for irrep in irreps])
    )
    expected = {(d,): QQ(total[d]) / len(elements(name)) for d in range(BELOW)}
    return V.odd(odd).invariants(), grading, None, False, expected


def questions(rng, M, grading, fugacities, signed, expected):
    """Iterate over a name, an answer and the right one."""
    grades = len(grading[0]) if isinstance(grading[0], tuple) else 1
    expected = {e: c for e, c in expected.items() if c}
    degrees = [d for d in product(range(BELOW), repeat=grades) if sum(d) < BELOW]
    plain = {d: sum(c for e, c in expected.items() if e[:grades] == d) for d in degrees}
    for d in rng.sample(degrees, 4):
        yield "hilbert_function", M.hilbert_function(d, grading, signed), plain[d]
    d = rng.choice(degrees[-3:])
    is_small = M.representation().dimension() <= SMALL
    for name in [
        "truncation",
        "quadrature",
        "flattening",
        *["reciprocity", "vertices", "waves", "multisection"] * is_small,
    ]:
        try:
            found = M.hilbert_function(d, grading, signed, name)
        except ValueError as error:
            if "that applies here" in str(error) or isinstance(error, TooLargeError):
                continue
            raise
        yield name, found, plain[d]
    H = M.hilbert_series(grading, False, fugacities, signed)
    if fugacities:
        for d in rng.sample(degrees, 4):
            yield "fugacities", terms(H[d]), {e[grades:]: c for e, c in expected.items() if e[:grades] == d}
    else:
        yield "series", terms(H.series(BELOW)), expected
    if is_small and grades == 1:
        H = M.hilbert_series(grading, signed=signed)
        yield "closed form", H.coefficients(BELOW), [plain[d] for d in degrees]
        if not signed and H.denominator().degree() < 300:
            clear_cache()
            gammas, m = laurent_at_one(H.rational_function(), -M.delta(), 3), rng.randrange(3)
            yield "laurent", M.laurent(m, grading), gammas[m]
            yield "far coefficient", M.hilbert_function(301, grading), H.coefficients(302)[-1]
            if "on-shell" not in repr(M).lower() and len(grading) < 4:
                symbols = QQ["a, b, c"].gens()[: len(grading)]
                yield "symbolic degrees", M.laurent(m, symbols)(*(grading + [0, 0])[:3]), gammas[m]


def in_any_degrees(rng):
    """Iterate over questions in degrees that are 0, negative or no integers, for a group in any of its spellings."""
    on_shell, count = rng.random() < 0.3, rng.randint(1, 3)
    if (kind := rng.random()) < 0.5:
        listed = spellings.of_forms([rng.randint(0, 3 - on_shell) for _ in range(min(count, 3 - on_shell))])
    elif kind < 0.8:
        listed = spellings.of_weights([rng.randint(-3, 3) for _ in range(count)])
    else:
        on_shell, labels = False, rng.choices([(1, 0), (0, 1), (1, 0), (0, 1), (2, 0)], k=count + 1)
        listed = {name: partial(LieRep, name, labels) for name in ("SU(3)", "A2")}
    model, V = next(iter(listed.values()))(), rng.choice(list(listed.values()))()
    M, model = [own.onshell() if on_shell else own.invariants() for own in (V, model)]
    return any_degrees.questions(rng, M, model, on_shell)


def main(goal=100_000, first=0):
    options.progress, options.threads = False, 1
    asked, faults, start = Counter(), Counter(), perf_counter()
    for seed in count(first):
        if asked.total() >= goal:
            break
        rng = Random(seed)
        try:
            alarm(SECONDS)
            draw = rng.choices([by_weights, by_matrices, by_molien, None], [30, 2, 2, 10])[0]
            case = draw(rng) if draw else ()
            for name, found, right in in_any_degrees(rng) if not draw else questions(rng, *case) if case else ():
                asked[name] += 1
                if found != right:
                    faults["wrong"] += 1
                    print(f"seed {seed}, {name}: {found} and not {right}, for {case[:4]}", flush=True)
        except (Exception, AlarmInterrupt) as error:
            kind = {TooLargeError: "refused", AlarmInterrupt: "slow"}.get(type(error), "failed")
            faults[kind] += 1
            print(f"seed {seed} {kind}: {error!r:.200}", flush=True)
        finally:
            cancel_alarm()
    print(f"{asked.total()} questions on {seed - first} seeds in {perf_counter() - start:.0f} s: {dict(asked)}")
    print("Faults:", dict(faults) or "none")
    return int(bool(faults["wrong"] or faults["failed"]))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
