"""Load Sage, and refuse an installation that would crash later. Nothing else in the package may be imported before."""

from __future__ import annotations

import ctypes
import re
from importlib.util import find_spec

OLDEST_SAGE = (10, 7)
# The name under which each library is imported, and that under which it is installed.
LIBRARIES = {
    "flint": "python-flint",
    "PyNormaliz_cpp": "pynormaliz",
    "cloudpickle": "cloudpickle",
    "threadpoolctl": "threadpoolctl",
    "tqdm": "tqdm",
    "xlsxwriter": "xlsxwriter",
}


def _series(version: str) -> tuple[int, ...]:
    """Return the first two numbers of a version."""
    return tuple(map(int, re.findall(r"\d+", version)[:2]))


def require_sage(version: str) -> None:
    """Refuse a Sage that is too old."""
    if _series(version) < OLDEST_SAGE:
        oldest = ".".join(map(str, OLDEST_SAGE))
        raise ImportError(
            f"sage_rank1 needs SageMath {oldest} or later, and this is {version}; upgrade it, or run 'pip install .' "
            "in a new virtual environment, which brings passagemath"
        )


def shared_flint() -> str | None:
    """Return the version of the FLINT that answers the calls of every library in this process, if there is one."""
    try:
        text = ctypes.c_char.in_dll(ctypes.CDLL(None), "flint_version")
    except ValueError:
        return None
    return ctypes.string_at(ctypes.addressof(text)).decode()


def require_one_flint(shared: str | None, compiled_for: str) -> None:
    """
    Refuse a python-flint that was compiled for another FLINT than the shared one.

    Sage loads Singular, and with it FLINT, for all to see. So python-flint's calls go to Sage's FLINT, even if it
    brings its own, and FLINT changes its binary interface with each second number. Normaliz's calls go there too, but
    it uses only the plainest functions on integer polynomials.
    """
    if shared is not None and _series(shared) != _series(compiled_for):
        raise ImportError(
            f"python-flint was compiled for FLINT {compiled_for}, but Sage has loaded FLINT {shared}, and the two "
            "would crash together. Run 'python -m pip uninstall python-flint', and install one that is built for "
            "Sage's FLINT; in a conda environment, 'conda install -c conda-forge python-flint' does that"
        )


def _load() -> None:
    """Import Sage and FLINT, and check their versions."""
    from sage.version import version

    require_sage(version)
    missing = [package for module, package in LIBRARIES.items() if find_spec(module) is None]
    if missing:
        raise ImportError(f"sage_rank1 also needs {', '.join(missing)}; its README says how to install them")
    import sage.all  # noqa: F401  (Sage's modules import in a circle unless this comes first)

    # isort: split
    import flint

    if _series(flint.__version__) < (0, 8):
        raise ImportError(f"sage_rank1 needs python-flint 0.8 or later, and this is {flint.__version__}")
    require_one_flint(shared_flint(), flint.__FLINT_VERSION__)


_load()
