"""Long results are abridged only where Sage's prompt shows them. ``repr`` is whole, since ``str`` of a list uses it."""

from __future__ import annotations

from typing import Protocol

from sage.repl.display.pretty_print import SagePrettyPrinter


class Screen(Protocol):
    """One of IPython's pretty printers."""

    def text(self, text: str) -> None: ...


class Abridged:
    """What has a shorter text for the screen."""

    def _on_screen(self) -> str:
        raise NotImplementedError

    def _repr_pretty_(self, screen: Screen, cycle: bool) -> None:
        """IPython asks for this."""
        screen.text(getattr(self, "get_custom_name", str)() or self._on_screen())


def _shown_by_sage(value: object, screen: Screen, cycle: bool) -> bool:
    """Sage's prompt does not ask as IPython does. It tries such functions until one returns ``True``."""
    if isinstance(value, Abridged):
        value._repr_pretty_(screen, cycle)
    return isinstance(value, Abridged)


SagePrettyPrinter.pretty_repr = (_shown_by_sage, *SagePrettyPrinter.pretty_repr)
