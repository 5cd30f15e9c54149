"""
The compiled kernel: the inner loops of the methods, on plain buffers of machine words.

It is optional. Each method also has a plain statement in Python, which runs wherever ``is_compiled`` is false.
"""

from __future__ import annotations

from ...runtime.progress import when_slow

try:
    from . import cones, dense, means, multipliers, multisection, quadrature, simple, vertices, waves

    is_compiled = True
except ImportError:
    is_compiled = False
    when_slow.append(
        "the kernel of sage_rank1 is not compiled, so series and counts take 20 to 35 times as long; install a C "
        "compiler, and then this package again"
    )

# The kernel takes exponents below this size, and means with up to so many factors.
LARGEST, MOST_FACTORS = 2**61, 32

__all__ = [
    "LARGEST",
    "MOST_FACTORS",
    "cones",
    "dense",
    "is_compiled",
    "kernel_info",
    "means",
    "multipliers",
    "multisection",
    "quadrature",
    "simple",
    "vertices",
    "waves",
]


def kernel_info() -> str:
    """
    Return which kernel is in use. All give the same results.

    OUTPUT: ``'compiled, with AVX2'``, ``'compiled'``, or ``'plain Python'`` if the installation found no C compiler

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: kernel_info() in ('compiled, with AVX2', 'compiled', 'plain Python')
        True
    """
    if not is_compiled:
        return "plain Python"
    return "compiled, with AVX2" if dense.has_vector_instructions() else "compiled"
