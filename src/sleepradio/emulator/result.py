"""What a run returns."""

from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from ..base.public import public
from ..base.text import safe_repr
from ..base.values import to_jsonable
from . import node_table
from .network import label_texts
from .propagation.reach import Reach

if TYPE_CHECKING:
    import pandas


@public
@attrs.frozen
class NodeResult:
    """One node's outcome. Rounds are on the run's clock, and ``None`` if the event never came."""

    output: Any
    transmits: int
    listens: int
    decided_at: int | None
    finished_at: int | None
    """The round in which it returned."""
    started_at: int = 0
    died_at: int | None = None
    """The round from which a crash or a flat battery silenced it."""
    died_of: str | None = None
    """``"crash"`` or ``"battery"``."""
    input: Any = None

    @property
    def awake(self) -> int:
        return self.transmits + self.listens


_COLUMNS = (
    *("output", "awake", "transmits", "listens", "decided_at", "finished_at"),
    *("started_at", "died_at", "died_of", "input"),
)


@public
@attrs.frozen
class Energy:
    """Awake rounds over all nodes. ``max`` is the paper's energy complexity."""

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


@public
@attrs.frozen(kw_only=True)
class Result:
    """The outcome of a run, with the options that produced it."""

    protocol: str
    parameters: Mapping[str, Any]
    model: str
    seed: int
    n: int
    max_degree: int
    """The bound that the nodes were given, as is ``n``."""
    faults: tuple[str, ...]
    stopped: str
    """Why the clock stopped: ``"done"``, ``"decided"``, ``"max_rounds"`` or ``"quiet"``."""
    rounds: int
    energy: Energy
    nodes: Mapping[Hashable, NodeResult]
    duplex: bool = False
    frequencies: int = 1
    propagation: str = "graph"
    waiting: Mapping[Hashable, int] = attrs.field(factory=dict)
    """The round since which each running node had been waiting, if it stopped as ``"quiet"``."""
    moving: bool = False
    """Whether the graph is that of all pairs that ever meet in a moving network."""
    notes: tuple[str, ...] = ()
    """The run's caveats, in words: that it was cut short, that the radio was not the protocol's,
    that a bound was too low, and what the propagation approximates."""
    round_seconds: float | None = None
    """The length of a round, if the topology has a clock."""
    _reach: Reach = attrs.field(factory=Reach, eq=False, repr=False)

    def decodable(self, label: Hashable) -> set[Hashable]:
        """The nodes whose lone transmissions this one could ever decode, faults aside."""
        return self._reach.decodable(label)

    def links_up(self, round: int) -> set[tuple[Hashable, Hashable]]:
        """The (sender, listener) pairs that had a link in that round, on the run's clock."""
        return self._reach.up(round)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each node, indexed by its label."""
        return node_table.frame(self.nodes, _COLUMNS)

    def __str__(self) -> str:
        return node_table.text(self._heading(), self.nodes, _COLUMNS)

    def _repr_html_(self) -> str:
        return node_table.html(self._heading(), self.nodes, _COLUMNS)

    def _heading(self) -> list[str]:
        caption = (
            f"{self.protocol}, {self.model} model, seed {self.seed}: "
            f"{safe_repr(self.rounds)} rounds ({self.stopped}), "
            f"energy max {safe_repr(self.energy.max)}, mean {self.energy.mean:.1f}"
        )
        return [caption, *node_table.noted(self.notes)]

    def to_dict(self) -> dict[str, Any]:
        """JSON values, with the nodes keyed and sorted by their labels' text.

        The fields from ``duplex`` on are left out where they have their defaults.
        """
        texts = dict(zip(self.nodes, label_texts(self.nodes), strict=True))
        nodes = {
            texts[label]: {**attrs.asdict(node, recurse=False), "awake": node.awake}
            for label, node in self.nodes.items()
        }
        fields = attrs.asdict(self, recurse=False, filter=_belongs_in_dict)
        fields.update(energy=attrs.asdict(self.energy), nodes=dict(sorted(nodes.items())))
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
    """How far a run has come."""

    round: int
    nodes: int
    decided: int
    """Nodes that have decided, or ended without deciding."""
    finished: int
    last_round: int | None
    """The lesser of ``max_rounds`` and the protocol's ``duration``, if there is either."""
