"""Naming a user's objects for ``sleepradio run``, but only where it would find just the same."""

import ast
import runpy
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...problems.loading import parse_value
from ...workers.usercode.fingerprint import fingerprint
from ...workers.usercode.ownership import file_digest, is_users

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_HARMLESS_CALLS = {
    *("Problem", "Identifiers", "Source", "Sink", "CsvInputs", "partial"),
    *("dict", "frozenset", "list", "range", "set", "tuple"),
    *("float", "int", "len", "max", "min", "round", "sorted", "sum"),
    *("NewType", "Path", "TypeVar", "getLogger", "namedtuple"),
    *("ceil", "floor", "log2", "sqrt"),
}

_imported_by_sweeps: dict[str, str] = {}
"""The source's digest at that time, by module."""


def assignments(flag: str, values: dict[str, object]) -> list[str] | None:
    """``--flag NAME=VALUE`` for each, if all can be written so."""
    texts = {name: _spelling(value) for name, value in values.items()}
    if None in texts.values() or any("=" in name or name != name.strip() for name in texts):
        return None
    return [word for name, text in texts.items() for word in (flag, f"{name}={text}")]


def _spelling(value: object) -> str | None:
    try:
        for text in (str(value), repr(value)):
            read = parse_value(text)
            if isinstance(value, type(read)) and read == value:
                return text
    except ValueError:  # too many digits, or an array in a list
        pass
    return None


def address(item: object) -> str | None:
    """``file.py:name``, if ``item`` is a file's global, and just as an import would make it."""
    homes = {str(getattr(item, "__module__", "")), *fingerprint(item).user_modules}
    for module in filter(is_users, sorted(homes & sys.modules.keys())):
        for name, value in list(vars(sys.modules[module]).items()):
            if value is item and _is_as_written(module, [name], {module}):
                return f"{_file(module)}:{name}"
    return None


@contextmanager
def noting_imports() -> Iterator[None]:
    """What is imported inside has been in no script's hands."""
    before = set(sys.modules)
    try:
        yield
    finally:
        for name in filter(is_users, sys.modules.keys() - before):
            _imported_by_sweeps[name] = file_digest(_file(name))


def has_its_own_helpers(file: Path) -> bool:
    """Are the user's modules that this file imports as a new process would find them?"""
    return _helpers_are_as_written(_parse(file) or [], set())


def _is_as_written(module: str, names: Iterable[str] | None, seen: set[str]) -> bool:
    """Only a second import can tell, and that is safe only if the file merely defines things."""
    file = _file(module)
    body = _parse(Path(file)) if file.endswith(".py") else None
    if body is None or not _merely_defines(body) or not _helpers_are_as_written(body, seen):
        return False
    try:
        fresh, live = runpy.run_path(file, run_name="as_written"), vars(sys.modules[module])
        names = names or [name for name in fresh if not name.startswith("__")]
        return all(fingerprint(fresh[x]).digest == fingerprint(live[x]).digest for x in names)
    except Exception:
        return False


def _helpers_are_as_written(body: list[ast.stmt], seen: set[str]) -> bool:
    for name in _imports(body):
        if name in sys.modules and name not in seen and is_users(name) and _file(name):
            seen.add(name)
            untouched = _imported_by_sweeps.get(name) == file_digest(_file(name))
            if not untouched and not _is_as_written(name, None, seen):
                return False
    return True


def _imports(body: list[ast.stmt]) -> Iterator[str]:
    for node in (node for line in body if not _is_main_guard(line) for node in ast.walk(line)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))


def _merely_defines(body: list[ast.stmt]) -> bool:
    defined = {line.name for line in body if isinstance(line, _DEFINITIONS)}

    def is_harmless(node: ast.AST) -> bool:
        if isinstance(node, ast.Call):
            owner, _, name = ast.unparse(node.func).rpartition(".")
            return owner in ("math", "re") or name in _HARMLESS_CALLS - defined
        if isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
            return ast.unparse(node.value) in defined
        return True

    return all(
        all(map(is_harmless, ast.walk(line)))
        if isinstance(line, ast.Assign | ast.AnnAssign | ast.Expr)
        else isinstance(line, (ast.Import, ast.ImportFrom, *_DEFINITIONS)) or _is_main_guard(line)
        for line in body
    )


def _is_main_guard(line: ast.stmt) -> bool:
    is_bare_if = isinstance(line, ast.If) and not line.orelse
    return is_bare_if and ast.unparse(line.test) == "__name__ == '__main__'"  # type: ignore[attr-defined]


def _parse(file: Path) -> list[ast.stmt] | None:
    try:
        return ast.parse(file.read_bytes()).body
    except (OSError, SyntaxError, ValueError):
        return None


def _file(module: str) -> str:
    return str(getattr(sys.modules.get(module), "__file__", None) or "")
