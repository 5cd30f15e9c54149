"""Evaluate on a large batch in slices, so that only the results take memory in proportion to it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..reading.points import Point
from ..runtime.kinds import Value
from ..runtime.limits import approximately, require
from ..runtime.progress import steps

# The points in one slice.
SLICE = 2**14
BYTES_PER_ELEMENT = 100


def in_slices(point: Point, evaluate: Callable[[Point], list[Value]]) -> list[Value]:
    """Return what ``evaluate`` does: for each function an array or a tuple of them, with the batch axes in front."""
    count = point.rows.shape[1]
    if count <= SLICE:
        return evaluate(point)
    results: list[np.ndarray] = []
    for start in steps(range(0, count, SLICE), "evaluating"):
        rows = np.ascontiguousarray(point.rows[:, start : start + SLICE])
        values = evaluate(point._replace(rows=rows, batch=rows.shape[1:]))
        arrays = [array for value in values for array in (value if isinstance(value, tuple) else [value])]
        if not start:
            size = sum([array.size * BYTES_PER_ELEMENT if array.dtype == object else array.nbytes for array in arrays])
            require(size * count // SLICE, f"the values at {approximately(count)} points", "split the batch")
            results = [np.empty((count, *array.shape[1:]), array.dtype) for array in arrays]
        for result, array in zip(results, arrays):
            result[start : start + SLICE] = array
    shaped = (result.reshape(point.batch + result.shape[1:]) for result in results)
    return [tuple([next(shaped) for _ in value]) if isinstance(value, tuple) else next(shaped) for value in values]
