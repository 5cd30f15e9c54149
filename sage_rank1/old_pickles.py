"""What the pickles of earlier releases need in order to open as they were stored. Programs use none of this."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Callable
from types import ModuleType

from .compact_groups.crystal_classes import from_stored_symbol
from .compact_groups.point_groups import PointGroup
from .generators.transvectants import Formula

# The modules in which pickles look for Formula.
FORMULA_PATHS = ("sage_rank1.forms.formulas", "sage_rank1.transvectants.sums")


def _stored_point_group(name: object, tolerance: float | None = None) -> PointGroup:
    """Return the group that a pickle names. A stored 2, m or 2/m has the unique axis z."""
    make: Callable[..., PointGroup] = PointGroup
    return make(from_stored_symbol(name) if isinstance(name, str) else name, tolerance)


class _Package(ModuleType):
    """The module ``sage_rank1``."""

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        return pkgutil.resolve_name, (self.__name__,)

    @property
    def PointGroup(self) -> Callable[..., object]:
        # A pickle holds the very call that a user types. Only the way to the name differs: it asks pkgutil.
        is_pickle = sys._getframe(1).f_globals is vars(pkgutil)
        return _stored_point_group if is_pickle else PointGroup


def serve_old_pickles() -> None:
    """Put these in place, once the whole package is imported."""
    sys.modules["sage_rank1"].__class__ = _Package
    for path in FORMULA_PATHS:
        vars(sys.modules.setdefault(path, ModuleType(path)))["Formula"] = Formula
