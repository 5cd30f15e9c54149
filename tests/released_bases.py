"""Seeded calls of ``basis``, whose order the manual fixes. ``python released_bases.py`` prints a digest of each."""

import json
from hashlib import sha256
from random import Random

from samples import group, random_representation

from sage_rank1.representations.binary_forms import BinaryFormsRep

SINGLE = ["O2", "Z6", "Z4xZ2", "diagonal", "SU2", "SO3", "O3", "SU2xZ3"]
PAIRS = [("SU2", "SU2"), ("SU2", "circle"), ("O3", "O2"), ("SU2xZ3", "Z4")]
NAMES = [*SINGLE, *map(" x ".join, PAIRS)]


def source_and_target(name):
    rng = Random(name)
    first, *rest = map(group, name.split(" x "))
    V, W = (
        random_representation(first, rng, size - 2 * len(rest), 2).outer_tensor(
            *(random_representation(G, rng, 2, 1) for G in rest)
        )
        for size in (5, 4)
    )
    return V + V.summands()[-1], W


def results(name):
    """No matrix here is of GAP's choosing, so the results do not depend on its version."""
    V, W = source_and_target(name)
    X = V.odd([0])
    modules = {"ring": V.invariants(), "module": V.covariants(W), "odd": X.invariants(), "odd maps": X.covariants(W)}
    if " x " not in name:
        modules |= {"shell": V.onshell(), "shell maps": V.onshell().covariants(W)}
    if isinstance(V, BinaryFormsRep):
        modules["all"] = V.all_covariants()
    for kind, M in modules.items():
        top = 4 if kind in ("ring", "odd") else 2
        found = [f for d in range(top + 1) for f in M.basis(d)]
        yield kind, f"{len(found)}:{sha256(str(list(map(str, found))).encode()).hexdigest()[:16]}"


if __name__ == "__main__":
    print(json.dumps({name: dict(results(name)) for name in NAMES}, indent=1))
