"""Is a run's output right? Every check judges the survivors: dead nodes leave the graph."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from itertools import combinations
from typing import TypeAlias

import attrs

from ..base.errors import OptionError
from ..base.public import public
from ..base.text import number_text, printable, value_text
from ..base.types import NxGraph, is_single_hop
from ..emulator.network import label_texts
from ..emulator.node_result import NodeResult
from ..emulator.node_table import noted
from ..emulator.result import Result
from .changes import changing_pairs

Labels: TypeAlias = tuple[Hashable, ...]
Cover: TypeAlias = tuple[Hashable, Hashable, float | None]
"""A member, a node that it covers, and the PDR of that link if the propagation has PDRs."""

_MOST_PAIRED = 1_000  # members of a single-hop network: they have half a million conflicts
NEVER_STARTED = "the verdict leaves out nodes that had not started by the end"


def _as_words(problems: Iterable[str]) -> tuple[str, ...]:
    return (problems,) if isinstance(problems, str) and problems else tuple(problems)


def _outside_note(outside: tuple[Cover, ...]) -> str:
    if not outside:
        return ""
    who = "1 node is" if len(outside) == 1 else f"{len(outside):,} nodes are"
    note = f"{who} covered only by links outside the graph"
    if pdrs := [pdr for _, _, pdr in outside if pdr is not None]:
        note += f"; the weakest link that a node relies on has a PDR of {min(pdrs):.3g}"
    return note


@public
@attrs.frozen
class Check:
    """A verdict on a run's output. It is true if the output is valid.

    The built-in checks judge only the nodes that survived.

    Attributes:
        problems: What is wrong, in words, naming the nodes and the rounds in which they decided.
        dead: Nodes that a fault silenced before they returned.
        note: What was judged, where that is not simply the graph, as in a moving network.
        outside: A (member, node, PDR) for each node that only links outside the graph cover. It is
            the best of those links.

    Example:
        >>> import sleepradio as sr
        >>> check = sr.Check(["node 3 has no colour"])
        >>> check.valid, check.problems
        (False, ('node 3 has no colour',))
    """

    problems: tuple[str, ...] = attrs.field(converter=_as_words)
    dead: Labels = ()
    note: str = attrs.field(default="", kw_only=True, repr=False)
    outside: tuple[Cover, ...] = attrs.field(default=(), kw_only=True, repr=False, eq=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """The caveats of this verdict."""
        return tuple(printable(note) for note in (self.note, _outside_note(self.outside)) if note)

    def __str__(self) -> str:
        return "\n".join([printable(repr(self)), *noted(self.notes)])

    @property
    def valid(self) -> bool:
        """Whether there are no problems."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid


@public
@attrs.frozen
class MisCheck(Check):
    """A verdict on an MIS, with the offending edges and nodes. It has all that a ``Check`` has.

    Attributes:
        dead: Nodes that a fault silenced before they returned.
        mis: The living nodes that decided ``True``.
        conflicts: Edges with both ends in the set.
        uncovered: Nodes that decided ``False`` but have no neighbour in the set.
        undecided: Nodes whose output is neither ``True`` nor ``False``.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def join(node, channel):
        ...     return True
        >>> graph = nx.path_graph(3)
        >>> sr.check_mis(graph, sr.run(graph, join)).conflicts
        ((0, 1), (1, 2))
    """

    dead: Labels = attrs.field()
    mis: frozenset[Hashable]
    conflicts: tuple[tuple[Hashable, Hashable], ...]
    uncovered: Labels
    undecided: Labels


def equal(one: object, other: object) -> bool:
    """An output may be anything: arrays, and lists that hold themselves, refuse ``==``."""
    try:
        return one is other or bool(one == other)
    except (ValueError, TypeError, RecursionError):
        return False


def require_same_nodes(graph: NxGraph, result: Result) -> None:
    if len(graph) != len(result.nodes) or not all(map(graph.has_node, result.nodes)):
        raise OptionError("the result is not from this graph: their nodes differ")


def dead_nodes(result: Result) -> Labels:
    """The nodes that a fault silenced before they returned, sorted by their labels' text."""
    if not result.faults:
        return ()
    named = zip(label_texts(result.nodes), result.nodes.items(), strict=True)
    dead = {text: label for text, (label, node) in named if node.died_at is not None}
    return tuple(dead[text] for text in sorted(dead))


def end_state(result: Result) -> Result:
    """What a verdict is about: for a whole run in which nodes reported, its state at the end."""
    return result.at(result.rounds) if result.reported and result.round is None else result


