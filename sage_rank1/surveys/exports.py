"""
Write a survey as a table or as JSON, with nothing abridged.

JSON is read back exactly. Null, booleans, strings, lists and integers below `2^{53}` are JSON's own. Any other value is
an object with its ``type`` and its full ``text``. Where those do not determine it, ``pickle`` has it in Base64. A
container has ``items``.
"""

from __future__ import annotations

import csv
import os
import pickle
import re
import shutil
import warnings
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING
from uuid import uuid4

import numpy as np
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Matrix, Vector

from ..representations.representation import Representation
from ..runtime.limits import exporting
from ..runtime.progress import steps
from ..series.hilbert_series import HilbertSeries
from ..series.quasi_polynomial import QuasiPolynomial
from .pickles import PROTOCOL, loaded_leniently
from .store import Path, Row, database_header, escaped, require_access

if TYPE_CHECKING:
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

# A spreadsheet holds this many rows and columns, and UTF-16 units in a cell.
ROWS, COLUMNS, UNITS = 2**20, 2**14, 2**15 - 1
# Its numbers keep 15 digits.
SHORT_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
# It runs a cell that starts with such a sign, or its wide form, unless that is a number. An apostrophe marks text, so
# one at the start of the text itself needs a second.
NEEDS_MARK = re.compile(r"[\s\x00-\x1f\ufeff]*[-+=@\uff0d\uff0b\uff1d\uff20]|'")
NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]*)?(e[-+]?[0-9]+)?")

Json = None | bool | int | str | list["Json"] | dict[str, "Json"]

FROM_TEXT: dict[str, tuple[type, Callable[[str], object]]] = {
    "integer": (Integer, Integer),
    "rational": (Rational, Rational),
    "float": (float, float),
    "fraction": (Fraction, Fraction),
}
FROM_ITEMS: dict[str, type] = {"tuple": tuple, "dict": dict, "set": set, "frozenset": frozenset}
# JSON would read these two characters back as one.
SURROGATE_PAIR = re.compile(r"[\ud800-\udbff][\udc00-\udfff]")


@contextmanager
def replacing(path: Path) -> Iterator[str]:
    """Give the name of a file to write, which takes the place of ``path`` only when it is whole."""
    path = os.path.expanduser(os.fspath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        yield path  # a pipe or a device
        return
    path = os.path.realpath(path)
    if os.path.exists(path):
        if database_header(path) is not None:
            raise ValueError(f"{path} is a database, which the export would overwrite; choose another file")
        require_access(path, os.W_OK)
    draft = os.path.join(os.path.dirname(path), f".{uuid4().hex}.part")
    try:
        yield draft
        with open(draft, "rb") as written:
            os.fsync(written.fileno())
        if os.path.exists(path):
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as error:
        error.filename = path
        raise
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)


def full_text(value: object, is_inner: bool = False) -> str:
    """Return a value as ``str`` would, but with every digit, entry and term."""
    if isinstance(value, str):
        return repr(value) if is_inner else value
    if type(value) is int:
        return str(Integer(value))  # Python caps the digits of an int
    if isinstance(value, (np.ndarray, np.generic)):
        return full_text(value.tolist(), is_inner)
    if isinstance(value, Matrix):
        return full_text([list(row) for row in value])
    if isinstance(value, RealNumber):
        return str(value.str())
    if isinstance(value, HilbertSeries):
        return str(value)
    if isinstance(value, QuasiPolynomial):
        terms = [f"({value.coefficient(k)})*d^{k}" for k in range(value.degree(), -1, -1)]
        return " + ".join(terms) or "0"
    if isinstance(value, dict):
        items = [f"{full_text(key, True)}: {full_text(entry, True)}" for key, entry in value.items()]
        return "{" + ", ".join(items) + "}"
    if isinstance(value, (list, tuple, set, frozenset, Vector)) and not hasattr(value, "_fields") and len(value):
        ends = "[]" if isinstance(value, list) else "{}" if isinstance(value, (set, frozenset)) else "()"
        comma = "," if len(value) == 1 and isinstance(value, tuple) else ""
        return ends[0] + ", ".join(full_text(entry, True) for entry in value) + comma + ends[1]
    with exporting():
        return repr(value) if is_inner and not hasattr(value, "parent") else str(value)


