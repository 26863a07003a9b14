"""A problem: the inputs that nodes get, when their outputs are right, and what to measure."""

import inspect
import math
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from numbers import Integral, Real
from random import Random
from typing import Any, TypeAlias

import attrs

from ..base.errors import OptionError, PrintableError, last_line_in
from ..base.global_random import watching_global_generators
from ..base.options import whole
from ..base.public import public
from ..base.text import error_text, scalar, value_text
from ..base.types import NxGraph
from ..base.values import protocol_name
from ..emulator.network import label_texts
from ..emulator.result import Result
from .checks import Check, dead_nodes

Inputs: TypeAlias = Callable[[NxGraph, Random], Mapping[Any, object]]
_OfResult: TypeAlias = Callable[[NxGraph, Result], object]


@public
class ProblemError(PrintableError):
    """A problem's own code raised, or returned something unusable. The protocol is not at fault.

    If it raised, ``__cause__`` is that exception.

    Attributes:
        part: ``"inputs"``, ``"check"`` or ``"metrics"``.
        solution: From ``solve``, a ``Solution`` with the result and the check, as far as they had
            come.
    """

    def __init__(self, message: str, part: str = "check") -> None:
        super().__init__(message)
        self.part = part
        self.solution: Any = None


def _takes(takes: str) -> Any:
    def check(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is None:
            return
        wanted = f"a problem's {field.name} must be a plain function of ({takes})"
        if not callable(value):
            raise OptionError(f"{wanted}, not {value_text(value)}")
        if inspect.iscoroutinefunction(value) or inspect.iscoroutinefunction(type(value).__call__):
            raise OptionError(f"{wanted}, but {protocol_name(value)} is async")
        try:
            inspect.signature(value, follow_wrapped=False).bind(None, None)
        except TypeError as error:
            raise OptionError(f"{wanted}, but {protocol_name(value)}: {error}") from None
        except ValueError:  # compiled code has no signature
            pass

    return check


@public
@attrs.frozen
class Problem:
    """What a protocol is for: the nodes' inputs, a check of their outputs, and what to measure.

    Each part is optional.

    Args:
        inputs: ``(graph, rng)`` gives each node's ``node.input`` by label. ``rng`` is a
            ``random.Random`` that comes from the run's seed.
        check: ``(graph, result)`` returns or yields what is wrong, in words. Nothing means valid.
            It may also return a ``Check`` or a bool.
        metrics: ``(graph, result)`` gives numbers by name. ``None`` or NaN leaves one out.
        name: What summaries call it.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> def all_decided(graph, result):
        ...     for label, node in result.nodes.items():
        ...         if node.output is None:
        ...             yield f"node {label} did not decide"
        >>> async def echo(node, channel):
        ...     return node.input
        >>> problem = sr.Problem(inputs=sr.Source(), check=all_decided)
        >>> sr.solve(nx.path_graph(2), echo, check=problem).check.problems
        ('node 1 did not decide',)
    """

    inputs: Inputs | None = attrs.field(default=None, validator=_takes("graph, rng"))
    check: _OfResult | None = attrs.field(default=None, validator=_takes("graph, result"))
    metrics: _OfResult | None = attrs.field(default=None, validator=_takes("graph, result"))
    name: str | None = attrs.field(default=None, converter=attrs.converters.optional(str))

    def inputs_for(self, graph: NxGraph, seed: int = 0) -> dict[Hashable, object]:
        """Make the inputs of one run.

        Args:
            graph: The graph of the run.
            seed: The run's seed.

        Returns:
            The inputs by label, as ``run`` takes them.
        """
        if self.inputs is None:
            return {}
        rng = Random(f"inputs/{whole('seed', seed)}")  # no node's key starts with a letter
        who = f"the inputs function {protocol_name(self.inputs)}"
        watching = watching_global_generators(who, instead="its rng argument")
        with watching, _as_problem_error("inputs", self.inputs):
            inputs = self.inputs(graph, rng)
            if not isinstance(inputs, Mapping):
                raise _Unusable(inputs, "a dict from labels to inputs")
            if unknown := [label for label in inputs if label not in graph]:
                texts = set(label_texts(graph))
                for label in unknown:
                    if label not in texts:
                        raise _Unusable(label, "labels of the graph")
            return dict(inputs)

    def judge(self, graph: NxGraph, result: Result) -> Check | None:
        """Apply the problem's check to a run.

        Args:
            graph: The graph of the run.
            result: The run's result.

        Returns:
            The verdict as a ``Check``, or ``None`` if the problem has no check.
        """
        if self.check is None:
            return None
        with _as_problem_error("check", self.check):
            verdict = self.check(graph, result)
            if isinstance(verdict, Check):
                return verdict
            return Check(_words(verdict, protocol_name(self.check)), dead_nodes(result))

    def measure(self, graph: NxGraph, result: Result) -> dict[str, float]:
        """Apply the problem's metrics to a run.

        Args:
            graph: The graph of the run.
            result: The run's result.

        Returns:
            The metrics that this run has, by name, as finite ints and floats.
        """
        if self.metrics is None:
            return {}
        with _as_problem_error("metrics", self.metrics):
            metrics = self.metrics(graph, result)
            if metrics is None:
                return {}
            if not isinstance(metrics, Mapping):
                raise _Unusable(metrics, "a dict from names to numbers")
            numbers = {_name(name): _number(name, value) for name, value in metrics.items()}
            return {name: value for name, value in numbers.items() if value is not None}


class _Unusable(Exception):
    def __str__(self) -> str:
        value, expected = self.args
        return f"gave {value_text(value)}, expected {expected}"


@contextmanager
def _as_problem_error(part: str, function: object) -> Iterator[None]:
    """Whatever goes wrong inside is this part's fault, ``sys.exit`` included."""
    who = f"the problem's {part} function, {protocol_name(function)},"
    try:
        yield
    except _Unusable as error:
        raise ProblemError(f"{who} {error}", part) from None
    except (OptionError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:
        own = getattr(getattr(function, "__code__", None), "co_filename", None)
        line = last_line_in(own, error)
        where = f" in line {line}" if line else ""
        raise ProblemError(f"{who} raised{where}: {error_text(error)}", part) from error


def _words(verdict: Any, name: str) -> tuple[str, ...]:
    verdict = scalar(verdict)
    if verdict is None or verdict is True:
        return ()
    if verdict is False:
        return (f"the check {name} returned False",)
    if isinstance(verdict, str):
        return (verdict,) if verdict else ()
    is_table = hasattr(verdict, "columns")  # it would give their names, even with no rows
    if is_table or not isinstance(verdict, Iterable) or isinstance(verdict, Mapping | bytes):
        raise _Unusable(verdict, "what is wrong in words, a Check, or a bool")
    if isinstance(verdict, Generator):
        verdict = _with_returned(verdict, name)
    words: list[str] = []
    for item in map(scalar, verdict):
        if isinstance(item, Check):
            words += item.problems
        elif item is None or isinstance(item, bool):  # [True, True] would count as two faults
            raise _Unusable(item, "only words in a list (all(...) makes one bool of many)")
        elif not isinstance(item, str | list) or item:
            words.append(item if isinstance(item, str) else value_text(item, 1000))
    return tuple(sorted(words) if isinstance(verdict, set | frozenset) else words)


def _with_returned(faults: Generator[object, None, object], name: str) -> Iterator[object]:
    """A check that yields may also return a fault, which a plain loop over it would drop."""
    returned = yield from faults
    yield from _words(returned, name)


def _name(name: object) -> str:
    if not isinstance(name, str) or not name:
        raise _Unusable(name, "a text as a metric's name")
    return str(name)


def _number(name: str, value: Any) -> float | None:
    value = scalar(value)
    if value is None:
        return None
    if isinstance(value, Real | Decimal):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if math.isnan(number):
            return None
        if math.isfinite(number):
            return int(value) if isinstance(value, Integral) else number
    raise _Unusable(value, f"a finite number for {name!r}, or None to leave it out")
