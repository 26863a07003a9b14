"""Running one protocol as a step of another."""

from collections.abc import Awaitable, Callable, Container, Iterable
from contextvars import ContextVar
from typing import Any

from .channel import Channel, ForwardingChannel, RadioError, hops_of, rounds_until
from .node import Node, Protocol, declared
from .signal import Message, Signal

# The run hears of each subroutine through this. A method of Node or Channel would not do, as
# users' wrappers do not pass on a call that they have never heard of.
on_subroutine: ContextVar[Callable[[object], None]] = ContextVar("on_subroutine")


async def subroutine(
    protocol: Protocol,
    node: Node,
    channel: Channel,
    *,
    rounds: int | None = None,
    max_degree: int | None = None,
) -> Any:
    """Run a protocol as one step of another, for a fixed time.

    Its decision and its reports stay inside, and do not become the node's. Its clock and its energy
    start from 0. The node sleeps through whatever time is left, so nodes that start together go on
    in step. The protocol is never cut short, so it must return within its time.

    The radio stays the run's. If ``protocol`` declares ``duplex``, ``concurrent`` or a ``model``
    that the run lacks, the result has a note, and there is a ``ModelWarning``: declare it on the
    caller too.

    Args:
        protocol: The protocol to run.
        node: The caller's node.
        channel: The caller's channel.
        rounds: The time that it gets. By default its own ``duration(n, max_degree)``.
        max_degree: The bound on the degree that it sees. By default the run's.

    Returns:
        The protocol's decision, or else its last report, or else ``None``.

    Raises:
        RadioError: It has no fixed time, or took longer.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def elect(node, channel):
        ...     won = await sr.subroutine(sr.protocols.MisCD(), node, channel)
        ...     return "leader" if won else "follower"
        >>> result = sr.run(nx.complete_graph(3), elect)
        >>> sorted(node.output for node in result.nodes.values())
        ['follower', 'follower', 'leader']
    """
    if notify_run := on_subroutine.get(None):
        notify_run(protocol)
    inner = _InnerNode(node, node.max_degree if max_degree is None else max_degree)
    if rounds is None:
        if (duration := declared(protocol, "duration")) is None:
            raise RadioError(
                "a subroutine needs a fixed length: pass rounds=..., "
                "or give the protocol a duration(n, max_degree) method"
            )
        rounds = duration(inner.n, inner.max_degree)
    returned = await protocol(inner, _InnerChannel(channel, inner))
    if returned is not None:
        inner.decide(returned)
    if inner.round > rounds:
        raise RadioError(f"the subroutine took {inner.round} rounds, but was given {rounds}")
    await channel.sleep(rounds - inner.round)
    return inner.output


def check_decision(earlier: object, value: object) -> None:
    """Refuse a decision that is ``None`` or differs from the ``earlier`` one, if there is one."""
    if value is None:
        raise RadioError("None means undecided, so a node cannot decide it")
    if earlier is not None and earlier is not value and earlier != value:
        raise RadioError(f"a decision is irrevocable: decided {earlier!r}, and now {value!r}")


def check_report(decision: object, value: object) -> None:
    """Refuse a report that differs from the ``decision``, if there is one."""
    if decision is not None and not same_output(decision, value):
        raise RadioError(
            f"a decision is irrevocable: decided {decision!r}, and now reports {value!r}"
        )


def same_output(one: Any, other: Any) -> bool:
    """Whether two outputs are equal. They may be arrays, whose ``==`` gives an array."""
    if one is other or one is None or other is None:
        return one is other
    if hasattr(one, "tolist") or hasattr(other, "tolist"):
        one, other = (x.tolist() if hasattr(x, "tolist") else x for x in (one, other))
    try:
        return bool(one == other or (one != one and other != other))  # NaN after NaN is no change
    except ValueError:  # arrays within a tuple, say
        return False


class _InnerNode(Node):
    __slots__ = ("_decision", "_outer", "_spent", "_start", "frequencies", "output", "woken_by")

    def __init__(self, outer: Node, max_degree: int) -> None:
        self.n, self.max_degree, self.rng, self.input = outer.n, max_degree, outer.rng, outer.input
        self._outer, self._start, self._spent = outer, outer.round, outer.awake
        self.frequencies = getattr(outer, "frequencies", 1)
        self.woken_by = getattr(outer, "woken_by", None)
        self._decision: object = None
        self.output: object = None

    @property
    def round(self) -> int:
        return self._outer.round - self._start

    @property
    def awake(self) -> int:
        return self._outer.awake - self._spent

    def decide(self, value: object) -> None:
        check_decision(self._decision, value)
        self._decision = self.output = value

    def report(self, value: object) -> None:
        check_report(self._decision, value)
        if self._decision is None:
            self.output = value

    def note(self, text: str, /, **fields: object) -> None:
        self._outer.note(text, **fields)


class _InnerChannel(ForwardingChannel):
    """Reads ``sleep_until`` and ``tune`` on the subroutine's clock."""

    __slots__ = ("_node", "waits_for_free")

    def __init__(self, outer: Channel, node: _InnerNode) -> None:
        super().__init__(outer)
        self._node = node
        self.waits_for_free = isinstance(outer, Channel) and outer.waits_for_free

    def sleep_until(self, round: int) -> Awaitable[None]:
        return self.sleep(rounds_until(round, self._node.round))

    def receive(
        self,
        timeout: int | None = None,
        *,
        transmit: Container[int] = (),
        listen: Container[int] | None = None,
        message: Message = 1,
    ) -> Awaitable[Signal]:
        return self._outer.receive(timeout, transmit=transmit, listen=listen, message=message)

    def tune(self, frequency: int | Iterable[int]) -> Awaitable[None]:
        hops = hops_of(frequency)
        turn = -self._node._start % len(hops)
        return self._outer.tune(hops[turn:] + hops[:turn] if turn else frequency)
