"""From a name on the command line to the protocol, or to whatever else a user's file defines."""

import ast
import dataclasses
import inspect
from functools import partial
from typing import Any

import attrs

from ..base.text import error_text, printable
from ..base.user_files import file_of as file_of
from ..base.user_files import find_in_file
from ..base.user_files import names_a_file as names_a_file
from ..protocols import ParameterError, get
from ..protocols.catalogue import by_field_name, spellings
from ..protocols.parameters import Builtin
from .problem import Problem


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


def find(spec: str, what: str = "protocol") -> Any:
    """What ``file.py:name`` names. ``what`` is for the errors."""
    return find_in_file(spec, what, ParameterError, (Problem,))
