"""What a run returns."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from ..base.errors import OptionError
from ..base.options import whole
from ..base.public import public
from ..base.text import safe_repr
from ..base.values import to_jsonable
from . import node_table
from .network import label_texts
from .node_result import COLUMNS, FRAME_COLUMNS, NodeResult, NodesAt, node_dict
from .node_result import NodeResults as NodeResults  # old pickles look for it here
from .propagation.reach import Reach

if TYPE_CHECKING:
    import pandas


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
            NodesAt(self.nodes, round),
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
        return COLUMNS + FRAME_COLUMNS if first and first.received is not None else COLUMNS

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
        nodes = {texts[label]: node_dict(node) for label, node in self.nodes.items()}
        fields = attrs.asdict(self, recurse=False, filter=_belongs_in_dict)
        fields.update(energy=attrs.asdict(self.energy), nodes=dict(sorted(nodes.items())))
        if had_adversary(self):
            fields["jammed_rounds"] = self.jammed_rounds
        if self.waiting:
            fields["waiting"] = dict(sorted((texts[v], r) for v, r in self.waiting.items()))
        return {name: to_jsonable(value) for name, value in fields.items()}


def had_adversary(result: Result) -> bool:
    """Whether ``jammed_rounds`` is a measurement, even where it is 0."""
    return any(fault.startswith("adversary:") for fault in result.faults)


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
