"""The faults that start and stop nodes."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, ClassVar

import attrs

from ...base.errors import OptionError
from ...base.public import public
from ...base.text import safe_repr
from ..draws import draw
from .fault import Fault, Host
from .functions import FaultError, call_function, function_text
from .settings import (
    check_switch,
    count_of,
    label_specs,
    random_nodes,
    rounds_of,
    rounds_spec,
    share_of,
)

Timetable = tuple[tuple[Hashable, Any], ...]


@attrs.frozen
class _Timed(Fault):
    """Something that happens to a node at some time: as ``at`` or the ``function`` says, or to a
    random ``share`` of the nodes (by default all), each in a random one of ``rounds``."""

    at: Any = None
    share: float | None = attrs.field(default=None, converter=share_of, kw_only=True)
    rounds: Any = attrs.field(default=None, converter=rounds_of, kw_only=True)
    function: Callable[..., Any] | None = attrs.field(default=None, kw_only=True)
    source: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if callable(self.at):
            object.__setattr__(self, "function", self.at)
            object.__setattr__(self, "at", None)
        elif self.at is not None:
            object.__setattr__(self, "at", self._timetable(self.at))
        sources = [self.at is not None, self.function is not None, self._is_random()]
        if sum(sources) != 1 or ((self.at or self.function) and self.share is not None):
            raise OptionError(
                f"{self.kind}: give either a round for each node, or a share and a range of rounds"
            )

    @abstractmethod
    def _apply(self, host: Host, node: int, time: Any) -> None:
        """Tell the host of one node's entry."""

    def _checked(self, time: Any, label: Hashable) -> Any:
        return count_of(time, f"the round of the fault at node {label!r}")

    def _drawn(self, round: Any) -> Any:
        """The entry of a node for which this round was drawn."""
        return round

    def _time_spec(self, time: Any) -> str:
        return str(time)

    def _more_settings(self) -> list[str]:
        return []

    def _is_random(self) -> bool:
        return self.rounds is not None

    def _timetable(self, given: object) -> Timetable:
        if not isinstance(given, Mapping):
            raise OptionError(
                f"the {self.kind} fault needs a mapping from labels to rounds, "
                f"not {safe_repr(given)}"
            )
        return tuple((label, self._checked(time, label)) for label, time in given.items())

    def _attach(self, host: Host, key: str) -> None:
        for node, time in self._events(host, key):
            self._apply(host, node, time)

    def _events(self, host: Host, key: str) -> Iterable[tuple[int, Any]]:
        find = host.network.find
        if self.function is not None:
            given = call_function(self, host, key)
            try:
                return [(find(label, "it"), time) for label, time in self._timetable(given)]
            except OptionError as error:
                raise FaultError(f"the fault {self} returned something unusable: {error}") from None
        if self.at is not None:
            return [(find(label, f"the {self.kind} fault"), time) for label, time in self.at]
        return self._random_events(host, key)

    def _random_events(self, host: Host, key: str) -> Iterator[tuple[int, Any]]:
        network, rounds = host.network, self.rounds or (None,)
        count = rounds.stop - rounds.start if isinstance(rounds, range) else len(rounds)
        for node in random_nodes(network, self.share, key):
            yield node, self._drawn(rounds[draw(f"{key}/when/{network.texts[node]}") % count])

    def __str__(self) -> str:
        if self.function is not None:
            parts = [function_text(self)]
        elif self.at is not None:
            texts = label_specs(label for label, _ in self.at)
            times = (self._time_spec(time) for _, time in self.at)
            parts = sorted(f"{text}@{time}" for text, time in zip(texts, times, strict=True))
        else:
            parts = [f"share={1.0 if self.share is None else self.share}"]
            parts += [] if self.rounds is None else [rounds_spec(self.rounds)]
        return f"{self.kind}:" + ",".join([",".join(parts), *self._more_settings()])


@public
@attrs.frozen
class Crash(_Timed):
    """A fault that stops nodes for good.

    A node does nothing from its round on, even in the middle of a window. It keeps its output.

    Args:
        at: ``{label: round}``, or a function of ``(graph, rng)`` that returns that.
        share: In place of ``at``, this share of the nodes is drawn from the seed. By default all.
        rounds: Each of those crashes in a random one of these rounds.
        function: The function, if ``at`` was one.
        source: That function as ``file.py:name``, for the fault's spec.

    Example:
        >>> import sleepradio as sr
        >>> print(sr.Crash({3: 100}), sr.Crash(share=0.1, rounds=range(500)))
        crash:3@100 crash:share=0.1,rounds=0:500
    """

    kind: ClassVar[str] = "crash"

    def _apply(self, host: Host, node: int, time: int) -> None:
        host.crash(node, time)


