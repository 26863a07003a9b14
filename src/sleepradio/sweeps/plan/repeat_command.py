"""Naming a user's objects for ``sleepradio run``, but only where it would find just the same."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...problems.loading import parse_value
from ...workers.usercode.fingerprint import fingerprint
from ...workers.usercode.ownership import file_digest, is_users, module_file
from .second_import import fresh_globals, is_main_guard, merely_defines

_imported_by_sweeps: dict[str, str] = {}
"""The user's modules that a sweep itself imported, each with its source's digest at that time."""


def assignment_flags(flag: str, values: dict[str, object]) -> list[str] | None:
    """Write ``--flag NAME=VALUE`` for each value, if all can be written so."""
    texts = {name: _flag_text(value) for name, value in values.items()}
    if None in texts.values() or any("=" in name or name != name.strip() for name in texts):
        return None
    return [word for name, text in texts.items() for word in (flag, f"{name}={text}")]


def _flag_text(value: object) -> str | None:
    try:
        for text in (str(value), repr(value)):
            read = parse_value(text)
            if isinstance(value, type(read)) and read == value:
                return text
    except ValueError:  # too many digits, or an array in a list
        pass
    return None


def file_spec(item: object) -> str | None:
    """Give ``file.py:name`` if ``item`` is a global, just as an import would make it."""
    homes = {str(getattr(item, "__module__", "")), *fingerprint(item).user_modules}
    for module in filter(is_users, sorted(homes & sys.modules.keys())):
        for name, value in list(vars(sys.modules[module]).items()):
            if value is item and _is_as_written(module, [name], {module}):
                return f"{module_file(module)}:{name}"
    return None


@contextmanager
def noting_imports() -> Iterator[None]:
    """Note the modules that the block imports, since no script has had a chance to change them."""
    before = set(sys.modules)
    try:
        yield
    finally:
        for name in filter(is_users, sys.modules.keys() - before):
            _imported_by_sweeps[name] = file_digest(module_file(name))


def imports_are_unchanged(file: Path) -> bool:
    """Are the user's modules that this file imports as a new process would find them?"""
    return _helpers_are_as_written(_parse(file) or [], set())


def _is_as_written(module: str, names: Iterable[str] | None, seen: set[str]) -> bool:
    """Are these globals of the module, or else all of them, as a new import would make them?"""
    file = module_file(module)
    body = _parse(Path(file)) if file.endswith(".py") else None
    if body is None or not merely_defines(body) or not _helpers_are_as_written(body, seen):
        return False
    try:
        fresh, live = fresh_globals(file), vars(sys.modules[module])
        names = names or [name for name in fresh if not name.startswith("__")]
        return all(fingerprint(fresh[x]).digest == fingerprint(live[x]).digest for x in names)
    except Exception:
        return False


def _helpers_are_as_written(body: list[ast.stmt], seen: set[str]) -> bool:
    for name in _imports(body):
        if name in sys.modules and name not in seen and is_users(name) and module_file(name):
            seen.add(name)
            untouched = _imported_by_sweeps.get(name) == file_digest(module_file(name))
            if not untouched and not _is_as_written(name, None, seen):
                return False
    return True


def _imports(body: list[ast.stmt]) -> Iterator[str]:
    for node in (node for line in body if not is_main_guard(line) for node in ast.walk(line)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))


def _parse(file: Path) -> list[ast.stmt] | None:
    try:
        return ast.parse(file.read_bytes()).body
    except (OSError, SyntaxError, ValueError):
        return None
