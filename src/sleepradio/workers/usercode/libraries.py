"""Telling from the libraries that a user's code can reach whether it may ask for trio's loop.

Trying it would not tell. Without the loop, trio and sniffio raise a plain RuntimeError, which the
code may catch, and so run on to another result.
"""

import ast
import sys
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

IMPORTING_NAMES = frozenset({"__import__", "eval", "exec", "modules"})
"""Code with one of these can reach any library, just as code that uses importlib can."""

_MOST_BYTES = 200_000  # a larger library would take too long to parse
_LOOPS = frozenset({"anyio", "sniffio", "trio"})
_IMPORTERS = frozenset({"importlib", "pkgutil", "runpy"})
_WITHOUT_A_LOOP = (sys.stdlib_module_names - _IMPORTERS) | {
    *("attr", "attrs", "bitarray", "more_itertools", "sortedcontainers", "typing_extensions"),
    *("matplotlib", "mpmath", "networkx", "numpy", "pandas", "scipy", "sleepradio", "sympy"),
}


def may_use_trio(libraries: Iterable[str]) -> bool:
    """A small library, such as a user's own, is judged by its imports. Any other may."""
    waiting, seen = set(libraries), set(_WITHOUT_A_LOOP)
    while waiting := waiting - seen:
        seen.add(library := waiting.pop())
        imports = None if library in _LOOPS | _IMPORTERS else _imports_of(library)
        if imports is None:
            return True
        waiting |= imports
    return False


@cache
def _imports_of(library: str) -> frozenset[str] | None:
    """The packages that its source names, or ``None`` if that cannot be read quickly."""
    found: set[str] = set()
    try:
        files = _files_of(library)
        if not files or any(file.suffix != ".py" for file in files):
            return None
        if sum(file.stat().st_size for file in files) > _MOST_BYTES:
            return None
        for node in (x for file in files for x in ast.walk(ast.parse(file.read_bytes()))):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                found.add(node.module)
            elif any(getattr(node, x, None) in IMPORTING_NAMES for x in ("id", "attr", "name")):
                found.add("importlib")
    except (ImportError, OSError, SyntaxError, ValueError):
        return None
    return frozenset(name.partition(".")[0] for name in found)


def _files_of(library: str) -> list[Path]:
    """The library's files that hold code, be it source or compiled."""
    spec = find_spec(library)
    if spec is None or spec.submodule_search_locations is None:
        return [Path(spec.origin)] if spec and spec.origin else []
    files = (file for home in spec.submodule_search_locations for file in Path(home).rglob("*"))
    return [file for file in files if file.suffix in (".py", ".so", ".pyd")]
