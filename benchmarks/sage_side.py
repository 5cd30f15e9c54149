"""Time this package, or MacMahonOmega, in this fresh process."""

import gc
import pickle
import sys
from operator import itemgetter

import cases
import numpy as np
from sage.all import QQ, ZZ, CyclotomicField, LaurentPolynomialRing, MatrixGroup, lcm
from sage.rings.polynomial.omega import MacMahonOmega
from stopwatch import again, timed

from sage_rank1 import CircleRep, HarmonicRep, MatrixRep, clear_cache, count_operators, options
from sage_rank1.arithmetic.cyclotomic import UCF
from sage_rank1.modules.algebra import InvariantAlgebra


def empty_caches():
    clear_cache()
    CircleRep._clear_cache_()
    InvariantAlgebra._clear_cache_()


def expanded(series):
    return series.numerator(), series.denominator_factors()


def floor(numerator):
    """The time that Sage needs to build the answer from ready coefficients."""
    ring = numerator.parent()
    if ring.ngens() == 1:
        data = list(map(int, numerator.list()))
        return timed(lambda: ring.element_class(ring, data, check=False))[1]["first"]
    data = {tuple(e): int(c) for e, c in numerator.monomial_coefficients().items()}
    return timed(lambda: ring(data))[1]["first"]


def total(vectors):
    def work():
        return [expanded(cases.diagonal_rep(weights).hilbert_series()) for weights in vectors]

    found, report = timed(work)
    report["again"] = again(report, work, empty_caches)
    ring = found[0][0].parent()
    lists = [list(map(int, numerator.list())) for numerator, _ in found]
    report["floor"] = again({"first": 0}, lambda: [ring.element_class(ring, data, check=False) for data in lists])
    report["results"] = [(data, [(int(k), int(r)) for k, r in factors]) for data, (_, factors) in zip(lists, found)]
    return report


def series(name):
    (numerator, _), report = timed(lambda: expanded(cases.SERIES[name][0]()))
    return {**report, "floor": floor(numerator), "terms": int(numerator.number_of_terms())}


def omega(weights):
    ring = LaurentPolynomialRing(ZZ, ["z", *(f"t{i + 1}" for i in range(len(weights)))])
    z, *t = ring.gens()
    factors = [1 - x * z**a for x, a in zip(t, weights)]
    (whole, positive), report = timed(lambda: [MacMahonOmega(z, z**shift, factors) for shift in (0, -1)])
    H = CircleRep(weights).hilbert_series("max")
    field = H.parent().fraction_field()
    (a, b), (c, d) = ((field(str(f.unit())), field.prod(field(str(p)) ** -r for p, r in f)) for f in (whole, positive))
    return {**report, "equal": bool(a / b - c / d == H.rational_function())}


def laurent(name):
    """These calls are so short that the best of several is taken, with the cache emptied each time."""
    weights, times = cases.LAURENT[name], []
    for m in range(len(weights) - 1):
        runs = []
        for _ in range(7):
            empty_caches()
            runs.append(timed(lambda m=m: CircleRep(weights).laurent(m))[1]["first"])
        times.append(min(runs))
    return {"times": times, "first": sum(times)}


def far(case):
    found, report = timed(lambda: cases.dimension(case))
    return {**report, "count": int(found)}


def low(request):
    weights, degree = cases.LOW[request[0]]
    found, report = timed(lambda: CircleRep(weights).hilbert_function(degree, algorithm=request[1]))
    return {**report, "count": int(found)}


def dedekind(name):
    """The slowest of the coefficients up to 10, each with the caches emptied."""
    return max(
        (empty_caches() or timed(lambda m=m: cases.DEDEKIND[name](m))[1] for m in range(10, -1, -1)),
        key=itemgetter("first"),
    )


def large(name):
    found, report = timed(cases.LARGE[name])
    return {**report, "value": str(found)}


def growth(request):
    return timed(lambda: cases.GROWTH[request[0]](request[1]))[1]


def generators(name):
    found, report = timed(lambda: cases.diagonal(cases.GENERATORS[name]).invariants().gens())
    return {**report, "results": [sorted(tuple(map(int, f.exponents()[0])) for f in found)]}


def chains(request):
    name, is_proof = request
    algebra, top, *_ = cases.CHAINS[name]
    found, report = timed(lambda: algebra().gens(None if is_proof else top))
    return {**report, "count": len(found)}


