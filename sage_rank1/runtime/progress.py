"""A progress bar that appears only when work is long and somebody is watching."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from operator import length_hint
from time import monotonic
from typing import Any, TypeVar

from .limits import option

T = TypeVar("T")

DELAY = 2.0


def _is_watched() -> bool:
    doctest = sys.modules.get("sage.doctest")
    if not option("progress") or getattr(doctest, "DOCTEST_MODE", False):
        return False
    if threading.current_thread() is not threading.main_thread():
        return False
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """A context whose :meth:`advance` draws a bar once the work has taken ``DELAY`` seconds."""

    def __init__(self, label: str, total: int | None = None, delay: float | None = None) -> None:
        self._label, self._total = label, total
        self._done = 0
        self._due = monotonic() + (DELAY if delay is None else delay)
        self._bar: Any = None

    def advance(self, amount: int = 1) -> None:
        """Record finished steps; 0 only refreshes the bar."""
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
            if not amount:
                self._bar.refresh()
        elif monotonic() >= self._due:
            self._due = float("inf")
            if _is_watched():
                from tqdm import tqdm

                form = None if self._total else "{desc}: {elapsed}"
                self._bar = tqdm(desc=self._label, total=self._total, initial=self._done, leave=False, bar_format=form)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()


def steps(items: Iterable[T], label: str) -> Iterator[T]:
    """Iterate over ``items``. The :class:`Progress` is made only once it is due, since most loops are short."""
    due, total, done, rest = monotonic() + DELAY, length_hint(items), 0, iter(items)
    for done, item in enumerate(rest, 1):  # noqa: B007
        yield item
        if monotonic() > due:
            break
    else:
        return
    with Progress(label, total or None, delay=0) as progress:
        progress.advance(done)
        for item in rest:
            yield item
            progress.advance()
