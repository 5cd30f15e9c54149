"""
The engine: integers in, integers out. It knows no groups and no parents.

From the top down, and each part imports only those after it:

- ``planner`` has the entry points, and chooses among the methods by their estimated costs.
- ``methods`` has the methods. Each file opens with the identities that it computes.
- ``analysis`` has what the methods share: the poles, the denominator, and the expansion at roots of unity.
- ``arithmetic`` has the polynomials, the fractions and the machine words.
- ``kernel`` has the compiled inner loops. It is optional.
- ``plans`` and ``costs`` say what a method is, and what its steps cost.
- ``problem`` states the one problem that the engine solves, and its residues in one variable.
"""
