"""The options of the package, as a survey's function sees them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from sage.structure.global_options import Option

from ..runtime.limits import option, options, set_option

# The object that ``options.threads`` gives, and so on, by name.
HANDLES: dict[str, Option] = {name: handle for name, handle in vars(options).items() if isinstance(handle, Option)}
# A worker has these of its own, and the others from the caller.
IN_A_WORKER = {"threads": 1, "progress": False}


def option_name(value: object) -> str | None:
    """Return the name of the option for which ``value`` stands, or ``None`` if it is none of ours."""
    if not isinstance(value, Option):
        return None
    return next((name for name, handle in HANDLES.items() if handle is value), None)


def shared_options() -> dict[str, object]:
    """Return the values that a worker takes from the caller."""
    return {name: option(name) for name in HANDLES if name not in IN_A_WORKER}


def set_options(values: Mapping[str, object]) -> None:
    """Change several options."""
    for name, value in values.items():
        set_option(name, value)


@contextmanager
def keeping_options() -> Iterator[None]:
    """Undo any change of the options on the way out."""
    before = {name: option(name) for name in HANDLES}
    try:
        yield
    finally:
        set_options(before)
