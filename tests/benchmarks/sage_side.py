"""Time this package, or MacMahonOmega, once, in this fresh process. Every cache is cold, since nothing ran before."""

import gc
import pickle
import resource
import sys
from time import perf_counter

import cases
from sage.all import ZZ, LaurentPolynomialRing
from sage.rings.polynomial.omega import MacMahonOmega

from sage_rank1 import CircleRep, clear_cache, options


def status(field):
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) for line in lines if line.startswith(field))


def timed(work):
    gc.collect()
    before = status("VmRSS")
    start = perf_counter()
    result = work()
    seconds = perf_counter() - start
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return result, {"seconds": seconds, "memory": max(status("VmHWM"), child) - before}


def expanded(series):
    return series.numerator(), series.denominator_factors()


def floor(numerator):
    """The time that Sage needs to build the answer from ready coefficients."""
    ring = numerator.parent()
    if ring.ngens() == 1:
        data = list(map(int, numerator.list()))
        return timed(lambda: ring.element_class(ring, data, check=False))[1]["seconds"]
    data = {tuple(e): int(c) for e, c in numerator.monomial_coefficients().items()}
    return timed(lambda: ring(data))[1]["seconds"]


def total(vectors):
    found, report = timed(lambda: [expanded(CircleRep(weights).hilbert_series()) for weights in vectors])
    ring = found[0][0].parent()
    lists = [list(map(int, numerator.list())) for numerator, _ in found]
    report["floor"] = timed(lambda: [ring.element_class(ring, data, check=False) for data in lists])[1]["seconds"]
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
            clear_cache()
            runs.append(timed(lambda m=m: CircleRep(weights).laurent(m))[1]["seconds"])
        times.append(min(runs))
    return {"times": times, "seconds": sum(times)}


def generators(name):
    found, report = timed(lambda: cases.diagonal(cases.GENERATORS[name]).invariants().gens())
    return {**report, "results": [sorted(tuple(map(int, f.exponents()[0])) for f in found)]}


if __name__ == "__main__":
    task, argument, options.threads = pickle.load(sys.stdin.buffer)
    pickle.dump(globals()[task](argument), sys.stdout.buffer)
