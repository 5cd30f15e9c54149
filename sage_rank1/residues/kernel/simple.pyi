from collections.abc import Callable

from numpy import int64
from numpy.typing import NDArray

LIMITS: dict[str, int]

class WaveList:
    binomials: dict[int, int]
    degree: int
    count: float
    walked: float
    products: float
    rows: float
    cells: float
    def add_up(self, totals: NDArray[int64], p: int, pulse: Callable[[int], None]) -> None: ...

def listed(numerator: dict[tuple[int, ...], int], factors: dict[tuple[int, ...], int]) -> WaveList | None: ...
