"""The compact groups of rank 1: their elements, their finite parts, and how they act on each summand."""
