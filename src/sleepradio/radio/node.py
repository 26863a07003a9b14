"""A device's view of itself."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from functools import partial
from random import Random
from typing import Any, TypeAlias

from ..base.public import public
from .channel import Channel, RadioError
from .signal import Signal


@public
class Node(ABC):
    """All that a device knows. It has no label, no neighbours and no true degree."""

    __slots__ = ("input", "max_degree", "n", "rng")

    n: int
    """The shared upper bound on the number of nodes."""
    max_degree: int
    """The shared upper bound on the number of neighbours of a node."""
    rng: Random
    """This node's private random bits."""
    input: Any
    """This node's entry in the run's ``inputs``, or ``None``."""
    frequencies: int = 1
    """How many frequencies there are to ``tune`` to, numbered from 0."""
    woken_by: Signal | None = None
    """The signal that started this node under ``LateStart(wake=True)``, or else ``None``."""

    @property
    @abstractmethod
    def round(self) -> int:
        """The round that this node's next radio call would occupy, on its own clock."""

    @property
    @abstractmethod
    def awake(self) -> int:
        """The rounds that this node has spent transmitting or listening."""

    @abstractmethod
    def decide(self, value: object) -> None:
        """Fix this node's output. Repeating a decision is harmless; changing it is an error."""

    def report(self, value: object) -> None:
        """Set this node's provisional output, which may change any number of times.

        The node's output is its decision, or else its last report. ``None`` takes a report back.
        A list, a set or any other value without a hash is copied, so you may go on changing it.
        An object that compares by identity is not, so report its fields if they change.

        Raises:
            RadioError: The node has decided on another value.

        >>> import networkx as nx, sleepradio as sr
        >>> async def waver(node, channel):
        ...     node.report("yes")
        ...     await channel.sleep(5)
        ...     node.report("no")
        >>> sr.run(nx.empty_graph(1), waver).nodes[0].history
        ((0, 'yes'), (5, 'no'))
        """
        raise RadioError(
            f"{type(self).__name__} cannot report: give it a report method, "
            "which may pass the value on to the node that it wraps"
        )

    @abstractmethod
    def note(self, text: str, /, **fields: object) -> None:
        """Write a line in the trace, if there is one. It costs no round and no energy.

        ``stage="name"`` books the node's energy under that name until its next stage, and
        ``status="name"`` tells the viewer what state the node is in.
        """


Protocol: TypeAlias = Callable[[Node, Channel], Awaitable[object]]


def declared(protocol: object, name: str, default: Any = None) -> Any:
    """An attribute such as ``model``. A ``functools.partial`` has those of what it wraps.

    ``until`` and ``concurrent`` are names that protocols also use for their own ends, so they
    count only with a value that a run can use, and not as a parameter.
    """
    protocol = _holder(protocol, name)
    value = getattr(protocol, name, default)
    if name not in ("until", "concurrent"):
        return value
    return value if _is_for_runs(name, value) and not _is_parameter(protocol, name) else default


def like_a_declaration(protocol: object, name: str) -> Any:
    """The value of a parameter ``until`` or ``concurrent``, if it reads as one for the run."""
    protocol = _holder(protocol, name)
    value = getattr(protocol, name, None)
    return value if _is_for_runs(name, value) and _is_parameter(protocol, name) else None


def _holder(protocol: object, name: str) -> object:
    while isinstance(protocol, partial) and not hasattr(protocol, name):
        protocol = protocol.func
    return protocol


def _is_for_runs(name: str, value: object) -> bool:
    if name == "concurrent":
        return value is True
    return isinstance(value, str) and value.partition(":")[0] in ("decided", "stable")


def _is_parameter(protocol: object, name: str) -> bool:
    """Whether its class takes that argument, as a dataclass takes its fields."""
    return name in inspect.signature(type(protocol).__init__).parameters


def log2(value: int) -> int:
    """The paper's log: base 2, rounded up, and at least 1.

    >>> [log2(value) for value in (1, 2, 3, 1024, 1025)]
    [1, 1, 2, 10, 11]
    """
    return (value - 1).bit_length() if value > 2 else 1
