"""
The engine for expanded polynomials: Reynolds' operator, the average over the group, on arrays of monomials.

It knows a group by its weights, its Lie algebra and the matrices of its finite part. To follow a basis, read
``blocks.py``, which splits a degree, and then ``pieces.py``, which averages modulo primes. ``primes.py`` lifts the
result and proves it.
"""
