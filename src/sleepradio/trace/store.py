"""Opening a trace file, and all the SQL that reads it."""

import json
import os
import sqlite3
import weakref
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from ..emulator.network import label_texts
from .errors import TraceError
from .events import EMPTY, IDLE, Event, Masks
from .schema import APPLICATION_ID, INDEX, VERSION, load_round, store_round, untagged
from .text import listed, natural

if TYPE_CHECKING:
    import networkx as nx

_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100
_SHORT_DETAIL = 200
_MOST_REMEMBERED = 4096
_MOST_FOR_SUGGESTIONS = 10_000
_FACTS = {"version", "protocol", "parameters", "model", "seed", "edges", "faults"}
_COLUMNS = "node, round, until, kind, detail"


class Span(NamedTuple):
    """A half-open range of rounds, which may have no end."""

    start: int = 0
    stop: int | None = None


ALL_ROUNDS = Span()


class Store:
    """Nodes are named by their labels' text."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        _check_header(self.path)
        self._decoded: dict[tuple[str, str], tuple[Any, ...]] = {}
        with self._guard():
            # Not read-only, as SQLite must undo the batch that a kill left half written.
            # It falls back to reading by itself if the file is protected.
            uri = f"{self.path.resolve().as_uri()}?mode=rw"
            self._db = sqlite3.connect(uri, uri=True, timeout=60, check_same_thread=False)
            self._close = weakref.finalize(self, self._db.close)
            try:
                self._load()
            except BaseException:
                self.close()
                raise

    def _load(self) -> None:
        db = self._db
        db.execute("BEGIN")  # one view of a run that is still being written
        self.facts = {name: json.loads(value) for name, value in db.execute("SELECT * FROM run")}
        if missing := _FACTS - self.facts.keys():
            raise sqlite3.DatabaseError(f"it does not name its {min(missing)}")
        size = self._one("PRAGMA page_count") * self._one("PRAGMA page_size")
        if self.path.stat().st_size < size:
            raise sqlite3.DatabaseError("its last page is cut short")
        texts = db.execute("SELECT label FROM nodes ORDER BY node")
        self.labels: list[str] = json.loads("[" + ",".join(text for (text,) in texts) + "]")
        self.index = {label: index for index, label in enumerate(self.labels)}
        if not self._one("SELECT count(*) FROM sqlite_master WHERE name = 'events_by_node'"):
            # The writer never got to its index. Index a private copy, which hides the table.
            db.execute("CREATE TEMP TABLE events AS SELECT * FROM main.events ORDER BY rowid")
            db.execute(INDEX)
        db.commit()
        self.complete = "stopped" in self.facts
        if "rounds" in self.facts:
            self.rounds: int = untagged(self.facts["rounds"])
        else:
            self.rounds = load_round(self._one("SELECT ifnull(max(until), 0) FROM events"))

    def close(self) -> None:
        self._close()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.ProgrammingError:
            raise TraceError(f"the trace {self.path} has been closed") from None
        except (sqlite3.Error, ValueError, LookupError, TypeError) as error:
            if getattr(error, "sqlite_errorname", "").startswith("SQLITE_READONLY"):
                raise TraceError(
                    f"{self.path} was cut off in the middle of a write, which cannot be undone "
                    "here: copy it and its -journal file to a writable folder"
                ) from None
            raise TraceError(f"{self.path} is truncated or damaged ({error})") from None

    def _one(self, query: str, *values: object) -> Any:
        return self._db.execute(query, values).fetchone()[0]

    def find(self, label: Hashable) -> str:
        """A node's text, given that or its label."""
        (text,) = label_texts([label])
        for candidate in (f"{text} ({type(label).__name__})", text):
            if candidate in self.index:
                return candidate
        some = self.labels[:_MOST_FOR_SUGGESTIONS]
        close = get_close_matches(text, some, n=1, cutoff=0.75) if not text.isdigit() else []
        hint = f"did you mean {close[0]!r}?" if close else f"it has {self._describe_nodes()}"
        raise TraceError(f"there is no node {text!r} in {self.path}: {hint}")

    def _describe_nodes(self) -> str:
        return listed(sorted(self.labels, key=natural)) if self.labels else "none"

    def neighbours(self, node: str) -> list[str]:
        with self._guard():
            stored = self._one("SELECT neighbours FROM nodes WHERE node = ?", self.index[node])
            return [self.labels[index] for index in json.loads(stored)]

    def around(self, nodes: Collection[str]) -> set[str]:
        """These nodes and their neighbours."""
        return set(nodes).union(*map(self.neighbours, nodes))

    def graph(self, nodes: Collection[str] | None = None) -> "nx.Graph[str]":
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph(geographic=self.facts.get("geographic", False))
        graph.add_nodes_from(label for label in self.labels if nodes is None or label in nodes)
        query = f"SELECT * FROM nodes WHERE {self._among(nodes)}"
        with self._guard():
            for index, _, neighbours, x, y in self._db.execute(query):
                label = self.labels[index]
                if x is not None:
                    graph.nodes[label]["pos"] = (x, y)
                others = (self.labels[other] for other in json.loads(neighbours) if other > index)
                graph.add_edges_from((label, other) for other in others if other in graph)
        return graph

    def _among(self, nodes: Collection[str] | None) -> str:
        if nodes is None:
            return "1"
        return f"node IN ({','.join(str(self.index[node]) for node in nodes)})"

    def _where(
        self, nodes: Collection[str] | None, span: Span, history: bool
    ) -> tuple[str, dict[str, int | str]]:
        terms, values = [self._among(nodes)], {}
        if span.start:
            values["start"] = store_round(span.start)
            terms.append(f"(until > :start OR {'until = round' if history else 'round = :start'})")
        if span.stop is not None:
            values["stop"] = store_round(span.stop)
            terms.append("round < :stop" if span.stop > span.start else "0")
        return " AND ".join(terms), values

    def events(
        self,
        nodes: Collection[str] | None = None,
        span: Span = ALL_ROUNDS,
        *,
        history: bool = False,
        by_round: bool = False,
    ) -> Iterator[Event]:
        """Node by node unless ``by_round``, with calls cut to the span. ``history`` adds the
        earlier events that take no time, which tell what state a node is in."""
        where, values = self._where(nodes, span, history)
        order = "round, node" if by_round else "node, round"
        query = f"SELECT {_COLUMNS} FROM events WHERE {where} ORDER BY {order}, rowid"
        with self._guard():
            events = map(self._event, self._db.execute(query, values))
            yield from events if span == ALL_ROUNDS else (e.within(*span) for e in events)

    def count(self, nodes: Collection[str] | None = None, span: Span = ALL_ROUNDS) -> int:
        where, values = self._where(nodes, span, history=False)
        with self._guard():
            query = f"SELECT count(*) FROM events WHERE {where}"
            return int(self._db.execute(query, values).fetchone()[0])

    def calls_at(self, nodes: Collection[str], round: int) -> dict[str, Event]:
        """What each of these nodes did in one round, if it was in a call."""
        query = f"""
            SELECT {_COLUMNS} FROM events WHERE until > :round AND rowid IN (
                SELECT (
                    SELECT rowid FROM events
                    WHERE node = nodes.node AND round <= :round AND until > round
                    ORDER BY round DESC LIMIT 1
                ) FROM nodes WHERE {self._among(nodes)}
            )"""
        with self._guard():
            events = map(self._event, self._db.execute(query, {"round": store_round(round)}))
            return {event.node: event.within(round, round + 1) for event in events}

    def first_and_last(self, node: str) -> tuple[Event, Event] | None:
        query = f"SELECT {_COLUMNS} FROM events WHERE node = ? ORDER BY round {{0}}, rowid {{0}}"
        with self._guard():
            first, last = (
                self._db.execute(query.format(way) + " LIMIT 1", [self.index[node]]).fetchone()
                for way in ("ASC", "DESC")
            )
            return (self._event(first), self._event(last)) if first else None

    def horizon(self, node: str) -> int | None:
        """The round from which an incomplete trace does not know what the node did."""
        if self.complete or not (ends := self.first_and_last(node)) or ends[1].kind == "end":
            return None
        return ends[1].round + ends[1].length

    def _event(self, row: tuple[Any, ...]) -> Event:
        node, round, until, kind, detail = row
        if isinstance(until, str):
            round, until = load_round(round), load_round(until)
        decoded = self._decoded.get((kind, detail))
        if decoded is None:
            decoded = self._decode(kind, json.loads(detail))
            if len(detail) <= _SHORT_DETAIL:
                if len(self._decoded) >= _MOST_REMEMBERED:
                    self._decoded.clear()
                self._decoded[kind, detail] = decoded
        return Event(self.labels[node], kind, round, until - round, *decoded)

    def _decode(self, kind: str, detail: Any) -> tuple[Any, ...]:
        """An event's value, fields and masks."""
        if kind == "note":
            text, fields = detail
            return text, MappingProxyType({name: untagged(v) for name, v in fields.items()}), IDLE
        if kind not in ("transmit", "listen", "window"):
            return untagged(detail), EMPTY, IDLE
        sent, listened, heard, clashed = (int(digits, 16) for digits in detail[:4])
        message, received, *faults = detail[4:]
        jammed, lost = faults or ("0", ())
        masks = Masks(
            self.facts["model"],
            sent,
            listened,
            heard,
            clashed,
            untagged(received),
            int(jammed, 16),
            {self.labels[sender]: int(digits, 16) for sender, digits in lost},
        )
        return untagged(message), EMPTY, masks


def _check_header(path: Path) -> None:
    """Read the header by hand, so that SQLite never touches a file that is not ours."""
    if not path.is_file():
        what = "is not a file" if path.exists() else "does not exist"
        raise TraceError(f"{path} {what}: record a trace with `sleepradio run ... --trace FILE`")
    try:
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES)
    except OSError as error:
        raise TraceError(f"cannot read {path}: {error.strerror}") from None
    if not header:
        raise TraceError(f"{path} is empty")
    if len(header) < _HEADER_BYTES and _MAGIC.startswith(header[: len(_MAGIC)]):
        raise TraceError(f"{path} is truncated or damaged (its header is cut short)")
    if not header.startswith(_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise TraceError(f"{path} is not a sleepradio trace")
    if (version := int.from_bytes(header[60:64])) > VERSION:
        raise TraceError(
            f"{path} has trace format {version}, which is newer than the {VERSION} "
            "that this sleepradio reads: upgrade sleepradio"
        )