def batch(size):
    R, matrices = cases.elasticity(), np.random.default_rng(0).normal(size=(size, 6, 6))
    tensors = R.representation().from_voigt(matrices + matrices.transpose(0, 2, 1))
    R.gens()
    return timed(lambda: R.gens_at(tensors))[1]


def product(name):
    return timed(lambda: expanded(cases.PRODUCTS[name][0]().hilbert_series()))[1]


def low_degrees(name):
    return timed(cases.LOW_DEGREES[name][0])[1]


def physics(name):
    return timed(cases.PHYSICS[name][0])[1]


def lie(name):
    return timed(cases.LIE[name][0])[1]


def volume(name):
    return timed(cases.VOLUMES[name][0])[1]


def contents(dimension):
    found, report = timed(lambda: count_operators(cases.standard_model(), dimension, by_content=True))
    names = [name.replace("_bar", "*").replace("_", "") for name in found.parent().variable_names()]
    terms = found.monomial_coefficients().items()
    return {**report, "terms": {frozenset((x, int(k)) for x, k in zip(names, e) if k): int(c) for e, c in terms}}


def basis(name):
    found, report = timed(cases.BASES[name][0])
    return {**report, "count": len(found)}


def shell(name):
    return timed(lambda: expanded(cases.SHELLS[name][0]().onshell().hilbert_series()))[1]


def contraction(request):
    source, degree, target, points = request

    def work():
        B = HarmonicRep(source).covariants(target).basis_array(degree)
        return B, B.tensor()

    (B, _), report = timed(work)
    return {**report, "values": None if points is None else B(points), "count": len(B)}


def evaluation(request):
    top, degree, target, count = request
    B = HarmonicRep(cases.irreps(top)).covariants(target).basis_array(degree)
    tensor, points = B.tensor(), np.random.default_rng(0).normal(size=(count, (top + 1) ** 2))
    own, report = timed(lambda: B(points))

    def by_einsum():
        """The best order found: the outer powers of a block of points, and then one matrix product."""
        parts = []
        for block in np.array_split(points, count // 1000):
            powers = block
            for _ in range(degree - 1):
                powers = np.einsum("pi,pj->pij", powers, block).reshape(len(block), -1)
            parts.append(np.einsum("pi,nwi->pnw", powers, tensor.reshape(*tensor.shape[:2], -1), optimize=True))
        return np.concatenate(parts)

    theirs, peer = timed(by_einsum)
    return {**report, "peer": peer["first"], "equal": bool(np.allclose(own, theirs))}


def gradients(size):
    R, matrices = cases.elasticity(), np.random.default_rng(0).normal(size=(size, 6, 6))
    tensors = R.representation().from_voigt(matrices + matrices.transpose(0, 2, 1))
    R.gens_at(tensors[:10])
    return {**timed(lambda: R.gradients_at(tensors))[1], "values": timed(lambda: R.gens_at(tensors))[1]["first"]}


def finite(request):
    """Both sides start from the same matrices over one number field, with GAP running."""
    name, is_ours, is_series = request
    given = cases.finite_matrices(name)
    conductor = lcm([UCF(c).conductor() for m in given for c in m.list()])
    matrices = [m.change_ring(CyclotomicField(conductor) if conductor > 1 else QQ) for m in given]
    MatrixGroup([[[-1]]]).order()
    empty_caches()
    if is_series:
        found, report = timed(
            lambda: (
                MatrixRep(matrices).hilbert_series()
                if is_ours
                else MatrixGroup(matrices).molien_series(return_series=False)
            )
        )
        found = found.rational_function() if is_ours else found
        t = QQ[["t"]].gen().add_bigoh(40)
        return {
            **report,
            "result": [int(QQ(c)) for c in (found.numerator()(t) / found.denominator()(t)).padded_list(40)],
        }
    found, report = timed(
        lambda: MatrixRep(matrices).invariants().gens() if is_ours else MatrixGroup(matrices).invariant_generators()
    )
    return {**report, "result": sorted(int(f.degree()) for f in found)}


if __name__ == "__main__":
    task, argument, options.threads = pickle.load(sys.stdin.buffer)
    gc.collect()  # Sage's import leaves a full collection due, which takes 60 ms wherever it falls
    pickle.dump(globals()[task](argument), sys.stdout.buffer)
