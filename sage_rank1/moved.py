"""The paths that public names had in earlier releases. Each still imports."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from types import ModuleType

# The old module, the new one, and the names. A class that became part of another is written as old=new.
MOVES = [
    ("forms.formulas", "transvectants.sums", "Formula"),
    ("formulas.principal_part", "formulas.circle", "principal_gamma"),
    ("groups.circle_family", "groups.circle", "CircleExtension CircleGroup DiagonalGroup O2Group SemidirectGroup"),
    ("groups.element", "groups.group", "GroupElement"),
    ("groups.product_family", "groups.products", "ProductElement ProductGroup"),
    ("groups.su2_family", "groups.su2", "O3Group SO3Group SU2Group"),
    ("modules.algebra", "modules.classical", "CovariantAlgebra"),
    ("modules.by_order", "modules.classical", "ByOrder=AllCovariants"),
    ("modules.counted", "modules.graded_module", "CountedModule=GradedModule"),
    ("modules.covariant", "modules.covariants", "Covariant"),
    ("modules.elements", "modules.classical", "ClassicalCovariant"),
    ("modules.elements", "modules.covariants", "Covariant"),
    ("modules.elements", "modules.invariant", "Invariant"),
    ("modules.graded", "modules.graded_module", "GradedModule"),
    ("modules.hironaka", "modules.algebra", "Hironaka=InvariantAlgebra"),
    ("modules.mixed", "modules.odd", "MixedModule"),
    ("representations.families", "representations.binary_forms", "BinaryFormsRep O3Rep SO3Rep SU2Rep"),
    ("representations.families", "representations.circle", "CircleRep DiagonalRep O2Rep SemidirectRep"),
    ("representations.mixed", "representations.representation", "MixedRep"),
    ("series.periodic", "series.quasi_polynomial", "PeriodicFunction"),
    ("series.refined_ring", "series.refined", "RefinedSeriesRing"),
]


def _module(path: str) -> ModuleType:
    """Return the module at a path, or put an empty one there."""
    if path not in sys.modules:
        parent, _, name = path.rpartition(".")
        sys.modules[path] = module_from_spec(ModuleSpec(path, None, is_package=True))
        setattr(_module(parent), name, sys.modules[path])
    return sys.modules[path]


def keep_old_paths() -> None:
    """Serve the old paths. The whole package must have been imported."""
    for old, new, names in MOVES:
        home = import_module(f"{__package__}.{new}")
        for before, _, now in (name.partition("=") for name in names.split()):
            setattr(_module(f"{__package__}.{old}"), before, getattr(home, now or before))
