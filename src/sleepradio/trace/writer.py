"""Streaming a run into a trace file."""

import os
import sqlite3
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from ..base.outputs import whole_file
from ..base.text import error_text
from ..emulator.calls.signals import NOTHING, Reception
from ..emulator.recorder import Recorder
from ..emulator.result import Result
from ..emulator.setup import Setup
from ..radio import Message, Signal
from ..radio.slots import offsets_of
from .errors import TraceError
from .extras import Extras
from .format.masks import PLAIN_BITS, mask_text
from .format.schema import INDEX, LAST_ROUND, SEPARATOR, TABLES, extent, store_round, to_json
from .format.values import encoded, tagged
from .header import write_facts, write_preamble

if TYPE_CHECKING:
    import networkx as nx

_LONGEST_BATCH = 256
_LEAST_BUFFER, _BUFFER_A_NODE, _MOST_BUFFER = 2**18, 600, 2**25  # in characters
_FLUSH_SECONDS = 1
_MOST_REMEMBERED_NOTES = 1024
_IMMUTABLE = frozenset({str, int, bool, type(None)})


class TraceWriter(Recorder):
    """Commits its records every second, so a run that is killed leaves all but the last ones.

    A call's ``detail`` is the JSON of ``[sent, listened, heard, clashed, message, received]``,
    and then its ``Extras``. The busy methods format that text themselves, since the json module
    would take longer than the call took to emulate.
    """

    def __init__(
        self, path: str | os.PathLike[str], graph: "nx.Graph[Any]", *, overwrite: bool = False
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TraceError(f"trace must be the name of a file, not {path!r}")
        self._path = Path(path)
        self._graph = graph
        self._overwrite = overwrite
        self._buffer: defaultdict[int, list[str]] = defaultdict(list)
        self._batches = 0  # written before the buffer's
        self._room = self._capacity = min(_LEAST_BUFFER + _BUFFER_A_NODE * len(graph), _MOST_BUFFER)
        self._flush_at = 0.0
        self._notes: dict[tuple[object, ...], str] = {}
        self._extras = Extras()
        self._overheard: tuple[Signal, int] | None = None
        self._trouble: sqlite3.Error | str | None = None

    def begin(self, setup: Setup) -> None:
        """The file takes its name once it opens as a trace, and then grows in place."""
        try:
            with (
                whole_file(self._path, overwrite=self._overwrite, error=TraceError) as draft,
                closing(_connect(draft)) as self._db,
            ):
                self._db.executescript(f"PRAGMA journal_mode = MEMORY; BEGIN; {TABLES}")
                self._describe(setup)
                self._db.commit()
            # SQLite would play the journal of an earlier, killed run back into this one.
            path = self._path.resolve()
            Path(f"{path}-journal").unlink(missing_ok=True)
            self._db = _connect(path)
        except (OSError, sqlite3.Error) as error:
            raise TraceError(f"cannot write {self._path}: {error}") from None

    def _describe(self, setup: Setup) -> None:
        write_preamble(self._db, setup, self._graph)
        self._inputs, self._texts = setup.inputs, setup.network.texts
        self._sources, self._neighbours = setup.rule.sources, setup.network.neighbours
        ideal = str(setup.propagation) == "graph" and setup.frequencies == 1
        self._eventful = bool(setup.faults or setup.duplex or not ideal)

    def started(self, node: int, round: int) -> None:
        if round < LAST_ROUND or self._give_up():
            self._add(node, f'[{round},0,"start",{encoded(self._inputs.get(node))}]')

    def slept(self, node: int, start: int, length: int) -> None:
        if start + length < LAST_ROUND or self._give_up():
            self._add(node, f'[{start},{length},"sleep",null]')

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
        extras = self._extras.take(node, round, 1) if self._eventful else ""
        self._add(node, f'[{round},1,"transmit",["1","0",{outcome}{extras}]]')

    def listened(self, node: int, round: int, signal: Signal, senders: int) -> None:
        if senders > 1 or self._extras.jammed:
            outcome = '"1","1",null,[]' if signal else '"0","1",null,[]'
        elif senders:
            outcome = f'"1","0",null,[{encoded(signal.message)}]'
            if self._eventful:
                self._extras.measured([signal.strength])
        else:
            outcome = '"0","0",null,[]'
        extras = self._extras.take(node, round, 1) if self._eventful else ""
        self._add(node, f'[{round},1,"listen",["0","1",{outcome}{extras}]]')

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
        if start + length >= LAST_ROUND:
            self._give_up()
            return
        said, got = encoded(message) if sent else "null", ""
        heard, clashed = (reception.heard, reception.clashed) if listened else (0, 0)
        clashed |= self._extras.jammed
        if heard and (clear := heard & ~clashed):
            signals = _clear_signals(reception, clear)
            got = ",".join([encoded(signal.message) for signal in signals])
            if self._eventful:
                self._extras.measured([signal.strength for signal in signals])
        if not listened:
            masks = f'"{mask_text(sent)}","0","0","0"'
        elif length <= PLAIN_BITS:
            masks = f'"{sent:x}","{listened:x}","{heard:x}","{clashed:x}"'
        else:
            masks = ",".join([f'"{mask_text(mask)}"' for mask in (sent, listened, heard, clashed)])
        extras = self._extras.take(node, start, length) if self._eventful else ""
        self._add(node, f'[{start},{length},"window",[{masks},{said},[{got}]{extras}]]')

    def waited(self, node: int, start: int, length: int) -> None:
        if self._extras.jammed:  # by noise that no-CD takes for silence
            self.window(node, start, length, 0, (1 << length) - 1, None, NOTHING)
        elif start + length < LAST_ROUND or self._give_up():
            extras = self._extras.take(node, start, length)
            self._add(node, f'[{start},{length},"wait",["0","0+{length}","0","0",null,[]{extras}]]')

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
        if round < LAST_ROUND or self._give_up():
            self._add(node, f'[{round},0,"note",{detail}]')

    def decided(self, node: int, round: int, value: object) -> None:
        if round < LAST_ROUND or self._give_up():
            self._add(node, f'[{round},0,"decide",{encoded(value)}]')

    def ended(self, node: int, round: int, cause: str) -> None:
        if round < LAST_ROUND or self._give_up():
            self._add(node, f'[{round},0,"end","{cause}"]')

    def _give_up(self) -> bool:
        """Ignore the rest of the run, whose rounds are too large to write. Returns False."""
        self._flush()
        self._trouble = "its rounds end at 10^4000"
        for event in vars(Recorder).keys() - {"end"}:
            if not event.startswith("_"):
                setattr(self, event, lambda *_: None)
        return False

    def _add(self, node: int, record: str) -> None:
        self._buffer[node].append(record)
        self._room -= len(record)
        if self._room < 0 or monotonic() >= self._flush_at:
            self._flush()

    def _flush(self) -> None:
        """Ctrl-C can strike anywhere in here, so the file is asked how far the last try came."""
        db, batches = self._db, self._batches
        count = "SELECT ifnull(max(rowid), 0) FROM batches"
        if not self._trouble:
            try:
                db.rollback()
                db.execute("BEGIN")
                if db.execute(count).fetchone()[0] == batches:
                    db.executemany("INSERT INTO batches VALUES (?, ?, ?, ?, ?)", self._rows())
                (batches,) = db.execute(count).fetchone()
                db.commit()
            except sqlite3.Error as error:  # a full disk must not cost the run its result
                self._trouble = error
        self._buffer, self._batches = defaultdict(list), batches
        self._room, self._flush_at = self._capacity, monotonic() + _FLUSH_SECONDS

    def _rows(self) -> Iterator[tuple[int | str, ...]]:
        for node, records in self._buffer.items():
            for at in range(0, len(records), _LONGEST_BATCH):
                batch = records[at : at + _LONGEST_BATCH]
                first, until = store_round(_first_round(batch)), store_round(extent(batch[-1])[1])
                yield node, first, until, len(batch), f"[{SEPARATOR.join(batch)}]"

    def end(self, round: int, outcome: Result | BaseException) -> None:
        try:
            if round < LAST_ROUND or self._give_up():
                self._flush()
            if not self._trouble:
                self._db.execute("BEGIN")
                if isinstance(outcome, Result):
                    write_facts(self._db, rounds=tagged(round), stopped=outcome.stopped)
                    if outcome.stopped == "quiet":
                        texts = dict(zip(outcome.nodes, self._texts, strict=True))
                        since = {texts[label]: round for label, round in outcome.waiting.items()}
                        write_facts(self._db, waiting=since)
                else:
                    write_facts(self._db, rounds=tagged(round), error=error_text(outcome))
                self._db.commit()
                self._db.execute(INDEX)  # sorting once is much faster than keeping it up to date
        except sqlite3.Error as error:
            self._trouble = error
        finally:
            self._db.close()
        if self._trouble:
            message = f"the trace {self._path} could not be finished: {self._trouble}"
            warnings.warn(message, stacklevel=2)


def _connect(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=60, isolation_level=None)
    # The journal is enough to survive a kill. Only a power cut would need the syncs.
    db.execute("PRAGMA synchronous = OFF")
    return db


def _first_round(batch: list[str]) -> int:
    """A call is recorded as it ends, which is after any notes that a second task made during it."""
    first, until = extent(batch[0])
    if until == first:
        for record in batch:
            start, until = extent(record)
            if until > start:
                return min(first, start)
    return first


def _note(text: str, fields: Mapping[str, object]) -> str:
    return to_json([text, {name: tagged(value) for name, value in fields.items()}])


def _clear_signals(reception: Reception, clear: int) -> list[Signal]:
    """The signal of each round in ``clear``, or just one if all the senders gave the same."""
    arrivals = reception.arrivals
    _, _, signal = arrivals[0]
    for _, _, other in arrivals:
        if other is not signal:
            signals = [reception[at] for at in offsets_of(clear)]
            return signals if any(each is not signals[0] for each in signals) else signals[:1]
    return [signal]
