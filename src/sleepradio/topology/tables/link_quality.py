"""Measurements of one-way links: the edges that pass a threshold, and what each link is like."""

import functools
import itertools
import math
import statistics
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...base.text import counted, quoted
from ..builder import Arc, GraphBuilder
from ..errors import InputError
from ..limits import enforce
from ..measured.delivery import NOISE_FLOOR, STRONGEST, WEAKEST, delivery
from ..measured.replay import Replay, look_like_days, over_time
from ..measured.unheard import Pair, note_unheard

_MOST_CHANNELS = 256  # more would be a column of something else
_NO_RSSI = (0, 127, 255)  # what logs hold where the radio gave no reading


class LinkMeasurements:
    """Rows of sender, listener and quality. Further columns are as long, or empty.

    ``kind`` is ``"pdr"``, ``"rssi"``, ``"other"``, or ``None`` if only the values can tell.
    A simulator's links are ``simulated``: each row means just what it says, even a 0.
    """

    def __init__(
        self, builder: GraphBuilder, name: str, kind: str | None, simulated: bool = False
    ) -> None:
        self.builder, self.name, self.kind, self.simulated = builder, name, kind, simulated
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.lines = array("q")
        self.values = array("d")
        self.beside: dict[str, array[float]] = {}  # a "pdr" or an "rssi"; NaN where there is none
        self.channels: list[float | None] = []  # None stands for every channel
        self.declared_channels: list[float] = []
        self.times: list[int] = []  # in ticks, and only for a replay
        self.in_bursts = False  # whether each sender was measured again and again
        self._replay: Replay | None = None
        self._bad_ratios: dict[Pair, float] = {}

    def add(self, tail: int, head: int, value: float, line: int) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.values.append(value)
        self.lines.append(line)
        if len(self.tails) > self.builder.limits.edges:
            enforce(self.builder.limits, "edges", len(self.tails), line)

    def keep_last(self) -> None:
        """Let a link's last row replace its earlier ones."""
        last = {pair: row for row, pair in enumerate(self._pairs())}
        if stale := len(self.tails) - len(last):
            self.builder.notes.append(f"replaced {counted(stale, self.name)} by a later one")
            for row, pair in enumerate(self._pairs()):
                if last[pair] != row:
                    self.values[row] = math.nan

    def join(self) -> None:
        """Add an edge where the mean reaches the threshold in both directions, or in either."""
        builder, threshold = self.builder, self.builder.options.threshold
        if threshold is None:
            raise InputError(
                "lists measured links; give --threshold to keep those whose "
                f"{self.name} is at least that"
            )
        origin = min(self.times, default=0)  # so that all channels of a file share one clock
        if builder.options.channel is not None:
            self._keep_channel(builder.options.channel)
        if not self.simulated:
            self._infer_kind()
        if self.times:
            self._start_replay(origin)
        # A row without a channel counts as one for each.
        each = len(self._all_channels)
        weights = (
            [each if k is None else 1 for k in self.channels] if each else [1] * len(self.tails)
        )
        # Summing the margins keeps a link that sits exactly on the threshold in every row.
        margins: dict[Pair, float] = {}
        rows = 0
        for pair, value, weight in zip(self._pairs(), self.values, weights, strict=True):
            if value == value:  # not NaN
                margins[pair] = margins.get(pair, 0.0) + (value - threshold) * weight
                rows += 1
        passed = dict.fromkeys(
            pair for pair, margin in margins.items() if margin >= -1e-12 * abs(threshold)
        )
        either = builder.options.links == "either"
        one_way = 0
        for tail, head in passed:
            mutual = (head, tail) in passed
            one_way += not mutual
            if (tail <= head) if mutual else either:
                builder.edge(tail, head)

        low, high = (end(_known(self.values), default=threshold) for end in (min, max))
        if not low <= threshold <= high:  # as with 0.9 for per cent, or for dBm
            builder.notes.append(
                f"{self.name} runs from {low:g} to {high:g}, so --threshold {threshold:g} keeps "
                + ("every link" if threshold < low else "no link")
            )
        if rows > len(margins):
            builder.notes.append(
                f"averaged {rows:,} rows into {counted(len(margins), 'directed link')}"
            )
        if one_way:
            which = f"{counted(one_way, 'link')} passing in one direction only"
            builder.notes.append(
                f"kept {which}" if either else f"dropped {which} (see --links either)"
            )
        if self.kind == "pdr":
            self._note_unheard()
        # A table that lists each pair once, and is read with "either", means both directions.
        once = either and not any(u != v and (v, u) in margins for u, v in margins)
        self.keep(both_ways=once and not self.simulated)

    def keep(self, *, both_ways: bool = False) -> None:
        """Give the builder its links. Without a pdr or an rssi, they are those that passed."""
        builder, notes = self.builder, self.builder.link_notes
        known = self.beside | ({self.kind: self.values} if self.kind in ("pdr", "rssi") else {})
        pdrs, rssis = known.get("pdr"), known.get("rssi")
        unit = self._unit(pdrs) if pdrs else 1
        if not known:
            notes.append(
                f"The {self.name} is not known to be a delivery ratio or an RSSI in dBm, so each "
                "direction that passes the threshold is a perfect link, and the others are none."
            )
        elif not pdrs:
            notes.append(
                "Delivery ratios are estimated from the RSSI, by 6TiSCH's curve for 802.15.4 "
                f"radios: 0 at {WEAKEST} dBm and 1 from {STRONGEST} dBm. A direction "
                f"at {NOISE_FLOOR} dBm or less is no link."
            )
        elif 0 in pdrs and not self.simulated:
            notes.append("A direction that never delivered, and has no RSSI, is no link.")
        if both_ways:
            notes.append("Each pair is listed once, so its row stands for both directions.")
        if known and (channels := self._all_channels):
            notes.append(
                f"The channels {_listed(channels)} are the frequencies 0 to {len(channels) - 1}. "
                f"Each has {'' if self._replay else 'its mean over time, and '}a PDR of 0 where it "
                "has no rows."
            )

        def arcs() -> Iterator[Arc]:
            for (tail, head), rows in self._rows_by_pair().items():
                link: dict[str, Any] = {}
                strength = _mean(rssis, rows) if rssis else None
                if rssis and strength is not None:
                    link["rssi"] = self._figure(rssis, rows, float, strength)
                if pdrs and _mean(pdrs, rows) is not None:
                    link["pdr"] = self._figure(pdrs, rows, lambda pdr: pdr / unit, 0.0)
                    exists = self.simulated or "rssi" in link or any(pdrs[k] for k in rows)
                elif rssis and strength is not None:
                    link["pdr"] = self._figure(rssis, rows, delivery, 0.0)
                    exists = strength > NOISE_FLOOR
                else:
                    mean = _mean(self.values, rows)
                    exists = mean is not None and (mean >= floor or math.isclose(mean, floor))
                if (tail, head) in self._bad_ratios:
                    link["pdr"] = self._bad_ratios[tail, head]
                if exists:
                    yield tail, head, link
                    if both_ways:
                        yield head, tail, link

        floor = builder.options.threshold or 0
        builder.links = arcs

    def _pairs(self) -> Iterator[Pair]:
        return zip(self.tails, self.heads, strict=True)

    def _rows_by_pair(self) -> dict[Pair, list[int]]:
        rows = defaultdict(list)
        for row, pair in enumerate(self._pairs()):
            rows[pair].append(row)
        return rows

    @functools.cached_property
    def _all_channels(self) -> list[float]:
        seen = {channel for channel in self.channels if channel is not None}
        order = sorted(seen.union(self.declared_channels)) if seen else []
        return order if len(order) <= _MOST_CHANNELS else []

    def _on_each(self, rows: list[int]) -> list[list[int]]:
        """Give those of these rows that hold on each channel, or all if there are no channels."""
        if not self._all_channels:
            return [rows]
        on = defaultdict(list)
        for row in rows:
            on[self.channels[row]].append(row)
        return [on[channel] + on[None] for channel in self._all_channels]

    def _figure(
        self, column: Sequence[float], rows: list[int], scale: Callable[[float], float], rest: float
    ) -> Any:
        """Give a link's pdr or rssi from its rows. A channel without any has ``rest``."""
        if replay := self._replay:
            frequency: dict[float | None, int] = {
                channel: at for at, channel in enumerate(self._all_channels)
            }
            samples = [
                (replay.rounds[k], frequency.get(self.channels[k]) if frequency else None, scale(x))
                for k in sorted(rows, key=self.times.__getitem__)
                if not math.isnan(x := column[k])
            ]
            return over_time(samples, len(frequency), rest)
        means = (_mean(column, on) for on in self._on_each(rows))
        each = tuple(rest if mean is None else scale(mean) for mean in means)
        return each if self._all_channels else each[0]

    def _keep_channel(self, wanted: float) -> None:
        """Drop the rows of the other channels. Their nodes stay."""
        known = sorted({*self.channels, *self.declared_channels} - {None})  # type: ignore[type-var]
        if not known:
            raise InputError("--channel does not apply, since these links name no channels")
        if wanted not in known:
            raise InputError(f"has no channel {wanted:g}; its channels are {_listed(known)}")
        kept = [channel in (wanted, None) for channel in self.channels]
        if not any(kept):
            raise InputError(f"has no rows for channel {wanted:g}, though its header lists it")
        columns: list[Any] = [self.tails, self.heads, self.lines, self.values, self.times]
        for column in (*columns, *self.beside.values()):
            remaining = list(itertools.compress(column, kept))
            del column[:]
            column.extend(remaining)
        self.channels = []
        self.builder.link_notes.append(f"Only the rows of channel {wanted:g} are kept.")

    def _start_replay(self, origin: int) -> None:
        builder = self.builder
        if self.kind not in ("pdr", "rssi") and not self.beside:
            raise InputError(
                f"--round-seconds replays a delivery ratio or an RSSI, and {quoted(self.name)} is "
                "not known to be either; name it pdr or rssi with --columns"
            )
        self._replay = Replay(self.times, origin, builder.options)
        builder.facts["replay"] = self._replay.facts
        if look_like_days(self.times):
            builder.notes.append(
                "read the times as seconds, though they look like a spreadsheet's days (if they "
                "are, save them as dates with the year first)"
            )
        if builder.options.start and not self._replay.last_round:
            builder.notes.append("no row is later than --start, so the links never change")
        builder.link_notes.append(
            "The links are replayed: each row holds until the next one for its link and channel, "
            "and time 0 is the earliest row. The graph goes by the means."
        )

    def _infer_kind(self) -> None:
        """Tell an unnamed quality by its values, and take the placeholders out of an RSSI."""
        notes = self.builder.link_notes
        if self.kind is None and self.values and "pdr" not in self.beside:
            if min(self.values) >= 0 and max(self.values) <= 1:
                self.kind = "pdr"
                notes.append(f"The {self.name} is taken for a delivery ratio, as it is 0 to 1.")
            elif "rssi" not in self.beside and _is_dbm(self.values, -20):
                self.kind = "rssi"
                notes.append(f"The {self.name} is taken for an RSSI in dBm, as it is far below 0.")
        strengths = self.values if self.kind == "rssi" else self.beside.get("rssi")
        if strengths and not _is_dbm(strengths, 0):  # a radio's raw register
            self.kind = "other" if self.kind == "rssi" else self.kind
            self.beside.pop("rssi", None)
        elif strengths and (odd := [k for k, dbm in enumerate(strengths) if dbm in _NO_RSSI]):
            cause = (
                f"an RSSI of {strengths[odd[0]]:g} stands for no reading, so skipped "
                f"{counted(len(odd), 'such value')}, from line {self.lines[odd[0]]}"
            )
            if strengths is self.values:
                self.builder.notes.append(cause)
            else:
                notes.append(f"A{cause[1:]}.")
            for row in odd:
                strengths[row] = math.nan

    def _unit(self, pdrs: Sequence[float]) -> int:
        """Tell what stands for certain delivery: 1, or 100."""
        unit = 1
        # The median decides, so that a few faulty ratios over 1 do not pass for percentages.
        if max(_known(pdrs), default=0) > 1 and _median(list(filter(None, _known(pdrs)))) > 2:
            unit = 100
            self.builder.link_notes.append("The delivery ratios are read as percentages.")
        if bad := [row for row, pdr in enumerate(pdrs) if pdr < 0 or pdr > unit]:
            self.builder.notes.append(
                f"line {self.lines[bad[0]]} has a delivery ratio of {pdrs[bad[0]]:g}, outside 0 to "
                f"{unit} (mend it before using --propagation links)"
            )
            for row in bad:  # so that no mean can hide it
                self._bad_ratios[self.tails[row], self.heads[row]] = pdrs[row] / unit
        return unit

    def _note_unheard(self) -> None:
        if self.in_bursts or len(self._all_channels) > 1:
            ratios = {
                pair: [list(_known([self.values[k] for k in on])) for on in self._on_each(rows)]
                for pair, rows in self._rows_by_pair().items()
            }
            note_unheard(ratios, self.name, self.builder, self.in_bursts)


def _listed(channels: Sequence[Any]) -> str:
    return ", ".join(f"{k:g}" for k in channels[:16]) + ", ..." * (len(channels) > 16)


def _known(values: Sequence[float]) -> Iterator[float]:
    return itertools.filterfalse(math.isnan, values)


def _mean(column: Sequence[float], rows: list[int]) -> float | None:
    values = list(_known([column[row] for row in rows]))
    return sum(values) / len(values) if values else None


def _median(values: list[float]) -> float:
    """Give the median of up to a thousand evenly spaced values, which is enough to tell a unit."""
    return statistics.median(values[:: 1 + len(values) // 1000]) if values else 0


def _is_dbm(values: Sequence[float], below: float) -> bool:
    return _median([value for value in _known(values) if value not in _NO_RSSI] or [-1]) < below
