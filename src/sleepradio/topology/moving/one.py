"""The files of the ONE simulator: its events, and its ExternalMovement."""

import re
from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..clock import ticks
from ..errors import InputError
from ..limits import enforce
from ..tables.split import Row, expected, is_number
from .contacts import Pair, Span, add_spans
from .movement import check_options, waypoint
from .records import rows_of
from .tracks import Tracks

_HOSTS_OF = {"C": 2, "S": 2, "DE": 2, "A": 2, "DR": 1, "R": 1}  # the events of messages


def read_movement(text: str, builder: GraphBuilder) -> None:
    check_options(builder, "motion")
    builder.reading = "The ONE simulator's movement: a line of bounds, then time, id, x and y"
    rows, tracks = rows_of(text, builder.notes), Tracks(builder)
    bounds = next(rows, (1, []))
    if not are_bounds(bounds[1]):
        raise expected("MIN_TIME MAX_TIME MIN_X MAX_X MIN_Y MAX_Y", bounds)
    for line, fields in rows:
        if len(fields) not in (4, 5) or not fields[1]:  # the ONE ignores a height
            raise expected("TIME ID X Y", (line, fields))
        tracks.add(fields[1], waypoint(ticks(fields[0], line), fields[2:4], line), line)
    tracks.join("straight", "always")


def are_bounds(fields: list[str]) -> bool:
    """Tell whether a row can be the least and the most time, x, y and perhaps z."""
    return len(fields) in (6, 8) and all(map(is_number, fields))


def read_events(text: str, builder: GraphBuilder) -> None:
    builder.options.allow_only("the ONE's events", "round_seconds", "start")
    builder.reading = "The ONE simulator's events: time, CONN, two nodes, up or down"
    switches: defaultdict[Pair, list[tuple[int, str, bool]]] = defaultdict(list)
    hosts = _Hosts(builder)
    times: list[int] = []
    interfaces: dict[str, None] = {}
    messages: list[Row] = []
    unknown: list[int] = []
    for line, fields in rows_of(text, builder.notes):
        time, action = ticks(fields[0], line), "".join(fields[1:2]).upper()
        if action in _HOSTS_OF and len(fields) > 2:
            messages.append((line, [action, *fields[2:]]))
            continue
        if action != "CONN" and action.isalpha() and len(fields) > 2:
            unknown.append(line)
            continue
        if action != "CONN" or "".join(fields[4:5]).lower() not in ("up", "down") or "" in fields:
            raise expected("TIME CONN NODE NODE up or down", (line, fields))
        u, v = hosts.node(fields[2], line), hosts.node(fields[3], line)
        times.append(time)
        enforce(builder.limits, "changes", len(times), line)
        interface = "".join(fields[5:6])
        interfaces[interface] = None
        if u != v:
            switches[min(u, v), max(u, v)].append((time, interface, fields[4].lower() == "up"))
    if not times:
        raise InputError("has no CONN events")
    _add_hosts_of(messages, hosts)
    if unknown:
        builder.notes.append(
            f"ignored {counted(len(unknown), 'unknown event')}, from line {unknown[0]}"
        )
    # An event that names no interface is for a host's first, which only the ONE's settings tell.
    usual = next(filter(None, interfaces), "")
    if "" in interfaces and len(interfaces) > 2:
        builder.notes.append(f"took the events without an interface for {quoted(usual)}")
    spans = {pair: list(_switched_on(events, usual)) for pair, events in switches.items()}
    add_spans(spans, builder, min(times), max(times))


class _Hosts:
    """The ONE knows a host by its number, whatever group's prefix stands before it."""

    def __init__(self, builder: GraphBuilder) -> None:
        self._builder = builder
        self._nodes: dict[str, int] = {}
        self._first_name: dict[int, str] = {}
        self._noted = False

    def node(self, name: str, line: int) -> int:
        if name not in self._nodes:
            parts = re.fullmatch(r"([^\d-]\D*|)(\d{1,30})", name)
            at = self._nodes[name] = self._builder.node(str(int(parts[2])) if parts else name, line)
            prefixed = parts and parts[1]
            if prefixed and self._first_name.setdefault(at, name) != name and not self._noted:
                self._noted = True
                self._builder.notes.append(
                    f"took {quoted(self._first_name[at])} and {quoted(name)} for one node, "
                    "since the ONE ignores a prefix"
                )
        return self._nodes[name]


def _add_hosts_of(messages: list[Row], hosts: _Hosts) -> None:
    """Add the hosts that only messages name. They follow the message's id.

    The ONE's EventLogReport puts them before it instead, and shows by a C without a second host.
    """
    is_report = any(fields[0] == "C" and len(fields) == 3 for _, fields in messages)
    for line, (action, *fields) in messages:
        count = 1 if is_report and action == "C" else _HOSTS_OF[action]
        for name in filter(None, fields[:count] if is_report else fields[1 : 1 + count]):
            hosts.node(name, line)


def _switched_on(events: list[tuple[int, str, bool]], usual: str) -> Iterator[Span]:
    """Give the spans in which each interface of a pair is up."""
    since: dict[str, int] = {}
    for time, interface, up in sorted(events, key=itemgetter(0)):
        if up:
            since.setdefault(interface or usual, time)
        elif (begin := since.pop(interface or usual, None)) is not None:
            yield begin, time
    yield from ((begin, None) for begin in since.values())
