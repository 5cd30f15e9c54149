"""Run a survey."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from contextlib import closing, suppress
from functools import partial
from time import monotonic

from ..runtime.limits import require
from ..runtime.progress import Progress, steps
from . import identity
from .digests import Fingerprint, sealed
from .pickles import new_row, pickle_noting_code, place
from .results import Survey
from .store import Facts, Outcome, Path, Row, Store, escaped
from .workers import Function, Runner, Task, checked_executor, runners, task_of

# A commit waits for the disk, so the results of this many seconds go together.
COMMIT_PAUSE = 0.05
# Memory for the row of each input, with its pickle and its label.
BYTES_PER_INPUT = 2000


def _listed(inputs: Iterable[object]) -> tuple[list[Row], list[object]]:
    """Return a row for each distinct input, and the user's code that the inputs hold."""
    rows: dict[str, Row] = {}
    code: dict[str, object] = {}
    for item in steps(inputs, "listing the inputs"):
        if not isinstance(item, Hashable):
            raise TypeError(f"each input must be a representation, or a tuple of such things, not {item!r}")
        row = new_row(item, pickle_noting_code(item, code.__setitem__))
        rows.setdefault(place(row, rows), row)
        require(BYTES_PER_INPUT * len(rows), f"a survey of over {len(rows)} inputs", "split it into several")
    return list(rows.values()), [code[name] for name in sorted(code)]


def _placed(given: list[Row], stored: Mapping[str, Row]) -> dict[str, Row]:
    """Return the row that the file has, or is to have, for each input."""
    known, rows = dict(stored), {}
    for row in given:
        key = place(row, known)
        rows[key] = known.setdefault(key, row._replace(key=key))
    return rows


def _start_or_resume(
    file: Store, given: list[Row], function: Function, helpers: list[object], name: str | None, repeat: Runner
) -> tuple[Facts, dict[str, Row]]:
    """Start the survey or, if the file belongs to it, go on. A name that the user gave vouches for the rest."""

    def refuse(reason: str | None) -> None:
        if reason:
            raise ValueError(
                f"{file.path} belongs to another survey: {reason}. It was left untouched; choose another file or, "
                f"if this is the same survey after all, pass name={known_name!r}"
            )

    fingerprint = Fingerprint("", {}) if file.path == ":memory:" else identity.fingerprint_of(function, helpers)
    fresh = identity.new_facts(getattr(function, "__name__", "survey") if name is None else name, fingerprint)
    # Asking and claiming are one step, since another survey may be starting on the same file.
    with file.transaction(writing=True):
        facts, times, stored = file.facts(), file.times(), file.rows()
        if not facts and not stored:
            facts = fresh
            file.set_facts(facts)
    # A damaged file may have lost its name.
    known_name = facts.get("name", fresh["name"])

    def rows_among(stored: dict[str, Row]) -> dict[str, Row]:
        """Return the rows of the given inputs, or refuse if neither list contains the other."""
        rows = _placed(given, stored)
        is_related = stored.keys() <= rows.keys() or stored.keys() >= rows.keys()
        refuse(None if is_related or name is not None else "it has other representations")
        return rows

    if name is not None:
        refuse(None if name == known_name else f"its name is {known_name!r}")
    elif identity.AT_START not in facts:
        raise ValueError(
            f"{file.path} has no fingerprint of its function, so it may belong to another survey. It was left "
            f"untouched; Survey(path) reads it and, if this is the same survey, pass name={known_name!r} to go on"
        )
    elif facts is not fresh:
        refuse(identity.other_function(facts, fingerprint))
        refuse(identity.other_values(facts, rows_among(stored), times, repeat))
    if identity.is_in_clear(facts):
        file.rewrite_facts(partial(identity.sealed_facts, fingerprint))
    if file.is_damaged:
        file.repair()
        warnings.warn(f"{file.path} was damaged; it is repaired, and keeps its {len(stored)} intact rows", stacklevel=3)
    with file.transaction(writing=True):
        rows = rows_among(file.rows())
        gained = {kind: fresh[kind] for kind in ("name", "seed") if kind not in facts}
        file.set_facts(gained)
        file.add(rows.values())
    return facts | gained, rows


def _run(file: Store, tasks: Mapping[str, Task], run: Runner, at_once: bool) -> None:
    """Record the outcomes as they arrive. On Ctrl-C, save what is left unless another program holds the file."""
    unsaved: dict[str, Outcome] = {}

    def save(wait: bool) -> None:
        if unsaved:
            with file.transaction(writing=True, wait=wait):
                file.record(unsaved)
            unsaved.clear()

    try:
        with Progress("survey", len(tasks)) as progress, closing(run(tasks)) as batches:
            due = 0.0
            for batch in batches:
                unsaved |= batch
                progress.advance(len(batch))
                if at_once or monotonic() >= due:
                    save(wait=True)
                    due = monotonic() + COMMIT_PAUSE
        save(wait=True)
    except BaseException:
        with suppress(OSError):
            save(wait=False)
        raise


def survey(
    representations: Iterable[object],
    function: Function,
    store: Path | None = None,
    executor: object = None,
    name: str | None = None,
    retry: bool = False,
) -> Survey:
    """
    Apply ``function`` to each representation, and return the :class:`Survey` of the results.

    An input that fails is recorded, and the others go on.

    INPUT:

    - ``representations`` -- the inputs: representations, or anything else that can be hashed and pickled
    - ``function`` -- takes one input, and returns anything that can be pickled
    - ``store`` -- an SQLite file, to which each result goes as it arrives. The same call later checks two stored
      values and does what is left, and the list may have grown. The file of another survey is refused.
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client; by default, a process for each core
    - ``name`` -- identifies the survey in place of its function and inputs, so that both may change
    - ``retry`` -- whether to try again the inputs that failed

    OUTPUT: a :class:`Survey`

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: quotients = circle_representations(3, 5, faithful=True, up_to_signs=True, trivial=False)
        sage: gammas = survey(quotients, lambda V: V.onshell().laurent(0)); gammas
        Survey with 29 results
        sage: gammas[CircleRep([1, 2, 3])]
        11/60
    """
    if not callable(function):
        raise TypeError(f"the function must take a representation, as lambda V: V.laurent(0) does, unlike {function!r}")
    executor = checked_executor(executor)
    if hasattr(representations, "summands"):
        raise TypeError("a survey takes a list of representations, not a single one")
    given, helpers = _listed(representations)
    run, repeat = runners(executor, function, helpers)
    with closing(Store(store)) as file:
        facts, rows = _start_or_resume(
            file, given, function, helpers, None if name is None else escaped(str(name)), repeat
        )
        left = [row for row in rows.values() if row.value is None and (retry or not row.error)]
        runs_here = run is not repeat
        try:
            _run(file, {row.key: task_of(row, facts) for row in left}, run, at_once=runs_here)
        finally:
            if runs_here and left and store is not None and name is None:
                with suppress(OSError), file.transaction(writing=True, wait=False):
                    file.set_facts({identity.AT_END: sealed(identity.fingerprint_of(function, helpers))})
        with file.transaction():
            stored = file.rows()
    return Survey._from_rows({key: stored[key] for key in rows})
