"""What is hunted, as the user named it: to run it, and to write down how to run it again."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.options import command_text
from ..base.text import safe_repr
from ..base.values import protocol_name
from ..emulator.faults import Fault
from ..emulator.options import RunOptions
from ..problems.catalogue import problem_of
from ..problems.loading import configured, find, load_protocol, names_a_file, parse_value
from ..problems.problem import Problem
from .graphs.small_graph import SmallGraph
from .target import Target


@attrs.frozen(slots=False)
class HuntSpec:
    """The arguments as they were given. Only their ``target`` goes to the workers."""

    protocol: object
    constants: str
    parameters: Mapping[str, Any]
    check: object
    inputs: object
    changes: Mapping[Any, object]
    """The inputs that replace those of single nodes."""
    options: RunOptions
    maximize: object

    @cached_property
    def target(self) -> Target:
        if isinstance(self.protocol, str):
            code = load_protocol(self.protocol, self.constants, **self.parameters)
        elif inspect.isclass(self.protocol) or self.parameters or self.constants != "paper":
            code = configured(self.protocol, self.constants, dict(self.parameters))
        else:
            code = self.protocol
        problem = problem_of(code, self.check, self.inputs) or Problem()
        options, maximize = self.options.given(), self.maximize
        if maximize is None:  # a trial watches the limit itself, and has no use for metrics
            options.pop("max_rounds", None)
            return Target(code, attrs.evolve(problem, metrics=None), self.changes, options, None)
        if isinstance(maximize, str) and names_a_file(maximize):
            maximize = find(maximize, "metric")
        if callable(maximize):
            problem = attrs.evolve(problem, metrics=_OneMetric(maximize))
            maximize = protocol_name(maximize)
        if not isinstance(maximize, str) or not maximize:
            raise OptionError(
                "maximize takes a metric's name, a function of (graph, result), or file.py:name "
                f"for one, not {safe_repr(maximize)}"
            )
        return Target(code, problem, self.changes, options, maximize)

    def repeat(
        self,
        candidate: SmallGraph,
        seed: int,
        max_rounds: int | None,
        file: Sequence[str] | None = None,
    ) -> str:
        """How to repeat one run on this graph, which ``file`` holds too."""
        spec, faults = candidate.spec, self.options.faults + candidate.faults
        options = attrs.evolve(self.options, max_rounds=max_rounds, faults=faults)
        return self._command(file or [spec], seed, options) or self._call(spec, seed, options)

    def _command(self, topology: Sequence[str], seed: int, options: RunOptions) -> str | None:
        """The ``sleepradio run`` for one run, unless it needs an object that has no name there."""
        if any(map(_is_nameless, options.faults)):
            return None
        inputs = os.fspath(self.inputs) if isinstance(self.inputs, os.PathLike) else self.inputs
        words: list[object] = [self.protocol, *topology]
        words += ["--constants", self.constants] if self.constants != "paper" else []
        for flag, values in (("--set", self.parameters), ("--input", self.changes)):
            words += [word for item in values.items() for word in (flag, _assignment(*item))]
        for flag, spec in (("--check", self.check), ("--inputs", inputs)):
            words += [] if spec is None else [flag, spec]
        words += [*options.flags(), "--seed", str(seed)]
        texts = [word for word in words if isinstance(word, str)]
        return command_text("run", texts[:2], texts[2:]) if len(texts) == len(words) else None

    def _call(self, spec: str, seed: int, radio: RunOptions) -> str:
        """Write the run as a call of ``sr.solve``, with the user's objects by their names."""
        options = radio.given()
        options |= {name: str(options[name]) for name in options.keys() & {"propagation"}}
        options |= {"faults": list(radio.faults)} if radio.faults else {}
        given = {"check": self.check, "inputs": self.changes or self.inputs}
        arguments = {name: x for name, x in given.items() if x is not None} | options
        settings = "".join(f"{name}={_source(value)}, " for name, value in arguments.items())
        return f"sr.solve({spec!r}, {_source(self.target.protocol)}, {settings}seed={seed})"


@attrs.frozen
class _OneMetric:
    function: Callable[..., object]

    @property
    def name(self) -> str:
        return protocol_name(self.function)

    def __call__(self, graph: object, result: object) -> dict[str, object]:
        return {self.name: self.function(graph, result)}


def _assignment(name: object, value: object) -> str | None:
    """Write ``name=value`` so that the command reads the same value back, if that can be done."""
    written = safe_repr(value)
    for text in filter(None, (value if isinstance(value, str) else "", written)):
        if type(read := parse_value(text)) is type(value) and safe_repr(read) == written:
            return f"{name}={text}"
    return None


def _is_nameless(fault: Fault) -> bool:
    """Whether it holds a function that was given as an object, which no spec names."""
    return fault.function is not None and fault.source is None


def _source(value: object) -> str:
    if isinstance(value, list) and value and all(isinstance(x, Fault) for x in value):
        return f"[{', '.join(map(_source, value))}]"
    if isinstance(value, Fault) and _is_nameless(value):
        wake = ", wake=True" if getattr(value, "wake", False) else ""
        return f"sr.{type(value).__name__}({_source(value.function)}{wake})"
    if isinstance(value, Fault):
        return repr(str(value))
    if isinstance(value, Problem):
        parts = attrs.asdict(value, recurse=False, filter=lambda _, part: part is not None)
        return f"sr.Problem({', '.join(f'{name}={_source(x)}' for name, x in parts.items())})"
    if hasattr(value, "func") and hasattr(value, "keywords"):
        settings = "".join(f", {name}={_source(x)}" for name, x in value.keywords.items())
        return f"partial({_source(value.func)}{settings})"
    return value.__name__ if inspect.isfunction(value) else safe_repr(value)
