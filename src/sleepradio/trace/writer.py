"""Streaming a run into a trace file."""

import os
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from ..base.errors import warn
from ..base.outputs import whole_file
from ..base.text import error_text
from ..base.types import NxGraph
from ..emulator.calls.signals import NOTHING, Reception
from ..emulator.recorder import Recorder
from ..emulator.result import Result
from ..emulator.setup import Setup
from ..radio import Message, Signal
from ..radio.slots import offsets_of
from .batches import Batches
from .errors import TraceError
from .extras import Extras
from .format.masks import PLAIN_BITS, mask_text
from .format.schema import INDEX, LAST_ROUND, TABLES, to_json
from .format.values import encoded, tagged
from .header import write_costs, write_facts, write_header

_MOST_REMEMBERED_NOTES = 1024
_IMMUTABLE = frozenset({str, int, bool, type(None)})


class TraceWriter(Recorder):
    """Turns each event of a run into the text of a record.

    A call's ``detail`` is the JSON of ``[sent, listened, heard, clashed, message, received]``,
    and then its ``Extras``. The busy methods format that text themselves, since the json module
    would take longer than the call took to emulate.
    """

    def __init__(
        self, path: str | os.PathLike[str], graph: NxGraph, *, overwrite: bool = False
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TraceError(f"trace must be the name of a file, not {path!r}")
        self._path = Path(path)
        self._graph = graph
        self._overwrite = overwrite
        self._notes: dict[tuple[object, ...], str] = {}
        self._extras = Extras()
        self._down: set[int] = set()  # the nodes that have had an outage
        self._overheard: tuple[Signal, int] | None = None

    def begin(self, setup: Setup) -> None:
        """The file takes its name once it opens as a trace, and then grows in place."""
        try:
            with (
                whole_file(self._path, overwrite=self._overwrite, error=TraceError) as temporary,
                closing(_connect(temporary)) as self._db,
            ):
                self._db.executescript(f"PRAGMA journal_mode = MEMORY; BEGIN; {TABLES}")
                self._describe(setup)
                self._db.commit()
            # SQLite would play the journal of an earlier, killed run back into this one.
            path = self._path.resolve()
            Path(f"{path}-journal").unlink(missing_ok=True)
            self._db = _connect(path)
            self._batches = Batches(self._db, len(self._graph))
        except (OSError, sqlite3.Error) as error:
            raise TraceError(f"cannot write {self._path}: {error}") from None

    def _describe(self, setup: Setup) -> None:
        write_header(self._db, setup, self._graph)
        self._inputs, self._texts = setup.inputs, setup.network.texts
        self._sources, self._neighbours = setup.rule.sources, setup.network.neighbours
        ideal = str(setup.propagation) == "graph" and setup.frequencies == 1
        self._radio = setup.radio
        self._has_adversary = any(str(fault).startswith("adversary") for fault in setup.faults)
        self._has_extras = bool(setup.faults or setup.duplex or not ideal)

    def started(self, node: int, round: int) -> None:
        kind = "restart" if node in self._down else "start"
        self._batches.add(node, round, 0, f'"{kind}",{encoded(self._inputs.get(node))}')

    def slept(self, node: int, start: int, length: int) -> None:
        self._batches.add(node, start, length, '"sleep",null')

    def transmitted(self, node: int, round: int, message: Message) -> None:
        if self._overheard:
            (signal, senders), self._overheard = self._overheard, None
            clashed = senders > 1 or bool(self._extras.jammed)
            clear = bool(senders) and not clashed
            self._extras.more.append('"duplex":true')
            if clear:
                self._extras.measured([signal.strength])
            got = encoded(signal.message) if clear else ""
            outcome = f'"{bool(signal):d}","{clashed:d}",{encoded(message)},[{got}]'
        else:
            outcome = f'"0","0",{encoded(message)},[]'
        extras = self._extras.take(node, round, 1) if self._has_extras else ""
        self._batches.add(node, round, 1, f'"transmit",["1","0",{outcome}{extras}]')

    def listened(self, node: int, round: int, signal: Signal, senders: int) -> None:
        if senders > 1 or self._extras.jammed:
            outcome = '"1","1",null,[]' if signal else '"0","1",null,[]'
        elif senders:
            outcome = f'"1","0",null,[{encoded(signal.message)}]'
            if self._has_extras:
                self._extras.measured([signal.strength])
        else:
            outcome = '"0","0",null,[]'
        extras = self._extras.take(node, round, 1) if self._has_extras else ""
        self._batches.add(node, round, 1, f'"listen",["0","1",{outcome}{extras}]')

    def dormant(self, node: int, round: int) -> None:
        self._batches.add(node, round, 0, '"dormant",null')

    def restored(self, node: int, round: int) -> None:
        self._batches.add(node, round, 0, '"restore",null')

    def woken(self, node: int, round: int, signal: Signal, senders: int) -> None:
        if senders == 1 and not self._extras.jammed:
            outcome = f'"0",null,[{encoded(signal.message)}]'
            self._extras.measured([signal.strength])
        else:
            outcome = '"1",null,[]'
        extras = self._extras.take(node, round, 1)
        self._batches.add(node, round, 1, f'"wake",["0","0","1",{outcome}{extras}]')

    def window(
        self,
        node: int,
        start: int,
        length: int,
        sent: int,
        listened: int,
        message: Message,
        reception: Reception,
    ) -> None:
        said, got = encoded(message) if sent else "null", ""
        heard, clashed = (reception.heard, reception.clashed) if listened else (0, 0)
        clashed |= self._extras.jammed
        if heard and (clear := heard & ~clashed):
            signals = _clear_signals(reception, clear)
            got = ",".join([encoded(signal.message) for signal in signals])
            if self._has_extras:
                self._extras.measured([signal.strength for signal in signals])
        if not listened:
            masks = f'"{mask_text(sent)}","0","0","0"'
        elif length <= PLAIN_BITS:
            masks = f'"{sent:x}","{listened:x}","{heard:x}","{clashed:x}"'
        else:
            masks = ",".join([f'"{mask_text(mask)}"' for mask in (sent, listened, heard, clashed)])
        extras = self._extras.take(node, start, length) if self._has_extras else ""
        self._batches.add(node, start, length, f'"window",[{masks},{said},[{got}]{extras}]')

    def waited(self, node: int, start: int, length: int) -> None:
        if start + length >= LAST_ROUND:  # the detail would hold too long a number as well
            self._extras = Extras()
            self._batches.give_up()
        elif self._extras.jammed:  # by noise that no-CD takes for silence
            self.window(node, start, length, 0, (1 << length) - 1, None, NOTHING)
        else:
            detail = f'["0","0+{length}","0","0",null,[]{self._extras.take(node, start, length)}]'
            self._batches.add(node, start, length, f'"wait",{detail}')

    def overheard(self, node: int, round: int, signal: Signal, senders: int) -> None:
        self._overheard = (signal, senders)

    def tuned(self, node: int, round: int, sequence: tuple[int, ...]) -> None:
        self._extras.tunings[node] = sequence

    def lost(self, node: int, start: int, mask: int, sender: int) -> None:
        """Under SINR this comes for senders at any distance, of which only the near are kept."""
        if sender in self._sources[node] or sender in self._neighbours[node]:
            self._extras.lost.append((sender, start, mask))

    def jammed(self, node: int, start: int, mask: int) -> None:
        self._extras.jammed = mask

    def adversary_jammed(self, node: int, start: int, mask: int) -> None:
        self._extras.more.append(f'"adversary":"{mask_text(mask)}"')

    def fate(
        self, node: int, start: int, mask: int, sender: int, cause: str, figure: float | None
    ) -> None:
        self._extras.fates.append((sender, cause, start, mask, figure))

    def noted(self, node: int, round: int, text: str, fields: Mapping[str, object]) -> None:
        values = fields.values()
        types = tuple(map(type, values))  # or 1 and True would share a key
        if _IMMUTABLE.issuperset(types):
            key = (text, types, *fields, *values)
            detail = self._notes.get(key)
            if detail is None:
                if len(self._notes) >= _MOST_REMEMBERED_NOTES:
                    self._notes.clear()
                detail = self._notes[key] = _note(text, fields)
        else:
            detail = _note(text, fields)
        self._batches.add(node, round, 0, f'"note",{detail}')

    def reported(self, node: int, round: int, value: object) -> None:
        self._batches.add(node, round, 0, f'"report",{encoded(value)}')

    def decided(self, node: int, round: int, value: object) -> None:
        self._batches.add(node, round, 0, f'"decide",{encoded(value)}')

    def ended(self, node: int, round: int, cause: str) -> None:
        if cause == "outage":
            self._down.add(node)
            self._extras.tunings.pop(node, None)  # its next life begins on frequency 0
        self._batches.add(node, round, 0, f'"end","{cause}"')

    def end(self, round: int, outcome: Result | BaseException) -> None:
        batches = self._batches
        try:
            if round >= LAST_ROUND:
                batches.give_up()
            batches.flush()
            if not batches.failure:
                self._db.execute("BEGIN")
                write_facts(self._db, rounds=tagged(round), **self._ending(outcome))
                if self._radio and isinstance(outcome, Result):
                    write_costs(self._db, self._radio, outcome)
                self._db.commit()
                self._db.execute(INDEX)  # sorting once is much faster than keeping it up to date
        except sqlite3.Error as error:
            batches.failure = error
        finally:
            self._db.close()
        if batches.failure:
            warn(f"the trace {self._path} could not be finished: {batches.failure}")

    def _ending(self, outcome: Result | BaseException) -> dict[str, object]:
        if not isinstance(outcome, Result):
            return {"error": error_text(outcome)}
        facts: dict[str, object] = {"stopped": outcome.stopped}
        if self._has_adversary:
            facts["jammed_rounds"] = outcome.jammed_rounds
        if self._radio:
            facts["radio_notes"] = self._radio._notes(outcome)
        if outcome.stopped == "quiet":
            texts = dict(zip(outcome.nodes, self._texts, strict=True))
            facts["waiting"] = {texts[label]: round for label, round in outcome.waiting.items()}
        return facts


def _connect(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=60, isolation_level=None)
    # The journal is enough to survive a kill. Only a power cut would need the syncs.
    db.execute("PRAGMA synchronous = OFF")
    return db


def _note(text: str, fields: Mapping[str, object]) -> str:
    return to_json([text, {name: tagged(value) for name, value in fields.items()}])


def _clear_signals(reception: Reception, clear: int) -> list[Signal]:
    """List the signal of each round in ``clear``, or just one if all the senders gave the same."""
    arrivals = reception.arrivals
    _, _, signal = arrivals[0]
    for _, _, other in arrivals:
        if other is not signal:
            signals = [reception[at] for at in offsets_of(clear)]
            return signals if any(each is not signals[0] for each in signals) else signals[:1]
    return [signal]
