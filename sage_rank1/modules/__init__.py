"""Invariants, covariants and the shell: their gradings, their Molien-Weyl integrals, and the parents that users see."""
