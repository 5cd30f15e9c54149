"""The groups as users hold them: Sage parents with elements and names."""
