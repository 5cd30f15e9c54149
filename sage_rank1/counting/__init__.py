"""Gradings, Molien-Weyl sums, Hilbert functions and volumes."""
