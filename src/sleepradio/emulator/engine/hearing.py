"""What listeners get: the propagation's verdict on each frequency, with the jammers' noise on top,
as it sounds in the run's model."""

from collections.abc import Container, Sequence
from functools import partial

from ...radio import Signal
from ..calls.long_calls import LongCall, Window, low_bits
from ..calls.signals import BEEP, CLASH, COLLISION, SILENCE, Arrival, Reception
from ..calls.station import Station
from ..propagation.concurrent import concurrent_round
from ..recorder import Recorder
from ..setup import Setup
from .interference import Interference


class Hearing:
    def __init__(self, setup: Setup, stations: Sequence[Station], recording: bool) -> None:
        self.interference = Interference(recording)
        self.clash = CLASH[setup.model]
        self._hears_clashes = bool(self.clash)
        self._beeps = setup.model == "beep"
        self._rule = rule = setup.rule
        self._round = partial(concurrent_round, rule) if setup.concurrent else rule.round
        self.targets: list[Container[int]] = []
        """The listeners that each adversary jams in the current round."""
        self._hops = setup.frequencies > 1
        self._stations = stations
        self._jammed: set[int] = set()  # in the latest round

    def in_round(self, now: int, listeners: list[int], signals: dict[int, Signal]) -> list[Signal]:
        """What each listener gets, as if under collision detection: see ``in_model``."""
        interference = self.interference
        if not signals:
            heard = [SILENCE] * len(listeners)
        elif self._hops:
            heard = self._by_frequency(now, listeners, signals)
        else:
            heard = self._round(now, 0, listeners, signals, interference)
        if interference.noises:
            self._jammed = self._jammed_in(now, listeners)
            heard = _with_noise(listeners, heard, self._jammed)
        for targets in self.targets:
            heard = _with_noise(listeners, heard, targets)
        return heard

    def _jammed_in(self, now: int, listeners: list[int]) -> set[int]:
        stations, jammed = self._stations, self.interference.jammed
        return {v for v in listeners if jammed(v, stations[v].tuning, now, 1)}

    def in_model(self, heard: list[Signal]) -> list[Signal]:
        """How those verdicts sound in one of the two models without collision detection."""
        if self._beeps:
            return [signal if signal is SILENCE else BEEP for signal in heard]
        return [SILENCE if signal is COLLISION else signal for signal in heard]

    def explain(self, recorder: Recorder, listener: int, now: int, heard: Signal) -> int:
        """Record why ``in_round`` gave that. Returns 0 for silence, 1 if decoded, 2 for a clash."""
        if listener in self.interference.fates:
            self.interference.flush_fates(recorder, listener, now, 1)
        if self.targets and any(listener in targets for targets in self.targets):
            recorder.jammed(listener, now, 1)
            recorder.adversary_jammed(listener, now, 1)
        elif listener in self._jammed:
            recorder.jammed(listener, now, 1)
        return 0 if heard is SILENCE else 2 if heard is COLLISION else 1

    def _by_frequency(
        self, now: int, listeners: list[int], signals: dict[int, Signal]
    ) -> list[Signal]:
        stations, interference = self._stations, self.interference
        tuned: dict[int, list[int]] = {}
        sent: dict[int, dict[int, Signal]] = {}
        for sender, signal in signals.items():
            sent.setdefault(stations[sender].tuning.at(now), {})[sender] = signal
        for listener in listeners:
            tuned.setdefault(stations[listener].tuning.at(now), []).append(listener)
        heard: dict[int, Signal] = {}
        for frequency in tuned.keys() & sent.keys():
            group = tuned[frequency]
            verdicts = self._round(now, frequency, group, sent[frequency], interference)
            heard.update(zip(group, verdicts, strict=True))
        return [heard.get(listener, SILENCE) for listener in listeners]

    def in_window(
        self, window: Window, now: int, recorder: Recorder | None
    ) -> tuple[int, Reception]:
        """The rounds before ``now`` in which a window listened, and what it heard in them."""
        start, listener, interference = window.start, window.owner, self.interference
        listened = low_bits(window.listens, now - start)
        end = start + listened.bit_length()
        arrivals, senders = [], window.sources
        for source in senders:
            if source.start == start and type(source) is Window:  # the usual case, in step
                arrivals.append((0, source.sends, source.signal))
            else:
                first = start if start > source.start else source.start
                arrivals.append((first - start, source.sent(first, end), source.signal))
        if self._hops:
            once, clashed, arrivals = self._masks_by_frequency(window, arrivals, senders)
        else:
            once, clashed, arrivals = self._rule.mask(
                listener, 0, start, arrivals, senders, interference
            )

        noise = 0
        if interference.noises:
            clashed |= (noise := interference.jammed(listener, window.tuning, start, listened))
        clashed &= listened
        heard = once & listened | clashed
        if not self._hears_clashes:
            heard ^= clashed
        if heard and window.until_heard:
            through_first = heard ^ heard - 1  # the lowest set bit, and all below it
            listened &= through_first
            heard &= through_first
            clashed &= through_first

        if interference.recording:
            if recorder and listener in interference.fates:
                interference.flush_fates(recorder, listener, start, listened)
            if recorder and noise & listened:
                recorder.jammed(listener, start, noise & listened)
            interference.fates.pop(listener, None)
        if self._beeps:
            arrivals = [(0, heard, BEEP)]
        return listened, Reception(heard, clashed, arrivals, self.clash)

    def _masks_by_frequency(
        self, window: Window, arrivals: list[Arrival], senders: list[LongCall]
    ) -> tuple[int, int, list[Arrival]]:
        start, listener, interference = window.start, window.owner, self.interference
        groups: dict[int, tuple[list[Arrival], list[LongCall]]] = {}
        for (offset, mask, signal), sender in zip(arrivals, senders, strict=True):
            first = start + offset
            for frequency in sender.tuning.patterns:
                sent = sender.tuning.on(frequency, first, mask)
                if met := window.tuning.on(frequency, first, sent):
                    group = groups.setdefault(frequency, ([], []))
                    group[0].append((offset, met, signal))
                    group[1].append(sender)
        once = clashed = 0
        decodable: list[Arrival] = []
        for frequency, group in groups.items():
            verdict = self._rule.mask(listener, frequency, start, *group, interference)
            once, clashed = once | verdict[0], clashed | verdict[1]
            decodable += verdict[2]
        return once, clashed, decodable


def _with_noise(listeners: list[int], heard: list[Signal], jammed: Container[int]) -> list[Signal]:
    pairs = zip(listeners, heard, strict=True)
    return [COLLISION if v in jammed else signal for v, signal in pairs]
