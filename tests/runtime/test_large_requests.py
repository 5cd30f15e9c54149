"""Large requests stay within the memory limit, or are refused before they take it."""

import numpy as np
import pytest
from sage.all import CyclicPermutationGroup, DihedralGroup

from sage_rank1 import CircleRep, LieGroup, MatrixRep, O3Group, SU2Rep, TensorRep, TooLargeError, clear_cache, options
from sage_rank1.arithmetic import completion
from sage_rank1.evaluation import batches


def opposite(top):
    return CircleRep([sign * k for k in range(1, top + 1) for sign in (1, -1)])


@pytest.mark.parametrize(
    "call",
    [
        lambda: LieGroup("SU(30)").standard().exterior_power(15),
        lambda: SU2Rep([100]).symmetric_power(1000),
        lambda: opposite(3000).tensor_square(),
        lambda: opposite(8).invariants().gens_at(np.ones((300_000, 16))),
    ],
)
def test_a_refusal_comes_first(call):
    options.memory_limit = 0.3
    with pytest.raises(TooLargeError):
        call()


def test_a_batch_in_slices(monkeypatch):
    V, rng = TensorRep(O3Group(), ["i", "(ij)"]), np.random.default_rng(0)
    M, point = V.covariants(V), (rng.normal(size=(3, 5, 3)), np.diag([1.0, 2, 3]))
    whole = M.gens_at(*point)
    monkeypatch.setattr(batches, "SLICE", 4)
    assert all(np.allclose(x, y) for one, other in zip(whole, M.gens_at(*point)) for x, y in zip(one, other))
    f = CircleRep([1, -1]).invariants().gen()
    assert f(np.arange(20).reshape(10, 2)).tolist() == [k * (k + 1) for k in range(0, 20, 2)]


@pytest.mark.parametrize(
    "make, degrees",
    [
        (lambda: MatrixRep(CyclicPermutationGroup(4)), [1, 2, 2, 3, 3, 4, 4]),
        (lambda: MatrixRep(DihedralGroup(4)), [1, 2, 2, 3, 4]),
        (lambda: 2 * MatrixRep([[[0, -1], [1, 2 * np.cos(2 * np.pi / 5)]]]), [2] * 4 + [5] * 12),
    ],
)
def test_products_that_are_too_many_to_hold(monkeypatch, make, degrees):
    clear_cache()
    monkeypatch.setattr(completion, "FEW_ENTRIES", 1)
    assert [f.degree() for f in make().invariants().gens(6, algorithm="linear_algebra")] == degrees
