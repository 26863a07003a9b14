"""The calls that are on the air. It knows nothing of time: the medium says which round it is."""

from collections.abc import Iterable, Sequence
from types import MappingProxyType

from ...radio import Signal
from ...radio.slots import offsets_of
from ..calls.long_calls import LongCall, Wait, Window
from ..calls.signals import NOTHING, ONE, SILENCE
from ..calls.station import Station
from ..faults import Jam
from ..recorder import Recorder
from ..setup import Setup
from .adversaries import WatchedWaiters
from .frames import FrameCounts
from .hearing import Hearing
from .waiting import Waiters, record_until


class Air:
    """Brings senders and listeners together for ``Hearing``, and counts awake rounds.

    Single rounds are resolved as they are played, and so are waits. A window is resolved when
    it ends, since its node cannot react before: until then it only collects the neighbours' calls
    that overlap it. Of any two that overlap, the later one to open makes that link.
    """

    def __init__(
        self, setup: Setup, stations: Sequence[Station], recorder: Recorder | None
    ) -> None:
        self.senders: dict[Station, Signal] = {}
        """The single transmissions of the current round."""
        self.listeners: list[Station] = []
        """The single listens of the current round."""
        self._sending: dict[int, LongCall] = {}  # the calls that span rounds, by node
        self._listening: dict[int, Window] = {}
        self._hearing = hearing = Hearing(setup, stations, recorder is not None)
        self.interference = hearing.interference
        self._audible = self.interference if hearing.clash else None
        self.waiters = Waiters(setup.rule, self._sending, self._audible)
        self.waits = self.waiters.open
        self.knows_masks = not (setup.rule.reaches_everywhere or setup.concurrent)
        """If not, a window that listens is opened as a wait."""
        self.has_adversary = False
        """If so, every window is."""
        self.frames = FrameCounts(len(stations)) if setup.radio else None
        self._jams: list[Jam] = []
        self._rule = setup.rule
        self._sources, self._hearers = setup.rule.sources, setup.rule.hearers
        self._detects_collisions = setup.model == "cd"
        self._duplex = setup.duplex
        self._stations = stations
        self._recorder = recorder

    def add_adversary(self, jam: Jam) -> None:
        """Ask ``jam`` in each round in which some node is awake. Call it before the first round."""
        if not self.has_adversary:
            self.has_adversary, self.knows_masks = True, False
            self.waiters = WatchedWaiters(self._rule, self._sending, self._audible)
            for wait in self.waits.values():
                self.waiters.add(wait)
            self.waits = self.waiters.open
        self._jams.append(jam)

    def play(self, now: int) -> list[Station]:
        """Play round ``now``, and return the stations whose single calls or waits it ends."""
        senders, ready = self.senders, self.listeners
        self.senders, self.listeners = {}, []
        signals, nodes = {}, []
        for station, signal in senders.items():
            station.transmits += 1
            station.reply = None
            signals[station.index] = signal
        for station in ready:
            station.listens += 1
            nodes.append(station.index)
        if self._listening:
            for station, signal in senders.items():
                self._offer(Window(station.index, station.tuning, now, now + 1, 1, 0, signal))
        ready += senders
        if self._duplex:
            nodes += signals
        singles = len(nodes)
        waits = self.waiters.due(now, signals) if self.waits else None
        if self._sending and nodes:
            self._add_scheduled(now, nodes, signals)
        if waits:
            nodes += [wait.owner for wait in waits]
        if self._jams:
            self._ask_adversaries(now, bool(ready), signals)

        verdicts = self._hearing.in_round(now, nodes, signals)
        heard = verdicts if self._detects_collisions else self._hearing.in_model(verdicts)
        for station, signal in zip(ready, heard[:singles] if waits else heard):  # noqa: B905
            station.reply = signal
        if self.frames:
            for station in ready:
                if station in senders:
                    self.frames.sent(station.index, senders[station], 1)
                else:
                    self.frames.heard(station.index, [station.reply])
        if self._recorder:
            self._record_singles(self._recorder, now, ready, senders, verdicts[:singles])
        if waits is not None:
            ready += self._play_waits(now, waits, verdicts[singles:], heard[singles:])
        return ready

    def _ask_adversaries(self, now: int, has_singles: bool, signals: dict[int, Signal]) -> None:
        assert isinstance(self.waiters, WatchedWaiters)
        messages = {sender: signal.message for sender, signal in signals.items()}
        asked = self._jams if has_singles or self.waiters.awake else ()
        self._hearing.targets = [jam(now, messages) for jam in asked]

    def _add_scheduled(self, now: int, listeners: list[int], signals: dict[int, Signal]) -> None:
        """Add what the longer calls near these listeners send in this round."""
        near: Iterable[int] = self._sending
        if not self._rule.reaches_everywhere and len(self._sending) > len(listeners):
            sending = self._sending.keys()
            near = {index for v in listeners for index in sending & self._sources[v]}
        for index in near:
            if (call := self._sending[index]).sent(now, now + 1):
                signals[index] = call.signal

    def _record_singles(
        self,
        recorder: Recorder,
        now: int,
        stations: list[Station],
        senders: dict[Station, Signal],
        verdicts: list[Signal],
    ) -> None:
        explain = self._hearing.explain
        for station, verdict in zip(stations, verdicts):  # noqa: B905 (senders may have none)
            count = explain(recorder, station.index, now, verdict)
            if station in senders:
                recorder.overheard(station.index, now, station.reply, count)
                recorder.transmitted(station.index, now, senders[station].message)
            else:
                recorder.listened(station.index, now, station.reply, count)
        for station in stations[len(verdicts) :]:
            recorder.transmitted(station.index, now, senders[station].message)

    def open(self, station: Station, window: Window) -> None:
        station.window = window
        if window.listens:
            self._listening[station.index] = window
            for index in self._sending.keys() & self._sources[station.index]:
                window.sources.append(self._sending[index])
        if window.sends:
            self._sending[station.index] = window
            if self._listening or self.waits:
                self._announce(window)

    def _announce(self, call: LongCall) -> None:
        if self._listening:
            self._offer(call)
        if self.waits:
            self.waiters.follow(call, call.start)

    def _offer(self, call: LongCall) -> None:
        for index in self._listening.keys() & self._hearers[call.owner]:
            self._listening[index].sources.append(call)

    def close(self, station: Station, window: Window) -> None:
        """Book a window whose rounds have all passed, and leave its result for the station."""
        station.window = None
        listened, reception = window.listens, NOTHING
        if self._sending.pop(station.index, None):
            station.transmits += window.sends.bit_count()
        if self._listening.pop(station.index, None):
            if listened and (window.sources or self.interference.noises):
                listened, reception = self._hearing.in_window(window, window.end, self._recorder)
            window.sources.clear()  # or a chain of overlapping windows would never be freed
            station.listens += listened.bit_count()
        station.reply = reception
        if self.frames:
            self.frames.sent(station.index, window.signal, window.sends.bit_count())
            self.frames.heard(station.index, reception.values())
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
        if window.until_heard and window.listens:
            listened, reception = self._hearing.in_window(window, now, None)
            if reception:
                return window.sends | listened
        return window.sends | window.listens

    def open_wait(self, station: Station, wait: Wait) -> None:
        station.wait = wait
        self.waiters.add(wait)
        if wait.sends:
            self._sending[station.index] = wait
            self._announce(wait)

    def open_as_wait(self, station: Station, window: Window) -> None:
        """Open a window that hears round by round."""
        sends, listens = list(offsets_of(window.sends)), list(offsets_of(window.listens))
        wait = Wait(
            window.owner, window.tuning, window.start, window.end, sends, listens, window.signal
        )
        wait.heard, wait.until_heard = {}, window.until_heard
        self.open_wait(station, wait)

    def await_signal(self, station: Station, start: int, end: int | None) -> None:
        """Let a node that has yet to start wait for free, until a signal or round ``end``."""
        wait = Wait(station.index, station.tuning, start, end, (), None, ONE, free=True)
        self.open_wait(station, wait)

    def _play_waits(
        self, now: int, waits: list[Wait], verdicts: list[Signal], heard: list[Signal]
    ) -> list[Station]:
        ended, recorder = [], self._recorder
        for wait, verdict, signal in zip(waits, verdicts, heard, strict=True):
            if recorder and wait.free:
                self._record_waking(recorder, wait.owner, now, verdict, signal)
            elif recorder and (verdict is not SILENCE or wait.owner in self.interference.fates):
                record_until(recorder, self.interference, wait, now)
                count = self._hearing.explain(recorder, wait.owner, now, verdict)
                recorder.listened(wait.owner, now, signal, count)
                wait.recorded = now + 1
            if signal is SILENCE:
                continue
            if wait.heard is None:
                ended.append(self._end_wait(wait, now + 1, signal))
            else:
                wait.heard[now - wait.start] = signal
                if wait.until_heard:
                    wait.stop_listening(now + 1)
        return ended + [self._end_wait(wait, now + 1) for wait in self.waiters.over(now)]

    def _record_waking(
        self, recorder: Recorder, node: int, now: int, verdict: Signal, signal: Signal
    ) -> None:
        if signal is SILENCE:
            self.interference.fates.pop(node, None)
        else:
            recorder.woken(node, now, signal, self._hearing.explain(recorder, node, now, verdict))

    def _end_wait(self, wait: Wait, end: int, signal: Signal = SILENCE) -> Station:
        station = self._stations[wait.owner]
        station.wait = None
        self.waiters.remove(wait)
        wait.end = end
        if self._sending.pop(wait.owner, None):
            self.waiters.forget(wait)
        transmits, listens = wait.spent(end)
        station.transmits += transmits
        station.listens += listens
        station.reply = signal if wait.heard is None else MappingProxyType(wait.heard)
        if self.frames and not wait.free:
            self.frames.sent(wait.owner, wait.signal, transmits)
            self.frames.heard(wait.owner, [signal] if wait.heard is None else wait.heard.values())
        if self._recorder and not wait.free:
            record_until(self._recorder, self.interference, wait, end)
        return station

    def cut(self, station: Station, now: int) -> None:
        """End a station's window or wait before its time."""
        if station.wait is not None:
            self._end_wait(station.wait, now)
        elif station.window is not None:
            station.window.cut(now)
            self.waiters.forget(station.window)
            self.close(station, station.window)

    def withdraw(self) -> None:
        """Forget the single calls of stations that have just died."""
        self.senders = {s: signal for s, signal in self.senders.items() if s.died_at is None}
        self.listeners = [station for station in self.listeners if station.died_at is None]
