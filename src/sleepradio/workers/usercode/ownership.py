"""Whose code a module is, and what its source says."""

import ast
import site
import sys
import sysconfig
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = "sleepradio"

_ROOT = Path(str(sys.modules[PACKAGE].__file__)).parent
_TRACKED = (f"{PACKAGE}.protocols", f"{PACKAGE}.claims.probes")
"""The code that people experiment with. It is part of the identity of the runs that use it."""
_INERT_FIELDS = ("annotation", "returns", "kind", "type_comment")


def is_ours(module: str) -> bool:
    return module.partition(".")[0] == PACKAGE


def is_users(module: str) -> bool:
    """Is it a script, a notebook, or a Python file that is not installed?"""
    if module == "__main__" or module not in sys.modules:
        return not is_ours(module)
    file = getattr(sys.modules[module], "__file__", None)
    if file is None:  # built into Python, a folder without an __init__.py, or made on the fly
        folders = list(getattr(sys.modules[module], "__path__", ()))
        built_in = module.partition(".")[0] in sys.stdlib_module_names
        return not built_in and not any(map(_is_installed, folders))
    if is_ours(module) or file.endswith((".so", ".pyd")) or _is_installed(file):
        return False
    return not _is_distributed(module.partition(".")[0], file)


@cache
def _is_installed(file: str) -> bool:
    path = Path(file).resolve()
    homes = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    return "site-packages" in path.parts or any(
        path.is_relative_to(Path(home).resolve()) for home in homes
    )


@cache
def _is_distributed(package: str, file: str) -> bool:
    """``pip install --target`` puts a library anywhere, but with its record beside it."""
    homes = [folder.parent for folder in Path(file).parents if folder.name == package]
    return any(any(home.glob(f"{package}-*.dist-info")) for home in homes)


def module_file(module: str) -> str:
    """Give the file of an imported module, or an empty text if it has none."""
    return str(getattr(sys.modules.get(module), "__file__", None) or "")


def file_digest(file: str | Path | None) -> str:
    """A source file's digest, whatever its line ends. It is empty if there is no such file."""
    if not str(file).endswith(".py"):
        return ""
    try:
        return sha256(Path(str(file)).read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    except OSError:
        return ""


@cache
def own_sources() -> dict[str, str]:
    """A digest of each of our modules. They are read once, as the modules themselves are."""
    return {module: file_digest(file)[:16] for module, file in _own_files().items()}


def tracked_digest(names: Iterable[str]) -> str:
    """A digest of the tracked code behind our classes, functions and modules with these names.

    It is the same wherever that code is moved to, and whatever its comments and imports say.
    """
    found: set[str] = set()
    waiting = [module for name in names for module in _homes().get(name, ())]
    while waiting:
        if (module := waiting.pop()) not in found and module in _tracked():
            found.add(module)
            waiting += _imports(module)
    return "".join(sorted(map(_code_digest, found)))


@cache
def _own_files() -> dict[str, Path]:
    files = {}
    for file in sorted(_ROOT.rglob("*.py")):
        parts = file.relative_to(_ROOT).with_suffix("").parts
        if all(part.isidentifier() for part in parts):  # an editor's backup is no module
            files[".".join((PACKAGE, *parts)).removesuffix(".__init__")] = file
    return files


@cache
def _tracked() -> dict[str, ast.Module]:
    files = _own_files().items()
    return {name: ast.parse(file.read_bytes()) for name, file in files if name.startswith(_TRACKED)}


@cache
def _homes() -> dict[str, list[str]]:
    """The tracked modules that each name leads to. A public class's ``__module__`` may not say."""
    homes = {module: [module] for module in _tracked()}
    homes[PACKAGE] = [_TRACKED[0]]  # through `import sleepradio`, any protocol is within reach
    for module, tree in _tracked().items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef):
                homes.setdefault(node.name, []).append(module)
    return homes


@cache
def _imports(module: str) -> list[str]:
    """The names that a tracked module imports. Some are not modules."""
    is_package = _own_files()[module].name == "__init__.py"
    package = module if is_package else module.rpartition(".")[0]
    names = []
    for node in ast.walk(_tracked()[module]):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names


@cache
def _code_digest(module: str) -> str:
    return sha256(ascii(_code(_tracked()[module])).encode()).hexdigest()


def _code(node: object) -> object:
    """A syntax tree without imports, docstrings and types. Empty fields are left out too, since
    each Python adds some."""
    if isinstance(node, list):
        return [_code(item) for item in node if not _is_inert(item)]
    if not isinstance(node, ast.AST):
        return node
    fields = [(name, _code(x)) for name, x in ast.iter_fields(node) if name not in _INERT_FIELDS]
    return type(node).__name__, [(name, x) for name, x in fields if x not in (None, [])]


def _is_inert(node: object) -> bool:
    if isinstance(node, ast.If):
        return isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING"
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Import | ast.ImportFrom)
