"""Sweep a function over many representations, in parallel, into a file that survives a crash."""
