from collections.abc import Callable

from numpy import int64
from numpy.typing import NDArray

class ModularConeSum:
    def __init__(
        self,
        columns: list[tuple[int, ...]],
        marks: list[int],
        totals: NDArray[int64],
        p: int,
        pulse: Callable[[int], None],
    ) -> None: ...
    def add(self, bases: list[bytes], terms: NDArray[int64], coefficients: list[int]) -> bool: ...
