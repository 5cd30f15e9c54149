"""The results of a survey."""

from __future__ import annotations

import csv
import os
import pickle
from collections.abc import Iterator, Mapping
from contextlib import closing
from typing import Any

from sage.rings.integer import Integer

from ..runtime.limits import option, options
from .fingerprints import input_key
from .store import Row, Store


class Survey(Mapping[Any, Any]):
    """
    The results of a survey, as a mapping from each representation to its value. ``Survey(path)`` reads a file.

    The file holds pickles, so open only those whose authors you trust.

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: path = tmp_filename(ext='.sqlite')
        sage: _ = survey(circle_representations(2, 3), lambda V: V.laurent(0), store=path)
        sage: results = Survey(path); results
        Survey with 16 results
        sage: results[CircleRep([-2, 3])]
        1/5
    """

    def __init__(self, store: Any) -> None:
        with closing(Store(os.fspath(store), must_exist=True)) as file:
            self._rows = file.rows()

    @classmethod
    def _from_rows(cls, rows: dict[str, Row]) -> Survey:
        results = cls.__new__(cls)
        results._rows = rows
        return results

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)

    def __getitem__(self, representation: Any) -> Any:
        row = self._rows.get(input_key(representation))
        if row is None or row.value is None:
            raise KeyError(representation if row is None else f"{row.label}: {row.error or 'not yet computed'}")
        return pickle.loads(row.value)

    def __iter__(self) -> Iterator[Any]:
        return (pickle.loads(row.input) for row in self._rows.values() if row.value is not None)

    def __len__(self) -> int:
        return sum(row.value is not None for row in self._rows.values())

    def __repr__(self) -> str:
        errors = [row.error for row in self._rows.values() if row.error is not None]
        waiting = len(self._rows) - len(self) - len(errors)
        text = f"Survey with {len(self)} result{'s' * (len(self) != 1)}" + f", {waiting} still to do" * bool(waiting)
        return text + (f"; errors() lists {len(errors)}, the first being {errors[0]}" if errors else "")

    def errors(self) -> dict[Any, str]:
        """
        Return the message of each input that failed.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: survey([CircleRep([1, 2]), CircleRep([1, -2])], lambda V: 1/V.laurent(0)).errors()
            {Representation of S^1 with weights [1, 2]: 'ZeroDivisionError: rational division by zero'}
        """
        return {pickle.loads(row.input): row.error for row in self._rows.values() if row.error is not None}

    def to_csv(self, path: Any) -> None:
        """
        Write a row for each input, with nothing abridged. If the values are dicts, each key gets a column.

        EXAMPLES::

            sage: from sage_rank1 import *
            sage: path = tmp_filename(ext='.csv')
            sage: survey([CircleRep([1, -2])], lambda V: {'gamma0': V.laurent(0), 'H': V.hilbert_series()}).to_csv(path)
            sage: from pathlib import Path
            sage: print(Path(path).read_text())
            representation,weights,gamma0,H,error
            "Representation of S^1 with weights [1, -2]",1 -2,1/3,1/(1 - t^3),
        """
        path = os.path.expanduser(os.fspath(path))
        if os.path.isfile(path):
            with open(path, "rb") as existing:
                if existing.read(15) == b"SQLite format 3":
                    raise ValueError(f"{path} is a database, which the export would overwrite; choose another file")
        settings: Any = options
        shown = option("display_terms")
        try:
            settings.display_terms = 0
            cells = [_cells(row) for row in self._rows.values()]
        finally:
            settings.display_terms = shown
        columns = list(dict.fromkeys(name for found in cells for name in found))
        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["representation", "weights", *columns, "error"])
            for row, found in zip(self._rows.values(), cells):
                weights = " ".join(map(str, getattr(pickle.loads(row.input), "weights", list)()))
                error = row.error or "not yet computed" * (row.value is None)
                writer.writerow([row.label, weights, *(found.get(name, "") for name in columns), error])


def _cells(row: Row) -> dict[str, str]:
    if row.value is None:
        return {}
    value = pickle.loads(row.value)
    cells = {}
    for name, entry in value.items() if isinstance(value, dict) else [("result", value)]:
        if hasattr(entry, "denominator_factors"):
            entry.denominator_factors()  # an unexpanded series would print only a notice
        cells[str(name)] = str(Integer(entry) if type(entry) is int else entry)
    return cells
