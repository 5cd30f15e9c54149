"""
Covariants of binary forms and of tensors as chains of transvectants, which are evaluated and never expanded.

Other packages import only from here. :func:`form_system` says whether chains serve a space, and
:class:`ChainPresentation` then finds its generators, each a :class:`ChainSum`. To follow that search, read
``generators.py``, then ``search.py`` and ``gordan.py``.
"""

from .chains import form
from .evaluation import InDoubles, InRing, Number, random_points
from .forms import FormSystem, form_system
from .formula import Formula
from .generators import by_transvectants
from .presentation import ChainPresentation
from .sums import ChainSum, Steps, as_fraction, as_rational, paired, transvectant

__all__ = [
    "ChainPresentation",
    "ChainSum",
    "FormSystem",
    "Formula",
    "InDoubles",
    "InRing",
    "Number",
    "Steps",
    "as_fraction",
    "as_rational",
    "by_transvectants",
    "form",
    "form_system",
    "paired",
    "random_points",
    "transvectant",
]
