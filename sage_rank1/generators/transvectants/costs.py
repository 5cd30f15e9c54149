"""What a proof for chains pays from its budget, in about seconds."""

from math import exp, sqrt

# For each candidate that a proof lists, and for each generator that is copied to other forms of the same orders.
CANDIDATE, COPY = 1e-5, 1e-4
# A proof for a sum costs at least as much as so many of its typical blocks.
TYPICAL_BLOCKS = 20


def hilbert_basis_cost(left: int, right: int, has_slack: bool) -> float:
    """Return the cost of Gordan's equations for so many different orders on each side."""
    return exp(min(sqrt(left * right), 100) - (8 if has_slack else 10.5))
