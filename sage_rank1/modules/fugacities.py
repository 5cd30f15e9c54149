"""Read the fugacities that refine a grading."""

from __future__ import annotations

import re
from collections.abc import Mapping
from keyword import iskeyword
from typing import TypeAlias

from ..groups.space import Space
from ..reading.integers import integers
from ..runtime.kinds import Integers
from ..runtime.limits import require
from .grading import Grading

# 'flavour', or for each name a charge for each summand.
FugacitiesLike: TypeAlias = str | Mapping[object, Integers] | None

CHOICES = "'flavour', or a dict with a list of charges for each name, as in {'x': [1, -1, 0]}"


def read_fugacities(space: Space, grading: Grading, fugacities: FugacitiesLike) -> dict[str, list[int]]:
    """Return the charge of each summand under each fugacity; on shell, that is of each summand before the duals."""
    count = len(space.base()) - space.auxiliary
    if fugacities is None:
        return {}
    if isinstance(fugacities, str):
        if fugacities not in ("flavour", "flavor"):
            raise ValueError(f"the fugacities must be {CHOICES}, not {fugacities!r}")
        require(500 * count**2, f"a series in {count} fugacities", "name fewer fugacities in a dict")
        return {f"z{i + 1}": [int(i == j) for j in range(count)] for i in range(count)}
    if not isinstance(fugacities, Mapping):
        raise TypeError(f"the fugacities must be {CHOICES}, not {fugacities!r}")
    found: dict[str, list[int]] = {}
    for key, given in fugacities.items():
        name = str(key)
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or iskeyword(name):
            raise ValueError(f"the name of a fugacity must be an identifier that starts with a letter, not {key!r}")
        if name in grading.names or name in found:
            owner = "another fugacity" if name in found else "a variable of the grading"
            raise ValueError(f"the fugacity {name} clashes with {owner}; give it another name")
        if isinstance(given, Mapping):
            raise TypeError(f"the fugacity {name} needs a list with a charge for each summand, not {given!r}")
        found[name] = list(integers(given, "charge", "scale the charges of this fugacity"))
        if len(found[name]) != count:
            raise ValueError(
                f"the fugacity {name} needs one charge for each of the {count} summands, not {len(found[name])}"
                + "; their duals get the opposite charges" * space.on_shell
            )
    return found


def refined(space: Space, grading: Grading, fugacities: Mapping[str, list[int]]) -> Grading:
    """Return a grading with the fugacities as its last variables."""
    rows = [own + [-q for q in own] * space.on_shell + [0] * space.auxiliary for own in fugacities.values()]
    degrees = tuple([degree + tuple([row[i] for row in rows]) for i, degree in enumerate(grading.degrees)])
    return Grading((*grading.names, *fugacities), degrees, len(rows), grading.signed)
