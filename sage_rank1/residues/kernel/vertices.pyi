from collections.abc import Callable

from numpy import int64
from numpy.typing import NDArray

class ConeCensus:
    entries: float
    products: float
    passes: float
    cells: float
    degree: int
    is_small: bool
    def __init__(self, columns: list[tuple[int, ...]]) -> None: ...
    def bases(
        self, point: tuple[int, ...], terms: NDArray[int64], most: int, pulse: Callable[[int], None]
    ) -> list[bytes]: ...
    def orders(self) -> list[tuple[int, int]]: ...