def _cell_text(value: object) -> str:
    """Return the full text of a value, in characters that a file can hold."""
    return escaped(full_text(value))


def _weights(item: object) -> str:
    """Return the text of an input's ``weights``, which for the user's own class may be a method or any field."""
    weights = getattr(item, "weights", "")
    if callable(weights):
        try:
            weights = weights()
        except Exception:
            if isinstance(item, Representation):
                raise
            return ""  # it is some other method of that name
    with suppress(TypeError):  # there are no entries
        if not isinstance(weights, (str, bytes, Mapping)):
            return " ".join(map(full_text, weights))
    return full_text(weights)


def table(rows: Iterable[Row]) -> list[list[object]]:
    """Return a header and a line for each input. If the values are dicts, each key gets a column."""
    titles: dict[tuple[type, str], str] = {}
    taken, lines = {"representation", "weights", "error"}, []
    lacking: set[str] = set()
    for row in steps(rows, "reading the results"):
        value, missing = ({}, None) if row.value is None else loaded_leniently(row.value)
        if missing:
            lacking.add(missing)
        cells = {}
        for key, entry in value.items() if isinstance(value, dict) else [("result", value)]:
            column = (int if isinstance(key, Integral) else type(key), full_text(key))
            if column not in titles:
                title = _cell_text(key)
                while title in taken:
                    title = f"result.{title}"
                titles[column] = title
                taken.add(title)
            cells[column] = entry
        item, _ = loaded_leniently(row.input)
        error = row.error or ("not yet computed" if row.value is None else "")
        lines.append((row.label, _weights(item), cells, error))
    if lacking:
        names = ", ".join(sorted(lacking))
        warnings.warn(f"this session lacks {names}, so the table shows only what the file holds of them", stacklevel=3)
    whole: list[list[object]] = [["representation", "weights", *titles.values(), "error"]]
    for label, weights, cells, error in lines:
        values = [cells.get(column, "") for column in titles]
        whole.append([label, weights, *values, error])
    return whole


def _marked(text: str) -> str:
    """Return a text in a form that no spreadsheet takes for a formula."""
    return f"'{text}" if NEEDS_MARK.match(text) and not NEGATIVE_NUMBER.fullmatch(text) else text


def write_csv(lines: Sequence[Sequence[object]], path: Path) -> None:
    """Write each cell as its text, with an apostrophe before what would be a formula."""
    with replacing(path) as draft, open(draft, "w", newline="", encoding="utf-8") as file:
        plain, quoting = csv.writer(file), csv.writer(file, quoting=csv.QUOTE_ALL)
        for line in steps(lines, "writing"):
            texts = [_marked(_cell_text(cell)) for cell in line]
            # Outside quotes, a spreadsheet may also start a cell at these.
            has_separator = any(";" in text or "\t" in text for text in texts)
            (quoting if has_separator else plain).writerow(texts)


