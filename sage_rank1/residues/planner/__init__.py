"""The questions that the engine answers. Each has one table of methods, and :func:`..plans.choose` reads it."""
