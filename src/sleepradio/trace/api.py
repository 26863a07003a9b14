"""``open_trace``, and the questions that a trace answers."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from html import escape
from operator import index
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from ..base.options import whole
from ..base.public import public
from ..base.text import natural
from .database import ALL_ROUNDS, Database, Span
from .errors import TraceError
from .explain import story, why
from .export import awake_rounds, files
from .format.events import Event
from .format.values import short_repr
from .summary import NodeSummary, summarise
from .viewer.page import Inline, inline, write_page

if TYPE_CHECKING:
    import networkx as nx

Rounds: TypeAlias = range | slice | None
Labels: TypeAlias = Iterable[Hashable] | None

_MOST_CLIQUE_EDGES = 50_000_000  # networkx takes about 15 GB for so many


def open_trace(path: str | os.PathLike[str]) -> "Trace":
    """Open a trace: a file that ``run(trace=...)`` or ``--trace`` wrote, or is still writing.

    Args:
        path: The file.

    Returns:
        A ``Trace``. Close it, or use it in a ``with`` block.

    Raises:
        TraceError: It is missing, not a trace, damaged, or of a newer format.

    Example:
        >>> import tempfile
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = f"{folder}/run.trace"
        ...     result = sr.run(nx.path_graph(3), sr.protocols.MisCD(), trace=path)
        ...     with sr.open_trace(path) as trace:
        ...         print(trace.nodes, trace.rounds == result.rounds)
        ('0', '1', '2') True
    """
    return Trace(path)


@public
class Trace:
    """A recorded run, which says what each node did and heard in each round.

    It reads its file as needed, until it is closed or its ``with`` block ends.

    Nodes go by their labels' text, and are found by that or by the label itself. ``rounds`` is
    half-open: a ``range``, or a ``slice`` to leave an end out. Rounds are on the run's clock.

    Args:
        path: The file, as for ``open_trace``.

    Example:
        >>> import tempfile
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def talk(node, channel):
        ...     await (channel.transmit() if node.input else channel.listen())
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = f"{folder}/run.trace"
        ...     result = sr.run(nx.path_graph(3), talk, inputs={0: True, 2: True}, trace=path)
        ...     with sr.open_trace(path) as trace:
        ...         print(trace.summary()["1"].tally.collisions)
        ...         print([event.kind for event in trace.events(1)])
        1
        ['start', 'listen', 'end']
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._database = Database(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        state = "" if self.complete else "incomplete "
        size = f"{len(self._database.labels):,} nodes, {self.rounds:,} rounds"
        return f"<{state}trace of {self.info['protocol']}: {size}>"

    def close(self) -> None:
        """Close the file."""
        self._database.close()

    @property
    def complete(self) -> bool:
        """Whether the run came to its end.

        It is false if an exception, Ctrl-C or a kill broke the run off, or if it is still going.
        """
        return self._database.complete

    @property
    def rounds(self) -> int:
        """The run's ``rounds``, or as far as an incomplete trace goes."""
        return self._database.rounds

    @property
    def nodes(self) -> tuple[str, ...]:
        """The nodes' labels, as text."""
        return tuple(self._database.labels)

    @property
    def info(self) -> Mapping[str, Any]:
        """The facts of the run, by name.

        They are ``protocol``, ``parameters``, ``model``, ``seed``, ``faults``, the run's other
        options, the package's ``version``, and how the run ``stopped`` or the ``error`` that ended
        it.
        """
        return MappingProxyType(self._database.facts)

    @property
    def records(self) -> int:
        """How many events the file holds."""
        return self._database.count()

    def neighbours(self, node: Hashable) -> list[str]:
        """List a node's neighbours in the graph.

        Args:
            node: The node's label, or its text.

        Returns:
            Their labels as text, in order.
        """
        return sorted(self._database.neighbours(self._database.find(node)), key=natural)

    def graph(self) -> "nx.Graph[str]":
        """Rebuild the run's topology.

        Returns:
            A ``networkx.Graph``, with ``pos`` on the nodes that had one. Its ``graph["links"]`` are
            those of the run's propagation, and its ``graph["paths"]`` those of nodes that moved.

        Raises:
            TraceError: It is a clique with too many edges to build.
        """
        from ..topology.linked_graph import LinkedGraph, attach_links

        database = self._database
        if database.clique and (edges := database.facts["edges"]) > _MOST_CLIQUE_EDGES:
            raise TraceError(
                f"this trace's graph is a clique with {edges:,} edges, which are too many to "
                "build: each of trace.nodes is the neighbour of all the others"
            )
        graph, paths = database.graph(), database.paths()
        if paths or not database.radio.ideal:
            graph = LinkedGraph(graph)
        if not database.radio.ideal:
            place = database.index
            pairs = [(place[u], place[v]) for u, v in graph.edges]
            arcs = [
                (place[u], place[v], {k: x for k, x in link._asdict().items() if x is not None})
                for v in database.labels
                for u, link in database.links(v, "in").items()
            ]
            attach_links(graph, lambda: pairs, lambda: arcs, [])  # type: ignore[arg-type]
        if paths:
            graph.graph["paths"] = paths
        if database.facts.get("presence") == "listed":
            graph.graph["moving"] = {"presence": "listed"}
        return graph

    def events(self, node: Hashable, rounds: Rounds = None) -> Iterator[Event]:
        """Read a node's records. A call that reaches beyond ``rounds`` is cut to them.

        Args:
            node: The node's label, or its text.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.

        Returns:
            An iterator with an ``Event`` for each record, in order.
        """
        return self._database.events([self._database.find(node)], _span(rounds))

    def rows(self, nodes: Labels = None, rounds: Rounds = None) -> Iterator[dict[str, Any]]:
        """Read a row for each awake round of each node, as ``pandas.DataFrame`` takes them.

        Args:
            nodes: The labels of the nodes to include. By default all.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.

        Returns:
            An iterator of dicts, in order of round. The keys are ``node``, ``round``, ``action``,
            ``signal``, ``message`` and ``senders``, and more if the run had loss, noise, duplex,
            frequencies, a propagation or ``concurrent``.
        """
        return awake_rounds.rows(self._database, self._find_all(nodes), _span(rounds))

    def summary(self, nodes: Labels = None, rounds: Rounds = None) -> dict[str, NodeSummary]:
        """Sum up each node's counts, its energy by stage, and its state at the end of ``rounds``.

        Args:
            nodes: The labels of the nodes to include. By default all.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.

        Returns:
            A ``NodeSummary`` for each label's text.
        """
        return summarise(self._database, self._find_all(nodes), _span(rounds))

    def story(self, node: Hashable, rounds: Rounds = None, *, fold: bool = True) -> list[str]:
        """Tell what a node did and heard.

        Args:
            node: The node's label, or its text.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.
            fold: Whether to shorten long stretches.

        Returns:
            Lines of text.
        """
        return story.story(self._database, self._database.find(node), _span(rounds), fold)

    def why(self, node: Hashable, round: int) -> str:
        """Say what a node did in a round, with the truth that it could not see.

        Args:
            node: The node's label, or its text.
            round: The round, on the run's clock.

        Returns:
            A short text.
        """
        return why.why(self._database, self._database.find(node), _round(round))

    def explain(self, node: Hashable, round: int) -> list[str]:
        """Say what ``why`` says, in whole sentences.

        Args:
            node: The node's label, or its text.
            round: The round, on the run's clock.

        Returns:
            The sentences. For a new output, they go back to the last awake round.
        """
        return why.explanation(self._database, self._database.find(node), _round(round))

    def export(
        self,
        path: str | os.PathLike[str],
        nodes: Labels = None,
        rounds: Rounds = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Write the trace in a format that other tools read.

        Args:
            path: A ``.csv`` or ``.jsonl`` file for the awake rounds, or a ``.json`` file for a
                Chrome trace.
            nodes: The labels of the nodes to include. By default all.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.
            overwrite: Whether to replace a file that exists.
        """
        files.export(self._database, path, self._find_all(nodes), _span(rounds), overwrite)

    def write_html(
        self,
        path: str | os.PathLike[str],
        nodes: Labels = None,
        rounds: Rounds = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Write the viewer, which is one page that needs no network.

        Args:
            path: The HTML file.
            nodes: The labels of the nodes to show, with their neighbours. By default all.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.
            overwrite: Whether to replace a file that exists.
        """
        write_page(self._database, path, self._find_all(nodes), _span(rounds), overwrite)

    def view(self, nodes: Labels = None, rounds: Rounds = None, *, height: int = 640) -> Inline:
        """Show the viewer in a notebook. A trace that ends a cell shows this by itself.

        Args:
            nodes: The labels of the nodes to include. By default all.
            rounds: The rounds to include, as a ``range`` or a ``slice``. By default all.
            height: The viewer's height in pixels.

        Returns:
            An object that a notebook displays.
        """
        height = whole("height", height, least=1)
        return inline(self._database, self._find_all(nodes), _span(rounds), height)

    def _repr_html_(self) -> str:
        try:
            return self.view()._repr_html_()
        except TraceError as error:
            return f"<p><code>{escape(repr(self))}</code></p><p>{escape(str(error))}</p>"

    def _find_all(self, nodes: Labels) -> frozenset[str] | None:
        if nodes is None:
            return None
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            nodes = [nodes]
        if not (found := frozenset(map(self._database.find, nodes))):
            raise TraceError("the list of nodes is empty: pass None for all of them")
        return found


def _round(value: Any) -> int:
    try:
        return index(value)
    except TypeError:
        raise TraceError(f"a round is a whole number, not {value!r}") from None


def _span(rounds: Rounds) -> Span:
    if rounds is None:
        return ALL_ROUNDS
    if not isinstance(rounds, range | slice) or rounds.step not in (None, 1):
        raise TraceError(f"rounds must be range(A, B), or slice(A, None), not {rounds!r}")
    span = Span(_round(rounds.start or 0), None if rounds.stop is None else _round(rounds.stop))
    if span.start < 0:
        raise TraceError(f"rounds count from 0, so they cannot start at {short_repr(span.start)}")
    if span.stop is not None and span.stop < span.start:
        raise TraceError(
            f"the rounds {short_repr(span.start)}:{short_repr(span.stop)} end before they start"
        )
    return span
