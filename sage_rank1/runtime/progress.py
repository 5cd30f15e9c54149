"""Signs of life from long work: a bar in a terminal or notebook, and a line now and then in a log."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from operator import length_hint
from time import monotonic
from typing import TYPE_CHECKING, TypeVar
from warnings import warn

from .limits import option

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

# In seconds: before a bar appears, before a log gets its first line, and between two reports of a child process.
DELAY = 2.0
LOG_DELAY = 10.0
RELAY_PAUSE = 0.3

_relay: Callable[[str], None] | None = None
_last_line = float("-inf")
#: What to tell the user once, when some work first takes long.
when_slow: list[str] = []


def relay_to(send: Callable[[str], None] | None) -> None:
    """Hand this process's progress to ``send`` instead of showing it; a child process does so."""
    global _relay
    _relay = send


def announce(detail: str) -> None:
    """In a child process, tell the parent what is being done now."""
    if _relay is not None:
        _relay(detail)


def _is_wanted() -> bool:
    """Return whether progress may be shown at all."""
    doctest = sys.modules.get("sage.doctest")
    return bool(option("progress")) and sys.stderr is not None and not getattr(doctest, "DOCTEST_MODE", False)


def _is_watched() -> bool:
    """Return whether a person is looking: in a terminal or a notebook."""
    if threading.current_thread() is not threading.main_thread():
        return False
    ipython = sys.modules.get("IPython")
    return (ipython is not None and hasattr(ipython.get_ipython(), "kernel")) or sys.stderr.isatty()


class Progress:
    """
    A context whose :meth:`advance` shows how far the work is, once it has taken ``DELAY`` seconds.

    ``cheaper`` names a quicker question, for work whose end cannot be foreseen.
    """

    def __init__(self, label: str, total: int | None = None, cheaper: str = "", start: float | None = None) -> None:
        self._label, self._total, self._cheaper = label, total, cheaper
        self._done, self._detail = 0, ""
        self._start = monotonic() if start is None else start
        self._due = self._start + DELAY
        self._bar: tqdm | None = None

    def advance(self, amount: int = 1, detail: str | None = None) -> None:
        """Record finished steps, and perhaps what is being done now; 0 steps only refresh the display."""
        self._done += amount
        self._detail = self._detail if detail is None else detail
        if self._bar is not None:
            self._bar.set_postfix_str(self._remarks(), refresh=not amount)
            self._bar.update(amount)
        elif monotonic() >= self._due:
            self._show()

    def _remarks(self) -> str:
        return "; ".join(filter(None, [self._detail, self._cheaper and f"for less, {self._cheaper}"]))

    def _count(self) -> str:
        return f"{self._label} {self._done}/{self._total}" if self._total else self._label

    def _show(self) -> None:
        global _last_line
        now = monotonic()
        while when_slow and _relay is None:
            warn(when_slow.pop(), RuntimeWarning, stacklevel=1)
        if _relay is not None:
            _relay(self._count())
            self._due = now + RELAY_PAUSE
        elif not _is_wanted():
            self._due = float("inf")
        elif _is_watched():
            from tqdm import tqdm

            form = None if self._total else "{desc}: {elapsed}{postfix}"
            self._bar = tqdm(desc=self._label, total=self._total, initial=self._done, leave=False, bar_format=form)
            self._bar.start_t -= now - self._start
        else:
            # The pauses grow with the time taken, so that a log stays short.
            self._due = max(self._start, _last_line) + max(LOG_DELAY, (now - self._start) / 2)
            if now >= self._due:
                _last_line = now
                parts = [f"{self._count()}, {now - self._start:.0f} s so far", self._remarks()]
                print("sage_rank1:", "; ".join(filter(None, parts)), file=sys.stderr, flush=True)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()


def steps(items: Iterable[T], label: str) -> Iterator[T]:
    """Iterate over ``items``. The :class:`Progress` is made only once it is due, since most loops are short."""
    start, total, done, rest = monotonic(), length_hint(items), 0, iter(items)
    for done, item in enumerate(rest, 1):  # noqa: B007
        yield item
        if monotonic() > start + DELAY:
            break
    else:
        return
    with Progress(label, total or None, start=start) as progress:
        progress.advance(done)
        for item in rest:
            yield item
            progress.advance()
