"""
Compare the instructions of two descriptions, apart from the way in which one source text was compiled.

At Sage's prompt the literal ``1`` becomes ``Integer(1)``, and in a file the global ``_sage_const_1``. Python, too,
compiles a file and a lone statement differently. Descriptions are stored as they were compiled and brought to one form
only here, so that those in older files match as well.
"""

from __future__ import annotations

import dis
import pickle
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sage.rings.complex_mpfr import create_ComplexNumber
from sage.rings.integer import Integer
from sage.rings.real_mpfr import create_RealNumber

from .sameness import PROTOCOL

# The name of an instruction, and its operand. That of a jump is the index of its target.
Step = tuple[str, Any]
Reads = dict[str, object]

# The kinds of entry that are not compared as they stand.
PICKLED, UNKNOWN = "<pickle>", "<unknown>"

JUMPS = {dis.opname[code] for code in (*dis.hasjrel, *dis.hasjabs)}
GOTOS = {"JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT"}
EXITS = {"RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE"}
GLOBAL_LOADS = {"LOAD_GLOBAL", "LOAD_NAME"}
NOTHING: Step = ("NOP", None)

# What the preparser calls for a literal, by the entry that describes it.
CONSTRUCTORS = {
    ("library", make.__module__, make.__qualname__): make for make in (Integer, create_RealNumber, create_ComplexNumber)
}
# The label of a read of such a name. It gains a prime for each further function that reads it.
PREPARSED = re.compile(r"the value of (?P<module>[\w.]+\.)?(?P<name>_sage_const_\w+|Integer|(Real|Complex)Number)'*")
# How ``dis`` marks a load whose value is to be called.
CALL_MARK = re.compile(r"^NULL(\|self)? \+ | \+ NULL(\|self)?$")


def is_code(entry: object) -> bool:
    """Return whether an entry is ``("code", names of the arguments, *steps)``."""
    return isinstance(entry, tuple) and entry[:1] == ("code",)


def with_literals(reads: Reads) -> Reads:
    """Return the reads with each of Sage's literals as one step, in place of the names that the preparser gave it."""
    matches = {label: match for label in reads if (match := PREPARSED.fullmatch(label))}
    entries: dict[str, set[object]] = {}
    for label, match in matches.items():
        if not match["module"]:
            entries.setdefault(match["name"], set()).add(reads[label])
    # A name that means one thing here and another there, or that the user has redefined, stays a variable.
    meanings = {name: entry for name, (entry, *others) in entries.items() if not others and _is_sages(name, entry)}
    absorbed = {
        label
        for label, match in matches.items()
        if (_is_sages(match["name"], reads[label]) if match["module"] else match["name"] in meanings)
    }
    return {label: _rewritten(entry, meanings) for label, entry in reads.items() if label not in absorbed}


def _is_sages(name: str, entry: object) -> bool:
    """Return whether a name of the preparser's holds a literal, or one of Sage's own constructors."""
    return name.startswith("_sage_const_") or entry in CONSTRUCTORS


def _rewritten(entry: Any, meanings: Mapping[str, object]) -> object:
    """Bring all code in an entry to one form. Steps keep their places, so jumps keep their targets."""
    if not isinstance(entry, tuple):
        return entry
    if not is_code(entry):
        return tuple(_rewritten(part, meanings) for part in entry)
    tag, arguments, *steps = entry
    steps = [_plain(step, meanings) for step in steps]
    targets = {operand for name, operand in steps if name in JUMPS}
    for start, (name, operand) in enumerate(steps):
        if name == "LITERAL" and operand in CONSTRUCTORS:
            _fold_call(steps, start, targets)
    return (tag, arguments, *steps)


def _plain(step: Step, meanings: Mapping[str, object]) -> Step:
    """Drop the preparations for a call, which depend on whether the same file imports the callee's module."""
    name, operand = step
    if name in ("PUSH_NULL", "PRECALL"):
        return NOTHING
    if name in ("LOAD_ATTR", "LOAD_METHOD"):
        return "LOAD_ATTR", CALL_MARK.sub("", operand)
    if name in GLOBAL_LOADS:
        variable = CALL_MARK.sub("", operand)
        return ("LITERAL", meanings[variable]) if variable in meanings else (name, variable)
    return name, _rewritten(operand, meanings)


def _fold_call(steps: list[Step], start: int, targets: set[int]) -> None:
    """If the constructor at ``start`` is called on constants, put the value in the place of the call."""
    arguments = []
    for end in range(start + 1, len(steps)):
        name, operand = steps[end]
        if end in targets:
            return
        if name == "LOAD_CONST" and operand[0] in ("int", "str"):
            arguments.append(operand[1])
        elif name != "NOP":
            break
    if steps[end] == ("CALL", len(arguments)):
        with suppress(TypeError, ValueError):
            value = CONSTRUCTORS[steps[start][1]](*arguments)
            steps[start : end + 1] = [("LITERAL", (PICKLED, pickle.dumps(value, PROTOCOL))), *[NOTHING] * (end - start)]


def _entrances(steps: Sequence[Step]) -> list[int]:
    """Return the places to which no step leads: the start, and the handlers of exceptions."""
    targets = {operand for name, operand in steps if name in JUMPS}
    after_ends = [place + 1 for place, (name, _) in enumerate(steps[:-1]) if name in GOTOS | EXITS]
    return [0, *(place for place in after_ends if place not in targets)]


def _next_work(steps: Sequence[Step], place: int) -> int:
    """Return the first place from this one on at which something happens, or from which an empty loop starts."""
    passed = set()
    while place not in passed and (steps[place] == NOTHING or steps[place][0] in GOTOS):
        passed.add(place)
        place = place + 1 if steps[place] == NOTHING else steps[place][1]
    return place


def same_steps(first: Sequence[Step], second: Sequence[Step], agree: Callable[[object, object], bool]) -> bool:
    """Follow every path through both. The layout may differ, as Python copies a short ending in place of a jump."""
    entrances = _entrances(first), _entrances(second)
    if len(entrances[0]) != len(entrances[1]):
        return False
    waiting, seen = list(zip(*entrances)), set()
    while waiting:
        i, j = waiting.pop()
        i, j = _next_work(first, i), _next_work(second, j)
        if (i, j) in seen:
            continue
        seen.add((i, j))
        (name, operand), (other_name, other_operand) = first[i], second[j]
        if name != other_name:
            return False
        if name in JUMPS:
            waiting.append((operand, other_operand))
        elif not (_lacks_keywords(first[i]) or _lacks_keywords(second[j]) or agree(operand, other_operand)):
            return False
        if name not in GOTOS | EXITS and i + 1 < len(first) and j + 1 < len(second):
            waiting.append((i + 1, j + 1))
    return True


def _lacks_keywords(step: Step) -> bool:
    """Return whether a step is of an older file, which under Python 3.11 has no names for the keywords of a call."""
    return step[0] == "KW_NAMES" and step[1][0] == PICKLED
