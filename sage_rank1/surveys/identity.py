"""
Decide whether a file belongs to a survey. A wrong yes would publish wrong values, so doubt means no.

The function must have a description that the file knows, and it must give some stored values again. The second test
catches what no description holds, such as a data file or a new version of a library.
"""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import is_dataclass
from hashlib import sha256

from sage.misc.prandom import getrandbits

from ..runtime.progress import Progress
from .evaluation import Task
from .executors import Runner
from .functions import Description, describe
from .packing import Function
from .pickles import outline, same_pickles
from .released import released_digests
from .sameness import PROTOCOL, same
from .store import Facts, Outcome, Row

# How many values are computed again: with a description of the function, and with the mere digests of version 0.1.0.
REPEATS, REPEATS_WITHOUT_DESCRIPTION = 2, 8
# After the first, only so many seconds' worth.
REPEAT_SECONDS = 5.0

# The description when the survey began, and as the function's own changes to its variables left it.
AT_START, AT_END = "description", "description after running"


def description_bytes(function: Function, helpers: Sequence[object]) -> bytes:
    """Return the description of a function, as it is stored."""
    return pickle.dumps(tuple(describe(function, helpers)), PROTOCOL)


def new_facts(name: str, description: bytes) -> Facts:
    """Return the facts of a new file. Version 0.1.0 compares ``function``, and so refuses to go on with it."""
    return {
        "name": name,
        "function": sha256(description).hexdigest(),
        AT_START: description,
        "seed": str(getrandbits(64)),
    }


def task_of(row: Row, facts: Facts) -> Task:
    """Return the task of a row; its seed depends on the survey and on the input alone."""
    digest = sha256(f"{facts.get('seed')!s} {row.key}".encode()).digest()
    return Task(row.input, int.from_bytes(digest[:8], "big"))


def other_function(facts: Facts, function: Function, helpers: Sequence[object]) -> str | None:
    """Say why the stored facts may be those of another function, or return ``None``."""
    known = [value for kind in (AT_START, AT_END) if isinstance(value := facts.get(kind), bytes)]
    if not known:
        is_same = all(facts.get(kind, digest) == digest for kind, digest in released_digests(function).items())
        return None if is_same else "its function, or a value that the function reads, is different"
    descriptions = [Description(*pickle.loads(data)) for data in known]
    reasons = [describe(function, helpers, like=stored).difference(stored) for stored in descriptions]
    return reasons[0] if all(reasons) else None


def other_values(facts: Facts, rows: Mapping[str, Row], times: Mapping[str, float], run: Runner) -> str | None:
    """Compute the quickest few distinct values again, and say which differs, or return ``None``."""
    by_value: dict[bytes, Row] = {}
    for row in sorted(rows.values(), key=lambda row: times.get(row.key, 0.0)):
        if row.value is not None:
            by_value.setdefault(row.value, row)
    left, spent = REPEATS if AT_START in facts else REPEATS_WITHOUT_DESCRIPTION, 0.0
    with Progress("checking stored values") as progress:

        def again(row: Row) -> Outcome:
            with closing(run({row.key: task_of(row, facts)})) as batches:
                for batch in batches:
                    progress.advance(0)
                    if batch:
                        break
            return batch[row.key]

        for stored, row in list(by_value.items())[:left]:
            if spent and spent + times.get(row.key, 0.0) > REPEAT_SECONDS:
                break
            fresh = again(row)
            spent += fresh.seconds
            if fresh.value is None:
                return f"the function now fails on {row.label}, with {fresh.error}"
            # What a function never repeats, such as a time that it reports, cannot be tested in this way.
            if not same_pickles(fresh.value, stored) and (
                AT_START not in facts
                or not _repeats(*(outline(data)[0] for data in (stored, fresh.value, again(row).value or stored)))
            ):
                return f"the function now gives another value for {row.label}"
    return None


def _repeats(stored: object, first: object, second: object) -> bool:
    """Return whether a stored value has every part on which two fresh ones agree."""
    if same(first, second):
        return same(stored, first)
    parts = [_parts(value) for value in (stored, first, second)]
    if not parts[1] or len(parts[1]) != len(parts[2]):
        return True
    return len(parts[0]) == len(parts[1]) and all(map(_repeats, *parts))


def _parts(value: object) -> list[object]:
    value = vars(value) if is_dataclass(value) and hasattr(value, "__dict__") else value
    return list(value.items() if isinstance(value, dict) else value if isinstance(value, (list, tuple)) else ())
