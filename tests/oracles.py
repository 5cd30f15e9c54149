"""Expected values by plain counting and by averaging matrices. Nothing here shares code with the engine."""

import json
from collections import Counter
from functools import cache
from itertools import product
from math import lcm
from operator import mul
from pathlib import Path

from sage.all import (
    GF,
    QQ,
    ZZ,
    E,
    LaurentSeriesRing,
    PowerSeriesRing,
    diagonal_matrix,
    identity_matrix,
    is_prime,
    matrix,
)

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parent.parent
PUBLISHED = {case["id"]: case for case in json.loads((DATA / "published.json").read_text())["cases"]}
FAR = {case["id"]: case for case in json.loads((DATA / "far.json").read_text())["cases"]}


def count_monomials(weights, degrees, target, below):
    """Count the monomials of weight ``target`` by multidegree, below a total degree."""
    degrees = [d if isinstance(d, tuple) else (d,) for d in degrees]
    most = max(map(abs, weights), default=0) * below + abs(target)
    counts = Counter({((0,) * len(degrees[0]) if degrees else (0,), 0): 1})
    for a, degree in zip(weights, degrees):
        longer = Counter()
        for (exponent, weight), count in counts.items():
            for k in range(below if any(degree) else most + 1):
                new = tuple(e + k * d for e, d in zip(exponent, degree))
                if sum(new) >= below:
                    break
                longer[new, weight + k * a] += count
        counts = longer
    return {exponent: count for (exponent, weight), count in counts.items() if weight == target}


def circle_coefficients(weights, target, length):
    counts = count_monomials(weights, [1] * len(weights), target, length)
    return [counts.get((d,), 0) for d in range(length)]


def binary_form_coefficients(degrees, order, length):
    """Cayley and Sylvester: covariants of one order are the difference of two weight spaces."""
    weights = [a for d in degrees for a in range(-d, d + 1, 2)]
    return [a - b for a, b in zip(*(circle_coefficients(weights, w, length) for w in (order, order + 2)))]


def terms(series):
    """The coefficients of a power series or polynomial, by tuple."""
    found = series.monomial_coefficients().items()
    return {tuple(e) if hasattr(e, "__len__") else (e,): c for e, c in found if c}


def laurent_at_one(function, low, count):
    """Expand a Sage fraction in u = 1 - t."""
    u = LaurentSeriesRing(QQ, "u", default_prec=count + 60).gen()
    expansion = function.numerator()(1 - u) / function.denominator()(1 - u)
    return [expansion[low + m] for m in range(count)]


