"""What a worker measures in one run.

This file's code is part of each stored run's identity. It therefore holds no wording and no
bounds, which can then change without a run being repeated.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from ..base.types import NxGraph
from ..emulator.recorder import Recorder
from ..emulator.result import Result
from ..emulator.setup import Setup
from ..problems.checks import check_mis
from ..radio import Channel, Node
from ..runner import run
from ..sweeps.plan.one_run import scheduler_for
from ..sweeps.plan.topologies import Generated

_PHASE_COUNTS = (
    *("competitions", "contested_edges", "winning_edges", "winners", "maxima", "beaten_maxima"),
    *("committed", "committed_edges", "split_edges", "bound_to_decide", "left_undecided"),
)


def _run(graph: NxGraph, protocol: Any, seed: int, **options: Any) -> Result:
    return run(graph, protocol, seed=seed, scheduler=scheduler_for(protocol), **options)


def cost(protocol: Any, source: Generated, seed: int, **options: Any) -> dict[str, Any]:
    graph = source.graph(seed)
    result = _run(graph, protocol, seed, **options)
    return {
        "n": result.n,
        "max_degree": result.max_degree,
        "failed": not check_mis(graph, result),
        "rounds": result.rounds,
        "energy": result.energy.max,
        "mean_energy": result.energy.mean,
    }


def under_beeping(protocol: Any, source: Generated, seed: int) -> dict[str, Any]:
    """Compares every node's output, energy, and rounds of deciding and returning."""
    cd, beep = (_run(source.graph(seed), protocol, seed, model=model) for model in ("cd", "beep"))
    differing = sum(cd.nodes[label] != beep.nodes[label] for label in cd.nodes)
    return {"nodes": len(cd.nodes), "differing": differing}


@attrs.define
class _Entry:
    """A node's part in one phase's competition, as its notes tell it."""

    rank: str | None = None
    statuses: dict[str, int] = attrs.field(factory=dict)
    """The round in which it took each."""


class _Phases(Recorder):
    def begin(self, setup: Setup) -> None:
        self.network = setup.network
        self.last = [0] * len(setup.network.labels)  # the last phase that each began undecided
        self.entries: defaultdict[int, dict[int, _Entry]] = defaultdict(dict)
        self.outputs: dict[int, object] = {}

    def decided(self, node: int, round: int, value: object) -> None:
        self.outputs[node] = value

    def noted(self, node: int, round: int, text: str, fields: Mapping[str, Any]) -> None:
        if node in self.outputs:
            return
        if "phase" in fields:
            self.last[node] = fields["phase"]
            self.entries[fields["phase"]][node] = _Entry()
        elif entry := self.entries[self.last[node]].get(node):
            entry.rank = fields.get("rank", entry.rank)
            if fields.get("status") == "undecided":  # LowDegreeMIS, whose wins are another matter
                entry.statuses["over"] = round
            elif "status" in fields and "over" not in entry.statuses:
                entry.statuses.setdefault(fields["status"], round)

    def edges_among(self, nodes: Iterable[int]) -> int:
        among = set(nodes)
        return sum(len(among.intersection(self.network.neighbours[v])) for v in among) // 2

    def edges_left(self, members_stay: bool) -> list[int]:
        """|E_0|, |E_1|, ... of the residual graphs."""

        def stays(node: int, phase: int) -> bool:
            gone = self.outputs.get(node) in ((False,) if members_stay else (False, True))
            return not gone or self.last[node] > phase

        nodes = range(len(self.last))
        phases = range(max(self.last) + 1)
        return [self.edges_among(v for v in nodes if stays(v, phase)) for phase in phases]


def cd_phases(protocol: Any, source: Generated, seed: int) -> dict[str, Any]:
    _run(source.graph(seed), protocol, seed, trace=(phases := _Phases()))
    return {"edges": phases.edges_left(members_stay=False)}


