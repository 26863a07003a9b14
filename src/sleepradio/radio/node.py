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
    """All that a device knows. It has no label, no neighbours and no true degree.

    Attributes:
        n: The shared upper bound on the number of nodes.
        max_degree: The shared upper bound on the number of neighbours of a node.
        rng: This node's own ``random.Random``, which comes from the run's seed.
        input: This node's entry in the run's ``inputs``, or ``None``.
        frequencies: How many frequencies there are to ``tune`` to, numbered from 0.
        woken_by: The signal that started this node under ``LateStart(wake=True)``, or else
            ``None``.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def double(node, channel):
        ...     node.decide(2 * node.input)
        >>> sr.run(nx.empty_graph(1), double, inputs={0: 21}).nodes[0].output
        42
    """

    __slots__ = ("input", "max_degree", "n", "rng")

    n: int
    max_degree: int
    rng: Random
    input: Any
    frequencies: int = 1
    woken_by: Signal | None = None

    @property
    @abstractmethod
    def round(self) -> int:
        """The round that this node's next radio call would occupy, on its own clock."""

    @property
    @abstractmethod
    def awake(self) -> int:
        """Its energy so far: the rounds that this node has spent transmitting or listening."""

    @abstractmethod
    def decide(self, value: object) -> None:
        """Fix this node's output. Returning a value from the protocol does the same.

        Args:
            value: The output. It may be anything but ``None``, which means undecided.

        Raises:
            RadioError: The node has decided on another value. Repeating a decision is harmless.
        """

    def report(self, value: object) -> None:
        """Set this node's provisional output, which may change any number of times.

        The node's output is its decision, or else its last report.

        Args:
            value: The output, or ``None`` to take a report back. A list, a set or any other value
                without a hash is copied, so you may go on changing it. An object that compares by
                identity is not, so report its fields if they change.

        Raises:
            RadioError: The node has decided on another value.

        Example:
            >>> import networkx as nx
            >>> import sleepradio as sr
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

        Args:
            text: The line.
            fields: Values to keep with it. ``stage="name"`` books the node's energy under that name
                until its next stage, and ``status="name"`` tells the viewer what state the node is
                in.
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
    """Take the paper's logarithm: base 2, rounded up, and at least 1.

    Args:
        value: A whole number, such as ``node.n``.

    Returns:
        The logarithm, as an integer.

    Example:
        >>> import sleepradio as sr
        >>> [sr.log2(value) for value in (1, 2, 3, 1024, 1025)]
        [1, 1, 2, 10, 11]
    """
    return (value - 1).bit_length() if value > 2 else 1
