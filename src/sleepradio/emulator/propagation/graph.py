"""The ideal air: a listener decodes a neighbour if no other neighbour transmits."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, cast

import attrs

from ...base.types import NxGraph
from ...radio import Signal
from ..calls.crowd import Crowd
from ..calls.long_calls import LongCall
from ..calls.signals import COLLISION, SILENCE, Arrival, overlay
from ..network import HUB_DEGREE, Network
from .rule import Propagation, Rule, Scene, is_moving

if TYPE_CHECKING:
    from .vectorised import LinkArrays

_MANY_LISTENERS = 200  # in a round, from which arrays pay for their overhead


@attrs.frozen
class Graph(Propagation):
    kind: ClassVar[str] = "graph"

    def _bind(self, graph: NxGraph, network: Network, seed: int, frequencies: int) -> Rule:
        rule = SingleHopRule(network) if network.single_hop else _Neighbours(network)
        if is_moving(graph):
            message = (
                "this network moves, but the run takes all pairs that ever meet as linked all the "
                "time: add --propagation links (propagation='links') for links that come and go"
            )
            rule.warn([message])
        elif "replay" in graph.graph:
            message = (
                "this file is replayed in time, but the run takes the graph's edges as perfect "
                "all the time: add --propagation links (propagation='links') to follow it"
            )
            rule.warn([message])
        return rule


GRAPH = Graph()


class _Neighbours(Rule):
    def __init__(self, network: Network) -> None:
        super().__init__(network, network.neighbours)
        # A small run is over before numpy has been imported, and a hub is better off with its set.
        self._suits_arrays = network.edges >= 20_000 and self.max_degree <= 2 * HUB_DEGREE
        self._reached = [SILENCE] * len(network.labels)  # as it is between rounds

    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        lossy = scene.losses
        if self._suits_arrays and len(listeners) >= _MANY_LISTENERS and not lossy:
            return self._arrays.hear(listeners, sent)
        few_senders = len(sent) * self.max_degree <= 8 * len(listeners)
        if few_senders and not lossy:  # they are quicker to follow than all the listeners
            return self._follow_senders(listeners, sent)
        audible, sources = set(sent).intersection, self.sources
        heard = []
        for listener in listeners:
            near = audible(sources[listener])
            if lossy:
                near = {sender for sender in near if scene.arriving(sender, listener, now, 1)}
            heard.append(SILENCE if not near else COLLISION if len(near) > 1 else sent[near.pop()])
        return heard

    def _follow_senders(self, listeners: list[int], sent: dict[int, Signal]) -> list[Signal]:
        reached, hearers = self._reached, self.hearers
        for sender, signal in sent.items():
            for node in hearers[sender]:
                reached[node] = signal if reached[node] is SILENCE else COLLISION
        heard = []
        for listener in listeners:
            heard.append(reached[listener])
        if len(reached) <= 4 * len(listeners):  # a new list is then quicker than wiping this one
            self._reached = [SILENCE] * len(reached)
        else:
            for sender in sent:
                for node in hearers[sender]:
                    reached[node] = SILENCE
        return heard

    def mask(
        self,
        listener: int,
        frequency: int,
        start: int,
        arrivals: list[Arrival],
        senders: Sequence[LongCall],
        scene: Scene,
    ) -> tuple[int, int, list[Arrival]]:
        if scene.losses:
            arrivals = [
                (offset, scene.arriving(sender.owner, listener, start + offset, mask), signal)
                for (offset, mask, signal), sender in zip(arrivals, senders, strict=True)
            ]
        once, twice = overlay(arrivals)
        return once, twice, arrivals

    @cached_property
    def _arrays(self) -> "LinkArrays":
        from .vectorised import LinkArrays

        return LinkArrays(self.sources)


class SingleHopRule(Rule):
    """Every node hears every other, so all that only listen get the same, unless some is lost."""

    reaches_everywhere: ClassVar[bool] = True

    def __init__(self, network: Network) -> None:
        super().__init__(network, ())
        self.sources = self.hearers = network.neighbours
        self.max_degree = network.max_degree

    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        return self._hear(now, listeners, sent, [(sender,) for sender in sent], scene)

    def joined_round(
        self,
        now: int,
        listeners: list[int],
        sent: dict[int, Signal],
        message_of: Mapping[int, int],
        scene: Scene,
    ) -> list[Signal]:
        groups: dict[int, list[int]] = {}
        for sender, message in message_of.items():
            groups.setdefault(message, []).append(sender)
        return self._hear(now, listeners, sent, groups.values(), scene)

    def _hear(
        self,
        now: int,
        listeners: list[int],
        sent: dict[int, Signal],
        groups: Iterable[Sequence[int]],
        scene: Scene,
    ) -> list[Signal]:
        """The senders of a group count as one."""
        lossy = bool(scene.losses)
        draw_all = lossy and scene.recording

        def verdict(listener: int) -> Signal:
            heard = SILENCE
            for group in groups:
                arrived = (
                    sender
                    for sender in group
                    if sender != listener
                    and (not lossy or scene.arriving(sender, listener, now, 1))
                )
                if (sender := next(iter(list(arrived)) if draw_all else arrived, None)) is not None:
                    heard = sent[sender] if heard is SILENCE else COLLISION
                    if heard is COLLISION and not draw_all:
                        break
            return heard

        if lossy:
            return list(map(verdict, listeners))
        common = verdict(-1)
        return [verdict(listener) if listener in sent else common for listener in listeners]

    def mask(
        self,
        listener: int,
        frequency: int,
        start: int,
        arrivals: list[Arrival],
        senders: Sequence[LongCall],
        scene: Scene,
    ) -> tuple[int, int, list[Arrival]]:
        if not senders:
            return 0, 0, []
        crowd = cast("Crowd", senders[0])
        return crowd.sends, crowd.clashed, cast("list[Arrival]", crowd.lone)
