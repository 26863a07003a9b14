"""A check's verdicts over a whole run, for protocols whose outputs change."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.public import public
from ..base.text import counted, number_text
from ..base.types import NxGraph
from ..emulator.result import Result
from .catalogue import problem_of
from .changes import link_changes, node_changes
from .checks import check_mis, require_same_nodes
from .mis_verdicts import mis_verdicts
from .problem import Problem, ProblemError


@public
@attrs.frozen
class Timeline:
    """The rounds of a run in which a check held. Printing it gives one sentence.

    Attributes:
        spells: The stretches of rounds in which the check held, in order.
        rounds: The run's rounds. Those from 0 to this one are judged, and this one is the end.
        changes: How often an output changed, over all nodes. A first output counts too.
        last_start: The round in which the last node was first started. Checks leave out nodes that
            have not started, so the gaps that begin up to here belong to the start-up.

    Example:
        >>> import sleepradio as sr
        >>> line = sr.Timeline((range(10, 40), range(50, 100)), rounds=99, changes=7)
        >>> line.settled_at, line.valid_share, line.repairs
        (50, 0.8, (10,))
    """

    spells: tuple[range, ...]
    rounds: int
    changes: int
    last_start: int = 0

    @property
    def valid_share(self) -> float:
        """The share of the judged rounds in which the check held."""
        return sum(spell.stop - spell.start for spell in self.spells) / (self.rounds + 1)

    @property
    def settled_at(self) -> int | None:
        """The round from which the check held to the end, or ``None`` if it failed at the end."""
        return self.spells[-1].start if self.spells and self.rounds in self.spells[-1] else None

    @property
    def repairs(self) -> tuple[int, ...]:
        """The lengths of the gaps between spells. A gap that the run ends in is not among them."""
        return tuple(gap.stop - gap.start for gap in self._gaps())

    def _gaps(self) -> list[range]:
        return [range(before.stop, after.start) for before, after in pairwise(self.spells)]

    def to_dict(self) -> dict[str, Any]:
        """Convert the timeline for JSON.

        Returns:
            A dict of JSON values. A spell is its first round, and the one after its last.
        """
        return {
            "spells": [[spell.start, spell.stop] for spell in self.spells],
            "settled_at": self.settled_at,
            "valid_share": self.valid_share,
            "repairs": list(self.repairs),
            "changes": self.changes,
            "last_start": self.last_start,
        }

    def __str__(self) -> str:
        if not self.spells:
            return "never valid"
        share = f"{self._percent()} of the rounds"
        if self.settled_at is None:
            text = f"valid in {share}, but not from round {number_text(self.spells[-1].stop)} on"
        else:
            text = f"valid from round {number_text(self.settled_at)} on, and in {share}"
        gaps = self._gaps()
        early = [gap for gap in gaps if gap.start <= self.last_start]
        first = early[-1].stop if early else self.spells[0].start
        if first not in (0, self.settled_at):
            text += f"; first valid in round {number_text(first)}"
            text += " (apart from spells while nodes were starting)" if early else ""
        if repairs := gaps[len(early) :]:
            gap = max(repairs, key=lambda gap: gap.stop - gap.start)
            which = f"the longest of {len(repairs):,} repairs" if repairs[1:] else "its one repair"
            took = counted(gap.stop - gap.start, "round")
            text += f"; {which}{' since' if early else ''} took {took}"
            text += f", from round {number_text(gap.start)}"
        return text

    def _percent(self) -> str:
        """The valid share, which is never rounded to none or all."""
        share = self.valid_share
        if share > 0.999 and self.settled_at != 0:
            return "over 99.9%"
        return "under 0.1%" if share < 0.001 else f"{100 * share:.3g}%"


def timeline(graph: NxGraph, result: Result, check: object = "mis") -> Timeline:
    """Judge every round of a run, from 0 to ``result.rounds``, which is the state at the end.

    The check gets ``result.at(round)``, but only for round 0 and for those in which an output or a
    link changed, or a node came up or went down. Steady rounds therefore cost nothing.

    Args:
        graph: The graph of the run.
        result: What ``run`` returned, or the ``result`` of a ``Solution``.
        check: A built-in problem's name, a ``Problem``, a check function, or ``file.py:name``.

    Returns:
        The spells in which the check held, and the figures that follow from them.

    Raises:
        OptionError: The result is not from this graph, or there is no such check.
        ProblemError: The check raised, or returned something unusable. The message has the round.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def joins_late(node, channel):
        ...     node.report(False)
        ...     await channel.sleep(3)
        ...     node.report(True)
        ...     await channel.sleep(6)
        >>> graph = nx.empty_graph(1)
        >>> print(sr.timeline(graph, sr.run(graph, joins_late)))
        valid from round 3 on, and in 70% of the rounds
    """
    if not isinstance(result, Result):
        advice = ": pass its .result" if hasattr(result, "result") else ""
        raise OptionError(f"a timeline needs a Result, not a {type(result).__name__}{advice}")
    if not hasattr(graph, "adjacency"):
        raise OptionError(f"the graph must be a networkx.Graph, not {type(graph).__name__}")
    if result.round is not None:
        raise OptionError("a timeline needs the result of a whole run, not that of one round")
    require_same_nodes(graph, result)
    problem = problem_of(None, check)
    if problem is None or problem.check is None:
        raise OptionError("a timeline needs a check, and this problem has none")
    if problem.check is check_mis:
        verdicts = mis_verdicts(graph, result)
    else:
        verdicts = _verdicts(graph, result, problem)
    spells = tuple(_spells(verdicts, result.rounds))
    starts = (node.started_at or 0 for node in result.nodes.values())
    last_start = max((start for start in starts if start <= result.rounds), default=0)
    return Timeline(spells, result.rounds, count_changes(result), last_start)


def count_changes(result: Result) -> int:
    return sum(len(node.history) for node in result.nodes.values())


def _verdicts(graph: NxGraph, result: Result, problem: Problem) -> Iterator[tuple[int, bool]]:
    for round in sorted({0, *node_changes(result), *link_changes(result)}):
        try:
            yield round, bool(problem.judge(graph, result.at(round)))
        except ProblemError as error:
            advice = "a check of every round must cope with nodes that have no output yet"
            error.args = (f"{error} (in round {number_text(round)}: {advice})",)
            raise


def _spells(verdicts: Iterator[tuple[int, bool]], last: int) -> Iterator[range]:
    """Each verdict holds from its round until the next one's."""
    start = None
    for round, valid in verdicts:
        if valid and start is None:
            start = round
        elif not valid and start is not None:
            yield range(start, round)
            start = None
    if start is not None:
        yield range(start, last + 1)
