"""Read a grading: the variables of the series, the degree of each summand, and its charges under any fugacities."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches
from keyword import iskeyword
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arithmetic.exponents import Exponent
from ..groups.interface import Space, moment_degrees
from ..reading.lists import as_container, integers, is_container, one_or_several, settled
from ..reading.scalars import shown
from ..runtime.kinds import GradingLike, Integers
from ..runtime.limits import require

NAMED = ("total", "max", "cotangent")
CHOICES = "'total', 'max', 'cotangent', or a list with a degree or a tuple of degrees for each summand"
# Memory for each entry of the table of degrees, by summand and by variable or fugacity.
BYTES_PER_DEGREE, BYTES_PER_CHARGE = 50, 500


class Grading(NamedTuple):
    """
    The names of the variables, and an exponent for each summand. The last ``charges`` variables are fugacities.

    If it is ``signed``, each odd coordinate also counts as -1.
    """

    names: tuple[str, ...]
    degrees: tuple[Exponent, ...]
    charges: int = 0
    signed: bool = False

    def grades(self) -> int:
        """Return the number of variables that are no fugacities."""
        return len(self.names) - self.charges


def read_grading(space: Space, grading: GradingLike, order: bool = False) -> Grading:
    """Return the grading that a user named. For all covariants, ``order`` adds a variable for their order."""
    count = len(space.summands) - space.auxiliary
    if not isinstance(grading, str):
        names, degrees, *_ = _from_list(space, count, grading)
    elif grading == "total":
        names, degrees = ("t",), ((1,),) * count
    elif grading == "max":
        require(BYTES_PER_DEGREE * count**2, f"a series in {count} variables", "use a coarser grading")
        names = _numbered(count) or ("t",)
        degrees = tuple((0,) * i + (1,) + (0,) * (count - i - 1) for i in range(count))
    elif grading == "cotangent":
        half, summands = count // 2, space.summands[:count]
        if not space.on_shell and summands[half:] != tuple(summand.dual() for summand in summands[:half]):
            raise ValueError(
                "the cotangent grading needs the second half of the summands to be dual to the first; "
                "use V.cotangent_lift() or V.onshell()"
            )
        names, degrees = ("s", "t"), ((1, 0),) * half + ((0, 1),) * half
    elif grading.lower() in ("flavour", "flavor"):
        raise ValueError(f"{grading!r} names fugacities, not a grading; write fugacities='flavour'")
    else:
        guess = get_close_matches(grading.lower(), NAMED, 1, 0.5)
        advice = f"did you mean {guess[0]!r}? Use" if guess else "use"
        raise ValueError(f"unknown grading {grading!r}; {advice} {CHOICES}")
    if space.on_shell:
        require_homogeneous(space, degrees)
    if order:
        return Grading((*names, "q"), (*((*degree, 0) for degree in degrees), (0,) * len(names) + (1,)))
    return Grading(names, degrees + ((0,) * len(names),) * space.auxiliary)


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"t{i + 1}" for i in range(count))


def require_one_for_each(space: Space, given: int) -> None:
    """Refuse a list of degrees that is not as long as that of the summands."""
    count = len(space.summands) - space.auxiliary
    if given != count:
        where = "of the cotangent lift (V, then its dual)" if space.on_shell else "of the representation"
        raise ValueError(f"the grading needs one entry for each of the {count} summands {where}, not {given}")


def _from_list(space: Space, count: int, grading: object) -> Grading:
    """Read a grading that lists a degree, or a tuple of degrees, for each summand."""
    listed = as_container(grading)
    if listed is None:
        advice = "; for a dict of charges, use fugacities=" if isinstance(grading, Mapping) else ""
        raise ValueError(f"the grading must be {CHOICES}, not {shown(grading)}{advice}")
    is_one_row = isinstance(listed, np.ndarray) and listed.ndim == 2 and len(listed) == 1 != count
    given = list(map(settled, listed[0] if is_one_row else listed))
    require_one_for_each(space, len(given))
    is_tuple = list(map(is_container, given))
    try:
        degrees = tuple(integers(one_or_several(entry, "degree"), "degree", "scale the grading") for entry in given)
    except TypeError as error:
        raise ValueError(str(error)) from None
    lengths = set(map(len, degrees))
    if len(lengths) > 1 or 0 in lengths or len(set(is_tuple)) > 1:
        raise ValueError(f"the degrees must all be integers, or all be tuples of one positive length, unlike {given}")
    if any(min(degree) < 0 for degree in degrees):
        raise ValueError(f"degrees must be non-negative, unlike {given}: the series would not be a power series")
    return Grading(_numbered(len(degrees[0])) if any(is_tuple) else ("t",), degrees)


def require_homogeneous(space: Space, degrees: tuple[Exponent, ...]) -> None:
    """Refuse a grading of a shell unless the Lie algebra splits into parts whose moment maps have one degree each."""
    parts, dimension = moment_degrees(space.summands, degrees).values(), space.group.acting_dimension
    if len(parts) > 1 and sum(map(dimension, parts)) != dimension(space.base()):
        raise ValueError(
            "the moment map is not homogeneous of one degree in this grading: the degrees of a summand and "
            "of its dual must have the same sum for all summands on which one factor of the group acts; "
            "use 'total' or 'cotangent'"
        )


# 'flavour', or for each name a charge for each summand.
FugacitiesLike: TypeAlias = str | Mapping[object, Integers] | None

FUGACITIES = "'flavour', or a dict with a list of charges for each name, as in {'x': [1, -1, 0]}"


def read_fugacities(space: Space, grading: Grading, fugacities: FugacitiesLike) -> dict[str, list[int]]:
    """Return the charge of each summand under each fugacity; on shell, that is of each summand before the duals."""
    count = len(space.base()) - space.auxiliary
    if fugacities is None:
        return {}
    if isinstance(fugacities, str):
        if fugacities not in ("flavour", "flavor"):
            raise ValueError(f"the fugacities must be {FUGACITIES}, not {fugacities!r}")
        require(BYTES_PER_CHARGE * count**2, f"a series in {count} fugacities", "name fewer fugacities in a dict")
        return {f"z{i + 1}": [int(i == j) for j in range(count)] for i in range(count)}
    if not isinstance(fugacities, Mapping):
        raise TypeError(f"the fugacities must be {FUGACITIES}, not {fugacities!r}")
    charges: dict[str, list[int]] = {}
    for key, given in fugacities.items():
        name = str(key)
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or iskeyword(name):
            raise ValueError(f"the name of a fugacity must be an identifier that starts with a letter, not {key!r}")
        if name in grading.names or name in charges:
            owner = "another fugacity" if name in charges else "a variable of the grading"
            raise ValueError(f"the fugacity {name} clashes with {owner}; give it another name")
        if isinstance(given, Mapping):
            raise TypeError(f"the fugacity {name} needs a list with a charge for each summand, not {given!r}")
        charges[name] = list(integers(given, "charge", "scale the charges of this fugacity"))
        if len(charges[name]) != count:
            advice = "; their duals get the opposite charges" if space.on_shell else ""
            raise ValueError(
                f"the fugacity {name} needs one charge for each of the {count} summands, not {len(charges[name])}"
                + advice
            )
    return charges


def refined(space: Space, grading: Grading, fugacities: Mapping[str, list[int]]) -> Grading:
    """Return a grading with the fugacities as its last variables."""
    rows = []
    for charges in fugacities.values():
        of_duals = [-q for q in charges] if space.on_shell else []
        of_auxiliary = [0] if space.auxiliary else []
        rows.append(charges + of_duals + of_auxiliary)
    degrees = tuple([degree + tuple([row[i] for row in rows]) for i, degree in enumerate(grading.degrees)])
    return Grading((*grading.names, *fugacities), degrees, len(rows), grading.signed)
