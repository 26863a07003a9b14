"""What a run returns for each node, at its end or as it stood in one round."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator, Mapping
from operator import attrgetter, itemgetter
from typing import Any

import attrs

from ..base.public import public

History = tuple[tuple[int, Any], ...]


def _decision_alone(node: "NodeResult") -> History:
    return () if node.decided_at is None else ((node.decided_at, node.output),)


@public
@attrs.frozen
class NodeResult:
    """One node's outcome in a run.

    Its rounds are on the run's clock, and are ``None`` if the event never came.

    Attributes:
        output: Its decision, or else its last report.
        transmits: The rounds in which it sent, over all its lives.
        listens: The rounds in which it listened, over all its lives.
        decided_at: The round in which it decided, since its last outage.
        finished_at: The round in which it returned, since its last outage.
        started_at: The round of its first start. ``None`` if it waited in vain for a signal.
        died_at: The round from which it was silenced, if it is still down at the end.
        died_of: ``"crash"``, ``"battery"`` or ``"outage"``.
        input: Its entry in the run's ``inputs``.
        history: The changes of its output from ``None`` on, as ``(round, value)``. Of several in
            one round, only the last counts.
        outages: The ranges of rounds in which it was down, and after which it came back.
        received: The messages that it decoded. This and the bytes need ``run(radio=...)``.
        bytes_sent: The size of its transmissions, each in whole bytes, without overhead.
        bytes_received: The same for the messages that it decoded.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def shout(node, channel):
        ...     await channel.transmit()
        ...     return "sent"
        >>> node = sr.run(nx.path_graph(2), shout).nodes[0]
        >>> node.output, node.awake, node.decided_at
        ('sent', 1, 1)
    """

    output: Any
    transmits: int
    listens: int
    decided_at: int | None
    finished_at: int | None
    started_at: int | None = 0
    died_at: int | None = None
    died_of: str | None = None
    input: Any = None
    history: History = attrs.field(default=attrs.Factory(_decision_alone, True), repr=False)
    outages: tuple[range, ...] = attrs.field(default=(), repr=False)
    received: int | None = attrs.field(default=None, repr=False)
    bytes_sent: int | None = attrs.field(default=None, repr=False)
    bytes_received: int | None = attrs.field(default=None, repr=False)

    @property
    def awake(self) -> int:
        """Its energy: the rounds in which it transmitted or listened."""
        return self.transmits + self.listens


def _as_of(node: NodeResult, round: int) -> NodeResult:
    """The node as it stood while that round was played."""

    def past(event: int | None) -> int | None:
        return event if event is not None and event <= round else None

    history = node.history[: bisect_right(node.history, round, key=itemgetter(0))]
    outages = node.outages[: bisect_right(node.outages, round, key=attrgetter("start"))]
    died_at, died_of = None, None
    if outages and round in outages[-1]:
        died_at, died_of, outages = outages[-1].start, "outage", outages[:-1]
    elif past(node.died_at) is not None:
        died_at, died_of = node.died_at, node.died_of
    elif past(node.started_at) is None:
        died_at, died_of = 0, "late"
    return NodeResult(
        history[-1][1] if history else None,
        node.transmits,
        node.listens,
        past(node.decided_at),
        past(node.finished_at),
        node.started_at,
        died_at,
        died_of,
        node.input,
        history,
        outages,
        node.received,
        node.bytes_sent,
        node.bytes_received,
    )


def node_dict(node: NodeResult) -> dict[str, Any]:
    """The fields from ``history`` on are left out where they add nothing."""
    fields = {field.name: getattr(node, field.name) for field in _PLAIN_FIELDS}
    if [round for round, _ in node.history] != [round for round, _ in _decision_alone(node)]:
        fields["history"] = node.history
    if node.outages:
        fields["outages"] = [[outage.start, outage.stop] for outage in node.outages]
    if node.received is not None:
        fields |= {name: getattr(node, name) for name in FRAME_COLUMNS}
    return fields | {"awake": node.awake}


_PLAIN_FIELDS = [field for field in attrs.fields(NodeResult) if field.repr]
FRAME_COLUMNS = ("received", "bytes_sent", "bytes_received")
COLUMNS = (
    *("output", "awake", "transmits", "listens", "decided_at", "finished_at"),
    *("started_at", "died_at", "died_of", "input"),
)


class NodeResults(Mapping[Hashable, NodeResult]):
    """The nodes' results by label. It holds bare tuples, which are cheap by the million."""

    def __init__(self, rows: dict[Hashable, tuple[Any, ...]]) -> None:
        self._rows = rows

    def __getitem__(self, label: Hashable) -> NodeResult:
        return NodeResult(*self._rows[label])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<results of {len(self)} nodes>"


class NodesAt(Mapping[Hashable, NodeResult]):
    """The nodes as they stood in one round. Each is worked out when it is looked up."""

    def __init__(self, nodes: Mapping[Hashable, NodeResult], round: int) -> None:
        self._nodes, self._round = nodes, round

    def __getitem__(self, label: Hashable) -> NodeResult:
        return _as_of(self._nodes[label], self._round)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)

    def __repr__(self) -> str:
        return f"<results of {len(self)} nodes in round {self._round}>"
