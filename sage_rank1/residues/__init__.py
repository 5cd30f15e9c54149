"""
The engine: integers in, integers out. It knows no groups and no parents.

This file is the way in: no other package imports ``planner`` or ``methods``.

From the top down, and each part imports only those after it:

- ``planner`` has the questions, each with its table of methods.
- ``methods`` has the methods. Each file opens with the identities that it computes.
- ``analysis`` has what the methods share: the poles, the denominator, and the expansion at roots of unity.
- ``arithmetic`` has the polynomials, the fractions and the machine words.
- ``kernel`` has the compiled inner loops. It is optional.
- ``plans`` and ``costs`` say what a method is, how one is chosen, and what its steps cost.
- ``problem`` states the one problem that the engine solves, and its residues in one variable.
"""

from .methods.laurent import in_one_minus_t, leaves_at_one
from .methods.short_form import GENERIC_BITS, ShortTerm, has_short_form, means_of, short_form
from .planner.iterated_laurent import iterated_coefficient
from .planner.laurent import LaurentExpansion, expansion_at_one, laurent, laurent_methods
from .planner.low_terms import low_terms
from .planner.one_coefficient import coefficient, coefficient_methods
from .planner.sections import WaveValue
from .planner.whole_series import Residues, series_cost, series_methods, whole_series

__all__ = [
    "GENERIC_BITS",
    "LaurentExpansion",
    "Residues",
    "ShortTerm",
    "WaveValue",
    "coefficient",
    "coefficient_methods",
    "expansion_at_one",
    "has_short_form",
    "in_one_minus_t",
    "iterated_coefficient",
    "laurent",
    "laurent_methods",
    "leaves_at_one",
    "low_terms",
    "means_of",
    "series_cost",
    "series_methods",
    "short_form",
    "whole_series",
]