class _Survivors:
    """The living nodes' results, the links between them, and words for them.

    The links are those of one round if the result is that of a round. A run in which nodes report
    is judged as it stood at the end, by that round's links and the nodes that had started.
    """

    def __init__(self, graph: NxGraph, result: Result) -> None:
        require_same_nodes(graph, result)
        result = end_state(result)
        self.graph, self.result = graph, result
        self.texts = dict(zip(result.nodes, label_texts(result.nodes), strict=True))
        self.nodes: dict[Hashable, NodeResult] = dict(result.nodes.items())
        self.dead = dead_nodes(result)
        for label in self.dead:
            del self.nodes[label]
        self.round = result.round
        self._changing = set() if self.round is None else changing_pairs(result)
        self.down = self._edges_down()
        self.single_hop = is_single_hop(graph) and result.propagation == "graph"
        self._unlisted = ""

    def _edges_down(self) -> set[tuple[Hashable, Hashable]]:
        """The edges, both ways round, whose links come and go, and are all down in the round."""
        ends = {v for pair in self._changing for v in pair}
        heard = {v: self.result._reach.decodable(v, self.round) for v in ends}
        down = {(u, v) for u, v in self._changing if u not in heard[v] and v not in heard[u]}
        return down | {(v, u) for u, v in down}

    def sorted(self, labels: Iterable[Hashable]) -> Labels:
        return tuple(sorted(labels, key=self.texts.__getitem__))

    def describe(self, label: Hashable) -> str:
        decided_at = self.nodes[label].decided_at
        if decided_at is None:
            return self.texts[label]
        return f"{self.texts[label]} (decided in round {number_text(decided_at).replace(',', '')})"

    def audible(self, label: Hashable) -> Iterable[Hashable]:
        """The nodes that this one could decode, and so may have relied on."""
        if self.result.propagation == "graph":
            return self.graph[label]
        return self.result._reach.decodable(label, self.round)

    def outside(self, covering: Mapping[Hashable, Set[Hashable]]) -> tuple[Cover, ...]:
        """For each node that no neighbour in the graph covers, find the best link that does."""
        links = []
        for v in () if self.single_hop else self.sorted(covering):
            if covering[v] and covering[v].isdisjoint(self.graph[v]):
                heard = [(u, v, self.result._reach.pdr(u, v)) for u in self.sorted(covering[v])]
                links.append(max(heard, key=lambda link: link[2] or 0))
        return tuple(links)

    def note(self, if_moving: str) -> str:
        nodes, at_end = self.result.nodes, self.round == self.result.rounds
        lacks_some = at_end and any(nodes[label].died_of == "late" for label in self.dead)
        return "; ".join(filter(None, [self._links_note(if_moving), NEVER_STARTED * lacks_some]))

    def _links_note(self, if_moving: str) -> str:
        if self._changing:
            when = "at the end" if self.round == self.result.rounds else "in that round"
            return f"links come and go, and the output was judged by those that were up {when}"
        if not self.result.moving:
            return self._unlisted
        return f"the network moves, but was judged as the graph of all pairs that meet: {if_moving}"

    def conflicts(self, members: frozenset[Hashable]) -> tuple[tuple[Hashable, Hashable], ...]:
        texts = self.texts
        if self.single_hop:
            if len(members) <= _MOST_PAIRED:
                return tuple(combinations(self.sorted(members), 2))
            self._unlisted = "every two members are in conflict, but only the first's are listed"
            first, *others = self.sorted(members)
            return tuple((first, other) for other in others)
        pairs = [
            (u, v) for u in members for v in self.graph[u] if v in members and texts[u] < texts[v]
        ]
        pairs = [pair for pair in pairs if pair not in self.down]
        return tuple(sorted(pairs, key=lambda pair: (texts[pair[0]], texts[pair[1]])))


def check_mis(graph: NxGraph, result: Result) -> MisCheck:
    """Check that the nodes that decided ``True`` form a maximal independent set (MIS).

    No two members may be neighbours. Every other node must have decided ``False``, and have a
    neighbour in the set.

    A dead node needs no neighbour in the set, and covers nobody even if it had joined. Under a
    propagation, conflicts are still the graph's edges, but any member that a node could decode
    covers it. For ``result.at(round)``, only the links that are up in that round count.

    Args:
        graph: The graph of the run.
        result: The run's ``Result``.

    Returns:
        A ``MisCheck``, which is true if the output is valid.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> graph = nx.cycle_graph(8)
        >>> sr.check_mis(graph, sr.run(graph, sr.protocols.MisCD())).valid
        True
    """
    alive = _Survivors(graph, result)
    members = frozenset(v for v, node in alive.nodes.items() if equal(node.output, True))
    conflicts = alive.conflicts(members)
    out = {v for v, node in alive.nodes.items() if equal(node.output, False)}
    covering: dict[Hashable, Set[Hashable]] = {}
    if result.propagation == "graph":  # the members' links are far fewer than the others'
        enough = list(members)[:1] if alive.single_hop else members
        uncovered = alive.sorted(out.difference(*map(alive.audible, enough)))
        cover = "has no living neighbour in the set"
    else:
        covering = {v: members.intersection(alive.audible(v)) for v in out}
        uncovered = alive.sorted(v for v in out if not covering[v])
        cover = "could hear no living member of the set"
    undecided = alive.sorted(alive.nodes.keys() - members - out)

    def problems() -> Iterator[str]:
        for u, v in conflicts:
            yield f"neighbours {alive.describe(u)} and {alive.describe(v)} are both in the set"
        for v in uncovered:
            yield f"node {alive.describe(v)} is out, but {cover}"
        for v in undecided:
            output = alive.nodes[v].output
            what = f"decided {value_text(output)}, not True or False"
            lacking = "never decided" if alive.round is None else "has no output"
            yield f"node {alive.describe(v)} {lacking if output is None else what}"

    note = alive.note("members must never meet, and each other node must meet one at some time")
    words, outside = tuple(problems()), alive.outside(covering)
    return MisCheck(
        words, alive.dead, members, conflicts, uncovered, undecided, note=note, outside=outside
    )


