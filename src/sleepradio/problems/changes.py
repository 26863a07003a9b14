"""What changed in each round of a run. Between these rounds, ``result.at`` stays the same."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator
from operator import itemgetter

from ..emulator.node_result import NodeResult
from ..emulator.result import Result


def lives(node: NodeResult) -> Iterator[tuple[int, int | None]]:
    """The round in which each of a node's lives began, and the one in which it ended, if it did."""
    if (start := node.started_at) is None:
        return
    for outage in node.outages:
        if start < outage.start:
            yield start, outage.start
        start = max(start, outage.stop)
    if node.died_at is None or start < node.died_at:
        yield start, node.died_at


def node_changes(result: Result) -> dict[int, list[tuple[Hashable, bool, object]]]:
    """By round, the nodes that changed: each with whether it now lives, and its output if so.

    Before its first entry a node does not live. After a reboot it has two entries in one round.
    """
    changes: dict[int, list[tuple[Hashable, bool, object]]] = defaultdict(list)
    for label, node in result.nodes.items():
        history = node.history
        for start, stop in lives(node):
            if start > result.rounds:
                break
            at = bisect_right(history, start, key=itemgetter(0))
            changes[start].append((label, True, history[at - 1][1] if at else None))
            while at < len(history) and (stop is None or history[at][0] < stop):
                changes[history[at][0]].append((label, True, history[at][1]))
                at += 1
            if stop is not None:
                changes[stop].append((label, False, None))
    return {round: nodes for round, nodes in changes.items() if round <= result.rounds}


def link_changes(result: Result) -> dict[int, list[tuple[Hashable, Hashable, bool]]]:
    """By round, each link that came or went: its sender, its listener and whether it is now up."""
    changes: dict[int, list[tuple[Hashable, Hashable, bool]]] = defaultdict(list)
    for sender, listener, rounds in _changing_links(result):
        for at, round in enumerate(rounds[: bisect_right(rounds, result.rounds)]):
            changes[max(0, round)].append((sender, listener, at % 2 == 0))
    return changes


def changing_pairs(result: Result) -> set[tuple[Hashable, Hashable]]:
    """The sender and the listener of each link that is up only at times."""
    return {(sender, listener) for sender, listener, _ in _changing_links(result)}


def _changing_links(result: Result) -> Iterator[tuple[Hashable, Hashable, tuple[int, ...]]]:
    if result.propagation != "graph":
        yield from ((u, v, rounds) for u, v, rounds in result._reach.spans() if rounds)
