"""Hilbert series and quasi-polynomials as Sage objects."""