def check_broadcast(graph: NxGraph, result: Result) -> Check:
    """Check that every node with a path to a source decided on a source's input.

    A source is a node with an input. The path must be one of living nodes. Whoever learnt something
    must have it right.

    Args:
        graph: The graph of the run.
        result: The run's ``Result``.

    Returns:
        A ``Check``, which is true if the output is valid.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> graph = nx.path_graph(4)
        >>> result = sr.run(graph, sr.protocols.Broadcast(), inputs={0: "fire"})
        >>> sr.check_broadcast(graph, result).valid
        True
    """
    import networkx as nx

    alive = _Survivors(graph, result)
    inputs = {v: node.input for v, node in result.nodes.items() if node.input is not None}
    problems = [] if inputs or not graph else ["there is no source: give one node an input"]
    sources = [v for v in inputs if v in alive.nodes]
    living = nx.restricted_view(graph, alive.dead, []) if alive.dead else graph
    if alive.down:
        living = nx.subgraph_view(living, filter_edge=lambda u, v, *_: (u, v) not in alive.down)
    if alive.single_hop:
        reachable = set(alive.nodes if sources else ())
    else:
        reachable = {v for layer in nx.bfs_layers(living, sources) for v in layer}
    for v in alive.sorted(alive.nodes):
        output = alive.nodes[v].output
        if output is None and v in reachable:
            problems.append(f"node {alive.describe(v)} never got the message")
        elif output is not None and not any(equal(output, sent) for sent in inputs.values()):
            held = value_text(output)
            problems.append(f"node {alive.describe(v)} holds {held}, which no source sent")
    note = alive.note("a node counts as reachable even if its path's links come in the wrong order")
    return Check(problems, alive.dead, note=note)


def check_cluster(graph: NxGraph, result: Result) -> Check:
    """Check that no two heads are neighbours, and that every other node chose a head beside it.

    A node's input is its identifier, and its output is that of its head. So a head decides on its
    own input. Under a propagation, a node may choose any head that it could decode.

    Args:
        graph: The graph of the run.
        result: The run's ``Result``.

    Returns:
        A ``Check``, which is true if the output is valid.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> graph = nx.path_graph(4)
        >>> result = sr.run(graph, sr.protocols.Cluster(), inputs={v: v for v in graph})
        >>> sr.check_cluster(graph, result).valid
        True
    """
    alive = _Survivors(graph, result)
    nodes = alive.nodes
    heads = frozenset(
        v for v, node in nodes.items() if node.output is not None and equal(node.output, node.input)
    )
    problems = [
        f"neighbours {alive.describe(u)} and {alive.describe(v)} are both heads"
        for u, v in alive.conflicts(heads)
    ]
    covering: dict[Hashable, set[Hashable]] = {}
    named = _by_identifier({v: nodes[v].input for v in heads}) if alive.single_hop else None
    for v in alive.sorted(nodes.keys() - heads):
        output = nodes[v].output
        if output is None:
            problems.append(f"node {alive.describe(v)} found no head")
            continue
        near = named(output) if named else alive.audible(v)
        covering[v] = {u for u in near if u in heads and equal(nodes[u].input, output)}
        if not covering[v]:
            chosen = value_text(output)
            problems.append(f"node {alive.describe(v)} chose {chosen}, no living head near it")
    note = alive.note("heads must never meet, and each other node must meet its own at some time")
    return Check(problems, alive.dead, note=note, outside=alive.outside(covering))


def _by_identifier(heads: Mapping[Hashable, object]) -> Callable[[object], Iterable[Hashable]]:
    """A function from an output to heads, among which is one that it names, if there is any."""
    by_number = {name: [head] for head, name in heads.items() if type(name) in (int, str)}
    others = [head for head, name in heads.items() if type(name) not in (int, str)]
    return lambda output: by_number.get(output, others) if type(output) in (int, str) else heads
