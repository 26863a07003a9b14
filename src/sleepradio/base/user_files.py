"""What ``file.py:name`` names: a protocol, a problem or a function in a user's own file."""

import sys
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import OptionError, last_line_in
from .text import error_text, printable

_EXIT_ADVICE = ' while it was imported. Put a script\'s own work under `if __name__ == "__main__":`'

_module_files: dict[str, Path] = {}


def names_a_file(spec: str) -> bool:
    return ":" in spec or spec.endswith(".py")


def has_imported_a_file() -> bool:
    return bool(_module_files)


def file_of(spec: str) -> Path:
    """The file of ``file.py:name``."""
    return Path(spec if spec.endswith(".py") else spec.rpartition(":")[0])


def find_in_file(
    spec: str,
    what: str,
    error_type: type[Exception] = OptionError,
    kinds: tuple[type, ...] = (),
) -> Any:
    """What ``file.py:name`` names. Whatever goes wrong is raised as an ``error_type``.

    ``what`` is the errors' word for it. If the name is missing, the error lists the file's own
    functions and classes, and its instances of ``kinds``.
    """
    file, colon, name = spec.rpartition(":")
    if not colon or not name.isidentifier():
        example = f"{spec.rstrip(':')}:my_{what.replace(' ', '_')}"
        raise error_type(f"name the {what} in the file, as in {example}")
    module = _import(Path(file), what, error_type)
    if not hasattr(module, name):
        own = [
            key
            for key, value in vars(module).items()
            if isinstance(value, kinds)
            or (callable(value) and getattr(value, "__module__", None) == module.__name__)
        ]
        raise error_type(f"{file} defines no {name!r}, only: {', '.join(own) or 'nothing'}")
    return getattr(module, name)


def _import(path: Path, what: str, error_type: type[Exception]) -> ModuleType:
    """Run a file as a module, once for each content. Its neighbours can be imported from it."""
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise error_type(f"cannot read the {what} file {path}: {cause}") from None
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
            line = last_line_in(str(path), error)
            where = f"{path}, line {line}" if line else path
            advice = _EXIT_ADVICE if isinstance(error, SystemExit) else ""
            raise error_type(printable(f"{where}: {error_text(error)}{advice}")) from None
    return sys.modules[name]
