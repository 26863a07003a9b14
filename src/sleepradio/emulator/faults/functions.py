"""Calling the users' own code behind a fault. What goes wrong there is not the protocol's fault."""

from collections.abc import Callable
from random import Random
from typing import Any

from ...base.errors import PrintableError
from ...base.global_random import watching_global_generators
from ...base.public import public
from ...base.text import error_text
from ...base.values import protocol_name, protocol_parameters
from .fault import Fault, Host


@public
class FaultError(PrintableError):
    """An adversary, or a function of a fault, raised or returned something unusable.

    If it raised, ``__cause__`` is that exception.
    """


def function_text(fault: Fault) -> str:
    """How a fault's spec names its function. It is the same in every process."""
    if fault.source is not None:
        return fault.source
    settings = ";".join(f"{k}={v}" for k, v in protocol_parameters(fault.function).items())
    return protocol_name(fault.function) + (f"({settings})" if settings else "")


def call_function(fault: Fault, host: Host, key: str) -> Any:
    """What the function makes of the graph, which it cannot change, and of an RNG of its own."""
    assert fault.function
    with watching_global_generators(f"the fault {fault}", "the rng that it is given"):
        return blaming(fault, "", fault.function, host.graph.copy(as_view=True), Random(key))


def blaming(fault: Fault, when: str, function: Callable[..., Any], *arguments: object) -> Any:
    try:
        return function(*arguments)
    except (Exception, SystemExit) as error:
        raise FaultError(f"the fault {fault} raised{when}: {error_text(error)}") from error
