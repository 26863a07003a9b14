"""The faults that change what listeners hear."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, ClassVar, Self

import attrs

from ...base.errors import OptionError
from ...base.public import public
from ...base.text import safe_repr, scalar
from ...radio import Message
from ..draws import random_mask
from ..network import Network
from .fault import Fault, Host, Noise
from .functions import FaultError, blaming, call_function, function_text
from .settings import (
    check_switch,
    count_of,
    fraction,
    label_specs,
    random_nodes,
    rounds_of,
    rounds_spec,
    share_of,
)


def _labels(value: Any) -> tuple[Hashable, ...] | None:
    if isinstance(value, str | bytes) or not (value is None or isinstance(value, Iterable)):
        raise OptionError(f"a jammer's nodes must be a collection of labels, not {value!r}")
    return None if value is None else tuple(dict.fromkeys(value))


def _frequencies(value: Any) -> tuple[int, ...] | None:
    if value is None:
        return None
    listed = list(value) if isinstance(value, Iterable) else [value]
    if not listed:
        raise OptionError("a jammer's frequencies are empty")
    return tuple(sorted({count_of(item, "a jammer's frequency") for item in listed}))


def _are_truths(values: Collection[object]) -> bool:
    return bool(values) and all(isinstance(scalar(value), bool) for value in values)


@public
@attrs.frozen
class Loss(Fault):
    """A fault that makes each transmission miss each neighbour independently.

    A miss is as if that link were absent in that round.

    Args:
        p: The probability of a miss.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def talk(node, channel):
        ...     if node.input:
        ...         await channel.window(1000, transmit=range(1000))
        ...     else:
        ...         return len(await channel.window(1000, listen=range(1000)))
        >>> result = sr.run(nx.path_graph(2), talk, inputs={0: True}, faults=[sr.Loss(0.1)])
        >>> 850 < result.nodes[1].output < 950
        True
    """

    kind: ClassVar[str] = "loss"
    p: float = attrs.field(converter=fraction)

    def _attach(self, host: Host, key: str) -> None:
        texts = host.network.texts

        def loss(sender: int, listener: int, start: int, mask: int) -> int:
            return random_mask(f"{key}/{texts[sender]!r}/{texts[listener]!r}", self.p, start, mask)

        host.lose(loss)

    def __str__(self) -> str:
        return f"loss:p={self.p}"


@public
@attrs.frozen
class Jammer(Fault):
    """A fault that makes noise at listeners.

    Noise sounds like two senders: a collision, or silence under no-CD, or a beep.

    In each round it tosses a coin for each listener, so that some are jammed and others are not.
    With ``together`` it tosses one coin a round for all of them, as most papers assume.

    Args:
        nodes: The labels of the listeners that it reaches. By default all.
        p: The probability that a coin says to jam.
        rounds: The rounds in which it is on. By default all.
        share: In place of ``nodes``, it reaches this share of them, drawn from the seed.
        frequencies: Those that it covers. By default all.
        together: Whether one coin a round decides for all its listeners.

    Example:
        >>> import sleepradio as sr
        >>> print(sr.Jammer(p=0.1, together=True))
        jam:p=0.1,together=true
    """

    kind: ClassVar[str] = "jam"
    nodes: Any = attrs.field(default=None, converter=_labels)
    p: float = attrs.field(default=1.0, converter=fraction)
    rounds: Any = attrs.field(default=None, converter=rounds_of)
    share: float | None = attrs.field(default=None, converter=share_of, kw_only=True)
    frequencies: Any = attrs.field(default=None, converter=_frequencies, kw_only=True)
    together: bool = attrs.field(default=False, validator=check_switch, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.nodes is not None and self.share is not None:
            raise OptionError("jam: give either nodes or share, not both")

    def _attach(self, host: Host, key: str) -> None:
        network = host.network
        if self.nodes is not None:
            victims = {network.find(label, "the jammer") for label in self.nodes}
        else:
            victims = set(random_nodes(network, self.share, key))

        def sounds(listener: int, start: int, mask: int) -> int:
            coin = "together" if self.together else repr(network.texts[listener])
            return random_mask(f"{key}/{coin}", self.p, start, mask)

        host.jam(Noise(victims if self.p else set(), self.frequencies, self.rounds, sounds))

    def __str__(self) -> str:
        parts = [f"p={self.p}"]
        if self.nodes is not None:
            parts.insert(0, "nodes=" + "+".join(sorted(label_specs(self.nodes))))
        if self.share is not None:
            parts.insert(0, f"share={self.share}")
        if self.rounds is not None:
            parts.append(rounds_spec(self.rounds))
        if self.frequencies is not None:
            parts.append("frequencies=" + "+".join(map(str, self.frequencies)))
        if self.together:
            parts.append("together=true")
        return "jam:" + ",".join(parts)


@public
@attrs.frozen
class Adversary(Fault):
    """A jammer of your own, which sees who is sending before it chooses whom to jam.

    Args:
        strategy: A function of ``(graph, rng)``, which is called once a run and returns
            ``jam(round, senders)``. That is called once, in order, for each round in which some
            node is awake, with ``{label: message}`` for that very round. It returns the listeners
            that get a jammer's noise: their labels, ``True`` for all, or ``False`` or ``None``.
        source: The strategy as ``file.py:name``, for the fault's spec.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> def spoil_lone_senders(graph, rng):
        ...     return lambda round, senders: len(senders) == 1
        >>> async def talk(node, channel):
        ...     await (channel.transmit() if node.input else channel.listen())
        >>> faults = [sr.Adversary(spoil_lone_senders)]
        >>> sr.run(nx.path_graph(2), talk, inputs={0: True}, faults=faults).jammed_rounds
        1
    """

    kind: ClassVar[str] = "adversary"
    strategy: Callable[..., Any]
    source: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not callable(self.strategy):
            raise OptionError(
                f"an adversary needs a function of (graph, rng), not {safe_repr(self.strategy)}"
            )

    @property
    def function(self) -> Callable[..., Any]:  # type: ignore[override]
        """The ``strategy``."""
        return self.strategy

    def with_function(self, function: Callable[..., Any], source: str | None = None) -> Self:
        """Copy this adversary, with another strategy.

        Args:
            function: The new strategy.
            source: That strategy as ``file.py:name``, for the fault's spec.

        Returns:
            The new adversary.
        """
        return attrs.evolve(self, strategy=function, source=source)

    def _attach(self, host: Host, key: str) -> None:
        choose, network = call_function(self, host, key), host.network
        if not callable(choose):
            raise FaultError(
                f"the fault {self} must return a function jam(round, senders), "
                f"not {safe_repr(choose)}"
            )

        def answer(round: int, senders: dict[Hashable, Message]) -> object:
            chosen = choose(round, senders)
            if hasattr(chosen, "tolist"):  # numpy's arrays and truth values
                return chosen.tolist()
            is_a_table = isinstance(chosen, Mapping) and chosen is not senders
            if is_a_table and _are_truths(chosen.values()) and not all(chosen.values()):
                return chosen  # to be refused, since its keys include those that it would spare
            is_a_collection = isinstance(chosen, Iterable) and not isinstance(chosen, str | bytes)
            return list(chosen) if is_a_collection else chosen

        def jam(round: int, messages: dict[int, Message]) -> Collection[int]:
            order = sorted(messages, key=network.texts.__getitem__)  # whatever the scheduler
            senders = {network.labels[sender]: messages[sender] for sender in order}
            when = f" in round {safe_repr(round)}"
            return self._listeners(blaming(self, when, answer, round, senders), when, network)

        host.add_adversary(jam)

    def _listeners(self, chosen: object, when: str, network: Network) -> Collection[int]:
        if chosen is None or isinstance(chosen, bool):
            return range(len(network.labels) if chosen else 0)
        try:
            if isinstance(chosen, list):
                found = {network.find(label, "it") for label in chosen}
                # True and False would pass for the labels 1 and 0.
                if not _are_truths(chosen) or _are_truths([network.labels[v] for v in found]):
                    return found
        except OptionError as error:
            raise FaultError(f"the fault {self} cannot jam{when}: {error}") from None
        except TypeError:  # no label, since it has no hash
            pass
        raise FaultError(
            f"the fault {self} returned {safe_repr(chosen)}{when}: "
            "return a collection of labels, True for all listeners, or False for none"
        )

    def __str__(self) -> str:
        return f"adversary:{function_text(self)}"
