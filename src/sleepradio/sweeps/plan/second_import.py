"""Running a user's file a second time, to learn what ``sleepradio run`` would find in it.

A program may change a global after the import, and a command that names the file would then give
another run. Reading the source cannot rule that out: a constant may be worked out, and decorators,
dataclasses and a ``Problem`` are made by calls. So the file is run again, but only if its top level
merely defines things. Its imports, decorators and class bodies are taken on trust.
tests/sweeps/plan/test_repeat_command.py holds both sides of that line.
"""

import ast
import runpy
from typing import Any

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_HARMLESS_CALLS = {
    *("Problem", "Identifiers", "Source", "Sink", "CsvInputs", "partial"),
    *("dict", "frozenset", "list", "range", "set", "tuple"),
    *("float", "int", "len", "max", "min", "round", "sorted", "sum"),
    *("NewType", "Path", "TypeVar", "getLogger", "namedtuple"),
    *("ceil", "floor", "log2", "sqrt"),
}


def fresh_globals(file: str) -> dict[str, Any]:
    """Run a file that ``merely_defines``, without its ``__main__`` part."""
    return runpy.run_path(file, run_name="as_written")


def merely_defines(body: list[ast.stmt]) -> bool:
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
        else isinstance(line, (ast.Import, ast.ImportFrom, *_DEFINITIONS)) or is_main_guard(line)
        for line in body
    )


def is_main_guard(line: ast.stmt) -> bool:
    is_bare_if = isinstance(line, ast.If) and not line.orelse
    return is_bare_if and ast.unparse(line.test) == "__name__ == '__main__'"  # type: ignore[attr-defined]
