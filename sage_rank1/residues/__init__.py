"""
The engine: integers in, integers out.

It solves one problem, the :class:`~sage_rank1.residues.problem.ConstantTerm`. It knows no groups and no parents.
"""
