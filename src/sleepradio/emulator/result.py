"""What a run returns."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator, Mapping
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, Any

import attrs

from ..base.errors import OptionError
from ..base.options import whole
from ..base.public import public
from ..base.text import safe_repr
from ..base.values import to_jsonable
from . import node_table
from .network import label_texts
from .propagation.reach import Reach

if TYPE_CHECKING:
    import pandas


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


def _node_dict(node: NodeResult) -> dict[str, Any]:
    """The fields from ``history`` on are left out where they add nothing."""
    fields = {field.name: getattr(node, field.name) for field in _PLAIN_FIELDS}
    if [round for round, _ in node.history] != [round for round, _ in _decision_alone(node)]:
        fields["history"] = node.history
    if node.outages:
        fields["outages"] = [[outage.start, outage.stop] for outage in node.outages]
    if node.received is not None:
        fields |= {name: getattr(node, name) for name in _FRAME_COLUMNS}
    return fields | {"awake": node.awake}


_PLAIN_FIELDS = [field for field in attrs.fields(NodeResult) if field.repr]
_FRAME_COLUMNS = ("received", "bytes_sent", "bytes_received")
_COLUMNS = (
    *("output", "awake", "transmits", "listens", "decided_at", "finished_at"),
    *("started_at", "died_at", "died_of", "input"),
)


@public
@attrs.frozen
class Energy:
    """The energy that the nodes of a run spent, counted in awake rounds.

    Attributes:
        max: The most that any node spent. This is the paper's energy complexity.
        mean: The mean over all nodes.
        total: The sum over all nodes.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def listen(node, channel):
        ...     await channel.window(4, listen=range(node.input))
        >>> sr.run(nx.path_graph(2), listen, inputs={0: 1, 1: 4}).energy
        Energy(max=4, mean=2.5, total=5)
    """

    max: int
    mean: float
    total: int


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


class _NodesAt(Mapping[Hashable, NodeResult]):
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


@public
@attrs.frozen(kw_only=True)
class Result:
    """The outcome of a run, with the options that produced it.

    Attributes:
        protocol: The protocol's name.
        parameters: The protocol's parameters, by name.
        model: ``"cd"``, ``"no-cd"`` or ``"beep"``.
        seed: The run's seed.
        n: The bound on the node count that the nodes were told.
        max_degree: The bound on the degree that they were told.
        faults: The faults, each as its spec.
        stopped: Why the clock stopped: ``"done"``, ``"decided"``, ``"stable"``, ``"max_rounds"`` or
            ``"quiet"``.
        rounds: How many rounds the run took.
        energy: An ``Energy``, with the maximum, mean and total of the nodes' awake rounds.
        nodes: A ``NodeResult`` for each label.
        duplex: Whether senders heard the others.
        frequencies: How many frequencies there were.
        propagation: What the air did, as text.
        waiting: The round since which each running node had been waiting, if it stopped as
            ``"quiet"``.
        moving: Whether the graph is that of all pairs that ever meet in a moving network.
        notes: The run's caveats, in words: that it was cut short, that the radio was not the
            protocol's, that a bound was too low, and what the propagation approximates.
        round_seconds: The length of a round, if the topology has a clock.
        concurrent: Whether equal messages counted as one arrival.
        reported: Whether any node called ``report``.
        jammed_rounds: The number of rounds in which an ``Adversary`` jammed.
        max_message_bytes: The size of the longest message that was sent, if the run had a
            ``radio``.
        round: The round whose state this is, if it comes from ``at``.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> result = sr.run(nx.path_graph(3), sr.protocols.MisCD(), seed=1)
        >>> result.stopped, result.model, result.n
        ('done', 'cd', 64)
        >>> {label: node.output for label, node in result.nodes.items()}
        {0: True, 1: False, 2: True}
    """

    protocol: str
    parameters: Mapping[str, Any]
    model: str
    seed: int
    n: int
    max_degree: int
    faults: tuple[str, ...]
    stopped: str
    rounds: int
    energy: Energy
    nodes: Mapping[Hashable, NodeResult]
    duplex: bool = False
    frequencies: int = 1
    propagation: str = "graph"
    waiting: Mapping[Hashable, int] = attrs.field(factory=dict)
    moving: bool = False
    notes: tuple[str, ...] = ()
    round_seconds: float | None = None
    concurrent: bool = False
    reported: bool = False
    jammed_rounds: int = 0
    max_message_bytes: int | None = None
    round: int | None = None
    _reach: Reach = attrs.field(factory=Reach, eq=False, repr=False)

    def at(self, round: int) -> "Result":
        """Go back to the outputs as they stood while one round was played.

        Nodes that are dead or down then have a ``died_at``. So have those that have not started: it
        is 0, and ``died_of`` is ``"late"``. The energy stays that of the whole run, and
        ``decided_at`` and ``finished_at`` are known only for a node's last life.

        Args:
            round: From 0 to ``rounds``, which gives the state at the end.

        Returns:
            A ``Result`` for that round, which any check can judge.

        Raises:
            OptionError: The run has no such round.

        Example:
            >>> import networkx as nx
            >>> import sleepradio as sr
            >>> async def slow(node, channel):
            ...     await channel.sleep(5)
            ...     return "ready"
            >>> result = sr.run(nx.empty_graph(1), slow)
            >>> [result.at(round).nodes[0].output for round in (4, 5)]
            [None, 'ready']
        """
        last = self.rounds if self.round is None else self.round
        if (round := whole("the round", round, least=0)) > last:
            raise OptionError(
                f"this result ends at round {safe_repr(last)}, before round {safe_repr(round)}"
            )
        nodes, reach = (
            _NodesAt(self.nodes, round),
            self._reach.during(0, min(round, self.rounds - 1)),
        )
        return attrs.evolve(self, nodes=nodes, round=round, reach=reach)

    def decodable(self, label: Hashable) -> set[Hashable]:
        """Find the nodes whose lone transmissions a listener could ever decode, faults aside.

        Args:
            label: The listener.

        Returns:
            The senders' labels.
        """
        return self._reach.decodable(label)

    def links_up(self, round: int) -> set[tuple[Hashable, Hashable]]:
        """Find the links that were up in one round.

        Args:
            round: The round, on the run's clock.

        Returns:
            The (sender, listener) pairs that had a link then.
        """
        return self._reach.up(round)

    def to_pandas(self) -> "pandas.DataFrame":
        """Put the nodes' results in a table.

        Returns:
            A ``pandas.DataFrame`` with a row for each node, indexed by its label.
        """
        return node_table.frame(self.nodes, self._columns())

    def __str__(self) -> str:
        return node_table.text(self._heading(), self.nodes, self._columns())

    def _repr_html_(self) -> str:
        return node_table.html(self._heading(), self.nodes, self._columns())

    def _columns(self) -> tuple[str, ...]:
        first = next(iter(self.nodes.values()), None)
        return _COLUMNS + _FRAME_COLUMNS if first and first.received is not None else _COLUMNS

    def _heading(self) -> list[str]:
        caption = (
            f"{self.protocol}, {self.model} model, seed {self.seed}: "
            f"{safe_repr(self.rounds)} rounds ({self.stopped}), "
            f"energy max {safe_repr(self.energy.max)}, mean {self.energy.mean:.1f}"
        )
        if self.round is not None:
            caption += f"; the outputs are those of round {safe_repr(self.round)}"
        return [caption, *node_table.noted(self.notes)]

    def to_dict(self) -> dict[str, Any]:
        """Convert the result for JSON.

        Returns:
            A dict of JSON values, with the nodes keyed and sorted by their labels' text. The fields
            from ``duplex`` on are left out where they have their defaults.
        """
        texts = dict(zip(self.nodes, label_texts(self.nodes), strict=True))
        nodes = {texts[label]: _node_dict(node) for label, node in self.nodes.items()}
        fields = attrs.asdict(self, recurse=False, filter=_belongs_in_dict)
        fields.update(energy=attrs.asdict(self.energy), nodes=dict(sorted(nodes.items())))
        if any(fault.startswith("adversary:") for fault in self.faults):
            fields["jammed_rounds"] = self.jammed_rounds
        if self.waiting:
            fields["waiting"] = dict(sorted((texts[v], r) for v, r in self.waiting.items()))
        return {name: to_jsonable(value) for name, value in fields.items()}


def _belongs_in_dict(field: "attrs.Attribute[Any]", value: object) -> bool:
    return field.name not in ("_reach", "waiting") and (
        field.default is attrs.NOTHING or value != field.default
    )


@public
@attrs.frozen
class Progress:
    """How far a run has come. ``run`` passes one to its ``progress`` function now and then.

    Attributes:
        round: The round that the run has reached.
        nodes: The number of nodes.
        decided: How many have decided, or ended without deciding.
        finished: How many have ended.
        last_round: The lesser of ``max_rounds`` and the protocol's ``duration``, if there is
            either.

    Example:
        >>> import sleepradio as sr
        >>> def show(progress):
        ...     print(f"round {progress.round}: {progress.decided} of {progress.nodes} decided")
        >>> show(sr.Progress(round=40, nodes=10, decided=7, finished=5, last_round=None))
        round 40: 7 of 10 decided
    """

    round: int
    nodes: int
    decided: int
    finished: int
    last_round: int | None
