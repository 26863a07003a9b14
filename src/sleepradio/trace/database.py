"""Opening a trace file, and all the SQL that reads it."""

import json
import os
import re
import sqlite3
import weakref
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.outputs import sqlite_address
from ..base.text import listed, natural
from ..emulator.network import label_texts
from .errors import TraceError
from .format.events import Decoder, Event
from .format.links import PERFECT, StoredLink, Way, read_link
from .format.radio_facts import RadioFacts
from .format.schema import INDEX, SEPARATOR, extent, load_round, store_round
from .format.signature import format_of
from .format.values import untagged

if TYPE_CHECKING:
    import networkx as nx

_MOST_FOR_SUGGESTIONS = 10_000  # labels, since difflib compares each in turn
_LIFE_MARKS = tuple(f',0,"{kind}",' for kind in ("dormant", "start", "end", "restore", "restart"))
_SENDING = re.compile(r'^\[+(\d+),(\d+),"(?:transmit|window)",\["(?!0")', re.MULTILINE)
_FACTS = {"version", "protocol", "parameters", "model", "seed", "edges", "faults"}


class Span(NamedTuple):
    """A half-open range of rounds, which may have no end."""

    start: int = 0
    stop: int | None = None


ALL_ROUNDS = Span()
Nodes = Collection[str] | None
"""``None`` stands for all of them."""


