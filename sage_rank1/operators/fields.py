r"""
Read the fields of a theory, and add their conjugates.

A Lorentz representation is a pair of degrees of binary forms, and mass dimensions are doubled. Modulo the equations of
motion, the `k`-th derivative of a field of type `(l, r)` is `(l + k, r + k)`, and has the dimension `l + r + 2 + 2k`
([HLMM]_).
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches
from keyword import iskeyword
from random import Random
from typing import NamedTuple

from sage.matrix.constructor import matrix

from ..groups.summand import spectrum_of
from ..reading.lists import as_container, entries, natural
from ..reading.scalars import shown
from ..representations.circle import CircleRep
from ..representations.representation import Representation

DERIVATIVE = "D"

# For each Lorentz type, the ending of the name of the field and of any conjugate, with their representations.
TYPES = {
    "scalar": {"": (0, 0), "_bar": (0, 0)},
    "real scalar": {"": (0, 0)},
    "left spinor": {"": (1, 0), "_bar": (0, 1)},
    "right spinor": {"": (0, 1), "_bar": (1, 0)},
    "field strength": {"_L": (2, 0), "_R": (0, 2)},
}
EXAMPLE = "[('H', 'scalar', SU2Rep([1])), ('L', 'left spinor', SU2Rep([1]), 3)]"


class QuantumField(NamedTuple):
    """A field or its conjugate, in a ``lorentz`` and a ``gauge`` representation."""

    name: str
    lorentz: tuple[int, int]
    gauge: Representation
    flavours: int

    @property
    def dimension(self) -> int:
        """Twice its mass dimension."""
        return sum(self.lorentz) + 2

    @property
    def is_odd(self) -> bool:
        """Whether it is a spinor."""
        return sum(self.lorentz) == 1


def _read_one(given: object) -> tuple[str, str, Representation | None, int]:
    """Return the name, the Lorentz type, the gauge representation and the number of flavours of one field."""
    parts = as_container(given)
    if parts is None or not 2 <= len(parts) <= 4:
        raise TypeError(f"a field is (name, Lorentz type, gauge representation, flavours), not {shown(given)}")
    name, kind, gauge, flavours = list(parts) + [None, 1][len(parts) - 2 :]
    if not isinstance(name, str) or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or iskeyword(name):
        raise ValueError(f"the name of a field must be an identifier that starts with a letter, not {name!r}")
    if not isinstance(kind, str) or kind not in TYPES:
        guess = get_close_matches(str(kind).lower(), TYPES, 1, 0.5)
        advice = f"did you mean {guess[0]!r}? Use" if guess else "use"
        raise ValueError(
            f"unknown Lorentz type {kind!r} of the field {name}; {advice} one of {', '.join(map(repr, TYPES))}"
        )
    if not (gauge is None or isinstance(gauge, Representation)):
        raise TypeError(f"the field {name} needs a representation of the gauge group, or None; not {shown(gauge)}")
    if gauge is not None and gauge.space.has_odd():
        raise ValueError(f"the Lorentz type says whether {name} is a fermion, so its representation must be even")
    return name, kind, gauge, natural(flavours, f"the number of flavours of {name}")


def read_fields(fields: object) -> list[QuantumField]:
    """Return each field, followed by any conjugate."""
    if isinstance(fields, Mapping):
        fields = [(name, *(as_container(rest) or [rest])) for name, rest in fields.items()]
    given = list(map(_read_one, entries(fields, "fields", EXAMPLE)))
    groups = list({gauge.group(): None for _, _, gauge, _ in given if gauge is not None})
    if len(groups) > 1:
        raise ValueError(f"all fields need one gauge group, but there are {groups[0].name()} and {groups[1].name()}")
    trivial = (groups[0].representation([]) if groups else CircleRep([])).target("trivial")
    with_conjugates = []
    for name, kind, gauge, flavours in given:
        V = trivial if gauge is None else gauge
        if kind in ("real scalar", "field strength") and not _is_real(V):
            advice = "; a 'scalar' comes with its conjugate" if kind == "real scalar" else ""
            raise ValueError(f"the {kind} {name} is its own conjugate, so its representation must be real{advice}")
        for (ending, lorentz), side in zip(TYPES[kind].items(), (V, V.dual())):
            with_conjugates.append(QuantumField(name + ending, lorentz, side, flavours))
    names = [DERIVATIVE, *[field.name for field in with_conjugates]]
    clash = next((name for name in names if names.count(name) > 1), None)
    if clash:
        raise ValueError(
            f"the name {clash} stands twice; {DERIVATIVE} is the derivative, and conjugates end in _bar, _L or _R"
        )
    return with_conjugates


def _is_real(V: Representation) -> bool:
    """Return whether a representation preserves a symmetric form that is not degenerate, unlike a doublet."""
    if not _is_self_dual(V):
        return False
    if not V.odd().hilbert_function(2):  # it preserves no alternating form
        return True
    forms = [f.lift() for f in V.invariants().basis(2)]
    x = V.invariants().ambient().gens()
    # A combination is degenerate only by a rare chance, unless all are.
    form = sum([Random(k).getrandbits(64) * f for k, f in enumerate(forms)], 0 * x[0])
    hessian = [[f.derivative(y).constant_coefficient() for y in x] for f in form.gradient()]
    return bool(matrix(form.base_ring(), hessian).is_invertible())


def _is_self_dual(V: Representation) -> bool:
    """Return whether a representation has the character of its dual."""
    space, dual = V.space, V.dual().space
    classes = space.group.finite.rational_classes()
    return all([spectrum_of(space.summands, f) == spectrum_of(dual.summands, f) for f, _, _ in classes])
