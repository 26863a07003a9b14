"""From a name on the command line to the protocol, or to whatever else a user's file defines."""

import ast
import dataclasses
import inspect
import sys
from functools import partial
from hashlib import sha256
from pathlib import Path
from traceback import extract_tb
from types import ModuleType
from typing import Any

import attrs

from ..base.text import error_text, printable
from ..protocols import ParameterError, get
from ..protocols.catalogue import by_field_name, spellings
from ..protocols.parameters import Builtin
from .problem import Problem

_EXIT_ADVICE = ' while it was imported. Put a script\'s own work under `if __name__ == "__main__":`'

_module_files: dict[str, Path] = {}


def load_protocol(spec: str, constants: str = "paper", /, **parameters: Any) -> Any:
    """A built-in by name, or ``path/to/file.py:name``, with its parameters set.

    The name in a file may be an async function, a protocol class or an instance of one.
    """
    if not names_a_file(spec):
        return get(spec, constants, **parameters)
    target = find(spec)
    known = parameter_names_of(target)
    for name in parameters.keys() - known:
        choices = f"choose from {', '.join(sorted(known))}" if known else "it has none"
        raise ParameterError(f"{spec} has no parameter {name!r}: {choices}")
    return configured(target, constants, parameters)


def configured(target: Any, constants: str, parameters: dict[str, Any]) -> Any:
    """A function, a class or an instance, as a protocol with this preset and these parameters."""
    kind: Any = target if inspect.isclass(target) else type(target)
    if attrs.has(kind):
        parameters = by_field_name(kind, parameters)
    try:
        if inspect.isclass(target) and issubclass(target, Builtin):
            return target.preset(constants, **parameters)
        if constants != "paper":
            raise ValueError(f"it has no {constants!r} constants")
        if inspect.isclass(target):
            return target(**parameters)
        if not parameters:
            return target
        if attrs.has(kind):
            return attrs.evolve(target, **parameters)
        if dataclasses.is_dataclass(kind):
            return dataclasses.replace(target, **parameters)
    except (Exception, SystemExit) as error:
        name = getattr(target, "__name__", kind.__name__)
        cause = error if isinstance(error, TypeError | ValueError) else error_text(error)
        raise ParameterError(printable(f"cannot set up {name}: {cause}")) from None
    bound = partial(target, **parameters)
    vars(bound).update(vars(target))  # its model and its problem
    return bound


def parameter_names(spec: str) -> set[str]:
    """What ``load_protocol`` accepts for this protocol."""
    return parameter_names_of(find(spec) if names_a_file(spec) else type(get(spec)))


def parameter_names_of(target: Any) -> set[str]:
    kind = target if inspect.isclass(target) else type(target)
    if attrs.has(kind):
        return set(spellings(kind))
    if inspect.isclass(target) or dataclasses.is_dataclass(kind):
        return set(inspect.signature(kind).parameters)
    if inspect.isfunction(target) or isinstance(target, partial):
        return set(list(inspect.signature(target).parameters)[2:])
    return set()


def parse_value(text: str) -> Any:
    """A value from the command line: a Python literal, true, false, none, or else plain text."""
    words = {"true": True, "false": False, "none": None}
    if text.strip().lower() in words:
        return words[text.strip().lower()]
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return text


def names_a_file(spec: str) -> bool:
    return ":" in spec or spec.endswith(".py")


def file_of(spec: str) -> Path:
    """The file of ``file.py:name``."""
    return Path(spec if spec.endswith(".py") else spec.rpartition(":")[0])


def find(spec: str, what: str = "protocol") -> Any:
    """What ``file.py:name`` names. ``what`` is for the errors."""
    file, colon, name = spec.rpartition(":")
    if not colon or not name.isidentifier():
        raise ParameterError(f"name the {what} in the file, as in {spec.rstrip(':')}:my_{what}")
    module = _import(Path(file), what)
    if not hasattr(module, name):
        own = [
            key
            for key, value in vars(module).items()
            if isinstance(value, Problem)
            or (callable(value) and getattr(value, "__module__", None) == module.__name__)
        ]
        raise ParameterError(f"{file} defines no {name!r}, only: {', '.join(own) or 'nothing'}")
    return getattr(module, name)


def _import(path: Path, what: str) -> ModuleType:
    """Run a file as a module, once for each content. Its neighbours can be imported from it."""
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise ParameterError(f"cannot read the {what} file {path}: {cause}") from None
    # The name is part of a run's identity, so it must not change when a folder is moved.
    name, place = f"sleepradio_user_{sha256(source).hexdigest()[:16]}", path.resolve()
    while _module_files.setdefault(name, place) != place:  # a copy has other neighbours
        name += "_"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        if (folder := str(place.parent)) not in sys.path:
            sys.path.append(folder)
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException as error:
            del sys.modules[name]
            if isinstance(error, KeyboardInterrupt):
                raise
            lines = [f.lineno for f in extract_tb(error.__traceback__) if f.filename == str(path)]
            where = f"{path}, line {lines[-1]}" if lines else path
            advice = _EXIT_ADVICE if isinstance(error, SystemExit) else ""
            raise ParameterError(printable(f"{where}: {error_text(error)}{advice}")) from None
    return sys.modules[name]
