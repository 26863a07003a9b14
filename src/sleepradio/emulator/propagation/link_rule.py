"""Who decodes whom over a table of links, for ``Links`` and ``Disk``."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import accumulate
from math import inf, log10
from typing import TYPE_CHECKING, Any

from ...base.constants import FOREVER
from ...radio import Signal
from ...radio.slots import bits_of
from ..calls.long_calls import LongCall
from ..calls.signals import COLLISION, SILENCE, Arrival, decoded, overlay
from ..draws import link_keys, node_key, passes, passing
from ..network import Network, compact
from .reach import Link, Reach
from .rule import ROUNDING, TIE_DB, Reaching, Rule, Scene

if TYPE_CHECKING:
    from .vectorised import LossyLinkArrays

_MANY_LISTENERS = 100  # in a round, from which arrays pay for their overhead


class LinkRule(Rule):
    """The rule for a ``table`` that has, for each listener, its links by sender."""

    def __init__(
        self,
        network: Network,
        table: list[dict[int, Link]],
        seed: int,
        lost: str,
        capture_db: float | None,
    ) -> None:
        hearers: list[list[int]] = [[] for _ in table]
        for listener, row in enumerate(table):
            for sender in row:
                hearers[sender].append(listener)
        super().__init__(network, list(map(compact, table)), list(map(compact, hearers)))
        self.facts = {"lost": lost, "capture_db": capture_db}
        self._table = table
        self._fades = lost == "silence"
        self._capture_db = capture_db or 0.0
        self._has_changes = any(link.changes is not None for row in table for link in row.values())
        self._texts = network.texts
        self._node_keys = keys = [node_key(seed, text) for text in network.texts]
        self._key = cache(lambda sender, listener: link_keys(keys[sender], keys[listener]))

    @cached_property
    def _arrays(self) -> "LossyLinkArrays | None":
        """The links as arrays, unless any has a strength or changes in time."""
        from .vectorised import LossyLinkArrays

        levels = {link.rssi for row in self._table for link in row.values()}
        has_strengths = any(x is not None for rssi in levels for x in rssi)
        if self._has_changes or has_strengths or not levels:
            return None
        return LossyLinkArrays(self.hearers, self._table, self._node_keys, self._fades)

    def round(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal], scene: Scene
    ) -> list[Signal]:
        link_by_link = scene.losses or scene.recording
        if len(listeners) >= _MANY_LISTENERS and not link_by_link and self._arrays:
            return self._arrays.hear_in(now, frequency, listeners, sent)
        audible, sources = set(sent).intersection, self.sources
        may_not_arrive = self._fades or self._has_changes or scene.losses
        heard = []
        for listener in listeners:
            near = audible(sources[listener])
            if may_not_arrive and near:
                near = {v for v in near if self._arriving(v, listener, frequency, now, 1, scene)}
            if not near:
                heard.append(SILENCE)
                continue
            if len(near) > 1:
                if not self._capture_db:
                    heard.append(COLLISION)
                    continue
                won = self._captures(listener, frequency, dict.fromkeys(near, 1), now, scene)
                near = {sender for sender, mask in won.items() if mask}
            for sender in near:
                if self._fades or self._drawn(sender, listener, frequency, now, 1, scene):
                    heard.append(self._signal(sender, listener, frequency, sent[sender]))
                    break
            else:
                heard.append(COLLISION)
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
        parts: dict[int, list[Arrival]] = {}
        for (offset, mask, signal), source in zip(arrivals, senders, strict=True):
            sender = source.owner
            if mask := self._arriving(sender, listener, frequency, start + offset, mask, scene):
                signal = self._signal(sender, listener, frequency, signal)
                parts.setdefault(sender, []).append((offset, mask, signal))
        masks = {sender: overlay(own)[0] for sender, own in parts.items()}
        once, twice = overlay([(0, mask, SILENCE) for mask in masks.values()])
        won: dict[int, int] = {}
        if twice and self._capture_db:
            overlapping = {sender: part for sender, mask in masks.items() if (part := mask & twice)}
            won = self._captures(listener, frequency, overlapping, start, scene)
        clear = 0
        for sender, mask in masks.items():
            lone = mask & ~twice | won.get(sender, 0)
            if lone and not self._fades:
                lone = self._drawn(sender, listener, frequency, start, lone, scene)
            clear |= lone
        winners_last = [*(parts.keys() - won.keys()), *reversed(won)]
        return once, once ^ clear, [part for sender in winners_last for part in parts[sender]]

    def reaching(
        self, sender: int, listener: int, frequency: int, now: int, scene: Scene
    ) -> Reaching | None:
        if not self._arriving(sender, listener, frequency, now, 1, scene):
            return None
        link = self._table[listener][sender]
        pdr, rssi = link.pdr[frequency], link.rssi[frequency]
        return Reaching(pdr, rssi, self._fades or passes(self._key(sender, listener), pdr, now))

    def _arriving(
        self, sender: int, listener: int, frequency: int, start: int, mask: int, scene: Scene
    ) -> int:
        link = self._table[listener][sender]
        if link.changes is not None:
            mask = link.is_up(start) if mask == 1 else _while_up(link.changes, start, mask)
        if mask and scene.losses:
            mask = scene.arriving(sender, listener, start, mask)
        if mask and self._fades:
            return self._drawn(sender, listener, frequency, start, mask, scene)
        return mask

    def _drawn(
        self, sender: int, listener: int, frequency: int, start: int, mask: int, scene: Scene
    ) -> int:
        """The part of the mask that passes the link's draws."""
        pdr = self._table[listener][sender].pdr[frequency]
        if pdr == 1:
            return mask
        passed = 0
        if pdr:
            key = self._key(sender, listener)
            passed = passes(key, pdr, start) if mask == 1 else passing(key, pdr, start, mask)
        if scene.recording:
            cause = "faded" if self._fades else "garbled"
            scene.record_fate(listener, start, mask ^ passed, sender, cause, pdr)
        return passed

    def _signal(self, sender: int, listener: int, frequency: int, signal: Signal) -> Signal:
        rssi = self._table[listener][sender].rssi[frequency]
        return signal if rssi is None else decoded(signal.message, rssi)

    def _captures(
        self, listener: int, frequency: int, masks: Mapping[int, int], start: int, scene: Scene
    ) -> dict[int, int]:
        """The rounds that each of these overlapping senders captures, the strongest first."""
        row = self._table[listener]
        levels = {sender: row[sender].rssi[frequency] for sender in masks}
        known = {sender: rssi for sender, rssi in levels.items() if rssi is not None}
        ranked = sorted(known, key=lambda sender: (-known[sender], self._texts[sender]))
        taken = 0  # the rounds that have a stronger sender, or one of unknown strength
        for sender in levels.keys() - known.keys():
            taken |= masks[sender]
        won = {}
        for place, sender in enumerate(ranked):
            if mask := masks[sender] & ~taken:
                rivals = [(masks[v], known[v] - known[sender]) for v in ranked[place + 1 :]]
                won[sender] = 0
                for part, margin in _margins(mask, rivals, self._capture_db, scene.recording):
                    if captured := margin >= self._capture_db - TIE_DB and margin > 0:
                        won[sender] |= part
                    if scene.recording:
                        cause = "captured" if captured else "uncaptured"
                        scene.record_fate(listener, start, part, sender, cause, margin)
                taken |= mask
        return won

    def next_up(self, sender: int, listener: int, round: int) -> int | None:
        changes = self._table[listener][sender].changes
        if changes is None or (at := bisect_right(changes, round)) % 2:
            return round
        return changes[at] if at < len(changes) else None

    def links(self) -> Iterator[tuple[int, int, Any, Any, list[range] | None]]:
        for listener, row in enumerate(self._table):
            for sender, (pdr, rssi, changes, _) in row.items():
                up = None
                if changes is not None:
                    up = list(map(range, changes[::2], (*changes[1::2], FOREVER)))
                yield sender, listener, collapsed(pdr), collapsed(rssi), up

    def reach(self) -> Reach:
        return Reach(self.labels, self._table)