@cache
def _prime_field(order):
    p = next(p for p in range(2**40 // order * order + 1, 2**41, order) if is_prime(p))
    return GF(p), GF(p).multiplicative_generator() ** ((p - 1) // order)


def _reduced(matrix, order):
    field, root = _prime_field(order)

    def number(x):
        x = x.to_cyclotomic_field()
        return field(x.polynomial().change_ring(field)(root ** (order // x.parent().zeta_order() * _step(x))))

    return matrix.apply_map(number, field).dense_matrix()


def _step(x):
    # The field of an odd conductor n also holds the roots of order 2n.
    return x.parent().zeta_order() // x.parent().gen().multiplicative_order()


def matrix_average(V, degrees, below, target=None, shell=False):
    """
    Average Molien's formula over a finite subgroup, large enough to be exact below a total degree.

    ``degrees`` has a tuple for each summand. For SU(2) the subgroup lies in the torus, with Weyl's factor. With
    ``shell``, V is a cotangent lift and the Koszul factor is taken. The sum is computed modulo a large prime.
    """
    G = V.group()
    sizes = [summand.dimension() for summand in V.summands()]
    top = max([1, *map(abs, V.weights())]) * below + max([0, *map(abs, target.weights() if target is not None else [])])
    n = 4 * (top // 4 + 2)
    kind = type(G).__name__
    z = E(n)
    if kind.startswith("SU2"):
        turn, root = G([[z, 0], [0, ~z]]), 2
    elif G.dimension() == 3:
        c, s = (z + ~z) / 2, (z - ~z) / 2 / E(4)
        turn, root = G([[c, -s, 0], [s, c, 0], [0, 0, 1]]), 1
    else:
        turn, root = G(z), 0
    finite = [G.one()]
    for g in finite:
        finite += [h for h in {g * f for f in G.topological_generators()[2 if root else 1 :]} if h not in finite]
    order = lcm(n, int(G.finite_group().exponent()))
    field, zeta = _prime_field(order)
    zeta **= order // n
    ring = PowerSeriesRing(field, len(degrees[0]) + 1, "t", default_prec=below)
    polynomials = ring._poly_ring()
    t = [polynomials.monomial(*degree, 0) for degree in degrees]
    moving = next((i for i, summand in enumerate(V.summands()) if any(summand.weights())), None)
    total = ring(0)
    spaces = [V, V if target is None else target]
    turns = [_reduced(U.matrix(turn), order) for U in spaces]
    for f, k in product(finite, range(n)):
        if not k:
            m, w = (_reduced(U.matrix(f), order) for U in spaces)
            sign = 1 if root or f * turn == turn * f else -1
        m, w = turns[0] * m, turns[1] * w
        x = zeta ** ((k + 1) * root)
        numerator = polynomials((1 if target is None else (~w).trace()) * (1 - x if root else 1))
        if shell and moving is not None:
            mu = t[moving] * t[moving + len(sizes) // 2]
            numerator *= (1 - mu) * (1 - mu * x) * (1 - mu / x) if root else 1 - sign * mu
        denominator, start = polynomials(1), 0
        for size, variable in zip(sizes, t):
            block = m.submatrix(start, start, size, size) if size else identity_matrix(field, 0)
            denominator *= block.charpoly().reverse()(variable)
            start += size
        total += ring(numerator) / ring(denominator).add_bigoh(below)
    return {e[:-1]: ZZ(c) for e, c in terms(total.add_bigoh(below) / (n * len(finite))).items()}


LITERATURE = {case["id"]: case for case in json.loads((DATA / "literature.json").read_text())["cases"]}


def weight_counts(columns, degrees, below, odd=(), sign=1):
    """Count monomials by degree and weight, which are tuples. The first entry of a degree is positive."""
    counts = Counter({((0,) * len(degrees[0]), (0,) * len(columns[0])): 1})
    for i, (column, degree) in enumerate(zip(columns, degrees)):
        longer = Counter()
        for (exponent, weight), count in counts.items():
            for k in range(min((below - 1 - exponent[0]) // degree[0], 1 if i in odd else below) + 1):
                key = tuple(tuple(a + k * b for a, b in zip(*pair)) for pair in ((exponent, degree), (weight, column)))
                longer[key] += count * (sign if i in odd else 1) ** k
        counts = longer
    return counts


def highest_weights(counts, target, simple=()):
    """The multiplicity of one highest weight in each degree; ``simple`` lists the places of the factors SU(2)."""
    found = Counter()
    for raised in product((0, 1), repeat=len(simple)):
        weight = list(target)
        for i, k in zip(simple, raised):
            weight[i] += 2 * k
        for (exponent, own), count in counts.items():
            found[exponent] += count * (-1) ** sum(raised) * (list(own) == weight)
    return {exponent: count for exponent, count in found.items() if count}


def coset_average(weights, roots, cosets, below):
    """
    The dimensions of the invariants of any compact group, as a mean over roots of unity modulo a prime.

    The basis vectors have these ``weights``, and the matrices ``roots`` span the positive root spaces. Each of the
    matrices ``cosets`` keeps the torus and that span. The mean of ``z f`` is taken over the whole torus.
    """
    # No weight of a term reaches this order.
    largest = max(abs(a) for weight in weights for a in weight)
    heights = [abs(a - b) for m in roots for i, j in m.nonzero_positions()[:1] for a, b in zip(weights[i], weights[j])]
    field, root = _prime_field(order := largest * (below - 1) + sum(heights) + 1)
    roots, cosets = ([m.change_ring(field) for m in listed] for listed in (roots, cosets))
    span, ring = matrix(field, [m.list() for m in roots]), PowerSeriesRing(field, "t", default_prec=below)
    points, total = list(product(range(order), repeat=len(weights[0]))), 0
    for f, point in product(cosets, points):
        g = diagonal_matrix(field, [root ** sum(map(mul, weight, point)) for weight in weights], sparse=False) * f
        on_roots = span.solve_left(matrix(field, [(g * m * ~g).list() for m in roots]))
        total += (1 - on_roots).det() / ring(g.charpoly().reverse())
    return [ZZ(total[d] / len(points) / len(cosets)) for d in range(below)]
