"""
Find the intact records of a damaged SQLite file, by https://www.sqlite.org/fileformat2.html.

SQLite itself reads zeros for missing bytes, stops at the first bad page, and finds no leaf whose parent is lost. This
looks at every page, and keeps a record if all its bytes are there.
"""

from __future__ import annotations

import struct
from contextlib import suppress
from typing import Any

TABLE_LEAF = 13
# The bytes of a field, by its serial type. From 12 on, the even types are blobs and the odd ones text.
FIELD_BYTES = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0)
FLOAT, BLOB = 7, 12


def _slice(data: bytes, start: int, length: int) -> bytes:
    if not 0 <= start <= start + length <= len(data):
        raise IndexError("these bytes are lost")
    return data[start : start + length]


def _number(data: bytes, start: int, length: int) -> int:
    return int.from_bytes(_slice(data, start, length), "big")


def _varint(data: bytes, place: int) -> tuple[int, int]:
    """Return a number with seven bits to a byte, and the place after it."""
    value = 0
    for end in range(place, place + 8):
        value = value << 7 | data[end] & 127
        if data[end] < 128:
            return value, end + 1
    raise ValueError("no survey has so large a number")


def _fields(payload: bytes) -> tuple[Any, ...]:
    """Return the fields of a record. Surveys store no integers, so those are left as ``None``."""
    header_end, place = _varint(payload, 0)
    start, fields = header_end, list[Any]()
    while place < header_end:
        kind, place = _varint(payload, place)
        field = _slice(payload, start, FIELD_BYTES[kind] if kind < BLOB else (kind - BLOB) // 2)
        start += len(field)
        if kind >= BLOB:
            fields.append(field.decode() if kind % 2 else field)
        else:
            fields.append(struct.unpack(">d", field)[0] if kind == FLOAT else None)
    return tuple(fields)


def _cell(data: bytes, place: int, page_size: int) -> tuple[int, tuple[Any, ...]]:
    """Return the row's number and its fields. A long record goes on in a chain of other pages."""
    length, place = _varint(data, place)
    row_number, place = _varint(data, place)
    most, least = page_size - 35, (page_size - 12) * 32 // 255 - 23
    local = length if length <= most else least + (length - least) % (page_size - 4)
    if local > most:
        local = least
    if length > len(data):
        raise IndexError("these bytes are lost")
    payload, link = bytearray(_slice(data, place, local)), place + local
    while len(payload) < length:
        link = (_number(data, link, 4) - 1) * page_size
        payload += _slice(data, link + 4, min(length - len(payload), page_size - 4))
    return row_number, _fields(bytes(payload))


def _unused_pages(data: bytes, page_size: int) -> set[int]:
    """Return the numbers of the pages whose records are out of date, as far as their list is there."""
    unused: set[int] = set()
    with suppress(IndexError):
        trunk = _number(data, 32, 4)
        while trunk and trunk not in unused:
            unused.add(trunk)
            start = (trunk - 1) * page_size
            unused.update(_number(data, start + 8 + 4 * i, 4) for i in range(_number(data, start + 4, 4)))
            trunk = _number(data, start, 4)
    return unused


def intact_records(data: bytes) -> list[tuple[Any, ...]]:
    """Return the whole records of all tables, each table's in their order."""
    page_size = _number(data, 16, 2)
    page_size = 65536 if page_size == 1 else page_size
    unused, cells = _unused_pages(data, page_size), []
    for start in range(page_size, len(data) - 8, page_size):
        if data[start] == TABLE_LEAF and start // page_size + 1 not in unused:
            for i in range(_number(data, start + 3, 2)):
                with suppress(IndexError, ValueError):
                    cells.append(_cell(data, start + _number(data, start + 8 + 2 * i, 2), page_size))
    return [fields for _, fields in sorted(cells, key=lambda cell: cell[0])]
