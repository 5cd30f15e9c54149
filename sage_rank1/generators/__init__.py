"""Minimal generators, their relations, and the proofs that they are complete."""