def no_cd_phases(protocol: Any, source: Generated, seed: int) -> dict[str, Any]:
    """Counts over all the phases of a run, up to the last decision."""
    result = _run(source.graph(seed), protocol, seed, until="decided", trace=(phases := _Phases()))
    neighbours = phases.network.neighbours
    counts: dict[str, Any] = dict.fromkeys(_PHASE_COUNTS, 0)
    most_rivals = 0
    for phase, entries in phases.entries.items():
        winners = {v for v, entry in entries.items() if "win" in entry.statuses}
        counts["competitions"] += bool(entries)
        counts["contested_edges"] += phases.edges_among(entries)
        counts["winning_edges"] += phases.edges_among(winners)
        counts["winners"] += len(winners)
        for v, entry in entries.items():
            rivals = [entries[u] for u in neighbours[v] if u in entries]
            if entry.rank is not None and all(entry.rank > (r.rank or "") for r in rivals):
                counts["maxima"] += 1
                counts["beaten_maxima"] += v not in winners
            if (at := entry.statuses.get("commit")) is not None:
                counts["committed"] += 1
                # One that loses in the same backoff was still in the running during it.
                running = sum(rival.statuses.get("lose", at) >= at for rival in rivals)
                most_rivals = max(most_rivals, running)
                for u in neighbours[v]:
                    if u < v and u in entries and "commit" in entries[u].statuses:
                        counts["committed_edges"] += 1
                        counts["split_edges"] += entries[u].statuses["commit"] != at
            if v in winners or at is not None:
                counts["bound_to_decide"] += 1
                counts["left_undecided"] += phases.last[v] > phase or v not in phases.outputs
    return counts | {
        "n": result.n,
        "max_degree": result.max_degree,
        "most_rivals": most_rivals,
        "edges": phases.edges_left(members_stay=True),
    }


class _Competitions(Recorder):
    """The awake rounds of each competition in which a node committed."""

    def __init__(self) -> None:
        self.costs: list[int] = []
        self._awake: Counter[int] = Counter()  # since the node's stage began
        self._committed: set[int] = set()

    def transmitted(self, node: int, *_: Any, **__: Any) -> None:
        self._awake[node] += 1

    listened = transmitted

    def waited(self, node: int, start: int, length: int) -> None:
        self._awake[node] += length

    def window(
        self, node: int, start: int, length: int, sent: int, listened: int, *_: Any, **__: Any
    ) -> None:
        self._awake[node] += (sent | listened).bit_count()

    def noted(self, node: int, round: int, text: str, fields: Mapping[str, Any]) -> None:
        if fields.get("status") == "commit":
            self._committed.add(node)
        elif "stage" in fields:
            spent = self._awake.pop(node, 0)
            if node in self._committed:
                self._committed.remove(node)
                self.costs.append(spent)


def competitions(protocol: Any, source: Generated, seed: int, **options: Any) -> dict[str, Any]:
    """The most that a committed node spent in one competition, or 0 if none committed."""
    log = _Competitions()
    result = _run(source.graph(seed), protocol, seed, until="decided", trace=log, **options)
    return {"n": result.n, "committed": len(log.costs), "energy": max(log.costs, default=0)}


def backoffs(
    backoff: Any, source: Generated, seed: int, *, estimate: int, trials: int
) -> dict[str, Any]:
    """The hub of a star receives while all its leaves send, ``trials`` times in a row."""
    heard = 0
    costs: dict[bool, Counter[tuple[int, int]]] = {False: Counter(), True: Counter()}

    async def trial(node: Node, channel: Channel) -> None:
        nonlocal heard
        receives = bool(node.input)
        for _ in range(trials):
            start, spent = node.round, node.awake
            if receives:
                heard += bool(await backoff.receive(channel, estimate))
            else:
                await backoff.send(node, channel)
            costs[receives][node.round - start, node.awake - spent] += 1

    run(source.graph(seed), trial, model="no-cd", seed=seed, inputs={0: True}, scheduler="direct")
    sent, received = (sorted([*key, count] for key, count in c.items()) for c in costs.values())
    return {"trials": trials, "heard": heard, "sent": sent, "received": received}
