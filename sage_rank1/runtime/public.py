"""Name a constructor in a pickle as users name it, so that modules may move from one release to the next."""

from __future__ import annotations

from pkgutil import resolve_name
from typing import Any


class Public:
    """Stands for ``sage_rank1.<name>``, and is unpickled as that."""

    def __init__(self, name: str) -> None:
        self._path = f"sage_rank1:{name}"

    def __call__(self, *arguments: Any) -> Any:
        return resolve_name(self._path)(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return resolve_name, (self._path,)