@public
@attrs.frozen
class LateStart(_Timed):
    """A fault that starts nodes in a later round, with their own clock at 0.

    Args:
        at: ``{label: round}``, or a function of ``(graph, rng)`` that returns that. A round of
            ``None`` means that only a signal starts the node.
        share: In place of ``at``, this share of the nodes is drawn from the seed. By default all.
        rounds: Each of those starts in a random one of these rounds. With ``wake`` and a ``share``
            it may be left out, and then only a signal starts them.
        function: The function, if ``at`` was one.
        source: That function as ``file.py:name``, for the fault's spec.
        wake: A node also starts in the round after the first in which it would have heard anything
            but silence on frequency 0. That wait is free, and ``node.woken_by`` is the signal.

    Example:
        >>> import sleepradio as sr
        >>> print(sr.LateStart({3: 10, 4: None}, wake=True))
        late:3@10,4@never,wake=true
    """

    kind: ClassVar[str] = "late"
    wake: bool = attrs.field(default=False, validator=check_switch, kw_only=True)

    def _apply(self, host: Host, node: int, time: int | None) -> None:
        if self.wake or time is None:
            host.start_on_signal(node, time)
        else:
            host.delay(node, time)

    def _checked(self, time: Any, label: Hashable) -> Any:
        return None if time is None else super()._checked(time, label)

    def _time_spec(self, time: int | None) -> str:
        return "never" if time is None else str(time)

    def _more_settings(self) -> list[str]:
        return ["wake=true"] if self.wake else []

    def _is_random(self) -> bool:
        return self.rounds is not None or (self.wake and self.share is not None)


def _length(value: Any) -> int | None:
    return None if value is None else count_of(value, "an outage's length")


@public
@attrs.frozen
class Outage(_Timed):
    """A fault that takes nodes down for a range of rounds, and then starts them afresh.

    A node crashes in the range's first round, even if it had returned, and its output becomes
    ``None``. At the range's stop its code starts again, with ``node.round`` and ``node.awake`` at
    0, its input, and a new RNG. An empty range is a reboot. Ranges that overlap or touch are one.

    Args:
        at: ``{label: range}`` or ``{label: [range, ...]}``, or a function of ``(graph, rng)`` that
            returns that.
        share: In place of ``at``, this share of the nodes is drawn from the seed. By default all.
        rounds: Each of those goes down in a random one of these rounds.
        function: The function, if ``at`` was one.
        source: That function as ``file.py:name``, for the fault's spec.
        length: The number of rounds for which each of those stays down.

    Example:
        >>> import sleepradio as sr
        >>> print(sr.Outage({3: [range(100, 250), range(400, 400)]}))
        outage:3@100:250+400:400
    """

    kind: ClassVar[str] = "outage"
    length: int | None = attrs.field(default=None, converter=_length, kw_only=True)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if (self.length is None) != (self.rounds is None):
            raise OptionError(
                "outage: rounds and length go together, as in share=0.1,rounds=0:500,length=150"
            )

    def _apply(self, host: Host, node: int, time: tuple[tuple[int, int], ...]) -> None:
        for start, stop in time:
            host.interrupt(node, range(start, stop))

    def _checked(self, time: Any, label: Hashable) -> Any:
        """As (start, stop), since all empty ranges are equal, whichever round they reboot in."""
        what = f"the outage of node {label!r}"
        ranges = list(time) if isinstance(time, list | tuple | set | frozenset) else [time]
        for rounds in ranges:
            if not isinstance(rounds, range) or rounds.step != 1:
                raise OptionError(
                    f"{what} must be a range of step 1, such as range(100, 250), "
                    f"or a list of them, not {safe_repr(time)}"
                )
            start = count_of(rounds.start, f"the start of {what}")
            if count_of(rounds.stop, f"the end of {what}") < start:
                raise OptionError(f"{what} ends in round {rounds.stop}, before it starts")
        return tuple(sorted({(rounds.start, rounds.stop) for rounds in ranges}))

    def _drawn(self, round: Any) -> Any:
        return ((round, round + self.length),)

    def _time_spec(self, time: tuple[tuple[int, int], ...]) -> str:
        return "+".join(f"{start}:{stop}" for start, stop in time)

    def _more_settings(self) -> list[str]:
        return [] if self.length is None else [f"length={self.length}"]


def _capacity(value: Any) -> int:
    return count_of(value, "a battery's awake rounds")


@public
@attrs.frozen
class Battery(Fault):
    """A fault that stops each node for good once it has spent its energy.

    Args:
        awake_rounds: The number of rounds for which a node can transmit or listen.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def chatter(node, channel):
        ...     while True:
        ...         await channel.transmit()
        >>> node = sr.run(nx.empty_graph(1), chatter, faults=[sr.Battery(5)]).nodes[0]
        >>> node.awake, node.died_of
        (5, 'battery')
    """

    kind: ClassVar[str] = "battery"
    awake_rounds: int = attrs.field(converter=_capacity)

    def _attach(self, host: Host, key: str) -> None:
        host.limit_energy(self.awake_rounds)

    def __str__(self) -> str:
        return f"battery:awake={self.awake_rounds}"
