"""Orthonormal bases in floating point."""
