"""The thresholds and the estimates of memory that the files of this package share."""

from __future__ import annotations

# The bytes for a number of Sage's in a list or a polynomial, and for a term with fugacities or a point of a plot.
BYTES_PER_NUMBER, BYTES_PER_OBJECT = 100, 1000

# Walking through all degrees is quick up to this one, and beyond it by so many for each degree that is wanted.
QUICK_WALK, STEPS_PER_WANTED = 10**4, 100


def is_sparse(degree: int, wanted: int) -> bool:
    """Return whether taking some ``wanted`` degrees one by one beats walking through all up to ``degree``."""
    return degree > QUICK_WALK + STEPS_PER_WANTED * wanted
