"""Telling from the libraries that a user's code can reach whether it may ask for trio's loop.

Trying it would not tell. Without the loop, trio and sniffio raise a plain RuntimeError, which the
code may catch, and so run on to another result.
"""

import sys
from collections.abc import Iterable

IMPORTING_NAMES = frozenset({"__import__", "eval", "exec", "modules"})
"""Code with one of these can reach any library, just as code that uses importlib can."""

_IMPORTERS = frozenset({"importlib", "pkgutil", "runpy"})
_WITHOUT_A_LOOP = (sys.stdlib_module_names - _IMPORTERS) | {
    *("attr", "attrs", "bitarray", "more_itertools", "sortedcontainers", "typing_extensions"),
    *("matplotlib", "mpmath", "networkx", "numpy", "pandas", "scipy", "sympy"),
}


def may_use_trio(libraries: Iterable[str]) -> bool:
    """Any library that we do not know may, as anyio does."""
    return not _WITHOUT_A_LOOP.issuperset(libraries)
