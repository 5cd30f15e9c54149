"""
The import paths of earlier releases. Each still imports, and finds its names wherever they live now.

Only the names that the manual's API page lists also keep their arguments; the rest is the inside of the package.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

ARITHMETIC = ("cyclotomic", "dense", "fraction", "layout", "rationalise", "sparse")

# For each module that is gone, the modules that took its names.
GONE: dict[str, tuple[str, ...]] = {
    **{f"residues.{name}": (f"residues.arithmetic.{name}",) for name in ARITHMETIC},
    **{f"residues.{name}": (f"residues.analysis.{name}",) for name in ("denominator", "expansion", "poles")},
    **{
        f"residues.{name}": (f"residues.methods.{name}",)
        for name in ("laurent", "multisection", "residue_sum", "truncation")
    },
    "residues.waves": ("residues.methods.waves", "residues.analysis.waves"),
    "residues.words": ("residues.arithmetic.words", "residues.costs"),
    "residues.coefficient": ("residues.planner.coefficient", "residues.planner.sections"),
    "residues.solve": ("residues.planner.series", "residues.plans", "residues.arithmetic.fraction", "residues.costs"),
    "polynomials.circle_generators": ("polynomials.generators.monomials", "polynomials.generators.king"),
    "polynomials.su2_generators": ("polynomials.generators.search",),
    "representations.families": ("representations.circle", "representations.binary_forms"),
    "runtime.inputs": ("reading.integers", "reading.containers"),
    **{f"surveys.{name}": ("surveys.pickles",) for name in ("fingerprints", "inputs", "sameness")},
    **{f"surveys.{name}": ("surveys.workers",) for name in ("evaluation", "executors")},
    **{f"surveys.{name}": ("surveys.exports",) for name in ("exact", "tables")},
    **{f"surveys.{name}": ("surveys.identity",) for name in ("functions", "released")},
}
# The same for the modules that remain, but gave some names away.
SPLIT: dict[str, tuple[str, ...]] = {
    "groups.circle_family": ("groups.circle_structure",),
    "groups.group": ("groups.interface",),
    "groups.tensors": ("groups.interface",),
    "modules.algebra": ("modules.classical",),
    "modules.counting": ("residues.costs",),
    "modules.molien": ("groups.interface",),
    "modules.elements": ("modules.invariant", "modules.covariant", "modules.classical"),
    "polynomials.action": ("polynomials.matrices",),
    "polynomials.lattice": ("polynomials.normaliz",),
    "representations.representation": ("representations.base",),
    "series.hilbert_series": ("series.factored", "reading.integers"),
    "surveys.runner": ("surveys.workers", "surveys.pickles"),
}
RENAMED = {
    "series": "whole_series",
    "BYTES_PER_SUMMAND": "BYTES_PER_ENTRY",
    "Residues": "TermPlanner",
    "input_key": "input_text",
}


def _find(homes: Sequence[str], name: str) -> object:
    for home in () if name.startswith("_") else homes:
        names = vars(import_module(f"{__package__}.{home}"))
        for known in {name, RENAMED.get(name, name)} & names.keys():
            return names[known]
    raise AttributeError(f"this module has no attribute {name!r}")


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and rest in GONE else None

    def exec_module(self, module: ModuleType) -> None:
        homes = GONE[module.__name__.partition(".")[2]]
        for home in reversed(homes):
            names = vars(import_module(f"{__package__}.{home}"))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("_")})
        vars(module)["__getattr__"] = partial(_find, homes)


def keep_old_paths() -> None:
    """Serve the old paths from now on. The old modules were imported with the package, so these are too."""
    sys.meta_path.append(_Importer())
    for name in GONE:
        import_module(f"{__package__}.{name}")
    for name, homes in SPLIT.items():
        vars(import_module(f"{__package__}.{name}"))["__getattr__"] = partial(_find, homes)
