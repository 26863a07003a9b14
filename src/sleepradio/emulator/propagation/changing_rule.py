"""The rule for links whose ``pdr`` or ``rssi`` changes from round to round."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...base.constants import FOREVER
from ...radio import Signal
from ..calls.long_calls import LongCall
from ..calls.signals import Arrival, overlay
from ..network import Network
from .link_rule import LinkRule, collapsed
from .reach import Link, Reach, Steps
from .rule import Reaching, Scene


class ChangingLinkRule(LinkRule):
    """It brings the links that a call reads up to date, and leaves the rest to ``LinkRule``.

    A window is cut where one of its links changes, so the cost follows those changes.
    """

    def __init__(self, network: Network, table: list[dict[int, Link]], *settings: Any) -> None:
        super().__init__(network, [row.copy() for row in table], *settings)
        self._given = table
        self._arrays = None

    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        audible = set(sent).intersection
        for listener in listeners:
            given, current = self._given[listener], self._table[listener]
            for sender in audible(self.sources[listener]):
                current[sender] = given[sender].at(now)
        return super().round(now, frequency, listeners, sent, scene)

    def mask(
        self,
        listener: int,
        frequency: int,
        start: int,
        arrivals: list[Arrival],
        senders: Sequence[LongCall],
        scene: Scene,
    ) -> tuple[int, int, list[Arrival]]:
        links = {source.owner: self._given[listener][source.owner] for source in senders}
        changing = [steps for link in links.values() for steps in link.steps or ()]
        once = clashed = 0
        decodable: list[Arrival] = []
        for first, end in _steady_parts(overlay(arrivals)[0], start, changing):
            self._table[listener].update((v, link.at(start + first)) for v, link in links.items())
            parts, sources = [], []
            for (offset, mask, signal), source in zip(arrivals, senders, strict=True):
                begin = max(offset, first)
                if begin < end and (part := mask >> begin - offset & (1 << end - begin) - 1):
                    parts.append((begin - first, part, signal))
                    sources.append(source)
            verdict = super().mask(listener, frequency, start + first, parts, sources, scene)
            once, clashed = once | verdict[0] << first, clashed | verdict[1] << first
            decodable += [(first + offset, mask, signal) for offset, mask, signal in verdict[2]]
        return once, clashed, decodable

    def reaching(
        self, sender: int, listener: int, frequency: int, now: int, scene: Scene
    ) -> Reaching | None:
        self._table[listener][sender] = self._given[listener][sender].at(now)
        return super().reaching(sender, listener, frequency, now, scene)

    def links(self) -> Iterator[tuple[int, int, Any, Any, list[range] | None]]:
        for sender, listener, pdr, rssi, up in super().links():
            if steps := self._given[listener][sender].steps:
                pdr, rssi = map(_as_given, steps)
            yield sender, listener, pdr, rssi, up

    def reach(self) -> Reach:
        return Reach(self.labels, self._given)


def _steady_parts(busy: int, start: int, changing: list[Steps]) -> Iterator[tuple[int, int]]:
    """Cover the bits of a mask with stretches of offsets in which nothing changes."""
    end = 0
    while rest := busy >> end:
        first = end + (rest & -rest).bit_length() - 1  # the lowest bit that is left
        change = min((steps.next_change(start + first) for steps in changing), default=FOREVER)
        end = min(change - start, busy.bit_length())
        yield first, end


def _as_given(steps: Steps) -> Any:
    values = [collapsed(value) for value in steps.values]
    return dict(zip(steps.rounds, values, strict=True)) if len(values) > 1 else values[0]
