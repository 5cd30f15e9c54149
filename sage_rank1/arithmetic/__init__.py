"""Exponents and terms, number fields, root systems and linear algebra. Nothing here knows a group or a series."""
