"""The built-in problems, and every way to name a problem or its inputs."""

import inspect
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import attrs

from ..base.errors import OptionError
from ..base.text import safe_repr
from ..base.user_files import file_of, names_a_file
from ..emulator.faults import Fault
from ..emulator.options import RunOptions
from ..radio.node import declared
from .checks import check_broadcast, check_cluster, check_mis
from .input_table import CsvInputs
from .inputs import Identifiers, Sink, Source
from .loading import find
from .problem import Inputs, Problem

Declared = TypeVar("Declared")

PROBLEMS = {
    "mis": Problem(check=check_mis, name="mis"),
    "broadcast": Problem(inputs=Source(value=None), check=check_broadcast, name="broadcast"),
    "cluster": Problem(inputs=Identifiers(), check=check_cluster, name="cluster"),
}
_INPUTS: dict[str, Inputs] = {
    "identifiers": Identifiers(),
    "random-identifiers": Identifiers(random=True),
    "source": Source(),
    "random-source": Source(random=True),
    "sink": Sink(),
    "random-sink": Sink(random=True),
}


def declare(
    *,
    model: str | None = None,
    problem: object = None,
    duplex: bool | None = None,
    concurrent: bool | None = None,
    until: str | None = None,
) -> Callable[[Declared], Declared]:
    """A decorator that says what a protocol is written for. Commands and sweeps then use these.

    Args:
        model: ``"cd"``, ``"no-cd"`` or ``"beep"``.
        problem: A built-in problem's name, a ``Problem``, a check function, or ``file.py:name``.
        duplex: Whether a sender must hear the others too.
        concurrent: Whether equal messages that arrive together must count as one.
        until: When a run stops by default, such as ``"stable:1000"`` if nodes never return.

    Returns:
        A decorator that sets these attributes on a function or a class.

    Raises:
        OptionError: A value is not one that ``run`` or ``solve`` takes.

    Example:
        >>> import sleepradio as sr
        >>> @sr.declare(model="beep", problem="mis", duplex=True)
        ... async def beeping(node, channel): ...
        >>> beeping.model
        'beep'
    """
    options = {"model": model, "duplex": duplex, "concurrent": concurrent, "until": until}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    RunOptions(**given)
    if problem is not None and not (isinstance(problem, str) and names_a_file(problem)):
        _as_problem(problem)

    def decorate(protocol: Declared) -> Declared:
        for name, value in (given | {"problem": problem}).items():
            if value is not None:
                setattr(protocol, name, value)
        return protocol

    return decorate


def problem_of(protocol: object, check: object = None, inputs: object = None) -> Problem | None:
    """The problem to apply: ``check`` if given, or else the protocol's ``problem``.

    Either is a built-in's name, a ``Problem``, a check function, or ``file.py:name`` for those.
    A bare function as ``check`` leaves the inputs and the metrics of the protocol's problem, and
    a user's ``Problem`` without inputs leaves its inputs, which the protocol may not work without.
    ``inputs``, in any form that ``inputs_of`` takes, replaces the problem's own.
    """
    given = _found(check)
    if given is None:
        problem = _own_problem(protocol)
    elif callable(given) and (own := _overridden(protocol)):
        problem = attrs.evolve(own, check=given, name=None)
    else:
        problem = _as_problem(given)
        lacks_inputs = inputs is None and problem.inputs is None
        if lacks_inputs and problem not in PROBLEMS.values() and (own := _overridden(protocol)):
            problem = attrs.evolve(problem, inputs=own.inputs) if own.inputs else problem
    if inputs is None:
        return problem
    return attrs.evolve(problem or Problem(), inputs=inputs_of(inputs))


def inputs_of(spec: Any) -> Inputs:
    """From a function, a ready-made's name, ``sink:LABEL``, a CSV file or ``file.py:name``."""
    if isinstance(spec, os.PathLike):
        return CsvInputs(spec)
    if isinstance(spec, str):
        name, colon, label = spec.partition(":")
        if spec in _INPUTS:
            return _INPUTS[spec]
        if colon and name in ("source", "sink"):
            return Source(label) if name == "source" else Sink(label)
        if os.path.exists(spec) and not spec.endswith(".py"):  # noqa: PTH110 (false for odd names)
            return CsvInputs(spec)
        if ".py:" not in spec and not spec.endswith(".py"):
            raise OptionError(
                f"there are no inputs {spec!r}: give a CSV file, file.py:name, source:LABEL, "
                f"sink:LABEL or one of {', '.join(_INPUTS)}"
            )
        spec = find(spec, "inputs")
    if not callable(spec):
        raise OptionError(
            "inputs must map labels to values, or be a function of (graph, rng), "
            f"but is a {type(spec).__name__}"
        )
    function: Inputs = spec
    return function


def files_read(protocol: object, problem: Problem | None, *specs: object) -> list[Path]:
    """The files behind a protocol, its problem and the specs that named them, which no output
    may replace. A ``Fault`` among the specs brings the file of its function."""
    faults = [spec for spec in specs if isinstance(spec, Fault)]
    specs += tuple(fault.source for fault in faults)
    parts = attrs.astuple(problem, recurse=False) if problem else ()
    files = [part.path for part in parts if isinstance(part, CsvInputs)]
    for spec in (*specs, declared(protocol, "problem")):
        if isinstance(spec, str) and names_a_file(spec):
            files.append(file_of(spec))
    codes = (protocol, *parts, *(fault.function for fault in faults))
    return files + [file for code in codes if (file := _defining_file(code))]


def _own_problem(protocol: object) -> Problem | None:
    own = declared(protocol, "problem")
    if inspect.ismethod(own) and len(inspect.signature(own).parameters) == 1:
        own = own.__func__  # `problem = my_check` in a class made a method of it
    if isinstance(own, str) and names_a_file(own) and (file := _defining_file(protocol)):
        beside = str(file.parent / own)
        own = beside if file_of(beside).exists() else own
    return None if own is None else _as_problem(_found(own))


def _overridden(protocol: object) -> Problem | None:
    """What a given check builds on. A name such as "colouring" offers nothing, and is no error."""
    own = declared(protocol, "problem")
    if isinstance(own, str) and own not in PROBLEMS and not names_a_file(own):
        return None
    return _own_problem(protocol)


def _defining_file(code: object) -> Path | None:
    """The file that defines a function, or an object's class."""
    while isinstance(code, partial):
        code = code.func
    function = code if inspect.isroutine(code) else type(code).__call__
    file = getattr(getattr(inspect.unwrap(function), "__code__", None), "co_filename", None)
    return Path(file) if file else None


def _found(spec: object) -> object:
    return find(spec, "check") if isinstance(spec, str) and names_a_file(spec) else spec


def _as_problem(given: object) -> Problem:
    if isinstance(given, Problem):
        return given
    if callable(given):
        return Problem(check=given)
    if not isinstance(given, str) or given not in PROBLEMS:
        raise OptionError(
            f"there is no check for {safe_repr(given)[:80]}: choose from {', '.join(PROBLEMS)}, "
            "or give a Problem, a check function, or file.py:name for either"
        )
    return PROBLEMS[given]
