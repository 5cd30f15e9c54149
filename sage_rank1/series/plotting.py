"""Pictures of Hilbert functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sage.misc.latex import latex_variable_name
from sage.rings.real_mpfr import RR, RealNumber

from ..arithmetic.exponents import Terms
from ..runtime.progress import Progress

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics


def _label(name: str) -> str:
    return f"degree in ${latex_variable_name(name)}$"


def _whole_ticks(bound: int) -> list[int]:
    """Return up to nine round integers along an axis."""
    unit = 10 ** (len(str(max(bound // 8, 1))) - 1)
    step = next(k * unit for k in (1, 2, 5, 10, 20) if bound <= 8 * k * unit)
    return list(range(0, bound + 1, step))


def points(coefficients: Sequence[int], name: str, settings: dict[str, object]) -> Graphics:
    """Plot a Hilbert function in one variable."""
    from sage.plot.plot import list_plot

    bound = len(coefficients) - 1
    defaults = {
        "axes_labels": [_label(name), "dimension"],
        "axes_labels_size": 1.2,
        "frame": True,
        "axes": False,
        "size": 24 if bound <= 100 else 6,
        "ticks": [_whole_ticks(bound), _whole_ticks(max(coefficients)) if min(coefficients) >= 0 else None],
    }
    return list_plot(list(enumerate(coefficients)), **{**defaults, **settings})


def graph(
    series: Callable[[RealNumber], RealNumber], interval: Sequence[float], name: str, settings: dict[str, object]
) -> Graphics:
    """Plot a series as a function of its variable."""
    from sage.plot.plot import plot

    defaults = {"axes_labels": [f"${latex_variable_name(name)}$", "value"], "axes_labels_size": 1.2}

    def value(x: float) -> float:
        progress.advance()
        return float(series(RR(x)))

    with Progress("plotting") as progress:
        return plot(value, tuple(interval), **{**defaults, **settings})


def heat_map(terms: Terms, bound: int, names: Sequence[str], settings: dict[str, object]) -> Graphics:
    """Plot a Hilbert function in two variables; the first runs to the right."""
    from sage.plot.matrix_plot import matrix_plot

    rows = [[float(terms.get((x, y), 0)) for x in range(bound + 1)] for y in range(bound + 1)]
    defaults = {
        "axes_labels": [_label(name) for name in names],
        "axes_labels_size": 1.2,
        "flip_y": False,
        "cmap": "Blues",
        "colorbar": True,
        "colorbar_options": {"label": "dimension"},
        "ticks": [_whole_ticks(bound)] * 2,
    }
    return matrix_plot(rows, **{**defaults, **settings})