def write_workbook(lines: Sequence[Sequence[object]], path: Path) -> None:
    """Write short integers as numbers and all else as text. Text too long for a cell goes to a second sheet."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError
    from xlsxwriter.utility import xl_rowcol_to_cell

    if len(lines) > ROWS or len(lines[0]) > COLUMNS:
        raise ValueError(f"a spreadsheet holds {ROWS} rows and {COLUMNS} columns; use to_csv or to_json")
    with replacing(path) as draft:
        book = Workbook(draft, {"in_memory": True})
        sheet, long = book.add_worksheet("survey"), []
        styles = [{"num_format": "@", "bold": True}, {"num_format": "@"}, {"num_format": "0"}]
        heading, plain, number = map(book.add_format, styles)
        widths = [8] * len(lines[0])
        for i, line in enumerate(steps(lines, "writing")):
            for j, cell in enumerate(line):
                text = _cell_text(cell)
                pieces = _pieces(text)
                if len(pieces) > 1:
                    long.append((xl_rowcol_to_cell(i, j), pieces))
                    text = f"see row {len(long)} of the sheet 'long values'"
                if _is_integer(cell) and SHORT_INTEGER.fullmatch(text):
                    sheet.write_number(i, j, int(text), number)
                elif text:
                    _write_text(sheet, i, j, text, plain if i else heading)
                widths[j] = max(widths[j], min(len(text) + 2, 60))
        for j, width in enumerate(widths):
            sheet.set_column(j, j, width)
        sheet.freeze_panes(1, 0)
        overflow = book.add_worksheet("long values") if long else sheet
        for i, (name, pieces) in enumerate(long):
            if len(pieces) >= COLUMNS:
                raise ValueError(f"the value for cell {name} is too long for a spreadsheet; use to_csv or to_json")
            for j, piece in enumerate([name, *pieces]):
                _write_text(overflow, i, j, piece, plain)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _is_integer(value: object) -> bool:
    return isinstance(value, Integral) or (isinstance(value, np.ndarray) and value.dtype.kind in "iu")


def _pieces(text: str) -> list[str]:
    """Cut a text into cells. A character beyond U+FFFF takes two units, which stay together."""
    pieces, start = [], 0
    while start < len(text):
        units = text[start : start + UNITS].encode("utf-16-le")[: 2 * UNITS]
        pieces.append(units.decode("utf-16-le", errors="ignore"))  # without half a character at the end
        start += len(pieces[-1])
    return pieces


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    """Write a cell that holds exactly this text."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def encoded(value: object) -> Json:
    """Return a value as JSON."""
    if value is None or type(value) is bool or (type(value) is str and not SURROGATE_PAIR.search(value)):
        return value
    if type(value) in (int, Integer):
        number = Integer(value)
        return int(number) if abs(number) < 2**53 else {"type": "integer", "text": str(number)}
    if type(value) is list:
        return list(map(encoded, value))
    for name, (kind, _) in FROM_TEXT.items():
        if type(value) is kind:
            return {"type": name, "text": str(value)}
    if type(value) in FROM_ITEMS.values():
        items = map(list, value.items()) if isinstance(value, dict) else value
        return {"type": type(value).__name__, "items": list(map(encoded, items))}  # type: ignore[call-overload]
    kind = next(kind for kind in type(value).__mro__ if "_with_category" not in kind.__qualname__)
    return _with_pickle(kind.__name__, value, pickle.dumps(value, PROTOCOL))


def _with_pickle(kind: str, value: object, data: bytes) -> Json:
    """Return the entry of a value that its text does not determine."""
    return {"type": kind, "text": full_text(value), "pickle": b64encode(data).decode()}


def encoded_pickle(data: bytes) -> Json:
    """Return the value of a pickle as JSON. If this session lacks a class in it, the pickle is passed on whole."""
    value, missing = loaded_leniently(data)
    return encoded(value) if missing is None else _with_pickle(type(value).__name__, value, data)


def decoded(data: Json, load: Callable[[bytes], object]) -> object:
    """Return the value that :func:`encoded` wrote; its integers are Sage's. ``load`` opens the pickles in it."""
    if isinstance(data, list):
        return [decoded(entry, load) for entry in data]
    if not isinstance(data, dict):
        return Integer(data) if type(data) is int else data
    if "pickle" in data:
        return load(b64decode(str(data["pickle"])))
    if "items" in data:
        return FROM_ITEMS[str(data["type"])](decoded(data["items"], load))
    return FROM_TEXT[str(data["type"])][1](str(data["text"]))