class Database:
    """An open trace. Nodes are named by their labels' text."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.format = format_of(self.path)
        with self._explaining_errors():
            # Not read-only, as SQLite must undo the batch that a kill left half written.
            # It falls back to reading by itself if the file is protected.
            uri = sqlite_address(self.path, "rw")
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
        self.radio = RadioFacts.among(self.facts)
        self.clique: bool = self.facts.get("clique", False)
        """Every node is every other's neighbour, and the file lists no edges."""
        listed_only = self.facts.get("presence") == "listed"
        self.has_absences = listed_only and self.radio.propagation.startswith("links")
        """Nodes enter and leave, and the run's links follow that."""
        self._event = Decoder(self.radio.model, self.labels).event
        if not self._one("SELECT count(*) FROM sqlite_master WHERE name = 'batches_by_node'"):
            # The writer has not got to its index. Private copies, which hide the file's tables,
            # can have one, and reading them takes no lock that would hold the writer up.
            for table in ("nodes", "batches"):
                db.execute(f"CREATE TEMP TABLE {table} AS SELECT * FROM main.{table}")
            db.execute("CREATE INDEX nodes_by_node ON nodes (node)")
            db.execute(INDEX)
        db.commit()
        self.complete = "stopped" in self.facts
        if "rounds" in self.facts:
            self.rounds: int = untagged(self.facts["rounds"])
        else:
            self.rounds = load_round(self._one("SELECT ifnull(max(until), 0) FROM batches"))

    def close(self) -> None:
        self._close()

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.ProgrammingError:
            raise TraceError(f"the trace {self.path} has been closed") from None
        except (sqlite3.Error, ValueError, LookupError, TypeError, RecursionError) as error:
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
        known = listed(sorted(self.labels, key=natural)) if self.labels else "none"
        hint = f"did you mean {close[0]!r}?" if close else f"it has {known}"
        raise TraceError(f"there is no node {text!r} in {self.path}: {hint}")

    def stop_of(self, span: Span) -> int:
        """Where a span ends, or the trace if that is earlier."""
        return self.rounds if span.stop is None else min(span.stop, self.rounds)

    def neighbours(self, node: str) -> list[str]:
        if self.clique:
            return [label for label in self.labels if label != node]
        with self._explaining_errors():
            stored = self._one("SELECT neighbours FROM nodes WHERE node = ?", self.index[node])
            return [self.labels[index] for index in json.loads(stored)]

    def links(self, node: str, way: Way) -> dict[str, StoredLink]:
        """The links that lead ``"in"`` to a node or ``"out"`` of it, by their other end."""
        if self.radio.ideal:
            return dict.fromkeys(self.neighbours(node), PERFECT)
        here, there = ("listener", "sender") if way == "in" else ("sender", "listener")
        query = f"SELECT {there}, pdr, rssi, up FROM links WHERE {here} = ?"
        with self._explaining_errors():
            rows = self._db.execute(query, [self.index[node]]).fetchall()
            return {self.labels[other]: read_link(*stored) for other, *stored in rows}

    def ties(self, node: str, way: Way) -> dict[str, StoredLink | None]:
        """``links``, and the neighbours that have none."""
        return dict.fromkeys(self.neighbours(node)) | self.links(node, way)

    def around(self, nodes: Collection[str]) -> set[str]:
        """These nodes, their neighbours, and all that are linked to them."""
        if self.clique:
            return set(self.labels)
        return set(nodes).union(*(self.ties(node, way) for node in nodes for way in ("in", "out")))

    def paths(self, nodes: Nodes = None) -> dict[str, list[tuple[float, ...]]]:
        """The (round, x, y) of the waypoints of the nodes that moved."""
        query = f"SELECT * FROM paths WHERE {self._among(nodes)}"
        with self._explaining_errors():
            rows = self._db.execute(query).fetchall() if self.format > 1 else []
            return {self.labels[v]: list(map(tuple, json.loads(points))) for v, points in rows}

    def is_absent(self, node: str, round: int) -> bool:
        """Whether a moving node has yet to enter the network, or has left it."""
        path = self.paths([node]).get(node) if self.has_absences else None
        return path is not None and not path[0][0] <= round <= path[-1][0]

    def costs(self, nodes: Nodes = None) -> dict[str, dict[str, float]]:
        """What the whole run cost each node, if it had a radio and came to its end."""
        query = f"SELECT * FROM costs WHERE {self._among(nodes)}"
        with self._explaining_errors():
            rows = self._db.execute(query).fetchall() if self.format > 2 else []
            return {self.labels[node]: json.loads(cost) for node, cost in rows}

    def graph(self, nodes: Nodes = None, *, edges: bool = True) -> "nx.Graph[str]":
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph(geographic=self.facts.get("geographic", False))
        graph.add_nodes_from(label for label in self.labels if nodes is None or label in nodes)
        query = f"SELECT * FROM nodes WHERE {self._among(nodes)}"
        with self._explaining_errors():
            for index, _, neighbours, x, y in self._db.execute(query):
                label = self.labels[index]
                if x is not None:
                    graph.nodes[label]["pos"] = (x, y)
                if edges and not self.clique:
                    others = (self.labels[v] for v in json.loads(neighbours) if v > index)
                    graph.add_edges_from((label, other) for other in others if other in graph)
        if edges and self.clique:
            graph.add_edges_from(combinations(list(graph), 2))
        return graph

    def _among(self, nodes: Nodes) -> str:
        if nodes is None:
            return "1"
        return f"node IN ({','.join(str(self.index[node]) for node in nodes)})"

    def _batches(
        self, nodes: Nodes, span: Span, order: str
    ) -> Iterator[tuple[int, int | str, str]]:
        """Select the node, first round and records of each batch that touches the span."""
        where, values = f"{self._among(nodes)} AND until >= ?", [store_round(span.start)]
        if span.stop is not None:
            where, values = f"{where} AND round < ?", [*values, store_round(span.stop)]
        query = f"SELECT node, round, records FROM batches WHERE {where} ORDER BY {order}, rowid"
        return self._db.execute(query, values)

    def events(
        self, nodes: Nodes = None, span: Span = ALL_ROUNDS, history: bool = False
    ) -> Iterator[Event]:
        """Events come node by node, with calls cut to the span. ``history`` adds the earlier
        events that take no time, which tell what state a node is in."""
        with self._explaining_errors():
            reach = Span(0, span.stop) if history else span
            for node, _, records in self._batches(nodes, reach, "node, until"):
                yield from self._unpack(node, records, span, history)

    def batches(self, nodes: Nodes, span: Span) -> Iterator[tuple[int, list[Event]]]:
        """A batch is some of one node's events. Batches come in order of their first round."""
        with self._explaining_errors():
            for node, first, records in self._batches(nodes, span, "round"):
                yield load_round(first), list(self._unpack(node, records, span, history=False))

    def _unpack(self, node: int, records: str, span: Span, history: bool) -> Iterator[Event]:
        label, (start, stop) = self.labels[node], span
        if span == ALL_ROUNDS:
            yield from (self._event(label, record) for record in _split(records))
            return
        for record in _split(records):
            round, until = extent(record)
            if round == until:
                wanted = history or round >= start
            else:
                wanted = until > start and stop != start
            if wanted and (stop is None or round < stop):
                yield self._event(label, record).within(start, stop)

    def count(self, nodes: Nodes = None, span: Span = ALL_ROUNDS) -> int:
        if span != ALL_ROUNDS:
            return sum(1 for _ in self.events(nodes, span))
        with self._explaining_errors():
            return int(self._one(f"SELECT total(count) FROM batches WHERE {self._among(nodes)}"))

    def calls_at(self, nodes: Collection[str], round: int) -> dict[str, Event]:
        """What each of these nodes did in one round, if it was in a call."""
        query = "SELECT records FROM batches WHERE node = ? AND until > ? ORDER BY until, rowid"

        def later(node: str) -> Iterator[str]:
            for (packed,) in self._db.execute(query, (self.index[node], store_round(round))):
                records = _split(packed)
                yield from records[bisect(records, round, key=lambda r: extent(r)[1]) :]

        calls = {}
        with self._explaining_errors():
            for node in nodes:
                events = (self._event(node, record) for record in later(node))
                call = next((event for event in events if event.length), None)
                if call and call.round <= round:
                    calls[node] = call.within(round, round + 1)
        return calls

    def sending_around(self, round: int) -> set[str]:
        """The nodes that are then in a call which transmits in some round."""
        calls = self._sending_calls.items()
        return {node for (start, stop), nodes in calls if start <= round < stop for node in nodes}

    @cached_property
    def _sending_calls(self) -> dict[tuple[int, int], list[str]]:
        calls = defaultdict(list)
        with self._explaining_errors():
            for node, records in self._db.execute("SELECT node, records FROM batches"):
                for start, length in _SENDING.findall(records):
                    calls[int(start), int(start) + int(length)].append(self.labels[node])
        return calls

    def lives(self, node: str) -> list[Event]:
        """The records that begin and end a node's lives. They are found by their text."""
        marked = " OR ".join("instr(records, ?)" for _ in _LIFE_MARKS)
        query = f"SELECT records FROM batches WHERE node = ? AND ({marked}) ORDER BY until, rowid"
        with self._explaining_errors():
            return [
                self._event(node, record)
                for (records,) in self._db.execute(query, [self.index[node], *_LIFE_MARKS])
                for record in _split(records)
                if record.startswith(_LIFE_MARKS, record.index(","))
            ]

    def recorded_until(self, node: str) -> int | None:
        """The round from which an incomplete trace does not know what the node did."""
        if self.complete:
            return None
        query = "SELECT records FROM batches WHERE node = ? ORDER BY until DESC, rowid DESC LIMIT 1"
        with self._explaining_errors():
            row = self._db.execute(query, [self.index[node]]).fetchone()
            last = self._event(node, _split(row[0])[-1]) if row else None
        return (
            None
            if not last or last.kind in ("dormant", "end", "restore")
            else last.round + last.length
        )


def _split(records: str) -> list[str]:
    return records[1:-1].split(SEPARATOR)
