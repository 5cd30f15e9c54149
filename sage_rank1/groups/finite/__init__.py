"""The finite groups that meet each component of a compact group."""