def collapsed(values: tuple[Any, ...]) -> Any:
    """One value, if all frequencies have the same."""
    return values[0] if len(set(values)) == 1 else list(values)


def _while_up(changes: tuple[int, ...], start: int, mask: int) -> int:
    """The part of a mask in which a link is up."""
    size = mask.bit_length()
    first, last = bisect_right(changes, start), bisect_left(changes, start + size)
    if first >= last:
        return mask if first % 2 else 0
    bounds = [0] * (first % 2) + [round - start for round in changes[first:last]]
    bounds += [size] * (len(bounds) % 2)
    return mask & bits_of(bounds[1::2]) - bits_of(bounds[::2])  # 2^b - 2^a fills a to b


def _margins(
    mask: int, rivals: Sequence[tuple[int, float]], needed_db: float, exact: bool
) -> Iterator[tuple[int, float]]:
    """Split a sender's rounds by the rivals that send in them, and give each part's margin in dB.

    ``rivals`` are (mask, dB relative to the sender), the strongest first. Unless ``exact``, a part
    is split only until it is plain on which side of ``needed_db`` its margin lies.
    """
    powers = [10 ** (level / 10) for _, level in rivals]
    rest = [*accumulate(reversed(powers), initial=0.0)][::-1]
    allowed = 10 ** (-needed_db / 10)
    low, high = allowed * (1 - ROUNDING), allowed * (1 + ROUNDING)
    parts = [(mask, 0, 0.0)]
    while parts:
        mask, at, power = parts.pop()
        while at < len(rivals) and (exact or (power <= high and power + rest[at] >= low)):
            if shared := mask & rivals[at][0]:
                if shared != mask:
                    parts.append((mask ^ shared, at + 1, power))
                mask, power = shared, power + powers[at]
            at += 1
        yield mask, 0.0 - 10 * log10(power) if power else inf
