"""Time cuEquivariance's basis of symmetric contractions, in this fresh process."""

import pickle
import sys

import cuequivariance as cue
import numpy as np
from stopwatch import timed

if __name__ == "__main__":
    source, degree, target = pickle.load(sys.stdin.buffer)
    irreps, kept = cue.Irreps("O3", source), cue.Irreps("O3", target)
    found, report = timed(lambda: cue.reduced_symmetric_tensor_product_basis(irreps, degree, keep_ir=kept))
    # Each map, by its values at enough points to tell all apart.
    points = np.random.default_rng(0).normal(size=(found.irreps.num_irreps + 5, irreps.dim))
    maps = {}
    for (_, irrep), segment in zip(found.irreps, found.segments):
        values = np.tensordot(points, segment, 1)
        for _ in range(degree - 1):
            values = np.einsum("pi,pi...->p...", points, values)
        maps[str(irrep)] = values.transpose(1, 0, 2)
    pickle.dump({**report, "points": points, "maps": maps}, sys.stdout.buffer)
