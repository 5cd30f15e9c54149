"""
Exact Hilbert series of invariants, covariants and symplectic quotients for compact Lie groups.

EXAMPLES::

    sage: from sage_rank1 import *
    sage: CircleRep([-1, -2, 1, 2]).hilbert_series()
    (1 + t^3)/((1 - t^2)^2*(1 - t^3))
    sage: CircleRep([1, 2, 3]).onshell().laurent(0)
    11/60
"""

from .runtime import environment  # noqa: F401  (it loads Sage)

# isort: split
from . import formulas
from .compact_groups.circle import CircleGroup, DiagonalGroup, O2Group, SemidirectGroup
from .compact_groups.lie import LieGroup
from .compact_groups.point_groups import PointGroup
from .compact_groups.products import ProductGroup
from .compact_groups.su2 import O3Group, SO3Group, SU2Group
from .generators.transvectants import Formula
from .old_pickles import serve_old_pickles
from .operators.counting import count_operators
from .polynomials.anticommuting import Superalgebra
from .reading.polynomials import AmbiguousNames
from .representations.binary_forms import O3Rep, SO3Rep, SU2Rep
from .representations.cartesian import HarmonicRep, TensorRep
from .representations.circle import CircleRep, DiagonalRep, O2Rep, SemidirectRep
from .representations.lie import LieRep
from .representations.matrices import MatrixRep
from .representations.products import TorusRep
from .residues.kernel import kernel_info
from .runtime.cache import clear_cache
from .runtime.interrupts import keep_interrupts
from .runtime.limits import TooLargeError, options
from .series.hilbert_series import HilbertSeries
from .series.quasi_polynomial import PeriodicFunction
from .series.refined import RefinedSeries, RefinedSeriesRing
from .series.ring import HilbertSeriesRing
from .surveys.enumeration import circle_representations, o2_representations
from .surveys.results import Survey
from .surveys.runner import survey

serve_old_pickles()
keep_interrupts()

__version__ = "0.2.0"

__all__ = [
    "AmbiguousNames",
    "CircleGroup",
    "CircleRep",
    "DiagonalGroup",
    "DiagonalRep",
    "Formula",
    "HarmonicRep",
    "HilbertSeries",
    "HilbertSeriesRing",
    "LieGroup",
    "LieRep",
    "MatrixRep",
    "O2Group",
    "O2Rep",
    "O3Group",
    "O3Rep",
    "PeriodicFunction",
    "PointGroup",
    "ProductGroup",
    "RefinedSeries",
    "RefinedSeriesRing",
    "SO3Group",
    "SO3Rep",
    "SU2Group",
    "SU2Rep",
    "SemidirectGroup",
    "SemidirectRep",
    "Superalgebra",
    "Survey",
    "TensorRep",
    "TooLargeError",
    "TorusRep",
    "clear_cache",
    "circle_representations",
    "count_operators",
    "formulas",
    "kernel_info",
    "o2_representations",
    "options",
    "survey",
]
