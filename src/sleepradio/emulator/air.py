"""Who hears what. The air knows nothing of time: the medium tells it which round it is."""

from collections.abc import Callable

from ..radio import Signal
from .network import Network
from .reception import BEEP, CLASH, NOTHING, SILENCE, Arrival, Reception, overlay
from .recorder import Recorder
from .station import Station, Window, low_bits

Loss = Callable[[int, int, int, int], int]
"""(sender, listener, start, mask) -> the part of the mask that misses the listener."""
Noise = Callable[[int, int, int], int]
"""(listener, start, mask) -> the part of the mask that is jammed."""

_CROWD = 200  # listeners in a round


class Air:
    """Delivers or collides transmissions by neighbour set, and counts awake rounds.

    Single rounds are resolved as they are played. A window is resolved when it ends, since its
    node cannot react before: until then it only collects the neighbours' windows that overlap
    it. Of any two that overlap, the later one to open makes that link.
    """

    def __init__(self, model: str, network: Network, recorder: Recorder | None) -> None:
        self.senders: dict[Station, Signal] = {}
        """The single transmissions of the current round."""
        self.listeners: list[Station] = []
        """The single listens of the current round."""
        self.losses: list[Loss] = []
        self.noises: list[Noise] = []
        self._sending: dict[int, Window] = {}  # open windows, by node
        self._listening: dict[int, Window] = {}
        self._clash = CLASH[model]
        self._hears_clashes = bool(self._clash)
        self._beeps = model == "beep"
        self._network = network
        self._recorder = recorder

    def play(self, now: int) -> list[Station]:
        """Play the single calls of round ``now``, and return the stations that made them."""
        senders, listeners = self.senders, self.listeners
        self.senders, self.listeners = {}, []
        signals = {}
        for station, signal in senders.items():
            station.transmits += 1
            station.reply = None
            signals[station.index] = signal
        if self._listening:
            for station, signal in senders.items():
                self._offer(Window(station.index, now, now + 1, 1, 0, signal), station)
        if self._recorder:
            for station, signal in senders.items():
                self._recorder.transmitted(station.index, now, signal.message)

        if self._sending or self.losses or self.noises or self._recorder:
            for station in listeners:
                station.listens += 1
                station.reply = self._hear(station, signals, now)
        elif len(listeners) >= _CROWD and self._network.suits_arrays:
            self._hear_as_a_crowd(listeners, signals)
        else:  # the same as _hear, for the plain case in which most runs spend their time
            audible = set(signals).intersection
            for station in listeners:
                station.listens += 1
                if not (near := audible(station.neighbours)):
                    station.reply = SILENCE
                elif len(near) > 1 or self._beeps:
                    station.reply = self._clash
                else:
                    station.reply = signals[near.pop()]
        listeners += senders
        return listeners

    def _hear_as_a_crowd(self, listeners: list[Station], signals: dict[int, Signal]) -> None:
        from .crowd import NOBODY, SEVERAL

        heard = self._network.crowd.sole_senders([s.index for s in listeners], signals)
        sounds = dict.fromkeys(signals, BEEP) if self._beeps else signals
        sounds[NOBODY], sounds[SEVERAL] = SILENCE, self._clash
        for station, sender in zip(listeners, heard, strict=True):
            station.listens += 1
            station.reply = sounds[sender]

    def _hear(self, station: Station, signals: dict[int, Signal], now: int) -> Signal:
        listener, recorder = station.index, self._recorder
        near = {index: signals[index] for index in signals.keys() & station.neighbours}
        if self._sending:
            for index in self._sending.keys() & station.neighbours:
                if self._sending[index].sent(now, now + 1):
                    near[index] = self._sending[index].signal
        if self.losses:
            for index in sorted(near):
                if self._lost(index, listener, now, 1):
                    del near[index]
                    if recorder:
                        recorder.lost(listener, now, 1, index)
        if self.noises and self._jammed(listener, now, 1):
            signal = self._clash
            if recorder:
                recorder.jammed(listener, now, 1)
        elif not near:
            signal = SILENCE
        elif len(near) > 1 or self._beeps:
            signal = self._clash
        else:
            (signal,) = near.values()
        if recorder:
            recorder.listened(listener, now, signal, len(near))
        return signal

    def open(self, station: Station, window: Window) -> None:
        station.window = window
        if window.listens:
            self._listening[station.index] = window
            for index in self._sending.keys() & station.neighbours:
                window.sources.append(self._sending[index])
        if window.sends:
            self._sending[station.index] = window
            if self._listening:
                self._offer(window, station)

    def _offer(self, window: Window, sender: Station) -> None:
        for index in self._listening.keys() & sender.neighbours:
            self._listening[index].sources.append(window)

    def close(self, station: Station, window: Window) -> None:
        """Book a window whose rounds have all passed, and leave its result for the station."""
        station.window = None
        listened, reception = window.listens, NOTHING
        if self._sending.pop(station.index, None):
            station.transmits += window.sends.bit_count()
        if self._listening.pop(station.index, None):
            if listened and (window.sources or self.noises):
                listened, reception = self._receive(window, window.end, self._recorder)
            window.sources.clear()  # or a chain of overlapping windows would never be freed
            station.listens += listened.bit_count()
        station.reply = reception
        if self._recorder and window.end > window.start:
            self._recorder.window(
                station.index,
                window.start,
                window.end - window.start,
                window.sends,
                listened,
                window.signal.message,
                reception,
            )

    def awake_rounds(self, window: Window, now: int) -> int:
        """The mask of a window's awake rounds, if it hears nothing more after round ``now``."""
        if window.until_heard:
            listened, reception = self._receive(window, now, None)
            if reception:
                return window.sends | listened
        return window.sends | window.listens

    def withdraw(self) -> None:
        """Forget the single calls of stations that have just died."""
        self.senders = {s: signal for s, signal in self.senders.items() if s.died_at is None}
        self.listeners = [station for station in self.listeners if station.died_at is None]

    def _receive(
        self, window: Window, now: int, recorder: Recorder | None
    ) -> tuple[int, Reception]:
        """The rounds before ``now`` in which a window listened, and what it heard in them."""
        start, listener = window.start, window.owner
        listened = low_bits(window.listens, now - start)
        end = start + listened.bit_length()
        arrivals = []
        missed: dict[int, list[Arrival]] = {}
        for source in window.sources:
            first = start if start > source.start else source.start
            mask = source.sent(first, end)
            if mask and self.losses and (lost := self._lost(source.owner, listener, first, mask)):
                mask ^= lost
                missed.setdefault(source.owner, []).append((first - start, lost, SILENCE))
            if mask:
                arrivals.append((first - start, mask, source.signal))

        once, twice = overlay(arrivals)
        noise = self._jammed(listener, start, listened) if self.noises else 0
        clashed = (twice | noise) & listened
        heard = once & listened | clashed
        if not self._hears_clashes:
            heard ^= clashed
        if heard and window.until_heard:
            through_first = heard ^ heard - 1  # the lowest set bit, and all below it
            listened &= through_first
            heard &= through_first
            clashed &= through_first

        if recorder:
            for sender in sorted(missed):
                if lost := overlay(missed[sender])[0] & listened:
                    recorder.lost(listener, start, lost, sender)
            if noise & listened:
                recorder.jammed(listener, start, noise & listened)
        if self._beeps:
            arrivals = [(0, heard, BEEP)]
        return listened, Reception(heard, clashed, arrivals, self._clash)

    def _lost(self, sender: int, listener: int, start: int, mask: int) -> int:
        lost = 0
        for loss in self.losses:
            lost |= loss(sender, listener, start, mask)
        return lost

    def _jammed(self, listener: int, start: int, mask: int) -> int:
        jammed = 0
        for noise in self.noises:
            jammed |= noise(listener, start, mask)
        return jammed
