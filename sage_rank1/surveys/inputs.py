"""
Find an input among the rows of a survey.

A row's key is a text that its input always gives. Different inputs may give the same text, so it only narrows the
search: the stored inputs with that text are compared with the given one, and later ones get a number after the text.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from ..modules.graded_module import GradedModule
from ..representations.representation import Representation
from .pickles import loaded, same_pickles
from .sameness import same
from .store import Row, escaped


def input_text(value: object) -> str:
    """Return the text of an input. Survey files depend on it."""
    if isinstance(value, (Representation, GradedModule)):
        return value._survey_key_()
    if isinstance(value, (tuple, list)):
        return f"[{', '.join(map(input_text, value))}]"
    if " at 0x" in repr(value):
        raise TypeError(f"{value!r} cannot be recognised in a later session; survey representations, or tuples of them")
    return escaped(repr(value))


def new_row(value: object, data: bytes) -> Row:
    """Return the row of an input with this pickle, under a key that :func:`place` has yet to make its own."""
    return Row(input_text(value), escaped(str(value)), data)


def _keys(text: str) -> Iterator[str]:
    yield text
    yield from (f"{text}\x1f{number}" for number in count(2))


def text_of(key: str) -> str:
    """Return a key without its number."""
    return key.partition("\x1f")[0]


def place(row: Row, rows: Mapping[str, Row]) -> str:
    """Return the key under which ``rows`` has the input of ``row``, or else a free key for it."""
    return next(key for key in _keys(text_of(row.key)) if key not in rows or same_pickles(rows[key].input, row.input))


def find(value: object, rows: Mapping[str, Row], alike: Mapping[str, list[str]]) -> Row | None:
    """Return the row of ``value`` or, as a dict would, of an input that is equal to it."""
    stored = [(loaded(rows[key].input), rows[key]) for key in alike.get(input_text(value), ())]
    exact = (row for item, row in stored if same(item, value))
    equal = (row for item, row in stored if item == (tuple(value) if isinstance(value, list) else value))
    return next(exact, None) or next(equal, None)
