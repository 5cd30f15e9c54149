"""The results of a survey."""

from __future__ import annotations

import json
import os
import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..reading.lists import boolean
from ..runtime.parents import Call, Public
from ..runtime.progress import steps
from .exports import decoded, encoded_pickle, replacing, table, write_csv, write_workbook
from .pickles import PROTOCOL, find, loaded, new_row, place, same, text_of
from .store import Path, Row, Store, database_header

JSON_FORMAT = "sage_rank1 survey, 1"


def _without_running_code(path: str, data: bytes) -> object:
    """Return the value of a pickle in an export, or say how to open one that needs trust."""
    from .restricted import restricted_value  # it imports much of Sage

    try:
        return restricted_value(data)
    except Exception as error:
        raise ValueError(
            f"{path} holds a pickle that might run code: {error}. "
            "If you trust its author, use Survey.from_json(path, allow_pickle=True)"
        ) from None


class Survey(Mapping[Any, Any]):
    """
    The results of a survey, as a mapping from each representation to its value. ``Survey(path)`` reads a file.

    The file holds pickles, so open only those whose authors you trust.

    INPUT:

    - ``store`` -- the file that :func:`survey` wrote

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: path = tmp_filename(ext='.sqlite')
        sage: _ = survey(circle_representations(2, 3), lambda V: V.laurent(0), store=path)
        sage: results = Survey(path); results
        Survey with 16 results
        sage: results[CircleRep([-2, 3])]
        1/5
    """

    def __init__(self, store: Path) -> None:
        with closing(Store(os.fspath(store), must_exist=True)) as file, file.transaction():
            self._rows = file.rows()
        if file.is_damaged:
            warnings.warn(
                f"{file.path} is damaged, so these are only its {len(self._rows)} intact rows; "
                "repeat the call of survey() to repair it and compute the others",
                stacklevel=2,
            )

    @classmethod
    def _from_rows(cls, rows: dict[str, Row]) -> Survey:
        results = cls.__new__(cls)
        results._rows = rows
        return results

    @classmethod
    def _from_entries_(cls, entries: Iterable[Mapping[str, Any]]) -> Survey:
        """Pickles call this. Each entry has an ``input``, and a ``value`` or an ``error`` unless it is still to do."""
        rows: dict[str, Row] = {}
        for entry in entries:
            value = pickle.dumps(entry["value"], PROTOCOL) if "value" in entry else None
            row = new_row(entry["input"], pickle.dumps(entry["input"], PROTOCOL))
            key = place(row, rows)
            rows[key] = row._replace(key=key, value=value, error=entry.get("error"))
        return cls._from_rows(rows)

    def _entries(self, convert: Callable[[bytes], object]) -> list[dict[str, object]]:
        """Return an entry for each input, with its pickles converted."""
        entries = []
        for row in steps(self._rows.values(), "writing"):
            outcome = {"error": row.error} if row.value is None else {"value": convert(row.value)}
            entries.append({"input": convert(row.input), **outcome})
        return entries

    def __reduce__(self) -> Call:
        return Public("Survey._from_entries_"), (self._entries(loaded),)

    @cached_property
    def _keys_by_text(self) -> dict[str, list[str]]:
        keys: dict[str, list[str]] = {}
        for key in self._rows:
            keys.setdefault(text_of(key), []).append(key)
        return keys

    def __getitem__(self, representation: object) -> object:
        row = find(representation, self._rows, self._keys_by_text)
        if row is None or row.value is None:
            raise KeyError(representation if row is None else f"{row.label}: {row.error or 'not yet computed'}")
        return loaded(row.value)

    def __contains__(self, representation: object) -> bool:
        row = find(representation, self._rows, self._keys_by_text)
        return row is not None and row.value is not None

    def __iter__(self) -> Iterator[object]:
        return (loaded(row.input) for row in self._rows.values() if row.value is not None)

    def __len__(self) -> int:
        return sum(row.value is not None for row in self._rows.values())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        held, given = dict(self.items()), dict(other.items())
        if held.keys() != given.keys():
            return False
        # An array has no truth value, so ask first whether the values are the very same.
        return all(same(value, given[key]) or np.array_equal(value == given[key], True) for key, value in held.items())

    def __repr__(self) -> str:
        errors = [row.error for row in self._rows.values() if row.error is not None]
        waiting = len(self._rows) - len(self) - len(errors)
        text = "Survey with 1 result" if len(self) == 1 else f"Survey with {len(self)} results"
        if waiting:
            text += f", {waiting} still to do"
        return text + (f"; errors() lists {len(errors)}, the first being {errors[0]}" if errors else "")

    def errors(self) -> dict[object, str]:
        """
        Return the message of each input that failed.

        OUTPUT: a dict from inputs to strings

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: survey([CircleRep([1, 2]), CircleRep([1, -2])], lambda V: 1/V.laurent(0)).errors()
            {Representation of S^1 with weights [1, 2]: 'ZeroDivisionError: rational division by zero'}
        """
        return {loaded(row.input): row.error for row in self._rows.values() if row.error is not None}

    def to_csv(self, path: Path) -> None:
        """
        Write a row of text for each input, with nothing abridged. If the values are dicts, each key gets a column.

        Text that a spreadsheet would run as a formula, such as ``=1+1`` or ``-1/3``, gets an apostrophe in front, as
        does text that starts with one. So ``cell.removeprefix("'")`` is always the text. A spreadsheet may still read
        ``1/3`` as a date; give it :meth:`to_xlsx`.

        INPUT:

        - ``path`` -- the name of the file

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: path = tmp_filename(ext='.csv')
            sage: survey([CircleRep([1, -2])], lambda V: {'gamma0': V.laurent(0), 'H': V.hilbert_series()}).to_csv(path)
            sage: from pathlib import Path
            sage: print(Path(path).read_text())
            representation,weights,gamma0,H,error
            "Representation of S^1 with weights [1, -2]",1 -2,1/3,1/(1 - t^3),
        """
        write_csv(table(self._rows.values()), path)

    def to_xlsx(self, path: Path) -> None:
        """
        Write the table of :meth:`to_csv` as a workbook, in which a spreadsheet keeps text as text.

        INPUT:

        - ``path`` -- the name of the file

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: path = tmp_filename(ext='.xlsx')
            sage: survey([CircleRep([1, -2])], lambda V: V.laurent(0)).to_xlsx(path)
            sage: os.path.getsize(path) > 0
            True
        """
        write_workbook(table(self._rows.values()), path)

    def to_json(self, path: Path) -> None:
        """
        Write the inputs, values and errors with their types, so that :meth:`from_json` reads them back exactly.

        INPUT:

        - ``path`` -- the name of the file

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: path = tmp_filename(ext='.json')
            sage: survey([2], lambda n: [1/n, '1/2']).to_json(path)
            sage: import json, pathlib
            sage: json.loads(pathlib.Path(path).read_text())['results']
            [{'input': 2, 'value': [{'text': '1/2', 'type': 'rational'}, '1/2']}]
        """
        results = self._entries(encoded_pickle)
        with replacing(path) as draft, open(draft, "w", encoding="utf-8") as file:
            json.dump({"format": JSON_FORMAT, "results": results}, file, indent=1)

    @staticmethod
    def from_json(path: Path, allow_pickle: bool = False) -> Survey:
        """
        Read what :meth:`to_json` wrote. By default this runs no code that the file chooses.

        INPUT:

        - ``path`` -- the name of the file
        - ``allow_pickle`` -- (default: ``False``) whether to read more than representations, numbers, series,
          polynomials, matrices and containers of those. The file can then run any code, so you must trust its author.

        OUTPUT: a :class:`Survey`

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: path = tmp_filename(ext='.json')
            sage: survey([CircleRep([1, -2])], lambda V: V.hilbert_series()).to_json(path)
            sage: Survey.from_json(path)[CircleRep([1, -2])]
            1/(1 - t^3)
        """
        allow_pickle = boolean(allow_pickle, "allow_pickle")
        path = os.path.expanduser(path)
        if database_header(path) is not None:
            raise ValueError(f"{path} is no JSON but a database; read a survey file with Survey(path)")
        if os.path.isfile(path) and not os.path.getsize(path):  # it may be a new database, and locked
            raise ValueError(f"{path} is no JSON: it is empty")
        with open(path, "rb") as file:
            try:
                data = json.load(file)
            except ValueError as error:
                raise ValueError(f"{path} is no JSON: {error}") from None
        if not isinstance(data, dict) or data.get("format") != JSON_FORMAT:
            raise ValueError(f"{path} was not written by to_json, or by that of a newer release")
        load = loaded if allow_pickle else partial(_without_running_code, path)
        entries = steps(data["results"], "reading")
        return Survey._from_entries_({name: decoded(part, load) for name, part in entry.items()} for entry in entries)
