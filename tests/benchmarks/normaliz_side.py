"""Time Normaliz once, in this fresh process. The request and the answer are pickles on the standard streams."""

import pickle
import re
import resource
import signal
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import PyNormaliz

# NoGradingDenom would spare a substitution afterwards, but it slows Normaliz several-fold on large weights.
SETTINGS = {
    "default": ["HilbertSeries"],
    "cyclotomic": ["HilbertSeries", "OnlyCyclotomicHilbSer", "NoQuasiPolynomial"],
    "dual": ["HilbertBasis", "DualMode"],
    "primal": ["HilbertBasis", "PrimalMode"],
}


def run(rep, setting):
    if isinstance(rep, dict):
        data = {"equations": [rep["weights"]], "congruences": [[*rep["cyclic_weights"], rep["order"]]]}
    else:
        data = {"equations": [rep], "grading": [[1] * len(rep)]}
    cone = PyNormaliz.Cone(**data)
    cone.Compute(*SETTINGS[setting])
    if setting in ("dual", "primal"):
        return sorted(map(tuple, cone.HilbertBasis()))
    return cone


def series_of(cone):
    """The numerator, the cyclotomic denominator and the unit of degree. One setting puts them only in a file."""
    with TemporaryDirectory() as folder:
        PyNormaliz.NmzWriteOutputFile(cone.cone, f"{folder}/cone")
        text = Path(f"{folder}/cone.out").read_text()
    found = re.search(r"with cyclotomic denominator:([-\d\s]*)cyclotomic denominator:([\d:\s]*)", text)
    unit = PyNormaliz.NmzResult(cone.cone, "GradingDenom")
    if not found:  # then the only factor is 1 - t
        numerator, exponents, _ = PyNormaliz.NmzResult(cone.cone, "HilbertSeries")
        return [(-1) ** len(exponents) * c for c in numerator], [(1, len(exponents))], unit
    numerator, orders = found.groups()
    powers = [(int(k), int(r)) for k, r in re.findall(r"(\d+): *(\d+)", orders)]
    return list(map(int, numerator.split())), powers, unit


if __name__ == "__main__":
    reps, setting, threads, cap = pickle.load(sys.stdin.buffer)
    PyNormaliz.NmzSetNumberOfNormalizThreads(threads)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    times, results = [], []
    for rep in reps:
        signal.alarm(cap)
        start = perf_counter()
        results.append(run(rep, setting))
        times.append(perf_counter() - start)
        signal.alarm(0)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
        results[-1] = results[-1] if isinstance(results[-1], list) else series_of(results[-1])
    pickle.dump({"seconds": sum(times), "times": times, "results": results, "memory": memory}, sys.stdout.buffer)
