"""Explicit polynomials: bases, generators, relations and Poisson brackets. The series say where to look."""
